"""From an area curve to its verdict, its flow and its warnings."""

import numpy as np
from attrs import evolve

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, warn
from turbodesign.passage.analytic import Solution, choked_flow, driven_flow, isentropic_flow
from turbodesign.passage.finite_volume import solve_euler
from turbodesign.passage.nozzle import Nozzle, Stream, Throat, Verdict, physical_throat, sonic_line
from turbodesign.passage.record import FiniteVolumeCheck, Passage

_DISAGREE = 0.05


def assess(
    stream: Stream,
    nozzle: Nozzle,
    radii: tuple[float, float],
    back_pressure: float,
    cells: int | None,
    supersonic_inlet: bool = False,
) -> Passage:
    """The passage of this area curve, in a row between `radii`; with `cells`, checked by finite volumes."""
    reach = [*radii, float(nozzle.radius.min()), float(nozzle.radius.max())]
    sonic = sonic_line(stream, min(reach), max(reach))
    throat = physical_throat(nozzle, sonic)
    verdict: Verdict = throat.verdict
    if verdict != "subsonic":
        flow = choked_flow(stream, nozzle, throat, back_pressure)
    elif supersonic_inlet:
        verdict, flow = "supersonic", isentropic_flow(stream, nozzle, supersonic_from=-np.inf)
    else:
        flow = isentropic_flow(stream, nozzle)
    _review(stream, verdict, throat, flow, back_pressure)
    if cells and supersonic_inlet:
        raise DesignError(
            "the finite-volume check is driven by inlet totals, which do not fix a supersonic relative inlet "
            "flow; remove this key, or raise the reaction",
            "passage.finite_volume_cells",
        )
    line = np.linspace(*radii, 201)
    return Passage(
        verdict=verdict,
        mass_flow=stream.mass_flow,
        shaft_speed=stream.shaft_speed,
        throat=throat,
        flow=flow,
        sonic_area=sonic(nozzle.radius),
        sonic_line=(line, sonic(line)),
        finite_volume=_check(stream, nozzle, throat, back_pressure, cells) if cells else None,
    )


def _review(stream: Stream, verdict: Verdict, throat: Throat, flow: Solution, back_pressure: float) -> None:
    where, last = f"at a radius of {1e3 * throat.radius:.4g} mm", float(flow.nozzle.radius[-1])
    outlet = stream.fluid.at_ps(back_pressure, stream.state.entropy, stream.state)
    if stream.speed(outlet, last):
        outlet = stream.with_loss(outlet, last)
    if verdict == "choked":
        warn(
            "passage_choked",
            f"The passage chokes {where} and passes only {flow.mass_flow:.4g} of the {stream.mass_flow:.4g} "
            "kg/s asked for, so the design flow cannot exist; the flow reported is the choked one. It "
            f"needs {1 / (1 + throat.margin) - 1:.1%} more area there: use thinner or fewer blades, or more "
            "height.",
        )
    elif verdict == "subsonic" and stream.speed(outlet, last) > outlet.sound_speed:
        warn(
            "passage_unchoked",
            f"The outlet pressure calls for supersonic flow, but the passage stays {throat.margin:.1%} "
            f"above the sonic line, closest {where}. At the design mass flow it does not expand that far; "
            "narrow it.",
        )
    if flow.shock_radius is not None:
        warn(
            "passage_shock",
            f"A normal shock stands in the passage at a radius of {1e3 * flow.shock_radius:.4g} mm. Lower "
            "the outlet pressure, or the outlet area.",
        )


def _check(
    stream: Stream, nozzle: Nozzle, throat: Throat, back_pressure: float, cells: int
) -> FiniteVolumeCheck:
    if stream.loss:  # the Euler equations have none, so both solutions go without
        stream = evolve(stream, loss=0.0)
        throat = physical_throat(nozzle, sonic_line(stream, nozzle.radius.min(), nozzle.radius.max()))
    runs = solve_euler(stream, nozzle, back_pressure, cells)
    with Collect():  # the reported flow has given its warnings
        analytic = driven_flow(stream, nozzle, throat, back_pressure)
    if not runs[-1].converged:
        warn(
            "finite_volume_unconverged",
            f"The finite-volume flow did not settle (residual {runs[-1].residuals[-1]:.2g}), so do not rely "
            "on it. Try another number of cells.",
        )
    check = FiniteVolumeCheck(runs=tuple(runs), analytic=analytic)
    if runs[-1].converged and (miss := check.errors(runs[-1])[1]) > _DISAGREE:
        warn(
            "finite_volume_differs",
            f"The finite-volume Mach number is {miss:.0%} from the reported one, on average. Use more "
            "cells; if it stays so, as with a second throat that does not start, trust the finite volumes.",
        )
    return check
