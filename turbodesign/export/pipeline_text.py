"""A pipeline's data as YAML that a person might have typed."""

import re
from collections.abc import Mapping
from math import pi
from pathlib import Path
from typing import Any
from zlib import crc32

import yaml

_FEW = 11  # fewer points than any outline has


class _Dumper(yaml.SafeDumper):
    """Leaves `0.5` and `No` unquoted, since a pipeline's scalars are read as text."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        tag = super().resolve(kind, value, implicit)
        return self.DEFAULT_SCALAR_TAG if kind is yaml.ScalarNode and not tag.endswith(":null") else tag

    def represent_data(self, data: Any) -> Any:
        return super().represent_data(data if isinstance(data, dict | list | None) else str(data))

    def represent_items(self, items: list[Any]) -> yaml.SequenceNode:
        """Plain values go on one line, unless a comma in one could be misread there."""
        plain = not any(isinstance(item, dict | list) or "," in str(item) for item in items)
        return self.represent_sequence(self.DEFAULT_SEQUENCE_TAG, items, flow_style=plain or None)

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(list, _Dumper.represent_items)


def pipeline_text(data: dict[str, Any], comment: str) -> str:
    """A whole file under a one-line comment."""
    text = yaml.dump(_as_typed(data), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
    return f"# {comment}\n{text}"


def write_pipeline(data: dict[str, Any], comment: str, path: Path) -> None:
    """A file for the user to edit. Its comment ends in a checksum, by which `is_unedited` knows it."""
    first, _, rest = pipeline_text(data, comment).partition("\n")
    path.write_text(f"{first} [{_checksum(first, rest)}]\n{rest}", encoding="utf-8")


def is_unedited(path: Path) -> bool:
    """Whether this file is as `write_pipeline` left it."""
    first, _, rest = path.read_text(encoding="utf-8", errors="replace").partition("\n")
    comment, _, stamp = first.rpartition(" ")
    return stamp == f"[{_checksum(comment, rest)}]"


def _checksum(*texts: str) -> str:
    return f"{crc32(''.join(texts).encode()):08x}"


def flow_text(value: Any) -> str:
    """One value, with braces and brackets in place of indentation."""
    text = yaml.dump([value], Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=True)
    return text.strip()[1:-1]


def without_points(value: Any) -> Any:
    """A pipeline for reading, in which a note stands for each list of a blade's points."""
    if isinstance(value, list):
        return [without_points(item) for item in value]
    if not isinstance(value, Mapping):
        return value
    if isinstance(value.get("x"), list) and isinstance(value.get("y"), list) and len(value["x"]) > _FEW:
        rest = {key: item for key, item in value.items() if key not in ("x", "y", "source", "unit")}
        return {
            "points": f"{len(value['x']):,} from {value.get('source', 'the pipeline')}; see results.json"
        } | rest
    return {key: without_points(item) for key, item in value.items()}


def _as_typed(value: Any, key: str = "") -> Any:
    """Each value in the usual one of the spellings that read back to exactly the same."""
    if isinstance(value, dict):
        return {name: _as_typed(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_as_typed(item) for item in value]
    if isinstance(value, bool | float):
        return str(value).lower().removesuffix(".0")
    if key == "shaft_speed" and (speed := re.fullmatch(r"(\d+\.\d+) rad/s", str(value))):
        rpm = f"{float(speed[1]) * 30 / pi:.10g}"
        if float(rpm) * (pi / 30) == float(speed[1]):
            return f"{rpm} rpm"
    return value
