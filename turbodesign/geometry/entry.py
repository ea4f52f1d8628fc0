"""The entry of a turbine row that meets a fast stream: a thin nose, and a straight side facing upstream.

Above Mach 1 that side sends Mach waves out ahead of the row, as long as the meridional flow is subsonic. The
stream ahead and the one that enters the passage are then joined by a simple wave, so that β + ν is the same
in both. With continuity this leaves one inlet angle for each Mach number: the unique incidence. A steeper
stream can spill round the noses, but no more than this flow can enter.
"""

from collections.abc import Callable
from math import acos, copysign, cos, exp, radians, sin, sqrt

import numpy as np

from turbodesign.geometry.surface import Surface
from turbodesign.machine import RowGeometry, Station
from turbodesign.numerics.blend import blend
from turbodesign.numerics.roots import Search, find_root
from turbodesign.thermo.fluid import Fluid
from turbodesign.thermo.supersonic import supersonic

_ROUND, _SHARP = 0.55, 0.72  # inlet Mach numbers between which the entry changes
# Inlet Mach numbers, and Zweifel's coefficient at each.
_LOADINGS = (0.6, 0.85, 1.0, 1.35, 2.0), (0.8, 0.6, 0.43, 0.51, 0.43)
_HOOK, _FULL_NOZZLE = 0.35, 0.4  # how far a steep inlet lowers that, from this far above Mach 1 at the exit
_LEAST_ANGLE = radians(20)  # against the exit's side, for the suction side to face upstream
SHARP_WEDGE, _WIDEST_WEDGE = radians(8), radians(15)  # of a fast entry, and of any nose that counts as sharp
_NEARLY_SONIC, _WELL_SUPERSONIC = 0.9, 1.1
_WAVES_FROM = 0.9  # the inlet Mach number from which the flow round the nose is supersonic too
# The share of a nose that narrows the entry ahead of its shock: half by geometry, and more by that shock's
# loss. The rest narrows it behind, which matters only where that chokes it.
_AHEAD_OF_SHOCK = 0.75
_SPARE = 0.02  # of the stream's width, for an entry just below Mach 1
_LONGEST_ENTRY = 0.19  # of the row's depth; between wide blades, more would leave too tight a bend
_MOST_TURN = radians(8)  # from the stream to the straight side


def sharpness(inlet_mach: float) -> float:
    """From 0 for a round nose to 1 for a thin one with a straight entry."""
    return blend(inlet_mach, _ROUND, _SHARP, 0.0, 1.0)


def suited_loading(inlet: Station, outlet: Station) -> float:
    """Zweifel's coefficient. In an impulse bend it is about twice the fall of speed from wall to wall, over
    the greatest, and a fast stream bears less of that without a shock or a separation. A row with a
    supersonic exit does all its turning ahead of the throat, so it needs more blades for a steep inlet too.
    """
    mach, usual = inlet.relative_mach, _LOADINGS[1][0]
    if mach < 1 and is_supersonic(inlet, outlet):
        mach = 1.0  # its vortex is the same
    nozzle = min(max((outlet.relative_mach - 1) / _FULL_NOZZLE, 0), 1)
    hooked = usual * (1 - _HOOK * nozzle * max(-sin(inlet.beta) * copysign(1, outlet.beta), 0))
    return hooked if mach <= _LOADINGS[0][0] else min(hooked, loading_at(mach))


def loading_at(inlet_mach: float) -> float:
    """Zweifel's coefficient that suits an impulse bend."""
    return float(np.interp(inlet_mach, *_LOADINGS))


def faces_upstream(inlet_angle: float, exit_angle: float) -> bool:
    """Whether the suction side of blades with these angles has an entry that no neighbour covers."""
    return -inlet_angle * copysign(1, exit_angle) > _LEAST_ANGLE


def is_supersonic(inlet: Station, outlet: Station) -> bool:
    """Whether a row between these streams is to be supersonic from its entry on.

    Between a stream that is all but sonic and a supersonic exit, a second throat would only cost a shock.
    """
    least = _NEARLY_SONIC if outlet.relative_mach > _WELL_SUPERSONIC else 1.0
    return inlet.relative_mach > least and faces_upstream(inlet.beta, outlet.beta)


def straight_entry(surface: Surface, inlet_angle: float, exit_angle: float, mach: float) -> float:
    """The length on the map of a straight entry: up to the next nose, and so to any shock from it."""
    along = surface.pitch * max(-sin(inlet_angle) * copysign(1, exit_angle), 0)
    return sharpness(mach) * min(along, _LONGEST_ENTRY * surface.depth / cos(inlet_angle))


def thinness(g: RowGeometry) -> float:
    """From 0 to 1: how far a row with a throat has the nose of a fast entry."""
    if g.supersonic_entry or g.leading_edge_wedge_angle >= _WIDEST_WEDGE or not has_straight_entry(g):
        return 0.0
    return min((_WIDEST_WEDGE - g.leading_edge_wedge_angle) / (_WIDEST_WEDGE - SHARP_WEDGE), 1.0)


def has_straight_entry(g: RowGeometry) -> bool:
    """Whether `entry_capacity` applies to this row."""
    sharp = g.leading_edge_wedge_angle <= _WIDEST_WEDGE and faces_upstream(g.inlet_angle, g.exit_angle)
    return g.supersonic_entry or (sharp and abs(g.exit_angle) > _LEAST_ANGLE)  # no compressor turns so far


def nose_blockage(g: RowGeometry, angle: float) -> float:
    """The share that the noses take of a stream's width, which enters at this angle."""
    surface = Surface.of(g)
    return g.leading_edge_diameter / (surface.pitch * surface.scale(0) * cos(angle))


def entry_capacity(fluid: Fluid, g: RowGeometry, inlet: Station) -> float:
    """The greatest mass flow that a straight entry takes from a stream of this state and angle."""
    return inlet.mass_flow * _capacity(fluid, g, inlet)(_side(g))[0]


def entry_speed(fluid: Fluid, g: RowGeometry, inlet: Station) -> float:
    """That of the stream along the straight side, over the sonic speed."""
    return _capacity(fluid, g, inlet)(_side(g))[1]


def unique_side(fluid: Fluid, g: RowGeometry, inlet: Station) -> float:
    """The unsigned angle of the straight side for which this supersonic stream is at unique incidence.

    Near a meridional Mach number of 1 there is none, and this is the one that takes the most flow.
    """
    flow, capacity = abs(inlet.beta), _capacity(fluid, g, inlet)
    if inlet.meridional_velocity >= inlet.state.sound_speed:  # no wave reaches upstream
        return flow
    turns = np.linspace(-_MOST_TURN / 4, _MOST_TURN, 11)
    best: float = max(turns.tolist(), key=lambda turn: capacity(flow - turn)[0])
    if capacity(flow - best)[0] <= 1:
        return flow - best
    search = Search(best / 4, 1.0, -_MOST_TURN, best, 1e-12)
    return flow - find_root(lambda turn: (capacity(flow - turn)[0] - 1, None), search, 1e-11).x


def fast_inlet(
    surface: Surface, inlet: Station, mach: float, metal: float, exit_angle: float, nose: float, wedge: float
) -> float:
    """The `metal` angle of a round nose, moved as far as the entry is sharp to that of a straight side which
    leaves room for a subsonic stream at this `mach`.
    """
    flow = -inlet.beta * copysign(1, exit_angle)
    if flow <= 0:
        return metal
    sonic = cos(flow) * (1 + _SPARE - (1 - min(mach, 1)) ** 2)  # that stream's width, with some to spare
    side = min(acos(min(sonic + nose / (surface.pitch * surface.scale(0)), 1)), flow + wedge / 4)
    turn = min(flow - side + wedge / 2, (_MOST_TURN + wedge / 2) * min(flow / _LEAST_ANGLE / 2, 1) ** 2)
    return metal - copysign(sharpness(mach) * max(abs(metal) - flow + turn, 0), inlet.beta)


def _side(g: RowGeometry) -> float:
    """The unsigned angle of the side that faces upstream."""
    return abs(g.inlet_angle) + g.leading_edge_wedge_angle / 2


def _capacity(fluid: Fluid, g: RowGeometry, inlet: Station) -> Callable[[float], tuple[float, float]]:
    """For a straight side's angle: the share of the flow that it admits, and its speed over the sonic."""
    surface, mach = Surface.of(g), inlet.relative_mach
    flow, w = -inlet.beta * copysign(1, g.exit_angle), inlet.relative_velocity
    gas = supersonic(fluid, inlet.relative_total_enthalpy, inlet.state, 1.25 * w / min(mach, 1))
    ahead = np.interp(w / gas.sonic_speed, gas.speed, gas.turning)
    waves = min(max((mach - _WAVES_FROM) / (1 - _WAVES_FROM), 0), 1)
    # The last wave to leave the row runs from the straight side to the next nose, and flare acts up to it.
    slope = sqrt(max(mach**2 - 1, 0))
    reach = surface.pitch * cos(flow) * max(sin(flow) - slope * cos(flow), 0) / 2
    height = 1 + (g.outlet_height / g.inlet_height - 1) * surface.fraction(min(reach, surface.depth))
    # A change of radius acts up to the middle of the cut across the entry. By its rothalpy, it also changes a
    # rotor's choking flux.
    wider = exp(surface.growth * surface.pitch * cos(flow) * max(sin(flow), 0) / 2)
    wider *= exp(min((inlet.blade_speed / gas.sonic_speed) ** 2 * (wider**2 - 1) / 2, 1))
    sonic = (
        gas.sonic.density
        * gas.sonic_speed
        * height
        * wider
        / (inlet.state.density * inlet.meridional_velocity)
    )
    blockage = nose_blockage(g, 0.0)  # of the pitch

    def at(side: float) -> tuple[float, float]:
        flux = float(np.interp(ahead + waves * (flow - side), gas.turning, gas.flux))
        width = max(cos(side) - blockage, 1e-9)
        share = sonic * min(flux * (cos(side) - _AHEAD_OF_SHOCK * blockage), width)
        return share, float(np.interp(-1 / (sonic * width), -gas.flux, gas.speed))

    return at
