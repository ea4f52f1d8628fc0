"""The warnings that follow from a machine's stresses and frequencies."""

from turbodesign.analyses.strength.axial_disc import review_sections
from turbodesign.analyses.strength.burst import DiscStrength
from turbodesign.analyses.strength.record import BladeStrength
from turbodesign.analyses.strength.settings import StrengthSettings
from turbodesign.analyses.strength.temperature import (
    review_disc_temperature,
    review_room_values,
    review_temperatures,
)
from turbodesign.base.notices import warn
from turbodesign.machine import Machine, Row, RowGeometry

RESONANCE_MARGIN = 0.1


def review_machine(
    settings: StrengthSettings, machine: Machine, rows: list[BladeStrength], discs: list[DiscStrength]
) -> None:
    if shrouded := [row.name for row in machine.rows if row.geometry.shrouded]:
        warn(
            "shroud_ignored",
            f"The stress and frequency of {', '.join(shrouded)} leave out the shroud's mass and stiffness."
            + (
                " Allow for its pull on the disc with strength.disc.rim_load_factor." if settings.disc else ""
            ),
        )
    if settings.campbell and (unsolved := [row.name for row in rows if not row.modes]):
        warn(
            "modes_not_found",
            f"The blades of {', '.join(unsolved)} are left out of the Campbell diagram: they are too "
            "contorted to solve as solids, or buckle at this speed. Thicken them, or take their STEP file to "
            "a finite-element program.",
        )
    if temperatures := {row.name: row.metal_temperature for row in rows if row.metal_temperature}:
        review_temperatures(settings, temperatures)
    else:
        review_room_values(settings, machine)
    if settings.disc and settings.disc.metal_temperature and any(disc.section for disc in discs):
        review_disc_temperature(settings, settings.disc.metal_temperature)
    review_sections([(disc.name, disc.section) for disc in discs if disc.section])
    others = [row.name for row in machine.rows if row.kind == "rotor" and row.geometry.layout != "axial"]
    if settings.disc and others:
        warn(
            "disc_ignored",
            f"strength.disc is for axial rotors, and does nothing for {', '.join(others)}. A radial rotor's "
            "disc is not analysed, and a radial-axial wheel's is shaped under geometry.rotor.",
        )


def review_row(settings: StrengthSettings, row: Row, blade: BladeStrength) -> None:
    g = row.geometry
    if blade.safety_factor < settings.safety_factor:
        spin = blade.centrifugal_stress > blade.gas_bending_stress
        longer = f" (in a designed row, lower geometry.{g.kind}.aspect_ratio)" if g.layout == "axial" else ""
        lighter = "Lower the blade speed or the height"
        if any(g.spanwise.lean + g.spanwise.sweep):
            lighter = "Lean and sweep them less, since that bends them, or lower the blade speed"
        elif g.layout == "axial":
            lighter += ", taper them more (in a designed row, geometry.rotor.chord_taper and thickness_taper)"
        remedy = lighter if spin else f"Lengthen the chord{longer}, thicken them"
        if g.wheel:
            remedy = "Lower the blade speed, taper them more" if spin else "Use more or thicker blades"
        warn(
            "high_stress",
            f"{g.name}'s blades reach {max(blade.stress) / 1e6:.0f} MPa, mostly from "
            f"{'centrifugal' if spin else 'gas'} load: a safety factor of {blade.safety_factor:.3g}, where "
            f"{settings.safety_factor:g} is asked. {remedy}, or choose a stronger material.",
            g.name,
        )
    if g.kind == "rotor" and g.admission < 1:
        warn(
            "cyclic_gas_load",
            f"{g.name}'s blades are in the flow for {g.admission:.0%} of each turn, so their gas bending "
            f"stress of {blade.gas_bending_stress / 1e6:.3g} MPa comes and goes once a turn. A sudden load "
            "can double it, and excites every engine order. The safety factor is for a steady load: check "
            "the blades for fatigue.",
            g.name,
        )
    if blade.cantilever:  # held at both ends, it has other frequencies
        _review_vibration(settings, g, blade)


def _review_vibration(settings: StrengthSettings, g: RowGeometry, blade: BladeStrength) -> None:
    tune = f"{g.name}'s {'thickness' if g.wheel else 'chord'}"
    for name, passing in blade.passing_frequencies.items():
        if abs(blade.lowest_frequency - passing) < RESONANCE_MARGIN * passing:
            warn(
                "resonance",
                f"{g.name}'s first bending frequency, {blade.lowest_frequency:.0f} Hz, is within "
                f"{RESONANCE_MARGIN:.0%} of the {passing:.0f} Hz at which {name}'s blades pass. Change "
                f"{name}'s blade_count, or {tune}.",
                g.name,
            )
    for crossing in blade.crossings:
        if settings.campbell and abs(crossing.speed_fraction - 1) < settings.campbell.margin:
            count = (
                f", {crossing.source}'s blade_count" if crossing.source in blade.passing_frequencies else ""
            )
            warn(
                "campbell_crossing",
                f"In {g.name}, {crossing}: {crossing.speed_rpm:.0f} rpm and {crossing.frequency:.0f} Hz. "
                f"Change the speed{count} or {tune}.",
                g.name,
            )
