"""The axial impulse kinds: a wheel with partial admission, and a Curtis stage."""

from cmath import rect
from math import cos, pi, radians, sqrt

from turbodesign.base.errors import DesignError
from turbodesign.geometry.entry import loading_at
from turbodesign.numerics.search import Point
from turbodesign.study.concepts.axial import SPECIFIC_SPEED, aspect_knobs, axial_keys, inlet_ratio
from turbodesign.study.concepts.brief import Brief, Data, millimetres, rounded, rpm
from turbodesign.study.concepts.judge import FASTEST_INLET
from turbodesign.study.concepts.kind import Kind, Knob, knob, speed_knob, velocity_knob

_JET = 0.95  # a nozzle's speed over the spouting velocity
_ANGLE = 75  # degrees, of the first nozzles tried
_SHARE = 0.4  # of the greatest speed, likewise
_ARCS = 0.04, 0.1, 0.5  # of a first wheel: the least, the least before the wheel is made smaller, the most
_GAPS = 12  # tip gaps in a first wheel's height
_CHORDS = 14  # of the shortest that can be made, in its diameter


def _knobs(brief: Brief, stages: int) -> list[Knob]:
    low, usual, high = (0.25, 0.4, 0.52) if stages == 1 else (0.11, 0.17, 0.28)
    best = velocity_knob(brief, 1, low, usual, high)
    jet = brief.spouting / brief.duty.ideal_outlet.sound_speed
    if (mach := (_JET - best.variable.high) * jet) > FASTEST_INLET:
        raise DesignError(f"its jet would meet the rotor at Mach {mach:.1f}, beyond {FASTEST_INLET:g}")
    ratio, share, arc = _first_wheel(brief, best.guess, 0.45 * low)
    growth = (0.7, 0.85, 1.1) if stages == 1 else (0.6, 0.76, 0.95)  # three lossy rows leave little speed
    return [
        knob("velocity_ratio", min(low, 0.7 * ratio), ratio, best.variable.high),
        *speed_knob(brief, share),
        knob("admission", min(_ARCS[0], arc / 2), arc, 0.8 if stages == 1 else 1, log=True),
        knob("angle", 64, _ANGLE, 79),
        knob("growth", *growth),
        knob("loading", 0.65, 0.95, 1.25),
        *aspect_knobs(1.1),
    ]


def _first_wheel(brief: Brief, ratio: float, slowest: float) -> tuple[float, float, float]:
    """The velocity ratio, share of speed and admission that give blades high enough for their gaps.

    A small flow gets a shorter arc, then a smaller and faster wheel, and at last a slower rim.
    """
    through = _JET * brief.spouting * cos(radians(_ANGLE))
    area = brief.mass_flow / (brief.state_after(1).density * through)
    smallest = _CHORDS * brief.limits.min_meridional_chord
    share, arc = _SHARE, _ARCS[2]
    for _ in range(40):  # the speed depends on the arc, so the steps are small
        diameter = 2 * ratio * brief.spouting / _speed(brief, share, ratio, arc)
        filled = area / (pi * diameter * _GAPS * brief.gap(diameter))
        arc = min(max(filled, _ARCS[0]), _ARCS[2])
        if diameter < 0.9 * smallest:
            share = max(share / 1.1, 0.1)
        elif filled >= _ARCS[1] or diameter < 1.1 * smallest:
            continue
        elif share < 1:
            share = min(1.1 * share, 1)
        else:
            ratio = max(ratio / 1.1, slowest)
    return ratio, share, arc


def _speed(brief: Brief, share: float, ratio: float, admission: float) -> float:
    usual = SPECIFIC_SPEED * sqrt(admission) * (ratio / 0.6)  # a slow wheel, or an arc, has longer blades
    return brief.speed(share, usual, brief.duty.isentropic_drop)


def _impulse(brief: Brief, point: Point) -> Data:
    """One rotor, or the two of a Curtis stage, with one pressure on both sides."""
    ratio, admission = rounded(point["velocity_ratio"]), rounded(point["admission"])
    speed = _speed(brief, point.get("speed", 1), ratio, admission)
    diameter, angle = 2 * ratio * brief.spouting / speed, rounded(point["angle"])
    meanline: Data = {"model": "coupled", "shaft_speed": rpm(speed)}
    meanline |= {"admission": admission} if admission < 1 else {}
    if point["stages"] == 1:
        meanline |= {
            "blade_speed_ratio": ratio,
            "pressure_reaction": 0,
            "stator_exit_angle": angle,
            "meridional_velocity_ratios": [inlet_ratio(brief, 1), 1, rounded(1 / point["growth"])],
        }
        return _with_loading(brief, point, meanline | brief.cooling([1]), diameter)
    stage = {
        "curtis": True,
        "stator_exit_angle": angle,
        "meridional_velocity_ratio": rounded(point["growth"]),
    }
    meanline |= {
        "model": "turbine_stages",
        "diameter": millimetres(diameter),
        "inlet_velocity_ratio": inlet_ratio(brief, 1),
        "stages": [stage],
    }
    keys = _with_loading(brief, point, meanline | brief.cooling([0.75, 0.25]), diameter)
    return keys | {"parasitic": [{"model": "disc_friction", "drum": True}]}


def _with_loading(brief: Brief, point: Point, meanline: Data, diameter: float) -> Data:
    """`loading` is a factor on the usual one.

    Left to its default, a small fast rotor's chord would grow until its noses are thin beside its pitch.
    """
    inlet = abs(rect(_JET, radians(point["angle"])) - 1j * point["velocity_ratio"]) * brief.spouting
    usual = loading_at(inlet / brief.state_after(1).sound_speed)
    keys = axial_keys(brief, point, meanline, diameter)
    keys["geometry"]["rotor"]["zweifel"] = rounded(point["loading"] * usual, 2)
    return keys


PARTIAL = Kind(name="partial_admission", title="Partial admission", knobs=_knobs, design=_impulse)
CURTIS = Kind(name="curtis", title="Curtis stage", knobs=_knobs, design=_impulse, stage_counts=(2, 2))
