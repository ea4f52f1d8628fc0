"""The dimensions of a turbine row with a supersonic inlet, which are those of its vortex-flow passage."""

from cmath import phase, rect
from math import acos, copysign, cos, sin

import numpy as np
from attrs import evolve, frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import warn
from turbodesign.geometry.cascade import choking_flux
from turbodesign.geometry.entry import entry_capacity, entry_speed, nose_blockage, unique_side
from turbodesign.geometry.surface import Curve, Surface, feet
from turbodesign.geometry.vortex import Stream, Vortex, pressure_rise, subsonic_capacity, vortex
from turbodesign.machine import RowGeometry, Station
from turbodesign.thermo.fluid import Fluid
from turbodesign.thermo.supersonic import Supersonic, normal_shock, supersonic

SEPARATION = 0.5  # the rise of pressure, over the dynamic pressure, at which a turbulent layer separates
# Of the exit's width: for the boundary layers, and for each share of the entry that the nose blocks.
_STARTING_MARGIN, _NOSE_DRAG = 0.05, 0.55
_WIDEST_EXIT, _WIDE_EXIT = 1.2, 1.12  # over its stream: the most that it is opened, and what is warned of
_NOSE_LENGTH = 2.27  # from the centre of its circle to where the sides begin, over its diameter
_HOPELESS_RISE = 1.2  # on the suction side, over the dynamic pressure; beyond it, a held shock loses less
_SPILT = 0.02  # of the flow


@frozen(kw_only=True, eq=False)
class Channel:
    """What a row's metal angles and edges ask of a vortex, on the mirror image that leaves towards +y."""

    gas: Supersonic
    inlet: Stream
    outlet: Stream
    surface: Surface

    @classmethod
    def of(cls, g: RowGeometry, inlet: Station, outlet: Station, fluid: Fluid) -> "Channel":
        surface, first, last = Surface.of(g), -abs(g.inlet_angle), abs(g.exit_angle)
        fastest = 1.9 * inlet.state.sound_speed * max(inlet.relative_mach, outlet.relative_mach)
        gas = supersonic(fluid, inlet.relative_total_enthalpy, inlet.state, fastest)
        width = surface.pitch * cos(last) - g.trailing_edge_thickness
        flux = _flow(g, outlet) / (width * g.outlet_height * choking_flux(fluid, outlet)(outlet.radius))
        return cls(
            gas=gas,
            inlet=Stream(
                angle=first,
                width=surface.pitch * cos(first) - g.leading_edge_diameter / surface.scale(0),
                speed=entry_speed(fluid, g, inlet),
            ),
            outlet=Stream(angle=last, width=width, speed=float(np.interp(-flux, -gas.flux, gas.speed))),
            surface=surface,
        )

    def between(self, nose: tuple[complex, complex], tail: float) -> tuple[Curve, Curve, Vortex] | None:
        """The suction and the pressure side from the two ends of a `nose` to a round edge this thick.

        None where there is no vortex, or its convex wall does not fit between the edges.
        """
        first, last = rect(1, self.inlet.angle), rect(1, self.outlet.angle)
        depth = self.surface.depth - tail * (1 + last.imag) / 2 - nose[1].real
        found = vortex(self.gas, self.inlet, self.outlet, depth) if self.outlet.width > 0 < depth else None
        if found is None:
            return None
        pressure = nose[1] + found.concave
        convex, end = nose[1] + found.convex - 1j * self.surface.pitch, pressure[-1] - 1j * last * tail
        if min(((convex[0] - nose[0]) / first).real, ((end - convex[-1]) / last).real) <= 0:
            return None
        return np.concatenate([[nose[0]], convex, [end]]), pressure, found


def with_entry(g: RowGeometry, inlet: Station, fluid: Fluid) -> RowGeometry:
    """The row with its entry at unique incidence."""
    side = unique_side(fluid, g, inlet)
    angle = -copysign(1, g.exit_angle) * (side - g.leading_edge_wedge_angle / 2)
    return evolve(g, inlet_angle=angle, supersonic_entry=True)


def with_starting_exit(g: RowGeometry, inlet: Station, outlet: Station, fluid: Fluid) -> RowGeometry:
    """The row with an exit that is wide enough to swallow a normal shock at its inlet."""
    return with_exit(g, outlet, max(_starting_exit(g, inlet, outlet, fluid), 1))


def _starting_exit(g: RowGeometry, inlet: Station, outlet: Station, fluid: Fluid) -> float:
    """Over the design's stream."""
    blocked = nose_blockage(g, g.inlet_angle)
    flux = choking_flux(fluid, inlet)(outlet.radius) * shock_recovery(inlet.relative_mach, inlet)
    return (
        (1 + _STARTING_MARGIN + _NOSE_DRAG * blocked) * outlet.state.density * outlet.relative_velocity / flux
    )


def with_exit(g: RowGeometry, outlet: Station, widening: float) -> RowGeometry:
    """With parallel walls at the exit, that are this much wider apart than the design's stream."""
    surface, side = Surface.of(g), abs(g.inlet_angle) + g.leading_edge_wedge_angle / 2
    stream = surface.pitch * cos(outlet.beta)
    width, entry = stream * min(widening, _WIDEST_EXIT), surface.pitch * cos(side)
    entry = entry * surface.scale(entry * sin(side) / 2) - g.leading_edge_diameter
    if entry <= 0:
        raise DesignError(
            f"the noses of {g.name} close its entry. Thin them, or give it fewer blades.",
            f"geometry.{g.kind}.leading_edge_diameter",
        )
    return evolve(
        g,
        exit_angle=copysign(acos(min((width + g.trailing_edge_thickness) / surface.pitch, 1)), outlet.beta),
        opening=min(entry, width),
        exit_opening=stream,
        divergent_length=0.0,
        throat_height=g.inlet_height if entry < width else g.outlet_height,
        throat_radius=None,
    )


def with_vortex(g: RowGeometry, inlet: Station, outlet: Station, fluid: Fluid) -> RowGeometry | None:
    """The row with the stagger, thickness and opening of its vortex-flow section, if it can have one."""
    sides = _sides(g, Channel.of(g, inlet, outlet, fluid))
    return sides and _measured(g, *sides[:2])


def designed_vortex(g: RowGeometry, inlet: Station, outlet: Station, fluid: Fluid) -> RowGeometry | None:
    """As `with_vortex`, but only if that section is worth having; and with its warnings."""
    channel = Channel.of(g, inlet, outlet, fluid)
    sides = _sides(g, channel)
    if sides is None or _rises(channel, sides[2])["suction"] > _HOPELESS_RISE:
        return None
    review_entry(g, inlet, fluid)
    review_exit(g, inlet, _starting_exit(g, inlet, outlet, fluid))
    _review_vortex(g, channel, sides[2], inlet)
    return _measured(g, *sides[:2])


def _sides(g: RowGeometry, channel: Channel) -> tuple[Curve, Curve, Vortex] | None:
    radius, along = g.leading_edge_diameter / channel.surface.scale(0) / 2, rect(1, channel.inlet.angle)
    suction, pressure = (radius * (1 + along * (2 * _NOSE_LENGTH + side)) for side in (-1j, 1j))
    return channel.between((suction, pressure), g.trailing_edge_thickness)


def _measured(g: RowGeometry, suction: Curve, pressure: Curve) -> RowGeometry:
    surface = Surface.of(g)
    thickness, width = (
        abs(feet(surface.unroll(pressure), surface.unroll(suction + shift)).distance)
        for shift in (0, 1j * surface.pitch)
    )
    stagger = copysign(1, g.exit_angle) * phase((suction[-1] + pressure[-1] + g.trailing_edge_thickness) / 2)
    return evolve(
        g,
        stagger=stagger,
        chord=g.meridional_chord / cos(stagger),
        max_thickness=float(thickness.max()),
        opening=float(width.min()),
    )


def _flow(g: RowGeometry, outlet: Station) -> float:
    """Through one passage of this section."""
    return outlet.state.density * outlet.meridional_velocity * Surface.of(g).pitch * g.outlet_height


def shock_recovery(mach: float, inlet: Station) -> float:
    """The share of its choking flux that a normal shock leaves a stream, as in a perfect gas."""
    return normal_shock(mach, max(inlet.state.isentropic_exponent, 1.001))


def _rises(channel: Channel, found: Vortex) -> dict[str, float]:
    """Of the pressure along each side, over the dynamic pressure."""
    return {
        "suction": pressure_rise(channel.gas, found.last.fastest, found.last.stream.speed),
        "pressure": pressure_rise(channel.gas, found.first.stream.speed, found.first.slowest),
    }


def review_entry(g: RowGeometry, inlet: Station, fluid: Fluid) -> None:
    """Warn if the row's supersonic entry spills flow."""
    mach = inlet.relative_mach * cos(inlet.beta)
    if mach < 1 and (admitted := entry_capacity(fluid, g, inlet) / inlet.mass_flow) < 1 - _SPILT:
        warn(
            "unstarted_passage",
            f"No entry of {g.name} takes more than {admitted:.0%} of its stream, whose meridional Mach "
            f"number is {mach:.2f}. Turn the flow ahead of it further from meridional, or thin "
            f"geometry.{g.kind}.leading_edge_diameter.",
            g.name,
        )


def review_exit(g: RowGeometry, inlet: Station, needed: float) -> None:
    """Warn if the exit must be `needed` times as wide as the design's stream, and that is much."""
    mach = inlet.relative_mach
    if needed > _WIDE_EXIT:
        done = "no passage can start" if needed > _WIDEST_EXIT else "shocks will stand at its exit"
        warn(
            "unstarted_passage",
            f"To swallow the shock of its inlet at Mach {mach:.2f}, {g.name} needs an exit {needed - 1:.0%} "
            f"wider than the design's stream, so {done}. Raise the reaction, or the blade speed.",
            g.name,
        )


def _review_vortex(g: RowGeometry, channel: Channel, found: Vortex, inlet: Station) -> None:
    gas, first, exponent = channel.gas, found.first, inlet.state.isentropic_exponent
    mach = float(np.interp(channel.inlet.speed, gas.speed, gas.mach))
    passes = (
        subsonic_capacity(first.slowest / first.fastest, exponent) * shock_recovery(mach, inlet) / first.flux
    )
    if passes < 1:
        warn(
            "unstarted_passage",
            f"Behind a normal shock at Mach {mach:.2f}, the bend of {g.name} passes only {passes:.0%} of the "
            f"flow, so it will not start. Lower geometry.{g.kind}.zweifel, or the inlet Mach number.",
            g.name,
        )
    side, rise = max(_rises(channel, found).items(), key=lambda pair: pair[1])
    if rise > SEPARATION:
        warn(
            "supersonic_separation",
            f"The pressure on the {side} side of {g.name} rises by {rise:.2f} of the dynamic pressure, and "
            f"its boundary layer separates beyond {SEPARATION}. Give it more blades, as by a lower "
            f"geometry.{g.kind}.zweifel, or raise the reaction.",
            g.name,
        )
