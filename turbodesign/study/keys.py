"""The keys of a pipeline that a study varies: what each one means, and the values that it takes."""

from collections.abc import Mapping
from math import pi
from typing import Any, get_args, get_origin

import attrs
from attrs import field, frozen

from turbodesign.base.errors import InputError, suggest
from turbodesign.export.csv_text import Cell
from turbodesign.host.config.choices import ChoiceReader
from turbodesign.host.config.structure import alternatives, fields_of
from turbodesign.host.config.units import read_quantity
from turbodesign.host.keys import CHOSEN
from turbodesign.host.pipeline import pipeline_keys, settings_keys, step_defaults, with_defaults
from turbodesign.host.plugins import Host

_NO_EFFECT = ("format", "name", "export", "study")


@frozen(kw_only=True)
class Key:
    """A dotted key. `number` is float or int if it takes one, and `options` holds other values by label.

    A study handles a value as its cell in study.csv: a number in SI, degrees or rpm, or else a label.
    """

    path: str
    number: type | None = None
    only_numbers: bool = False
    setting_unit: str | None = None
    options: Mapping[str, Any] = field(factory=dict)

    @property
    def unit(self) -> str | None:
        return "rpm" if self.setting_unit == "rad/s" else self.setting_unit

    @property
    def column(self) -> str:
        return f"{self.path}_rpm" if self.unit == "rpm" else self.path

    def read(self, written: Any) -> float:
        """The cell for a quantity as the user wrote it."""
        if self.number is None:
            raise InputError("this key is not one number, so it has no range; list its values under `grid`")
        number = read_in(written, self.unit)
        if self.number is int and not number.is_integer():
            raise InputError(f"expected a whole number, not {number:g}")
        return int(number) if self.number is int else number

    def value(self, cell: Cell) -> Any:
        """What to put in the pipeline for a cell."""
        if isinstance(cell, str):
            return self.options[cell]
        return f"{repr(cell).removesuffix('.0')} rpm" if self.unit == "rpm" else cell


def read_in(written: Any, unit: str | None) -> float:
    """As `read_quantity`, with rpm for a shaft speed."""
    if unit != "rpm":
        return read_quantity(written, unit)
    return float(f"{read_quantity(written, 'rad/s') * 30 / pi:.14g}")


def find_key(path: str, data: Mapping[str, Any], host: Host) -> Key:
    """The setting that `path` names, given the models that the pipeline `data` chooses."""
    top, *rest = path.split(".")
    if top in _NO_EFFECT:
        raise InputError(f"'{top}' has no effect on a design; vary another key")
    if top not in (keys := pipeline_keys(host)):
        raise InputError(
            f"unknown key '{top[:60]}'; {suggest(top, (k for k in keys if k not in _NO_EFFECT))}"
        )
    if settings := settings_keys(host).get(top):
        return _in_settings(path, settings, rest)

    reader, node = ChoiceReader(host, []), data.get(top)
    if top in CHOSEN:
        node = with_defaults({top: node or {}}, step_defaults(data.get("meanline"), host))[top]
    step = "thermo" if top == "fluid" else top
    while rest and rest != ["model"]:
        offer = reader.offer(step, node) or (
            reader.offer(step, host.named_fluids) if top == "fluid" else None
        )
        if offer:
            return _in_settings(path, offer.model.settings, rest)
        inner = children(node)
        if "model" in inner or not inner:
            raise InputError(f"the pipeline names no known model for this key; give `{top}` its `model`")
        if (name := rest.pop(0)) not in inner:
            raise InputError(f"`{top}` has no '{name[:60]}' here; {suggest(name, inner)}")
        node = inner[name]
    return Key(path=path)


def children(node: Any) -> dict[str, Any]:
    """What a mapping or a list holds, by the name that it has in a dotted key."""
    if isinstance(node, list):
        return {str(i): item for i, item in enumerate(node)}
    return node if isinstance(node, dict) else {}


def _in_settings(path: str, kind: Any, names: list[str]) -> Key:
    unit = None
    for name in names:
        kind = next((k for k in alternatives(kind) if _holds(k, name)), None)
        if kind is None:
            raise InputError(f"there is no '{name[:60]}' within this key; a list's items are numbered from 0")
        args = get_args(kind)
        if attrs.has(kind):
            if name not in (fields := fields_of(kind)):
                raise InputError(f"unknown key '{name[:60]}'; {suggest(name, fields)}")
            kind, unit = fields[name].type, fields[name].spec.unit
        elif get_origin(kind) is dict:
            kind = args[1]
        else:
            kind = args[0] if _any_length(kind) else args[int(name)]
    kinds = alternatives(kind)
    number = next((k for k in (float, int) if k in kinds), None)
    return Key(path=path, number=number, only_numbers=kinds == [number], setting_unit=unit)


def _holds(kind: Any, name: str) -> bool:
    if get_origin(kind) in (tuple, list):
        return name.isdecimal() and len(name) < 7 and (_any_length(kind) or int(name) < len(get_args(kind)))
    return attrs.has(kind) or get_origin(kind) is dict


def _any_length(kind: Any) -> bool:
    return get_origin(kind) is list or get_args(kind)[-1] is ...
