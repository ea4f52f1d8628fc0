"""Blade rows as STEP: each row on its own, and the whole machine."""

from math import pi
from pathlib import Path

from turbodesign.base.progress import track
from turbodesign.blades.blade import Blade, as_made
from turbodesign.export.cad import kernel, stepfile
from turbodesign.export.cad.blade import blade_solid, building
from turbodesign.export.cad.filleted import filleted_blade
from turbodesign.export.cad.stepfile import Assembly, Part
from turbodesign.export.cad.wheel import wheel_solid
from turbodesign.results.result import Result


def row_part(blade: Blade) -> tuple[Part, int]:
    """The solid that a row is made of, a blade or a whole wheel, and how many stand round the shaft."""
    g = blade.geometry
    if blade.wheel:
        return Part(name=f"{g.name}_wheel", solid=wheel_solid(blade), colour=g.kind), 1
    solid = (filleted_blade if g.fillet_radius else blade_solid)(as_made(blade))
    return Part(name=f"{g.name}_blade", solid=solid, colour=g.kind), g.built_count


def row_assembly(blade: Blade) -> Assembly:
    """The row as instances of one solid."""
    part, count = row_part(blade)
    g = blade.geometry
    return Assembly(name=g.name, members=[(part, 2 * pi * i / g.blade_count) for i in range(count)])


def write_rows(result: Result, folder: Path) -> None:
    rows = []
    for blade in track(result.blades, "Blade rows", len(result.blades)):
        rows.append(row_assembly(blade))
        with building(blade, "row"):
            stepfile.write(rows[-1], folder / f"{blade.geometry.name}.step")
    with kernel.building("machine.step", "The rows' own files hold the same solids.", ""):
        machine = Assembly(name=result.name, members=[(row, 0.0) for row in rows])
        stepfile.write(machine, folder / "machine.step")
