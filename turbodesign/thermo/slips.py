"""Warnings about numbers that no gas has, and that a missing unit would explain."""

from turbodesign.base.notices import warn
from turbodesign.thermo.fluid import MOLAR_GAS_CONSTANT

_LEAST_USUAL_PRESSURE = 1e3  # Pa
_GAS_CONSTANTS = (15.0, 4200.0)  # J/kg/K; from 550 g/mol, heavier than any working fluid, to hydrogen
_VISCOSITIES = (5e-7, 1e-3)  # Pa·s; from below helium's at 2 K to liquid water's
_PER_KILOMOLE = 1e3 * MOLAR_GAS_CONSTANT  # J/kmol/K
_LIGHT_GAS = 400.0  # J/kg/K; neon, helium and hydrogen have more
_COLDEST_GAS, _COLDEST_LIGHT_GAS = 60.0, 2.0  # K


def review_pressure(pressure: float) -> None:
    if pressure < _LEAST_USUAL_PRESSURE:
        warn(
            "low_pressure",
            f"The inlet total pressure is only {pressure:.4g} Pa. A bare number is in pascals; for another "
            f"unit write it, as in `{pressure:.4g} bar`.",
        )


def review_temperature(temperature: float, gas_constant: float) -> None:
    """For a model of a gas that does not know where it condenses."""
    if temperature < (_COLDEST_LIGHT_GAS if gas_constant > _LIGHT_GAS else _COLDEST_GAS):
        warn(
            "low_temperature",
            f"The inlet in `conditions` is at only {temperature:.4g} K, where such a gas would be liquid or "
            "solid. A bare temperature is in kelvin and a bare enthalpy in J/kg; for another unit write it, "
            "as in `20 degC` or `400 kJ/kg`.",
        )


def review_gas_constant(value: float, what: str) -> None:
    """`what` says where the value is from."""
    if not _GAS_CONSTANTS[0] <= value <= _GAS_CONSTANTS[1]:
        warn(
            "unlikely_gas_constant",
            f"{what} is {value:.4g} J/kg/K, which means a molar mass of {_PER_KILOMOLE / value:,.4g} "
            "g/mol, and the power is in proportion to it. It is the constant of a kilogram, not of a mole, "
            "and a bare number is in joules: air has `287` or `0.287 kJ/kg/K`.",
        )


def review_viscosity(value: float | None, what: str) -> None:
    """`what` says where the value is from."""
    if value is not None and not _VISCOSITIES[0] <= value <= _VISCOSITIES[1]:
        warn(
            "unlikely_viscosity",
            f"{what} is {value:.4g} Pa·s, far from that of any gas, so Reynolds numbers and losses will be "
            "wrong. A bare number is in Pa·s: air has `1.8e-5`, `0.018 cP` or `18 uPa*s`.",
        )
