"""Benner, Sjolander and Moustapha's incidence and secondary losses (J. Turbomach. 119, 1997; 128, 2006)."""

from math import degrees, radians, sin, sqrt, tanh
from typing import Any

from attrs import frozen

from turbodesign.base.model import LossModel
from turbodesign.base.settings import setting
from turbodesign.losses import kacker_okapuu
from turbodesign.losses.blading import Blading, cos_mean_angle, cosd, tand
from turbodesign.losses.dunham_came import CorrelationSettings
from turbodesign.losses.moustapha import leading_edge_diameter
from turbodesign.losses.nozzle import carried_on
from turbodesign.machine import Loss, Row
from turbodesign.numerics.blend import blend
from turbodesign.thermo.fluid import Fluid

_STUBBY = 1.0  # height over chord, below which the endwalls' flow is taken to stay as it is
# Of x⁸ down to x.
_POSITIVE_INCIDENCE = (3.711e-7, -5.318e-6, 1.106e-5, 9.017e-5, -1.542e-4, -2.506e-4, 1.327e-3, -6.149e-5)


def displacement_setting() -> Any:
    """The setting of the endwall layer, for each model that has Benner's secondary loss."""
    return setting(
        "Displacement thickness of the endwall boundary layer at a row's inlet, over the blade height. "
        "If left out, 0.011 (Re/3e5)^(-1/7) with the inlet's Reynolds number on the chord.",
        default=None,
        at_least=0,
        at_most=0.15,
    )


@frozen(kw_only=True)
class BennerSettings(CorrelationSettings):
    displacement_thickness: float | None = displacement_setting()


def incidence_energy_loss(x: float) -> float:
    """The kinetic energy coefficient at incidence parameter x; a line past 5, where the fit runs away."""
    if x < 0:
        return -8.72e-4 * x + 1.358e-4 * x**2
    e = 0.0
    for coefficient in _POSITIVE_INCIDENCE:
        e = (e + coefficient) * min(x, 5)
    return max(e, 0.0) + 0.0568 * max(x - 5, 0)  # the fit dips to -7e-7 beside zero


def incidence_energy(b: Blading) -> float:
    """ξ that incidence adds to the profile loss.

    It is at most the kinetic energy of the inflow normal to the blade, (w1/w2)² sin² i, all of which a
    sharp plate would lose. The fit, carried on past its range, would charge several times that.
    """
    row, blade = b.row, b.row.geometry
    wedge = degrees(blade.leading_edge_wedge_angle)
    wedge = max(wedge, 1) if blade.supersonic_entry else b.hold("the wedge angle", wedge, 1)  # it has a cusp
    convergence = cosd(b.b1) / cosd(b.b2)
    x = (leading_edge_diameter(b) / blade.pitch) ** -0.05 * wedge**-0.2 * convergence**-1.4 * b.incidence
    b.expect("incidence parameter", x, high=5)
    normal = row.inlet.relative_velocity * sin(radians(min(abs(b.incidence), 90)))
    e = min(incidence_energy_loss(x), normal**2 / (normal**2 + row.outlet.relative_velocity**2 + 1e-18))
    e = b.hold("the incidence loss", e, high=0.5)
    return e / (1 - e)


def incidence_loss(b: Blading) -> float:
    """Y that incidence adds to the profile loss."""
    return b.as_pressure_loss(incidence_energy(b))


def penetration_depth(b: Blading, displacement: float) -> float:
    """Zp: the share of the span that the passage vortices take at the trailing edge."""
    blade = b.row.geometry
    force = 2 * blade.pitch / blade.meridional_chord * cos_mean_angle(b.a1, b.a2) ** 2
    force = b.hold("the tangential loading", force * (tand(b.a1) + tand(b.a2)), 0)
    convergence, aspect = cosd(b.a1) / cosd(b.a2), max(blade.mean_height / blade.chord, _STUBBY)
    depth = 0.10 * force**0.79 / (sqrt(convergence) * aspect**0.55) + 32.7 * displacement**2
    return b.hold("the penetration depth", depth, high=0.99)


def secondary_loss(b: Blading, displacement: float) -> float:
    """Ys, for an inlet endwall layer of this displacement thickness over the blade height.

    The fit goes as (c/h)^0.55, so the loss of each endwall would vanish as the two came together. In a blade
    shorter than its chord, each keeps the loss that it has at h = c, and Ys goes as c/h.
    """
    blade = b.row.geometry
    cos_stagger = cosd(b.hold("the stagger", abs(degrees(blade.stagger)), high=85))
    n = sqrt(cos_stagger) * cosd(b.a1) / cosd(b.a2) * (cosd(b.a2) / cos_stagger) ** 0.55
    aspect, layer = blade.mean_height / blade.chord, tanh(1.2 * displacement)
    short = (0.038 + 0.41 * layer) / max(aspect, _STUBBY) ** 0.55 * max(_STUBBY / aspect, 1)
    tall = (0.052 + 0.56 * layer) / aspect
    return float(blend(aspect, 1.98, 2.02, short, tall) / n)  # the two forms miss by 0.15% at 2


def inlet_layer(b: Blading, given: float | None) -> float:
    """The displacement thickness on the endwalls ahead of the row, over its height."""
    if given is not None:
        return given
    inlet = b.row.inlet
    flux = inlet.state.density * inlet.relative_velocity
    reynolds = flux * b.row.geometry.chord / b.fluid.viscosity(inlet.state)
    return float(0.011 * (b.hold("the inlet Reynolds number", reynolds, 1e2) / 3e5) ** (-1 / 7))


def benner(settings: BennerSettings, row: Row, fluid: Fluid) -> Loss:
    """Kacker and Okapuu's profile, trailing-edge and tip losses, with Benner's secondary and incidence."""
    b = Blading.of(row, fluid)
    displacement = inlet_layer(b, settings.displacement_thickness)
    mid_span = kacker_okapuu.profile_losses(b, settings)
    mid_span["trailing_edge"] = kacker_okapuu.trailing_edge_loss(b)
    mid_span["incidence"] = incidence_loss(b)
    clear = 1 - penetration_depth(b, displacement)
    parts = {name: clear * part for name, part in mid_span.items()}
    parts["secondary"] = secondary_loss(b, displacement)
    parts["tip_leakage"] = kacker_okapuu.tip_loss(b, settings.seals)
    parts = carried_on(b, parts, clear * kacker_okapuu.trailing_edge_energy(b))
    b.report(MODEL.name, row)
    return Loss(parts)


MODEL = LossModel(
    name="benner",
    settings=BennerSettings,
    function=benner,
    definition="pressure",
    machine="turbine",
    axial_only=True,
    validity="As kacker_okapuu, and off design up to an incidence parameter of 5.",
)
