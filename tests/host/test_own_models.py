"""A user's models may do whatever ours do, and stand in their place."""

import ast
from types import SimpleNamespace

import pytest
from attrs import evolve, frozen
from pytest import approx

import turbodesign
from turbodesign import (
    DesignSpace,
    Flow,
    Hardware,
    Limit,
    Loss,
    LossModel,
    MeanlineModel,
    PluginError,
    RowFlow,
    Variable,
    hookimpl,
    warn,
)
from turbodesign.host.plugins import Host


def offering(hook, model):
    return [SimpleNamespace(**{f"turbodesign_{hook}": hookimpl(lambda: [model])})]


def test_a_meanline_may_return_a_typed_in_machine(stage):
    design = turbodesign.run(stage(meanline__model="coupled")).machine
    hardware = Hardware(rows=tuple(row.geometry for row in design.rows), shaft_speed=design.shaft_speed)
    model = MeanlineModel(name="mine", function=lambda *_: hardware, finds_mass_flow=True)
    source = stage(meanline="mine", geometry=None, conditions__mass_flow=None)
    found = turbodesign.run(source, plugins=offering("meanline", model)).machine
    assert (found.mass_flow, found.power) == approx((5, design.power), rel=1e-5)


def test_a_meanline_may_return_a_space_to_search(stage, tmp_path):
    stages = turbodesign.load(stage())

    def flow(point, previous):
        m = stages.run({"meanline.blade_speed_ratio": point["ratio"]}).machine
        rows = tuple(RowFlow(name=r.name, kind=r.kind, inlet=r.inlet, outlet=r.outlet) for r in m.rows)
        return Flow(fluid=m.fluid, inlet=m.inlet, mass_flow=m.mass_flow, shaft_speed=m.shaft_speed, rows=rows)

    space = DesignSpace(
        variables=(Variable("ratio", 0.3, 0.9),),
        flow=flow,
        limits=(Limit("blade_speed", 180, upper=True),),
        measures={"blade_speed": lambda machine: machine.rows[1].outlet.blade_speed},
        points=16,
    )

    def run(space):
        model = MeanlineModel(name="mine", function=lambda *_: space)
        return turbodesign.run(stage(meanline="mine"), tmp_path, plugins=offering("meanline", model))

    result = run(space)
    assert result.machine.rows[1].outlet.blade_speed == approx(180, rel=0.005)
    assert result.to_dict()["synthesis"]["binding_limits"] == ["blade_speed"]
    with pytest.raises(PluginError, match="plugin 'SimpleNamespace' returned int, not Flow"):
        run(evolve(space, flow=lambda *_: 1))


@pytest.mark.parametrize("losses", ["composite", None])
def test_a_plugins_model_replaces_the_built_in_of_its_name_even_as_a_default(stage, losses):
    model = LossModel(name="composite", function=lambda *_: Loss({"own": 0.1}), definition="enthalpy")
    result = turbodesign.run(stage(losses=losses), plugins=(plugins := offering("losses", model)))
    assert result.machine.rows[0].loss.breakdown["own"] == 0.1
    assert [notice.code for notice in result.warnings].count("model_replaced") == 1
    assert turbodesign.run(result.pipeline, plugins=plugins).to_dict() == result.to_dict()


def test_only_the_redesigned_rows_own_warnings_are_dropped(root):
    def loss(settings, row, fluid):
        warn("seen", f"Blades of {row.geometry.chord} m.")
        warn("other", f"rotor12 was seen from {row.name} at {row.geometry.chord}.", "rotor12")
        return Loss({"own": 0.05})

    plugins = offering("losses", LossModel(name="mine", function=loss, definition="enthalpy"))
    pipeline = turbodesign.load(root / "pipelines" / "orc_cantilever.yaml", plugins)
    result = pipeline.run({"losses": "mine", "export": []})
    seen = [(notice.row, notice.message) for notice in result.warnings if notice.code == "seen"]
    assert seen == [(row.name, f"Blades of {row.geometry.chord} m.") for row in result.machine.rows]
    assert [notice.code for notice in result.warnings].count("other") == 3  # the rotor's, before and after


def test_a_plugins_number_that_is_not_finite_fails_the_run(stage):
    rows = tuple(row.geometry for row in turbodesign.run(stage()).machine.rows)
    model = turbodesign.Model(
        name="mine", function=lambda *_: (rows[0], evolve(rows[1], stagger=float("nan")))
    )
    with pytest.raises(turbodesign.DesignError, match="'stagger' came out as nan"):
        turbodesign.run(stage(geometry="mine"), plugins=offering("geometry", model))


def test_the_host_names_no_built_in_model(root):
    names = {name for offers in Host().models.values() for name in offers} - {"analysis"}  # a hook's name too
    for file in (root / "turbodesign" / "host").rglob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        assert not names & {node.value for node in nodes if isinstance(node, ast.Constant)}, file


def broken(*_):
    return open("/no/such/table.csv")


@frozen
class Unsound:
    def __attrs_post_init__(self):
        raise ZeroDivisionError


def lossy(**keys):
    keys = {"function": lambda *_: Loss({"all": 0.05})} | keys
    return LossModel(name="mine", definition="enthalpy", **keys)


@pytest.mark.parametrize(
    ("hook", "model"),
    [
        ("geometry", turbodesign.Model(name="mine", function=lambda *_: ())),
        ("geometry", turbodesign.Model(name="mine", function=lambda *_: (1, 2))),
        ("meanline", MeanlineModel(name="mine", function=print, defaults_for=broken)),
        ("losses", lossy(settings=Unsound)),
        ("losses", lossy(function=broken)),
    ],
)
def test_any_failure_of_a_plugin_names_it(stage, hook, model):
    with pytest.raises(turbodesign.TurbodesignError, match="model 'mine' of plugin"):
        turbodesign.run(stage(**{hook: "mine"}), plugins=offering(hook, model))


def test_a_failing_blockage_names_its_plugin(root):
    plugins = offering("losses", lossy(blockage=lambda _, row: row.outlet.blockage))  # the inlet has no row
    with pytest.raises(PluginError, match="model 'mine' of plugin"):
        turbodesign.load(root / "pipelines" / "nasa_rotor_37.yaml", plugins).run({"losses": "mine"})


def test_one_warning_of_two_rows_is_given_for_each(stage):
    plugins = offering("losses", lossy(function=lambda *_: warn("rough", "Too rough.") or Loss({})))
    result = turbodesign.run(stage(losses="mine"), plugins=plugins)
    assert [notice.row for notice in result.warnings if notice.code == "rough"] == ["stator1", "rotor1"]
