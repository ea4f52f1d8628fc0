"""The names by which solvers know the parts of a `Loss`. Any other part arises all along the passage."""

LEAK = "tip_leakage"
FRICTION = frozenset({"profile", "boundary_layer"})  # on the blades
WAKE = frozenset({"trailing_edge", "mixing", "expansion"})  # arise behind the throat
ENDWALL = ("secondary", "endwall")  # lie at hub and tip
# What a blade-to-blade solution finds for itself: always, and if it is viscous. It never finds the last.
SHOCKS = frozenset({"shock", "expansion"})
SURFACE = FRICTION | {"trailing_edge", "incidence", "mixing", "divergent_friction"}
ELSEWHERE = frozenset({*ENDWALL, LEAK, "wetness", "sector_ends"})
