"""The model `rotating_nozzle`: one straight radial channel on a turning disc, with no machine around it."""

from math import log, sqrt

import numpy as np
from attrs import evolve, frozen

from turbodesign.base.errors import DesignError, InputError
from turbodesign.base.notices import Collect, repeat, warn
from turbodesign.base.settings import one_of, setting
from turbodesign.machine import Machine
from turbodesign.passage.analytic import driven_flow, no_outflow
from turbodesign.passage.assess import assess
from turbodesign.passage.nozzle import Nozzle, Stream, physical_throat, sonic_line
from turbodesign.passage.record import Passage
from turbodesign.passage.settings import CheckSettings
from turbodesign.thermo.duty import Duty
from turbodesign.thermo.fluid import State

_STATIONS = 221

_PRESSURE_MISS = 0.01


@frozen(kw_only=True)
class NozzleSettings(CheckSettings):
    """Give `throat_radius` and `inlet_pressure` to design the nozzle, or `areas` to analyse one."""

    inlet_radius: float = setting("Radius where the flow enters.", unit="m", at_least=1e-4, at_most=100)
    outlet_radius: float = setting("Radius where it leaves.", unit="m", at_least=1e-4, at_most=100)
    shaft_speed: float | None = setting(
        "Shaft speed, which may be 0. Give this or `inlet_relative_velocity`.",
        default=None,
        unit="rad/s",
        at_least=0,
        at_most=1e6,
    )
    inlet_relative_velocity: float | None = setting(
        "Radial velocity at the inlet; the rest of the inlet velocity is blade speed, and sets the shaft "
        "speed.",
        default=None,
        unit="m/s",
        at_least=0.01,
        at_most=1e4,
    )
    inlet_pressure: float | None = setting("Static pressure at the inlet.", default=None, unit="Pa", above=0)
    throat_radius: float | None = setting(
        "Radius at which the flow is to be sonic.", default=None, unit="m", at_least=1e-4, at_most=100
    )
    areas: tuple[float, ...] | None = setting(
        "Flow areas at evenly spaced radii from inlet to outlet, joined by a smooth curve.",
        default=None,
        unit="m^2",
        at_least=1e-12,
        at_most=1e4,
    )

    def __attrs_post_init__(self) -> None:
        one_of(self, "throat_radius", "areas")
        one_of(self, "shaft_speed", "inlet_relative_velocity")
        low, high = sorted((self.inlet_radius, self.outlet_radius))
        if high < 1.001 * low:
            raise InputError(
                "the two radii must differ, since their difference is the length", "outlet_radius"
            )
        if self.throat_radius is not None:
            if not 0.005 < (self.throat_radius - low) / (high - low) < 0.995:
                raise InputError(
                    "the throat must lie between inlet_radius and outlet_radius", "throat_radius"
                )
            if self.inlet_pressure is None:
                raise InputError("missing key 'inlet_pressure', which sets the inlet's area")
        elif not 2 <= len(self.areas or ()) <= 1000:
            raise InputError("give between 2 and 1000 areas", "areas")
        elif self.inlet_pressure is not None or self.shaft_speed is None:
            key = "inlet_relative_velocity" if self.inlet_pressure is None else "inlet_pressure"
            raise InputError("remove this key: with `areas` it is a result, and shaft_speed is given", key)


def rotating_nozzle(
    settings: NozzleSettings, duty: Duty, machine: Machine | None, blade: object = None
) -> Passage:
    """A radial nozzle on a turning disc, designed to be sonic at a chosen radius or analysed from its areas.

    The inlet totals are absolute, and the flow enters along the channel, with the swirl of the disc.
    """
    if machine is not None:
        raise DesignError(
            "this model stands alone; remove `meanline`, or use `blade` or `check` on its rotor"
        )
    s = settings
    stream, nozzle = _given(s, duty, s.areas) if s.areas else _designed(s, duty)
    radii = s.inlet_radius, s.outlet_radius
    with Collect() as notices:
        passage = assess(stream, nozzle, radii, duty.outlet_pressure, s.finite_volume_cells)
    repeat(notices)
    told = any(notice.code == "passage_unchoked" for notice in notices)
    end = float(passage.flow.pressure[-1])
    if passage.verdict == "subsonic" and not told and abs(end / duty.outlet_pressure - 1) > _PRESSURE_MISS:
        warn(
            "passage_pressure",
            f"At this mass flow the nozzle ends at {end / 1e5:.4g} bar, and not at the outlet's "
            f"{duty.outlet_pressure / 1e5:.4g}. Remove mass_flow to find the flow that this pressure draws.",
        )
    return passage


def nozzle_through(stream: Stream, inlet: State, outlet: State, radii: tuple[float, float, float]) -> Nozzle:
    """The radial nozzle from one state to another that touches the sonic line at the middle radius.

    A/A* = exp(q²), with q a monotone cubic that is 0 at the throat. So the area is tangent to the sonic line
    there and clear of it elsewhere, and the Mach number passes smoothly through 1.
    """
    from scipy.interpolate import PchipInterpolator

    first, throat, last = radii
    sonic, radius = sonic_line(stream, first, last), np.linspace(first, last, _STATIONS)
    line = sonic(radius)
    ends = (stream.area(inlet, first) / line[0], stream.area(outlet, last) / line[-1])
    q_in, q_out = (sqrt(max(log(ratio), 0.0)) for ratio in ends)
    q = PchipInterpolator([0, (throat - first) / (last - first), 1], [-q_in, 0, q_out])
    area = line * np.exp(q(np.linspace(0, 1, _STATIONS)) ** 2)
    return Nozzle(distance=abs(radius - first), radius=radius, area=area)


def _stream(settings: NozzleSettings, duty: Duty, shaft_speed: float, mass_flow: float) -> Stream:
    """With no relative swirl at the inlet, the rothalpy is h0 - u²."""
    rothalpy = duty.inlet.enthalpy - (shaft_speed * settings.inlet_radius) ** 2
    stream = Stream(
        fluid=duty.fluid, state=duty.inlet, rothalpy=rothalpy, shaft_speed=shaft_speed, mass_flow=mass_flow
    )
    if stream.speed(duty.ideal_outlet, settings.outlet_radius) == 0:
        raise no_outflow(duty.outlet_pressure)
    return stream


def _designed(settings: NozzleSettings, duty: Duty) -> tuple[Stream, Nozzle]:
    s, total = settings, duty.inlet
    assert s.inlet_pressure and s.throat_radius
    if s.inlet_pressure > 0.99999 * total.pressure:
        limit = f"{total.pressure / 1e5:.6g} bar"
        raise DesignError(f"it must be below the inlet total pressure, {limit}", "passage.inlet_pressure")
    inlet = duty.fluid.at_ps(s.inlet_pressure, total.entropy, total)
    v = sqrt(2 * (total.enthalpy - inlet.enthalpy))
    known = s.inlet_relative_velocity or (s.shaft_speed or 0) * s.inlet_radius
    if known > v * (1 if s.shaft_speed is None else 1 - 1e-9):
        raise DesignError(
            f"the inlet pressure gives the flow {v:.5g} m/s in all, less than this part of it, {known:.5g} "
            "m/s. Lower this, or lower inlet_pressure.",
            "passage.inlet_relative_velocity" if s.shaft_speed is None else "passage.shaft_speed",
        )
    speed = sqrt(v * v - known**2) / s.inlet_radius if s.shaft_speed is None else s.shaft_speed
    stream = _stream(s, duty, speed, duty.mass_flow)
    if (mach := stream.speed(inlet, s.inlet_radius) / inlet.sound_speed) >= 1:
        raise DesignError(
            f"the flow would enter at a relative Mach number of {mach:.3g}, and a throat needs less than 1 "
            "ahead of it. Raise inlet_pressure.",
            "passage.inlet_pressure",
        )
    radii = s.inlet_radius, s.throat_radius, s.outlet_radius
    return stream, nozzle_through(stream, inlet, duty.ideal_outlet, radii)


def _given(settings: NozzleSettings, duty: Duty, areas: tuple[float, ...]) -> tuple[Stream, Nozzle]:
    """Where no mass flow is asked for, the stream has the one that the outlet pressure draws."""
    from scipy.interpolate import CubicSpline

    first, last = settings.inlet_radius, settings.outlet_radius
    x = np.linspace(0, 1, max(_STATIONS, 2 * len(areas) - 1))
    area = CubicSpline(np.linspace(0, 1, len(areas)), areas)(x)
    if area.min() < min(areas) / 2:
        raise DesignError(
            "the areas change so abruptly that a smooth curve through them swings far below the least; "
            "give more of them",
            "passage.areas",
        )
    nozzle = Nozzle(distance=x * abs(last - first), radius=first + x * (last - first), area=area)
    stream = _stream(settings, duty, settings.shaft_speed or 0.0, duty.given_mass_flow or 1.0)
    if duty.given_mass_flow is None:
        throat = physical_throat(nozzle, sonic_line(stream, first, last))
        stream = evolve(stream, mass_flow=driven_flow(stream, nozzle, throat, duty.outlet_pressure).mass_flow)
    return stream, nozzle
