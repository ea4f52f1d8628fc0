"""Warnings about a machine that could not be built, or would not last, from its rows' dimensions alone."""

from collections.abc import Iterator
from contextlib import suppress
from math import degrees, hypot, pi, radians, tan

from turbodesign.base.errors import FluidError
from turbodesign.base.notices import warn
from turbodesign.geometry.cascade import choking_flux, zweifel_pitch
from turbodesign.geometry.circuit_review import circuit_doubts
from turbodesign.geometry.entry import has_straight_entry, nose_blockage
from turbodesign.geometry.gaps import gap_doubts, gaps
from turbodesign.geometry.makeable import ROUNDING, dimensions
from turbodesign.geometry.proportions import STEEPEST_SIDE
from turbodesign.geometry.wheel_review import exducer_stress, wheel_doubts
from turbodesign.machine import Machine, Row, RowGeometry
from turbodesign.manufacturing import Manufacturing
from turbodesign.meanline.review import Doubt, warn_of_worst
from turbodesign.meanline.side_streams import gas_temperature

UNMAKEABLE = "manufacturing_limit"  # the code by which a study knows such a design
ZWEIFEL = 1.25  # the least loss lies near 0.8 to 1.1, and the suction side separates not far above
_STUBBIEST, _SLENDEREST = 0.5, 10.0  # height over meridional chord
_THINNEST = 0.02  # of the chord
_STEEPEST_FLOW = 82.0  # degrees
_CHOKED = 0.93  # of the mass flow; an isentropic design misses its flow by several per cent in any case
_SLOW = 0.55  # sonic flux over ρa is at least this, so a slower stream in the throat cannot choke it
_MAY_CHOKE, _LEAST_GAMMA = 0.96, 1.02  # a rough figure above the first settles it, in a gas above the second
_BLOCKED = 0.005  # the share of a throat that fillets may take without a warning
_THICK_NOSE, _TRANSONIC = 0.06, (0.88, 1.4)  # of the stream; the inlet Mach numbers at which that costs flow
_BENDING = 1e9  # Pa; no blade alloy's yield strength is much higher


def review_hardware(machine: Machine, limits: Manufacturing) -> None:
    """Warn once of each kind of fault, at its worst row."""
    found = [(row.name, doubt) for row in machine.rows for doubt in _row_doubts(row, machine, limits)]
    found += [
        (gap.behind.name, d)
        for i, gap in gaps([row.geometry for row in machine.rows])
        for d in gap_doubts(gap, machine.rows[i].inlet)
    ]
    warn_of_worst([*found, *circuit_doubts(machine)])
    review_duty(machine, limits)


def review_duty(machine: Machine, limits: Manufacturing) -> None:
    """Warn of a speed or a temperature that metal cannot stand."""
    speed, name = max((fastest_tip(row), row.name) for row in machine.rows)
    if speed > limits.max_tip_speed:
        warn(
            "blade_speed",
            f"The tips of {name} run at {speed:,.0f} m/s, above the {limits.max_tip_speed:.0f} m/s of "
            "manufacturing.max_tip_speed, so its disc and blades would burst. Lower the blade speed, and "
            "share the work among more stages; `strength` gives the blades' stress.",
            name,
        )
    hottest, row = _hottest(machine)
    if hottest > limits.max_gas_temperature:
        what = f"The blades of {row} reach about" if row else "The gas is at"
        warn(
            "needs_cooling",
            f"{what} {hottest:.0f} K, above the {limits.max_gas_temperature:.0f} K of "
            f"manufacturing.max_gas_temperature, so {'they need more' if row else 'metal blades need'} "
            "cooling. That costs points of efficiency, and changes the flow behind each cooled row; "
            "`meanline.cooling` counts it in a coupled or typed-in turbine.",
            row,
        )


def _hottest(machine: Machine) -> tuple[float, str | None]:
    """The gas; or in a machine with side streams the hottest metal, and its row."""
    if not machine.has_side_streams:
        if machine.kind == "turbine":
            return machine.inlet.temperature, None
        last = machine.rows[-1].outlet
        return machine.fluid.at_hs(last.total_enthalpy, last.state.entropy, last.state).temperature, None
    hottest, name = max(
        (
            row.cooling.metal_temperature if row.cooling else gas_temperature(machine.fluid, row.inlet),
            row.name,
        )
        for row in machine.rows
    )
    return hottest * (1 - ROUNDING), name


def review_throats(machine: Machine) -> None:
    """Warn of a turbine row whose throat cannot pass the flow. Built blades are measured instead.

    A coupled design sets its throats, and a typed-in machine finds its flow.
    """
    for row in machine.rows if machine.kind == "turbine" and not machine.coupled else ():
        g = row.geometry
        if (
            row.outlet.relative_mach * g.outlet_height > _SLOW * g.throat_height
            and _rough_capacity(row) < _MAY_CHOKE
        ):
            with suppress(FluidError):  # a slow row's sonic state may lie beyond the fluid's range
                flux = choking_flux(machine.fluid, row.outlet)(g.throat_radius or g.outlet_radius)
                if (share := flux * g.throat_area / row.mass_flow) < _CHOKED:
                    warn_of_choking(g.name, share)


def _rough_capacity(row: Row) -> float:
    """The throat's choking flow over the row's, were the fluid a perfect gas: it costs no state."""
    g, b, gamma = row.geometry, row.outlet, row.outlet.state.isentropic_exponent
    if gamma < _LEAST_GAMMA:
        return 0.0  # it says nothing of such a vapour
    spin = b.blade_speed**2 * (((g.throat_radius or b.radius) / b.radius) ** 2 - 1)
    total = max(2 + (gamma - 1) * (b.relative_velocity**2 + spin) / b.state.sound_speed**2, 0.0)
    flux = (
        b.state.density
        * b.state.sound_speed
        * float((total / (gamma + 1)) ** ((gamma + 1) / (2 * gamma - 2)))
    )
    return flux * g.throat_area / b.mass_flow


def warn_of_choking(name: str, share: float) -> None:
    """Of a row that passes only this `share` of the mass flow."""
    warn(
        "throat_chokes",
        f"The throat of {name} chokes at {share:.1%} of the mass flow, since the annulus is smaller "
        "there than at the exit. Flare the row less, or use the `coupled` meanline, which sizes it.",
        name,
    )


def zweifel_loading(row: Row) -> float:
    """That of the row as it is, whatever was asked."""
    g = row.geometry
    return g.pitch / zweifel_pitch(
        chord=g.meridional_chord, inlet_angle=row.inlet.beta, exit_angle=row.outlet.beta, loading=1
    )


def bending_stress(row: Row) -> float:
    """A rough figure for the gas's bending of a blade's root, good to a factor of two.

    The section is a thin circular arc, with I = 0.036 c t (t² + f²) for camber f. A stator with no gap is
    held at both ends.
    """
    g, a, b = row.geometry, row.inlet, row.outlet
    swirl = (
        a.mass_flow * (a.radius * a.tangential_velocity - b.radius * b.tangential_velocity) / g.mean_radius
    )
    force = hypot(swirl, (a.state.pressure - b.state.pressure) * (a.area + b.area) / 2) / g.passages
    moment = force * g.mean_height / (12 if g.kind == "stator" and not g.tip_gap else 2)
    t, camber = g.max_thickness, g.chord / 2 * tan(abs(g.exit_angle - g.inlet_angle) / 4)
    return moment * (t + camber) / 2 / (0.036 * g.chord * t * (t**2 + camber**2))


def fastest_tip(row: Row) -> float:
    a = row.inlet
    return max(
        row.tip_speed,
        a.blade_speed * (1 + a.height / (2 * a.radius)) if row.geometry.layout == "axial" else 0,
    )


def _row_doubts(row: Row, machine: Machine, limits: Manufacturing) -> Iterator[Doubt]:
    g, name = row.geometry, row.name
    if broken := [d for d in dimensions(g, limits) if d.margin < 1 - ROUNDING]:
        sizes = (
            f"its {d.what} is {d.value:g}, over {d.limit:g}"
            if d.key.startswith("max")
            else f"its {d.what} is {1e3 * d.value:.3g} mm, under {1e3 * d.limit:g} mm"
            for d in broken
        )
        keys = ", ".join(dict.fromkeys(f"manufacturing.{d.key}" for d in broken))
        message = (
            f"{name} cannot be made: {'; '.join(sizes)}. Give it fewer and larger blades, or change {keys} "
            "if your workshop can do better."
        )
        yield UNMAKEABLE, -min(d.margin for d in broken), message
    yield from _section_doubts(row, turbine=machine.kind == "turbine")
    if (stress := exducer_stress(row) if g.wheel else bending_stress(row)) > _BENDING:
        message = (
            f"The gas would bend the blades of {name} with roughly {float(f'{stress / 1e6:.2g}'):,.0f} MPa, "
            f"which no alloy stands. {'Thicken them' if g.wheel else 'Lengthen their chord'}, or share the "
            "work among more stages; `strength` gives the stress."
        )
        yield "gas_bending", stress, message
    if g.wheel:
        yield from wheel_doubts(row, machine)
        return
    if machine.kind == "turbine" and (loading := zweifel_loading(row)) > ZWEIFEL:
        message = (
            f"{name} has a Zweifel loading of {loading:.2f}, above {ZWEIFEL}, so its suction side will "
            "separate, which the loss models do not see. Give it more blades or a longer chord; 0.8 to 1.1 "
            "is usual."
        )
        yield "zweifel", loading, message
    yield from _proportion_doubts(row)
    if machine.kind == "turbine":
        yield from _nose_doubts(row)
    if g.fillet_radius and (share := fillet_blockage(g)) > _BLOCKED:
        message = (
            f"The fillets of {name} take about {share:.1%} of its throat, which the design leaves out, so "
            "the row as made will pass up to that much less. Lower its fillet_radius, or design for that "
            "much more flow."
        )
        yield "fillet_blockage", share, message


def fillet_blockage(g: RowGeometry) -> float:
    """The share of the throat that fillets fill, were its corners square. A shroud doubles their number."""
    corners = 4 if g.shrouded else 2
    return corners * (1 - pi / 4) * g.fillet_radius**2 / (g.opening * g.throat_height)


def _section_doubts(row: Row, turbine: bool) -> Iterator[Doubt]:
    g, name, faults = row.geometry, row.name, []
    for edge, size, metal, wedge in (
        ("leading", g.leading_edge_diameter, g.inlet_angle, g.leading_edge_wedge_angle),
        ("trailing", g.trailing_edge_thickness, g.exit_angle, g.trailing_edge_wedge_angle or 0),
    ):
        if size > (1 + ROUNDING) * g.max_thickness:
            faults.append(f"its {edge} edge, of {1e3 * size:.3g} mm, is thicker than the blade")
        if turbine and abs(metal) + wedge / 2 > STEEPEST_SIDE > abs(metal):
            faults.append(f"a {edge} wedge of {degrees(wedge):.0f}° turns one side tangential")
    if faults:
        yield (
            "no_such_section",
            len(faults),
            f"No section has the dimensions of {name}: {'; '.join(faults)}. Change those.",
        )
    if (angle := degrees(abs(row.outlet.beta))) > _STEEPEST_FLOW:
        message = (
            f"The flow leaves {name} at {angle:.1f}°, beyond {_STEEPEST_FLOW:.0f}°, so its throats are "
            f"slits: one degree of error changes the flow by {tan(radians(angle)) * pi / 180:.0%}. Raise "
            "the meridional velocity."
        )
        yield "steep_exit", angle, message


def _nose_doubts(row: Row) -> Iterator[Doubt]:
    g, mach = row.geometry, row.inlet.relative_mach
    if has_straight_entry(g) and _TRANSONIC[0] < mach < _TRANSONIC[1]:
        share = nose_blockage(g, row.inlet.beta)
        if share > _THICK_NOSE:
            message = (
                f"The noses of {g.name} block {share:.0%} of a stream at Mach {mach:.2f}, so their shocks "
                f"may cost up to {share / 2:.0%} of its flow, which the design leaves out. Thin them, give "
                "it fewer and longer blades, or check it with `blade_to_blade`."
            )
            yield "thick_nose", share, message


def _proportion_doubts(row: Row) -> Iterator[Doubt]:
    g, name = row.geometry, row.name
    aspect = g.mean_height / g.meridional_chord
    if aspect > _SLENDEREST:
        message = (
            f"The blades of {name} are {aspect:.0f} times as high as they are deep, and would flutter. "
            "Lengthen their chord."
        )
        yield "slender_blades", aspect, message
    elif g.max_thickness < _THINNEST * g.chord:
        message = (
            f"The blades of {name} are only {g.max_thickness / g.chord:.1%} of their chord thick, and would "
            "flutter. Thicken them."
        )
        yield "slender_blades", g.chord / g.max_thickness / 5, message
    if g.limited_by and g.layout == "axial" and aspect < _STUBBIEST:
        message = (
            f"To keep within manufacturing.{g.limited_by[0]}, {name} is only {aspect:.2g} times as high as "
            "it is deep. Its endwall loss may be well above the model's. Choose a smaller radius and a "
            "higher speed."
        )
        yield "stubby_blades", -aspect, message
