"""The flow from hub to tip of axial rows, by simple radial equilibrium.

With dp/dr = ρ cθ²/r, and total enthalpy and entropy uniform along the span, the meridional velocity follows
from d(cm²) = -d((r cθ)²)/r² for any fluid. A law gives the swirl behind each stator; each rotor takes the
same work from every streamline; streamlines keep their fraction of the span. Mid span is the mean line.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from math import degrees, isfinite, sin, sqrt
from operator import mul
from typing import Any, Literal

from attrs import evolve, frozen

from turbodesign.base.errors import DesignError, FluidError
from turbodesign.base.notices import warn
from turbodesign.base.settings import setting
from turbodesign.geometry.taper import radius_at
from turbodesign.machine import Machine, Row, RowGeometry, Stage, Station
from turbodesign.thermo.fluid import Fluid

Law = Callable[[Station, float], float]
Layers = Callable[[float], tuple[Row, ...]]  # a machine's rows with their stations at any span

_STEP = 0.02  # of the radius, in the integration
_LEAST_DROP = 0.25  # of static enthalpy, over a stage's work
_LEVEL = 0.05  # a rise of pressure through a rotor, over the stage's fall
_REMEDY = "Shorten the blades with a larger radius or a lower speed, or choose another `span` law."


@frozen(kw_only=True)
class SpanSettings:
    equilibrium: Literal["simple", "throughflow"] = setting(
        "`throughflow` adds the streamlines' curvature, and makes the whole span pass the design flow.",
        default="simple",
    )


def free_vortex(settings: SpanSettings, mean: Station, radius: float) -> float:
    """Swirl falls inversely with the radius, and the meridional velocity is uniform."""
    return mean.tangential_velocity * mean.radius / radius


def constant_nozzle_angle(settings: SpanSettings, mean: Station, radius: float) -> float:
    """The flow leaves each stator at one angle from hub to tip, so stators need little twist.

    With uniform total enthalpy and entropy, radial equilibrium then makes the velocity go as r^(-sin²α).
    """
    return mean.tangential_velocity * float((mean.radius / radius) ** (sin(mean.alpha) ** 2))


def default_law(mean: Station, radius: float) -> float:
    return free_vortex(SpanSettings(), mean, radius)


def rows_at(machine: Machine, law: Law, span: float) -> tuple[Row, ...]:
    """The machine's rows with their stations at this `span`, from 0 at the hub to 1 at the shroud.

    Rows that are not axial stay as they are. Raises `DesignError` where the law has no equilibrium.
    """
    if span == 0.5:
        return machine.rows
    slender = max(s.height / s.radius for row in machine.rows for s in (row.inlet, row.outlet))
    steps = 1 + int(min(slender, 2) * abs(span - 0.5) / _STEP)
    offsets = [(span - 0.5) * i / steps for i in range(steps + 1)]
    excess = [0.0] * len(offsets)  # of r·cθ over the mean line's
    rows: list[Row] = []
    for before, row in zip((None, *machine.rows), machine.rows, strict=False):
        if row.geometry.layout != "axial":
            rows.append(row)
            continue
        a, b = row.inlet, row.outlet
        if row.geometry.streams and row.geometry.streams.chamber:
            excess = [0.0] * len(offsets)
        if before is not None and evolve(before.outlet, blade_speed=a.blade_speed) == a:
            inlet = evolve(rows[-1].outlet, blade_speed=a.blade_speed * rows[-1].outlet.radius / a.radius)
        else:
            inlet = _station(machine.fluid, a, offsets, excess, f"ahead of {row.name}")
        if row.kind == "stator":
            radii = [b.radius + offset * b.height for offset in offsets]
            swirl = [r * law(b, r) for r in radii]
            excess = [value - swirl[0] for value in swirl]
        outlet = _station(machine.fluid, b, offsets, excess, f"behind {row.name}")
        rows.append(Row(geometry=row.geometry, inlet=inlet, outlet=outlet, loss=row.loss))
    return tuple(rows)


def at_section(local: Row, g: RowGeometry, span: float, fluid: Fluid) -> Row:
    """The flow that `rows_at` gives at `span`, carried to the edges of the section `g` there.

    Between sloping walls, a tapered or swept section starts and ends at another radius and height than the
    row's nominal edges have.
    """
    mid, stations = local.geometry, []
    for station, z, radius, height, nominal in (
        (local.inlet, mid.axial_position, g.inlet_radius, g.inlet_height, mid.inlet_height),
        (
            local.outlet,
            mid.axial_position + mid.meridional_chord,
            g.outlet_radius,
            g.outlet_height,
            mid.outlet_height,
        ),
    ):
        ratios = radius / radius_at(mid, span, z), height / nominal
        moved = (
            station if max(abs(ratio - 1) for ratio in ratios) < 1e-12 else carried(fluid, station, *ratios)
        )
        if moved is None:
            _review_choked_edge(mid)
        stations.append(moved or station)
    return evolve(local, geometry=g, inlet=stations[0], outlet=stations[1])


def _review_choked_edge(g: RowGeometry) -> None:
    """A default taper gives way to this, by the error. The user's is built."""
    why = f"the flow would all but choke the annulus where {g.name} reaches past its mid section"
    if not (g.spanwise.own_chords or any(g.spanwise.sweep)):
        raise DesignError(why, f"geometry.{g.kind}.chord_taper")
    warn(
        "edge_chokes",
        f"Between its sloping walls, {why}. Its sections there are shaped for the flow at the row's nominal "
        "edges, and may pass less. Sweep or taper it less, or lower the meridional velocity.",
        g.name,
    )


def carried(fluid: Fluid, station: Station, widening: float, opening: float) -> Station | None:
    """The flow where the radius is `widening` times the station's, and the height `opening` times.

    It keeps its angular momentum, total enthalpy, entropy and mass flow. None if it comes close to
    choking on the way, where the pressure would hang on the last digit of the area.
    """
    state, speed, swirl = station.state, station.meridional_velocity, station.tangential_velocity / widening
    flux = state.density * speed / (widening * opening)
    margin = 1 - (speed / state.sound_speed) ** 2
    for _ in range(40):
        try:
            state = fluid.at_hs(station.total_enthalpy - (speed**2 + swirl**2) / 2, state.entropy, state)
        except FluidError:
            return None
        slope = 1 - (speed / state.sound_speed) ** 2
        if slope * margin <= margin**2 / 2:
            return None
        step = (flux / state.density - speed) / slope
        if abs(step) < 1e-8 * speed:
            return Station(
                state=state,
                radius=station.radius * widening,
                height=station.height * opening,
                meridional_velocity=speed,
                tangential_velocity=swirl,
                blade_speed=station.blade_speed * widening,
                admission=station.admission,
                blockage=station.blockage,
            )
        speed += step
    return None


def reach(machine: Machine, law: Law) -> float:
    """The share of the span, about its middle, over which the law has an equilibrium; with a margin."""
    for share in (1.0, 0.8, 0.6, 0.4, 0.2):
        with suppress(DesignError):
            for end in (-0.5, 0.5):
                rows_at(machine, law, 0.5 + end * share)
            return 1.0 if share == 1 else share / 2
    return 0.0


def _station(
    fluid: Fluid, mean: Station, offsets: Sequence[float], excess: Sequence[float], where: str
) -> Station:
    swirl = mean.radius * mean.tangential_velocity
    path = [(mean.radius + x * mean.height, swirl + k) for x, k in zip(offsets, excess, strict=True)]
    radius, moment = path[-1]
    squared = mean.meridional_velocity**2 - sum(
        (k * k - j * j) / (q * r) for (q, j), (r, k) in pairwise(path)
    )

    def place() -> str:
        return f"{where}, at {0.5 + offsets[-1]:.0%} of the span"

    if not (isfinite(squared) and squared > 0):
        raise DesignError(f"radial equilibrium would reverse the flow {place()}. {_REMEDY}", "span")
    enthalpy = mean.total_enthalpy - (squared + (moment / radius) ** 2) / 2
    try:
        state = fluid.at_hs(enthalpy, mean.state.entropy, mean.state) if swirl or any(excess) else mean.state
    except FluidError as error:
        raise DesignError(
            f"the swirl {place()} is more than the fluid can reach. {_REMEDY}", "span"
        ) from error
    return Station(
        state=state,
        radius=radius,
        height=mean.height,
        meridional_velocity=sqrt(squared),
        tangential_velocity=moment / radius,
        blade_speed=mean.blade_speed * radius / mean.radius,
        admission=mean.admission,
        blockage=mean.blockage,
    )


def between(fluid: Fluid, stations: Sequence[Station], span: float, radius: float | None = None) -> Station:
    """From hub, mid span and tip to any span, by parabolas in what a free vortex keeps uniform.

    With a `radius`, the flow is put there.
    """
    weights = (1 - span) * (1 - 2 * span), 4 * span * (1 - span), span * (2 * span - 1)
    known = [(s.radius, s.radius * s.tangential_velocity, s.meridional_velocity) for s in stations]
    own, moment, meridional = (sum(map(mul, weights, values)) for values in zip(*known, strict=True))
    mean, radius = stations[1], radius or own
    enthalpy = mean.total_enthalpy - (meridional**2 + (moment / radius) ** 2) / 2
    return evolve(
        mean,
        state=fluid.at_hs(enthalpy, mean.state.entropy, mean.state),
        radius=radius,
        meridional_velocity=meridional,
        tangential_velocity=moment / radius,
        blade_speed=mean.blade_speed * radius / mean.radius,
    )


@frozen(kw_only=True)
class SpanFlow:
    """The machine's stages at the hub, at mid span and at the tip. `design` has those of the mean line."""

    hub: tuple[Stage, ...]
    mean: tuple[Stage, ...]
    tip: tuple[Stage, ...]
    design: tuple[Stage, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        stages = zip(self.hub, self.mean, self.tip, self.design or self.mean, strict=True)
        return {
            "stages": [
                {
                    "hub": _stage(h),
                    "mean": _stage(m),
                    "tip": _stage(t),
                    "mass_flow_ratios": _carried(h, m, t, d),
                }
                for h, m, t, d in stages
            ]
        }

    def summary(self) -> list[tuple[str, str]]:
        return [
            (f"Reaction of stage {number} at hub, mean, tip", ", ".join(f"{s.reaction:.3f}" for s in stages))
            for number, stages in enumerate(zip(self.hub, self.mean, self.tip, strict=True), 1)
            if has_reaction(stages)
        ]


def has_reaction(spans: Sequence[Stage]) -> bool:
    """Whether the reactions of a stage at its hub, mean and tip are worth showing."""
    return all(stage.reaction is not None for stage in spans) and not only_turns(spans[1])


def only_turns(stage: Stage) -> bool:
    """Whether it lives on the speed that it is given, as a Curtis stage's second pair does.

    Its reaction is then a share of nearly nothing, and says nothing.
    """
    first, last, work = stage.stations[0], stage.stations[-1], stage.rotor.work if stage.rotor else 0.0
    return work > 0 and first.state.enthalpy - last.state.enthalpy < _LEAST_DROP * work


def span_flow(machine: Machine, law: Law = default_law, layers: Layers | None = None) -> SpanFlow | None:
    """Hub, mean and tip of a machine with axial rows. Warns, and gives None, if there is no equilibrium.

    `layers` take the place of the law's simple one.
    """
    if all(row.geometry.layout != "axial" for row in machine.rows):
        return None
    at = layers or partial(rows_at, machine, law)
    try:
        hub, means, tip = (evolve(machine, rows=at(span)).stages for span in (0.0, 0.5, 1.0))
    except DesignError as error:
        warn("no_radial_equilibrium", f"The blades cannot be twisted to suit the flow: {error.message}")
        return None
    for stage, mean in zip(hub, means, strict=True):
        if (reaction := stage.reaction or 0) >= -1e-9 or only_turns(mean) or _is_impulse(stage, mean):
            continue
        if stage.rotor and stage.stator:
            effect = "diffuses" if machine.kind == "turbine" else "accelerates"
            warn(
                "negative_hub_reaction",
                f"The reaction at the hub of {stage.rotor.name} is {reaction:.3f}, so the flow {effect} "
                "there and the loss will be higher than predicted. Raise the reaction or shorten the blades.",
                stage.rotor.name,
            )
    return SpanFlow(hub=hub, mean=means, tip=tip, design=machine.stages)


def _is_impulse(hub: Stage, mean: Stage) -> bool:
    """Whether a rotor's reaction is negative only by its loss, at a pressure that is level down to the hub.

    A jet that fills only part of the circle has one pressure along the span.
    """
    level = mean.rows[0].geometry.admission < 1 or (hub.pressure_reaction or 0) > -_LEVEL
    return level and (mean.reaction or 0) < -1e-6 and (mean.pressure_reaction or 0) > -1e-3


def _carried(hub: Stage, mean: Stage, tip: Stage, design: Stage) -> list[float]:
    """At each station, the flow over the whole span by Simpson's rule, over the mean line's."""
    stations = zip(hub.stations, mean.stations, tip.stations, design.stations, strict=True)
    return [(h.mass_flow + 4 * m.mass_flow + t.mass_flow) / (6 * d.mass_flow) for h, m, t, d in stations]


def _stage(stage: Stage) -> dict[str, Any]:
    return {"reaction": stage.reaction, "stations": [_triangle(station) for station in stage.stations]}


def _triangle(station: Station) -> dict[str, float]:
    return {
        "radius": station.radius,
        "pressure": station.state.pressure,
        "density": station.state.density,
        "blade_speed": station.blade_speed,
        "meridional_velocity": station.meridional_velocity,
        "tangential_velocity": station.tangential_velocity,
        "velocity": station.velocity,
        "relative_velocity": station.relative_velocity,
        "alpha": degrees(station.alpha),
        "beta": degrees(station.beta),
        "mach": station.mach,
        "relative_mach": station.relative_mach,
    }
