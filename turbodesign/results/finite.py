"""A quick way to tell that all of a machine's numbers are finite."""

from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any

from attrs import fields

from turbodesign.machine import Machine


def sum_of_numbers(machine: Machine) -> float:
    """Of all that the machine's records hold, so it is finite if they all are."""
    records: list[Any] = [machine, machine.inlet]
    for row in machine.rows:
        records += row.geometry, row.inlet, row.outlet, row.inlet.state, row.outlet.state
    records += filter(
        None, (machine.volute, machine.diffuser, machine.exhaust, machine.rows[-1].geometry.wheel)
    )
    losses = sum(row.loss.coefficient for row in machine.rows) + machine.shaft_power
    return float(losses + sum(sum(filter(None, _numbers(record.__class__)(record))) for record in records))


@cache
def _numbers(record: Any) -> Callable[[Any], Any]:
    return attrgetter(*(field.name for field in fields(record) if field.type in (float, float | None)))
