"""Sliding pressure: the inlet pressure at which a turbine swallows a given mass flow.

The unknown is the logarithm of √((p/p_back)² - 1). By Stodola's cone law the flow is nearly in proportion
to that root, choked or not, so the secant method needs about four speed lines.
"""

from collections.abc import Callable
from functools import cache
from math import exp, hypot, log

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, Notice, repeat, warn
from turbodesign.machine import Hardware, Machine
from turbodesign.numerics.roots import Root, Search, find_root
from turbodesign.solvers.row_records import Models
from turbodesign.solvers.speed_line import OperatingPoint, SpeedLine
from turbodesign.thermo.fluid import Fluid, State

_LEAST_ROOT = 1e-2  # where the unknown is zero: a pressure ratio of 1.00005
_TOLERANCE = 1e-6  # on the logarithm of the mass flow
_NOISE = 2e-5  # that a speed line's own tolerance may leave in it
_PROBES = (0.0, 0.7, -0.7, 1.4, -1.4, 2.5, -2.5, 4.0)  # steps from a guess at which the machine does not run

_Trial = tuple[OperatingPoint, list[Notice]]


def at_mass_flow(
    hardware: Hardware,
    models: Models,
    fluid: Fluid,
    inlet_at: Callable[[float], State],
    mass_flow: float,
    back_pressure: float,
    *,
    speed_fraction: float = 1.0,
    guess: float | None = None,
) -> OperatingPoint:
    """The point of a turbine that takes in `mass_flow` against this static pressure at its outlet.

    `inlet_at(pressure)` is the inlet's total state, and raises `DesignError` where there is none. A `guess`
    of the inlet pressure saves time. As with `at_pressure`, the models warn about this point alone. The
    `DesignError` of a flow that cannot be reached has no key, since only the caller knows it.
    """

    @cache
    def excess(x: float) -> tuple[float, _Trial]:
        with Collect() as notices:
            inlet = inlet_at(back_pressure * hypot(1, _LEAST_ROOT * exp(x)))
            line = SpeedLine(hardware, speed_fraction * hardware.shaft_speed, fluid, inlet, models)
            point = line.at_pressure(back_pressure)
        return log(point.machine.mass_flow / mass_flow), (point, notices)

    ratio = max(guess / back_pressure, 1.01) if guess else 2.0
    start = _where_it_runs(excess, log(ratio**2 - 1) / 2 - log(_LEAST_ROOT))
    root = find_root(excess, Search(start, 1.0, 0.0, resolution=1e-6), _TOLERANCE)
    if abs(root.miss) > _NOISE:
        raise _out_of_reach(root, mass_flow, back_pressure)
    point, notices = root.value
    repeat(notices)
    _review_ventilation(point.machine)
    return point


def _review_ventilation(machine: Machine) -> None:
    """At low flow the last stages lose their drop first, while the machine as a whole still gives power."""
    if driven := [row.name for row in machine.rows if row.work < 0]:
        warn(
            "ventilation",
            f"The flow is too small to drive {', '.join(driven)}, which the shaft turns as a fan. Such rows "
            "separate and churn, which the loss models leave out, so the inlet pressure and the power are "
            "not to be trusted. Raise the mass flow, or lower the back pressure.",
            driven[-1],
        )


def _where_it_runs(excess: Callable[[float], object], guess: float) -> float:
    """A first point. Too low a pressure fails as well as too high a one, so a failure gives no direction."""
    failures = []
    for x in (guess + step for step in _PROBES if guess + step > 0):
        try:
            excess(x)
        except DesignError as error:
            failures.append(error)
        else:
            return x
    raise DesignError(
        f"no inlet pressure was found at which the turbine runs against this back pressure: "
        f"{failures[0].message}"
    ) from failures[0]


def _out_of_reach(root: Root[_Trial], mass_flow: float, back_pressure: float) -> DesignError:
    nearest = root.value[0].machine
    missed = f"no inlet pressure gives {mass_flow:.5g} kg/s against {back_pressure / 1e5:.5g} bar"
    reached = f"{nearest.mass_flow:.5g} kg/s, at {nearest.inlet.pressure / 1e5:.5g} bar"
    if root.beyond:
        other = root.beyond[0].machine.mass_flow
        return DesignError(f"{missed}: the flow jumps from {reached}, to {other:.5g} kg/s. Ask for another.")
    extreme, remedy, side = ("most", "Lower", "Above") if root.miss < 0 else ("least", "Raise", "Below")
    cause = f" {side} that pressure, {root.failure.message}" if root.failure else ""
    return DesignError(f"{missed}: the {extreme} is {reached}. {remedy} the mass flow.{cause}")
