"""Stress along the blades, and their bending frequencies against those that excite them; and discs."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from turbodesign.analyses.strength.burst import DiscStrength
from turbodesign.analyses.strength.record import Strength
from turbodesign.analyses.strength.review import RESONANCE_MARGIN
from turbodesign.export.figures.style import GREY, RED, SERIES, new_figure, plain

_LEVELS = 14


def draw(strength: Strength) -> dict[str, Figure]:
    figure, (stress, frequency) = new_figure(1, 2, (9.0, 4.0))
    for i, row in enumerate(strength.rows):
        colour, dash = SERIES[i % len(SERIES)], ("-", "--", ":")[i // len(SERIES) % 3]
        stress.plot([value / 1e6 for value in row.stress], row.span, dash, color=colour, label=row.name)
        for passing in row.passing_frequencies.values():
            band = 2 * RESONANCE_MARGIN * passing / 1e3
            frequency.barh(i, band, 0.6, left=(passing / 1e3 - band / 2), color=RED, alpha=0.3)
        frequency.plot(row.lowest_frequency / 1e3, i, "o", color=colour)
    limits = sorted(row.material.yield_strength / 1e6 for row in strength.rows)
    lowest, highest = f"{limits[0]:.0f}", f"{limits[-1]:.0f}"
    if limits[0] < 4 * max(max(row.stress) for row in strength.rows) / 1e6:
        label = "yield strength" if lowest == highest else "least yield strength"
        stress.axvline(limits[0], color=GREY, linestyle="--", label=label)
    yields = lowest if lowest == highest else f"{lowest} to {highest}"
    stress.set(xlabel="Greatest stress, MPa", ylabel="Distance from the root, over the length", ylim=(0, 1))
    stress.set(title=f"{strength.material.name}: yields at {yields} MPa", xlim=(0, None))
    stress.legend(edgecolor="none", framealpha=0.9, ncols=1 + len(strength.rows) // 10)
    frequency.set_yticks(range(len(strength.rows)), [row.name for row in strength.rows])
    frequency.use_sticky_edges = False
    frequency.set(xlabel="Frequency, kHz", xlim=(0, None), ylim=(len(strength.rows) - 0.5, -0.5))
    frequency.set_title(f"First bending (dot), passing ±{RESONANCE_MARGIN:.0%} (band)")
    return {"strength": figure} | {f"disc_{disc.name}": _disc(disc) for disc in strength.discs}


def _disc(disc: DiscStrength) -> Figure:
    figure, plot = new_figure(size=(6.0, 4.6))
    points, stress = 1e3 * disc.solution.points, disc.solution.equivalent / 1e6
    levels = MaxNLocator(_LEVELS).tick_values(0, max(stress.max(), 1e-6))
    filled = plot.tricontourf(points.real, points.imag, disc.solution.triangles, stress, levels, zorder=-1)
    plot.set_rasterization_zorder(0)
    peak = points[stress.argmax()]
    plot.plot(peak.real, peak.imag, "o", color=RED, markerfacecolor="white", clip_on=False)
    figure.colorbar(filled, ax=plot, label="Von Mises stress, MPa")
    plot.set(xlabel="Axial position (mm)", ylabel="Radius (mm)", ylim=(0, None), aspect="equal")
    burst = f"burst margin {disc.burst_margin:.3g}"
    figure.suptitle(f"{plain(disc.name)} disc: {disc.stress / 1e6:.4g} MPa at the circle, {burst}")
    if disc.section:  # far deeper than it is wide, so it would leave no room for an axis
        middle, half = (
            1e3 * disc.section.axial_position,
            max(0.4 * points.imag.max(), 0.6 * np.ptp(points.real)),
        )
        plot.set_xlim(middle - half, middle + half)
    plot.grid(False)
    return figure
