"""Ainley and Mathieson's method (ARC R&M 2974, 1951), with Aungier's fits to its profile charts."""

from turbodesign.base.model import LossModel
from turbodesign.base.settings import NoSettings
from turbodesign.losses.blading import DESIGN_INCIDENCE, Blading, cos_mean_angle, cosd, tand
from turbodesign.losses.nozzle import beyond_correlation, carried_on
from turbodesign.machine import Loss, Row
from turbodesign.numerics.blend import blend
from turbodesign.thermo.fluid import Fluid


def nozzle_profile_loss(*, pitch_to_chord: float, exit_angle: float) -> float:
    """Y of blades with axial inflow, for s/c of 0.3 to 1.1 and exit angles of 40° to 80°."""
    f = 90 - exit_angle
    a = 0.025 + (27 - f) / (530 if f < 27 else 3085)
    b = 0.1583 - f / 1640
    x = pitch_to_chord - (0.46 + f / 77)
    steep = a + b * x**2 + 0.08 * ((f / 30) ** 2 - 1) * x**3
    shallow = a + b * abs(pitch_to_chord - (0.614 + f / 130)) ** (1 + f / 30)
    return blend(f, 29, 31, steep, shallow)  # the two fits miss each other at 30


def impulse_profile_loss(*, pitch_to_chord: float, exit_angle: float) -> float:
    """Y of impulse blades 20% thick, over the same range."""
    f = 90 - exit_angle
    x = pitch_to_chord - (0.224 + 1.575 * f / 90 - (f / 90) ** 2)
    a = 0.242 - f / 151 + (f / 127) ** 2
    b = 0.3 + (30 - f) / (50 if f < 30 else 275)
    return a + b * x**2 - (0.88 - f / 42.4 + (f / 72.8) ** 2) * x**3


def profile_charts(b: Blading) -> tuple[float, float, float]:
    """The nozzle's loss, the impulse blade's, and this row's place between them, r = b1/a2."""
    blade = b.row.geometry
    angle = b.hold("the charts' exit angle", b.a2, 40, 80)
    spacing = b.hold("pitch over chord", blade.pitch / blade.chord, 0.3, 1.1)
    return (
        nozzle_profile_loss(pitch_to_chord=spacing, exit_angle=angle),
        impulse_profile_loss(pitch_to_chord=spacing, exit_angle=angle),
        b.hold("inlet over exit angle", b.b1 / angle, -1, 1.2),
    )


def profile_loss(b: Blading) -> float:
    """Y at zero incidence, low Mach number, a Reynolds number of 2e5 and te/s = 0.02."""
    nozzle, impulse, r = profile_charts(b)
    blade = b.row.geometry
    thickness = b.hold("thickness over chord", round(blade.max_thickness / blade.chord, 12), 0.15, 0.25)
    return float((nozzle + r * r * (impulse - nozzle)) * (thickness / 0.2) ** r)


def loading(a1: float, a2: float) -> float:
    """Z = (CL/(s/c))² cos²a2/cos³am, from flow angles in degrees."""
    return 4 * (tand(a1) + tand(a2)) ** 2 * cosd(a2) ** 2 / cos_mean_angle(a1, a2)


def trailing_edge_factor(b: Blading) -> float:
    """What multiplies the whole loss where te/s is not 0.02."""
    blade = b.row.geometry
    u = b.hold("trailing edge over pitch", blade.trailing_edge_thickness / blade.pitch, high=0.12) - 0.02
    return 1 + 5.08 * u + 18.2 * u**2


def ainley_mathieson(settings: NoSettings, row: Row, fluid: Fluid) -> Loss:
    """Ainley and Mathieson's profile, secondary and tip losses, at design incidence."""
    b, blade = Blading.of(row, fluid), row.geometry
    stream = row.outlet.area * cosd(b.a2)
    # The areas stand for the acceleration, which goes on where a supersonic stream widens again.
    stream -= beyond_correlation(row) * max(stream - blade.throat_area, 0)
    x = (stream / (row.inlet.area * cosd(b.b1))) ** 2 / (1 + blade.hub_to_tip_ratio)
    lam = 0.0052 + 0.089 * b.hold("the secondary loss's area parameter", x, high=0.5) ** 2
    z, edge = loading(b.a1, b.a2), trailing_edge_factor(b)
    parts = {
        "profile": profile_loss(b) * edge,
        "secondary": lam * z * edge,
        "tip_leakage": (0.25 if blade.shrouded else 0.5) * blade.tip_gap / blade.mean_height * z * edge,
    }
    parts = carried_on(b, parts)
    b.expect_exit_mach(row, 1)
    b.expect("incidence", b.incidence, -DESIGN_INCIDENCE, DESIGN_INCIDENCE)
    b.expect("Reynolds number", b.reynolds(blade.chord), 5e4)
    b.report(MODEL.name, row)
    return Loss(parts)


MODEL = LossModel(
    name="ainley_mathieson",
    function=ainley_mathieson,
    definition="pressure",
    machine="turbine",
    axial_only=True,
    validity="Subsonic axial turbine rows within 10° of design incidence, with exit angles of 40° to 80°, "
    "pitch over chord of 0.3 to 1.1 and Reynolds numbers above 5e4. Blades of the 1950s: it reads high.",
)
