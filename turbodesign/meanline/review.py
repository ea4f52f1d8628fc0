"""Warnings about what a designer would frown at."""

from collections.abc import Iterable, Iterator
from math import atan, degrees

from turbodesign.base.notices import warn
from turbodesign.machine import Machine, Row, RowGeometry, hub_to_tip
from turbodesign.thermo.fluid import INLET, review_condensation

FLARE = 20.0  # degrees; half-angle at which the endwall flow is apt to separate
WALL_SLOPE = 30.0  # degrees; of an axial row's mean line
HUB_TO_TIP = (0.5, 0.95)
LEAST_HEIGHT = 2e-3  # m
WETNESS = 0.12
CONTINUITY = 2e-4
LEAST_NOZZLE_ANGLE = 40.0  # degrees
EXIT_SWIRL = 45.0  # degrees


Doubt = tuple[str, float, str]  # a warning's code, how bad it is, and its message


def review(machine: Machine, off_design: bool = False) -> None:
    """Warn once of each doubtful feature, at its worst row, and of states beyond the fluid's model."""
    if not off_design:
        _review_triangles(machine)
    fluid = machine.fluid
    fluid.review(machine.inlet, INLET)
    if machine.kind == "compressor":
        fluid.review(machine.rows[-1].outlet.state, "the outlet")
    outlets = {f"the outlet of {row.name}": row.outlet.state for row in machine.rows}
    review_condensation(fluid, {"the inlet": machine.rows[0].inlet.state, **outlets})
    warn_of_worst(
        (row.name, d) for row in machine.rows for d in (*_shape_doubts(row), *_flow_doubts(row, machine))
    )


def warn_of_worst(doubts: Iterable[tuple[str, Doubt]]) -> None:
    """One warning for each code among these doubts, each of which comes with its row's name."""
    found: dict[str, list[tuple[float, str, str]]] = {}
    for name, (code, size, message) in doubts:
        found.setdefault(code, []).append((size, name, message))
    for code, rows in found.items():
        _, worst, message = max(rows)
        others = ", ".join(name for _, name, _ in rows if name != worst)
        warn(code, f"{message} Also, to a lesser degree: {others}." if others else message, worst)


def _review_triangles(machine: Machine) -> None:
    """Warn of a turbine's angles that suggest a slip in its settings. They are normal far off design."""
    first, last = machine.rows[0], machine.rows[-1]
    if machine.kind != "turbine":
        return
    if first.kind == "stator" and (angle := abs(degrees(first.outlet.alpha))) < LEAST_NOZZLE_ANGLE:
        warn(
            "shallow_nozzle",
            f"The flow leaves {first.name} at only {angle:.0f}°. Angles are from the meridional direction: "
            f"{angle:.0f}° from tangential is written {90 - angle:.0f}.",
            first.name,
        )
    if last.kind == "rotor" and abs(swirl := degrees(last.outlet.alpha)) > EXIT_SWIRL:
        keys = (
            "the shaft speed"
            if last.geometry.wheel
            else "any blade_speed_ratio, or the shaft speed or diameter"
        )
        warn(
            "exit_swirl",
            f"The flow leaves {last.name} with {swirl:.0f}° of swirl, whose energy is lost: the blade speed "
            f"is too {'high' if swirl > 0 else 'low'} for the stage's drop and reaction. "
            f"{'Lower' if swirl > 0 else 'Raise'} it ({keys}), or {'raise' if swirl > 0 else 'lower'} the "
            "reaction.",
            last.name,
        )


def _shape_doubts(row: Row) -> Iterator[Doubt]:
    g, name = row.geometry, row.name
    if abs(flare := degrees(g.flare_angle)) > FLARE:
        message = (
            f"{name} has a flare half-angle of {flare:.1f}°, beyond {FLARE:.0f}°, so the endwall flow may "
            "separate. Lengthen its chord, or let the meridional velocity follow the volume flow."
        )
        yield "flare", abs(flare), message
    if (height := min(g.inlet_height, g.outlet_height)) < LEAST_HEIGHT:
        remedy = "Choose a smaller radius or a higher speed."
        if g.outlet_height > LEAST_HEIGHT and g.outlet_height > 2 * g.inlet_height:
            remedy = "That is at its inlet: slow the flow there, as with meridional_velocity_ratios below 1."
        message = f"{name} is only {1e3 * height:.2g} mm high, so boundary layers and leakage will dominate."
        yield "small_height", -height, f"{message} {remedy}"
    if g.layout != "axial":
        return
    low, high = HUB_TO_TIP
    if not low <= (ratio := least_hub_to_tip(g)) <= high:
        effect = "one mean line describes it poorly" if ratio < low else "endwall losses will be high"
        message = (
            f"{name} has a hub-to-tip ratio of {ratio:.3f}, outside {low} to {high}, so {effect}. "
            "Change the mean radius or the speed."
        )
        yield "hub_to_tip_ratio", max(low - ratio, ratio - high), message
    if (slope := mean_line_slope(g)) > WALL_SLOPE:
        message = (
            f"The mean line of {name} slopes by {slope:.0f}°, which is not axial flow. Change the radius "
            "less through the row, or use the radial geometry."
        )
        yield "mean_line_slope", slope, message


def _flow_doubts(row: Row, machine: Machine) -> Iterator[Doubt]:
    name, stations = row.name, (row.inlet, row.outlet)
    if (mach := row.inlet.relative_mach) > 1:
        remedy = "Raise the reaction or" if machine.kind == "turbine" else "Lower"
        message = (
            f"The flow meets {name} at a relative Mach number of {mach:.2f}, so shocks will stand at its "
            f"leading edges and may set the mass flow. {remedy} the blade speed."
        )
        if row.geometry.supersonic_entry:
            message = (
                f"The flow meets {name} at a relative Mach number of {mach:.2f}. Its entry is set for that, "
                "and fixes the angle of the flow ahead of it at any other operating point. Check its shocks "
                "with `blade_to_blade`."
            )
        yield "supersonic_inlet", mach, message
    if (mach := max(s.meridional_velocity / s.state.sound_speed for s in stations)) > 1:
        message = (
            f"The meridional Mach number in {name} reaches {mach:.2f}, so the pressure behind the row cannot "
            "act on it. Enlarge the annulus there, or turn the flow further from meridional."
        )
        yield "supersonic_meridional", mach, message
    if (wetness := max(0 if s.state.quality is None else 1 - s.state.quality for s in stations)) > 1e-9:
        if wetness > WETNESS:
            effect = f"above the {WETNESS:.0%} at which droplets erode blades. Raise the inlet temperature."
        else:
            counted = "wetness" in row.loss.breakdown
            effect = "and is taken to be in equilibrium."
            effect += "" if counted else " Add `baumann` to `losses` to count what droplets cost."
        yield "wetness", wetness, f"The vapour in {name} is up to {wetness:.1%} wet, {effect}"
    if (miss := abs(row.outlet.mass_flow / row.inlet.mass_flow - 1)) > CONTINUITY:
        message = (
            f"The flows into and out of {name} differ by {miss:.2%}, as where a loss or deviation model "
            "jumps between two branches. Move the point a little, or try another model."
        )
        yield "continuity", miss, message
    if machine.fluid.is_liquid(state := row.outlet.state):
        yield "liquid", state.density, f"The fluid leaves {name} as a liquid. Raise the inlet temperature."


def least_hub_to_tip(g: RowGeometry) -> float:
    """The ratio at the edge of an axial row where it is least."""
    return min(hub_to_tip(g.inlet_radius, g.inlet_height), hub_to_tip(g.outlet_radius, g.outlet_height))


def mean_line_slope(g: RowGeometry) -> float:
    """Through an axial row, in degrees."""
    return degrees(atan(abs(g.outlet_radius - g.inlet_radius) / g.meridional_chord))
