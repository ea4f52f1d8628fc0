"""A machine typed in from its drawings."""

from itertools import pairwise
from math import acos, copysign, cos, degrees, inf, pi, radians, sin

from attrs import evolve, fields, frozen

from turbodesign.base.errors import InputError
from turbodesign.base.notices import warn
from turbodesign.base.settings import setting
from turbodesign.machine import Diffuser, Hardware, Machine, RowGeometry, row_names
from turbodesign.meanline.circuit import Circuit, CircuitSettings
from turbodesign.meanline.ducts import friction_setting
from turbodesign.meanline.given_row import GivenRow, angle_setting
from turbodesign.meanline.given_wheel import GivenVolute
from turbodesign.meanline.wheel import (
    BODY_TO_EDGE,
    metal_angle,
    require_room,
    wheel_opening,
    wheel_row,
)
from turbodesign.thermo.duty import Duty

MOST_ROWS = 100
_MISMATCH = 10  # degrees between the metal's exit angle and the one that the opening implies
_WHEEL_MISMATCH = 0.1  # between a wheel's throat and the one that its exit angle implies


@frozen(kw_only=True)
class GivenSettings(CircuitSettings):
    shaft_speed: float = setting("Speed at the reported point.", unit="rad/s", at_least=0, at_most=1e6)
    rows: tuple[GivenRow, ...] = setting("The blade rows, in the order of the flow.")
    inlet_flow_angle: float | None = angle_setting(
        "Absolute flow angle ahead of the first row. If left out, a stator's inlet_angle; 0 for a rotor, "
        "and for an axial stator whose inlet_angle is measured.",
        default=None,
    )
    row_spacing: float = setting(
        "Gap behind an axial row over its axial chord. It affects the flow only at a step in the annulus.",
        default=0.3,
        above=0,
        at_most=10,
    )

    volute: GivenVolute | None = setting(
        "A scroll ahead of a turbine's radial inflow, which sets `inlet_flow_angle`.", default=None
    )
    wall_friction: float = friction_setting()

    def __attrs_post_init__(self) -> None:
        if not 1 <= len(self.rows) <= MOST_ROWS:
            raise InputError(f"list from 1 to {MOST_ROWS} rows, not {len(self.rows)}", "rows")
        for number, (a, b) in enumerate(pairwise(self.rows), 1):
            if not (a.radius and b.radius):
                continue
            way = a.radius[1] - a.radius[0]
            if way * (b.radius[1] - b.radius[0]) < 0 or way * (b.radius[0] - a.radius[1]) < 0:
                raise InputError(
                    f"the flow leaves the row before {'outward' if way > 0 else 'inward'} at a radius of "
                    f"{1e3 * a.radius[1]:.4g} mm, so this row must go on from there the same way",
                    f"rows.{number}.radius",
                )
        self._check_radial_axial()

    def _check_radial_axial(self) -> None:
        for number, row in enumerate(self.rows):
            if row.wheel and number < len(self.rows) - 1:
                raise InputError(
                    "a wheel must be the last row; remove those behind it", f"rows.{number}.wheel"
                )
            ahead = self.rows[number - 1]
            if row.wheel and number and not (_flows_inward(ahead) and ahead.radii[1] > row.radii[0]):
                raise InputError(
                    "the row ahead of a wheel must be radial, lead inward and end outside this radius",
                    f"rows.{number}.wheel.inlet_radius",
                )
        if self.admission < 1 and (self.rows[-1].wheel or self.volute):
            raise InputError("remove this key: a wheel or a volute is fed all round", "admission")
        if self.admission < 1 and self.rows[0].kind != "stator":
            raise InputError("partial admission needs nozzles; make the first row a stator", "admission")
        if self.volute and not _flows_inward(self.rows[0]):
            raise InputError("remove this key: a volute feeds a row whose flow runs inward", "volute")
        if self.volute and self.inlet_flow_angle is not None:
            raise InputError("remove this key: the volute sets the angle", "inlet_flow_angle")


def _flows_inward(row: GivenRow) -> bool:
    return not row.hub_radius and row.radii[0] > row.radii[1]


def given(settings: GivenSettings, duty: Duty, previous: Machine | None) -> Hardware:
    """An existing turbine of axial or radial rows, or with a radial-axial wheel, whose mass flow is found."""
    rows: list[RowGeometry] = []
    position = 0.0
    for name, row in zip(row_names(row.kind for row in settings.rows), settings.rows, strict=True):
        key = f"meanline.rows.{len(rows)}"
        rows.append(
            geometry := _wheel(name, row, position, key) if row.wheel else _geometry(name, row, position)
        )
        _review(geometry)
        if geometry.layout == "axial":
            position += geometry.meridional_chord * (1 + settings.row_spacing)
    first, angle = rows[0], settings.inlet_flow_angle
    usual = first.inlet_angle if first.kind == "stator" else 0.0
    circuit = settings.circuit([row.kind for row in rows])
    fed = zip(rows, circuit.admissions, circuit.streams, strict=True)
    ducted = settings.volute or rows[-1].wheel
    if not ducted and settings.wall_friction != fields(GivenSettings).wall_friction.default:
        warn(
            "friction_ignored",
            "wall_friction is for the ducts round a wheel or a volute, and there is neither.",
        )
    return Hardware(
        rows=tuple(evolve(g, admission=admission, streams=streams) for g, admission, streams in fed),
        shaft_speed=settings.shaft_speed,
        inlet_flow_angle=usual if angle is None else radians(angle),
        volute=settings.volute.ahead_of(first.inlet_radius) if settings.volute else None,
        diffuser=_diffuser(circuit, rows[-1]),
        wall_friction=settings.wall_friction if ducted else 0.0,
    )


def _diffuser(circuit: Circuit, last: RowGeometry) -> Diffuser | None:
    if circuit.diffuser and last.wheel:
        return circuit.diffuser.behind_wheel(last.outlet_area)
    return circuit.diffuser_behind(last.outlet_radius, last.outlet_height)


def _wheel(name: str, row: GivenRow, position: float, key: str) -> RowGeometry:
    """Of the throat and the exit angle, one that is left out follows from the other."""
    assert row.wheel
    wheel, count, edge = row.wheel.record(row.tip_gap), row.blade_count, row.size("trailing_edge_thickness")
    opening = row.opening or (row.wheel.throat_area or 0) / (count * row.heights[1])
    opening = opening or wheel_opening(wheel, blade_count=count, exit_angle=row.size("exit_angle"), edge=edge)
    implied = metal_angle(wheel, blade_count=count, opening=opening, edge=edge) if opening > 0 else None
    if implied is None:
        annulus = pi * (wheel.tip_radius**2 - wheel.hub_radius**2)
        raise InputError(
            f"no {count} blades with trailing edges of {1e3 * edge:.3g} mm leave a throat of "
            f"{1e6 * count * opening * row.heights[1]:.4g} mm² in an annulus of {1e6 * annulus:.4g} mm²; "
            "check these, the exit_angle and the units",
            key,
        )
    nose = row.leading_edge_diameter or min(edge, row.max_thickness or inf)
    g = wheel_row(
        wheel,
        name=name,
        inlet_radius=row.radii[0],
        inlet_height=row.heights[0],
        axial_position=position,
        blade_count=count,
        blade_count_unrounded=count,
        inlet_angle=radians(row.inlet_angle or 0),
        exit_angle=implied if row.exit_angle is None else radians(row.exit_angle),
        opening=opening,
        max_thickness=row.max_thickness or max(BODY_TO_EDGE * edge, nose),
        leading_edge_diameter=nose,
        trailing_edge_thickness=edge,
        tip_gap=row.tip_gap,
    )
    require_room(g, key, f"{key}.wheel")
    return g


def _geometry(name: str, row: GivenRow, position: float) -> RowGeometry:
    (r1, r2), (h1, h2) = row.radii, row.heights
    return RowGeometry(
        name=name,
        kind=row.kind,
        layout="radial" if row.radius else "axial",
        inlet_radius=r1,
        outlet_radius=r2,
        inlet_height=h1,
        outlet_height=h2,
        axial_position=position,
        blade_count=row.blade_count,
        blade_count_unrounded=row.blade_count,
        meridional_chord=abs(r2 - r1) if row.radius else row.size("chord") * cos(row.size("stagger")),
        chord=row.size("chord"),
        stagger=row.size("stagger"),
        inlet_angle=row.size("inlet_angle"),
        exit_angle=row.size("exit_angle"),
        opening=row.size("opening"),
        exit_opening=row.exit_opening,
        throat_height=(5 * h2 + h1) / 6,  # Ainley and Mathieson's rule
        throat_radius=_throat_radius(row),
        max_thickness=row.size("max_thickness"),
        leading_edge_diameter=row.size("leading_edge_diameter"),
        leading_edge_wedge_angle=row.size("leading_edge_wedge_angle"),
        trailing_edge_thickness=row.size("trailing_edge_thickness"),
        tip_gap=row.tip_gap,
        shrouded=row.shrouded,
        fillet_radius=row.fillet_radius,
    )


def _throat_radius(row: GivenRow) -> float | None:
    """A convergent radial row's throat runs upstream from a trailing edge, square to the flow."""
    if row.radius is None or row.exit_opening is not None:
        return None
    inlet, outlet = row.radius
    back = min(row.size("opening") * abs(sin(row.size("exit_angle"))), abs(inlet - outlet)) / 2
    return outlet + copysign(back, inlet - outlet)


def _review(g: RowGeometry) -> None:
    """The flow follows the opening, so a slip in it or in a sign would pass unseen."""
    implied = degrees(acos((g.exit_opening or g.opening) * g.blade_count / (2 * pi * g.outlet_radius)))
    apart = abs(implied - abs(degrees(g.exit_angle))) > _MISMATCH
    if g.wheel:
        count, edge = g.blade_count, g.trailing_edge_thickness
        implied = -degrees(metal_angle(g.wheel, blade_count=count, opening=g.opening, edge=edge) or 0)
        width = wheel_opening(g.wheel, blade_count=count, exit_angle=g.exit_angle, edge=edge)
        apart = abs(width / g.opening - 1) > _WHEEL_MISMATCH
    if apart:
        warn(
            "opening_and_angle",
            f"The opening of {g.name} implies an exit angle of {implied:.0f}°, but its exit_angle is "
            f"{degrees(g.exit_angle):.0f}°. Check both, and blade_count. Angles are from the meridional "
            "direction; a convergent-divergent row needs its exit_opening.",
            g.name,
        )
    if slip := wrong_sign(g):
        warn("exit_angle_sign", slip, g.name)
    elif not g.wheel and (
        abs(g.exit_angle) > abs(g.inlet_angle) and copysign(1, g.exit_angle) * degrees(g.stagger) < -_MISMATCH
    ):
        warn(
            "stagger",
            f"The stagger of {g.name}, {degrees(g.stagger):.0f}°, leans against its exit_angle. It is signed "
            "like the other angles.",
            g.name,
        )


def wrong_sign(g: RowGeometry) -> str | None:
    """What to say of a turbine row whose exit angle looks unsigned, as drawings give it."""
    if g.exit_angle * (1 if g.kind == "rotor" else -1) <= 0:
        return None
    return (
        f"{g.name} has an exit_angle of {degrees(g.exit_angle):.0f}°. Angles are positive with rotation, "
        "so a turbine stator's is usually positive and its rotor's negative, with the stagger likewise."
    )
