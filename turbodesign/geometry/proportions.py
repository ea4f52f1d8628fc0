"""Closed forms for where a turbine cascade's throat lies, and for the blade that suits it.

They describe a blade with a nearly straight back behind the throat and a circular arc ahead of it, on the
map of a `Surface`. Angles are in radians, signed with the rotation.

The `suited_` rules are our own, and no published correlation. docs/validation/blades.md gives the random
stages on which they have been tried, and where they fall short.
"""

from math import acos, atan, copysign, cos, degrees, pow, radians, sin, sqrt, tan
from typing import NamedTuple

from attrs import frozen

from turbodesign.geometry.cascade import zweifel_pitch
from turbodesign.geometry.entry import SHARP_WEDGE, sharpness, straight_entry
from turbodesign.geometry.surface import Surface
from turbodesign.machine import RowGeometry

DEEPEST_THROAT = 0.8  # of the row's depth, from the exit; the nose needs the rest
_DEEPEST_FOOT = 0.66  # likewise; between wider blades, a curved back brings a convergent throat up to this
# Exit width over throat width: from which a row gets a nozzle, and the least that any of its sections has.
LEAST_DIVERGENCE, BARELY_DIVERGENT = 1.02, 1.005
BODY_TO_TAIL = 1.5  # the least thickness of a blade, over its trailing edge's
_CROWN, _TURNED_AT_CROWN = 0.35, 0.4  # of the row's depth and of its turning, where a blade is thickest
_SHARP_NOSE = 0.025  # of a fast entry's width
_SHARP_CROWN = 0.1  # the spare width of a fast row's bend, across which the flow is far from uniform
_TIGHT_BEND, _WIDER_CROWN = 0.65, 1.6  # beyond this Zweifel loading, the spare width grows at this rate
_MOST_SPARE = 0.9  # of the crown's width, so that the most heavily loaded blade still has a thickness
_BEHIND_SHOCK = 0.18  # the thickest blade that holds a shock in its entry, over the row's depth
STEEPEST_SIDE = radians(88)  # from the meridian
MOST_INCIDENCE = radians(25)  # that a row is given at mid span to clear its entry


@frozen(kw_only=True)
class Throat:
    """On the map: the x of the throat's middle, and how far its foot on the suction side lies from the
    blade's own trailing edge, `back` along the meridian and `aside` across it. `angle` is the flow's.
    """

    x: float
    back: float
    aside: float
    angle: float
    divergent: bool


def locate_throat(surface: Surface, opening: float, exit_angle: float, divergent_length: float = 0) -> Throat:
    """The throat at the trailing edge, or `divergent_length` ahead of it."""
    s, x, angle = surface.pitch, surface.depth, abs(exit_angle)
    for _ in range(3 if surface.growth else 1):
        width = min(opening / surface.scale(x), s)
        if not divergent_length:
            angle = acos(width / s)
        middle = s * cos(angle) * sin(angle) / 2 + divergent_length * cos(angle)
        x = max(surface.depth - middle, 0)
    aside = s * sin(angle) ** 2 + divergent_length * sin(angle) + (s * cos(angle) - width) / 2 * cos(angle)
    return Throat(
        x=x, back=middle + width * sin(angle) / 2, aside=aside, angle=angle, divergent=divergent_length > 0
    )


def sonic_margin(mach: float) -> float:
    """The least that the area of a subsonic stream is, over its sonic area."""
    return 1 + 0.6 * (1 - mach) ** 2


def nozzle_length(exit_width: float, area_ratio: float) -> float:
    """Room for the divergent part of a planar nozzle with a rounded throat.

    A fit to the method of characteristics, for isentropic exponents from 1.05 to 1.4.
    """
    if area_ratio <= 1:
        return 0.0
    return exit_width / sqrt(sqrt(0.077 / (area_ratio - 1) + 0.029))


def nozzle_axis(g: RowGeometry) -> tuple[float, float]:
    """A divergent channel's unsigned exit angle, and its exit width over its throat's on the map.

    The angle is the row's own, or the nearest to it that leaves the exit wider than the throat.
    """
    surface, angle = Surface.of(g), abs(g.exit_angle)
    for _ in range(4):
        throat = g.opening / surface.scale(locate_throat(surface, g.opening, angle, g.divergent_length).x)
        least = BARELY_DIVERGENT * max(throat, g.opening) + g.trailing_edge_thickness
        angle = min(abs(g.exit_angle), acos(min(least / surface.pitch, 0.99)))
    return angle, (surface.pitch * cos(angle) - g.trailing_edge_thickness) / throat


def fitted_length(surface: Surface, opening: float, exit_angle: float, length: float) -> float:
    """As much of a divergent `length` as leaves room for the nose, and at least a quarter of it."""
    spare = DEEPEST_THROAT * surface.depth - locate_throat(surface, opening, exit_angle, length).back
    return max(length + min(spare, 0) / cos(exit_angle), length / 4)


def suited_inlet(
    surface: Surface, flow_angle: float, exit_angle: float, opening: float, most: float
) -> float:
    """The metal angle: the flow's, opened by up to `most` where the entry is tighter than the throat.

    Blades that meet an impulse or diffusing stream squarely are closest at their noses. A suction side that
    curves away from the next nose wins some width back, the more the wider the pitch.
    """
    pitch, flow = surface.pitch * surface.scale(0), abs(flow_angle)
    curvature = abs(sin(flow_angle) - sin(exit_angle)) / surface.depth
    won = min(0.06 * pitch * surface.pitch * sin(flow) ** 2 * curvature, 0.06 * opening)
    nose = min(0.04 * opening, 0.55 * max(pitch - opening, 0))
    metal = acos(min((opening + nose - won) / pitch, 1))
    return copysign(min(max(metal, flow - most), flow), flow_angle)


def contraction(surface: Surface, inlet_angle: float, opening: float) -> float:
    """The share of its width that the channel loses between the entry and the throat."""
    return max(1 - opening / (surface.pitch * surface.scale(0) * cos(inlet_angle)), 0)


def crown_width(surface: Surface, inlet_angle: float, exit_angle: float) -> float:
    """Of one blade and one channel together, across the flow where a blade is usually thickest."""
    angle = inlet_angle + _TURNED_AT_CROWN * (exit_angle - inlet_angle)
    return surface.pitch * surface.scale(_CROWN * surface.depth) * cos(angle)


def suited_thickness(
    surface: Surface, throat: Throat, inlet_angle: float, exit_angle: float, opening: float, sharp: float
) -> float:
    """A thickness that leaves a channel narrowing steadily to the `opening`.

    It is kept between 8% of the chord and a usual value for the turning, 15% to 25%, unless the channel
    would then widen at the crown, as between impulse blades. It must also fit ahead of the throat.
    """
    turning = exit_angle - inlet_angle
    scale = surface.scale(_CROWN * surface.depth)
    chord = surface.depth * surface.scale(surface.depth / 2) / cos((inlet_angle + 2 * exit_angle) / 3)
    entry = surface.pitch * surface.scale(0) * cos(inlet_angle)
    across = crown_width(surface, inlet_angle, exit_angle)
    typical = min(max(0.15 + (degrees(abs(turning)) - 40) / 800, 0.15), 0.25) * chord
    typical *= 1 - 0.2 * contraction(surface, inlet_angle, opening)  # a full back would load a nozzle's front
    loading = surface.pitch / zweifel_pitch(
        chord=surface.depth, inlet_angle=inlet_angle, exit_angle=exit_angle, loading=1
    )
    spare = (_SHARP_CROWN + _WIDER_CROWN * sharp * max(loading - _TIGHT_BEND, 0)) * sharp * entry
    across -= min(spare, _MOST_SPARE * across)
    steady = across - (0.33 * max(entry, opening) + 0.67 * opening)
    thickness = max(min(steady, typical), min(across - max(entry, opening), 0.4 * chord))
    front = max(surface.depth - throat.back, (1 - DEEPEST_THROAT) * surface.depth) * scale
    hook = min(sin(inlet_angle) * copysign(1, exit_angle), 0)
    # Where the flow leaves near the meridian, the opening takes up nearly all of the pitch.
    room = max(0.8 * (surface.pitch * scale - opening), 0.025 * chord)
    return max(min(thickness, front * (0.64 - 0.27 * hook**2)), min(0.08 * chord, 0.25 * across, room))


def edge_to_pitch(exit_angle: float, of_stream: float, of_rest: float) -> float:
    """A trailing edge that takes at most these shares of the exit stream and of the rest of the pitch."""
    return min(of_stream * cos(exit_angle), max(of_rest * (1 - cos(exit_angle)), 0.008))


def suited_tail(surface: Surface, exit_angle: float, sharp: float) -> float:
    """A trailing edge thickness. A row that leaves near the meridian has little pitch to spare for it."""
    return min(surface.pitch * edge_to_pitch(exit_angle, 0.06 - 0.03 * sharp, 0.15), 0.03 * surface.depth)


def suited_nose(
    surface: Surface, inlet_angle: float, opening: float, thickness: float, sharp: float
) -> float:
    """A leading edge diameter that leaves the entry wider than the throat."""
    pitch = surface.pitch * surface.scale(0)
    spare = max(pitch * cos(inlet_angle) - opening, 0)
    blunt = min(0.45 * thickness, 0.15 * pitch * cos(inlet_angle) + 0.3 * spare)
    return blunt * pow(min(_SHARP_NOSE * pitch * cos(inlet_angle) / blunt, 1), sharp)


def suited_wedge(
    surface: Surface, inlet_angle: float, exit_angle: float, growth: float, sharp: float
) -> float:
    """The leading edge's wedge angle for a blade that thickens by `growth` behind its nose."""
    chord = surface.depth * surface.scale(0) / cos((2 * inlet_angle + exit_angle) / 3)
    wedge = 2 * atan(4.8 * max(growth, 0) / chord)
    wedge = min(wedge, radians(66), max(radians(115) - 1.45 * abs(inlet_angle), radians(8)))
    return wedge - sharp * max(wedge - SHARP_WEDGE, 0)


class Shape(NamedTuple):
    thickness: float
    nose: float
    wedge: float
    stagger: float


def suited_shape(g: RowGeometry) -> Shape:
    """The one that suits a row's angles and throat."""
    surface, angles = Surface.of(g), (g.inlet_angle, g.exit_angle)
    throat = locate_throat(surface, g.opening, g.exit_angle, g.divergent_length)
    sharp = sharpness(g.inlet_mach)
    thickness = suited_thickness(surface, throat, *angles, g.opening, sharp)
    if g.supersonic_entry:  # behind a shock, its bend would choke as soon as its throat, but for flare
        depth = surface.depth * surface.scale(surface.depth / 2)
        thickness = min(thickness, _BEHIND_SHOCK * depth * max(g.outlet_height / g.inlet_height, 1))
    nose = suited_nose(surface, g.inlet_angle, g.opening, thickness, sharp)
    wedge = suited_wedge(surface, *angles, thickness - nose, sharp)
    return Shape(thickness, nose, wedge, suited_stagger(surface, throat, *angles, nose, wedge, g.inlet_mach))


def suited_stagger(
    surface: Surface,
    throat: Throat,
    inlet_angle: float,
    exit_angle: float,
    nose: float,
    wedge: float,
    mach: float,
) -> float:
    """The stagger at which any straight entry and then an arc take the suction side to the throat."""
    hand = copysign(1, exit_angle)
    start = hand * inlet_angle - wedge / 2
    # The more the channel contracts, the earlier it can afford to turn.
    narrows = contraction(surface, inlet_angle, surface.pitch * cos(throat.angle))
    arc = hand * inlet_angle - radians(21) + 0.06 * narrows * min(throat.angle - hand * inlet_angle, 1.6)
    arc += sharpness(mach) * (start - arc)
    radius = nose / 2 / surface.scale(0)
    deepest = DEEPEST_THROAT if throat.divergent else _DEEPEST_FOOT
    share = min(deepest * surface.depth / max(throat.back, 1e-300), 1)
    front = surface.depth - share * throat.back - radius * (1 + sin(start))
    entry = min(straight_entry(surface, inlet_angle, exit_angle, mach) * cos(start), max(front, 0) / 2)
    rise = (
        entry * tan(start)
        + (front - entry) * tan((arc + throat.angle - radians(6)) / 2)
        - radius * cos(start)
    )
    return hand * atan((share * throat.aside + rise) / surface.depth)
