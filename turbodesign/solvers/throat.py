"""The inverse of the row equations: the exit metal angle and opening that give a designed flow."""

from functools import partial
from math import copysign, degrees, inf, pi, radians

from attrs import define, evolve, field

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import warn
from turbodesign.geometry.cascade import opening_for_angle
from turbodesign.geometry.entry import entry_capacity, has_straight_entry
from turbodesign.geometry.tip_gap import gap_factor
from turbodesign.machine import Machine, Row, RowGeometry
from turbodesign.meanline.wheel import wheel_opening
from turbodesign.numerics.roots import Search, find_root
from turbodesign.solvers.bypass import critical_mach, share_behind, widened, widening
from turbodesign.solvers.row import RowEquations, loss_growth
from turbodesign.solvers.row_records import Choke, Memory, Models
from turbodesign.thermo.fluid import Fluid, State

_SPARE_ENTRY, _MOST_TURN = (
    1.005,
    radians(15),
)  # what an entry passes of the flow, and how far it may be opened
_WIDE_GAP = 0.15  # of a row's height; the leak through more may keep the flow from its angle


@define
class ThroatSetter:
    """Sets one row's blades on each pass of a design, starting from where the last pass ended."""

    fluid: Fluid
    models: Models
    _memory: Memory = field(factory=Memory)
    _turn: float = 0.0  # of the metal, from the geometry model's angle to the one that chokes
    _throat: float = 1.0  # of a divergent row, over the geometry model's
    _behind: float = 0.0  # the share of the loss behind the throat
    _growth: float = inf  # of a wheel's loss

    def learn(self, row: Row) -> float:
        """Note how the loss of the row as set divides about its throat; return how far that moved."""
        before, self._behind = (
            self._behind,
            share_behind(row.loss, row, _ideal(row, self.fluid), self._growth),
        )
        return abs(self._behind - before) * row.loss.coefficient

    def set(self, row: Row, tolerance: float) -> RowGeometry:
        """The row's hardware, changed so that its analysis returns this flow within `tolerance`."""
        outlet, ideal = row.outlet, _ideal(row, self.fluid)
        self._growth = loss_growth(row.geometry, row.inlet, self.fluid, self.models)
        if has_straight_entry(row.geometry) and not row.geometry.supersonic_entry:
            row = evolve(row, geometry=self._entered(row))
        if row.geometry.exit_opening is None and outlet.relative_mach > 1:
            return self._choked_at_exit(row, tolerance)
        geometry, mach = self._deviating(row, ideal, tolerance)
        if geometry.supersonic_entry:  # its entry sets the flow, and continuity the angle, whatever its metal
            return evolve(row.geometry, exit_opening=geometry.exit_opening)
        if row.geometry.exit_opening is None and outlet.relative_mach > mach:
            return self._choked_at_exit(row, tolerance)
        if row.geometry.exit_opening is not None and outlet.relative_mach > mach:
            return self._choked_inside(row, geometry, tolerance)
        choke = self._choke(row, geometry, max(tolerance, 1e-3 * (1 - outlet.relative_mach / mach) ** 2))
        if choke.early_mach < mach:
            choke = self._choke(row, geometry, tolerance)
            if outlet.state.quality is not None and row.geometry.exit_opening is None:
                return self._choked_at_exit(row, tolerance)
            geometry, _ = self._deviating(row, ideal, tolerance, choke.early_mach)
            choke = self._choke(row, geometry, tolerance)
        if choke.failure or choke.capacity >= outlet.mass_flow:
            return geometry
        if choke.divergent:
            return self._choked_inside(row, geometry, tolerance)
        return self._choked_at_exit(row, tolerance)

    def _entered(self, row: Row) -> RowGeometry:
        """The blades, with a subsonic entry turned towards meridional if it would choke."""
        g = row.geometry

        def at(turn: float) -> tuple[float, RowGeometry]:
            turned = evolve(g, inlet_angle=g.inlet_angle - copysign(turn, g.inlet_angle))
            return entry_capacity(self.fluid, turned, row.inlet) / row.inlet.mass_flow - _SPARE_ENTRY, turned

        if at(0.0)[0] >= 0:
            return g
        root = find_root(at, Search(0.01, 1.0, 0.0, min(abs(g.inlet_angle), _MOST_TURN)), 1e-10)
        if not root.found:
            raise DesignError(
                f"the noses of {row.name} choke its entry. Thin them, give it fewer blades, or raise the "
                "reaction.",
                f"geometry.{row.kind}.leading_edge_diameter",
            )
        return root.value

    def _deviating(
        self, row: Row, ideal: State, tolerance: float, early_mach: float = inf
    ) -> tuple[RowGeometry, float]:
        """The blades from which the deviation model gives the designed angle, and their critical Mach number.

        The share of the loss behind the throat is the last pass's, and settles with the losses.
        """
        state, w = row.outlet.state, row.outlet.relative_velocity
        behind = self._behind * 2 * max(state.enthalpy - ideal.enthalpy, 0.0) / w**2
        mach, wider = (
            min(critical_mach(ideal, state, w, behind, self._growth), early_mach),
            widening(ideal, state, w, behind),
        )

        def at(angle: float) -> tuple[float, RowGeometry]:
            geometry = _turned(row.geometry, angle)
            turned = Row(geometry=geometry, inlet=row.inlet, outlet=row.outlet)
            leaving = widened(self.models.exit_angle(turned, mach), wider * gap_factor(geometry))
            return leaving - row.outlet.beta, geometry

        root = find_root(at, Search(row.geometry.exit_angle, 1.0, -pi / 2, pi / 2), tolerance / 10)
        if not root.found:
            raise root.failure or _no_blade(row)
        return evolve(root.value, bypass=wider * gap_factor(root.value)), mach

    def _choked_at_exit(self, row: Row, tolerance: float) -> RowGeometry:
        """The convergent blades that choke at the designed mass flow."""
        given, sign = abs(row.geometry.exit_angle), (1 if row.outlet.beta > 0 else -1)

        def at(angle: float) -> tuple[float, RowGeometry]:
            geometry = _turned(row.geometry, sign * angle)
            return 1 - self._choke(row, geometry, tolerance).capacity / row.outlet.mass_flow, geometry

        slope = abs(row.outlet.tangential_velocity - row.outlet.blade_speed) / row.outlet.meridional_velocity
        search = Search(given + self._turn, max(slope, 0.1), 0.0, pi / 2)
        root = find_root(at, search, tolerance)
        if abs(root.miss) > max(tolerance, 1e-4):
            raise root.failure or _no_blade(row)
        self._turn = root.x - given
        return root.value

    def _choked_inside(self, row: Row, blades: RowGeometry, tolerance: float) -> RowGeometry:
        """These blades, with the throat ahead of their divergent part sized for the mass flow."""

        def at(scale: float) -> tuple[float, RowGeometry]:
            geometry = evolve(blades, opening=scale * row.geometry.opening)
            return self._choke(row, geometry, tolerance).throat_capacity / row.outlet.mass_flow - 1, geometry

        root = find_root(at, Search(self._throat, 1.0, 0.0), tolerance)
        if abs(root.miss) > max(tolerance, 1e-4):
            raise root.failure or _no_blade(row)
        self._throat = root.x
        return root.value

    def _choke(self, row: Row, geometry: RowGeometry, tolerance: float) -> Choke:
        return RowEquations(geometry, row.inlet, self.fluid, self.models, self._memory, 0, tolerance).choke()


def review_loading(machine: Machine, models: Models) -> None:
    """Warn of a coupled turbine's rows whose analysis will not return the design.

    Those are past limit loading below a meridional Mach 1, or have an entry that spills some of its stream.
    """
    for row in machine.rows if machine.kind == "turbine" else ():
        if row.geometry.supersonic_entry:
            spilt = 1 - entry_capacity(machine.fluid, row.geometry, row.inlet) / row.mass_flow
            if spilt > 1e-5:
                warn(
                    "entry_spills",
                    f"The entry of {row.name} takes {spilt:.2%} less than its stream, so an analysis will "
                    "find a steeper and slower one. Turn the flow ahead of it further from meridional, or "
                    "thin its noses.",
                    row.name,
                )
        mach = row.outlet.meridional_velocity / row.outlet.state.sound_speed
        ideal, growth = (
            _ideal(row, machine.fluid),
            loss_growth(row.geometry, row.inlet, machine.fluid, models),
        )
        limit = critical_mach(ideal, row.outlet.state, row.outlet.relative_velocity, growth=growth)
        if limit < mach <= 1:
            warn(
                "limit_loading",
                f"The meridional Mach number behind {row.name} is {mach:.2f}, past the {limit:.2f} of limit "
                "loading, so an analysis will not return the design. Lower the meridional velocity there.",
                row.name,
            )


def _ideal(row: Row, fluid: Fluid) -> State:
    """The loss-free state at the row's exit pressure."""
    return fluid.at_ps(row.outlet.state.pressure, row.inlet.state.entropy, row.outlet.state)


def _turned(g: RowGeometry, exit_angle: float) -> RowGeometry:
    """The row with another exit angle, and the openings that go with it."""
    if g.wheel:
        width = partial(wheel_opening, g.wheel, blade_count=g.blade_count, edge=g.trailing_edge_thickness)
        if (opening := g.opening + width(exit_angle=exit_angle) - width(exit_angle=g.exit_angle)) <= 0:
            raise DesignError(f"the trailing edges of {g.name} would close its throat; thin them", "geometry")
        return evolve(g, exit_angle=exit_angle, opening=opening)
    way = 0 if g.layout == "axial" else 1 if g.outlet_radius > g.inlet_radius else -1
    new, old = (
        opening_for_angle(angle=a, radius=g.outlet_radius, blade_count=g.blade_count, radial=way)
        for a in (exit_angle, g.exit_angle)
    )
    scale = new / old
    return evolve(
        g,
        exit_angle=exit_angle,
        opening=scale * g.opening,
        exit_opening=g.exit_opening and scale * g.exit_opening,
    )


def _no_blade(row: Row) -> DesignError:
    remedy = "Turn the flow further from meridional, flare the row less, or give it more blades."
    if (share := row.geometry.tip_gap / row.outlet.height) > _WIDE_GAP:
        remedy = f"Its tip gap is {share:.0%} of its height: narrow that, or turn the flow less."
    return DesignError(
        f"no exit angle of {row.name}'s blades passes the mass flow at {degrees(row.outlet.beta):.1f}°, the "
        f"designed flow angle. {remedy}",
        "meanline",
    )
