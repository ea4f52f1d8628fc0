"""`suggest`: what it lists is what its pipelines give, within the limits that it was set."""

import csv
from math import pi

import numpy as np
import pytest
import yaml

import turbodesign
from turbodesign.cli import main
from turbodesign.host.config.document import Document
from turbodesign.host.plugins import Host
from turbodesign.numerics.search import Variable
from turbodesign.numerics.surrogate import promising
from turbodesign.study.concepts.brief import bearing_limit, read_brief

GAS = {"model": "ideal_gas", "gamma": 1.4, "gas_constant": 287.05, "viscosity": 3e-5}
DUTY = {"inlet_total_pressure": 3e5, "inlet_total_temperature": 500, "outlet_static_pressure": 1.5e5}


def duty_file(folder, suggest, **conditions):
    path = folder / "duty.yaml"
    duty = {"fluid": GAS, "conditions": DUTY | (conditions or {"mass_flow": 2})}
    path.write_text(yaml.safe_dump(duty | {"suggest": {"effort": 0.3} | suggest}))
    return path


def suggested(path, workers=1, code=0):
    out = path.parent / f"out{workers}"
    assert main(["suggest", str(path), "--out", str(out), f"--workers={workers}"]) == code
    with (out / "concepts.csv").open() as ranked, (out / "ruled_out.csv").open() as ruled_out:
        return out, list(csv.DictReader(ranked)), {r["kind"]: r["reason"] for r in csv.DictReader(ruled_out)}


def test_each_pipeline_gives_its_listed_figures_within_the_limits(tmp_path, capsys):
    limits = {"kinds": ["axial", "cantilever", "curtis"], "max_diameter": "400 mm", "max_stages": 1}
    out, ranked, ruled_out = suggested(
        duty_file(tmp_path, limits | {"shaft_speed": "18000 rpm"}, power=150e3)
    )
    assert {row["kind"] for row in ranked} == {"axial", "cantilever"}
    assert ruled_out == {"curtis": "it has 2 stages or more, and suggest.max_stages is 1"}
    assert float(ranked[0]["efficiency_shaft"]) > float(ranked[1]["efficiency_shaft"]) > 0.7
    for row in ranked:
        result = turbodesign.load(out / row["pipeline"]).run({"export": [], "strength": None})
        machine = result.machine
        assert machine.efficiency_ts == pytest.approx(float(row["efficiency_ts"]), abs=1e-9)
        assert machine.shaft_speed_rpm == pytest.approx(18000) == float(row["shaft_speed_rpm"])
        assert machine.shaft_power == pytest.approx(150e3) and machine.shaft_power < machine.power
        assert 2 * machine.rows[0].inlet.radius <= float(row["diameter"]) <= 0.4
        assert machine.rows[1].geometry.tip_gap > 0.3e-3
    doubts = {row["kind"]: (float(row["doubt"]), row["evidence"]) for row in ranked}
    assert doubts["cantilever"][0] >= 0.05 and "no measurement" in doubts["cantilever"][1]
    assert "NASA" in doubts["axial"][1]
    assert (out / "concepts.png").stat().st_size > 10_000
    assert f"Next: turbodesign run {out / ranked[0]['pipeline']}" in capsys.readouterr().out


def test_a_flow_too_small_for_a_whole_ring_gets_an_arc(tmp_path):
    limits = {"kinds": ["axial", "partial_admission"], "shaft_speed": "12000 rpm", "effort": 0.5}
    out, (row,), ruled_out = suggested(duty_file(tmp_path, limits, power=3e3))
    machine = turbodesign.load(out / row["pipeline"]).run({"export": [], "strength": None}).machine
    rotor = machine.rows[1].geometry
    assert rotor.admission < 0.2 and rotor.inlet_height >= 8 * rotor.tip_gap
    assert machine.efficiency_shaft == pytest.approx(float(row["efficiency_shaft"]))
    assert machine.efficiency_shaft > 0.45
    assert "gap" in ruled_out["axial"]
    assert ". " not in ruled_out["axial"]  # no remedy, which is for a pipeline


def test_a_duty_that_no_kind_suits_fails_with_the_reasons(tmp_path, capsys):
    path = duty_file(tmp_path, {"kinds": ["axial", "radial_axial"]})
    path.write_text(path.read_text() + "manufacturing: {max_tip_speed: 60 m/s}\n")
    out = tmp_path / "out"
    assert main(["suggest", str(path), "--out", str(out), "--workers=1"]) != 0
    printed = capsys.readouterr()
    assert "no kind of machine suits" in printed.err and printed.out.count("max_tip_speed") == 2
    assert not list(out.glob("*.yaml"))


@pytest.mark.parametrize(
    ("suggest", "conditions", "told"),
    [
        ({"kinds": ["axail"]}, {}, "axial"),
        ({"kinds": []}, {}, "suggest.kinds"),
        ({"max_diameter": 400}, {}, "400 mm"),
        ({"shaft_speed": ["9000 rpm", "3000 rpm"]}, {}, "swap them"),
        ({}, {"mass_flow": None}, "`power`"),
    ],
)
def test_a_mistake_is_told_before_any_search(tmp_path, capsys, suggest, conditions, told):
    assert main(["suggest", str(duty_file(tmp_path, suggest, **conditions)), "--out", str(tmp_path / "o")])
    assert told in capsys.readouterr().err and not (tmp_path / "o").exists()


def test_the_duty_file_is_never_written_over(tmp_path, capsys):
    path = duty_file(tmp_path, {}).rename(tmp_path / "axial.yaml")
    before = path.read_text()
    assert main(["suggest", str(path), "--out", str(tmp_path)])
    assert "another --out" in capsys.readouterr().err and path.read_text() == before


def test_new_writes_a_duty_that_run_sends_to_suggest(tmp_path, capsys):
    assert main(["new", "duty", str(tmp_path / "duty.yaml")]) == 0
    assert "turbodesign suggest" in capsys.readouterr().out
    assert main(["run", str(tmp_path / "duty.yaml")])
    assert "turbodesign suggest" in capsys.readouterr().err


def test_at_the_bearing_limit_the_thinnest_shaft_runs_at_100_metres_a_second():
    speed = bearing_limit(1e6)
    diameter = (16 * (1e6 / speed) / (pi * 80e6)) ** (1 / 3)
    assert speed * diameter / 2 == pytest.approx(100)


def test_the_surrogate_finds_a_summit_on_a_limit_in_thirty_points():
    def values(x, y):
        return [-((x - 0.8) ** 2) - (y - 0.6) ** 2, 5 * (x + y - 1)]  # best at (0.6, 0.4)

    rng, variables = np.random.default_rng(0), [Variable("x", 0, 1), Variable("y", 0, 1)]
    places = rng.uniform(0, 0.4, (6, 2))
    for step in range(24):
        known = np.array([values(*place) for place in places])
        centre = int(np.argmax(known[:, 0] - known[:, 1].clip(0)))
        places = np.vstack([places, promising(variables, places, known, centre, 0.3 * 0.88**step, rng)])
    assert places[centre] == pytest.approx([0.6, 0.4], abs=0.02)


@pytest.mark.long
def test_workers_change_nothing_and_the_winner_is_strong_and_solid(tmp_path):
    path = duty_file(tmp_path, {"kinds": ["axial_multistage", "radial_axial", "partial_admission"]})
    (out, ranked, _), (_, again, _) = suggested(path), suggested(path, workers=2)
    assert ranked == again and len(ranked) == 3
    for row in ranked:
        result = turbodesign.run(out / row["pipeline"], tmp_path / row["kind"])
        assert min(blade["safety_factor"] for blade in result.to_dict()["strength"]["rows"]) >= 1.5
        assert (tmp_path / row["kind"] / "machine.step").stat().st_size > 100_000


@pytest.mark.long
def test_a_hot_gas_gets_coolant_and_few_stages(tmp_path):
    hot = {"inlet_total_temperature": 1500, "inlet_total_pressure": 15e5, "outlet_static_pressure": 5e5}
    _, (row,), _ = suggested(duty_file(tmp_path, {"kinds": ["axial_multistage"]}, mass_flow=50, **hot))
    assert 0.03 < float(row["coolant"]) < 0.2 and int(row["stages"]) <= 4


def brief_for(suggest=(), strength=(), **conditions):
    data = {"fluid": GAS, "conditions": DUTY | {"mass_flow": 2} | conditions}
    return read_brief(Document(data | {"suggest": dict(suggest), "strength": dict(strength)}), Host())


def test_the_allowances_for_a_nickel_alloy_go_to_no_other_metal():
    assert brief_for(inlet_total_temperature=833).strength.yield_strength == 820e6
    other = brief_for(strength={"material": "titanium_6al_4v"}, inlet_total_temperature=833)
    assert other.strength.yield_strength is None


def test_a_setting_of_the_disc_leaves_its_assumed_temperature():
    disc = brief_for(strength={"disc": {"rim_load_factor": 1.2}}, inlet_total_temperature=1700).strength.disc
    assert (disc.rim_load_factor, disc.metal_temperature) == (1.2, 800)


def test_a_rounded_speed_keeps_within_its_range():
    brief = brief_for({"shaft_speed": ["3004 rpm", "24560 rpm"]})
    assert [brief.speed(share, 9, 1e5) * 30 / pi for share in (0, 1)] == pytest.approx([3004, 24560])


def test_a_suggestion_that_was_edited_is_kept(tmp_path):
    path = duty_file(tmp_path, {"kinds": ["axial"], "effort": 0.1})
    out = suggested(path)[0]
    (out / "axial.yaml").write_text(mine := (out / "axial.yaml").read_text() + "name: Mine\n")
    suggested(path)
    assert (out / "axial-edited.yaml").read_text() == mine != (out / "axial.yaml").read_text()
