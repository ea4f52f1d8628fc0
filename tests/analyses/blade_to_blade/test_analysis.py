"""The analysis as a user meets it."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from attrs import evolve

import turbodesign
from turbodesign.analyses.blade_to_blade import solve
from turbodesign.analyses.blade_to_blade.gas import tabulate
from turbodesign.analyses.blade_to_blade.record import SectionFlow
from turbodesign.analyses.blade_to_blade.review import review
from turbodesign.analyses.blade_to_blade.verdict import unsolved_loss, verdict_of
from turbodesign.base.notices import Collect
from turbodesign.host.config.document import load
from turbodesign.machine import Loss
from validation import nozzles
from validation.euler_sections import stored

COUPLED = {"meanline__model": "coupled", "conditions__outlet_static_pressure": 6.5e4}


def sections(result):
    return result.to_dict()["blade_to_blade"]["sections"]


def codes(result):
    return {(notice.code, notice.row) for notice in result.warnings if notice.code.startswith("section_")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("flow")


@pytest.fixture(scope="module")
def designed(stage, folder):
    pipeline = stage(**COUPLED, losses="benner", blade_to_blade={"vtk": True})
    return turbodesign.run(pipeline, out=folder)


def test_a_sound_stage_passes_its_flow_and_does_its_work(designed, folder):
    stator, rotor = json.loads((folder / "results.json").read_text())["blade_to_blade"]["sections"]
    assert [(s["row"], s["span"], s["converged"]) for s in (stator, rotor)] == [
        ("stator1", 0.5, True),
        ("rotor1", 0.5, True),
    ]
    for section, row in zip((stator, rotor), designed.machine.rows, strict=True):
        assert section["mass_flow_ratio"] == pytest.approx(1, abs=0.03)
        assert section["mass_flow"] == pytest.approx(5 * section["mass_flow_ratio"])
        assert section["exit_angle"] == pytest.approx(np.degrees(row.outlet.beta), abs=1.5)
        assert sum(section["loss_breakdown"].values()) == pytest.approx(section["loss_coefficient"])
        assert section["peak_mach"] == max(section["suction"]["isentropic_mach"])
        assert np.mean(section["suction"]["isentropic_mach"]) > np.mean(
            section["pressure"]["isentropic_mach"]
        )
    assert (stator["work_ratio"], rotor["work_ratio"]) == (None, pytest.approx(1, abs=0.04))
    assert not codes(designed)


def test_the_vtk_file_holds_the_passage_in_its_place(designed, folder):
    words = (folder / "flow_rotor1.vtk").read_text().split()
    count, row = int(words[words.index("POINTS") + 1]), designed.machine.rows[1]

    def block(word, skipped, width):
        return np.array(words[words.index(word) + skipped :][: width * count], float).reshape(count, width)

    points, velocity = block("POINTS", 3, 3), block("VECTORS", 3, 3)
    assert np.hypot(points[:, 0], points[:, 1]) == pytest.approx(row.outlet.radius)
    last = points[:, 2] > points[:, 2].max() - 1e-9
    assert np.linalg.norm(velocity[last], axis=1).mean() == pytest.approx(
        row.outlet.relative_velocity, rel=0.03
    )
    assert block("pressure", 4, 1)[last].mean() == pytest.approx(row.outlet.state.pressure, rel=0.005)


def test_each_section_has_a_figure(designed):
    figures = designed.analyses["blade_to_blade"].figures()
    assert list(figures) == ["mach_stator1", "mach_rotor1"]
    drawn = figures["mach_rotor1"].axes[1].lines[0].get_ydata()
    assert drawn.tolist() == sections(designed)[1]["suction"]["isentropic_mach"]


def test_losses_that_the_solver_cannot_have_take_flow_as_they_do_in_the_meanline(designed):
    section = designed.analyses["blade_to_blade"].record.sections[1]
    found, fluid = section.solution, designed.machine.fluid
    row = evolve(section.design, loss=Loss({"profile": 0.5, "secondary": 0.04, "tip_leakage": 0.02}))
    assert unsolved_loss(row, found) == pytest.approx(0.06)
    lumped = evolve(row, loss=Loss({"constant": 0.1}))
    assert unsolved_loss(lumped, found) == pytest.approx(0.1 - found.loss + found.losses["shock"])

    def flux(loss):
        total, ideal = (
            row.inlet.relative_total_enthalpy,
            fluid.at_ps(row.outlet.state.pressure, row.inlet.state.entropy),
        )
        kinetic = (total - ideal.enthalpy) / (1 + loss)
        return fluid.at_ph(ideal.pressure, total - kinetic).density * kinetic**0.5

    taken = verdict_of(row, found, coupled=True).mass_flow / verdict_of(row, found, coupled=False).mass_flow
    assert taken == pytest.approx(flux(found.loss + 0.04) / flux(found.loss), rel=1e-4)  # not the leak's


def test_a_leak_is_added_to_the_flow_and_the_angle_of_a_section(stage):
    def missed(gap):
        changes = {"geometry__rotor": {"tip_gap_to_height": gap}, "conditions__outlet_static_pressure": 6.5e4}
        settings = {"viscous": False, "fineness": 0.5, "rows": ["rotor1"]}
        result = turbodesign.run(
            stage(meanline__model="coupled", losses=None, blade_to_blade=settings, **changes)
        )
        verdict = result.analyses["blade_to_blade"].record.sections[0].verdict
        return verdict.mass_flow_ratio, verdict.work_ratio, verdict.angle_miss

    # The gap passes 4.6% more flow, and the leak opens the mixed stream by 2°.
    ratio, work, angle = missed(0.02)
    assert (ratio, work) == pytest.approx((1, 1), abs=0.02) and abs(angle) < 0.015


def test_a_miss_in_flow_angle_or_work_is_a_warning(designed):
    section = designed.analyses["blade_to_blade"].record.sections[1]
    off = evolve(section.verdict, mass_flow_ratio=0.95, angle_miss=0.05, work_ratio=0.9)
    with Collect() as notices:
        review(evolve(section, verdict=off), fineness=2)
    assert [n.code for n in notices] == [
        "section_flow",
        "section_angle",
        "section_work",
        "section_coarse_mesh",
    ]
    assert "5.0% less" in notices[0].message


def test_hub_and_tip_turn_the_flow_as_radial_equilibrium_asks(stage):
    asked = {"rows": ["rotor1"], "spans": [0, 0.8, 1], "viscous": False}
    result = turbodesign.run(stage(**COUPLED, blade_to_blade=asked))
    hub, between, tip = sections(result)
    for section, stages in ((hub, result.span.hub), (tip, result.span.tip)):
        assert section["exit_angle"] == pytest.approx(np.degrees(stages[0].rotor.outlet.beta), abs=2)
        assert section["mass_flow_ratio"] == pytest.approx(1, abs=0.05)
    assert hub["exit_angle"] > between["exit_angle"] > tip["exit_angle"]


def test_a_passage_that_does_not_start_is_named(designed):
    problem, fluid, flow = stored("low_reaction_129 rotor1")
    found = solve.solve(problem, tabulate(fluid, problem, viscous=True), fineness=0.5)
    section = designed.analyses["blade_to_blade"].record.sections[1]
    fast = evolve(section.design.inlet, meridional_velocity=500.0)
    verdict = evolve(section.verdict, mass_flow_ratio=found.mass_flow / flow["mass_flow"])
    unstarted = SectionFlow(
        name="rotor1", span=0.5, design=evolve(section.design, inlet=fast), solution=found, verdict=verdict
    )
    with Collect() as notices:
        review(unstarted, fineness=0.5)
    assert {"section_unstarted", "section_flow", "section_shock", "section_separation"} <= {
        n.code for n in notices
    }
    assert "supersonic inflow settles at 7" in notices[1].message


def test_a_flow_that_does_not_settle_gives_no_figure(stage, monkeypatch, tmp_path):
    monkeypatch.setattr(solve, "_STEPS", 1)
    result = turbodesign.run(stage(blade_to_blade={"rows": ["rotor1"], "vtk": True}), out=tmp_path)
    (section,) = sections(result)
    assert "does not settle" in section.pop("reason")
    assert {key: value for key, value in section.items() if value is not None} == {
        "row": "rotor1",
        "span": 0.5,
        "converged": False,
    }
    assert codes(result) == {("section_not_converged", "rotor1")}
    assert not result.analyses["blade_to_blade"].figures()
    assert not list(tmp_path.glob("*.vtk"))


def test_the_cantilever_rotor_is_solved_under_its_curved_shroud(root):
    pipeline = load(root / "pipelines" / "orc_cantilever.yaml").data | {"export": []}
    result = turbodesign.run(
        pipeline | {"blade_to_blade": {"rows": ["rotor1"], "spans": [0, 1], "viscous": False}}
    )
    (section,) = result.analyses["blade_to_blade"].record.sections
    height = section.solution.problem.tube.height
    assert height[len(height) // 2] < 0.6 * (height[0] + height[-1]) / 2
    assert 0.9 < section.verdict.mass_flow_ratio <= 1.005  # the one-dimensional design is at its sonic limit


def vane(way=1):
    """A cambered blade of 50 mm, as points."""
    t = (1 - np.cos(np.linspace(0, np.pi, 60))) / 2
    camber, half = t + 0.7j * t * t, 0.2 * np.sqrt(t) * (1 - t) + 0.01 * np.sqrt(t * (1 - t))
    normal = 1j * (1 + 1.4j * t) / abs(1 + 1.4j * t)
    loop = 0.05 * np.concatenate([camber + half * normal, (camber - half * normal)[-2:0:-1]]) + 1 + 2j
    return {"x": loop.real.tolist(), "y": (way * loop.imag).tolist()}


def cascade(fluid="Air", temperature=300, **settings):
    conditions = {"inlet_total_pressure": 2e5, "inlet_total_temperature": temperature, "pressure_ratio": 1.3}
    settings = {"profile": vane(), "pitch": "35 mm"} | settings
    return {"fluid": fluid, "conditions": conditions, "blade_to_blade": settings}


def test_a_linear_cascade_may_turn_either_way_and_keeps_its_coordinates():
    one, other = (sections(turbodesign.run(cascade(profile=vane(w), inlet_angle=-5 * w)))[0] for w in (1, -1))
    assert one["exit_angle"] == pytest.approx(np.degrees(np.arctan(1.4)), abs=2)  # the camber line's
    assert one["inlet_angle"] == pytest.approx(-5, abs=0.1)
    assert other["exit_angle"] == pytest.approx(-one["exit_angle"], abs=0.1)
    assert other["loss_coefficient"] == pytest.approx(one["loss_coefficient"], abs=0.002)
    assert one["mass_flow_ratio"] is None
    assert one["suction"]["x"][0] == pytest.approx(1, abs=1e-3)
    assert other["suction"]["y"][0] == pytest.approx(-2, abs=1e-3)


def test_a_plugins_fluid_serves(root):
    fluid = {"model": "covolume_gas", "gamma": 1.4, "gas_constant": 287, "covolume": 1e-9}
    air = {"model": "ideal_gas", "gamma": 1.4, "gas_constant": 287}
    plugins = [root / "plugins" / "covolume_gas.py"]
    own, ideal = (
        sections(turbodesign.run(cascade(f, viscous=False), plugins=plugins))[0] for f in (fluid, air)
    )
    assert own["mass_flow"] == pytest.approx(ideal["mass_flow"], rel=1e-4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pitch": 35}, "blade_to_blade.pitch.*units"),
        ({"pitch": "3 mm"}, "blade_to_blade.pitch.*touches its neighbour"),
        ({"pitch": None}, "missing key 'pitch'"),
        ({"profile": None, "pitch": None}, "give a `profile` and a `pitch`"),
        ({"spans": [0]}, "blade_to_blade.spans.*one section"),
        ({"turbulence": 3}, "write 0.03"),
    ],
)
def test_a_mistake_in_a_cascade_is_named(settings, message):
    with pytest.raises(turbodesign.InputError, match=message):
        turbodesign.run(cascade(**settings))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rows": ["rotr1"]}, "blade_to_blade.rows.*did you mean 'rotor1'"),
        ({"spans": []}, "blade_to_blade.spans.*empty"),
        ({"inlet_angle": 10}, "blade_to_blade.inlet_angle.*linear cascade"),
        ({"profile": vane(), "pitch": 0.035}, "blade_to_blade.profile.*stands alone"),
    ],
)
def test_a_mistake_beside_a_machine_is_named(stage, settings, message):
    with pytest.raises(turbodesign.InputError, match=message):
        turbodesign.run(stage(blade_to_blade=settings))


def test_a_pipeline_that_does_not_ask_for_it_leaves_numba_alone(stage, root):
    script = f"import sys, turbodesign; turbodesign.run({stage()!r}); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=root, check=False).returncode == 0


def test_kernels_are_kept_in_the_users_cache_where_their_own_folder_cannot_hold_them(root, tmp_path):
    (tmp_path / "__pycache__").touch()  # a file, which stops even an administrator
    (tmp_path / "twice.py").write_text(
        "from turbodesign.analyses.blade_to_blade.compiled import compile_kernels, kernel\n"
        "twice = kernel('f')(lambda x: 2 * x)\n"
        "compile_kernels()\n"
    )
    home = {"PYTHONPATH": str(root), "HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"} | home
    subprocess.run([sys.executable, tmp_path / "twice.py"], env=environment, check=True)
    assert list((tmp_path / "home").rglob("*.nbc"))


@pytest.mark.parametrize("ratio", [10, 45])
def test_each_model_s_nozzle_loses_more_than_the_solver_s_and_less_than_a_normal_shock(ratio):
    machine, parts = nozzles.solved(ratio)
    slow = nozzles.losses(turbodesign.run(nozzles.stage(nozzles.SUBSONIC)).machine)
    assert machine.rows[0].geometry.exit_opening
    for name, loss in nozzles.losses(machine).items():
        assert sum(parts.values()) < loss < slow[name] + nozzles.shock(machine.rows[0].outlet.mach), name


@pytest.mark.parametrize("friction", ["profile", "boundary_layer"])
def test_a_viscous_solution_is_not_charged_the_models_friction_again(friction):
    row = SimpleNamespace(
        geometry=SimpleNamespace(wheel=None), loss=turbodesign.Loss({friction: 0.03, "secondary": 0.02})
    )
    solved = SimpleNamespace(
        gas=SimpleNamespace(viscosities=1), losses={"friction": 0.01, "trailing_edge": 0.003}
    )
    assert unsolved_loss(row, solved) == 0.02
