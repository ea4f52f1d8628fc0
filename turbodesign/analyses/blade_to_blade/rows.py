"""From a machine's blade and its design flow to the problem of one section."""

from collections.abc import Callable
from math import hypot

import numpy as np
from attrs import evolve

from turbodesign.analyses.blade_to_blade.problem import Problem, Tube
from turbodesign.analyses.blade_to_blade.stream import StreamSurface
from turbodesign.analyses.blade_to_blade.verdict import loss_in_tube
from turbodesign.base.errors import DesignError
from turbodesign.blades.blade import Blade
from turbodesign.blades.span import SpanFlow, at_section, between
from turbodesign.blades.stacking import geometry_at
from turbodesign.geometry.taper import placed
from turbodesign.machine import Machine, Row
from turbodesign.thermo.fluid import Fluid

Tubes = Callable[[int, float], Row]  # the flow through a row, by its number, at a span

_TURBULENCE = 0.05  # usual inside a machine


def row_at(
    machine: Machine,
    flow: SpanFlow | None,
    index: int,
    span: float,
    blade: Blade | None = None,
    tubes: Tubes | None = None,
) -> Row:
    """The row's design flow and radii at a span, on a parabola through the hub's, the mean and the tip's.

    Its edges are those of the `blade` there, or without one those that its taper and sweep plan.
    """
    row = tubes(index, span) if tubes else _designed(machine, flow, index, span)
    if span == 0.5:
        return row
    g = row.geometry
    local = evolve(geometry_at(blade, span) if blade else placed(g, span), tip_gap=g.tip_gap)
    # The meridional velocity is along the mean line, and a steeper cone is longer.
    here, there = (hypot(1, (a.outlet_radius - a.inlet_radius) / a.meridional_chord) for a in (local, g))
    inlet, outlet = (
        evolve(s, height=s.height * there / here, meridional_velocity=s.meridional_velocity * here / there)
        for s in (row.inlet, row.outlet)
    )
    return at_section(evolve(row, inlet=inlet, outlet=outlet), local, span, machine.fluid)


def _designed(machine: Machine, flow: SpanFlow | None, index: int, span: float) -> Row:
    row = machine.rows[index]
    if flow is None:
        if span == 0.5:
            return row
        raise DesignError("the design has no radial equilibrium, and so no flow away from mid span")
    layers = [
        [row for stage in stages for row in stage.rows][index] for stages in (flow.hub, flow.mean, flow.tip)
    ]
    if span == 0.5:
        return evolve(row, inlet=layers[1].inlet, outlet=layers[1].outlet)
    inlet, outlet = (
        between(machine.fluid, [getattr(r, end) for r in layers], span) for end in ("inlet", "outlet")
    )
    return evolve(row, inlet=inlet, outlet=outlet)


def problem_of(row: Row, surface: StreamSurface, fluid: Fluid) -> Problem:
    """The section on this surface, in the flow that `row_at` gives for it.

    Behind a supersonic stream, a held angle would leave the flow undetermined, so the swirl is held; so it
    is ahead of any rotor.
    """
    inlet, (profile, *splitter) = row.inlet, surface.profiles
    height = surface.height * inlet.height / surface.height[0]
    # Off the mean line, streamlines drift across the span, so that the tube carries one flow at both ends.
    height *= np.linspace(1, inlet.mass_flow / row.outlet.mass_flow, len(height))
    height *= 1 - np.linspace(inlet.blockage, row.outlet.blockage, len(height))
    pressure, speed = row.outlet.state.pressure, row.outlet.blade_speed
    if surface.throat is not None:
        pressure, thinning = _without_loss(row, fluid)
        height *= thinning ** np.minimum(np.linspace(0, 1, len(height)) / surface.throat, 1)
    return Problem(
        profile=profile,
        splitter=splitter[0] if splitter else None,
        pitch=surface.pitch,
        tube=Tube(
            x=surface.x,
            scale=surface.scale,
            height=height,
            blade_speed=speed,
            curved=bool(row.geometry.wheel),
        ),
        inlet=inlet.state,
        inlet_velocity=complex(inlet.meridional_velocity, inlet.tangential_velocity - inlet.blade_speed),
        exit_pressure=pressure,
        holds_swirl=row.kind == "rotor" or inlet.relative_mach > 1,
        turbulence=_TURBULENCE,
    )


def _without_loss(row: Row, fluid: Fluid) -> tuple[float, float]:
    """The exit pressure, and the share of its height, with which a loss-free tube has a wheel's own flow.

    A wheel's loss coefficient is so large that, without it, up to a third more would pass between the same
    pressures, at another incidence and Mach number.
    """
    b = row.outlet
    speed_squared = b.relative_velocity**2 * (1 + row.loss.coefficient) / (1 + loss_in_tube(row))
    enthalpy = b.relative_total_enthalpy - speed_squared / 2
    real = fluid.at_ph(b.state.pressure, enthalpy, b.state)
    ideal = fluid.at_hs(enthalpy, row.inlet.state.entropy, real)
    return ideal.pressure, real.density / ideal.density
