"""The body of revolution that carries a wheel's blades. SI."""

from math import pi

import numpy as np
from attrs import frozen

from turbodesign.blades.blade import Points
from turbodesign.blades.wheel.channel import Channel
from turbodesign.machine import Wheel

_RIM_THICKNESS, _RIM_LAND = 0.035, 0.01  # over the inlet radius
_OF_GAP = 0.35  # the most of the vaneless gap that the rim may take
_EXIT_LAND = 0.03  # of hub behind the trailing edge, over the inlet radius
_NOSE_LENGTH, _NOSE_FACE = 0.6, 0.4  # over the hub's wall at the exit: from the bore to its surface


@frozen(kw_only=True, eq=False)
class Disc:
    """The hub, with a flat back face, a rounded nose and a bore.

    Its surface is the channel's hub from m = `start`, a little outside the leading edge, to m = `end`, a
    little behind the trailing edge. `rest` goes on from there as (z, r) lines, each starting where the last
    ends: the nose, its face, the bore (along the shaft's axis if there is none), the back face and the rim.
    """

    start: float
    end: float
    hub: Points
    rest: tuple[Points, Points, Points, Points, Points]

    @classmethod
    def of(cls, channel: Channel, wheel: Wheel, gap: float, fillet_radius: float) -> "Disc":
        """`gap` is the radial room between the blades and the row ahead of them."""
        radius, bore = float(channel.hub[0, 1]), wheel.bore_radius
        start = -min(_RIM_LAND * radius, _OF_GAP * gap) / channel.length
        end = 1 + max(_EXIT_LAND * radius, 2 * fillet_radius) / channel.length
        hub = channel.at(np.concatenate([[start], np.linspace(0, 1, 201), [end]]), 0)
        (front, rim), (shoulder, _) = hub[[0, -1]]
        back, wall = front - (wheel.disc_thickness or _RIM_THICKNESS * radius), wheel.hub_radius - bore
        angle = np.linspace(0, pi / 2, 33)
        nose = np.column_stack(
            [
                shoulder + _NOSE_LENGTH * wall * np.sin(angle),
                wheel.hub_radius - (1 - _NOSE_FACE) * wall * (1 - np.cos(angle)),
            ]
        )
        corners = np.array([nose[-1], (nose[-1, 0], bore), (back, bore), (back, rim), (front, rim)])
        face, hole, behind, edge = (corners[i : i + 2] for i in range(4))
        return cls(start=start, end=end, hub=hub, rest=(nose, face, hole, behind, edge))

    @property
    def outline(self) -> Points:
        """The (z, r) polygon of the whole section, with no point repeated."""
        return np.concatenate([line[:-1] for line in (self.hub, *self.rest)])

    @property
    def rim_radius(self) -> float:
        return float(self.hub[0, 1])

    @property
    def back(self) -> float:
        """z of the back face."""
        return float(self.rest[-1][0, 0])

    @property
    def nose(self) -> float:
        """z of the nose's face."""
        return float(self.rest[0][-1, 0])
