from math import pi

import numpy as np
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Surface

import turbodesign
from tests.simple_blades import axial_blade, radial_blade
from turbodesign.base.errors import DesignError
from turbodesign.blades.endwalls import Annulus
from turbodesign.export.cad import kernel, stepfile
from turbodesign.export.cad.blade import blade_solid
from turbodesign.export.cfd.domain import Domain, domains
from turbodesign.export.cfd.passage import passage, write_passages
from turbodesign.export.cfd.settings import DomainSettings

AXIAL = axial_blade(stagger=0.9, twist=0.5, tip_gap=5e-4, blade_count=50)
RADIAL = radial_blade(stagger=0.9)


def around(blade, inlet, outlet):
    return Domain(blade=blade, annulus=Annulus.of(blade), inlet=inlet, outlet=outlet)


@pytest.mark.parametrize(
    ("domain", "sector"),
    [
        (around(AXIAL, -0.01, 0.05), pi * (0.225**2 - 0.175**2) * 0.06 / 50),
        (around(RADIAL, 0.13, 0.07), pi * (0.13**2 - 0.07**2) * 0.02 / 24),
    ],
    ids=["axial", "radial"],
)
def test_passage_and_blade_fill_the_sector(domain, sector, tmp_path):
    write_passages([domain], tmp_path)
    (fluid,) = kernel.solids(stepfile.decode((tmp_path / "rotor1_passage.step").read_bytes()))
    assert kernel.volume(fluid) + kernel.volume(blade_solid(domain.blade)) == pytest.approx(sector, rel=1e-4)


def test_each_face_is_where_its_name_says():
    faces = passage(around(radial_blade(stagger=0.5, bulge=0.01, tip_gap=1e-3), 0.13, 0.07)).faces
    at = {name: kernel.corners(face) for name, (face,) in faces.items()}
    assert np.hypot(*at["inlet"][:, :2].T) == pytest.approx(0.13)
    assert np.hypot(*at["outlet"][:, :2].T) == pytest.approx(0.07)
    assert at["hub"][:, 2] == pytest.approx(0, abs=1e-9)
    assert at["shroud"][:, 2].min() > 0.0199
    assert at["tip"][:, 2].min() > 0.0189
    assert at["leading"][:, 0].min() > at["trailing"][:, 0].max()
    first, second = (np.sort_complex(at[f"periodic_{i}"][:, :2] @ [1, 1j]) for i in (1, 2))
    assert first * np.exp(2j * pi / 24) == pytest.approx(second)


def test_the_walls_have_square_grids_on_which_a_mesher_can_work():
    faces = passage(around(RADIAL, 0.13, 0.07)).faces
    for name in ("hub", "shroud"):
        surface = BRepAdaptor_Surface(faces[name][0])
        at = surface.FirstUParameter(), (surface.FirstVParameter() + surface.LastVParameter()) / 2
        assert surface.DN(*at, 1, 0).Angle(surface.DN(*at, 0, 1)) == pytest.approx(pi / 2)


def test_the_names_reach_gmsh_from_the_step_file(tmp_path):
    gmsh = pytest.importorskip("gmsh")
    write_passages([around(AXIAL, -0.01, 0.05)], tmp_path)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.occ.importShapes(str(tmp_path / "rotor1_passage.step"))
        gmsh.model.occ.synchronize()
        names = [gmsh.model.getEntityName(*face).split()[-1] for face in gmsh.model.getEntities(2)]
    finally:
        gmsh.finalize()
    assert sorted(names) == [*["blade"] * 5, "hub", "inlet", "outlet", "periodic_1", "periodic_2", "shroud"]


def test_blades_with_no_room_between_them_are_refused():
    with pytest.raises(DesignError, match="no periodic boundary fits"):
        around(radial_blade(blade_count=120), 0.13, 0.07).periodic_surface(np.linspace(0, 1, 3))


def test_a_shrouded_rotors_passage_has_no_open_gap(stage):
    result = turbodesign.run(stage(geometry__rotor={"shrouded": True, "tip_gap": 1e-3}, strength={}))
    assert domains(DomainSettings(), result)[1].annulus.tip_gap == 0 < result.blades[1].geometry.tip_gap
