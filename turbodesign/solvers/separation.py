"""An overexpanded divergent passage: the oblique shocks behind it, and its jet once that leaves the walls."""

from collections.abc import Callable
from math import copysign, cos, exp, log, pi, sin

from attrs import frozen

from turbodesign.machine import Station
from turbodesign.numerics.blend import blend
from turbodesign.numerics.roots import Search, find_root
from turbodesign.thermo.fluid import Fluid, State
from turbodesign.thermo.flux import speed_of

_TOO_WEAK = (1.1, 1.3)  # Mach numbers between which a shock becomes able to part a turbulent layer


@frozen
class Jet:
    """Its relative `swirl`, unsigned, and how `free` of the walls it is, from 0 to 1."""

    swirl: float
    free: float


def separation_pressure_ratio(mach: float) -> float:
    """The wall's pressure where a turbulent layer separates, over the back pressure (Schmucker; rockets)."""
    return float((1.88 * max(mach, 1) - 1) ** -0.64)


def separated_jet(fluid: Fluid, full: Station, pressure: float) -> Jet | None:
    """The jet at this back pressure, of a passage whose design flow is `full`; None if it stays attached.

    The walls behind the place of separation lie in dead fluid at the back pressure, so the jet keeps the
    momentum that it has there.
    """
    state = full.state
    if state.pressure >= pressure * separation_pressure_ratio(full.relative_mach):
        return None

    def at(upstream: float) -> tuple[float, tuple[State, float]]:
        there = fluid.at_ps(state.pressure * exp(upstream), state.entropy, state)
        speed = speed_of(there, full.relative_total_enthalpy)
        parting = pressure * separation_pressure_ratio(speed / there.sound_speed)
        return log(there.pressure / parting), (there, speed)

    # Upstream of a pressure that is the back pressure, nothing would part the layer.
    most = log(pressure / state.pressure)
    there, speed = find_root(at, Search(most / 2, 0.6, 0.0, most), 1e-10).value
    if not (free := blend(speed / there.sound_speed, *_TOO_WEAK, 0.0, 1.0)):
        return None
    along = speed - (pressure - there.pressure) / (there.density * speed)
    return Jet(along * abs(sin(full.beta)), free)


@frozen
class Exhaust:
    """The flow behind a row at the pressure of `ideal`. `outlet` gives it for any addition to the loss ξ."""

    ideal: State
    outlet: Callable[[float], Station]
    tolerance: float

    def loss(self, full: Station, normal: float, jet: Jet | None) -> float:
        """What is added to ξ where shocks stand behind the channel; at most that of a `normal` one within it.

        Momentum along the channel is conserved: w cos(β - βe) = we - (p - pe)/(ρe we), where e is the `full`
        flow. A separated jet keeps its swirl as it mixes with the dead fluid, unless that would lose more.
        """
        speed = full.relative_velocity
        along = speed - (self.ideal.pressure - full.state.pressure) / (full.state.density * speed)
        attached = self._added(normal, along, full.beta)
        if not (jet and attached):
            return attached
        free = self._added(attached, jet.swirl, copysign(pi / 2, full.beta))
        return attached + jet.free * (free - attached)

    def _added(self, most: float, speed: float, direction: float) -> float:
        """What must be added to ξ, up to `most`, for the exit flow to have this speed in this direction."""

        def excess(added: float) -> tuple[float, None]:
            outlet = self.outlet(added)
            short = speed - outlet.relative_velocity * cos(outlet.beta - direction)
            return short / self.ideal.sound_speed, None

        low, high = excess(0.0)[0], excess(most)[0]
        if low >= 0 or high <= 0:
            return 0.0 if low >= 0 else most
        slope = (high - low) / most
        return find_root(excess, Search(-low / slope, slope, 0.0, most), self.tolerance).x
