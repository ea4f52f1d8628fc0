"""The sonic line, the automatic blade and the finite-volume check, all on the toluene rotor."""

import numpy as np

from benchmarks.harness import PIPELINES, Figure, best_of
from turbodesign.base.notices import Collect
from turbodesign.host.config.document import load
from turbodesign.host.designing import designed
from turbodesign.host.pipeline import read_pipeline
from turbodesign.host.plugins import Host
from turbodesign.passage.finite_volume import solve_euler
from turbodesign.passage.nozzle import sonic_line
from turbodesign.passage.trial import Rotor


def measure() -> list[Figure]:
    pipeline = read_pipeline(load(PIPELINES / "orc_cantilever.yaml"), Host())
    duty, machine = pipeline.duty, designed(pipeline).machine
    stream, radii = Rotor.of(machine).stream, np.linspace(0.110, 0.075, 200)

    def automatic_blade():
        with Collect():
            return pipeline.passage(duty, machine, None)

    nozzle = automatic_blade().flow.nozzle

    def finite_volumes() -> None:
        if not solve_euler(stream, nozzle, duty.outlet_pressure, 200)[-1].converged:
            raise RuntimeError("the finite-volume run did not converge")

    line = best_of(lambda: sonic_line(stream, radii[0], radii[-1])(radii), 30)
    blade = best_of(automatic_blade, 3)
    return [
        Figure("Sonic line, 200 points (toluene)", 1e3 * line, "ms", 20),
        Figure("Automatic rotor blade, `orc_cantilever`", blade, "s", 3),
        Figure("Finite volumes, 200 cells (toluene)", best_of(finite_volumes, 3), "s", 10),
    ]
