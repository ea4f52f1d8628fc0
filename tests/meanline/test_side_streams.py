"""Coolant, extraction and reheat, against a perfect gas's closed forms and a published example."""

import json

import pytest
from pytest import approx

import turbodesign
from tests.whole import CP, GAMMA, codes, pipeline, run
from turbodesign.cli import main
from turbodesign.export import summary
from turbodesign.export.figures import expansion
from turbodesign.meanline.side_streams import coolant_needed, metal_temperature
from turbodesign.results.streams import side_streams

LOSS_FREE = {"model": "constant", "stator": 0, "rotor": 0}


def drop(temperature, ratio):
    return CP * temperature * (1 - ratio ** ((GAMMA - 1) / GAMMA))


def test_the_coolant_of_gauntners_first_vane():
    """NASA TM-81453, in °R and lb/s. Its vane takes 0.9 of the flow that film cooling does."""
    temperatures = {"gas": 3400 / 1.8, "coolant": 1721.97 / 1.8, "behind_combustor": True}
    share = coolant_needed(metal=2460 / 1.8, **temperatures)
    assert 0.9 * share * 62.15 == approx(4.446, rel=1e-3)
    assert metal_temperature(share=share, **temperatures) == approx(2460 / 1.8)


def test_metal_that_is_hotter_than_any_streak_needs_no_coolant():
    assert coolant_needed(gas=900, metal=1200, coolant=600, behind_combustor=False) == 0


@pytest.mark.parametrize("name", ["stator1", "rotor1", "rotor2"])
def test_coolant_from_holes_square_to_the_flow_dilutes_its_momentum(name):
    cooling = {name: {"fraction": 0.05, "temperature": 500, "velocity_coefficient": 0}}
    (row,) = (row for row in run(meanline__cooling=cooling).machine.rows if row.cooling)
    before, after, u = row.outlet, row.leaving, row.outlet.blade_speed
    assert after.mass_flow == approx(21)
    assert after.relative_velocity == approx(before.relative_velocity / 1.05)
    assert (after.beta, after.state.pressure) == approx((before.beta, before.state.pressure))

    def felt(station):
        return station.state.temperature + station.relative_velocity**2 / (2 * CP)

    # A rotor pumps it from the axis, which takes u² of work and gives it u²/2 in the blades' frame.
    assert felt(after) == approx((felt(before) + 0.05 * (500 + u * u / (2 * CP))) / 1.05)
    assert row.cooling.power == approx(-(u**2))


def test_coolant_that_is_like_the_gas_costs_nothing():
    cooling = {"stator1": {"fraction": 0.02, "temperature": 900, "velocity_coefficient": 1}}
    machine = run(meanline__cooling=cooling, losses=LOSS_FREE).machine
    assert machine.efficiency_tt == approx(1, abs=1e-6)
    assert machine.efficiency_primary == approx(1.02, abs=1e-6)
    assert [row.mass_flow for row in machine.rows] == approx([20, 20.4, 20.4, 20.4])


def test_a_metal_temperature_is_held_and_the_reaction_still_rises_to_the_tip():
    wanted = {"temperature": 450, "metal_temperature": 750}
    result = run(meanline__cooling={"stator1": wanted, "rotor1": wanted})
    assert [s.metal_temperature for s in side_streams(result.machine)] == approx([750, 750])
    hub, mean, tip = (stages[0].reaction for stages in (result.span.hub, result.span.mean, result.span.tip))
    assert mean == approx(0.4)
    assert tip - mean == approx(mean - hub, rel=0.3)
    assert "coolant, with its own ideal work" in summary.scope(result.machine)[0]


def test_what_is_extracted_works_only_in_the_stages_ahead():
    machine = run(meanline__extraction={"rotor1": 0.25}, losses=LOSS_FREE).machine
    assert [row.mass_flow for row in machine.rows] == approx([20, 20, 15, 15])
    left, last = machine.rows[1].outlet, machine.outlet
    works = [drop(900, s.state.pressure / 8e5) - s.velocity**2 / 2 for s in (left, last)]
    assert machine.power == approx(5 * works[0] + 15 * works[1])
    (stream,) = side_streams(machine)
    assert (stream.mass_flow, stream.temperature) == approx((5, 900 - works[0] / CP))


def test_a_reheater_starts_the_expansion_anew():
    machine = run(
        meanline__reheat={"rotor1": {"temperature": 880, "pressure_loss": 0.05}}, losses=LOSS_FREE
    ).machine
    left, last, (stream,) = machine.rows[1].outlet, machine.outlet, side_streams(machine)
    first = drop(900, left.state.pressure / 8e5) - left.velocity**2 / 2
    second = drop(880, 3e5 / (0.95 * left.state.pressure)) - last.velocity**2 / 2
    assert machine.power == approx(20 * (first + second))
    assert stream.heat == approx(20 * (CP * (880 - 900) + first))
    assert machine.rows[2].inlet.tangential_velocity == 0


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        (
            {"cooling": {"stator1": {"temperature": 500, "fraction": 0.02, "pressure_ratio": 0.5}}},
            "coolant_pressure",
        ),
        (
            {"cooling": {"stator1": {"temperature": 500, "fraction": 0.02, "pressure_ratio": 0.9}}},
            "coolant_pressure",
        ),
        ({"cooling": {"stator1": {"temperature": 500, "fraction": 0.2}}}, "much_coolant"),
        ({"reheat": {"rotor1": {"temperature": 540}}}, "reheat_cools"),
    ],
)
def test_a_stream_that_cannot_be_is_warned_of(changes, code):
    assert code in codes(run(**{f"meanline__{key}": value for key, value in changes.items()}))


def test_cooled_rows_need_no_warning_of_their_heat():
    hot = {"conditions__inlet_total_temperature": 1500, "meanline__shaft_speed": "11500 rpm"}
    assert "needs_cooling" in codes(run(**hot))
    each = {"temperature": 700, "metal_temperature": 1150}
    cooling = dict.fromkeys(["stator1", "rotor1", "stator2", "rotor2"], each)
    assert "needs_cooling" not in codes(run(**hot, meanline__cooling=cooling))


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("cooling", {"statr1": {"temperature": 500, "fraction": 0.02}}, "meanline.cooling.statr1.*stator1"),
        ("cooling", {"stator1": {"temperature": 500}}, "fraction.*metal_temperature"),
        ("cooling", {"stator1": {"temperature": 500, "metal_temperature": 400}}, "no flow of coolant"),
        ("extraction", {"rotor2": 0.1}, "meanline.extraction.rotor2.*choose from rotor1"),
        ("extraction", {"rotor1": 12}, "meanline.extraction.rotor1"),
        ("reheat", {"stator1": {"temperature": 900}}, "meanline.reheat.stator1.*choose from rotor1"),
    ],
)
def test_a_mistake_names_its_key(key, value, words):
    with pytest.raises(turbodesign.TurbodesignError, match=f"(?s){words}"):
        run(**{f"meanline__{key}": value})


def test_liquid_coolant_is_refused():
    with pytest.raises(turbodesign.DesignError, match="coolant would be liquid"):
        run(fluid="Water", meanline__cooling={"stator1": {"temperature": 400, "fraction": 0.02}})


def test_the_results_hold_the_streams_and_the_figures_show_them(tmp_path):
    data = pipeline(
        meanline__cooling={"stator1": {"temperature": 500, "fraction": 0.02}},
        meanline__extraction={"rotor1": 0.1},
        meanline__reheat={"rotor1": {"temperature": 900}},
    )
    result = turbodesign.run(data, out=tmp_path)
    stored = json.loads((tmp_path / "results.json").read_text())
    assert [s["kind"] for s in stored["machine"]["side_streams"]] == ["coolant", "extraction", "reheat"]
    assert stored["stages"][1]["rotor"]["mass_flow"] == approx(18.4)
    assert turbodesign.run(stored["pipeline"]).machine.power == approx(result.machine.power)
    assert main(["compare", *[str(tmp_path / "results.json")] * 2]) == 0
    figure = expansion.draw(result)["expansion"]
    assert figure.axes[0].get_ylabel() == "Enthalpy (kJ/kg)"
    assert {"coolant mixes", "reheat"} <= {text.get_text() for text in figure.legends[0].get_texts()}
