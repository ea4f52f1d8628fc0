"""The layered mesh, against the blade's own volume and OpenFOAM's tools."""

import re

import numpy as np
import pytest

import turbodesign
from tests.export.cfd.openfoam import bare_case, foam, needs_openfoam
from turbodesign.blades import skin
from turbodesign.blades.wheel.root import Loop
from turbodesign.export.cfd.domain import domains
from turbodesign.export.cfd.layered.grading import GROWTH, layers_needed, stacked
from turbodesign.export.cfd.layered.quality import check_cells
from turbodesign.export.cfd.layered.sweep import layered_mesh
from turbodesign.export.cfd.layered.triangles import Tangled
from turbodesign.export.cfd.openfoam.polymesh import write_polymesh
from turbodesign.export.cfd.settings import LayerSettings, check_rows
from validation.wheel_duties import duties

COARSE = {"cells_across": 7, "cells_along_span": 2, "y_plus": 60}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("layered")


@pytest.fixture(scope="module")
def result(stage, folder):
    export = [{"model": "layered_mesh", "rows": ["rotor1"]} | COARSE]
    return turbodesign.run(stage(export=export, geometry__rotor__tip_gap="1.5 mm"), folder)


def meshed(result, **changes):
    settings = LayerSettings(**COARSE | changes)
    domain = domains(settings, result)[1]
    return domain, layered_mesh(settings, domain, result.machine.rows[1], result.machine.fluid)


@pytest.fixture(scope="module")
def rotor(result):
    return meshed(result)


def checked_volume(printed):
    assert "Mesh OK" in printed
    return float(re.search(r"Total volume = (\S+)\. ", printed)[1])


def polymesh_volume(mesh, case):
    write_polymesh(mesh, bare_case(case) / "constant" / "polyMesh")
    printed = foam(case, ["checkMesh"])
    assert re.search(r"Coupled point location match .* OK", printed)
    return checked_volume(printed)


@needs_openfoam
def test_the_cells_fill_the_passage_and_the_tip_gap(rotor, tmp_path):
    domain, mesh = rotor
    blade = domain.sector_volume - polymesh_volume(mesh, tmp_path)
    assert blade == pytest.approx(skin.volume(domain.blade), rel=0.02)


def test_the_walls_lie_on_the_annulus_and_the_blade_stops_at_its_gap(rotor):
    domain, mesh = rotor
    clearances = {}
    for name in ("hub", "shroud", "blade"):
        m, s, _ = domain.annulus.split(mesh.points[mesh.faces.corners[mesh.faces.patches[name]]])
        clearances[name] = domain.walls(m)[name != "hub"] - s
    assert abs(clearances["hub"]).max() < 1e-12 > abs(clearances["shroud"]).max()
    assert clearances["blade"].min() == pytest.approx(1.5e-3, rel=0.02)


@needs_openfoam
def test_fluents_file_is_the_same_mesh_to_another_reader(result, rotor, folder, tmp_path):
    commands = ["fluent3DMeshToFoam", str(folder / "rotor1_fluent.msh")], ["checkMesh"]
    volume = checked_volume(foam(bare_case(tmp_path / "read"), *commands))
    assert volume == pytest.approx(polymesh_volume(rotor[1], tmp_path / "own"), rel=1e-9)
    boundary = (tmp_path / "read" / "constant" / "polyMesh" / "boundary").read_text()
    assert all(name in boundary for name in rotor[1].faces.patches)
    assert not (folder / "stator1_fluent.msh").exists()


def test_su2s_elements_are_right_way_out_and_its_markers_close_them(result, folder):
    text = (folder / "rotor1.su2").read_text()
    _, _, elements, points, _, *markers = re.split(r"^(?:N[A-Z]+|MARKER_TAG)= .*\n", text, flags=re.MULTILINE)
    points = np.loadtxt(points.splitlines())
    rows = [list(map(int, line.split())) for line in elements.splitlines()]
    for code, corners, sign in ((12, [0, 1, 3, 4], 1), (13, [0, 1, 2, 3], -1)):
        own = points[np.array([row[1:] for row in rows if row[0] == code])[:, corners]]
        assert (sign * np.linalg.det(own[:, 1:] - own[:, :1]) > 0).all()
    faces = [points[list(map(int, line.split()[1:]))] for m in markers for line in m.splitlines()[1:]]
    areas = np.array([np.cross(face[2] - face[0], face[-1] - face[1]) for face in faces])
    assert abs(areas.sum(axis=0)).max() < 1e-9 * abs(areas).sum()


def test_a_cell_turned_inside_out_is_noticed(rotor):
    mesh = rotor[1]
    points, (lower, upper) = mesh.points.copy(), mesh.cells[0].reshape(2, 4)
    points[lower], points[upper] = mesh.points[upper], mesh.points[lower]
    with pytest.raises(Tangled):
        check_cells(points, mesh.faces)


def test_layers_start_as_asked_and_grow_gently():
    widths = 2 * np.diff(stacked(2.0, 1e-4, 1e-2, layers_needed(2.0, 1e-4, 1e-2, 0.3)))
    assert (widths[0], widths[-1], widths.sum()) == pytest.approx((1e-4, 1e-2, 2))
    assert widths.max() <= 0.3
    assert abs(np.diff(np.log(widths))).max() <= np.log(GROWTH) + 1e-9


@pytest.mark.long
def test_a_y_plus_that_cannot_be_had_is_warned_of(stage, tmp_path):
    export = [{"model": "layered_mesh", "rows": ["stator1"]} | COARSE]
    warnings = turbodesign.run(stage(export=export, fluid__viscosity=1e-3), tmp_path).warnings
    assert "y_plus_lower" in [warning.code for warning in warnings]


def test_a_misspelt_row_is_refused(result):
    with pytest.raises(turbodesign.TurbodesignError, match="did you mean 'rotor1'"):
        check_rows(LayerSettings(rows=("rotr1",)), result)


def test_a_mesh_too_large_for_memory_is_refused(result, monkeypatch):
    monkeypatch.setattr("turbodesign.export.cfd.layered.sweep.MOST_CELLS", 1e3)
    with pytest.raises(turbodesign.TurbodesignError, match=r"million cells.*lower cells_across"):
        meshed(result)


@pytest.mark.long
def test_a_shrouded_blade_reaches_the_shroud(stage):
    _, mesh = meshed(
        turbodesign.run(stage(geometry__rotor={"shrouded": True, "tip_gap": "1.5 mm"}, strength={}))
    )
    assert mesh.span[mesh.faces.corners[mesh.faces.patches["blade"]]].max() == pytest.approx(1)


@pytest.mark.long
@needs_openfoam
def test_a_wheel_is_meshed_with_its_splitter_and_gaps(tmp_path):
    rotor = {"splitter_length": 0.5, "tip_gap": "0.8 mm", "axial_gap": "0.8 mm"}
    changes = {"geometry": {"model": "radial_axial", "rotor": rotor}, "export": ["section_csv"]}
    domain, mesh = meshed(turbodesign.run(duties()["orc"] | changes, tmp_path), cells_across=12, y_plus=200)
    blades = sum(Loop(domain.shape, kind).volume() for kind in domain.shape.kinds)
    assert polymesh_volume(mesh, tmp_path / "case") == pytest.approx(domain.sector_volume - blades, rel=0.005)
    assert {"blade", "splitter"} <= set(mesh.faces.patches)
