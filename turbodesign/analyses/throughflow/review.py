"""Warnings about the flow along the span."""

from collections.abc import Sequence

from turbodesign.analyses.throughflow.record import Throughflow, least_axial, share_of
from turbodesign.analyses.throughflow.settings import ThroughflowSettings
from turbodesign.base.notices import Collect, warn
from turbodesign.blades.blade import Blade
from turbodesign.machine import Machine, Row
from turbodesign.solvers.row_records import Models
from turbodesign.solvers.throughflow.direct import Analysis
from turbodesign.solvers.throughflow.elements import Sections
from turbodesign.thermo.fluid import Fluid

_FLOW_MISS, _EFFICIENCY_MISS = 0.02, 0.02
_THROAT_MISS = 0.03
_STAGNANT = 0.4  # of the mean axial velocity
_BEYOND = 0.25  # of a row's flow, outside a model's range


def review(found: Throughflow, settings: ThroughflowSettings, *, typed_in: bool, inverse: bool) -> None:
    """`inverse` says that the blades are twisted from this solver's flow."""
    mean = found.mean
    if typed_in and (assumed := [row.name for row in mean.rows if not row.geometry.drawing]):
        warn(
            "assumed_twist",
            f"Only the mid section of {', '.join(assumed)} is typed in, so the throughflow takes the twist "
            "that the `span` law gives at this operating point. List a row's sections under `profile` to "
            "use its own.",
        )
    if not (found.solution and found.machine):
        warn(
            "throughflow_not_converged", f"There is no throughflow: {found.reason}. {_remedy(mean, settings)}"
        )
        return
    if found.comparable:
        _review_misses(found.machine, mean, may_twist=not (typed_in or inverse))
    for index in range(len(mean.rows)):
        _review_row(found.solution, index)
    _review_ranges(found.solution)


def review_blades(blades: Sequence[Blade], planned: Sequence[Sections]) -> None:
    """Warn of blades that could not be built as they were planned."""
    for blade, sections in zip(blades, planned, strict=False):
        g, ends = blade.geometry, {"hub": sections[0][1], "tip": sections[-1][1]}
        if g.drawing or g.supersonic_entry:
            continue
        misses = {end: blade.measured[f"{end}_throat"] / own.opening - 1 for end, own in ends.items()}
        end = max(misses, key=lambda name: abs(misses[name]))
        if abs(misses[end]) > _THROAT_MISS:
            warn(
                "throughflow_blades",
                f"The throat of {g.name} at its {end} is built {misses[end]:+.0%} from the planned one, "
                "which the throughflow takes. Set `built_blades: true` in it.",
                g.name,
            )


def _remedy(mean: Machine, settings: ThroughflowSettings) -> str:
    if settings.mass_flow:
        return "That mass flow may choke or stall the machine; change it, or remove it."
    if mean.kind == "compressor":
        return "Part of the span may stall at this pressure. Lower it, or give the throughflow a `mass_flow`."
    return (
        "Part of the span may separate, as far below the design speed or at a hub of negative reaction, or "
        "pass limit loading. The mean line's result stands, but is rough there."
    )


def _review_misses(own: Machine, mean: Machine, may_twist: bool) -> None:
    if abs(miss := own.mass_flow / mean.mass_flow - 1) > _FLOW_MISS:
        remedy = " Where the walls slope, set `equilibrium: throughflow` under `span`." if may_twist else ""
        warn(
            "throughflow_mass_flow",
            f"Over their whole span, the blades pass {abs(miss):.1%} {'more' if miss > 0 else 'less'} than "
            f"the mean line does.{remedy}",
        )
    if abs(miss := own.efficiency_tt - mean.efficiency_tt) > _EFFICIENCY_MISS:
        warn(
            "throughflow_efficiency",
            f"Over the whole span, the efficiency is {100 * abs(miss):.1f} points "
            f"{'above' if miss > 0 else 'below'} the mean line's. Look for the cause in the throughflow's "
            "profiles.",
        )


def _review_row(found: Analysis, index: int) -> None:
    name = found.rows[index].name
    if (ratio := least_axial(found, index)) < _STAGNANT:
        warn(
            "throughflow_separation",
            f"Part of the flow through {name} has only {ratio:.0%} of the mean axial velocity, and may "
            "reverse, which the solver cannot show. Flare its walls less, or unload that end of the blades.",
            name,
        )
    fluid = found.flow.mean.fluid
    with Collect():
        held = share_of(found, index, lambda tube: tube.models.is_held(tube.row, fluid))
    if held:
        warn(
            "throughflow_stall",
            f"In {held:.0%} of the flow through {name}, the loss model asks for more than a tube can lose, "
            "and is held. That part is stalled or shocked, so the flow and the efficiency are likely to be "
            "lower than given.",
            name,
        )
    if share := share_of(found, index, lambda tube: tube.limited):
        warn(
            "throughflow_limit_loading",
            f"{share:.0%} of the flow through {name} is past limit loading, so its profiles and work are "
            "rough. Enlarge its exit annulus, or raise the pressure behind it.",
            name,
        )


def _review_ranges(found: Analysis) -> None:
    """Once for the machine, of rows whose mean line the models do not warn of already."""
    fluid, beyond, example = found.flow.mean.fluid, [], ""
    for index, mean in enumerate(found.flow.mean.rows):
        said = {tube: _doubts(tube.row, tube.models, fluid) for tube in found.tubes[index]}
        share = share_of(found, index, lambda tube: bool(said[tube]))  # noqa: B023
        if share > _BEYOND and not _doubts(mean, found.tubes[index][0].models.models, fluid):
            beyond.append(f"{share:.0%} of {mean.name}")
            example = example or next(filter(None, said.values()))[0]
    if beyond:
        warn(
            "throughflow_model_range",
            f"Along the span, the loss model is outside its range for {', '.join(beyond)}. In one tube: "
            f"{example}",
        )


def _doubts(row: Row, models: Models, fluid: Fluid) -> list[str]:
    with Collect() as notices:
        models.loss(row, fluid)
    return [notice.message for notice in notices if notice.row == row.name]
