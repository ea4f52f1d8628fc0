"""YAML as plain data that remembers its lines.

Scalars stay text until a setting says what they are, so `1e5` is a number, `010` is ten, `3:1` is not
sexagesimal, and a turbine may be named `No`.
"""

import os
import re
from collections.abc import Iterator, Mapping
from itertools import takewhile
from math import inf
from pathlib import Path
from typing import Any

import yaml
from attrs import evolve, field, frozen

from turbodesign.base.errors import FluidError, InputError, Mistakes, TurbodesignError, nearest
from turbodesign.base.notices import Collect, Notice
from turbodesign.host.config.files import Files
from turbodesign.host.config.text import read_text

MOST_VALUES = 50_000  # with aliases expanded
MOST_DEPTH = 30
_COORDINATE = 0.05  # what each number of a list `x` or `y` counts for, since a blade has thousands

Source = str | os.PathLike[str] | Mapping[str, Any]
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_TOO_BIG = f"more than the limit of {MOST_VALUES:,} values or {MOST_DEPTH} levels, with aliases expanded"


@frozen
class Document:
    """A pipeline's data, the `places` of its dotted keys, and the `mistakes` found in its YAML."""

    data: dict[str, Any]
    origin: str = ""
    places: Mapping[str, str] = field(factory=dict)
    mistakes: tuple[TurbodesignError, ...] = ()
    notices: tuple[Notice, ...] = ()
    files: Files = field(factory=Files, eq=False)

    def locate(self, error: TurbodesignError) -> TurbodesignError:
        """Give the error the file and line of its key, or of the nearest key above it."""
        if error.key and not error.place:
            self._name_what_is_written(error)
        key = error.key if error.written_key is None else error.written_key
        while key and key not in self.places:
            key = key.rpartition(".")[0]
        if not isinstance(error, Mistakes):
            error.place = error.place or self.places.get(key, self.origin)
        return error

    def _name_what_is_written(self, error: TurbodesignError) -> None:
        """A key that the file leaves to its default is no place to look for the mistake."""
        path = error.key.split(".")
        depth = _written_depth(self.data, path)
        if depth == len(path) or path[0] == "study":  # a study's own keys are taken out of its pipelines
            return
        if isinstance(error, FluidError):  # the model only asked for the state
            error.key = "conditions"
            return
        unwritten = list(
            takewhile(lambda part: not part.isdigit(), path[depth:])
        )  # not a default list's index
        error.key = ".".join(path[:depth] + unwritten)
        if unwritten:  # the defaults of whole steps come with the meanline model
            error.written_key = ".".join(path[:depth]) or ("meanline" if "meanline" in self.data else "")

    def with_values(self, values: Mapping[str, Any], place: str = "") -> "Document":
        """A copy with these dotted keys set; None removes one. A number in a key indexes a list.

        Values from another `place` than the file name their files from the working folder.
        """
        data, places, notices = self.data, dict(self.places), self.notices
        for key, value in values.items():
            if place and value is None and (hint := _misspelling(data, key.split("."))):
                notices += (Notice("nothing_removed", f"There is no '{key[:80]}' to remove; {hint}"),)
            data = _put(data, key.split("."), value, key)
            if place:
                places = {k: v for k, v in places.items() if not k.startswith(f"{key}.")} | {key: place}
        files = Files(keys=tuple(values), before=self.files) if place else self.files
        return evolve(self, data=data, places=places, notices=notices, files=files)


def load(source: Source) -> Document:
    """Read a pipeline file, or take a mapping that holds the same data."""
    if isinstance(source, Mapping):
        return Document(plain(source))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a pipeline is a path or a mapping, not {type(source).__name__}")
    with Collect() as notices:
        text = read_text(Path(source))
    return evolve(from_text(text, source), notices=tuple(notices))


def from_text(text: str, source: str | os.PathLike[str]) -> Document:
    """The pipeline that the file `source` would be, if it held this text."""
    builder = _Builder(text, str(source))
    data = builder.build()
    if not isinstance(data, dict):
        raise InputError(
            "a pipeline is a set of `key: value` lines; `turbodesign new axial` writes one to start from",
            place=str(source),
        )
    return Document(
        data, str(source), builder.places, tuple(builder.mistakes), (), Files(Path(source).parent)
    )


def plain_spaces(text: str) -> str:
    """With ordinary spaces for those that are pasted from documents."""
    return re.sub("[\u00a0\u2007\u2009\u202f]", " ", text)


def parse_value(text: str, origin: str) -> Any:
    """One YAML value, such as the right-hand side of `--set`."""
    builder = _Builder(text, origin)
    value = builder.build()
    if builder.mistakes:
        raise Mistakes(builder.mistakes)
    return value


def _written_depth(node: Any, path: list[str]) -> int:
    """How many parts of a dotted key the data holds."""
    if isinstance(node, list):
        node = {str(index): item for index, item in enumerate(node)}
    if not isinstance(node, dict):
        return int(path in (["model"], ["name"]))  # `losses: soderberg` and `fluid: Air` give these
    for size in range(len(path), 0, -1):  # a study's keys hold dots themselves
        if (head := ".".join(path[:size])) in node:
            return size + _written_depth(node[head], path[size:])
    return 0


def _misspelling(node: Any, path: list[str]) -> str:
    """A "did you mean ...?" if the data lacks this key, and has one much like it."""
    for part in path:
        if isinstance(node, list):
            node = {str(index): item for index, item in enumerate(node)}
        if not isinstance(node, dict):
            break
        if part not in node:
            return nearest(part, (name for name in node if "." not in name), cutoff=0.83)
        node = node[part]
    return ""


def _put(node: Any, path: list[str], value: Any, key: str) -> Any:
    if not path:
        return value
    head, rest = path[0], path[1:]
    if isinstance(node, list):
        if not (re.fullmatch(r"[0-9]{1,6}", head) and int(head) < len(node)):
            raise InputError(f"'{head}' is no index of this list; count from 0 to {len(node) - 1}", key)
        return [_put(item, rest, value, key) if i == int(head) else item for i, item in enumerate(node)]
    if not isinstance(node, dict):  # `losses: soderberg` is short for a mapping, and so is `fluid: Air`
        node = {} if node is None else {"name" if key == f"fluid.{head}" else "model": node}
    for size in range(len(path), 1, -1):  # a study's keys hold dots themselves
        if ".".join(path[:size]) in node:
            head, rest = ".".join(path[:size]), path[size:]
            break
    if value is None and rest and node.get(head) is None:  # a new parent would switch an analysis on
        return node
    changed = node | {head: _put(node.get(head), rest, value, key)}
    if changed[head] is None:
        del changed[head]
    return changed


def plain(value: Any) -> Any:
    """A copy made of dicts and lists, within the limits that a file has."""
    return _plain(value, 0, [0])


def _weight(key: str) -> float:
    """What a plain value in the list at `key` counts for."""
    return _COORDINATE if key.rpartition(".")[2] in ("x", "y") else 1


def _plain(value: Any, depth: int, count: list[float], key: str = "") -> Any:
    count[0] += _weight(key) if isinstance(value, float | int | str) else 1
    if depth > MOST_DEPTH or count[0] > MOST_VALUES:
        raise InputError(f"the pipeline has {_TOO_BIG}")
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _plain(item, depth + 1, count, str(name)) for name, item in value.items()}
    if isinstance(value, int) and abs(value) > 1e300:  # too long for Python to print
        return inf
    if isinstance(value, list | tuple):
        return [_plain(item, depth + 1, count, key) for item in value]
    return value


class _Builder:
    """Builds data from the parser's events, counting as it goes, so that no input is slow to refuse."""

    def __init__(self, text: str, origin: str) -> None:
        self.text = plain_spaces(text)
        self.origin = origin
        self.places: dict[str, str] = {}
        self.mistakes: list[TurbodesignError] = []
        self._anchors: dict[str, tuple[Any, float]] = {}
        self._count = 0.0
        self._events: Iterator[Any] = yaml.parse(self.text, Loader=_LOADER)

    def build(self) -> Any:
        documents: list[Any] = []
        try:
            for event in self._events:
                if isinstance(event, yaml.NodeEvent) and (value := self._node(event, "", 0)) is not None:
                    if documents:
                        raise self._error(event, "a second YAML document starts here; keep one to a file")
                    documents.append(value)
        except (yaml.YAMLError, UnicodeError) as error:
            raise Mistakes([*self.mistakes, self._syntax_error(error)]) from error
        return documents[0] if documents else None

    def _node(self, event: Any, key: str, depth: int) -> Any:
        before = self._count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, f"no anchor &{event.anchor} is defined above this alias", key)
            value, size = self._anchors[event.anchor]
            self._grow(size, depth, event)
            return value
        self._grow(
            _weight(key.rpartition(".")[0]) if isinstance(event, yaml.ScalarEvent) else 1, depth, event
        )
        if event.tag not in (None, "!") and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float)", event.tag):
            raise self._error(event, f"a pipeline is plain data; remove the tag '{event.tag}'", key)
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(event, key, depth)
        else:
            value = self._mapping(key, depth)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _sequence(self, start: Any, key: str, depth: int) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            inner = f"{key}.{len(items)}"
            self.places[inner] = self._place(event)
            items.append(self._node(event, inner, depth + 1))
        if start.flow_style and all(isinstance(item, str) for item in items):
            written = self.text[start.start_mark.index : getattr(event.end_mark, "index", 0)]
            # [1,8, 2,3] would read as four numbers; [1,1,1] is plainly three.
            if re.search(r",\s|;", written) and (pair := re.search(r"(?<![\d.])\d+,\d+(?![\d.])", written)):
                message = f"'{pair[0]}' is ambiguous; use a decimal point, and a space after each comma"
                self.mistakes.append(self._error(start, message, key))
        return items

    def _mapping(self, key: str, depth: int) -> dict[str, Any]:
        items: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._error(event, "a key must be a plain word", key)
            name = event.value
            inner = f"{key}.{name}" if key else name
            if name in items:
                line = self.places[inner].rpartition(":")[2]
                message = f"duplicate key '{name}', first set on line {line}; keep one of them"
                self.mistakes.append(self._error(event, message, key))
            self.places[inner] = self._place(event)
            value = self._node(next(self._events), inner, depth + 1)
            if name != "<<":
                items[name] = value
                continue
            for base in value if isinstance(value, list) else [value]:
                if not isinstance(base, dict):
                    raise self._error(event, "`<<` merges mappings only", key)
                merged = base | merged
        return merged | items

    def _grow(self, values: float, depth: int, event: Any) -> None:
        self._count += values
        if self._count > MOST_VALUES or depth > MOST_DEPTH:
            raise self._error(event, f"the file has {_TOO_BIG}; is it a pipeline?")

    def _place(self, event: Any) -> str:
        return f"{self.origin}:{event.start_mark.line + 1}"

    def _error(self, event: Any, message: str, key: str = "") -> InputError:
        return InputError(message, key, self._place(event))

    def _syntax_error(self, error: Exception) -> InputError:
        lines = self.text.split("\n")
        mark = getattr(error, "problem_mark", None)
        if mark is None:
            control = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
            number = next((i for i, line in enumerate(lines) if control.search(line)), 0)
            message = "this line holds a control character; retype it, and save the file as UTF-8"
        else:
            number = min(mark.line, len(lines) - 1)
            if "\t" in lines[number]:
                message = "this line holds a tab, which YAML forbids; indent with spaces"
            else:
                opened = getattr(error, "context_mark", None)
                since = (
                    f" in what starts on line {opened.line + 1}" if opened and opened.line < number else ""
                )
                message = (
                    f"not valid YAML ({getattr(error, 'problem', '')}{since}); check the indentation, "
                    "brackets and quotes, and that each colon has a space after it"
                )
        return InputError(message, place=f"{self.origin}:{number + 1}")
