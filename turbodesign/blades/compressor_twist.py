"""A compressor row's cascade away from mid span."""

from math import hypot

from attrs import evolve

from turbodesign.base.notices import Collect, repeat
from turbodesign.blades.profile import Cascade
from turbodesign.blades.twist import turned_metal
from turbodesign.geometry.arcs import arc_opening
from turbodesign.geometry.compressor import STEEPEST_METAL, metal_angles, recambered
from turbodesign.geometry.makeable import thinned
from turbodesign.machine import Row
from turbodesign.meanline.compressor_deviation import Proportions
from turbodesign.thermo.fluid import Fluid


def compressor_cascade_at(mean: Row, local: Row, fluid: Fluid, span: float) -> Cascade:
    """The cascade at `span` of a compressor's row, whose flow there is `local`.

    Incidence and deviation change from mid span as the correlations' do. The axial chord is uniform, and a
    rotor's thickness falls inversely with the radius.
    """
    mid, offset = mean.geometry, span - 0.5
    radii = mid.inlet_radius + offset * mid.inlet_height, mid.outlet_radius + offset * mid.outlet_height
    taper = 2 * mid.mean_radius / sum(radii) if mid.kind == "rotor" else 1.0
    g = evolve(
        mid,
        inlet_radius=radii[0],
        outlet_radius=radii[1],
        max_thickness=thinned(mid, mid.max_thickness, taper),
        leading_edge_diameter=thinned(mid, mid.leading_edge_diameter, taper),
        trailing_edge_thickness=thinned(mid, mid.trailing_edge_thickness, taper),
    )
    # The flow's angles are from the mean line's meridian, and a steeper cone is longer.
    long, short = (hypot(mid.meridional_chord, r.outlet_radius - r.inlet_radius) for r in (g, mid))
    a, b = (
        evolve(s, meridional_velocity=s.meridional_velocity * long / short)
        for s in (local.inlet, local.outlet)
    )
    base = metal_angles(mid, mean.inlet, mean.outlet, Proportions.of(mid))
    for _ in range(12):  # the solidity follows the stagger
        ideal = metal_angles(g, a, b, Proportions.of(g))
        with Collect() as notices:
            inlet, outlet = (
                turned_metal(mid, own, here - there, STEEPEST_METAL)
                for own, here, there in zip((mid.inlet_angle, mid.exit_angle), ideal, base, strict=True)
            )
        g = recambered(g, inlet, outlet)
    repeat(notices)
    g = evolve(g, opening=arc_opening(g))
    return Cascade(geometry=g, inlet=local.inlet, outlet=local.outlet, fluid=fluid, span=span)
