"""What does not pass a turbine row's throat: the flow over its tips, and the losses that arise behind it.

The stream through the throat has only the loss ahead of it, and the deviation model gives its angle. The
station behind the row holds that stream and the leak mixed, with the whole loss, and so is turned less.
"""

from collections.abc import Mapping
from math import acos, copysign, cos, inf, sqrt

from turbodesign.geometry.entry import thinness
from turbodesign.losses.parts import LEAK, WAKE
from turbodesign.machine import Loss, Row
from turbodesign.solvers.deviation import fading
from turbodesign.thermo.fluid import State

# The correlations' `shock` is that of a round nose, and replaces their profile loss as it grows. A thin nose
# has no such shock, and this share of it stands for the back and the wake. Chosen with the flow solver.
_SHOCK_BEHIND = 0.5


def loss_behind(parts: Mapping[str, float], row: Row, choking_mach: float) -> float:
    """How much of these parts of a loss takes nothing from the flow through the throat.

    The deviation of slow flow has the spreading of the wakes in it already, so they count as that fades.
    """
    wake = sum(part for name, part in parts.items() if name in WAKE)
    wake += _SHOCK_BEHIND * thinness(row.geometry) * parts.get("shock", 0.0)
    return wake * (1 - fading(row, choking_mach)) + parts.get(LEAK, 0.0)


def loss_in_channel(parts: Mapping[str, float], contraction: float) -> float:
    """How much of these parts arises between the throat of a divergent row and its trailing edges.

    `contraction` is the sonic area over the exit's. The endwalls ahead of a throat are as long as it is wide,
    so they keep that share of the secondary loss.
    """
    return parts.get("divergent_friction", 0.0) + max(1 - contraction, 0.0) * parts.get("secondary", 0.0)


def share_behind(loss: Loss, row: Row, ideal: State, growth: float = inf) -> float:
    """That as a share of the row's whole loss. `ideal` is the loss-free state at its exit pressure."""
    mach = critical_mach(ideal, row.outlet.state, row.outlet.relative_velocity, growth=growth)
    behind = loss_behind(loss.breakdown, row, mach)
    return behind / loss.coefficient if behind else 0.0


def critical_mach(
    ideal: State, state: State, velocity: float, behind: float = 0.0, growth: float = inf
) -> float:
    """The exit Mach number at which the throat's mass flux is greatest, at constant ξ and for any fluid.

    `ideal` is the loss-free state at the pressure of `state`, and `behind` the part of ξ behind the throat.
    With q = ρ/(ρs (1 + ξ)) and the Grüneisen parameter G = -a² (∂ln ρ/∂h)p, d(ρw)/dp vanishes where
    M² = q/(1 + G (1 - q)). Where the lost enthalpy has a lower `growth` with w²/2 than ξ, that stands in q.
    """
    lost, swelling = state.enthalpy - ideal.enthalpy, ideal.density / state.density - 1
    if lost < 1e-9 * velocity**2 or swelling <= 0:
        return 1.0
    ahead = _share_ahead(lost, velocity, behind)
    speed2 = velocity**2 + 2 * lost * (1 - ahead)
    sound2 = state.sound_speed**2
    if state.quality is None and ideal.quality is None:  # on the saturation line it jumps
        sound2 += (1 - ahead) * (ideal.sound_speed**2 - sound2)
    q = 1 / ((1 + ahead * swelling) * (1 + min(2 * ahead * lost / speed2, growth)))
    grueneisen = sound2 * swelling / (lost * (1 + ahead * swelling))
    return sqrt(q / (1 + grueneisen * (1 - q)) * sound2 / speed2) * velocity / state.sound_speed


def widening(ideal: State, state: State, velocity: float, behind: float) -> float:
    """The mass flux of the throat's stream over the exit's. On an isobar, volume is linear in enthalpy."""
    lost = state.enthalpy - ideal.enthalpy
    if not behind or lost <= 0:
        return 1.0
    ahead, swelling = _share_ahead(lost, velocity, behind), ideal.density / state.density - 1
    return sqrt(1 + 2 * lost * (1 - ahead) / velocity**2) * (1 + swelling) / (1 + ahead * swelling)


def widened(angle: float, factor: float) -> float:
    """The angle of a stream that is `factor` times as wide."""
    return angle if factor == 1 else copysign(acos(min(factor * cos(angle), 1.0)), angle)


def _share_ahead(lost: float, velocity: float, behind: float) -> float:
    return max(1 - behind * velocity**2 / (2 * lost), 0.0)
