"""A compressor's map: pressure ratio and efficiency against mass flow."""

from collections.abc import Callable
from math import nan
from operator import attrgetter

from matplotlib.figure import Figure

from turbodesign.analyses.map.points import OffDesignMap
from turbodesign.export.figures.map_lines import add_title, speed_lines
from turbodesign.export.figures.style import GREY, new_figure
from turbodesign.machine import Machine
from turbodesign.solvers.compressor_line import total_pressure_ratio


def draw_compressor(analysis: OffDesignMap, machine: Machine) -> Figure:
    """A line for each speed, with choked points filled, stalled ones crossed, and the stall line."""
    points = sorted(analysis.to_dict()["points"], key=lambda p: p["pressure_ratio_ts"])
    reference = analysis.reference
    along = "corrected_mass_flow" if reference else "mass_flow"
    flow_of: Callable[[Machine], float] = reference.mass_flow if reference else attrgetter(along)
    figure, (ratio, efficiency) = new_figure(2, 1, (8.0, 7.2))
    for line, colour, label in speed_lines(analysis, points):
        if label:
            label += "".join(f", {v} {line[0][f'{v}_turn']:+g}°" for v in analysis.points[0].stator_turns)
        flows = [point[along] or nan for point in line]
        for plot, key, scale in (ratio, "pressure_ratio_tt", 1), (efficiency, "efficiency_tt", 100):
            values = [scale * (point[key] or nan) for point in line]
            plot.plot(flows, values, "o-", color=colour, markersize=4, markerfacecolor="white", label=label)
            for marker, size, flag in ("o", 4, "choked_row"), ("x", 8, "stalled"):
                marked = [i for i, point in enumerate(line) if point[flag]]
                plot.plot(flows, values, marker, color=colour, markersize=size, markevery=marked)
    stalls = [ends.stall for _, ends in sorted(analysis.ends.items())]
    stall_line = [flow_of(m) for m in stalls], [total_pressure_ratio(m) for m in stalls]
    ratio.plot(*stall_line, "--", color="black", linewidth=1, marker="_", label="estimated stall")
    ratio.plot([], [], "o", color=GREY, markersize=4, label="choked")
    if any(point["stalled"] for point in points):
        ratio.plot([], [], "x", color=GREY, label="past stall")
    if reference or not analysis.in_plant:  # or else the reported point is no point of this map
        ratio.plot(
            flow_of(machine), total_pressure_ratio(machine), "k*", markersize=10, label="reported point"
        )
        efficiency.plot(flow_of(machine), 100 * machine.efficiency_tt, "k*", markersize=10)
    efficiency.sharex(ratio)
    ratio.set(ylabel="Total-to-total pressure ratio")
    efficiency.set(
        xlabel=f"{along.replace('_', ' ').capitalize()}, kg/s", ylabel="Total-to-total efficiency, %"
    )
    figure.legend(*ratio.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    add_title(figure, analysis)
    return figure
