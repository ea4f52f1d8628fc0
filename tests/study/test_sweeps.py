from collections import Counter
from math import radians, sin

import numpy as np
import pytest
from pytest import approx

import turbodesign
from turbodesign.study import designs, run_study

RATIO, REACTION = "meanline.blade_speed_ratio", "meanline.reaction"


def test_each_row_of_a_grid_is_what_run_gives(stage, tmp_path, rows):
    grid = {RATIO: {"min": 0.4, "max": 0.7, "count": 4}, REACTION: [0.5, "20 %"]}
    results = ["machine.power", "stages.-1.stations.3.beta"]
    run_study(stage(study={"grid": grid, "results": results}), tmp_path)
    table = rows(tmp_path)
    assert [(r[RATIO], r[REACTION]) for r in table[:3]] == [("0.4", "0.5"), ("0.4", "0.2"), ("0.5", "0.5")]
    assert [r["design"] for r in table] == list("12345678")
    for row in table:
        run = turbodesign.run(stage(meanline__blade_speed_ratio=row[RATIO], meanline__reaction=row[REACTION]))
        assert float(row["machine.power"]) == run.machine.power
        assert float(row[results[1]]) == run.to_dict()["stages"][0]["stations"][3]["beta"] < 0
        assert row["warnings"].split() == list(dict.fromkeys(notice.code for notice in run.warnings))
        assert row["status"] == "ok"


def test_units_integers_items_and_scales(stage, tmp_path):
    grid = {
        "conditions.inlet_total_temperature": {"min": "26.85 degC", "max": "400 K", "count": 2},
        "meanline.shaft_speed": ["100 Hz", "9000 rpm"],
        "geometry.rotor.blade_count": {"min": 30, "max": 32},
        "meanline.meridional_velocity_ratios.0": {"min": 0.25, "max": 1, "count": 3, "scale": "log"},
    }
    results = ["machine.shaft_speed_rpm", "stages.0.rotor.blade_count"]
    pipeline = stage(
        meanline__inlet_height_to_radius=None,
        meanline__meridional_velocity_ratios=[1, 1, 1],
        study={"grid": grid, "results": results},
    )
    table = run_study(pipeline, tmp_path).table
    assert list(table.grid.values()) == [(300, 400), (6000, 9000), (30, 31, 32), (0.25, 0.5, 1)]
    assert table.on_grid(results[0])[1, :, 0, 2] == approx([6000, 9000])
    assert list(table.on_grid(results[1])[0, 0, :, 2]) == [30, 31, 32]
    assert "meanline.shaft_speed_rpm" in table.columns


def test_whole_models_can_be_listed_and_a_result_may_belong_to_only_one(stage, tmp_path):
    losses = ["soderberg", {"model": "constant", "stator": 0.01, "rotor": 0.02}]
    study = {
        "grid": {"losses": losses},
        "maximise": "machine.efficiency_tt",
        "results": ["stages.0.rotor.loss_breakdown.constant"],
    }
    result = run_study(stage(study=study), tmp_path)
    assert [row[study["results"][0]] for row in result.table.rows()] == [None, 0.02]
    assert result.best["losses"] == "{model: constant, stator: 0.01, rotor: 0.02}"
    assert turbodesign.run(tmp_path / "best.yaml").machine.efficiency_tt == result.best[study["maximise"]]


def test_an_impossible_design_is_a_row(stage, tmp_path, rows):
    study = {
        "grid": {REACTION: [-0.5, 1.0], RATIO: [0.3, 0.4, 0.7]},
        "constraints": {"stages.0.stations.3.blade_speed": {"max": "432 km/h"}},
    }
    result = run_study(stage(study=study), tmp_path)
    good, fast, impossible, invalid, *_ = rows(tmp_path)
    assert good["status"] == "ok"
    assert fast["status"] == "needs stages.0.stations.3.blade_speed at most 120" and fast["machine.power"]
    assert impossible["status"].startswith("meanline") and not impossible["machine.power"]
    assert invalid["status"].startswith("meanline.reaction: must be")
    assert result.feasible == 1 and result.failures[0] == (invalid["status"], 3)
    assert list(np.isfinite(result.table.column("machine.power"))) == [True] + [False] * 5


def test_a_limit_on_a_result_that_is_null_does_not_apply(stage, tmp_path):
    study = {"grid": {REACTION: [0.3]}, "constraints": {"stages.0.stations.3.quality": {"min": 0.9}}}
    assert run_study(stage(study=study), tmp_path).feasible == 1


def test_a_sample_is_even_and_follows_its_seed(stage, tmp_path):
    ranges = {REACTION: {"min": 0, "max": 0.8}, "geometry.rotor.blade_count": {"min": 41, "max": 48}}
    tables = [
        run_study(stage(study={"sample": ranges, "samples": 32, "seed": seed}), tmp_path / str(i)).table
        for i, seed in enumerate((1, 1, 2))
    ]
    first, again, other = (list(table.rows()) for table in tables)
    assert first == again != other
    assert sorted(int(row[REACTION] * 40) for row in first) == list(range(32))
    assert Counter(row["geometry.rotor.blade_count"] for row in first) == dict.fromkeys(range(41, 49), 4)


@pytest.mark.parametrize("angle", [62, 70, 78])
def test_the_optimum_of_a_loss_free_impulse_stage_is_the_textbooks(stage, tmp_path, angle):
    """Its blade speed is half the swirl, and its efficiency the square of the sine of the nozzle's angle."""
    study = {
        "grid": {"meanline.stator_exit_angle": [angle]},
        "optimise": {RATIO: {"min": 0.2, "max": 0.8}},
        "maximise": "machine.efficiency_ts",
    }
    ideal = {"model": "constant", "stator": 0, "rotor": 0}
    best = run_study(stage(meanline__reaction=0, losses=ideal, study=study), tmp_path).best
    swirl = sin(radians(angle))
    assert best[RATIO] == approx(swirl / 2, abs=3e-3)
    assert best["machine.efficiency_ts"] == approx(swirl**2, abs=3e-5)


def test_an_inner_optimum_at_a_bound_is_flagged(stage, tmp_path):
    study = {
        "grid": {REACTION: [0, 0.6, 1]},
        "optimise": {RATIO: {"min": 0.2, "max": 0.6}},
        "maximise": "machine.efficiency_ts",
    }
    inside, at_bound, none = run_study(stage(study=study), tmp_path).table.rows()
    assert "optimum_at_bound" not in (inside["warnings"] or "")
    assert "optimum_at_bound" in at_bound["warnings"] and at_bound[RATIO] == 0.6
    assert none[RATIO] is None and "must be" in none["status"]


def test_an_optimisation_beats_a_fine_grid_and_its_best_design_runs(stage, tmp_path):
    ranges = {RATIO: {"min": 0.3, "max": 0.9}, REACTION: {"min": 0, "max": 0.7}}
    goal = {
        "maximise": "machine.efficiency_ts",
        "constraints": {"machine.shaft_speed_rpm": {"max": "150 Hz"}, "machine.power": {"min": "1 kW"}},
    }
    grid = {key: span | {"count": 20} for key, span in ranges.items()}
    coarse = run_study(stage(study={"grid": grid} | goal), tmp_path / "grid").best
    result = run_study(stage(name="null", study={"optimise": ranges} | goal), tmp_path)
    assert result.best["machine.efficiency_ts"] > coarse["machine.efficiency_ts"]
    assert result.best["machine.shaft_speed_rpm"] == approx(9000, rel=1e-3)
    assert list(map(str, result.binding)) == ["machine.shaft_speed_rpm at most 9000"]
    first = next(result.table.rows())
    assert (first[RATIO], first[REACTION]) == (0.7, 0.5)

    run = turbodesign.run(tmp_path / "best.yaml")
    assert (run.name, run.machine.efficiency_ts) == ("null", result.best["machine.efficiency_ts"])
    assert "study" not in (tmp_path / "best.yaml").read_text().split("\n", 1)[1]


@pytest.mark.parametrize(("kind", "extra"), [("grid", {"count": 5}), ("optimise", {})])
def test_where_nothing_is_feasible_the_relaxed_limit_admits_a_design(stage, tmp_path, kind, extra):
    def study(least):
        limit = {"machine.efficiency_ts": {"min": least}}
        ranges = {RATIO: {"min": 0.3, "max": 0.9} | extra}
        return stage(study={kind: ranges, "minimise": "machine.shaft_speed_rpm", "constraints": limit})

    result = run_study(study(0.99), tmp_path)
    ((limit,),) = result.relax
    assert result.best is None and not (tmp_path / "best.yaml").exists()
    assert str(limit) in result.why_none()
    assert run_study(study(limit.bound - 1e-6), tmp_path, restart=True).feasible


def test_a_plugins_failure_and_odd_text_stay_text_on_one_line(stage, tmp_path, plugin, rows):
    grid = {"losses.level": [0.1, 0.2], "losses.label": ["=1+1", "-A1"]}
    pipeline = stage(losses={"model": "mine", "raises_at": 0.2}, study={"grid": grid})
    run_study(pipeline, tmp_path, plugins=[plugin])
    table = rows(tmp_path)
    assert [row["losses.label"] for row in table] == ["'=1+1", "'-A1"] * 2
    assert "my_loss.py" in table[2]["status"] and "and more" in table[2]["status"]
    assert len((tmp_path / "study.csv").read_text().splitlines()) == 5
    assert run_study(pipeline, tmp_path, plugins=[plugin]).resumed == 4


@pytest.mark.parametrize("label", ["", "a;=b", " two\nlines ", "007"])
def test_the_best_design_keeps_text_that_the_table_cannot(stage, tmp_path, plugin, label):
    study = {"grid": {"losses.label": [label]}, "maximise": "machine.power"}
    run_study(stage(losses="mine", study=study), tmp_path, plugins=[plugin])
    assert turbodesign.run(tmp_path / "best.yaml", plugins=[plugin]).pipeline["losses"]["label"] == label


def test_blades_are_not_built_for_an_export_that_a_study_never_writes(stage, tmp_path, monkeypatch):
    results = []
    real = designs.solve
    monkeypatch.setattr(designs, "solve", lambda *given: results.append(real(*given)) or results[-1])
    run_study(
        stage(export=["step"], study={"grid": {REACTION: [0.3]}, "maximise": "machine.power"}), tmp_path
    )
    assert results and not any(result.blades for result in results)
    assert "step" in (tmp_path / "best.yaml").read_text()


def test_a_setting_of_a_default_model_can_be_varied(stage, tmp_path, rows):
    study = {"grid": {"geometry.rotor.blade_count": [11, 13]}, "results": ["stages.0.rotor.blade_count"]}
    turbodesign.run_study(stage(meanline="radial_axial", geometry=None, losses=None, study=study), tmp_path)
    assert [row["stages.0.rotor.blade_count"] for row in rows(tmp_path)] == ["11", "13"]
