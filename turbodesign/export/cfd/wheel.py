"""The extent of the fluid round one blade of a radial-axial wheel, and its splitter. SI, radians."""

from math import pi

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from turbodesign.blades.blade import Blade, Points
from turbodesign.blades.endwalls import revolved_volume
from turbodesign.blades.span import carried
from turbodesign.blades.wheel.root import Loop
from turbodesign.blades.wheel.shape import WheelShape, in_space
from turbodesign.export.cfd.settings import DomainSettings
from turbodesign.machine import Station
from turbodesign.thermo.fluid import Fluid

_STRAIGHTENING = 0.08  # of the meridian: past the blade, the periodic boundary stops winding over about this
_STEP = 1 / 60  # of the meridian, between samples
_SIDE_POINTS = 600


@frozen(kw_only=True, eq=False)
class WheelDomain:
    """As a `Domain`, with a radial duct before the blade and an axial one behind it. `m` is the channel's."""

    blade: Blade
    shape: WheelShape
    inlet: float
    outlet: float

    @classmethod
    def of(cls, settings: DomainSettings, blade: Blade, shape: WheelShape) -> "WheelDomain":
        """The inlet's duct goes by the blades' spacing there, since swirling flow takes long to cross it."""
        spacing = shape.pitch / len(shape.kinds) * blade.geometry.inlet_radius
        inlet = -settings.inlet_length * spacing / shape.channel.length
        return cls(blade=blade, shape=shape, inlet=inlet, outlet=1 + settings.outlet_length)

    @property
    def pitch(self) -> float:
        return self.shape.pitch

    @property
    def length(self) -> float:
        return self.shape.channel.length

    @property
    def seam(self) -> float:
        """An angle opposite the middle of the passage."""
        return pi + float(self.shape.wrap(0, 0.5) + self.shape.wrap(1, 0.5)) / 2

    @property
    def samples(self) -> Points:
        ends = (self.inlet, 0.0), (0.0, 1.0), (1.0, self.outlet)
        parts = (np.linspace(a, b, max(round((b - a) / _STEP), 3), endpoint=False) for a, b in ends)
        return np.concatenate([*parts, [self.outlet]])

    @property
    def distances(self) -> Points:
        return (self.samples - self.inlet) * self.length

    @property
    def sector_volume(self) -> float:
        """Of one pitch of the channel, blades included."""
        channel = self.shape.channel
        m = np.linspace(self.inlet, self.outlet, 4001)
        outline = np.concatenate([channel.at(m, 0), channel.at(m[::-1], 1)])
        return revolved_volume(outline) * self.pitch / (2 * pi)

    def wall(self, span: float, angle: float = 0.0) -> Points:
        return in_space(self.shape.channel.at(self.samples, span), angle)

    def boundary(self, end: int, spans: Points) -> Points:
        return self.shape.channel.at((self.inlet, self.outlet)[end], spans)

    def place(self, m: ArrayLike, span: ArrayLike) -> Points:
        return self.shape.channel.at(m, span)

    @property
    def edges(self) -> tuple[float, float]:
        return 0.0, 1.0

    def tip_span(self, m: Points) -> Points:
        return self.shape.channel.tip_span(m)

    def loops(self, spans: Points) -> dict[str, tuple[Points, Points]]:
        found = {}
        for splitter in self.shape.kinds:
            x = self.shape.stations(_SIDE_POINTS, splitter=splitter)
            around, side = np.concatenate([x[:-1], x[:0:-1]]), np.repeat([1, -1], len(x) - 1)
            name = "splitter" if splitter else "blade"
            found[name] = self.shape.surface(around, spans[:, None], side, splitter=splitter)
        return found

    def direction(self, end: int) -> tuple[float, float]:
        return (1.0, 0.0) if end else (0.0, -1.0)

    def profiles(self, spans: Points) -> dict[str, Points]:
        loops = (Loop(self.shape, kind) for kind in self.shape.kinds)
        return {
            "Splitter" if loop.splitter else "Main": loop(loop.around[:-1], spans[:, None]) for loop in loops
        }

    def periodic_surface(self, spans: Points) -> Points:
        """It follows the camber, midway between the blade and whichever neighbour it has at lesser theta."""
        m, end = self.samples[:, None], self.shape.wheel.splitter_length
        along = m.clip(0, 1)
        wrap = self.shape.wrap(along + _STRAIGHTENING * np.tanh((m - along) / _STRAIGHTENING), spans)
        past = ((along - end) / (1 - end)).clip(0) if end else 1.0
        return in_space(
            self.shape.channel.at(m, spans), wrap - self.pitch * (1 + past**2 * (3 - 2 * past)) / 4
        )

    def carried(self, fluid: Fluid, station: Station, end: int, span: float = 0.5) -> Station | None:
        """The flow at the row's inlet (`end` 0) or outlet (-1), carried to the domain's."""
        widening = float(self.boundary(0, np.zeros(1))[0, 1]) / self.blade.geometry.inlet_radius
        return station if end else carried(fluid, station, widening, 1.0)
