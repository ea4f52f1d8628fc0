"""The radial outflow turbines that a duty and a few ranges allow."""

from collections.abc import Sequence
from functools import partial
from math import degrees, pi, radians, sqrt
from typing import Any

from attrs import asdict, frozen

from turbodesign.base.errors import InputError
from turbodesign.base.settings import setting
from turbodesign.machine import Flow, Machine, Station
from turbodesign.meanline.circuit import CircuitSettings
from turbodesign.meanline.multistage import fields, space
from turbodesign.meanline.multistage.expansion import Expansion, triangles
from turbodesign.meanline.multistage.inverse import MOST_STAGES, Edge, solve, velocity_through
from turbodesign.meanline.multistage.radial_stress import root_stress
from turbodesign.meanline.multistage.space import DesignSpace, Measure, Objective, Range, ends, work_shares
from turbodesign.meanline.multistage.turbine import STAGE
from turbodesign.meanline.review import LEAST_HEIGHT
from turbodesign.numerics.search import Point
from turbodesign.thermo.duty import Duty

# Where the search looks for a size that is not given.
_VELOCITY_RATIO = 0.7  # U/√(2 Δhs) of one stage that takes the whole drop: it sets the scale
_INNER_DIAMETERS = (0.12, 0.8)  # of that stage's diameter
_CHORDS = (0.02, 0.2)  # of the inner diameter
_FLOW_COEFFICIENTS = (0.1, 1.0)  # of the inlet's volume flow at the inner diameter

_FEW_RANGES, _POINTS_PER_RANGE = 2, 350  # what the usual refinement settles, and what each further one gets
_SLOWEST_INLET = 0.1  # of the meridional velocity behind the first stator


@frozen(kw_only=True)
class RadialLimits:
    max_outer_diameter: float | None = fields.length("Of the last rotor. None by default.", default=None)
    max_flare_angle: float = setting(
        "Half the angle at which the walls of any row part or close.",
        default=18.0,
        unit="deg",
        above=0,
        at_most=80,
    )
    max_aspect_ratio: float = setting(
        "Mean height over radial chord, of any row.", default=4.0, at_least=0.01, at_most=100
    )
    max_root_stress: float = setting(
        "A rough figure for the bending of steel blades by the gas and by their own weight.",
        default=400e6,
        unit="Pa",
        at_least=1e6,
        at_most=1e12,
        remedy="a bare number is in pascals, so write the unit, as in 400 MPa",
    )
    min_blade_height: float = fields.length("At any station.", default=LEAST_HEIGHT)
    max_inlet_height_to_diameter: float = setting(
        "Of the first stator. At 0.25 its inlet has the area of the bore that feeds it.",
        default=0.25,
        above=0,
        at_most=10,
    )
    max_mach: float = space.max_mach()
    max_meridional_mach: float = space.max_meridional_mach()
    max_exit_angle: float = setting(
        "Of the relative flow out of any row.", default=77.0, unit="deg", above=0, at_most=89
    )
    max_turning: float = setting(
        "Of the relative flow in any row.", default=125.0, unit="deg", above=0, at_most=180
    )


@frozen(kw_only=True)
class RadialSpace(CircuitSettings):
    """A setting that is a pair is a range to search; a single value is held."""

    shaft_speed: float = fields.shaft_speed()
    inlet_flow_angle: float = fields.inlet_flow_angle()
    stage_count: int | tuple[int, int] = setting(
        "Number of stages.", default=(2, 6), at_least=1, at_most=MOST_STAGES
    )
    inner_diameter: Range | None = fields.length(
        "At the first stator's inlet. By default, a range that suits the drop and the speed.", default=None
    )
    first_blade_height: Range | None = fields.length(
        "Of the first stator's exit. Its walls are parallel, unless the flow would then enter at under a "
        "tenth of its meridional exit speed. By default, a range that suits the flow.",
        default=None,
    )
    radial_chord: Range | None = fields.length(
        "The first row's change of radius. By default, 2% to 20% of the inner diameter.", default=None
    )
    chord_ratio: Range = fields.ratio("The last row's radial chord over the first's.", default=(0.7, 3.0))
    row_spacing: float = setting(
        "The gap behind a row over its radial chord.", default=0.2, at_least=0.01, at_most=10
    )
    reaction: Range = setting(
        "Each rotor's share of its stage's static enthalpy drop.",
        default=(0.1, 0.55),
        at_least=-0.2,
        at_most=0.9,
    )
    work_ratio: Range = fields.ratio("The last stage's work over the first's.", default=(0.8, 6.0))
    meridional_velocity_ratio: Range = fields.ratio(
        "Meridional velocity out of the last rotor over that into the first.", default=(0.7, 4.0)
    )
    points: int = space.points()
    objective: Objective = space.objective("efficiency_ts")
    limits: RadialLimits = setting("What a machine must keep within.", default=RadialLimits())

    def __attrs_post_init__(self) -> None:
        space.check_search(asdict(self, recurse=False))
        inner, outer = self.inner_diameter, self.limits.max_outer_diameter
        if inner and outer and ends(inner)[0] >= outer:
            raise InputError(
                f"the flow runs outwards, so this must be below the {1e3 * outer:.4g} mm of "
                "limits.max_outer_diameter; lower it, and check the units",
                "inner_diameter",
            )


_MEASURES: dict[str, Measure] = {
    "limits.max_outer_diameter": lambda m: 2 * m.rows[-1].outlet.radius,
    "limits.max_flare_angle": lambda m: degrees(max(abs(row.geometry.flare_angle) for row in m.rows)),
    "limits.max_aspect_ratio": lambda m: max(
        row.geometry.mean_height / row.geometry.meridional_chord for row in m.rows
    ),
    "limits.max_root_stress": lambda m: max(map(root_stress, m.rows)),
    "limits.min_blade_height": lambda m: min(min(row.inlet.height, row.outlet.height) for row in m.rows),
    "limits.max_inlet_height_to_diameter": lambda m: m.rows[0].inlet.height / (2 * m.rows[0].inlet.radius),
    **space.MACH_MEASURES,
    "limits.max_exit_angle": lambda m: degrees(max(abs(row.outlet.beta) for row in m.rows)),
    "limits.max_turning": lambda m: degrees(max(row.turning for row in m.rows)),
}


def radial_synthesis(settings: RadialSpace, duty: Duty, previous: Machine | None) -> DesignSpace:
    """The most efficient radial outflow turbine within ranges of stage count, diameter, height and chord."""
    others = "chord_ratio", "reaction", "work_ratio", "meridional_velocity_ratio"
    variables, fixed = space.choices(
        {"stage_count": settings.stage_count, **_sizes(settings, duty)}
        | {name: getattr(settings, name) for name in others}
    )
    return DesignSpace(
        variables=variables,
        fixed=fixed,
        flow=partial(_flow, settings, duty),
        by_hand=partial(_by_hand, settings),
        limits=space.limits_of(settings.limits),
        measures=_MEASURES,
        objective=settings.objective,
        points=settings.points,
        more_refinement=_POINTS_PER_RANGE * max(len(variables) - _FEW_RANGES, 0),
    )


def _sizes(settings: RadialSpace, duty: Duty) -> dict[str, Range]:
    """The three lengths as they are given, or else ranges on the scale of this duty."""
    speed, limits = settings.shaft_speed, settings.limits
    scale = 2 * _VELOCITY_RATIO * sqrt(2 * duty.isentropic_drop) / speed
    scale = min(scale, limits.max_outer_diameter or scale)
    inner = settings.inner_diameter or (_INNER_DIAMETERS[0] * scale, _INNER_DIAMETERS[1] * scale)
    small, large = ends(inner)

    def height(diameter: float, flow_coefficient: float) -> float:
        arc = pi * diameter * settings.admission
        return duty.mass_flow / (duty.inlet.density * arc * flow_coefficient * speed * diameter / 2)

    highest = min(height(small, _FLOW_COEFFICIENTS[0]), limits.max_inlet_height_to_diameter * large)
    lowest = min(max(height(large, _FLOW_COEFFICIENTS[1]), limits.min_blade_height), highest / 2)
    return {
        "inner_diameter": inner,
        "first_blade_height": settings.first_blade_height or (lowest, highest),
        "radial_chord": settings.radial_chord or (_CHORDS[0] * small, _CHORDS[1] * large),
    }


def _radii(point: Point, row_spacing: float) -> list[list[float]]:
    """Each stage's four. The chord grows by one ratio from row to row, and each gap with it."""
    rows = 2 * int(point["stage_count"])
    radii, radius = [], point["inner_diameter"] / 2
    for i in range(rows):
        chord = point["radial_chord"] * point["chord_ratio"] ** (i / (rows - 1))
        radii += [radius, radius + chord]
        radius += chord * (1 + row_spacing)
    return [radii[i : i + 4] for i in range(0, len(radii), 4)]


def _flow(settings: RadialSpace, duty: Duty, point: Point, previous: Machine | None) -> Flow:
    """The meridional velocity grows by one ratio from row to row, and the heights follow the density."""
    radii, shares = _radii(point, settings.row_spacing), work_shares(point)
    growth = point["meridional_velocity_ratio"] ** (1 / (2 * len(shares) - 1))
    area, whole = 2 * pi * radii[0][1] * point["first_blade_height"] * settings.admission, sum(shares)
    order = STAGE * len(shares)
    circuit, angle = settings.circuit(order), radians(settings.inlet_flow_angle)

    def plan(work: float, last: Sequence[Station]) -> list[Edge]:
        state, cm = (last[1].state, last[1].meridional_velocity) if last else (duty.inlet, 0.0)
        cm = velocity_through(area, duty.mass_flow, state, cm)
        stages = [
            Expansion(work * share / whole, point["reaction"], own, growth, cm * growth ** (2 * j))
            for j, (share, own) in enumerate(zip(shares, radii, strict=True))
        ]
        return triangles(stages, settings.shaft_speed, angle, _inlet_ratio(last), circuit, last)

    return solve(plan, order, settings.shaft_speed, duty, previous, circuit)


def _inlet_ratio(last: Sequence[Station]) -> float:
    """Meridional velocity into the first stator over that out of it, if its walls are to be parallel."""
    if not last:
        return 1.0
    a, b = last[:2]
    return max(b.state.density * b.radius / (a.state.density * a.radius), _SLOWEST_INLET)


def _by_hand(settings: RadialSpace, point: Point, machine: Machine) -> dict[str, Any]:
    stages = [
        {
            "work_share": share,
            "reaction": point["reaction"],
            "stator_exit_angle": degrees(stage.stations[1].alpha),
            "meridional_velocity_ratio": _meridional_ratio(stage.stations[3], stage.stations[2]),
            "diameters": [2 * station.radius for station in stage.stations],
        }
        for stage, share in zip(machine.stages, work_shares(point), strict=True)
    ]
    return {
        "model": "radial_stages",
        "shaft_speed": f"{settings.shaft_speed * 30 / pi:.12g} rpm",
        "inlet_flow_angle": settings.inlet_flow_angle,
        "inlet_velocity_ratio": _meridional_ratio(machine.rows[0].inlet, machine.rows[0].outlet),
        **settings.circuit_keys(),
        "stages": stages,
    }


def _meridional_ratio(a: Station, b: Station) -> float:
    return a.meridional_velocity / b.meridional_velocity
