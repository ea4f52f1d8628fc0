"""A mixture's components, and which of them are too slight to be allowed to condense."""

from collections.abc import Sequence

from attrs import frozen

from turbodesign.thermo.coolprop_eos import Eos
from turbodesign.thermo.coolprop_names import FluidName

WATER = "Water"
MOST_TRACE = 0.01  # by mole; all condensed, that much water warms air by 15 K

_FAR_ABOVE = 1.3  # times the rest's highest critical temperature: what freezes above that dissolves in none


@frozen(kw_only=True)
class Component:
    """`fraction` and `critical_volume` are molar."""

    name: str
    fraction: float
    critical_temperature: float
    critical_pressure: float
    critical_volume: float
    acentric: float
    triple_temperature: float


def components_of(eos: Eos) -> list[Component]:
    """In CoolProp's order, with the constants of their reference equations."""
    mixture, found = eos.open(), []
    for name, fraction in zip(mixture.fluid_names(), mixture.get_mole_fractions(), strict=True):
        pure = FluidName("HEOS", (name,)).open()
        component = Component(
            name=pure.name(),
            fraction=fraction,
            critical_temperature=pure.T_critical(),
            critical_pressure=pure.p_critical(),
            critical_volume=1 / pure.rhomolar_critical(),
            acentric=pure.acentric_factor(),
            triple_temperature=pure.Ttriple(),
        )
        found.append(component)
    return found


def traces_among(components: Sequence[Component]) -> list[Component]:
    """A little water, and a little of whatever else would settle out alone, such as the CO2 in air.

    The choice rests on the composition and not on the state, so that properties have no jump.
    """
    ranked = sorted(components, key=lambda c: c.critical_temperature, reverse=True)
    traces = [c for c in ranked if c.name == WATER and c.fraction <= MOST_TRACE]
    for count in range(1, len(ranked)):
        heavy, warmest = ranked[:count], ranked[count].critical_temperature
        apart = all(c.triple_temperature > _FAR_ABOVE * warmest for c in heavy)
        others = [c for c in heavy if c.name != WATER]
        if apart and sum(c.fraction for c in others) <= MOST_TRACE:
            traces += [c for c in others if c not in traces]
    return traces
