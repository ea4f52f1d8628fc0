"""Writing an output folder so that a failed or interrupted run leaves earlier output whole."""

import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from turbodesign.base.errors import InputError
from turbodesign.export.pipeline_text import is_unedited


@contextmanager
def staged(out: Path) -> Iterator[tuple[Path, list[Path]]]:
    """Yield a scratch folder, and a list that ends up naming its files in `out`.

    Files replace their namesakes only after all are on disk. Nothing else in `out` is touched.
    """
    made = [folder for folder in (out, *out.parents) if not folder.exists()]
    try:
        out.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=out))  # same disk, so moves are atomic
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"cannot write to the folder {out} ({error.strerror}); choose another") from error
    files: list[Path] = []
    try:
        (scratch / "new").mkdir()
        yield scratch / "new", files
        files += _publish(scratch, out)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for folder in [] if files else made:
            with suppress(OSError):
                folder.rmdir()


def _publish(scratch: Path, out: Path) -> list[Path]:
    new = scratch / "new"
    _keep_edits(new, out)
    names = [path.relative_to(new) for path in new.rglob("*") if path.is_file()]
    names.sort(key=lambda name: (name.name == "results.json", name))  # last, so it vouches for the rest
    for name in names:
        if (out / name).is_dir():
            raise InputError(
                f"cannot write {out / name}, which is a folder; move it, or choose another --out"
            )
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        with (new / name).open("rb+") as file:
            os.fsync(file.fileno())  # a full disk may show only now
    kept = {name: _keep(out / name, scratch / f"old-{i}") for i, name in enumerate(names)}
    moved = []
    with _uninterrupted():
        try:
            for name in names:
                os.replace(new / name, out / name)
                moved.append(name)
        except BaseException:  # such as a file that a CAD program holds open on Windows
            for name in moved:
                os.replace(old, out / name) if (old := kept[name]) else (out / name).unlink()
            raise
    return [out / name for name in names]


def _keep_edits(new: Path, out: Path) -> None:
    """Add a copy of each pipeline of ours that someone has changed, and that is about to be replaced."""
    for path in list(new.glob("*.yaml")):
        if is_unedited(path) and (old := out / path.name).is_file() and not is_unedited(old):
            names = (f"{path.stem}-edited{number if number > 1 else ''}.yaml" for number in count(1))
            shutil.copy2(old, new / next(name for name in names if not (out / name).exists()))


def _keep(path: Path, spare: Path) -> Path | None:
    if not path.exists():
        return None
    try:
        os.link(path, spare)
    except OSError:
        shutil.copy2(path, spare)
    return spare


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a polite kill until the block ends."""
    caught: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, lambda n, _: caught.append(n)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        if caught:
            signal.raise_signal(caught[0])
