"""Whole maps of the NASA turbines, and loss-coupled designs, with the recommended models on CoolProp."""

from functools import partial

from benchmarks.harness import PIPELINES, Figure, best_of
from turbodesign.analyses.map.sweep import analyse
from turbodesign.base.notices import Collect
from turbodesign.host.config.document import load
from turbodesign.host.designing import designed
from turbodesign.host.pipeline import read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.solvers.row_models import RowModels

_AIR = {
    "fluid": "Air",
    "conditions": {
        "inlet_total_pressure": 1e5,
        "inlet_total_temperature": 300,
        "outlet_static_pressure": 5e4,
        "mass_flow": 5,
    },
    "meanline": {
        "model": "coupled",
        "blade_speed_ratio": 0.7,
        "reaction": 0.5,
        "stator_exit_angle": 70,
        "inlet_height_to_radius": 0.25,
    },
    "geometry": "axial",
}


def measure() -> list[Figure]:
    figures = []
    with Collect():
        for name, target in ("nasa_one_stage", 30), ("nasa_two_stage", 100):
            pipeline = read_pipeline(load(PIPELINES / f"{name}.yaml"), Host())
            models = RowModels(losses=pipeline.losses, deviation=pipeline.deviation)
            whole_map = partial(
                analyse,
                pipeline.analyses[-1].settings,
                designed(pipeline).machine,
                pipeline.duty,
                models,
                pipeline.manufacturing,
            )
            count = len(whole_map().points)
            each, alone = 1e3 * best_of(whole_map, 3) / count, 1e3 * best_of(partial(designed, pipeline), 5)
            figures += [
                Figure(f"Off-design point in a map of {count}, `{name}` (Air)", each, "ms", target),
                Figure(f"Off-design point alone, `{name}` (Air)", alone, "ms"),
            ]
        pipeline = read_pipeline(load(_AIR), Host())
        figures.append(
            Figure("Coupled design (Air)", 1e3 * best_of(partial(designed, pipeline), 50), "ms", 10)
        )
    return figures
