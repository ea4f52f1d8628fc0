"""The axial kinds with reaction: one stage or many."""

from itertools import accumulate
from math import cos, log, pi, radians, sqrt
from typing import NamedTuple

from turbodesign.meanline.multistage.inverse import MOST_STAGES
from turbodesign.meanline.multistage.turbine_space import mean_reaction
from turbodesign.numerics.search import Point
from turbodesign.study.concepts.brief import Brief, Data, millimetres, rounded, rpm
from turbodesign.study.concepts.kind import Kind, Knob, knob, speed_knob, velocity_knob

SPECIFIC_SPEED = 1.3  # of a last stage whose hub has about half of its tips' radius
_FLARE = 18  # degrees
_LONGEST = 0.4  # height over mean diameter, beyond which a first layout is not trusted
_ROOT_REACTION = 0.6  # over that ratio, the least at the hub: with less, a long blade's root comes out thin
_NASA = "six NASA turbines in cold air"


class _Stage(NamedTuple):
    share: float  # of the drop
    diameter: float
    reaction: float
    angle: float
    growth: float  # of the meridional velocity through its rotor


def _reaction_knobs(brief: Brief, stages: int) -> list[Knob]:
    swelling = brief.duty.inlet.density / brief.duty.ideal_outlet.density
    wide = min(
        max(log(swelling / 5) / log(40), 0), 1
    )  # 1 for a condensing turbine, whose first blades are short
    knobs = [
        velocity_knob(brief, stages, 0.3, 0.57, 0.8),
        *speed_knob(brief, 0.6 + 0.2 * wide),
        knob("hub_reaction", 0.04, 0.15, 0.5),
        knob("angle", 62, 75 + 3 * wide, 79),
        knob("growth", 0.9, 1.1 + 0.35 * wide, 1.7),
        *aspect_knobs(1.5 + 0.5 * wide),
    ]
    if stages > 1:
        knobs += [knob("widening", 1, swelling**0.1, 3, log=True), knob("last_angle", 58, 71 - 3 * wide, 79)]
    return knobs


def aspect_knobs(guess: float) -> list[Knob]:
    return [knob(f"{row}_aspect", 0.5, guess, 4.5, log=True) for row in ("stator", "rotor")]


def _stages(brief: Brief, point: Point) -> tuple[float, list[_Stage]]:
    """The speed, and stages of one velocity ratio, whose diameter and angles follow the volume's growth."""
    count = int(point["stages"])
    sizes = [brief.state_after((j + 1) / count).density ** (-1 / 3) for j in range(count)]
    ways = [(size - sizes[0]) / (sizes[-1] - sizes[0]) if count > 1 else 1.0 for size in sizes]
    squares = [point.get("widening", 1) ** (2 * way) for way in ways]
    shares = [square / sum(squares) for square in squares]
    speed = brief.speed(point.get("speed", 1), SPECIFIC_SPEED, shares[-1] * brief.duty.isentropic_drop)
    stages = []
    for share, spent, way in zip(shares, accumulate(shares), ways, strict=True):
        jet = brief.spouting * sqrt(share)
        diameter = 2 * point["velocity_ratio"] * jet / speed
        angle = point["angle"] + way * (point.get("last_angle", point["angle"]) - point["angle"])
        reaction = point["hub_reaction"]
        for _ in range(2):  # the reaction sets the jet, and so the height that sets the reaction
            through = jet * sqrt(1 - reaction) * cos(radians(angle))
            density = brief.state_after(spent - share * reaction / 2).density
            height = min(brief.mass_flow / (density * through * pi * diameter), _LONGEST * diameter)
            hub = max(point["hub_reaction"], _ROOT_REACTION * height / diameter)
            reaction = mean_reaction(hub_reaction=hub, height=height, mean_diameter=diameter)
        stages.append(_Stage(share, diameter, reaction, angle, point["growth"] ** way))
    return speed, stages


def inlet_ratio(brief: Brief, share: float) -> float:
    """Of meridional velocities through a first stator that takes this share of the drop, if hardly flared."""
    return rounded(max(brief.state_after(share).density / brief.duty.inlet.density, 0.05), 2)


def _one_stage(brief: Brief, point: Point) -> Data:
    speed, (stage,) = _stages(brief, point)
    meanline = {
        "model": "coupled",
        "shaft_speed": rpm(speed),
        "blade_speed_ratio": rounded(point["velocity_ratio"]),
        "reaction": rounded(stage.reaction),
        "stator_exit_angle": rounded(stage.angle),
        "meridional_velocity_ratios": [inlet_ratio(brief, 1 - stage.reaction), 1, rounded(1 / stage.growth)],
    }
    return axial_keys(brief, point, meanline | brief.cooling([1]), stage.diameter)


def _many_stages(brief: Brief, point: Point) -> Data:
    speed, stages = _stages(brief, point)
    first, listed = stages[0], []
    for stage in stages:
        own: Data = {
            "work_share": rounded(stage.share / first.share),
            "reaction": rounded(stage.reaction),
            "stator_exit_angle": rounded(stage.angle),
            "meridional_velocity_ratio": rounded(stage.growth),
        }
        own |= {"diameter": millimetres(stage.diameter)} if own["work_share"] != 1 else {}
        listed.append({key: value for key, value in own.items() if value != 1})
    meanline = {
        "model": "turbine_stages",
        "shaft_speed": rpm(speed),
        "diameter": millimetres(first.diameter),
        "inlet_velocity_ratio": inlet_ratio(brief, first.share * (1 - first.reaction)),
        "stages": listed,
    }
    keys = axial_keys(brief, point, meanline | brief.cooling([s.share for s in stages]), first.diameter)
    seal = {"model": "diaphragm_leakage", "clearance": brief.tip_gap(first.diameter / 2), "fins": 6}
    keys["parasitic"].append(seal)
    return keys


def axial_keys(brief: Brief, point: Point, meanline: Data, diameter: float) -> Data:
    geometry = {
        "model": "axial",
        "max_flare_angle": _FLARE,
        "stator": {"aspect_ratio": rounded(point["stator_aspect"])},
        "rotor": {"aspect_ratio": rounded(point["rotor_aspect"]), "tip_gap": brief.tip_gap(diameter)},
    }
    return {"meanline": meanline, "geometry": geometry, "parasitic": ["disc_friction"]}


AXIAL = Kind(
    name="axial",
    title="Axial, one stage",
    knobs=_reaction_knobs,
    design=_one_stage,
    measured=_NASA,
    error=0.02,
)
MULTISTAGE = Kind(
    name="axial_multistage",
    title="Axial, several stages",
    knobs=_reaction_knobs,
    design=_many_stages,
    stage_counts=(2, MOST_STAGES),
    measured=_NASA,
    error=0.02,
)
