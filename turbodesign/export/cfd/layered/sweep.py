"""A section's cells swept from hub to shroud, into hexahedra and prisms with named boundaries. SI."""

from collections.abc import Callable, Iterator

import numpy as np
from attrs import frozen

from turbodesign.base.errors import DesignError
from turbodesign.base.notices import Collect, repeat, warn
from turbodesign.base.progress import track
from turbodesign.blades.blade import Points
from turbodesign.blades.skin import interpolate
from turbodesign.blades.wheel.shape import in_space
from turbodesign.export.cfd.domain import AnyDomain, domains
from turbodesign.export.cfd.layered.faces import WETTED, Faces, faces_of
from turbodesign.export.cfd.layered.friction import wall_unit
from turbodesign.export.cfd.layered.grading import layers_needed, stacked
from turbodesign.export.cfd.layered.quality import check_cells
from turbodesign.export.cfd.layered.section import MID, SPANS, Recipe, Section, section_of
from turbodesign.export.cfd.layered.triangles import Tangled
from turbodesign.export.cfd.settings import LayerSettings
from turbodesign.geometry.surface import Values
from turbodesign.machine import Row
from turbodesign.results.result import Result
from turbodesign.thermo.fluid import Fluid

MOST_CELLS = 2e6  # about 5 GB while it is checked
_IN_GAP = 3  # the fewest cells across a tip gap
_SLIPPING = 0.1  # the first cell on a blade without friction, over the largest
_IN_DUCT = 12  # the first cell grows by itself this often in a blade's length, where the walls slip
_FLATTEST = 480  # the usual cell over the thinnest, which keeps all under checkMesh's aspect ratio of 1,000
_TALLER = 2.0  # than that, a cell may be along the span, where the cells vary less
_MOST_REFINED = 2.0  # for the sake of that
_ATTEMPTS = ((1.0, True), (1.0, False), (1.5, False))  # refinement, and whether triangles are paired


@frozen(kw_only=True, eq=False)
class LayeredMesh:
    """`points` are (x, y, z), and lie at `m` and `span`. `cells[cell, corner]` lists the lower face of each,
    anticlockwise as seen from the upper, and then the upper. A triangular face repeats its last corner.
    """

    points: Points
    m: Points
    span: Points
    cells: Values
    faces: Faces
    cell_size: float  # along the blade, away from its edges


def chosen(settings: LayerSettings, result: Result) -> Iterator[tuple[AnyDomain, Row]]:
    """Each row that is asked for, after its domain."""
    with Collect() as notices:
        pairs = zip(domains(settings, result), result.machine.rows, strict=True)
    wanted = [(domain, row) for domain, row in pairs if settings.wants(row)]
    repeat(notice for notice in notices if notice.row in (None, *(row.name for _, row in wanted)))
    return track(wanted, "Layered meshes", len(wanted))


def layered_mesh(settings: LayerSettings, domain: AnyDomain, row: Row, fluid: Fluid) -> LayeredMesh:
    g, edges = row.geometry, np.array(domain.edges)
    size = min(g.pitch, g.chord) / settings.cells_across
    tip = float(domain.tip_span(edges).min())

    def first(m: Points, casing: bool = False) -> Points:
        if settings.inviscid:
            return np.full(m.shape, _SLIPPING * size)
        return 2 * settings.y_plus * wall_unit(fluid, row, domain, m, casing=casing and not g.shrouded)

    flattest = _FLATTEST * float(min(first(edges).min(), first(edges, True).min()))
    flatness, height = size / flattest, max(g.inlet_height, g.outlet_height)
    refined = flatness < _MOST_REFINED
    # Where that mends the cells' widths, their heights are held too.
    largest = min(1 / settings.cells_along_span, _TALLER * flattest / height if refined else 1)
    for refinement, quadrilaterals in _ATTEMPTS:
        recipe = Recipe(
            cells_across=settings.cells_across * refinement * (max(flatness, 1) if refined else 1),
            first=first,
            tip=tip if tip < 1 else None,
            quadrilaterals=quadrilaterals,
        )
        try:
            section = section_of(domain, recipe)
            gap = recipe.tip is not None
            mesh = _swept(domain, section, *_spans(settings, domain, section, first, largest, gap))
            check_cells(mesh.points, mesh.faces)
        except Tangled as error:
            fault = error
            continue
        _review(settings, g.name, section.thinning, flatness)
        return mesh
    raise DesignError(
        f"{g.name} cannot be meshed in layers: {fault}. Raise cells_across, cells_along_span or y_plus, "
        "lessen the blade's twist or flare, or use the exporter `mesh`."
    )


def _review(settings: LayerSettings, name: str, thinning: float, flatness: float) -> None:
    if thinning < 0.5 and not settings.inviscid:
        warn(
            "y_plus_lower",
            f"Cells of y+ = {settings.y_plus:g} would not fit round {name}'s blades. "
            f"They have about {thinning * settings.y_plus:.2g}, and so are finer than asked.",
            name,
        )
    if flatness >= _MOST_REFINED:
        warn(
            "flat_cells",
            f"At y+ = {settings.y_plus:g}, the cells on {name}'s walls are so flat that checkMesh objects "
            f"to their aspect ratio. Raise y_plus or cells_across by a factor of {flatness:.2g} to end that.",
            name,
        )


def _spans(
    settings: LayerSettings,
    domain: AnyDomain,
    section: Section,
    first: Callable[[Points, bool], Points],
    largest: float,
    gap: bool,
) -> tuple[Points, int]:
    """Each node's spans `[node, level]`, and the level of the blade's tip."""
    m, (front, back) = section.m[MID], domain.edges
    beyond = np.maximum(abs((m - front) / (back - front) - 0.5) - 0.5 - WETTED, 0)
    scale = (1 + _IN_DUCT * beyond) / np.linalg.norm(domain.place(m, 1) - domain.place(m, 0), axis=-1)
    hub, shroud = (first(m, casing) * scale for casing in (False, True))
    if settings.inviscid:
        hub = shroud = np.full(len(m), largest)
    end = domain.tip_span(m) if gap else np.ones(len(m))
    tip = np.minimum(hub, (1 - end) / _IN_GAP) if gap else shroud
    below = layers_needed(end, hub, tip, largest)
    above = max(layers_needed(1 - end, hub, shroud, largest), _IN_GAP) if gap else 0
    if (count := len(section.within) * (below + above)) > MOST_CELLS:
        raise DesignError(
            f"the mesh of {domain.blade.geometry.name} would have {count / 1e6:.2g} million cells, and the "
            f"limit is {MOST_CELLS / 1e6:g} million; lower cells_across or cells_along_span"
        )
    spans = end[:, None] * stacked(end, hub, tip, below)
    if gap:
        rest = (1 - end[:, None]) * stacked(1 - end, hub, shroud, above)[:, 1:]
        spans = np.hstack([spans, end[:, None] + rest])
    return spans, below


def _swept(domain: AnyDomain, section: Section, spans: Points, tip: int) -> LayeredMesh:
    """Cells are numbered along the flow, which speeds a solver's sweeps."""
    weights = interpolate(SPANS, np.eye(len(SPANS)))(spans)
    m, theta = (np.einsum("nlk,kn->nl", weights, known) for known in (section.m, section.theta))
    order = np.argsort(section.m[MID, section.cells.nodes].mean(axis=1) * (domain.outlet - domain.inlet))
    nodes, shifts, within = section.cells.nodes[order], section.cells.shifts[order], section.within[order]
    repeats, corners = np.unique(np.stack([nodes, shifts]).reshape(2, -1), axis=1, return_inverse=True)
    corners, (node, shift) = corners.reshape(nodes.shape), repeats
    points = in_space(domain.place(m, spans)[node], theta[node] + domain.pitch * shift[:, None])
    a, b, c = points[corners[0, :3], -2]
    if np.cross(b - a, c - a) @ (points[corners[0, 0], -1] - a) < 0:
        corners = np.where(corners[:, 2:3] == corners[:, 3:], corners[:, [2, 1, 0, 0]], corners[:, ::-1])

    levels = spans.shape[1]
    present = ~within[:, None] | (np.arange(levels - 1) >= tip)
    lower = (corners[:, None, :] * levels + np.arange(levels - 1)[:, None])[present]
    used, cells = np.unique(np.hstack([lower, lower + 1]), return_inverse=True)
    cells, (repeat, level) = cells.reshape(-1, 8), np.divmod(used, levels)
    node, shift = node[repeat], shift[repeat]
    m, spans = m[node, level], spans[node, level]
    same = node * levels + level
    faces = faces_of(domain, cells, same=same, shift=shift, m=m, span=spans, blade=section.blade[node])
    return LayeredMesh(
        points=points[repeat, level], m=m, span=spans, cells=cells, faces=faces, cell_size=section.cell_size
    )
