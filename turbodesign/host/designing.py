"""The steps that make a machine: meanline, geometry, losses, passage and parasitic losses."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from attrs import evolve

from turbodesign.base.errors import DesignError
from turbodesign.base.model import Choice, MeanlineModel
from turbodesign.base.notices import Collect, repeat, warn
from turbodesign.base.progress import Step
from turbodesign.blades.blade import Blade
from turbodesign.geometry.gaps import gaps, with_gap_losses
from turbodesign.host.pipeline import Setup
from turbodesign.machine import Flow, Hardware, Machine, RowFlow, RowGeometry
from turbodesign.manufacturing import Manufacturing
from turbodesign.meanline.multistage.space import DesignSpace
from turbodesign.passage.coupling import settled
from turbodesign.passage.record import Passage
from turbodesign.solvers import loop
from turbodesign.solvers.operate import operate, operate_at_flow
from turbodesign.solvers.row_models import RowModels
from turbodesign.solvers.row_records import Models
from turbodesign.solvers.sizing import at_power, first_design, usual_flow
from turbodesign.solvers.synthesis import SEARCH_BUDGET, Synthesis, at_winner, synthesise
from turbodesign.thermo.duty import Duty, inlet_at

_MOST_SEARCHES, _SAME_FLOW = 3, 5e-3


class Designed(NamedTuple):
    """A machine, with its `duty` in full and what was found on the way."""

    machine: Machine
    duty: Duty
    models: RowModels
    synthesis: Synthesis | None
    passage: Passage | None


def designed(setup: Setup) -> Designed:
    """The machine for the pipeline's mass flow, or for its power."""
    if (power := setup.conditions.power) is None:
        return _whole(setup)

    def at(held: Synthesis | None, mass_flow: float) -> Designed:
        return _whole(evolve(setup, duty=evolve(setup.duty, given_mass_flow=mass_flow)), held)

    # A search is too coarse to be part of the root. So its winner is sized, and it is repeated at that flow.
    flow = usual_flow(power, setup.duty)
    for _ in range(_MOST_SEARCHES):
        flow, first, of_search = first_design(flow, partial(at, None))
        with Collect() as notices:
            found = at_power(power, first, partial(at, first.synthesis))
        searched, flow = flow, found.machine.mass_flow
        if not (first.synthesis and first.synthesis.variables) or abs(flow / searched - 1) < _SAME_FLOW:
            break
    else:
        warn(
            SEARCH_BUDGET,
            f"The winner was chosen at {searched:.4g} kg/s, and needs {flow:.4g} for this power, so another "
            "may be a little better there. Give that `mass_flow` in place of `power`.",
        )
    repeat([*(notice for notice in of_search if notice.code == SEARCH_BUDGET), *notices])
    return found


def _whole(setup: Setup, held: Synthesis | None = None) -> Designed:
    with Collect() as notices:
        machine, synthesis, models = _design(setup, held=held)
    if setup.conditions.sliding:
        setup = evolve(setup, duty=setup.duty.from_inlet(machine.inlet))
    with Collect() as of_passage:
        passage = _passage(setup, machine, models)
    ready = passage.ready_blades if passage else {}
    if passage and ready and machine.coupled:
        machine, passage = settled(
            passage, models, lambda built: _design(setup, built)[0], lambda m: _passage(setup, m, models)
        )
    else:
        # What was said of a row that the passage has since redesigned no longer holds.
        repeat([*of_passage, *(notice for notice in notices if notice.row not in ready)])
        machine = _with_blades(machine, ready, models) if ready else machine
    return Designed(models.with_parasitic(machine), setup.duty, models, synthesis, passage)


def drafted(setup: Setup) -> Machine:
    """The machine for the pipeline's mass flow, well enough to rank it: see `loop.draft`."""
    machine, _, models = _design(setup, draft=True)
    return models.with_parasitic(machine)


def _design(
    setup: Setup, as_built: Models | None = None, held: Synthesis | None = None, draft: bool = False
) -> tuple[Machine, Synthesis | None, RowModels]:
    """`as_built` takes the place of the chosen models where a passage has designed a blade.

    A search that is `held` keeps that one's winning point.
    """
    meanline = setup.meanline
    assert meanline and setup.losses
    first = _meanline(setup, (Flow, Hardware, DesignSpace), None)
    models = RowModels(
        losses=setup.losses,
        deviation=setup.deviation,
        span=setup.span,
        sections=setup.sections,
        parasitic=setup.parasitic or (),
        typed_in=isinstance(first, Hardware),
    )
    if as_built and not isinstance(first, Flow):
        raise DesignError(
            f"this model designs a blade, which would undo the flow of a '{meanline.model.name}' machine. "
            "Choose a meanline that designs one stage from its settings, or a passage that only checks it.",
            "passage",
        )
    if isinstance(first, Hardware):
        return _operated(first, setup, models), None, models
    if setup.conditions.sliding:
        raise meanline.fault(f"returned {type(first).__name__}; only Hardware finds its inlet pressure")
    if setup.geometry is None:
        raise meanline.fault(f"returned {type(first).__name__}, which needs a `geometry`; or return Hardware")
    rows = partial(_sized, setup, models)
    if isinstance(first, DesignSpace):
        space, limits = _guarded(first, meanline), limits_of(setup)
        found = at_winner(space, held, rows, models) if held else synthesise(space, rows, models, limits)
        return *found, models
    settle = loop.draft if draft and not first.turns_to_axial else loop.design  # a wheel is quick in full
    machine = settle(first, partial(_meanline, setup, Flow), rows, as_built or models)
    for _, gap in gaps([row.geometry for row in machine.rows]):
        own = "radius_ratios" if gap.slope > abs(gap.flare) else "meridional_velocity_ratios"
        gap.require_overlap(f"meanline.{own}" if hasattr(meanline.settings, own) else "meanline")
    return machine, None, models


def _meanline(setup: Setup, kind: type | tuple[type, ...], previous: Machine | None) -> Any:
    choice = setup.meanline
    assert choice
    told = isinstance(choice.model, MeanlineModel) and choice.model.needs_manufacturing
    return choice.expect(kind, setup.duty, previous, *([limits_of(setup)] if told else []))


def _sized(setup: Setup, models: RowModels, flow: Flow) -> tuple[RowGeometry, ...]:
    assert setup.geometry
    rows: tuple[RowGeometry, ...] = setup.geometry.expect(tuple, evolve(flow, manufacturing=limits_of(setup)))
    if len(rows) != len(flow.rows) or not all(isinstance(row, RowGeometry) for row in rows):
        raise setup.geometry.fault(f"must return a RowGeometry for each of the flow's {len(flow.rows)} rows")
    if flow.turns_to_axial:
        models.require_suited(rows[-1])
    return rows


def _operated(hardware: Hardware, setup: Setup, models: RowModels) -> Machine:
    conditions, duty = setup.conditions, setup.duty
    assert setup.meanline
    if duty.given_mass_flow is not None and not conditions.sliding:
        warn("mass_flow_ignored", f"A '{setup.meanline.model.name}' machine finds its own mass flow.")
    models.require_suited(hardware.rows[-1])
    for i, gap in gaps(hardware.rows):
        gap.require_overlap(f"meanline.rows.{i}")
    hardware = evolve(hardware, rows=with_gap_losses(hardware.rows))
    if conditions.sliding:
        return operate_at_flow(hardware, duty, models, partial(inlet_at, conditions, duty.fluid))
    return operate(hardware, duty, models)


def limits_of(setup: Setup) -> Manufacturing:
    assert setup.manufacturing
    return setup.manufacturing.in_force


def _guarded(space: DesignSpace, meanline: Choice) -> DesignSpace:
    """The space, with functions whose failures name their plugin."""
    if meanline.plugin is None:
        return space
    flow = evolve(meanline, model=evolve(meanline.model, function=lambda _, *given: space.flow(*given)))
    return evolve(
        space,
        flow=partial(flow.expect, Flow),
        by_hand=space.by_hand and meanline.guard(space.by_hand),
        measures={name: meanline.guard(measure) for name, measure in space.measures.items()},
    )


def _passage(setup: Setup, machine: Machine, models: RowModels) -> Passage | None:
    def blade(name: str) -> Blade:
        return next(blade for blade in models.blades(machine, {}) if blade.geometry.name == name)

    if setup.passage is None:
        return None
    with Step("Passage"):
        passage: Passage = setup.passage.expect(Passage, setup.duty, machine, blade)
    return passage


def _with_blades(machine: Machine, blades: Mapping[str, Blade], models: RowModels) -> Machine:
    """The same flow, with the dimensions and so the losses of these blades."""
    flow = Flow(
        fluid=machine.fluid,
        inlet=machine.inlet,
        mass_flow=machine.mass_flow,
        shaft_speed=machine.shaft_speed,
        rows=tuple(RowFlow(name=r.name, kind=r.kind, inlet=r.inlet, outlet=r.outlet) for r in machine.rows),
    )
    hardware = tuple(blades.get(row.name, row).geometry for row in machine.rows)
    return loop.design(flow, lambda _: flow, lambda _: hardware, models)
