"""A smooth step."""


def blend(x: float, low: float, high: float, below: float, above: float) -> float:
    """`below` up to x = `low` and `above` from `high`, joined with a continuous slope."""
    t = min(max((x - low) / (high - low), 0.0), 1.0)
    return below + t * t * (3 - 2 * t) * (above - below)
