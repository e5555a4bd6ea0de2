"""The easy calls, which take a shape in whatever form its user has it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _native
from ._approximation import Approximation
from ._common import Progress, natural
from ._errors import LimitError
from ._formulas import Ideal, Options, Parametrization, Parametrized, Preimages, native_options
from ._model import as_model
from ._polynomial import Equation, Polynomial
from ._problem import Problem
from ._splines import as_formulas, as_spline

if TYPE_CHECKING:
    from typing_extensions import Unpack

# As on the command line.
_MAX_THREADS = 1024


def _posed(
    shape: tuple[object, ...],
    constants: object,
    coordinates: object,
    envelope: object,
    offset: object,
) -> Problem | Parametrization:
    """What the arguments of `equation` and `ideal` stand for."""
    is_plain = offset is None and (constants, coordinates, envelope) == ((), (), ())
    if is_plain and len(shape) == 1:
        if isinstance(shape[0], Problem):
            return shape[0]
        if isinstance(shape[0], Parametrization) or as_spline(shape[0]):
            return as_formulas(shape[0])
    return Problem(
        *shape, constants=constants, coordinates=coordinates, envelope=envelope, offset=offset
    )


def equation(
    *shape: object,
    exact: bool = False,
    constants: object = (),
    coordinates: object = (),
    envelope: object = (),
    offset: object = None,
    domain: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Equation:
    """The implicit equation of a curve, surface or hypersurface.

    Args:
        shape: one formula for each coordinate, and any equations, as text or SymPy objects; or a
            list or matrix of them; or one equation in ``r`` and an angle; or Bézier points as an
            array; or a spline of one span, ours or geomdl's.
        exact: gives coprime Python integers in place of floats. Irrational numbers such as
            ``sqrt(3)`` are then the last variables.
        constants: names that stay symbolic, and follow the coordinates among the variables.
        coordinates: those of equations; by default those of x, y and z that occur.
        envelope: gives the envelope of the family over these parameters.
        offset: gives the shape at this distance, on both sides. A name in it is a constant.
        domain: one range for each parameter, over which the accuracy is sampled.
        method: forces ``"svd"``, ``"interpolation"``, ``"sections"``, ``"resultant"``,
            ``"perturbation"``, ``"moving"`` or ``"groebner"``, which then answers or fails.
        max_monomials: refuses more work than an equation with so many takes; by default 250,000.
        seed: of the random choices.
        progress: a function of ``(stage, done, total)``.
        monomials, polytope, sampling, row_ratio, equilibrate, refine, full_spectrum: the SVD's
            columns, rows and steps, as the Rust library's ``Options`` describes them.
        elimination: ``"conversion"``, ``"block"`` or ``"lexicographic"``, for Gröbner bases.
    """
    posed = _posed(shape, constants, coordinates, envelope, offset)
    return posed.equation(exact=exact, domain=domain, **options)


def ideal(
    *shape: object,
    minimal: bool = False,
    constants: object = (),
    coordinates: object = (),
    envelope: object = (),
    offset: object = None,
    **options: Unpack[Options],
) -> Ideal:
    """All equations of a shape of any dimension, such as a space curve, with integer coefficients.

    With `minimal` they are as few as can be, and otherwise a Gröbner basis. The other arguments
    are those of `equation`.
    """
    return _posed(shape, constants, coordinates, envelope, offset).ideal(minimal=minimal, **options)


def invert(
    shape: object, point: ArrayLike, *, tolerance: float | None = None, **options: Unpack[Options]
) -> Preimages:
    """All real parameters at which formulas pass within `tolerance` of one point.

    The formulas are one text or a list. For a spline within its domain, use
    `Approximation.invert`.
    """
    return as_formulas(shape).invert(point, tolerance=tolerance, **options)


def parametrize(equation: object, *, seed: int = 0, progress: Progress = None) -> Parametrized:
    """Formulas for a conic, a quadric, a singular cubic or a monoid.

    The equation is text, a SymPy expression or equation, or a `Polynomial`.
    """
    known = equation if isinstance(equation, Polynomial) else Polynomial.parse(equation)
    report = known._native.parametrize(native_options({"seed": seed, "progress": progress}))
    return Parametrized(report, known._symbols)


def approximate(
    source: object,
    tolerance: float | str | None = None,
    *,
    domain: ArrayLike | None = None,
    max_degree: int | None = None,
    max_pieces: int | None = None,
    progress: Progress = None,
) -> Approximation:
    """Implicit pieces of low degree, each proven to be within the tolerance of its shape.

    The source is a file's path or anything that `Model` takes, such as formulas with a `domain`.
    `Model.approximate` describes the other arguments.
    """
    return as_model(source, domain).approximate(
        tolerance, max_degree=max_degree, max_pieces=max_pieces, progress=progress
    )


def set_threads(count: int | None) -> None:
    """Sets the number of threads for all later calls. No answer depends on it.

    None, the default, stands for ``RAYON_NUM_THREADS`` or else all cores.
    """
    if natural(count or 0, "the number of threads") > _MAX_THREADS:
        raise LimitError(f"the number of threads is past the limit of {_MAX_THREADS}")
    _native.set_threads(count or 0)
