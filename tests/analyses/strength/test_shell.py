"""The shell against closed forms and a measured blade, and then a wheel's blade as one."""

from math import pi, sqrt

import numpy as np
import pytest
from attrs import evolve

import turbodesign
from turbodesign.analyses.strength.materials import MATERIALS
from turbodesign.analyses.strength.shell import Shell
from turbodesign.blades.endwalls import revolved_volume
from turbodesign.blades.wheel.root import Loop
from validation.wheel_duties import duties

STEEL, HUB, TIP, THICKNESS = MATERIALS[0], 0.1, 0.15, 1e-3
MIDDLE, ROOT = np.array([0.5]), np.zeros(1)


def points(*xyz):
    return np.stack(np.broadcast_arrays(*xyz), axis=-1)


def paddle(width, uneven=0.0):
    """A flat plate in a plane through the shaft. An `uneven` grid on it is neither straight nor square."""

    def form(u, v):
        u, v = u + uneven * u * (1 - u) * v, v + uneven * v * (1 - v) * u
        return points(HUB + (TIP - HUB) * v, 0.0, width * u), THICKNESS

    return Shell(form, STEEL)


@pytest.mark.parametrize("uneven", [0, 0.6])
def test_a_square_cantilever_plate_has_leissas_frequency(uneven):
    rigidity = STEEL.youngs_modulus * THICKNESS**3 / (12 * (1 - 0.3**2))
    unit = sqrt(rigidity / (STEEL.density * THICKNESS)) / (TIP - HUB) ** 2 / (2 * pi)
    found = paddle(TIP - HUB, uneven).frequencies(0, 2)
    assert found == pytest.approx([3.471 * unit, 8.508 * unit], rel=2e-3)  # bending, then torsion


def test_olson_and_lindbergs_curved_fan_blade_has_its_measured_frequency():
    def form(u, v):
        return points(0.3048 * v, 0.6096 * np.cos(u / 2), 0.6096 * np.sin(u / 2)), 3.048e-3

    steel = evolve(STEEL, youngs_modulus=206.85e9, density=7857.2)
    assert Shell(form, steel).frequencies(0)[0] == pytest.approx(85.6, rel=0.01)


def test_a_wide_plate_bends_under_its_torque_as_a_strip_in_plane_strain():
    plate, pressure = paddle(0.5), 1e5
    moved = plate.pressed(pressure * 0.5 * (TIP**2 - HUB**2) / 2)
    bending = 3 * pressure * ((TIP - HUB) / THICKNESS) ** 2
    assert plate.stress(moved, MIDDLE, ROOT) == pytest.approx(bending * sqrt(1 - 0.3 + 0.3**2), rel=3e-3)


def test_a_narrow_plate_carries_its_weight_and_stiffens_as_southwells_beam():
    strip, speed, v = paddle(0.004), 300.0, np.array([0.4, 0.6, 0.8])
    pull = STEEL.density * speed**2 * (TIP**2 - (HUB + (TIP - HUB) * v) ** 2) / 2
    assert strip.stress(strip.spun(speed), MIDDLE, v)[0] == pytest.approx(pull, rel=0.01)
    southwell = (strip.frequencies(speed)[0] ** 2 - strip.frequencies(0)[0] ** 2) / (speed / (2 * pi)) ** 2
    assert southwell == pytest.approx(0.193 + 1.571 * HUB / (TIP - HUB), rel=0.02)


def assessed(rotor=None, **strength):
    geometry = {"model": "radial_axial", "rotor": rotor or {}}
    return turbodesign.run(duties()["orc"] | {"geometry": geometry, "strength": strength})


@pytest.fixture(scope="module")
def expander():
    return assessed(campbell={})


def test_a_wheel_weighs_what_its_shape_holds(expander):
    found, shape = expander.to_dict()["strength"], expander.blades[1].wheel
    assert found["rows"][1]["mass"] == pytest.approx(STEEL.density * Loop(shape, False).volume(), rel=0.02)
    assert found["discs"][0]["mass"] == pytest.approx(
        STEEL.density * revolved_volume(shape.disc.outline), rel=2e-3
    )


def test_a_bore_about_doubles_the_stress_of_a_solid_disc(expander):
    bored, solid = (r.analyses["strength"].record.discs[0] for r in (expander, assessed({"bore_radius": 0})))
    assert 0.2 < solid.stress_coefficient < 3.3 / 8  # below a uniform disc's, since this one tapers
    assert 1.7 < bored.stress / solid.stress < 2.3
    assert bored.stress_radius == pytest.approx(expander.blades[1].wheel.wheel.bore_radius)


def test_a_wheel_bursts_by_robinsons_criterion(expander):
    (disc,) = expander.strength.discs
    assert disc.mean_hoop_stress * disc.burst_margin**2 == pytest.approx(834e6)
    assert [mode.name for mode in expander.strength.rows[1].modes] == ["bending", "torsion", "mode 3"]


def test_a_weak_wheel_is_warned_of(expander):
    weak = assessed(yield_strength="60 MPa")
    codes = {("high_stress", "rotor1"), ("high_disc_stress", "rotor1")}
    assert codes <= {(notice.code, notice.row) for notice in weak.warnings}
    assert not codes & {(notice.code, notice.row) for notice in expander.warnings}


def test_the_nozzles_feel_the_splitters_pass(stage):
    rotor = {"model": "radial_axial", "rotor": {"splitter_length": 0.4, "blade_count": 9}}
    result = turbodesign.run(stage(meanline="radial_axial", geometry=rotor, losses=None, strength={}))
    turns = result.machine.shaft_speed / (2 * pi)
    assert result.strength.rows[0].passing_frequencies == {"rotor1": pytest.approx(18 * turns)}
