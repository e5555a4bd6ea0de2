"""Formulas, and the questions that are put to them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _reading, _sympy
from ._common import (
    Floats,
    Picture,
    Progress,
    Rebuilt,
    Recipe,
    finite,
    floats,
    natural,
    rows,
    shaped,
)
from ._errors import InputError
from ._polynomial import Equation, Polynomial

if TYPE_CHECKING:
    from typing_extensions import Unpack

# By default a point is on a shape if it is this near, beside 1 + its length.
_NEAR = 1e-9


class Options(TypedDict, total=False):
    """The keyword arguments of the calls on formulas. `implicitize.equation` describes them."""

    method: str | None
    monomials: Sequence[Sequence[int]] | None
    polytope: float | None
    sampling: str | None
    row_ratio: float | None
    equilibrate: bool | None
    refine: bool | None
    full_spectrum: bool | None
    elimination: str | None
    max_monomials: int | None
    seed: int
    progress: Progress


def native_options(
    options: Options, domain: list[list[float]] | None = None, tolerance: float | None = None
) -> _native.Options:
    """The options, checked."""
    natural(options.get("seed", 0), "seed", bits=64)
    natural(options.get("max_monomials") or 0, "max_monomials", bits=64)
    return _native.Options(**options, domain=domain, tolerance=tolerance)


@dataclass(frozen=True)
class Ideal:
    """All equations of a shape.

    Attributes:
        dimension: 1 for a curve, 2 for a surface.
        degree: the number of points in a general linear section.
        basis: the reduced Gröbner basis in graded reverse lexicographic order, or minimal
            generators if those were asked for.
        components: their ideals, if the shape has several.
    """

    dimension: int
    degree: int
    basis: list[Polynomial]
    components: tuple[Ideal, ...] = ()

    @staticmethod
    def _of(
        found: list[tuple[int, int, list[_native.Polynomial]]], symbols: dict[str, Any]
    ) -> Ideal:
        (dimension, degree, basis), *others = found
        polynomials = [Polynomial._wrap(native, symbols) for native in basis]
        components = tuple(Ideal._of([other], symbols) for other in others)
        return Ideal(dimension, degree, polynomials, components)

    def to_sympy(self) -> list[Any]:
        """The basis as SymPy expressions."""
        return [polynomial.to_sympy() for polynomial in self.basis]

    def _repr_latex_(self) -> str | None:
        if any(polynomial._repr_latex_() is None for polynomial in self.basis):
            return None
        lines = r" \\ ".join(f"{polynomial.to_latex()} &= 0" for polynomial in self.basis)
        return rf"$\begin{{aligned}} {lines} \end{{aligned}}$"


@dataclass(frozen=True, eq=False)
class Preimages:
    """The real parameters at which a shape gives a point.

    Attributes:
        parameters: one row for each preimage, ascending. There is none off the shape.
        infinitely_many: whether a continuum maps to the point, of which one member is listed.
    """

    parameters: Floats
    infinitely_many: bool

    @staticmethod
    def _of(report: str, width: int) -> Preimages:
        found = json.loads(report)
        parameters = np.array(found["parameters"], np.float64)
        return Preimages(parameters.reshape(len(parameters), width), found["infinitely_many"])


class Parametrization(Rebuilt):
    """A curve or surface given by one formula for each coordinate.

    Formulas are text, numbers or SymPy expressions, one by one or in a list or matrix. A dict, an
    ``Eq`` or text such as ``"x = cos t"`` names the coordinates. `constants` stay symbolic, and
    every other name is a parameter.
    """

    def __init__(self, *formulas: object, constants: object = ()) -> None:
        problem, self._symbols = _reading.read(formulas, constants)
        native = problem.parametrization()
        if native is None:
            raise InputError(
                "this call needs rational formulas of free parameters; equations, roots and"
                " functions of constants are for equation, ideal and Problem"
            )
        self._native, self._given, self._constants = native, formulas, constants
        self._problem: _native.Problem | None = problem
        self._recipe = partial(Parametrization, constants=constants), formulas

    @staticmethod
    def _wrap(native: _native.Parametrization, recipe: Recipe) -> Parametrization:
        shape = Parametrization.__new__(Parametrization)
        shape._native, shape._recipe, shape._symbols = native, recipe, {}
        shape._given, shape._constants, shape._problem = (), (), None
        return shape

    def _within_ranges(self, parameters: Sequence[float]) -> Sequence[float] | None:
        return self._problem.within_ranges(parameters) if self._problem else parameters

    def _polynomials(self, natives: Iterable[_native.Polynomial]) -> list[Polynomial]:
        return [Polynomial._wrap(native, self._symbols) for native in natives]

    @property
    def coordinates(self) -> tuple[str, ...]:
        """The names of the coordinates."""
        return tuple(self._native.coordinates())

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters in alphabetical order, and then of the constants."""
        return tuple(self._native.parameters())

    def __call__(self, *parameters: ArrayLike) -> Floats:
        """The points, from one array for each of `parameters`. A pole is not finite."""
        matrix, shape = parameter_rows(parameters, len(self.parameters))
        return shaped(self._native.points(matrix), (*shape, len(self.coordinates)))

    def equation(
        self, *, exact: bool = False, domain: ArrayLike | None = None, **options: Unpack[Options]
    ) -> Equation:
        """The implicit equation. See `implicitize.equation`."""
        native = native_options(options, None if domain is None else domain_of(domain, self))
        return Equation._of(self._native.equation(exact, native), self._symbols)

    def ideal(self, *, minimal: bool = False, **options: Unpack[Options]) -> Ideal:
        """All equations of the shape. See `implicitize.ideal`."""
        return Ideal._of([self._native.ideal(minimal, native_options(options))], self._symbols)

    def invert(
        self, point: ArrayLike, *, tolerance: float | None = None, **options: Unpack[Options]
    ) -> Preimages:
        """All real parameters at which the shape passes within `tolerance` of one point.

        The tolerance is a distance, by default 1e-9 times one more than the point's length.
        """
        at = finite(point, (len(self.coordinates),), "the point")
        if tolerance is None:
            tolerance = _NEAR * (1 + float(np.hypot.reduce(np.abs(at))))
        report = self._native.invert(at, tolerance, native_options(options))
        return Preimages._of(report, len(self.parameters))

    def inversion_formulas(
        self, **options: Unpack[Options]
    ) -> dict[str, tuple[Polynomial, Polynomial]]:
        """Each parameter as a numerator and a denominator in the coordinates."""
        return {
            name: (Polynomial._wrap(above, self._symbols), Polynomial._wrap(below, self._symbols))
            for name, above, below in self._native.inversion_formulas(native_options(options))
        }

    def analyze(self, **options: Unpack[Options]) -> dict[str, Any]:
        """Dimension, degrees, base points and seam curves, as in the command line's JSON."""
        return dict(json.loads(self._native.analyze(native_options(options))))

    def support(self, **options: Unpack[Options]) -> dict[str, Any]:
        """The monomials that can occur in the equation, as in the command line's JSON."""
        return dict(json.loads(self._native.support(native_options(options))))

    def mu_basis(self, **options: Unpack[Options]) -> list[Polynomial]:
        """The μ-basis of a curve: moving lines or planes that follow it."""
        return self._polynomials(self._native.mu_basis(native_options(options)))

    def matrix(self, *, kind: str = "moving", **options: Unpack[Options]) -> Floats:
        """Matrices ``m`` such that the rank of ``m[0] + x m[1] + y m[2] + ...`` drops on the shape.

        `kind` is ``"moving"`` or ``"dixon"``.
        """
        return self._native.matrix(kind, native_options(options))

    def plot(self, *, domain: ArrayLike | None = None, size: int = 480) -> Picture:
        """A picture of a plane curve or a surface, over one range for each parameter."""
        stated = self._problem.domain() if self._problem else None
        ranges = stated if domain is None else domain_of(domain, self)
        return Picture(self._native.picture(natural(size, "size"), ranges))

    def __repr__(self) -> str:
        if self._given:
            return f"Parametrization({', '.join(map(repr, self._given))})"
        return (
            f"<Parametrization ({', '.join(self.parameters)}) -> ({', '.join(self.coordinates)})>"
        )


class Parametrized(Parametrization):
    """The formulas that `implicitize.parametrize` found.

    Attributes:
        formulas: their text.
        is_rational: whether all coefficients are rational.
        note: what their user should know, if anything.
    """

    def __init__(self, report: str, symbols: dict[str, Any]) -> None:
        found = json.loads(report)
        super().__init__(dict(zip(found["variables"], found["formulas"])))
        self.formulas: list[str] = found["formulas"]
        self.is_rational: bool = found["rational"]
        self.note: str | None = found.get("note")
        self._symbols, self._recipe = symbols, (Parametrized, (report, symbols))

    def to_sympy(self) -> list[Any]:
        """The formulas as SymPy expressions."""
        return [_sympy.expression(formula, self.parameters, {}) for formula in self.formulas]


def parameter_rows(parameters: Sequence[ArrayLike], count: int) -> tuple[Floats, tuple[int, ...]]:
    """One row of parameters for each point, and the shape to which the arrays broadcast."""
    if len(parameters) != count:
        raise TypeError(f"{count} parameters are needed, not {len(parameters)}")
    arrays = np.broadcast_arrays(*(floats(values, "parameters") for values in parameters))
    return rows(np.stack(arrays, axis=-1), count, "parameters")


def domain_of(domain: ArrayLike, shape: Parametrization) -> list[list[float]]:
    """One range for each parameter. That of a curve needs no outer list."""
    ranges = np.atleast_2d(floats(domain, "domain"))
    return list(finite(ranges, (len(shape.parameters), 2), "domain"))
