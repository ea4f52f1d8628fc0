"""The report of one design."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from turbodesign.base.findings import Table
from turbodesign.export import summary
from turbodesign.export.plots import analysis_figures, draw
from turbodesign.export.report.mesh import scene
from turbodesign.export.report.page import Page, Section, Tile, closing_section, pictures, write_page
from turbodesign.losses.spread import efficiency_spread
from turbodesign.machine import Machine
from turbodesign.results.result import Result
from turbodesign.solvers.compressor_line import total_pressure_ratio

# By module of export.figures: the section's title, and how to read it.
_OF_THE_DESIGN = {
    "meridional": ("Meridional view", "To scale. The chain line is the mean line."),
    "cascade": ("Blade-to-blade sections", "At mid span, to scale. The clocking of the rows is arbitrary."),
    "sections": (
        "Sections and surface velocity",
        "The velocity is an inviscid estimate, shown for subsonic rows only. Of a long machine, the last "
        "two rows are shown.",
    ),
    "triangles": (
        "Velocity triangles",
        "On the mean line, to one scale: absolute velocity v, relative velocity w and blade speed u. The "
        "flow runs down the page. Angles are from the meridional direction, positive with rotation.",
    ),
    "expansion": ("Expansion", "Static states at the edges of each row; grey lines are isobars."),
    "losses": ("Losses", "Enthalpy lost in each row, over the relative kinetic energy at its exit."),
}
_OF_A_WHEEL = {
    "meridional": "To scale. The chain line is the mean line, which ends at the exit's rms radius.",
    "cascade": "At mid span, seen along the shaft from the exit. The clocking of the rows is arbitrary.",
    "sections": "The wheel's sections are mapped conformally from their own surfaces, so angles are true and "
    "lengths are not. Any surface velocity is an inviscid estimate for a subsonic nozzle.",
}
# By key of `Result.findings`: the section's title, and its modules of export.figures.
_OF_LATER_STEPS: dict[str, tuple[str, tuple[str, ...]]] = {
    "synthesis": ("Synthesis", ()),
    "passage": ("Passage", ("passage",)),
    "span": ("Hub to tip", ("span",)),
}


def write_report(result: Result, folder: Path) -> None:
    """report.html for one run."""
    note = "With every default. Bare numbers: SI, degrees."
    subject = result.machine.kind if result.has_machine else "passage" if result.passage else "flow"
    page = Page(
        kind=f"{subject} design report",
        title=result.name,
        lead=description(result),
        tiles=tiles(result),
        basis=basis(result),
        warnings=result.warnings,
        tables=overview(result),
        sections=[*sections(result), closing_section(result.pipeline, note, result.provenance)],
    )
    write_page(page, folder)


def description(result: Result) -> str:
    """Such as "Water · 8 axial stages"."""
    if not result.has_machine:
        return f"{result.duty.fluid.name} · {'a passage alone' if result.passage else 'no machine'}"
    rows, count = [row.geometry for row in result.machine.rows], result.machine.stage_count
    layouts = dict.fromkeys(
        "axial"
        if g.layout == "axial"
        else f"radial {'in' if g.outlet_radius < g.inlet_radius else 'out'}flow"
        for g in rows
    )
    if rows[-1].wheel:
        layouts = {"radial-axial": None}
    return f"{result.duty.fluid.name} · {count} {' and '.join(layouts)} stage{'s' * (count > 1)}"


def tiles(result: Result) -> list[Tile]:
    """The headline figures."""
    if not (result.has_machine or result.passage):
        return []
    if not result.has_machine:
        passage = result.to_dict()["passage"]
        shown = (
            ("Mass flow", "mass_flow", 1, "kg/s"),
            ("Throat radius", "throat_radius", 1e3, "mm"),
            ("Shaft speed", "shaft_speed_rpm", 1, "rpm"),
        )
        return [Tile("Verdict", str(passage.get("verdict", "none")))] + [
            Tile(label, summary.figure_text(scale * passage[key]), unit)
            for label, key, scale, unit in shown
            if passage.get(key) is not None
        ]
    m = result.machine
    return [
        Tile("Power" if m.kind == "turbine" else "Power absorbed", *summary.power_text(m.power).split()),
        Tile("Efficiency, total-to-total", f"{100 * m.efficiency_tt:.1f}", "%"),
        Tile("Efficiency, total-to-static", f"{100 * m.efficiency_ts:.1f}", "%"),
        Tile("Mass flow", summary.figure_text(m.mass_flow), "kg/s"),
        Tile("Shaft speed", f"{m.shaft_speed_rpm:,.0f}", "rpm"),
    ]


def basis(result: Result) -> str:
    """What the headline figures leave out, for a reader who has not seen the manual."""
    if not result.has_machine:
        return ""
    spread, limited = efficiency_spread(result.machine), summary.limited_text(result.machine)
    sentences = (
        spread and f"Spread of efficiency: {summary.spread_text(spread)}.",
        _scope(result.machine),
        f"Rotor tip gap: {summary.tip_gap_text(result.machine)}.",
        limited and f"Enlarged to be made: {limited}.",
    )
    return " ".join(sentence for sentence in sentences if sentence)


def _scope(machine: Machine) -> str:
    counted, left_out = summary.scope(machine)
    shaft = f" The shaft has {summary.power_text(machine.shaft_power)}." if machine.parasitic else ""
    return f"Mean-line estimates. The efficiencies take in: {counted}. They leave out: {left_out}.{shaft}"


def overview(result: Result) -> list[Table]:
    """What was asked for, and the models that answered."""
    duty, text = result.duty, summary.figure_text
    inlet, pressures = duty.inlet, (duty.inlet.pressure, duty.outlet_pressure)
    wet = "" if inlet.quality is None else f", quality {inlet.quality:.4g}"
    lines = [
        ["Inlet, total", f"{text(inlet.pressure / 1e5)} bar, {inlet.temperature:.1f} K{wet}"],
        ["Outlet, static", f"{text(duty.outlet_pressure / 1e5)} bar"],
        ["Pressure ratio, ts", text(max(pressures) / min(pressures))],
        [
            f"Isentropic {'drop' if duty.isentropic_drop > 0 else 'rise'}, ts",
            f"{text(abs(duty.isentropic_drop) / 1e3)} kJ/kg",
        ],
    ]
    if result.has_machine:
        machine = result.machine
        if machine.kind == "compressor":
            lines.append(["Pressure ratio, tt", text(total_pressure_ratio(machine))])
        lines += [
            ["Torque", f"{text(machine.torque)} N·m"],
            ["Specific speed", text(machine.specific_speed, 3)],
        ]
    # The resolved pipeline also names models that this run had no use for.
    idle = {
        "deviation": not (result.analyses or (result.has_machine and result.machine.coupled)),
        "span": not result.span,
        "sections": not result.blades,
    }
    keys = [key for key in ("meanline", "geometry", "losses", *idle, "passage") if not idle.get(key)]
    models = [[key.capitalize(), _model(result.pipeline[key])] for key in keys if key in result.pipeline]
    return [Table("Operating point", lines), Table("Models", models)]


def _model(choice: Any) -> str:
    """The names in a choice of model, a list of them, or one for each kind of row."""
    if not isinstance(choice, Mapping):
        return " + ".join(map(_model, choice))
    if "model" in choice:
        return str(choice["model"])
    names = {kind: _model(inner) for kind, inner in choice.items()}
    same = len(set(names.values())) == 1
    return names["stator"] if same else "; ".join(f"{kind}: {name}" for kind, name in names.items())


def sections(result: Result) -> list[Section]:
    """Every section that applies, but the last."""
    found = []
    for topic in _OF_THE_DESIGN:
        title, note = topic_words(topic, result)
        if figures := draw(topic, result):
            several = topic == "losses" and len(summary.loss_names(result.machine)) > 1
            tables = [summary.loss_parts(result.machine)] if several else []
            tables += _other_models(result.machine) if topic == "losses" else []
            found.append(Section(title, note, pictures(figures), tables=tables))
    if result.has_machine:
        found.append(_tables(result.machine))
    if result.blades:
        note = (
            "Stators are blue and rotors amber. Casing and tip shrouds are left off; the hubs are schematic."
        )
        if result.blades[-1].wheel:
            note = "The nozzle is blue and the wheel amber, on its disc. Housing and fillets are left off."
        found.append(Section("Blades in three dimensions", note, scene=scene(result.blades)))
    return [*found, *later_sections(result), *analysis_sections(result)]


def topic_words(topic: str, result: Result) -> tuple[str, str]:
    """The title of a module of export.figures, and how to read what it draws of this result."""
    title, note = _OF_THE_DESIGN[topic]
    if topic == "expansion":
        return _expansion_words(result, title, note)
    if result.has_machine and result.machine.rows[-1].geometry.wheel:
        return title, _OF_A_WHEEL.get(topic, note)
    return title, note


def later_sections(result: Result) -> list[Section]:
    """Those of the steps that follow the design."""
    found, findings = [], result.findings
    for key, (title, topics) in _OF_LATER_STEPS.items():
        if key in findings:
            drawn = [picture for topic in topics for picture in pictures(draw(topic, result))]
            if (lines := findings[key].summary()) or drawn:
                found.append(Section(title, pictures=drawn, facts=Table("", lines)))
    return found


def analysis_sections(result: Result) -> list[Section]:
    found = []
    for name, analysis in result.analyses.items():
        drawn, facts = pictures(analysis_figures(name, analysis)), Table("", analysis.summary())
        found.append(Section(analysis.title, analysis.note, drawn, facts, tables=analysis.tables))
    return found


def _other_models(machine: Machine) -> list[Table]:
    if not (spread := efficiency_spread(machine)):
        return []
    lines = [[name, f"{100 * value:.1f}"] for name, value in spread.by_model.items()]
    return [Table("By each loss model, on these blades and this flow", lines, ("", "efficiency tt\n%"))]


def _expansion_words(result: Result, title: str, note: str) -> tuple[str, str]:
    if not result.has_machine:
        return title, "The isentrope from the inlet's total state to the outlet pressure of the conditions."
    if not result.machine.coupled:
        note += " This meanline model sizes the flow path on the isentrope: losses only lower the efficiency."
    return title if result.machine.kind == "turbine" else "Compression", note


def _tables(machine: Machine) -> Section:
    note = (
        "Static states on the mean line; in a stator, relative equals absolute. H is the height of the "
        "annulus. Blade angles are those of the metal."
    )
    parts = (summary.stages, summary.stations, summary.rows, summary.blade_sections)
    ducts = (summary.streams, summary.wheel_and_ducts)
    tables = [part(machine) for part in parts + ducts]
    return Section("Stations and rows", note, tables=[table for table in tables if table.rows])
