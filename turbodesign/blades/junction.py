"""Where an axial or a radial blade joins its hub and its shroud, and whether its fillets fit there. SI."""

from collections.abc import Sequence
from functools import cache
from math import floor, inf, log10, pi

import numpy as np
from attrs import frozen

from turbodesign.base.errors import DesignError
from turbodesign.blades import skin
from turbodesign.blades.blade import Blade, Points, as_made
from turbodesign.blades.endwalls import Annulus, wall_line
from turbodesign.blades.fillet import Fillet, Meridian, apart, roll

Range = tuple[float, float]

OF_GAP = 0.45  # the share of the gap to the next row that a row's own walls may cover
_LAND = 0.1  # the least width of wall beside a fillet, over its radius
_LEAST_BARE = 0.2  # the share of a blade's height that its fillets must leave
_PROBES = 80  # on each of the four curves
_BISECTIONS = 8


@frozen(kw_only=True, eq=False)
class Loop:
    """A blade's skin, with one parameter round it that goes from 0 to 1 and suits `roll`.

    Its four `patches` meet at the `joins`.
    """

    annulus: Annulus
    shrouded: bool
    patches: list[skin.Patch]
    joins: Points

    @classmethod
    def of(cls, blade: Blade) -> "Loop":
        annulus, patches = Annulus.of(as_made(blade)), skin.patches(blade)
        m, _, theta = annulus.split(blade.sections[0].outline)
        anticlockwise = m @ np.roll(theta, -1) > theta @ np.roll(m, -1)
        # (m, θ, s) is a left-handed frame in an axial row, and a right-handed one in a radial row.
        if anticlockwise == ((annulus.up > 0) == annulus.axial):
            patches = [_reversed(patch) for patch in patches[::-1]]
        lengths = np.cumsum([np.linalg.norm(np.diff(p.poles, axis=0), axis=-1).sum() for p in patches])
        joins = np.append(0, lengths / lengths[-1])
        return cls(annulus=annulus, shrouded=blade.geometry.shrouded, patches=patches, joins=joins)

    def __call__(self, around: Points, span: Points) -> Points:
        from scipy.interpolate import NdBSpline

        place, span = np.broadcast_arrays(np.interp(around % 1, self.joins, np.arange(5)), span)
        points = np.empty((*place.shape, 3))
        for i, patch in enumerate(self.patches):
            knots, on = (patch.curve_knots, patch.span_knots), np.minimum(place // 1, 3) == i
            degrees = tuple(len(t) - count - 1 for t, count in zip(knots, patch.poles.shape, strict=False))
            points[on] = NdBSpline(knots, patch.poles, degrees)(np.column_stack([place[on] - i, span[on]]))
        return points

    @property
    def around(self) -> Points:
        """Parameters once round, as many on each edge as on each side."""
        return np.asarray(np.interp(np.linspace(0, 4, 4 * _PROBES + 1), np.arange(5), self.joins))

    def ends(self, around: Points, radius: float) -> tuple[Fillet, Fillet] | None:
        """The tracks at the root and at the tip, which is sharp unless it meets a shroud."""
        a = self.annulus
        reach = a.low - min(a.length, inf if a.axial else a.low) / 2, a.high + a.length / 2
        root = roll(self, around, meridian(a, False, reach), radius)
        tip = roll(self, around, meridian(a, True, reach), radius * self.shrouded, 1.0)
        return (root, tip) if root and tip else None


def meridian(annulus: Annulus, at_tip: bool, reach: Range) -> Meridian:
    """The hub, or the surface on which the tips lie, over this range of m."""
    wall, shift = (annulus.shroud, -annulus.up * annulus.tip_gap) if at_tip else (annulus.hub, 0.0)
    line = wall_line(wall, *reach, shift)[:: annulus.up * (-1 if at_tip == annulus.axial else 1)]
    return Meridian.through(line if annulus.axial else line[:, ::-1])


def extent(blade: Blade) -> Range:
    """The range of m that the blade takes up with its fillets."""
    annulus = Annulus.of(blade)
    if not (radius := blade.geometry.fillet_radius):
        return annulus.low, annulus.high
    loop = Loop.of(blade)
    m = np.concatenate([annulus.split(track.foot)[0] for track in loop.ends(loop.around, radius) or ()])
    return min(annulus.low, float(m.min())), max(annulus.high, float(m.max()))


def free_range(blade: Blade, blades: Sequence[Blade]) -> Range:
    """The range of m that is the row's own: short of the middle of the gap on either side."""
    annulus = Annulus.of(blade)
    others = [
        (0.0, other.wheel.disc.rim_radius) if other.wheel else ((a := Annulus.of(other)).low, a.high)
        for other in blades
        if other is not blade and (other.geometry.layout == "axial") == annulus.axial
    ]
    shaft = inf if annulus.axial else annulus.low
    below = min((annulus.low - high for low, high in others if low < annulus.low), default=shaft)
    above = min((low - annulus.high for low, _ in others if low > annulus.low), default=inf)
    return annulus.low - OF_GAP * below, annulus.high + OF_GAP * above


def check_fillets(blades: Sequence[Blade]) -> None:
    """Refuse fillets that do not fit, at the row with the least room: one setting may serve many rows."""
    faults = []
    for blade in blades:
        if radius := blade.geometry.fillet_radius:
            misfit = _Misfit(Loop.of(blade), 2 * pi / blade.geometry.blade_count, free_range(blade, blades))
            if fault := misfit(radius):
                faults.append((misfit.largest_below(radius), blade.geometry, *fault))
    if faults:
        fitting, g, cause, remedy = min(faults, key=lambda fault: fault[0])
        change = f"Lower its fillet_radius to {1e3 * fitting:g} mm" if fitting else "Lower its fillet_radius"
        raise DesignError(
            f"fillets of {1e3 * g.fillet_radius:g} mm do not fit {g.name}: {cause}. {change}, or {remedy}.",
            f"geometry.{g.kind}.fillet_radius",
        )


@frozen(eq=False)
class _Misfit:
    """Called with a radius, it gives why that does not fit and what else would help; or None."""

    loop: Loop
    pitch: float  # as an angle
    free: Range

    def __call__(self, radius: float) -> tuple[str, str] | None:
        loop, annulus = self.loop, self.loop.annulus
        tracks, sharp = loop.ends(loop.around, radius), loop.ends(loop.around, 0.0)
        if not tracks or not sharp or (_bare(tracks) < _LEAST_BARE * _bare(sharp)).any():
            return "they would cover most of the blades' height", "make the blades taller"
        for track in tracks[: 1 + loop.shrouded]:
            (m, s, theta), land = annulus.split(track.foot), _LAND * radius
            if track.folds:
                return "they would fold over in a hollow of the blade", "give it less turning or lean"
            if apart((m, theta), (m, theta + self.pitch)) * annulus.radius(m, s).min() < land:
                return "those of neighbouring blades would meet", "use fewer blades"
            if m.min() - land < self.free[0] or m.max() + land > self.free[1]:
                return "they would run off the row's own wall", "widen the gaps between the rows"
        return None

    def largest_below(self, radius: float) -> float:
        """A radius of two figures that fits, and is near the largest that does; or 0."""
        fits = cache(lambda tried: not self(tried))
        low, high = 0.0, min(radius, self.loop.annulus.least_height)
        for _ in range(_BISECTIONS):
            unit = 10.0 ** (floor(log10(middle := (low + high) / 2)) - 1)
            tried = floor(middle / unit) * unit
            low, high = (max(low, tried), high) if fits(tried) else (low, tried)
        return low


def _bare(tracks: tuple[Fillet, Fillet]) -> Points:
    return tracks[1].span - tracks[0].span


def _reversed(patch: skin.Patch) -> skin.Patch:
    knots = 1 - patch.curve_knots[::-1]
    return skin.Patch(poles=patch.poles[::-1], curve_knots=knots, span_knots=patch.span_knots)
