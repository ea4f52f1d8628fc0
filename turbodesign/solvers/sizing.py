"""The mass flow at which a design delivers a power."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, Notice, repeat, warn
from turbodesign.machine import Machine
from turbodesign.thermo.duty import Duty

_KEY = "conditions.power"
_USUAL_EFFICIENCY = 0.82
_MOST_DESIGNS, _MOST_NEAR = 25, 6
_TOLERANCE, _WORTH_A_WARNING, _WORST = 1e-7, 1e-3, 1e-2


class _Design(Protocol):
    @property
    def machine(self) -> Machine: ...


_T = TypeVar("_T", bound=_Design)


def usual_flow(power: float, duty: Duty) -> float:
    """A first guess."""
    drop = duty.isentropic_drop
    return power / (_USUAL_EFFICIENCY * drop) if drop > 0 else -_USUAL_EFFICIENCY * power / drop


def first_design(flow: float, design: Callable[[float], _T]) -> tuple[float, _T, list[Notice]]:
    """A mass flow, its design and their warnings: this flow, or twice it where this has none.

    A poor machine needs far more than the usual flow, at which its blades may be too short for their gaps.
    """
    errors = []
    for tried in flow, 2 * flow:
        try:
            with Collect() as notices:
                return tried, design(tried), notices
        except DesignError as error:
            errors.append(error)
    raise errors[0]


def at_power(power: float, first: _T, design: Callable[[float], _T]) -> _T:
    """What `design` gives for the mass flow with this shaft power, and only its warnings.

    `first` is a design for another flow. A blade more or fewer makes the power jump, so the nearest design
    serves where none has it exactly.
    """
    tried: list[tuple[float, _T, list[Notice]]] = []
    machine, before = first.machine, None
    while len(tried) < _MOST_DESIGNS and sum(miss < _WORST for miss, _, _ in tried) < _MOST_NEAR:
        with Collect() as notices:
            found = design(_next_flow(power, machine, before))
        machine, before = found.machine, machine
        tried.append((abs(machine.shaft_power / power - 1), found, notices))
        if tried[-1][0] < _TOLERANCE:
            break
    miss, found, notices = min(tried, key=lambda trial: trial[0])
    machine = found.machine
    nearest = f"the nearest design has {machine.shaft_power / 1e3:.6g} kW at {machine.mass_flow:.5g} kg/s"
    if miss > _WORST:
        raise DesignError(f"no mass flow gives this power: {nearest}. Give `mass_flow` instead.", _KEY)
    if miss > _WORTH_A_WARNING:
        warn("power_missed", f"The power jumps past the one asked for as the mass flow changes: {nearest}.")
    repeat(notices)
    return found


def _next_flow(power: float, machine: Machine, before: Machine | None) -> float:
    """By the secant, whose slope is kept near the blades' work."""
    flow = machine.mass_flow
    slope = work = machine.power / flow
    if before and before.mass_flow != flow:
        slope = (machine.shaft_power - before.shaft_power) / (flow - before.mass_flow)
    step = (power - machine.shaft_power) / min(max(slope, work / 2), 2 * work)
    return min(max(flow + step, flow / 3), 3 * flow)
