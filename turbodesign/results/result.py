"""What a run returns, and its form in results.json."""

from collections.abc import Callable, Mapping
from math import isfinite
from pathlib import Path
from typing import Any, Protocol

from attrs import evolve, field, frozen

from turbodesign.analyses.map.points import OffDesignMap
from turbodesign.analyses.strength.record import Strength
from turbodesign.base.errors import DesignError
from turbodesign.base.findings import Findings
from turbodesign.base.notices import Notice
from turbodesign.blades.blade import Blade
from turbodesign.blades.span import SpanFlow
from turbodesign.machine import Machine, Stage
from turbodesign.passage.record import Passage
from turbodesign.results.finite import sum_of_numbers
from turbodesign.results.machine_data import COSTLY, Wanted, machine_data, stages_data
from turbodesign.solvers.row_models import RowModels
from turbodesign.solvers.synthesis import Synthesis
from turbodesign.thermo.duty import Duty

FORMAT = 1
# Those of results.json that are no analysis's, nor a pipeline's keys as well.
RESULT_KEYS = ("pipeline", "provenance", "warnings", "machine", "stages", "synthesis")
# Checked as they were made; or made only by `to_dict`, which checks them.
_SOUND_OR_UNMADE = {"pipeline", "provenance", "warnings", "span", *COSTLY}


class Finding(Protocol):
    """The outcome of a step that follows the design."""

    def to_dict(self) -> dict[str, Any]:
        """Its part of results.json: SI and degrees."""

    def summary(self) -> list[tuple[str, str]]:
        """Its headline figures, as labels and text."""


@frozen
class KeptModels:
    """A result's models. A plugin's are left out of a pickle, since its reader may not have the plugin."""

    models: RowModels | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return KeptModels, (self.models if self.models and self.models.built_in else None,)

    def __deepcopy__(self, memo: object) -> "KeptModels":
        return self


@frozen(kw_only=True)
class Result:
    """One run. Records hold SI and radians; `to_dict` gives SI and degrees.

    `blades` is filled where an exporter or an analysis needs them. `analyses` holds what each found, by
    its name. `files` lists what was written.
    """

    pipeline: Mapping[str, Any]
    provenance: Mapping[str, Any]
    duty: Duty
    _machine: Machine | None = None
    blades: tuple[Blade, ...] = ()
    synthesis: Synthesis | None = None
    span: SpanFlow | None = None
    passage: Passage | None = None
    analyses: Mapping[str, Findings] = field(factory=dict)
    # The first release gave these two analyses' records an attribute each.
    strength: Strength | None = None
    analysis: OffDesignMap | None = None
    warnings: tuple[Notice, ...] = ()
    files: tuple[Path, ...] = ()
    _kept: KeptModels = field(default=KeptModels(), eq=False, repr=False)

    @property
    def name(self) -> str:
        return str(self.pipeline["name"])

    @property
    def has_machine(self) -> bool:
        """False for a pipeline with no `meanline`."""
        return self._machine is not None

    @property
    def machine(self) -> Machine:
        if self._machine is None:
            raise DesignError(
                "this needs a machine, and the pipeline has no `meanline`; add one, or remove this"
            )
        return self._machine

    @property
    def stages(self) -> tuple[Stage, ...]:
        return self._machine.stages if self._machine else ()

    @property
    def models(self) -> RowModels:
        """The pipeline's `loss(row, fluid)` and `exit_angle(row, critical_mach)`, for any row and flow."""
        if self._kept.models is None:
            why = (
                "a plugin's were left behind when it was pickled" if self.has_machine else "it has no machine"
            )
            raise DesignError(f"this needs the result's models, and {why}; run its pipeline again")
        return self._kept.models

    @property
    def findings(self) -> dict[str, Finding]:
        """The steps after the design that were run, and the analyses, by their key in results.json."""
        steps: dict[str, Finding | None] = {
            "synthesis": self.synthesis,
            "span": self.span,
            "passage": self.passage,
        }
        return {key: found for key, found in steps.items() if found is not None} | dict(self.analyses)

    def to_dict(self) -> dict[str, Any]:
        """The contents of results.json."""
        return results_data(self, lambda key: True)


def with_analysis(result: Result, name: str, found: Findings) -> Result:
    """The result with one more analysis."""
    own: dict[str, Any] = {name: found.record} if name in ("strength", "analysis") else {}
    return evolve(result, analyses={**result.analyses, name: found}, **own)


def blades_of(result: Result) -> tuple[Blade, ...]:
    """The result's blades, built now if its run had no use for them."""
    machine, ready = result.machine, result.passage.ready_blades if result.passage else {}
    return result.blades or result.models.blades(machine, ready)


def require_finite(result: Result) -> None:
    """Refuse a result whose records hold a number that is not finite."""
    # Adding the machine's numbers up is quick; writing them out is needed only to name the one at fault.
    sound = ("machine", "stages") if result.has_machine and isfinite(sum_of_numbers(result.machine)) else ()
    results_data(result, lambda key: key not in _SOUND_OR_UNMADE and key not in sound)


def results_data(result: Result, wanted: Wanted) -> dict[str, Any]:
    """results.json, less the top-level and the costly keys that are not `wanted`: a study keeps few."""
    measured = {blade.geometry.name: blade.measured for blade in result.blades}
    parts: dict[str, Callable[[], Any]] = {
        "format": lambda: FORMAT,
        "pipeline": lambda: result.pipeline,
        "provenance": lambda: result.provenance,
        "warnings": lambda: [{"code": n.code, "message": n.message, "row": n.row} for n in result.warnings],
        "machine": lambda: machine_data(result.machine, result.duty, wanted) if result.has_machine else None,
        "stages": lambda: stages_data(result.machine, measured, wanted) if result.has_machine else [],
    }
    parts |= {key: finding.to_dict for key, finding in result.findings.items()}
    return {key: strict(part(), key) for key, part in parts.items() if wanted(key)}


def strict(value: Any, key: str) -> Any:
    """A copy in JSON's own types. A number that is not finite is a failure, never a result."""
    if isinstance(value, float):
        if not isfinite(value):
            raise DesignError(f"the result '{key}' came out as {value}: the inputs are beyond the models")
        return float(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple):
        return [strict(item, key) for item in value]
    if hasattr(value, "tolist"):
        return strict(value.tolist(), key)
    # Most values are plain, finite floats, and a study converts millions: so spare them the call.
    return {str(k): v if type(v) is float and isfinite(v) else strict(v, k) for k, v in value.items()}
