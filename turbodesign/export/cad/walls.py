"""The hubs, shrouds and casing as solids, and a row in one piece with its walls."""

from pathlib import Path

import numpy as np

from turbodesign.base.errors import DesignError
from turbodesign.base.progress import track
from turbodesign.blades.blade import Points, as_made
from turbodesign.blades.endwalls import Annulus, revolved_volume, wall_line
from turbodesign.blades.shrouds import RowWalls, casing_lines
from turbodesign.export.cad import kernel, stepfile
from turbodesign.export.cad.blade import building, ring
from turbodesign.export.cad.filleted import filleted_row
from turbodesign.export.cad.fused import fused
from turbodesign.export.cad.housing import housing_parts
from turbodesign.export.cad.kernel import Shape
from turbodesign.export.cad.settings import EndwallSettings
from turbodesign.export.cad.stepfile import Assembly, Part
from turbodesign.results.result import Result


def write_endwalls(settings: EndwallSettings, result: Result, folder: Path) -> None:
    """endwalls.step, and on request a fused file for each rotor or stator. A wheel is one piece already."""
    has_wheel = any(blade.wheel for blade in result.blades)
    parts = housing_parts(result, settings.thickness) if has_wheel else _parts(settings, result)
    with kernel.building("endwalls.step", "Widen the gaps between the rows.", "geometry"):
        stepfile.write(Assembly(name="endwalls", members=[(p, 0.0) for p in parts]), folder / "endwalls.step")
    solids = {part.name: part.solid for part in parts}
    rows = [blade for blade in result.blades if settings.fuses(blade.geometry)]
    for blade in track(rows, "Fused rows", len(rows)) if rows else ():
        g = blade.geometry
        name, hub, shroud = f"{g.name}_fused", solids[f"{g.name}_hub"], solids.get(f"{g.name}_shroud")
        if shroud or g.fillet_radius:
            data = filleted_row(as_made(blade), name, hub, shroud)
        else:
            with building(blade, "fused disc"):
                data = stepfile.encode(Part(name=name, solid=fused(blade, hub), colour=g.kind), pcurves=False)
        (folder / f"{name}.step").write_bytes(data)


def _parts(settings: EndwallSettings, result: Result) -> list[Part]:
    """Each row's hub in the order of the flow, the casing, and any shrouds."""
    rows = [RowWalls.of(blade, result.blades) for blade in result.blades]
    ordered = sorted(rows, key=lambda row: row.annulus.low)
    thickness = settings.thickness or max(min(r.annulus.length, r.annulus.least_height) for r in rows) / 4
    hubs, shrouds = [], []
    for row in rows:
        g, annulus = row.blade.geometry, row.annulus
        disc = g.kind == "rotor" and (annulus.axial or row is ordered[0])
        with building(row.blade, "hub"):
            solid = _hub(annulus, row.reach, thickness, settings.bore_radius, disc)
        hubs.append(Part(name=f"{g.name}_hub", solid=solid, colour=g.kind))
        if g.shrouded:
            with building(row.blade, "shroud"):
                solid = _turned(annulus, row.shroud(settings.shroud_thickness))
            shrouds.append(Part(name=f"{g.name}_shroud", solid=solid, colour=g.kind))
    with kernel.building("the casing", "Widen the gaps between the rows.", "geometry"):
        lines, up = casing_lines(ordered, settings.shroud_thickness), rows[0].annulus.up
        back = up * (max((up * line[:, 1]).max() for line in lines) + thickness)
        casing = Part(name="casing", solid=_backed(ordered[0].annulus, lines, back))
    return [*hubs, casing, *shrouds]


def _hub(annulus: Annulus, reach: tuple[float, float], thickness: float, bore: float, disc: bool) -> Shape:
    """A ring of the given least thickness under the row, or a `disc` that goes in to the bore."""
    line = wall_line(annulus.hub, *reach)
    least = float(annulus.radius(*line.T).min())
    if bore >= least:
        raise DesignError(
            f"bore_radius must be less than the least radius of every hub, {least * kernel.MM:.4g} mm here"
        )
    back = annulus.up * ((annulus.up * line[:, 1]).min() - thickness)
    if annulus.axial:
        return _backed(annulus, [line], bore if disc else max(back, bore))
    return _backed(annulus, [np.array([[bore, line[0, 1]]]), line] if disc else [line], back)


def _backed(annulus: Annulus, lines: list[Points], back: float) -> Shape:
    """The solid between walls, in order of m, and the plain surface s = `back`."""
    return _turned(annulus, [*lines, np.array([[lines[-1][-1, 0], back], [lines[0][0, 0], back]])])


def _turned(annulus: Annulus, lines: list[Points]) -> Shape:
    """A `ring`, checked against the frusta that its points describe."""
    outline = np.concatenate(lines)
    return kernel.checked(
        ring(annulus, lines),
        size=annulus.length,
        most_faces=2 * len(lines),
        expected=revolved_volume(outline if annulus.axial else outline[:, ::-1]),
        within=0.02,
    )
