"""A row's annulus, in coordinates that serve axial and radial rows alike. SI and radians.

`m` is z in an axial row and r in a radial one, so the flow runs along it. `s` is the other of the two, and
runs along the span. `theta` is the angle about the shaft.
"""

from math import pi

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from turbodesign.blades.blade import Blade, Points


class Wall:
    """An endwall as s(m): a cubic spline through its points, carried on straight beyond them."""

    def __init__(self, m: Points, s: Points) -> None:
        from scipy.interpolate import CubicSpline

        order = np.argsort(m)
        self.knots = m[order]
        self._spline = CubicSpline(self.knots, s[order])
        chord = np.interp(self.knots, self.knots[[0, -1]], s[order][[0, -1]])
        self.straight = bool(np.abs(chord - s[order]).max() <= 1e-9 * np.ptp(m))

    def __call__(self, m: ArrayLike) -> Points:
        inside = np.clip(m, self.knots[0], self.knots[-1])
        return np.asarray(self._spline(inside) + self.slope(inside) * (np.asarray(m) - inside))

    def slope(self, m: ArrayLike) -> Points:
        return np.asarray(self._spline(np.clip(m, self.knots[0], self.knots[-1]), 1))


@frozen(kw_only=True, eq=False)
class Annulus:
    """The walls of one row, and the range of `m`, from `low` to `high`, that its blade takes up."""

    axial: bool
    hub: Wall
    shroud: Wall
    tip_gap: float  # measured along the span
    low: float
    high: float
    forward: int  # 1 where the flow runs towards greater m, else -1
    up: int  # 1 where the shroud lies at greater s than the hub, else -1
    centre: float  # an angle in the middle of the blade

    @classmethod
    def of(cls, blade: Blade) -> "Annulus":
        axial = blade.geometry.layout == "axial"
        along, across = (0, 1) if axial else (1, 0)
        x, y, z = np.concatenate([section.outline for section in blade.sections]).T
        m = z if axial else np.hypot(x, y)
        theta = np.unwrap(np.arctan2(y, x))
        return cls(
            axial=axial,
            hub=Wall(blade.hub[:, along], blade.hub[:, across]),
            shroud=Wall(blade.shroud[:, along], blade.shroud[:, across]),
            tip_gap=blade.geometry.tip_gap,
            low=float(m.min()),
            high=float(m.max()),
            forward=1 if blade.hub[-1, along] > blade.hub[0, along] else -1,
            up=1 if blade.shroud[0, across] > blade.hub[0, across] else -1,
            centre=float(theta.min() + theta.max()) / 2,
        )

    @property
    def length(self) -> float:
        return self.high - self.low

    def height(self, m: ArrayLike) -> Points:
        return self.up * (self.shroud(m) - self.hub(m))

    @property
    def least_height(self) -> float:
        return float(self.height(np.linspace(self.low, self.high, 50)).min())

    def radius(self, m: ArrayLike, s: ArrayLike) -> Points:
        return np.asarray(s if self.axial else m, dtype=float)

    def split(self, points: Points) -> tuple[Points, Points, Points]:
        """(m, s, theta) of (x, y, z) points, with theta continuous across the blade."""
        x, y, z = np.moveaxis(points, -1, 0)
        r = np.hypot(x, y)
        theta = self.centre + (np.arctan2(y, x) - self.centre + pi) % (2 * pi) - pi
        return (z, r, theta) if self.axial else (r, z, theta)

    def join(self, m: ArrayLike, s: ArrayLike, theta: ArrayLike) -> Points:
        """The inverse of `split`."""
        m, s, theta = np.broadcast_arrays(m, s, theta)
        z, r = (m, s) if self.axial else (s, m)
        return np.stack([r * np.cos(theta), r * np.sin(theta), z], axis=-1)

    def room(self, end: float, share: float) -> float:
        """How far the walls may run on straight from m = `end`, at most a tenth of the blade's length.

        Within it, neither the blade's height nor a radius changes by more than `share` of itself.
        """
        flare = abs(float(self.hub.slope(end))) + abs(float(self.shroud.slope(end)))
        radius = float(self.radius(end, self.hub(end)))
        radius_slope = abs(float(self.hub.slope(end))) if self.axial else 1.0
        rate = max(flare / (float(self.height(end)) - self.tip_gap), radius_slope / radius)
        return 1 / max(rate / share, 10 / self.length)


def wall_line(wall: Wall, low: float, high: float, shift: float = 0.0) -> Points:
    """(m, s) points of a wall moved by `shift` along the span: just two, if it is straight."""
    m = np.array([low, high])
    if not wall.straight:
        first, last = wall.knots[[0, -1]]
        m = np.concatenate([np.linspace(low, first, 4), wall.knots, np.linspace(last, high, 4), m])
        m = np.unique(m.clip(low, high))
        m = m[np.append(np.diff(m) > 1e-4 * (high - low), True)]
    return np.column_stack([m, wall(m) + shift])


def revolved_volume(outline: Points) -> float:
    """Of the solid that a (z, r) polygon sweeps about the shaft."""
    (z, r), (next_z, next_r) = outline.T, np.roll(outline, -1, axis=0).T
    return float(abs((np.pi / 3 * (next_z - z) * (r**2 + r * next_r + next_r**2)).sum()))
