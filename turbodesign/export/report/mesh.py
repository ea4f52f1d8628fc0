"""Blade rows as the few numbers that the 3D view draws. No CAD library is involved."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from turbodesign.blades.blade import Blade, Points, as_made
from turbodesign.blades.endwalls import Annulus
from turbodesign.blades.skin import outlines
from turbodesign.blades.wheel.disc import Disc
from turbodesign.blades.wheel.shape import PRESSURE, SUCTION, WheelShape

_ALONG = 19  # points on each side of a section
_UNITS = 20_000  # whole numbers to the machine's greatest half-size


def scene(blades: Sequence[Blade]) -> dict[str, Any]:
    """For each row one `blade[layer][point]`, the `count` of them, and its `hub` as a (z, r) outline.

    The origin is on the shaft in the middle of the machine, and `unit` is in metres. It holds no text.
    The last `straight` sides of an outline meet in corners. Splitters are a row with no hub.
    """
    hubs = [_disc(blade.wheel.disc) if blade.wheel else _hub(blade, blades) for blade in blades]
    corners = np.concatenate([*hubs, *(blade.shroud for blade in blades)])
    middle = (corners[:, 0].min() + corners[:, 0].max()) / 2
    unit = float(np.abs(corners - [middle, 0]).max()) / _UNITS

    def whole(points: Points, origin: list[float]) -> Any:
        return np.rint((points - origin) / unit).astype(int).tolist()

    rows = [
        {
            "rotor": blade.geometry.kind == "rotor",
            "count": blade.geometry.blade_count,
            "built": blade.geometry.built_count,
            "blade": whole(loop, [0, 0, middle]),
            "hub": [] if number else whole(hub, [middle, 0]),
            "straight": 4 if blade.wheel else 3,
        }
        for blade, hub in zip(blades, hubs, strict=True)
        for number, loop in enumerate(_wheel_loops(blade.wheel) if blade.wheel else [_loops(as_made(blade))])
    ]
    radial = all(blade.geometry.layout == "radial" for blade in blades)
    face = 1 if blades[-1].wheel else Annulus.of(blades[0]).up if radial else 0
    return {"unit": unit, "face": face, "rows": rows}


def _wheel_loops(shape: WheelShape) -> list[Points]:
    """As `_loops`, for the full blade and any splitter."""
    found = []
    for splitter in shape.kinds:
        x = shape.stations(2 * _ALONG, splitter=splitter)
        tip = shape.channel.tip_span(x * (shape.wheel.splitter_length if splitter else 1))
        spans = np.outer(np.linspace(0, 1, 5), tip)
        one, other = (shape.points(x, spans, side, splitter=splitter) for side in (SUCTION, PRESSURE))
        found.append(np.concatenate([one, other[:, ::-1]], axis=1))
    return found


def _disc(disc: Disc) -> Points:
    """The hub and the nose, coarsely; then the corners of the rest."""
    nose, *flat = disc.rest
    return np.vstack([disc.hub[:-1:8], nose[:-1:4], *(line[0] for line in flat)])


def _loops(blade: Blade) -> Points:
    """Outlines from root to tip. Point i and point -1-i face each other, so quadrilaterals cap the tip."""
    annulus, share = Annulus.of(blade), (1 - np.cos(np.linspace(0, np.pi, _ALONG))) / 2
    layers = []
    for outline in outlines(blade, np.linspace(0, 1, 5 if annulus.axial else 2)):
        m = annulus.split(outline)[0]
        order = np.roll(np.arange(len(m)), -m.argmin())
        turn = int(m[order].argmax())
        sides = []
        for side in (order[: turn + 1], np.append(order[turn:], order[0])):
            travel = np.cumsum(np.abs(np.diff(m[side], prepend=m[side[0]])))
            sides.append([np.interp(share * travel[-1], travel, x) for x in outline[side].T])
        layers.append(np.concatenate(sides, axis=1).T)
    return np.array(layers)


def _hub(blade: Blade, blades: Sequence[Blade]) -> Points:
    """A ring under the hub wall. Its depth is for the eye alone: no disc has been designed."""
    annulus = Annulus.of(blade)
    low, high = annulus.low, annulus.high
    m = np.linspace(
        low - 0.04 * annulus.length, high + 0.04 * annulus.length, 2 if annulus.hub.straight else 12
    )
    s = annulus.hub(m)
    outer = max(other.shroud[:, 1].max() for other in blades)
    if annulus.axial:
        back = max(s.min() - 0.09 * outer, 0.4 * s.min())
    else:
        back = annulus.up * (min(annulus.up * s) - 0.035 * outer)
    m, s = np.append(m, m[[-1, 0]]), np.append(s, [back, back])
    return np.column_stack([m, s] if annulus.axial else [s, m])
