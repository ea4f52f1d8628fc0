"""Loss coefficients that the user states."""

from attrs import frozen

from turbodesign.base.model import LossModel
from turbodesign.base.notices import warn
from turbodesign.base.settings import setting
from turbodesign.machine import Loss, Row
from turbodesign.thermo.fluid import Fluid

_MOST, _MOST_IN_WHEEL = 1.0, 3.0  # a wheel's exit is slow, so its coefficient is large
_REMEDY = "a loss cannot add energy; 0.03 to 0.15 is usual, and 0 means no loss"


@frozen(kw_only=True)
class ConstantSettings:
    stator: float = setting("Enthalpy loss coefficient of each stator.", at_least=0, remedy=_REMEDY)
    rotor: float = setting("Enthalpy loss coefficient of each rotor.", at_least=0, remedy=_REMEDY)


def constant(settings: ConstantSettings, row: Row, fluid: Fluid) -> Loss:
    """A fixed enthalpy loss coefficient for stators, and one for rotors."""
    coefficient = settings.stator if row.kind == "stator" else settings.rotor
    if coefficient >= (_MOST_IN_WHEEL if row.geometry.wheel else _MOST):
        warn(
            "large_loss",
            f"A {row.kind} loss coefficient of {coefficient:g} takes {coefficient / (1 + coefficient):.0%} "
            f"of the ideal kinetic energy. It is a fraction: {coefficient:g}% is {coefficient / 100:g}.",
        )
    return Loss({"constant": coefficient})


MODEL = LossModel(
    name="constant", settings=ConstantSettings, function=constant, definition="enthalpy", validity="Any row."
)
