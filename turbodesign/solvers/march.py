"""Marching one mass flow downstream through the rows of a machine."""

from math import inf, sqrt, tan

from attrs import evolve, frozen

from turbodesign.base.errors import DesignError
from turbodesign.machine import Hardware, RowGeometry, Station
from turbodesign.meanline.diffuser import diffused_pressure
from turbodesign.meanline.ducts import across_gap, through_volute
from turbodesign.meanline.side_streams import arrival, with_cooling
from turbodesign.numerics.roots import Search, find_root
from turbodesign.solvers.row import TOLERANCE, RowEquations
from turbodesign.solvers.row_records import Choke, Exit, Memory, Models
from turbodesign.thermo.fluid import Fluid, State


class AnnulusChoke(DesignError):
    """The annulus at the leading edge of row number `index` cannot pass the flow."""

    index = 0


@frozen
class Solved:
    """One row of a march."""

    equations: RowEquations
    choke: Choke
    exit: Exit

    @property
    def expansion(self) -> float:
        return self.equations.expansion(self.exit.row.outlet.state.pressure)


@frozen
class March:
    """The rows that passed the flow: all of them, unless `margin` is negative.

    `margin` is the least that any free row has in hand, and `tightest` is that row's number. A row that is
    already choked has its reserve to limit loading in hand; any other, its spare capacity. `recovery` is
    the rise of pressure in a diffuser behind the last row.
    """

    rows: tuple[Solved, ...]
    margin: float = inf
    tightest: int = 0
    recovery: float = 0.0

    @property
    def exit_pressure(self) -> float:
        return self.rows[-1].exit.row.outlet.state.pressure + self.recovery


class Marcher:
    """Marches through one machine at one shaft speed and inlet state."""

    def __init__(self, hardware: Hardware, speed: float, fluid: Fluid, inlet: State, models: Models) -> None:
        self._hardware, self._speed, self._fluid, self._inlet = hardware, speed, fluid, inlet
        self._models = models
        self._memory = [Memory() for _ in hardware.rows]

    def with_flow(self, mass_flow: float) -> March:
        """No row is choked."""
        hardware, total = self._hardware, self._inlet
        first, tangential, swirl = hardware.rows[0], 0.0, tan(hardware.inlet_flow_angle)
        if hardware.volute:
            moment, entropy = through_volute(hardware.volute, hardware.wall_friction, total, mass_flow)
            total, tangential, swirl = evolve(total, entropy=entropy), moment / first.inlet_radius, 0.0
        blockage = self._models.blockage(None) if hardware.kind == "compressor" else 0.0
        return self._onward(March(()), self._enter(0, first, total, tangential, swirl, mass_flow, blockage))

    def with_expansion(self, ahead: March, index: int, expansion: float) -> March:
        """Row `index` is choked, and expands this far. It keeps its inlet flow from the march `ahead`."""
        row = ahead.rows[index]
        exit = row.equations.choked(row.choke, expansion)
        return self._onward(March((*ahead.rows[:index], evolve(row, exit=exit)), exit.reserve, index))

    def with_shock(self, ahead: March, index: int, shock: float) -> March:
        """The flow into row `index` can respond no further, so a shock in the row adds this much to its ξ."""
        return self._onward(March(ahead.rows[:index]), ahead.rows[index].equations.inlet, shock)

    def _onward(self, march: March, inlet: Station | None = None, shock: float = 0.0) -> March:
        """Carry the march through the remaining rows, the next of which may have its `inlet` given."""
        rows, margin, tightest = list(march.rows), march.margin, march.tightest
        for index, geometry in list(enumerate(self._hardware.rows))[len(rows) :]:
            if margin <= 0:
                break
            inlet = inlet or self._cross(index, geometry, self._leaving(rows), rows[0].equations.mass_flow)
            memory, turbine = self._memory[index], self._hardware.kind == "turbine"
            equations = RowEquations(
                geometry, inlet, self._fluid, self._models, memory, shock, bypass=turbine
            )
            choke = equations.choke()
            spare = choke.capacity / equations.mass_flow - 1
            margin, tightest = min((margin, tightest), (spare, index))
            if spare > 0:
                rows.append(Solved(equations, choke, equations.unchoked(choke)))
            inlet, shock = None, 0.0
        if (diffuser := self._hardware.diffuser) and margin > 0:
            last = self._leaving(rows)
            recovery = diffused_pressure(self._fluid, diffuser, last) - last.state.pressure
            return March(tuple(rows), margin, tightest, recovery)
        return March(tuple(rows), margin, tightest)

    def _leaving(self, rows: list[Solved]) -> Station:
        """The flow behind the last of these rows."""
        return with_cooling(self._fluid, rows[-1].exit.row, self._inlet, rows[0].equations.mass_flow).leaving

    def _cross(self, index: int, geometry: RowGeometry, ahead: Station, inlet_flow: float) -> Station:
        """Past any side streams, then without loss and at constant angular momentum unless into a wheel."""
        step = abs(geometry.inlet_radius / ahead.radius - 1) + abs(geometry.inlet_height / ahead.height - 1)
        if step < 1e-12 and not geometry.streams:
            return evolve(ahead, blade_speed=self._blade_speed(geometry))
        total, moment, mass_flow = arrival(self._fluid, ahead, geometry.streams, inlet_flow)
        tangential = moment / geometry.inlet_radius
        if geometry.wheel:
            kept, gained = across_gap(ahead, geometry.inlet_radius, self._hardware.wall_friction)
            total, tangential = evolve(total, entropy=total.entropy + gained), kept * tangential
        return self._enter(index, geometry, total, tangential, 0.0, mass_flow, ahead.blockage)

    def _enter(
        self,
        index: int,
        g: RowGeometry,
        total: State,
        tangential: float,
        swirl: float,
        mass_flow: float,
        blockage: float,
    ) -> Station:
        """The leading edge's flow, with vθ = `tangential` + `swirl` vm, on the subsonic side of its peak.

        Of `total`, only enthalpy and entropy are used; the rest serves as a first guess.
        """
        flux, state = mass_flow / (g.inlet_area * (1 - blockage)), total
        stretch = sqrt(1 + swirl**2)

        def at(mach: float) -> tuple[float, tuple[State, float]]:
            nonlocal state
            vm = mach * total.sound_speed
            enthalpy = total.enthalpy - (vm**2 + (tangential + swirl * vm) ** 2) / 2
            state = self._fluid.at_hs(enthalpy, total.entropy, state)
            if stretch * vm > state.sound_speed:
                raise choked()
            return state.density * vm / flux - 1, (state, vm)

        def choked() -> AnnulusChoke:
            error = AnnulusChoke(f"the annulus ahead of {g.name} chokes; widen it", "meanline")
            error.index = index
            return error

        guess = flux / (total.density * total.sound_speed)
        root = find_root(at, Search(guess, 1 / guess, 0.0, resolution=1e-7, fails_above=True), TOLERANCE)
        if abs(root.miss) > 1e-6:
            raise root.failure or choked()
        state, vm = root.value
        return Station(
            state=state,
            radius=g.inlet_radius,
            height=g.inlet_height,
            meridional_velocity=flux / state.density,
            tangential_velocity=tangential + swirl * vm,
            blade_speed=self._blade_speed(g),
            admission=g.admission,
            blockage=blockage,
        )

    def _blade_speed(self, geometry: RowGeometry) -> float:
        return self._speed * geometry.inlet_radius if geometry.kind == "rotor" else 0.0
