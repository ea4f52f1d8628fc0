"""The equations of one blade row with a known inlet, for design and analysis, turbine and compressor.

Rothalpy is conserved. The exit pressure and the loss coefficient ξ then fix the exit state and relative
velocity w, and the exit angle β closes continuity, m = ρ w A cos β:

- below choking, β comes from the deviation model and the `bypass`, and continuity gives the pressure;
- the row chokes at the greatest ρw that the loss ahead of its throat allows, through the smaller of its
  throat and exit stream; a straight entry may admit less, as at unique incidence;
- once choked, the pressure is free and continuity gives β, up to limit loading, where the swirl
  peaks: the meridional Mach number is then the critical one, which is 1 without loss.

The exit pressure p is written as the expansion z = sqrt(ln(P/p)) from the loss-free relative total pressure
P, which is nearly proportional to the Mach number for any fluid. A wheel may lose most of an expansion
however slowly the flow leaves, and a compressor's row has a greatest exit pressure. So up to choking their z
is w/sqrt(2P/ρ): nearly the same, without loss.
"""

from collections.abc import Callable
from functools import cached_property
from math import copysign, cos, exp, inf, log, sin, sqrt

from attrs import evolve, frozen

from turbodesign.base.errors import DesignError, FluidError
from turbodesign.base.notices import Collect
from turbodesign.geometry.entry import entry_capacity, has_straight_entry
from turbodesign.geometry.tip_gap import gap_factor
from turbodesign.machine import Loss, Row, RowGeometry, Station
from turbodesign.numerics.roots import Search, find_root
from turbodesign.solvers.bypass import (
    critical_mach,
    loss_behind,
    loss_in_channel,
    share_behind,
    widened,
    widening,
)
from turbodesign.solvers.deviation import ends_at_throat, throat_stream_area
from turbodesign.solvers.row_records import Choke, Exit, Memory, Models, Trail
from turbodesign.solvers.separation import Exhaust, Jet, separated_jet
from turbodesign.thermo.fluid import Fluid, State

TOLERANCE = 1e-9  # on mass flow, relative
_MOST_SPLITS = 30  # times that one state's loss is divided anew about the throat
_NEAR_CHOKING = 0.6, 0.7  # of z
_STEP = 2e-3  # in mass flow: what the branches of a published correlation may miss each other by
_SPLIT_MATTERS = 0.05  # a move of the loss across the throat, over the change in ξ, that restarts a search
_LOOSEST = 0.05  # on ξ, however far the caller is from its own root
_LEAST_STEP = 1e-5  # in z, from which a slope is worth remembering


@frozen
class _Frozen:
    """A loss that is known already, for the flux through a throat at another radius than the exit's."""

    coefficient: float

    def loss(self, row: Row, fluid: Fluid) -> Loss:
        return Loss({"known": self.coefficient})

    def exit_angle(self, row: Row, critical_mach: float) -> float:
        return row.geometry.exit_angle

    def blockage(self, row: Row | None) -> float:
        return 0.0


def loss_growth(geometry: RowGeometry, inlet: Station, fluid: Fluid, models: Models) -> float:
    """d(lost enthalpy)/d(w²/2) near choking, ahead of the throat; inf where ξ may be taken as constant.

    A cascade loses in proportion to its exit's kinetic energy. A wheel, or a row with a supersonic entry,
    loses much at its inlet whatever its exit does, and at a constant ξ would choke too soon.
    """
    if not (geometry.wheel or geometry.supersonic_entry):
        return inf
    u, angle = inlet.blade_speed * geometry.outlet_radius / inlet.radius, geometry.exit_angle

    def energies(z: float) -> tuple[float, float]:
        w = z * sqrt(2 * inlet.state.pressure / inlet.state.density)
        state = fluid.at_hs(inlet.rothalpy + (u * u - w * w) / 2, inlet.state.entropy, inlet.state)
        outlet = _outlet(geometry, state, w * cos(angle), w * sin(angle), u)
        row = Row(geometry=geometry, inlet=inlet, outlet=outlet)
        loss = models.loss(row, fluid)
        ahead = loss.coefficient - loss_behind(loss.breakdown, row, outlet.relative_mach)
        return w * w / 2, ahead * w * w / 2

    try:
        with Collect():  # of a flow that is only a probe
            (slow, less), (fast, more) = map(energies, _NEAR_CHOKING)
    except FluidError:  # the fluid's properties end short of choking
        return inf
    return max((more - less) / (fast - slow), 0.0)


def _outlet(
    g: RowGeometry,
    state: State,
    meridional: float,
    relative_tangential: float,
    u: float,
    blockage: float = 0.0,
) -> Station:
    return Station(
        state=state,
        radius=g.outlet_radius,
        height=g.outlet_height,
        meridional_velocity=meridional,
        tangential_velocity=relative_tangential + u,
        blade_speed=u,
        admission=g.admission,
        blockage=blockage,
    )


class RowEquations:
    """One row behind one inlet flow. `shock` is added to the loss model's ξ.

    Without `bypass`, as in a compressor, all of the flow and all of the loss pass the throat. The
    endwall blockage narrows it too: the inlet's, or the exit's at choking if that is more. A stream tube has
    its own `gap` in place of the row's `gap_factor`.
    """

    def __init__(
        self,
        geometry: RowGeometry,
        inlet: Station,
        fluid: Fluid,
        models: Models,
        memory: Memory,
        shock: float = 0.0,
        tolerance: float = TOLERANCE,
        bypass: bool = True,
        gap: float | None = None,
    ) -> None:
        self.geometry, self.inlet, self.mass_flow = geometry, inlet, inlet.mass_flow
        self._fluid, self._models, self._memory = fluid, models, memory
        self._shock, self._tolerance = shock, tolerance
        self._area = geometry.outlet_area
        self._blade_speed = inlet.blade_speed * geometry.outlet_radius / inlet.radius
        self._enthalpy = inlet.rothalpy + self._blade_speed**2 / 2
        self._total = fluid.at_hs(self._enthalpy, inlet.state.entropy, inlet.state)
        self._angle, self._early_mach = geometry.exit_angle, inf
        self._bypass, self._behind = bypass, 0.0
        self._gap = (gap or gap_factor(geometry)) if bypass else 1.0
        self._by_speed = bool(geometry.wheel) or not (bypass or isinstance(models, _Frozen))
        self._growth = loss_growth(geometry, inlet, fluid, models) + shock

    def expansion(self, pressure: float) -> float:
        """The z of this exit pressure."""
        return sqrt(max(log(self._total.pressure / pressure), 0.0))

    def choke(self) -> Choke:
        """The most that the row can pass with this inlet state and angle."""
        trail = self._memory.critical

        def flow(ideal: State, loss: float) -> Exit:
            state, w = self._stream(ideal, loss, trail)
            row, wider = self._deviated(ideal, state, w, w / state.sound_speed)
            return Exit(row, critical_mach(ideal, state, w, self._behind, self._growth), wider=wider)

        def miss(exit: Exit) -> float:
            return exit.row.outlet.relative_mach / exit.critical_mach - 1

        def at(z: float) -> tuple[float, Exit]:
            exit = self._settle(z, trail, flow, miss)
            return miss(exit), exit

        # The flux is stationary here, so the pressure need not be as exact as the mass flow.
        search = Search(trail.expansion, trail.slope, 0.0, resolution=10 * self._tolerance)
        root = find_root(at, search, 10 * self._tolerance)
        trail.slope = search.slope if root.found else 1.3
        outlet = root.value.row.outlet
        stream = outlet.mass_flow
        throat = inf if self.geometry.supersonic_entry else self._throat_capacity(root.value)
        throat *= 1 - max(self.inlet.blockage, outlet.blockage)
        if has_straight_entry(self.geometry):
            throat = min(throat, entry_capacity(self._fluid, self.geometry, self.inlet))
        self._early_mach = inf if root.found or root.failure else outlet.relative_mach
        return Choke(root.x, stream, throat, self._early_mach, root.failure)

    def _throat_capacity(self, critical: Exit) -> float:
        """The most that throat and tip gap pass, from the exit flow at the critical pressure."""
        g, row, trail = self.geometry, critical.row, self._memory.critical
        state, w = row.outlet.state, row.outlet.relative_velocity
        ahead, wider = trail.loss * (1 - trail.behind), critical.wider
        if g.exit_opening and self._bypass:
            parts = self._models.loss(row, self._fluid).breakdown
            ahead = max(ahead - loss_in_channel(parts, self.mass_flow / row.outlet.mass_flow), 0.0)
            ideal = self._fluid.at_ps(state.pressure, self.inlet.state.entropy, state)
            wider = self._gap * widening(ideal, state, w, trail.loss - ahead)
        if g.throat_radius is None or ends_at_throat(g):
            return state.density * w * throat_stream_area(row, row.outlet.relative_mach) * wider
        inner, models = (
            evolve(g, outlet_radius=g.throat_radius, throat_radius=None),
            _Frozen(ahead + self._shock),
        )
        inlet = evolve(self.inlet, blockage=0.0) if self.inlet.blockage else self.inlet
        alone = RowEquations(inner, inlet, self._fluid, models, Memory(), bypass=False)
        return alone.choke().throat_capacity * self._gap

    def unchoked(self, choke: Choke) -> Exit:
        """The flow at the exit pressure that passes the mass flow, which must be below the capacity."""
        memory, trail = self._memory, self._memory.exit

        wanted = _straightened(self.mass_flow, choke)

        def at(z: float) -> tuple[float, Exit]:
            exit = self._settle(z, trail, self._guided, self._shortfall)
            near = abs(self._shortfall(exit)) < self._tolerance
            return 0.0 if near else wanted - _straightened(exit.row.outlet.mass_flow, choke), exit

        guess = max(
            choke.expansion - memory.depth * wanted, 0.3 * choke.expansion * self.mass_flow / choke.capacity
        )
        search = Search(guess, trail.slope, 0.0, choke.expansion, fails_below=True)
        root = find_root(at, search, 0.0)
        if abs(self._shortfall(root.value)) > _STEP:
            raise root.failure or DesignError(
                f"no exit pressure of {self.geometry.name} passes {self.mass_flow:.4g} kg/s with these loss "
                "and deviation models; try others",
                "losses",
            )
        trail.slope, memory.depth = search.slope, (choke.expansion - root.x) / wanted
        return root.value

    def at_expansion(self, choke: Choke, expansion: float) -> tuple[Exit, float]:
        """The flow that the row then passes, whatever its inlet carries; and what its exit alone would."""
        stream = choke.stream
        if expansion < choke.expansion:
            exit = self._settle(expansion, self._memory.exit, self._guided, lambda _: 0.0)
            if (stream := exit.row.outlet.mass_flow) <= choke.capacity:
                return exit, stream
        self.mass_flow = choke.capacity
        return self.choked(choke, expansion), stream

    def choked(self, choke: Choke, expansion: float) -> Exit:
        """The flow out of the choked row at this expansion. It is real only if it has some `reserve`."""
        full = self.full if choke.divergent else None
        overexpanded = choke.divergent and (full is None or expansion < full[0])
        unfilled = full[0] - expansion if full else -inf  # a channel fills, whatever the meridional velocity

        pressure = self._total.pressure * exp(-(expansion**2))
        jet = separated_jet(self._fluid, full[1], pressure) if full and overexpanded else None

        def flow(ideal: State, loss: float) -> Exit:
            shock = self._shock_loss(ideal, loss, jet) if overexpanded else 0.0
            row = self._continuous(ideal, loss + shock)
            state, w = row.outlet.state, row.outlet.relative_velocity
            vm = self.mass_flow / (self._area * (1 - row.outlet.blockage) * state.density)
            # With loss the swirl peaks short of sonic vm, and no lower pressure can unload the blades.
            mach = 1 if overexpanded and not full else critical_mach(ideal, state, w, growth=self._growth)
            limit = state.sound_speed * mach
            turning = 1 - vm / w + (1e-6 if choke.divergent else 0)  # walls may lead it out meridionally
            return Exit(row, 1.0, self._shock + shock, min(max(1 - vm / limit, unfilled), turning))

        return self._settle(expansion, self._memory.exit, flow, lambda _: 0.0, choked=True)

    @cached_property
    def full(self) -> tuple[float, Station] | None:
        """The expansion at which supersonic flow just fills a choked divergent row, and that exit flow."""

        def at(z: float) -> tuple[float, Station]:
            exit = self._settle(z, self._memory.exit, self._guided, self._shortfall)
            return self._shortfall(exit), exit.row.outlet

        sonic = self.choke().expansion
        root = find_root(at, Search(1.3 * sonic, 1.0, sonic), self._tolerance)
        return (self.expansion(root.value.state.pressure), root.value) if abs(root.miss) < 1e-4 else None

    def _shock_loss(self, ideal: State, loss: float, jet: Jet | None) -> float:
        """What shocks add to ξ where a divergent row exhausts to a pressure above that of its `full` flow.

        A shock inside the channel leaves the angle to the deviation model, and continuity gives the loss.
        """

        def inside(shock: float) -> tuple[float, None]:
            return self._shortfall(self._guided(ideal, loss + shock)), None

        if (miss := inside(0.0)[0]) >= 0:
            return 0.0
        normal = find_root(inside, Search(-miss, 1.0, 0.0), self._tolerance).x
        if self.full is None:
            return normal
        behind = Exhaust(ideal, lambda added: self._continuous(ideal, loss + added).outlet, self._tolerance)
        return behind.loss(self.full[1], normal, jet)

    def _guided(self, ideal: State, loss: float) -> Exit:
        """The flow that leaves at the deviation model's angle, whatever mass that carries."""
        state, w = self._stream(ideal, loss, self._memory.exit)
        mach = min(critical_mach(ideal, state, w, self._behind, self._growth), self._early_mach)
        row, wider = self._deviated(ideal, state, w, mach)
        return Exit(row, mach, self._shock, wider=wider)

    def _shortfall(self, exit: Exit) -> float:
        return 1 - exit.row.outlet.mass_flow / self.mass_flow

    def _continuous(self, ideal: State, loss: float) -> Row:
        """The flow that leaves at the angle that carries the mass flow, or as near to it as can be."""
        state, w = self._stream(ideal, loss, self._memory.exit)
        blockage = self._blockage(state, w)
        vm = min(self.mass_flow / (self._area * (1 - blockage) * state.density), w)
        return self._row(state, vm, copysign(sqrt(w * w - vm * vm), self._angle), blockage)

    def _settle(
        self,
        z: float,
        trail: Trail,
        flow: Callable[[State, float], Exit],
        miss: Callable[[Exit], float],
        choked: bool = False,
    ) -> Exit:
        """The `flow` at this expansion whose ξ is the loss model's, to well within the caller's `miss`."""
        step, ideal = z - trail.expansion, trail.ideal or self._total
        if by_speed := self._by_speed and not choked:
            first = self._loss_at_speed(z, trail)
            ideal = self._ideal_at_speed(z, first, ideal)
        else:
            first = trail.loss + trail.loss_slope * step
            ideal = self._fluid.at_ps(self._total.pressure * exp(-z * z), self.inlet.state.entropy, ideal)
        search = Search(max(first, 0.0), 1.0, 0.0)
        share, splits = min(max(trail.behind + trail.behind_slope * step, 0.0), 1.0), 0
        self._behind = share * search.x
        exit, going = flow(ideal, search.x), True
        while going:
            loss = self._models.loss(exit.row, self._fluid)
            splitting = self._bypass and splits < _MOST_SPLITS
            found = share_behind(loss, exit.row, ideal, self._growth) if splitting else share
            change, moved = search.x - loss.coefficient, abs(found - share) * loss.coefficient
            if max(abs(change), moved) < self._tolerance / 10:
                break
            if moved > _SPLIT_MATTERS * abs(
                change
            ):  # what the search has bracketed holds for the old share only
                search = Search(max(search.x - change / search.slope, 0.0), search.slope, 0.0)
                share, splits = found, splits + 1
            elif not search.advance(change):
                break  # on a jump of the model, where the value in between is the answer
            self._behind = share * search.x
            if by_speed:
                ideal = self._ideal_at_speed(z, search.x, ideal)
            exit = flow(ideal, search.x)
            going = max(abs(change), moved) > max(10 * self._tolerance, min(abs(miss(exit)), _LOOSEST))
        if abs(step) > _LEAST_STEP:
            trail.loss_slope = min(max((search.x - trail.loss) / step, -1.0), 1.0)
            trail.behind_slope = min(max((share - trail.behind) / step, -1.0), 1.0)
        trail.expansion, trail.loss, trail.behind, trail.ideal = z, search.x, share, ideal
        return exit

    def _loss_at_speed(self, z: float, trail: Trail) -> float:
        """A wheel's likely ξ at this z, from the last one."""
        growth = min(self._growth - self._shock, trail.loss)
        return growth + (trail.loss - growth) * (trail.expansion / z) ** 2

    def _ideal_at_speed(self, z: float, loss: float, near: State) -> State:
        """The loss-free state at the pressure that gives a wheel's exit this z with this ξ."""
        kinetic = z * z * self._total.pressure / self._total.density
        enthalpy = self._enthalpy - (1 + loss + self._shock) * kinetic
        return self._fluid.at_hs(enthalpy, self.inlet.state.entropy, near)

    def _stream(self, ideal: State, loss: float, trail: Trail) -> tuple[State, float]:
        """The static state and relative velocity at the pressure of `ideal`."""
        loss += self._shock
        kinetic = (self._enthalpy - ideal.enthalpy) / (1 + loss)
        if kinetic < 1e-9 * ideal.sound_speed**2:
            raise DesignError(
                f"the flow stands still in {self.geometry.name}: its loss takes all of its kinetic energy. "
                "Raise the pressure ratio, or choose another loss model.",
                "losses",
            )
        if loss == 0:
            return ideal, sqrt(2 * kinetic)
        trail.state = self._fluid.at_ph(ideal.pressure, self._enthalpy - kinetic, trail.state or ideal)
        return trail.state, sqrt(2 * kinetic)

    def _deviated(self, ideal: State, state: State, w: float, mach: float) -> tuple[Row, float]:
        """The row whose throat's stream leaves at the deviation model's angle, and how much that widens."""
        blockage = self._blockage(state, w)
        row = self._row(state, w * cos(self._angle), w * sin(self._angle), blockage)
        wider = self._gap * widening(ideal, state, w, self._behind)
        angle = widened(self._models.exit_angle(row, mach), wider)
        if angle == self._angle:
            return row, wider
        self._angle = angle
        return self._row(state, w * cos(angle), w * sin(angle), blockage), wider

    def _blockage(self, state: State, w: float) -> float:
        return 0.0 if self._bypass else self._models.blockage(self._row(state, w, 0.0, 0.0))

    def _row(self, state: State, meridional: float, relative_tangential: float, blockage: float) -> Row:
        outlet = _outlet(self.geometry, state, meridional, relative_tangential, self._blade_speed, blockage)
        return Row(geometry=self.geometry, inlet=self.inlet, outlet=outlet)


def loss_free_capacity(geometry: RowGeometry, inlet: Station, fluid: Fluid, memory: Memory) -> float:
    """The most that a row's throat would pass with no loss, leak or blockage."""
    throat = evolve(
        geometry, outlet_radius=geometry.throat_radius or geometry.outlet_radius, throat_radius=None
    )
    equations = RowEquations(throat, evolve(inlet, blockage=0.0), fluid, _Frozen(0.0), memory, bypass=False)
    return equations.choke().throat_capacity


def _straightened(mass_flow: float, choke: Choke) -> float:
    """The margin to choking, on a scale that is nearly linear in z although the flux peaks there."""
    margin = 1 - mass_flow / choke.capacity
    if choke.divergent:
        return margin
    return copysign(sqrt(abs(margin) + 1e-4) - 1e-2, margin)
