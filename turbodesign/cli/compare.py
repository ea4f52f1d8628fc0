"""`compare`: what changed in the inputs of two results, and what it did."""

import re
from argparse import Namespace
from collections.abc import Iterator, Mapping
from typing import Any

from attrs import evolve

from turbodesign.base.errors import TurbodesignError
from turbodesign.base.findings import Table
from turbodesign.base.model import AnalysisModel
from turbodesign.base.notices import Notice
from turbodesign.cli.changes import Change, pairs
from turbodesign.cli.options import add_plugin_option
from turbodesign.cli.terminal import print_table, print_warnings, printable
from turbodesign.host.keys import OWN_KEYS
from turbodesign.host.plugins import Host
from turbodesign.results.result import RESULT_KEYS
from turbodesign.results.stored import read_results
from turbodesign.study.keys import find_key
from turbodesign.study.paths import unit_of

ROUNDING = 1e-9  # results closer than this are the same
_MOST_OF_AN_ANALYSIS = 12
_HEADER = ("", "A", "B", "change")
_ALWAYS = re.compile(r"machine\.(power|mass_flow|shaft_speed_rpm|efficiency_t[ts])|passage\.verdict")
_MAIN = re.compile(
    r"""machine\.(kind|torque|specific_speed|stage_count|lost_efficiency\..*)
    | machine\.(shaft_power|efficiency_shaft|axial_thrust)
    | stages\.\d+\.(flow_coefficient|work_coefficient|reaction|(stator|rotor)\.(blade_count|loss_coefficient))
    | stages\.\d+\.stations\.(1\.mach|3\.(relative_mach|alpha|radius|height))
    | passage\.(throat_radius|throat_area|choking_mass_flow|shock_radius)""",
    re.VERBOSE,
)


def register(commands: Any) -> None:
    parser = commands.add_parser("compare", help="show what changed between two results, and what it did")
    for name in ("A", "B"):
        parser.add_argument(name.lower(), metavar=name, help="a results.json, or its folder")
    parser.add_argument("--all", action="store_true", help="list every result that differs")
    add_plugin_option(parser)
    parser.set_defaults(handler=_compare)


def _compare(options: Namespace) -> None:
    a, b = read_results(options.a), read_results(options.b)
    for letter, path, data in (("A", options.a, a), ("B", options.b, b)):
        print(printable(f"{letter}: {path} ({data['pipeline'].get('name', 'Untitled')})"))

    for part in differences(a, b, Host(options.plugin), options.all):
        if isinstance(part, Table):
            print_table(part.title, part.rows, part.header)
        else:
            print(f"\n{part}")
    print_warnings(own_warnings(a, b), "Warnings in A only")
    print_warnings(own_warnings(b, a), "Warnings in B only")


def differences(
    a: Mapping[str, Any], b: Mapping[str, Any], host: Host, everything: bool, how: str = "--all"
) -> Iterator[Table | str]:
    """Tables and remarks on the contents of two results.json. `how` is the way to ask for `everything`."""
    inputs = [c for c in pairs(a["pipeline"], b["pipeline"]) if c.differs() and c.key != "name"]
    yield from _table(
        "Inputs that differ", [_input_line(c, (a["pipeline"], b["pipeline"]), host) for c in inputs]
    )
    if not inputs:
        yield "The inputs are the same."
    software = [c.line(None) for c in pairs(a["provenance"], b["provenance"]) if c.differs()]
    yield from _table("Software that differs", software)
    yield from _results(a, b, host, everything, how)


def own_warnings(own: Mapping[str, Any], other: Mapping[str, Any]) -> list[Notice]:
    """Those that only the first result has."""
    theirs = {(w["code"], w["message"]) for w in other["warnings"]}
    mine = (Notice(w["code"], w["message"], w.get("row")) for w in own["warnings"])
    return [notice for notice in mine if (notice.code, notice.message) not in theirs]


def _results(
    a: Mapping[str, Any], b: Mapping[str, Any], host: Host, everything: bool, how: str
) -> Iterator[Table | str]:
    """The headline figures, the main results that differ, and a count of the others."""
    aside = ("format", "pipeline", "provenance", "warnings")
    first, second = ({key: value for key, value in data.items() if key not in aside} for data in (a, b))
    results = [c if c.differs(ROUNDING) else evolve(c, b=c.a) for c in pairs(first, second)]
    yield from _table("Performance", [_line(c, host) for c in results if _ALWAYS.fullmatch(c.key)])
    others = [c for c in results if c.differs() and not _ALWAYS.fullmatch(c.key)]
    shown = [c for c in others if everything or _MAIN.fullmatch(c.key)]
    yield from _table("Results that differ", [_line(c, host) for c in shown])
    for name in dict.fromkeys(key for key in (*first, *second) if key not in (*OWN_KEYS, *RESULT_KEYS)):
        own = [c for c in others if c.key.partition(".")[0] == name]
        chosen = _chosen_changes(name, first.get(name), second.get(name), host)
        picked = [c for c in (own[:_MOST_OF_AN_ANALYSIS] if chosen is None else chosen) if c not in shown]
        yield from _table(f"Main changes in {name}", [_line(c, host) for c in picked])
        shown += picked
    if hidden := len({c.key for c in others} - {c.key for c in shown}):
        yield f"{hidden:,} more {'differ' if hidden > 1 else 'differs'}; {how} lists them."
    elif not any(c.differs() for c in results):
        yield "The results are the same."


def _chosen_changes(name: str, a: Any, b: Any, host: Host) -> list[Change] | None:
    """What an analysis picks from its two sets of values; None if it has no say or cannot read them."""
    offer = host.analyses.get(name)
    if not (offer and isinstance(offer.model, AnalysisModel) and offer.model.changes and a and b):
        return None
    try:
        picked = [Change(f"{name}.{key}", first, second) for key, first, second in offer.model.changes(a, b)]
        return [change for change in picked if change.differs(ROUNDING)]
    except (LookupError, TypeError, ValueError, AttributeError):  # stored values may be of another shape
        return None


def _line(change: Change, host: Host) -> list[str]:
    """An analysis may name a change in words, which begin with the value's own name."""
    key, _, words = change.key.partition(" ")
    shown = evolve(change, key=change.key.partition(".")[2]) if words else change
    return shown.line(unit_of(key, host))


def _input_line(change: Change, pipelines: tuple[Any, Any], host: Host) -> list[str]:
    """With the unit that the setting declares, if its model is known here."""
    for value, pipeline in zip((change.a, change.b), pipelines, strict=True):
        try:
            key = find_key(change.key + ".0" * isinstance(value, list), pipeline, host)
            if key.unit == "rpm":  # the one kind of setting that is stored with its unit
                change = Change(change.key, *(v and key.read(v) for v in (change.a, change.b)))
            return change.line(key.unit)
        except TurbodesignError:
            continue
    return change.line(None)


def _table(title: str, lines: list[list[str]]) -> list[Table]:
    return [Table(title, lines, _HEADER)] if lines else []
