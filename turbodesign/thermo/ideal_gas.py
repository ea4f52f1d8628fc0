"""The perfect gas."""

from math import exp, inf, log, sqrt

from attrs import frozen

from turbodesign.base.errors import FluidError
from turbodesign.base.notices import warn
from turbodesign.base.settings import setting
from turbodesign.thermo.fluid import INLET, Fluid, State
from turbodesign.thermo.slips import review_gas_constant, review_temperature, review_viscosity
from turbodesign.thermo.viscosity import sutherland_air

_P_REF, _T_REF = 101325.0, 298.15  # where entropy is zero


class IdealGas(Fluid):
    """Constant heat capacities, with h = cp·T."""

    name = "ideal gas"

    def __init__(self, gamma: float, gas_constant: float, viscosity: float | None = None) -> None:
        self._gamma = gamma
        self._r = gas_constant
        self._cp = gamma * gas_constant / (gamma - 1)
        self._viscosity = viscosity

    @property
    def gas_constant(self) -> float:
        return self._r

    def at_pt(self, pressure: float, temperature: float) -> State:
        self._require(pressure, "pressure")
        self._require(temperature, "temperature")
        return State(
            pressure=pressure,
            temperature=temperature,
            density=pressure / (self._r * temperature),
            enthalpy=self._cp * temperature,
            entropy=self._cp * log(temperature / _T_REF) - self._r * log(pressure / _P_REF),
            sound_speed=sqrt(self._gamma * self._r * temperature),
        )

    def at_ph(self, pressure: float, enthalpy: float, near: State | None = None) -> State:
        return self.at_pt(pressure, enthalpy / self._cp)

    def at_ps(self, pressure: float, entropy: float, near: State | None = None) -> State:
        self._require(pressure, "pressure")
        return self.at_pt(pressure, _T_REF * _exp((entropy + self._r * log(pressure / _P_REF)) / self._cp))

    def at_hs(self, enthalpy: float, entropy: float, near: State | None = None) -> State:
        temperature = self._require(enthalpy / self._cp, "temperature")
        pressure = _P_REF * _exp((self._cp * log(temperature / _T_REF) - entropy) / self._r)
        return self.at_pt(pressure, temperature)

    def viscosity(self, state: State) -> float:
        if self._viscosity is not None:
            return self._viscosity
        warn(
            "viscosity_estimated",
            "The ideal gas has no viscosity of its own, so that of air is used (Sutherland's law). "
            "Set fluid.viscosity to use your own value.",
        )
        return sutherland_air(state.temperature)

    def review(self, state: State, where: str) -> None:
        if where == INLET:
            review_temperature(state.temperature, self._r)

    @staticmethod
    def _require(value: float, what: str) -> float:
        if not 1e-30 < value < 1e30:
            raise FluidError(f"the gas would have a {what} of {value:.4g}; ask for a smaller change of state")
        return value


def _exp(x: float) -> float:
    return exp(x) if x < 700 else inf


@frozen(kw_only=True)
class IdealGasSettings:
    gamma: float = setting("Ratio of the heat capacities.", above=1, at_most=3)
    gas_constant: float = setting("Specific gas constant.", unit="J/kg/K", above=0)
    viscosity: float | None = setting(
        "Dynamic viscosity. Without it, that of air, with a warning.", default=None, unit="Pa*s", above=0
    )


def ideal_gas(settings: IdealGasSettings) -> Fluid:
    """A perfect gas with constant heat capacities."""
    review_gas_constant(settings.gas_constant, "fluid.gas_constant")
    review_viscosity(settings.viscosity, "fluid.viscosity")
    return IdealGas(settings.gamma, settings.gas_constant, settings.viscosity)
