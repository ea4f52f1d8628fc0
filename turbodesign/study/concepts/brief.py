"""What every kind of machine is given: the duty, the limits, and the choices that are not searched."""

from collections.abc import Sequence
from math import pi, sqrt
from typing import Any

from attrs import evolve, frozen

from turbodesign.analyses.strength.hot_values import CELSIUS, HOT_VALUES
from turbodesign.analyses.strength.settings import StrengthSettings
from turbodesign.base.errors import InputError, Mistakes, TurbodesignError
from turbodesign.base.notices import warn
from turbodesign.host.config.document import Document
from turbodesign.host.config.structure import structure
from turbodesign.host.keys import SUGGEST
from turbodesign.host.pipeline import pipeline_keys, read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.manufacturing import Manufacturing
from turbodesign.meanline.multistage.space import ends
from turbodesign.solvers.sizing import usual_flow
from turbodesign.study.concepts.settings import SuggestSettings
from turbodesign.thermo.duty import Duty
from turbodesign.thermo.fluid import State

Data = dict[str, Any]

KEPT = ("format", "name", "fluid", "conditions", "manufacturing", "parasitic", "strength")
RPM = pi / 30
_SHEAR, _JOURNAL_SPEED, _FASTEST = 80e6, 100.0, 300_000 * RPM  # of a shaft: Pa, m/s and rad/s
_LEAST_GAP, _GAP_TO_DIAMETER = 0.15e-3, 1e-3
_EFFICIENCY = 0.85  # for the states that size a first layout
_METAL = {"stator": 1200.0, "rotor": 1150.0}  # K, of cooled blades
_COOLANT = 400.0, 800.0  # K: the least and the greatest by default
_SUPPLY = 1.06  # the coolant's pressure over the estimate of that ahead of its stage
_CREEP = 900, 4, 400  # MPa for the yield as 718 starts to creep, its fall a kelvin, and the least
_CAST_ALLOY = {"youngs_modulus": "150 GPa", "disc": {"metal_temperature": "800 K"}}


@frozen(kw_only=True)
class Brief:
    """`document` has the user's own keys. Where they give a power, the `duty` has a guess of the flow."""

    document: Document
    settings: SuggestSettings
    duty: Duty
    limits: Manufacturing
    strength: StrengthSettings
    strength_key: Data
    mass_flow: float
    power: float | None

    @property
    def spouting(self) -> float:
        return sqrt(2 * self.duty.isentropic_drop)

    @property
    def speeds(self) -> tuple[float, float]:
        """The least and the greatest shaft speed."""
        if self.settings.shaft_speed:
            return ends(self.settings.shaft_speed)
        power = self.power or _EFFICIENCY * self.mass_flow * self.duty.isentropic_drop
        return 0.0, min(bearing_limit(power), _FASTEST)

    def speed(self, share: float, specific_speed: float, drop: float) -> float:
        """A `share` of the greatest speed that is allowed, or that gives this specific speed at the exit."""
        least, most = self.speeds
        own = specific_speed * drop**0.75 / sqrt(self.mass_flow / self.duty.ideal_outlet.density)
        speed = max(share * min(own, most), least) / RPM
        speed = rounded(speed, 3 if least < most else 12, least / RPM) * RPM
        return min(speed, most) if self.settings.shaft_speed else speed

    def gap(self, diameter: float) -> float:
        return self.settings.tip_gap or max(_LEAST_GAP + _GAP_TO_DIAMETER * diameter, self.limits.min_tip_gap)

    def tip_gap(self, diameter: float) -> str:
        return millimetres(self.gap(diameter), 3)

    def state_after(self, share: float) -> State:
        """Roughly, the state once this share of the drop is spent."""
        fluid, inlet, drop = self.duty.fluid, self.duty.inlet, share * self.duty.isentropic_drop
        ideal = fluid.at_hs(inlet.enthalpy - drop, inlet.entropy, inlet)
        return fluid.at_ph(ideal.pressure, inlet.enthalpy - _EFFICIENCY * drop, ideal)

    def cooling(self, shares: Sequence[float]) -> Data:
        """Coolant for each row in too hot a gas, where the stages take these `shares` of the drop."""
        inlet, limit, rows = self.duty.inlet, self.limits.max_gas_temperature, {}
        if inlet.temperature <= limit:
            return {}
        # An air compressor with a polytropic efficiency of 0.9.
        usual = min(max(288 * (inlet.pressure / 101325) ** 0.317, _COOLANT[0]), _COOLANT[1])
        coolant = f"{self.settings.coolant_temperature or round(usual, -1):g} K"
        for number in range(len(shares)):
            spent = sum(shares[:number])
            supply = min(rounded(_SUPPLY * self.state_after(spent).pressure / inlet.pressure, 2), 1)
            for kind, relief in (("stator", 0.0), ("rotor", 0.4)):  # a rotor runs away from its gas
                metal = min(_METAL[kind], limit)
                if self.state_after(spent + relief * shares[number]).temperature > metal:
                    rows[f"{kind}{number + 1}"] = {
                        "temperature": coolant,
                        "metal_temperature": f"{metal:g} K",
                    } | ({"pressure_ratio": supply} if number else {})
        return {"cooling": rows}

    def with_data(self, data: Data) -> Document:
        """A pipeline whose mistakes are told at the lines of the user's file."""
        return evolve(self.document, data=data, notices=())

    def pipeline(self, design: Data) -> Data:
        """The user's keys around a kind's. A parasitic model that both list is as the user has it."""
        data, own = self.document.data, design.get("parasitic", [])
        listed = data.get("parasitic") or []
        listed = listed if isinstance(listed, list) else [listed]
        parasitic = [entry for entry in own if _model(entry) not in map(_model, listed)] + listed
        whole = {"format": 1} | {key: data[key] for key in ("name", "fluid", "conditions") if key in data}
        whole |= design | {"parasitic": parasitic, "manufacturing": data.get("manufacturing")}
        return {key: value for key, value in whole.items() if value}


def read_brief(document: Document, host: Host) -> Brief:
    """Validate a duty file. It may be a whole pipeline, whose design is then set aside."""
    aside = [key for key in document.data if key in pipeline_keys(host) and key not in (*KEPT, SUGGEST)]
    mistakes: list[TurbodesignError] = []
    settings = structure(SuggestSettings, document.data.get(SUGGEST), SUGGEST, mistakes)
    document = document.with_values(dict.fromkeys([*aside, SUGGEST]))
    try:
        setup = read_pipeline(document.with_values({"meanline": "radial_axial"}), host)
    except Mistakes as error:
        mistakes += error.errors
    if mistakes:
        raise Mistakes([document.locate(error) for error in mistakes])
    duty, power = setup.duty, setup.conditions.power
    if not (power or duty.given_mass_flow):
        raise document.locate(InputError("give the `mass_flow`, or the `power` at the shaft", "conditions"))
    if aside := [key for key in aside if key != "export"]:
        warn(
            "keys_set_aside",
            f"The suggestions take no account of this file's {', '.join(aside)}. To fix the speed or limit "
            "the size, write `suggest: {shaft_speed: 3000 rpm, max_diameter: 1 m}`.",
        )
    strength = _strength(duty, document.data.get("strength") or {})
    assert setup.manufacturing
    brief = Brief(
        document=document,
        settings=settings,
        duty=duty,
        limits=setup.manufacturing.in_force,
        strength=structure(StrengthSettings, strength, "strength", mistakes),
        strength_key=strength,
        mass_flow=usual_flow(power, duty) if power else duty.mass_flow,
        power=power,
    )
    if mistakes:
        raise Mistakes([document.locate(error) for error in mistakes])
    return brief


def _strength(duty: Duty, given: Data) -> Data:
    """The `strength` key: what the user gave, over the plainest metal that suits the temperatures."""
    hottest, steel = duty.inlet.temperature - CELSIUS, HOT_VALUES["stainless_410"]
    name = "nickel_718" if hottest > steel.creeps_above else "stainless_410"
    if name == "stainless_410" and duty.ideal_outlet.temperature < CELSIUS - 30:
        name = "titanium_6al_4v"  # that steel turns brittle
    chosen: Data = {"material": name, "metal_temperature": "gas", "disc": {}}
    if str(given.get("material") or name).lower() != "nickel_718":
        return chosen | given  # what follows is of that alloy alone
    if (creeping := hottest - HOT_VALUES["nickel_718"].creeps_above) > 0:
        chosen["yield_strength"] = f"{max(round(_CREEP[0] - _CREEP[1] * creeping, -1), _CREEP[2]):g} MPa"
    if hottest > max(HOT_VALUES["nickel_718"].fractions["yield_strength"]):
        chosen |= _CAST_ALLOY
    disc = {"disc": chosen["disc"] | given["disc"]} if isinstance(given.get("disc"), dict) else {}
    return chosen | given | disc


def bearing_limit(power: float) -> float:
    """The speed at which the thinnest shaft that carries this power runs too fast for its bearings.

    Its diameter d has P/ω = π d³ τ/16, and ω d/2 is the journal's speed.
    """
    return sqrt(pi * _SHEAR * _JOURNAL_SPEED**3 / (2 * power))


def rounded(value: float, digits: int = 3, least: float = 0.0) -> float:
    """As a person would write it, unless that falls below the `least`."""
    short = float(f"{value:.{digits}g}")
    return value if short < least * (1 - 1e-9) else short


def millimetres(length: float, digits: int = 4) -> str:
    return f"{rounded(1e3 * length, digits):g} mm"


def rpm(speed: float) -> str:
    return f"{speed / RPM:.12g} rpm"


def _model(entry: Any) -> Any:
    return entry.get("model") if isinstance(entry, dict) else entry
