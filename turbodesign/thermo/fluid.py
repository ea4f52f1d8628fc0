"""The state of a fluid, and what every fluid offers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import exp, isfinite, log

from attrs import frozen

from turbodesign.base.errors import FluidError

MOLAR_GAS_CONSTANT = 8.314462618  # J/mol/K
INLET = "the inlet"  # as `Fluid.review` is told of it


@frozen(kw_only=True)
class State:
    """An equilibrium state, in SI. `quality` is the vapour's mass fraction, and None in a single phase."""

    pressure: float
    temperature: float
    density: float
    enthalpy: float
    entropy: float
    sound_speed: float
    quality: float | None = None

    @property
    def energy(self) -> float:
        """Specific internal energy."""
        return self.enthalpy - self.pressure / self.density

    @property
    def isentropic_exponent(self) -> float:
        """γPv = ρa²/p, the local exponent of p·v^γ = constant."""
        return self.density * self.sound_speed**2 / self.pressure


@frozen(kw_only=True)
class CriticalPoint:
    pressure: float
    temperature: float
    density: float


class Fluid(ABC):
    """A working fluid. A subclass needs only `at_pt`; the other states are solved from it.

    `near` is any state close to the one wanted. It makes a real fluid several times faster, and changes
    the answer by rounding only. A fluid keeps no history, so results repeat exactly. Where there is no
    such state, the methods raise `FluidError`.
    """

    name: str = "fluid"

    @abstractmethod
    def at_pt(self, pressure: float, temperature: float) -> State:
        """The state at this pressure and temperature."""

    def at_ph(self, pressure: float, enthalpy: float, near: State | None = None) -> State:
        """The state at this pressure and enthalpy."""
        return self._invert(near, pressure=pressure, enthalpy=enthalpy)

    def at_ps(self, pressure: float, entropy: float, near: State | None = None) -> State:
        """The state at this pressure and entropy."""
        return self._invert(near, pressure=pressure, entropy=entropy)

    def at_hs(self, enthalpy: float, entropy: float, near: State | None = None) -> State:
        """The state at this enthalpy and entropy."""
        return self._invert(near, enthalpy=enthalpy, entropy=entropy)

    def at_pq(self, pressure: float, quality: float) -> State:
        """The saturated or wet state at this pressure and vapour mass fraction."""
        raise FluidError(f"{self.name} has no two-phase region")

    def viscosity(self, state: State) -> float:
        """Dynamic viscosity in Pa·s. A fluid that has to estimate it warns."""
        raise FluidError(
            f"{self.name} has no viscosity, which this model needs; give the fluid a `viscosity` method, "
            "or use the `constant` loss model"
        )

    @property
    def critical_point(self) -> CriticalPoint | None:
        """The critical point, if the fluid has one."""
        return None

    @property
    def gas_constant(self) -> float:
        """The specific gas constant, J/kg/K."""
        dilute = self.at_pt(1.0, 500.0)
        return dilute.pressure / (dilute.density * dilute.temperature)

    def is_liquid(self, state: State) -> bool:
        """Whether the state is a liquid, which no model here expands."""
        return False

    def review(self, state: State, where: str) -> None:
        """Warn if a state that will be reported lies outside the range of this fluid's equations."""
        return

    def _invert(self, near: State | None, **wanted: float) -> State:
        """Newton's method on ln p and ln T for the two `wanted` properties."""
        (first, a), (second, b) = wanted.items()
        p = wanted.get("pressure", near.pressure if near else 1e5)
        t = near.temperature if near else 400.0
        nudge = 1e-6
        for _ in range(60 if p > 0 and isfinite(a + b) else 0):
            state = self.at_pt(p, t)
            by_p, by_t = self.at_pt(p * exp(nudge), t), self.at_pt(p, t * exp(nudge))
            f, g = getattr(state, first), getattr(state, second)
            fp, ft = getattr(by_p, first) - f, getattr(by_t, first) - f
            gp, gt = getattr(by_p, second) - g, getattr(by_t, second) - g
            determinant = (fp * gt - ft * gp) / nudge
            if determinant == 0 or not isfinite(determinant):
                break
            step_p = ((a - f) * gt - (b - g) * ft) / determinant
            step_t = ((b - g) * fp - (a - f) * gp) / determinant
            damping = 1 / max(1.0, abs(step_p) / 2, abs(step_t) / log(1.5))
            p, t = p * exp(damping * step_p), t * exp(damping * step_t)
            if abs(step_p) + abs(step_t) < 1e-9:
                return self.at_pt(p, t)
        raise FluidError(f"{self.name} has no state with {first} {a:.6g} and {second} {b:.6g} (SI)")


class Condensing(Fluid):
    """A fluid whose states may leave out some dew or frost."""

    @abstractmethod
    def review_condensation(self, states: Mapping[str, State]) -> None:
        """Warn of what is left out in the worst of these states, which are named by their places."""


def review_condensation(fluid: Fluid, states: Mapping[str, State]) -> None:
    """Let the fluid warn of dew or frost, if it is of a kind that leaves any out."""
    if isinstance(fluid, Condensing):
        fluid.review_condensation(states)
