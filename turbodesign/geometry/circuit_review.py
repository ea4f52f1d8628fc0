"""Warnings about a turbine's admission, side streams and diffuser."""

from collections.abc import Iterator
from itertools import pairwise
from math import degrees, exp

from turbodesign.geometry.any_row import ARC_MISFIT, arc_misfit
from turbodesign.machine import Machine, Row
from turbodesign.meanline.diffuser import WIDEST_CONE, cone_angle, divergence, falls_short
from turbodesign.meanline.review import Doubt
from turbodesign.thermo.fluid import State

_CONE_ALLOWANCE = 1.0  # degrees
_STALLING = 1.3  # of Aungier's greatest divergence, where 70% of the ideal recovery is left
_SPILLING = 0.1  # a partial row's fall of pressure, over the dynamic pressure that meets it
_MOST_COOLANT = 0.15  # of a row's own flow


def circuit_doubts(machine: Machine) -> Iterator[tuple[str, Doubt]]:
    """Each with the name of its row."""
    yield from ((machine.rows[-1].name, doubt) for doubt in _diffuser_doubts(machine))
    for before, row in pairwise((None, *machine.rows)):
        assert row
        if row.geometry.admission < 1:
            yield from ((row.name, doubt) for doubt in _arc_doubts(row))
        if row.geometry.streams:
            yield from ((row.name, doubt) for doubt in _stream_doubts(row, before))


def _diffuser_doubts(machine: Machine) -> Iterator[Doubt]:
    diffuser, last = machine.diffuser, machine.rows[-1]
    if diffuser is None:
        return
    swirl = abs(degrees(last.leaving.alpha))
    if falls_short(machine.fluid, diffuser, last.leaving):
        message = (
            f"No diffuser of this shape has a recovery of {diffuser.recovery:g} in a flow with "
            f"{swirl:.0f}° of swirl, so it is taken to have no loss at all. Lower "
            "recovery, or raise area_ratio or radius_ratio."
        )
        yield "diffuser_recovery", 1.0, message
    if last.geometry.wheel:
        if (angle := cone_angle(diffuser, last.outlet.area)) > WIDEST_CONE + _CONE_ALLOWANCE:
            message = (
                f"The diffuser widens as a cone of {angle:.0f}° does, beyond {WIDEST_CONE:.0f}°, so it may "
                "stall and recover less than its effectiveness says. Lengthen it, or lower its area_ratio."
            )
            yield "diffuser_angle", angle, message
    elif (ratio := divergence(diffuser, last.leaving)) > _STALLING:
        message = (
            f"The diffuser widens {ratio:.2g} times as fast as a flow with {swirl:.0f}° of swirl can "
            "follow, so it may stall. Lengthen it, or lower its area_ratio or the swirl."
        )
        yield "diffuser_angle", ratio, message


def _arc_doubts(row: Row) -> Iterator[Doubt]:
    g, a, b = row.geometry, row.inlet, row.outlet
    if row.kind == "stator" and (misfit := arc_misfit(g.passages)) > ARC_MISFIT:
        whole = max(round(g.passages), 1)
        message = (
            f"The arc holds {g.passages:.4g} passages of {row.name}, and the {whole} that are built pass "
            f"{misfit:.1%} {'more' if whole > g.passages else 'less'} than the design's flow. Set admission "
            f"to {whole / g.blade_count:.5g}, with a blade_count of {g.blade_count}."
        )
        yield "admission_arc", misfit, message
    # A stator lies in a diaphragm, which holds any pressure. A rotor's idle passages are open.
    spill = abs(a.state.pressure - b.state.pressure) / (a.state.density * a.velocity**2 / 2)
    if row.kind == "rotor" and spill > _SPILLING:
        message = (
            f"{row.name} has {a.state.pressure / 1e5:.4g} bar ahead of it and {b.state.pressure / 1e5:.4g} "
            "bar behind. Its idle passages cannot hold that, and what spills through them is left out of "
            "the efficiency. Set `pressure_reaction` near 0."
        )
        yield "admission_reaction", spill, message


def _pumped(supply: State, blade_speed: float) -> float:
    """The pressure of coolant that a rotor has taken from the axis to its blades, at its own temperature."""
    return supply.pressure * exp(supply.density * blade_speed**2 / (2 * supply.pressure))


def _stream_doubts(row: Row, before: Row | None) -> Iterator[Doubt]:
    streams, cooling = row.geometry.streams, row.cooling
    assert streams
    if cooling and cooling.mass_flow:
        supply, gas = cooling.supply.pressure, row.outlet.state.pressure
        if supply <= gas and not cooling.speed:
            message = (
                f"The coolant of {row.name} has {supply / 1e5:.4g} bar, and cannot leave against the "
                f"{gas / 1e5:.4g} bar behind the row, so the efficiency reads high. Raise pressure_ratio."
            )
            yield "coolant_pressure", gas / supply, message
        elif (pumped := _pumped(cooling.supply, row.inlet.blade_speed)) < row.inlet.state.pressure:
            message = (
                f"The coolant of {row.name} has {pumped / 1e5:.4g} bar in the blades, under the "
                f"{row.inlet.state.pressure / 1e5:.4g} bar ahead of them. It can leave only towards their "
                "trailing edges, so the metal is hotter than this film's estimate. Raise pressure_ratio."
            )
            yield "coolant_pressure", gas / pumped, message
        if (share := cooling.mass_flow / row.mass_flow) > _MOST_COOLANT:
            message = (
                f"{row.name} takes {share:.0%} of its flow in coolant, more than blades' holes usually pass. "
                "Cool the coolant, or allow hotter metal."
            )
            yield "much_coolant", share, message
    reheated = before and streams.chamber and streams.chamber.temperature
    if before and reheated and row.inlet.total_enthalpy < before.leaving.total_enthalpy:
        message = (
            f"The flow leaves {before.name} at {before.leaving.state.temperature:.0f} K, so the reheater "
            f"behind it cools it to {reheated:.0f} K. Raise that temperature; a bare number is in kelvin."
        )
        yield "reheat_cools", before.leaving.state.temperature - reheated, message
