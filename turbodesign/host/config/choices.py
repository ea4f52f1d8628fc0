"""Reading the keys that choose models, and writing them back in full."""

from typing import Any

from attrs import evolve

from turbodesign.base.errors import InputError, PluginError, TurbodesignError, nearest
from turbodesign.base.model import Choice, FluidChoice
from turbodesign.host.config.structure import (
    alternatives,
    fields_of,
    join,
    structure,
    unknown_key,
    unstructure,
)
from turbodesign.host.config.units import describe
from turbodesign.host.plugins import Host, Offer
from turbodesign.solvers.row_models import PerRow
from turbodesign.thermo.fluid import Fluid

_KINDS = ["stator", "rotor"]


class ChoiceReader:
    """Each method returns None, or leaves an item out, after adding to `mistakes`."""

    def __init__(self, host: Host, mistakes: list[TurbodesignError]) -> None:
        self._host = host
        self._mistakes = mistakes

    def offer(self, step: str, data: Any) -> Offer | None:
        """The model that `data` names, if there is one."""
        name = data.get("model") if isinstance(data, dict) else data
        offers = self._host.models[step]
        return offers.get(name) or offers.get(name.lower()) if isinstance(name, str) else None

    def one(self, step: str, data: Any, key: str) -> Choice | None:
        """`name`, or `{model: name, setting: value}`."""
        if (offer := self.offer(step, data)) is None:
            self._mistakes.append(self._no_model(step, data, key))
            return None
        values = {k: v for k, v in data.items() if k != "model"} if isinstance(data, dict) else {}
        return self._choice(offer, values, key)

    def fluid(self, data: Any, key: str = "fluid") -> Choice | None:
        """As `one`; a name that is no model's is that of a fluid."""
        if isinstance(data, str) and self.offer("thermo", data) is None:
            data = {"name": data}
        if isinstance(data, dict) and "name" in data and "model" not in data:
            # A dotted key turns `fluid: ideal_gas` into a `name`, like `fluid: Air`.
            offer, rest = self.offer("thermo", data["name"]), {k: v for k, v in data.items() if k != "name"}
            usual = self.offer("thermo", self._host.named_fluids)
            if offer and usual and rest.keys() - fields_of(usual.model.settings).keys():
                return self._choice(offer, rest, key)
            data = {"model": self._host.named_fluids} | data
        return self.one("thermo", data, key)

    def analysis(self, name: str, data: Any) -> Choice | None:
        """The settings under an analysis's own key."""
        offer = self._host.analyses[name]
        for key, field in fields_of(offer.model.settings).items() if isinstance(data, dict) else ():
            if FluidChoice in alternatives(field.type) and data.get(key) is not None:
                data = data | {key: self._other_fluid(data[key], join(name, key))}
        return self._choice(offer, data, name)

    def _other_fluid(self, data: Any, key: str) -> Choice | None:
        """It is made once here, so that a wrong name shows before anything is designed."""
        choice = self.fluid(data, key)
        try:
            if choice:
                choice.expect(Fluid)
        except TurbodesignError as error:
            error.key = key
            self._mistakes.append(error)
        return choice

    def default(self, key: str, data: Any) -> Any:
        """A key's default, less the settings that were meant for a built-in model which a plugin replaces."""
        if isinstance(data, list):
            return [self.default(key, item) for item in data]
        offer = self.offer(key, data) if key in self._host.models else None
        return offer.model.name if offer and offer.replaces_builtin else data

    def several(self, step: str, data: Any, key: str) -> tuple[Choice, ...]:
        """One choice, or a list of different ones."""
        items = (
            [(join(key, i), item) for i, item in enumerate(data)] if isinstance(data, list) else [(key, data)]
        )
        choices: dict[str, Choice] = {}
        for inner, item in items:
            if (choice := self.one(step, item, inner)) is None:
                continue
            if choice.model.name in choices:
                self._mistakes.append(InputError(f"'{choice.model.name}' is listed twice; keep one", inner))
            choices[choice.model.name] = choice
        return tuple(choices.values())

    def per_row(self, step: str, data: Any, key: str, default: Any) -> PerRow:
        """Choices for all rows, or `{stator: ..., rotor: ...}`, where one left out gets the default."""

        def read(value: Any, inner: str) -> tuple[Choice, ...]:
            if step == "losses" and value != []:  # only losses add up
                return self.several(step, value, inner)
            return tuple(filter(None, [self.one(step, value, inner)]))

        offer = self.offer(step, data) if isinstance(data, dict) else None
        if offer and (kinds := (data.keys() & _KINDS) - fields_of(offer.model.settings).keys()):
            message = (
                f"'{offer.model.name}' is chosen for every row. For a model of each kind of row, write "
                f"`{step}: {{stator: ..., rotor: ...}}`"
            )
            self._mistakes.append(InputError(message, join(key, min(kinds))))
            return PerRow(stator=(), rotor=())
        if not (isinstance(data, dict) and "model" not in data and data.keys() & _KINDS):
            both = read(data, key)
            return PerRow(stator=both, rotor=both)
        self._mistakes += [unknown_key(name, ["model", *_KINDS], key) for name in data if name not in _KINDS]
        stator, rotor = (read(data.get(kind, default), join(key, kind)) for kind in _KINDS)
        return PerRow(stator=stator, rotor=rotor)

    def _choice(self, offer: Offer, values: Any, key: str) -> Choice | None:
        unread = Choice(model=offer.model, settings=offer.model.settings, key=key, plugin=offer.plugin)
        try:
            settings = unread.guarded(structure, values, key, self._mistakes)
        except PluginError as error:
            self._mistakes.append(error)
            return None
        if settings is None:
            return None
        return evolve(unread, settings=settings, replaces_builtin=offer.replaces_builtin)

    def _no_model(self, step: str, data: Any, key: str) -> InputError:
        names = sorted(self._host.models[step])
        name = data.get("model") if isinstance(data, dict) else data
        if not isinstance(name, str):
            what = "missing key 'model'" if isinstance(data, dict) else f"{describe(data)} names no model"
            return InputError(f"{what}; choose from {', '.join(names)}", key)
        listed = f"choose from {', '.join(names)}, or load its plugin with --plugin"
        return InputError(
            f"unknown model {describe(name)}; {nearest(name, names) or listed}",
            join(key, "model") if isinstance(data, dict) else key,
        )


def write(value: Any) -> Any:
    """Plain data for a choice, a list of them, choices by row, or a section's settings."""
    if isinstance(value, PerRow):
        stator, rotor = (write(c[0] if len(c) == 1 else c) for c in (value.stator, value.rotor))
        return stator if stator == rotor else {"stator": stator, "rotor": rotor}
    if isinstance(value, tuple):
        return [write(item) for item in value]
    return unstructure(value)
