#!/usr/bin/env python3
"""Solids beside meshing with OpenCASCADE and querying the mesh with Open3D.

    benches/solids.py MODEL...      STEP files
    benches/solids.py --instances   assemblies of 1,000 to 100,000 copies of one part

Needs PyPI's cadquery-ocp, open3d and numpy, a C compiler, and Linux. Our times are those of the
whole process, from the file to the answers in another file. The peer's are those of its calls
alone: reading, meshing to 1e-5 of the size, building its tree, and querying. Copying the triangles
from one library to the other is not counted. Each time is the least of some runs.
"""

# mypy: disable-error-code="import-untyped, import-not-found, attr-defined"

import argparse
import ctypes
import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("IMPLICITIZE", ROOT / "target/release/implicitize"))
POINTS, RAYS, RESOLUTION, REPEATS = 4_000_000, 500_000, 160, 3
# The points on which the exported C and the mesh's signed distance are timed.
TIMED = 200_000
# BRepMesh's default limit on the angle between neighbouring triangles.
ANGLE = 0.5
LOOP = """
void implicit_many(long count, const double *points, double *values) {
    for (long k = 0; k < count; k++) values[k] = implicit_solid(points + 3 * k);
}
"""

Array = NDArray[np.float64]


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def solid(*arguments: object) -> Any:
    command = [str(word) for word in (BINARY, "solid", *arguments, "--json")]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def readiness(model: Path) -> str:
    """The time and the peak memory for one distance."""
    arguments = ["distance", "--point=0,0,0", str(model)]
    child = subprocess.Popen(
        ["/usr/bin/time", "-f", "%M", BINARY, "solid", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    memory = int(child.communicate()[1].split()[-1]) * 1024 / 1e6
    return f"ready in {seconds(lambda: solid(*arguments)):.2f} s and {memory:.0f} MB"


def peer(model: Path, size: float, millimetres: float) -> tuple[float, Any]:
    """The seconds that the peer takes to get ready, and its scene in the model's unit."""
    import open3d
    from OCP.BRep import BRep_Tool
    from OCP.BRepMesh import BRepMesh_IncrementalMesh
    from OCP.STEPControl import STEPControl_Reader
    from OCP.TopAbs import TopAbs_FACE
    from OCP.TopExp import TopExp_Explorer
    from OCP.TopLoc import TopLoc_Location
    from OCP.TopoDS import TopoDS

    shapes = []

    def mesh() -> None:
        reader = STEPControl_Reader()
        reader.ReadFile(str(model))
        reader.TransferRoots()
        shapes.append(reader.OneShape())
        BRepMesh_IncrementalMesh(shapes[-1], 1e-5 * size * millimetres, False, ANGLE, True)

    meshing = seconds(mesh)
    points: list[tuple[float, ...]] = []
    triangles: list[list[int]] = []
    faces = TopExp_Explorer(shapes[-1], TopAbs_FACE)
    while faces.More():
        place = TopLoc_Location()
        own = BRep_Tool.Triangulation_s(TopoDS.Face(faces.Current()), place)
        for index in range(own.NbTriangles() if own else 0):
            triangles.append([len(points) + k - 1 for k in own.Triangle(index + 1).Get()])
        for index in range(own.NbNodes() if own else 0):
            points.append(own.Node(index + 1).Transformed(place.Transformation()).Coord())
        faces.Next()

    start = time.perf_counter()
    scene = open3d.t.geometry.RaycastingScene()
    vertices = (np.array(points) / millimetres).astype(np.float32)
    tensor = open3d.core.Tensor
    scene.add_triangles(tensor(vertices), tensor(np.array(triangles, np.uint32)))
    scene.compute_occupancy(tensor(vertices[:1]))
    return meshing + time.perf_counter() - start, scene


def exported_speed(model: Path, points: Array, folder: Path) -> float:
    """Points a second of the exported C, on one core."""
    (folder / "field.c").write_text(solid("field", "--code=c", model)["code"] + LOOP)
    library = folder / f"{model.stem}.so"
    flags = ["-std=c99", "-O2", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, "-o", library, folder / "field.c", "-lm"], check=True)
    many, values = ctypes.CDLL(str(library)).implicit_many, np.empty(len(points))
    many.argtypes = [ctypes.c_long, ctypes.c_void_p, ctypes.c_void_p]
    return len(points) / seconds(lambda: many(len(points), points.ctypes.data, values.ctypes.data))


def compare(model: Path, folder: Path) -> None:
    info, rng = solid("info", model), np.random.default_rng(1)
    low, high = np.array(info["box"])
    millimetres = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}[info["unit"]]
    ready, scene = peer(model, float(np.linalg.norm(high - low)), millimetres)
    print(f"{model.name}: {readiness(model)}; the peer in {ready:.2f} s")

    points, directions = rng.uniform(low, high, (POINTS, 3)), rng.normal(size=(RAYS, 3))
    rays = np.hstack([points[:RAYS], directions / np.linalg.norm(directions, axis=1)[:, None]])
    np.save(folder / "points.npy", points)
    np.save(folder / "rays.npy", rays)
    answers = folder / "answers.npy"
    grid = ["grid", "--resolution", RESOLUTION]
    layout = solid(*grid, "--output", answers, model)
    nodes = np.indices(layout["shape"]).reshape(3, -1).T * layout["spacing"] + layout["origin"]

    def row(name: str, ours: list[Any], theirs: Callable[[Any], Any], given: Array) -> None:
        single = given.astype(np.float32)
        own = seconds(lambda: solid(*ours, "--output", answers, model))
        other = ready + seconds(lambda: theirs(single))
        # The mesh is only within 1e-5 of the size, so a few answers differ.
        close = 1e-4 * np.linalg.norm(high - low) if name != "contains" else 0
        share = np.isclose(np.load(answers).ravel(), theirs(single).numpy(), 0, close).mean()
        print(f"  {name:10} {own:5.2f} s, peer {other:5.2f} s: {other / own:4.1f} times", end="")
        print(f"; {share:.2%} of the answers agree", flush=True)

    row("grid", grid, scene.compute_signed_distance, nodes)
    contains = ["contains", "--points", folder / "points.npy"]
    row("contains", contains, scene.compute_occupancy, points)
    first = ["intersect", "--first", "--rays", folder / "rays.npy"]
    row("first hits", first, lambda given: scene.cast_rays(given)["t_hit"], rays)

    few = points[:TIMED].astype(np.float32)
    ours = exported_speed(model, points[:TIMED], folder)
    theirs = TIMED / seconds(lambda: scene.compute_signed_distance(few))
    print(f"  exported C {ours:.3g} a second, peer {theirs:.3g}: {ours / theirs:.0f} times")


def assembly(count: int) -> str:
    """The bracket of datasets/, mapped to the nodes of a lattice."""
    text = (ROOT / "datasets/solids/bracket.step").read_text()
    found = re.search(r"#(\d+) = ADVANCED_BREP_SHAPE_REPRESENTATION\('[^']*',\(#(\d+).*?#(\d+)\);",
                      text, re.DOTALL)  # fmt: skip
    assert found
    shape, origin, context = found.groups()
    lines, items = [f"#900000=REPRESENTATION_MAP(#{origin},#{shape});"], []
    for index in range(count):
        place = ",".join(f"{100 * (index // 50**k % 50)}." for k in range(3))
        first = 900_002 + 3 * index
        lines.append(f"#{first}=CARTESIAN_POINT('',({place}));")
        lines.append(f"#{first + 1}=AXIS2_PLACEMENT_3D('',#{first},$,$);")
        lines.append(f"#{first + 2}=MAPPED_ITEM('',#900000,#{first + 1});")
        items.append(f"#{first + 2}")
    lines.append(f"#900001=SHAPE_REPRESENTATION('',({','.join(items)}),#{context});")
    head, tail = text.replace(f",#{shape});", ",#900001);", 1).rsplit("ENDSEC;", 1)
    return head + "\n".join(lines) + "\nENDSEC;" + tail


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("models", nargs="*", type=Path)
    parser.add_argument("--instances", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        for model in arguments.models:
            compare(model, Path(name))
        for count in (1_000, 10_000, 100_000) if arguments.instances else ():
            model = Path(name) / "assembly.step"
            model.write_text(assembly(count))
            print(f"{len(solid('info', model)['bodies'])} instances: {readiness(model)}")


if __name__ == "__main__":
    main()
