"""What stands still round a wheel, as (z, r) lines: the casing, the plate behind it, and the volute. SI."""

from collections.abc import Sequence
from itertools import pairwise
from math import sqrt

import numpy as np
from attrs import frozen

from turbodesign.base.errors import DesignError
from turbodesign.blades.blade import Blade, Points
from turbodesign.blades.endwalls import Annulus
from turbodesign.blades.wheel.scroll import Scroll
from turbodesign.blades.wheel.shape import WheelShape
from turbodesign.machine import Diffuser, RowGeometry, Volute

_THICKNESS, _RUNNING_GAP, _LIP = 0.06, 0.01, 0.05  # over the wheel's inlet radius
_OF_GAP = 0.4  # the most of the room outside the rim that its running gap may take


@frozen(kw_only=True, eq=False)
class Housing:
    """`casing` and `plate` are the wetted walls, in the direction of the flow; the last two are their backs.

    Each is a run of lines, of two points if straight, that starts where the one before ends. The casing runs
    over nozzle and wheel to the end of the diffuser. The plate carries the nozzle's vanes, and steps back
    round the disc to a hole for the shaft. A wall and its back together are the outline of a part.
    """

    casing: tuple[Points, ...]
    plate: tuple[Points, ...]
    scroll: Scroll | None
    casing_back: tuple[Points, ...]
    plate_back: tuple[Points, ...]

    @classmethod
    def of(
        cls,
        blades: Sequence[Blade],
        volute: Volute | None = None,
        diffuser: Diffuser | None = None,
        thickness: float | None = None,
    ) -> "Housing":
        """Round a wheel, and the radial row ahead of it if there is one."""
        check_housable([blade.geometry for blade in blades])
        shape = blades[-1].wheel
        assert shape is not None
        radius = shape.geometry.inlet_radius
        hub, shroud = _inlet_duct(shape, blades[0] if blades[1:] else None, volute)
        height = float(shroud[0, 0] - hub[0, 0])
        wall = thickness or _THICKNESS * radius
        bend, duct = shape.channel.at(np.linspace(0, 1, 81), 1), _exit_duct(shape, diffuser, wall)
        casing = (*_straight([*shroud, bend[0]]), bend, *_straight([bend[-1], *duct]))
        plate = _straight([*hub, *_recess(shape, float(hub[-1, 1]))])
        middle = float(hub[0, 0]) + height / 2
        return cls(
            casing=casing,
            plate=plate,
            scroll=Scroll.of(volute, middle, height, wall) if volute else None,
            casing_back=_casing_back(shroud, bend, duct, wall),
            plate_back=_plate_back(plate, wall),
        )


def check_housable(rows: Sequence[RowGeometry]) -> None:
    if [row.layout for row in rows] not in (["radial_axial"], ["radial", "radial_axial"]):
        raise DesignError("a wheel's casing can cover only it and one radial row ahead; remove this export")


def diffuser_radius(shape: WheelShape, diffuser: Diffuser) -> float:
    """Of the round outlet that has the diffuser's area."""
    return sqrt(diffuser.area_ratio * (shape.wheel.tip_radius**2 - shape.wheel.hub_radius**2))


def _inlet_duct(shape: WheelShape, nozzle: Blade | None, volute: Volute | None) -> tuple[Points, Points]:
    """The corners of the hub's side and the casing's, from the outside in to the end of the vanes."""
    lip = _LIP * shape.geometry.inlet_radius
    if nozzle:
        annulus = Annulus.of(nozzle)
        radii = np.array([annulus.high, annulus.low])
        levels = annulus.hub(radii), annulus.shroud(radii)
    else:
        rim = shape.disc.rim_radius
        radii = np.array([min(rim + lip, (rim + volute.outlet_radius) / 2) if volute else rim + lip])
        levels = shape.channel.hub[:1, 0], shape.channel.shroud[:1, 0]
    outer = volute.outlet_radius if volute else radii[0] + lip
    if not outer > radii[0] > shape.disc.rim_radius:
        raise DesignError(
            f"the volute ends at a radius of {1e3 * outer:.4g} mm, on the row inside it; move it outward",
            "meanline.volute",
        )
    hub, shroud = (np.column_stack([np.append(z[0], z), np.append(outer, radii)]) for z in levels)
    return hub, shroud


def _recess(shape: WheelShape, outside: float) -> list[tuple[float, float]]:
    """Round the rim and behind the disc. A `back_gap` of 0 stands for an unknown one, so leave room."""
    disc, usual = shape.disc, _RUNNING_GAP * shape.geometry.inlet_radius
    radius = disc.rim_radius + min(usual, _OF_GAP * (outside - disc.rim_radius))
    floor = disc.back - (shape.wheel.back_gap or usual)
    return [(shape.channel.hub[0, 0], radius), (floor, radius), (floor, shape.wheel.hub_radius)]


def _exit_duct(shape: WheelShape, diffuser: Diffuser | None, wall: float) -> Points:
    """A cone from the trailing edge, if there is a diffuser; then a pipe, if that has not passed the nose."""
    end, radius = shape.channel.shroud[-1]
    corners = [(end + diffuser.length, max(diffuser_radius(shape, diffuser), radius))] if diffuser else []
    reached, radius = corners[-1] if corners else (end, radius)
    if reached < (least := max(shape.disc.nose, end + wall) + wall):
        corners.append((least, radius))
    return np.array(corners)


def _casing_back(shroud: Points, bend: Points, duct: Points, wall: float) -> tuple[Points, ...]:
    """From the exit back to the inlet: along the duct, across the bend in a chamfer, and flat."""
    (end, tip), (last, widest), outer = bend[-1], duct[-1], shroud[0, 1]
    face = max(shroud[:, 0].max(), bend[0, 0]) + wall
    shoulder = max(end + wall, (face + last) / 2 if face >= end + wall else 0)
    # A diffuser that is shorter than the wheel's nose gets a plain, thick wall.
    neck = (np.interp(shoulder, [end, last], [tip, widest]) if len(duct) == 1 else widest) + wall
    corners = [
        (last, widest + wall),
        (shoulder, neck),
        (face, min(max(bend[0, 1], neck), outer)),
        (face, outer),
    ]
    return _straight([duct[-1], *corners, shroud[0]])


def _plate_back(plate: Sequence[Points], wall: float) -> tuple[Points, ...]:
    first, last = plate[0][0], plate[-1][-1]
    back = min(line[:, 0].min() for line in plate) - wall
    return _straight([last, (back, last[1]), (back, first[1]), first])


def _straight(corners: Sequence[Points | tuple[float, float]]) -> tuple[Points, ...]:
    """Lines from corner to corner, of which none is empty, and none merely carries on the one before."""
    points = np.array(corners) @ (1, 1j)
    points = points[np.append(True, abs(np.diff(points)) > 1e-9)]
    steps = np.diff(points)
    turns = np.concatenate([[True], abs(np.angle(steps[1:] / steps[:-1])) > 1e-9, [True]])
    return tuple(np.array([[a.real, a.imag], [b.real, b.imag]]) for a, b in pairwise(points[turns]))
