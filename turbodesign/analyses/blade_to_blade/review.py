"""Warnings about a section's flow."""

from collections.abc import Iterator
from math import cos, degrees

import numpy as np

from turbodesign.analyses.blade_to_blade.gas import ENTROPY, RHO, P, U
from turbodesign.analyses.blade_to_blade.record import SectionFlow
from turbodesign.analyses.blade_to_blade.solution import Solution
from turbodesign.analyses.blade_to_blade.verdict import Verdict
from turbodesign.base.notices import warn
from turbodesign.geometry.surface import areas
from turbodesign.machine import Row

FLOW_MISS, ANGLE_MISS, WORK_MISS = 0.03, 2.0, 0.04  # the angle's in degrees
SHOCK_LOSS, SHOCK_MACH = 0.005, 1.2  # a shock is reported when both are passed
_PRESSURE_MISS = 0.03
_NEAR_LIMIT = 0.8  # a meridional Mach number
_SPILT = 0.02  # of the flow, ahead of a passage that has not started
_SLICES = 10  # of the front half of the passage
_SHORT_EDDY = 0.05  # of a wheel's pressure side
_UNLOAD = "More full blades, or longer splitters, lessen it."

Note = tuple[str, str]  # a warning's code, and its text after the section's name


def review(section: SectionFlow, fineness: float) -> None:
    """`fineness` is that of the mesh that was asked for."""
    found, design, verdict = section.solution, section.design, section.verdict
    if found is None:
        notes = [("section_not_converged", f"has no blade-to-blade result: {section.reason}.")]
    else:
        notes = [*_of_flow(found), *_of_method(found, fineness)]
        if design and verdict:
            notes = [*_of_start(design, found, verdict), *_of_misses(design, found, verdict), *notes]
    label = section.label.replace("the ", "The ", 1) if design is None else section.label
    for code, text in notes:
        warn(code, f"{label} {text}", row=section.name if design else None)


def _of_misses(design: Row, found: Solution, verdict: Verdict) -> Iterator[Note]:
    if abs(miss := verdict.mass_flow_ratio - 1) > FLOW_MISS:
        side, verb = ("more", "Narrow") if miss > 0 else ("less", "Widen")
        remedy = f"{verb} its throat, or look in its Mach contours for the cause."
        if design.inlet.relative_mach > 1:
            remedy = (
                f"Its supersonic inflow settles at {np.angle(found.inlet_velocity, deg=True):.1f}°, not "
                f"{degrees(design.inlet.beta):.1f}°. Once the passage has started, the nose and the entry of "
                "the suction side set that angle, and the throat does not."
            )
        yield (
            "section_flow",
            f"passes {abs(miss):.1%} {side} than the design's flow at its pressures. {remedy}",
        )
    if abs(degrees(verdict.angle_miss)) > ANGLE_MISS:
        leaving = degrees(design.outlet.beta + verdict.angle_miss)
        yield (
            "section_angle",
            f"sends the flow out at {leaving:z.1f}°, and the design needs "
            f"{degrees(design.outlet.beta):z.1f}°. Change its exit angle, or give the row more blades.",
        )
    if verdict.work_ratio is not None and abs(verdict.work_ratio - 1) > WORK_MISS:
        yield (
            "section_work",
            f"does {verdict.work_ratio:.1%} of the design's work on each kilogram. Change its exit angle, or "
            "give the row more blades.",
        )


def _of_start(design: Row, found: Solution, verdict: Verdict) -> Iterator[Note]:
    if design.inlet.relative_mach > 1 and verdict.mass_flow_ratio < 1 - _SPILT and _subsonic_entry(found):
        yield (
            "section_unstarted",
            f"does not start: a shock stands ahead of the passage, which is met at Mach "
            f"{design.inlet.relative_mach:.2f}. Thin the leading edge, widen the throat, or lower that "
            "Mach number.",
        )


def _subsonic_entry(found: Solution) -> bool:
    """Whether the flow, on average across the passage, is subsonic anywhere in the front half of it."""
    mesh, x = found.mesh, found.problem.profile.outline.real
    slices = np.floor(2 * _SLICES * (mesh.corners.real.mean(axis=1) - x.min()) / np.ptp(x))
    carried = areas(mesh.corners) * abs(found.states[:, RHO] * found.states[:, U])[mesh.triangles].mean(
        axis=1
    )
    excess = carried * (found.mach[mesh.triangles].mean(axis=1) - 1)
    return any(excess[slices == k].sum() < 0 for k in range(_SLICES))


def _of_flow(found: Solution) -> Iterator[Note]:
    wheel = found.problem.tube.curved
    if found.losses["shock"] > SHOCK_LOSS and found.peak_mach > SHOCK_MACH:
        yield (
            "section_shock",
            f"reaches Mach {found.peak_mach:.2f} for an exit at {found.exit_mach:.2f}, and its shocks cost "
            f"{found.losses['shock']:.3f} in loss coefficient. See its Mach contours; more blades "
            + ("weaken those at its inlet." if wheel else "or thinner edges weaken them."),
        )
    yield from (("section_separation", text) for text in (_in_wheel if wheel else _separations)(found))
    if abs((ratio := found.exit_pressure / found.problem.exit_pressure) - 1) > _PRESSURE_MISS:
        meridional = found.exit_mach * cos(found.exit_angle)
        why = (
            "From a meridional Mach number of 1, the pressure behind the row cannot act on it, and the rest "
            f"of the expansion does no work; this flow's is {meridional:.2f}."
            if meridional > _NEAR_LIMIT
            else "It is still far from uniform at the outlet, so its figures are rough. Look in its Mach "
            "contours for too wide a pitch, a separation, or a blade that is the wrong way round."
        )
        yield (
            "section_exit_pressure",
            f"leaves its flow at {ratio:.2f} times the exit pressure asked for. {why}",
        )


def _separations(found: Solution) -> Iterator[str]:
    for name, side in found.sides.items():
        if side.separation is not None:
            yield (
                f"separates on its {name} side {side.separation:.0%} of the way along it, so its loss "
                "and deviation are likely to be higher than given. Lower the loading or the incidence."
            )
        elif side.open_bubble:
            yield (
                f"has a laminar separation on its {name} side that does not close, so its loss may be higher "
                "than given. Lengthen the chord, or lower the loading."
            )


def _in_wheel(found: Solution) -> Iterator[str]:
    """Where the flow divides far down the pressure face, the suction side's stream first runs back up it."""
    suction = found.suction
    ahead = suction.distance[suction.points.real.argmin()]
    eddy = ahead / (ahead + found.pressure.distance[-1])
    if eddy > _SHORT_EDDY:
        yield (
            f"has reversed flow along the first {eddy:.0%} of its pressure side, where rotation loads the "
            f"blades more than the flow between them can bear. {_UNLOAD}"
        )
    for name, side in found.sides.items():
        place = side.separation
        if place is not None and not (side is suction and place * side.distance[-1] < ahead):
            yield (
                f"separates on its {name} side {place:.0%} of the way along it, as is common in a wheel. "
                f"{_UNLOAD}"
            )


def _of_method(found: Solution, fineness: float) -> Iterator[Note]:
    if found.fineness < fineness:
        yield (
            "section_coarse_mesh",
            f"settled only on a mesh of fineness {found.fineness:g}, so its flow may be unsteady and its "
            "figures are rougher. Check it by CFD.",
        )
    table = found.gas.table
    rows, columns = table.values.shape[:2]
    lowest, most = table.corner[0] + table.steps[0] * columns, table.steps[1] * rows
    if np.mean((np.log(found.states[:, P]) < lowest) | (found.states[:, ENTROPY] > most)) > 0.01:
        yield (
            "section_beyond_table",
            "has states beyond the table of its fluid, which are extrapolated. Take its figures as rough.",
        )
