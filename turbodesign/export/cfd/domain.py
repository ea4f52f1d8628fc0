"""The extent of the fluid round one blade: its inlet, outlet, endwalls and periodic boundary. SI, radians."""

from itertools import pairwise
from math import pi

import numpy as np
from attrs import evolve, frozen
from numpy.typing import ArrayLike

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import warn
from turbodesign.blades import skin
from turbodesign.blades.blade import Blade, Points, as_made
from turbodesign.blades.endwalls import Annulus, Wall
from turbodesign.blades.span import carried
from turbodesign.export.cfd.settings import SHORTEST, DomainSettings
from turbodesign.export.cfd.wheel import WheelDomain
from turbodesign.machine import Row, Station
from turbodesign.results.result import Result
from turbodesign.thermo.fluid import Fluid

_LEAST_GAP = 0.02  # between two rows that share a surface, over the first one's meridional length


@frozen(kw_only=True, eq=False)
class Domain:
    """A blade with a duct before and behind it, ending at m = `inlet` and `outlet` (see `Annulus`).

    `joints` holds s of hub and shroud at either end, where that is shared with a neighbouring passage.
    """

    blade: Blade
    annulus: Annulus
    inlet: float
    outlet: float
    joints: tuple[Points | None, Points | None] = (None, None)

    @property
    def pitch(self) -> float:
        return 2 * pi / self.blade.geometry.blade_count

    @property
    def length(self) -> float:
        """Of the blade, along the meridian."""
        return self.annulus.length

    @property
    def seam(self) -> float:
        """An angle far from the passage."""
        return self.annulus.centre + pi

    def wall(self, span: int, angle: float = 0.0) -> Points:
        """(x, y, z) of the hub (`span` 0) or the shroud (1) at the `samples`."""
        return self.annulus.join(self.samples, self.walls(self.samples)[span], angle)

    def boundary(self, end: int, spans: Points) -> Points:
        """(z, r) across the inlet (`end` 0) or the outlet (-1)."""
        return self.place((self.inlet, self.outlet)[end], spans)

    def place(self, m: ArrayLike, span: ArrayLike) -> Points:
        """Points `[..., (z, r)]`. The arguments broadcast."""
        hub, shroud = self.walls(m)
        return self.annulus.join(m, hub + np.asarray(span) * (shroud - hub), 0.0)[..., [2, 0]]

    @property
    def edges(self) -> tuple[float, float]:
        """m of the blade's foremost and hindmost points."""
        a = self.annulus
        return (a.low, a.high) if a.forward > 0 else (a.high, a.low)

    def tip_span(self, m: Points) -> Points:
        """The span at which the blade ends."""
        return 1 - self.annulus.tip_gap / self.radius_and_height(m)[1]

    def loops(self, spans: Points) -> dict[str, tuple[Points, Points]]:
        """m and theta `[span, point]` round each blade, so close that straight pieces are the shape."""
        m, _, theta = self.annulus.split(skin.outlines(self.blade, spans, to_tip=False, refine=6))
        return {"blade": (m, theta)}

    def direction(self, end: int) -> tuple[float, float]:
        """The axial and the radial share of the meridional velocity there."""
        return (self.annulus.forward, 0.0) if self.annulus.axial else (0.0, self.annulus.forward)

    def profiles(self, spans: Points) -> dict[str, Points]:
        """Outlines `[span, point, xyz]` of each blade in the passage, carried on to the shroud."""
        return {"Main": skin.outlines(self.blade, spans, to_tip=False)}

    def walls(self, m: ArrayLike) -> tuple[Points, Points]:
        """s of the hub and of the shroud. Past the blade they level off, before flare can close the duct."""
        return self._joined(0, m), self._joined(1, m)

    def radius_and_height(self, m: ArrayLike, span: float = 0.5) -> tuple[Points, Points]:
        hub, shroud = self.walls(m)
        return self.annulus.radius(m, hub + span * (shroud - hub)), np.abs(shroud - hub)

    @property
    def samples(self) -> Points:
        """Values of m from inlet to outlet, close enough for splines through the walls."""
        a, (low, high) = self.annulus, sorted((self.inlet, self.outlet))
        before, behind = (self._steps(end, reach) for end, reach in ((a.low, low), (a.high, high)))
        m = np.concatenate([before[::-1], np.linspace(a.low, a.high, 41), behind])
        return m[:: a.forward]

    @property
    def distances(self) -> Points:
        """From the inlet to each of the `samples`."""
        return np.asarray(np.abs(self.samples - self.samples[0]))

    @property
    def sector_volume(self) -> float:
        """Of one pitch of the annulus, blade included."""
        m = np.linspace(self.inlet, self.outlet, 2001)
        radius, height = self.radius_and_height(m)
        return abs(float(np.trapezoid(radius * height, m))) * self.pitch

    def periodic_surface(self, spans: Points) -> Points:
        """Points `[sample, span, xyz]` midway between the blade and its neighbour at lesser theta."""
        m, a = self.samples, self.annulus
        hub, shroud = self.walls(m)
        layers = skin.outlines(self.blade, spans, to_tip=False)
        theta = np.column_stack([self._middle_line(outline, m) for outline in layers]) - self.pitch / 2
        return a.join(m[:, None], hub[:, None] + np.outer(shroud - hub, spans), theta)

    def carried(self, fluid: Fluid, station: Station, end: int, span: float = 0.5) -> Station | None:
        """The flow at the row's inlet (`end` 0) or outlet (-1), carried to the domain's if it can be."""
        g = self.blade.geometry
        along_shaft = g.axial_position, g.axial_position + g.meridional_chord
        edge = (along_shaft if self.annulus.axial else (g.inlet_radius, g.outlet_radius))[end]
        radii, heights = self.radius_and_height([edge, (self.inlet, self.outlet)[end]], span)
        return carried(fluid, station, float(radii[1] / radii[0]), float(heights[1]) / station.height)

    def _joined(self, side: int, m: ArrayLike) -> Points:
        wall = (self.annulus.hub, self.annulus.shroud)[side]
        s = self._levelled(wall, m)
        for joint, edge, end in zip(self.joints, self.edges, (self.inlet, self.outlet), strict=True):
            if joint is not None:
                way = np.clip((np.asarray(m) - edge) / (end - edge), 0, 1)
                s = s + way**2 * (3 - 2 * way) * (joint[side] - self._levelled(wall, end))
        return s

    def _levelled(self, wall: Wall, m: ArrayLike) -> Points:
        inside = np.clip(m, self.annulus.low, self.annulus.high)
        beyond = np.asarray(m) - inside
        bend = np.where(beyond < 0, self._bend(self.annulus.low), self._bend(self.annulus.high))
        return np.asarray(wall(inside) + wall.slope(inside) * bend * np.tanh(beyond / bend))

    def _bend(self, end: float) -> float:
        return self.annulus.room(end, 0.03)

    def _steps(self, end: float, reach: float) -> Points:
        widths = np.minimum(
            min(self._bend(end) / 3, self.annulus.length / 40) * 1.2 ** np.arange(200),
            self.annulus.length / 10,
        )
        way = np.cumsum(widths)
        way = way[: np.searchsorted(way, abs(reach - end)) + 1]
        return np.asarray(end + (reach - end) * way / way[-1])

    def _middle_line(self, outline: Points, at: Points) -> Points:
        """theta through the middle of the blade, smoothed, and turned to meet the inlet and outlet squarely.

        It is a penalised least-squares fit that follows the middle most closely where the passage is narrow.
        """
        from scipy.sparse import diags_array, eye_array
        from scipy.sparse.linalg import spsolve

        m, _, theta = self.annulus.split(outline)
        length = float(np.ptp(m))
        grid = np.linspace(at.min(), at.max(), round(80 * np.ptp(at) / length))
        outside = np.maximum(m.min() - grid, grid - m.max()) / length
        inside = outside < 0
        least, most = skin.angular_extent(m, theta, grid[inside])
        slack = (self.pitch - (most - least)) / 2
        weight, middle = np.zeros_like(grid), np.zeros_like(grid)
        weight[inside], middle[inside] = (self.pitch / 2 / slack) ** 2, (least + most) / 2
        first = eye_array(len(grid) - 1, len(grid), k=1) - eye_array(len(grid) - 1, len(grid))
        second = first.tocsr()[:-1, :-1] @ first
        squaring = diags_array((np.maximum(outside[1:] + outside[:-1], 0) / 2) ** 2)
        roughness = second.T @ second + 0.3 * first.T @ squaring @ first
        for stiffness in (300.0, 30.0, 3.0) if slack.min() > 0 else ():
            line = spsolve((diags_array(weight) + stiffness * roughness).tocsc(), weight * middle)
            if (np.abs(line - middle)[inside] < slack / 3).all():
                return np.asarray(skin.interpolate(grid, line)(at))
        g = self.blade.geometry
        raise DesignError(
            f"{g.name}'s blades hook round each other, or nearly touch, so no periodic boundary fits between "
            f"them. Lower geometry.{g.kind}.blade_count, or make the blades thinner under `sections`.",
            f"geometry.{g.kind}",
        )


AnyDomain = Domain | WheelDomain


def domains(settings: DomainSettings, result: Result) -> list[AnyDomain]:
    """Each row's domain, with ducts as long as asked, or as far as the flow can go."""
    found: list[AnyDomain] = []
    rows = result.machine.rows
    shared = [False, *(settings.mixing_planes and _adjoin(*pair) for pair in pairwise(rows)), False]
    fluid = result.machine.fluid
    for i, (blade, row) in enumerate(zip(map(as_made, result.blades), rows, strict=True)):
        if blade.wheel:
            found.append(WheelDomain.of(settings, blade, blade.wheel))
            continue
        a = Annulus.of(blade)
        domain = Domain(blade=blade, annulus=a, inlet=a.low, outlet=a.high)
        for end, name, asked, way in (
            (0, "inlet", settings.inlet_length, -1),
            (-1, "outlet", settings.outlet_length, 1),
        ):
            way *= a.forward
            length = asked if a.axial or way > 0 else min(asked, a.low / 2 / a.length)  # clear of the shaft
            while True:
                m = domain.edges[end] + way * length * a.length
                domain = evolve(domain, outlet=m) if end else evolve(domain, inlet=m)
                if length <= SHORTEST or domain.carried(fluid, getattr(row, name), end):
                    break
                length = max(SHORTEST, 0.8 * length)
            if length < asked and not shared[i - end]:
                warn(
                    "short_duct",
                    f"{row.name}'s {name} duct is {length:.2g} of the blade's length, not {asked:.2g}: a "
                    "longer one would choke or near the shaft. Use a non-reflecting boundary there.",
                    row.name,
                )
        found.append(domain)
    for i in map(int, np.flatnonzero(shared)):
        found[i - 1], found[i] = _meeting(found[i - 1], found[i])
    return found


def _adjoin(before: Row, behind: Row) -> bool:
    """Whether the flow passes straight from one row to the next, so that their passages can meet."""
    a, b = before.geometry, behind.geometry
    if a.layout != b.layout and not (a.layout == "radial" and b.wheel):
        cause = "the flow turns between them"
    elif b.streams and b.streams.chamber:
        cause = "a chamber lies between them"
    else:
        return True
    warn("no_mixing_plane", f"{a.name} and {b.name} share no surface, since {cause}.", b.name)
    return False


def _meeting(before: AnyDomain, behind: AnyDomain) -> tuple[AnyDomain, AnyDomain]:
    """Both passages ended midway between their blades, with their walls led to the same two circles."""
    assert isinstance(before, Domain)
    front = behind.shape.disc.rim_radius if isinstance(behind, WheelDomain) else behind.edges[0]
    if (front - before.edges[1]) * before.annulus.forward < _LEAST_GAP * before.length:
        a, b = before.blade.geometry.name, behind.blade.geometry.name
        raise DesignError(
            f"no mixing plane fits between {a} and {b}, whose edges all but overlap; widen the gap between "
            "the rows, lessen their sweep, or remove mixing_planes"
        )
    m = (before.edges[1] + front) / 2
    if isinstance(behind, WheelDomain):
        behind = evolve(behind, inlet=(behind.blade.geometry.inlet_radius - m) / behind.length)
        joint = np.sort(behind.boundary(0, np.array([0.0, 1.0]))[:, 0])[:: before.annulus.up]
    else:
        joint = (np.array(before.walls(before.edges[1])) + np.array(behind.walls(front))) / 2
        behind = evolve(behind, inlet=m, joints=(joint, None))
    return evolve(before, outlet=m, joints=(before.joints[0], joint)), behind
