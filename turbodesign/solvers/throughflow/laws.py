"""Each row's two equations, in closed form.

Their coefficients are set from the row equations of the mean line, tube by tube, so that the two agree at
the last flow found. Their form only decides how soon that flow settles.
"""

from math import log, tan
from typing import NamedTuple

import numpy as np

from turbodesign.base.errors import DesignError
from turbodesign.geometry.surface import Values
from turbodesign.machine import Row
from turbodesign.solvers.row import RowEquations, loss_free_capacity
from turbodesign.solvers.row_records import Memory, Models
from turbodesign.solvers.throughflow.field import Field
from turbodesign.thermo.fluid import Fluid

_TOLERANCE = 2e-7  # of the row equations
_POWER = 0.2  # 1 - 1/γ, for a total state that need be no more than a guide
_ROUNDING = 1e-3  # of the corner at which a compressor's tube chokes
CHOKED = 2e-3  # a tube with less spare capacity than this counts as choked


class Passed(NamedTuple):
    """What the row equations say of one tube. Fluxes are ρ·cm at the exit; `depth` is ln(P/p) there."""

    row: Row
    entropy: float
    capacity: float
    tangent: float = 0.0
    flux: float = 0.0
    depth: float = 0.0
    critical_depth: float = 0.0
    limited: bool = False
    reached: bool = True


def _total(a: Field, b: Field, speed: Values) -> tuple[Values, Values]:
    """Roughly ln(P/p) at the exit without loss, and a scale of mass flux P/√(P/ρ)."""
    rise = a.kinetic(speed) + speed**2 * (b.radius**2 - a.radius**2) / 2
    heated = np.maximum(1 + _POWER * rise / a.flow_work, 0.1)
    log_total = a.log_pressure + np.log(heated) / _POWER
    return log_total - b.log_pressure, np.exp(log_total) / np.sqrt(a.flow_work * heated)


def _squared_flux(depth: Values, critical: Values) -> Values:
    """Of a convergent nozzle, over the greatest."""
    t = np.minimum(depth / critical, 1)
    return t * np.exp(1 - t)


class Turbine(NamedTuple):
    """A tube passes what its throat does at its exit pressure, and continuity then gives its angle."""

    loss: Values
    offset: Values
    critical: Values
    unchoked: Values
    capacity: Values
    present: Values

    @staticmethod
    def passed(row: Row, models: Models, fluid: Fluid, memory: Memory, gap: float) -> Passed:
        """`gap` is the tube's own `gap_factor`."""
        equations = RowEquations(row.geometry, row.inlet, fluid, models, memory, 0, _TOLERANCE, gap=gap)
        choke, area = equations.choke(), row.geometry.outlet_area
        reached = equations.expansion(row.outlet.state.pressure)
        expansion = reached or choke.expansion / 2  # a guess may put the pressure above the tube's total
        exit, stream = equations.at_expansion(choke, expansion)
        found = exit.row.outlet
        loss = row.outlet.state.temperature * (found.state.entropy - row.inlet.state.entropy)
        return Passed(
            row=exit.row,
            entropy=2 * loss / found.relative_velocity**2,
            capacity=choke.capacity / area,
            flux=stream / area,
            depth=expansion**2,
            critical_depth=choke.expansion**2,
            limited=exit.reserve <= 0,
            reached=reached > 0,
        )

    @classmethod
    def fitted(cls, found: Passed, a: Field, b: Field, speed: Values) -> "Turbine":
        """`found` holds arrays."""
        depth, scale = _total(a, b, speed)
        return cls(
            loss=found.entropy,
            offset=found.reached * (found.depth - depth),
            critical=found.critical_depth,
            unchoked=(found.flux / scale) ** 2 / _squared_flux(found.depth, found.critical_depth),
            capacity=(found.capacity / scale) ** 2,
            present=(np.minimum(found.flux, found.capacity) / scale) ** 2,
        )

    def residuals(self, inlet: Field, outlet: Field, speed: Values) -> tuple[Values, Values]:
        depth, scale = _total(inlet, outlet, speed)
        passes = np.minimum(self.unchoked * _squared_flux(depth + self.offset, self.critical), self.capacity)
        flow = ((outlet.density * outlet.meridional / scale) ** 2 - passes) / (2 * self.present)
        return flow, outlet.temperature * (outlet.entropy - inlet.entropy) / outlet.kinetic(speed) - self.loss

    def spare(self, inlet: Field, outlet: Field, speed: Values) -> Values:
        """The share of each tube's capacity that is not used; 0 past the critical pressure."""
        depth, scale = _total(inlet, outlet, speed)
        spare = 1 - outlet.density * outlet.meridional / scale / np.sqrt(self.capacity)
        return np.where(depth + self.offset < self.critical, np.where(spare > 1e-5, spare + CHOKED, 0), 0)


class Compressor(NamedTuple):
    """A tube leaves at the deviation model's angle. Once it chokes, a shock adds to its loss."""

    loss: Values
    tangent: Values
    capacity: Values
    throat: Values

    @staticmethod
    def discharge(row: Row, models: Models, fluid: Fluid) -> float:
        """The capacity of this row of the mean line, over that with no loss or blockage.

        Every tube takes it. With its own loss ahead of its throat, one would choke as it stalled.
        """
        real = RowEquations(row.geometry, row.inlet, fluid, models, Memory(), bypass=False).choke().capacity
        return real / loss_free_capacity(row.geometry, row.inlet, fluid, Memory())

    @staticmethod
    def passed(row: Row, models: Models, fluid: Fluid, memory: Memory, discharge: float) -> Passed:
        a, b, g = row.inlet, row.outlet, row.geometry
        ideal = fluid.at_ps(b.state.pressure, a.state.entropy, b.state)
        total = a.rothalpy + b.blade_speed**2 / 2
        if total <= ideal.enthalpy:
            raise DesignError(f"the flow cannot reach the pressure behind {row.name}")
        kinetic = (total - ideal.enthalpy) / (1 + models.loss(row, fluid).coefficient)
        gain = fluid.at_ph(ideal.pressure, total - kinetic, b.state).entropy - a.state.entropy
        return Passed(
            row=row,
            entropy=2 * b.state.temperature * gain / a.relative_velocity**2,
            capacity=discharge * loss_free_capacity(g, a, fluid, memory) / g.outlet_area,
            tangent=tan(models.exit_angle(row, 1.0)),
            flux=log(g.inlet_area / g.outlet_area),
        )

    @classmethod
    def fitted(cls, found: Passed, a: Field, b: Field, speed: Values, throat: Values) -> "Compressor":
        capacity = np.log(found.capacity / _total(a, b, speed)[1]) - (1 - throat) * found.flux
        return cls(loss=found.entropy, tangent=found.tangent, capacity=capacity, throat=throat)

    def shock(self, inlet: Field, outlet: Field, speed: Values) -> Values:
        """The loss beyond the model's, over the inlet's kinetic energy."""
        return outlet.temperature * (outlet.entropy - inlet.entropy) / inlet.kinetic(speed) - self.loss

    def spare(self, inlet: Field, outlet: Field, speed: Values) -> Values:
        """The tube's thickness at its throat lies between those at the edges."""
        first, last = (np.log(f.density * f.meridional * (1 - f.blockage)) for f in (inlet, outlet))
        return self.capacity + np.log(_total(inlet, outlet, speed)[1]) - first - self.throat * (last - first)

    def residuals(self, inlet: Field, outlet: Field, speed: Values) -> tuple[Values, Values]:
        turning = outlet.relative_swirl(speed) - self.tangent * outlet.meridional
        shock, spare = self.shock(inlet, outlet, speed), self.spare(inlet, outlet, speed)
        # Fischer and Burmeister's function vanishes where one of the two does, and the other is positive.
        either = shock + spare - np.sqrt(shock**2 + spare**2 + 2 * _ROUNDING**2)
        return turning / np.sqrt(2 * inlet.kinetic(speed) * (1 + self.tangent**2)), either


class Prescribed(NamedTuple):
    """The inverse problem. A row adds moment and entropy; a rotor `keeps` the moment that it meets too."""

    keeps: Values
    moment: Values
    entropy: Values
    velocity: float

    def residuals(self, inlet: Field, outlet: Field, speed: Values) -> tuple[Values, Values]:
        swirl = (outlet.moment - self.keeps * inlet.moment - self.moment) / (outlet.radius * self.velocity)
        return swirl, outlet.temperature * (outlet.entropy - inlet.entropy - self.entropy) / self.velocity**2
