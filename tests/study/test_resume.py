import json
import os
import signal
import sys
import time

import pytest

from turbodesign import InputError
from turbodesign.study import run_study

SEARCH = {
    "optimise": {
        "meanline.reaction": {"min": 0, "max": 1.2},
        "geometry.rotor.blade_count": {"min": 9, "max": 90},
    },
    "maximise": "machine.efficiency_ts",
    "constraints": {"stages.0.rotor.opening": {"min": "9 mm"}},
    "search": {"samples": 16, "starts": 1},
}
SAMPLE = {"sample": {"meanline.reaction": {"min": 0, "max": 1.2}}, "samples": 30, "minimise": "machine.power"}


def contents(folder):
    return {name: (folder / name).read_bytes() for name in ("study.csv", "study.json", "best.yaml")}


def wait_for(condition, process):
    deadline = time.monotonic() + 60
    while not condition():
        assert process.poll() is None, process.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize(
    "study", [pytest.param(SEARCH, marks=pytest.mark.long), SAMPLE], ids=["optimise", "sample"]
)
def test_a_table_torn_anywhere_resumes_to_the_same_files(stage, tmp_path, study):
    run_study(stage(study=study), tmp_path)
    whole = contents(tmp_path)
    table = whole["study.csv"]
    header = table.index(b"\n") + 1
    for size in (0, 9, header - 1, header, header + 3, len(table) // 2, len(table) - 1, len(table)):
        (tmp_path / "study.csv").write_bytes(table[:size])
        (tmp_path / "best.yaml").unlink()
        assert run_study(stage(study=study), tmp_path).resumed == max(table[:size].count(b"\n") - 1, 0)
        assert contents(tmp_path) == whole


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_a_study_stopped_midway_resumes_without_losing_or_repeating(levels, tmp_path, plugin, command, how):
    (path := tmp_path / "levels.yaml").write_text(json.dumps(levels))
    out, log, barrier = tmp_path / "out", plugin.with_name("log"), plugin.with_name("wait-0.35")
    run_study(path, tmp_path / "unbroken", plugins=[plugin])
    barrier.touch()
    process = command(path, "--out", out, "--plugin", plugin, "--workers", 2)
    wait_for(
        lambda: (out / "study.csv").exists() and (out / "study.csv").read_text().count("\n") > 5, process
    )
    with pytest.raises(InputError, match="another study is writing"):
        run_study(path, out, plugins=[plugin])
    process.kill() if how == "kill" else os.killpg(process.pid, signal.SIGINT)
    _, errors = process.communicate(timeout=60)  # returns only once the workers, which share its pipes, end
    assert "Traceback" not in errors and process.returncode == (-9 if how == "kill" else 1)

    barrier.unlink()
    log.unlink()
    result = run_study(path, out, plugins=[plugin])
    assert 5 <= result.resumed < 35
    _probe, *computed = (float(line.split()[1]) for line in log.read_text().splitlines())
    assert computed == [level / 100 for level in range(result.resumed + 1, 41)]
    assert contents(out) == contents(tmp_path / "unbroken")


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda data, out, plugin: data["conditions"].update(mass_flow=6),
            r"changed \(conditions.mass_flow\)",
        ),
        (lambda data, out, plugin: data["study"].update(seed=3), "study.seed"),
        (lambda data, out, plugin: edit(plugin, b"Any text", b"Some text"), "plugins.my_loss.py"),
        (lambda data, out, plugin: plugin.with_name("extra").write_text("0.01"), "models that have since"),
        (
            lambda data, out, plugin: edit(out / "study.json", b'"scipy": "', b'"scipy": "0.'),
            "versions.scipy",
        ),
        (lambda data, out, plugin: (out / "study.json").unlink(), "no study.json"),
        (lambda data, out, plugin: edit(out / "study.csv", b"\n", b"\r\n"), "another program"),
        (lambda data, out, plugin: edit(out / "study.csv", b"\n7,0.07", b"\n7,0.5"), "at line 8"),
        (lambda data, out, plugin: edit(out / "study.csv", b"\n7,0.07", b"\n7,0.07,\0\xff"), "at line 8"),
    ],
)
def test_it_refuses_to_resume_after_a_change(levels, tmp_path, plugin, change, words):
    run_study(levels, tmp_path, plugins=[plugin])
    change(levels, tmp_path, plugin)
    before = (tmp_path / "study.csv").read_bytes()
    with pytest.raises(InputError, match=f"cannot resume.*{words}.*--restart"):
        run_study(levels, tmp_path, plugins=[plugin])
    assert (tmp_path / "study.csv").read_bytes() == before
    assert run_study(levels, tmp_path, plugins=[plugin], restart=True).resumed == 0


def test_a_new_name_or_export_does_not_change_the_designs(stage, tmp_path):
    run_study(stage(study=SAMPLE), tmp_path)
    assert run_study(stage(study=SAMPLE, name="Other", export=["plots"]), tmp_path).resumed == 30


@pytest.mark.parametrize("edited", [False, True])
def test_a_restart_removes_only_what_the_study_wrote(stage, tmp_path, edited):
    run_study(stage(study=SAMPLE), tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    if edited:
        edit(tmp_path / "best.yaml", b"Cold-air", b"My")
    run_study(stage(study={"grid": {"meanline.reaction": [0.3]}}), tmp_path, restart=True)
    assert (tmp_path / "notes.txt").exists() and (tmp_path / "best.yaml").exists() == edited


def test_an_edited_best_design_is_kept(stage, tmp_path):
    for _ in range(2):
        run_study(stage(study=SAMPLE), tmp_path)
    assert not list(tmp_path.glob("*edited*"))
    for word in (b"My", b"Our"):
        edit(tmp_path / "best.yaml", b"Cold-air", word)
        assert any("edited" in path.name for path in run_study(stage(study=SAMPLE), tmp_path).files)
    assert "My" in (tmp_path / "best-edited.yaml").read_text()
    assert "Our" in (tmp_path / "best-edited2.yaml").read_text()


def test_a_study_is_not_written_over_its_own_file(stage, tmp_path):
    (path := tmp_path / "best.yaml").write_text(text := json.dumps(stage(study=SAMPLE)))
    with pytest.raises(InputError, match="another --out"):
        run_study(path, tmp_path)
    assert path.read_text() == text
