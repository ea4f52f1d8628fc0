"""One phase of a mixture, of any composition, from CoolProp's equation of state. All is molar.

Inside the dome a multiparameter equation has loops, and on them roots that are no phase at all. So a density
is only ever reached along its isotherm, from the dilute gas or from the compressed liquid.
"""

from collections.abc import Sequence
from math import exp, inf, log
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from turbodesign.thermo.coolprop_eos import REFUSALS, Eos
from turbodesign.thermo.fluid import MOLAR_GAS_CONSTANT
from turbodesign.thermo.mixture.components import WATER, Component

Values = NDArray[np.float64]

# The rows of `Phase.values` that follow the fugacities.
ENTHALPY, ENTROPY, LN_DENSITY, MOLAR_MASS = -4, -3, -2, -1

_LEAST_LN_FRACTION = -90.0  # CoolProp's powers of less would underflow
_NUDGE = 1e-6
_CLOSE = 1e-7  # after a Newton step this small, what is left is below rounding
_DILUTE, _DENSE, _STRIDE = 0.02, 3.3, 0.3  # where a march starts, and its longest step, in critical densities
_NO_LOOPS = 1.5  # above this reduced temperature an isotherm only rises
_COVOLUME = {"PR": 0.0778, "SRK": 0.08664}  # b·pc/(R·Tc); a cubic equation ends at the density 1/b
_WILSON = 5.373


@frozen(eq=False)
class Phase:
    """`values` holds each component's ln(fugacity / mole fraction), and then the four rows named above."""

    ln_x: Values
    temperature: float
    pressure: float
    density: float
    values: Values

    @property
    def x(self) -> Values:
        return np.exp(self.ln_x)

    @property
    def ln_phi(self) -> Values:
        return self.values[:ENTHALPY]

    @property
    def ln_fugacity(self) -> Values:
        return self.ln_x + self.ln_phi

    @property
    def mass_density(self) -> float:
        return self.density * float(self.values[MOLAR_MASS])

    def distance(self, other: "Phase") -> float:
        """Zero for the same phase."""
        return float(abs(self.ln_x - other.ln_x).max()) + abs(log(self.density / other.density))


def normalised(ln_x: Values) -> Values:
    """The logarithms of the same proportions, as fractions that add up to 1."""
    shifted: Values = ln_x - ln_x.max()
    return shifted - log(np.exp(shifted).sum())


class Phases:
    """The phases that a mixture can form. Compositions leave out the `traces`, which every phase shares."""

    def __init__(self, eos: Eos, components: Sequence[Component], traces: Sequence[Component]) -> None:
        self._eos = eos
        self._traces = [i for i, c in enumerate(components) if c in traces]
        self._free = [i for i, c in enumerate(components) if c not in traces]
        free = [components[i] for i in self._free]
        self._fractions = np.array([c.fraction for c in components])
        self._share = float(self._fractions[self._free].sum())
        self.z: Values = self._fractions[self._free] / self._share
        self.ln_z: Values = np.log(self.z)
        self._tc, self._pc, self._volume, self._acentric = np.array(
            [(c.critical_temperature, c.critical_pressure, c.critical_volume, c.acentric) for c in free]
        ).T
        self._covolume = _COVOLUME.get(eos.backend, 0.0) * MOLAR_GAS_CONSTANT * self._tc / self._pc
        self.critical_temperatures: Values = self._tc
        self.hottest_critical = float(self._tc.max())
        self.water = np.array([c.name == WATER for c in free])

    def wilson(self, temperature: float, pressure: float) -> Values:
        """Wilson's estimate of ln K, where K is the mole fraction in the vapour over that in the liquid."""
        ln_k: Values = _WILSON * (1 + self._acentric) * (1 - self._tc / temperature)
        ln_k += np.log(self._pc / pressure)
        return ln_k

    def reduced(self, phase: Phase) -> tuple[float, float]:
        """Temperature and density over their critical values by Kay's rule."""
        x = phase.x
        return phase.temperature / float(x @ self._tc), phase.density * float(x @ self._volume)

    def feed(self, temperature: float, pressure: float) -> Phase | None:
        """The whole mixture as one phase: of two such, that with less Gibbs energy."""
        eos = self._holding(self.ln_z)
        roots = [self._root(eos, self.z, temperature, pressure, dense) for dense in (False, True)]
        if roots[0] and roots[1] and abs(roots[0] / roots[1] - 1) < _CLOSE:
            roots.pop()
        found = [self._phase(eos, self.ln_z, temperature, pressure, root) for root in roots]
        return min(filter(None, found), key=lambda phase: float(self.z @ phase.ln_phi), default=None)

    def find(self, ln_x: Values, temperature: float, pressure: float, *, dense: bool) -> Phase | None:
        """The liquid (`dense`) or the vapour of this composition, or failing that, the other."""
        eos, x = self._holding(ln_x), np.exp(ln_x)
        roots = (self._root(eos, x, temperature, pressure, side) for side in (dense, not dense))
        return self._phase(eos, ln_x, temperature, pressure, next(filter(None, roots), None))

    def follow(self, phase: Phase, ln_x: Values, temperature: float, pressure: float) -> Phase | None:
        """What `phase` becomes with a small change. It is quicker than `find`, but see `is_real`."""
        eos, reduced = self._holding(ln_x), self.reduced(phase)[1]
        if reduced > 1:
            start = reduced / float(np.exp(ln_x) @ self._volume)
        else:
            start = phase.density * pressure / phase.pressure * phase.temperature / temperature
        density = start
        for _ in range(8):
            reached, slope = _isotherm(eos, density, temperature)
            if not slope > 0:
                break
            step = (pressure - reached) / slope
            density += step
            if abs(step) < _CLOSE * density:
                return self._phase(eos, ln_x, temperature, pressure, density)
            if not 0.85 < density / start < 1.15:
                break
        return self.find(ln_x, temperature, pressure, dense=reduced > 1)

    def is_real(self, phase: Phase) -> bool:
        """Whether the phase lies on an outer branch of its isotherm."""
        eos, dense = self._holding(phase.ln_x), self.reduced(phase)[1] > 1
        roots = (self._root(eos, phase.x, phase.temperature, phase.pressure, d) for d in (dense, not dense))
        return any(root and abs(root / phase.density - 1) < 1e-5 for root in roots)

    def slopes(self, phase: Phase) -> Values:
        """The derivatives of `phase.values` by the logarithm of each amount, by ln T and by ln p.

        They are differences at constant density, which need no root, moved back to constant pressure.
        """
        t, rho, n = phase.temperature, phase.density, len(phase.ln_x)
        nudged = phase.ln_x + _NUDGE * np.eye(n) - np.log1p(phase.x * np.expm1(_NUDGE))[:, None]
        points = [(ln_x, rho, t) for ln_x in nudged]
        points += [
            (phase.ln_x, *point) for point in ((rho, t * exp(_NUDGE)), (rho * exp(_NUDGE), t), (rho, t))
        ]
        rows, pressures = [], []
        for ln_x, density, temperature in points:
            eos = self._holding(ln_x)
            rows.append(self._read(eos, ln_x, density, temperature))
            pressures.append(eos.p())
        values, rise = (np.array(rows[:-1]) - rows[-1]).T, np.array(pressures[:-1]) - pressures[-1]
        by_pressure = values[:, -1:] / rise[-1]
        return np.hstack([(values[:, :-1] - by_pressure * rise[:-1]) / _NUDGE, by_pressure * phase.pressure])

    def positioned(self, phase: Phase) -> Any:
        """CoolProp's state object, set to this phase until the next call."""
        eos = self._holding(phase.ln_x)
        eos.update(CP.DmolarT_INPUTS, phase.density, phase.temperature)
        return eos

    def _holding(self, ln_x: Values) -> Any:
        eos, x = self._eos.open_phase(), np.exp(np.maximum(ln_x, _LEAST_LN_FRACTION))
        if self._traces:
            x, free = self._fractions.copy(), x
            x[self._free] = self._share * free
        eos.set_mole_fractions(x.tolist())
        return eos

    def _read(self, eos: Any, ln_x: Values, density: float, temperature: float) -> Values:
        eos.update(CP.DmolarT_INPUTS, density, temperature)
        fugacity = eos.fugacity
        ln_f = [log(fugacity(i)) for i in self._free]
        values = np.array([*ln_f, eos.hmolar(), eos.smolar(), log(density), eos.molar_mass()])
        # A molecule takes its share of the traces with it, so theirs is part of its chemical potential.
        carried = sum(self._fractions[i] * log(fugacity(i)) for i in self._traces) / self._share
        values[:ENTHALPY] += carried - np.maximum(ln_x, _LEAST_LN_FRACTION)
        return values

    def _phase(
        self, eos: Any, ln_x: Values, temperature: float, pressure: float, density: float | None
    ) -> Phase | None:
        if density is None:
            return None
        try:
            values = self._read(eos, ln_x, density, temperature)
        except REFUSALS:
            return None
        return Phase(ln_x, temperature, pressure, density, values) if np.isfinite(values).all() else None

    def _root(self, eos: Any, x: Values, temperature: float, pressure: float, dense: bool) -> float | None:
        """March by Newton's method from one end of the isotherm. None if it turns back before the root."""
        critical, covolume = 1 / float(x @ self._volume), float(x @ self._covolume)
        looped = temperature < _NO_LOOPS * float(x @ self._tc)
        low, high = 0.0, 1 / covolume if covolume else inf
        if dense and looped:
            density = 0.9 * high if covolume else _DENSE * critical
        else:
            density = min(
                pressure / (MOLAR_GAS_CONSTANT * temperature), (_DILUTE if looped else 1) * critical
            )
        last = None
        for _ in range(80):
            reached, slope = _isotherm(eos, density, temperature)
            if dense and last is None and slope <= 0 and density < 2 * _DENSE * critical:
                density += _STRIDE * critical  # a liquid so cold that it is denser than the start
                continue
            if not slope > 0 or (looped and last and not _smooth(*last, density, reached, slope)):
                return None
            step = (pressure - reached) / slope
            if abs(step) < _CLOSE * density:
                return density + step
            last = density, reached, slope
            low, high = (density, high) if step > 0 else (low, density)
            density += max(-_STRIDE * critical, min(step, _STRIDE * critical))
            if not low < density < high:
                density = (low + high) / 2
        return None


def _isotherm(eos: Any, density: float, temperature: float) -> tuple[float, float]:
    """The pressure and its derivative by density; zeros where the equation has none."""
    try:
        eos.update(CP.DmolarT_INPUTS, density, temperature)
        return eos.p(), eos.first_partial_deriv(CP.iP, CP.iDmolar, CP.iT)
    except REFUSALS:
        return 0.0, 0.0


def _smooth(rho1: float, p1: float, slope1: float, rho2: float, p2: float, slope2: float) -> bool:
    """Whether two rising points of an isotherm have no loop between them, to judge by their chord."""
    chord = (p2 - p1) / (rho2 - rho1)
    return 0.5 * min(slope1, slope2) < chord < 1.1 * max(slope1, slope2) and slope2 < 30 * slope1
