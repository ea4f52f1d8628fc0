"""A plain measure of doubt: how far the loss models that apply to a turbine differ on its efficiency."""

from collections.abc import Mapping
from typing import Any

from attrs import evolve, frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.model import LossModel
from turbodesign.base.notices import Collect
from turbodesign.losses import (
    ainley_mathieson,
    benner,
    composite,
    craig_cox,
    dunham_came,
    kacker_okapuu,
    moustapha,
    soderberg,
)
from turbodesign.losses.definitions import as_enthalpy_loss
from turbodesign.losses.first_principles import model as first_principles
from turbodesign.machine import Machine, Row
from turbodesign.thermo.fluid import Fluid

_WITH_TIP_LOSS = composite, benner, moustapha, kacker_okapuu, dunham_came, ainley_mathieson, first_principles
MODELS: tuple[LossModel, ...] = tuple(module.MODEL for module in (*_WITH_TIP_LOSS, craig_cox, soderberg))
_KEPT = ("wetness", "gap_expansion", "passage_shock", "sector_ends")  # parts that stay as the run found them


@frozen(kw_only=True)
class Spread:
    """Total-to-total efficiency `by_model`, and the range of those and the run's own.

    Where fewer than two models are within their range, all count, and the spread is `extrapolated`.
    """

    by_model: Mapping[str, float]
    low: float
    high: float
    extrapolated: bool

    def to_dict(self) -> dict[str, Any]:
        return {
            "low": self.low,
            "high": self.high,
            "width": self.high - self.low,
            "extrapolated": self.extrapolated,
            "by_model": dict(self.by_model),
        }


def efficiency_spread(machine: Machine) -> Spread | None:
    """Each model's losses on the machine's own blades and flow, to first order in their difference.

    None for a compressor and for a radial-axial wheel, which each have one model; for a turbine that does no
    work; and with no second opinion.
    """
    work = sum(row.power for row in machine.rows)
    if machine.kind != "turbine" or machine.rows[-1].geometry.wheel or min(work, machine.efficiency_tt) <= 0:
        return None
    found, within = {}, {}
    for model in MODELS:
        try:
            with Collect() as notices:
                lost = sum(row.mass_flow * _more_lost(model, row, machine) for row in machine.rows)
        except DesignError:  # the fluid has no viscosity, or the model no loss for such a row
            continue
        found[model.name] = 1 / max(1 / machine.efficiency_tt + lost / work, 1)
        if all(notice.code != "loss_model_range" for notice in notices):
            within[model.name] = found[model.name]
    if len(counted := within if len(within) > 1 else found) < 2:
        return None
    every = machine.efficiency_tt, *counted.values()
    return Spread(by_model=counted, low=min(every), high=max(every), extrapolated=len(within) < 2)


def _more_lost(model: LossModel, row: Row, machine: Machine) -> float:
    """The work that this model loses in the row beyond the run's. Later rows win back some of its heat."""
    own = row.loss.breakdown
    kept = sum(own.get(name, 0.0) for name in _KEPT)
    # A shroud's seals are a setting of the run's own model, which the others do not know.
    if model in (craig_cox.MODEL, soderberg.MODEL) or (row.geometry.shrouded and "tip_leakage" in own):
        kept += own.get("tip_leakage", 0.0)
        row = evolve(row, geometry=evolve(row.geometry, tip_gap=0.0))
    more = (kept + coefficient(model, row, machine.fluid) - row.loss.coefficient) / 2
    cooling = machine.rows[-1].outlet.state.temperature / row.outlet.state.temperature
    return more * row.outlet.relative_velocity**2 * (cooling if machine.coupled else 1)


def coefficient(model: LossModel, row: Row, fluid: Fluid) -> float:
    """The row's ξ by this model, with its default settings."""
    loss = model.function(model.settings(), row, fluid)
    return as_enthalpy_loss(loss, model.definition, row, fluid).coefficient
