"""Runs the solver until the row's figures have settled, and writes result.json. Allrun calls this.

This file goes with each case, and needs only Python's own library.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from math import isfinite
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from figures import figures, stream  # type: ignore[import-not-found]

SOLVER = "rhoPimpleFoam"
LOG, STOP, SAMPLES = Path(f"log.{SOLVER}"), Path("stop"), Path("postProcessing")
EVERY = 10  # steps between samples, as in controlDict

# Over the last quarter of the run, and at least WINDOW steps, each figure keeps within a band this wide,
WINDOW = 150
BANDS = {"mass_flow_ratio": 2e-3, "exit_angle": 0.1, "loss_coefficient": 2e-3}
# and each of these is no larger than this.
BOUNDS = {
    "mass_imbalance": 2e-3,
    "energy_imbalance": 2e-3,
    "exit_imbalance": 2e-2,
    "pressure_residual": 1.5e-3,
}
MARGIN = 0.7  # the run stops at this share of them, since it takes a few steps to do so
MOST_BACKFLOW = 0.01
PACES = (1.0, 0.5, 0.25)  # of the time steps: a run that rings or blows up starts again with shorter ones

History = dict[int, dict[str, float]]


def unsettled(history: History, share: float = 1.0) -> str | None:
    """What keeps a run with these figures at these steps from counting as converged, if anything."""
    last = max(history, default=0)
    if last < 2 * WINDOW:
        return f"it took only {last} steps, too few to judge; raise max_steps, or controlDict's endTime"
    recent = [found for step, found in history.items() if step >= last - max(WINDOW, last // 4)]
    if not all(isfinite(value) for found in recent for value in found.values()):
        return "its figures are not numbers"
    for name, width in BANDS.items():
        values = [found[name] for found in recent]
        if max(values) - min(values) > share * width:
            return f"{name} still moves between {min(values):.4f} and {max(values):.4f}"
    for name, bound in BOUNDS.items():
        if (worst := max(abs(found.get(name, 0)) for found in recent)) > share * bound:
            return f"{name} still reaches {worst:.2g}"
    return None


def rings(history: History) -> bool:
    """Whether the residual has stopped falling, at a level that can never count as converged."""
    residuals, count = [found["pressure_residual"] for found in history.values()], WINDOW // EVERY
    if len(residuals) < 2 * count:
        return False
    return min(residuals[-count:]) > max(BOUNDS["pressure_residual"], 0.8 * min(residuals[:-count]))


def clipped(log: str, design: dict[str, Any]) -> str | None:
    """Whether the limits that guard the start are still holding any cell at the end."""
    for field, name in (("p", "pressure"), ("T", "temperature")):
        found = re.findall(rf"min/max\({field}\) = (\S+) (\S+)", log)
        if not found:
            return f"the solver did not report its range of {name}; see {LOG}"
        low, high = design[f"{name}_limits"]
        if float(found[-1][0]) < 1.25 * low or float(found[-1][1]) > 0.99 * high:
            return f"the {name} of some cells is held at a limit"
    return None


def solve(design: dict[str, Any], case: Path, patient: bool) -> tuple[History, str | None]:
    """The figures at every sample, and why the solver failed if it did."""
    history: History = {}
    step, residual = 0, None
    streams: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "errors": "replace"}
    place: dict[str, Any] = {"cwd": case.parent, "env": {**os.environ, "PWD": str(case.parent)}}
    with LOG.open("w") as log, subprocess.Popen([SOLVER, "-case", str(case)], **place, **streams) as solver:
        try:
            for line in solver.stdout or ():
                log.write(line)
                if residual is None and (found := re.search(r"for p, Initial residual = (\S+),", line)):
                    residual = float(found[1])
                elif found := re.fullmatch(r"Time = (\d+)\s*", line):
                    if step and step % EVERY == 0 and residual is not None:
                        history[step] = sample(step, design) | {"pressure_residual": residual}
                        watch(history, step)
                        if not patient and rings(history):
                            solver.kill()
                            return history, "its residual has stopped falling"
                    step, residual = int(found[1]), None
        except (ArithmeticError, ValueError):
            solver.kill()
            return history, f"the flow had no physical state at step {step}"
        except BaseException:
            solver.kill()
            raise
    if solver.returncode:
        return history, f"{SOLVER} failed at step {step}; see {LOG}"
    return history, None


def sample(step: int, design: dict[str, Any]) -> dict[str, float]:
    folders = [
        next(p for p in (SAMPLES / end).glob(f"**/{step}") if p.is_dir()) for end in ("inlet", "outlet")
    ]
    found: dict[str, float] = figures(*(stream(folder, design) for folder in folders), design)
    for folder in folders:
        shutil.rmtree(folder)
    return found


def watch(history: History, step: int) -> None:
    if step % (10 * EVERY) == 0:
        print(f"step {step}:", *(f"{name} {history[step][name]:.4f}" for name in BANDS), sep="  ", flush=True)
    if not unsettled(history, MARGIN):
        STOP.touch()


def report(history: History, failure: str | None, design: dict[str, Any]) -> dict[str, Any]:
    """A run that has not converged has no figures, but for those under `last`."""
    log = LOG.read_text(errors="replace")
    reason = failure or unsettled(history) or clipped(log, design)
    last = history[max(history)] if history else dict.fromkeys(BANDS, float("nan"))
    last = {name: value for name, value in last.items() if isfinite(value)}
    result = {"row": design["row"], "converged": reason is None, "steps": max(history, default=0)}
    result |= {"reason": reason, **dict.fromkeys(BANDS), "last": last} if reason else last
    warnings = list(design["warnings"])
    if last.get("backflow", 0) > MOST_BACKFLOW:
        warnings.append(f"{last['backflow']:.0%} of the flow runs back through the inlet or the outlet.")
    walls = re.findall(r"patch (\w+) y\+ : .* average = ([-+.e\d]+)", log)
    result["y_plus"] = {name: float(value) for name, value in walls}
    return result | {key: design[key] for key in ("design", "gas", "cells")} | {"warnings": warnings}


def clean() -> None:
    """Nothing of an earlier run is left to be taken for this one's."""
    STOP.unlink(missing_ok=True)
    for folder in Path().iterdir():
        if folder == SAMPLES or (folder.is_dir() and folder.name.isdigit() and folder.name != "0"):
            shutil.rmtree(folder)


def main() -> int:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the solver is stopped too
    design = json.loads(Path("design.json").read_text())
    with TemporaryDirectory() as scratch:  # OpenFOAM refuses a path with a space in it, so it gets a link
        (case := Path(scratch, "case")).symlink_to(Path.cwd())
        for pace in PACES:
            clean()
            steps = (f"{key} {pace * value};\n" for key, value in design["pace"].items())
            Path("system", "pace.dat").write_text("".join(steps))
            history, failure = solve(design, case, patient=pace == PACES[-1])
            if not failure or pace == PACES[-1]:
                break
            print(f"Starting again with shorter time steps, since {failure}.", flush=True)
    rows = [("step", *next(iter(history.values()), ()))] + [(k, *v.values()) for k, v in history.items()]
    Path("history.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    result: dict[str, Any] = report(history, failure, design) | {"pace": pace}
    Path("result.json").write_text(json.dumps(result, indent=1, allow_nan=False) + "\n")
    if not result["converged"]:
        print(f"{design['row']} has NOT converged: {result['reason']}.", file=sys.stderr)
        return 1
    print(f"{design['row']} converged in {result['steps']} steps.\n{'':18}{'OpenFOAM':>10}{'design':>10}")
    for name, expected in design["design"].items():
        print(f"{name:18}{result[name]:10.5g}{expected:10.5g}")
    print(*(f"Warning: {text}\n" for text in result["warnings"]), sep="", end="")
    return 0


if __name__ == "__main__":
    sys.exit(main())
