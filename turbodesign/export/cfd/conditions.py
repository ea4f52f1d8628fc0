"""The boundary conditions of each passage, as JSON in SI and degrees."""

import json
from collections.abc import Sequence
from math import degrees
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from turbodesign.base.notices import warn
from turbodesign.blades.span import between
from turbodesign.export.cfd.domain import AnyDomain
from turbodesign.machine import Row, Station
from turbodesign.results.result import Result
from turbodesign.thermo.fluid import Fluid

SPANS = np.linspace(0, 1, 11)


def write_conditions(result: Result, domains: Sequence[AnyDomain], folder: Path) -> None:
    machine = result.machine
    for domain, row, rows in zip(domains, machine.rows, hub_to_tip(result), strict=True):
        g = domain.blade.geometry
        speed = machine.shaft_speed if g.kind == "rotor" else 0.0
        conditions: dict[str, Any] = {
            "row": g.name,
            "fluid": result.pipeline["fluid"],
            "axis": [0, 0, 1],
            "frame_speed": speed,
            "wall_speeds": {"hub": speed, "blade": speed, "shroud": speed if g.shrouded else 0.0},
            "blade_count": g.blade_count,
            "periodic_angle": degrees(domain.pitch),
            "passage_mass_flow": row.mass_flow / g.passages,
            "inlet": _boundary(machine.fluid, domain, rows, 0),
            "outlet": _boundary(machine.fluid, domain, rows, -1),
        }
        if wheel := domain.blade.wheel:
            conditions["wall_speeds"] |= {"splitter": speed} if domain.blade.splitter else {}
            conditions["hub_turns_within_radius"] = wheel.disc.rim_radius
        text = json.dumps(conditions, indent=1, allow_nan=False)
        (folder / f"{g.name}_conditions.json").write_text(text + "\n", encoding="utf-8")


def hub_to_tip(result: Result) -> list[tuple[Row, ...]]:
    """Each row at its hub, mid span and tip. A throughflow's mid span is not the mean line."""
    if not (span := result.span):
        return [tuple(_uniform(row, offset) for offset in (-0.5, 0, 0.5)) for row in result.machine.rows]
    layers = span.hub, span.mean, span.tip
    return list(zip(*([row for stage in stages for row in stage.rows] for stages in layers), strict=True))


def _uniform(row: Row, offset: float) -> Row:
    """The mean line's absolute flow, so many heights further along the span."""
    if row.geometry.layout != "axial":
        return row
    warn(
        "conditions_uniform",
        "With no radial equilibrium, the CFD files take the mean line's flow from hub to tip. Expect to "
        "adjust their boundary conditions.",
    )
    inlet, outlet = (
        evolve(s, radius=radius, blade_speed=s.blade_speed * radius / s.radius)
        for s in (row.inlet, row.outlet)
        for radius in [s.radius + offset * s.height]
    )
    return evolve(row, inlet=inlet, outlet=outlet)


def profiles(
    fluid: Fluid, domain: AnyDomain, rows: Sequence[Row], end: int
) -> tuple[list[Station], list[Station]]:
    """The flow at SPANS on the blade's edge, and on the inlet (`end` 0) or outlet (-1) beyond it."""
    name, wheel = ("inlet", "outlet")[end], domain.blade.wheel
    known = [getattr(row, name) for row in rows]
    # A wheel has only its mean line's flow, which is spread over its radii as a free vortex.
    radii = wheel.channel.at(-end, SPANS)[:, 1].tolist() if wheel else [None] * len(SPANS)
    at_edge = [between(fluid, known, *place) for place in zip(SPANS.tolist(), radii, strict=True)]
    carried = (domain.carried(fluid, s, end, span) for s, span in zip(at_edge, SPANS.tolist(), strict=True))
    stations = [station for station in carried if station]
    if len(stations) < len(at_edge):
        stations = at_edge
        warn(
            "conditions_at_edge",
            f"The flow at {rows[0].name}'s {name} is so near to choking the annulus that its boundary "
            "conditions are those at the blade's edge. Expect to adjust them.",
        )
    return at_edge, stations


def _boundary(fluid: Fluid, domain: AnyDomain, rows: Sequence[Row], end: int) -> dict[str, Any]:
    """The flow at mid span on the inlet (`end` 0) or outlet (-1), and its `profile` from hub to shroud."""
    stations = profiles(fluid, domain, rows, end)[1]
    places = domain.boundary(end, SPANS).tolist()
    points = [
        {"radius": radius, "z": z} | _values(fluid, domain.direction(end), station)
        for (z, radius), station in zip(places, stations, strict=True)
    ]
    profile = {"span": SPANS.round(6).tolist()} | {key: [point[key] for point in points] for key in points[0]}
    return points[len(points) // 2] | {"profile": profile}


def _values(fluid: Fluid, direction: tuple[float, float], station: Station) -> dict[str, float | None]:
    state, through = station.state, station.meridional_velocity
    total = fluid.at_hs(station.total_enthalpy, state.entropy, state)
    relative = fluid.at_hs(station.relative_total_enthalpy, state.entropy, state)
    return {
        "total_pressure": total.pressure,
        "total_temperature": total.temperature,
        "total_enthalpy": total.enthalpy,
        "relative_total_pressure": relative.pressure,
        "relative_total_temperature": relative.temperature,
        "static_pressure": state.pressure,
        "static_temperature": state.temperature,
        "density": state.density,
        "quality": state.quality,
        "alpha": degrees(station.alpha),
        "beta": degrees(station.beta),
        "axial_velocity": direction[0] * through,
        "radial_velocity": direction[1] * through,
        "tangential_velocity": station.tangential_velocity,
        "mach": station.mach,
        "relative_mach": station.relative_mach,
    }
