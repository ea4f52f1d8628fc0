"""What the analysis found, and its form in results.json, the summary and the report."""

from math import degrees
from typing import Any

import numpy as np
from attrs import frozen

from turbodesign.analyses.blade_to_blade.changes import RowChange, table_of
from turbodesign.analyses.blade_to_blade.solution import Side, Solution
from turbodesign.analyses.blade_to_blade.stream import StreamSurface
from turbodesign.analyses.blade_to_blade.verdict import Verdict
from turbodesign.base.findings import Table
from turbodesign.blades.blade import Blade
from turbodesign.machine import Machine, Row

_FIGURES = (
    "mass_flow",
    "mass_flow_ratio",
    "work_ratio",
    "inlet_mach",
    "inlet_angle",
    "exit_mach",
    "exit_angle",
    "row_exit_angle",
    "loss_coefficient",
    "loss_breakdown",
    "peak_mach",
    "suction",
    "pressure",
)
_WHEEL = (
    "The wheel is solved on one stream surface, with the design's passage and clearance losses taken as "
    "given. That checks its throat, exit angle and loading, but not its efficiency: the secondary and tip "
    "flows that make most of its loss are left out, and the casing is loaded more than this surface."
)
_COLUMNS = {
    "mass_flow_ratio": ("Flow over\ndesign", ".3f"),
    "work_ratio": ("Work over\ndesign", ".3f"),
    "exit_angle": ("Exit angle\n°", "z.2f"),
    "row_exit_angle": ("Whole row's\n°", "z.2f"),
    "design_angle": ("Designed\n°", "z.2f"),
    "exit_mach": ("Exit\nMach", ".2f"),
    "peak_mach": ("Peak\nMach", ".2f"),
    "friction": ("Friction\nloss", "z.4f"),
    "trailing_edge": ("Edge\nloss", "z.4f"),
    "shock": ("Shock\nloss", "z.4f"),
}


@frozen(kw_only=True, eq=False)
class SectionFlow:
    """One section's `solution`, or the `reason` why it has none. A linear cascade has no `design`."""

    name: str
    span: float
    design: Row | None = None
    surface: StreamSurface | None = None
    loss_growth: float = 0.0  # of a wheel, as `verdict_of` takes it
    solution: Solution | None = None
    verdict: Verdict | None = None
    reason: str | None = None

    @property
    def label(self) -> str:
        if self.design is None:
            return f"the {self.name}"
        return self.name if self.span == 0.5 else f"{self.name} at {self.span:.0%} of the span"

    @property
    def stem(self) -> str:
        """For the names of its files and figures."""
        return self.name if self.span == 0.5 else f"{self.name}_span_{100 * self.span:g}".replace(".", "_")

    @property
    def row_exit_angle(self) -> float | None:
        """In degrees, with the leak and the losses that the solver lacks, as the design's has them."""
        design, verdict = self.design, self.verdict
        return degrees(design.outlet.beta + verdict.angle_miss) if design and verdict else None

    def to_dict(self) -> dict[str, Any]:
        found, verdict = self.solution, self.verdict
        head = {"row": self.name, "span": self.span, "converged": found is not None, "reason": self.reason}
        if found is None:
            return head | dict.fromkeys(_FIGURES)
        splitter = dict(zip(("suction", "pressure"), map(_side, found.splitter), strict=False))
        return head | {
            "mass_flow": (verdict or found).mass_flow,
            "mass_flow_ratio": verdict and verdict.mass_flow_ratio,
            "work_ratio": verdict and verdict.work_ratio,
            "inlet_mach": float(found.mach[found.mesh.inlet].mean()),
            "inlet_angle": degrees(np.angle(found.inlet_velocity)),
            "exit_mach": found.exit_mach,
            "exit_angle": degrees(found.exit_angle),
            "row_exit_angle": self.row_exit_angle,
            "loss_coefficient": found.loss,
            "loss_breakdown": found.losses,
            "peak_mach": found.peak_mach,
            "suction": _side(found.suction),
            "pressure": _side(found.pressure),
            **({"splitter": splitter} if splitter else {}),
        }


@frozen(eq=False)
class BladeToBlade:
    """`sections` are those of the blades as they are left, and `blades` are the ones that were changed.

    `designed` is the machine with the dimensions that it had before.
    """

    sections: tuple[SectionFlow, ...]
    changes: tuple[RowChange, ...] = ()
    blades: tuple[Blade, ...] = ()
    designed: Machine | None = None
    from_throughflow: bool = False

    def to_dict(self) -> dict[str, Any]:
        changes = {"changes": [change.to_dict() for change in self.changes]} if self.changes else {}
        tubes = {"stream_tubes": "throughflow"} if self.from_throughflow else {}
        return {"sections": [section.to_dict() for section in self.sections], **changes, **tubes}

    def summary(self) -> list[tuple[str, str]]:
        flows = [(f"Flow in {section.label}", _line(section)) for section in self.sections]
        flows += [("Sections' design flow", "that of the throughflow")] if self.from_throughflow else []
        return [*((f"Change to {change.name}", change.line()) for change in self.changes), *flows]

    def note(self) -> str:
        """What a reader must know of a wheel's figures."""
        return _WHEEL if any(s.design and s.design.geometry.wheel for s in self.sections) else ""

    def tables(self) -> list[Table]:
        return [self.table(), *([table_of(self.changes)] if any(c.moved for c in self.changes) else [])]

    def table(self) -> Table:
        """Only the columns that some section fills."""
        rows = [_cells(section) for section in self.sections]
        shown = {key: form for key, form in _COLUMNS.items() if any(row.get(key) is not None for row in rows)}
        cells = [
            [
                section.label,
                *("-" if row.get(k) is None else format(row[k], f) for k, (_, f) in shown.items()),
            ]
            for section, row in zip(self.sections, rows, strict=True)
        ]
        return Table("Sections", cells, ("Section", *(heading for heading, _ in shown.values())))


def _side(side: Side) -> dict[str, Any]:
    return {
        "x": side.points.real.tolist(),
        "y": side.points.imag.tolist(),
        "isentropic_mach": side.isentropic_mach.tolist(),
        "transition": side.transition,
        "separation": side.separation,
    }


def _cells(section: SectionFlow) -> dict[str, Any]:
    values, design = section.to_dict(), section.design
    return {
        **values,
        **(values["loss_breakdown"] or {}),
        "design_angle": design and degrees(design.outlet.beta),
    }


def _line(section: SectionFlow) -> str:
    found, verdict = section.solution, section.verdict
    if found is None:
        return "not converged"
    flow = f"{verdict.mass_flow_ratio - 1:+.1%} on the design" if verdict else f"{found.mass_flow:.4g} kg/s/m"
    miss = f" ({degrees(verdict.angle_miss):+.1f}°)" if verdict else ""
    angle = degrees(found.exit_angle) if section.row_exit_angle is None else section.row_exit_angle
    return f"{flow}, exit {angle:z.1f}°{miss}, loss {found.loss:z.3f}"
