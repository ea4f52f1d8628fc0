"""Phases in equilibrium, by Newton's method on their compositions, amounts, temperature and pressure."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import exp, log, sqrt

import numpy as np
from attrs import frozen

from turbodesign.thermo.coolprop_eos import REFUSALS
from turbodesign.thermo.fluid import MOLAR_GAS_CONSTANT
from turbodesign.thermo.mixture.phases import (
    ENTHALPY,
    ENTROPY,
    LN_DENSITY,
    MOLAR_MASS,
    Phase,
    Phases,
    Values,
    normalised,
)
from turbodesign.thermo.mixture.stability import SAME_PHASE

Wanted = Mapping[str, float]  # two properties of a `State`, by name

_MOST_STEPS = 25
_CONVERGED, _ROUNDING = 1e-10, 1e-12  # of a step, and of what the equations miss by
_SAME_SLOPES = 3e-3  # after a step this short, the derivatives need not be taken again
_LONGEST = {"fraction": 0.7, "trace": 3.0, "amount": 0.3, "temperature": 0.06, "pressure": 0.5}
_TRACE = 1e-3  # a mole fraction whose step does not hold the others back
_LN_T, _LN_P = -2, -1  # the last two unknowns


@frozen(eq=False)
class Split:
    """Phases at one temperature and pressure, with the share of the moles in each."""

    phases: tuple[Phase, ...]
    amounts: Values
    slopes: tuple[Values, ...] = ()  # `Phases.slopes` of each, once it is solved

    @property
    def vapour(self) -> Phase:
        return min(self.phases, key=lambda phase: phase.mass_density)

    @property
    def molar_mass(self) -> float:
        return self._total(MOLAR_MASS)

    @property
    def density(self) -> float:
        return self.molar_mass / float(self.amounts @ [1 / phase.density for phase in self.phases])

    @property
    def enthalpy(self) -> float:
        return self._total(ENTHALPY) / self.molar_mass

    @property
    def entropy(self) -> float:
        return self._total(ENTROPY) / self.molar_mass

    @property
    def quality(self) -> float:
        """The vapour's share of the mass."""
        vapour = self.vapour
        return float(self.amounts[self.phases.index(vapour)] * vapour.values[MOLAR_MASS]) / self.molar_mass

    @property
    def gibbs(self) -> float:
        """The Gibbs energy over RT, less a function of temperature."""
        return float(self.amounts @ [phase.x @ phase.ln_fugacity for phase in self.phases])

    def _total(self, row: int) -> float:
        return float(self.amounts @ [phase.values[row] for phase in self.phases])


def solve(model: Phases, split: Split, wanted: Wanted) -> Split | None:
    """The equilibrium near `split` with the `wanted` properties, or None.

    An amount may be negative, and the phases may not be the stable ones.
    """
    slopes, size = split.slopes, 0.0
    try:
        for _ in range(_MOST_STEPS):
            if not slopes or size > _SAME_SLOPES:
                slopes = tuple(map(model.slopes, split.phases))
            miss, matrix = _equations(model, split, slopes, wanted)
            step = np.asarray(np.linalg.solve(matrix, -miss), dtype=float)
            before, size = size, float(abs(step).max())
            if not (np.isfinite(size) and (moved := _moved(model, split, step))):
                return None
            split = moved
            if size < _CONVERGED or abs(miss).max() < _ROUNDING:
                if not all(map(model.is_real, split.phases)):
                    return None
                return Split(split.phases, split.amounts, tuple(map(model.slopes, split.phases)))
            if size > 0.1 * before > 0:
                slopes = ()
    except REFUSALS:  # among them a singular matrix
        pass
    return None


def sound_speed(model: Phases, split: Split) -> float | None:
    """The equilibrium speed of sound of a solved split, √(∂p/∂ρ) at constant entropy."""
    change = _response(model, split, "entropy", "pressure")
    volumes = [1 / phase.density for phase in split.phases]
    rows = [-v * slopes[LN_DENSITY] for v, slopes in zip(volumes, split.slopes, strict=True)]
    shrinkage = -float(_gradient(split, volumes, rows) @ change) / split.molar_mass
    return sqrt(split.vapour.pressure / shrinkage) / split.density if shrinkage > 0 else None


def dries_when_heated(model: Phases, split: Split) -> bool:
    """False at the lower of a retrograde gas's two dew points."""
    return bool(_response(model, split, "pressure", "quality")[_LN_T] > -_ROUNDING * 1e3)


def _response(model: Phases, split: Split, held: str, raised: str) -> Values:
    """How the unknowns follow a rise in one property, with another held."""
    _, matrix = _equations(model, split, split.slopes, {held: 1.0, raised: 1.0})
    return np.asarray(np.linalg.solve(matrix, np.eye(len(matrix))[-1]), dtype=float)


def _gradient(split: Split, values: Sequence[float], rows: Sequence[Values]) -> Values:
    """Of the sum of amount × value, where each phase's value has these slopes.

    The unknowns are each phase's ln x in turn, the amounts, ln T and ln p.
    """
    weighted = np.array(rows) * split.amounts[:, None]
    return np.concatenate([weighted[:, :_LN_T].ravel(), values, weighted[:, _LN_T:].sum(axis=0)])


def _equations(
    model: Phases, split: Split, slopes: Sequence[Values], wanted: Wanted
) -> tuple[Values, Values]:
    """Misses and their Jacobian: the mass balances, equal fugacities, Σx = 1, and the two wanted."""
    n, count, first = len(model.z), len(split.phases), split.phases[0]
    size = (n + 1) * count + 2
    miss, matrix, identity = np.zeros(size), np.zeros((size, size)), np.eye(n)
    miss[:n] = -1
    for k, phase in enumerate(split.phases):
        own, amount, x = slice(k * n, (k + 1) * n), n * count + k, phase.x
        miss[:n] += split.amounts[k] * x / model.z
        matrix[:n, own], matrix[:n, amount] = identity * split.amounts[k] * x / model.z, x / model.z
        matrix[amount, own] = x
        if k:
            miss[own] = phase.ln_fugacity - first.ln_fugacity
            matrix[own, own], matrix[own, :n] = identity + slopes[k][:n, :n], -identity - slopes[0][:n, :n]
            matrix[own, _LN_T:] = slopes[k][:n, _LN_T:] - slopes[0][:n, _LN_T:]
    for row, (name, value) in enumerate(wanted.items(), size - 2):
        if name in ("temperature", "pressure"):
            miss[row] = log(getattr(first, name) / value)
            matrix[row, _LN_T if name == "temperature" else _LN_P] = 1
            continue
        mass, vapour = split.molar_mass, split.vapour
        index, scale = {
            "enthalpy": (ENTHALPY, MOLAR_GAS_CONSTANT * first.temperature),
            "entropy": (ENTROPY, MOLAR_GAS_CONSTANT),
            "quality": (MOLAR_MASS, mass),
        }[name]
        counted = [name != "quality" or phase is vapour for phase in split.phases]
        values = [c * phase.values[index] for c, phase in zip(counted, split.phases, strict=True)]
        miss[row] = (split.amounts @ values - value * mass) / scale
        matrix[row] = _gradient(split, values, [c * s[index] for c, s in zip(counted, slopes, strict=True)])
        masses = [phase.values[MOLAR_MASS] for phase in split.phases]
        matrix[row] -= value * _gradient(split, masses, [s[MOLAR_MASS] for s in slopes])
        matrix[row] /= scale
    return miss, matrix


def _moved(model: Phases, split: Split, step: Values) -> Split | None:
    """After the step, shortened if need be. None if a phase is lost, or two become one."""
    count, first = len(split.phases), split.phases[0]
    fractions, amounts = step[: _LN_T - count].reshape(count, -1), step[_LN_T - count : _LN_T]
    main = np.array([phase.x > _TRACE for phase in split.phases])
    reach = max(
        1.0,
        abs(fractions[main]).max() / _LONGEST["fraction"],
        abs(amounts).max() / _LONGEST["amount"],
        abs(step[_LN_T]) / _LONGEST["temperature"],
        abs(step[_LN_P]) / _LONGEST["pressure"],
    )
    t, p = first.temperature * exp(step[_LN_T] / reach), first.pressure * exp(step[_LN_P] / reach)
    fractions = np.clip(fractions / reach, -_LONGEST["trace"], _LONGEST["trace"])
    phases = follow_all(
        model, split.phases, np.array([phase.ln_x for phase in split.phases]) + fractions, t, p
    )
    return Split(phases, split.amounts + amounts / reach) if phases else None


def follow_all(
    model: Phases, phases: Sequence[Phase], ln_x: Values, temperature: float, pressure: float
) -> tuple[Phase, ...] | None:
    """The phases with a new row of `ln_x` each. None if one is lost, or two become one."""
    pairs = zip(phases, ln_x, strict=True)
    moved = tuple(filter(None, (model.follow(a, normalised(x), temperature, pressure) for a, x in pairs)))
    distinct = all(a.distance(b) > SAME_PHASE for a, b in combinations(moved, 2))
    return moved if distinct and len(moved) == len(phases) else None
