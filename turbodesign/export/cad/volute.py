"""A volute as a hollow shell with its inlet pipe. Its faces are made to meet, so nothing need be cut."""

from collections.abc import Callable
from math import cos, pi, tan

import numpy as np
from attrs import frozen

from turbodesign.blades.blade import Points
from turbodesign.blades.endwalls import revolved_volume
from turbodesign.blades.skin import Patch, interpolate
from turbodesign.blades.wheel.scroll import Scroll
from turbodesign.blades.wheel.shape import in_space
from turbodesign.export.cad import kernel
from turbodesign.export.cad.kernel import Shape
from turbodesign.geometry.surface import area_and_centroid

# Round the shaft, closer towards the end, where the sections shrink fastest.
_SHARES = 0.95 * np.linspace(1, 0, 81) ** 3 + 0.05 * np.linspace(1, 0, 81)
_SEAM = 1e-4  # of the outlet's radius
_VOLUME = 0.02  # how far the solid's may be from that of the sections


def volute_solid(scroll: Scroll) -> Shape:
    """It fits round the rims of the casing and the plate. Its pipe comes in along +y, on the side of +x."""
    base, length = scroll.volute.outlet_radius, float(scroll.outside(1)[:, 1].max())
    inner = _Skin.of(scroll.section, 0.0, base, length)
    outer = _Skin.of(scroll.outside, scroll.behind_tongue, base, length)
    seats = (np.array([(skin.arcs[0, end, 0], base) for skin in (outer, inner)]) for end in (0, -1))
    pieces = [
        *inner.faces(),
        *outer.faces(),
        *(kernel.revolved(kernel.meridian(seat)) for seat in seats),
        kernel.holed(outer.mouth(), inner.mouth()),
    ]
    solid, _ = kernel.closed(pieces, _SEAM * base)
    expected = outer.volume() - inner.volume()
    return kernel.checked(
        solid, size=base, most_faces=len(pieces), expected=expected, within=_VOLUME, roughly=True
    )


@frozen(kw_only=True, eq=False)
class _Skin:
    """The inside or the outside: (z, r) `arcs` at `angles`, on a neck from `base`, behind a pipe."""

    arcs: Points
    angles: Points
    base: float
    length: float  # of the pipe

    @classmethod
    def of(cls, arc: Callable[[float], Points], last_share: float, base: float, length: float) -> "_Skin":
        shares = last_share + (1 - last_share) * _SHARES
        arcs = np.array([arc(share) for share in shares])
        return cls(arcs=arcs, angles=2 * pi * (1 - shares), base=base, length=length)

    def faces(self) -> list[Shape]:
        """The scroll, both sides of its neck, the tongue, and the pipe's back and underside."""
        first, last, angle = self.arcs[0], self.arcs[-1], float(self.angles[-1])
        lips = first[[0, -1]] / (1, cos(angle))  # where the tongue meets the pipe's underside
        tongue = lips, np.array([lips[1], last[-1]]), last, np.array([last[0], lips[0]])
        return [
            self._wound(),
            *(self._neck(self.arcs[:, end], in_space(lips[end], angle)) for end in (0, -1)),
            kernel.flat_face(kernel.meridian(line, angle) for line in tongue),
            kernel.swept(kernel.meridian(first), _along_pipe(self.length)),
            kernel.swept(kernel.meridian(lips, angle), _along_pipe(self.length + first[0, 1] * tan(angle))),
        ]

    def mouth(self) -> Shape:
        face = kernel.flat_face(map(kernel.meridian, (self.arcs[0], self.arcs[0, [-1, 0]])))
        return kernel.moved(face, _along_pipe(self.length))

    def volume(self) -> float:
        feet = np.column_stack([self.arcs[0, [-1, 0], 0], [self.base, self.base]])
        turns = np.array([revolved_volume(np.concatenate([arc, feet])) for arc in self.arcs])
        scroll = np.diff(self.angles) / (2 * pi) @ (turns[:-1] + turns[1:]) / 2
        under_pipe = revolved_volume(np.concatenate([self.arcs[0, [0, -1]], feet]))
        pipe = self.length * area_and_centroid(self.arcs[0] @ (1, 1j))[0]
        return float(scroll + under_pipe * (1 - self.angles[-1] / (2 * pi)) + pipe)

    def _wound(self) -> Shape:
        points = in_space(self.arcs, self.angles[:, None])
        across = interpolate(np.linspace(0, 1, points.shape[1]), points, axis=1)
        around = interpolate(self.angles, across.c, axis=1)
        return kernel.spline_face(Patch(poles=around.c, curve_knots=around.t, span_knots=across.t))

    def _neck(self, lip: Points, corner: Points) -> Shape:
        """A flat side of the neck: inside the spiral of a lip and the tongue, and outside the outlet."""
        spiral = in_space(lip, self.angles)
        outline = [kernel.edge(spiral, self.angles * self.base), kernel.edge(np.array([spiral[-1], corner]))]
        if self.angles[-1] < 2 * pi:
            outline.append(kernel.edge(np.array([corner, spiral[0]])))
        return kernel.holed(
            kernel.flat_face(outline), kernel.flat_face([kernel.circle(lip[0, 0], self.base)])
        )


def _along_pipe(length: float) -> Points:
    return np.array([0, -length, 0])
