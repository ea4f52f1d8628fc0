"""A result as short tables of text, for the terminal and for reports."""

from math import degrees

from turbodesign.base.findings import Table
from turbodesign.blades.span import only_turns
from turbodesign.losses.spread import Spread, efficiency_spread
from turbodesign.machine import Machine
from turbodesign.meanline.diffuser import pressure_recovery
from turbodesign.meanline.ducts import tongue_section
from turbodesign.meanline.thrust import axial_thrust
from turbodesign.results.result import Result
from turbodesign.results.streams import side_streams
from turbodesign.thermo.duty import INLET_PRESSURES

_SHOWN_IN = {
    "Pa": ("bar", 1e5),
    "m": ("mm", 1e-3),
    "m^2": ("mm²", 1e-6),
    "W": ("kW", 1e3),
    "J/kg": ("kJ/kg", 1e3),
}


def tables(result: Result) -> list[Table]:
    """Performance, stages, stations and rows, then the headline figures of each later step and analysis."""
    parts = [performance, stages, stations, rows, streams, wheel_and_ducts] if result.has_machine else []
    found = [*(part(result.machine) for part in parts), _found_inlet(result)]
    for key, finding in result.findings.items():
        analysis = result.analyses.get(key)
        found.append(Table(analysis.title if analysis else key.capitalize(), finding.summary()))
        found += analysis.tables if analysis else ()
    return [table for table in found if table.rows]


def _found_inlet(result: Result) -> Table:
    """Empty where the pipeline gives the inlet pressure."""
    inlet, known = result.duty.inlet, any(key in result.pipeline["conditions"] for key in INLET_PRESSURES)
    line = ["Inlet, total", f"{figure_text(inlet.pressure / 1e5, 5)} bar and {inlet.temperature:.1f} K"]
    return Table("Sliding pressure", [] if known else [line])


def figure_text(value: float, digits: int = 4) -> str:
    """To that many significant digits, but a large number in full and not with an exponent."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:z.{digits}g}"


def shown_unit(key: str, unit: str | None) -> tuple[str | None, float]:
    """The unit in which an engineer reads the value at a dotted key, and its size in `unit`."""
    if "efficiency" in key:
        return "%", 0.01
    if unit == "Pa" and "pressure" not in key:
        return "MPa", 1e6
    return _SHOWN_IN.get(unit or "", (unit, 1.0))


def tip_gap_text(machine: Machine) -> str:
    """The rotors' clearance. It is zero unless given, which flatters the efficiency by points."""
    gaps = [1e3 * row.geometry.tip_gap for row in machine.rows if row.geometry.kind == "rotor"]
    if not any(gaps):
        return "none"
    return " to ".join(dict.fromkeys(figure_text(gap, 3) for gap in (min(gaps), max(gaps)))) + " mm"


def limited_text(machine: Machine) -> str:
    """The rows whose default dimensions a manufacturing limit changed, by that limit."""
    by_key: dict[str, list[str]] = {}
    for row in machine.rows:
        for key in row.geometry.limited_by:
            by_key.setdefault(key, []).append(row.name)
    return "; ".join(
        f"{', '.join(names) if len(names) < 5 else f'{len(names)} rows'} by manufacturing.{key}"
        for key, names in by_key.items()
    )


def power_text(watts: float) -> str:
    """With the prefix that suits it."""
    scale, unit = (1e6, "MW") if abs(watts) >= 1e6 else (1e3, "kW") if abs(watts) >= 1e3 else (1, "W")
    return f"{figure_text(watts / scale)} {unit}"


def spread_text(spread: Spread) -> str:
    """Such as "88.1% to 92.4% tt, by 7 loss models"."""
    beyond = ", used beyond their range" if spread.extrapolated else ""
    return f"{spread.low:.1%} to {spread.high:.1%} tt, by {len(spread.by_model)} loss models{beyond}"


def performance(machine: Machine) -> Table:
    spread, (counted, left_out) = efficiency_spread(machine), scope(machine)
    return Table(
        "Performance",
        [
            ["Fluid", machine.fluid.name],
            ["Power" if machine.kind == "turbine" else "Power absorbed", power_text(machine.power)],
            *_shaft_lines(machine),
            ["Mass flow", f"{machine.mass_flow:.5g} kg/s"],
            ["Shaft speed", f"{machine.shaft_speed_rpm:.0f} rpm"],
            ["Efficiency, total-to-total", f"{machine.efficiency_tt:.2%}"],
            ["Efficiency, total-to-static", f"{machine.efficiency_ts:.2%}"],
            *_other_efficiencies(machine),
            *([["Efficiencies include", counted]] if counted != "rows" else []),
            ["Efficiencies leave out", left_out],
            *([["Spread of efficiency", spread_text(spread)]] if spread else []),
            ["Specific speed", f"{machine.specific_speed:.3f}"],
            ["Axial thrust", f"{figure_text(axial_thrust(machine) / 1e3, 3)} kN, with no balancing"],
            *_admission_lines(machine),
            ["Rotor tip gap", tip_gap_text(machine)],
            *([["Enlarged to be made", limited]] if (limited := limited_text(machine)) else []),
        ],
    )


def _shaft_lines(machine: Machine) -> list[list[str]]:
    if not machine.parasitic:
        return []
    lost = ", ".join(f"{power_text(watts)} {_words(name)}" for name, watts in machine.parasitic.items())
    side = "after" if machine.kind == "turbine" else "with"
    return [["Shaft power", f"{power_text(machine.shaft_power)}, {side} {lost}"]]


def _other_efficiencies(machine: Machine) -> list[list[str]]:
    lines = [["Efficiency at the shaft, ts", f"{machine.efficiency_shaft:.2%}"]] if machine.parasitic else []
    if machine.efficiency_primary is not None:
        lines.append(["Primary efficiency, tt", f"{machine.efficiency_primary:.2%}, with the coolant free"])
    return lines


def _admission_lines(machine: Machine) -> list[list[str]]:
    g = machine.rows[0].geometry
    nozzles = f"{g.admission:.1%} of the circle, through {round(g.passages)} nozzles"
    return [["Admission", nozzles]] if g.admission < 1 else []


def _words(name: str) -> str:
    return name.replace("_", " ")


def scope(machine: Machine) -> tuple[str, str]:
    """What the efficiencies tt and ts take in, and what they leave out."""
    kinds = {stream.kind for stream in side_streams(machine)}
    counted = ["rows", *map(_words, machine.duct_losses), *sorted(kinds - {"coolant"})]
    counted += ["coolant, with its own ideal work"] * ("coolant" in kinds)
    known = {*machine.parasitic, *(["disc_friction"] * ("windage" in machine.parasitic))}
    usual = {"disc_friction": "disc friction", "diaphragm_leakage": "seals", "mechanical": "bearings"}
    missing = [words for name, words in usual.items() if name not in known]
    at_shaft = ", ".join(map(_words, machine.parasitic))
    left_out = at_shaft and f"{at_shaft} (counted at the shaft)", ", ".join(missing)
    return ", ".join(counted), "; ".join(filter(None, left_out))


def streams(machine: Machine) -> Table:
    lines = [
        [
            f"{s.kind} {'of' if s.kind == 'coolant' else 'behind'} {s.row}",
            f"{s.mass_flow:.4g}",
            f"{s.pressure / 1e5:.4g}",
            f"{s.temperature:.1f}",
            figure_text(s.enthalpy / 1e3),
            figure_text(s.heat / 1e3) if s.heat else "-",
            f"{s.metal_temperature:.0f}" if s.metal_temperature else "-",
        ]
        for s in side_streams(machine)
    ]
    return Table(
        "Side streams", lines, ("", "flow\nkg/s", "p\nbar", "T\nK", "h\nkJ/kg", "heat\nkW", "metal\nK")
    )


def wheel_and_ducts(machine: Machine) -> Table:
    """The dimensions that the table of rows cannot hold."""
    g, lines = machine.rows[-1].geometry, []
    if wheel := g.wheel:
        splitters = f", and as many splitters of {wheel.splitter_length:.0%}" if wheel.splitter_length else ""
        lines += [
            ["Inlet radius, height", _millimetres(g.inlet_radius, g.inlet_height)],
            ["Exit hub, casing radius", _millimetres(wheel.hub_radius, wheel.tip_radius)],
            ["Exit station", "at the rms radius; its H is area over girth"],
            ["Length", _millimetres(wheel.length)],
            ["Blades", f"{g.blade_count}{splitters}"],
            ["Throat area", f"{figure_text(1e6 * g.throat_area)} mm²"],
            ["Axial, radial, back gap", _millimetres(wheel.axial_gap, g.tip_gap, wheel.back_gap)],
        ]
    if volute := machine.volute:
        section = _millimetres(2 * tongue_section(volute)[0])
        lines.append(
            ["Volute", f"A/r {_millimetres(volute.area_over_radius)}; {section} across at its tongue"]
        )
    if diffuser := machine.diffuser:
        size = f"area ratio {diffuser.area_ratio:.3g}; {_millimetres(diffuser.length)} long"
        lines.append(["Diffuser", f"{size}; pressure recovery {pressure_recovery(machine):.3f}"])
    return Table("Wheel and ducts" if g.wheel else "Ducts", lines)


def _millimetres(*lengths: float) -> str:
    return ", ".join(figure_text(1e3 * length) for length in lengths) + " mm"


def stages(machine: Machine) -> Table:
    lines = [
        [str(number) if s.rotor or machine.kind == "turbine" else "vanes"]
        + ["-" if v is None else f"{v:z.3f}" for v in (s.flow_coefficient, s.work_coefficient)]
        + ["-" if s.reaction is None or only_turns(s) else f"{s.reaction:z.3f}"]
        + [f"{max(ends := [s.stations[i].state.pressure for i in (0, -1)]) / min(ends):.3f}"]
        for number, s in enumerate(
            machine.stages, 1 if machine.kind == "turbine" or machine.stages[0].rotor else 0
        )
    ]
    return Table(
        "Stages", lines, ("", "flow coefficient", "work coefficient", "reaction", "static pressure ratio")
    )


def stations(machine: Machine) -> Table:
    ends = [
        (f"{row.name} {end}", station)
        for row in machine.rows
        for end, station in (("in", row.inlet), ("out", row.outlet))
    ]
    ends += [("diffuser out", machine.exhaust)] if machine.exhaust else []
    wet = any(station.state.quality is not None for _, station in ends)
    lines = [
        [
            name,
            f"{s.state.pressure / 1e5:.4g}",
            f"{s.state.temperature:.1f}",
            f"{s.velocity:.1f}",
            f"{s.relative_velocity:.1f}",
            f"{degrees(s.alpha):z.1f}",
            f"{degrees(s.beta):z.1f}",
            f"{s.mach:.3f}",
            f"{s.relative_mach:.3f}",
            f"{1e3 * s.radius:.1f}",
            f"{1e3 * s.height:.2f}",
            *(["dry" if s.state.quality is None else f"{s.state.quality:.4f}"] if wet else []),
        ]
        for name, s in ends
    ]
    header = (
        "",
        "p\nbar",
        "T\nK",
        "v\nm/s",
        "w\nm/s",
        "alpha\ndeg",
        "beta\ndeg",
        "M",
        "M rel",
        "r\nmm",
        "H\nmm",
    )
    return Table("Stations", lines, header + (("quality",) if wet else ()))


def rows(machine: Machine) -> Table:
    lines = [
        [
            row.name,
            str(g.built_count),
            *(f"{1e3 * length:.2f}" for length in (g.meridional_chord, g.pitch, g.opening)),
            *("-" if g.wheel else f"{degrees(angle):z.1f}" for angle in (g.stagger, g.flare_angle)),
            f"{row.loss.coefficient:.4f}",
        ]
        for row in machine.rows
        for g in [row.geometry]
    ]
    header = (
        "",
        "blades",
        "merid. chord\nmm",
        "pitch\nmm",
        "opening\nmm",
        "stagger\ndeg",
        "flare\ndeg",
        "loss",
    )
    return Table("Rows", lines, header)


def blade_sections(machine: Machine) -> Table:
    lines = [
        [
            g.name,
            *(f"{degrees(angle):z.1f}" for angle in (g.inlet_angle, g.exit_angle)),
            *(
                f"{1e3 * length:.2f}"
                for length in (g.chord, g.max_thickness, g.leading_edge_diameter, g.trailing_edge_thickness)
            ),
            f"{1e3 * g.tip_gap:.2f}",
        ]
        for g in (row.geometry for row in machine.rows)
    ]
    lengths = ("chord", "thickness", "LE diameter", "TE thickness", "tip gap")
    return Table(
        "Blades at mid span",
        lines,
        ("", "inlet angle\ndeg", "exit angle\ndeg", *(f"{x}\nmm" for x in lengths)),
    )


def loss_names(machine: Machine) -> list[str]:
    """The parts of the loss, less those that are zero in every row."""
    return list(dict.fromkeys(k for row in machine.rows for k, part in row.loss.breakdown.items() if part))


def loss_parts(machine: Machine) -> Table:
    parts = loss_names(machine)
    lines = [
        [
            row.name,
            *(f"{row.loss.breakdown.get(name, 0):z.4f}" for name in parts),
            f"{row.loss.coefficient:.4f}",
        ]
        for row in machine.rows
    ]
    return Table("", lines, ("", *(str(name).replace("_", " ") for name in parts), "total"))
