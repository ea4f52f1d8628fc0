"""The one description of a machine: blade rows between flow stations.

Records hold SI and radians. Angles are from the meridional direction, positive with rotation; the
shaft is the z axis and turns anticlockwise about it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import atan, atan2, cos, hypot, pi
from typing import Any, Literal

from attrs import evolve, field, frozen

from turbodesign.manufacturing import Manufacturing
from turbodesign.thermo.fluid import Fluid, State

RowKind = Literal["stator", "rotor"]
Layout = Literal["axial", "radial", "radial_axial"]


@frozen(kw_only=True)
class Station:
    """Uniform flow at one edge of a row, on the mean radius. `blade_speed` is zero in a stator.

    The flow fills the share `admission` of the circle. In a compressor, the endwall layers displace the
    share `blockage` of its `area`.
    """

    state: State
    radius: float
    height: float
    meridional_velocity: float
    tangential_velocity: float  # absolute
    blade_speed: float = 0.0
    admission: float = 1.0
    blockage: float = 0.0

    @property
    def velocity(self) -> float:
        return hypot(self.meridional_velocity, self.tangential_velocity)

    @property
    def relative_velocity(self) -> float:
        return hypot(self.meridional_velocity, self.tangential_velocity - self.blade_speed)

    @property
    def alpha(self) -> float:
        """Absolute flow angle."""
        return atan2(self.tangential_velocity, self.meridional_velocity)

    @property
    def beta(self) -> float:
        """Flow angle relative to the row."""
        return atan2(self.tangential_velocity - self.blade_speed, self.meridional_velocity)

    @property
    def mach(self) -> float:
        return self.velocity / self.state.sound_speed

    @property
    def relative_mach(self) -> float:
        return self.relative_velocity / self.state.sound_speed

    @property
    def total_enthalpy(self) -> float:
        return self.state.enthalpy + self.velocity**2 / 2

    @property
    def relative_total_enthalpy(self) -> float:
        return self.state.enthalpy + self.relative_velocity**2 / 2

    @property
    def rothalpy(self) -> float:
        return self.relative_total_enthalpy - self.blade_speed**2 / 2

    @property
    def area(self) -> float:
        """Of the annulus, as far round as the flow fills it."""
        return 2 * pi * self.radius * self.height * self.admission

    @property
    def annulus(self) -> float:
        """Its area all the way round."""
        return 2 * pi * self.radius * self.height

    @property
    def mass_flow(self) -> float:
        return self.state.density * self.meridional_velocity * self.area * (1 - self.blockage)


@frozen(kw_only=True)
class Coolant:
    """Working fluid that is fed through a row's blades, and leaves them along the exit flow.

    `fraction` is of the machine's inlet flow. None asks for as much as holds the `metal_temperature`.
    """

    fraction: float | None
    temperature: float  # total, of the supply
    pressure_ratio: float = 1.0  # the supply's total pressure over that at the machine's inlet
    velocity_coefficient: float = 0.5  # its speed out of the blades over the loss-free one
    metal_temperature: float | None = None
    behind_combustor: bool = False  # whether the row meets the hot streaks unmixed


@frozen(kw_only=True)
class Chamber:
    """A space in which the flow loses its velocity, and from which it enters the next row with no swirl."""

    temperature: float | None = None  # that it is reheated to
    pressure_loss: float = 0.0  # over the static pressure at which it arrives


@frozen(kw_only=True)
class SideStreams:
    """Ahead of a row, the `extraction` leaves and the rest may pass a `chamber`. `coolant` joins behind."""

    extraction: float = 0.0  # of the machine's inlet flow
    chamber: Chamber | None = None
    coolant: Coolant | None = None


@frozen(kw_only=True)
class RowFlow:
    """The flow through a row whose blades are not sized yet. A meanline may fix `blade_count`."""

    name: str
    kind: RowKind
    inlet: Station
    outlet: Station
    blade_count: int | None = None
    streams: SideStreams | None = None


@frozen(kw_only=True)
class Volute:
    """A scroll of round sections that feeds the first row, and conserves angular momentum."""

    area_over_radius: float  # of the section at the tongue, and its centroid; it falls linearly to 0
    outlet_radius: float  # where it opens into a parallel duct as high as the first row
    centroid_radius: float | None = None  # of that section; None for a circle that touches the outlet


@frozen(kw_only=True)
class Diffuser:
    """A duct behind the last row. With neither `effectiveness` nor `recovery`, its shape decides."""

    area_ratio: float  # its outlet's over the last row's exit annulus
    length: float
    effectiveness: float | None = None  # its rise of pressure over an ideal one's
    recovery: float | None = None  # that rise over the dynamic pressure at its inlet
    radius_ratio: float = 1.0  # its outlet's mean radius over its inlet's


@frozen(kw_only=True)
class Flow:
    """What a meanline model designs.

    With `coupled`, the states hold the entropy of the losses, and a loop repeats meanline, geometry and
    losses until they agree. Without it the states are isentropic, and losses only lower the efficiency.
    The host fills in `manufacturing` for the geometry model.
    """

    fluid: Fluid
    inlet: State  # total
    mass_flow: float
    shaft_speed: float  # rad/s
    rows: tuple[RowFlow, ...]
    coupled: bool = False
    kind: Literal["turbine", "compressor"] = "turbine"
    manufacturing: Manufacturing = Manufacturing()
    turns_to_axial: bool = False  # whether the last row is to be a radial-axial one
    volute: Volute | None = None
    diffuser: Diffuser | None = None
    wall_friction: float = 0.0  # cf of the volute, and of the gap ahead of a radial-axial row


@frozen(kw_only=True, eq=False)
class Drawing:
    """A blade's own shape, and figures `measured` on it in SI and degrees.

    Each of the `sections`, from hub to shroud, is a span and the four curves of a `Profile` there.
    """

    sections: tuple[tuple[float, tuple[Any, ...]], ...] = field(repr=False)
    measured: Mapping[str, float]


@frozen(kw_only=True)
class Spanwise:
    """How an axial blade changes from mid span. Each pair is at the hub and at the tip."""

    chords: tuple[float, float] = (1.0, 1.0)  # meridional, over that at mid span
    own_chords: bool = False  # whether they are the user's, and so hold even at the cost of a throat
    thicknesses: tuple[float, float] | None = None  # likewise; None suits them to the channel
    lightening: float = 0.0  # from 0 to 1: how far suited thicknesses give way, to make the area fall outward
    lean: tuple[float, float] = (0.0, 0.0)  # of the line of centroids, positive with rotation
    sweep: tuple[float, float] = (0.0, 0.0)  # likewise, positive downstream

    @property
    def is_straight(self) -> bool:
        """Whether every section lies between the mid section's edges."""
        return self.chords == (1, 1) and self.sweep == (0, 0)


@frozen(kw_only=True)
class Wheel:
    """What a radial-axial rotor adds to its row, whose path curves from radial inflow to axial outflow.

    The flow leaves towards +z. The row's `blade_count` is of full blades, its `exit_angle` is at
    `outlet_radius`, its thicknesses are at mid span, and its `tip_gap` is the radial one at the exit.
    `outlet_radius` is the exit's rms radius, and `outlet_height` its area over its girth there. The throat
    reaches from hub to casing, and `opening` is its mean width.
    """

    hub_radius: float  # at the exit
    tip_radius: float  # of the casing at the exit
    length: float  # along the shaft, from the hub at the inlet to the trailing edge
    splitter_length: float = 0.0  # over a full blade's, from the inlet; 0 without splitters
    thickness_taper: float = 0.5  # tip over root
    axial_gap: float = 0.0  # between blade and casing at the inlet
    back_gap: float = 0.0  # behind the disc
    disc_thickness: float = 0.0  # at the rim; 0 leaves it to the wheel's size
    bore_radius: float = 0.0
    fillet_radius: float | None = None  # at the blades' roots; None leaves it to the wheel's size


def hub_to_tip(radius: float, height: float) -> float:
    """The ratio of an axial annulus with this mean radius."""
    return (2 * radius - height) / (2 * radius + height)


@frozen(kw_only=True)
class RowGeometry:
    """The hardware of one row: its annulus, and its blade at mid span.

    An axial row's height lies along the radius, and its leading edge is at z = `axial_position`. A radial
    row's height lies along the shaft, centred on z = `axial_position`, as does a radial-axial row's inlet.
    Angles are those of the metal, and `stagger` is signed like them. `blade_count` fills the whole circle,
    also where the `admission` is partial.
    """

    name: str
    kind: RowKind
    layout: Layout
    inlet_radius: float
    outlet_radius: float
    inlet_height: float
    outlet_height: float
    axial_position: float = 0.0
    blade_count: int
    blade_count_unrounded: float
    meridional_chord: float
    chord: float
    stagger: float
    inlet_angle: float
    exit_angle: float
    opening: float  # the least distance between neighbouring blades
    throat_height: float  # the height of the annulus where that is
    throat_radius: float | None = None  # the radius there; None for the exit's
    max_thickness: float
    leading_edge_diameter: float
    leading_edge_wedge_angle: float
    trailing_edge_thickness: float
    trailing_edge_wedge_angle: float | None = None  # None leaves it to the section family
    max_thickness_position: float | None = None  # over the meridional chord; None likewise
    exit_opening: float | None = None  # the width where a divergent part ends; None in a convergent row
    divergent_length: float = 0.0  # from the throat to there
    inlet_mach: float = 0.0  # relative, that a geometry model shaped it for; 0 in a typed-in row
    bypass: float = 1.0  # a design's exit stream over the blades' own, which leak and wakes then widen
    supersonic_entry: bool = False  # whether the entry sets the flow, and the passage has no sonic throat
    holds_shock: bool = False  # whether such an entry ends in a normal shock, and not in a vortex flow
    tip_gap: float = 0.0
    shrouded: bool = False
    fillet_radius: float = 0.0  # where the blades meet their hub, and their shroud; a wheel has its own
    spanwise: Spanwise = Spanwise()
    wheel: Wheel | None = None  # in a radial-axial row, and only there
    drawing: Drawing | None = field(default=None, eq=False)  # None leaves the shape to the section family
    thinnest_edge: float = 0.0  # that its other sections may be given, unless this one's are thinner still
    limited_by: tuple[str, ...] = ()  # the keys of `manufacturing` that changed its dimensions
    gap_loss: float = 0.0  # of the gap ahead, over the inlet's meridional kinetic energy; set once sized
    admission: float = 1.0  # the share of the circle that the flow fills; the solvers take it from the flow
    streams: SideStreams | None = None  # likewise

    @property
    def mean_radius(self) -> float:
        return (self.inlet_radius + self.outlet_radius) / 2

    @property
    def mean_height(self) -> float:
        return (self.inlet_height + self.outlet_height) / 2

    @property
    def pitch(self) -> float:
        """Blade spacing at the mean radius."""
        return 2 * pi * self.mean_radius / self.blade_count

    @property
    def flare_angle(self) -> float:
        """Half the angle between hub and shroud."""
        return atan((self.outlet_height - self.inlet_height) / (2 * self.meridional_chord))

    @property
    def hub_to_tip_ratio(self) -> float:
        """At the row's mean section; 1 in a radial row, whose whole span turns at one radius.

        A radial-axial row's is that of its exit.
        """
        if self.wheel:
            return self.wheel.hub_radius / self.wheel.tip_radius
        if self.layout == "radial":
            return 1.0
        return hub_to_tip(self.mean_radius, self.mean_height)

    @property
    def throat_area(self) -> float:
        """Of all the passages that the flow fills."""
        return self.passages * self.opening * self.throat_height

    @property
    def passages(self) -> float:
        """How many the flow fills."""
        return self.blade_count * self.admission

    @property
    def built_count(self) -> int:
        """The blades that are made. A partial stator has just those that bound its passages."""
        if self.kind == "rotor" or self.admission == 1:
            return self.blade_count
        return min(max(round(self.passages), 1) + 1, self.blade_count)

    @property
    def inlet_area(self) -> float:
        """As a station's `area`."""
        return 2 * pi * self.inlet_radius * self.inlet_height * self.admission

    @property
    def outlet_area(self) -> float:
        return 2 * pi * self.outlet_radius * self.outlet_height * self.admission


@frozen
class Loss:
    """A row's loss coefficient, as named parts that add up to it.

    A loss model returns it in the definition that the model declares. On a `Row` it is always the enthalpy
    coefficient ξ = (h - hs)/(w²/2) at the exit. Some names say where a part arises, which moves the flow:
    see `losses/parts.py`.
    """

    breakdown: Mapping[str, float] = field(factory=dict)

    def __attrs_post_init__(self) -> None:
        if not hasattr(self.breakdown, "items"):
            raise TypeError("a Loss holds named parts, as in Loss({'profile': 0.03})")

    @property
    def coefficient(self) -> float:
        return sum(self.breakdown.values(), 0.0)


@frozen(kw_only=True)
class Cooling:
    """A row's coolant at one operating point, and the stream that it makes with the row's own."""

    mass_flow: float
    supply: State  # total
    speed: float  # out of the blades, relative to them
    power: float  # that it gives a rotor; negative where pumping it takes more than its jet returns
    lost: float  # the watts of kinetic energy that the blades' holes and the mixing dissipate
    metal_temperature: float  # an estimate
    mixed: Station


@frozen(kw_only=True)
class Row:
    """A row's hardware and the flow through it. A loss model gets one whose `loss` is not known yet.

    Both stations carry the row's `mass_flow`. Its coolant joins behind them.
    """

    geometry: RowGeometry
    inlet: Station
    outlet: Station
    loss: Loss = Loss()
    cooling: Cooling | None = None

    @property
    def name(self) -> str:
        return self.geometry.name

    @property
    def kind(self) -> RowKind:
        return self.geometry.kind

    @property
    def work(self) -> float:
        """Euler work per unit mass, positive out of the fluid."""
        a, b = self.inlet, self.outlet
        return a.blade_speed * a.tangential_velocity - b.blade_speed * b.tangential_velocity

    @property
    def mass_flow(self) -> float:
        return self.inlet.mass_flow

    @property
    def power(self) -> float:
        """That its blades take from the flow and from their coolant."""
        return self.mass_flow * self.work + (self.cooling.power if self.cooling else 0.0)

    @property
    def leaving(self) -> Station:
        """The flow behind the row, with any coolant mixed in."""
        return self.cooling.mixed if self.cooling else self.outlet

    @property
    def tip_speed(self) -> float:
        """Blade speed at the tip of the trailing edge; in any but an axial row, at the outer radius."""
        if self.geometry.layout != "axial":
            return max(self.inlet.blade_speed, self.outlet.blade_speed)
        return self.outlet.blade_speed * (1 + self.outlet.height / (2 * self.outlet.radius))

    @property
    def turning(self) -> float:
        """The angle through which the relative flow is turned."""
        return abs(self.outlet.beta - self.inlet.beta)

    @property
    def exit_width(self) -> float:
        """Width of one passage's stream behind the row, normal to the flow."""
        return 2 * pi * self.outlet.radius / self.geometry.blade_count * cos(self.outlet.beta)


@frozen
class Stage:
    """A stator and a rotor in the order of the flow; at the ends of a machine, perhaps one of them."""

    rows: tuple[Row, ...]

    @property
    def stator(self) -> Row | None:
        return next((row for row in self.rows if row.kind == "stator"), None)

    @property
    def rotor(self) -> Row | None:
        return next((row for row in self.rows if row.kind == "rotor"), None)

    @property
    def stations(self) -> tuple[Station, ...]:
        return tuple(station for row in self.rows for station in (row.inlet, row.outlet))

    @property
    def blade_speed(self) -> float:
        """That of the rotor's exit, or of a radial-axial rotor's inlet; 0 without a rotor."""
        rotor = self.rotor
        return (rotor.inlet if rotor.geometry.wheel else rotor.outlet).blade_speed if rotor else 0.0

    @property
    def flow_coefficient(self) -> float | None:
        """Meridional velocity at the rotor's exit over `blade_speed`; None if nothing turns."""
        rotor, speed = self.rotor, self.blade_speed
        return rotor.outlet.meridional_velocity / speed if rotor and speed else None

    @property
    def work_coefficient(self) -> float | None:
        """Work out of the fluid over the square of `blade_speed`; None if nothing turns."""
        rotor, speed = self.rotor, self.blade_speed
        return rotor.work / speed**2 if rotor and speed else None

    @property
    def reaction(self) -> float | None:
        """The rotor's share of the stage's change of static enthalpy; from rest, in a vaneless one.

        The fall that a stator's coolant brings about by mixing does not count.
        """
        rotor, first = self.rotor, self.rows[0]
        start = first.inlet.total_enthalpy if first.geometry.wheel else first.inlet.state.enthalpy
        change = start - self.rows[-1].outlet.state.enthalpy
        if first.kind == "stator" and rotor and (streams := first.geometry.streams) and streams.coolant:
            change -= first.outlet.total_enthalpy - rotor.inlet.total_enthalpy
        if rotor is None or change == 0:
            return None
        return (rotor.inlet.state.enthalpy - rotor.outlet.state.enthalpy) / change

    @property
    def pressure_reaction(self) -> float | None:
        """The rotor's share of the stage's change of static pressure; None where there is no change."""
        rotor, first = self.rotor, self.rows[0].inlet.state.pressure
        change = first - self.rows[-1].outlet.state.pressure
        if rotor is None or abs(change) < 1e-5 * first:
            return None
        return (rotor.inlet.state.pressure - rotor.outlet.state.pressure) / change


@frozen(kw_only=True)
class Machine:
    """A machine at one operating point, whether designed, synthesised or typed in.

    `power` is what a turbine's blades deliver or a compressor's absorb, and the efficiencies are of that.
    `parasitic` names the watts lost between blades and shaft. `exhaust` is the flow out of the diffuser.
    `coupled` and `wall_friction` are as in `Flow`. `mass_flow` is the inlet's.

    The efficiencies charge each stream with its own loss-free expansion, coolant included. A cooled turbine's
    `efficiency_primary` is total-to-total, and charges only the flow that came through the inlet.
    """

    kind: Literal["turbine", "compressor"]
    fluid: Fluid
    inlet: State  # total
    mass_flow: float
    shaft_speed: float  # rad/s
    rows: tuple[Row, ...]
    coupled: bool
    power: float
    efficiency_tt: float
    efficiency_ts: float
    specific_speed: float
    volute: Volute | None = None
    diffuser: Diffuser | None = None
    wall_friction: float = 0.0
    exhaust: Station | None = None
    parasitic: Mapping[str, float] = field(factory=dict)
    efficiency_primary: float | None = None

    @property
    def shaft_power(self) -> float:
        """What a turbine's shaft delivers, or a compressor's absorbs."""
        return self.power + sum(self.parasitic.values()) * (-1 if self.kind == "turbine" else 1)

    @property
    def efficiency_shaft(self) -> float:
        """`efficiency_ts`, with `shaft_power` in place of `power`."""
        if not self.power:
            return 0.0
        share = self.shaft_power / self.power
        return self.efficiency_ts * share if self.kind == "turbine" else self.efficiency_ts / share

    @property
    def has_side_streams(self) -> bool:
        return any(row.geometry.streams for row in self.rows)

    @property
    def outlet(self) -> Station:
        """The flow that leaves the machine."""
        return self.exhaust or self.rows[-1].leaving

    @property
    def duct_losses(self) -> dict[str, float]:
        """The enthalpy T Δs that the volute, the gap ahead of a wheel and the diffuser each cost."""
        ends = {"volute": (self.inlet, self.rows[0].inlet.state)} if self.volute else {}
        if self.rows[-1].geometry.wheel and self.rows[1:]:
            ends["vaneless_gap"] = self.rows[-2].leaving.state, self.rows[-1].inlet.state
        if self.exhaust:
            ends["diffuser"] = self.rows[-1].leaving.state, self.exhaust.state
        return {name: max(b.temperature * (b.entropy - a.entropy), 0.0) for name, (a, b) in ends.items()}

    @property
    def torque(self) -> float:
        """Power over shaft speed; at rest, the change of angular momentum through the rotors."""
        if self.shaft_speed:
            return self.power / self.shaft_speed
        ends = ((row.inlet, row.leaving) for row in self.rows if row.kind == "rotor")
        return sum(
            a.mass_flow * a.radius * a.tangential_velocity - b.mass_flow * b.radius * b.tangential_velocity
            for a, b in ends
        )

    @property
    def shaft_speed_rpm(self) -> float:
        return float(f"{self.shaft_speed * 30 / pi:.14g}")  # so that 15000 rpm comes back as 15000

    @property
    def lost_efficiency(self) -> dict[str, float]:
        """1 - `efficiency_tt`, shared among the rows' and ducts' losses by the power that each costs."""
        lost: dict[str, float] = defaultdict(float)
        for name, part in self.duct_losses.items():
            lost[name] = part * (self.outlet.mass_flow if name == "diffuser" else self.mass_flow)
        for before, row in zip((None, *self.rows), self.rows, strict=False):
            for name, part in row.loss.breakdown.items():
                lost[name] += row.mass_flow * part * row.outlet.relative_velocity**2 / 2
            if row.cooling:
                lost["coolant"] += row.cooling.lost
            if before and (streams := row.geometry.streams):
                spent = before.leaving.mass_flow - (0 if streams.chamber else row.mass_flow)
                if streams.chamber or streams.extraction:
                    lost["between_stages"] += spent * before.leaving.velocity**2 / 2
        total = sum(lost.values())
        return {
            name: (1 - self.efficiency_tt) * part / total if total else 0.0 for name, part in lost.items()
        }

    @property
    def stage_count(self) -> int:
        """A compressor's inlet guide vanes stand among its `stages`, and do not count. A turbine's all do."""
        return sum(self.kind == "turbine" or stage.rotor is not None for stage in self.stages)

    @property
    def stages(self) -> tuple[Stage, ...]:
        """A turbine's stage ends with its rotor, and a compressor's with its stator."""
        last = "rotor" if self.kind == "turbine" else "stator"
        groups: list[list[Row]] = []
        for row in self.rows:
            if groups and groups[-1][-1].kind != last and row.kind == last:
                groups[-1].append(row)
            else:
                groups.append([row])
        return tuple(Stage(tuple(group)) for group in groups)


@frozen(kw_only=True)
class Hardware:
    """A machine without its flow, which the host then finds.

    The rows, their nominal speed in rad/s, and the absolute angle at which the flow meets the first, unless
    a volute sets it. `wall_friction` is as in `Flow`.
    """

    rows: tuple[RowGeometry, ...]
    shaft_speed: float
    inlet_flow_angle: float = 0.0
    kind: Literal["turbine", "compressor"] = "turbine"
    volute: Volute | None = None
    diffuser: Diffuser | None = None
    wall_friction: float = 0.0


def hardware_of(machine: Machine) -> Hardware:
    """What would be built from this machine."""
    return Hardware(
        rows=tuple(_as_built(row, machine.mass_flow) for row in machine.rows),
        shaft_speed=machine.shaft_speed,
        inlet_flow_angle=machine.rows[0].inlet.alpha,
        kind=machine.kind,
        volute=machine.volute,
        diffuser=machine.diffuser,
        wall_friction=machine.wall_friction,
    )


def _as_built(row: Row, inlet_flow: float) -> RowGeometry:
    """The holes that were sized for a metal temperature pass that share of the flow at any other point."""
    g = row.geometry
    if not (row.cooling and g.streams and g.streams.coolant and g.streams.coolant.fraction is None):
        return g
    coolant = evolve(g.streams.coolant, fraction=row.cooling.mass_flow / inlet_flow)
    return evolve(g, streams=evolve(g.streams, coolant=coolant))


def row_names(kinds: Iterable[RowKind]) -> list[str]:
    """stator1, rotor1, stator2, ... for rows of these kinds in the order of the flow."""
    seen = {"stator": 0, "rotor": 0}
    names = []
    for kind in kinds:
        seen[kind] += 1
        names.append(f"{kind}{seen[kind]}")
    return names
