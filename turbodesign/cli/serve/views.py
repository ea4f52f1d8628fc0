"""A design as the page shows it: the report's parts one by one, the quickest and most wanted first."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from attrs import asdict, evolve, frozen

from turbodesign.base.errors import DesignError, InputError
from turbodesign.base.model import AnalysisModel, Choice
from turbodesign.base.notices import Collect, Notice, repeat
from turbodesign.base.progress import Step
from turbodesign.cli.serve.problems import Event
from turbodesign.export import summary
from turbodesign.export.figures.saving import Layouts
from turbodesign.export.plots import draw
from turbodesign.export.report import design as report
from turbodesign.export.report.mesh import scene
from turbodesign.export.report.page import Section, pictures
from turbodesign.host.analysing import analysed, reshapes
from turbodesign.host.config.document import Document
from turbodesign.host.pipeline import Setup, read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.host.runner import check_exports, run_document
from turbodesign.host.steps import solve, with_built_blades
from turbodesign.results.result import Result, require_finite
from turbodesign.study import check_study

DOWNLOADS = {"step": "machine.step", "report": "report.html"}  # by exporter
_HALF_SIZE = (4.6, 3.0)  # inches, of a figure that shares its row
_MAY_HALVE = ("meridional", "blade_to_blade")
_HURRIED = (*_MAY_HALVE, "sections")
_layouts = Layouts()


@frozen
class Design:
    """A pipeline and its machine, before any blade is built or any analysis run."""

    document: Document
    setup: Setup
    result: Result


def designed(document: Document, host: Host) -> Design:
    with Collect() as notices:
        with Step("Reading the pipeline"):
            setup = read_pipeline(document, host)
        result = solve(evolve(setup, analyses=(), export=()), host)
        repeat(result.warnings)
    result = evolve(result, pipeline=setup.to_dict(), warnings=tuple(notices))
    require_finite(result)
    return Design(document, setup, result)


def views(design: Design, host: Host, with_slow: bool) -> Iterator[Event]:
    """What an analysis or an exporter refuses is raised only when all that can be shown has been."""
    result, setup = design.result, design.setup
    slow = [choice.key for choice in setup.analyses if _model(choice).slow]
    chosen = [choice for choice in setup.analyses if with_slow or choice.key not in slow]
    unrun = {"slow": slow, "study": "study" in design.document.data}
    yield _head(result) | unrun
    yield from _panels("triangles", result)
    yield from _panels("meridional", result)

    result, failure = _with_blades(result, setup)
    late = not any(map(reshapes, chosen))  # the sections need not wait for what cannot change them
    if late:
        yield from _of_blades(result)
    try:
        result = result if failure else _finished(result, design, chosen, host)
    except Exception as error:
        failure = error
    yield _head(result) | unrun
    yield _tables(result)
    yield {"event": "data", "data": result.to_dict()}
    if not late:
        yield from _of_blades(result)
    with Step("Figures"):
        for name, section in zip(result.analyses, report.analysis_sections(result), strict=True):
            yield _panel(f"analysis {name}", section) | {"analysis": name}
        for section in report.later_sections(result):
            yield _panel(section.title, section)
    for topic in ("expansion", "losses"):
        yield from _panels(topic, result)
    if failure:
        raise failure


def download(document: Document, host: Host, kind: str, folder: Path) -> Path:
    """The file that `run` would write. Solids do not wait for analyses that leave the blades alone."""
    changes: dict[str, Any] = {"export": [kind]}
    if kind == "step":
        with Collect():
            analyses = read_pipeline(document, host).analyses
        changes |= {choice.key: None for choice in analyses if not reshapes(choice)}
    run_document(document.with_values(changes), host, folder)
    if not (path := folder / DOWNLOADS[kind]).is_file():
        raise InputError(f"the exporter '{kind}' wrote no {path.name}; use `turbodesign run` for its files")
    return path


def _model(choice: Choice) -> AnalysisModel:
    assert isinstance(choice.model, AnalysisModel)
    return choice.model


def _with_blades(result: Result, setup: Setup) -> tuple[Result, Exception | None]:
    """Blades that cannot be built are a failure if `run` would stop at them, and else a warning."""
    try:
        return with_built_blades(result) if result.has_machine else result, None
    except DesignError as error:
        needed = any(model.needs_blades and not model.describes for _, model in setup.exporters)
        if needed or any(_model(choice).needs_blades for choice in setup.analyses):
            return result, error
        notice = Notice("no_blades", f"No blades are drawn: {error}")
        return evolve(result, warnings=(*result.warnings, notice)), None


def _finished(result: Result, design: Design, chosen: Sequence[Choice], host: Host) -> Result:
    """With these analyses, and checked as `turbodesign check` does."""
    result = analysed(result, chosen)
    require_finite(result)
    with Collect() as notices:
        repeat(result.warnings)
        check_exports(design.setup, result)
    if "study" in design.document.data:
        with Step("Checking the study"), Collect():
            check_study(design.document, host)
    return evolve(result, warnings=tuple(notices))


def _head(result: Result) -> Event:
    return {
        "event": "head",
        "name": result.name,
        "lead": report.description(result),
        "machine": result.has_machine,
        "tiles": [asdict(tile) for tile in report.tiles(result)],
        "warnings": [asdict(notice) | {"message": notice.text} for notice in result.warnings],
    }


def _tables(result: Result) -> Event:
    tables = [*summary.tables(result), *report.overview(result)]
    return _panel("tables", Section("", report.basis(result), tables=tables))


def _of_blades(result: Result) -> Iterator[Event]:
    if result.blades:
        yield from _panels("cascade", result)
        yield from _panels("sections", result, ("sections", "wheel"))
        yield {"event": "scene", "scene": scene(result.blades)}
        yield from _panels("meridional", result)  # again, now with the blades' true outlines
        yield from _panels("sections", result, ("surface_velocity",))


def _panels(topic: str, result: Result, *options: object) -> Iterator[Event]:
    """One for each figure, sent as soon as it is drawn."""
    title, note = report.topic_words(topic, result)
    with Step("Figures"):
        for name, figure in draw(topic, result, *options).items():
            half = name in _MAY_HALVE and _is_short(result)
            if half:
                figure.set_size_inches(_HALF_SIZE)
            if name in _HURRIED and result.machine.rows[-1].geometry.layout == "axial":
                _layouts.apply(name, figure)
            own = name.replace("_", " ").capitalize() if topic == "sections" else title
            # Those of many stages would push the machine itself off the screen.
            last = topic == "triangles" and len(result.machine.stages) > 2
            yield _panel(name, Section(own, note, pictures({name: figure}))) | {"half": half, "last": last}


def _is_short(result: Result) -> bool:
    rows = result.machine.rows
    return len(rows) <= 2 and all(row.geometry.layout == "axial" for row in rows)


def _panel(name: str, section: Section) -> Event:
    tables = [table for table in (section.facts, *section.tables) if table and table.rows]
    return {
        "event": "panel",
        "name": name,
        "title": section.title,
        "note": section.note,
        "pictures": list(section.pictures),
        "tables": [asdict(table) for table in tables],
    }
