"""A typed-in machine some of whose rows name files of coordinates, and take their dimensions from them."""

from collections.abc import Callable
from functools import lru_cache, wraps

import numpy as np
from attrs import evolve, frozen

from turbodesign.base.errors import DesignError, FluidError, InputError
from turbodesign.base.notices import Collect, Notice, repeat, warn
from turbodesign.blades.checks import channel, check_profile, measure, profile_fault
from turbodesign.blades.dimensions import dimensions
from turbodesign.blades.polygon import crossings
from turbodesign.blades.profile import Profile
from turbodesign.geometry.cascade import choking_flux
from turbodesign.geometry.surface import Surface
from turbodesign.machine import Drawing, Hardware, Machine, Row, row_names
from turbodesign.meanline.given import GivenSettings
from turbodesign.meanline.given_row import LEAST_WEDGE, STEEPEST, GivenRow
from turbodesign.thermo.duty import Duty
from turbodesign.thermo.fluid import Fluid

TypedIn = Callable[[GivenSettings, Duty, Machine | None], Hardware]

_DIVERGENT = 1.03  # a passage that ends this much wider than its throat is convergent-divergent
_TIGHTER = 0.05  # of the throat's choking flow: a cut that passes this much less takes its place
_UNEVEN = 0.02  # between the throat at mid span and its mean over the span
_OPENING_MISS, _LENGTH_MISS, _ANGLE_MISS = 0.02, 0.25, 5.0  # between a typed value and the measured one


@frozen(eq=False)
class _Measured:
    """A `row` with every dimension typed in, and what it does not say."""

    row: GivenRow
    drawing: Drawing
    meridional_chord: float
    notices: list[Notice]


def taking_drawings(model: TypedIn, turbine: bool) -> TypedIn:
    """The model of typed-in rows, for rows that may have a `profile` in place of their blade's dimensions."""

    @wraps(model)
    def drawn(settings: GivenSettings, duty: Duty, previous: Machine | None) -> Hardware:
        names, found = row_names(row.kind for row in settings.rows), {}
        for number, (name, row) in enumerate(zip(names, settings.rows, strict=True)):
            if row.profile and (turbine or not row.radius):  # a compressor refuses a radial row
                found[name] = _measured_at(row, name, turbine, f"meanline.rows.{number}")
        rows = (found[n].row if n in found else row for n, row in zip(names, settings.rows, strict=True))
        first, angle = settings.rows[0], settings.inlet_flow_angle
        if angle is None and first.profile and first.inlet_angle is None and not first.radius:
            angle = 0.0  # a thick nose's own angle says little of the flow that it was drawn for
        with Collect() as notices:
            hardware = model(evolve(settings, rows=tuple(rows), inlet_flow_angle=angle), duty, previous)
        # These look for slips in typing, which a measured row cannot have.
        repeat(n for n in notices if not (n.row in found and n.code in ("opening_and_angle", "stagger")))
        return _with_drawings(hardware, found, settings.row_spacing)

    return drawn


def review_choking_cut(row: Row, fluid: Fluid) -> None:
    """Warn of a drawn turbine row that chokes elsewhere than at the throat which the mean line gives it.

    Flare and rotation can make a cut that is wider than the least distance pass less.
    """
    g = row.geometry
    if g.drawing is None:
        return
    surface = Surface.of(g)
    x, widths = channel(Profile.of(*g.drawing.sections[len(g.drawing.sections) // 2][1]), surface)
    radii = g.outlet_radius * surface.stretch(x)
    heights = g.inlet_height + (g.outlet_height - g.inlet_height) * np.vectorize(surface.fraction)(x)
    try:
        flux = choking_flux(fluid, row.outlet)
    except FluidError:  # a fluid that has no sonic state here cannot choke
        return
    flows = g.passages * widths * heights * np.vectorize(flux)(radii)
    least, assumed = int(flows.argmin()), g.throat_area * flux(g.throat_radius or g.outlet_radius)
    if flows[least] < min((1 - _TIGHTER) * assumed, row.outlet.mass_flow):
        warn(
            "profile_choking",
            f"{g.name} chokes at {surface.fraction(x[least]):.0%} of its meridional chord, where it is "
            f"{1e3 * widths[least]:.3g} mm wide and {1e3 * heights[least]:.3g} mm high, and passes only "
            f"{flows[least] / assumed:.0%} of what the mean line's opening of {1e3 * g.opening:.3g} mm does. "
            "Its flow and pressures are off accordingly; check them with `blade_to_blade`. Its walls are "
            "taken to be straight.",
            g.name,
        )


def _with_drawings(hardware: Hardware, found: dict[str, _Measured], spacing: float) -> Hardware:
    """A drawn blade's axial chord is its whole extent, a little more than its chord's."""
    rows, shift = [], 0.0
    for g in hardware.rows:
        rows.append(evolve(g, axial_position=g.axial_position + shift))
        if own := found.get(g.name):
            rows[-1] = evolve(rows[-1], drawing=own.drawing, meridional_chord=own.meridional_chord)
            shift += (own.meridional_chord - g.meridional_chord) * (1 + spacing)
    return evolve(hardware, rows=tuple(rows))


def _measured_at(row: GivenRow, name: str, turbine: bool, key: str) -> _Measured:
    try:
        found = _measured(row, name, turbine)
    except InputError as error:
        error.key = error.key if error.key.startswith(key) else f"{key}.{error.key}"
        raise
    repeat(found.notices)
    return found


@lru_cache(maxsize=64)  # a study or a map runs the same row many times
def _measured(row: GivenRow, name: str, turbine: bool) -> _Measured:
    from turbodesign.blades.placing import place  # SciPy is slow to import

    with Collect() as notices:
        placing = place(row, name, turbine)
        sections = placing.sections
        for section in sections:
            _require_sound(section.profile, section.surface, section.span)
        middle = sections[len(sections) // 2]
        sizes = dimensions(middle.profile, middle.surface)
        throats = [measure(section.profile, section.surface).throat for section in sections]
        mean = float(np.mean(np.add(throats[1:], throats[:-1]) / 2)) if len(throats) > 1 else throats[0]
        typed = {key: value for key in sizes if (value := getattr(row, key)) is not None}
        _review(name, sizes, typed, mean)
        plain = _as_typed(row, sizes, typed, turbine)
    figures = {key: value for key, value in sizes.items() if key.endswith("angle") or "edge" in key}
    drawing = Drawing(
        sections=tuple((section.span, section.profile.curves) for section in sections),
        measured=figures | {"mean_throat": mean, "mirrored": placing.mirrored},
    )
    return _Measured(plain, drawing, placing.meridional_chord, notices)


def _require_sound(profile: Profile, surface: Surface, span: float) -> None:
    where = f"at {span:.0%} of the span"
    if profile_fault(profile, profile) or any(crossings(profile.outline)):
        message = f"the sections blend into one that crosses itself {where}; add a section there"
        raise InputError(message, "profile")
    try:
        check_profile(profile, surface)
    except DesignError as error:
        raise InputError(
            f"the blade touches its neighbour {where}, where the pitch is {1e3 * surface.pitch:.4g} mm; "
            "check blade_count, the radii and the profile's unit",
            "blade_count",
        ) from error


def _as_typed(row: GivenRow, sizes: dict[str, float], typed: dict[str, float], turbine: bool) -> GivenRow:
    """The row with its measured dimensions, except for those that the user typed."""
    values = sizes | {"leading_edge_wedge_angle": max(sizes["leading_edge_wedge_angle"], LEAST_WEDGE)}
    if not (turbine and sizes["exit_opening"] > _DIVERGENT * max(sizes["opening"], typed.get("opening", 0))):
        del values["exit_opening"]
    values |= typed
    for key in ("stagger", "inlet_angle", "exit_angle"):
        if abs(values[key]) > STEEPEST:
            raise InputError(
                f"its {key} measures {values[key]:.0f}°, beyond ±{STEEPEST}°; check that x runs along the "
                "shaft, with the flow",
                "profile",
            )
    try:
        return evolve(row, profile=None, mirror=None, stacking=None, **values)  # type: ignore[arg-type]
    except InputError as error:
        if error.key in typed:
            raise
        raise InputError(f"as measured, its {error.key} is impossible: {error.message}", "profile") from error


def _review(name: str, sizes: dict[str, float], typed: dict[str, float], mean_throat: float) -> None:
    for key, value in typed.items():
        if key.endswith("angle"):
            far, own, used = abs(value - sizes[key]) > _ANGLE_MISS, f"{sizes[key]:.1f}°", f"{value:.1f}°"
        else:
            far = abs(value / sizes[key] - 1) > (_OPENING_MISS if key.endswith("opening") else _LENGTH_MISS)
            far &= not (key == "opening" and abs(value / mean_throat - 1) < _OPENING_MISS)
            own, used = f"{1e3 * sizes[key]:.4g} mm", f"{1e3 * value:.4g} mm"
        if far:
            warn(
                "profile_override",
                f"The {key} of {name} measures {own}, but the mean line uses the {used} that is typed in. "
                "The blade keeps its drawn shape. Remove the key to use the measured value.",
                name,
            )
    if "opening" not in typed and abs(mean_throat / sizes["opening"] - 1) > _UNEVEN:
        warn(
            "profile_throat",
            f"The mean line uses the throat of {name} at mid span, {1e3 * sizes['opening']:.4g} mm, but its "
            f"mean over the span is {1e3 * mean_throat:.4g} mm. For the mass flow, type that as its "
            "`opening`.",
            name,
        )
