"""The machine as a CadQuery object."""

from typing import TYPE_CHECKING

from turbodesign.blades.junction import check_fillets
from turbodesign.export.cad.settings import load_kernel
from turbodesign.results.result import Result, blades_of

if TYPE_CHECKING:
    import cadquery


def assembly(result: Result) -> "cadquery.Assembly":
    """The blade rows as a `cadquery.Assembly` in millimetres, placed as in machine.step.

    Its children are named after the rows. Each holds its blades as `rotor1_blade_1` and so on: one solid,
    turned about z. A radial-axial rotor holds the one solid `rotor1_wheel`. Blades that the run did not need
    are built now, and their warnings raised as Python's.

    Give `Volume` a tolerance, such as 1e-6: its fixed rule can be 2% off on a thin, twisted blade.
    """
    blades = blades_of(result)
    check_fillets(blades)
    load_kernel()
    import cadquery

    from turbodesign.export.cad.rows import row_part
    from turbodesign.export.cad.stepfile import COLOURS

    machine = cadquery.Assembly(name="machine")
    for blade in blades:
        g, (part, count) = blade.geometry, row_part(blade)
        solid = cadquery.Shape.cast(part.solid).copy()  # the caller may change it, and ours is cached
        row = cadquery.Assembly(name=g.name, color=cadquery.Color(*COLOURS[g.kind]))
        for i in range(count):
            turn = cadquery.Location((0, 0, 0), (0, 0, 1), 360 * i / g.blade_count)
            row.add(solid, name=part.name if blade.wheel else f"{part.name}_{i + 1}", loc=turn)
        machine.add(row)
    return machine
