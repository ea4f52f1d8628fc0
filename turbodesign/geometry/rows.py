"""The geometry models `axial` and `radial`: each row's dimensions, in closed form."""

from contextlib import suppress
from functools import partial
from itertools import pairwise
from math import copysign, cos, degrees, hypot, inf, pi, radians, sin, tan

from attrs import evolve

from turbodesign.base.errors import DesignError, FluidError, InputError
from turbodesign.base.notices import warn
from turbodesign.geometry.any_row import blade_count, require_hub, tip_gap
from turbodesign.geometry.cascade import choking_flux, opening_for_angle, zweifel_pitch
from turbodesign.geometry.entry import fast_inlet, is_supersonic, sharpness, suited_loading
from turbodesign.geometry.fit import review_fit
from turbodesign.geometry.gaps import Gap
from turbodesign.geometry.held_shock import held_shock, review_held_shock, with_held_shock
from turbodesign.geometry.impulse import designed_vortex, with_entry, with_starting_exit
from turbodesign.geometry.makeable import most_blades, thinnest_edge
from turbodesign.geometry.proportions import (
    BODY_TO_TAIL,
    DEEPEST_THROAT,
    LEAST_DIVERGENCE,
    MOST_INCIDENCE,
    Throat,
    locate_throat,
    nozzle_length,
    sonic_margin,
    suited_inlet,
    suited_nose,
    suited_shape,
    suited_stagger,
    suited_tail,
    suited_thickness,
    suited_wedge,
)
from turbodesign.geometry.row_settings import AxialSettings, RadialSettings, RowSettings
from turbodesign.geometry.surface import Surface
from turbodesign.geometry.taper import overhang, tapered
from turbodesign.machine import Flow, Layout, RowFlow, RowGeometry
from turbodesign.thermo.fluid import Fluid

INCIDENCE = 10.0  # degrees; more is worth a warning
_BODY_TO_NOSE, _BODY_TO_DEFAULT_TAIL = 1.2, 3  # the least thickness of a blade, over its edges'
_OWN_SHAPE = (
    "max_thickness",
    "thickness_to_chord",
    "max_thickness_position",
    "leading_edge_wedge_angle",
    "trailing_edge_wedge_angle",
)
_HEAVIEST_LOADING = 1.1  # Zweifel's, that a manufacturing limit may bring about
_SONIC_LINE = 0.2  # of the way to a throat's foot on the suction side; chosen with the blade-to-blade solver
_LOWEST_SONIC_LINE = 0.97  # of the height at the throat's middle: as far as that choice was tried
_RADIAL_CHOKING_MACH = 0.5  # at the exit; above it, a radial throat's other height and radius may choke it


def axial(settings: AxialSettings, flow: Flow) -> tuple[RowGeometry, ...]:
    """Axial rows, whose chord follows from an aspect ratio."""
    _refuse_wheel(flow)
    rows: list[RowGeometry] = []
    position, flare = 0.0, tan(radians(settings.max_flare_angle)) if settings.max_flare_angle else inf
    for row in flow.rows:
        require_hub(row)
        if rows:
            depth, rise = rows[-1].meridional_chord, abs(row.inlet.height - rows[-1].outlet_height) / 2
            position = rows[-1].axial_position + overhang(rows[-1])[1]
            position += max(depth * (1 + settings.row_spacing), depth + rise / flare)
        own = settings.stator if row.kind == "stator" else settings.rotor
        chord = (row.inlet.height + row.outlet.height) / 2 / own.aspect_ratio
        chord = max(chord, abs(row.outlet.height - row.inlet.height) / 2 / flare)
        chord, limit = _makeable_chord(row, flow, own, chord)
        sized = tapered(_size(row, flow, own, "axial", chord, position, limit), own)
        ahead = overhang(sized)[0] if rows else 0.0
        sized = evolve(sized, axial_position=position + ahead) if ahead else sized
        if rows and (more := Gap(rows[-1], sized).shortfall):
            sized = evolve(sized, axial_position=sized.axial_position + more)
        rows.append(sized)
    return tuple(rows)


def _refuse_wheel(flow: Flow) -> None:
    if flow.turns_to_axial:
        raise InputError("this rotor turns the flow from radial to axial; choose `radial_axial`")


def _makeable_chord(row: RowFlow, flow: Flow, settings: RowSettings, chord: float) -> tuple[float, str]:
    """The chord, or the longer one that gives few and large enough blades; and the limit that asks for it."""
    needs = [(chord, ""), (flow.manufacturing.min_meridional_chord, "min_meridional_chord")]
    if not settings.blade_count:
        most, key = _most_blades(row, flow, settings)
        needs.append((chord * _zweifel_count(row, settings, chord) / most, key))
    return max(needs, key=lambda need: need[0])


def _most_blades(row: RowFlow, flow: Flow, settings: RowSettings) -> tuple[float, str]:
    """A fast row's nose counts only beside the default loading, whose close pitch is what crowds it."""
    own_entry = settings.leading_edge_diameter or settings.zweifel
    return most_blades(row, flow, default_edge=not settings.has_own_tail, default_nose=not own_entry)


def _loading(row: RowFlow, settings: RowSettings) -> float:
    return settings.zweifel or suited_loading(row.inlet, row.outlet)


def _zweifel_count(row: RowFlow, settings: RowSettings, chord: float) -> float:
    a, b = row.inlet, row.outlet
    pitch = zweifel_pitch(chord=chord, inlet_angle=a.beta, exit_angle=b.beta, loading=_loading(row, settings))
    return pi * (a.radius + b.radius) / pitch


def _radial_count(row: RowFlow, flow: Flow, settings: RowSettings, unrounded: float) -> tuple[float, str]:
    """A radial row's chord is fixed, so it can shed blades only as far as the others can carry their load."""
    most, key = _most_blades(row, flow, settings)
    fewer = max(most, unrounded * _loading(row, settings) / _HEAVIEST_LOADING)
    return (fewer, key) if fewer < unrounded and not settings.blade_count else (unrounded, "")


def radial(settings: RadialSettings, flow: Flow) -> tuple[RowGeometry, ...]:
    """Purely radial rows, inflow or outflow, whose chord is the change of radius."""
    _refuse_wheel(flow)
    radii = [station.radius for row in flow.rows for station in (row.inlet, row.outlet)]
    steps = [b - a for a, b in pairwise(radii)]
    if not (all(step >= 0 for step in steps) or all(step <= 0 for step in steps)) or not all(steps[::2]):
        raise DesignError(
            "radial rows need a radius that changes through each row, all one way. Use the `axial` geometry, "
            "or a meanline with radius_ratios: all above 1 for inflow, or all below 1 for outflow.",
            "meanline.radius_ratios",
        )
    return tuple(
        _size(row, flow, settings.stator if row.kind == "stator" else settings.rotor, "radial", abs(s))
        for row, s in zip(flow.rows, steps[::2], strict=True)
    )


def _size(
    row: RowFlow,
    flow: Flow,
    settings: RowSettings,
    layout: Layout,
    chord: float,
    position: float = 0.0,
    limit: str = "",
) -> RowGeometry:
    a, b = row.inlet, row.outlet
    unrounded = _zweifel_count(row, settings, chord)
    if layout == "radial":
        unrounded, limit = _radial_count(row, flow, settings, unrounded)
    count, gap = blade_count(row, settings, unrounded), tip_gap(row, settings)
    length = hypot(chord, b.radius - a.radius) if layout == "axial" else chord
    surface = Surface.between(a.radius, b.radius, length, count)

    edge = thinnest_edge(flow.manufacturing, surface, b.beta)
    tail = _trailing_edge(row, settings, surface, count, edge)
    opening, divergent_length = _opening(row, flow, settings, layout, surface, count, tail)
    throat = locate_throat(surface, opening, b.beta, divergent_length)
    supersonic = is_supersonic(a, b)
    inlet, sharp = a.beta if supersonic else _inlet_angle(row, surface, opening), sharpness(a.relative_mach)
    shape = partial(_shape, settings, surface, throat, opening, (edge, tail), chord, a.relative_mach)
    thickness, nose, wedge, stagger = shape((inlet, b.beta))
    if sharp and not supersonic:
        inlet = fast_inlet(surface, a, a.relative_mach, inlet, b.beta, nose, wedge)
        thickness, _, _, stagger = shape((inlet, b.beta))
    tail_wedge = settings.trailing_edge_wedge_angle
    thickened = edge in (
        0 if settings.leading_edge_diameter else nose,
        0 if settings.has_own_tail else tail,
    )
    geometry = RowGeometry(
        name=row.name,
        kind=row.kind,
        layout=layout,
        inlet_radius=a.radius,
        outlet_radius=b.radius,
        inlet_height=a.height,
        outlet_height=b.height,
        axial_position=position,
        blade_count=count,
        blade_count_unrounded=unrounded,
        meridional_chord=chord,
        chord=chord / cos(stagger),
        stagger=stagger,
        inlet_angle=inlet,
        exit_angle=b.beta,
        opening=opening,
        exit_opening=surface.pitch * cos(b.beta) if divergent_length else None,
        divergent_length=divergent_length,
        throat_height=_height(row, surface, throat),
        throat_radius=b.radius * surface.scale(throat.x) if layout == "radial" else None,
        max_thickness=thickness,
        max_thickness_position=settings.max_thickness_position,
        leading_edge_diameter=nose,
        leading_edge_wedge_angle=wedge,
        trailing_edge_thickness=tail,
        trailing_edge_wedge_angle=None if tail_wedge is None else radians(tail_wedge),
        inlet_mach=a.relative_mach,
        tip_gap=gap,
        shrouded=settings.shrouded,
        fillet_radius=settings.fillet_radius,
        thinnest_edge=edge,
        limited_by=tuple(
            dict.fromkeys(filter(None, [limit, "min_edge_thickness" if edge and thickened else ""]))
        ),
    )
    if supersonic:
        return _supersonic(geometry, row, flow.fluid, settings)
    review_fit(geometry, settings)
    return geometry


def _supersonic(g: RowGeometry, row: RowFlow, fluid: Fluid, settings: RowSettings) -> RowGeometry:
    """The row with a supersonic entry, and behind that a vortex-flow section or else a held shock."""
    flow = row.inlet, row.outlet, fluid
    shaped = settings.stagger is not None or any(getattr(settings, key) for key in _OWN_SHAPE)
    if not shaped:
        sharp = with_entry(evolve(g, leading_edge_wedge_angle=0.0), row.inlet, fluid)
        if found := designed_vortex(with_starting_exit(sharp, *flow), *flow):
            return found
    g = with_entry(g, row.inlet, fluid)
    shock = held_shock(g, *flow)
    remedy = "Leave its shape to the defaults" if shaped else "Give it more blades"
    review_held_shock(g, row.inlet, fluid, shock, remedy)
    g = with_held_shock(g, row.outlet, shock)
    thickness, _, _, stagger = suited_shape(g)
    if settings.stagger is None:
        g = evolve(g, stagger=stagger, chord=g.meridional_chord / cos(stagger))
    if not (settings.max_thickness or settings.thickness_to_chord):
        g = evolve(g, max_thickness=max(thickness, BODY_TO_TAIL * g.trailing_edge_thickness))
    review_fit(g, settings)
    return g


def _trailing_edge(
    row: RowFlow, settings: RowSettings, surface: Surface, count: int, thinnest: float
) -> float:
    return (
        settings.trailing_edge_thickness
        or (settings.trailing_edge_to_pitch or 0) * pi * (row.inlet.radius + row.outlet.radius) / count
        or _default_tail(
            settings, suited_tail(surface, row.outlet.beta, sharpness(row.inlet.relative_mach)), thinnest
        )
    )


def _default_tail(settings: RowSettings, suited: float, thinnest: float) -> float:
    body = settings.max_thickness or inf
    return max(min(suited, body / _BODY_TO_DEFAULT_TAIL), min(thinnest, body / BODY_TO_TAIL))


def _opening(
    row: RowFlow, flow: Flow, settings: RowSettings, layout: Layout, surface: Surface, count: int, tail: float
) -> tuple[float, float]:
    """The throat's width, and the length of any divergent part behind it."""
    a, b = row.inlet, row.outlet
    if b.relative_mach > 1:
        opening, length = _sonic_throat(row, flow.fluid, surface, tail, settings.divergent_above_mach)
    else:
        direction = 0 if layout == "axial" else (1 if b.radius > a.radius else -1)
        opening, length = (
            opening_for_angle(angle=b.beta, radius=b.radius, blade_count=count, radial=direction),
            0.0,
        )
        if b.relative_mach > _RADIAL_CHOKING_MACH if direction else _may_choke(row, surface, opening):
            with suppress(FluidError):  # a fluid that has no sonic state here cannot choke
                opening = max(opening, _sonic_throat(row, flow.fluid, surface, tail, inf)[0])
    # No throat is wider than the trailing edges are apart. A coupled flow sets its own afterwards.
    if layout == "radial" and not (length or flow.coupled):
        opening = min(opening, max(2 * b.radius * sin(pi / count) - tail, surface.pitch * cos(b.beta) / 2))
    return opening, length


def _may_choke(row: RowFlow, surface: Surface, opening: float) -> bool:
    """Whether flare takes up the least margin that a subsonic stream has over its sonic area."""
    b = row.outlet
    least = b.height / sonic_margin(b.relative_mach)
    return row.inlet.height < least and _height(row, surface, locate_throat(surface, opening, b.beta)) < least


def _shape(
    settings: RowSettings,
    surface: Surface,
    throat: Throat,
    opening: float,
    edges: tuple[float, float],
    depth: float,
    mach: float,
    angles: tuple[float, float],
) -> tuple[float, float, float, float]:
    """Thickness, nose, wedge and stagger: each the user's, or the one that suits the others.

    `edges` are the thinnest that can be made, and the trailing edge as it is.
    """
    (inlet, outlet), (thinnest, tail), sharp = angles, edges, sharpness(mach)
    thickness = settings.max_thickness or max(
        suited_thickness(surface, throat, inlet, outlet, opening, sharp),
        BODY_TO_TAIL * tail,
        _BODY_TO_NOSE * (settings.leading_edge_diameter or thinnest),
    )
    for _ in range(8 if settings.thickness_to_chord else 1):  # the chord depends a little on the thickness
        nose = settings.leading_edge_diameter or max(
            suited_nose(surface, inlet, opening, thickness, sharp), min(thinnest, thickness / _BODY_TO_NOSE)
        )
        if settings.leading_edge_wedge_angle is None:
            wedge = suited_wedge(surface, inlet, outlet, thickness - nose, sharp)
        else:
            wedge = radians(settings.leading_edge_wedge_angle)
        if settings.stagger is None:
            stagger = suited_stagger(surface, throat, inlet, outlet, nose, wedge, mach)
        else:
            stagger = copysign(1, outlet) * radians(settings.stagger)
        if settings.thickness_to_chord:
            thickness = settings.thickness_to_chord * depth / cos(stagger)
    return thickness, nose, wedge, stagger


def _inlet_angle(row: RowFlow, surface: Surface, opening: float) -> float:
    metal = suited_inlet(surface, row.inlet.beta, row.outlet.beta, opening, MOST_INCIDENCE)
    if (incidence := degrees(abs(row.inlet.beta - metal))) > INCIDENCE:
        warn(
            "incidence",
            f"The stream enters {row.name} narrower than its throat, so its blades are opened to an "
            f"incidence of {incidence:.0f}°, at which the flow may separate. Raise the reaction, or let the "
            "meridional velocity rise less through the row.",
            row.name,
        )
    return metal


def _height(row: RowFlow, surface: Surface, throat: Throat) -> float:
    """Of the annulus at the sonic line, which in a flared nozzle lies ahead of the throat's middle."""
    rise = row.outlet.height - row.inlet.height
    middle = row.inlet.height + rise * surface.fraction(throat.x)
    if not throat.divergent or rise <= 0:
        return middle
    x = max(throat.x + _SONIC_LINE * (surface.depth - throat.back - throat.x), 0)
    return max(row.inlet.height + rise * surface.fraction(x), _LOWEST_SONIC_LINE * middle)


def _sonic_throat(
    row: RowFlow, fluid: Fluid, surface: Surface, tail: float, mach: float
) -> tuple[float, float]:
    """The opening that passes the flow at sonic speed, and the length of the divergent part behind it.

    In a flared row the walls provide some of the area ratio, and the more the longer that part is.
    """
    angle = row.outlet.beta
    stream = surface.pitch * cos(angle)
    flux = choking_flux(fluid, row.outlet)
    flow = stream * row.outlet.height * row.outlet.state.density * row.outlet.relative_velocity

    def solve(length: float) -> tuple[float, Throat]:
        opening = flow / (row.outlet.height * flux(row.outlet.radius))
        for _ in range(6):  # its sonic line moves with its width
            throat = locate_throat(surface, opening, angle, length)
            scale = surface.scale(throat.x)
            sonic = flow / (_height(row, surface, throat) * flux(scale * surface.exit_radius))
            last, opening = opening, min(sonic, surface.pitch * scale)
            if opening == last:
                return opening, throat
        return opening, locate_throat(surface, opening, angle, length)

    def surplus(length: float) -> float:
        """Negative if a nozzle of this length is longer than it need be, or than the row can hold."""
        opening, throat = solve(length)
        needed = nozzle_length(stream - tail, (stream - tail) * surface.scale(throat.x) / opening)
        return min(needed - length, DEEPEST_THROAT * surface.depth - throat.back)

    shortest = nozzle_length(stream - tail, LEAST_DIVERGENCE)
    if row.outlet.relative_mach < mach or shortest <= 0 or (f := surplus(shortest)) <= 0:
        return solve(0)[0], 0.0
    a, b = shortest, nozzle_length(stream - tail, inf)
    g = min(surplus(b), 0)
    for _ in range(30):  # the Illinois form of false position
        if abs(g) < 1e-9 * stream:
            break
        c = (a * g - b * f) / (g - f)
        h = surplus(c)
        a, f = (b, g) if h * g < 0 else (a, f / 2)
        b, g = c, h
    return solve(b)[0], b
