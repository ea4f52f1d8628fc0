"""Losses of the 90° radial-inflow turbine: Rodgers's for the nozzle ring, Baines's and NASA's for the wheel.

Inside, 2 is the wheel's inlet and 3 its exit, and each function returns a loss of enthalpy in J/kg.
"""

from math import atan, cos, degrees, pi, radians, sin, sqrt, tan
from typing import Literal

from attrs import frozen

from turbodesign.base.errors import InputError
from turbodesign.base.model import LossModel
from turbodesign.base.settings import setting
from turbodesign.geometry.tip_gap import leak_share
from turbodesign.losses.blading import Limits
from turbodesign.losses.expansion import expansion_loss
from turbodesign.losses.leakage import leak_mixing_loss
from turbodesign.losses.nozzle import divergent_friction
from turbodesign.machine import Loss, Row, Wheel
from turbodesign.numerics.blend import blend
from turbodesign.thermo.fluid import Fluid

_SLIP = 1.98  # Stanitz's 0.63 π
_AXIAL_LEAK = 0.2  # percent of efficiency for each percent of axial gap, measured up to 11%
_TIGHT_SHROUD = 0.15, 0.25  # (r2 - rt)/b3, between which Baines's step at 0.2 is spread
_WIDEST_GAP = 0.25  # axial, over the inlet's height: the most that NASA tested
_STEEP, _STEEPEST = 82.0, 86.0  # degrees at a nozzle's exit: where the model's range ends, and is held
_MOST_INCIDENCE = 40.0  # degrees, on vanes whose loss does not see it
_LEAST_REYNOLDS = 5e4  # mass flow over viscosity and inlet radius
_HIGHEST_MACH = 1.5  # behind a convergent passage

Part = Literal["incidence", "passage", "clearance", "trailing_edge"]


@frozen(kw_only=True)
class RadialAxialLosses:
    clearance: Literal["glassman", "baines"] = setting(
        "Glassman's loss is a share of the work, with NASA's measurement for the axial gap. Baines's grows "
        "without bound as the flow falls, and reads high above a velocity ratio of 0.72.",
        default="glassman",
    )
    passage_coefficient: float = setting("Baines's Kp.", default=0.11, at_least=0, at_most=1)
    without: tuple[Part, ...] = setting(
        "Parts of the wheel's loss to leave out, where another model in the list gives them.", default=()
    )


def incidence_loss(row: Row, wheel: Wheel) -> float:
    """The kinetic energy normal to the best direction, which slip sets (Wasserbauer and Glassman 1975)."""
    g, a = row.geometry, row.inlet
    blades = g.blade_count * (2 if wheel.splitter_length else 1)
    incidence = a.beta - atan(tan(g.inlet_angle) - _SLIP * a.blade_speed / (blades * a.meridional_velocity))
    return a.relative_velocity**2 / 2 * abs(sin(min(abs(incidence), pi / 2))) ** (2 if incidence < 0 else 3)


def passage_loss(row: Row, wheel: Wheel, coefficient: float) -> float:
    """Baines's friction and secondary flow, with the hydraulic length and diameter as he prints them."""
    g, a, b = row.geometry, row.inlet, row.outlet
    r2, b2, rt, rh, z = a.radius, a.height, wheel.tip_radius, wheel.hub_radius, wheel.length
    b3, blades = rt - rh, g.blade_count * (2 if wheel.splitter_length else 1)
    length = pi / 4 * ((z - b2 / 2) + (r2 - rt - b3 / 2))
    inlet = 4 * pi * r2 * b2 / (2 * pi * r2 + blades * b2)
    diameter = (inlet + 2 * pi * (rt**2 - rh**2) / ((pi + g.blade_count) * b3)) / 2
    gauging = -sqrt(max((b.area / g.throat_area) ** 2 - 1, 0.0))  # the tangent of the throat's angle
    chord = z / cos(atan((tan(g.inlet_angle) + gauging) / 2))
    secondary = 0.68 * (1 - (b.radius / r2) ** 2) * cos(b.beta) * chord / b3
    coefficient *= blend((r2 - rt) / b3, *_TIGHT_SHROUD, 2.0, 1.0)
    kinetic = (a.relative_velocity**2 + b.relative_velocity**2) / 2
    return coefficient * (max(length, 0.0) / diameter + secondary) * kinetic


def baines_clearance_loss(row: Row, wheel: Wheel) -> tuple[float, float]:
    """Of the axial and of the radial gap, which share their cross term. Splitters count by their length."""
    g, a, b = row.geometry, row.inlet, row.outlet
    ratio, b3 = wheel.tip_radius / a.radius, wheel.tip_radius - wheel.hub_radius
    x = wheel.axial_gap * (1 - ratio) / (a.meridional_velocity * a.height)
    y = g.tip_gap * ratio * (wheel.length - a.height) / (b.meridional_velocity * b.radius * b3)
    if not (apart := 0.4 * x + 0.75 * y):
        return 0.0, 0.0
    blades = g.blade_count * (1 + wheel.splitter_length)
    scale = a.blade_speed**3 * blades / (8 * pi) * (1 - 0.3 * sqrt(x * y) / apart)
    return scale * 0.4 * x, scale * 0.75 * y


def glassman_clearance_loss(row: Row, wheel: Wheel) -> tuple[float, float]:
    """Likewise: the radial gap's share of the exit's height does no work (NASA TN D-8164).

    He has no axial gap. Its share of the inlet's height counts as on NASA's 6-inch turbine (TM X-52552).
    """
    g, work = row.geometry, abs(row.work)
    axial = _AXIAL_LEAK * wheel.axial_gap / g.inlet_height
    return axial * work, g.tip_gap / (wheel.tip_radius - wheel.hub_radius) * work


def trailing_edge_loss(row: Row, limits: Limits) -> float:
    """ξ of the sudden expansion behind the edges, from the width that the hardware gives the stream."""
    g = row.geometry
    blocked = g.trailing_edge_thickness / (g.exit_opening or g.opening)
    return limits.hold("trailing edge over opening", blocked, high=0.5) ** 2


def _wheel_parts(settings: RadialAxialLosses, row: Row, wheel: Wheel, limits: Limits) -> dict[str, float]:
    clearance = baines_clearance_loss if settings.clearance == "baines" else glassman_clearance_loss
    lost = {
        "incidence": incidence_loss(row, wheel),
        "passage": passage_loss(row, wheel, settings.passage_coefficient),
    }
    if "clearance" not in settings.without:
        lost["axial_clearance"], lost["radial_clearance"] = clearance(row, wheel)
    kinetic = row.outlet.relative_velocity**2 / 2
    parts = {name: part / kinetic for name, part in lost.items()}
    parts["trailing_edge"] = edge = trailing_edge_loss(row, limits)
    parts["expansion"] = expansion_loss(row, edge, limits)
    return {name: part for name, part in parts.items() if name not in settings.without}


def _nozzle_parts(row: Row, fluid: Fluid, limits: Limits) -> dict[str, float]:
    """Rodgers's two terms. In a divergent passage, most of the vanes' friction arises behind the throat."""
    g, b = row.geometry, row.outlet
    reynolds = b.state.density * b.velocity * g.chord / fluid.viscosity(b.state)
    scale = 0.05 * limits.hold("the Reynolds number", reynolds, 1e3) ** -0.2
    pitch, steepness = 2 * pi * b.radius / g.blade_count, degrees(abs(b.alpha))
    limits.expect("exit angle in degrees", steepness, high=_STEEP)
    angle = radians(limits.hold("the exit angle in degrees", steepness, high=_STEEPEST))
    profile, edge = scale * 3 * tan(angle) * g.chord / pitch, trailing_edge_loss(row, limits)
    ahead = min(g.opening / g.exit_opening, 1.0) if g.exit_opening else 1.0
    parts = {
        "profile": ahead * profile,
        "secondary": scale * pitch * cos(angle) / b.height,
        "trailing_edge": edge,
        "expansion": expansion_loss(row, edge, limits),
    }
    if g.exit_opening:
        parts["divergent_friction"] = max((1 - ahead) * profile, divergent_friction(g))
    limits.expect("incidence in degrees", abs(degrees(row.inlet.alpha - g.inlet_angle)), high=_MOST_INCIDENCE)
    if g.tip_gap:
        parts["tip_leakage"] = limits.hold("the tip loss", leak_mixing_loss(row, leak_share(g)), high=1)
    return parts


def radial_axial(settings: RadialAxialLosses, row: Row, fluid: Fluid) -> Loss:
    """Incidence, passage, clearance and trailing-edge losses of a radial-axial wheel, and its nozzle's.

    A supersonic exit adds the expansion behind the edges, from conservation laws.
    """
    g, limits = row.geometry, Limits()
    if g.wheel:
        parts = _wheel_parts(settings, row, g.wheel, limits)
        reynolds = row.inlet.mass_flow / (fluid.viscosity(row.inlet.state) * g.inlet_radius)
        limits.expect("Reynolds number, mass flow over viscosity and radius,", reynolds, _LEAST_REYNOLDS)
        limits.expect("axial gap over inlet height", g.wheel.axial_gap / g.inlet_height, high=_WIDEST_GAP)
        limits.expect("inlet Mach number", row.inlet.relative_mach, high=1)
    elif g.kind == "stator" and g.layout == "radial":
        parts = _nozzle_parts(row, fluid, limits)
    else:
        raise InputError(
            f"'{MODEL.name}' is for a radial nozzle ring and a radial-axial wheel, and {g.name} is neither; "
            "choose another, such as `composite`"
        )
    limits.expect_exit_mach(row, _HIGHEST_MACH)
    limits.report(MODEL.name, row)
    return Loss(parts)


MODEL = LossModel(
    name="radial_axial",
    settings=RadialAxialLosses,
    function=radial_axial,
    definition="enthalpy",
    machine="turbine",
    validity="The nozzle ring and the wheel of a 90° radial-inflow turbine, on and off design, with a mass "
    "flow of at least 50,000 times viscosity and inlet radius. Measured in gases only.",
)
