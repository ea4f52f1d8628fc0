"""`suggest`: the best machine of each kind, from a duty alone."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from turbodesign.base.errors import DesignError
from turbodesign.base.progress import Step
from turbodesign.cli.options import add_pipeline_options, output_folder, read_document
from turbodesign.cli.terminal import print_table, print_warnings, printable, wrapped
from turbodesign.export.concept import Concept
from turbodesign.export.summary import power_text
from turbodesign.host.plugins import PluginFile

_HEADER = "Kind", "At the shaft, %", "Blades ts, %", "Speed, rpm", "Diameter, mm", "Stages"


def register(commands: Any) -> None:
    parser = commands.add_parser("suggest", help="rank the kinds of turbine for a duty, and design each")
    add_pipeline_options(parser)
    parser.add_argument("--workers", type=int, metavar="N", help="processes; default: every core")
    parser.set_defaults(handler=_suggest)


def _suggest(options: Namespace) -> None:
    from turbodesign.study.concepts.run import suggest

    document, out = read_document(options), output_folder(options)
    with Step("Suggesting"):
        found = suggest(document, out, [PluginFile.read(path) for path in options.plugin], options.workers)
    if found.ranked:
        best = found.ranked[0].figures
        print(f"The best gives {power_text(best.shaft_power)} from {best.mass_flow:.4g} kg/s.")
        title = "Best first; in brackets, the range among designs within a point of each"
        print_table(title, map(_row, found.ranked), _HEADER)
        _print_notes("How far to trust each", [(one.title, _trust(one)) for one in found.ranked])
    _print_notes("Ruled out", [(one.title, one.reason) for one in found.ruled_out])
    print_warnings(found.warnings)
    print_table("Files written", [[str(path)] for path in found.files])
    if stale := [[str(path)] for one in found.ruled_out if (path := out / f"{one.kind}.yaml").exists()]:
        print_table("Also in that folder, but NOT from this run", stale)
    if not found.ranked:
        remedy = "ease what rules them out, under `suggest`, `manufacturing` or `strength`"
        raise document.locate(DesignError(f"no kind of machine suits this duty; {remedy}"))
    print("", *_verdict(found.ranked), f"Next: turbodesign run {out / found.ranked[0].kind}.yaml", sep="\n")


def _row(one: Concept) -> list[str]:
    def ranged(name: str, text: Callable[[float], str]) -> str:
        least, most = map(text, one.span(name))
        return text(getattr(one.figures, name)) + (f" ({least}–{most})" if least != most else "")

    return [
        one.title,
        f"{100 * one.figures.efficiency_shaft:.1f} ± {100 * one.doubt:.0f}",
        f"{100 * one.figures.efficiency_ts:.1f}",
        ranged("shaft_speed_rpm", lambda speed: f"{speed:,.0f}"),
        ranged("diameter", lambda size: f"{1e3 * size:,.0f}"),
        ranged("stages", str),
    ]


def _trust(one: Concept) -> str:
    limits = f". It lies on the limit of: {', '.join(one.binding)}" if one.binding else ""
    coolant = f". It takes {one.figures.coolant:.1%} of its flow as coolant" if one.figures.coolant else ""
    return one.evidence + coolant + limits + (f". It warns of {', '.join(one.codes)}" if one.codes else "")


def _verdict(ranked: Sequence[Concept]) -> Iterator[str]:
    yield "Resonance is not judged here. Add `campbell: {}` to a pipeline's `strength` to check it."
    first = ranked[0]
    lead = {one.title: first.figures.efficiency_shaft - one.figures.efficiency_shaft for one in ranked}
    if close := [one.title for one in ranked[1:] if lead[one.title] < max(first.doubt, one.doubt)]:
        text = f"The winner's lead is within the doubt over: {'; '.join(close)}. Let cost and speed decide."
        yield wrapped(text)
    if (single := next((one for one in ranked if one.figures.stages == 1), first)) is not first:
        yield f"The best with one stage: {single.title}, {100 * lead[single.title]:.1f} points behind."


def _print_notes(title: str, notes: Sequence[tuple[str, str]]) -> None:
    if notes:
        print(f"\n{title}")
    for name, note in notes:
        print(wrapped(printable(f"{name}: {note}."), 2))
