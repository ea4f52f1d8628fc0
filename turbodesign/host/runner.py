"""Running a pipeline: validate, solve and export."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from attrs import evolve

from turbodesign.base.errors import InputError, TurbodesignError
from turbodesign.base.notices import Collect, repeat
from turbodesign.base.progress import Step
from turbodesign.export.folder import staged
from turbodesign.export.results_file import write_results
from turbodesign.host.config.document import Document, Source, plain
from turbodesign.host.config.document import load as load_pipeline
from turbodesign.host.config.files import Files
from turbodesign.host.pipeline import Setup, read_pipeline
from turbodesign.host.plugins import Host, as_read, host_for
from turbodesign.host.steps import solve
from turbodesign.results.result import Result, require_finite
from turbodesign.results.stored import read_results


def run(
    source: Source, out: str | os.PathLike[str] | None = None, *, plugins: Iterable[object] = ()
) -> Result:
    """Run a pipeline: a mapping, its file, or a results.json. Files are written only if `out` names a folder.

    `plugins` are paths of Python files, or modules or objects with hooks, beside the installed ones.
    """
    return run_document(load_document(source), host_for(plugins), None if out is None else Path(out))


class Pipeline:
    """A pipeline that has been read and validated, to be run many times. `turbodesign.load` makes one.

    It never changes, may be shared between threads, and can be pickled for other processes.
    """

    def __init__(self, document: Document, plugins: tuple[object, ...]) -> None:
        self._document, self._plugins = document, plugins
        self._host = Host(plugins)  # its own, which remembers what it read of this pipeline
        with located(document), Collect():  # each run gives the warnings
            read_pipeline(document, self._host)

    def run(
        self, changes: Mapping[str, Any] | None = None, out: str | os.PathLike[str] | None = None
    ) -> Result:
        """Run it with `changes`, whose dotted keys are those of `--set`; None removes a key.

        Files are written only if `out` names a folder.
        """
        if not isinstance(changes, Mapping | None):
            raise InputError(
                "the changes are a mapping such as {'meanline.reaction': 0.3}, not "
                f"{type(changes).__name__}; a folder for the files goes under `out`"
            )
        document = self._document.with_values(plain(changes), "changes") if changes else self._document
        return run_document(document, self._host, None if out is None else Path(out))

    def __reduce__(self) -> tuple[Any, ...]:
        return Pipeline, (self._document, self._plugins)

    def __repr__(self) -> str:
        return f"<Pipeline {self._document.origin or self._document.data.get('name', 'Untitled')}>"


def load(source: Source, plugins: Iterable[object] = ()) -> Pipeline:
    """Read and validate a pipeline and its plugins once. The arguments are those of `run`.

    A `study` key is left to `run_study`.
    """
    return Pipeline(load_document(source), as_read(plugins))


def load_document(source: Source) -> Document:
    """A mapping, a pipeline file, which may be JSON, or the pipeline that a stored result holds."""
    if isinstance(source, str | os.PathLike) and (path := Path(source)).suffix.lower() == ".json":
        try:
            stored = load_pipeline(read_results(path)["pipeline"])
            return evolve(stored, origin=str(source), files=Files(path.parent))
        except InputError:
            with suppress(InputError):
                if "fluid" in (document := load_pipeline(source)).data:
                    return document
            if path.name == "results.json":
                raise
    return load_pipeline(source)


def run_document(document: Document, host: Host, out: Path | None, check_only: bool = False) -> Result:
    """Validate, solve and export. `check_only` leaves out the slow analyses, and asks each exporter."""
    with located(document), Collect() as notices:
        with Step("Reading the pipeline"):
            pipeline = read_pipeline(document, host)
        result = solve(pipeline, host, with_slow=not check_only)
        repeat([*document.notices, *result.warnings])
        if check_only or out is not None:
            check_exports(pipeline, result)
        result = evolve(result, warnings=tuple(notices))
        require_finite(result)
        if out is None:
            return result
        with staged(out) as (folder, files):
            for choice, model in pipeline.exporters:
                with Step(f"Export {model.name}"):
                    choice(result, folder)
                result = evolve(result, warnings=tuple(notices))
            with Step("Results"):
                write_results(result, folder)
        return evolve(result, files=tuple(files))


def check_exports(pipeline: Setup, result: Result) -> None:
    """Ask each exporter whether it can work, before any file is written."""
    for choice, model in pipeline.exporters:
        if model.check:
            with Step(f"Checking the export {model.name}"):
                choice.guarded(model.check, result)


@contextmanager
def located(document: Document) -> Iterator[None]:
    """An error within this block gets its file and line."""
    try:
        yield
    except TurbodesignError as error:
        document.locate(error)
        raise
