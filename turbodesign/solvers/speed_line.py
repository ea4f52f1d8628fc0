"""The operating points of one machine at one shaft speed.

As the back pressure falls, the machine moves along one curve, made of stretches that each have a single
unknown. First the mass flow rises, until some row chokes. Then all ahead of that row's throat stands still,
and its exit pressure falls until a later row chokes, and so on. If a row reaches limit loading first, a shock
grows in the row behind it. The curve ends at the limit loading of the last row.

Each stretch's end is a bracketed root, found once for the whole line; so is each point within a stretch.
"""

from functools import partial
from math import sqrt

from attrs import evolve, frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, warn
from turbodesign.machine import Flow, Hardware, Loss, Machine, Row
from turbodesign.meanline.performance import assemble
from turbodesign.numerics.roots import Search, find_root
from turbodesign.solvers.march import AnnulusChoke, March, Marcher, Solved
from turbodesign.solvers.row_records import Models
from turbodesign.solvers.stretch import Obstructed, Stretch
from turbodesign.thermo.fluid import Fluid, State

_JUMP = 1e-3  # a margin left at the end of a stretch that is more than rounding
_LEAST_FLOW = 0.01  # of the choking flow


@frozen(kw_only=True)
class OperatingPoint:
    """A solved point. The first of `choked_rows` sets the mass flow.

    With `limit_loading`, the last row's exit pressure is above the back pressure, which it no longer feels.
    A compressor that is `stalled` is past its estimated stall; `stalled_rows` are past their own.
    """

    machine: Machine
    torque: float
    choked_rows: tuple[str, ...]
    limit_loading: bool
    stalled: bool = False
    stalled_rows: tuple[str, ...] = ()


class SpeedLine:
    """Solves points at one speed, in any order. Each costs less for those before it."""

    _furthest = sqrt(1 - _LEAST_FLOW)  # the t at which the first stretch is given up

    def __init__(self, hardware: Hardware, speed: float, fluid: Fluid, inlet: State, models: Models) -> None:
        self._hardware, self._speed, self._fluid, self._inlet = hardware, speed, fluid, inlet
        self._models = models
        self._marcher = Marcher(hardware, speed, fluid, inlet, models)
        self._stretches: list[Stretch | DesignError] = []

    def at_pressure(self, back_pressure: float) -> OperatingPoint:
        """The point with this static pressure at the outlet; the models warn about it alone."""
        with Collect():
            march, choked, limited = self._find(back_pressure, self._stretches)
        rows = tuple(self._with_loss(solved, i in choked) for i, solved in enumerate(march.rows))
        mass_flow = rows[0].inlet.mass_flow
        flow = Flow(
            fluid=self._fluid,
            inlet=self._inlet,
            mass_flow=mass_flow,
            shaft_speed=self._speed,
            rows=(),
            coupled=True,
            kind=self._hardware.kind,
            volute=self._hardware.volute,
            diffuser=self._hardware.diffuser,
            wall_friction=self._hardware.wall_friction,
        )
        if limited:
            warn(
                "limit_loading",
                f"{rows[-1].name} reaches limit loading at {march.exit_pressure / 1e5:.4g} bar, so the rest "
                "of the expansion does no work. Raise the back pressure, or enlarge the exit annulus.",
                rows[-1].name,
            )
        machine = assemble(flow, rows, back_pressure if limited else None)
        return OperatingPoint(
            machine=machine,
            torque=machine.torque,
            choked_rows=tuple(rows[i].name for i in choked),
            limit_loading=limited,
        )

    def _find(
        self, pressure: float, stretches: list[Stretch | DesignError]
    ) -> tuple[March, tuple[int, ...], bool]:
        """The march, the numbers of its choked rows, and whether the line ended above this pressure."""
        last_row, number, before = len(self._hardware.rows) - 1, 0, None
        while True:
            if number == len(stretches):
                try:
                    stretches.append(self._following(before) if before else self._first())
                except DesignError as error:
                    stretches.append(error)
            if isinstance(stretch := stretches[number], DesignError):
                raise _again(stretch)
            if pressure >= stretch.last.exit_pressure:
                break
            if stretch.failure and not isinstance(stretch.failure, AnnulusChoke):
                raise _again(stretch.failure)
            if last_row in stretch.choked:
                return stretch.last, stretch.choked, True
            number, before = number + 1, stretch
        if last_row in stretch.choked and not self._hardware.diffuser:
            return stretch.march(stretch.last.rows[-1].equations.expansion(pressure)), stretch.choked, False
        try:
            march = stretch.solve(pressure, 1.0 if number else self._furthest)
        except Obstructed as obstacle:
            return self._find(pressure, [*stretches[:number], stretch.short_of(obstacle)])
        return (march if isinstance(march, March) else self._bridge(*march, pressure)), stretch.choked, False

    def _bridge(self, low: March, high: March, pressure: float) -> March:
        """The point between two marches that differ only in that one row's exit pressure has jumped.

        Its mass flow dips or steps as that pressure falls, and is taken to stay level instead.
        """
        pairs = zip(low.rows, high.rows, strict=True)
        ends = [(a.expansion, b.expansion) for a, b in pairs]
        index = next((i for i, (a, b) in enumerate(ends) if a - b > 1e-4), None)
        if index is not None:
            most, least = ends[index]

            def at(expansion: float) -> tuple[float, March]:
                march = self._marcher.with_expansion(high, index, expansion)
                return (1 - march.exit_pressure / pressure if march.margin > 0 else 1.0), march

            slope = (high.exit_pressure - low.exit_pressure) / (pressure * (most - least))
            root = find_root(at, Search((least + most) / 2, slope, least, most), 1e-7)
            if abs(root.miss) < 1e-4:
                return root.value
        raise DesignError(
            "the loss or deviation model jumps near this point, so that no steady flow has this back "
            "pressure; choose another model, or move the pressure ratio",
            "losses",
        )

    def _first(self) -> Stretch:
        # A sonic throat passes about 0.58 ρa of its total state.
        g, inlet = self._hardware.rows[0], self._inlet
        area = min(g.throat_area, g.inlet_area)
        scale = 0.58 * inlet.density * inlet.sound_speed * area
        return Stretch(lambda x: self._marcher.with_flow(scale * x), (), start=0.0, guess=0.9)

    def _following(self, before: Stretch) -> Stretch:
        ahead, index, choked = before.last, before.tightest, before.choked
        if isinstance(before.failure, AnnulusChoke):
            shocked: int | None = before.failure.index
        elif index in choked:
            shocked = index + 1
        else:  # a loss that jumps, as on the saturation line, takes its values in between as a shock's
            shocked = index if ahead.margin > _JUMP else None
        if shocked is not None:
            march, start, guess = partial(self._marcher.with_shock, ahead, shocked), 0.0, 0.1
        else:
            row = ahead.rows[index]
            if row.choke.failure:
                raise _again(row.choke.failure)
            march, choked = partial(self._marcher.with_expansion, ahead, index), (*choked, index)
            # The shock in a divergent row can choke the next on its way out, so start from the far side.
            full = row.equations.full if row.choke.divergent else None
            start, guess = row.expansion, 0.9999 * full[0] if full else row.expansion + 0.1
        return Stretch(march, choked, start=start, guess=guess, start_pressure=ahead.exit_pressure)

    def _with_loss(self, solved: Solved, choked: bool) -> Row:
        exit = solved.exit
        if not choked:
            self._models.exit_angle(exit.row, exit.critical_mach)  # for its warnings
        loss, outlet = self._models.loss(exit.row, self._fluid), exit.row.outlet
        ideal = self._fluid.at_ps(outlet.state.pressure, exit.row.inlet.state.entropy, outlet.state)
        held = 2 * (outlet.state.enthalpy - ideal.enthalpy) / outlet.relative_velocity**2 - exit.shock
        parts = dict(loss.breakdown)
        if loss.coefficient and abs(held - loss.coefficient) > 1e-5:  # the state sits on a jump of the model
            parts = {name: part * max(held, 0) / loss.coefficient for name, part in parts.items()}
        return evolve(exit.row, loss=Loss(parts | ({"passage_shock": exit.shock} if exit.shock else {})))


def _again(error: DesignError) -> DesignError:
    """A copy to raise, since many points may share one cause."""
    return DesignError(error.message, error.key or "conditions")
