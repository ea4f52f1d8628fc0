"""Measure filleted and shrouded rows on the one-piece solids read back from their STEP files.

python -m validation.fillets random 10
python -m validation.fillets examples
"""

import argparse
import random
import re
import time
from collections import Counter
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.GeomAbs import GeomAbs_BSplineSurface
from OCP.gp import gp_Pnt

import turbodesign
from turbodesign.blades.blade import as_made
from turbodesign.export.cad import kernel, stepfile
from turbodesign.export.cad.blade import blade_solid
from validation.solids import feasible_pipelines

PIPELINES = Path(__file__).parents[1] / "pipelines"
EXAMPLES = "curtis_turbopump", "orc_impulse", "orc_cantilever", "radial_axial", "nasa_rotor_37"
EXPORTS = ["step", {"model": "endwalls", "fuse_rotors": True, "fuse_stators": True}]
MOST_BLADES = 60  # in a random row, to keep the run short


def read(path):
    return kernel.solids(stepfile.decode(path.read_bytes()))


def distance(a, b):
    """Between two shapes, in metres."""
    return BRepExtrema_DistShapeShape(a, b).Value() / kernel.MM


def balls(solid, largest):
    """Centre and radius of the circle across each spline face that bends more tightly than `largest`."""
    for face in kernel.faces(solid):
        if (surface := BRepAdaptor_Surface(face)).GetType() != GeomAbs_BSplineSurface:
            continue
        a, b, c = (np.array(surface.Value(0.37, v).Coord()) / kernel.MM for v in (0, 0.5, 1))
        p, q = a - c, b - c
        normal = np.cross(p, q)
        way = np.cross(p @ p * q - q @ q * p, normal) / max(2 * normal @ normal, 1e-300)
        if 0 < (radius := np.linalg.norm(way)) < largest and normal @ normal > 1e-4 * (p @ p) * (q @ q):
            yield c + way, radius


def ball_errors(blade, solid, walls):
    """Over the radius asked: each fillet's own, and how far its centre is from the bare blade and a wall."""
    wanted, errors = blade.geometry.fillet_radius, []
    for centre, radius in balls(solid, 1.5 * wanted):
        point = BRepBuilderAPI_MakeVertex(gp_Pnt(*centre * kernel.MM)).Vertex()
        found = (
            radius,
            distance(point, blade_solid(as_made(blade))),
            min(distance(point, wall) for wall in walls),
        )
        errors.append(np.divide(found, wanted) - 1)
    return np.array(errors)


def measure_row(folder, blade, walls, casing):
    """Relative errors of one row's files. `walls` are its hub, and its shroud if it has one."""
    g, path = blade.geometry, folder / f"{blade.geometry.name}_fused.step"
    (whole,), single = read(path), read(folder / f"{g.name}.step")[0]
    metal, errors = g.built_count * kernel.volume(single), ball_errors(blade, single, walls)
    if not BRepCheck_Analyzer(whole).IsValid() or len(errors) != 4 * len(walls) * bool(g.fillet_radius):
        raise AssertionError(f"{g.name} is invalid, or has {len(errors)} fillet faces")
    found = {"volume": (kernel.row_volume(whole) - sum(map(kernel.row_volume, walls))) / metal - 1}
    if g.fillet_radius:
        found |= {"radius": abs(errors[:, 0]).max(), "seat": abs(errors[:, 1:]).max()}
    if walls[1:] and g.tip_gap:
        found["clearance"] = distance(walls[1], casing) / g.tip_gap - 1
    return found | {
        "megabytes a blade": (folder / f"{g.name}_fused.step").stat().st_size / 1e6 / g.built_count
    }


def measure(pipeline, folder):
    """Each axial or radial row, and what it measures."""
    result = turbodesign.run(pipeline | {"export": EXPORTS}, folder)
    blades, parts = [blade for blade in result.blades if not blade.wheel], read(folder / "endwalls.step")
    casing, shrouds = parts[len(blades)], iter(parts[len(blades) + 1 :])
    for blade, hub in zip(blades, parts, strict=False):
        walls = [hub, next(shrouds)] if blade.geometry.shrouded and blades == [*result.blades] else [hub]
        yield blade.geometry, measure_row(folder, blade, walls, casing)


def dressed(pipeline, rng):
    """With fillets of 3% to 30% of the throat or the height, and a shroud on two rows in three."""
    rows = [row.geometry for row in turbodesign.run(pipeline | {"export": []}).machine.rows]
    for kind in sorted({g.kind for g in rows if not g.wheel}):
        like = [g for g in rows if g.kind == kind]
        size = min(min(g.opening, g.inlet_height, g.outlet_height) for g in like)
        keys = {"fillet_radius": float(f"{rng.uniform(0.03, 0.3) * size:.2g}")}
        if rng.random() < 2 / 3 and not rows[-1].wheel:
            keys |= {"shrouded": True}
        for place in places(pipeline, kind):
            gap = kind == "rotor" and not {"tip_gap", "tip_gap_to_height"} & set(place)
            place |= keys | ({"tip_gap": float(f"{0.02 * size:.2g}")} if gap else {})
    return pipeline


def places(pipeline, kind):
    """The mappings that hold the settings of rows of this kind."""
    if rows := pipeline["meanline"].get("rows"):
        return [row for row in rows if row["kind"] == kind]
    usual = "radial_axial" if pipeline["meanline"]["model"] == "radial_axial" else "radial"
    if isinstance(geometry := pipeline.get("geometry", usual), str):
        geometry = {"model": geometry}
    pipeline["geometry"] = geometry
    return [geometry.setdefault(kind, {})]


def report(pipelines, keep):
    """A radius that is refused is replaced by the one that the error names."""
    outcomes, worst = Counter(), {}
    for label, pipeline in pipelines:
        start = time.process_time()
        with TemporaryDirectory() as scratch:
            while True:
                try:
                    rows = list(measure(pipeline, Path(keep, str(label)) if keep else Path(scratch)))
                    break
                except turbodesign.TurbodesignError as error:
                    print(label, error, flush=True)
                    if not (advice := re.search(r"fit ([a-z]+)\d.*fillet_radius to (\S+) mm", str(error))):
                        rows = []
                        break
                    outcomes["radii lowered"] += 1
                    for place in places(pipeline, advice[1]):
                        place["fillet_radius"] = f"{advice[2]} mm"
        outcomes["designs built" if rows else "designs refused"] += 1
        for g, found in rows:
            outcomes[f"{g.layout} rows{' with shrouds' * g.shrouded}"] += 1
            worst |= {key: max(value, worst.get(key, 0), key=abs) for key, value in found.items()}
            figures = ", ".join(f"{key} {value:.2g}" for key, value in found.items())
            print(label, g.name, g.layout, f"{g.built_count} blades:", figures, flush=True)
        print(label, f"took {time.process_time() - start:.0f} s", flush=True)
    print(dict(outcomes), *(f"worst {key}: {value:.2g}" for key, value in worst.items()), sep="\n")


def random_designs():
    for seed, pipeline in feasible_pipelines():
        if max(row.geometry.blade_count for row in turbodesign.run(pipeline).machine.rows) <= MOST_BLADES:
            yield seed, pipeline


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=["random", "examples"])
    parser.add_argument("which", nargs="*", help="a number of designs, or the names of examples")
    parser.add_argument("--skip", type=int, default=0, help="random designs to pass over, to share a run")
    parser.add_argument("--keep", help="a folder for the files")
    arguments = parser.parse_args()
    if arguments.kind == "random":
        chosen = islice(random_designs(), arguments.skip, int(arguments.which[0]))
    else:
        names = arguments.which or EXAMPLES
        chosen = ((name, yaml.safe_load((PIPELINES / f"{name}.yaml").read_text())) for name in names)
    report(((label, dressed(p, random.Random(label))) for label, p in chosen), arguments.keep)
