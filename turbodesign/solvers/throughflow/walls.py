"""How a row's endwall loss and tip leak, which the models give for the whole span, gather near the walls."""

from math import hypot, sqrt, tan, tanh

import numpy as np
from attrs import frozen

from turbodesign.geometry.surface import Values
from turbodesign.geometry.tip_gap import gap_factor
from turbodesign.losses.benner import inlet_layer, penetration_depth
from turbodesign.losses.blading import Blading
from turbodesign.losses.definitions import LossTooGreat
from turbodesign.losses.parts import ENDWALL, LEAK
from turbodesign.machine import Loss, Row
from turbodesign.solvers.row_records import Models
from turbodesign.thermo.fluid import Fluid

# Of the kinetic energy: a layer that would lose more than this is made deeper, so that it cannot stand still.
_FULLEST, _FULLEST_TURBINE_LEAK = 0.15, 0.6
_MOST_AT_WALLS = 0.8
_ROOM = 0.25  # of the kinetic energy that is left at the knee: what a tube may lose beyond it
_COMPRESSOR_DEPTH = 0.25  # of the chord


def layer(edges: Values, depth: float) -> Values:
    """Each tube's weight in a layer on the wall at `edges` = 0. Their mean over the flow is 1.

    It is full to half the `depth`, and then fades as a cosine to nothing at one and a half.
    """
    y = edges / depth
    fading = np.clip(y - 0.5, 0, 1)
    within = np.minimum(y, 0.5) + (fading + np.sin(np.pi * fading) / np.pi) / 2
    return np.diff(within) / np.diff(edges) / abs(within[-1] - within[0])


def leak_depth(row: Row) -> float:
    """The gap and the diameter of its vortex, over the height.

    The vortex's radius is a = 0.14 τ (c √CL/τ)^0.85, for a gap τ and a chord c (Lakshminarayana 1970).
    """
    g, a, b = row.geometry, row.inlet, row.outlet
    if not g.tip_gap:
        return 0.0
    swirls = [s.tangential_velocity - s.blade_speed for s in (a, b)]
    mean = hypot(a.meridional_velocity + b.meridional_velocity, sum(swirls)) / 2
    lift = 2 * g.pitch / g.chord * abs(swirls[0] - swirls[1]) / mean
    radius = 0.14 * g.tip_gap * float((g.chord / g.tip_gap * sqrt(lift)) ** 0.85)
    return (g.tip_gap + 2 * radius) / g.mean_height


def weights(row: Row, fluid: Fluid, edges: Values, turbine: bool) -> Values:
    """Of each tube in this mean-line row's endwall loss, and in its leak."""
    g, parts = row.geometry, row.loss.breakdown
    endwall, leak = sum(parts.get(name, 0.0) for name in ENDWALL), parts.get(LEAK, 0.0)
    depth = _COMPRESSOR_DEPTH * g.chord / g.mean_height
    if turbine and endwall:
        b = Blading.of(row, fluid)
        depth = penetration_depth(b, inlet_layer(b, None))
    whole = 1 + row.loss.coefficient
    depth = max(depth, endwall / 2 / whole / _FULLEST, 1e-3)
    gap = max(leak_depth(row), leak / whole / (_FULLEST_TURBINE_LEAK if turbine else _FULLEST), 1e-3)
    return np.array([(layer(edges, depth) + layer(1 - edges, depth)) / 2, layer(1 - edges, gap)])


@frozen
class Walled:
    """The models of one tube. Its wall losses are these `shares` of its loss-free kinetic energy.

    The rest of its loss levels off from the share `knee`. A correlation for whole rows would otherwise bring
    a slow tube at high incidence to rest, where its neighbours in truth carry it along. As far as a
    compressor's tube is `skewed` by a wall, its incidence is counted in the endwall loss already.
    """

    models: Models
    shares: dict[str, float]
    knee: float
    skewed: float = 0.0

    def loss(self, row: Row, fluid: Fluid) -> Loss:
        parts, own = self._own(row, fluid)
        if own > self.knee:
            own = self.knee + (room := (1 - self.knee) * _ROOM) * tanh((own - self.knee) / room)
        whole = 1 / (1 - own) / (1 - min(sum(self.shares.values()), _MOST_AT_WALLS))
        scale = own / (1 - own) / sum(parts.values()) if own else 0.0
        return Loss({k: scale * v for k, v in parts.items()} | {k: v * whole for k, v in self.shares.items()})

    def is_held(self, row: Row, fluid: Fluid) -> bool:
        """Whether this flow's loss is well below the model's."""
        return self._own(row, fluid)[1] > self.knee + (1 - self.knee) * _ROOM

    def _own(self, row: Row, fluid: Fluid) -> tuple[dict[str, float], float]:
        """The parts that stay in the tube, and the share of its kinetic energy that they take."""
        try:
            parts = {k: v for k, v in self.models.loss(row, fluid).breakdown.items() if k not in self.shares}
        except LossTooGreat:
            return {"incidence": 1.0}, 1.0
        if self.skewed and "incidence" in parts:
            parts["incidence"] *= 1 - self.skewed
        return parts, sum(parts.values()) / (1 + sum(parts.values()))

    def exit_angle(self, row: Row, critical_mach: float) -> float:
        return self.models.exit_angle(row, critical_mach)

    def blockage(self, row: Row | None) -> float:
        """None: the stations' areas hold it."""
        return 0.0


def knee(mean: Row) -> float:
    """For the tubes of this row: half as much again as the mean flow loses, and a quarter at least."""
    return max(1 - 1 / (1 + 1.5 * mean.loss.coefficient), 0.25)


def unmixed(mean: Row, leak: Values, shares: Values) -> float:
    """The part of a turbine row's leakage ξ that is still kinetic energy at its trailing edge.

    The models give the loss once the leak has mixed over the whole span. In its layer, a loss ξ slows the
    flow by ξ/2, and that and the leak turn it less; the variance of those changes is yet to be dissipated.
    """
    whole = left = mean.loss.breakdown.get(LEAK, 0.0)
    variance, slope = float((leak - 1) ** 2 @ shares), max(abs(tan(mean.outlet.beta)), 1.0)
    for _ in range(8):
        residual = variance * ((left / 2) ** 2 + ((gap_factor(mean.geometry) - 1 + left / 2) / slope) ** 2)
        left = (left + max(whole - residual, whole / 2)) / 2
    return whole - left


def wall_shares(mean: Row, weights: Values, kinetic: Values, shares: Values) -> list[dict[str, float]]:
    """Each tube's, such that together they lose the enthalpy that the `mean` row does.

    `weights` are from that function, `kinetic` is each tube's loss-free energy, and `shares` its flow.
    """
    moved = dict.fromkeys(ENDWALL, weights[0]) | {LEAK: weights[1]}
    lost = {
        k: part * mean.outlet.relative_velocity**2 / 2
        for k, part in mean.loss.breakdown.items()
        if k in moved
    }
    each = {k: (moved[k] * part / (moved[k] * kinetic @ shares)).tolist() for k, part in lost.items()}
    return [{name: values[tube] for name, values in each.items()} for tube in range(len(shares))]
