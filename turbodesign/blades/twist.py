"""A row's cascade away from mid span: the mid section's dimensions, moved as the flow there asks.

The limits on that are our own, and keep the ends of a long blade drawable.
"""

from math import atan, copysign, cos, degrees, hypot, radians, tan

from attrs import evolve

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import warn
from turbodesign.blades.profile import Cascade
from turbodesign.blades.span import at_section
from turbodesign.blades.taper import chord_for_throat, with_taper
from turbodesign.geometry.cascade import throat_to_exit_area
from turbodesign.geometry.entry import faces_upstream, fast_inlet
from turbodesign.geometry.held_shock import held_shock, with_held_shock
from turbodesign.geometry.impulse import with_entry, with_starting_exit, with_vortex
from turbodesign.geometry.makeable import thinned
from turbodesign.geometry.proportions import (
    BARELY_DIVERGENT,
    BODY_TO_TAIL,
    MOST_INCIDENCE,
    fitted_length,
    nozzle_axis,
    nozzle_length,
    suited_inlet,
    suited_shape,
)
from turbodesign.geometry.surface import Surface
from turbodesign.geometry.taper import placed
from turbodesign.machine import Row, RowGeometry, Station
from turbodesign.thermo.fluid import Fluid

_STEEPEST_METAL, _STEEPEST_SIDE = radians(85), radians(87.5)
_SPAN_INCIDENCE = radians(12)  # that a section is given to clear its entry, unless mid span has more
_MOST_CHOKING = 1.5  # how far a convergent throat follows the sonic area, either way
_WIDEST_THROAT = 0.98  # of the pitch
_SHORT_THROAT = 0.95  # of the one that is needed
_HELD = radians(0.25)  # by which a limit may hold a metal angle back unremarked
_MOST_BLOCKAGE = 1.5  # the trailing edge's share of the stream, over that at mid span
_BLUNTING = 0.25  # of the fall in inlet Mach number from mid span: what the shape follows
_THINNEST_TIP = 0.4  # of the thickness at mid span
_FULLEST_ROOT = 0.25  # of the pitch: the most that is kept for strength


def cascade_at(mean: Row, local: Row, fluid: Fluid, span: float) -> Cascade:
    """The cascade at `span` of an axial row, whose flow there is `local`.

    Deviation stays that of mid span, and the throat keeps its ratio to the one that the flow needs. Incidence
    and each dimension change as their defaults would, so that the user's values hold at mid span.
    """
    cascade = _cascade(mean, local, fluid, span, None)
    if chord := chord_for_throat(cascade.geometry, mean.geometry):
        return _cascade(mean, local, fluid, span, chord)
    return cascade


def _cascade(mean: Row, local: Row, fluid: Fluid, span: float, chord: float | None) -> Cascade:
    mid = mean.geometry
    local = at_section(local, placed(mid, span, chord), span, fluid)
    g = local.geometry
    # The flow's angles are from the mean line's meridian, and a steeper cone is longer.
    lean = _meridian(mid) / _meridian(g)
    a, b = (
        evolve(s, meridional_velocity=s.meridional_velocity / lean, height=s.height * lean)
        for s in (local.inlet, local.outlet)
    )
    # A sharp nose does no harm in slower flow, and a sudden change to a round one would crease the blade.
    mach = max(a.relative_mach, mid.inlet_mach + _BLUNTING * (a.relative_mach - mid.inlet_mach))
    g = evolve(g, inlet_mach=mid.inlet_mach and mach)
    outlet = turned_metal(mid, mid.exit_angle, b.beta - mean.outlet.beta, _STEEPEST_METAL)
    widening = Surface.of(g).pitch * cos(outlet) / (Surface.of(mid).pitch * cos(mid.exit_angle))
    widest = Surface.of(g).pitch * max(_WIDEST_THROAT, mid.opening / Surface.of(mid).pitch)
    needed = mid.opening * widening * _choking(mean, local, fluid)
    if (opening := min(needed, widest)) < _SHORT_THROAT * needed:
        warn(
            "span_throat",
            f"An end of {mid.name} needs a wider throat than its pitch allows, so it will pass less than "
            "designed. Shorten the blades, or turn the flow further from axial.",
            mid.name,
        )
    # A trailing edge that suits mid span would block a much narrower stream.
    tail = thinned(mid, mid.trailing_edge_thickness, min(_MOST_BLOCKAGE * widening, 1))
    g = evolve(g, exit_angle=outlet, opening=opening, trailing_edge_thickness=tail)
    if not mid.supersonic_entry:
        g = evolve(g, inlet_angle=_inlet_metal(mean, g, a))
    if mid.divergent_length:
        g = _with_nozzle(g, mid, widening)
    if mid.supersonic_entry:
        g = _supersonic(g, mid, a, b, fluid, span)
    else:
        g = with_taper(_with_shape(g, mid, span), mid, span)
    return Cascade(geometry=g, inlet=a, outlet=b, fluid=fluid, span=span)


def _supersonic(
    g: RowGeometry, mid: RowGeometry, a: Station, b: Station, fluid: Fluid, span: float
) -> RowGeometry:
    """Each section of such a row has its own unique incidence, and its own vortex if mid span has one."""
    if not faces_upstream(a.beta, b.beta):
        raise DesignError(
            f"in {g.name} at {span:.0%} of the span, the flow turns too little for a supersonic entry", "span"
        )
    g = with_entry(g, a, fluid)
    if not mid.holds_shock:
        g = with_starting_exit(g, a, b, fluid)
        if (found := with_vortex(g, a, b, fluid)) and not mid.spanwise.thicknesses:
            return found
    elif not mid.divergent_length:  # a nozzle's throat follows mid span's
        g = with_held_shock(g, b, held_shock(g, a, b, fluid))
    return with_taper(_with_shape(g, mid, span), mid, span)


def turned_metal(mid: RowGeometry, angle: float, change: float, steepest: float) -> float:
    """The metal `angle` of mid span after this `change`, as far as a blade can be that steep."""
    limit = max(steepest, abs(angle))
    if abs(angle + change) > limit + _HELD:
        warn(
            "partial_twist",
            f"An end of {mid.name} is held to {degrees(limit):.0f}° from axial, and its flow is steeper. "
            "Shorten the blades, or lessen the angle at mid span.",
            mid.name,
        )
    return max(-limit, min(angle + change, limit))


def _choking(mean: Row, local: Row, fluid: Fluid) -> float:
    """The throat's share of the exit stream, over that at mid span."""
    choking = throat_to_exit_area(fluid, local.outlet) / throat_to_exit_area(fluid, mean.outlet)
    if mean.geometry.divergent_length or 1 / _MOST_CHOKING < choking < _MOST_CHOKING:
        return choking
    warn(
        "span_throat",
        f"The exit Mach number of {mean.name} varies more along the span than a convergent throat can "
        "follow, so its ends will not pass the flow as designed. Shorten the blades.",
        mean.name,
    )
    return min(max(choking, 1 / _MOST_CHOKING), _MOST_CHOKING)


def _inlet_metal(mean: Row, g: RowGeometry, inlet: Station) -> float:
    mid = mean.geometry
    given = suited_inlet(Surface.of(mid), mean.inlet.beta, mid.exit_angle, mid.opening, MOST_INCIDENCE)
    most = max(_SPAN_INCIDENCE, abs(given - mean.inlet.beta))
    suited = suited_inlet(Surface.of(g), inlet.beta, g.exit_angle, g.opening, most)
    change = _sharpened(g, inlet, suited) - _sharpened(mid, mean.inlet, given)
    return turned_metal(mid, mid.inlet_angle, change, _STEEPEST_METAL)


def _sharpened(g: RowGeometry, inlet: Station, metal: float) -> float:
    if not g.inlet_mach:
        return metal
    _, nose, wedge, _ = suited_shape(evolve(g, inlet_angle=metal))
    return fast_inlet(
        Surface.of(g), inlet, g.inlet_mach, metal, g.exit_angle, max(nose, g.thinnest_edge), wedge
    )


def _with_nozzle(g: RowGeometry, mid: RowGeometry, widening: float) -> RowGeometry:
    """With the divergent part that its own area ratio needs. Its length and angle depend on each other."""
    surface, usual = Surface.of(g), nozzle_length(1, max(nozzle_axis(mid)[1], BARELY_DIVERGENT))
    for _ in range(3):
        angle, ratio = nozzle_axis(g)
        length = mid.divergent_length * widening * nozzle_length(1, max(ratio, BARELY_DIVERGENT)) / usual
        g = evolve(g, divergent_length=fitted_length(surface, g.opening, angle, length))
    return evolve(
        g, exit_angle=copysign(nozzle_axis(g)[0], g.exit_angle), exit_opening=surface.pitch * cos(angle)
    )


def _with_shape(g: RowGeometry, mid: RowGeometry, span: float) -> RowGeometry:
    """With the thickness, nose, wedge and stagger of mid span, each changed as its default is."""
    new, old = suited_shape(g), suited_shape(mid)
    # The root carries the blade, so it is not thinned to open its throat.
    least = min((1 if span < 0.5 else _THINNEST_TIP) * mid.max_thickness, _FULLEST_ROOT * Surface.of(g).pitch)
    body = min(BODY_TO_TAIL * g.trailing_edge_thickness, mid.max_thickness)
    thickness = max(mid.max_thickness * new.thickness / old.thickness, least, body)
    widest = 2 * (_STEEPEST_SIDE - abs(g.inlet_angle))
    wedge = min(mid.leading_edge_wedge_angle * new.wedge / old.wedge, widest)
    stagger = atan(tan(mid.stagger) + tan(new.stagger) - tan(old.stagger))
    return evolve(
        g,
        max_thickness=thickness,
        leading_edge_diameter=min(thinned(mid, mid.leading_edge_diameter, new.nose / old.nose), thickness),
        leading_edge_wedge_angle=max(wedge, 0),
        stagger=stagger,
        chord=g.chord * cos(mid.stagger) / cos(stagger),
    )


def _meridian(g: RowGeometry) -> float:
    """Its length over the axial chord."""
    return hypot(1, (g.outlet_radius - g.inlet_radius) / g.meridional_chord)
