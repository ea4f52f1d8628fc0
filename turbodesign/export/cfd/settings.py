"""Settings of the CFD exporters, and their checks. Importing this loads neither CAD nor gmsh."""

from importlib.util import find_spec

from attrs import frozen

from turbodesign.base.errors import InputError, suggest
from turbodesign.base.settings import setting
from turbodesign.export.cad.settings import check_blades, check_kernel
from turbodesign.machine import Row
from turbodesign.results.result import Result

SHORTEST = 0.05  # duct, over the blade's meridional length


@frozen(kw_only=True)
class DomainSettings:
    inlet_length: float = setting(
        "Length of the duct before a blade, over the blade's meridional length; in a wheel, over the "
        "spacing of the leading edges.",
        default=0.5,
        at_least=SHORTEST,
        at_most=5,
    )
    outlet_length: float = setting(
        "The same behind the blade, over its meridional length.", default=1.0, at_least=SHORTEST, at_most=5
    )
    mixing_planes: bool = setting(
        "End the passages of neighbouring rows on one shared surface, midway between their blades.",
        default=False,
    )


@frozen(kw_only=True)
class LayerSettings(DomainSettings):
    y_plus: float = setting(
        "Wanted y+ at the centres of the cells on the walls.", default=30.0, at_least=0.3, at_most=300
    )
    inviscid: bool = setting("Slipping walls, and no thin layers on them.", default=False)
    cells_across: int = setting(
        "Cells across a pitch, or along the chord if that is shorter, besides the layers. Edges and narrow "
        "passages get smaller ones.",
        default=16,
        at_least=5,
        at_most=200,
    )
    cells_along_span: int = setting(
        "The blade's height over that of its tallest cells.", default=6, at_least=2, at_most=200
    )
    rows: tuple[str, ...] | None = setting("The rows to write. Left out: all.", default=None)

    def wants(self, row: Row) -> bool:
        return self.rows is None or row.name in self.rows


@frozen(kw_only=True)
class OpenFoamSettings(LayerSettings):
    max_steps: int = setting(
        "Steps after which a run gives up, and reports that it has not converged. It needs 300 or more.",
        default=6000,
        at_least=10,
        at_most=1_000_000,
    )


@frozen(kw_only=True)
class MeshSettings(DomainSettings):
    cells_across: int = setting(
        "Cells across a pitch, away from the walls; across twice the height, in a flat passage.",
        default=10,
        at_least=3,
        at_most=200,
    )
    wall_refinement: float = setting(
        "Size of those cells over that of the cells on the walls.", default=2.0, at_least=1, at_most=20
    )


def check_gmsh(settings: MeshSettings, result: Result) -> None:
    check_kernel(settings, result)
    if find_spec("gmsh") is None:
        raise InputError("meshing needs gmsh, an optional extra; install it with `pip install gmsh`")


def check_rows(settings: LayerSettings, result: Result) -> None:
    check_blades(settings, result)
    names = [row.name for row in result.machine.rows]
    if settings.rows == ():
        raise InputError("`rows` is empty; name some, or leave it out for all")
    for name in settings.rows or ():
        if name not in names:
            raise InputError(f"`rows` has '{name}', and there is no such row; {suggest(name, names)}")
    for row in filter(settings.wants, result.machine.rows):
        if not settings.inviscid:
            result.machine.fluid.viscosity(row.outlet.state)  # a fluid may have none
        if (wheel := row.geometry.wheel) and bool(wheel.axial_gap) != bool(row.geometry.tip_gap):
            raise InputError(
                f"{row.name}'s gap closes at one end, where its cells would be flat; give it both a tip_gap "
                "and an axial_gap, or neither"
            )


def check_same_ducts(settings: DomainSettings, result: Result) -> None:
    """Boundary conditions hold at one inlet and one outlet, so every passage must end there."""
    check_blades(settings, result)
    for export in result.pipeline["export"]:
        for key in ("inlet_length", "outlet_length", "mixing_planes"):
            if export.get(key, own := getattr(settings, key)) != own:
                raise InputError(
                    f"{key} is {_typed(own)} here but {_typed(export[key])} for '{export['model']}', so "
                    "these conditions would not hold on that passage; give both the same"
                )


def _typed(value: float) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:g}"
