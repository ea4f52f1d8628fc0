"""The one loop: meanline, geometry and losses, repeated where the losses feed back into the flow."""

from collections.abc import Callable
from itertools import pairwise
from math import dist, log

import numpy as np
from attrs import evolve

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, repeat, warn
from turbodesign.geometry.gaps import with_gap_losses
from turbodesign.machine import Flow, Loss, Machine, Row, RowFlow, RowGeometry
from turbodesign.meanline.performance import assemble
from turbodesign.solvers.camber import CamberSetter
from turbodesign.solvers.row_records import Models
from turbodesign.solvers.throat import ThroatSetter, review_loading

Geometry = Callable[[Flow], tuple[RowGeometry, ...]]

_MOST_PASSES = 80
_MOST_RETREATS = 12
_TOLERANCE = 1e-7  # on each row's loss coefficient
_MOST_DRAFTS = 12
_DRAFT_TOLERANCE = 1e-3
_MOST_SWITCHES = 5  # of one row between a convergent and a divergent passage
_ANNULUS = ("inlet_radius", "outlet_radius", "inlet_height", "outlet_height", "axial_position", "gap_loss")
_DEPTH = 3  # earlier passes that the acceleration draws on


def design(first: Flow, meanline: Callable[[Machine], Flow], geometry: Geometry, models: Models) -> Machine:
    """The machine whose flow, hardware and losses agree. `meanline` makes a pass from the one before.

    The blades of a coupled flow are set so that an analysis with the same models returns that flow.
    """
    if not first.coupled:
        return _closed(first, geometry, models)
    passes = _Passes(geometry, models)
    with Collect():  # this flow holds no losses yet, so its throats cannot be set
        machine = _closed(first, geometry, models)
    mixer, change, retreats = _Mixer(), 1.0, 0
    trial = _unknowns(machine, models)
    accepted = [0.0] * len(trial)
    for _ in range(_MOST_PASSES):
        try:
            with Collect() as notices:
                flow = meanline(_assuming(machine, trial))
                previous, machine = machine, passes.close(flow, min(max(change**2, 1e-8), 1e-3))
        except DesignError:
            # Losses from a distant flow can be far too high for any stage, so go part of the way.
            if (retreats := retreats + 1) > _MOST_RETREATS:
                raise
            trial, mixer = [(a + b) / 2 for a, b in zip(accepted, trial, strict=True)], _Mixer()
            continue
        found = _unknowns(machine, models)
        if _counts(machine) != _counts(previous):
            mixer = _Mixer()
        if len(found) != len(trial):
            accepted = trial = found
            continue
        change = max(passes.split_moved, *(abs(a - b) for a, b in zip(found, trial, strict=True)))
        if change < _TOLERANCE and passes.tolerance < 10 * _TOLERANCE and _moved(previous, machine) < 1e-5:
            repeat(notices)
            review_loading(machine, models)
            _review_blockage(machine, found[len(machine.rows) + 1 :])
            return machine
        accepted, trial = trial, mixer.next(trial, found)
    raise DesignError("the losses and the flow do not settle on one design; try another loss model", "losses")


def draft(
    first: Flow,
    meanline: Callable[[Machine], Flow],
    geometry: Geometry,
    models: Models,
    hopeless: Callable[[Machine], bool] = lambda _: False,
) -> Machine:
    """The same machine well enough to rank it, at a fraction of the cost: its blades are not set.

    A first pass that is `hopeless` is returned as it is.
    """
    flow, assumed, mixer = first, None, _Mixer()
    for _ in range(_MOST_DRAFTS):
        machine = assemble(flow, tuple(_with_loss(row, flow, models) for row in _rows(flow, geometry)))
        found = _unknowns(machine, models)
        if not flow.coupled or (_agree(assumed, found) if assumed else hopeless(machine)):
            return machine
        assumed = mixer.next(assumed, found) if assumed and len(assumed) == len(found) else found
        flow = meanline(_assuming(machine, assumed))
    raise DesignError("the losses and the flow do not settle on one design; try another loss model", "losses")


def _agree(assumed: list[float], found: list[float]) -> bool:
    """On average, since a blade more or fewer may keep one row's loss moving."""
    return len(assumed) == len(found) and dist(assumed, found) < _DRAFT_TOLERANCE * len(found) ** 0.5


class _Passes:
    """Geometry, blade setting and losses for one flow after another."""

    def __init__(self, geometry: Geometry, models: Models) -> None:
        self._geometry, self._models = geometry, models
        self._setters: dict[str, ThroatSetter | CamberSetter] = {}
        self._seen: list[tuple[int, ...]] = []
        self._pinned: tuple[int, ...] = ()
        self._passages: dict[str, list[RowGeometry]] = {}
        self.tolerance, self.split_moved = 1.0, 0.0

    def close(self, flow: Flow, tolerance: float) -> Machine:
        self.tolerance, self.split_moved = tolerance, 0.0
        if len(self._pinned) == len(flow.rows):
            pinned = (evolve(row, blade_count=n) for row, n in zip(flow.rows, self._pinned, strict=True))
            flow = evolve(flow, rows=tuple(pinned))
        rows = []
        kind = ThroatSetter if flow.kind == "turbine" else CamberSetter
        for row in _rows(flow, self._geometry):
            row = self._steady_passage(row)
            setter = self._setters.setdefault(row.name, kind(flow.fluid, self._models))
            with Collect():
                row = evolve(row, geometry=setter.set(row, tolerance))
            self._models.exit_angle(row, 1.0)  # for its warnings about the blades as they are set
            rows.append(_with_loss(row, flow, self._models))
            if isinstance(setter, ThroatSetter):
                self.split_moved = max(self.split_moved, setter.learn(rows[-1]))
        machine = assemble(flow, tuple(rows))
        self._watch(_counts(machine))
        return machine

    def _steady_passage(self, row: Row) -> Row:
        """A divergent part can change the loss enough to ask for none: keep such a row convergent."""
        g, seen = row.geometry, self._passages.setdefault(row.name, [])
        if seen and (g.exit_opening is None) == (seen[-1].exit_opening is None):
            seen.pop()
        elif g.exit_opening and len(seen) > _MOST_SWITCHES:
            warn(
                "kept_convergent",
                f"{g.name} is kept convergent: with a divergent part, its loss would ask for none. To have "
                "one, lower its divergent_above_mach or the reaction.",
                g.name,
            )
            annulus = {key: getattr(g, key) for key in _ANNULUS}
            height = seen[-1].throat_height * g.outlet_height / seen[-1].outlet_height
            return evolve(row, geometry=evolve(seen[-1], throat_height=height, **annulus))
        seen.append(g)
        return row

    def _watch(self, counts: tuple[int, ...]) -> None:
        """One more blade can change the loss enough to ask for one fewer: keep the larger count."""
        if self._seen and counts == self._seen[-1]:
            return
        if self._seen.count(counts) > 1:
            cycle = [seen for seen in self._seen[-2:] if len(seen) == len(counts)]
            self._pinned = tuple(map(max, zip(counts, *cycle, strict=True)))
        self._seen.append(counts)


class _Mixer:
    """Anderson's acceleration of the fixed point in the loss coefficients."""

    def __init__(self) -> None:
        self._history: list[tuple[list[float], list[float]]] = []

    def next(self, trial: list[float], found: list[float]) -> list[float]:
        self._history = [*self._history[-min(_DEPTH, len(trial)) :], (trial, found)]
        if len(self._history) == 1:
            return found
        tried, results = np.array(self._history).transpose(1, 0, 2)
        misses = results - tried
        weights = np.linalg.lstsq((misses[-1] - misses[:-1]).T, misses[-1], rcond=1e-10)[0]
        mixed = results[-1] - weights @ (results[-1] - results[:-1])
        reach = 3 * float(np.abs(misses[-1]).max())  # a kink in a correlation can throw the estimate far
        return [max(min(max(float(x), t - reach), t + reach), 0.0) for x, t in zip(mixed, trial, strict=True)]


def _closed(flow: Flow, geometry: Geometry, models: Models) -> Machine:
    return assemble(flow, tuple(_with_loss(row, flow, models) for row in _rows(flow, geometry)))


def _rows(flow: Flow, geometry: Geometry) -> list[Row]:
    fed = [_fed(g, row) for row, g in zip(flow.rows, geometry(flow), strict=True)]
    return [
        Row(geometry=hardware, inlet=row.inlet, outlet=row.outlet)
        for row, hardware in zip(flow.rows, with_gap_losses(fed), strict=True)
    ]


def _fed(g: RowGeometry, row: RowFlow) -> RowGeometry:
    """With the flow's admission and side streams, of which a geometry model need not know."""
    if row.streams is None and row.inlet.admission == 1:
        return g
    return evolve(g, admission=row.inlet.admission, streams=row.streams)


def _with_loss(row: Row, flow: Flow, models: Models) -> Row:
    return Row(geometry=row.geometry, inlet=row.inlet, outlet=row.outlet, loss=models.loss(row, flow.fluid))


def _assuming(machine: Machine, unknowns: list[float]) -> Machine:
    """The machine with these `_unknowns`. Each loss keeps its parts in the same proportion."""
    rows, losses = [], unknowns[: len(machine.rows)]
    for row, loss in zip(machine.rows, losses, strict=True):
        own, parts = row.loss.coefficient, row.loss.breakdown
        scaled = {name: part * loss / own for name, part in parts.items()} if own else {"assumed": loss}
        rows.append(row if loss == own else evolve(row, loss=Loss(scaled)))
    for i, (ahead, behind) in enumerate(pairwise(unknowns[len(rows) :])):
        row = rows[i]
        rows[i] = evolve(
            row, inlet=evolve(row.inlet, blockage=ahead), outlet=evolve(row.outlet, blockage=behind)
        )
    return evolve(machine, rows=tuple(rows))


def _unknowns(machine: Machine, models: Models) -> list[float]:
    """What a meanline takes from the last pass: the loss coefficients, then a compressor's blockages."""
    blockages = map(models.blockage, (None, *machine.rows) if machine.kind == "compressor" else ())
    return [*(row.loss.coefficient for row in machine.rows), *blockages]


def _review_blockage(machine: Machine, blockages: list[float]) -> None:
    if any(abs(row.outlet.blockage - b) > 1e-4 for row, b in zip(machine.rows, blockages, strict=False)):
        warn(
            "blockage_ignored",
            f"The loss model blocks up to {max(blockages):.1%} of the annulus, and the meanline model leaves "
            "no room for that, so a map will miss the design. Give each station the `blockage` that it has "
            "in `previous`.",
        )


def _counts(machine: Machine) -> tuple[int, ...]:
    return tuple(row.geometry.blade_count for row in machine.rows)


def _moved(before: Machine, after: Machine) -> float:
    """A meanline may take its states from the last pass, and so move on although the losses stand still."""
    pairs = zip(before.rows, after.rows, strict=True)
    return max(abs(log(a.outlet.area / b.outlet.area)) for a, b in pairs)
