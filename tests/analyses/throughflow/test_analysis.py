"""The analysis as a user meets it."""

from functools import cache

import numpy as np
import pytest

import turbodesign
from turbodesign.solvers.throughflow import settle
from validation import throughflow, whole
from validation.throughflow import ALONE, ROOT

INVERSE = {"model": "free_vortex", "equilibrium": "throughflow"}
LONG = {
    "steam_turbine",
    "multistage_compressor",
    "multistage_turbine",
    "nasa_two_stage",
    "orc_impulse",
    "steam_extraction",
}


@cache
def example(name, **settings):
    return turbodesign.load(ROOT / "pipelines" / f"{name}.yaml").run(ALONE | {"throughflow": settings})


def values(result):
    return result.analyses["throughflow"].values


def codes(result):
    return {notice.code for notice in result.warnings}


def over_flow(station, key):
    """The mean of a profile over the mass flow."""
    flux = np.multiply(station["radius"], station["density"]) * station["axial_velocity"]
    return np.trapezoid(flux * key, station["radius"]) / np.trapezoid(flux, station["radius"])


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(p.stem, marks=pytest.mark.long if p.stem in LONG else ())
        for p in throughflow.axial_examples()
    ],
)
def test_every_axial_example_converges_and_conserves_mass(name):
    result = example(name)
    found = values(result)
    assert found["converged"]
    assert [s["name"] for s in found["stations"]] == [
        f"{row.name} {edge}" for row in result.machine.rows for edge in ("in", "out")
    ]
    assert throughflow.mass_miss(result) < 1e-3
    assert found["efficiency_tt"] == pytest.approx(found["meanline"]["efficiency_tt"], abs=0.03)


def test_the_profiles_are_in_equilibrium_and_give_eulers_power():
    result = example("nasa_one_stage")
    found, speed = values(result), result.machine.shaft_speed
    *_, ahead, behind = found["stations"]
    moments = [over_flow(s, np.multiply(s["radius"], s["tangential_velocity"])) for s in (ahead, behind)]
    assert found["power"] == pytest.approx(found["mass_flow"] * speed * (moments[0] - moments[1]), rel=3e-3)
    nozzle = found["stations"][1]
    gradient = np.multiply(nozzle["density"], np.square(nozzle["tangential_velocity"])) / nozzle["radius"]
    swirl = np.trapezoid(gradient, nozzle["radius"])  # the rotor's flare bends the streamlines, and adds 2%
    assert np.ptp(nozzle["pressure"]) == pytest.approx(swirl, rel=0.03)
    mean = np.trapezoid(np.multiply(behind["pressure"], behind["radius"]), behind["radius"])
    assert mean / np.trapezoid(behind["radius"], behind["radius"]) == pytest.approx(
        result.duty.outlet_pressure, rel=1e-3
    )
    assert "assumed_twist" in codes(result)


def test_twice_the_streamlines_leave_the_power():
    coarse, fine = (values(example("nasa_one_stage", **more)) for more in ({}, {"streamlines": 25}))
    assert len(fine["stations"][0]["radius"]) > 1.8 * len(coarse["stations"][0]["radius"])
    assert fine["power"] == pytest.approx(coarse["power"], rel=2e-3)


def test_the_flow_rises_with_the_pressure_ratio_until_the_whole_span_is_choked(root):
    pipeline = turbodesign.load(root / "pipelines" / "nasa_one_stage.yaml")
    (key,) = pipeline.run(ALONE).pipeline["conditions"].keys() & {"pressure_ratio"}
    runs = [
        values(pipeline.run(ALONE | {"throughflow": {}, f"conditions.{key}": x})) for x in (1.5, 2.6, 4.5)
    ]
    flows, choked = [run["mass_flow"] for run in runs], [run["rows"][1]["choked_share"] for run in runs]
    assert choked[0] == 0 < choked[1] < choked[2]
    assert flows[0] < 0.97 * flows[1]
    assert flows[2] == pytest.approx(flows[1], rel=0.01)


def test_extraction_and_reheat_count():
    stage = {"reaction": 0.4, "stator_exit_angle": 70}
    meanline = {"model": "turbine_stages", "shaft_speed": "9000 rpm", "diameter": 0.6, "stages": [stage] * 2}
    meanline |= {"extraction": {"rotor1": 0.2}, "reheat": {"rotor1": {"temperature": 950}}}
    duty = {
        "inlet_total_pressure": 8e5,
        "inlet_total_temperature": 900,
        "pressure_ratio": 2.5,
        "mass_flow": 30,
    }
    found = values(
        turbodesign.run({"fluid": whole.GAS, "conditions": duty, "meanline": meanline, "throughflow": {}})
    )
    before, after = found["stations"][3:5]
    assert after["mass_flow"] == pytest.approx(0.8 * before["mass_flow"])
    assert after["total_temperature"] == pytest.approx([950] * 14, abs=0.01)
    assert after["tangential_velocity"] == pytest.approx([0] * 14, abs=1e-3)
    assert max(after["total_pressure"]) < max(before["pressure"])
    assert found["power"] == pytest.approx(found["meanline"]["power"], rel=0.01)


def test_an_extraction_does_not_bend_the_flow_ahead_of_it():
    stages = [{"reaction": 0.4, "stator_exit_angle": 70}] * 2
    meanline = {"model": "turbine_stages", "shaft_speed": "9000 rpm", "diameter": 0.6, "stages": stages}
    meanline |= {"flow_path": "constant_hub", "extraction": {"rotor1": 0.3}}
    duty = {
        "inlet_total_pressure": 4e5,
        "inlet_total_temperature": 900,
        "pressure_ratio": 2.5,
        "mass_flow": 30,
    }
    span = turbodesign.run(
        {"fluid": whole.GAS, "conditions": duty, "meanline": meanline, "span": INVERSE}
    ).span
    hub, tip = (layer[0].rotor.outlet.meridional_velocity for layer in (span.hub, span.tip))
    assert tip == pytest.approx(hub, rel=0.1)
    assert span.to_dict()["stages"][0]["mass_flow_ratios"] == pytest.approx([1] * 4, abs=0.01)


def test_a_held_flow_has_the_back_pressure_of_its_own_diffuser(stage):
    source = stage(
        meanline__model="coupled", meanline__diffuser={"area_ratio": 2}, throughflow={"mass_flow": 4}
    )
    result = turbodesign.run(source)
    own = result.analyses["throughflow"].record.machine
    ideal = own.inlet.enthalpy - own.fluid.at_ps(own.exhaust.state.pressure, own.inlet.entropy).enthalpy
    assert values(result)["efficiency_ts"] == pytest.approx(own.power / 4 / ideal)
    assert not {"throughflow_mass_flow", "throughflow_efficiency"} & codes(result)


def test_coolant_mixes_into_every_tube():
    result = example("cooled_stage")
    _, behind, ahead, _ = values(result)["stations"]
    stator, rotor = result.machine.rows
    totals = [
        result.machine.fluid.at_hs(s.total_enthalpy, s.state.entropy) for s in (stator.outlet, rotor.inlet)
    ]
    fall = np.subtract(behind["total_temperature"], ahead["total_temperature"])
    assert fall.min() > 0.9 * fall.mean()
    assert over_flow(ahead, fall) == pytest.approx(totals[0].temperature - totals[1].temperature, rel=0.02)


def test_losses_gather_at_the_walls_and_mixing_spreads_them():
    none, much = (values(example("nasa_one_stage", mixing=x))["stations"][2]["entropy"] for x in (0, 0.05))
    assert min(none[0], none[-1]) > none[len(none) // 2] + 1
    assert np.ptp(much) < 0.6 * np.ptp(none)


def test_blades_twisted_by_the_inverse_pass_the_design_flow_up_a_cone(stage):
    sloping = stage(meanline__model="coupled", meanline__radius_ratios=[0.95, 0.99, 0.95], throughflow={})
    simple, inverse = (turbodesign.run(sloping | span) for span in ({}, {"span": INVERSE}))
    assert values(simple)["mass_flow"] < 0.97 * 5
    assert "throughflow_mass_flow" in codes(simple)
    assert values(inverse)["mass_flow"] == pytest.approx(5, rel=0.01)
    assert values(inverse)["power"] == pytest.approx(inverse.machine.power, rel=0.01)
    built = turbodesign.run(sloping | {"span": INVERSE, "throughflow": {"built_blades": True}})
    assert values(built)["mass_flow"] == pytest.approx(5, rel=0.01)


def test_a_typed_in_mid_section_stays_under_the_inverse(root):
    pipeline = turbodesign.load(root / "pipelines" / "nasa_one_stage.yaml")
    result = pipeline.run(ALONE | {"span": INVERSE, "export": ["section_csv"]})
    for row, blade in zip(result.machine.rows, result.blades, strict=True):
        assert blade.geometry.opening == row.geometry.opening


def test_a_held_mass_flow_gives_back_its_pressure():
    driven = values(example("axial"))
    held = values(example("axial", mass_flow=driven["mass_flow"]))
    for key in ("power", "efficiency_tt", "efficiency_ts"):
        assert held[key] == pytest.approx(driven[key], rel=1e-3)


def test_a_flow_that_cannot_pass_has_no_figures_and_says_why():
    result = example("axial", mass_flow=60)
    found = result.to_dict()["throughflow"]
    assert (found["converged"], found["power"], found["stations"]) == (False, None, [])
    assert "choke" in next(n.message for n in result.warnings if n.code == "throughflow_not_converged")
    assert not result.analyses["throughflow"].figures()


def test_a_flow_that_has_not_settled_is_not_reported(stage, monkeypatch):
    monkeypatch.setattr(settle, "_MOST_PASSES", 1)
    assert "does not settle" in values(turbodesign.run(stage(throughflow={})))["reason"]


@pytest.mark.parametrize(
    ("changes", "key"), [({"throughflow": {}}, "throughflow"), ({"span": INVERSE}, "span")]
)
def test_radial_rows_are_refused(root, changes, key):
    with pytest.raises(turbodesign.InputError, match=f"{key}.*axial rows only, and stator1"):
        turbodesign.load(root / "pipelines" / "radial_inflow.yaml").run(changes)


def test_it_draws_its_streamlines():
    drawn = example("nasa_one_stage").analyses["throughflow"].figures()
    assert len(drawn["streamlines"].axes[0].lines) >= 13
    assert drawn["throughflow_profiles"].axes[0].lines


def test_blade_to_blade_takes_its_stream_tubes(stage):
    source = stage(meanline__model="coupled", meanline__radius_ratios=[0.95, 0.99, 0.95], throughflow={})
    result = turbodesign.run(
        source | {"blade_to_blade": {"viscous": False, "rows": ["rotor1"], "spans": [0.3]}}
    )
    (section,) = result.analyses["blade_to_blade"].record.sections
    behind = values(result)["stations"][-1]
    assert result.to_dict()["blade_to_blade"]["stream_tubes"] == "throughflow"
    assert section.design.outlet.state.pressure == pytest.approx(
        np.interp(0.3, behind["span"], behind["pressure"]), rel=3e-3
    )
    assert section.design.inlet.rothalpy == pytest.approx(section.design.outlet.rothalpy, rel=1e-4)
    assert section.verdict.mass_flow_ratio == pytest.approx(1, abs=0.025)


def test_the_inlet_swirl_is_that_of_the_mean_line_at_the_first_row(stage):
    changes = {"meanline__meridional_velocity_ratios": [0.6, 1, 1], "meanline__stator_inlet_angle": 30}
    result = turbodesign.run(stage(meanline__model="coupled", throughflow={}, **changes))
    first, mean = values(result)["stations"][0], result.machine.rows[0].inlet
    moments = np.multiply(first["radius"], first["tangential_velocity"])
    assert np.median(moments) == pytest.approx(mean.radius * mean.tangential_velocity, rel=0.04)
