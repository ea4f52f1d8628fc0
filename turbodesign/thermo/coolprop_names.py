"""From a fluid's name, as people type it, to CoolProp's state objects."""

import re
from functools import cache
from typing import Any

import CoolProp.CoolProp as CP
from attrs import evolve, frozen

from turbodesign.base.errors import InputError, nearest, suggest
from turbodesign.thermo.coolprop_start import make_whole

_BACKENDS = ("HEOS", "REFPROP", "IF97", "PR", "SRK", "BICUBIC&HEOS", "TTSE&HEOS", "BICUBIC&REFPROP")
_COMPONENT = re.compile(r"([^\[\]]+?)\s*(?:\[\s*(\d*\.?\d+(?:[eE]-?\d+)?)\s*\])?")
_MOST_COMPONENTS = 20
_BLEND = ".mix"
_MOIST = (
    "write it as a mixture, such as Air[0.99]&Water[0.01]. The water's mole fraction is the relative "
    "humidity × its vapour pressure (2.34 kPa at 20 °C) / the pressure, where the air was drawn in"
)
_FLUE = "write its mole fractions, such as Nitrogen[0.75]&Oxygen[0.13]&CO2[0.04]&Water[0.08]"
_BY_COMPOSITION = {  # names that fix no composition
    **dict.fromkeys(["humidair", "moistair", "wetair"], _MOIST),
    **dict.fromkeys(["fluegas", "exhaust", "exhaustgas", "combustiongas"], _FLUE),
    "naturalgas": "write its mole fractions, such as Methane[0.92]&Ethane[0.05]&Nitrogen[0.03]",
}


@frozen(cache_hash=True)
class FluidName:
    backend: str
    components: tuple[str, ...]
    mole_fractions: tuple[float, ...] = ()

    def __str__(self) -> str:
        parts = [f"{n}[{x:g}]" for n, x in zip(self.components, self.mole_fractions, strict=False)]
        return ("" if self.backend == "HEOS" else f"{self.backend}::") + "&".join(parts or self.components)

    @property
    def is_mixture(self) -> bool:
        return len(self.components) > 1 or self.components[0].endswith(_BLEND)

    def open(self) -> Any:
        """A new `AbstractState`."""
        try:
            if "&HEOS" in self.backend:  # its tables are built on opening, and kept on disk
                evolve(self, backend="HEOS").open()
            fractions = self._pure_fractions()
            state = CP.AbstractState(self.backend, "&".join(fractions or self.components))
            if self.backend == "HEOS" and make_whole(state.fluid_names()):
                return self.open()
            if fractions:
                state.set_mole_fractions(list(fractions.values()))
        except (ValueError, RuntimeError, IndexError) as error:
            reason = str(error).strip().split("\n")[0][:200]
            raise InputError(
                f"CoolProp cannot load {self} ({reason}). Choose another backend or other components."
            ) from error
        return state

    def _pure_fractions(self) -> dict[str, float]:
        """The mole fractions, with air and other blends taken apart: CoolProp mixes only pure fluids."""
        fractions: dict[str, float] = {}
        for name, fraction in zip(self.components, self.mole_fractions, strict=False):
            parts = {name: 1.0}
            if blend := _known_names().get(_fold(name.removesuffix(_BLEND) + _BLEND)):
                state = CP.AbstractState("HEOS", blend)
                parts = dict(zip(state.fluid_names(), state.get_mole_fractions(), strict=True))
            for part, share in parts.items():
                fractions[part] = fractions.get(part, 0.0) + fraction * share
        return fractions


def parse_name(text: str) -> FluidName:
    """`[BACKEND::]NAME[x]&NAME[x]...`, in any letter case."""
    backend, _, rest = text.strip().rpartition("::")
    backend = backend.strip().upper() or "HEOS"
    if backend == "INCOMP":
        raise InputError("an incompressible fluid cannot expand; choose a gas or a vapour")
    if backend not in _BACKENDS:
        raise InputError(f"unknown CoolProp backend '{backend[:40]}'; {suggest(backend, _BACKENDS)}")
    matches = [_COMPONENT.fullmatch(part.strip()[:100]) for part in rest.split("&")]
    parts = [match for match in matches if match]
    if len(parts) < len(matches) or len(parts) > _MOST_COMPONENTS:
        raise InputError(f"'{text[:80]}' is not a fluid; write a name such as Air, or CO2[0.9]&Nitrogen[0.1]")
    names = tuple(part[1] if "REFPROP" in backend else _canonical(part[1]) for part in parts)
    fractions = tuple(float(part[2] or 0) for part in parts)
    if len(parts) == 1 and (parts[0][2] is None or fractions == (1,)):
        return FluidName(backend, names)
    if twice := next((name for name in names if names.count(name) > 1), None):
        spellings = " and ".join(part[1] for part, name in zip(parts, names, strict=True) if name == twice)
        raise InputError(f"{spellings} are one fluid; name each component once")
    if min(fractions) <= 0 or abs(sum(fractions) - 1) > 1e-6:
        raise InputError(
            "name each component once, with mole fractions above 0 that add up to 1, as in "
            f"CO2[0.9]&Nitrogen[0.1]; these add up to {sum(fractions):g}"
        )
    return FluidName(backend, names, fractions)


def _fold(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).lower()


def _canonical(name: str) -> str:
    known = _known_names()
    if _fold(name) not in known:
        spellings = ["CO2", "Steam", *known.values()]
        hint = _BY_COMPOSITION.get(_fold(name)) or nearest(name, spellings)
        hint = hint or "use a name from CoolProp's list, such as Air, Water or Toluene"
        raise InputError(f"unknown fluid '{name}'; {hint}")
    return known[_fold(name)]


@cache
def _known_names() -> dict[str, str]:
    fluids = CP.get_global_param_string("FluidsList").split(",")
    mixtures = CP.get_global_param_string("predefined_mixtures").split(",")
    aliases = {_fold(alias): name for name in fluids for alias in CP.get_aliases(name)}
    listed = {_fold(name): name for name in fluids + [m for m in mixtures if m.endswith(".mix")]}
    return {"steam": "Water", "sco2": "CarbonDioxide"} | aliases | listed
