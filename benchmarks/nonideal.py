"""One `duty` stage with first-principles losses, and the whole design map."""

from functools import partial
from tempfile import TemporaryDirectory

from benchmarks.harness import PIPELINES, Figure, best_of
from turbodesign.base.notices import Collect
from turbodesign.host.config.document import load
from turbodesign.host.designing import designed
from turbodesign.host.pipeline import read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.study import run_study

MAP = PIPELINES / "design_map.yaml"


def measure() -> list[Figure]:
    with Collect():
        one = best_of(partial(designed, read_pipeline(load(MAP), Host())), 100)
    with TemporaryDirectory() as folder:
        whole = best_of(partial(run_study, MAP, folder, workers=2), 1)
    return [
        Figure("`duty` design with `first_principles` losses (MM)", 1e3 * one, "ms"),
        Figure("Design map of 900 points, reaction optimised at each, two workers", whole, "s", 45),
    ]
