"""The command, and its answers to requests."""

import json
import os
import re
import signal
import socket
from pathlib import Path

import pytest

from tests.serving import ROOT, serving
from turbodesign.cli import main
from turbodesign.cli.serve.running import _listening

PLUGIN = Path(__file__).with_name("plugin.py")
# With no machine there are no blades to wait for.
TEXT = """\
fluid: {model: ideal_gas, gamma: 1.4, gas_constant: 287}
conditions: {inlet_total_pressure: 2 bar, inlet_total_temperature: 400, pressure_ratio: 1.5}
"""
SECTION = "\n".join(
    f"{x / 500} {side * x * (20 - x) / 20000}"
    for side, xs in ((1, range(20)), (-1, range(20, 0, -1)))
    for x in xs
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("serve") / "own").mkdir()
    (folder / "a.yaml").write_text(TEXT)
    for place in (folder / "inside.csv", folder.parent / "outside.csv"):
        place.write_text(SECTION)
    (folder / "link.csv").symlink_to(folder.parent / "outside.csv")
    return folder


@pytest.fixture(scope="module")
def served(folder):
    with serving(folder / "a.yaml", "--plugin", PLUGIN) as served:
        yield served


def design(served, more, page="one"):
    return served.events("design", page=page, text=TEXT + more, kind="new")


def first(events, kind):
    return next(event for event in events if event["event"] == kind)


def mistakes(events):
    return [problem for event in events for problem in event.get("problems", ())]


def test_the_first_line_is_the_pages_address(served):
    assert served.address.startswith("http://127.0.0.1:")
    with served.response("GET", served.path) as response:
        assert b'<canvas id="view"' in response.read()
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]


def test_it_listens_on_the_loopback_address_only():
    with _listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
)
def test_other_sites_and_host_names_are_refused(served, folder, headers):
    body = json.dumps({"text": "a: 1", "version": served.ask("file")["version"]})
    assert served.status("POST", served.path + "save", body, **headers) == 403
    assert served.status("GET", served.path, **headers) == 403
    assert (folder / "a.yaml").read_text() == TEXT


def test_nothing_is_served_without_the_token_or_from_the_disk(served):
    assert {served.status("GET", path) for path in ("/", "/main.js", f"{served.path[:-2]}/", "/%ff")} == {403}
    for name in ("a.yaml", "../a.yaml", "..%2fserver.py", "download/..%2f..%2fa.yaml", "download/x"):
        assert served.status("GET", served.path + name) == 404


def test_a_request_is_bounded_and_names_no_plugin(served):
    form, large = served.path + "form", json.dumps({"text": "#" * 1_600_000}).encode()
    assert served.status("POST", form, large) == served.status("POST", form, iter([large])) == 413
    assert served.status("POST", form, "{}", Content_Type="text/plain") == 415
    for body in ("[", "[" * 100_000, '{"text": 1}', json.dumps({"text": TEXT, "plugin": str(PLUGIN)})):
        assert served.status("POST", form, body) == 400


@pytest.mark.parametrize(
    "name", ["../outside.csv", "..\\outside.csv", "link.csv", "{}/outside.csv", "../none.csv"]
)
def test_no_file_outside_the_folder_is_read(served, folder, name):
    (problem,) = mistakes(design(served, f"probe:\n  points: {name.format(folder.parent)}\n"))
    assert (problem["key"], problem["line"]) == ("probe.points", 4)
    assert "not a file within the pipeline's folder" in problem["message"]


def test_a_pipeline_cannot_name_a_plugin(served, folder):
    (folder / "other.py").write_text("open(__file__ + '.ran', 'w')")
    found = mistakes(design(served, "plugins: [other.py]\nexport: [other.py]\n"))
    assert {problem["line"] for problem in found} >= {3, 4}
    assert not (folder / "other.py.ran").exists()


def test_a_file_inside_the_folder_is_read(served):
    assert mistakes(design(served, "probe: {points: ../own/inside.csv}\n")) == []


@pytest.mark.parametrize(
    ("does", "told"),
    [
        ("raise", "plugin 'plugin.py' raised ZeroDivisionError"),
        ("exit", "SystemExit: 3"),
        pytest.param("crash", "ended (code 7)", marks=pytest.mark.long),
    ],
)
def test_a_plugins_failure_is_a_message(served, does, told):
    (problem,) = mistakes(design(served, f"probe: {{does: {does}}}\n"))
    assert told in problem["text"]
    assert mistakes(design(served, "probe: {}\n")) == []


def process_of(events):
    rows = next(event for event in list(events) if event.get("analysis"))["tables"][0]["rows"]
    return dict(rows)["process"]


def test_a_newer_text_ends_a_slow_design_and_keeps_its_process(served):
    before = process_of(design(served, "probe: {}\n"))
    slow = design(served, "probe: {does: wait}\n")
    assert any(event.get("text") == "Analysis probe" for event in slow)
    assert process_of(design(served, "probe: {}\n")) == before
    assert {event["event"] for event in slow} <= {"progress"}


@pytest.mark.parametrize("does", ["wait", pytest.param("hang", marks=pytest.mark.long)])
def test_a_slow_analysis_waits_for_a_request_and_can_be_cancelled(served, does):
    events = list(design(served, text := f"slow: {{does: {does}}}\n"))
    assert first(events, "head")["slow"] == ["slow"] and not mistakes(events)
    job = served.events("job", page="one", text=TEXT + text, kind="analyses")
    assert any(event.get("text") == "Analysis slow" for event in job)
    assert first(list(design(served, text)), "done")  # meanwhile
    served.ask("cancel", page="one", lane="job")
    assert {event["event"] for event in job} <= {"progress"}


@pytest.mark.long
def test_ctrl_c_leaves_no_process_and_no_file(folder, tmp_path):
    with serving(folder / "a.yaml", "--plugin", PLUGIN, "--port", "0", TMPDIR=str(tmp_path)) as served:
        worker = int(process_of(design(served, "probe: {}\n")))
        slow = design(served, "probe: {does: hang}\n")
        assert first(slow, "progress") and list(tmp_path.iterdir())
        served.process.send_signal(signal.SIGINT)
        assert served.process.wait(30) == 0
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_a_port_in_use_and_a_missing_file_are_told(folder, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["serve", str(folder / "a.yaml"), "--port", str(port), "--no-browser"]) == 2
    assert f"--port: port {port} is in use; choose another" in capsys.readouterr().err
    assert main(["serve", str(folder / "b.yaml"), "--no-browser"]) == 2
    assert "b.yaml: cannot read this file" in capsys.readouterr().err


def downloaded(served, text, kind):
    file = first(list(served.events("job", page="one", text=text, kind=kind)), "file")
    with served.response("GET", f"{served.path}download/{file['id']}") as response:
        return file["name"], response.read()


@pytest.mark.long
@pytest.mark.parametrize(("kind", "name"), [("report", "report.html"), ("step", "machine.step")])
def test_a_download_is_the_file_of_a_run_with_that_export(served, tmp_path, kind, name):
    path, out = ROOT / "pipelines" / "axial.yaml", tmp_path / "out"
    assert main(["run", str(path), f"--plugin={PLUGIN}", f"--set=export=[{kind}]", f"--out={out}"]) == 0
    called, data = downloaded(served, path.read_text(), kind)
    assert called == f"a{Path(name).suffix}"
    # A STEP file has a date, and ends with its colours in an order that follows addresses in memory.
    loose = re.compile(rb"FILE_NAME.*|MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION(?s:.*)")
    assert loose.sub(b"", data) == loose.sub(b"", (out / name).read_bytes())


@pytest.mark.long
@pytest.mark.parametrize("path", sorted((ROOT / "pipelines").glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_is_shown(served, path):
    events = list(served.events("design", page="one", text=path.read_text(), kind="new"))
    assert mistakes(events) == [] and first(events, "head")["tiles"]
    names = {event.get("name") if event["event"] == "panel" else event["event"] for event in events}
    wanted = (
        {"triangles", "meridional", "blade_to_blade", "scene"}
        if first(events, "head")["machine"]
        else {"Passage"}
    )
    assert names >= {"tables", *wanted}
