"""Slips in the input that still give a machine are warned of."""

import pytest
from attrs import evolve

import turbodesign
from turbodesign.base.notices import Collect
from turbodesign.host.config.document import load
from turbodesign.meanline.review import review


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        (
            {"meanline__stator_exit_angle": 30, "meanline__blade_speed_ratio": 0.3},
            "shallow_nozzle",
            "written 60",
        ),
        ({"meanline__reaction": 0, "meanline__blade_speed_ratio": 0.95}, "exit_swirl", "too high"),
        ({"meanline__blade_speed_ratio": 0.25}, "exit_swirl", "too low"),
        (
            {"conditions__inlet_total_pressure": 240, "conditions__outlet_static_pressure": 170},
            "low_pressure",
            "`240 bar`",
        ),
        (
            {"conditions__outlet_static_pressure": 1e4, "meanline__reaction": 0.2, "losses": None}
            | {"geometry__stator": {"divergent_above_mach": 5}},
            "loss_model_range",
            "exit Mach number",
        ),
    ],
)
def test_a_slip_is_named(stage, changes, code, words):
    assert turbodesign.run(stage()).warnings == ()
    warnings = turbodesign.run(stage(**changes)).warnings
    assert any(notice.code == code and words in notice.message for notice in warnings)


def test_unsigned_rotor_angles_are_traced_to_their_key(root):
    source = load(root / "pipelines" / "nasa_one_stage.yaml").data | {"export": []}
    source.pop("analysis", None)
    rotor = source["meanline"]["rows"][1]
    rotor["stagger"] = 31
    assert "stagger" in {notice.code for notice in turbodesign.run(source).warnings}
    rotor["exit_angle"] = 61
    source["meanline"]["shaft_speed"] = "25000 rpm"
    with pytest.raises(turbodesign.TurbodesignError, match=r"rows\.1\.exit_angle: .*positive with rotation"):
        turbodesign.run(source)


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("axial", {"losses": {"model": "constant", "stator": 5, "rotor": 8}}, "large_loss"),
        ("nasa_rotor_37", {"manufacturing.max_gas_temperature": 340}, "needs_cooling"),  # 324 K static
        ("nasa_one_stage", {"meanline.wall_friction": 0.05}, "friction_ignored"),
        ("radial_axial", {"parasitic": ["disc_friction"]}, "parasitic_idle"),
        (
            "orc_cantilever",
            {"meanline.blade_count": 31, "geometry.rotor.blade_count": 47, "passage": None},
            "blade_count_ignored",
        ),
    ],
)
def test_a_setting_that_is_idle_or_far_off_is_warned_of(root, name, changes, code):
    plain = load(root / "pipelines" / f"{name}.yaml").with_values({"export": [], "analysis": None})
    assert code not in {notice.code for notice in turbodesign.run(plain.data).warnings}
    assert code in {notice.code for notice in turbodesign.run(plain.with_values(changes).data).warnings}


def test_a_row_that_loses_flow_is_warned_of(stage):
    machine = turbodesign.run(stage()).machine
    stator, rotor = machine.rows
    rotor = evolve(rotor, outlet=evolve(rotor.outlet, height=0.999 * rotor.outlet.height))
    with Collect() as notices:
        review(evolve(machine, rows=(stator, rotor)))
    assert [notice.row for notice in notices if notice.code == "continuity"] == ["rotor1"]
