"""The analysis: a machine's blades in the axisymmetric solver, at the mean line's operating point."""

from collections.abc import Sequence

from attrs import evolve

from turbodesign.analyses.throughflow.record import Throughflow
from turbodesign.analyses.throughflow.review import review, review_blades
from turbodesign.analyses.throughflow.settings import ThroughflowSettings
from turbodesign.base.errors import DesignError, first_sentence
from turbodesign.base.notices import Collect
from turbodesign.blades.blade import Blade
from turbodesign.blades.plan import Plan
from turbodesign.machine import Flow, Machine, hardware_of
from turbodesign.meanline.performance import assemble
from turbodesign.solvers.operate import operate
from turbodesign.solvers.row_models import RowModels
from turbodesign.solvers.throughflow import direct
from turbodesign.solvers.throughflow.elements import Sections
from turbodesign.solvers.throughflow.sections import built_sections, planned_sections
from turbodesign.thermo.duty import Duty


def analyse(
    settings: ThroughflowSettings,
    design: Machine,
    duty: Duty,
    models: RowModels,
    blades: Sequence[Blade] = (),
) -> Throughflow:
    """`blades` are measured if the settings say so, and are otherwise only checked against their plan."""
    assert models.span
    mean, layers = design, models.layers(design)
    try:
        if settings.built_blades:
            sections = [built_sections(blade) for blade in blades]
        else:
            sections = planned_sections(design, Plan(design, models.span.number, layers, models.typed_in))
            review_blades(blades, sections)
        with Collect():
            if not design.coupled:  # its states leave out the losses
                mean = operate(hardware_of(design), duty, models)
            found = at_point(settings, mean, sections, models, duty.outlet_pressure)
    except DesignError as error:
        found = Throughflow(mean=mean, reason=first_sentence(error.message))
    review(found, settings, typed_in=models.typed_in, inverse=layers is not None)
    return found


def at_point(
    settings: ThroughflowSettings,
    mean: Machine,
    sections: Sequence[Sections],
    models: RowModels,
    pressure: float,
) -> Throughflow:
    """Blades of these `sections` at any operating point of the mean line, which has this back `pressure`."""
    found = direct.analyse(
        mean,
        sections,
        models,
        tubes=settings.streamlines - 1,
        mixing=settings.mixing,
        mass_flow=settings.mass_flow,
    )
    flow = Flow(
        fluid=mean.fluid,
        inlet=mean.inlet,
        mass_flow=found.rows[0].mass_flow,
        shaft_speed=mean.shaft_speed,
        rows=(),
        coupled=True,
        kind=mean.kind,
        diffuser=mean.diffuser,
    )
    held = settings.mass_flow is not None
    rows = tuple(evolve(row, loss=models.loss(row, mean.fluid)) for row in found.rows)
    machine = assemble(flow, rows, None if held else pressure)
    return Throughflow(mean=mean, solution=found, machine=machine, comparable=not held)
