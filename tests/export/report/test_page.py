"""report.html as a file: what it says, and what it must never do."""

import json
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from attrs import evolve

import turbodesign
from turbodesign import ExportModel, Loss, LossModel, hookimpl, warn
from turbodesign.export.figures.style import new_figure
from turbodesign.export.report.design import overview, write_report
from turbodesign.export.report.page import pictures
from turbodesign.host.config.document import load

HOSTILE = "</script><b>$\\frac{$ {{7*7}} &amp; <!-- 涡轮 \"'"


class Html(HTMLParser):
    """A page's tags, and its text by the element that holds it."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], {}
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if data.strip():
            self.texts.setdefault(self.tags[-1][0], []).append(data.strip())


@pytest.fixture(scope="module")
def written(stage, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return turbodesign.run(stage(export=["report"], strength={}), folder), folder / "report.html"


def test_the_parts_come_in_order_after_the_headline_figures(written):
    result, path = written
    page = Html(path)
    assert [title for title in page.texts["h2"] if "warning" not in title] == [
        "Meridional view",
        "Blade-to-blade sections",
        "Sections and surface velocity",
        "Velocity triangles",
        "Expansion",
        "Losses",
        "Stations and rows",
        "Blades in three dimensions",
        "Hub to tip",
        "Strength",
        "Pipeline and versions",
    ]
    m = result.machine
    shown = [float(text.replace(",", "")) for text in page.texts["dd"][:5]]
    expected = [m.power / 1e3, 100 * m.efficiency_tt, 100 * m.efficiency_ts, 5, m.shaft_speed_rpm]
    assert shown == pytest.approx(expected, rel=1e-3)


def test_it_says_what_the_headline_figures_leave_out(written):
    assert any("disc friction" in p and "Rotor tip gap: none" in p for p in Html(written[1]).texts["p"])


@pytest.mark.parametrize(("model", "named"), [("explicit", False), ("coupled", True)])
def test_the_deviation_model_is_named_where_it_shaped_the_blades(stage, model, named):
    _, models = overview(turbodesign.run(stage(meanline__model=model)))
    assert (["Deviation", "momentum"] in models.rows) == named


def test_it_points_at_nothing_outside_itself(written):
    page = Html(written[1])
    names = [attrs["id"] for _, attrs in page.tags if "id" in attrs]
    assert len(names) == len(set(names))
    links = [v for _, attrs in page.tags for k, v in attrs.items() if k.endswith(("href", "src"))]
    links += re.findall(r"url\((.*?)\)", written[1].read_text(encoding="utf-8"))
    assert links and all(link.startswith("data:") or (link[0] == "#" and link[1:] in names) for link in links)


def test_the_listed_pipeline_runs_to_the_same_result(written, tmp_path):
    (tmp_path / "again.yaml").write_text(Html(written[1]).texts["pre"][0], encoding="utf-8")
    assert turbodesign.run(tmp_path / "again.yaml").to_dict() == written[0].to_dict()


def test_another_process_writes_the_same_bytes_whatever_its_matplotlibrc_and_without_cad(written, tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nsavefig.bbox: tight\n")
    script = (
        "import json, os, sys, turbodesign; os.chdir(sys.argv[2]);"
        "turbodesign.run(json.loads(sys.argv[1]), 'out');"
        "sys.exit(any(name in sys.modules for name in ('cadquery', 'OCP', 'matplotlib.pyplot')))"
    )
    subprocess.run([sys.executable, "-c", script, json.dumps(written[0].pipeline), tmp_path], check=True)
    assert (tmp_path / "out" / "report.html").read_bytes() == written[1].read_bytes()


def test_users_text_stays_text(stage, tmp_path, written):
    def loss(settings, row, fluid):
        warn(HOSTILE, HOSTILE)
        return Loss({HOSTILE[:22]: 0.03, "_hidden": 0.02})

    class Plugin:
        @hookimpl
        def turbodesign_losses(self):
            return [LossModel(name="odd", function=loss, definition="enthalpy")]

    class Named(turbodesign.Fluid):
        name = HOSTILE[:40]

        def at_pt(self, pressure, temperature):
            return result.duty.fluid.at_pt(pressure, temperature)

    result = turbodesign.run(stage(name=HOSTILE, losses="odd", export=["report"]), plugins=[Plugin()])
    write_report(evolve(result, duty=evolve(result.duty, fluid=Named())), tmp_path)

    page = Html(tmp_path / "report.html")
    assert page.texts["title"] == page.texts["bdi"] == [HOSTILE]
    assert f"stator1: {HOSTILE}" in page.texts["dd"] and HOSTILE in page.texts["code"]
    assert {HOSTILE[:22].strip(), HOSTILE[:40].strip(), "hidden"} <= set(page.texts["text"])
    assert "b" not in {tag for tag, _ in page.tags}
    assert page.texts["script"] == Html(written[1]).texts["script"]


def test_it_has_the_warnings_of_exporters_listed_after_it(stage, tmp_path):
    class Plugin:
        @hookimpl
        def turbodesign_export(self):
            return [ExportModel(name="late", function=lambda *_: warn("late", "Said \x1b by \ud800 one."))]

    turbodesign.run(stage(export=["report", "late"]), tmp_path, plugins=[Plugin()])
    assert "Said \ufffd by \ufffd one." in Html(tmp_path / "report.html").texts["dd"]


def test_a_design_whose_blades_cannot_be_built_still_gets_a_report(stage, tmp_path):
    def refuse(settings, cascade):
        raise turbodesign.DesignError("no such shape")

    class Plugin:
        @hookimpl
        def turbodesign_sections(self):
            return [turbodesign.Model(name="none", function=refuse)]

    turbodesign.run(stage(sections="none", export=["report"]), tmp_path, plugins=[Plugin()])
    page = Html(tmp_path / "report.html")
    assert "no_blades" in page.texts["code"] and "script" not in page.texts
    assert "Meridional view" in page.texts["h2"] and "Blade-to-blade sections" not in page.texts["h2"]


def test_a_passage_alone(root, tmp_path):
    changes = {"export": ["report"], "passage.finite_volume_cells": None}
    turbodesign.run(load(root / "pipelines" / "rotating_nozzle.yaml").with_values(changes).data, tmp_path)
    page = Html(tmp_path / "report.html")
    assert page.texts["h2"] == ["Expansion", "Passage", "Pipeline and versions"]
    assert page.texts["dd"][0] == "transonic"


@pytest.mark.parametrize("objective", [{"maximise": "machine.efficiency_ts"}, {"results": ["machine.power"]}])
def test_a_study_shows_its_plots_and_its_best_design(stage, tmp_path, objective):
    study = {"grid": {"meanline.reaction": [0.2, 0.35, 0.5]}} | objective
    found = turbodesign.run_study(stage(name=HOSTILE, export=["report"], study=study), tmp_path)
    page = Html(tmp_path / "report.html")
    assert page.texts["title"] == [HOSTILE] and "meanline.reaction" in page.texts["text"]
    assert ("Best design: velocity triangles" in page.texts["h2"]) == bool(found.best)
    assert not found.best or f"{100 * found.best['machine.efficiency_ts']:.1f}" in page.texts["dd"]


def test_a_cloud_of_dots_goes_in_as_a_small_bitmap():
    figure, plot = new_figure()
    plot.plot(range(5000), [i * i % 97 for i in range(5000)], "o", ms=2)
    (picture,) = pictures({"cloud": figure})
    assert picture.startswith("<img") and len(picture) < 300_000
