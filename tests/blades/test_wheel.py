"""A radial-axial rotor's shape, before any solid is made of it."""

from math import degrees, pi, radians

import numpy as np
import pytest
from attrs import evolve

from tests import wheels
from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect
from turbodesign.blades.endwalls import revolved_volume
from turbodesign.blades.wheel.build import wheel_blade
from turbodesign.blades.wheel.shape import PRESSURE, SUCTION
from turbodesign.blades.wheel.throat import openings, throat_area

M, SPANS = np.linspace(0, 1, 201), np.linspace(0, 1, 5)[:, None]


def built(row):
    with Collect() as notices:
        return wheel_blade(row, "geometry.rotor"), {notice.code for notice in notices}


@pytest.fixture(scope="module")
def t100():
    return built(wheels.t100())[0]


def test_the_contours_turn_smoothly_from_radial_to_axial_between_the_drawings_ends(t100):
    for wall, ends in (
        (t100.hub, [(0, 58.2), (38.9, 15.24)]),
        (t100.shroud, [(6.35, 58.2), (38.9, 36.83)]),
    ):
        assert 1e3 * wall[[0, -1]] == pytest.approx(np.array(ends), abs=1e-9)
        heading = np.degrees(np.angle(np.diff(wall @ (1, 1j))))
        assert heading[[0, -1]] == pytest.approx([-90, 0], abs=2)
        assert np.diff(heading).min() > 0 and np.diff(heading).max() < 3


def test_the_area_runs_from_the_inlets_to_the_exits(t100):
    """It dips a little at first, where the walls are still parallel and the radius falls."""
    area = 1e6 * t100.wheel.channel.area(M)
    inlet, outlet = 2 * pi * 58.2 * 6.35, pi * (36.83**2 - 15.24**2)
    assert area[[0, -1]] == pytest.approx([inlet, outlet])
    assert area.min() > 0.95 * inlet
    assert (np.diff(area[M > 0.15]) > 0).all()


def test_the_blades_are_radial_fibres(t100):
    """The middle of the metal is at one angle wherever z is the same, so rotation does not bend it."""
    z, middles = np.linspace(0.012, 0.036, 9), []
    for section in t100.sections:
        sides = (section.suction, section.pressure[::-1])
        middles.append(np.mean([np.interp(z, s[:, 2], np.arctan2(s[:, 1], s[:, 0])) for s in sides], axis=0))
    assert np.degrees(np.ptp(middles, axis=0)).max() < 0.15
    assert np.degrees(middles[0][-1]) < -25


def test_the_blades_taper_from_root_to_tip(t100):
    shape = t100.wheel
    suction = shape.points(np.linspace(0.5, 1, 2000), SPANS, SUCTION)
    across = np.linalg.norm(suction - shape.points(0.97, SPANS, PRESSURE), axis=-1).min(axis=1)
    assert (np.diff(across) < 0).all()
    assert across[2] == pytest.approx(1e-3, rel=0.03)
    assert across[-1] / across[0] == pytest.approx(0.4, rel=0.03)


def test_the_exducer_is_the_real_t100s_from_hub_to_tip(t100, reference_data):
    """Only the whole throat, and the angle and thickness at one radius, were given."""
    table = np.genfromtxt(
        reference_data / "radial_axial/sundstrand_t100/exducer.csv", delimiter=",", names=True
    )
    spans = (table["radius_m"] - 15.24e-3) / (36.83e-3 - 15.24e-3)
    errors = abs(openings(t100.wheel, spans).width / table["opening_m"] - 1)
    assert errors[0] < 0.08 and errors[1:].max() < 0.025  # the manual's figures
    assert np.degrees(t100.wheel.metal_angle(1, spans)) == pytest.approx(table["metal_angle_deg"], abs=3)


def test_the_throat_between_straight_thin_blades_is_the_annulus_less_the_chords_shortfall(t100):
    thin = dict.fromkeys(("max_thickness", "leading_edge_diameter", "trailing_edge_thickness"), 1e-06)
    straight = evolve(t100.wheel, geometry=evolve(t100.geometry, **thin), exit_slope=0.0, fillet_radius=0.0)
    annulus = pi * (36.83e-3**2 - 15.24e-3**2)
    assert throat_area(straight) == pytest.approx(annulus * np.sinc(1 / 16), rel=2e-3)


def test_the_sections_have_the_rows_throat(t100):
    turn = np.exp(2j * pi / 16)
    widths = []
    for section in t100.sections:
        x, y, z = np.concatenate(np.linspace(section.outline[:-1], section.outline[1:], 5)).T
        across, along = (x + 1j * y)[:, None] - (x + 1j * y) * turn, z[:, None] - z
        widths.append(np.hypot(abs(across), along).min())
    assert np.trapezoid(widths, dx=1 / 6) == pytest.approx(t100.geometry.opening, rel=0.02)


def test_a_swept_inlet_has_its_angle_and_a_warning():
    blade, codes = built(wheels.orchid())
    x, y, _ = blade.wheel.points([0, 1e-4], 0.5, 0).T
    step = np.diff(np.log(x + 1j * y))[0]
    assert degrees(np.arctan2(step.imag, -step.real)) == pytest.approx(45, abs=1.5)
    assert "swept_inlet" in codes


def test_a_splitter_stands_half_a_pitch_on_and_ends_at_its_share_of_the_length():
    blade, _ = built(wheels.nasa())
    full, splitter = (sections[3].outline for sections in (blade.sections, blade.splitter))
    (x, y, _), (u, v, _) = (points[np.hypot(*points[:, :2].T).argmax()] for points in (full, splitter))
    assert np.arctan2(v, u) - np.arctan2(y, x) == pytest.approx(pi / 11)
    middle = (blade.hub + blade.shroud) / 2
    way = np.append(0, np.cumsum(np.linalg.norm(np.diff(middle, axis=0), axis=1)))
    assert np.interp(splitter[:, 2].max(), middle[:, 0], way) / way[-1] == pytest.approx(2 / 3, abs=0.005)


@pytest.mark.parametrize("rear", [-1, -0.3, 0, 0.75])
def test_the_metal_angle_is_the_slope_of_the_camber(t100, rear):
    shape = evolve(t100.wheel, rear_loading=rear)
    z, r = shape.channel.at(M, 0.5).T
    slope = r * np.gradient(shape.wrap(M, 0.5)) / np.hypot(np.gradient(z), np.gradient(r))
    assert np.arctan(slope) == pytest.approx(shape.metal_angle(M, 0.5), abs=5e-3)


def test_a_few_blades_reach_their_throat_by_turning_sooner_and_not_further():
    blade, codes = built(wheels.t100(count=6, throat=2000, fillet_radius=0.0))
    assert blade.wheel.rear_loading < 0 and not codes
    assert blade.measured["exit_metal_angle"] == pytest.approx(-49.4, abs=3.6)
    assert blade.measured["throat_area"] == pytest.approx(2000e-6, rel=1e-3)


def test_a_fillet_that_does_not_fit_shrinks_with_a_warning():
    blade, codes = built(wheels.t100(fillet_radius=4e-3))
    assert "smaller_fillets" in codes
    assert 0 < blade.measured["fillet_radius"] < 2.5e-3  # the blades are 4.5 mm apart round the hub


def test_a_throat_that_belies_the_exit_angle_is_kept_with_a_warning():
    blade, codes = built(wheels.t100(exit_angle=radians(-35)))
    assert "wheel_exit_angle" in codes
    assert blade.measured["throat_area"] == pytest.approx(1922e-6, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"length": 6}, "length", "longer than its inlet is high"),
        ({"tip": 58}, "tip_radius", "inside the inlet"),
        ({"bore_radius": 0.016}, "bore_radius", "inside the exit's hub"),
        ({"axial_gap": 4e-3}, "tip_gap", "over half of the channel"),
        ({"throat": 3500, "fillet_radius": 0.0}, "blade_count", "no camber gives the throat"),
        ({"splitter_length": 0.95, "fillet_radius": 0.0}, "splitter_length", "reach into the throat"),
    ],
)
def test_an_impossible_wheel_is_refused_with_its_setting(changes, key, words):
    with pytest.raises(DesignError, match=words) as caught:
        built(wheels.t100(**changes))
    assert caught.value.key == f"geometry.rotor.{key}"


def test_the_volume_of_revolution_is_a_cones():
    assert revolved_volume(np.array([(0, 0), (0, 2), (3, 0)])) == pytest.approx(pi * 2**2 * 3 / 3)
