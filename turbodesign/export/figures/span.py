"""Flow angles, Mach numbers and reaction at hub, mean line and tip."""

from math import degrees

from matplotlib.figure import Figure

from turbodesign.blades.span import has_reaction
from turbodesign.export.figures.style import GREY, ROW_COLOUR, WIDTH, new_figure, plain
from turbodesign.results.result import Result

_SPAN = (0, 50, 100)


def draw(result: Result) -> dict[str, Figure]:
    """`span`: the reaction of every stage, and the flow of the last, whose blades are usually the longest."""
    if result.span is None:
        return {}
    stages = list(zip(result.span.hub, result.span.mean, result.span.tip, strict=True))
    figure, (angle, mach, reaction) = new_figure(1, 3, size=(WIDTH, 3.8))
    for rows in zip(*(stage.rows for stage in stages[-1]), strict=True):
        for edge, line in (("inlet", "--"), ("outlet", "-")):
            stations = [getattr(row, edge) for row in rows]
            style = {"color": ROW_COLOUR[rows[0].kind], "linestyle": line, "marker": "o", "markersize": 4}
            angle.plot(
                [degrees(s.beta) for s in stations], _SPAN, label=f"{plain(rows[0].name)} {edge}", **style
            )
            mach.plot([s.relative_mach for s in stations], _SPAN, **style)
    for number, spans in enumerate(stages, 1):
        if has_reaction(spans):
            reaction.plot([stage.reaction for stage in spans], _SPAN, color=GREY, marker="o", markersize=4)
            if len(stages) > 1:
                reaction.annotate(str(number), (spans[2].reaction, 101), ha="center", va="bottom", color=GREY)
    reaction.axvline(0, color=GREY, linewidth=0.8)
    angle.set(xlabel="Relative flow angle, degrees", ylabel="Span from the hub, %")
    mach.set(xlabel="Relative Mach number", xlim=(0, None))
    reaction.set(xlabel="Reaction")
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return {"span": figure}
