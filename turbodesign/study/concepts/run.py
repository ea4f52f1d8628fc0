"""Trying every kind on a duty, and writing what came of it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from attrs import frozen

from turbodesign.base.errors import InputError
from turbodesign.base.notices import Collect, Notice
from turbodesign.base.process import usable_cores
from turbodesign.base.progress import track
from turbodesign.export.concept import Concept, RuledOut, write_concepts
from turbodesign.export.folder import staged
from turbodesign.host.config.document import Document
from turbodesign.host.plugins import Host, PluginFile
from turbodesign.study.concepts import axial, impulse, radial
from turbodesign.study.concepts.brief import Brief, read_brief
from turbodesign.study.concepts.optimise import best_of
from turbodesign.study.pools import Cores, WorkerDied, check_workers

# The slowest come first, so that the workers end together.
KINDS = {
    kind.name: kind
    for kind in (
        axial.MULTISTAGE,
        radial.OUTFLOW,
        impulse.CURTIS,
        axial.AXIAL,
        impulse.PARTIAL,
        radial.CANTILEVER,
        radial.WHEEL,
    )
}


@frozen(kw_only=True)
class Suggestions:
    """`ranked` is best first, by the efficiency at the shaft."""

    brief: Brief
    ranked: Sequence[Concept]
    ruled_out: Sequence[RuledOut]
    warnings: Sequence[Notice]
    files: Sequence[Path]


def suggest(
    document: Document, out: Path, plugins: Sequence[PluginFile] = (), workers: int | None = None
) -> Suggestions:
    """The answer is the same for any number of `workers`."""
    check_workers(workers)
    with Collect() as notices:
        brief = read_brief(document, Host(plugins))
    names = [name for name in KINDS if name in (brief.settings.kinds or KINDS)]
    if document.origin and Path(document.origin).resolve() in (out.resolve() / f"{n}.yaml" for n in names):
        raise InputError(f"a suggestion would be written over {document.origin}; choose another --out")
    with staged(out) as (folder, files):
        width = min(workers or usable_cores(), len(names))
        found = list(track(_tried(names, document, plugins, width), "Kinds of machine", len(names)))
        concepts = (one for one in found if isinstance(one, Concept))
        ranked = sorted(concepts, key=lambda concept: -concept.figures.efficiency_shaft)
        ruled_out = [one for one in found if isinstance(one, RuledOut)]
        write_concepts(ranked, ruled_out, folder)
    warnings = [*document.notices, *notices]
    return Suggestions(brief=brief, ranked=ranked, ruled_out=ruled_out, warnings=warnings, files=files)


def _tried(
    names: Sequence[str], document: Document, plugins: Sequence[PluginFile], width: int
) -> Iterator[Concept | RuledOut]:
    if width == 1:
        yield from (_best(name, document, plugins) for name in names)
        return
    with closing(Cores(width)) as pool:
        futures = [pool.submit(_best, name, document, plugins) for name in names]
        try:
            yield from map(pool.result, futures)
        except WorkerDied as error:
            raise OSError("a worker process died, perhaps for lack of memory; try --workers 1") from error


def _best(name: str, document: Document, plugins: Sequence[PluginFile]) -> Concept | RuledOut:
    host = Host(plugins)
    with Collect():
        return best_of(KINDS[name], read_brief(document, host), host)
