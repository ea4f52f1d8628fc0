"""The expansion behind a choked passage, from conservation of mass, momentum and energy (Denton 1993).

The gas is perfect, with the exit's isentropic exponent. Pressures and densities are over those of the
loss-free exit flow. The blade is straight behind the passage, so the unknown pressure on it is normal to the
momentum that is balanced.
"""

from math import cos, exp, log, radians, sqrt

from turbodesign.losses.blading import Limits, exit_mach
from turbodesign.machine import Row
from turbodesign.numerics.blend import blend
from turbodesign.thermo.fluid import State

_WIDEST = cos(radians(25))  # nearer to meridional, the balance would have the flow expand at no cost
_SHOCKS_FORMED = 1.1  # the exit Mach number by which the wake has taken its supersonic form


def exponent(state: State) -> float:
    """γ of the perfect gas that stands for the fluid. A dense vapour's own may be below 1."""
    return min(max(state.isentropic_exponent, 1.02), 5 / 3)


def base_pressure_coefficient(mach: float) -> float:
    """Pressure on a blunt base less the stream's, over ρw²/2: Fleeman's rule, as OpenRocket states it.

    It comes from bodies in flight. Below Mach 0.8 it lies within the -0.1 to -0.2 that Denton gives for
    trailing edges.
    """
    return -(0.12 + 0.13 * mach**2) if mach < 1 else -0.25 / mach


def mixing_loss(*, mach: float, edge_mach: float, width: float, edge: float, gamma: float) -> float:
    """ξ from the trailing edge, where the Mach number is `edge_mach`, to the pressure of loss-free `mach`.

    `width` is the passage's there over the pitch, and `edge` the trailing edge's thickness over that width.
    The swirl is at most that with a sonic meridional velocity between the edges, where the blades are at
    limit loading although the wider annulus behind them is not.
    """
    cp, total = gamma / (gamma - 1), 1 + (gamma - 1) / 2 * mach**2
    hot = total / (1 + (gamma - 1) / 2 * edge_mach**2)
    pressure, speed = hot**cp, edge_mach * sqrt(gamma * hot)
    flux, base = pressure / hot * speed, max(base_pressure_coefficient(mach) * gamma * mach**2 / 2, -1)
    along = speed + (pressure - 1 + base * edge) / flux
    cos_a = width * (1 + edge)
    sin_a, through = sqrt(1 - cos_a**2), flux * width  # the meridional velocity is `through` times T

    def temperature(gain: float, offset: float, other: float) -> float:
        """Where one component of the velocity is gain T - offset, and the square of the other is known."""
        b, c = cp - gain * offset, (other + offset**2) / 2 - cp * total
        return (sqrt(max(b * b - 2 * gain**2 * c, 0.0)) - b) / gain**2

    sonic = (flux * cos_a / sqrt(gamma)) ** (1 / (cp - 0.5))
    most_swirl = 2 * cp * (total - sonic) - gamma * sonic
    mixed = temperature(through / sin_a, along * cos_a / sin_a, along**2)
    mixed = max(mixed, temperature(through, 0.0, most_swirl), 1.0)
    return float((mixed - 1) / (total - mixed))


def expansion_loss(row: Row, counted: float, limits: Limits) -> float:
    """What a supersonic exit adds to the ξ that is `counted` for the trailing edge in subsonic flow."""
    blade, outlet = row.geometry, row.outlet
    if (mach := exit_mach(row)) <= 1:
        return 0.0
    mach = limits.hold("the exit Mach number", mach, high=6)
    gamma = exponent(outlet.state)
    tail, edge_mach = blade.trailing_edge_thickness, 1.0
    passage, width = blade.opening, blade.throat_area / outlet.area
    if blade.exit_opening:
        passage = max(blade.exit_opening - tail, blade.opening)
        width = passage * blade.passages * outlet.height / outlet.area
        edge_mach = _mach_upstream(mach, abs(row.exit_width) / passage, gamma)
    edge = limits.hold("trailing edge over opening", tail / passage, high=0.4)
    # Past a meridional Mach number of 1 the balance has no meaning. The row equations stop short of it.
    width = min(width, _flux(mach, gamma) / (mach * _flux(edge_mach, gamma)))
    width = limits.hold("the cosine of the mixing angle", width * (1 + edge), high=_WIDEST) / (1 + edge)
    whole = mixing_loss(mach=mach, edge_mach=edge_mach, width=width, edge=edge, gamma=gamma)
    return blend(mach, 1, _SHOCKS_FORMED, 0.0, max(whole - counted, 0.0))


def _flux(mach: float, gamma: float) -> float:
    """Of an isentropic stream, over its total density and speed of sound."""
    return float(mach * (1 + (gamma - 1) / 2 * mach**2) ** ((gamma + 1) / (2 - 2 * gamma)))


def _mach_upstream(mach: float, widening: float, gamma: float) -> float:
    """The Mach number of a supersonic stream before it widened by this ratio; at least 1."""
    wanted = _flux(mach, gamma) * max(widening, 1.0)
    if wanted >= _flux(1, gamma):
        return 1.0
    for _ in range(50):  # Newton's method in ln M, on which ln flux is concave
        step = log(_flux(mach, gamma) / wanted) * (1 + (gamma - 1) / 2 * mach**2) / (mach**2 - 1)
        mach *= exp(step)
        if abs(step) < 1e-12:
            break
    return mach
