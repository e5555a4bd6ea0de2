import pickle
from fractions import Fraction

import implicitize
import numpy as np
import pytest
from geomdl import NURBS, BSpline, multi, utilities
from implicitize import Approximation, Model, NurbsCurve, NurbsSurface

WAVE = np.array([[0, 2], [30, 4], [-20, 6], [10, 8]])


def geomdl_surface(rational):
    surface, rng = (NURBS if rational else BSpline).Surface(), np.random.default_rng(1)
    surface.degree_u, surface.degree_v = 2, 3
    points = [[i, j, rng.uniform(0, 0.5)] for i in range(4) for j in range(5)]
    if rational:
        weights = rng.uniform(0.8, 1.2, len(points))
        points = [[*(w * c for c in point), w] for point, w in zip(points, weights)]
    surface.set_ctrlpts(points, 4, 5)
    surface.knotvector_u = utilities.generate_knot_vector(2, 4)
    surface.knotvector_v = utilities.generate_knot_vector(3, 5)
    return surface


def test_a_geomdl_arc_gives_the_circle():
    arc = NURBS.Curve()
    arc.degree = 2
    arc.ctrlptsw = [[1, 0, 1], [1, 1, 1], [0, 2, 2]]
    arc.knotvector = [0, 0, 0, 1, 1, 1]
    assert str(implicitize.equation(arc, exact=True)) == "x^2 + y^2 - 1 = 0"
    (hit,) = implicitize.intersect(arc, [[0, 0], [3, 4]]).points
    np.testing.assert_allclose(hit.point, [0.6, 0.8])


def test_control_nets_are_bezier_shapes():
    assert str(implicitize.equation([[-1, 1], [0, -1], [1, 1]], exact=True)) == "x^2 - y = 0"
    assert str(implicitize.equation([[0, 0], [Fraction(1, 2), 1]], exact=True)) == "2*x - y = 0"
    with pytest.raises(implicitize.InputError, match="scale them"):
        implicitize.equation([[0, 0], [Fraction(1, 3), 1]], exact=True)
    net = np.array([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]], np.float32)
    assert str(implicitize.equation(net, exact=True)) == "x*y - z = 0"


@pytest.mark.parametrize("rational", [False, True])
def test_a_geomdl_surface_is_approximated_within_the_tolerance(rational):
    surface = geomdl_surface(rational)
    at = np.random.default_rng(2).uniform(size=(20, 2))
    points = np.array(surface.evaluate_list(at.tolist()))
    ours = pickle.loads(pickle.dumps(NurbsSurface.from_geomdl(surface)))
    np.testing.assert_allclose(ours(*at.T), points, atol=1e-13)

    found = implicitize.approximate(surface, 1e-3)
    assert max(piece.bound for piece in found.pieces) <= 1e-3
    where = found.locate(points)
    assert set(where.side) == {"on"}
    np.testing.assert_allclose(where.parameters, at, atol=1e-6)
    np.testing.assert_allclose(found.invert(points[0]).parameters, at[:1], atol=1e-9)
    hits = found.first_hit(points + [0, 0, 2], [0, 0, -1])
    np.testing.assert_allclose(hits.distance, 2)
    np.testing.assert_allclose(hits.parameters, at, atol=1e-9)

    piece = found.pieces[where.piece[0]]
    local = piece.axes @ (points[0] + 0.01 - piece.origin)
    assert piece(points[0] + 0.01) == pytest.approx(piece.polynomial(local))
    np.testing.assert_allclose(piece.gradient(points[0]), where.gradient[0])


def test_lists_and_containers_of_surfaces_are_models():
    surfaces = [geomdl_surface(False), geomdl_surface(True)]
    nets = [NurbsSurface.from_geomdl(surface).control_points for surface in surfaces]
    for many in [surfaces, multi.SurfaceContainer(surfaces), nets]:
        assert pickle.loads(pickle.dumps(Model(many))).ids == [1, 2]
    assert Model(nets[0].tolist()).ids == [1]


def test_each_span_has_its_own_equation():
    curve = NurbsCurve([[0, 0], [1, 2], [3, 2], [4, -1]], degree=2)
    with pytest.raises(implicitize.InputError, match="2 spans"):
        implicitize.equation(curve)
    for [(low, high)], formulas in curve.spans():
        found = pickle.loads(pickle.dumps(formulas)).equation()
        np.testing.assert_allclose(found(curve(np.linspace(low, high))), 0, atol=1e-12)


def test_crossings():
    found = implicitize.intersect(WAVE, WAVE[:, ::-1])
    assert len(found.points) == 9 and max(hit.error for hit in found.points) < 1e-12
    assert implicitize.intersect("M 0 0 H 4", "M 5 0 H 3").overlaps == [((0.75, 1), (1, 0.5))]
    (hit,) = implicitize.intersect("t, t^2", "M 0 4 H 8").points
    assert (hit.point, hit.parameter, hit.other_parameters) == ((2, 4), 2, (0.25,))
    (hit,) = implicitize.intersect("0, 1, t", ["u", "v", "u + 3v"]).points
    assert (hit.point, hit.contact) == ((0, 1, 3), "transversal")


def test_files_and_saved_approximations(root, tmp_path):
    model = Model.read(root / "datasets/models/blade.step")
    found = model.approximate("0.01mm")
    assert (found.unit, list(found.primitives)) == (model.unit, model.ids)
    found.save(tmp_path / "blade.json")
    points = np.random.default_rng(3).uniform(*model.bounds, size=(50, 3))
    for copy in [Approximation.load(tmp_path / "blade.json"), pickle.loads(pickle.dumps(found))]:
        np.testing.assert_array_equal(copy.locate(points).value, found.locate(points).value)
    assert "double" in found.source("c") and "f64" in found.source("rust")


def test_formulas_over_a_domain_and_plane_points():
    found = implicitize.approximate("t, t^2", 1e-6, domain=(-1, 1))
    assert found.locate([[0.5, 0.25], [0.5, 0.2501]]).side.tolist() == ["on", "below"]
    np.testing.assert_allclose(found.invert([0.5, 0.25]).parameters, [[0.5]])


def test_a_local_equation_holds_a_span_far_from_the_origin():
    surface = NurbsSurface.from_geomdl(geomdl_surface(False))
    far = NurbsSurface(surface.control_points + 1e5, None, surface.degrees, surface.knots)
    found = pickle.loads(
        pickle.dumps(implicitize.local_equation(far, at=(0.1, 0.9), tolerance=1e-4))
    )
    assert (found.domain, found.method) == ([(0, 0.5), (0.5, 1)], "fit") and found.bound <= 1e-4
    points = far(np.linspace(0, 0.5, 7)[:, None], np.linspace(0.5, 1, 7))
    assert np.all(np.abs(found(points)) <= 1.1e-4 * np.linalg.norm(found.gradient(points), axis=-1))

    circle = "1e12 + cos t, 1e12 + sin t"
    with pytest.warns(RuntimeWarning, match="local_equation"):
        assert implicitize.equation(circle).accuracy.strays
    found = implicitize.local_equation(circle, domain=(0, 2 * np.pi), exact=True)
    assert (str(found.polynomial), found([1e12, 1e12 + 2])) == ("x^2 + y^2 - 1", 3)
