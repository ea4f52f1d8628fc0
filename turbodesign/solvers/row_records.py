"""What the row equations ask of the models, what they find, and what they remember between solutions."""

from typing import Protocol

from attrs import define, field, frozen

from turbodesign.base.errors import DesignError
from turbodesign.machine import Loss, Row
from turbodesign.thermo.fluid import Fluid, State


class Models(Protocol):
    """What the row equations ask of the loss and deviation models."""

    def loss(self, row: Row, fluid: Fluid) -> Loss:
        """The row's enthalpy loss."""

    def exit_angle(self, row: Row, critical_mach: float) -> float:
        """The relative flow angle out of an unchoked row."""

    def blockage(self, row: Row | None) -> float:
        """The share of a compressor row's exit that the endwall layers displace; with None, of the inlet."""


@frozen
class Exit:
    """The flow out of a row. `shock` is the part of ξ that continuity demands beyond the loss model's.

    `reserve` falls to zero at limit loading, where a lower pressure no longer reaches the blades. `wider` is
    the width of an unchoked exit's stream over that of the throat's.
    """

    row: Row
    critical_mach: float
    shock: float = 0.0
    reserve: float = 1.0
    wider: float = 1.0


@frozen
class Choke:
    """A row at its greatest mass flow, `capacity`. If `divergent`, its exit `stream` could pass more.

    `early_mach` is the exit Mach number of a row that chokes on the saturation line, where the speed of sound
    jumps. Where the fluid's properties end short of choking, this is the last flow that they cover, and
    `failure` says why.
    """

    expansion: float
    stream: float
    throat_capacity: float
    early_mach: float
    failure: DesignError | None

    @property
    def capacity(self) -> float:
        return min(self.throat_capacity, self.stream)

    @property
    def divergent(self) -> bool:
        return self.stream > self.throat_capacity * (1 + 1e-6)


@define
class Trail:
    """Where the last search of one kind ended, as the start of the next."""

    expansion: float = 0.75
    slope: float = 1.3
    loss: float = 0.08
    loss_slope: float = 0.0
    behind: float = 0.0  # the share of the loss behind the throat
    behind_slope: float = 0.0
    ideal: State | None = None
    state: State | None = None


@define
class Memory:
    """First guesses for one row. They change its results by no more than the tolerance."""

    critical: Trail = field(factory=Trail)
    exit: Trail = field(factory=Trail)
    depth: float = 1.3  # of the unchoked solution below the critical one, per unit of `_straightened` margin
