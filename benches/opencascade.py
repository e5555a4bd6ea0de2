#!/usr/bin/env python3
"""Models and queries beside OpenCASCADE. Needs PyPI's cadquery-ocp-novtk and numpy, Linux and GNU time.

    mesh FILE      `approximate` beside BRepMesh, both at 1e-5 of the model's size
    read           reading a generated STEP file of 100 MB
    queries FILE   rays beside IntCurvesFace_ShapeIntersector, inversions beside ShapeAnalysis_Surface
    all FILE       each of these

FILE holds Bézier patches, as .bpt or in Newell's format. Our command's time is the whole process on all cores.
OpenCASCADE's is that of its calls alone, from Python, with the faces built beforehand.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.collections import Array2_gp_Pnt
from OCP.Geom import Geom_BezierSurface
from OCP.gp import gp_Dir, gp_Lin, gp_Pnt
from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.STEPControl import STEPControl_Reader
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Compound

from product import BINARY, ROOT

# OpenCASCADE's own default for points that count as the same.
CONFUSION = 1e-7

# BRepMesh's default limit on the angle between neighbouring triangles.
ANGLE = 0.5


def read_nets(path):
    """The control points of each patch."""
    lines = Path(path).read_text(encoding="utf-8-sig").replace(",", " ").splitlines()
    rows = iter([[float(word) for word in line.split()] for line in lines if line.strip()])
    nets, indexed = [], []
    for _ in range(int(next(rows)[0])):
        header = [int(number) for number in next(rows)]
        if len(header) == 16:
            indexed.append(np.reshape(header, (4, 4)) - 1)
        else:
            nets.append(np.array([[next(rows) for _ in range(header[1] + 1)] for _ in range(header[0] + 1)]))
    vertices = np.array(list(rows)[1:])
    return nets + [vertices[indices] for indices in indexed]


class Patches:
    """A file's patches as OpenCASCADE's surfaces, faces and one shape, with the box round them."""

    def __init__(self, path):
        self.surfaces, self.faces, self.shape, builder = [], [], TopoDS_Compound(), BRep_Builder()
        builder.MakeCompound(self.shape)
        for net in read_nets(path):
            poles = Array2_gp_Pnt(1, net.shape[0], 1, net.shape[1])
            for i, j in np.ndindex(net.shape[:2]):
                poles.SetValue(i + 1, j + 1, gp_Pnt(*net[i, j]))
            self.surfaces.append(Geom_BezierSurface(poles))
            self.faces.append(BRepBuilderAPI_MakeFace(self.surfaces[-1], CONFUSION).Face())
            builder.Add(self.shape, self.faces[-1])
        grid = np.linspace(0, 1, 9)
        points = np.array([surface.Value(u, v).Coord() for surface in self.surfaces for u in grid for v in grid])
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        self.size = float(np.linalg.norm(self.high - self.low))


def timed(call):
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def ours(arguments, repeats):
    """The median seconds of the whole process, and from a run of its own the JSON result and the peak MB."""
    if not BINARY.exists():
        sys.exit("run `cargo build --release` first")
    command = [BINARY, *arguments, "--json"]
    first = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True)
    if first.returncode:
        sys.exit(first.stderr)
    times = [timed(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))[1] for _ in range(repeats)]
    return statistics.median(times), json.loads(first.stdout), int(first.stderr.split()[-1]) * 1024 / 1e6


def mesh(options):
    tolerance = options.share * Patches(options.file).size
    seconds, result, _ = ours(["approximate", "--tolerance", repr(tolerance), options.file], options.repeats)
    pieces = [piece for shape in result["shapes"] for piece in shape["pieces"]]
    print(f"Tolerance {tolerance:.3e}; the target is 50 times faster.")
    print(f"  implicitize {seconds:.3f} s, {len(pieces)} pieces, worst bound {max(p['bound'] for p in pieces):.3e}")
    for parallel, name in (False, "one thread"), (True, "all cores"):
        model = Patches(options.file)
        _, theirs = timed(lambda: BRepMesh_IncrementalMesh(model.shape, tolerance, False, ANGLE, parallel))
        triangles = sum(BRep_Tool.Triangulation_s(face, TopLoc_Location()).NbTriangles() for face in model.faces)
        print(f"  BRepMesh on {name} {theirs:.3f} s, {triangles} triangles: ratio {theirs / seconds:.1f}")


def write_copies(source, target, megabytes):
    """A STEP file of renumbered copies of another's entities."""
    head, rest = source.read_text().split("DATA;", 1)
    data, tail = rest.rsplit("ENDSEC;", 1)
    parts = re.split(r"#(\d+)", data)
    texts, numbers = parts[::2], [int(number) for number in parts[1::2]]
    with target.open("w") as out:
        out.write(head + "DATA;")
        shift = 0
        while out.tell() < megabytes * 1e6:
            out.write("".join(f"{text}#{number + shift}" for text, number in zip(texts, numbers)) + texts[-1])
            shift += max(numbers)
        out.write("ENDSEC;" + tail)


def read(options):
    print("The target is 100 MB in under 3 s and 1000 MB of memory.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.step")
        write_copies(ROOT / "datasets/models/fillets.step", path, options.megabytes)
        # A tolerance of 0 is refused only after the whole file is read, so this times the reader alone.
        command = ["/usr/bin/time", "-f", "%M", BINARY, "approximate", "--tolerance=0", path]
        runs = [timed(lambda: subprocess.run(command, capture_output=True, text=True)) for _ in range(options.repeats)]
        if "tolerance must be positive" not in runs[0][0].stderr:
            sys.exit(runs[0][0].stderr)
        seconds, peak = statistics.median(run[1] for run in runs), int(runs[0][0].stderr.split()[-1]) * 1024 / 1e6
        print(f"  implicitize reads {path.stat().st_size / 1e6:.0f} MB in {seconds:.2f} s and {peak:.0f} MB")
        whole, result, peak = ours(["approximate", path], 1)
        counts = f"{len(result['shapes'])} shapes ({len(result['skipped'])} skipped)"
        print(f"  and approximates its {counts} in {whole:.2f} s and {peak:.0f} MB, reading and printing included")
        status, theirs = timed(lambda: STEPControl_Reader().ReadFile(str(path)))
        print(f"  STEPControl_Reader.ReadFile {theirs:.2f} s ({status.name}): ratio {theirs / seconds:.1f}")


def random_rays(model, count, rng):
    """Rays from a sphere round the model towards points of its box."""
    outward = rng.normal(size=(count, 3))
    origins = (model.low + model.high) / 2 + model.size * outward / np.linalg.norm(outward, axis=1, keepdims=True)
    directions = rng.uniform(model.low, model.high, (count, 3)) - origins
    return np.hstack([origins, directions / np.linalg.norm(directions, axis=1, keepdims=True)])


def peer_rays(model, rays):
    """The number of hits of each ray, and the rays per second."""
    intersector = IntCurvesFace_ShapeIntersector()
    intersector.Load(model.shape, CONFUSION)
    lines = [gp_Lin(gp_Pnt(*ray[:3]), gp_Dir(*ray[3:])) for ray in rays]

    def cast(line):
        intersector.Perform(line, 0.0, 3 * model.size)
        return intersector.NbPnt()

    counts, seconds = timed(lambda: [cast(line) for line in lines])
    return counts, len(lines) / seconds


def peer_inversions(model, count, rng):
    """Inversions per second of points on known patches."""
    analyses = [ShapeAnalysis_Surface(surface) for surface in model.surfaces]
    patches = rng.integers(len(analyses), size=count)
    cases = [(analyses[patch], model.surfaces[patch].Value(*rng.random(2))) for patch in patches]
    return count / timed(lambda: [analysis.ValueOfUV(point, CONFUSION) for analysis, point in cases])[1]


def queries(options):
    model, rng = Patches(options.file), np.random.default_rng(0)
    rays = random_rays(model, options.rays, rng)
    counts, ray_rate = peer_rays(model, rays[: options.sample])
    peers = {"rays": ray_rate, "inversions": peer_inversions(model, options.sample, rng)}
    print(f"OpenCASCADE on one thread: {ray_rate:.0f} rays and {peers['inversions']:.0f} inversions per second.")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rays.txt")
        np.savetxt(path, rays, fmt="%.17g")
        seconds, result, _ = ours(["intersect", "--rays", path, options.file], options.repeats)
        command = ["cargo", "bench", "--quiet", "--bench", "queries", "--", Path(options.file).resolve(), path]
        printed = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout
    same = sum(len(hits) == count for hits, count in zip(result["hits"], counts))
    print(f"  intersect, {len(rays)} rays in {seconds:.3f} s: ratio {len(rays) / seconds / ray_rate:.1f}, target 20")
    print(f"  the same number of hits on {same} of {len(counts)} rays")
    for hits, count in zip(result["hits"], counts):
        if len(hits) != count:
            print(f"    {count} against our {[(hit['id'], *(round(t, 7) for t in hit['parameters'])) for hit in hits]}")

    for name, theirs in peers.items():
        rate = float(re.search(rf"^{name} per second: (\S+)", printed, re.M)[1])
        print(f"  the library on one thread, {rate:.0f} {name} per second: ratio {rate / theirs:.1f}, target 30")


def main():
    parts = {"mesh": mesh, "read": read, "queries": queries}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=[*parts, "all"])
    parser.add_argument("file", nargs="?", default=ROOT / "datasets/models/vase.bpt", help="default: the vase")
    parser.add_argument("--repeats", type=int, default=5, help="runs of our command, of which the median counts")
    parser.add_argument("--share", type=float, default=1e-5, help="the tolerance, as a share of the model's size")
    parser.add_argument("--megabytes", type=float, default=100, help="the size of the STEP file")
    parser.add_argument("--rays", type=int, default=300_000, help="rays for `intersect`")
    parser.add_argument("--sample", type=int, default=20_000, help="rays and points for OpenCASCADE")
    options = parser.parse_args()
    for name, part in parts.items():
        if options.part in (name, "all"):
            part(options)


if __name__ == "__main__":
    main()
