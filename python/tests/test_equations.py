import json
import pickle
from fractions import Fraction

import implicitize
import numpy as np
import pytest
import sympy
from implicitize import Equation, Parametrization, Polynomial
from sympy.abc import s, t, x, y, z

FOLIUM = [3 * t**2 / (t**3 + 1), 3 * t / (t**3 + 1)]


@pytest.mark.parametrize(
    "shape",
    [
        FOLIUM,
        [FOLIUM],
        [sympy.Matrix(FOLIUM)],
        [sympy.Tuple(*FOLIUM)],
        [np.array(FOLIUM)],
        [sympy.Curve(FOLIUM, (t, 0, 1))],
        [{x: FOLIUM[0], y: FOLIUM[1]}],
        [sympy.Eq(x, FOLIUM[0]), sympy.Eq(y, FOLIUM[1])],
        ["3t^2/(t^3+1), 3t/(t^3+1)"],
        ["3t^2/(t^3+1)", FOLIUM[1]],
        [Parametrization(FOLIUM)],
    ],
)
def test_every_form_of_formulas_gives_the_folium(shape):
    assert implicitize.equation(*shape, exact=True).to_sympy() == x**3 + y**3 - 3 * x * y


@pytest.mark.parametrize("name", ["enneper", "torus", "teapot-rim", "bicubic"])
def test_exact_coefficients_are_the_reference_integers(root, name):
    case = json.loads((root / f"datasets/equations/{name}.json").read_text())
    found = implicitize.equation(case["formulas"], exact=True)
    assert found.terms == {tuple(m["exponents"]): int(m["coefficient"]) for m in case["terms"]}
    assert all(type(c) is int for c in found.terms.values())
    assert (found.degree, found.accuracy.confidence_bits) == (case["degree"], 100)


def test_integers_past_pythons_limit_on_digits_survive():
    huge = Polynomial(["x"], {(1,): 7**9000, (0,): -1})
    assert pickle.loads(pickle.dumps(huge)).terms[1,] == 7**9000
    with pytest.raises(implicitize.LimitError, match="to_float"):
        huge([1.0])


def test_options_reach_the_library():
    for method in ["interpolation", "sections", "resultant", "moving", "groebner"]:
        assert implicitize.equation(FOLIUM, exact=True, method=method).method == method
    found = implicitize.equation(FOLIUM, method="svd", full_spectrum=True, sampling="unitary")
    assert not found.is_exact and found.accuracy.coefficient_error < 1e-15
    assert len(found.accuracy.singular_values["all"]) == 3
    with pytest.raises(implicitize.LimitError, match="max_monomials="):
        implicitize.equation("s^5 + t, t^5 + s^2, s^3 t^4", max_monomials=3)


def test_sympy_numbers_and_symbols_keep_their_meaning():
    a = sympy.Symbol(r"\rho", positive=True)
    circle = implicitize.equation(a * sympy.cos(t), a * sympy.sin(t), constants=[a], exact=True)
    assert pickle.loads(pickle.dumps(circle)).to_sympy() == x**2 + y**2 - a**2
    assert str(implicitize.equation(t, 0.1 * t, exact=True)) == "x - 10*y = 0"
    assert str(implicitize.equation(t, Fraction(1, 3), exact=True)) == "3*y - 1 = 0"
    assert implicitize.equation(sympy.E * t, t).terms[0, 1] == pytest.approx(-np.e, rel=1e-15)


@pytest.mark.parametrize(
    "odd",
    [
        sympy.I * t,
        sympy.Function("f")(t),
        sympy.oo,
        t > 1,
        np.nan,
        sympy.Symbol("pi"),
        sympy.Symbol("u v"),
    ],
)
def test_what_would_be_misread_is_refused(odd):
    with pytest.raises(implicitize.InputError):
        implicitize.equation(t, odd)


def test_values_and_gradients_are_those_of_the_polynomial_as_it_is_printed():
    found = implicitize.equation("cos(t)/3, sin(t)/2", exact=True)
    points = np.random.default_rng(0).normal(size=(4, 5, 2))
    expected = sympy.lambdify([x, y], found.to_sympy())(points[..., 0], points[..., 1])
    np.testing.assert_allclose(found(points), expected, rtol=1e-13)
    np.testing.assert_allclose(found.gradient(points), points * [18, 8])
    assert found.to_float().terms[2, 0] == 1.0


@pytest.mark.parametrize("exact", [False, True])
def test_saved_and_pickled_equations_keep_their_evidence(tmp_path, exact):
    found = implicitize.equation("cos(t)/3, sin(t)/7", exact=exact)
    found.save(tmp_path / "ellipse.json")
    for copy in [Equation.load(tmp_path / "ellipse.json"), pickle.loads(pickle.dumps(found))]:
        assert (copy, copy.method, copy.accuracy) == (found, found.method, found.accuracy)
        assert copy.is_exact == exact


def test_a_name_in_a_saved_equation_stays_a_name():
    name = "exit(3)"
    assert Polynomial([name], {(1,): 1}).to_sympy() == sympy.Symbol(name)


def test_the_ideal_is_sympys_groebner_basis():
    found = implicitize.ideal(t, t**2, t**3)
    assert (found.dimension, found.degree) == (1, 3)
    expected = sympy.groebner([y - x**2, z - x**3], x, y, z, order="grevlex")
    assert set(found.to_sympy()) == set(expected)
    assert len(implicitize.ideal(t, t**2, t**3, minimal=True).basis) == 2


def test_inversion():
    node = Parametrization("t^2 - 1, t^3 - t")
    assert node.invert([0, 0]).parameters.tolist() == [[-1.0], [1.0]]
    assert implicitize.invert([t**2 - 1, t**3 - t], [3, 5]).parameters.shape == (0, 1)
    above, below = node.inversion_formulas()["t"]
    assert above.to_sympy() / below.to_sympy() == y / x


def test_a_parametrization_satisfies_its_equation():
    sphere = sympy.Eq(x**2 + y**2 + z**2, 4)
    found = pickle.loads(pickle.dumps(implicitize.parametrize(sphere)))
    assert found.is_rational
    assert sympy.simplify(sum(f**2 for f in found.to_sympy())) == 4
    points = found(np.arange(3)[:, None], np.arange(4))
    np.testing.assert_allclose(np.linalg.norm(points, axis=-1), np.full((3, 4), 2.0))


def test_the_other_questions():
    shape = Parametrization(s, t, s * t)
    assert shape.analyze()["degree"] == 2
    assert sorted(shape.support()["monomials"]) == [[0, 0, 1], [1, 1, 0]]
    folium = Parametrization(FOLIUM)
    assert len(folium.mu_basis()) == 2
    on, off = (np.tensordot([1, *p], folium.matrix(), 1) for p in ([1.5, 1.5], [1.0, 2.5]))
    assert np.linalg.matrix_rank(on, tol=1e-10) == np.linalg.matrix_rank(off, tol=1e-10) - 1
