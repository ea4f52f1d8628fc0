"""Warnings of dew and frost that a mixture's states leave out."""

from collections.abc import Mapping, Sequence
from math import exp, inf, log

import CoolProp.CoolProp as CP

from turbodesign.base.notices import warn
from turbodesign.thermo.coolprop_names import FluidName
from turbodesign.thermo.fluid import MOLAR_GAS_CONSTANT
from turbodesign.thermo.mixture.components import WATER, Component
from turbodesign.thermo.mixture.phases import Phase, Phases

# Heats of sublimation in J/mol, as means along the line. Other solids are taken for their liquids.
_SUBLIMATION = {WATER: 51_060.0, "CarbonDioxide": 26_100.0}
_RESOLUTION = 0.01  # K
_LEAST_PRESSURE = 1e-300  # Pa; a logarithm is taken of it


def review_dew(
    model: Phases, components: Sequence[Component], traces: Sequence[Component], gases: Mapping[str, Phase]
) -> None:
    """Warn once for each component, where it is furthest past saturation. `gases` are by their places."""
    for index, component in enumerate(components):
        slight = component in traces
        if not (slight or component.name in _SUBLIMATION):
            continue
        pure = _Condensate(model, index, component)
        cold = {
            w: gas for w, gas in gases.items() if slight or gas.temperature < component.triple_temperature
        }
        where = max(cold, key=lambda place: pure.excess(cold[place]), default=None)
        if where is None or pure.excess(gas := cold[where]) <= 0:
            continue
        place = f"At {where} the mixture is at {gas.temperature:.1f} K and {gas.pressure / 1e5:.4g} bar"
        if not slight:
            warn(
                "frost",
                f"{place}, where its {component.name} can freeze. Solid is not modelled: any condensate is "
                "taken as a supercooled liquid. Raise the inlet temperature, or expand less far.",
            )
            continue
        dew = pure.dew_point(gas)
        point = "dew point" if dew >= component.triple_temperature else "dew point (as frost)"
        warn(
            "dew_point",
            f"{place}, below the {point} of its {component.name}, {dew:.1f} K. That is only "
            f"{100 * component.fraction:.3g}% of it by mole, and is taken to stay vapour; in fact fog or "
            f"ice may form, and warm the gas by up to {pure.warming(gas):.2g} K. To avoid that, dry the gas "
            "or raise the inlet temperature.",
        )


class _Condensate:
    """One component as a pure liquid or solid."""

    def __init__(self, model: Phases, index: int, component: Component) -> None:
        self._model, self._index, self._component = model, index, component
        self._eos = FluidName("HEOS", (component.name,)).open()

    def excess(self, gas: Phase) -> float:
        """ln of its fugacity in the gas over that as a condensate: above zero, the gas is supersaturated."""
        c, t = self._component, gas.temperature
        if t >= 0.99 * c.critical_temperature:
            return -inf
        saturation, _, volume, compressibility = self._saturated(t)
        own = log(saturation) + compressibility - 1  # to the second virial coefficient
        own += volume * (gas.pressure - saturation) / (MOLAR_GAS_CONSTANT * t)  # Poynting's correction
        return log(max(self._model.positioned(gas).fugacity(self._index), _LEAST_PRESSURE)) - own

    def dew_point(self, gas: Phase) -> float:
        """The temperature at which this supersaturated gas is just saturated, at its pressure."""
        low, high = gas.temperature, self._component.critical_temperature
        while high - low > _RESOLUTION:
            middle = (low + high) / 2
            warmer = self._model.feed(middle, gas.pressure)
            low, high = (middle, high) if warmer and self.excess(warmer) > 0 else (low, middle)
        return high

    def warming(self, gas: Phase) -> float:
        """The most that condensing could warm the gas: by all of its heat, or to the dew point."""
        heat = self._component.fraction * self._saturated(gas.temperature)[1]
        rise = heat / float(self._model.positioned(gas).cpmolar())
        return min(rise, self.dew_point(gas) - gas.temperature)

    def _saturated(self, temperature: float) -> tuple[float, float, float, float]:
        """Vapour pressure, molar latent heat, the liquid's molar volume, and the vapour's Z."""
        eos, warm = self._eos, max(temperature, self._component.triple_temperature)
        eos.update(CP.QT_INPUTS, 0, warm)
        enthalpy, volume = eos.hmolar(), 1 / eos.rhomolar()
        eos.update(CP.QT_INPUTS, 1, warm)
        heat, compressibility = (
            eos.hmolar() - enthalpy,
            eos.p() / (eos.rhomolar() * MOLAR_GAS_CONSTANT * warm),
        )
        if temperature < warm:
            heat = _SUBLIMATION.get(self._component.name, heat)
        ratio = exp(-heat / MOLAR_GAS_CONSTANT * (1 / temperature - 1 / warm))  # Clausius-Clapeyron
        return max(eos.p() * ratio, _LEAST_PRESSURE), heat, volume, 1 + (compressibility - 1) * ratio
