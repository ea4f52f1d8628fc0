import random
from math import degrees, pi, radians

import numpy as np
import pytest
from attrs import evolve
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

import turbodesign
from turbodesign.analyses.strength.beam import beam_of
from turbodesign.base.errors import DesignError, PluginError
from turbodesign.base.notices import Collect
from turbodesign.blades.build import build_blades, default_family
from turbodesign.blades.checks import channel
from turbodesign.blades.edges import NOSE_POINTS, TAIL_POINTS
from turbodesign.blades.profile import Profile
from turbodesign.blades.span import default_law, rows_at
from turbodesign.export.figures import sections, span
from turbodesign.host.config.document import load
from validation.blades import mid_cascade, misses, nasa_distances, random_machines
from validation.solids import random_pipeline


def built(pipeline, **options):
    with Collect() as notices:
        blades = build_blades(turbodesign.run(pipeline).machine, **options)
    return blades, {notice.code for notice in notices}


def middle(blade):
    return blade.sections[len(blade.sections) // 2]


def gap(blade):
    """The least distance in space from the mid section to its neighbour, by brute force."""
    t = np.linspace(0, 1, 600)
    points = np.concatenate([CubicSpline(np.linspace(0, 1, len(c)), c)(t) for c in middle(blade).curves])
    turned = (points[:, 0] + 1j * points[:, 1]) * np.exp(2j * pi / blade.geometry.blade_count)
    return KDTree(points).query(np.column_stack([turned.real, turned.imag, points[:, 2]]))[0].min()


def direction(a, b):
    """Of the step between two close points, from the local meridian."""
    radii = np.hypot(*a[:2]), np.hypot(*b[:2])
    turn = np.angle(complex(*b[:2]) / complex(*a[:2]))
    return np.arctan2(np.mean(radii) * turn, np.hypot(radii[1] - radii[0], b[2] - a[2]))


def assert_honours_its_dimensions(blade):
    g, s = blade.geometry, middle(blade)
    assert gap(blade) == pytest.approx(g.opening, rel=0.005)
    assert misses(blade) == (
        pytest.approx(0, abs=0.005),
        pytest.approx(0, abs=0.03),
        pytest.approx(0, abs=0.05),
    )
    assert nose_direction(s) == pytest.approx(g.inlet_angle, abs=radians(2))
    leaving = direction(*s.suction[-2:]), direction(*s.pressure[1::-1])
    # A designed row's edge turns as far as its flow needs.
    assert np.mean(leaving) == pytest.approx(g.exit_angle, abs=radians(6 if g.inlet_mach else 1))
    assert circle_through(s.trailing[[0, len(s.trailing) // 2, -1]]) == pytest.approx(
        g.trailing_edge_thickness, rel=0.01
    )
    tip = len(s.leading) // 2
    assert 0.6 < circle_through(s.leading[tip - 1 : tip + 2]) / g.leading_edge_diameter < 1


def nose_direction(section):
    """Square to the nose at its tip."""
    tip = len(section.leading) // 2
    return direction(section.leading[tip], section.leading[[tip - 3, tip + 3]].mean(axis=0))


def circle_through(points):
    a, b, c = points
    return np.linalg.norm([a - b, b - c, c - a], axis=1).prod() / np.linalg.norm(np.cross(a - b, c - b))


@pytest.mark.parametrize("number", range(12))
def test_each_reference_stage_has_the_blades_that_its_losses_assume(stage_cases, number):
    for blade in built(stage_cases[number]["pipeline"])[0]:
        assert_honours_its_dimensions(blade)


def test_coupled_rows_are_built_with_their_adjusted_throats(stage):
    for back_pressure in (5e4, 8e3):
        changes = {
            "conditions__outlet_static_pressure": back_pressure,
            "meanline__inlet_height_to_radius": 0.05,
        }
        blades, codes = built(stage(meanline__model="coupled", geometry__max_flare_angle=15, **changes))
        assert not codes & {"throat", "throat_chokes"}
        for blade in blades:
            assert gap(blade) == pytest.approx(blade.geometry.opening, rel=0.005)


def test_typed_in_rows_are_built_as_typed(root):
    pipeline = {**load(root / "pipelines/nasa_one_stage.yaml").data, "analysis": None, "export": []}
    for blade in built(pipeline, typed_in=True)[0]:
        assert_honours_its_dimensions(blade)
    pipeline["meanline"]["rows"][1] |= {"leading_edge_diameter": "21 mm", "max_thickness": "22 mm"}
    with pytest.raises(DesignError, match=r"meanline\.rows\.1\.leading_edge_diameter"):
        built(pipeline, typed_in=True)


def test_a_typed_in_exit_opening_gives_a_divergent_channel(root):
    pipeline = {**load(root / "pipelines/nasa_one_stage.yaml").data, "analysis": None, "export": []}
    pipeline["meanline"]["rows"][0] |= {
        "opening": "5.5 mm",
        "exit_opening": "7.6 mm",
        "stagger": 56,
        "chord": "34 mm",
    }
    stator = built(pipeline, typed_in=True)[0][0]
    assert gap(stator) == pytest.approx(5.5e-3, rel=0.005)
    assert stator.measured["throat_position"] < 0.7


def test_sections_come_close_to_those_that_nasa_published(reference_data):
    for _, mean, largest in nasa_distances(reference_data):
        assert mean < 0.012
        assert largest < 0.03


def test_the_mach_2_radial_stator_converges_and_then_diverges(root):
    machine = turbodesign.run(root / "pipelines/orc_cantilever.yaml").machine
    cascade = mid_cascade(machine, machine.rows[0])
    blade = build_blades(evolve(machine, rows=machine.rows[:1]))[0]
    assert gap(blade) == pytest.approx(blade.geometry.opening, rel=0.005)
    assert blade.measured["choking_flow_ratio"] == pytest.approx(1, abs=0.01)
    width = channel(default_family(cascade), cascade.surface)[1][NOSE_POINTS:-TAIL_POINTS]
    throat = width.argmin()
    assert np.all(np.diff(width[: throat + 1]) < 0)
    widest = throat + width[throat:].argmax()
    assert np.all(np.diff(width[throat:widest]) > 0)
    assert width[-1] > 0.98 * width[widest] > 1.3 * width.min()  # parallel spirals close in a little


def test_a_subsonic_channel_narrows_steadily_to_the_trailing_edge(stage):
    machine = turbodesign.run(stage()).machine
    for row in machine.rows:
        cascade = mid_cascade(machine, row)
        width = channel(default_family(cascade), cascade.surface)[1][NOSE_POINTS:-TAIL_POINTS]
        assert np.all(np.diff(width) < 0)
        assert width[-1] == pytest.approx(row.geometry.opening, rel=0.005)


def test_the_users_shape_is_built(stage):
    shape = {
        "stagger": 50,
        "max_thickness": "6 mm",
        "max_thickness_position": 0.4,
        "leading_edge_diameter": "3 mm",
        "trailing_edge_thickness": "0.5 mm",
        "leading_edge_wedge_angle": 35,
        "trailing_edge_wedge_angle": 9,
    }
    blade = built(stage(geometry__stator=shape | {"zweifel": 0.7}))[0][0]
    assert_honours_its_dimensions(blade)
    s = middle(blade)
    assert blade.measured["max_thickness"] == pytest.approx(6e-3, rel=0.02)
    assert blade.measured["max_thickness_position"] == pytest.approx(0.4, abs=0.03)
    assert degrees(direction(*s.suction[-2:]) - direction(*s.pressure[1::-1])) == pytest.approx(9, abs=1.5)
    z = s.outline[:, 2]
    assert degrees(direction(s.outline[z.argmin()], s.outline[z.argmax()])) == pytest.approx(50, abs=0.3)


def test_a_twisted_blade_meets_the_flow_on_the_endwalls_and_is_stacked_on_a_radial_line(stage):
    result = turbodesign.run(stage(geometry__max_flare_angle=5))
    rotor = build_blades(result.machine)[1]
    for s, wall, (flow,) in (
        (rotor.sections[0], rotor.hub, result.span.hub),
        (rotor.sections[-1], rotor.shroud, result.span.tip),
    ):
        assert np.hypot(*s.outline[:, :2].T) == pytest.approx(np.interp(s.outline[:, 2], *wall.T))
        assert nose_direction(s) == pytest.approx(flow.rotor.inlet.beta, abs=radians(3))
    x, y, z = beam_of(rotor).centres.T
    centres = z + 1j * np.hypot(x, y) * (np.arctan2(y, x) - np.arctan2(y, x)[0])
    assert abs(centres - centres[0]).max() < 0.005 * rotor.geometry.meridional_chord


def test_random_stages_have_their_throats():
    for machine in random_machines(1, 10):
        with Collect():
            blades = build_blades(machine)
        for blade in blades:
            assert gap(blade) == pytest.approx(blade.geometry.opening, rel=0.01)


def rotor_of(pipeline):
    """The machine with its rotor alone, and the codes of the design's warnings."""
    result = turbodesign.run(pipeline)
    return evolve(result.machine, rows=result.machine.rows[1:]), {notice.code for notice in result.warnings}


@pytest.mark.parametrize(("seed", "warned"), [(64, False), (70, True), (88, True)])
def test_a_tight_entry_is_opened_in_the_dimensions_that_the_losses_read(seed, warned):
    machine, codes = rotor_of(random_pipeline(seed))
    (row,) = machine.rows
    g = row.geometry
    assert 2 * pi * g.inlet_radius / g.blade_count * np.cos(row.inlet.beta) < 0.9 * g.opening
    assert (row.inlet.beta - g.inlet_angle > radians(10)) == ("incidence" in codes) == warned
    with Collect():
        (blade,) = build_blades(machine)
    assert gap(blade) == pytest.approx(g.opening, rel=0.01)
    assert nose_direction(middle(blade)) == pytest.approx(g.inlet_angle, abs=radians(3))
    assert g.inlet_angle < row.inlet.beta - radians(2)


def test_a_radial_opening_is_no_wider_than_the_trailing_edges_are_apart():
    with Collect():
        (blade,) = build_blades(rotor_of(random_pipeline(80))[0])
    assert gap(blade) == pytest.approx(blade.geometry.opening, rel=0.005)


@pytest.mark.parametrize(
    ("row", "key"),
    [({"blade_count": 90, "stagger": 72}, "stagger"), ({"max_thickness": "25 mm"}, "max_thickness")],
)
def test_a_throat_that_no_blade_has_is_refused(stage, row, key):
    with pytest.raises(DesignError, match=rf"geometry\.stator\.{key}: .* throat measures"):
        built(stage(geometry__stator=row))


def test_a_row_whose_hub_cannot_be_built_gets_less_twist(stage):
    machine = turbodesign.run(stage(meanline__inlet_height_to_radius=0.1)).machine
    machine = evolve(machine, rows=machine.rows[:1])
    mean, hub = (rows_at(machine, default_law, at)[0].outlet.tangential_velocity for at in (0.5, 0))

    swirls = {}

    def family(cascade):
        profile, swirls[cascade.span] = default_family(cascade), cascade.outlet.tangential_velocity
        steep = swirls[cascade.span] > mean + 0.85 * (hub - mean)
        return Profile.of(*(9 * curve for curve in profile.curves)) if steep else profile

    with Collect() as notices:
        (blade,) = build_blades(machine, family=family)
    assert any("70% of its twist" in n.message and "touches" in n.message for n in notices)
    assert len(blade.sections) == len(swirls)
    assert swirls[0] - mean == pytest.approx(0.7 * (hub - mean), rel=0.03)


def test_a_hub_that_would_wind_round_the_shaft_gets_less_twist():
    with Collect() as notices:
        (blade,) = build_blades(rotor_of(random_pipeline(372, varied=True))[0])
    assert any(n.code == "partial_twist" and "winds" in n.message for n in notices)
    x, y, _ = blade.sections[0].outline.T
    assert np.ptp(np.unwrap(np.arctan2(y, x))) < pi


def test_a_throat_that_flare_prevents_is_not_blamed_on_a_blade_as_thin_as_can_be_made():
    with pytest.raises(DesignError, match=r"meanline: .* its height grows 7\.9 times"):
        built(random_pipeline(169, varied=True))


def test_sections_run_the_same_way_round_where_the_turning_changes_sign():
    result = turbodesign.run(random_pipeline(90))
    assert result.span.hub[0].rotor.outlet.beta > 0 > result.machine.rows[1].outlet.beta
    with Collect():
        rotor = build_blades(result.machine)[1]
    for s in rotor.sections:
        suction, pressure = (np.arctan2(side[40, 1], side[40, 0]) for side in (s.suction, s.pressure))
        assert suction > pressure


def test_a_poor_stagger_is_warned_of_in_a_supersonic_row(stage):
    changes = {"conditions__outlet_static_pressure": 2.5e4, "meanline__reaction": 0.2}
    changes |= {"meanline__blade_speed_ratio": 0.4, "meanline__inlet_height_to_radius": 0.03}
    for stagger in (None, 43):
        machine = turbodesign.run(stage(geometry__stator={"stagger": stagger}, **changes)).machine
        with Collect() as notices:
            assert not build_blades(evolve(machine, rows=machine.rows[:1]))[0].velocities
        assert ("section_stagger" in {notice.code for notice in notices}) == bool(stagger)


def test_any_shape_settings_give_a_blade_or_an_error_that_names_a_key(stage):
    rng, outcomes = random.Random(0), set()
    choices = {
        "blade_count": [3, 10, 200, 2000],
        "stagger": [-80, 0, 30, 85],
        "thickness_to_chord": [0.01, 0.3, 0.8],
        "max_thickness_position": [0.1, 0.8],
        "leading_edge_diameter": [1e-6, 5e-3, 10],
        "trailing_edge_thickness": [1e-6, 5e-3, 10],
        "leading_edge_wedge_angle": [0, 120],
        "trailing_edge_wedge_angle": [0, 40],
    }
    for _ in range(16):
        row = {key: rng.choice(choices[key]) for key in rng.sample(sorted(choices), 2)}
        ratios = rng.choice([[1, 1, 1], [1.3, 1.05, 1.5], [0.8, 0.96, 0.8]])
        pipeline = stage(
            geometry={"model": "axial" if ratios[0] == 1 else "radial", rng.choice(["stator", "rotor"]): row},
            conditions__outlet_static_pressure=rng.choice([5e4, 5e3]),
            meanline__radius_ratios=ratios,
            meanline__blade_speed_ratio=0.5,
            meanline__inlet_height_to_radius=0.05,
        )
        try:
            blades = built(pipeline)[0]
        except DesignError as error:
            outcomes.add(error.key.split(".")[0])
        else:
            assert all(np.isfinite(list(blade.measured.values())).all() for blade in blades)
            outcomes.add("built")
    assert outcomes == {"built", "geometry"}


def test_radial_rows_that_touch_are_refused(stage):
    with pytest.raises(DesignError, match=r"meanline\.radius_ratios: stator1 and rotor1 touch"):
        built(stage(geometry={"model": "radial"}, meanline__radius_ratios=[1.3, 1, 1.3]))


def _swapped(p):
    """The middles of the two sides change places."""
    suction, pressure = p.suction.copy(), p.pressure.copy()
    suction[30:50], pressure[30:50] = p.pressure[30:50][::-1], p.suction[30:50][::-1]
    return Profile.of(suction, p.trailing, pressure, p.leading)


@pytest.mark.parametrize(
    ("spoil", "error", "words"),
    [
        (_swapped, DesignError, "geometry.stator.max_thickness: .* sides of the blade cross"),
        (lambda p: Profile.of(*(9 * c for c in p.curves)), DesignError, "touches its neighbour"),
        (lambda p: evolve(p, suction=p.suction[::-1]), PluginError, "does not end where the next begins"),
        (lambda p: evolve(p, leading=p.leading * np.nan), PluginError, "not finite|does not end"),
        (lambda p: evolve(p, trailing=p.trailing.real), PluginError, "complex points"),
    ],
)
def test_a_familys_bad_section_is_refused(stage, spoil, error, words):
    with pytest.raises(error, match=words):
        built(stage(), family=lambda cascade: spoil(default_family(cascade)))


def test_plugins_choose_the_twist_and_the_sections(stage):
    spans = []

    def family(settings, cascade):
        spans.append(cascade.span)
        return default_family(cascade)

    class Plugin:
        @turbodesign.hookimpl
        def turbodesign_span(self):
            return [turbodesign.Model(name="even", function=lambda _, mean, radius: mean.tangential_velocity)]

        @turbodesign.hookimpl
        def turbodesign_sections(self):
            return [turbodesign.Model(name="mine", function=family)]

    pipeline = stage(
        span="even", sections={"rotor": "mine"}, export=["step"], meanline__inlet_height_to_radius=0.05
    )
    result = turbodesign.run(pipeline, plugins=[Plugin()])
    assert sorted(spans) == [section.span for section in result.blades[1].sections]
    swirl = [stages[0].stations[1].tangential_velocity for stages in (result.span.hub, result.span.tip)]
    assert swirl[0] == pytest.approx(swirl[1])


def test_the_figures_show_hub_mid_span_and_tip(stage):
    result = turbodesign.run(stage())
    assert sections.draw(result) == {}
    figures = sections.draw(evolve(result, blades=build_blades(result.machine))) | span.draw(result)
    assert [len(plot.patches) for plot in figures["sections"].axes] == [3, 3]
    assert [len(plot.lines) for plot in figures["surface_velocity"].axes] == [6, 6]
    assert figures["span"].axes[2].lines[0].get_xdata()[1] == pytest.approx(0.5)


def test_a_twist_that_is_held_back_is_warned_of(stage):
    steep = stage(meanline__stator_exit_angle=84, meanline__inlet_height_to_radius=0.6, strength={})
    assert any("held to 85°" in notice.message for notice in turbodesign.run(steep).warnings)


def test_a_later_stators_gap_is_said_to_be_at_the_casing(stage):
    meanline = {"model": "turbine_stages", "shaft_speed": "6000 rpm", "diameter": 0.5}
    meanline["stages"] = [{"reaction": 0.4, "stator_exit_angle": 70}] * 2
    result = turbodesign.run(stage(meanline=meanline, geometry__stator={"tip_gap": 5e-4}, strength={}))
    assert [notice.row for notice in result.warnings if notice.code == "stator_gap"] == ["stator2"]
