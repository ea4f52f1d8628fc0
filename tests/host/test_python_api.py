"""`load`, `Pipeline.run` and `assembly`."""

import copy
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import yaml
from pytest import approx

import turbodesign
from turbodesign import DesignError, InputError
from turbodesign.blades import skin
from turbodesign.results.result import blades_of


def test_a_loaded_pipeline_gives_what_run_gives_and_never_changes(stage):
    pipeline = turbodesign.load(source := stage())
    source["meanline"]["reaction"] = 0.1
    first = pipeline.run()
    changes = {"meanline.reaction": np.float64(0.3), "conditions.mass_flow": "7200 kg/h", "losses": None}
    direct = turbodesign.run(stage(meanline__reaction=0.3, conditions__mass_flow=2, losses=None))
    assert pipeline.run(changes).to_dict() == direct.to_dict()
    first.pipeline["meanline"]["reaction"] = first.provenance["versions"]["python"] = None
    assert pipeline.run().to_dict() == turbodesign.run(stage()).to_dict()


def test_mistakes_show_at_load_and_at_the_change_that_made_them(stage, tmp_path):
    with pytest.raises(InputError, match="did you mean 'reaction'"):
        turbodesign.load(stage(meanline__reacton=0.3))
    (file := tmp_path / "a.yaml").write_text(yaml.safe_dump(stage()))
    pipeline = turbodesign.load(file)
    file.unlink()
    with pytest.raises(InputError, match=r"^changes: meanline\.reaction: must be"):
        pipeline.run({"meanline.reaction": 2})
    with pytest.raises(InputError, match="goes under `out`"):
        pipeline.run("folder")
    assert pipeline.run(out=tmp_path).files == (tmp_path / "results.json",)


def test_it_serves_threads_and_other_processes(stage, root):
    source = stage(losses="wall_friction")
    pipeline = turbodesign.load(source, plugins=[root / "plugins" / "wall_friction.py"])
    changes = [{"meanline.reaction": reaction} for reaction in np.linspace(0.2, 0.6, 200)]
    powers = [pipeline.run(change).machine.power for change in changes]
    with ThreadPoolExecutor(4) as threads:
        assert [result.machine.power for result in threads.map(pipeline.run, changes)] == powers
    # A process that has never seen the plugin can run the pipeline, and can open its result.
    script = "import pickle, sys; r = pickle.load(sys.stdin.buffer); print(r.machine.power)"
    script += "; print(pickle.load(sys.stdin.buffer).run().machine.power)"
    sent = pickle.dumps(result := pipeline.run()) + pickle.dumps(pipeline)
    done = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True, check=True)
    assert [float(line) for line in done.stdout.split()] == [result.machine.power] * 2
    assert copy.deepcopy(result).models is result.models
    with pytest.raises(DesignError, match="left behind when it was pickled"):
        turbodesign.assembly(pickle.loads(pickle.dumps(result)))


def test_a_result_with_analyses_can_be_pickled(stage):
    result = turbodesign.run(stage(strength={}, analysis={"speed_fractions": [1], "pressure_ratios": [2]}))
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_the_assembly_holds_each_rows_blades_in_millimetres(stage):
    import cadquery

    result = turbodesign.run(stage())
    machine = turbodesign.assembly(result)
    assert isinstance(machine, cadquery.Assembly) and not result.blades
    assert [row.name for row in machine.children] == ["stator1", "rotor1"]
    for row, blade in zip(machine.children, blades_of(result), strict=True):
        g, solids = blade.geometry, row.toCompound().Solids()
        assert len(solids) == g.blade_count
        assert solids[1].isValid() and solids[1].Volume(1e-6) == approx(1e9 * skin.volume(blade), rel=1e-3)
        centres = np.array([solid.Center().toTuple() for solid in solids[:2]])
        assert np.hypot(*centres[:, :2].T) == approx(1e3 * g.mean_radius, rel=0.05)
        turned = np.diff(np.unwrap(np.arctan2(centres[:, 1], centres[:, 0])))
        assert turned == approx(2 * np.pi / g.blade_count)


def test_check_does_not_load_the_cad_kernel(stage, tmp_path):
    (file := tmp_path / "a.yaml").write_text(
        yaml.safe_dump(stage(export=["step", "report", "fluid_passage"]))
    )
    script = "import sys; from turbodesign.cli import main; assert main(['check', sys.argv[1]]) == 0"
    script += "; assert not {'OCP', 'cadquery', 'matplotlib'} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", script, file], check=True)


def test_a_stored_result_runs_again_as_from_the_command_line(stage, tmp_path):
    first = turbodesign.run(stage(), tmp_path)
    stored = tmp_path / "results.json"
    assert turbodesign.run(stored).machine.power == first.machine.power
    assert turbodesign.load(str(stored)).run().machine.power == first.machine.power


def test_a_pipeline_may_have_the_name_of_a_result(stage, tmp_path):
    (file := tmp_path / "results.json").write_text(json.dumps(stage()))
    assert turbodesign.run(file).machine.power == turbodesign.run(stage()).machine.power


@pytest.mark.parametrize("key", ["throughflow.built_blades", "analysis.fluid", "strength.disc.bore_radius"])
def test_removing_a_setting_switches_no_analysis_on(stage, key):
    assert not turbodesign.load(stage()).run({key: None}).analyses


@pytest.mark.parametrize(
    ("key", "meant"), [("losess", "losses"), ("meanline.reactoin", "reaction"), ("conditions.power", None)]
)
def test_a_misspelt_removal_is_warned_of(stage, key, meant):
    said = [
        n.message for n in turbodesign.load(stage()).run({key: None}).warnings if n.code == "nothing_removed"
    ]
    assert said == ([f"There is no '{key}' to remove; did you mean '{meant}'?"] if meant else [])


def test_dotted_keys_fill_in_a_fluid_that_is_named_by_its_model(stage):
    written = stage(fluid="ideal_gas", fluid__gamma=1.4, fluid__gas_constant=287.05)
    assert turbodesign.run(written).machine.power == turbodesign.run(stage()).machine.power


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"losses": "soderberg", "losses.rotor": "benner"}, "stator: ..., rotor: ..."),
        ({"throughflow": False}, "to switch it off, remove the key"),
    ],
)
def test_a_likely_slip_gets_its_remedy(stage, changes, remedy):
    with pytest.raises(InputError, match=remedy):
        turbodesign.load(stage()).run(changes)
