"""A radial-axial rotor as one solid: blades, splitters, fillets, hub, nose, back face and bore."""

from functools import lru_cache

import numpy as np
from attrs import evolve
from scipy.interpolate import BSpline

from turbodesign.base.notices import warn
from turbodesign.blades.blade import Blade, Points
from turbodesign.blades.endwalls import revolved_volume
from turbodesign.blades.fillet import Fillet
from turbodesign.blades.skin import interpolate
from turbodesign.blades.wheel.root import Loop, hub, level
from turbodesign.blades.wheel.shape import WheelShape
from turbodesign.export.cad import kernel, stepfile
from turbodesign.export.cad.guard import guarded
from turbodesign.export.cad.kernel import BadShape, Shape
from turbodesign.export.cad.wheel_blade import SEAM, cap, fillets, footprint, found, sides

PATIENCE = 180.0  # seconds, where a few are usual
_OF_BLADES, _OF_WHOLE = (
    0.01,
    1e-3,
)  # how far the volume may be from the shape's; the latter for its rough rule


@lru_cache(maxsize=8)  # several exporters want the same solid
def wheel_solid(blade: Blade) -> Shape:
    """The whole wheel, checked as it is and as it comes back from a STEP file."""
    shape, g = blade.wheel, blade.geometry
    assert shape is not None
    remedy = "Use fewer or thicker blades, or a longer wheel."
    with kernel.building(f"{g.name}'s wheel", remedy, "geometry.rotor"):
        try:
            return kernel.unpack(guarded(_packed, shape, patience=PATIENCE))
        except BadShape as error:
            if not shape.fillet_radius:
                raise
            solid = kernel.unpack(guarded(_packed, evolve(shape, fillet_radius=0.0), patience=PATIENCE))
            warn(
                "no_fillets",
                f"The solid of {g.name} has no root fillets, because with them {error}. Try another "
                "fillet_radius, or add them in your CAD program.",
                g.name,
            )
            return solid


def _packed(shape: WheelShape) -> bytes:
    return kernel.pack(checked_wheel(shape))


def checked_wheel(shape: WheelShape) -> Shape:
    """The solid, built in this process."""
    g, tips = shape.geometry, level(shape, None)
    loops = [Loop(shape, splitter) for splitter in shape.kinds]
    roots = [found(loop.root()) for loop in loops]
    sector, metal = [_floor(shape, roots)], 0.0
    for loop, root in zip(loops, roots, strict=True):
        tip = found(loop.meeting(tips, 1.0))
        sector += [*sides(loop, root, tip), cap(tips, tip), *(fillets(root) if shape.fillet_radius else ())]
        metal += g.blade_count * (loop.volume() + root.volume)
    pieces = [kernel.turned(face, i * shape.pitch) for i in range(g.blade_count) for face in sector]
    pieces += _body(shape, roots[0])
    solid, _ = kernel.closed(pieces, SEAM * g.inlet_radius)

    expected = revolved_volume(shape.disc.outline) + metal
    within = _OF_BLADES * metal / expected + _OF_WHOLE
    copy = stepfile.decode(stepfile.encode(stepfile.Part(name="wheel", solid=solid)))
    for form in (solid, copy):
        kernel.checked(
            form, size=g.inlet_radius, most_faces=len(pieces), expected=expected, within=within, roughly=True
        )
    return solid


def _floor(shape: WheelShape, roots: list[Fillet]) -> Shape:
    """The hub from one full blade to the next, with a hole for the splitter.

    Its borders run straight on from the blades' edges to the rim and the nose.
    """
    wall = hub(shape)
    suction, pressure = footprint(roots[0])[1], footprint(roots[0], shape.pitch)[0]

    def round_end(start: Points, end: Points, along: float) -> list[BSpline]:
        corners = np.array([start, (start[0], along), (end[0], along), end])
        return [interpolate([0, 1], corners[i : i + 2]) for i in range(3)]

    border = [
        suction,
        *round_end(suction.c[-1], pressure.c[0], wall.length),
        pressure,
        *round_end(pressure.c[-1], suction.c[0], 0.0),
    ]
    return kernel.face_on(kernel.surface_of_revolution(wall.spline), [border, *map(footprint, roots[1:])])


def _body(shape: WheelShape, root: Fillet) -> list[Shape]:
    """The disc's other faces. The seams of the nose and the rim meet those of the hub."""
    trailing, leading = (np.arctan2(*root.foot[i, 1::-1]) for i in (0, len(root.foot) // 2))
    seams = trailing, trailing, trailing, leading, leading
    return [
        kernel.revolved(kernel.meridian(line, seam))
        for line, seam in zip(shape.disc.rest, seams, strict=True)
        if line[:, 1].any()
    ]
