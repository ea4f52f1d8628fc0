"""Running a machine whose hardware is known."""

from collections.abc import Callable

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import warn
from turbodesign.machine import Hardware, Machine
from turbodesign.meanline.given import wrong_sign
from turbodesign.solvers.compressor_line import CompressorLine
from turbodesign.solvers.row_records import Models
from turbodesign.solvers.sliding_pressure import at_mass_flow
from turbodesign.solvers.speed_line import OperatingPoint, SpeedLine
from turbodesign.thermo.duty import Duty
from turbodesign.thermo.fluid import State


def operate(hardware: Hardware, duty: Duty, models: Models) -> Machine:
    """The machine at its nominal speed, between the inlet state and the outlet pressure of `duty`."""
    line = speed_line(hardware, 1.0, duty, models)
    try:
        return reviewed(line.at_pressure(duty.outlet_pressure)).machine
    except DesignError as error:
        _blame_signs(hardware, error)
        message = f"the machine has no operating point at this outlet pressure: {error.message}"
        raise DesignError(message, error.key or "conditions") from error


def operate_at_flow(
    hardware: Hardware, duty: Duty, models: Models, inlet_at: Callable[[float], State]
) -> Machine:
    """A turbine at its nominal speed with the mass flow and the outlet pressure of `duty`."""
    try:
        point = at_mass_flow(hardware, models, duty.fluid, inlet_at, duty.mass_flow, duty.outlet_pressure)
    except DesignError as error:
        _blame_signs(hardware, error)
        raise DesignError(error.message, "conditions.mass_flow") from error
    return reviewed(point).machine


def _blame_signs(hardware: Hardware, error: DesignError) -> None:
    for number, g in enumerate(hardware.rows if hardware.kind == "turbine" else ()):
        if slip := wrong_sign(g):
            message = f"the machine has no operating point here, and {slip}"
            raise DesignError(message, f"meanline.rows.{number}.exit_angle") from error


def speed_line(hardware: Hardware, speed_fraction: float, duty: Duty, models: Models) -> SpeedLine:
    """The operating points at a fraction of the nominal speed, from the inlet state of `duty`."""
    kind = SpeedLine if hardware.kind == "turbine" else CompressorLine
    return kind(hardware, speed_fraction * hardware.shaft_speed, duty.fluid, duty.inlet, models)


def reviewed(point: OperatingPoint) -> OperatingPoint:
    """The point, after a warning of whatever is doubtful in how it runs."""
    if point.machine.kind == "turbine" and point.torque < 0:
        warn(
            "negative_torque",
            "The turbine runs faster than the flow can drive it, and absorbs power. Lower the speed or raise "
            "the pressure ratio; and check that angles are positive with rotation.",
        )
    for row in point.machine.rows:
        if row.loss.breakdown.get("passage_shock", 0) > 1e-3:
            warn(
                "passage_shock",
                f"A shock stands in {row.name} or just behind it, and may separate the flow. Its loss is "
                "that of one-dimensional flow, and rough.",
                row.name,
            )
    return point
