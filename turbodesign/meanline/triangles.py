"""The velocity triangles of one turbine stage, in closed form."""

from math import sqrt, tan

from attrs import frozen

from turbodesign.base.errors import DesignError

Triple = tuple[float, float, float]
Quad = tuple[float, float, float, float]


@frozen(kw_only=True)
class Triangles:
    """At the four stations: absolute velocities over the rotor's exit blade speed, radii over its radius."""

    meridional: Quad
    tangential: Quad
    radius: Quad


def stage_triangles(
    *,
    speed_ratio: float,
    reaction: float,
    inlet_angle: float,
    exit_angle: float,
    meridional_ratios: Triple,
    radius_ratios: Triple,
) -> Triangles:
    """Triangles from the balances of energy and angular momentum, for any fluid.

    `speed_ratio` is u4/sqrt(2(h01 - h4)) and `reaction` is (h3 - h4)/(h1 - h4). The angles are the
    stator's, in radians. The ratios are station 1 over 2, 2 over 3, and 3 over 4.
    """
    nu, (m12, m23, m34), (r12, r23, r34) = speed_ratio, meridional_ratios, radius_ratios
    m24, m14 = m23 * m34, m12 * m23 * m34
    tan1, tan2 = tan(inlet_angle), tan(exit_angle)
    tan3 = m23 * r23 * tan2

    v1_squared, v3_squared = (1 + tan1**2) * m14**2, (1 + tan3**2) * m34**2  # over vm4²
    if v3_squared <= v1_squared:
        # The stator's enthalpy drop, and with it the stage's, would be zero or negative.
        raise DesignError(
            f"the flow would reach the rotor at {sqrt(v3_squared / v1_squared):.3g} times its speed into the "
            "stator, so the stator is no nozzle. Raise stator_exit_angle, bring stator_inlet_angle nearer "
            "to 0, or lower the first of meridional_velocity_ratios.",
            "meanline.stator_exit_angle",
        )
    phi = sqrt((1 - reaction) / (v3_squared - reaction * v1_squared)) / nu

    # Rothalpy: w4² = 2(h01 - h4) - 2 u3 vθ3 + u4², all over u4².
    euler = 2 * r34 * phi * m34 * tan3
    w4_tangential_squared = 1 / nu**2 - euler + 1 - phi**2
    if w4_tangential_squared < 0:
        raise DesignError(
            f"no stage has this blade speed ratio with a reaction of {reaction:.4g}: the rotor cannot "
            "speed the flow up to the exit meridional velocity. "
            f"{_speed_ratio_advice(1 - (nu * phi) ** 2, nu * euler)}, raise reaction, or raise the last of "
            "meridional_velocity_ratios." + (" Or lower the last of radius_ratios." if r34 > 1 else ""),
            "meanline.blade_speed_ratio",
        )
    return Triangles(
        meridional=(phi * m14, phi * m24, phi * m34, phi),
        tangential=(phi * m14 * tan1, phi * m24 * tan2, phi * m34 * tan3, 1 - sqrt(w4_tangential_squared)),
        radius=(r12 * r23 * r34, r23 * r34, r34, 1.0),
    )


def _speed_ratio_advice(c: float, b: float) -> str:
    """Stages exist where ν² - bν + c > 0; neither coefficient depends on ν."""
    root = sqrt(max(b * b / 4 - c, 0))
    low, high = b / 2 - root, b / 2 + root
    below = f"below {low:.3g} or " if low > 0 else ""
    return f"Move blade_speed_ratio {below}above {high:.3g}"
