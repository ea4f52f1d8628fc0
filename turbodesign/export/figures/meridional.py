"""The meridional view: endwalls and blades, to scale."""

from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from turbodesign.base.errors import DesignError
from turbodesign.blades.blade import Blade, Points, as_made
from turbodesign.blades.endwalls import Annulus
from turbodesign.blades.wheel.channel import Channel
from turbodesign.blades.wheel.housing import Housing
from turbodesign.blades.wheel.shape import WheelShape
from turbodesign.export.figures import wheel
from turbodesign.export.figures.style import (
    FLUID,
    GREY,
    INK,
    ROW_COLOUR,
    ROW_FILL,
    WIDTH,
    arrow,
    initials,
    new_figure,
    plain,
)
from turbodesign.machine import Machine, RowGeometry
from turbodesign.results.result import Result

_CHAIN = (0, (9, 3, 1.5, 3))


def draw(result: Result) -> dict[str, Figure]:
    """The shaft is horizontal, unless every row is radial: then the radius is, to suit the page."""
    if not result.has_machine:
        return {}
    rows = [row.geometry for row in result.machine.rows]
    shapes = [_of_blade(blade) for blade in result.blades] or [_of_annulus(g) for g in rows]
    if result.blades and (shape := result.blades[-1].wheel):
        with suppress(DesignError):  # rows that no housing fits are drawn bare
            housing = Housing.of(result.blades, result.machine.volute, result.machine.diffuser)
            return {"meridional": _housed(result.machine, shapes, shape, housing)}
    radial = all(g.layout == "radial" for g in rows)
    hubs, shrouds, plans = (
        [1e3 * (line[:, ::-1] if radial else line) for line in lines] for lines in zip(*shapes, strict=True)
    )
    hub, shroud = np.concatenate(hubs), np.concatenate(shrouds)
    duct = _diffuser(result.machine, hub[-1], shroud[-1])
    extent = np.ptp(np.concatenate([hub, shroud, *duct]), axis=0)
    figure, plot = new_figure(size=(WIDTH, float(np.clip(1.3 + 8 * extent[1] / extent[0], 2.6, 4.0))))
    inches = min(7 / extent[0], 2.6 / extent[1])  # to a millimetre, roughly
    crowded = inches * min(np.ptp(plan[:, 0]) for plan in plans) < 0.45

    plot.fill(*np.concatenate([hub, shroud[::-1]]).T, color=FLUID, linewidth=0)
    for g, plan in zip(rows, plans, strict=True):
        plot.fill(*plan.T, facecolor=ROW_FILL[g.kind], edgecolor=ROW_COLOUR[g.kind], linewidth=0.8)
        _label(plot, g, plan, short=crowded)
    for wall in (hub, shroud):
        plot.plot(*wall.T, color=INK, linewidth=1.2)
    for wall in duct:
        plot.plot(*wall.T, color=INK, linewidth=1.2, linestyle="--")
    if duct:
        plot.fill(*np.concatenate([duct[0], duct[1][::-1]]).T, color=FLUID, linewidth=0)
        plot.text(*np.mean(duct, axis=(0, 1)), "diffuser", ha="center", va="center", color=GREY, fontsize=9)
    mean = (hub + shroud) / 2
    plot.plot(*mean.T, color=GREY, linewidth=0.7, linestyle=_CHAIN)
    _inflow(plot, mean, max(0.07 * extent[0], 0.15 * extent[1]))

    labels = ("Axial position (mm)", "Radius (mm)")
    plot.set(xlabel=labels[radial], ylabel=labels[not radial])
    plot.margins(x=0.03, y=0.16)
    plot.set_aspect("equal", adjustable="datalim")
    if crowded:
        keys = [Patch(fc=ROW_FILL[kind], ec=ROW_COLOUR[kind], label=kind) for kind in ROW_FILL]
        figure.legend(handles=keys, loc="outside upper right", ncols=2, frameon=False)
    return {"meridional": figure}


def _diffuser(machine: Machine, hub: Points, shroud: Points) -> list[Points]:
    """Straight walls from these ends of an axial row's, in millimetres; none without a diffuser."""
    if not (machine.diffuser and machine.exhaust and machine.rows[-1].geometry.layout == "axial"):
        return []
    length, start = 1e3 * machine.diffuser.length, (hub + shroud) / 2
    rise = min(1e3 * (machine.exhaust.radius - machine.rows[-1].outlet.radius) / length, 1.0)
    along = np.array([np.sqrt(1 - rise**2), rise])
    end, half = start + length * along, 500 * machine.exhaust.height * np.array([-rise, along[0]])
    return [np.array([hub, end - half]), np.array([shroud, end + half])]


def _housed(
    machine: Machine, shapes: list[tuple[Points, Points, Points]], shape: WheelShape, housing: Housing
) -> Figure:
    """A radial-axial turbine, down to its shaft."""
    figure, plot = new_figure(size=(WIDTH, 5.6))
    for row, (_, _, plan) in zip(machine.rows, shapes, strict=True):
        plot.fill(*1e3 * plan.T, facecolor=ROW_FILL[row.kind], edgecolor=ROW_COLOUR[row.kind], linewidth=0.8)
    share = np.interp(shape.geometry.outlet_radius, shape.channel.at(1, [0, 1])[:, 1], [0, 1])
    mean = np.concatenate([hub + share * (shroud - hub) for hub, shroud, _ in shapes])
    plot.plot(*1e3 * mean.T, color=GREY, linewidth=0.7, linestyle=_CHAIN)
    keys = [Patch(fc=ROW_FILL[r.kind], ec=ROW_COLOUR[r.kind], label=plain(r.name)) for r in machine.rows]
    keys += wheel.surroundings(plot, machine, shape, housing)
    plot.set(xlabel="Axial position (mm)", ylabel="Radius (mm)", aspect="equal")
    plot.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    plot.grid(visible=False)
    return figure


def _of_blade(blade: Blade) -> tuple[Points, Points, Points]:
    """The hub, the shroud and the blade's shadow on the meridional plane, as (z, r) points."""
    if blade.wheel:
        return wheel.lines_of(blade.wheel.channel)
    annulus = Annulus.of(as_made(blade))
    m = annulus.split(np.array([section.outline for section in blade.sections]))[0]
    spans = np.array([section.span for section in blade.sections])
    low, high, along = m.min(axis=1), m.max(axis=1), np.linspace(0, 1, 40)
    root, tip = low[0] + along * (high[0] - low[0]), high[-1] + along * (low[-1] - high[-1])
    m = np.concatenate([root, high, tip, low[::-1]])
    span = np.concatenate([0 * along, spans, 0 * along + 1, spans[::-1]])
    s = annulus.hub(m) + annulus.up * span * (annulus.height(m) - annulus.tip_gap)
    wall = np.linspace(annulus.low, annulus.high, 40)[:: annulus.forward]
    lines = (wall, annulus.hub(wall)), (wall, annulus.shroud(wall)), (m, s)
    hub, shroud, shadow = (np.column_stack(line if annulus.axial else line[::-1]) for line in lines)
    return hub, shroud, shadow


def _of_annulus(g: RowGeometry) -> tuple[Points, Points, Points]:
    """The same with straight lines, for a row whose blade was not built."""
    if g.wheel:
        return wheel.lines_of(Channel.of(g, g.wheel))
    axial = g.layout == "axial"
    z = g.axial_position + np.array([0, g.meridional_chord * axial])
    mean = np.column_stack([z, [g.inlet_radius, g.outlet_radius]])
    up = np.array([0, 1] if axial else [1, 0])
    half = np.outer([g.inlet_height, g.outlet_height], up) / 2
    return mean - half, mean + half, np.concatenate([mean - half, (mean + half - g.tip_gap * up)[::-1]])


def _label(plot: Any, g: RowGeometry, plan: Points, *, short: bool) -> None:
    """Above the row."""
    text = initials(g.name) if short else plain(g.name)
    middle = (plan[:, 0].min() + plan[:, 0].max()) / 2
    beneath = abs(plan[:, 0] - middle) < np.ptp(plan[:, 0]) / 6
    top = middle, (plan[beneath] if beneath.any() else plan)[:, 1].max()
    plot.annotate(text, top, (0, 6), textcoords="offset points", ha="center", fontsize=7 if short else 9)


def _inflow(plot: Any, mean: Points, length: float) -> None:
    step = length * (mean[1] - mean[0]) / np.linalg.norm(mean[1] - mean[0])
    tail = mean[0] - 1.25 * step
    arrow(plot, tuple(tail), tuple(tail + step))
    middle = tuple(tail + step / 2)
    plot.annotate("flow", middle, (0, 5), textcoords="offset points", ha="center", color=GREY, fontsize=9)
    plot.update_datalim([tail])
