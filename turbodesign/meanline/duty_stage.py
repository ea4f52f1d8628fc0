"""A repeating axial stage from its duty coefficients (Giuffré and Pini, doi 10.1115/1.4049137, eq. 8)."""

from math import atan2, degrees, radians, sqrt, tan

from attrs import frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.settings import one_of, setting
from turbodesign.machine import Flow, Machine
from turbodesign.meanline.circuit import admission_setting
from turbodesign.meanline.explicit import StageSettings, explicit
from turbodesign.thermo.duty import Duty

STEEPEST = 89.0  # degrees; as for the explicit stage


@frozen(kw_only=True)
class DutySettings:
    """Δh is the stage's isentropic drop from inlet total to outlet static, and U the mean blade speed."""

    loading: float = setting(
        "Kis = 2 Δh/U², the inverse square of the blade speed ratio.",
        at_least=0.1,
        at_most=1000,
        remedy="2 to 4 suits a reaction stage, and 4 to 10 an impulse stage",
    )
    flow_coefficient: float = setting("Axial velocity over U.", at_least=0.01, at_most=10)
    reaction: float = setting(
        "χ*, the rotor's isentropic fall of static enthalpy over Δh. The `reaction` in the results is over "
        "the stage's fall of static enthalpy, so it is larger in size.",
        at_least=-0.5,
        below=1,
    )
    inlet_height_to_radius: float | None = setting(
        "Blade height over mean radius at the stator's inlet. Give this or `shaft_speed`.",
        default=None,
        at_least=1e-6,
        below=2,
    )
    shaft_speed: float | None = setting(
        "Shaft speed, which then sets the radius.", default=None, unit="rad/s", at_least=1e-3, at_most=1e7
    )
    admission: float = admission_setting()

    def __attrs_post_init__(self) -> None:
        one_of(self, "inlet_height_to_radius", "shaft_speed")


def repeating_stage(*, loading: float, flow_coefficient: float, reaction: float) -> tuple[float, float]:
    """The swirl over U behind the stator and behind the rotor, at one radius and one axial velocity."""
    phi = flow_coefficient
    nozzle = (1 - reaction) * loading  # (v2/U)²: the stator takes all of the drop that the rotor does not
    if nozzle <= phi**2:
        raise DesignError(
            f"the stator's share of the drop gives a velocity of {sqrt(nozzle):.3g} U, which is less than "
            f"the axial velocity. Lower flow_coefficient below that, lower reaction below "
            f"{1 - phi**2 / loading:.3g}, or raise loading.",
            "meanline.flow_coefficient",
        )
    swirl = sqrt(nozzle - phi**2)
    relative_squared = (swirl - 1) ** 2 + reaction * loading
    if relative_squared < 0:
        raise DesignError(
            "the rotor would slow the relative flow to less than the axial velocity. Raise reaction.",
            "meanline.reaction",
        )
    exit_swirl = 1 - sqrt(relative_squared)
    if abs(exit_swirl) >= swirl - 1e-9:
        raise DesignError(
            "the flow would leave the stage with as much swirl as the stator gives it, so the stator of a "
            "repeating stage is no nozzle. Lower reaction or flow_coefficient, or raise loading.",
            "meanline.reaction",
        )
    if swirl > phi * tan(radians(STEEPEST)):
        raise DesignError(
            f"the flow would leave the stator at more than {STEEPEST:.0f}°. Raise flow_coefficient, or "
            "lower loading.",
            "meanline.flow_coefficient",
        )
    return swirl, exit_swirl


def duty_stage(settings: DutySettings, duty: Duty, previous: Machine | None) -> Flow:
    """A repeating axial stage from loading, flow coefficient and reaction, with isentropic states.

    Mean radius and axial velocity are constant, and the flow enters at the angle at which it leaves.
    """
    loading, phi = settings.loading, settings.flow_coefficient
    swirl, exit_swirl = repeating_stage(loading=loading, flow_coefficient=phi, reaction=settings.reaction)
    work = 2 * (swirl - exit_swirl)  # λ; in a repeating stage it is the fall of static enthalpy too
    same_stage = StageSettings(
        blade_speed_ratio=1 / sqrt(loading),
        reaction=settings.reaction * loading / work,
        stator_inlet_angle=degrees(atan2(exit_swirl, phi)),
        stator_exit_angle=degrees(atan2(swirl, phi)),
        inlet_height_to_radius=settings.inlet_height_to_radius,
        shaft_speed=settings.shaft_speed,
        admission=settings.admission,
    )
    return explicit(same_stage, duty, previous)
