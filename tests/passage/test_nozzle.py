"""The rotating nozzle's analytic flow."""

import numpy as np
import pytest
from pytest import approx

import turbodesign
from turbodesign.base.errors import TurbodesignError
from turbodesign.passage.analytic import normal_shock
from turbodesign.passage.nozzle import Stream, other_throats, sonic_line
from turbodesign.thermo.coolprop import CoolPropFluid
from turbodesign.thermo.flux import speed_of
from turbodesign.thermo.ideal_gas import IdealGas
from validation.passage import (
    area_ratio,
    example,
    laval_area,
    laval_mass_flow,
    laval_nozzle,
    pressure_for_shock,
)


def designed(**changes):
    return example("rotating_nozzle", finite_volume_cells=None, **changes)


def solve(pipeline):
    data = turbodesign.run(pipeline).to_dict()
    found = {key: np.array(v) if isinstance(v, list) else v for key, v in data["passage"].items()}
    return found | {"warnings": [warning["code"] for warning in data["warnings"]]}


def test_example_has_the_reference_values():
    p = solve(designed())
    assert p["verdict"] == "transonic" and not p["warnings"]
    assert p["shaft_speed_rpm"] * np.pi / 30 == approx(1125.763, rel=1e-6)
    assert p["throat_radius"] == approx(0.1, rel=1e-5)
    areas = p["area"][0], p["throat_area"], p["area"][-1]
    assert areas == approx((1.12674e-5, 1.13245e-5, 1.17244e-5), rel=1e-5)
    assert p["relative_mach"][[0, -1]] == approx([0.95293, 1.1901], rel=5e-5)
    assert p["pressure"][[0, -1]] == approx([10.86e5, 8e5], rel=1e-5)
    # It only widens, so it has no geometric throat but its inlet.
    assert np.all(np.diff(p["area"]) > 0) and p["geometric_throat_radius"] == approx(0.11)
    assert np.all(p["area"] >= p["sonic_area"] * (1 - 1e-12)) and np.all(np.diff(p["relative_mach"]) > 0)


@pytest.mark.parametrize(("throat", "outlet"), [(0.1, 0.088), (0.12, 0.15)])
def test_flow_keeps_mass_rothalpy_and_entropy(throat, outlet):
    p = solve(designed(throat_radius=throat, outlet_radius=outlet))
    t, w, u = p["temperature"], p["relative_velocity"], p["shaft_speed_rpm"] * np.pi / 30 * p["radius"]
    assert p["pressure"] / (287.05 * t) * w * p["area"] == approx(0.037, rel=1e-7)
    assert 3.5 * 287.05 * t + (w**2 - u**2) / 2 == approx(3.5 * 287.05 * 580 - u[0] ** 2)
    assert p["pressure"] / t**3.5 == approx(20.4e5 / 580**3.5)
    assert np.interp(1, p["relative_mach"], p["radius"]) == approx(throat, rel=1e-4)


@pytest.mark.parametrize(("outlet", "downstream"), [(0.1, True), (0.3, False)])
def test_rotation_moves_the_sonic_point_off_the_geometric_throat(outlet, downstream):
    pipeline = laval_nozzle(0.1, None)
    pipeline["passage"] |= {"shaft_speed": "900 rad/s", "outlet_radius": outlet}
    p = solve(pipeline)
    geometric, physical = (abs(p[key] - 0.2) / 0.1 for key in ("geometric_throat_radius", "throat_radius"))
    assert geometric == approx(0.4)
    assert physical > 0.41 if downstream else physical < 0.39


def test_perfect_gas_sonic_line_is_the_closed_form():
    air = IdealGas(1.4, 287.05)
    total, r = air.at_pt(1e6, 500), np.linspace(0.05, 0.2, 77)
    stream = Stream(fluid=air, state=total, rothalpy=total.enthalpy, shaft_speed=2500, mass_flow=2)
    t0 = 500 + (2500 * r) ** 2 / (7 * 287.05)
    exact = 2 * np.sqrt(287.05 * t0 / 1.4) * 1.2**3 / (1e6 * (t0 / 500) ** 3.5)
    assert sonic_line(stream, 0.2, 0.05)(r) == approx(exact, rel=1e-8)


def test_sonic_line_is_the_greatest_flux_where_steam_turns_wet():
    water = CoolPropFluid("Water")
    total = water.at_pt(2e5, 440)
    stream = Stream(fluid=water, state=total, rothalpy=total.enthalpy - 6e4, shaft_speed=2500, mass_flow=1)
    states = [water.at_ps(p, total.entropy, total) for p in np.linspace(0.6e5, 1.8e5, 601)]
    assert states[0].quality and not states[-1].quality
    radii = np.linspace(0.05, 0.2, 8)
    flux = [max(s.density * speed_of(s, stream.total_enthalpy(r)) for s in states) for r in radii]
    assert 1 / sonic_line(stream, 0.05, 0.2)(radii) == approx(flux, rel=2e-4)


def test_zero_speed_gives_the_de_laval_relations():
    p = solve(laval_nozzle(0.1, None))
    assert p["mass_flow"] == approx(laval_mass_flow(), rel=1e-8)
    assert p["throat_radius"] == approx(0.16) == p["geometric_throat_radius"]
    assert area_ratio(p["relative_mach"]) == approx(laval_area(p["distance"] / 0.1), rel=1e-7)
    assert p["relative_mach"][0] < 1 < p["relative_mach"][-1]


@pytest.mark.parametrize("x", [0.45, 0.7, 0.99])
def test_shock_sits_where_the_shock_relations_put_it(x):
    p = solve(laval_nozzle(pressure_for_shock(x), None))
    assert p["shock_radius"] == approx(0.2 - 0.1 * x, rel=1e-5)
    assert p["pressure"][-1] == approx(1e6 * pressure_for_shock(x))
    assert p["warnings"] == ["passage_shock"]


def test_real_gas_shock_conserves_and_raises_entropy():
    fluid = CoolPropFluid("Toluene")
    a = fluid.at_pt(10e5, 540)
    w = 1.6 * a.sound_speed
    b = normal_shock(fluid, a, w)
    v = a.density * w / b.density
    assert b.pressure + b.density * v**2 == approx(a.pressure + a.density * w**2)
    assert b.enthalpy + v**2 / 2 == approx(a.enthalpy + w**2 / 2)
    assert b.entropy > a.entropy and v < b.sound_speed


@pytest.mark.parametrize(
    ("share", "verdict", "warnings"),
    [(0.9, "subsonic", ["passage_unchoked"]), (1.0005, "transonic", []), (1.1, "choked", ["passage_choked"])],
)
def test_verdict_and_margin_follow_the_mass_flow(share, verdict, warnings):
    pipeline = laval_nozzle(0.1, None)
    pipeline["conditions"]["mass_flow"] = share * laval_mass_flow()
    p = solve(pipeline)
    assert (p["verdict"], p["warnings"]) == (verdict, warnings)
    assert p["margin"] == approx(1 / share - 1, abs=1e-8)
    assert p["choking_mass_flow"] == approx(laval_mass_flow())
    assert p["mass_flow"] == approx(min(share, 1) * laval_mass_flow())


def test_high_back_pressure_draws_an_unchoked_flow():
    p = solve(laval_nozzle(0.98, None))
    mach = (5 * (0.98 ** (-2 / 7) - 1)) ** 0.5
    assert p["verdict"] == "subsonic"
    assert p["mass_flow"] == approx(laval_mass_flow() * laval_area(1) / area_ratio(mach))


def test_designed_nozzle_may_diffuse_back_to_a_subsonic_outlet():
    pipeline = designed()
    pipeline["conditions"]["outlet_static_pressure"] = "13 bar"
    p = solve(pipeline)
    assert p["verdict"] == "transonic" and p["shock_radius"] is None
    assert p["pressure"][-1] == approx(13e5) and p["relative_mach"].max() == approx(1, abs=1e-3)


def test_other_throats_are_dips_apart_from_the_lowest():
    assert other_throats(np.array([1.2, 1.0, 1.1, 1.02, 1.3])).tolist() == [3]
    assert other_throats(np.array([1.01, 1.1, 1.0, 1.3])).tolist() == [0]
    assert other_throats(np.array([1.2, 1.0, 1.0, 1.3])).tolist() == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"throat_radius": 0.12}, "throat_radius: .*between"),
        ({"inlet_pressure": "21 bar"}, "inlet_pressure: .*below the inlet total"),
        ({"inlet_pressure": "9 bar", "inlet_relative_velocity": 480}, "relative Mach number of 1.1"),
        ({"inlet_relative_velocity": 500}, "inlet_relative_velocity: .*438.3"),
        ({"inlet_pressure": None}, "missing key 'inlet_pressure'"),
        ({"areas": [1, 2]}, "set the same thing"),
        ({"inlet_relative_velocity": 1, "throat_radius": 0.05, "outlet_radius": 0.01}, "nothing flows"),
    ],
)
def test_impossible_nozzle_names_its_cause(changes, message):
    with pytest.raises(TurbodesignError, match=message):
        turbodesign.run(designed(**changes))


@pytest.mark.parametrize(
    ("areas", "flow", "code"),
    [
        ([4e-5, 2e-5, 3e-5], 0.02, "passage_pressure"),
        ([4e-5, 2e-5, 3e-5], None, None),
        ([4e-5, 2e-5, 3.5e-5, 2.1e-5, 4e-5], None, "finite_volume_differs"),
    ],
)
def test_a_flow_that_is_not_the_outlet_pressures_is_warned_of(root, areas, flow, code):
    nozzle = {"model": "rotating_nozzle", "inlet_radius": 0.11, "outlet_radius": 0.088, "areas": areas}
    nozzle |= {"shaft_speed": "1500 rad/s", "finite_volume_cells": 200}
    changes = {"passage": nozzle, "conditions.mass_flow": flow, "conditions.outlet_static_pressure": 12e5}
    result = turbodesign.load(root / "pipelines" / "rotating_nozzle.yaml").run(changes)
    assert {notice.code for notice in result.warnings} - {"passage_shock"} == {code} - {None}
