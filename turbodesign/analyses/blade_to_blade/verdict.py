"""A solved section against its design, like with like.

The solver knows the losses of the blade's surface only. A coupled design's states also hold those of the
endwalls and the tip, which take flow and speed too, so they are charged here as the meanline charges them:
as a loss coefficient, of which the part ahead of the throat takes flow, and a leak that passes it by.
"""

from math import sin

import numpy as np
from attrs import frozen

from turbodesign.analyses.blade_to_blade.solution import Solution
from turbodesign.geometry.surface import Values
from turbodesign.geometry.tip_gap import gap_factor
from turbodesign.losses.parts import ELSEWHERE, FRICTION, SHOCKS, SURFACE
from turbodesign.machine import Row
from turbodesign.solvers.bypass import loss_behind, loss_in_channel, widened

_IDLE = 0.01  # change of swirl, over the exit speed
_PRESSURES = 200  # tried in the search for the greatest mass flux


@frozen(kw_only=True)
class Verdict:
    """The whole row's flow, were all of its span like this section, and that over the design's.

    `angle_miss` is the exit angle less the design's. `work_ratio` is the change of angular momentum over the
    design's, and None in a stator or an idle rotor.
    """

    mass_flow: float
    mass_flow_ratio: float
    angle_miss: float
    work_ratio: float | None


def verdict_of(row: Row, solution: Solution, coupled: bool, growth: float = 0.0) -> Verdict:
    """`coupled` says that the row's stations hold the entropy of its losses.

    A wheel's tube has the loss of the design's exit. Once choked, its throat is slower than that exit, and
    loses less by the meanline's `growth` of lost enthalpy with w²/2.
    """
    own = solution.loss
    unsolved = _unsolved(row, solution) if coupled else {}
    whole, gap = own + sum(unsolved.values()), gap_factor(row.geometry) if coupled else 1.0
    ahead = whole - loss_behind(unsolved, row, 1.0)
    alone, at_edges, mixed = (_fluxes(solution, loss) for loss in (own, ahead, whole))
    later = loss_in_channel(unsolved, alone[0] / alone.max()) if row.geometry.exit_opening else 0.0
    at_throat = _fluxes(solution, ahead - later, growth) if later or growth else at_edges
    if row.geometry.supersonic_entry:  # no loss behind the entry takes flow, so all of it turns the exit
        gap, at_throat, at_edges = 1.0, alone, alone
    flow = row.geometry.passages * solution.mass_flow * gap * float(at_throat.max() / alone.max())
    angle = widened(solution.exit_angle, gap * float(at_edges[0] / mixed[0]))
    leaving = abs(solution.exit_velocity) * sin(angle) * ((1 + own) / (1 + whole)) ** 0.5
    a, b = row.inlet, row.outlet
    change = a.radius * (solution.inlet_velocity.imag + a.blade_speed) - b.radius * (leaving + b.blade_speed)
    designed = a.radius * a.tangential_velocity - b.radius * b.tangential_velocity
    works = row.kind == "rotor" and abs(designed) > _IDLE * b.radius * b.relative_velocity
    return Verdict(
        mass_flow=flow,
        mass_flow_ratio=flow / a.mass_flow,
        angle_miss=angle - b.beta,
        work_ratio=change / designed if works else None,
    )


def unsolved_loss(row: Row, solution: Solution) -> float:
    """The part of the row's loss coefficient that this solution cannot have. It always has the shocks."""
    return sum(_unsolved(row, solution).values())


def loss_in_tube(row: Row) -> float:
    """The part of a wheel's loss coefficient that its stream tube is thinned for: that of the passage."""
    return sum(part for name, part in row.loss.breakdown.items() if name not in {*SHOCKS, "trailing_edge"})


def _unsolved(row: Row, solution: Solution) -> dict[str, float]:
    if row.geometry.wheel:  # the design's friction is in the tube already, so the solver's is taken back
        twice = solution.losses["friction"] + solution.losses["trailing_edge"]
        return {"other": -twice, "trailing_edge": row.loss.breakdown.get("trailing_edge", 0.0)}
    parts = {name: part for name, part in row.loss.breakdown.items() if name not in SHOCKS}
    if solution.gas.viscosities is None:
        return parts
    lump = sum(part for name, part in parts.items() if name not in SURFACE | ELSEWHERE)
    if not FRICTION & parts.keys():  # a loss given as one figure includes the surface's
        lump = max(lump - solution.losses["friction"] - solution.losses["trailing_edge"], 0.0)
    return {"other": lump} | {name: part for name, part in parts.items() if name in ELSEWHERE}


def _fluxes(solution: Solution, loss: float, growth: float = 0.0) -> Values:
    """The mass flux at each pressure from the exit's upwards, with this loss coefficient throughout.

    With a `growth`, the loss falls faster than that as the flow slows.
    """
    gas, problem = solution.gas, solution.problem
    total = problem.total_enthalpy(problem.tube.scale[-1])
    log_pressure = np.linspace(np.log(problem.exit_pressure), gas.table.corner[0], _PRESSURES)
    speed: Values = gas.expanded(np.exp(log_pressure), total)[0] / (1 + loss) ** 0.5
    if growth:
        share = growth / (1 + loss + growth)
        speed = (speed > 0) * np.sqrt((1 - share) * speed**2 + share * speed[0] ** 2)
    entropy = np.full(_PRESSURES, gas.entropy)
    for _ in range(3):
        state = gas.table.at(log_pressure, entropy)
        entropy += (total - speed**2 / 2 - state.enthalpy) / state.temperature
    return gas.table.at(log_pressure, entropy).density * speed
