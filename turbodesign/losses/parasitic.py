"""The models of `parasitic`: power that is lost between the blades and the shaft. The flow is unchanged."""

from itertools import pairwise
from math import log, pi, sqrt

from attrs import frozen

from turbodesign.base.notices import warn
from turbodesign.base.settings import setting
from turbodesign.machine import Machine, Row
from turbodesign.meanline.parasitic import disc_friction
from turbodesign.meanline.thrust import pressure_at_radius

_GREATEST_LEAK = 0.05  # of a row's flow; the flow that the rows are sized for leaves it out


@frozen(kw_only=True)
class DiscSettings:
    gap_to_radius: float = setting(
        "The space between a disc and its casing, over the disc's radius.",
        default=0.05,
        at_least=0.005,
        at_most=0.3,
    )
    drum: bool = setting(
        "Whether the rotors share one drum or wheel, as in a Curtis stage, so that only its two ends rub.",
        default=False,
    )


def discs(settings: DiscSettings, machine: Machine) -> dict[str, float]:
    """Friction on both faces of each axial rotor's disc, or behind a radial one (Daily and Nece 1960).

    A radial-axial wheel's is always counted, as its windage.
    """
    rotors = [row for row in machine.rows if row.kind == "rotor"]
    faces = [
        (s, s.radius - s.height / 2)
        for row in rotors
        for s in (row.inlet, row.outlet)
        if row.geometry.layout == "axial"
    ]
    faces = faces[:1] + faces[-1:] if settings.drum else faces
    if radial := [s for row in rotors if row.geometry.layout == "radial" for s in (row.inlet, row.outlet)]:
        rim = max(radial, key=lambda s: s.radius)
        faces.append((rim, rim.radius))
    watts = (
        disc_friction(
            density=s.state.density,
            viscosity=machine.fluid.viscosity(s.state),
            speed=machine.shaft_speed * radius,
            radius=radius,
            gap=settings.gap_to_radius * radius,
        )
        for s, radius in faces
    )
    if rotors and not faces:
        warn("parasitic_idle", "`disc_friction` adds nothing: a wheel's is always counted, as its windage.")
    return {"disc_friction": sum(watts)} if faces else {}


@frozen(kw_only=True)
class SealSettings:
    clearance: float = setting("Under each fin.", default=0.4e-3, unit="m", at_least=1e-6, at_most=0.02)
    fins: int = setting("Their number.", default=3, at_least=1, at_most=200)
    discharge_coefficient: float = setting(
        "Of one fin: about 0.7 in a stepped seal, and up to 1.2 with the carry-over of a straight one.",
        default=0.7,
        at_least=0.1,
        at_most=2,
    )


@frozen(kw_only=True)
class DiaphragmSettings(SealSettings):
    radius_to_hub: float = setting(
        "The seal's radius over that of the blades' roots.", default=0.5, at_least=0.02, at_most=1
    )


def labyrinth_flux(*, pressure: float, density: float, back_pressure: float, fins: int) -> float:
    """The mass flow through a labyrinth, over its effective area (Martin 1908). It chokes at its peak."""
    if back_pressure >= pressure:
        return 0.0
    critical = 0.5
    for _ in range(20):  # where the flux is greatest
        critical = 1 / sqrt(1 + 2 * (fins - log(critical)))
    ratio = max(back_pressure / pressure, critical)
    return sqrt(pressure * density * (1 - ratio**2) / (fins - log(ratio)))


def diaphragms(settings: DiaphragmSettings, machine: Machine) -> dict[str, float]:
    """Leakage under each axial stator that stands between two rotors, by Martin's equation.

    The leak misses the nozzles, and so does no work in the rotor behind them. A stator with a `tip_gap` has
    no diaphragm, and its loss model counts that gap.
    """
    leaks = []
    for (before, row), rotor in zip(pairwise(machine.rows), machine.rows[2:], strict=False):
        g = row.geometry
        sealed = (before.kind, row.kind, rotor.kind) == ("rotor", "stator", "rotor") and not g.tip_gap
        if sealed and g.layout == "axial":
            radius = settings.radius_to_hub * (g.inlet_radius - g.inlet_height / 2)
            leaks.append((_leak(settings, row, radius, -1), rotor))
    return _charged("diaphragm_leakage", leaks, "an axial stator between two rotors, with no tip_gap")


def shrouds(settings: SealSettings, machine: Machine) -> dict[str, float]:
    """Leakage over each `shrouded` axial rotor, by Martin's equation. It does no work in that rotor.

    A rotor with a `tip_gap` is passed over, since its loss model counts that gap.
    """
    leaks = [
        (_leak(settings, row, row.inlet.radius + row.inlet.height / 2, 1), row)
        for row in machine.rows
        for g in [row.geometry]
        if row.kind == "rotor" and g.layout == "axial" and g.shrouded and not g.tip_gap
    ]
    return _charged("shroud_leakage", leaks, "a shrouded axial rotor with no tip_gap")


def _leak(settings: SealSettings, row: Row, radius: float, side: int) -> float:
    """Through a seal at this radius, between the pressures on the row's hub (`side` -1) or casing (1)."""
    a, b = (pressure_at_radius(s, s.radius + side * s.height / 2) for s in (row.inlet, row.outlet))
    state = row.inlet.state
    density = state.density * (a / state.pressure) ** (1 / state.isentropic_exponent)
    flux = labyrinth_flux(pressure=a, density=density, back_pressure=b, fins=settings.fins)
    return float(settings.discharge_coefficient * 2 * pi * radius * settings.clearance * flux)


def _charged(name: str, leaks: list[tuple[float, Row]], needs: str) -> dict[str, float]:
    """Each leak loses the work of its rotor."""
    if not leaks:
        warn("parasitic_idle", f"`{name}` counts nothing, since it needs {needs}.")
        return {}
    share, worst = max((leak / rotor.mass_flow, rotor.name) for leak, rotor in leaks)
    if share > _GREATEST_LEAK:
        warn(
            "large_leak",
            f"By `{name}`, {share:.1%} of the flow passes {worst} by. The rows are sized as if none did, so "
            "the machine would swallow about that much more. Narrow the clearance, or add fins.",
            worst,
        )
    return {name: sum(min(leak, rotor.mass_flow) * max(rotor.work, 0.0) for leak, rotor in leaks)}


@frozen(kw_only=True)
class MechanicalSettings:
    efficiency: float = setting(
        "Of bearings, gears and pumps together.", default=0.98, at_least=0.1, at_most=1
    )


def mechanical(settings: MechanicalSettings, machine: Machine) -> dict[str, float]:
    """A fixed share of the power that passes the bearings, after the losses that are listed before it."""
    inner, driven = abs(machine.shaft_power), (machine.shaft_power > 0) != (machine.kind == "turbine")
    return {"mechanical": inner * (1 / settings.efficiency - 1 if driven else 1 - settings.efficiency)}
