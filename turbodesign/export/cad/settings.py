"""Settings of the CAD exporters, and what they need of a design. Importing this loads no CAD library."""

import sys
from importlib import import_module
from importlib.util import find_spec

from attrs import frozen

from turbodesign.base.errors import DesignError, InputError
from turbodesign.base.notices import warn
from turbodesign.base.settings import setting
from turbodesign.blades.junction import check_fillets
from turbodesign.blades.wheel.housing import check_housable
from turbodesign.machine import RowGeometry
from turbodesign.results.result import Result

MOST_FUSED_BLADES = 300


@frozen(kw_only=True)
class EndwallSettings:
    thickness: float | None = setting(
        "Least thickness of casing and hubs. Left out: a quarter of a blade's height or length, if less; "
        "round a wheel, 6% of its radius.",
        default=None,
        unit="m",
        at_least=1e-5,
        at_most=10,
    )
    shroud_thickness: float | None = setting(
        "Of the shroud or outer band of each `shrouded` row, along the span. Left out: a tenth of its "
        "blade's meridional length.",
        default=None,
        unit="m",
        at_least=1e-5,
        at_most=10,
    )
    bore_radius: float = setting(
        "Radius of the hole through the rotors' discs.", default=0.0, unit="m", at_least=0, at_most=100
    )
    fuse_rotors: bool = setting(
        "Also write each rotor as one solid with its disc and any shroud.", default=False
    )
    fuse_stators: bool = setting(
        "Likewise each stator with its hub and any band, as a nozzle ring.", default=False
    )

    def fuses(self, row: RowGeometry) -> bool:
        return not row.wheel and (self.fuse_rotors if row.kind == "rotor" else self.fuse_stators)


@frozen(kw_only=True)
class StlSettings:
    tolerance: float = setting(
        "How far a triangle may lie from the surface, over the blade's meridional length.",
        default=5e-4,
        at_least=5e-5,
        at_most=0.05,
    )
    whole_row: bool = setting("Write every blade of a row, not just one.", default=False)


def check_blades(settings: object, result: Result) -> None:
    if not result.blades:
        raise InputError(
            "this export needs blades, and the pipeline has no `meanline`; add one, or remove this"
        )


def check_kernel(settings: object, result: Result) -> None:
    """There are blades, and OpenCASCADE is installed. It is slow to load, so that waits."""
    check_blades(settings, result)
    if "OCP" not in sys.modules and find_spec("OCP") is None:
        load_kernel()


def check_solids(settings: object, result: Result) -> None:
    check_kernel(settings, result)
    check_fillets(result.blades)


def load_kernel() -> None:
    """Import OpenCASCADE, or say why not: on a slim Linux it lacks libraries that pip cannot supply."""
    try:
        import_module("OCP")
    except ImportError as error:
        remedy = (
            "On Debian or Ubuntu, run `apt-get install libgl1 libx11-6`"
            if "shared object" in str(error)
            else "Run `pip install cadquery`"
        )
        raise InputError(f"the CAD kernel cannot be loaded ({error}). {remedy}.") from error


def check_endwalls(settings: EndwallSettings, result: Result) -> None:
    check_solids(settings, result)
    rows = [blade.geometry for blade in result.blades]
    if any(row.wheel for row in rows):
        check_housable(rows)
        if settings.bore_radius:
            raise InputError("a wheel has its own bore; move bore_radius to geometry.rotor, or to its row")
    elif len({row.layout for row in rows}) > 1:
        raise DesignError("one casing cannot cover both axial and radial rows; remove this export")
    for row in rows:
        if settings.fuses(row) and row.blade_count > MOST_FUSED_BLADES:
            raise DesignError(
                f"{row.name} has {row.blade_count} blades, and at most {MOST_FUSED_BLADES} can be fused; "
                f"remove fuse_{row.kind}s, or lower its blade_count"
            )
    if result.strength and any(disc.section for disc in result.strength.discs):
        warn(
            "plain_discs",
            "endwalls.step has plain discs, and not the profiled ones that `strength.disc` solved. Their "
            "stresses and burst margins hold only for the dimensions under `strength.discs` in results.json.",
        )
