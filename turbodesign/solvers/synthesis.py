"""Searching a design space for its best machine. Points are ranked as drafts; the winner is finished."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from math import inf
from typing import Any

from attrs import define, evolve, field, frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, repeat, warn
from turbodesign.base.progress import track
from turbodesign.geometry.makeable import least_margin
from turbodesign.machine import Machine
from turbodesign.manufacturing import Manufacturing
from turbodesign.meanline.multistage.space import OWN_MEASURES, DesignSpace
from turbodesign.numerics.search import Effort, Found, Limit, Point, Trial, Values, broken_limits, search
from turbodesign.solvers import loop
from turbodesign.solvers.row_records import Models

SEARCH_BUDGET = "search_budget"
_REFINEMENT = 300  # the most points after the sample, besides one for each of its own up to `_MORE`
_MORE = 700
_MOST_FINALISTS = 12
_FAR = 0.15  # of a limit: more than the losses of later passes can bring back
_NEAR = 5e-3  # of a limit: about what one more blade in a row changes


@frozen(kw_only=True)
class Candidate:
    """A point of the search, with its efficiencies and the measure that each limit applies to."""

    point: Mapping[str, float]
    values: Mapping[str, float | None]

    def to_dict(self) -> dict[str, Any]:
        return {"point": dict(self.point), "values": dict(self.values)}


@frozen(kw_only=True)
class Synthesis:
    """The outcome of a search. `meanline` designs the `best` machine by hand.

    `binding` limits and the ranges `at_bounds` are what stop it from being better. `runners_up` are drafts
    unlike it and each other; `by_stage_count` holds the best feasible draft met for each number of stages.
    """

    objective: str
    variables: tuple[str, ...]
    best: Candidate
    runners_up: tuple[Candidate, ...]
    by_stage_count: tuple[Candidate, ...]
    binding: tuple[Limit, ...]
    at_bounds: tuple[str, ...]
    tried: int
    feasible: int
    meanline: Mapping[str, Any] | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "objective": self.objective,
            "points_tried": self.tried,
            "points_feasible": self.feasible,
            "best": self.best.to_dict(),
            "runners_up": [candidate.to_dict() for candidate in self.runners_up],
            "by_stage_count": [candidate.to_dict() for candidate in self.by_stage_count],
            "binding_limits": [limit.name for limit in self.binding],
            "at_bounds": list(self.at_bounds),
            "meanline": self.meanline,
        }

    def summary(self) -> list[tuple[str, str]]:
        def line(candidate: Candidate) -> str:
            point = ", ".join(f"{name} {candidate.point[name]:.3g}" for name in self.variables)
            return f"{candidate.values[self.objective]:.2%} at {point or 'the point given'}"

        counts = (f"{c.point['stage_count']}: {c.values[self.objective]:.1%}" for c in self.by_stage_count)
        return [
            ("Points", f"{self.feasible} feasible of {self.tried}"),
            (f"Best {self.objective}", line(self.best)),
            *((f"Runner-up {number}", line(other)) for number, other in enumerate(self.runners_up, 1)),
            *([("Best met by stage count", ", ".join(counts))] if len(self.by_stage_count) > 1 else []),
            ("Limits that bind", ", ".join(map(str, self.binding)) or "none"),
            ("At the end of its range", ", ".join(self.at_bounds) or "nothing"),
        ]


def synthesise(
    space: DesignSpace, geometry: loop.Geometry, models: Models, limits: Manufacturing
) -> tuple[Machine, Synthesis]:
    """The best machine of the space that can be made, or else its best.

    Where none keeps within the space's own limits, the error says which to relax.
    """
    margin = partial(least_margin, limits)
    with Collect() as notices:
        found = _best(space, geometry, models)
    # Default dimensions keep within the limits by themselves, so a second search is seldom needed.
    if space.variables and margin(found[0]) < 1:
        limited = evolve(
            space,
            limits=(*space.limits, Limit("manufacturing", 1, upper=False)),
            measures={**space.measures, "manufacturing": margin},
        )
        with suppress(DesignError):
            return _best(limited, geometry, models)
    repeat(notices)
    return found


def at_winner(
    space: DesignSpace, found: Synthesis, geometry: loop.Geometry, models: Models
) -> tuple[Machine, Synthesis]:
    """The point that won a search for a nearby duty, designed in this `space`."""
    point = dict(found.best.point)
    meanline = partial(space.flow, point)
    machine = loop.design(meanline(None), meanline, geometry, models)
    values = _values(space, machine)
    if broken := [str(limit) for limit in space.limits if limit.margin(values) < -_NEAR]:
        warn(
            "limit_missed",
            f"Sized for its power, the best machine breaks {', '.join(broken)}. To keep within that, give "
            f"`mass_flow: {machine.mass_flow:.5g}` in place of the power.",
        )
    by_hand = _rounded(space.by_hand(point, machine)) if space.by_hand else None
    return machine, evolve(found, best=Candidate(point=point, values=values), meanline=by_hand)


def _best(space: DesignSpace, geometry: loop.Geometry, models: Models) -> tuple[Machine, Synthesis]:
    searcher = _Searcher(space, geometry, models)
    found = searcher.search(space.points, space.limits)
    if not found.best.feasible:
        raise _nothing_feasible(space, found)
    point, machine = searcher.finish(found)
    if not found.converged:
        warn(
            SEARCH_BUDGET,
            "The best point was still improving when its refinement ended, so a slightly better machine may "
            "exist. Narrow the ranges around it, or raise `points`.",
        )

    def candidate(trial: Trial) -> Candidate:
        return Candidate(point={**trial.point, **space.fixed}, values=trial.values)

    best, ranked = Candidate(point=point, values=_values(space, machine)), searcher.ranked(found)
    counts = {c.point.get("stage_count"): c for c in (*map(candidate, reversed(ranked)), best)}
    return machine, Synthesis(
        objective=space.objective,
        variables=tuple(variable.name for variable in space.variables),
        best=best,
        runners_up=tuple(map(candidate, found.runners_up)),
        by_stage_count=tuple(counts[n] for n in sorted(n for n in counts if n is not None)),
        binding=tuple(limit for limit in space.limits if limit.margin(best.values) < _NEAR),
        at_bounds=_at_bounds(space, point),
        tried=len(found.trials),
        feasible=len(ranked),
        meanline=_rounded(space.by_hand(point, machine)) if space.by_hand else None,
    )


@define
class _Searcher:
    space: DesignSpace
    geometry: loop.Geometry
    models: Models
    _needed: dict[Limit, float] = field(factory=dict)  # the margin that a draft needs, as misses have shown
    _failures: list[DesignError] = field(factory=list)

    def search(self, points: int, limits: Sequence[Limit], guess: Point | None = None) -> Found:
        space, ticks = self.space, track(count(), "Synthesis", None)

        nearest = inf

        def excess(values: Values) -> float:
            return sum(min(max(-limit.margin(values), 0.0), _FAR) for limit in limits)

        def hopeless(machine: Machine) -> bool:
            """Far outside several limits, and much further than a point already met: most of a sample is."""
            return excess(_values(space, machine)) > 1.01 * _FAR + 2 * nearest

        def evaluate(point: Point) -> dict[str, float]:
            nonlocal nearest
            next(ticks)
            meanline = partial(space.flow, {**point, **space.fixed})
            values = _values(
                space, loop.draft(meanline(None), meanline, self.geometry, self.models, hopeless)
            )
            nearest = min(nearest, excess(values))
            return values

        budget = _REFINEMENT + min(points, _MORE) + space.more_refinement
        effort = Effort(samples=points, starts=1, budget=budget, tolerance=2e-3)
        return search(evaluate, space.variables, space.objective, limits=limits, effort=effort, guess=guess)

    def ranked(self, found: Found) -> list[Trial]:
        """The feasible trials, best first."""
        feasible = (trial for trial in found.trials if trial.feasible)
        return sorted(feasible, key=lambda trial: -(trial.values[self.space.objective] or 0))

    def finish(self, found: Found) -> tuple[Point, Machine]:
        """The best point whose finished design keeps within the limits, as its draft did."""
        winner = self._finished(found.best)
        if winner is None and self._needed:  # refine again, further inside the limits that it just missed
            limits = [_tightened(limit, 2 * self._needed.get(limit, 0)) for limit in self.space.limits]
            inside = self.search(2, limits, found.best.point)
            found = evolve(found, trials=found.trials + inside.trials)
        for trial in self.ranked(found):
            if winner or len(self._failures) == _MOST_FINALISTS:
                break
            if all(limit.margin(trial.values) > margin for limit, margin in self._needed.items()):
                winner = self._finished(trial)
        if winner is None:
            error = self._failures[0]
            message = f"the best machine of the search fails once its blades are set: {error.message}"
            raise DesignError(message, error.key)
        return winner

    def _finished(self, trial: Trial) -> tuple[Point, Machine] | None:
        point = {**trial.point, **self.space.fixed}
        meanline = partial(self.space.flow, point)
        try:
            with Collect() as notices:
                machine = loop.design(meanline(None), meanline, self.geometry, self.models)
        except DesignError as error:
            self._failures.append(error)
            return None
        values = _values(self.space, machine)
        for limit in (broken := broken_limits(self.space.limits, values)):
            self._needed[limit] = limit.margin(trial.values) - limit.margin(values)
        if broken:
            key = f"meanline.{broken[0].name}"
            self._failures.append(DesignError(f"it just misses {broken[0]}; relax that", key))
            return None
        repeat(notices)
        return point, machine


def _tightened(limit: Limit, margin: float) -> Limit:
    step = margin * (abs(limit.bound) or 1.0)
    return evolve(limit, bound=limit.bound - step if limit.upper else limit.bound + step)


def _values(space: DesignSpace, machine: Machine) -> dict[str, float]:
    own = {key: getattr(machine, key) for key in (space.objective, *OWN_MEASURES)}
    return own | {name: measure(machine) for name, measure in space.measures.items()}


def _at_bounds(space: DesignSpace, point: Point) -> tuple[str, ...]:
    return tuple(
        v.name
        for v in space.variables
        if (point[v.name] in (v.low, v.high) if v.integer else not _NEAR < v.share(point[v.name]) < 1 - _NEAR)
    )


def _nothing_feasible(space: DesignSpace, found: Found) -> DesignError:
    tried = f"of {len(found.trials)} points tried, " if space.variables else ""
    if not found.relax:
        failure = Counter(trial.failure for trial in found.trials).most_common(1)[0][0]
        return DesignError(
            f"{tried}none gives a machine. Most often, {failure}" if tried else failure, "meanline"
        )
    ways = (" and ".join(f"{limit.name} to {_outward(limit):g}" for limit in way) for way in found.relax[:3])
    ends = ", ".join(_at_bounds(space, found.best.point))
    return DesignError(
        f"{tried}no machine keeps within the limits. Relax {'; or '.join(ways)}."
        + (f" Or widen {ends}, where the nearest machine is at the end of the range." if ends else ""),
        f"meanline.{found.relax[0][0].name}",
    )


def _outward(limit: Limit) -> float:
    """The bound to three figures, rounded so that it still admits the machine."""
    return float(f"{limit.bound + abs(limit.bound) * (0.006 if limit.upper else -0.006):.3g}")


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.9g}") if isinstance(value, float) else value
