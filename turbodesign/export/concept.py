"""The machines that are suggested for a duty, and their files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from attrs import frozen

from turbodesign.base.notices import Notice
from turbodesign.export.csv_text import csv_line
from turbodesign.export.pipeline_text import write_pipeline

AS_GOOD = 0.01  # of efficiency: designs so near to the best give the ranges


class Figures(NamedTuple):
    """SI, but for the speed. The specific figures are of the whole drop and the ideal volume at the exit."""

    efficiency_shaft: float
    efficiency_ts: float
    shaft_speed_rpm: float
    diameter: float
    length: float
    stages: int
    specific_speed: float
    specific_diameter: float
    shaft_power: float
    mass_flow: float
    coolant: float  # over the inlet's flow


@frozen(kw_only=True)
class Concept:
    """A kind's best machine. `doubt` is of its efficiency, either way.

    `others` are the sound designs that the search met, and `binding` the limits that this one lies on.
    """

    kind: str
    title: str
    pipeline: dict[str, Any]
    figures: Figures
    doubt: float
    evidence: str
    others: tuple[Figures, ...]
    binding: tuple[str, ...]
    warnings: tuple[Notice, ...]

    def span(self, name: str) -> tuple[float, float]:
        """The range of a figure among the designs that are about as good."""
        least = self.figures.efficiency_shaft - AS_GOOD
        values = [getattr(one, name) for one in (self.figures, *self.others) if one.efficiency_shaft >= least]
        return min(values), max(values)

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys(notice.code for notice in self.warnings))


@frozen
class RuledOut:
    kind: str
    title: str
    reason: str


def write_concepts(ranked: Sequence[Concept], ruled_out: Sequence[RuledOut], folder: Path) -> None:
    """A pipeline for each, concepts.csv, ruled_out.csv and the chart."""
    from turbodesign.export.figures.concepts import concepts_chart
    from turbodesign.export.figures.saving import house_style, image

    lines = [csv_line(["pipeline", "kind", *Figures._fields, "doubt", "evidence", "limits", "warnings"])]
    for one in ranked:
        f, name = one.figures, f"{one.kind}.yaml"
        comment = (
            f"{one.title}: {f.efficiency_ts:.1%} total-to-static, and {f.efficiency_shaft:.1%} at the shaft. "
            "Gaps and metals are assumed."
        )
        write_pipeline(one.pipeline, comment, folder / name)
        notes = one.evidence, ", ".join(one.binding), " ".join(one.codes)
        lines.append(csv_line([name, one.kind, *f, one.doubt, *notes]))
    reasons = [["kind", "reason"], *([one.kind, one.reason] for one in ruled_out)]
    (folder / "concepts.csv").write_text("".join(lines), encoding="utf-8")
    (folder / "ruled_out.csv").write_text("".join(map(csv_line, reasons)), encoding="utf-8")
    with house_style():
        (folder / "concepts.png").write_bytes(image(concepts_chart(ranked), "png", "concepts"))
