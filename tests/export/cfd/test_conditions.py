import json
from math import pi

import numpy as np
import pytest

import turbodesign

INFLOW = {
    "geometry__model": "radial",
    "meanline__radius_ratios": [1.25, 1.05, 1.8],
    "meanline__blade_speed_ratio": 0.38,
    "meanline__inlet_height_to_radius": 0.08,
}


def conditions(pipeline, folder):
    result = turbodesign.run(pipeline | {"export": ["boundary_conditions", "turbogrid"]}, folder)
    files = (folder / f"{name}_conditions.json" for name in ("stator1", "rotor1"))
    return result, *(json.loads(path.read_text()) for path in files)


def test_an_axial_stage_gets_its_totals_speed_and_a_free_vortex(stage, tmp_path):
    result, stator, rotor = conditions(stage(), tmp_path)
    assert stator["fluid"]["gamma"] == 1.4
    assert (stator["inlet"]["total_pressure"], stator["inlet"]["total_temperature"]) == pytest.approx(
        (1e5, 300)
    )
    assert (stator["frame_speed"], rotor["frame_speed"]) == (0, result.machine.shaft_speed)
    # The duct is lower than the stator's exit, since the tapered root starts early on a sloping hub.
    entering, edge = rotor["inlet"], result.machine.rows[1].inlet
    assert entering["tangential_velocity"] == pytest.approx(edge.tangential_velocity)
    area = 2 * pi * entering["radius"] * np.ptp(entering["profile"]["radius"])
    assert entering["density"] * entering["axial_velocity"] * area == pytest.approx(5, rel=1e-5)
    assert rotor["outlet"]["static_pressure"] == pytest.approx(5e4, rel=0.01)
    profile = {key: np.array(values) for key, values in stator["outlet"]["profile"].items()}
    r, swirl = profile["radius"], profile["tangential_velocity"]
    assert r * swirl == pytest.approx(r[5] * swirl[5], rel=1e-6)
    rise = np.trapezoid(profile["density"] * swirl**2 / r, r)
    assert np.ptp(profile["static_pressure"]) == pytest.approx(rise, rel=0.02)


def test_radial_conditions_conserve_mass_and_angular_momentum_along_the_ducts(stage, tmp_path):
    result, *files = conditions(stage(**INFLOW), tmp_path)
    for row, file in zip(result.machine.rows, files, strict=True):
        for name in ("inlet", "outlet"):
            edge, at = getattr(row, name), file[name]
            assert abs(at["radius"] / edge.radius - 1) > 0.02
            area = 2 * pi * at["radius"] * np.ptp(at["profile"]["z"])
            assert -at["density"] * at["radial_velocity"] * area == pytest.approx(5, rel=1e-5)
            moment = edge.radius * edge.tangential_velocity
            assert at["radius"] * at["tangential_velocity"] == pytest.approx(moment, abs=1e-6)
            ratio = (1 + 0.2 * at["mach"] ** 2) ** 3.5
            assert at["total_pressure"] / at["static_pressure"] == pytest.approx(ratio)
    assert "short_duct" in [notice.code for notice in result.warnings]


def test_conditions_for_another_duct_than_the_passages_are_refused(stage, tmp_path):
    export = [{"model": "turbogrid", "outlet_length": 2}, "boundary_conditions"]
    with pytest.raises(turbodesign.TurbodesignError, match="outlet_length is 1 here but 2 for 'turbogrid'"):
        turbodesign.run(stage(export=export), tmp_path)


def test_a_passage_carries_its_share_of_the_flow_where_mid_span_is_not_the_mean_line(stage, tmp_path):
    span = {"model": "constant_nozzle_angle", "equilibrium": "throughflow"}
    pipeline = stage(meanline__model="coupled", meanline__inlet_height_to_radius=0.35, span=span)
    result, *files = conditions(pipeline, tmp_path)
    assert abs(result.span.mean[0].rows[1].mass_flow / 5 - 1) > 1e-3
    for file in files:
        assert file["passage_mass_flow"] * file["blade_count"] == pytest.approx(5)


def test_with_no_equilibrium_the_relative_angle_still_follows_the_radius(stage, tmp_path):
    long = stage(meanline__inlet_height_to_radius=1.1, meanline__reaction=0.3, export=["boundary_conditions"])
    result = turbodesign.run(long, tmp_path)
    assert result.span is None and "conditions_uniform" in {notice.code for notice in result.warnings}
    rotor = json.loads((tmp_path / "rotor1_conditions.json").read_text())
    at = {key: np.array(values) for key, values in rotor["inlet"]["profile"].items()}
    across = at["tangential_velocity"] - rotor["frame_speed"] * at["radius"]
    assert at["beta"] == pytest.approx(np.degrees(np.arctan2(across, at["axial_velocity"])), abs=1.5)
