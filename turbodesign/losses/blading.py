"""A row as the axial turbine correlations see it, and the record of where it leaves their range."""

from itertools import pairwise
from math import atan, cos, degrees, expm1, inf, log1p, radians, sqrt, tan

from attrs import define, field

from turbodesign.base.notices import warn
from turbodesign.machine import Row
from turbodesign.numerics.blend import blend
from turbodesign.thermo.fluid import Fluid, State

DESIGN_INCIDENCE = 10.0  # degrees either way; beyond it a method with no incidence loss reads low
_FASTEST_NOZZLE = 2.5  # the exit Mach number of a divergent row, as checked against the blade-to-blade solver
_WET = 0.03  # the wetness by which a fast expansion has condensed: the Wilson line
_LEAST_ASPECT = 0.6  # height over chord: the stubbiest rows against which the models have been checked


@define(kw_only=True)
class Limits:
    """What one evaluation of a loss model found outside its range. `report` warns of it all at once."""

    outside: list[str] = field(factory=list)
    held: dict[str, str] = field(factory=dict)
    general: list[str] = field(factory=list)  # limits that many rows meet alike, told once for the machine
    verdict: str = "Its loss is an extrapolation; compare it with another model's."

    def hold(self, what: str, value: float, low: float = -inf, high: float = inf) -> float:
        """The value, kept between the bounds."""
        if low <= value <= high:
            return value
        bound = low if value < low else high
        self.held.setdefault(what, f"{what} at {bound:.3g} (from {value:.3g})")
        return float(bound)

    def note_held(self, what: str) -> None:
        """Note something that the model has held by a rule of its own."""
        self.held[what] = what

    def expect(self, what: str, value: float, low: float = -inf, high: float = inf) -> None:
        """Note a value that is used as it is, though the model was not made for it."""
        if not low <= value <= high:
            side = f"below {low:g}" if value < low else f"above {high:g}"
            self.outside.append(f"its {what} is {value:.3g}, {side}")

    def expect_exit_mach(self, row: Row, high: float) -> None:
        """Note an exit that is faster than `high`. A divergent passage has a limit of its own."""
        limit = _FASTEST_NOZZLE if row.geometry.exit_opening else high
        self.expect("exit Mach number", row.outlet.relative_mach, high=limit)

    def expect_axial_turbine(self, row: Row) -> None:
        """Note a row that is radial or stubby, or whose blades diffuse as a compressor's do."""
        blade = row.geometry
        if blade.layout == "radial":
            self.outside.append("it is radial")
        inlet, outlet = blade.inlet_angle, blade.exit_angle
        if abs(outlet) < abs(inlet) and (inlet * outlet > 0 or abs(outlet) < radians(20)):
            self.outside.append("its blades diffuse the flow as a compressor's do")
        self.expect("height over chord", blade.mean_height / blade.chord, _LEAST_ASPECT)

    def report(self, model: str, row: Row) -> None:
        """Warn of all that was noted."""
        for message in self.general:
            warn("loss_model_limit", message)
        if self.outside:
            warn(
                "loss_model_range",
                f"{row.name} is outside the range of {model}: {'; '.join(self.outside)}. {self.verdict}",
                row.name,
            )
        if self.held:
            warn(
                "loss_model_limit",
                f"For {row.name}, {model} holds {'; '.join(self.held.values())}. "
                "The loss no longer follows what is held; compare it with another model's.",
                row.name,
            )


@define(kw_only=True)
class Blading(Limits):
    """A row in the cascade convention: all relative to the row, and angles in DEGREES from axial.

    The exit flow angle `a2` is positive, and the inlet flow angle `a1` is positive where it adds to the
    turning; `b1` and `b2` are the metal's. A row and its mirror image are the same `Blading`.
    """

    row: Row
    fluid: Fluid
    a1: float = 0.0
    a2: float = 0.0
    b1: float = 0.0
    b2: float = 0.0
    incidence: float = 0.0
    _total: State | None = None

    @classmethod
    def of(cls, row: Row, fluid: Fluid) -> "Blading":
        """The row, with angles held short of where their tangents run away."""
        b, blade = cls(row=row, fluid=fluid), row.geometry
        b.expect_axial_turbine(row)
        sign = 1 if (blade.exit_angle or -blade.inlet_angle) > 0 else -1
        a1, b1 = -sign * degrees(row.inlet.beta), -sign * degrees(blade.inlet_angle)
        b.incidence = a1 - b1
        b.a1 = b.hold("the inlet flow angle", a1, -80, 80)
        b.b1 = b.hold("the inlet metal angle", b1, -80, 80)
        b.a2 = b.hold("the exit flow angle", sign * degrees(row.outlet.beta), 0, 87)
        b.b2 = b.hold("the exit metal angle", sign * degrees(blade.exit_angle), 0, 87)
        return b

    @property
    def exit_total(self) -> State:
        """The relative total state at the exit."""
        if self._total is None:
            outlet = self.row.outlet
            self._total = self.fluid.at_hs(outlet.relative_total_enthalpy, outlet.state.entropy, outlet.state)
        return self._total

    def reynolds(self, length: float) -> float:
        """The exit Reynolds number on this length."""
        outlet = self.row.outlet
        value = outlet.state.density * outlet.relative_velocity * length / self.fluid.viscosity(outlet.state)
        return self.hold("the Reynolds number", value, 1e3)

    def as_pressure_loss(self, zeta: float) -> float:
        """Y for a part of the loss that is correlated as an enthalpy coefficient.

        It follows from T ds = dh at the exit pressure and T ds = -dP/ρ at the total enthalpy, on the real
        fluid's total state: exact for a perfect gas, and to first order in `zeta` for any fluid.
        """
        outlet = self.row.outlet
        if zeta == 0 or outlet.relative_mach < 1e-3:
            return zeta
        static, total = outlet.state, self.exit_total
        ratio = total.temperature / static.temperature
        if ratio > 1:
            zeta = self.hold("an enthalpy loss", zeta, high=0.9 / (ratio - 1))
        x = (ratio - 1) * zeta
        heat = zeta * outlet.relative_velocity**2 / 2 * ratio * (-log1p(-x) / x if x else 1)
        log_ratio = self.hold("ln(P2s/P2)", heat * total.density / total.pressure, high=10)
        return expm1(log_ratio) / (1 - static.pressure / total.pressure)


def exit_mach(row: Row) -> float:
    """The relative Mach number at the exit, kept from jumping where the row's flow first turns wet.

    The equilibrium speed of sound drops on the saturation line, but the first droplets change no loss.
    """
    inlet, state, mach = row.inlet.state, row.outlet.state, row.outlet.relative_mach
    if state.quality is None or inlet.quality is not None:
        return mach
    dry = mach * sqrt(min(state.isentropic_exponent / inlet.isentropic_exponent, 1))
    return blend(1 - state.quality, 0, _WET, dry, mach)


def enthalpy_loss_in_air(pressure_loss: float, mach: float) -> float:
    """ξ for this Y in air at this Mach number."""
    if (m := 0.2 * mach**2) < 1e-8:
        return pressure_loss
    return -expm1(-log1p(-pressure_loss * expm1(-3.5 * log1p(m))) / 3.5) / m


def cosd(angle: float) -> float:
    """Cosine of an angle in degrees."""
    return cos(radians(angle))


def tand(angle: float) -> float:
    """Tangent of an angle in degrees."""
    return tan(radians(angle))


def cos_mean_angle(a1: float, a2: float) -> float:
    """Cosine of the angle of the vector-mean velocity."""
    return cos(atan((tand(a2) - tand(a1)) / 2))


def interpolate(x: float, xs: tuple[float, ...], ys: tuple[float, ...]) -> float:
    """Straight lines through a table, level beyond its ends."""
    if x <= xs[0]:
        return ys[0]
    for i, (left, right) in enumerate(pairwise(xs)):
        if x <= right:
            return ys[i] + (ys[i + 1] - ys[i]) * (x - left) / (right - left)
    return ys[-1]
