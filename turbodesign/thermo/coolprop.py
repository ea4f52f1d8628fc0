"""Real fluids, through CoolProp's low-level interface.

CoolProp's flashes from (p, s) and (h, s) are slow and fail in places, but its equations of state are
explicit in density and temperature. So a state is sought by Newton's method on those two, and where that
ends inside the saturation dome or not at all, by a bracketed search along an isobar.
"""

from functools import cached_property
from math import exp, inf, isfinite, log

import CoolProp.CoolProp as CP
from attrs import evolve

from turbodesign.base.errors import FluidError
from turbodesign.base.notices import warn
from turbodesign.thermo.coolprop_eos import REFUSALS, Eos, attempt, root
from turbodesign.thermo.coolprop_names import parse_name
from turbodesign.thermo.coolprop_newton import newton
from turbodesign.thermo.fluid import MOLAR_GAS_CONSTANT, CriticalPoint, Fluid, State
from turbodesign.thermo.viscosity import corresponding_states


class CoolPropFluid(Fluid):
    """It holds no object of CoolProp's, so it can be pickled and shared between threads.

    A mixture here rests on its backend's own flashes, which suits REFPROP. For the others see `Mixture`.
    """

    def __init__(self, name: str, viscosity: float | None = None) -> None:
        self._eos = Eos(parse_name(name))
        self._viscosity = viscosity
        self.name = self._eos.name

    def at_pt(self, pressure: float, temperature: float) -> State:
        if temperature < self._eos.coldest:
            raise self._too_cold(pressure)
        if state := self._eos.flash(CP.PT_INPUTS, pressure, temperature):
            return state
        where = f"{pressure / 1e5:.6g} bar and {temperature:.6g} K"
        dew, bubble = self._eos.saturated(pressure, 1), self._eos.saturated(pressure, 0)
        if dew and bubble and bubble.temperature - 0.01 < temperature < dew.temperature + 0.01:
            raise FluidError(
                f"{self.name} is boiling at {where}, where the two do not fix its state; give a quality or "
                "an enthalpy, or raise the temperature"
            )
        raise FluidError(f"CoolProp has no fluid state of {self.name} at {where}; check the values and units")

    def at_ph(self, pressure: float, enthalpy: float, near: State | None = None) -> State:
        return self._on_isobar(pressure, "enthalpy", enthalpy, near)

    def at_ps(self, pressure: float, entropy: float, near: State | None = None) -> State:
        return self._on_isobar(pressure, "entropy", entropy, near)

    def at_hs(self, enthalpy: float, entropy: float, near: State | None = None) -> State:
        if state := self._newton("enthalpy", enthalpy, "entropy", entropy, near):
            return state
        if near and (state := self._eos.wet_at_hs(enthalpy, entropy, near.pressure)):
            return state
        return self._on_isentrope(enthalpy, entropy, near)

    def at_pq(self, pressure: float, quality: float) -> State:
        dew, bubble = self._eos.saturated(pressure, 1), self._eos.saturated(pressure, 0)
        if not (dew and bubble):
            raise FluidError(
                f"{self.name} does not boil at {pressure / 1e5:.6g} bar, which is above its critical or "
                "below its triple-point pressure"
            )
        return self._eos.wet(bubble, dew, "quality", quality)

    def viscosity(self, state: State) -> float:
        """CoolProp's, else an estimate with a warning. Wet vapour has that of its vapour phase."""
        if self._viscosity is not None:
            return self._viscosity
        if state.quality is not None:
            state = self._eos.saturated(state.pressure, 1) or state
        if value := attempt(lambda: self._eos.positioned(state).viscosity()):
            return value
        return self._estimated_viscosity(state)

    def _estimated_viscosity(self, state: State) -> float:
        warn(
            "viscosity_estimated",
            f"CoolProp has no viscosity for {self.name} here, so it is estimated by corresponding states "
            "(Chung; Jossi, Stiel and Thodos). To use your own value, write "
            f"fluid: {{name: {self.name}, viscosity: ...}}.",
        )
        critical, molar_mass, acentric = self._eos.pseudo_critical
        return corresponding_states(state, critical=critical, molar_mass=molar_mass, acentric_factor=acentric)

    @property
    def critical_point(self) -> CriticalPoint | None:
        return self._eos.critical_point

    @cached_property
    def gas_constant(self) -> float:
        return MOLAR_GAS_CONSTANT / float(self._eos.open().molar_mass())

    def is_liquid(self, state: State) -> bool:
        critical = self.critical_point or self._eos.pseudo_critical[0]
        cold = state.temperature < critical.temperature
        return state.quality is None and cold and state.density > critical.density

    def review(self, state: State, where: str) -> None:
        if "&" in self._eos.backend:
            warn(
                "tabulated_fluid",
                f"The tables of {self._eos.backend} can be far off near saturation, and are no faster here "
                "than the equation of state itself. Drop the backend from the fluid's name.",
            )
        hottest, highest = self._eos.upper_limits
        if state.temperature > hottest or state.pressure > highest:
            warn(
                "outside_fluid_range",
                f"At {where}, {self.name} is at {state.temperature:.1f} K and {state.pressure / 1e5:.4g} "
                f"bar, beyond the range of its equation of state ({hottest:.0f} K, {highest / 1e5:.0f} bar). "
                "Its properties are extrapolated, and the fluid itself may decompose.",
            )

    def _newton(self, first: str, a: float, second: str, b: float, near: State | None) -> State | None:
        """The single-phase state, or None if it is not found or a wet one is more stable."""
        if near is None or near.quality is not None or not self._eos.explicit:
            return None
        try:
            state = newton(self._eos.open(gas=True), first, a, second, b, near)
        except REFUSALS:
            return None
        if state is None or state.temperature < self._eos.coldest:
            return None
        critical = self.critical_point
        if critical and state.temperature > 1.002 * critical.temperature:
            return state
        eos = self._eos.open()
        try:
            if critical and state.density > critical.density:
                return self._if_stable(state)
            if critical:
                eos.update(CP.QT_INPUTS, 1, state.temperature)
                return state if state.density <= eos.rhomass() else None
            eos.update(CP.PQ_INPUTS, state.pressure, 1)
            return state if state.temperature >= eos.T() else None
        except REFUSALS:  # no dew point is known here
            return self._if_stable(state)

    def _if_stable(self, state: State) -> State | None:
        """The state, if it is the one that CoolProp finds at its pressure and temperature."""
        stable = self._eos.flash(CP.PT_INPUTS, state.pressure, state.temperature)
        return state if stable and abs(stable.density / state.density - 1) < 1e-4 else None

    def _on_isobar(self, pressure: float, name: str, value: float, near: State | None) -> State:
        """The state whose enthalpy or entropy has this value."""
        if state := self._newton("pressure", pressure, name, value, near):
            return state
        if not (0 < pressure < inf and isfinite(value)):
            raise FluidError(f"{self.name} has no state at {pressure:.6g} Pa and {name} {value:.6g}")
        dew, bubble = self._eos.saturated(pressure, 1), self._eos.saturated(pressure, 0)
        if dew and bubble and getattr(bubble, name) <= value <= getattr(dew, name):
            return self._eos.wet(bubble, dew, name, value)
        liquid = bubble is not None and value < getattr(bubble, name)
        edge = bubble if liquid else dew
        quick = self._newton("pressure", pressure, name, value, edge and evolve(edge, quality=None))
        return quick or self._bracket(pressure, name, value, edge, liquid)

    def _bracket(self, pressure: float, name: str, value: float, edge: State | None, liquid: bool) -> State:
        """Search in temperature, with which enthalpy and entropy rise, from the saturated `edge` if any."""

        def at(temperature: float) -> State | None:
            # CoolProp refuses the saturation line and the critical point, but not their neighbours.
            nudges = (0, 1e-7, 1e-5) if not liquid else (0, -1e-7, -1e-5)
            flashes = (self._eos.flash(CP.PT_INPUTS, pressure, temperature * (1 + n)) for n in nudges)
            return next(filter(None, flashes), None)

        def miss(temperature: float) -> float:
            state = edge if edge and temperature == edge.temperature else at(temperature)
            if state is None:  # solid, or too hot for the backend
                return -1e30 if temperature < start else 1e30
            return float(getattr(state, name) - value)

        start = (
            edge.temperature
            if edge
            else 1.05 * max(self._eos.pseudo_critical[0].temperature, self._eos.coldest)
        )
        end = start
        colder = miss(start) > 0
        while (miss(end) > 0) == colder:
            if colder and end == self._eos.coldest:
                raise self._too_cold(pressure)
            if end > 1e4:
                raise FluidError(f"{self.name} would be hotter than 10,000 K; check the values and units")
            end = max(end / 1.3, self._eos.coldest) if colder else end * 1.3
        temperature = root(miss, start, end)
        if state := at(temperature):
            if abs(getattr(state, name) - value) < 1e-7 * (abs(value) + self.gas_constant):
                return state
            # Near the critical point temperature hardly changes along an isobar, but density does.
            if polished := self._polish(pressure, name, value, state):
                return polished
        if colder and temperature < 1.5 * self._eos.coldest:
            raise self._too_cold(pressure)
        raise FluidError(
            f"CoolProp has no state of {self.name} at {pressure / 1e5:.6g} bar near {temperature:.6g} K; "
            "move the conditions away from there"
        )

    def _polish(self, pressure: float, name: str, value: float, near: State) -> State | None:
        if not self._eos.explicit:
            return near if abs(getattr(near, name) - value) < 1e-4 * abs(value) else None
        try:
            return newton(self._eos.open(gas=True), "pressure", pressure, name, value, near)
        except REFUSALS:
            return None

    def _on_isentrope(self, enthalpy: float, entropy: float, near: State | None) -> State:
        """Search in ln p for the state with this enthalpy."""
        x = log(near.pressure if near else 1e5)
        other_starts = [log(p) for p in (1e2, 1e8, 1e7, 1e4, 1e6)]
        low, high, last = -inf, inf, None
        failure = FluidError(f"no state of {self.name} has these properties; check the values and units")
        for _ in range(100):
            try:
                state = self.at_ps(exp(x), entropy, near)
            except FluidError as error:
                failure = error
                if last:
                    low, high = (x, high) if x < last[0] else (low, x)
                    x = (x + last[0]) / 2
                elif other_starts:
                    x = other_starts.pop()
                else:
                    break
                continue
            change = (enthalpy - state.enthalpy) * state.density / state.pressure  # dh = dp/ρ
            if abs(change) < 1e-10 or (high - low < 1e-9 and abs(change) < 1e-6):
                return state
            low, high = (x, high) if change > 0 else (low, x)
            slope = (last[1] - change) / (x - last[0]) if last and x != last[0] else 1.0
            near, last = state, (x, change)
            x += max(-2.0, min(2.0, change / (slope if slope > 0 else 1.0)))
            if not low < x < high:
                x = (low + high) / 2
        raise failure

    def _too_cold(self, pressure: float) -> FluidError:
        return FluidError(
            f"{self.name} at {pressure / 1e5:.4g} bar would be colder than {self._eos.coldest:.5g} K, the "
            "triple point or melting line where its equation of state ends, and may freeze. Raise the inlet "
            "temperature, or expand less far."
        )
