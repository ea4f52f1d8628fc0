"""A power in place of the mass flow."""

import pytest
from pytest import approx

import turbodesign
from tests.whole import run


def sized_again(source, changes=None):
    """The machine for a mass flow, and the one for that machine's shaft power."""
    design, changes = turbodesign.load(source), {"export": [], "analysis": None} | (changes or {})
    first = design.run(changes).machine
    changes |= {"conditions.mass_flow": None, "conditions.power": first.shaft_power}
    return first, design.run(changes).machine


@pytest.mark.parametrize(
    "name",
    [
        "axial",
        "radial_inflow",
        "radial_outflow",
        "radial_axial",
        pytest.param("orc_cantilever", marks=pytest.mark.long),
    ],
)
def test_a_designs_own_power_gives_its_mass_flow_back(root, name):
    first, again = sized_again(root / f"pipelines/{name}.yaml")
    assert again.shaft_power == approx(first.shaft_power, rel=1e-6)
    assert again.mass_flow == approx(first.mass_flow, rel=1e-3)


@pytest.mark.parametrize("model", ["explicit", "coupled"])
def test_a_single_stage_of_either_kind_takes_a_power(stage, model):
    first, again = sized_again(stage(meanline__model=model))
    assert again.mass_flow == approx(first.mass_flow, rel=1e-5)


def test_it_is_the_shafts_power_that_is_met():
    changes = {"conditions__mass_flow": None, "conditions__power": "3 MW", "parasitic": ["mechanical"]}
    result = run(**changes, meanline__extraction={"rotor1": 0.2})
    assert (result.machine.shaft_power, result.machine.power) == approx((3e6, 3e6 / 0.98))
    assert result.duty.mass_flow == result.machine.mass_flow
    assert "mass_flow" not in result.pipeline["conditions"]


def test_a_synthesis_takes_a_power(root):
    held = {"stage_count": 2, "diameter": 0.8, "first_blade_height": 0.12, "hub_reaction": 0.1, "points": 8}
    changes = {f"meanline.{key}": value for key, value in held.items()}
    first, again = sized_again(root / "pipelines/multistage_turbine.yaml", changes)
    assert again.shaft_power == approx(first.shaft_power, rel=1e-3)
    assert again.mass_flow == approx(first.mass_flow, rel=0.01)


def test_both_a_power_and_a_flow_are_refused():
    with pytest.raises(turbodesign.InputError, match=r"(?s)mass_flow.*power|power.*mass_flow"):
        run(conditions__power=1e6)


def test_a_typed_in_machine_has_no_size_to_choose(root):
    with pytest.raises(turbodesign.TurbodesignError, match=r"conditions\.power"):
        turbodesign.load(root / "pipelines/nasa_one_stage.yaml").run({"conditions.power": 1e5})


def test_a_poor_machine_is_sized_though_the_usual_flow_has_no_design():
    duty = {"inlet_total_pressure": 20e5, "inlet_total_temperature": 573.15, "outlet_static_pressure": 3e5}
    pipeline = {
        "fluid": "Water",
        "meanline": {
            "model": "coupled",
            "shaft_speed": "3000 rpm",
            "admission": 0.0977,
            "blade_speed_ratio": 0.278,
            "pressure_reaction": 0,
            "stator_exit_angle": 79,
            "meridional_velocity_ratios": [0.21, 1, 1.18],
        },
        "geometry": {"model": "axial", "rotor": {"tip_gap": "1.71 mm", "zweifel": 0.49}},
    }
    with pytest.raises(turbodesign.DesignError, match=r"tip gap is 2\d% of its height"):
        turbodesign.run(pipeline | {"conditions": duty | {"mass_flow": 0.62}})
    machine = turbodesign.run(pipeline | {"conditions": duty | {"power": "200 kW"}}).machine
    assert machine.shaft_power == approx(200e3, rel=1e-3) and machine.efficiency_shaft < 0.55
