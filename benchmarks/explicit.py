"""One explicit real-gas design from validated settings."""

from functools import partial

from benchmarks.harness import PIPELINES, Figure, best_of
from turbodesign.host.config.document import load
from turbodesign.host.designing import designed
from turbodesign.host.pipeline import read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.thermo.duty import resolve_duty


def _design(pipeline) -> None:
    resolve_duty(pipeline.conditions, pipeline.duty.fluid)  # its two flashes are part of a design
    designed(pipeline)


def measure() -> list[Figure]:
    figures = []
    for name in ("axial", "radial_inflow", "radial_outflow"):
        pipeline = read_pipeline(load(PIPELINES / f"{name}.yaml"), Host())
        seconds = best_of(partial(_design, pipeline), 300)
        figures.append(
            Figure(f"Explicit design, `{name}` ({pipeline.duty.fluid.name})", 1e3 * seconds, "ms", 1)
        )
    return figures
