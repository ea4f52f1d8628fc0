"""From a machine's rows to its blades: twist, sections, checks and stacking."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from itertools import product
from math import pi, tan
from types import MappingProxyType

from attrs import evolve

from turbodesign.base.errors import DesignError, PluginError
from turbodesign.base.notices import Collect, repeat, warn
from turbodesign.base.settings import NoSettings
from turbodesign.blades.assess import assess, require_throat, review_span
from turbodesign.blades.blade import Blade
from turbodesign.blades.checks import check_profile, check_spacing, measure, profile_fault
from turbodesign.blades.plan import TWISTS, Plan
from turbodesign.blades.profile import Cascade, Profile
from turbodesign.blades.span import Law, Layers, default_law
from turbodesign.blades.stacking import Drawn, as_drawn, centroid, in_line, prism, room, stack
from turbodesign.blades.velocity import surface_velocity
from turbodesign.blades.wheel.build import wheel_blade
from turbodesign.geometry.proportions import fitted_length, locate_throat, nozzle_length
from turbodesign.geometry.surface import Surface
from turbodesign.geometry.taper import placed
from turbodesign.machine import Drawing, Machine, Row, RowGeometry
from turbodesign.thermo.fluid import Fluid

Family = Callable[[Cascade], Profile]

_LEAST_GAP = 0.008  # between neighbours, over the chord
_ABOUT_FITTING = "thickness", "throat", "section_stagger"  # warnings that a shape misses its dimensions


def faired(settings: NoSettings, cascade: Cascade) -> Profile:
    """Turbine sections with round edges and the fairest sides that give the throat and the thickness."""
    from turbodesign.blades.faired import faired_profile  # SciPy is slow to import

    profile = faired_profile(cascade)
    if cascade.span == 0.5:
        check_profile(profile, cascade.surface)
        require_throat(cascade, profile)
    return profile


def default_family(cascade: Cascade) -> Profile:
    return faired(NoSettings(), cascade)


def build_blades(
    machine: Machine,
    law: Law = default_law,
    family: Family = default_family,
    ready: Mapping[str, Blade] = MappingProxyType({}),
    typed_in: bool = False,
    layers: Layers | None = None,
    only: Collection[int] | None = None,
) -> tuple[Blade, ...]:
    """One blade of each row, in its place. An impossible shape raises `DesignError`, naming a setting.

    `ready` holds, by row name, blades that exist already. `typed_in` says that the dimensions come from
    `meanline.rows` and not from `geometry`, which matters to messages and to the `Plan`. With `only`, just
    the rows of those numbers are built.
    """
    plan, turbine = Plan(machine, law, layers, typed_in), machine.kind == "turbine"
    if plan.reach < 1 and not all(row.geometry.drawing for row in machine.rows):
        warn(
            "partial_twist",
            "The flow has no radial equilibrium out to the endwalls, so the blades have only "
            f"{plan.reach:.0%} of the law's twist and will not meet the flow there. Shorten them, or choose "
            "another `span` law.",
        )
    blades: list[Blade] = []
    for index, row in enumerate(map(_with_divergent_length, machine.rows)):
        if only is not None and index not in only:
            continue
        if row.name in ready:
            blades.append(ready[row.name])
            continue
        _review_gap(row.geometry, index)
        key = f"meanline.rows.{index}" if typed_in else f"geometry.{row.kind}"
        if row.geometry.wheel:
            blades.append(wheel_blade(row.geometry, key, blades[-1].geometry if blades else None))
            continue
        if drawing := row.geometry.drawing:
            own = [
                (_at(row, plan.flow(span - 0.5)[index], span, machine.fluid), Profile.of(*curves))
                for span, curves in drawing.sections
            ]
            blades.append(_own_blade(own, drawing, turbine, key))
            continue
        drawn = _sections(row, partial(plan.cascade, index), family, key)
        blades.append(_blade(drawn, turbine, key, room([row.geometry for row in machine.rows], index)))
    if only is None:
        check_spacing(tuple(blades), typed_in)
    return tuple(blades)


def _with_divergent_length(row: Row) -> Row:
    """A typed-in row gives the widths of its nozzle, but not the length."""
    g = row.geometry
    if g.exit_opening is None or g.divergent_length or g.drawing or g.supersonic_entry:
        return row
    surface, needed = Surface.of(g), nozzle_length(g.exit_opening, g.exit_opening / g.opening)
    # The throat must not lie further round than the nose.
    spare = (
        surface.depth * abs(tan(g.stagger)) - locate_throat(surface, g.opening, g.exit_angle, needed).aside
    )
    length = fitted_length(surface, g.opening, g.exit_angle, max(needed + min(spare, 0), needed / 4))
    return evolve(row, geometry=evolve(g, divergent_length=length))


def _spans(g: RowGeometry) -> list[float]:
    if g.layout == "radial":
        return [0.5]
    count = 5 if g.hub_to_tip_ratio > 0.8 else 7 if g.hub_to_tip_ratio > 0.55 else 9
    return [i / (count - 1) for i in range(count)]


def _sections(row: Row, cascade: Callable[[Row, float, float], Cascade], family: Family, key: str) -> Drawn:
    """A row's sections, with as much twist as can be built. `cascade` takes its share and a span."""
    mid = cascade(row, 1.0, 0.5)
    g, middle = mid.geometry, _profile(mid, family, None, key)
    axis = centroid(mid, middle)[0]
    least = min(_LEAST_GAP * g.chord, g.opening / 2)

    def draw(c: Cascade) -> tuple[Cascade, Profile]:
        profile = _profile(
            evolve(c, centroid=c.surface.at_fraction(in_line(g, axis, c))), family, middle, key
        )
        if measure(profile, c.surface).throat < least:
            raise DesignError(
                f"in {g.name} at {c.span:.0%} of the span, the blade all but touches its neighbour. Use "
                "fewer blades, or shorten them",
                f"{key}.blade_count",
            )
        if _winding(c, profile) > max(pi, 2 * _winding(mid, middle)):
            raise DesignError(
                f"in {g.name} at {c.span:.0%} of the span, the blade winds more than half way round the "
                "shaft. Shorten its chord, or enlarge the hub",
                f"{key}.aspect_ratio",
            )
        return c, profile

    failures: list[DesignError] = []
    for share, tried in product(TWISTS, _tapers(row)):
        try:
            with Collect() as notices:
                drawn = [(mid, middle) if s == 0.5 else draw(cascade(tried, share, s)) for s in _spans(g)]
        except DesignError as error:
            failures.append(error)
            continue
        repeat(notices)
        if share < 1:
            warn(
                "partial_twist",
                f"{g.name} has only {share:.0%} of its twist, and will not meet the flow at the endwalls. "
                f"With all of it, {failures[0].message.split('. ')[0]}. Shorten the blades, or choose "
                "another `span` law.",
                g.name,
            )
        if tried is not row:
            effect = "root is more highly stressed" if g.kind == "rotor" else "tip is more heavily loaded"
            warn(
                "partial_taper",
                f"{g.name} has less than its default taper, so its {effect}. With all of it, "
                f"{failures[-1].message.split('. ')[0]}. Set {key}.chord_taper and thickness_taper.",
                g.name,
            )
        return drawn
    raise failures[0]


def _winding(cascade: Cascade, profile: Profile) -> float:
    """The angle about the shaft that a section takes up."""
    around = profile.outline.imag
    return float(around.max() - around.min()) / cascade.surface.exit_radius


def _tapers(row: Row) -> list[Row]:
    """The row; then without the default taper of its chord; then without that of its thickness either."""
    whole = row.geometry.spanwise
    uniform = whole if whole.own_chords else evolve(whole, chords=(1.0, 1.0))
    lesser = dict.fromkeys(s for s in (uniform, evolve(uniform, lightening=0.0)) if s != whole)
    return [row, *(evolve(row, geometry=evolve(row.geometry, spanwise=s)) for s in lesser)]


def _blade(drawn: Drawn, turbine: bool, key: str, free: tuple[float, float]) -> Blade:
    mid, middle = drawn[len(drawn) // 2]
    if turbine:
        review_span(drawn)
    estimates = {c.span: surface_velocity(c, profile) for c, profile in drawn if c.span in (0, 0.5, 1)}
    sections, hub, shroud = prism(mid, middle) if mid.geometry.layout == "radial" else stack(drawn, free)
    return Blade(
        geometry=mid.geometry,
        sections=tuple(sections),
        hub=hub,
        shroud=shroud,
        measured=assess(mid, middle, estimates[0.5], turbine, key) | measured_ends(drawn),
        velocities=tuple(filter(None, estimates.values())),
    )


def measured_ends(drawn: Drawn) -> dict[str, float]:
    """What an axial blade measures at its hub and at its tip."""
    figures: dict[str, float] = {}
    for end, (c, profile) in (("hub", drawn[0]), ("tip", drawn[-1])) if len(drawn) > 1 else ():
        m = measure(profile, c.surface)
        sizes = {"throat": m.throat, "chord": m.chord, "max_thickness": m.thickness, "section_area": m.area}
        figures |= {f"{end}_{name}": size for name, size in sizes.items()}
    return figures


def _at(mean: Row, local: Row, span: float, fluid: Fluid) -> Cascade:
    """A drawn row at `span`, where its flow is `local`. Only the radii differ from mid span's."""
    g, row = mean.geometry, mean if span == 0.5 else local
    return Cascade(geometry=placed(g, span), inlet=row.inlet, outlet=row.outlet, fluid=fluid, span=span)


def _own_blade(drawn: Drawn, drawing: Drawing, turbine: bool, key: str) -> Blade:
    """The blade of a drawn row, whose sections stay as they are and where they are."""
    mid, middle = drawn[len(drawn) // 2]
    estimates = {c.span: surface_velocity(c, profile) for c, profile in drawn if c.span in (0, 0.5, 1)}
    with Collect() as notices:
        measured = assess(mid, middle, estimates[0.5], turbine, key)
    repeat(notice for notice in notices if notice.code not in _ABOUT_FITTING)
    radial = mid.geometry.layout == "radial"
    sections, hub, shroud = prism(mid, middle) if radial else as_drawn(mid.geometry, drawn)
    return Blade(
        geometry=mid.geometry,
        sections=tuple(sections),
        hub=hub,
        shroud=shroud,
        measured={**measured, **drawing.measured},
        velocities=tuple(filter(None, estimates.values())),
    )


def _profile(cascade: Cascade, family: Family, middle: Profile | None, key: str) -> Profile:
    """The family's section, checked. An error that names one of a row's dimensions gets the row's key."""
    g = cascade.geometry
    where = g.name if g.layout == "radial" else f"{g.name} at {cascade.span:.0%} of the span"
    try:
        profile = family(cascade)
        fault = profile_fault(profile, profile)
        if middle and not fault:
            if profile.anticlockwise != middle.anticlockwise:  # the turning changes sign along the span
                profile = profile.reversed()
            fault = profile_fault(profile, middle)
        if fault:
            raise PluginError(f"the section of {where} has {fault}", "sections")
        check_profile(profile, cascade.surface)
    except DesignError as error:
        key = f"{key}.{error.key}" if hasattr(g, error.key) else error.key
        raise DesignError(f"in {where}, {error.message}", key) from error
    return profile


def _review_gap(g: RowGeometry, index: int) -> None:
    if index and g.kind == "stator" and g.layout == "axial" and g.tip_gap:
        warn(
            "stator_gap",
            f"{g.name} is drawn, meshed and stressed as standing on a hub at rest, with its gap at the "
            "casing. A vane that hangs over a drum has it at the hub: remove tip_gap, and cut it in CAD.",
            g.name,
        )
