"""What a synthesis model returns: the machines to choose among, and the limits on them."""

from collections.abc import Callable, Mapping
from math import pi
from typing import Any, Literal

import attrs
from attrs import frozen

from turbodesign.base.errors import InputError
from turbodesign.base.settings import setting
from turbodesign.machine import Flow, Machine, Station, hub_to_tip
from turbodesign.meanline.multistage import fields
from turbodesign.meanline.multistage.inverse import MOST_STAGES, FlowPath
from turbodesign.numerics.search import Limit, Point, Variable

Range = float | tuple[float, float]
Objective = Literal["efficiency_ts", "efficiency_tt"]
Measure = Callable[[Machine], float]

OWN_MEASURES = ("efficiency_ts", "efficiency_tt", "power")  # of a `Machine`; every search has them
_MOST_STAGE_POINTS = 500_000


@frozen(kw_only=True)
class DesignSpace:
    """A search for the host to run. `flow(point, previous)` is the meanline at one point of it.

    `fixed` values are part of every point. Each limit is on the measure of its name, which is also the key
    under `meanline` that sets it. `objective` names the attribute of the `Machine` that is to be greatest.
    `by_hand(point, machine)` is the value of a `meanline` key that designs that machine with no search.
    `more_refinement` allows that many points beyond the usual after the sample, as many variables need.
    """

    variables: tuple[Variable, ...]
    flow: Callable[[Point, Machine | None], Flow]
    by_hand: Callable[[Point, Machine], dict[str, Any]] | None = None
    fixed: Mapping[str, float] = attrs.field(factory=dict)
    limits: tuple[Limit, ...] = ()
    measures: Mapping[str, Measure] = attrs.field(factory=dict)
    objective: str = "efficiency_ts"
    points: int = 500
    more_refinement: int = 0

    def __attrs_post_init__(self) -> None:
        if unmeasured := [
            limit.name for limit in self.limits if limit.name not in (*self.measures, *OWN_MEASURES)
        ]:
            raise ValueError(f"the limit '{unmeasured[0]}' needs a function of that name in `measures`")
        if not hasattr(Machine, self.objective):
            raise ValueError(f"the objective '{self.objective}' is no attribute of a Machine")


def max_mach() -> Any:
    return setting("Relative, at any station of the mean line.", default=1.3, above=0, at_most=10)


def max_meridional_mach() -> Any:
    return setting("At any station.", default=0.75, above=0, at_most=0.95)


def points() -> Any:
    doc = "Size of the quasi-random sample, whose best point is then refined."
    return setting(doc, default=500, at_least=2, at_most=100_000)


@frozen(kw_only=True)
class Limits:
    max_tip_diameter: float | None = fields.length("Of any row. None by default.", default=None)
    min_hub_to_tip_ratio: float = setting("At any station.", default=0.5, at_least=0, below=1)
    max_mach: float = max_mach()
    max_meridional_mach: float = max_meridional_mach()


@frozen(kw_only=True)
class SpaceSettings:
    """What the searches for turbines and compressors share. Each gives the last three their defaults."""

    shaft_speed: float = fields.shaft_speed()
    inlet_flow_angle: float = fields.inlet_flow_angle()
    flow_path: FlowPath = fields.flow_path()
    stage_count: int | tuple[int, int] = setting("Number of stages.", at_least=1, at_most=MOST_STAGES)
    diameter: Range = fields.length("Of the hub, the mean line or the tip, as `flow_path` says.")
    first_blade_height: Range = fields.length("At the first rotor's inlet, before any coolant joins.")
    work_ratio: Range = fields.ratio("The last stage's work over the first's.", default=(0.7, 1.4))
    points: int = points()
    meridional_velocity_ratio: Range
    objective: Objective
    limits: Limits

    def __attrs_post_init__(self) -> None:
        check_search(attrs.asdict(self, recurse=False))


def check_search(settings: Mapping[str, Any]) -> None:
    """Refuse a range that runs backwards, and a sample that would take hours."""
    for name, value in settings.items():
        if isinstance(value, tuple) and value[0] > value[1]:
            raise InputError("a range runs from its least to its greatest value; swap them", name)
    stages = int(ends(settings["stage_count"])[1])
    if settings["points"] * stages > _MOST_STAGE_POINTS:
        raise InputError(f"for {stages} stages, ask for at most {_MOST_STAGE_POINTS // stages:,}", "points")


def ends(value: Range) -> tuple[float, float]:
    """The least and the greatest of a range, or twice a value that is held."""
    return value if isinstance(value, tuple) else (value, value)


def objective(default: Objective) -> Any:
    return setting("What the best machine has most of.", default=default)


def limits(default: Limits) -> Any:
    return setting("What a machine must keep within.", default=default)


def design_space(
    settings: SpaceSettings,
    ranges: tuple[str, ...],
    flow: Callable[[Point, Machine | None], Flow],
    by_hand: Callable[[Point, Machine], dict[str, Any]],
    measures: Mapping[str, Measure],
    more_limits: tuple[Limit, ...] = (),
) -> DesignSpace:
    """The search that these settings ask for. `ranges` and `measures` are the machine's own."""
    names = "stage_count", "diameter", "first_blade_height", "work_ratio", *ranges
    variables, fixed = choices({name: getattr(settings, name) for name in names})
    return DesignSpace(
        variables=variables,
        fixed=fixed,
        flow=flow,
        by_hand=by_hand,
        limits=(*more_limits, *limits_of(settings.limits)),
        measures={**_ANNULUS_MEASURES, **MACH_MEASURES, **measures},
        objective=settings.objective,
        points=settings.points,
    )


def choices(ranges: Mapping[str, Range]) -> tuple[tuple[Variable, ...], Point]:
    """The settings that are ranges, and the values of those that are not."""
    variables, fixed = [], {}
    if ends(ranges["stage_count"])[1] == 1:  # a last stage that is the first has no ratio to it
        ranges = {**ranges, "work_ratio": 1.0}
    for name, value in ranges.items():
        low, high = ends(value)
        if low == high:
            fixed[name] = low
        else:
            by_ratio = name.endswith(("diameter", "height", "chord", "ratio"))
            variables.append(Variable(name, low, high, integer=name == "stage_count", log=by_ratio))
    return tuple(variables), fixed


def limits_of(limits: attrs.AttrsInstance) -> tuple[Limit, ...]:
    """Those that are set, named by their keys."""
    bounds = attrs.asdict(limits).items()
    return tuple(Limit(f"limits.{k}", v, upper=k.startswith("max")) for k, v in bounds if v is not None)


def work_shares(point: Point) -> list[float]:
    """Of each stage, changing evenly from 1 to the work ratio."""
    count = int(point["stage_count"])
    return [1 + (point["work_ratio"] - 1) * j / max(count - 1, 1) for j in range(count)]


def common_keys(model: str, settings: SpaceSettings, point: Point) -> dict[str, Any]:
    """What either machine's hand-set form begins with."""
    return {
        "model": model,
        "shaft_speed": f"{settings.shaft_speed * 30 / pi:.12g} rpm",
        "inlet_flow_angle": settings.inlet_flow_angle,
        "flow_path": settings.flow_path,
        "diameter": point["diameter"],
    }


def _stations(machine: Machine) -> list[Station]:
    return [station for row in machine.rows for station in (row.inlet, row.outlet)]


_ANNULUS_MEASURES: dict[str, Measure] = {
    "limits.max_tip_diameter": lambda m: max(2 * s.radius + s.height for s in _stations(m)),
    "limits.min_hub_to_tip_ratio": lambda m: min(hub_to_tip(s.radius, s.height) for s in _stations(m)),
}
MACH_MEASURES: dict[str, Measure] = {
    "limits.max_mach": lambda m: max(s.relative_mach for s in _stations(m)),
    "limits.max_meridional_mach": lambda m: max(
        s.meridional_velocity / s.state.sound_speed for s in _stations(m)
    ),
}
