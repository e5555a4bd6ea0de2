"""Reads the grids of `solid grid` back with NumPy, VTK and pynrrd: `read_back.py [BINARY]`."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import nrrd
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

ROOT = Path(__file__).resolve().parents[2]
MODEL = ROOT / "datasets/solids/bracket.step"
BINARY = sys.argv[1] if len(sys.argv) > 1 else ROOT / "target/release/implicitize"


def solid(*arguments):
    command = [BINARY, "solid", *arguments, "--json", MODEL]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def read_npy(path, name):
    return np.load(path), None, None


def read_vti(path, name):
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    flat = vtk_to_numpy(image.GetPointData().GetArray(name))
    values = flat.reshape(image.GetDimensions(), order="F").copy()
    return values, image.GetOrigin(), np.diag(image.GetSpacing())


def read_nrrd(path, name):
    values, header = nrrd.read(str(path))
    assert (header["content"], header["space units"]) == (name, ["mm"] * 3)
    return values, header["space origin"], header["space directions"]


def distances_at_nodes(layout, folder):
    """By another command, which knows nothing of grids."""
    indices = np.indices(layout["shape"]).reshape(3, -1).T
    np.savetxt(folder / "nodes.txt", layout["origin"] + layout["spacing"] * indices)
    nearest = solid("distance", "--points", folder / "nodes.txt")["nearest"]
    return np.reshape([answer["distance"] for answer in nearest], layout["shape"])


def check(suffix, read, folder):
    paths = {name: folder / f"{name}.{suffix}" for name in ("distance", "body")}
    files = ["--output", paths["distance"], "--bodies", paths["body"]]
    layout = solid("grid", "--resolution", "40", *files)
    expected = distances_at_nodes(layout, folder)
    # Otherwise exchanged axes or a lost sign could pass.
    assert len(set(layout["shape"])) > 1 and expected.min() < -1 and expected.max() > 1

    found = {}
    for name, path in paths.items():
        found[name], origin, steps = read(path, name)
        assert list(found[name].shape) == layout["shape"]
        if suffix != "npy":
            np.testing.assert_array_equal(origin, layout["origin"])
            np.testing.assert_array_equal(steps, layout["spacing"] * np.eye(3))
    assert (found["distance"].dtype, found["body"].dtype) == (np.float32, np.int32)
    np.testing.assert_allclose(found["distance"], expected, rtol=1e-6, atol=1e-6)
    is_clear = np.abs(expected) > 1e-6
    np.testing.assert_array_equal(found["body"][is_clear], np.where(expected < 0, 0, -1)[is_clear])
    print(f".{suffix}: {layout['shape']} nodes agree")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for suffix, read in [("npy", read_npy), ("vti", read_vti), ("nrrd", read_nrrd)]:
            check(suffix, read, Path(scratch))
