"""How far each row's walls reach, and the outlines of its shroud and of the recess for that. SI.

Lines are (m, s) points, as in `endwalls`.
"""

from collections.abc import Sequence

from attrs import frozen

from turbodesign.base.notices import warn
from turbodesign.blades.blade import Blade, Points, as_made
from turbodesign.blades.endwalls import Annulus, wall_line
from turbodesign.blades.junction import Range, extent, free_range

_THICKNESS = 0.1  # of a shroud by default, over the blade's meridional length
_FLARE = 0.2  # the most by which the height or a radius changes on the land beyond the blades
_OF_LAND = 0.7  # the most of it that a shroud gives up, to clear the side of its recess


@frozen(kw_only=True, eq=False)
class RowWalls:
    """The blades with their fillets take up the range `taken` of m; hub and recess take up the `reach`."""

    blade: Blade
    annulus: Annulus
    taken: Range
    reach: Range

    @classmethod
    def of(cls, blade: Blade, blades: Sequence[Blade]) -> "RowWalls":
        g, a = blade.geometry, Annulus.of(as_made(blade))
        (low, high), free = extent(blade), free_range(blade, blades)
        before, behind = (a.room(end, _FLARE) for end in (a.low, a.high))
        if g.shrouded:
            before, behind = (max(land + g.tip_gap, g.tip_gap / _OF_LAND) for land in (before, behind))
        reach = max(low - before, free[0]), min(high + behind, free[1])
        return cls(blade=blade, annulus=a, taken=(low, high), reach=reach)

    def shroud(self, thickness: float | None) -> list[Points]:
        """Its wetted face, which is the annulus's wall, and its back. It clears its recess by the tip gap."""
        g, (low, high) = self.blade.geometry, self.reach
        sides = [min(g.tip_gap, _OF_LAND * land) for land in (self.taken[0] - low, high - self.taken[1])]
        if g.kind == "rotor" and not g.tip_gap:
            warn(
                "shroud_clearance",
                f"{g.name} has no tip_gap, so its shroud touches the casing. Give it one, or deepen and "
                "widen the recess in CAD to suit your seals.",
                g.name,
            )
        elif min(sides) < (1 - 1e-9) * g.tip_gap:
            warn(
                "shroud_clearance",
                f"The shroud of {g.name} has room to clear the side of its recess by only "
                f"{1e3 * min(sides):.2g} mm, and not by its tip gap of {1e3 * g.tip_gap:.3g} mm. Widen the "
                "gaps between the rows, or lower its fillet_radius.",
                g.name,
            )
        ends, wall = (low + sides[0], high - sides[1]), self.annulus.shroud
        back = wall_line(wall, *ends, self.annulus.up * self._thickness(thickness))
        return [wall_line(wall, *ends), back[::-1]]

    def casing(self, thickness: float | None) -> Points:
        """The casing over the row: the annulus's wall, or the floor of the recess."""
        g = self.blade.geometry
        depth = self._thickness(thickness) + g.tip_gap if g.shrouded else 0.0
        return wall_line(self.annulus.shroud, *self.reach, self.annulus.up * depth)

    def _thickness(self, given: float | None) -> float:
        return given or _THICKNESS * self.annulus.length


def casing_lines(rows: Sequence[RowWalls], thickness: float | None) -> list[Points]:
    """The inside of the casing over rows in order of m, each line to be joined straight to the next.

    A recess has a side only towards a row without one. Between two shrouds that would be a thin fin.
    """
    lines = []
    for i, row in enumerate(rows):
        lips = wall_line(row.annulus.shroud, *row.reach)
        before, behind = (
            row.blade.geometry.shrouded and 0 <= j < len(rows) and not rows[j].blade.geometry.shrouded
            for j in (i - 1, i + 1)
        )
        lines += [*[lips[:1]] * before, row.casing(thickness), *[lips[-1:]] * behind]
    return lines
