"""The parts that stand still round a wheel, as solids."""

from collections.abc import Sequence
from math import pi

import numpy as np

from turbodesign.base.notices import warn
from turbodesign.blades.blade import Points
from turbodesign.blades.endwalls import Annulus, revolved_volume
from turbodesign.blades.wheel.housing import Housing, diffuser_radius
from turbodesign.export.cad import kernel
from turbodesign.export.cad.kernel import Shape
from turbodesign.export.cad.stepfile import Part
from turbodesign.export.cad.volute import volute_solid
from turbodesign.results.result import Result


def housing_parts(result: Result, thickness: float | None) -> list[Part]:
    """The plate, which is named as the nozzle's hub; the casing with its diffuser; and the volute."""
    blades, machine = result.blades, result.machine
    assert machine is not None and blades[-1].wheel is not None
    housing = Housing.of(blades, machine.volute, machine.diffuser, thickness)
    if (
        machine.diffuser
        and diffuser_radius(blades[-1].wheel, machine.diffuser) < blades[-1].wheel.wheel.tip_radius
    ):
        warn(
            "diffuser_outlet",
            "The hub's end alone widens the stream by more than the diffuser's area ratio, so the casing is "
            "a plain pipe with too large an outlet. Raise the area_ratio, or add a centre body in CAD.",
        )
    nozzle = blades[0] if blades[1:] else None
    if nozzle and nozzle.geometry.shrouded:
        warn(
            "no_shroud",
            f"{nozzle.geometry.name} is drawn without an outer band: its vanes end on the wheel's casing. "
            "Join them to that in CAD, or remove `shrouded`.",
            nozzle.geometry.name,
        )
    name, seam = (
        (f"{nozzle.geometry.name}_hub", Annulus.of(nozzle).centre + pi) if nozzle else ("back_plate", 0.0)
    )
    with kernel.building(
        "the casing", "Change its `thickness`, or widen the gap ahead of the wheel.", "export"
    ):
        parts = [
            Part(name=name, solid=_turned([*housing.plate, *housing.plate_back], seam), colour="stator"),
            Part(name="casing", solid=_turned([*housing.casing, *housing.casing_back], seam)),
        ]
    if housing.scroll:
        with kernel.building("the volute", "Change the `thickness` of `endwalls`.", "export"):
            parts.append(Part(name="volute", solid=volute_solid(housing.scroll)))
    return parts


def _turned(lines: Sequence[Points], seam: float) -> Shape:
    """The solid of revolution inside a closed run of (z, r) lines."""
    outline = np.concatenate([line[:-1] for line in lines])
    solid = kernel.revolved(kernel.flat_face(kernel.meridian(line, seam) for line in lines))
    size, expected = float(outline[:, 1].max()), revolved_volume(outline)
    return kernel.checked(solid, size=size, most_faces=len(lines), expected=expected, within=1e-3)
