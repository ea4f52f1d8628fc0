"""Campbell's diagram of each row: its modes against speed, and the orders that cross them."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from turbodesign.analyses.strength.campbell import OVERSPEED
from turbodesign.analyses.strength.record import BladeStrength, Strength
from turbodesign.export.figures.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    PURPLE,
    RED,
    SKY,
    WIDTH,
    initials,
    new_figure,
    plain,
)
from turbodesign.machine import Machine

_MODES = {"bending": BLUE, "torsion": GREEN}
_PASSING = RED, PURPLE
_SPEEDS = np.linspace(0, OVERSPEED, 25)
_LABEL: dict[str, Any] = {"textcoords": "offset points", "fontsize": 8}
_HEADROOM = 1.15  # the top of a plot over its highest mode
_APART = 0.06  # of a plot's height, between the labels of engine orders
_CROSSING: dict[str, Any] = {"marker": "o", "linestyle": "", "color": INK, "markerfacecolor": "white"}


def draw(strength: Strength, machine: Machine, engine_orders: int) -> dict[str, Figure]:
    rpm, count = abs(machine.shaft_speed_rpm), len(strength.rows)
    if not rpm:
        return {}
    columns = min(count, 2 if count <= 8 else 4)
    lines = ceil(count / columns)
    figure, _ = new_figure(lines, columns, (WIDTH, 1.0 + lines * (3.0 if lines == 1 else 2.2)))
    for plot, row, found in zip(figure.axes, machine.rows, strength.rows, strict=False):
        _row(plot, found, rpm, engine_orders if row.kind == "rotor" else 0)
    for plot in figure.axes[count:]:
        plot.remove()
    figure.supylabel("Frequency, kHz", fontsize="medium")
    figure.supxlabel(f"Speed, % of {rpm:.0f} rpm", fontsize="medium")
    keys = [Line2D([], [], color=colour, label=f"first {name}") for name, colour in _MODES.items()]
    keys.append(Line2D([], [], color=SKY, linewidth=1, label="other low modes"))
    keys.append(Line2D([], [], color=RED, linewidth=1, label="passing (row × blades)"))
    keys.append(Line2D([], [], color=GREY, linewidth=0.6, label="engine orders"))
    keys.append(Line2D([], [], label="crossing", **_CROSSING))
    if not all(row.cantilever for row in strength.rows):
        keys.append(Line2D([], [], color=INK, linestyle="--", label="held tip, taken as free"))
    figure.legend(handles=keys, loc="outside upper center", ncols=4, frameon=False)
    return {"campbell": figure}


def _row(plot: Any, row: BladeStrength, rpm: float, engine_orders: int) -> None:
    plot.set_title(plain(row.name), loc="left", fontsize="medium")
    if not row.modes:
        plot.text(0.5, 0.5, "no modes found", ha="center", transform=plot.transAxes)
        return
    top = _HEADROOM * max(mode.at(speed) for mode in row.modes for speed in (0, OVERSPEED)) / 1e3
    for mode in row.modes:
        style = {"color": _MODES.get(mode.name, SKY), "linewidth": 1.6 if mode.name in _MODES else 1}
        plot.plot(
            100 * _SPEEDS, [mode.at(s) / 1e3 for s in _SPEEDS], "-" if row.cantilever else "--", **style
        )
    _passing(plot, row, rpm)
    _engine_orders(plot, engine_orders, rpm, top)
    met = [(100 * crossing.speed_fraction, crossing.frequency / 1e3) for crossing in row.crossings]
    plot.plot(*np.reshape(met, (-1, 2)).T, markersize=4.5, **_CROSSING)
    plot.axvline(100, color=INK, linewidth=0.8, linestyle=":")
    plot.set(xlim=(0, 100 * OVERSPEED), ylim=(0, top), xticks=[0, 50, 100])


def _passing(plot: Any, row: BladeStrength, rpm: float) -> None:
    """Named above the plot, since two neighbours' lines are often too close for labels of their own."""
    for i, ((name, frequency), colour) in enumerate(
        zip(row.passing_frequencies.items(), _PASSING, strict=False)
    ):
        plot.plot([0, 100 * OVERSPEED], [0, OVERSPEED * frequency / 1e3], color=colour, linewidth=1)
        offset = 40 * (i + 1 - len(row.passing_frequencies)), 6
        label = f"{initials(name)}×{frequency * 60 / rpm:.0f}"
        plot.annotate(label, (1, 1), offset, "axes fraction", color=colour, ha="right", **_LABEL)


def _engine_orders(plot: Any, highest: int, rpm: float, top: float) -> None:
    labelled = top * (1 + _APART)
    for order in range(highest, 0, -1):
        end = 100 * OVERSPEED, OVERSPEED * order * rpm / 60e3
        plot.plot([0, end[0]], [0, end[1]], color=GREY, linewidth=0.6)
        if end[1] < labelled - _APART * top:
            labelled = end[1]
            plot.annotate(str(order), end, (2, 0), color=GREY, va="center", annotation_clip=False, **_LABEL)
