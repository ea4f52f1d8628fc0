"""The correlations of subsonic, convergent passages, carried over to divergent and to faster ones."""

from turbodesign.geometry.proportions import nozzle_length
from turbodesign.losses.blading import Blading, enthalpy_loss_in_air
from turbodesign.losses.expansion import expansion_loss
from turbodesign.machine import Row, RowGeometry
from turbodesign.numerics.blend import blend

DISSIPATION = 0.002  # Cd of a turbulent boundary layer (Denton 1993)
HIGHEST_MACH = 1.2  # of the correlations; the drag rise has more than trebled the profile loss by here
_LEFT_BEHIND = 1.4  # the exit Mach number by which conservation laws have taken their place


def divergent_friction(g: RowGeometry) -> float:
    """ξ = 2 Cd × wetted area/flow area of the divergent part, whose walls all see about the exit's speed."""
    if g.exit_opening is None or (g.supersonic_entry and not g.divergent_length):
        return 0.0
    length = g.divergent_length or nozzle_length(g.exit_opening, g.exit_opening / g.opening)
    return 4 * DISSIPATION * length * (1 / g.exit_opening + 1 / g.outlet_height)


def beyond_correlation(row: Row) -> float:
    """0 where a correlation's own treatment of Mach number holds, and 1 where `carried_on` replaces it."""
    if row.geometry.exit_opening:
        return 1.0
    return blend(row.outlet.relative_mach, HIGHEST_MACH, _LEFT_BEHIND, 0.0, 1.0)


def at_sonic_share(b: Blading, pressure_loss: float) -> float:
    """The Y that takes, at a supersonic exit, the share of kinetic energy that this one takes at Mach 1.

    At constant Y that share would fade with the Mach number, which friction does not.
    """
    if b.row.outlet.relative_mach <= 1:
        return pressure_loss
    in_fluid = b.as_pressure_loss(enthalpy_loss_in_air(pressure_loss, 1))
    return blend(b.row.outlet.relative_mach, 1, HIGHEST_MACH, pressure_loss, in_fluid)


def carried_on(b: Blading, parts: dict[str, float], edge_loss: float = 0.0) -> dict[str, float]:
    """The parts of a correlation's Y, with what it lacks in a divergent passage or past its Mach numbers.

    `edge_loss` is the ξ that it counts for the trailing edge.
    """
    if not (weight := beyond_correlation(b.row)):
        return parts
    friction = parts["profile"] + parts["secondary"]
    scale = 1 + weight * (at_sonic_share(b, friction) / friction - 1)
    parts = parts | {name: scale * parts[name] for name in ("profile", "secondary")}
    parts["expansion"] = weight * b.as_pressure_loss(expansion_loss(b.row, edge_loss, b))
    if b.row.geometry.exit_opening:
        parts["divergent_friction"] = b.as_pressure_loss(divergent_friction(b.row.geometry))
    return parts
