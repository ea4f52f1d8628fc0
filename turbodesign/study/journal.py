"""study.csv, written a row at a time, and study.json, which says what those rows were computed from."""

import csv
import hashlib
import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import isclose
from pathlib import Path
from typing import Any

from turbodesign.base.errors import InputError
from turbodesign.base.provenance import versions
from turbodesign.export.csv_text import Cell, csv_line, read_cell
from turbodesign.export.folder import staged
from turbodesign.host.plugins import Host

TABLE, RECORD = "study.csv", "study.json"

_REMEDY = "Add --restart to discard it, or choose another --out."


def software(host: Host) -> dict[str, Any]:
    """The versions and plugins that a design's numbers depend on."""
    idle = ("python", "cadquery")
    return {"versions": {k: v for k, v in versions().items() if k not in idle}, "plugins": host.plugins}


def differences(old: Any, new: Any, key: str = "", tolerance: float = 0.0) -> Iterator[str]:
    """The dotted keys at which two sets of data differ."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            if name in old and name in new:
                yield from differences(old[name], new[name], f"{key}.{name}", tolerance)
            else:
                yield f"{key}.{name}"[1:]
    elif isinstance(old, float) and isinstance(new, float):
        if not isclose(old, new, rel_tol=tolerance, abs_tol=tolerance):
            yield key[1:]
    elif old != new:
        yield key[1:]


class Journal:
    """Rows are appended in order, so the whole lines in the file are exactly the designs that are done.

    `inputs` must be as they were for those. So must `witness`, some results computed afresh: they show
    a change that `inputs` cannot, as in a data file that a plugin reads.
    """

    def __init__(
        self, out: Path, columns: Sequence[str], inputs: Mapping[str, Any], witness: Mapping[str, Any]
    ) -> None:
        self.path = out / TABLE
        self.stored = 0
        self.rows = 0
        self._columns = columns
        self._record = json.loads(
            json.dumps({"format": 1, "inputs": inputs, "witness": witness}, default=str)
        )
        try:
            out.mkdir(parents=True, exist_ok=True)
            self._file = self.path.open("a+b")
        except (FileExistsError, NotADirectoryError, IsADirectoryError, PermissionError) as error:
            raise InputError(f"cannot write {self.path} ({error.strerror}); choose another --out") from error

    def close(self) -> None:
        self._file.close()

    def begin(self, restart: bool) -> None:
        """Start afresh, or get ready to `recall` the `stored` rows."""
        self._lock()
        old = self._old_record()
        header = csv_line(self._columns).encode()
        self._file.seek(0)
        first = self._file.readline()
        if restart or (first != header and header.startswith(first)):
            self._file.truncate(0)
            self._discard(old.get("files"))
            with staged(self.path.parent) as (folder, _):
                self.write_record(folder, {})
            self._append(header)
            return
        self._check(old)
        if first != header:
            raise self._refusal("has other columns than this study, or was saved by another program")
        end = len(first)
        for line in self._file:
            if not line.endswith(b"\n"):  # torn by a kill
                break
            self.stored, end = self.stored + 1, end + len(line)
        self._file.truncate(end)
        self._file.seek(len(first))

    def recall(self, inputs: Sequence[Cell]) -> dict[str, Cell]:
        """The next stored row, which must be the design with these leading inputs."""
        self.rows += 1
        with suppress(ValueError, csv.Error):
            line = self._file.readline().decode()
            row = self._parse(line)
            if line.startswith(csv_line([self.rows, *inputs])[:-1] + ",") and csv_line(row.values()) == line:
                return row
        raise self._refusal(f"has been changed at line {self.rows + 1}")

    def write(self, cells: Mapping[str, Cell]) -> dict[str, Cell]:
        """Append the next row, and return it as `recall` would."""
        self.rows += 1
        row = {column: cells.get(column) for column in self._columns} | {"design": self.rows}
        line = csv_line(row.values())
        self._append(line.encode())
        return self._parse(line)

    def finish(self) -> None:
        """See that the table is whole, and on the disk."""
        if self.rows < self.stored:
            raise self._refusal(f"has {self.stored} rows, but this study has {self.rows}")
        os.fsync(self._file.fileno())

    def write_record(self, folder: Path, outcome: Mapping[str, Any]) -> None:
        """study.json, with the checksums of the other files in `folder`."""
        files = {path.name: _checksum(path) for path in sorted(folder.iterdir())}
        text = json.dumps(self._record | {"outcome": outcome or None, "files": files}, indent=1)
        (folder / RECORD).write_text(text + "\n", encoding="utf-8")

    def _parse(self, line: str) -> dict[str, Cell]:
        (cells,) = csv.reader([line])
        return dict(zip(self._columns, map(read_cell, cells), strict=True))

    def _append(self, line: bytes) -> None:
        self._file.write(line)
        self._file.flush()

    def _lock(self) -> None:
        if sys.platform == "win32":
            return
        import fcntl

        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            message = "another study is writing this file; wait for it, or choose another --out"
            raise InputError(message, place=str(self.path)) from error
        except OSError:  # some network disks have no locks
            return

    def _old_record(self) -> dict[str, Any]:
        try:
            record = json.loads(self.path.with_name(RECORD).read_bytes())
        except (FileNotFoundError, ValueError):
            return {}
        return record if isinstance(record, dict) else {}

    def _check(self, old: dict[str, Any]) -> None:
        if not (isinstance(old.get("inputs"), dict) and isinstance(old.get("witness"), dict)):
            raise self._refusal(f"has no {RECORD} beside it to say what it was computed from")
        if changed := list(differences(old["inputs"], self._record["inputs"])):
            names = ", ".join(key.removeprefix("pipeline.") for key in changed[:5])
            raise self._refusal(f"is from a study whose inputs have since changed ({names})")
        if changed := list(differences(old["witness"], self._record["witness"], tolerance=1e-9)):
            raise self._refusal(f"is from models that have since changed: a design has another {changed[0]}")

    def _discard(self, files: Any) -> None:
        """Remove what the last study wrote here, unless someone has changed it since."""
        for path in self.path.parent.iterdir() if isinstance(files, dict) else ():
            if path.name in files and path.is_file() and files[path.name] == _checksum(path):
                path.unlink()

    def _refusal(self, what: str) -> InputError:
        return InputError(f"cannot resume: this table {what}. {_REMEDY}", place=str(self.path))


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]
