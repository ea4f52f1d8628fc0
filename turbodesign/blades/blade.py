"""The shape of a blade in space: all that CAD, CFD and strength need to know of it."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import NDArray

from turbodesign.blades.velocity import SurfaceVelocity
from turbodesign.machine import RowGeometry

if TYPE_CHECKING:
    from turbodesign.blades.wheel.shape import WheelShape

Points = NDArray[np.float64]


@frozen(kw_only=True, eq=False)
class Section:
    """A closed outline, as four smooth curves of (x, y, z) points in metres.

    Each curve starts where the one before it ends: `suction` runs downstream, `trailing` rounds the
    trailing edge, `pressure` runs upstream, and `leading` closes the loop. The points are dense enough for
    a cubic spline through them to be the shape. `span` is 0 on the hub and 1 on the shroud.
    """

    span: float
    suction: Points
    trailing: Points
    pressure: Points
    leading: Points

    @property
    def curves(self) -> tuple[Points, Points, Points, Points]:
        return self.suction, self.trailing, self.pressure, self.leading

    @property
    def outline(self) -> Points:
        """The whole loop, with no point repeated."""
        return np.concatenate([curve[:-1] for curve in self.curves])


@frozen(kw_only=True, eq=False)
class Blade:
    """One blade in its place in the machine; its row is `geometry.blade_count` of them about z.

    `sections` run from hub to shroud, and like curves have the same number of points in each. `suction` is
    the same face of the blade in all of them, as at mid span, even where the turning changes sign. An axial
    row's sections lie on the surfaces of constant span, the first on the hub and the last on the shroud. A
    radial row's are flat and alike, at the least and greatest z of the annulus: the blade is that prism
    cut by the endwalls.

    `hub` and `shroud` are the endwalls as (z, r) points from the leading to the trailing edge: two points
    for a straight wall, many for a curved one. The blade stops `geometry.tip_gap` short of the shroud.
    `measured` holds figures taken on the shape, in SI and degrees, for results.json. `velocities`
    are estimates for the hub, mid and tip sections, where their flow is subsonic.

    A radial-axial row's sections lie on surfaces of constant span too, and so do those of its `splitter`,
    which stands half a pitch on. Its `wheel` gives the same shape at any point, with channel and disc.
    """

    geometry: RowGeometry
    sections: tuple[Section, ...]
    hub: Points
    shroud: Points
    measured: Mapping[str, float] = field(factory=dict)
    velocities: tuple[SurfaceVelocity, ...] = ()
    splitter: tuple[Section, ...] = ()
    wheel: "WheelShape | None" = None


@lru_cache(maxsize=64)  # its solids are kept by the blade's identity
def as_made(blade: Blade) -> Blade:
    """A shrouded blade reaches the annulus's outer wall, since its gap lies beyond the shroud."""
    g = blade.geometry
    return evolve(blade, geometry=evolve(g, tip_gap=0.0)) if g.shrouded and g.tip_gap else blade
