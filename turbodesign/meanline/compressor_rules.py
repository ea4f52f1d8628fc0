"""Cascade correlations for compressor rows.

They are in the cascade convention: relative to the row, in DEGREES from axial, and mirrored so that the inlet
angle is positive. Camber is the inlet metal angle less the exit's. Incidence is flow less metal at the inlet,
and deviation the same at the exit.
"""

from math import atan, copysign, cos, degrees, exp, radians, sin
from typing import NamedTuple

from turbodesign.machine import Row, RowGeometry, Station
from turbodesign.numerics.blend import blend

DE_HALLER = 0.72  # the least w2/w1 that the endwall layers stand
MOST_DIFFUSION = 0.6  # Lieblein's limit, past which the loss climbs steeply
STEEPEST_INLET = 70.0  # where the cascade tests end
SOLIDITIES = 0.4, 2.25  # likewise
SHAPE = 0.7  # the effect of a double circular arc's thickness over that of a NACA 65 section
GUIDE_VANE = 25.0  # the inlet angle below which a row hardly diffuses

_SLIGHT = 10.0  # a camber that may have either sign, as at a fast tip


def handedness(inlet_angle: float, exit_angle: float) -> float:
    """The sign that mirrors these angles, in radians, into the convention; guide vanes go by their camber."""
    camber = inlet_angle - exit_angle
    steep = abs(inlet_angle) > radians(GUIDE_VANE) and abs(camber) < radians(_SLIGHT)
    return copysign(1, inlet_angle if steep or not camber else camber)


def swirl_change(inlet: Station, outlet: Station) -> float:
    """The size of the change in r·cθ, over the mean radius: what loads the blade."""
    change = outlet.radius * outlet.tangential_velocity - inlet.radius * inlet.tangential_velocity
    return 2 * abs(change) / (inlet.radius + outlet.radius)


def de_haller(inlet: Station, outlet: Station) -> float:
    """Relative velocity out over that in."""
    return outlet.relative_velocity / inlet.relative_velocity


def diffusion_factor(row: Row) -> float:
    """Lieblein's D = 1 - w2/w1 + Δcθ/(2σ w1) (NACA RM E53D01, 1953); Δcθ is negative in a windmilling row."""
    a, b, g = row.inlet, row.outlet, row.geometry
    removed = a.radius * a.tangential_velocity - b.radius * b.tangential_velocity
    swirl = handedness(g.inlet_angle, g.exit_angle) * removed / g.mean_radius
    return 1 - de_haller(a, b) + swirl * g.pitch / (2 * g.chord * a.relative_velocity)


class Arc(NamedTuple):
    """A cascade of circular-arc blades. `metal` is the inlet's angle, and `thickness` is over the chord."""

    metal: float
    camber: float
    stagger: float
    solidity: float
    thickness: float

    @classmethod
    def of(cls, g: RowGeometry) -> "Arc":
        hand = handedness(g.inlet_angle, g.exit_angle)
        angles = (hand * degrees(a) for a in (g.inlet_angle, g.inlet_angle - g.exit_angle, g.stagger))
        metal, camber, stagger = angles
        return cls(metal, camber, stagger, g.chord / g.pitch, g.max_thickness / g.chord)


class Triangles(NamedTuple):
    """The flow through a cascade. Speeds are over the inlet's relative one, and `mach` is the inlet's.

    `widening` is r2/r1, and `spin` is (r1 U1 - r2 U2)/r1, the part of the circulation that it brings about.
    """

    inlet_angle: float
    exit_angle: float
    exit_speed: float
    mach: float
    widening: float = 1.0
    spin: float = 0.0

    @classmethod
    def of(cls, inlet: Station, outlet: Station, hand: float) -> "Triangles":
        w1, widening = inlet.relative_velocity, outlet.radius / inlet.radius
        return cls(
            hand * degrees(inlet.beta),
            hand * degrees(outlet.beta),
            outlet.relative_velocity / w1,
            w1 / inlet.state.sound_speed,
            widening,
            hand * (inlet.blade_speed - widening * outlet.blade_speed) / w1,
        )

    @property
    def axial_velocity_ratio(self) -> float:
        """Meridional velocity out over that in."""
        return self.exit_speed * cos(radians(self.exit_angle)) / cos(radians(self.inlet_angle))

    def peak_speed(self, solidity: float) -> float:
        """The greatest on the suction side at design incidence: Lieblein's (1959), in Klapproth's form."""
        b1, b2 = radians(self.inlet_angle), radians(self.exit_angle)
        circulation = sin(b1) - self.widening * self.exit_speed * sin(b2) + self.spin
        return 1.12 + 0.61 * abs(circulation) * cos(b1) / solidity

    def equivalent_diffusion(self, solidity: float, excess_incidence: float = 0.0) -> float:
        """Lieblein's Deq, with his term for circular arcs at this much more than their design incidence."""
        spike = 0.007 * float(max(excess_incidence, 0.0) ** 1.43)
        return (self.peak_speed(solidity) + spike) / self.exit_speed

    def turned(self, inlet_angle: float, exit_angle: float) -> "Triangles":
        """With other flow angles at the same meridional velocities."""
        c1, c2 = cos(radians(inlet_angle)), cos(radians(exit_angle))
        slower = c1 / cos(radians(self.inlet_angle))
        speed = self.axial_velocity_ratio * c1 / c2
        return Triangles(
            inlet_angle, exit_angle, speed, self.mach / slower, self.widening, self.spin * slower
        )


def transonic_share(mach: float) -> float:
    """A smooth step from the rules for slow cascades, up to Mach 0.6, to the transonic ones, from Mach 1."""
    return blend(mach, 0.6, 1.0, 0.0, 1.0)


def half_wedge(growth: float, position: float) -> float:
    """Of a parabolic nose that thickens by `growth` chords up to this fraction of the chord."""
    return degrees(atan(growth / position))


def slow_incidence(inlet_angle: float, camber: float, solidity: float, thickness: float) -> float:
    """That of least loss in slow flow at this flow angle: Lieblein's (NASA SP-36, 1965) in Aungier's fits.

    They are held beyond flow angles of 0° to 70° and solidities of 0.4 to 2.
    """
    b1, s = min(max(inlet_angle, 0.0), STEEPEST_INLET), min(max(solidity, 0.4), 2.0)
    ten_per_cent = b1 ** (0.914 + s**3 / 160) / (5 + 46 * exp(-2.3 * s)) - 0.1 * s**3 * exp((b1 - 70) / 4)
    k_thickness = (10 * thickness) ** (0.28 / (0.1 + thickness**0.3))
    n = 0.025 * s - 0.06 - (b1 / 90) ** (1 + 1.2 * s) / (1.5 + 0.43 * s)
    return float(SHAPE * k_thickness * ten_per_cent + n * camber)


def design_incidence(arc: Arc) -> float:
    """The `slow_incidence` of an existing blade, whose design flow angle follows from it.

    One whose camber lies fore or aft is best at the angle of attack of the circular arc with its chord.
    """
    angle = circular = arc.stagger + arc.camber / 2
    for _ in range(5):
        angle = circular + slow_incidence(angle, arc.camber, arc.solidity, arc.thickness)
    return angle - arc.metal
