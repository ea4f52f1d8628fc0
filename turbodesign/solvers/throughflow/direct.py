"""The flow through given blades, between the inlet's total state and a pressure behind the last row."""

from collections.abc import Sequence
from itertools import pairwise
from math import tan

import numpy as np
from attrs import evolve, frozen

from turbodesign.base.errors import DesignError
from turbodesign.geometry.arcs import throat_place
from turbodesign.geometry.surface import Values
from turbodesign.geometry.tip_gap import gap_factor
from turbodesign.losses.parts import LEAK
from turbodesign.machine import Loss, Machine, Row, hardware_of
from turbodesign.meanline.side_streams import settled, with_cooling
from turbodesign.solvers.row_records import Memory, Models
from turbodesign.solvers.throughflow.elements import Blading, Sections
from turbodesign.solvers.throughflow.equations import Carried, Equations
from turbodesign.solvers.throughflow.field import Field
from turbodesign.solvers.throughflow.flow import AxisymmetricFlow, row_speeds
from turbodesign.solvers.throughflow.gas import Gas
from turbodesign.solvers.throughflow.grid import Grid, grid_of
from turbodesign.solvers.throughflow.laws import CHOKED, Compressor, Passed, Turbine
from turbodesign.solvers.throughflow.settle import settle
from turbodesign.solvers.throughflow.start import first_guess, mean_stations
from turbodesign.solvers.throughflow.walls import Walled, knee, unmixed, wall_shares, weights

_THROTTLE = 0.05
USUAL_MIXING = 0.002  # ε/(cz L) for a stage of length L (Gallimore and Cumpsty 1986)


@frozen(kw_only=True, eq=False)
class Tube:
    """One stream tube's way through one row. `leak` is its weight in the flow through the tip gap."""

    row: Row
    models: Walled
    leak: float
    choked: bool
    limited: bool  # past limit loading


@frozen(eq=False)
class Analysis:
    """`rows` are the means over the mass flow, and `tubes` are each row's from hub to casing."""

    flow: AxisymmetricFlow
    rows: tuple[Row, ...]
    tubes: tuple[tuple[Tube, ...], ...]
    passes: int


def analyse(
    mean: Machine,
    sections: Sequence[Sections],
    models: Models,
    *,
    tubes: int,
    mixing: float = USUAL_MIXING,
    mass_flow: float | None = None,
) -> Analysis:
    """At the speed, inlet and exit pressure of the mean line's operating point, or else at `mass_flow`."""
    problem = _Problem(mean, sections, models, grid_of(mean, tubes), mixing, mass_flow)
    found = settle(mean.fluid, problem.unknowns, problem.first_gas, problem.renew)
    return problem.analysis(found.field, found.equations, found.passes)


class _Problem:
    def __init__(
        self,
        mean: Machine,
        sections: Sequence[Sections],
        models: Models,
        grid: Grid,
        mixing: float,
        mass_flow: float | None,
    ) -> None:
        self._mean, self._models, self._grid, self._mass_flow = mean, models, grid, mass_flow
        self._turbine, self._speed = mean.kind == "turbine", row_speeds(mean)
        self._blading = [
            Blading(g, own, 1.0 if self._turbine else throat_place(g))
            for g, own in zip(hardware_of(mean).rows, sections, strict=True)
        ]
        self._weights = [weights(row, mean.fluid, grid.edges, self._turbine) for row in mean.rows]
        self._law = Turbine if self._turbine else Compressor
        self._factors = [
            (1 + leak * (gap_factor(row.geometry) - 1)).tolist()
            if self._turbine
            else [Compressor.discharge(row, models, mean.fluid)] * len(leak)
            for row, (_, leak) in zip(mean.rows, self._weights, strict=True)
        ]
        self._memory = [[Memory() for _ in grid.shares] for _ in mean.rows]
        self._unmixed = [0.0] * len(mean.rows)  # the entropy that each row's leak makes behind it
        self._mixers = _mixers(grid, mixing)
        self._tubes: list[list[tuple[Passed, Walled]]] = []
        self.unknowns, self.first_gas = first_guess(mean.fluid, grid, mean_stations(mean, grid))

    def renew(self, field: Field, gas: Gas) -> Equations:
        flow, exits = AxisymmetricFlow(self._mean, self._grid, field, gas), self._grid.exits
        rows = flow.averaged_rows()
        self._tubes = [self._through(flow, index, row) for index, row in enumerate(rows)]
        table = np.array([[passed[1:] for passed, _ in tubes] for tubes in self._tubes])
        found, ends = Passed(rows[0], *np.moveaxis(table, -1, 0)), (field.at(exits - 1), field.at(exits))
        throats = np.array([[blading.throat] for blading in self._blading])
        return Equations(
            unknowns=self.unknowns,
            gas=gas,
            carried=self._carried(flow, rows),
            rows=Turbine.fitted(found, *ends, self._speed)
            if self._turbine
            else Compressor.fitted(found, *ends, self._speed, throats),
            speed=self._speed,
            blockage=self._blockage(rows),
            pressure=flow.pressure(-1) if self._mass_flow else self._mean.rows[-1].outlet.state.pressure,
            mass_flow=self._mass_flow,
            throttle=_THROTTLE,
        )

    def _blockage(self, rows: Sequence[Row]) -> Values:
        """A compressor's is that of its mean flow, spread over the span. Each gap keeps what enters it."""
        if self._turbine:
            return 0.0
        exits = np.repeat([self._models.blockage(row) for row in rows], 2)[:-1]
        return np.r_[[self._models.blockage(None)] * self._grid.exits[0], exits][:, None]

    def _through(self, flow: AxisymmetricFlow, index: int, mean: Row) -> list[tuple[Passed, Walled]]:
        fluid, station = self._mean.fluid, self._grid.exits[index]
        a, b = flow.field.at(station - 1), flow.field.at(station)
        kinetic = b.kinetic(flow.speed(index)) + b.temperature * (b.entropy - a.entropy)
        mean = evolve(mean, loss=self._models.loss(mean, fluid))
        if self._turbine and (later := unmixed(mean, self._weights[index][1], self._grid.shares)):
            self._unmixed[index] = (
                later * mean.outlet.relative_velocity**2 / (2 * mean.outlet.state.temperature)
            )
            mean = evolve(mean, loss=Loss({**mean.loss.breakdown, LEAK: mean.loss.breakdown[LEAK] - later}))
        walls = wall_shares(mean, self._weights[index], kinetic, self._grid.shares)
        skews = self._weights[index][0] / self._weights[index][0].max() * (not self._turbine)
        found = []
        elements = self._blading[index].elements(*flow.field.radius[station - 1 : station + 1])
        for row, shares, skewed, factor, memory in zip(
            flow.tube_rows(index, elements),
            walls,
            skews.tolist(),
            self._factors[index],
            self._memory[index],
            strict=True,
        ):
            models = Walled(self._models, shares, knee(self._mean.rows[index]), skewed)
            found.append((self._law.passed(row, models, fluid, memory, factor), models))
        return found

    def _carried(self, flow: AxisymmetricFlow, rows: Sequence[Row]) -> Carried:
        mean, grid, field = self._mean, self._grid, flow.field
        enthalpy, entropy, moment = np.zeros((3, *field.radius.shape))
        relief, first = np.zeros_like(grid.z), mean.rows[0].inlet
        enthalpy[0], entropy[0] = mean.inlet.enthalpy, mean.inlet.entropy
        # The angle is that at the first row, where the flow is faster than up the duct if the walls close in.
        moment[0] = first.radius * tan(first.alpha) * (field.axial[grid.exits[0] - 1] @ grid.shares)
        for index, (row, following) in enumerate(pairwise(rows)):
            station, streams = grid.exits[index] + 1, following.geometry.streams
            if streams and streams.chamber:
                ahead = with_cooling(mean.fluid, row, mean.inlet, rows[0].mass_flow).leaving
                ahead = evolve(ahead, state=evolve(ahead.state, pressure=flow.pressure(station - 1)))
                total = settled(mean.fluid, ahead, streams.chamber)
                relief[station] = total.pressure / (total.density * total.temperature)
                enthalpy[station] = total.enthalpy
                entropy[station] = total.entropy + relief[station] * (
                    field.log_pressure[station - 1] @ grid.shares
                )
            elif row.geometry.streams and row.geometry.streams.coolant:
                gains = [self._coolant(passed.row, index) for passed, _ in self._tubes[index]]
                enthalpy[station], entropy[station], moment[station] = np.transpose(gains)
            entropy[station] += grid.places[station].joined * self._unmixed[index] * self._weights[index][1]
        return Carried(self._mixers, enthalpy, entropy, moment, relief)

    def _coolant(self, row: Row, index: int) -> tuple[float, float, float]:
        """What a tube gains in total enthalpy, entropy and moment. Each gets the same share of coolant."""
        mean, b = self._mean, row.outlet
        inlet_flow = b.mass_flow * mean.rows[0].mass_flow / mean.rows[index].mass_flow
        mixed = with_cooling(mean.fluid, row, mean.inlet, inlet_flow).leaving
        return (
            mixed.total_enthalpy - b.total_enthalpy,
            mixed.state.entropy - b.state.entropy,
            b.radius * (mixed.tangential_velocity - b.tangential_velocity),
        )

    def analysis(self, field: Field, equations: Equations, passes: int) -> Analysis:
        flow, law = AxisymmetricFlow(self._mean, self._grid, field, equations.gas), equations.rows
        assert isinstance(law, Turbine | Compressor)
        spare = law.spare(field.at(self._grid.exits - 1), field.at(self._grid.exits), self._speed)
        tubes = tuple(
            tuple(
                Tube(row=passed.row, models=models, leak=leak, choked=left < CHOKED, limited=passed.limited)
                for (passed, models), leak, left in zip(row, weight[1].tolist(), margins, strict=True)
            )
            for row, weight, margins in zip(self._tubes, self._weights, spare.tolist(), strict=True)
        )
        for index, own in enumerate(tubes):
            _require_branch(flow.tube_rows(index, [tube.row.geometry for tube in own]), own, self._turbine)
        return Analysis(flow, flow.averaged_rows(self._unmixed[-1]), tubes, passes)


def _require_branch(solved: Sequence[Row], tubes: Sequence[Tube], turbine: bool) -> None:
    """The energy equation is also met with the swirl reversed, and continuity by a supersonic flow."""
    for row, tube in zip(solved, tubes, strict=True):
        if turbine and row.outlet.beta * tube.row.outlet.beta < 0:
            raise DesignError(f"part of the flow would leave {row.name} against its blades")
        if (
            not turbine
            and max(s.meridional_velocity / s.state.sound_speed for s in (row.inlet, row.outlet)) > 1
        ):
            raise DesignError(f"the annulus at {row.name} chokes over part of its span")


def _mixers(grid: Grid, mixing: float) -> Values:
    """All the mixing in a row and the gap behind it is done in that gap. A stage is as long as two such."""
    mixers = np.array([np.eye(len(grid.shares)) * place.joined for place in grid.places])
    mixers[0] = 0
    for station in grid.exits[:-1] + 1:
        length, place = float(grid.z[station, 0] - grid.z[station - 2, 0]), grid.places[station]
        mixers[station] = place.joined * grid.mixer(2 * mixing * (length / (place.tip - place.hub)) ** 2)
    return mixers
