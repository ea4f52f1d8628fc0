"""The pipeline's JSON Schema, made from the settings classes."""

from typing import Any, Literal, get_args, get_origin

import attrs

from turbodesign.base.model import Model
from turbodesign.base.settings import Spec
from turbodesign.host.config.coordinates import WRITTEN
from turbodesign.host.config.structure import alternatives, fields_of, unstructure
from turbodesign.host.keys import BY_ROW, CHOSEN, LISTED, SUGGEST
from turbodesign.host.pipeline import Heading, pipeline_keys, settings_keys
from turbodesign.host.plugins import Host
from turbodesign.study.concepts.settings import SuggestSettings
from turbodesign.study.settings import StudySettings

Schema = dict[str, Any]
_KEYWORDS = {
    "above": "exclusiveMinimum",
    "at_least": "minimum",
    "below": "exclusiveMaximum",
    "at_most": "maximum",
}


def pipeline_schema(host: Host) -> Schema:
    """What an editor needs to complete and check a pipeline. `turbodesign check` goes further."""
    definitions: Schema = {
        step: {"anyOf": [form for offer in offers.values() for form in _forms(offer.model)] or [{"not": {}}]}
        for step, offers in host.models.items()
        if step != "analysis"
    }

    def model(step: str) -> Schema:
        return {"$ref": f"#/$defs/{step}"}

    def several(step: str) -> Schema:
        return {"anyOf": [model(step), {"type": "array", "items": model(step)}]}

    keys = _settings(Heading)["properties"]
    keys["fluid"] = {
        "anyOf": [
            {"type": "string"},
            model("thermo"),
            _settings(host.models["thermo"][host.named_fluids].model.settings),
        ]
    }
    keys |= {key: model(key) for key in CHOSEN} | {key: several(key) for key in LISTED}
    keys |= {key: {"anyOf": [_settings(cls), {"type": "null"}]} for key, cls in settings_keys(host).items()}
    for key in "geometry", "span":  # these have a default model, whose settings then need no `model`
        keys[key] = {"anyOf": [keys[key], *(_settings(o.model.settings) for o in host.models[key].values())]}
    keys["study"] = _settings(StudySettings)
    keys.setdefault(SUGGEST, _settings(SuggestSettings))
    for key in BY_ROW:
        each = several(key) if key == "losses" else model(key)
        keys[key] = {"anyOf": [each, _object({"stator": each, "rotor": each}, [])]}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "turbodesign pipeline",
        **_object({key: keys[key] for key in (*pipeline_keys(host), SUGGEST)}, ["fluid", "conditions"]),
        "$defs": definitions,
    }


def _object(properties: Schema, required: list[str]) -> Schema:
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _forms(model: Model) -> list[Schema]:
    """`{model: name, ...}`, and the bare name where no setting is required."""
    name, settings = {"const": model.name, "description": model.summary}, _settings(model.settings)
    full = _object({"model": name} | settings["properties"], ["model", *settings["required"]])
    return [full] if settings["required"] else [name, full]


def _settings(cls: type) -> Schema:
    fields = fields_of(cls).values()
    properties = {}
    for field in fields:
        unit = f" [{field.spec.unit}]" if field.spec.unit else ""
        properties[field.name] = _type(field.type, field.spec) | {"description": field.spec.doc + unit}
        if not field.required and field.default is not None:
            properties[field.name]["default"] = unstructure(field.default, field.spec)
    return _object(properties, [field.name for field in fields if field.required])


def _type(kind: Any, spec: Spec) -> Schema:
    if len(members := alternatives(kind)) > 1:
        return {"anyOf": [_type(member, spec) for member in members]}
    (kind,) = members
    origin, args = get_origin(kind), get_args(kind)
    if kind in WRITTEN:
        either = {"oneOf": [{"required": ["file"]}, {"required": ["x", "y"]}]}
        return {"anyOf": [{"type": "string"}, _settings(kind) | either]}
    if attrs.has(kind):
        return _settings(kind)
    if origin is Literal:
        return {"enum": list(args)}
    if origin is dict:
        return {"type": "object", "additionalProperties": _type(args[1], spec)}
    if origin is list or (origin is tuple and args[-1] is ...):
        return {"type": "array", "items": _type(args[0], spec)}
    if origin is tuple:
        items = [_type(arg, spec) for arg in args]
        return {"type": "array", "prefixItems": items, "minItems": len(args), "maxItems": len(args)}
    if kind in (float, int):
        bounds = {
            word: getattr(spec, name) for name, word in _KEYWORDS.items() if getattr(spec, name) is not None
        }
        bare = [] if spec.unit == "rad/s" else ["integer" if kind is int else "number"]
        return {"type": [*bare, "string"], "pattern": r"^\s*[-+]?\.?[0-9]", **bounds}  # text carries a unit
    return {str: {"type": "string"}, bool: {"type": "boolean"}}.get(kind, {})
