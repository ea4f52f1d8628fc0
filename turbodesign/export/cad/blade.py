"""One blade as a solid: the piece of the annulus that its four surfaces enclose."""

from contextlib import AbstractContextManager
from functools import lru_cache
from itertools import pairwise
from math import pi

import numpy as np
from scipy.interpolate import BSpline

from turbodesign.blades import skin
from turbodesign.blades.blade import Blade, Points
from turbodesign.blades.endwalls import Annulus, wall_line
from turbodesign.export.cad import kernel, stepfile
from turbodesign.export.cad.kernel import BadShape, Shape

MOST_FACES = 8
VOLUME = 1e-3  # how far the solid's may be from that of the sections


def building(blade: Blade, what: str) -> AbstractContextManager[None]:
    """Report a shape that fails inside the block as this row's."""
    g = blade.geometry
    remedy = (
        "Change its shape under `sections`, or its blade_count; strong flare, twist or "
        "turning makes a blade hard to build."
    )
    return kernel.building(f"{g.name}'s {what}", remedy, f"geometry.{g.kind}")


@lru_cache(maxsize=64)  # several exporters want the same solid
def blade_solid(blade: Blade) -> Shape:
    """The blade from the hub to its tip, checked as it is and as it comes back from a STEP file."""
    annulus, volume = Annulus.of(blade), skin.volume(blade)
    with building(blade, "blade"):
        require_clearance(blade)
        solid = enclosed(blade, 0.0, -annulus.tip_gap)
        copy = stepfile.decode(stepfile.encode(stepfile.Part(name="blade", solid=solid)))
        for shape in (solid, copy):
            kernel.checked(shape, size=annulus.length, most_faces=MOST_FACES, expected=volume, within=VOLUME)
    return solid


def require_clearance(blade: Blade) -> None:
    if (span := skin.touching_span(blade)) is not None:
        raise BadShape(f"it touches, or all but touches, its neighbour at {span:.0%} of the span")


def embedded(blade: Blade, *, in_shroud: bool) -> Shape:
    """The blade sunk a little into the hub, and into the shroud if asked: a tool that cuts cleanly."""
    annulus = Annulus.of(blade)
    # Where the walls slope, the skin may run on past them by less than it does in span.
    beyond = skin.OVERSHOOT * annulus.least_height
    for patch in skin.patches(blade) if annulus.axial else ():
        for end, wall, way in ((0, annulus.hub, -1), (-1, annulus.shroud, 1))[: 1 + in_shroud]:
            edge = BSpline(
                patch.curve_knots, patch.poles[:, end], len(patch.curve_knots) - len(patch.poles) - 1
            )
            m, s, _ = annulus.split(edge(np.linspace(0, 1, 200)))
            beyond = min(beyond, float((way * annulus.up * (s - wall(m))).min()))
    depth = beyond / 2
    return enclosed(blade, -depth, depth if in_shroud else -annulus.tip_gap)


def enclosed(blade: Blade, root: float, tip: float) -> Shape:
    """The blade from `root` above the hub to `tip` above the shroud."""
    annulus = Annulus.of(blade)
    if annulus.least_height <= annulus.tip_gap:
        raise BadShape("its tip gap or the flare of its walls leaves it no height")
    low, high = annulus.low - annulus.room(annulus.low, 0.5), annulus.high + annulus.room(annulus.high, 0.5)
    lower = wall_line(annulus.hub, low, high, annulus.up * root)
    upper = wall_line(annulus.shroud, low, high, annulus.up * tip)
    sides = kernel.sewn(kernel.spline_face(patch) for patch in skin.patches(blade))
    pieces = kernel.solids(kernel.split(ring(annulus, [lower, upper[::-1]]), sides).Shape())
    if len(pieces) != 2:
        raise BadShape("its surfaces do not enclose one piece of the annulus")
    return min(pieces, key=lambda piece: len(kernel.faces(piece)))


def ring(annulus: Annulus, lines: list[Points]) -> Shape:
    """The solid of revolution inside these (m, s) lines, each joined straight to the next."""
    seam = annulus.centre + pi  # away from the blade, whose root it would split
    edges = []
    for line, following in pairwise([*lines, lines[0]]):
        for piece in (line, np.array([line[-1], following[0]])):
            steps = np.linalg.norm(np.diff(piece, axis=0), axis=1)
            if steps.sum() > 1e-9:
                parameters = np.abs(piece[:, 0] - piece[0, 0])
                edges.append(kernel.edge(annulus.join(piece[:, 0], piece[:, 1], seam), parameters))
    return kernel.revolved(kernel.flat_face(edges))
