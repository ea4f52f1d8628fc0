"""What turbine and compressor rows have in common: a hub, a number of blades, a tip gap and fillets."""

from math import ceil, degrees

from attrs import frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import warn
from turbodesign.base.settings import one_of, setting
from turbodesign.machine import RowFlow
from turbodesign.manufacturing import MOST_BLADES

ARC_MISFIT = 0.005  # that is worth a warning
_FEWER, _MORE = 0.85, 1.3  # how far a blade count may move to suit its arc


@frozen(kw_only=True)
class AnyRowSettings:
    blade_count: int | None = setting(
        "Number of blades, in place of the one that the loading and the chord give.",
        default=None,
        at_least=3,
        at_most=MOST_BLADES,
    )
    tip_gap: float | None = setting(
        "Clearance between blade and casing. None by default.", default=None, unit="m", at_least=0
    )
    tip_gap_to_height: float | None = setting(
        "The clearance over the mean height, in place of `tip_gap`.", default=None, at_least=0, at_most=0.2
    )
    fillet_radius: float = setting(
        "Where the blades meet their hub, and their shroud if they have one. Only the solids have it.",
        default=0.0,
        unit="m",
        at_least=0,
        at_most=10,
    )

    def __attrs_post_init__(self) -> None:
        one_of(self, "tip_gap", "tip_gap_to_height", required=False)


def require_hub(row: RowFlow) -> None:
    """Refuse an axial row whose annulus reaches the shaft's axis."""
    for station in (row.inlet, row.outlet):
        if station.height >= 2 * station.radius:
            raise DesignError(
                f"{row.name} would have a hub radius of {1e3 * (station.radius - station.height / 2):.3g} "
                "mm. Give it a larger mean radius, by a lower shaft speed or a higher blade speed, or more "
                "meridional velocity. Mind that bare pressures are in Pa.",
                "meanline",
            )


def blade_count(row: RowFlow, settings: AnyRowSettings, unrounded: float) -> int:
    """The user's number, or the meanline's, or else `unrounded` rounded up."""
    count = settings.blade_count or row.blade_count or _in_whole_passages(row, max(3, ceil(unrounded)))
    key = f"geometry.{row.kind}.blade_count"
    if row.blade_count and row.blade_count != count:
        message = f"{row.name} has the {count} blades of {key}, and not the meanline's {row.blade_count}."
        warn("blade_count_ignored", f"{message} Remove one of the two.", row.name)
    if count > MOST_BLADES:
        warn("many_blades", f"{row.name} has {count} blades; lengthen its chord, or set {key}.", row.name)
    if count < 8:
        turning, cause = degrees(abs(row.outlet.beta - row.inlet.beta)), ""
        if turning < 15 and not settings.blade_count:
            cause = f", since it turns the flow by just {turning:.1f}°. Lower the blade speed"
        warn(
            "few_blades",
            f"{row.name} has only {count} blades{cause}{', or' if cause else ';'} set {key}.",
            row.name,
        )
    return count


def _in_whole_passages(row: RowFlow, count: int) -> int:
    """The nearest count at which a partial stator's arc holds whole passages, or most nearly does."""
    if row.kind == "rotor" or (admission := row.inlet.admission) == 1:
        return count
    counts = range(max(ceil(_FEWER * count), 3), ceil(_MORE * max(count, 1 / admission)) + 1)
    return min(counts, key=lambda n: (max(arc_misfit(n * admission), ARC_MISFIT / 2), abs(n - count)))


def arc_misfit(passages: float) -> float:
    """By what share the passages that can be built differ from those that the flow fills."""
    return abs(max(round(passages), 1) / passages - 1)


def tip_gap(row: RowFlow, settings: AnyRowSettings) -> float:
    """The clearance, however it was given."""
    a, b = row.inlet, row.outlet
    gap = settings.tip_gap or (settings.tip_gap_to_height or 0) * (a.height + b.height) / 2
    if gap >= (height := min(a.height, b.height)) / 2:
        raise DesignError(
            f"a gap of {1e3 * gap:.3g} mm is over half the {1e3 * height:.3g} mm height of "
            f"{row.name}; make it smaller. A bare number is in metres.",
            f"geometry.{row.kind}.tip_gap",
        )
    return gap
