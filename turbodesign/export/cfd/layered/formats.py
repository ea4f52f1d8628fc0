"""A layered mesh as SU2 and Fluent read it, in metres."""

from pathlib import Path

import numpy as np

from turbodesign.export.cfd.layered.sweep import LayeredMesh, chosen, layered_mesh
from turbodesign.export.cfd.settings import LayerSettings
from turbodesign.geometry.surface import Values
from turbodesign.results.result import Result

_FLUENT_ZONES = {"inlet": (4, "pressure-inlet"), "outlet": (5, "pressure-outlet")}


def lines(form: str, values: Values) -> str:
    """A line for each row."""
    return ((form + "\n") * len(values)) % tuple(values.ravel().tolist())


def write_meshes(settings: LayerSettings, result: Result, folder: Path) -> None:
    for domain, row in chosen(settings, result):
        mesh = layered_mesh(settings, domain, row, result.machine.fluid)
        write_su2(mesh, folder / f"{row.name}.su2")
        write_fluent(mesh, folder / f"{row.name}_fluent.msh")


def write_su2(mesh: LayeredMesh, path: Path) -> None:
    """Elements go by VTK's numbers. Its prism's first face looks outward, unlike its hexahedron's."""
    cells, faces = mesh.cells, mesh.faces
    prism = cells[:, 2] == cells[:, 3]
    parts = [
        f"NDIME= 3\nNELEM= {len(cells)}\n",
        lines("12" + 8 * " %d", cells[~prism]),
        lines("13" + 6 * " %d", cells[prism][:, [0, 2, 1, 4, 6, 5]]),
        f"NPOIN= {len(mesh.points)}\n",
        lines("%.15g %.15g %.15g", mesh.points),
        f"NMARK= {len(faces.patches)}\n",
    ]
    for name, own in faces.patches.items():
        corners = faces.corners[own, ::-1]  # facing the fluid
        triangle = corners[:, 0] == corners[:, 1]
        parts.append(f"MARKER_TAG= {name}\nMARKER_ELEMS= {len(corners)}\n")
        parts += [lines("9" + 4 * " %d", corners[~triangle]), lines("5" + 3 * " %d", corners[triangle, 1:])]
    path.write_text("".join(parts), encoding="utf-8")


def write_fluent(mesh: LayeredMesh, path: Path) -> None:
    """Fluent's text format counts from 1, in hexadecimal. A face's normal points into its first cell."""
    points, cells, faces = len(mesh.points), len(mesh.cells), mesh.faces
    kinds = np.where(mesh.cells[:, 2] == mesh.cells[:, 3], 6, 4)
    parts = [
        f'(0 "turbodesign, in metres")\n(2 3)\n(10 (0 1 {points:x} 0 3))\n(12 (0 1 {cells:x} 0))\n',
        f"(13 (0 1 {len(faces.owner):x} 0))\n(10 (1 1 {points:x} 1 3)(\n",
        lines("%.15g %.15g %.15g", mesh.points),
        f"))\n(12 (2 1 {cells:x} 1 0)(\n{lines('%d', kinds)}))\n",
    ]
    zones = ["(45 (2 fluid fluid)())\n"]
    triangle = faces.corners[:, 2] == faces.corners[:, 3]
    beyond = np.concatenate([faces.neighbour + 1, np.zeros(len(faces.owner) - len(faces.neighbour), int)])
    table = np.column_stack([faces.corners[:, ::-1] + 1, faces.owner + 1, beyond])
    for zone, (name, own) in enumerate(
        ({"interior": slice(0, len(faces.neighbour))} | faces.patches).items(), 3
    ):
        code, kind = (2, "interior") if name == "interior" else _FLUENT_ZONES.get(name, (3, "wall"))
        forms = "".join(np.where(triangle[own], "3%.0s" + 5 * " %x" + "\n", "4" + 6 * " %x" + "\n").tolist())
        parts.append(f"(13 ({zone:x} {own.start + 1:x} {own.stop:x} {code:x} 0)(\n")
        parts += [forms % tuple(table[own].ravel().tolist()), "))\n"]
        zones.append(f"(45 ({zone} {kind} {name})())\n")
    path.write_text("".join(parts + zones), encoding="utf-8")
