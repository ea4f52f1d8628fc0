"""How far a suggested machine's efficiency may be off, and on what evidence."""

from collections.abc import Iterator, Sequence

from turbodesign.base.notices import Notice
from turbodesign.losses.spread import efficiency_spread
from turbodesign.machine import Machine
from turbodesign.study.concepts.kind import Kind
from turbodesign.thermo.nonideal import compressibility

_UNMEASURED = 0.05  # the least doubt of a kind that no measurement checks
_BEYOND = 0.01  # what a measured kind's gains outside the conditions of its measurements
_DENSE, _FASTEST = 0.9, 1.3  # compressibility, and Mach number


def doubt_of(kind: Kind, machine: Machine, warnings: Sequence[Notice]) -> tuple[float, str]:
    """What measurements leave, or half the spread of the loss models, whichever is more."""
    doubt, evidence = _UNMEASURED, "no measurement checks its losses"
    if kind.measured:
        beyond = list(_beyond_measurements(machine, {notice.code for notice in warnings}))
        doubt, evidence = kind.error + _BEYOND * bool(beyond), f"its losses are checked on {kind.measured}"
        evidence += f", but not {' or '.join(beyond)}" if beyond else ""
    spread = efficiency_spread(machine)
    return max(doubt, (spread.high - spread.low) / 2 if spread else 0), evidence


def _beyond_measurements(machine: Machine, codes: set[str]) -> Iterator[str]:
    if (compressibility(machine.fluid, machine.inlet) or 1) < _DENSE:
        yield "in a dense gas"
    if "wetness" in codes:
        yield "in wet flow"
    if (mach := max(row.outlet.relative_mach for row in machine.rows)) > _FASTEST:
        yield f"at Mach {mach:.1f}"
    if machine.has_side_streams:
        yield "with hot gas and coolant"
    if codes & {"loss_model_range", "wheel_proportions", "small_height"}:
        yield "at these proportions"
