import copy
import json
import pickle

import cadquery
import implicitize
import nrrd
import numpy as np
import pytest
from implicitize import Solid


def box_distance(points, half):
    beyond = np.abs(points) - half
    return np.linalg.norm(np.maximum(beyond, 0), axis=-1) + np.minimum(beyond.max(axis=-1), 0)


@pytest.mark.parametrize(
    "form",
    [
        lambda part: part,
        lambda part: part.val(),
        lambda part: part.val().wrapped,
        lambda part: cadquery.Assembly(part),
    ],
)
def test_a_cadquery_box_has_the_distance_of_a_box(form, capfd):
    solid = Solid(form(cadquery.Workplane().box(2, 4, 6)))
    points = np.random.default_rng(0).uniform(-4, 4, (10, 20, 3))
    expected = box_distance(points, [1, 2, 3])
    np.testing.assert_allclose(solid(points), expected, atol=1e-12)
    np.testing.assert_array_equal(solid.contains(points), expected < 0)
    np.testing.assert_allclose(solid.bounds, [[-1, -2, -3], [1, 2, 3]], atol=1e-9)
    assert capfd.readouterr() == ("", "")


def test_an_assembly_is_placed():
    ball = cadquery.Workplane().sphere(1)
    pair = cadquery.Assembly().add(ball).add(ball, loc=cadquery.Location((5, 0, 0)), name="other")
    solid = pickle.loads(pickle.dumps(Solid(pair)))
    assert sorted(solid.body_at([[0, 0, 0], [5, 0, 0], [2.5, 0, 0]])) == [-1, 0, 1]
    assert [body.volume for body in solid.bodies] == pytest.approx([4 / 3 * np.pi] * 2)
    assert implicitize.approximate(ball).primitives.popitem()[1]["type"] == "sphere"
    with pytest.raises(TypeError, match="Workplane"):
        Solid(cadquery.Workplane())


def test_measures_are_opencascades(root, bracket):
    expected = json.loads((root / "datasets/solids/measures.json").read_text())["bracket"]
    assert (bracket.volume, bracket.area) == pytest.approx((expected["volume"], expected["area"]))
    assert (bracket.unit, bracket.is_closed, bracket.skipped) == ("mm", True, [])
    assert len(bracket.bodies[0].faces) == expected["faces"]


def test_any_float_type_and_memory_order(block):
    points = np.random.default_rng(1).integers(-5, 45, (4, 6, 3)).astype(float)
    expected = block.distance(points)
    unaligned = np.frombuffer(b"\0" + points.tobytes(), offset=1).reshape(points.shape)
    types = [np.float16, np.float32, np.longdouble, ">f8", np.int32]
    others = [np.asfortranarray(points), unaligned, points.tolist()]
    for same in [*(points.astype(kind) for kind in types), *others]:
        np.testing.assert_array_equal(block.distance(same), expected)
    np.testing.assert_array_equal(block.distance(points[::-1, ::2]), expected[::-1, ::2])
    assert block.distance([-3, 15, 10]) == pytest.approx(3)
    assert np.isscalar(block.contains([1, 1, 1]))
    assert block.nearest(np.empty((0, 2, 3))).point.shape == (0, 2, 3)


def test_nearest_points(bracket):
    points = np.random.default_rng(2).uniform(*bracket.bounds, (5, 40, 3))
    found = bracket.nearest(points)
    np.testing.assert_array_equal(found.distance, bracket.distance(points))
    reached = found.point + found.distance[..., None] * found.normal
    np.testing.assert_allclose(reached, points, atol=1e-4)
    assert set(found.face.flat) <= set(bracket.bodies[0].faces)
    low, high = bracket.distance_range(*bracket.bounds)
    assert low <= found.distance.min() and found.distance.max() <= high


def test_rays(block):
    origins = [[[-1, 15, 10], [-1, 50, 10]]]
    first = block.first_hit(origins, [2, 0, 0])
    assert first.distance.tolist() == [[1, np.inf]] and first.body.tolist() == [[0, -1]]
    assert first.normal[0, 0].tolist() == [-1, 0, 0]
    every = block.intersect(origins, [2, 0, 0])
    np.testing.assert_allclose(every.point[:, 0], [0, 8, 30, 40], atol=1e-9)
    assert every.ray.tolist() == [0] * 4


def test_grids(block, tmp_path):
    grid = pickle.loads(pickle.dumps(block.grid(24)))
    assert (max(grid.shape), np.asarray(grid).dtype) == (24, np.float32)
    np.testing.assert_allclose(grid, block.distance(grid.points()), atol=1e-5)
    bodies = block.grid(24, bodies=True)
    np.testing.assert_array_equal(bodies.values == 0, grid.values < 0)
    assert block.grid(10, bounds=[[0] * 3, [40] * 3]).shape == (10, 10, 10)

    grid.save(tmp_path / "grid.npy")
    np.testing.assert_array_equal(np.load(tmp_path / "grid.npy"), grid.values)
    bodies.save(tmp_path / "bodies.NRRD")
    values, header = nrrd.read(str(tmp_path / "bodies.NRRD"))
    np.testing.assert_array_equal(values, bodies.values)
    np.testing.assert_array_equal(header["space origin"], grid.origin)
    with pytest.raises(implicitize.InputError, match=r"\.vti"):
        grid.save(tmp_path / "grid.txt")
    assert len(list(tmp_path.iterdir())) == 2


def test_a_pickle_needs_no_file(root, tmp_path, block):
    path = tmp_path / "block.step"
    path.write_bytes((root / "datasets/solids/hollow-block.step").read_bytes())
    solid = Solid.read(path)
    path.unlink()
    assert pickle.loads(pickle.dumps(solid))([3, 4, 5]) == block([3, 4, 5])
    assert copy.deepcopy(solid) is solid


def test_an_open_sheet_has_no_inside():
    sheet = Solid([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]]])
    assert (sheet.is_closed, sheet.volume) == (False, None)
    assert sheet([0.5, 0.5, -2]) == pytest.approx(2)
    with pytest.raises(implicitize.Error):
        sheet.check_closed()


def test_the_field_keeps_its_promise(block, tmp_path):
    field = block.field("0.01mm")
    assert (field.tolerance, field.unit) == (0.01, "mm")
    np.testing.assert_array_equal(field.bounds, block.bounds)
    points = np.random.default_rng(3).uniform(-5, 45, (30, 100, 3))
    values, distances = field(points), block(points)
    is_clear = np.abs(distances) > 0.011
    np.testing.assert_array_equal(field.contains(points)[is_clear], distances[is_clear] < 0)
    assert np.all(np.abs(values) <= np.abs(distances) + 0.011)
    np.testing.assert_allclose(field.gradient([[20, 15, 20.001]]), [[0, 0, 1]], atol=1e-3)
    low, high = field.range([-5] * 3, [45] * 3)
    assert low <= values.min() and values.max() <= high
    grid = field.grid(12)
    np.testing.assert_allclose(grid, field(grid.points()), atol=1e-5)

    field.save(tmp_path / "block.field")
    for same in [
        implicitize.Field.load(tmp_path / "block.field"),
        pickle.loads(pickle.dumps(field)),
    ]:
        np.testing.assert_array_equal(same(points), values)
    assert "double implicit_solid" in field.source("c")
    assert "<title>a &#60; b</title>" in field.page("a < b")
    assert field.texture().dtype == np.uint32
    with pytest.raises(implicitize.LimitError, match="max_leaves="):
        block.field(0.01, max_leaves=2)
