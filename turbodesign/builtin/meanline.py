"""Meanline models, each with what it expects of the rest of the pipeline."""

from functools import partial
from typing import Any

from turbodesign.base.model import MeanlineModel
from turbodesign.blades.drawn import taking_drawings
from turbodesign.geometry.given_compressor import given_compressor
from turbodesign.host.hookspecs import hookimpl
from turbodesign.meanline.cantilever import CantileverSettings, cantilever
from turbodesign.meanline.coupled import CoupledSettings, coupled
from turbodesign.meanline.duty_stage import DutySettings, duty_stage
from turbodesign.meanline.explicit import StageSettings, explicit
from turbodesign.meanline.given import GivenSettings, given
from turbodesign.meanline.multistage.compressor import CompressorStages, compressor_stages
from turbodesign.meanline.multistage.compressor_space import CompressorSpace, compressor_synthesis
from turbodesign.meanline.multistage.radial_space import RadialSpace, radial_synthesis
from turbodesign.meanline.multistage.turbine import RadialStages, TurbineStages, radial_stages, turbine_stages
from turbodesign.meanline.multistage.turbine_space import TurbineSpace, turbine_synthesis
from turbodesign.meanline.radial_axial import RadialAxialSettings, radial_axial

_RADIAL = {"geometry": "radial"}
_MANY_STAGES = {"geometry": {"model": "axial", "max_flare_angle": 18}}
_DUTY = {
    "geometry": {
        "model": "axial",
        "max_flare_angle": 30,
        "stator": {"aspect_ratio": 3},
        "rotor": {"aspect_ratio": 3},
    },
    "losses": "first_principles",
}
_WHEEL_LOSSES = {"losses": ["radial_axial", "baumann"]}
_COMPRESSOR_ROWS = {"losses": "lieblein", "deviation": "lieblein", "sections": "cambered"}


def _has_wheel(settings: Any) -> bool:
    """Whether these settings, as written and not checked yet, have a radial-axial rotor."""
    rows = settings.get("rows") if isinstance(settings, dict) else None
    return isinstance(rows, list | tuple) and any(isinstance(row, dict) and row.get("wheel") for row in rows)


@hookimpl
def turbodesign_meanline() -> list[MeanlineModel]:
    turbine = MeanlineModel
    compressor = partial(
        MeanlineModel, machine="compressor", defaults=_COMPRESSOR_ROWS | {"geometry": "compressor"}
    )
    typed_in = partial(
        MeanlineModel,
        settings=GivenSettings,
        finds_mass_flow=True,
        refuses={"geometry": "the rows' dimensions are those under meanline.rows"},
    )
    return [
        turbine(name="explicit", settings=StageSettings, function=explicit),
        turbine(name="coupled", settings=CoupledSettings, function=coupled),
        turbine(name="duty", settings=DutySettings, function=duty_stage, defaults=_DUTY),
        turbine(name="cantilever", settings=CantileverSettings, function=cantilever, defaults=_RADIAL),
        turbine(
            name="radial_axial",
            settings=RadialAxialSettings,
            function=radial_axial,
            defaults=_WHEEL_LOSSES | {"geometry": "radial_axial"},
            needs_manufacturing=True,
        ),
        turbine(name="radial_stages", settings=RadialStages, function=radial_stages, defaults=_RADIAL),
        turbine(name="radial_synthesis", settings=RadialSpace, function=radial_synthesis, defaults=_RADIAL),
        turbine(
            name="turbine_stages", settings=TurbineStages, function=turbine_stages, defaults=_MANY_STAGES
        ),
        turbine(
            name="turbine_synthesis", settings=TurbineSpace, function=turbine_synthesis, defaults=_MANY_STAGES
        ),
        compressor(name="compressor_stages", settings=CompressorStages, function=compressor_stages),
        compressor(name="compressor_synthesis", settings=CompressorSpace, function=compressor_synthesis),
        typed_in(
            name="given",
            function=taking_drawings(given, turbine=True),
            defaults_for=lambda written: _WHEEL_LOSSES if _has_wheel(written) else {},
        ),
        typed_in(
            name="given_compressor",
            function=taking_drawings(given_compressor, turbine=False),
            machine="compressor",
            defaults=_COMPRESSOR_ROWS,
        ),
    ]
