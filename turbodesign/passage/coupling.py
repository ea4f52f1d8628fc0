"""A blade designed for its passage, and a flow that holds that blade's losses, repeated until they agree."""

from collections.abc import Callable

from attrs import evolve, frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, repeat
from turbodesign.machine import Loss, Machine, Row, RowGeometry
from turbodesign.passage.record import Passage
from turbodesign.solvers.row_records import Models
from turbodesign.thermo.fluid import Fluid

_MOST_PASSES = 10
_TOLERANCE = 0.01  # of the loss coefficient; the search finds its blade no more exactly


@frozen
class _AsBuilt:
    """Models that charge one row with the losses of this `blade`, whatever its dimensions are."""

    models: Models
    blade: RowGeometry

    def loss(self, row: Row, fluid: Fluid) -> Loss:
        return self.models.loss(
            evolve(row, geometry=self.blade) if row.name == self.blade.name else row, fluid
        )

    def exit_angle(self, row: Row, critical_mach: float) -> float:
        return self.models.exit_angle(row, critical_mach)

    def blockage(self, row: Row | None) -> float:
        return self.models.blockage(row)


def settled(
    passage: Passage,
    models: Models,
    machine_with: Callable[[Models], Machine],
    passage_of: Callable[[Machine], Passage | None],
) -> tuple[Machine, Passage]:
    """From a first `passage` that has a blade. The machine has that blade's dimensions and losses."""
    for _ in range(_MOST_PASSES):
        assert passage.blade
        with Collect() as of_machine:
            machine = machine_with(_AsBuilt(models, passage.blade.geometry))
        with Collect() as of_blade:
            if not ((found := passage_of(machine)) and found.blade):
                break
            passage, g = found, found.blade.geometry
            built = next(evolve(row, geometry=g) for row in machine.rows if row.name == g.name)
            change = models.loss(built, machine.fluid).coefficient - built.loss.coefficient
        if abs(change) <= _TOLERANCE * built.loss.coefficient:
            repeat([*of_blade, *(notice for notice in of_machine if notice.row != g.name)])
            return evolve(
                machine, rows=tuple(built if r.name == g.name else r for r in machine.rows)
            ), passage
    raise DesignError(
        "the blade and its losses do not settle on one design. Leave only max_thickness `free`, or choose "
        "another loss model.",
        "passage",
    )
