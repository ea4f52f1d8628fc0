"""The designs of one kind that have been drafted, and the search that adds to them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from attrs import define, evolve, field, frozen

from turbodesign.base.errors import DesignError, InputError
from turbodesign.base.notices import Collect, Notice
from turbodesign.export.concept import Figures
from turbodesign.host.pipeline import read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.host.steps import draft
from turbodesign.numerics.search import Point, Variable
from turbodesign.numerics.surrogate import promising, with_whole_numbers
from turbodesign.study.concepts import stress
from turbodesign.study.concepts.brief import Brief, Data
from turbodesign.study.concepts.judge import FAULTS, Gauge, cause_in, figures_of, gauges, merit
from turbodesign.study.concepts.kind import Kind

_INSIDE = 0.004  # a draft keeps this far within each limit, for what finishing it changes
_PER_FAULT = 0.05  # of excess
_FAULTY = 0.1  # of promise
_RADII = 0.025, 0.2, 0.4  # of each range: the least, the first and the greatest that a step may go
_SHUNNED = 0.12  # of each range round a design that failed once finished; further with each failure
_SAME_POWER = 0.15  # how far from the duty's the best draft's may be
_POOR = 0.4  # an efficiency; sized for a lower one, drafts would have blades that no good design keeps
_CORRECTIONS = {"opening": 0.9}  # setting the blades narrows their throats


@frozen(kw_only=True, eq=False)
class Draft:
    point: Point
    pipeline: Data
    figures: Figures
    merit: float
    gauges: dict[str, Gauge]
    faults: tuple[Notice, ...]

    @property
    def excesses(self) -> list[float]:
        """One for each limit, and one for the faults; each is above 0 where it is broken."""
        return [*(gauge.excess + _INSIDE for gauge in self.gauges.values()), _PER_FAULT * len(self.faults)]

    @property
    def excess(self) -> float:
        return sum(max(excess, 0) for excess in self.excesses)

    @property
    def promise(self) -> float:
        """As the centre of a search. A fault has no slope to lead out of it, so it counts for more."""
        return self.merit - self.excess - (_FAULTY if self.faults else 0)

    @property
    def sound(self) -> bool:
        """Within every limit, if only just."""
        return not self.faults and all(gauge.excess <= 0 for gauge in self.gauges.values())


@define
class Drafts:
    """`corrections` are factors on the gauges, by name, that finished designs have shown to be needed."""

    kind: Kind
    brief: Brief
    host: Host
    made: list[Draft] = field(factory=list)
    failures: Counter[str] = field(factory=Counter)
    corrections: dict[str, float] = field(factory=_CORRECTIONS.copy)
    _shunned: list[tuple[Sequence[Variable], Point, Notice]] = field(factory=list)
    _rng: np.random.Generator = field(factory=lambda: np.random.default_rng(0))

    def add(self, point: Point) -> Draft | None:
        """None where there is no such machine."""
        try:
            self.made.append(self._marked(self._draft(point)))
        except DesignError as error:
            self.failures[cause_in(error.message)] += 1
            return None
        except InputError as error:  # a value beyond a setting's bounds, as a duty far too small has
            self.failures[cause_in(getattr(error, "errors", [error])[0].without_place())] += 1
            return None
        return self.made[-1]

    def _draft(self, point: Point) -> Draft:
        brief = self.brief
        with Collect() as notices:
            pipeline = brief.pipeline(self.kind.design(brief, point))
            flow = {"conditions.power": None, "conditions.mass_flow": brief.mass_flow}
            machine = draft(read_pipeline(brief.with_data(pipeline).with_values(flow), self.host))
            shares = {part: uses[0].share for part, uses in stress.estimated(brief.strength, machine).items()}
        own = gauges(brief, machine, shares)
        return Draft(
            point=point,
            pipeline=pipeline,
            figures=figures_of(brief, machine),
            merit=merit(machine, notices, brief.settings.min_stage_gain),
            gauges={name: gauge.times(self.corrections.get(name, 1)) for name, gauge in own.items()},
            faults=tuple({notice.code: notice for notice in notices if notice.code in FAULTS}.values()),
        )

    def correct(self, name: str, factor: float) -> None:
        """Scale a gauge, in the drafts so far and in those to come."""
        self.corrections[name] = factor * self.corrections.get(name, 1)
        self.made = [evolve(d, gauges=d.gauges | {name: d.gauges[name].times(factor)}) for d in self.made]

    def shun(self, variables: Sequence[Variable], refused: Draft, why: str) -> None:
        """Lay a finished design's fault on its draft, and on those near it, now and later."""
        self._shunned.append((variables, refused.point, Notice("refused", why)))
        self.made = [self._marked(one) for one in self.made]

    def _marked(self, one: Draft) -> Draft:
        for count, (variables, point, fault) in enumerate(self._shunned, 1):
            apart = (abs(v.share(one.point.get(v.name, v.low)) - v.share(point[v.name])) for v in variables)
            if not one.faults and max(apart) < count * _SHUNNED:
                return evolve(one, faults=(fault,))
        return one

    def leader(self) -> Draft:
        """The best; where none keeps within the limits, the nearest."""
        if not self.made:
            raise DesignError(f"no design was found; most often, {self.failures.most_common(1)[0][0]}")
        return min(self.made, key=lambda one: (one.excess, -one.merit))

    def resize(self, kept: Sequence[Draft], tolerance: float = 0.0) -> None:
        """Draft only these again, with the mass flow that gives the first of them the duty's power."""
        brief = self.brief
        if not brief.power:
            return
        work = max(kept[0].figures.shaft_power / brief.mass_flow, _POOR * brief.duty.isentropic_drop)
        flow = brief.power / work
        if abs(flow / brief.mass_flow - 1) > tolerance:
            self.brief = evolve(brief, mass_flow=flow)
            self.made.clear()
            for one in kept:
                self.add(one.point)

    def scatter(self, variables: Sequence[Variable], start: Point, count: int) -> None:
        """Draft points round the `start`; if few have a design, more of them from further away."""
        origin = np.array([v.share(start[v.name]) for v in variables])
        for radius in (_RADII[1], _RADII[2], 1.0):
            places = origin + radius * self._rng.uniform(-1, 1, (count, len(variables)))
            places = with_whole_numbers(variables, abs(1 - abs(1 - abs(places))), origin, self._rng)
            for place in places.tolist():
                self.add(start | {v.name: v.at(x) for v, x in zip(variables, place, strict=True)})
            if len(self.made) > count / 2:
                return

    def improve(self, variables: Sequence[Variable], count: int) -> None:
        """Draft so many more, each where those so far promise most."""
        radius = _RADII[1]
        for _ in range(count):
            known = [one for one in self.made if all(_within(v, one.point) for v in variables)]
            if not known:
                return
            scores = [one.promise for one in known]
            places = np.array([[v.share(one.point[v.name]) for v in variables] for one in known])
            values = np.array([[one.merit, *one.excesses] for one in known])
            centre = int(np.argmax(scores))
            place = promising(variables, places, values, centre, radius, self._rng).tolist()
            found = self.add(
                known[centre].point | {v.name: v.at(x) for v, x in zip(variables, place, strict=True)}
            )
            radius *= 1.3 if found and found.promise > scores[centre] else 0.8
            radius = min(radius, _RADII[2]) if radius > _RADII[0] else _RADII[1]
        if count:  # a better machine needs less flow, which shortens its blades
            kept = sorted(self.made, key=lambda one: -one.promise)[: len(variables) + 3]
            self.resize([*dict.fromkeys([*kept, self.leader()])], _SAME_POWER)


def _within(variable: Variable, point: Point) -> bool:
    return variable.name in point and variable.low <= point[variable.name] <= variable.high
