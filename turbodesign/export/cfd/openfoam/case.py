"""Writing one row's case."""

import json
from collections.abc import Sequence
from math import degrees
from pathlib import Path
from typing import Any

import numpy as np

from turbodesign.base.notices import Collect, repeat
from turbodesign.export.cfd.conditions import hub_to_tip
from turbodesign.export.cfd.domain import AnyDomain
from turbodesign.export.cfd.layered.sweep import chosen, layered_mesh
from turbodesign.export.cfd.openfoam.fields import Guess, write_fields
from turbodesign.export.cfd.openfoam.gas import Gas, fitted
from turbodesign.export.cfd.openfoam.limits import review
from turbodesign.export.cfd.openfoam.polymesh import write_file, write_polymesh
from turbodesign.export.cfd.settings import OpenFoamSettings
from turbodesign.machine import Machine, Row
from turbodesign.results.result import Result

_TEMPLATE = Path(__file__).with_name("template")
_MOLAR_GAS_CONSTANT = 8314.47  # J/kmol/K, as OpenFOAM has it
# In the times that the row's fastest flow takes to cross a cell. With longer steps, the inlet rings.
_LONGEST_STEP = 2.5
_COURANT = 3.0
_TRANSONIC = 0.9  # the Mach number from which density is convected in the pressure's equation
_PRESSURES, _TEMPERATURES = (0.02, 3), (0.1, 2)  # limits that guard the start, over the design's extremes
_TABLE = 1000  # points on a dense gas's isentrope


def write_cases(settings: OpenFoamSettings, result: Result, folder: Path) -> None:
    spans = {rows[1].name: rows for rows in hub_to_tip(result)}
    for domain, row in chosen(settings, result):
        _write_case(settings, result.machine, domain, spans[row.name], folder)


def _write_case(
    settings: OpenFoamSettings, machine: Machine, domain: AnyDomain, rows: Sequence[Row], folder: Path
) -> None:
    """`rows` are the row at its hub, mean and tip."""
    fluid, row = machine.fluid, next(row for row in machine.rows if row.name == rows[1].name)
    case = folder / f"{row.name}_openfoam"
    gas = fitted(fluid, row)
    speed = machine.shaft_speed if row.kind == "rotor" else 0.0
    viscosity = 0.0 if settings.inviscid else fluid.viscosity(row.outlet.state)
    with Collect() as notices:
        review(row, gas)
        mesh = layered_mesh(settings, domain, row, fluid)
    repeat(notices)
    write_polymesh(mesh, case / "constant" / "polyMesh")
    write_fields(mesh, Guess.of(fluid, domain, rows, gas), row, speed, viscosity, case / "0")
    pressures = (row.inlet.state.pressure, row.outlet.state.pressure, gas.total.pressure)
    limits = [share * end(pressures) for share, end in zip(_PRESSURES, (min, max), strict=True)]
    table = np.geomspace(limits[0], limits[1], _TABLE)
    isentrope = gas.critical and [table, gas.density(table), gas.enthalpy(table)]
    fastest = max(row.inlet.relative_velocity, row.outlet.relative_velocity)
    design = _design(row, gas, speed, settings.inviscid) | {
        "cells": len(mesh.cells),
        "warnings": [notice.message for notice in notices],
        "pace": {"maxCo": _COURANT, "maxDeltaT": _LONGEST_STEP * mesh.cell_size / fastest},
        "pressure_limits": limits,
        "temperature_limits": [share * gas.total.temperature for share in _TEMPERATURES],
        "isentrope": np.array(isentrope).tolist(),
    }
    (case / "design.json").write_text(json.dumps(design, indent=1, allow_nan=False) + "\n", encoding="utf-8")
    numerics = {
        "critical": gas.critical,
        "viscosity": viscosity,
        "transonic": max(row.inlet.relative_mach, row.outlet.relative_mach) > _TRANSONIC,
        "molar_mass": _MOLAR_GAS_CONSTANT / gas.gas_constant,
        "steps": settings.max_steps,
    }
    _fill(case, design | numerics)


def _design(row: Row, gas: Gas, speed: float, inviscid: bool) -> dict[str, Any]:
    """What a run needs to set its figures beside the design's."""
    return {
        "row": row.name,
        "inviscid": inviscid,
        "frame_speed": speed,
        "gas": {
            "model": "peng_robinson" if gas.critical else "perfect",
            "gamma": gas.gamma,
            "gas_constant": gas.gas_constant,
            "heat_capacity": gas.heat_capacity,
            "error": gas.error,
        },
        "passages": row.geometry.passages,
        "exit_radius": row.outlet.radius,
        "exit_area": row.outlet.area * (1 - (0 if inviscid else row.outlet.blockage)),
        "exit_meridional_velocity": row.outlet.meridional_velocity,
        "design": {
            "mass_flow": row.mass_flow,
            "exit_angle": degrees(row.outlet.beta),
            "exit_mach": row.outlet.relative_mach,
            "loss_coefficient": row.loss.coefficient,
            "work": row.work,
        },
    }


def _fill(case: Path, values: dict[str, Any]) -> None:
    """Scripts are copied, and dictionaries filled in. One that comes out empty is left out."""
    from jinja2 import Environment, StrictUndefined

    jinja = Environment(undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True)
    for path in (*_TEMPLATE.glob("system/*"), *_TEMPLATE.glob("constant/*")):
        if text := jinja.from_string(path.read_text(encoding="utf-8")).render(values):
            write_file(case / path.relative_to(_TEMPLATE), None if path.suffix else "dictionary", text)
    for name in ("Allrun", "converge.py", "figures.py"):
        text = (_TEMPLATE / name).read_text(encoding="utf-8")
        (case / name).write_text(text, encoding="utf-8", newline="\n")
    (case / "Allrun").chmod(0o755)
