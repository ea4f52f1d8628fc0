"""Between plain data and settings classes, collecting every mistake on the way in."""

import operator
import types
import typing
from functools import cache, lru_cache
from typing import Any, Literal, get_args, get_origin

import attrs

from turbodesign.base.coordinates import Coordinates, SpanCoordinates
from turbodesign.base.errors import InputError, PluginError, TurbodesignError, suggest
from turbodesign.base.model import Choice, FluidChoice
from turbodesign.base.settings import Spec, spec_of
from turbodesign.host.config.coordinates import WRITTEN, as_data, in_full, read_coordinates
from turbodesign.host.config.units import describe, read_quantity

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_BOUNDS = {"above": operator.gt, "at_least": operator.ge, "below": operator.lt, "at_most": operator.le}

_SCALARS = (float, int, bool, str)


class UnknownKey(InputError):
    """Placed at the key's own line, but named by the mapping that holds it."""

    def __str__(self) -> str:
        parent = self.key.rpartition(".")[0]
        return ": ".join(part for part in (self.place, parent, self.message) if part)


@attrs.frozen
class Field:
    """One setting: its declaration, its type with None taken out, and its default."""

    name: str
    type: Any
    spec: Spec
    default: Any

    @property
    def required(self) -> bool:
        return self.default is attrs.NOTHING


@cache
def fields_of(cls: type) -> dict[str, Field]:
    """The settings of a class, by name."""
    if cls in WRITTEN:
        return fields_of(WRITTEN[cls])
    try:
        hints = typing.get_type_hints(cls)
    except NameError as error:
        raise PluginError(f"the settings class {cls.__name__} has an unknown type ({error})") from error
    fields = {}
    for field in attrs.fields(cls):
        default = field.default.factory() if hasattr(field.default, "factory") else field.default
        if field.init:
            fields[field.name] = Field(field.name, hints.get(field.name, float), spec_of(field), default)
    return fields


def alternatives(kind: Any) -> list[Any]:
    """The types that a union allows, without None; of any other type, itself."""
    if kind is not float and get_origin(kind) in (types.UnionType, typing.Union):
        return [member for member in get_args(kind) if member is not type(None)]
    return [kind]


def unknown_key(name: str, known: list[str], parent: str) -> InputError:
    """The error for a key that does not belong."""
    hint = "if it is part of a number, use a decimal point" if name.isdigit() else suggest(name, known)
    return UnknownKey(f"unknown key '{name[:60]}'; {hint}", join(parent, name.replace(".", "·")))


def join(parent: str, name: object) -> str:
    """A dotted key."""
    return f"{parent}.{name}" if parent else str(name)


def structure(cls: type, data: Any, key: str, mistakes: list[TurbodesignError]) -> Any:
    """An instance of the settings class `cls`, or None after adding to `mistakes`."""
    fields, before = fields_of(cls), len(mistakes)
    data = {} if data is None else data
    if not isinstance(data, dict):
        wanted = f"keys such as {', '.join(fields)}" if fields else "{}, since this takes no settings"
        off = "; to switch it off, remove the key" if str(data).lower() in ("false", "no", "off") else ""
        mistakes.append(InputError(f"expected {wanted}, not {describe(data)}{off}", key))
        return None
    unknown = [unknown_key(name, list(fields), key) for name in data if name not in fields]
    mistakes += unknown
    values = {}
    for name, field in fields.items():
        if data.get(name) is not None or (name in data and field.default is not None):
            values[name] = _value(field.type, field.spec, data[name], join(key, name), mistakes)
        elif field.required and not any(f"mean '{name}'" in error.message for error in unknown):
            mistakes.append(InputError(f"missing key '{name}'. {field.spec.doc}".strip(), key))
    if len(mistakes) > before:
        return None
    try:
        return cls(**values)
    except TurbodesignError as error:
        error.key = join(key, error.key) if error.key else key
        mistakes.append(error)
    except (ValueError, TypeError) as error:  # from attrs' own validators
        mistakes.append(InputError(str(error.args[0] if error.args else error), key))
    return None


def unstructure(value: Any, spec: Spec | None = None) -> Any:
    """Plain data that `structure` turns into the same settings, with the defaults written out."""
    if isinstance(value, _SCALARS):
        return f"{value!r} rad/s" if spec and spec.unit == "rad/s" else value
    if isinstance(value, Coordinates):
        return as_data(value)
    if isinstance(value, Choice):
        return {"model": value.model.name} | unstructure(value.settings)
    if hasattr(value, "__attrs_attrs__"):
        return {  # every run does this, so plain numbers are spared the call
            field.name: item
            if item.__class__ in _SCALARS and field.spec.unit != "rad/s"
            else unstructure(item, field.spec)
            for name, field in fields_of(value.__class__).items()
            if (item := getattr(value, name)) is not None
        }
    if isinstance(value, tuple | list):
        return [unstructure(item, spec) for item in value]
    if isinstance(value, dict):
        return {name: unstructure(item, spec) for name, item in value.items()}
    return value


def _value(kind: Any, spec: Spec, data: Any, key: str, mistakes: list[TurbodesignError]) -> Any:
    members = alternatives(kind)
    kind = _pick(members, data)
    try:
        if kind is float:  # most settings are, and their text seldom changes from one run to the next
            return _float_in_text(spec, data) if isinstance(data, str) else _scalar(kind, spec, data)
        origin: Any = get_origin(kind)
        args = get_args(kind)
        if kind is Any or kind is FluidChoice:  # the latter has been read by `ChoiceReader`
            return data
        if kind in WRITTEN:
            written = structure(WRITTEN[kind], in_full(data), key, mistakes)
            return written and read_coordinates(written, key, tuple[SpanCoordinates, ...] in members)
        if attrs.has(kind):
            return structure(kind, data, key, mistakes)
        if origin in (tuple, list):
            kinds = _item_types(args if origin is tuple else (args[0], ...), data)
            return origin(_value(k, spec, data[i], join(key, i), mistakes) for i, k in enumerate(kinds))
        if origin is dict:
            if not isinstance(data, dict):
                raise InputError(f"expected `key: value` lines, not {describe(data)}")
            return {
                name: _value(args[1], spec, item, join(key, name), mistakes) for name, item in data.items()
            }
        return _scalar(kind, spec, data)
    except TurbodesignError as error:
        error.key = key
        mistakes.append(error)
        return None


def _pick(members: list[Any], data: Any) -> Any:
    """The member of a union whose shape the data has."""
    if len(members) == 1:
        return members[0]

    def fits(member: Any) -> bool:
        origin: Any = get_origin(member)
        if origin in (tuple, list):
            return isinstance(data, list)
        if member in WRITTEN:
            return not isinstance(data, list)
        if origin is dict or attrs.has(member):
            return isinstance(data, dict)
        if get_origin(member) is Literal:
            return str(data).lower() in (str(option).lower() for option in get_args(member))
        return not isinstance(data, list | dict)

    words = [member for member in members if get_origin(member) is Literal]  # `auto | float` tries the word
    return next(filter(fits, words + members), members[0])


def _item_types(args: tuple[Any, ...], data: Any) -> tuple[Any, ...]:
    if not isinstance(data, list):
        raise InputError(f"expected a list in square brackets, not {describe(data)}")
    if args[-1] is ...:
        return args[:1] * len(data)
    if len(data) != len(args):
        hint = "; a decimal comma splits a number in two, so use a point" if len(data) > len(args) else ""
        raise InputError(f"expected a list of {len(args)} values, not {len(data)}{hint}")
    return args


@lru_cache(maxsize=1024)
def _float_in_text(spec: Spec, text: str) -> Any:
    return _scalar(float, spec, text)


def _scalar(kind: Any, spec: Spec, data: Any) -> Any:
    if kind in (float, int):
        number = read_quantity(data, spec.unit)
        if kind is int and not number.is_integer():
            raise InputError(f"expected a whole number, not {number:g}")
        _check_bounds(number, spec, data)
        return kind(number)
    if data is None or not isinstance(data, str | int | float):
        raise InputError(f"expected one word or line of text, not {describe(data)}")
    if kind is str:
        return str(data)
    if kind is not bool and get_origin(kind) is not Literal:
        raise PluginError(f"a setting cannot have the type {kind}; see `turbodesign.setting`")
    options = _TRUTH if kind is bool else {str(option).lower(): option for option in get_args(kind)}
    if str(data).lower() not in options:
        raise InputError(f"unknown value {describe(str(data))}; {suggest(str(data), options)}")
    return options[str(data).lower()]


def describe_bounds(spec: Spec) -> str:
    """The bounds in words, or nothing."""
    bounds = ((name.replace("_", " "), getattr(spec, name)) for name in _BOUNDS)
    return " and ".join(f"{words} {bound:g}" for words, bound in bounds if bound is not None)


def _check_bounds(number: float, spec: Spec, written: Any) -> None:
    for name, holds in _BOUNDS.items():
        if (bound := getattr(spec, name)) is not None and not holds(number, bound):
            unit = f" {spec.unit}" if spec.unit else ""
            hints = [f"must be {describe_bounds(spec)}{unit}, not {number:g}{unit}", spec.remedy]
            if number > bound > 0 and str(written)[-1:].isdigit():  # the usual slips with a bare number
                if spec.unit == "m":
                    hints.append(f"a bare number is in metres, so write {number:g} mm if that is meant")
                elif spec.unit is None and bound <= 1 and 2 < number <= 100 * bound:
                    hints.append(f"write {number:g} % if a percentage is meant")
            raise InputError("; ".join(filter(None, hints)))
