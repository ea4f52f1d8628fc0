"""A pipeline's steps in order, up to the export. Here chosen models meet the physics that calls them."""

from attrs import evolve

from turbodesign.base.errors import DesignError
from turbodesign.base.model import AnalysisModel, Choice
from turbodesign.base.notices import Collect, warn
from turbodesign.base.progress import Step
from turbodesign.base.provenance import versions
from turbodesign.blades.drawn import review_choking_cut
from turbodesign.blades.span import span_flow
from turbodesign.geometry.fit import review_typed_in
from turbodesign.geometry.review import review_hardware, review_throats
from turbodesign.host.analysing import analysed
from turbodesign.host.designing import designed, drafted, limits_of
from turbodesign.host.pipeline import Setup
from turbodesign.host.plugins import Host
from turbodesign.machine import Machine
from turbodesign.meanline.review import review
from turbodesign.passage.record import Passage
from turbodesign.results.result import KeptModels, Result, blades_of
from turbodesign.thermo.fluid import INLET, review_condensation


def solve(setup: Setup, host: Host, with_slow: bool = True) -> Result:
    """Every step but the export; the slow analyses only `with_slow`."""
    duty, provenance = setup.duty, {"versions": dict(versions()), "plugins": dict(host.plugins)}
    result = Result(pipeline=setup.to_dict(), provenance=provenance, duty=duty)
    with Collect() as notices:
        if setup.meanline:
            with Step("Design"):
                result = _with_machine(result, setup)
        else:
            duty.fluid.review(duty.inlet, INLET)
            if setup.passage:
                review_condensation(
                    duty.fluid, {"the inlet": duty.inlet, "the ideal outlet": duty.ideal_outlet}
                )
                with Step("Passage"):
                    result = evolve(result, passage=setup.passage.expect(Passage, duty, None, None))
    chosen = [choice for choice in setup.analyses if with_slow or not _analysis(choice).slow]
    return analysed(evolve(result, warnings=tuple(notices)), chosen)


def draft(setup: Setup) -> Machine:
    """A draft of the machine, with the warnings of its flow and its dimensions."""
    machine = drafted(setup)
    review(machine)
    review_hardware(machine, limits_of(setup))
    assert setup.span
    span_flow(machine, setup.span.number)
    return machine


def _with_machine(result: Result, setup: Setup) -> Result:
    machine, duty, models, synthesis, passage = designed(setup)
    ready = passage.ready_blades if passage else {}
    if review_ignored := getattr(setup.geometry and setup.geometry.settings, "review_ignored_shape", None):
        for name in ready:
            review_ignored(name)
    review(machine)
    review_hardware(machine, limits_of(setup))
    models.review(machine)
    for row in machine.rows if models.typed_in and machine.kind == "turbine" else ():
        if not row.geometry.wheel:
            review_typed_in(row.geometry)
        review_choking_cut(row, machine.fluid)
    assert setup.span
    span = span_flow(machine, setup.span.number, models.layers(machine))
    result = evolve(
        result,
        duty=duty,
        machine=machine,
        synthesis=synthesis,
        span=span,
        passage=passage,
        kept=KeptModels(models),
    )
    result = _with_wanted_blades(result, setup)
    if not result.blades:
        _review_unbuilt(result)
    return result


def _review_unbuilt(result: Result) -> None:
    machine, ready = result.machine, result.passage.ready_blades if result.passage else {}
    review_throats(evolve(machine, rows=tuple(row for row in machine.rows if row.name not in ready)))


def with_built_blades(result: Result) -> Result:
    """A result that was solved without blades, as it would have been with them."""
    with Collect() as estimated:  # built blades are measured instead
        _review_unbuilt(result)
    with Collect() as measured:
        blades = blades_of(result)
    kept = [notice for notice in result.warnings if notice not in estimated]
    return evolve(result, blades=blades, warnings=tuple(dict.fromkeys([*kept, *measured])))


def _with_wanted_blades(result: Result, setup: Setup) -> Result:
    """Blades take far longer than a design, so they are built only for what uses them."""
    exporters = [model for _, model in setup.exporters if model.needs_blades]
    examined = any(_analysis(choice).needs_blades for choice in setup.analyses)
    try:
        return evolve(result, blades=blades_of(result)) if exporters or examined else result
    except DesignError as error:
        if examined or not all(model.describes for model in exporters):
            raise
        warn("no_blades", f"No blades are drawn: {error}")
        return result


def _analysis(choice: Choice) -> AnalysisModel:
    assert isinstance(choice.model, AnalysisModel)
    return choice.model
