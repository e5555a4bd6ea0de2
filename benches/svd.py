#!/usr/bin/env python3
"""The SVD route, whole process, beside LAPACK's complex SVD of the published matrix alone. Needs numpy."""

import argparse
import os
import statistics
import time
from fractions import Fraction

# These pin OpenBLAS to an old kernel, which would flatter us. It reads them when numpy is imported.
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import numpy as np

import product

TARGETS = {"tensor-3x3": "5 times LAPACK, 300 MB", "bicubic": "0.3 s"}


def error(found, exact):
    """The distance between the unit coefficient vectors, to first order, and infinite if the terms differ."""
    if found.keys() != exact.keys():
        return float("inf")
    scale = sum(found[m] * exact[m] for m in exact) / sum(c * c for c in exact.values())
    return float(sum((found[m] - scale * exact[m]) ** 2 for m in exact) / sum(c * c for c in found.values())) ** 0.5


def lapack(case, exact, repeats):
    """Seconds and error for twice as many samples on the unit circle as the equation has terms."""
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 2 * len(exact)))
    parameters = dict(zip("st", np.exp(1j * angles)))
    point = [eval(formula.replace("^", "**"), dict(parameters)) for formula in case["formulas"]]
    matrix = np.stack([np.prod([x**e for x, e in zip(point, m)], axis=0) for m in exact], axis=1)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        kernel = np.linalg.svd(matrix, full_matrices=False)[2][-1].conj()
        times.append(time.perf_counter() - start)
    truth = np.array([float(c / max(map(abs, exact.values()))) for c in exact.values()])
    truth /= np.linalg.norm(truth)
    return statistics.median(times), np.linalg.norm(kernel - truth * (truth @ kernel)), matrix.shape


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=list(TARGETS), help="reference surfaces in s and t")
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median")
    arguments = parser.parse_args()
    print("| Case | Seconds | Error | MB | Matrix | LAPACK seconds | Its error | Ratio | Target |\n" + "|---" * 9 + "|")
    for name in arguments.rows:
        case = product.reference(name)
        exact = product.coefficients(case, Fraction)
        found, seconds, memory = product.equation(["--method", "svd"], case["formulas"], arguments.repeats)
        ours = error(product.coefficients(found, Fraction), exact)
        peer, theirs, (rows, columns) = lapack(case, exact, arguments.repeats)
        print(
            f"| {name} | {seconds:.3f} | {ours:.1e} | {memory:.0f} | {rows} × {columns} | {peer:.3f} | {theirs:.1e} "
            f"| {peer / seconds:.1f} | {TARGETS.get(name, '–')} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
