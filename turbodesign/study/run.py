"""Running a study from its file to its folder."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from attrs import evolve

from turbodesign.base.errors import InputError, TurbodesignError
from turbodesign.base.notices import Collect, Notice, repeat, warn
from turbodesign.base.progress import track
from turbodesign.base.provenance import versions
from turbodesign.export.folder import staged
from turbodesign.export.pipeline_text import write_pipeline
from turbodesign.export.study_table import StudyTable
from turbodesign.host.config.choices import ChoiceReader
from turbodesign.host.config.document import Document, Source, load
from turbodesign.host.pipeline import with_points
from turbodesign.host.plugins import Host, PluginFile
from turbodesign.host.runner import run_document
from turbodesign.numerics.search import relaxations, search_in_batches
from turbodesign.study.journal import Journal, software
from turbodesign.study.makeable import search_makeable
from turbodesign.study.plan import Plan, Point, read_plan
from turbodesign.study.pools import check_workers
from turbodesign.study.probe import probe
from turbodesign.study.result import Row, StudyResult, Tally
from turbodesign.study.winner import review_winner
from turbodesign.study.workers import Workers

_BEST = "best.yaml"


def run_study(
    source: Source | Document,
    out: str | os.PathLike[str],
    *,
    plugins: Iterable[str | os.PathLike[str]] = (),
    workers: int | None = 1,
    scheduler: str | None = None,
    restart: bool = False,
) -> StudyResult:
    """Run or resume the study of a pipeline, given as a path or a mapping, in the folder `out`.

    `plugins` are paths of Python files. `workers` is a number of processes, or None for as many as
    help; `scheduler` is the address of a Dask cluster to use instead. `restart` discards earlier rows.
    """
    check_workers(workers)
    document = source if isinstance(source, Document) else load(source)
    if document.origin and Path(document.origin).resolve() == (Path(out) / _BEST).resolve():
        raise InputError(f"the best design would be written over {document.origin}; choose another --out")
    files = [_plugin_file(plugin) for plugin in ([plugins] if isinstance(plugins, str | Path) else plugins)]
    host = Host(files)
    plan = read_plan(document, host)
    data = {key: value for key, value in document.data.items() if key not in ("name", "export")}
    inputs = {"pipeline": data} | software(host)
    if digests := _read_files(plan, host):
        inputs["files"] = digests
    with Collect() as notices, closing(Workers(plan, host, files, workers, scheduler)) as pool:
        repeat(document.notices)
        tried = pool.probe()
        tried.warn_if_unchecked()
        with closing(Journal(Path(out), plan.columns, inputs, tried.witness)) as journal:
            journal.begin(restart)
            result = _Study(document, plan, journal, pool).run()
            journal.finish()
            if result.best:
                review_winner(result.best, plan, host)
            return _publish(evolve(result, warnings=tuple(notices)), plan, host, journal)


def check_study(document: Document, host: Host) -> str:
    """Raise the mistakes in a pipeline's study, trying a design or a few. Returns its size in words."""
    plan = read_plan(document, host)
    probe(plan, host).warn_if_unchecked()
    optimised = ", ".join(variable.name for variable in plan.optimise)
    if not plan.sweeps:
        return f"an optimisation of {optimised}"
    return f"{plan.count:,} designs" + (f", with {optimised} optimised in each" if optimised else "")


def _read_files(plan: Plan, host: Host) -> dict[str, str]:
    """Read every file that a design names, so that workers need none. Returns their digests."""
    first = next(plan.points())
    options = ({column: label} for column, key in plan.keys.items() for label in key.options)
    for change in ({}, *options):
        with_points(plan.pipeline_at({**first, **change}), host)
    return plan.document.files.digests()


class _Study:
    def __init__(self, document: Document, plan: Plan, journal: Journal, workers: Workers) -> None:
        self._document = document
        self._plan = plan
        self._journal = journal
        self._workers = workers
        self._tally = Tally(plan)

    def run(self) -> StudyResult:
        return self._sweep() if self._plan.sweeps else self._optimise()

    def _sweep(self) -> StudyResult:
        plan = self._plan
        for row in track(self._rows(plan.points(), plan.count), "Designs", plan.count):
            self._tally.add(row)
        result = self._result()
        if result.feasible or not plan.limits:
            return result
        rows: Iterator[Any] = result.table.rows()
        solved = (row for row in rows if any(row[column] is not None for column in plan.outputs))
        return evolve(result, relax=relaxations(plan.limits, solved))

    def _optimise(self) -> StudyResult:
        """A resumed search runs again from its start, and is answered from the table while that lasts."""
        plan, objective = self._plan, self._plan.objective
        assert objective

        def evaluate(points: list[dict[str, float]]) -> Iterator[Any]:
            for row in self._rows(points, len(points)):
                self._tally.add(row)
                next(ticks)
                yield str(row["status"]) if row[objective] is None else row

        over = False
        ticks = track(iter(lambda: over, True), "Designs", None)
        try:
            goal = plan.optimise, objective, plan.maximise, plan.limits, plan.effort, plan.guess()
            found = search_makeable(lambda function: search_in_batches(function, *goal), evaluate)
        finally:
            over = True
            next(ticks, None)
        for name in found.at_bounds:
            warn("optimum_at_bound", f"The best design has {name} at an end of its range; try a wider one.")
        if not found.converged:
            warn("search_budget_spent", "The search stopped before it settled; raise study.search.budget.")
        runners_up = tuple(trial.values for trial in found.runners_up)
        return evolve(self._result(), runners_up=runners_up, binding=found.binding, relax=found.relax)

    def _rows(self, points: Iterable[Point], total: int) -> Iterator[Row]:
        """The row of each point: from the table if it is there, and otherwise computed and written."""
        journal, points = self._journal, iter(points)
        known = min(max(journal.stored - journal.rows, 0), total)
        for point in islice(points, known):
            yield journal.recall(list(point.values()))
        for point, outcome in self._workers.map(points, total - known):
            notes = {"warnings": " ".join(outcome.warnings), "status": outcome.status}
            yield journal.write({**point, **outcome.cells, **notes})

    def _result(self) -> StudyResult:
        plan, journal, tally = self._plan, self._journal, self._tally
        table = StudyTable(
            path=journal.path,
            name=str(self._document.data.get("name") or "Untitled"),
            pipeline=self._document.data,
            count=journal.rows,
            columns=plan.columns,
            units={column: key.unit for column, key in plan.keys.items()}
            | {column: output.unit for column, output in plan.outputs.items()},
            logarithmic=plan.logarithmic,
            grid=plan.grid,
            sampled=tuple(variable.name for variable in plan.sample),
            optimised=tuple(variable.name for variable in plan.optimise),
            results=tuple(plan.outputs),
            objective=plan.objective,
            maximise=plan.maximise,
            limits=plan.limits,
            best=tally.best,
        )
        return StudyResult(
            table=table, feasible=tally.feasible, resumed=journal.stored, failures=tally.failures
        )


def _publish(result: StudyResult, plan: Plan, host: Host, journal: Journal) -> StudyResult:
    """The best design, the figures, any report and the record, which appear together or not at all."""
    from turbodesign.export.figures.saving import house_style, image
    from turbodesign.export.figures.study import study_figures

    with staged(journal.path.parent) as (folder, files):
        if best := result.best:
            comment = f"The best of {result.table.count:,} designs: number {best['design']} in study.csv."
            write_pipeline(with_points(plan.pipeline_at(best), host).data, comment, folder / _BEST)
        with house_style():
            for name, figure in study_figures(result.table).items():
                (folder / f"{name}.png").write_bytes(image(figure, "png", name))
        exports = ChoiceReader(host, []).several("export", plan.document.data.get("export") or [], "export")
        if any(choice.model.name == "report" and not choice.plugin for choice in exports):
            _write_report(result, plan, host, folder)
        journal.write_record(folder, result.to_dict())
    return evolve(result, files=(journal.path, *files))


def _write_report(result: StudyResult, plan: Plan, host: Host, folder: Path) -> None:
    from turbodesign.export.report.study import write_study_report

    best, warnings = None, list(result.warnings)
    try:
        best = run_document(plan.pipeline_at(result.best), host, None) if result.best else None
    except TurbodesignError as error:
        warnings.append(Notice("best_not_shown", f"The best design fails when run for export: {error}"))
    write_study_report(
        folder,
        table=result.table,
        summary=result.summary(),
        warnings=warnings,
        provenance={"versions": versions(), "plugins": host.plugins},
        best=best,
    )


def _plugin_file(plugin: object) -> PluginFile:
    if not isinstance(plugin, str | os.PathLike):
        raise InputError("a study sends its plugins to workers, so give each as the path of a Python file")
    return PluginFile.read(Path(plugin))
