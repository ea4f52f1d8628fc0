"""The analysis: each chosen section of a machine, or one linear cascade, solved side by side and judged."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from math import radians

from attrs import evolve, frozen

from turbodesign.analyses.blade_to_blade.cascade import cascade_problem
from turbodesign.analyses.blade_to_blade.compiled import compile_kernels
from turbodesign.analyses.blade_to_blade.gas import Gas, tabulate
from turbodesign.analyses.blade_to_blade.problem import Problem
from turbodesign.analyses.blade_to_blade.record import BladeToBlade, SectionFlow
from turbodesign.analyses.blade_to_blade.review import review
from turbodesign.analyses.blade_to_blade.revise import Reviser
from turbodesign.analyses.blade_to_blade.rows import Tubes, problem_of, row_at
from turbodesign.analyses.blade_to_blade.settings import BladeToBladeSettings
from turbodesign.analyses.blade_to_blade.solve import solve
from turbodesign.analyses.blade_to_blade.stream import stream_surface
from turbodesign.analyses.blade_to_blade.trial import Mapper
from turbodesign.analyses.blade_to_blade.verdict import verdict_of
from turbodesign.analyses.blade_to_blade.wall import openings
from turbodesign.analyses.blade_to_blade.whole import Solver
from turbodesign.base.errors import DesignError, InputError, suggest
from turbodesign.base.notices import warn
from turbodesign.base.process import usable_cores
from turbodesign.base.progress import track
from turbodesign.blades.blade import Blade
from turbodesign.blades.outline import profile_of
from turbodesign.blades.span import SpanFlow
from turbodesign.machine import Machine
from turbodesign.manufacturing import Manufacturing
from turbodesign.solvers.row import loss_growth
from turbodesign.solvers.row_records import Models
from turbodesign.thermo.duty import Duty
from turbodesign.thermo.fluid import Fluid

_WIDEST = 20.0  # pitch of a linear cascade, over its chord
_USUAL_LIMITS = Manufacturing()


@frozen(eq=False)
class _Job:
    """A section with all that its solver needs, or with its `reason` already."""

    section: SectionFlow
    given: tuple[Problem, Gas] | None = None


def analyse_machine(
    settings: BladeToBladeSettings,
    machine: Machine,
    blades: Sequence[Blade],
    flow: SpanFlow | None,
    made: Manufacturing = _USUAL_LIMITS,
    typed_in: bool = False,
    models: Models | None = None,
    tubes: Tubes | None = None,
) -> BladeToBlade:
    """A radial row's flow is the same all along its span, so it is solved once, at mid span, as is a wheel.

    `made` and `typed_in` matter only where the settings change the blades, and the design's `models`
    only where a wheel chokes. A throughflow's `tubes` take the place of the design's `flow`.
    """
    if settings.profile is not None:
        raise InputError(
            "a linear cascade stands alone; remove this key, or the `meanline`", "blade_to_blade.profile"
        )
    names = [row.name for row in machine.rows]
    for name in settings.rows or ():
        if name not in names:
            raise InputError(f"there is no row '{name}'; {suggest(name, names)}", "blade_to_blade.rows")
    chosen = [blade for blade in blades if blade.geometry.name in (settings.rows or names)]
    for name in (blade.geometry.name for blade in chosen if blade.wheel and set(settings.spans) != {0.5}):
        warn(
            "mid_span_only",
            f"{name} is solved at mid span only: the design has no flow at a radial-axial wheel's other "
            "spans. Take those to CFD, with the exporter `mesh` or `turbogrid`.",
            name,
        )

    def jobs_of(blade: Blade, spans: Sequence[float]) -> Iterator[_Job]:
        index = names.index(blade.geometry.name)
        row = machine.rows[index]
        growth = (
            loss_growth(row.geometry, row.inlet, machine.fluid, models) if blade.wheel and models else 0.0
        )
        for span in dict.fromkeys(spans if row.geometry.layout == "axial" else [0.5]):
            section = SectionFlow(name=row.name, span=span, design=row, loss_growth=growth)
            try:
                design = row_at(machine, flow, index, span, blade, tubes)
                surface = stream_surface(design.geometry, blade, span)
                placed = evolve(section, design=design, surface=surface)
                yield _job(settings, placed, machine.fluid, problem_of(design, surface, machine.fluid))
            except DesignError as error:
                yield _Job(evolve(section, reason=error.message))

    with _threads() as mapper:

        @cache
        def solved(*some: Blade, spans: tuple[float, ...] = settings.spans) -> tuple[SectionFlow, ...]:
            jobs = [job for blade in some for job in jobs_of(blade, spans)]
            return _run(settings, jobs, machine.coupled or bool(tubes), mapper)

        found = BladeToBlade(solved(*chosen), from_throughflow=bool(tubes))
        if settings.reshapes:
            reviser = Reviser(
                settings=settings, made=made, mapper=mapper, coupled=machine.coupled, designed=not typed_in
            )
            found = evolve(_revised(reviser, chosen, found.sections, solved), designed=machine)
    return _reviewed(found, settings)


def _revised(
    reviser: Reviser,
    blades: Sequence[Blade],
    as_built: Sequence[SectionFlow],
    solved: Solver,
) -> BladeToBlade:
    sections: list[SectionFlow] = []
    changes, changed = [], []
    for blade in blades:
        own = [section for section in as_built if section.name == blade.geometry.name]
        change, new = reviser.row(blade, own, solved)
        changes.append(change)
        changed += [] if new is blade else [new]
        sections += own if new is blade else solved(new)
    return BladeToBlade(tuple(sections), tuple(changes), tuple(changed))


def analyse_cascade(settings: BladeToBladeSettings, duty: Duty) -> BladeToBlade:
    """The settings' profile, between the duty's inlet total state and its outlet pressure."""
    if settings.profile is None or settings.pitch is None:
        raise InputError("give a `profile` and a `pitch` for a linear cascade, or add a `meanline`")
    profile, pitch = profile_of(settings.profile), settings.pitch
    size = float(abs(profile.leading[0] - profile.trailing[0]))
    if pitch > _WIDEST * size:
        raise InputError(
            f"the pitch is {pitch / size:.3g} times the chord of {1e3 * size:.4g} mm; check their units",
            "blade_to_blade.pitch",
        )
    try:
        openings(profile, pitch)
    except DesignError as error:
        message = f"{error.message}. Its chord is {1e3 * size:.4g} mm; check the units of both"
        raise InputError(message, "blade_to_blade.pitch") from error
    problem = cascade_problem(
        duty.fluid,
        profile,
        pitch,
        total=duty.inlet,
        inlet_angle=radians(settings.inlet_angle or 0),
        exit_pressure=duty.outlet_pressure,
    )
    job = _job(settings, SectionFlow(name="cascade", span=0.5), duty.fluid, problem)
    with _threads() as mapper:
        (section,) = _run(settings, [job], False, mapper)
        if not settings.optimise:
            return _reviewed(BladeToBlade((section,)), settings)
        change = Reviser(settings=settings, made=_USUAL_LIMITS, mapper=mapper).cascade(section)
    if change.moved:
        section = evolve(section, solution=change.sections[0].after.solution)
    return _reviewed(BladeToBlade((section,), (change,)), settings)


def _job(settings: BladeToBladeSettings, section: SectionFlow, fluid: Fluid, problem: Problem) -> _Job:
    """Fluids are not safe to share among threads, so their tables are made beforehand."""
    if settings.turbulence is not None:
        problem = evolve(problem, turbulence=settings.turbulence)
    return _Job(section, (problem, tabulate(fluid, problem, settings.viscous)))


def _run(
    settings: BladeToBladeSettings, jobs: Sequence[_Job], coupled: bool, mapper: Mapper
) -> tuple[SectionFlow, ...]:
    def solved(job: _Job) -> SectionFlow:
        if job.given is None:
            return job.section
        try:
            solution, design = solve(*job.given, fineness=settings.fineness), job.section.design
        except DesignError as error:
            return evolve(job.section, reason=error.message)
        verdict = verdict_of(design, solution, coupled, job.section.loss_growth) if design else None
        return evolve(job.section, solution=solution, verdict=verdict)

    return tuple(track(mapper(solved, jobs), "Blade-to-blade flow", len(jobs)))


@contextmanager
def _threads() -> Iterator[Mapper]:
    """A `map` over all cores; the kernels release the interpreter's lock."""
    compile_kernels()
    pool = ThreadPoolExecutor(usable_cores())
    try:
        yield pool.map
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _reviewed(found: BladeToBlade, settings: BladeToBladeSettings) -> BladeToBlade:
    for section in found.sections:
        review(section, settings.fineness)
    return found
