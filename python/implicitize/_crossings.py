"""Where curves meet."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

from . import _native
from ._common import Progress
from ._errors import InputError
from ._formulas import Parametrization, native_options
from ._splines import NurbsCurve, as_formulas, as_spline


@dataclass(frozen=True)
class Crossing:
    """A point that a curve shares with another shape.

    Attributes:
        point: its coordinates.
        parameter: on the curve.
        other_parameters: on the other shape.
        contact: ``"transversal"``, ``"tangent"`` or ``"singular"``.
        error: for two splines or two paths, a proven bound on the error of both parameters.
    """

    point: tuple[float, ...]
    parameter: float
    other_parameters: tuple[float, ...]
    contact: str
    error: float | None = None


@dataclass(frozen=True)
class Crossings:
    """All that a curve shares with another shape.

    Attributes:
        points: by ascending parameter of the curve.
        overlap: whether the two share a stretch. With formulas it says only that a stretch of one
            satisfies the other's equation.
        overlaps: for two splines or two paths, the range of each stretch on both.
    """

    points: list[Crossing]
    overlap: bool
    overlaps: list[tuple[tuple[float, float], tuple[float, float]]]


def _of_ranges(report: str) -> Crossings:
    found, points = json.loads(report), []
    for hit in found["points"]:
        s, t = hit["parameters"]
        points.append(Crossing(tuple(hit["point"]), s, (t,), hit["contact"], hit["error"]))
    ranges = (overlap["ranges"] for overlap in found["overlaps"])
    overlaps = [((a, b), (c, d)) for (a, b), (c, d) in ranges]
    return Crossings(points, bool(overlaps), overlaps)


def _of_formulas(report: str) -> Crossings:
    found = json.loads(report)
    points = [
        Crossing(tuple(p["point"]), p["parameter"], tuple(p["other_parameters"]), p["contact"])
        for p in found["points"]
    ]
    return Crossings(points, found["overlap"], [])


def _within(
    found: Crossings, curve: Parametrization | None, shape: Parametrization | None
) -> Crossings:
    """Only the points within the ranges that came with formulas, in the order of the curve."""
    points = []
    for hit in found.points:
        own = curve._within_ranges([hit.parameter]) if curve else [hit.parameter]
        other = shape._within_ranges(hit.other_parameters) if shape else hit.other_parameters
        if own and other:
            points.append(replace(hit, parameter=own[0], other_parameters=tuple(other)))
    return replace(found, points=sorted(points, key=lambda hit: hit.parameter))


def _as_path(value: object) -> _native.PathData | None:
    if isinstance(value, str) and _native.PathData.is_path(value):
        return _native.PathData(value)
    return None


def intersect(
    curve: object, shape: object, *, seed: int = 0, progress: Progress = None
) -> Crossings:
    """Where a curve meets a plane curve or, in space, a surface.

    Two plane splines (`NurbsCurve`, geomdl, or Bézier points) meet within their domains, and two
    texts of SVG path data between their ends. Formulas, as one text or a list, go with formulas or
    a path, and range over all real parameters unless the text has ranges.

    Every number is taken as exact.
    """
    options = native_options({"seed": seed, "progress": progress})
    first, second = as_spline(curve), as_spline(shape)
    if isinstance(first, NurbsCurve) and isinstance(second, NurbsCurve):
        return _of_ranges(first._native.intersect(second._native, options))
    if first or second:
        raise InputError(
            "a spline is intersected only with another plane spline; for formulas, take its spans()"
        )

    path, other_path = _as_path(curve), _as_path(shape)
    if path and other_path:
        return _of_ranges(path.intersect(other_path, options))
    if path:
        other = as_formulas(shape)
        return _within(_of_formulas(path.intersect_formulas(other._native, options)), None, other)
    own = as_formulas(curve)
    if not other_path:
        other = as_formulas(shape)
        return _within(_of_formulas(own._native.intersect(other._native, options)), own, other)
    found = _of_formulas(other_path.intersect_formulas(own._native, options))
    exchanged = [
        replace(hit, parameter=hit.other_parameters[0], other_parameters=(hit.parameter,))
        for hit in found.points
    ]
    return _within(replace(found, points=exchanged), own, None)
