"""Each row's loads, and what they do to its blades."""

from collections.abc import Sequence
from math import pi, sqrt

import numpy as np
from attrs import evolve

from turbodesign.analyses.strength.beam import (
    beam_of,
    centrifugal_forces,
    first_bending,
    gas_forces,
    surface_stress,
)
from turbodesign.analyses.strength.burst import DiscStrength, axial_strength, review_disc, wheel_strength
from turbodesign.analyses.strength.campbell import LOWEST, crossings, named
from turbodesign.analyses.strength.materials import Material
from turbodesign.analyses.strength.record import BladeStrength, Strength
from turbodesign.analyses.strength.review import review_machine, review_row
from turbodesign.analyses.strength.settings import StrengthSettings
from turbodesign.analyses.strength.solid import blade_modes
from turbodesign.analyses.strength.temperature import (
    check_row_names,
    disc_material,
    material_at,
    metal_temperature,
)
from turbodesign.analyses.strength.wheel import MERIDIAN, SPANS, wheel_shell
from turbodesign.base.errors import DesignError
from turbodesign.blades import skin
from turbodesign.blades.blade import Blade
from turbodesign.blades.wheel.shape import WheelShape
from turbodesign.machine import Machine, Row, RowGeometry


def assess(settings: StrengthSettings, machine: Machine, blades: Sequence[Blade]) -> Strength:
    """The strength of every row's blades, and of the rotors' discs, at the machine's operating point."""
    check_row_names(settings, machine)
    rows, discs = [], []
    for index, (row, blade) in enumerate(zip(machine.rows, blades, strict=True)):
        rows.append(_row_strength(settings, machine, index, blade))
        if disc := _disc_strength(settings, blade, rows[-1].material, machine.shaft_speed):
            discs.append(disc)
            review_disc(settings, disc)
        review_row(settings, row, rows[-1])
    review_machine(settings, machine, rows, discs)
    return Strength(material=settings.resolve(), rows=tuple(rows), discs=tuple(discs))


def _row_strength(settings: StrengthSettings, machine: Machine, index: int, blade: Blade) -> BladeStrength:
    row = machine.rows[index]
    temperature = metal_temperature(settings, machine, row)
    material = material_at(settings, temperature, row.name)
    passing = {
        other.name: _edges(other.geometry) * abs(machine.shaft_speed) / (2 * pi)
        for other in machine.rows[max(index - 1, 0) : index + 2]
        if other.kind != row.kind
    }
    speed = machine.shaft_speed if row.kind == "rotor" else 0.0
    if blade.wheel:
        found = shell_strength(blade.wheel, material, speed, gas_torque(row), passing)
    else:
        found = blade_strength(blade, material, speed, gas_load(row), passing)
    if not settings.campbell:
        return evolve(found, metal_temperature=temperature, modes=())
    modes = found.modes if blade.wheel else blade_modes(blade, material, speed)
    # A stator stands still in a distorted flow, so only a rotor feels the engine orders.
    orders = settings.campbell.engine_orders if row.kind == "rotor" else 0
    met = crossings(modes, passing, orders, abs(machine.shaft_speed_rpm))
    return evolve(found, metal_temperature=temperature, modes=modes, crossings=met)


def _edges(g: RowGeometry) -> int:
    """That pass a neighbour in one turn. A wheel's splitters reach its inlet."""
    return g.blade_count * (2 if g.wheel and g.wheel.splitter_length else 1)


def _disc_strength(
    settings: StrengthSettings, blade: Blade, material: Material, speed: float
) -> DiscStrength | None:
    if blade.wheel:
        return wheel_strength(blade.wheel, material, speed)
    g, disc = blade.geometry, settings.disc
    if not (disc and g.kind == "rotor" and g.layout == "axial"):
        return None
    own = disc_material(settings, disc.metal_temperature, g.name) if disc.metal_temperature else material
    return axial_strength(disc, blade, own, speed, material.density)


def gas_torque(row: Row) -> float:
    """On all of a row's blades, with rotation."""
    a, b = row.inlet, row.outlet
    return row.mass_flow * (a.radius * a.tangential_velocity - b.radius * b.tangential_velocity)


def gas_load(row: Row) -> tuple[float, float]:
    """The gas's force on one blade in the flow, towards greater z (axial) or r (radial), and with rotation.

    From the balance of momentum between the row's edges, with their mean pressure on the endwalls. In a
    radial row, the centrifugal force of the swirling gas takes up part of the pressure drop.
    """
    g, a, b = row.geometry, row.inlet, row.outlet
    area = (a.area + b.area) / 2
    push = row.mass_flow * (a.meridional_velocity - b.meridional_velocity)
    push += (a.state.pressure - b.state.pressure) * area
    if g.layout == "radial":
        whirl = sum(s.state.density * s.tangential_velocity**2 / s.radius for s in (a, b)) / 2
        push = (push if b.radius > a.radius else -push) + whirl * area * g.meridional_chord
    return push / g.passages, gas_torque(row) / g.mean_radius / g.passages


def blade_strength(
    blade: Blade, material: Material, speed: float, load: tuple[float, float], passing: dict[str, float]
) -> BladeStrength:
    """A cantilever turning at `speed` in rad/s, under the `load` of `gas_load`."""
    beam = beam_of(blade)
    spin, gas = centrifugal_forces(beam, material.density, speed), gas_forces(beam, *load)
    cuts = (beam.root, *beam.cuts)
    stress = [float(np.abs(surface_stress(beam, cut, spin + gas)).max()) for cut in cuts]
    at_rest, southwell = first_bending(beam, material)
    squared = at_rest**2 + southwell * (speed / (2 * pi)) ** 2
    _require_standing(blade.geometry, squared)
    return BladeStrength(
        name=blade.geometry.name,
        mass=material.density * skin.volume(blade),
        centrifugal_stress=float(np.abs(surface_stress(beam, beam.root, spin)).max()),
        gas_bending_stress=float(np.abs(surface_stress(beam, beam.root, gas)).max()),
        root_stress=stress[0],
        safety_factor=material.yield_strength / max(*stress, 1.0),  # finite for a blade with no load
        bending_frequency=sqrt(squared),
        bending_frequency_at_rest=at_rest,
        material=material,
        cantilever=_is_cantilever(blade.geometry),
        passing_frequencies=passing,
        span=tuple(cut.distance / beam.length for cut in cuts),
        stress=tuple(stress),
    )


def shell_strength(
    shape: WheelShape, material: Material, speed: float, torque: float, passing: dict[str, float]
) -> BladeStrength:
    """A wheel's full blade. Each stress is the greatest along the meridian.

    Splitters take none of the wheel's `torque`, since short ones carry little load. The second mode,
    whose two ends swing against each other, stands for torsion.
    """
    shell = wheel_shell(shape, material)
    spun, pressed = shell.spun(speed), shell.pressed(torque / shape.geometry.passages)
    running, at_rest = shell.frequencies(speed, LOWEST), shell.frequencies(0.0, LOWEST)
    _require_standing(shape.geometry, running[0])
    stress = shell.stress(spun + pressed, MERIDIAN, SPANS).max(axis=0).tolist()
    return BladeStrength(
        name=shape.geometry.name,
        mass=shell.mass,
        centrifugal_stress=float(shell.stress(spun, MERIDIAN, SPANS[:1]).max()),
        gas_bending_stress=float(shell.stress(pressed, MERIDIAN, SPANS[:1]).max()),
        root_stress=stress[0],
        safety_factor=material.yield_strength / max(*stress, 1.0),
        bending_frequency=running[0],
        bending_frequency_at_rest=at_rest[0],
        modes=named(at_rest, running, torsion=1),
        material=material,
        cantilever=_is_cantilever(shape.geometry),
        passing_frequencies=passing,
        span=tuple(SPANS.tolist()),
        stress=tuple(stress),
    )


def _require_standing(g: RowGeometry, stiffness: float) -> None:
    if stiffness <= 0:
        raise DesignError(
            f"{g.name}'s blades are too slender to stand at this speed: they would bend outward without "
            "limit. Make them shorter or thicker, or choose a stiffer material.",
            "strength",
        )


def _is_cantilever(g: RowGeometry) -> bool:
    return not g.shrouded and (g.kind == "rotor" or g.tip_gap > 0)
