import json
import os
import subprocess
import sys

import jsonschema
import pytest
import yaml

import turbodesign
from turbodesign.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch, stage):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stage.yaml").write_text(yaml.safe_dump(stage(), sort_keys=False))
    return tmp_path


def test_run_prints_a_summary_and_writes_what_python_returns(folder, capsys):
    assert main(["run", "stage.yaml"]) == 0
    printed = capsys.readouterr().out
    assert all(
        title in printed for title in ("Performance", "Stations", "Rows", "Files written", "results.json")
    )
    results = json.loads((folder / "exports" / "stage" / "results.json").read_text())
    assert (
        results == turbodesign.run("stage.yaml").to_dict() == turbodesign.run(results["pipeline"]).to_dict()
    )


def test_python_and_check_write_nothing(folder, capsys):
    machine = turbodesign.run("stage.yaml").machine
    assert main(["check", "stage.yaml"]) == 0
    assert f"stage.yaml: ok, {machine.power / 1e3:.4g} kW at" in capsys.readouterr().out
    assert os.listdir(folder) == ["stage.yaml"]


def test_set_changes_adds_and_removes_keys(folder):
    changes = [
        "meanline.inlet_height_to_radius=",
        "meanline.shaft_speed=9000 rpm",
        "meanline.radius_ratios=[1, 1, 1]",
        "meanline.radius_ratios.2=0.98",
        "geometry.rotor.blade_count=41",
    ]
    assert main(["run", "stage.yaml", "--out", "out", *(f"--set={change}" for change in changes)]) == 0
    results = json.loads((folder / "out" / "results.json").read_text())
    assert results["machine"]["shaft_speed_rpm"] == pytest.approx(9000)
    assert results["stages"][0]["rotor"]["blade_count"] == 41
    assert results["pipeline"]["meanline"]["radius_ratios"] == [1, 1, 0.98]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "missing.yaml"], "missing.yaml: cannot read this file"),
        (["run", "."], "cannot read this file"),
        (["run", "stage.yaml", "--set", "meanline.reaction=2"], "--set: meanline.reaction: must be"),
        (["run", "stage.yaml", "--set", "reaction"], "is not KEY=VALUE"),
        (["run", "stage.yaml", "--out", "stage.yaml"], "cannot write to the folder"),
        (["run", "stage.yaml", "--plugin", "missing.py"], "cannot read plugin"),
        (["check", "stage.yaml", "--set", "meanline.inlet_height_to_radius=1.9"], "hub radius"),
        (["new", "axail"], "did you mean 'axial'"),
        (["new", "axial", "stage.yaml"], "exists already"),
        (["run", "results.json"], "give a results.json that `turbodesign run` wrote"),
        (["models", "xyz"], "`turbodesign models` lists them"),
        (["models", "soderburg"], "did you mean 'soderberg'"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing_behind(folder, capsys, arguments, message):
    before = (folder / "stage.yaml").read_text()
    assert main(arguments) == 2
    assert message in capsys.readouterr().err
    assert os.listdir(folder) == ["stage.yaml"]
    assert (folder / "stage.yaml").read_text() == before


def test_an_older_runs_files_are_kept_and_pointed_out(folder, capsys):
    (folder / "out").mkdir()
    (folder / "out" / "rotor2.step").write_text("old")
    main(["run", "stage.yaml", "--out", "out"])
    assert "rotor2.step" in capsys.readouterr().out.split("NOT from this run")[1]
    assert (folder / "out" / "rotor2.step").read_text() == "old"


def test_new_copies_an_example(folder, root):
    assert main(["new", "axial"]) == 0
    assert (folder / "axial.yaml").read_bytes() == (root / "pipelines" / "axial.yaml").read_bytes()


def test_models_describes_a_plugins_settings(root, capsys):
    assert main(["models", "wall_friction", "--plugin", str(root / "plugins" / "wall_friction.py")]) == 0
    assert "friction (number, above 0; default 0.025): Darcy friction factor." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("key", "shown"), [("fluid", "gamma ("), ("strength", "yield_strength ("), ("study", "maximise (")]
)
def test_models_describes_a_pipelines_keys(capsys, key, shown):
    assert main(["models", key]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith(f"{key}\n") and shown in printed


def test_a_stored_result_runs_again_and_so_does_a_pipeline_in_json(folder, stage):
    first = turbodesign.run(stage(), "first").to_dict()
    (folder / "plain.json").write_text(json.dumps(stage()))
    for file in ("first/results.json", "plain.json"):
        assert main(["run", file, "--out", "again"]) == 0
        assert json.loads((folder / "again" / "results.json").read_text()) == first


@pytest.mark.parametrize(("gap", "shown"), [("0", "none"), ("0.3 mm", "0.3 mm")])
def test_the_summary_says_what_tip_gap_the_efficiency_is_for(folder, capsys, gap, shown):
    assert main(["run", "stage.yaml", f"--set=geometry.rotor.tip_gap={gap}"]) == 0
    assert f"Rotor tip gap {shown} " in " ".join(capsys.readouterr().out.split())


def test_the_schema_accepts_the_examples_and_refuses_mistakes(root, stage, capsys):
    main(["schema"])
    schema = json.loads(capsys.readouterr().out)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in (root / "pipelines").glob("*.yaml"):
        validator.validate(yaml.safe_load(path.read_text(encoding="utf-8")))
    validator.validate(turbodesign.run(stage()).pipeline)
    validator.validate(stage(span={"equilibrium": "throughflow"}))
    for change in ({"meanline__reacton": 0.5}, {"meanline__reaction": 1}, {"losses": "nonesuch"}):
        assert not validator.is_valid(stage(**change))


@pytest.mark.parametrize("arguments", [["--help"], ["run", "stage.yaml"]])
def test_help_and_an_ideal_gas_run_import_nothing_heavy(folder, root, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "turbodesign", *arguments]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(root)}, capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "turbodesign" in imported
    assert not imported & {"CoolProp", "cadquery", "OCP", "matplotlib", "gmsh", "scipy", "dask"}


def test_whatever_else_lies_in_the_folder_is_pointed_out(folder, capsys):
    (folder / "rotor2_openfoam").mkdir()
    (folder / "rotor2_conditions.json").write_text("{}")
    main(["run", str(folder / "stage.yaml"), "--out", "."])
    assert capsys.readouterr().out.split("NOT from this run")[1].split() == [
        "rotor2_conditions.json",
        "rotor2_openfoam",
    ]


def test_check_and_compare_show_what_the_shaft_loses(folder, capsys):
    lossy = "--set=parasitic=[{model: mechanical, efficiency: 0.9}]"
    power = turbodesign.run("stage.yaml").machine.power
    main(["check", "stage.yaml", lossy])
    assert f"({0.9 * power / 1e3:.4g} kW at the shaft)" in capsys.readouterr().out
    main(["run", "stage.yaml", "--out=a"]), main(["run", "stage.yaml", "--out=b", lossy])
    capsys.readouterr(), main(["compare", "a", "b"])
    assert "shaft_power" in capsys.readouterr().out
