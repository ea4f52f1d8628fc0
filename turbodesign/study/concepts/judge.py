"""What a suggested machine must keep within, and how one is scored against another of its kind."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import degrees, log
from typing import NamedTuple

from turbodesign.base.errors import first_sentence
from turbodesign.base.notices import Notice
from turbodesign.export.concept import Figures
from turbodesign.geometry.gaps import Gap
from turbodesign.geometry.review import fastest_tip
from turbodesign.machine import Machine, RowGeometry
from turbodesign.meanline.review import HUB_TO_TIP, WALL_SLOPE, least_hub_to_tip, mean_line_slope
from turbodesign.study.concepts.brief import Brief

# Warnings that rule a design out,
FAULTS = frozenset((
    "admission_arc", "admission_reaction", "blade_speed", "crowded_hub", "edge_chokes", "entry_spills",
    "flare", "gas_bending", "limit_loading", "liquid", "little_overlap", "long_gap", "manufacturing_limit",
    "mean_line_slope", "much_coolant", "needs_cooling", "no_radial_equilibrium", "no_shaft_power",
    "no_such_section", "no_vortex_section", "partial_twist", "row_gap", "slender_blades", "steep_exit",
    "supersonic_meridional", "supersonic_separation", "throat_chokes", "unstarted_passage", "zweifel",
))  # fmt: skip
# and those that count against it, so that the search does not head for where the models are wrong.
BLEMISHES = frozenset((
    "exit_swirl", "hub_to_tip_ratio", "large_leak", "loss_model_limit", "loss_model_range",
    "negative_hub_reaction", "small_height", "stubby_blades", "supersonic_inlet", "thick_nose",
    "wall_kink", "wheel_proportions",
))  # fmt: skip
FASTEST_INLET = 2.0  # Mach number, relative to a row
_PER_BLEMISH = 0.01  # of efficiency
_PER_COOLANT = 0.5  # points for each 1% of coolant, which costs the cycle more than it costs the turbine


class Gauge(NamedTuple):
    """A measure of a machine beside its limit. `text` takes both."""

    value: float
    limit: float
    text: str
    least: bool = False

    @property
    def excess(self) -> float:
        """Above 0 past the limit. As a logarithm, it is nearly linear in the variables of a search."""
        ratio = log(max(self.value, 1e-9) / self.limit)
        return -ratio if self.least else ratio

    def times(self, factor: float) -> "Gauge":
        return self._replace(value=factor * self.value)

    def __str__(self) -> str:
        return self.text.format(self.value, self.limit)


def gauges(brief: Brief, machine: Machine, stresses: Mapping[str, float]) -> dict[str, Gauge]:
    """Every limit, by name. `stresses` are shares of what each part is allowed."""
    text = "the stress in its {} is {{:.2f}} times what {} is allowed"
    metal = brief.strength.resolve().name
    return dict(_gauges(brief, machine)) | {
        part: Gauge(share, 1, text.format(part, metal)) for part, share in stresses.items()
    }


def _gauges(brief: Brief, machine: Machine) -> Iterator[tuple[str, Gauge]]:
    rows, settings = machine.rows, brief.settings
    stations = [station for row in rows for station in (row.inlet, row.outlet)]
    text = "its tips run at {:,.0f} m/s, and manufacturing.max_tip_speed is {:,.0f}"
    yield "tip speed", Gauge(max(map(fastest_tip, rows)), brief.limits.max_tip_speed, text)
    axial = rows[0].geometry.layout == "axial"
    for what, key in ("opening", "opening"), ("chord", "meridional_chord"):
        limit = getattr(brief.limits, f"min_{key}")
        if limit and not (what == "chord" and (axial or rows[-1].geometry.wheel)):  # those keep it anyway
            text = f"a row's {what} is {{:.3g}} mm, and manufacturing.min_{key} is {{:.3g}}"
            size = min(getattr(row.geometry, key) for row in rows)
            yield what, Gauge(1e3 * size, 1e3 * limit, text, True)
    least = max(1e-3, 8 * max(row.geometry.tip_gap for row in rows))
    text = "its blades are {:.3g} mm high, and need {:.3g} beside their gaps"
    yield "blade height", Gauge(1e3 * min(s.height for s in stations), 1e3 * least, text, True)
    text = "the flow leaves a row at {:.1f}°, beyond {:.1f}°"
    yield "exit angle", Gauge(degrees(max(abs(row.outlet.beta) for row in rows)), 79.5, text)
    text = "a row turns the flow by {:.0f}°, beyond {:.0f}°"
    yield "turning", Gauge(degrees(max(row.turning for row in rows)), 150, text)
    text = "the flow meets a row at Mach {:.2f}, beyond {:.1f}"
    yield "inlet Mach number", Gauge(max(row.inlet.relative_mach for row in rows), FASTEST_INLET, text)
    mach = max(s.meridional_velocity / s.state.sound_speed for s in stations)
    yield "meridional Mach number", Gauge(mach, 0.85, "its meridional Mach number is {:.2f}, beyond {:.2f}")
    if axial:
        yield from _axial_gauges([row.geometry for row in rows])
    else:
        flare = degrees(max(abs(row.geometry.flare_angle) for row in rows if not row.geometry.wheel))
        yield "flare", Gauge(flare + 20, 39.5, "its walls flare by more than 20°")
    if rows[0].outlet.radius > rows[0].inlet.radius and rows[0].geometry.layout == "radial":
        text = "its first ring is {:.2f} times as high as its bore, and {:.2f} is all that the bore can feed"
        yield "bore", Gauge(rows[0].inlet.height / (2 * rows[0].inlet.radius), 0.25, text)
    for name, size in ("diameter", diameter(machine)), ("length", length(machine)):
        if limit := getattr(settings, f"max_{name}"):
            text = f"its {name} is {{:,.0f}} mm, and suggest.max_{name} is {{:,.0f}}"
            yield name, Gauge(1e3 * size, 1e3 * limit, text)


def _axial_gauges(rows: Sequence[RowGeometry]) -> Iterator[tuple[str, Gauge]]:
    text = "its hub-to-tip ratio is {:.2f}, under {:.1f}"
    yield "hub-to-tip ratio", Gauge(min(map(least_hub_to_tip, rows)), HUB_TO_TIP[0], text, True)
    # A flare that lengthens a long blade's chord makes it heavy, and no loss charges for that.
    squat = max(g.meridional_chord / g.mean_radius for g in rows if g.kind == "rotor")
    yield "rotor chord", Gauge(squat, 0.3, "a rotor's chord is {:.2f} of its radius, beyond {:.1f}")
    slope = max(
        *(Gap(*pair).slope for pair in pairwise(rows)),
        *map(mean_line_slope, rows),
    )
    text = "its mean line slopes by {:.0f}°, beyond {:.0f}°"
    yield "slope", Gauge(max(slope, WALL_SLOPE / 2), WALL_SLOPE, text)


def cause_in(message: str) -> str:
    """A warning or an error without its remedies, which are for a pipeline."""
    first = first_sentence(message.partition("; ")[0])
    return first[0].lower() + first[1:]


def merit(machine: Machine, notices: Iterable[Notice], per_stage: float) -> float:
    """The efficiency at the shaft, less a price for stages, coolant and each kind of blemish."""
    blemishes = len(BLEMISHES & {notice.code for notice in notices})
    price = per_stage * machine.stage_count + _PER_COOLANT * _coolant(machine) + _PER_BLEMISH * blemishes
    return machine.efficiency_shaft - price


def _coolant(machine: Machine) -> float:
    """Over the inlet's flow. A suggested machine has no other side stream."""
    return machine.outlet.mass_flow / machine.mass_flow - 1 if machine.has_side_streams else 0.0


def figures_of(brief: Brief, machine: Machine) -> Figures:
    volume = machine.mass_flow / brief.duty.ideal_outlet.density
    return Figures(
        efficiency_shaft=machine.efficiency_shaft,
        efficiency_ts=machine.efficiency_ts,
        shaft_speed_rpm=machine.shaft_speed_rpm,
        diameter=diameter(machine),
        length=length(machine),
        stages=machine.stage_count,
        specific_speed=machine.specific_speed,
        specific_diameter=diameter(machine) * brief.duty.isentropic_drop**0.25 / volume**0.5,
        shaft_power=machine.shaft_power,
        mass_flow=machine.mass_flow,
        coolant=_coolant(machine),
    )


def diameter(machine: Machine) -> float:
    """The greatest of any row, without a volute."""
    return max(
        2 * s.radius + (s.height if row.geometry.layout == "axial" else 0)
        for row in machine.rows
        for s in (row.inlet, row.outlet)
    )


def length(machine: Machine) -> float:
    """Of all the rows, along the shaft."""
    first, last = machine.rows[0].geometry, machine.rows[-1].geometry
    if last.layout == "axial":
        return last.axial_position + last.meridional_chord - first.axial_position
    heights = (max(row.inlet.height, row.outlet.height) for row in machine.rows)
    return last.wheel.length if last.wheel else max(heights)
