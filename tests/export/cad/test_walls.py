from math import pi

import numpy as np
import pytest
from attrs import evolve
from OCP.BRepCheck import BRepCheck_Analyzer

import turbodesign
from tests.simple_blades import axial_blade, radial_blade
from turbodesign.base.errors import DesignError
from turbodesign.export.cad import kernel, stepfile
from turbodesign.export.cad.settings import EndwallSettings, check_endwalls
from turbodesign.export.cad.walls import write_endwalls
from turbodesign.host.config.document import Document
from turbodesign.host.plugins import Host
from turbodesign.host.runner import run_document

BLADE_AREA = pi * 0.03 * 0.006 / 4


@pytest.fixture(scope="module")
def with_blades(stage):
    result = turbodesign.run(stage())
    return lambda *blades: evolve(result, blades=blades)


def read(path):
    return kernel.solids(stepfile.decode(path.read_bytes()))


def test_an_axial_rotor_gets_a_bored_disc_and_a_casing_ring(with_blades, tmp_path):
    write_endwalls(EndwallSettings(thickness=0.005, bore_radius=0.02), with_blades(axial_blade()), tmp_path)
    disc, casing = map(kernel.volume, read(tmp_path / "endwalls.step"))
    assert disc == pytest.approx(pi * (0.175**2 - 0.02**2) * 0.036)
    assert casing == pytest.approx(pi * (0.23**2 - 0.225**2) * 0.036)
    assert [path.name for path in tmp_path.iterdir()] == ["endwalls.step"]


def test_radial_hubs_keep_apart_under_one_casing(with_blades, tmp_path):
    blades = radial_blade(name="stator1", kind="stator"), radial_blade(radius=0.068)
    write_endwalls(EndwallSettings(thickness=0.005), with_blades(*blades), tmp_path)
    ring, disc, casing = (kernel.corners(solid) for solid in read(tmp_path / "endwalls.step"))
    ring_radii, disc_radii = (np.hypot(*points[:, :2].T) for points in (ring, disc))
    assert 0.083 < disc_radii.max() < ring_radii.min() < 0.085
    assert (disc[:, 2].min(), disc[:, 2].max()) == pytest.approx((-0.005, 0))
    assert (casing[:, 2].min(), casing[:, 2].max()) == pytest.approx((0.02, 0.025))


@pytest.mark.parametrize(
    "blade",
    [
        axial_blade(stagger=0.7, twist=0.4, blade_count=3),
        radial_blade(stagger=0.7, height=0.05, blade_count=5),
    ],
    ids=["axial", "radial"],
)
def test_a_fused_rotor_is_one_valid_solid_of_its_disc_and_blades(with_blades, tmp_path, blade):
    write_endwalls(EndwallSettings(fuse_rotors=True), with_blades(blade), tmp_path)
    (rotor,), (disc, _) = read(tmp_path / "rotor1_fused.step"), read(tmp_path / "endwalls.step")
    assert BRepCheck_Analyzer(rotor).IsValid()
    blades = blade.geometry.blade_count * BLADE_AREA * 0.05
    assert kernel.volume(rotor) - kernel.volume(disc) == pytest.approx(blades, rel=5e-3)


def test_what_cannot_be_made_is_refused(with_blades, tmp_path):
    with pytest.raises(DesignError, match=r"bore_radius must be less.*175 mm"):
        write_endwalls(EndwallSettings(bore_radius=0.18), with_blades(axial_blade()), tmp_path)
    with pytest.raises(DesignError, match="at most 300"):
        check_endwalls(EndwallSettings(fuse_rotors=True), with_blades(axial_blade(blade_count=301)))
    with pytest.raises(DesignError, match="both axial and radial"):
        check_endwalls(EndwallSettings(), with_blades(axial_blade(), radial_blade()))


@pytest.mark.parametrize("strength", [{}, {"disc": {}}])
def test_plain_discs_do_not_pass_for_those_that_were_solved(stage, strength):
    document = Document(stage(strength=strength, export=["endwalls"]))
    result = run_document(document, Host(), None, check_only=True)
    assert ("plain_discs" in {notice.code for notice in result.warnings}) == bool(strength)
