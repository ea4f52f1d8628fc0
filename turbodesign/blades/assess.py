"""What a built section measures, and warnings where it is not the blade that the mean line assumed."""

from contextlib import suppress
from math import copysign, cos, degrees, radians

import numpy as np
from attrs import evolve

from turbodesign.base.errors import DesignError, FluidError
from turbodesign.base.notices import warn
from turbodesign.blades.checks import Measures, channel, measure
from turbodesign.blades.dimensions import edges
from turbodesign.blades.profile import Cascade, Profile
from turbodesign.blades.velocity import SurfaceVelocity, potential_flow
from turbodesign.geometry.cascade import choking_flux
from turbodesign.geometry.proportions import BODY_TO_TAIL, suited_shape
from turbodesign.geometry.review import warn_of_choking
from turbodesign.geometry.tip_gap import gap_factor
from turbodesign.machine import RowGeometry

THROAT, SPAN_THROAT, THICKNESS, CHOKING = 0.01, 0.05, 0.05, 0.02  # relative misses that are worth a warning
WORST_THROAT = 0.02  # a greater miss at mid span is an error
TURNING, STAGGER = 4.0, 7.0  # degrees
FLOW = 0.035  # that a designed row's exit angle may cost
BEND = 1.4  # suction peak over sonic speed in a choked row; at about this, 4% of the flow is lost
PEAK = 1.6  # suction peak over exit speed
_STRONG_FLARE = 3.0  # exit height over inlet height


def assess(
    cascade: Cascade, profile: Profile, velocity: SurfaceVelocity | None, turbine: bool, key: str
) -> dict[str, float]:
    """The mid section's figures in SI and degrees. `key` is where the row's settings are."""
    g, m = cascade.geometry, measure(profile, cascade.surface)
    figures = {
        "throat": m.throat,
        "throat_position": m.throat_position,
        "chord": m.chord,
        "max_thickness": m.thickness,
        "max_thickness_position": m.thickness_position,
        "section_area": m.area,
    }
    if velocity:
        figures |= {"peak_velocity_ratio": velocity.peak, "inviscid_exit_angle": degrees(velocity.exit_angle)}
    if abs(m.thickness / g.max_thickness - 1) > THICKNESS:
        warn(
            "thickness",
            f"{g.name} is built {1e3 * m.thickness:.3g} mm thick, not {1e3 * g.max_thickness:.3g} mm that "
            f"the losses assume, which its throat and edges do not allow. Set {key}.max_thickness to that.",
            g.name,
        )
    if turbine:
        figures["exit_metal_angle"] = degrees(edges(profile)[1].angle)
        with suppress(FluidError):  # a slow row's sonic state may lie beyond the fluid's range
            most = _choking_flow(cascade, profile) * gap_factor(g)
            figures["choking_flow_ratio"] = most / cascade.outlet.mass_flow
        _review_throat(cascade, m, figures.get("choking_flow_ratio", 1), key)
        if velocity:
            _review_loading(cascade, velocity, key)
        elif not g.supersonic_entry:
            _review_stagger(g, key)
            _review_bend(cascade, profile, key)
    return figures


def require_throat(cascade: Cascade, profile: Profile) -> None:
    """Refuse a section that was solved for the row's opening and misses it."""
    g, m = cascade.geometry, measure(profile, cascade.surface)
    if abs(m.throat / g.opening - 1) > WORST_THROAT and not g.supersonic_entry:
        raise DesignError(*_throat_miss(cascade, m))


def review_span(drawn: list[tuple[Cascade, Profile]]) -> None:
    """Warn of the worst throat away from mid span, and of the worst thickness if that was set."""
    found = [(c, measure(p, c.surface)) for c, p in drawn if c.span != 0.5]
    if found and drawn[0][0].geometry.spanwise.thicknesses:
        _review_taper(found)
    ratios = {c.span: m.throat / c.geometry.opening for c, m in found}
    span = max(ratios, key=lambda at: abs(ratios[at] - 1), default=None)
    if span is not None and abs(ratios[span] - 1) > SPAN_THROAT:
        warn(
            "span_throat",
            f"At {span:.0%} of the span, the throat of {drawn[0][0].geometry.name} is {ratios[span]:.0%} of "
            "what radial equilibrium needs. Shorten the blades, raise the reaction, or use more blades.",
            drawn[0][0].geometry.name,
        )


def _review_taper(found: list[tuple[Cascade, Measures]]) -> None:
    cascade, m = max(found, key=lambda pair: abs(pair[1].thickness / pair[0].geometry.max_thickness - 1))
    g = cascade.geometry
    if abs(m.thickness / g.max_thickness - 1) > THICKNESS:
        warn(
            "thickness",
            f"At {cascade.span:.0%} of the span, {g.name} is built {1e3 * m.thickness:.3g} mm thick, not the "
            f"{1e3 * g.max_thickness:.3g} mm of its thickness_taper, which its throat and edges do not "
            "allow. Taper the thickness less, and the chord more.",
            g.name,
        )


def _choking_flow(cascade: Cascade, profile: Profile) -> float:
    """The least, over the cuts across the channel, of the flow that each passes without loss."""
    g, surface, state = cascade.geometry, cascade.surface, cascade.outlet.state
    ideal = cascade.fluid.at_hs(state.enthalpy, cascade.inlet.state.entropy, state)
    flux = choking_flux(cascade.fluid, evolve(cascade.outlet, state=ideal))
    return g.passages * min(
        float(width)
        * (g.inlet_height + surface.fraction(x) * (g.outlet_height - g.inlet_height))
        * flux(surface.scale(x) * g.outlet_radius)
        for x, width in np.transpose(channel(profile, surface)).tolist()
    )


def _review_throat(cascade: Cascade, m: Measures, choking: float, key: str) -> None:
    g = cascade.geometry
    if abs(m.throat / g.opening - 1) > THROAT:
        miss, setting = _throat_miss(cascade, m)
        warn(
            "throat",
            f"In {g.name}, {miss} ({f'{key}.{setting}' if hasattr(g, setting) else setting}).",
            g.name,
        )
    elif choking < 1 - CHOKING:
        warn_of_choking(g.name, choking)


def _review_loading(cascade: Cascade, velocity: SurfaceVelocity, key: str) -> None:
    name, wanted, found = cascade.geometry.name, degrees(cascade.stream.beta), degrees(velocity.exit_angle)
    passes = cos(velocity.exit_angle) / cos(cascade.stream.beta)
    if abs(found - wanted) > TURNING or (cascade.geometry.inlet_mach and abs(passes - 1) > FLOW):
        warn(
            "section_turning",
            f"Inviscid flow leaves the section of {name} at {found:.1f}°, not the mean line's {wanted:.1f}°, "
            f"so it passes about {passes:.0%} of the flow, and the work will differ. Raise "
            f"{key}.blade_count, or set `blade_to_blade: {{correct: true}}`.",
            name,
        )
    if velocity.peak > PEAK:
        warn(
            "section_diffusion",
            f"The speed on the suction side of {name} peaks at {velocity.peak:.2f} times the exit's, so its "
            f"boundary layer may separate. Raise {key}.blade_count, or the row's acceleration.",
            name,
        )


def _review_bend(cascade: Cascade, profile: Profile, key: str) -> None:
    """Flow round a tight bend is far from uniform, and chokes below what its width would pass."""
    g, outlet = cascade.geometry, cascade.outlet
    if not (g.inlet_mach and cascade.inlet.relative_mach < 1 < outlet.relative_mach):
        return
    why = f"No potential flow at the design's mass flow settles in the bend of {g.name}, so it may"
    if flow := potential_flow(cascade, profile, at_exit_speed=False):
        n, square = max(outlet.state.isentropic_exponent - 1, 0), outlet.relative_mach**2
        if (peak := flow.suction[:, -1].max() * (square * (2 + n) / (2 + n * square)) ** 0.5) <= BEND:
            return
        why = (
            f"To pass its flow, the suction side of {g.name} would reach about {peak:.1f} times the sonic "
            "speed in its bend, so the row may"
        )
    remedy = f"Raise {key}.blade_count, or check it with `blade_to_blade`."
    warn("early_choking", f"{why} choke there at several per cent less. {remedy}", g.name)


def _throat_miss(cascade: Cascade, m: Measures) -> tuple[str, str]:
    """The miss with its cause and remedy, and the setting to change: a row's dimension, or a whole key."""
    g, surface = cascade.geometry, cascade.surface
    thickness, nose, _, stagger = suited_shape(g)
    nose = max(nose, min(g.thinnest_edge, g.leading_edge_diameter))  # advice must be of what can be made
    thickness = max(thickness, BODY_TO_TAIL * g.trailing_edge_thickness, nose)
    entry = surface.pitch * surface.scale(0) * cos(g.inlet_angle)
    narrow = m.throat < g.opening
    if narrow and g.trailing_edge_thickness > surface.pitch - g.opening:
        why, setting = "the trailing edges are closer than that. Thin them", "trailing_edge_thickness"
    elif narrow and g.max_thickness > 1.5 * thickness:
        why, setting = f"the blade is too full ahead of it. Try {1e3 * thickness:.2g} mm", "max_thickness"
    elif narrow and g.leading_edge_diameter > max(1.2 * nose, entry - g.opening):
        why, setting = f"the noses are closer than that. Try {1e3 * nose:.2g} mm", "leading_edge_diameter"
    elif abs(g.stagger - stagger) > radians(3):
        why, setting = f"the stagger does not suit it. Try {_as_typed(stagger, g):.0f}°", "stagger"
    elif not narrow:
        why, setting = "the blades overlap too little to form it. Use more blades", "blade_count"
    elif (growth := g.outlet_height / g.inlet_height) > _STRONG_FLARE:
        why = (
            f"its height grows {growth:.1f} times, which leaves the channel little to narrow by. Lower the "
            "meridional velocity ahead of the row, or share the expansion among more rows"
        )
        setting = "meanline"
    elif entry < 1.1 * g.opening:
        why = (
            "the stream is narrower where it enters the row. Raise the reaction, or let the meridional "
            "velocity rise less through the row"
        )
        setting = "meanline"
    else:
        why, setting = "no smooth blade of this pitch and chord has it. Use more blades", "blade_count"
    return (
        f"the throat measures {1e3 * m.throat:.4g} mm, not the opening of {1e3 * g.opening:.4g} mm, so the "
        f"row will not pass the flow as designed: {why}",
        setting,
    )


def _review_stagger(g: RowGeometry, key: str) -> None:
    """All that can be said of the loading where there is no estimate of the velocity."""
    suited = suited_shape(g).stagger
    if abs(g.stagger - suited) > radians(STAGGER):
        warn(
            "section_stagger",
            f"{g.name} has a stagger of {_as_typed(g.stagger, g):.0f}° where {_as_typed(suited, g):.0f}° "
            "suits its throat, so its sides may bend sharply, and no surface velocity checks them. Look at "
            f"the section, or change {key}.stagger.",
            g.name,
        )


def _as_typed(stagger: float, g: RowGeometry) -> float:
    """In degrees, positive towards the side that the flow leaves to."""
    return degrees(stagger) * copysign(1, g.exit_angle)
