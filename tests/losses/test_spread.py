import pytest

import turbodesign
from turbodesign.export import summary
from turbodesign.export.report.design import basis


def spread(result):
    return result.to_dict()["machine"]["efficiency_spread"]


@pytest.mark.parametrize(("meanline", "within"), [("explicit", 1e-9), ("coupled", 0.005)])
def test_each_figure_is_what_a_run_with_that_model_gives(stage, meanline, within):
    source = stage(meanline__model=meanline, losses=None)
    found = spread(turbodesign.run(source))
    assert len(found["by_model"]) == 9 and not found["extrapolated"]
    runs = {
        name: turbodesign.run(source | {"losses": name}).machine.efficiency_tt for name in found["by_model"]
    }
    assert found["by_model"] == pytest.approx(runs, abs=within)
    assert found["width"] == pytest.approx(max(runs.values()) - min(runs.values()), abs=within)


def test_a_model_without_a_tip_loss_is_lent_the_run_s(stage):
    tight, loose = (
        spread(turbodesign.run(stage(losses=None, geometry__rotor={"tip_gap": gap})))["by_model"]
        for gap in (0, 1e-3)
    )
    cost = {name: 1 / loose[name] - 1 / tight[name] for name in ("composite", "soderberg")}
    assert cost["soderberg"] == pytest.approx(cost["composite"]) and cost["composite"] > 0.02


def test_models_beyond_their_range_count_only_where_no_two_apply(stage):
    fast = spread(turbodesign.run(stage(losses=None, conditions__outlet_static_pressure=2.5e4)))
    assert "composite" in fast["by_model"] and "soderberg" not in fast["by_model"]
    stubby = turbodesign.run(stage(losses=None, geometry__stator={"aspect_ratio": 0.4}))
    assert spread(stubby)["extrapolated"] and len(spread(stubby)["by_model"]) == 9
    text = dict(summary.performance(stubby.machine).rows)["Spread of efficiency"]
    assert text.startswith(f"{spread(stubby)['low']:.1%} to") and "beyond their range" in text
    assert text in basis(stubby)


def test_a_compressor_has_one_model_and_no_spread(root):
    assert spread(turbodesign.load(root / "pipelines" / "nasa_rotor_37.yaml").run({"export": []})) is None
