"""A radial-axial design and its map, on a real fluid."""

from functools import partial

from benchmarks.harness import PIPELINES, Figure, best_of
from turbodesign.analyses.map.settings import AnalysisSettings
from turbodesign.analyses.map.sweep import analyse
from turbodesign.base.notices import Collect
from turbodesign.host.config.document import load
from turbodesign.host.designing import designed
from turbodesign.host.pipeline import read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.solvers.row_models import RowModels


def measure() -> list[Figure]:
    with Collect():
        pipeline = read_pipeline(load(PIPELINES / "radial_axial.yaml"), Host())
        models = RowModels(losses=pipeline.losses, deviation=pipeline.deviation)
        whole_map = partial(
            analyse,
            AnalysisSettings(),
            designed(pipeline).machine,
            pipeline.duty,
            models,
            pipeline.manufacturing,
        )
        count = len(whole_map().points)
        one, each = best_of(partial(designed, pipeline), 100), best_of(whole_map, 3) / count
    return [
        Figure("Radial-axial design (R245fa)", 1e3 * one, "ms", 20),
        Figure(f"Radial-axial point in a map of {count} (R245fa)", 1e3 * each, "ms", 20),
    ]
