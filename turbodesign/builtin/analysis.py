"""Analyses: each joins a package of `analyses/` to its figures and files in `export/`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from turbodesign.analyses.blade_to_blade.settings import BladeToBladeSettings
from turbodesign.analyses.map.changes import greatest_changes
from turbodesign.analyses.map.settings import AnalysisSettings
from turbodesign.analyses.map.sweep import analyse
from turbodesign.analyses.strength.assess import assess
from turbodesign.analyses.strength.record import Strength
from turbodesign.analyses.strength.settings import StrengthSettings
from turbodesign.analyses.throughflow.analyse import analyse as analyse_throughflow
from turbodesign.analyses.throughflow.record import Throughflow
from turbodesign.analyses.throughflow.settings import ThroughflowSettings
from turbodesign.analyses.throughflow.tubes import tube_at
from turbodesign.base.findings import Findings
from turbodesign.base.model import AnalysisModel
from turbodesign.base.notices import Collect
from turbodesign.export.csv_text import csv_line
from turbodesign.export.map_table import write_map
from turbodesign.export.plots import draw
from turbodesign.host.hookspecs import hookimpl
from turbodesign.machine import Machine, Row
from turbodesign.manufacturing import Manufacturing
from turbodesign.results.result import Result
from turbodesign.solvers.throughflow.grid import require_axial

if TYPE_CHECKING:
    from turbodesign.analyses.blade_to_blade.record import BladeToBlade


def strength(settings: StrengthSettings, result: Result) -> Findings:
    """Stress and vibration of each row's blades, and the stress and burst margin of the rotors' discs."""
    found = assess(settings, result.machine, result.blades)
    figures = partial(_strength_figures, settings, found, result.machine)
    return Findings(values=found.to_dict(), lines=found.summary(), figures=figures, record=found)


def _strength_figures(settings: StrengthSettings, found: Strength, machine: Machine) -> dict[str, Any]:
    drawn = draw("strength", found)
    if settings.campbell:
        drawn |= draw("campbell", found, machine, settings.campbell.engine_orders)
    return drawn


def _strength_changes(a: Mapping[str, Any], b: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    for i, (first, second) in enumerate(zip(a["rows"], b["rows"], strict=False)):
        for name in ("safety_factor", "bending_frequency"):
            yield f"rows.{i}.{name}", first[name], second[name]
        for j, (was, now) in enumerate(
            zip(first.get("modes", ())[:2], second.get("modes", ()), strict=False)
        ):
            yield f"rows.{i}.modes.{j}.frequency", was["frequency"], now["frequency"]
    for i, (first, second) in enumerate(zip(a.get("discs", ()), b.get("discs", ()), strict=False)):
        for name in ("safety_factor", "burst_margin"):
            if name in first and name in second:  # an older result has no burst margin
                yield f"discs.{i}.{name}", first[name], second[name]


def off_design_map(settings: AnalysisSettings, result: Result) -> Findings:
    """The off-design map: the machine's hardware at other speeds, pressures or flows, or on another fluid."""
    limits = Manufacturing(**result.pipeline["manufacturing"])
    machine = _as_designed(result)
    found = analyse(settings, machine, result.duty, result.models, limits, result.pipeline["conditions"])
    return Findings(
        values=found.to_dict(),
        lines=found.summary(),
        figures=partial(draw, "map", found, result.machine),
        files=partial(write_map, found),
        title="Off-design map",
        record=found,
    )


def _as_designed(result: Result) -> Machine:
    """Corrected blades do what the mean line expects of the dimensions that it chose, not of their own."""
    flow = result.analyses.get("blade_to_blade")
    return (flow and getattr(flow.record, "designed", None)) or result.machine


def throughflow(settings: ThroughflowSettings, result: Result) -> Findings:
    """The flow from hub to tip through all the axial rows, by streamline curvature."""
    machine = _as_designed(result)
    require_axial(machine, "throughflow")
    blades = result.blades if machine is result.machine else ()
    if settings.built_blades and not blades:
        with Collect() if result.blades else nullcontext():  # their warnings are given once
            blades = result.models.blades(machine, {})
    found = analyse_throughflow(settings, machine, result.duty, result.models, blades)
    return Findings(
        values=found.to_dict(),
        lines=found.summary(),
        tables=found.tables(),
        figures=partial(draw, "throughflow", found),
        note="The annulus is the machine's, and the blades' edges are those of their mid sections.",
        record=found,
    )


def _tubes(settings: BladeToBladeSettings, result: Result) -> Callable[[int, float], Row] | None:
    """The throughflow's, if it is solved. Blades are corrected towards the design, and so take its tubes."""
    found = result.analyses.get("throughflow")
    if settings.reshapes or not (found and isinstance(found.record, Throughflow) and found.record.solution):
        return None
    return partial(tube_at, found.record.solution)


def blade_to_blade(settings: BladeToBladeSettings, result: Result) -> Findings:
    """The flow between the blades, by the Euler equations and integral boundary layers."""
    # Numba is slow to import.
    from turbodesign.analyses.blade_to_blade.analyse import analyse_cascade, analyse_machine

    if result.has_machine:
        made = Manufacturing(**result.pipeline["manufacturing"]).in_force
        models, tubes = result.models, _tubes(settings, result)
        found = analyse_machine(
            settings, result.machine, result.blades, result.span, made, models.typed_in, models, tubes
        )
    else:
        found = analyse_cascade(settings, result.duty)
    return Findings(
        values=found.to_dict(),
        lines=found.summary(),
        tables=found.tables(),
        figures=partial(draw, "mach", found),
        files=partial(_write_flow_files, settings, found) if settings.vtk or settings.optimise else None,
        title="Blade-to-blade flow",
        note=found.note(),
        record=found,
        blades=found.blades,
    )


def _write_flow_files(settings: BladeToBladeSettings, found: "BladeToBlade", folder: Path) -> None:
    from turbodesign.export.vtk import write_fields

    if settings.vtk:
        write_fields(found, folder)
    if settings.profile and (solution := found.sections[0].solution) and any(c.moved for c in found.changes):
        points = ([z.real, z.imag] for z in solution.problem.profile.outline.tolist())
        text = "".join(map(csv_line, [["x", "y"], *points]))
        (folder / "cascade_optimised.csv").write_text(text, encoding="utf-8", newline="")


def _section_changes(a: Mapping[str, Any], b: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    for i, (first, second) in enumerate(zip(a["sections"], b["sections"], strict=False)):
        for name in ("mass_flow_ratio", "exit_angle", "loss_coefficient"):
            yield f"sections.{i}.{name}", first[name], second[name]


def _throughflow_changes(a: Mapping[str, Any], b: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    for name in ("mass_flow", "power", "efficiency_tt"):
        yield name, a[name], b[name]


@hookimpl
def turbodesign_analysis() -> list[AnalysisModel]:
    return [
        AnalysisModel(
            name="strength",
            settings=StrengthSettings,
            function=strength,
            needs_blades=True,
            changes=_strength_changes,
            units={"tensile_strength": "Pa", "rim_pull": "N"}
            | dict.fromkeys(("rim_width", "rim_depth", "web_thickness", "hub_width", "hub_depth"), "m"),
        ),
        AnalysisModel(
            name="analysis",
            settings=AnalysisSettings,
            function=off_design_map,
            slow=True,
            changes=greatest_changes,
        ),
        AnalysisModel(
            name="throughflow",
            settings=ThroughflowSettings,
            function=throughflow,
            changes=_throughflow_changes,
        ),
        AnalysisModel(
            name="blade_to_blade",
            settings=BladeToBladeSettings,
            function=blade_to_blade,
            needs_blades=True,
            needs_machine=False,
            slow=True,
            changes=_section_changes,
            reshapes=attrgetter("reshapes"),
        ),
    ]
