"""Rows with a supersonic inlet: the vortex-flow passage, its entry, and its place in the row equations."""

from math import atan, degrees, radians, sqrt

import numpy as np
import pytest
from attrs import evolve
from pytest import approx

import turbodesign
from turbodesign.blades.span import default_law, rows_at
from turbodesign.blades.twist import cascade_at
from turbodesign.geometry.entry import entry_capacity
from turbodesign.geometry.proportions import suited_shape
from turbodesign.geometry.surface import feet
from turbodesign.geometry.vortex import Stream, subsonic_capacity, vortex
from turbodesign.thermo.ideal_gas import IdealGasSettings, ideal_gas
from turbodesign.thermo.supersonic import supersonic

AIR = ideal_gas(IdealGasSettings(gamma=1.4, gas_constant=287))


def prandtl_meyer(mach):
    root = sqrt(mach**2 - 1)
    return sqrt(6) * atan(root / sqrt(6)) - atan(root)


def flux(speed):
    """Over the sonic, at this speed over the sonic."""
    return speed * (1.2 - 0.2 * speed**2) ** 2.5


@pytest.fixture(scope="module")
def gas():
    total = AIR.at_pt(1e6, 600)
    return supersonic(AIR, total.enthalpy, total, 850.0)


def impulse(**changes):
    """An air stage whose rotor meets Mach 1.3."""
    pipeline = {
        "fluid": {"model": "ideal_gas", "gamma": 1.4, "gas_constant": 287, "viscosity": 2.5e-5},
        "conditions": {
            "inlet_total_pressure": 1e6,
            "inlet_total_temperature": 700,
            "outlet_static_pressure": 1.1e5,
            "mass_flow": 20,
        },
        "meanline": {
            "model": "coupled",
            "blade_speed_ratio": 0.36,
            "reaction": 0.06,
            "stator_exit_angle": 74,
            "meridional_velocity_ratios": [0.4, 1, 1],
            "inlet_height_to_radius": 0.08,
        },
        "geometry": {"model": "axial", "stator": {"aspect_ratio": 1}, "rotor": {"aspect_ratio": 1}},
        "losses": {"model": "constant", "stator": 0, "rotor": 0},
    }
    return turbodesign.load(pipeline).run({key.replace("__", "."): value for key, value in changes.items()})


def codes(result):
    return {warning.code for warning in result.warnings}


def test_the_isentrope_is_a_perfect_gas_s(gas):
    assert gas.mach[-1] > 2.5
    assert gas.turning == approx([prandtl_meyer(mach) for mach in gas.mach], abs=radians(0.1))
    assert gas.flux == approx(flux(gas.speed), rel=5e-3)
    assert gas.drop == approx((1 - (1.2 - 0.2 * gas.speed**2) ** 3.5) / 1.4, abs=1e-3)


def test_a_planar_passage_is_two_concentric_arcs_that_carry_the_stream(gas):
    inlet = Stream(angle=radians(-65), width=1.0, speed=1.4)
    found = vortex(gas, inlet, evolve(inlet, angle=radians(65)), depth=7.0)
    slow, fast = found.first.slowest, found.first.fastest
    assert found.concave[-1] == approx(7.0)
    # The arcs' radii, from three points at the crown.
    outer, inner = (
        abs(a - b) * abs(b - c) * abs(c - a) / (2 * abs(((a - b).conjugate() * (c - b)).imag))
        for a, b, c in (wall[[27, 30, 33]] for wall in (found.concave, found.convex))
    )
    assert outer * slow == approx(inner * fast, rel=1e-3)
    assert abs(found.concave[30] - found.convex[30]) == approx(outer - inner, rel=1e-3)
    radius = np.linspace(inner, outer, 2001)
    assert flux(slow * outer / radius).mean() * (outer - inner) == approx(flux(1.4), rel=3e-3)
    # The transitions are placed by continuity alone, so their direction checks the characteristics.
    for wall in (found.concave, found.convex):
        assert np.angle(np.diff(wall)[[0, -1]], deg=True) == approx([-65, 65], abs=1.5)
    assert ((found.convex[0] - found.concave[0]) * np.exp(-1j * inlet.angle)).imag == approx(1)


def test_a_vortex_passes_less_the_tighter_it_is():
    """Near sonic speed the flux is 1 - (γ + 1)/2 (ln w)², whose mean over a narrow bend is known."""
    assert 1 - subsonic_capacity(0.85, 1.4) == approx(1.2 * np.log(0.85) ** 2 / 12, rel=0.05)


@pytest.mark.parametrize("changes", [{}, {"meanline__blade_speed_ratio": 0.47}])
def test_the_passage_starts_and_passes_its_flow(changes):
    result = impulse(blade_to_blade={"viscous": False, "rows": ["rotor1"]}, **changes)
    (section,) = result.analyses["blade_to_blade"].record.sections
    assert section.design.inlet.relative_mach > 1
    assert not codes(result) & {
        "no_vortex_section",
        "unstarted_passage",
        "supersonic_separation",
        "thickness",
    }
    assert section.verdict.mass_flow_ratio == approx(1, abs=0.015)
    assert degrees(section.verdict.angle_miss) == approx(0, abs=1)
    found, depth = section.solution, section.design.geometry.meridional_chord
    assert found.mach[abs(found.mesh.points.real / depth - 0.5) < 0.2].min() > 0.9  # unstarted, 0.7


@pytest.mark.parametrize("ratio", [9, pytest.param(18, marks=pytest.mark.long)])
def test_widely_pitched_blades_hold_their_shock_in_the_entry_and_pass_their_flow(ratio):
    """Behind the higher pressure ratio, the throat has a nozzle."""
    result = impulse(
        geometry__rotor__zweifel=0.85,
        conditions__outlet_static_pressure=1e6 / ratio,
        meanline__blade_speed_ratio=0.41,
        meanline__reaction=0.06 if ratio < 10 else 0.15,
        blade_to_blade={"viscous": False, "rows": ["rotor1"]},
    )
    (section,) = result.analyses["blade_to_blade"].record.sections
    g, found = section.design.geometry, section.solution
    assert section.design.inlet.relative_mach > 1 and (g.divergent_length > 0) == (ratio > 10)
    assert "no_vortex_section" in codes(result) and not codes(result) & {"throat", "span_throat"}
    assert section.verdict.mass_flow_ratio == approx(1, abs=0.025)
    assert degrees(section.verdict.angle_miss) == approx(0, abs=1.5)
    assert found.mach[abs(found.mesh.points.real / g.meridional_chord - 0.4) < 0.1].min() < 0.8


def test_a_thin_nosed_rotor_just_below_mach_1_passes_its_flow_with_the_default_losses():
    changes = {"conditions__outlet_static_pressure": 2e5, "meanline__blade_speed_ratio": 0.39}
    result = impulse(**changes, meanline__reaction=0.02, losses=None, blade_to_blade={"rows": ["rotor1"]})
    (section,) = result.analyses["blade_to_blade"].record.sections
    assert not section.design.geometry.supersonic_entry and section.design.loss.breakdown["shock"] > 0.1
    assert section.verdict.mass_flow_ratio == approx(1, abs=0.025)


def test_a_held_shock_has_the_same_throat_all_along_the_span_without_a_wedge():
    changes = {"conditions__outlet_static_pressure": 1e6 / 9, "meanline__blade_speed_ratio": 0.41}
    changes |= {"geometry__rotor__zweifel": 0.85, "geometry__rotor__leading_edge_wedge_angle": 0}
    result = impulse(**changes, meanline__reaction=0.06)
    row = result.machine.rows[1]
    beside = cascade_at(row, rows_at(result.machine, default_law, 0.501)[1], result.machine.fluid, 0.501)
    assert row.geometry.holds_shock
    assert beside.geometry.exit_angle == approx(row.geometry.exit_angle, abs=1e-3)


@pytest.mark.parametrize("speed", [0.36, 0.55, 0.6])
def test_a_fast_row_with_far_too_few_blades_has_a_thickness_and_a_warning(speed):
    result = impulse(geometry__rotor__blade_count=8, meanline__blade_speed_ratio=speed)
    assert suited_shape(result.machine.rows[1].geometry)[0] > 0 and "zweifel" in codes(result)


def test_noses_that_close_the_entry_are_refused():
    with pytest.raises(turbodesign.DesignError, match=r"leading_edge_diameter: .* close its entry"):
        impulse(geometry__rotor__leading_edge_diameter="30 mm")


def test_the_built_section_has_the_row_s_dimensions():
    blade = impulse(export=["section_csv"]).blades[1]
    g, section = blade.geometry, blade.sections[len(blade.sections) // 2]
    assert blade.measured["throat"] == approx(g.opening, rel=0.003)
    assert blade.measured["max_thickness"] == approx(g.max_thickness, rel=0.005)
    side = section.suction[:, 2] + 1j * g.inlet_radius * np.arctan2(
        section.suction[:, 1], section.suction[:, 0]
    )
    entry = side[abs(side - side[0]) < 0.8 * g.pitch * np.sin(g.inlet_angle)]
    line = side[0] + np.exp(1j * g.inlet_angle) * np.array([0, 1.0])
    assert len(entry) > 20 and abs(feet(entry, line).distance).max() < 1e-3 * g.opening


def test_the_entry_of_a_plate_takes_what_a_simple_wave_allows():
    row = impulse(meanline__reaction=0.03).machine.rows[1]
    a = row.inlet
    plate = evolve(row.geometry, leading_edge_diameter=0.0, outlet_height=a.height, inlet_angle=a.beta - 0.05)
    machs = np.linspace(1, 2, 2001)
    behind = np.interp(prandtl_meyer(a.relative_mach) + 0.05, [prandtl_meyer(m) for m in machs], machs)
    ahead, entering = (m * (1 + 0.2 * m * m) ** -3 for m in (a.relative_mach, behind))
    expected = entering * np.cos(a.beta - 0.05) / (ahead * np.cos(a.beta))
    assert entry_capacity(AIR, plate, a) / a.mass_flow == approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "losses",
    [
        {},
        {"losses__stator": 0.08, "losses__rotor": 0.15, "meanline__blade_speed_ratio": 0.3},
        {"losses__rotor": 0.1, "geometry__rotor__zweifel": 0.85},
    ],
)
def test_an_analysis_returns_the_design_and_keeps_its_unique_incidence(losses):
    design = impulse(**losses).machine
    ratio = design.inlet.pressure / design.rows[1].outlet.state.pressure
    grid = {"speed_fractions": [1, 0.9], "pressure_ratios": [ratio, 1.15 * ratio]}
    same, lower, slower, _ = (p.solution.machine for p in impulse(analysis=grid, **losses).analysis.points)
    assert (same.mass_flow, same.power) == approx((design.mass_flow, design.power), rel=1e-4)
    # The back pressure cannot reach past the entry, which at any speed takes just its flow.
    assert lower.rows[1].inlet.state.pressure == approx(design.rows[1].inlet.state.pressure, rel=1e-4)
    rotor = slower.rows[1]
    assert rotor.inlet.relative_mach > 1
    assert entry_capacity(AIR, rotor.geometry, rotor.inlet) == approx(slower.mass_flow, rel=1e-4)
    assert degrees(rotor.inlet.beta) == approx(degrees(design.rows[1].inlet.beta), abs=0.5)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"meanline__blade_speed_ratio": 0.1, "meanline__reaction": -0.25}, "unstarted_passage"),
        ({"geometry__rotor__zweifel": 0.62}, "supersonic_separation"),
        ({"geometry__rotor__thickness_to_chord": 0.15}, "no_vortex_section"),
    ],
)
def test_a_passage_that_will_not_work_is_warned_of(changes, code):
    assert code in codes(impulse(**changes))


def test_a_thick_nose_is_warned_of_and_costs_the_flow_that_the_warning_says():
    changes = {"meanline__blade_speed_ratio": 0.47, "blade_to_blade": {"viscous": False, "rows": ["rotor1"]}}
    thin = impulse(**changes)
    row = thin.machine.rows[1]
    width = 2 * np.pi * row.inlet.radius / row.geometry.blade_count * np.cos(row.inlet.beta)
    thick = impulse(**changes, geometry__rotor__leading_edge_diameter=0.12 * width)
    assert "thick_nose" in codes(thick) - codes(thin)
    flows = [r.analyses["blade_to_blade"].record.sections[0].verdict.mass_flow_ratio for r in (thin, thick)]
    assert 0.01 < flows[0] - flows[1] < 0.06
