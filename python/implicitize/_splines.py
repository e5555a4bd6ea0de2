"""Bézier and NURBS curves and surfaces, from arrays or from geomdl."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _sympy
from ._common import Floats, Rebuilt, Recipe, floats, natural, shaped
from ._errors import InputError
from ._formulas import Parametrization, parameter_rows

_Curve: TypeAlias = _native.NurbsCurve
_Surface: TypeAlias = _native.NurbsSurface


def _with_axes(values: ArrayLike, count: int, name: str) -> Floats:
    array = floats(values, name)
    if array.ndim != count:
        raise InputError(f"{name} must have {count} axes, not the shape {array.shape}")
    return array


def _direction(count: int, degree: int | None, knots: ArrayLike | None) -> tuple[int, list[float]]:
    """The degree and the knots for so many control points. Either follows from the other."""
    if knots is not None:
        values = _with_axes(knots, 1, "knots").tolist()
        return natural(len(values) - count - 1 if degree is None else degree, "the degree"), values
    degree = natural(max(count - 1, 0) if degree is None else degree, "the degree")
    if degree >= count:
        raise InputError(f"degree {degree} needs more than {count} control points")
    inner = np.linspace(0, 1, count - degree + 1).tolist()
    return degree, [0.0] * degree + inner + [1.0] * degree


class _Spline(Rebuilt):
    _native: _Curve | _Surface

    @property
    def control_points(self) -> Floats:
        """The control points, not multiplied by their weights."""
        return self._native.control_points()

    @property
    def weights(self) -> Floats:
        """Their weights."""
        return self._native.weights()

    def _span(self, index: int) -> Parametrization:
        return Parametrization._wrap(self._native.span(index)[1], (_Spline._span, (self, index)))

    def spans(self) -> Iterator[tuple[list[tuple[float, float]], Parametrization]]:
        """For each knot span, its ranges and its exact formulas, which cross them from 0 to 1."""
        for index in range(self._native.span_count()):
            ranges, native = self._native.span(index)
            yield ranges, Parametrization._wrap(native, (_Spline._span, (self, index)))

    def _only_span(self) -> Parametrization:
        if (count := self._native.span_count()) > 1:
            raise InputError(
                f"the spline has {count} spans, each with its own formulas: take them from the"
                f" spans() of a {type(self).__name__}, or use local_equation or approximate"
            )
        return self._span(0)


class NurbsCurve(_Spline):
    """A curve with control points of the shape ``(n, 2)`` or ``(n, 3)``.

    With points alone it is a Bézier curve over ``[0, 1]``. A `degree` without `knots` gives evenly
    spaced knots over that range, clamped at both ends. Knots are repeated by their multiplicity.
    """

    _native: _Curve

    def __init__(
        self,
        points: ArrayLike,
        weights: ArrayLike | None = None,
        degree: int | None = None,
        knots: ArrayLike | None = None,
    ) -> None:
        net = _with_axes(points, 2, "control points")
        masses = None if weights is None else _with_axes(weights, 1, "weights")
        self._native = _native.NurbsCurve(*_direction(len(net), degree, knots), net, masses)

    @staticmethod
    def _wrap(native: _Curve, recipe: Recipe) -> NurbsCurve:
        curve = NurbsCurve.__new__(NurbsCurve)
        curve._native, curve._recipe = native, recipe
        return curve

    @staticmethod
    def from_geomdl(curve: Any) -> NurbsCurve:
        """The same curve as one of geomdl's."""
        return NurbsCurve(curve.ctrlpts, curve.weights, curve.degree, curve.knotvector)

    @property
    def degree(self) -> int:
        """The degree."""
        return self._native.degree()

    @property
    def knots(self) -> Floats:
        """The knots."""
        return np.array(self._native.knots())

    @property
    def domain(self) -> tuple[float, float]:
        """The lowest and the highest parameter."""
        return self._native.domain()

    def __call__(self, t: ArrayLike) -> Floats:
        """The points at parameters within the domain."""
        matrix, shape = parameter_rows([t], 1)
        return shaped(self._native.points(matrix), (*shape, self.control_points.shape[-1]))

    def __reduce__(self) -> Recipe:
        # A file's curve may use only part of its knots, which only its model can restore.
        data = self.control_points, self.weights, self.degree, self.knots
        return getattr(self, "_recipe", (NurbsCurve, data))

    def __repr__(self) -> str:
        return f"<NurbsCurve of degree {self.degree} with {len(self.weights)} control points>"


class NurbsSurface(_Spline):
    """A surface with a control net of the shape ``(m, n, 3)``.

    `degrees` and `knots` are pairs, for the two directions, and default as those of `NurbsCurve`.
    """

    _native: _Surface

    def __init__(
        self,
        points: ArrayLike,
        weights: ArrayLike | None = None,
        degrees: Sequence[int | None] = (None, None),
        knots: Sequence[ArrayLike | None] = (None, None),
    ) -> None:
        net = _with_axes(points, 3, "control points")
        masses = None if weights is None else _with_axes(weights, 2, "weights")
        if len(degrees) != 2 or len(knots) != 2:
            raise InputError("degrees and knots must each have two entries, for u and for v")
        (p, along_u), (q, along_v) = map(_direction, net.shape, degrees, knots)
        self._native = _native.NurbsSurface([p, q], [along_u, along_v], net, masses)

    @staticmethod
    def _wrap(native: _Surface, recipe: Recipe) -> NurbsSurface:
        surface = NurbsSurface.__new__(NurbsSurface)
        surface._native, surface._recipe = native, recipe
        return surface

    @staticmethod
    def from_geomdl(surface: Any) -> NurbsSurface:
        """The same surface as one of geomdl's, without its trims."""
        size = surface.ctrlpts_size_u, surface.ctrlpts_size_v
        weights = None if surface.weights is None else np.reshape(surface.weights, size)
        points = np.reshape(surface.ctrlpts, (*size, -1))
        return NurbsSurface(points, weights, surface.degree, surface.knotvector)

    @property
    def degrees(self) -> tuple[int, int]:
        """The degree in each direction."""
        return self._native.degrees()

    @property
    def knots(self) -> tuple[Floats, Floats]:
        """The knots in each direction."""
        along_u, along_v = self._native.knots()
        return np.array(along_u), np.array(along_v)

    @property
    def domain(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The range of each parameter."""
        return self._native.domain()

    def __call__(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The points at parameters within the domain. The two arrays broadcast."""
        matrix, shape = parameter_rows([u, v], 2)
        return shaped(self._native.points(matrix), (*shape, 3))

    def __reduce__(self) -> Recipe:
        data = self.control_points, self.weights, self.degrees, self.knots
        return getattr(self, "_recipe", (NurbsSurface, data))

    def __repr__(self) -> str:
        return f"<NurbsSurface of degrees {self.degrees} with {self.weights.shape} control points>"


def as_spline(value: Any) -> NurbsCurve | NurbsSurface | None:
    """The spline that an object stands for: ours, geomdl's, or an array of Bézier points."""
    if isinstance(value, NurbsCurve | NurbsSurface):
        return value
    if hasattr(value, "knotvector") and hasattr(value, "ctrlpts"):
        if value.pdimension > 2:
            raise InputError("a spline volume has no equation; pass its faces")
        return (NurbsCurve if value.pdimension == 1 else NurbsSurface).from_geomdl(value)
    if _sympy.is_sympy(value) or not (
        isinstance(value, list | tuple) or hasattr(value, "__array__")
    ):
        return None
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError("the rows of the control points differ in length") from None
    is_boxed = array.dtype.kind == "O" and array.ndim > 1
    if is_boxed and all(isinstance(entry, Rational | float) for entry in array.flat):
        rounded = floats(array, "control points")
        if any(
            isinstance(b, Rational) and Fraction(a) != b for a, b in zip(rounded.flat, array.flat)
        ):
            raise InputError("control points are floats; round these, or scale them to integers")
        array = rounded
    if array.dtype.kind not in "fiu" or array.ndim < 2:
        return None
    return NurbsCurve(array) if array.ndim == 2 else NurbsSurface(array)


def as_formulas(shape: object) -> Parametrization:
    """The formulas that an object stands for. A spline must have one span."""
    if isinstance(shape, Parametrization):
        return shape
    if spline := as_spline(shape):
        return spline._only_span()
    return Parametrization(shape)
