"""The best machine of one kind: a search among drafts, whose winner is designed, built and stressed."""

from math import inf
from typing import NamedTuple

from turbodesign.base.errors import DesignError, first_sentence
from turbodesign.base.notices import Collect, Notice, repeat
from turbodesign.blades.blade import Blade
from turbodesign.export.concept import Concept, RuledOut
from turbodesign.host.plugins import Host
from turbodesign.host.runner import run_document
from turbodesign.numerics.search import Point, Variable
from turbodesign.results.result import Result
from turbodesign.study.concepts import stress
from turbodesign.study.concepts.brief import Brief
from turbodesign.study.concepts.doubt import doubt_of
from turbodesign.study.concepts.drafts import Draft, Drafts
from turbodesign.study.concepts.judge import FAULTS, Gauge, cause_in, figures_of, gauges
from turbodesign.study.concepts.kind import Kind

_STEPS = 8  # of a search, for each of its variables
_FEW = 5  # stages; the search of a longer machine takes fewer steps, since each costs more
_FINALS = 4  # designs that are finished before a kind is given up
_HOPELESS = 2.5, 1.0, 0.4, 0.2  # of excess over the limits, that ends a search before each of its quarters
_BINDS, _SLACK = 0.02, 0.7  # a stress whose estimate binds, and that is really under this share, is eased
_LADDER = 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 30, 40, 50


class _Finalist(NamedTuple):
    draft: Draft
    result: Result
    blades: tuple[Blade, ...]  # of some rows
    notices: list[Notice]
    binding: list[str]


def best_of(kind: Kind, brief: Brief, host: Host) -> Concept | RuledOut:
    """The same brief gives the same answer."""
    try:
        return _best(Drafts(kind, brief, host))
    except DesignError as error:
        return RuledOut(kind.name, kind.title, first_sentence(error.message))


def _best(drafts: Drafts) -> Concept:
    start = _start(drafts)
    variables = _variables(drafts.kind, drafts.brief, int(start["stages"]))
    steps = drafts.brief.settings.effort * _STEPS * len(variables) * min(_FEW / start["stages"], 1) ** 0.7
    quarter = max(round(steps / 4), 1)
    drafts.scatter(variables, start, len(variables) + 3)
    for hopeless in _HOPELESS:
        if drafts.leader().excess < hopeless:
            drafts.improve(variables, quarter)
    sound, refusal = list[_Finalist](), None
    for last in (False,) * (_FINALS - 1) + (True,):
        before = dict(drafts.corrections)
        try:
            if (leader := drafts.leader()).sound:
                sound.append(_stressed(drafts, leader))
        except DesignError as error:
            refusal = error
            if drafts.corrections == before:
                drafts.shun(variables, leader, error.message)
        else:
            while sound and (last or drafts.corrections == before):
                try:
                    return _built(drafts, finalist := sound.pop())
                except DesignError as error:
                    drafts.shun(variables, finalist.draft, (refusal := error).message)
            if leader.excess > _HOPELESS[-1] and not refusal:
                break
        drafts.improve(variables, 0 if last else quarter + 4)
    if sound:
        return _built(drafts, sound[-1])
    raise refusal or DesignError(_why_not(drafts.leader()))


def _start(drafts: Drafts) -> Point:
    """The guess, with the number of stages at which it does best. It also settles a power's mass flow."""
    kind, brief = drafts.kind, drafts.brief
    least, most = kind.stage_counts
    if (most := min(most, brief.settings.most_stages)) < least:
        raise DesignError(f"it has {least} stages or more, and suggest.max_stages is {most}")
    scored: list[tuple[float, int, Point, Draft | None]] = []
    for count in sorted({most, *(count for count in _LADDER if least <= count < most)}):
        try:
            point = {k.variable.name: k.guess for k in kind.knobs(brief, count)} | {"stages": count}
        except DesignError:
            if count == most:
                raise
            continue
        found = drafts.add(point)
        scored.append((found.merit - 0.03 * found.excess if found else -inf, count, point, found))
        if scored[2:] and -inf < scored[-1][0] < scored[-2][0] < scored[-3][0]:
            break
    *_, point, found = max(scored, key=lambda entry: entry[:2])
    if found:
        drafts.resize([found])
    return point


def _variables(kind: Kind, brief: Brief, count: int) -> list[Variable]:
    """One ring has fewer knobs than several, so a search that starts with several keeps to several."""
    variables = [knob.variable for knob in kind.knobs(brief, count)]
    least = max(kind.stage_counts[0], round(count / 1.6), min(count, 2))
    most = min(kind.stage_counts[1], brief.settings.most_stages, round(1.6 * count))
    return [*variables, Variable("stages", least, most, integer=True)] if least < most else variables


def _stressed(drafts: Drafts, leader: Draft) -> _Finalist:
    """The draft designed in full, with its most stressed blades solved. Raises `DesignError` if unsound."""
    brief = drafts.brief
    with Collect() as notices:
        result = run_document(brief.with_data(leader.pipeline), drafts.host, None)
        repeat(result.warnings)
        machine = result.machine
        _judge(drafts, leader, gauges(brief, machine, {}), notices)
        guesses = stress.estimated(brief.strength, machine)
        blades = result.models.blades(machine, {}, only=stress.most_stressed(guesses))
        shares = stress.solved(brief.strength, machine, blades, guesses)
        _judge(drafts, leader, gauges(brief, machine, shares), notices)
    binding = [name for name, gauge in leader.gauges.items() if gauge.excess > -_BINDS]
    for part, share in shares.items():
        if part in binding and share < _SLACK:  # its estimate held the design back for nothing
            drafts.correct(part, 1.1 * share / leader.gauges[part].value)
            binding.remove(part)
    return _Finalist(leader, result, blades, notices, binding)


def _built(drafts: Drafts, finalist: _Finalist) -> Concept:
    """With the rest of its blades, which in a long machine take most of the time."""
    brief, kind, (leader, result, blades, earlier, binding) = drafts.brief, drafts.kind, finalist
    machine = result.machine
    with Collect() as notices:
        repeat(earlier)
        result.models.blades(machine, {blade.geometry.name: blade for blade in blades})
    _judge(drafts, leader, {}, notices)
    doubt, evidence = doubt_of(kind, machine, notices)
    return Concept(
        kind=kind.name,
        title=kind.title,
        pipeline=leader.pipeline | {"strength": brief.strength_key, "export": ["step", "report"]},
        figures=figures_of(brief, machine),
        doubt=doubt,
        evidence=evidence,
        others=tuple(one.figures for one in drafts.made if not one.excess),
        binding=tuple(binding),
        warnings=tuple(notices),
    )


def _judge(drafts: Drafts, leader: Draft, real: dict[str, Gauge], notices: list[Notice]) -> None:
    """Refuse a finished design that breaks a limit, and correct each gauge that let its draft through."""
    broken = {name: gauge for name, gauge in real.items() if gauge.excess > 0}
    for name, gauge in broken.items():
        margin = 1.03 if name in stress.PARTS else 1.005
        drafts.correct(name, gauge.value / leader.gauges[name].value * margin ** (-1 if gauge.least else 1))
    for fault in (*map(str, broken.values()), *(cause_in(n.message) for n in notices if n.code in FAULTS)):
        raise DesignError(f"once its best design is built, {fault}")


def _why_not(nearest: Draft) -> str:
    worst = sorted(nearest.gauges.values(), key=lambda gauge: -gauge.excess)
    reasons = [str(gauge) for gauge in worst if gauge.excess > 0]
    reasons = reasons or [cause_in(fault.message) for fault in nearest.faults]
    return f"in the nearest design, {'; and '.join(reasons[:2])}"
