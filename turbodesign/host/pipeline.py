"""A pipeline: the validated contents of one file."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import attrs
from attrs import frozen

from turbodesign.base.errors import InputError, Mistakes, TurbodesignError
from turbodesign.base.model import AnalysisModel, Choice, ExportModel, MeanlineModel
from turbodesign.base.notices import Collect, Notice, repeat, warn
from turbodesign.base.settings import setting
from turbodesign.host.config.choices import ChoiceReader, write
from turbodesign.host.config.document import Document
from turbodesign.host.config.files import current_reading, reading
from turbodesign.host.config.structure import structure, unknown_key, unstructure
from turbodesign.host.keys import BY_ROW, CHOSEN, DESIGN_KEYS, HEADING, LAST_KEYS, LISTED, PLAIN, SUGGEST
from turbodesign.host.plugins import Host
from turbodesign.manufacturing import Manufacturing
from turbodesign.solvers.row_models import PerRow
from turbodesign.thermo.audit import audit
from turbodesign.thermo.duty import (
    INLET_PRESSURES,
    Conditions,
    Duty,
    check_direction,
    least_duty,
    resolve_duty,
)
from turbodesign.thermo.fluid import Fluid, State

FORMAT = 1

_LAST_READ: WeakKeyDictionary[Host, dict[str, tuple[str, Any, list[Notice]]]] = WeakKeyDictionary()
_WITHOUT_MEANLINE = (*HEADING, "fluid", "conditions", "passage", *LAST_KEYS)


@frozen(kw_only=True)
class Heading:
    format: int = setting("The version of the pipeline format.", default=FORMAT, at_least=1)
    name: str = setting("A title for the results.", default="Untitled")

    def __attrs_post_init__(self) -> None:
        if self.format > FORMAT:
            raise InputError(f"this release reads format {FORMAT}, not {self.format}; upgrade it", "format")


@frozen(kw_only=True)
class Setup:
    """Each top-level key as models and settings, and the `duty` that fluid and conditions amount to.

    Where the conditions are `sliding`, that is only the least duty, until the inlet pressure is found.
    """

    format: int
    name: str
    fluid: Choice
    conditions: Conditions
    meanline: Choice | None = None
    geometry: Choice | None = None
    losses: PerRow | None = None
    deviation: PerRow | None = None
    span: Choice | None = None
    sections: PerRow | None = None
    passage: Choice | None = None
    parasitic: tuple[Choice, ...] | None = None
    manufacturing: Manufacturing | None = None
    analyses: tuple[Choice, ...] = ()
    export: tuple[Choice, ...] = ()
    duty: Duty

    @property
    def exporters(self) -> list[tuple[Choice, ExportModel]]:
        """The exports in the order of running: those that describe the run go last."""
        pairs = [(choice, choice.model) for choice in self.export if isinstance(choice.model, ExportModel)]
        return sorted(pairs, key=lambda pair: pair[1].describes)

    def to_dict(self) -> dict[str, Any]:
        """The pipeline with every default written out, in SI and degrees. It runs to the same result."""
        values = [(key, getattr(self, key)) for key in DESIGN_KEYS]
        values += [*((choice.key, choice.settings) for choice in self.analyses), ("export", self.export)]
        return {key: write(value) for key, value in values if value is not None}

    def choices(self) -> Iterator[Choice]:
        """Every model that is chosen."""
        yield from filter(None, [self.fluid, *(getattr(self, key) for key in CHOSEN)])
        for by_row in filter(None, (getattr(self, key) for key in BY_ROW)):
            yield from by_row.stator + by_row.rotor
        yield from (self.parasitic or ()) + self.analyses + self.export


def pipeline_keys(host: Host) -> list[str]:
    """Every top-level key that a pipeline may have."""
    return [*DESIGN_KEYS, *host.analyses, *LAST_KEYS]


def settings_keys(host: Host) -> dict[str, type]:
    """The top-level keys that hold settings and name no model, with their classes."""
    return PLAIN | {name: offer.model.settings for name, offer in host.analyses.items()}


def read_pipeline(document: Document, host: Host) -> Setup:
    """Validate a document. Raises `Mistakes` with everything that is wrong with it."""
    with reading(document.files):
        return _read_setup(document, host)


def with_points(document: Document, host: Host) -> Document:
    """The document with the points of each file that it names in that name's place, so that it stands alone.

    Mistakes are left for `read_pipeline` to report.
    """
    reader = ChoiceReader(host, [])
    with reading(document.files) as read, Collect():
        for key, value in document.data.items():
            if key in (*CHOSEN, *BY_ROW, *host.analyses, "fluid", *LISTED):
                _read_key(key, value, None, reader, [])
    return document.with_values({key: unstructure(points) for key, points in read.found.items()})


def _read_setup(document: Document, host: Host) -> Setup:
    mistakes, keys = list(document.mistakes), pipeline_keys(host)
    reader = ChoiceReader(host, mistakes)
    mistakes += [_unknown(key, keys) for key in document.data if key not in keys]
    data = {key: value for key, value in document.data.items() if key in keys and value is not None}
    # Settings with nothing under their key are the defaults.
    data |= {key: {} for key in document.data.keys() - data.keys() if key in PLAIN or key in host.analyses}

    offer = reader.offer("meanline", data.get("meanline"))
    meanline = offer.model if offer and isinstance(offer.model, MeanlineModel) else None
    defaults = step_defaults(data.get("meanline"), host)
    mistakes += _refused_keys(data, meanline, host)
    mistakes += _missing_keys(data | defaults, meanline, host, mistakes)
    mistakes += _mass_flow_mistakes(data.get("conditions"), meanline, "meanline" not in data)
    data = with_defaults(data, defaults)

    heading = structure(Heading, {k: data[k] for k in HEADING if k in data}, "", mistakes)
    values: dict[str, Any] = {}
    for key, value in data.items():
        if key not in (*HEADING, "study"):
            read = partial(_read_key, key, value, defaults.get(key), reader, mistakes)
            values[key] = _recall(host, key, (value, defaults.get(key)), read, mistakes)
    values["analyses"] = tuple(filter(None, [values.pop(name, None) for name in host.analyses]))

    machine = meanline.machine if meanline else "either"
    mistakes += _misfits(values, machine)
    slides = _slides(data.get("conditions"), meanline)
    inputs = data.get("fluid"), data.get("conditions"), machine, slides
    made = partial(_recall, host, "fluid made", data.get("fluid"), mistakes=mistakes)
    read = partial(_read_duty, values, machine, slides, made, mistakes)
    duty = _recall(host, "fluid+conditions", inputs, read, mistakes)
    if mistakes or duty is None:
        raise Mistakes(sorted(map(document.locate, mistakes), key=_line))
    setup = Setup(format=heading.format, name=heading.name, duty=duty, **values)
    _warn_of_replacements(setup)
    return setup


def _unknown(key: str, keys: list[str]) -> InputError:
    if key == SUGGEST:
        return InputError("only `turbodesign suggest` reads this key; use that, or remove it", key)
    return unknown_key(key, keys, "")


def step_defaults(written: Any, host: Host) -> dict[str, Any]:
    """What stands for the top-level keys that a pipeline leaves out, given its `meanline` as written."""
    reader = ChoiceReader(host, [])
    offer = reader.offer("meanline", written)
    if not (offer and isinstance(meanline := offer.model, MeanlineModel)):
        return {}
    own = Choice(model=meanline, settings=written, key="meanline", plugin=offer.plugin)
    suited = own.guarded(meanline.defaults_for) if meanline.defaults_for else {}
    usual = {"manufacturing": {}, **host.defaults, **meanline.defaults, **suited}
    return {key: reader.default(key, value) for key, value in usual.items()}


def with_defaults(data: Mapping[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """A pipeline's data, laid over its `step_defaults`."""
    return defaults | {k: _over(defaults.get(k), v) if k in (*CHOSEN, *PLAIN) else v for k, v in data.items()}


def _read_key(
    key: str, value: Any, default: Any, reader: ChoiceReader, mistakes: list[TurbodesignError]
) -> Any:
    if key == "fluid":
        return reader.fluid(value)
    if key in CHOSEN:
        return reader.one(key, value, key)
    if key in BY_ROW:
        return reader.per_row(key, value, key, default)
    if key in PLAIN:
        return structure(PLAIN[key], value, key, mistakes)
    return reader.several(key, value, key) if key in LISTED else reader.analysis(key, value)


def _recall(
    host: Host, key: str, inputs: Any, read: Callable[[], Any], mistakes: list[TurbodesignError]
) -> Any:
    """What `read` gave this host last time, if the inputs are the same: a study changes few keys."""
    last = _LAST_READ.setdefault(host, {})
    text = repr(inputs)  # unlike ==, it tells 1 from True
    if key in last and last[key][0] == text:
        _, value, notices = last[key]
    else:
        found = current_reading().found
        before = len(found)
        with Collect() as notices:
            value = read()
        if not mistakes and len(found) == before:  # the same name may be another file next time
            last[key] = text, value, notices
    repeat(notices)
    return value


def _machineless_keys(data: dict[str, Any], host: Host) -> set[str]:
    """The keys of a pipeline with no `meanline` that give it something to do all the same."""
    models = {name: offer.model for name, offer in host.analyses.items()}
    alone = {
        name for name, model in models.items() if isinstance(model, AnalysisModel) and not model.needs_machine
    }
    return set() if "meanline" in data else (alone | {"passage"}) & data.keys()


def _refused_keys(data: dict[str, Any], meanline: MeanlineModel | None, host: Host) -> list[InputError]:
    """Top-level keys that make no sense beside the others."""
    refused = {}
    if alone := _machineless_keys(data, host):
        refused = {key: "it needs a `meanline`" for key in data if key not in (*_WITHOUT_MEANLINE, *alone)}
    elif meanline:
        refused = {key: f"with '{meanline.name}', {why}" for key, why in meanline.refuses.items()}
    return [InputError(f"remove this key: {why}", key) for key, why in refused.items() if key in data]


def _missing_keys(
    data: dict[str, Any], meanline: MeanlineModel | None, host: Host, mistakes: list[TurbodesignError]
) -> list[InputError]:
    """Top-level keys that are needed, unless one of the `mistakes` is a misspelling of them."""
    example = "`turbodesign new axial` writes an example"
    needed = {"fluid": "add one, such as `fluid: Air`", "conditions": example}
    if not _machineless_keys(data, host):
        needed["meanline"] = f"`turbodesign suggest` chooses one for this duty, and {example}"
    if meanline and not (meanline.finds_mass_flow or "geometry" in meanline.refuses or "geometry" in data):
        offers = host.models["geometry"].items()
        suited = (name for name, offer in offers if offer.model.machine in (meanline.machine, "either"))
        needed["geometry"] = "add " + " or ".join(f"`geometry: {name}`" for name in suited)
    return [
        InputError(f"missing key '{key}'; {remedy}")
        for key, remedy in needed.items()
        if key not in data and not any(f"mean '{key}'" in error.message for error in mistakes)
    ]


def _may_slide(meanline: MeanlineModel | None) -> bool:
    return bool(meanline and meanline.finds_mass_flow and meanline.machine == "turbine")


def _slides(conditions: Any, meanline: MeanlineModel | None) -> bool:
    """Whether this is a turbine of known hardware, and the conditions as written have no inlet pressure."""
    written = conditions if isinstance(conditions, dict) else {}
    return _may_slide(meanline) and all(written.get(key) is None for key in INLET_PRESSURES)


def _mass_flow_mistakes(conditions: Any, meanline: MeanlineModel | None, alone: bool) -> list[InputError]:
    """`alone` is a pipeline with no machine."""
    if not isinstance(conditions, dict):
        return []
    stated = [key for key in ("mass_flow", "power") if conditions.get(key) is not None]
    if alone and "power" in stated:
        return [
            InputError("a power needs a `meanline` to be sized for it; give mass_flow", "conditions.power")
        ]
    if meanline and meanline.finds_mass_flow:
        message = f"remove this key: a '{meanline.name}' machine finds its own mass flow and power"
        other = (
            {"mass_flow": "; or remove the inlet pressure, and it finds that"} if _may_slide(meanline) else {}
        )
        refused = [key for key in stated if key == "power" or not _slides(conditions, meanline)]
        return [InputError(message + other.get(key, ""), f"conditions.{key}") for key in refused]
    if meanline and not stated and conditions.keys() <= attrs.fields_dict(Conditions).keys():
        return [
            InputError(
                "missing key 'mass_flow', which sets the machine's size; or give `power`", "conditions"
            )
        ]
    return []


def _warn_of_replacements(setup: Setup) -> None:
    for choice in setup.choices():
        if choice.replaces_builtin:
            warn(
                "model_replaced",
                f"'{choice.model.name}' is the model of plugin '{choice.plugin}', not the built-in one of "
                "that name. To have both, give the plugin's another name.",
            )


def _over(default: Any, value: Any) -> Any:
    """The user's settings laid over a default's, unless they are for another model."""
    base, own = ({"model": v} if isinstance(v, str) else v for v in (default, value))
    if not (isinstance(base, dict) and isinstance(own, dict)):
        return value
    if own.get("model", base.get("model")) != base.get("model"):
        return value
    return base | {k: _over(base.get(k), v) if isinstance(v, dict) else v for k, v in own.items()}


def _misfits(values: dict[str, Any], machine: str) -> list[InputError]:
    """Models made for the other kind of machine."""
    by_row = [c for key in BY_ROW if key in values for c in values[key].stator + values[key].rotor]
    listed = *values.get("parasitic", ()), *values["analyses"]
    chosen = {c.key: c.model for c in [*by_row, *map(values.get, CHOSEN), *listed] if c}
    return [
        InputError(f"'{model.name}' is for {model.machine}s; choose another, or remove this key", key)
        for key, model in chosen.items()
        if len({machine, model.machine} - {"either"}) > 1
    ]


def _read_duty(
    values: dict[str, Any],
    machine: str,
    slides: bool,
    made: Callable[..., Any],
    mistakes: list[TurbodesignError],
) -> Duty | None:
    """The duty, if fluid and conditions were read and make sense together. `made` recalls the fluid."""
    choice, conditions = values.get("fluid"), values.get("conditions")
    if conditions and (wrong_way := check_direction(conditions, machine)):
        mistakes.append(wrong_way)
        machine = "either"
    try:
        fluid: Any = choice and made(partial(choice.expect, Fluid))
        if choice and conditions:
            examine = partial(_audit, choice, fluid) if choice.plugin else None
            resolve = least_duty if slides else partial(resolve_duty, machine=machine)
            duty: Duty = choice.guarded(lambda _: resolve(conditions, fluid, examine=examine))
            return duty
    except TurbodesignError as error:
        mistakes.append(error)
    return None


def _audit(choice: Choice, fluid: Fluid, inlet: State) -> None:
    if fault := audit(fluid, inlet):
        raise choice.fault(fault)


def _line(error: TurbodesignError) -> int:
    number = error.place.rpartition(":")[2]
    return int(number) if number.isdigit() else 0
