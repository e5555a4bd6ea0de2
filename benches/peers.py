#!/usr/bin/env python3
"""`equation --exact` beside Singular and FLINT. Needs Debian's singular and PyPI's python-flint.

Our time is the whole process. The peers get every advantage. Singular's is the better of `eliminate` and
`preimage`, by its own clock, without its start. FLINT is told the degree and how many primes it needs; its
time is given with Python's building of the matrices, and for the calls of `nullspace` alone.
Each peer's answer is compared with ours, and ours with the reference.
"""

import argparse
import itertools
import math
import multiprocessing
import random
import re
import subprocess
import sys
import time

import flint

import product

# Our target in seconds.
TARGETS = {
    "enneper": 0.002, "ranunculoid": 0.005, "hoffmann-cubic": 0.008, "sparse-high-degree": 0.06, "abr-l1": 0.1,
    "agk6": 0.03, "tensor-2x2": 0.01, "triangular-3": 0.02, "teapot-rim": 0.06, "abr-l6": 1, "bicubic": 0.05,
    "curve-30": 0.05, "tensor-3x3-base-3": 0.2, "tensor-3x3": 0.07, "tensor-3x4": 0.5,
    "dense-3x3": 0.1, "dense-5x5": 60,
}  # fmt: skip

# Generated rational surfaces: the degree in each parameter, and the range of the coefficients' magnitudes.
GENERATED = {"dense-3x3": (3, 10, 99), "dense-5x5": (5, 1, 9)}

PRIME_BITS = 62

# A wider matrix takes gigabytes as Python's integers.
MOST_COLUMNS = 6000


def generate(degree, low, high):
    rng = random.Random(degree)
    powers = list(itertools.product(range(degree + 1), repeat=2))
    forms = ["+".join(f"({rng.choice([-1, 1]) * rng.randint(low, high)})*s^{i}*t^{j}" for i, j in powers) for _ in range(4)]
    return {"formulas": [f"({form})/({forms[3]})" for form in forms[:3]]}


class Quotient:
    """A rational function in lowest terms, on which Python evaluates a formula."""

    def __init__(self, up, down):
        common = up.gcd(down)
        self.up, self.down = up / common, down / common

    def __add__(self, other):
        return Quotient(self.up * other.down + other.up * self.down, self.down * other.down)

    def __neg__(self):
        return Quotient(-self.up, self.down)

    def __sub__(self, other):
        return self + -other

    def __mul__(self, other):
        return Quotient(self.up * other.up, self.down * other.down)

    def __truediv__(self, other):
        return Quotient(self.up * other.down, self.down * other.up)

    def __pow__(self, exponent):
        return Quotient(self.up**exponent, self.down**exponent)


def homogeneous_forms(formulas):
    """The numerators and then their common denominator. An angle becomes its half-angle tangent."""
    names = sorted(set(re.findall(r"[a-z]\w*", " ".join(formulas))) - {"cos", "sin"})
    ring = flint.fmpz_mpoly_ctx.get([f"t{k}" for k in range(len(names))], "lex")
    one = ring.constant(1)
    scope = {name: Quotient(variable, one) for name, variable in zip(names, ring.gens())}

    def turn(angle):
        multiple = int(angle.up.leading_coefficient())
        t, cos, sin = angle.up / multiple, one, one - 1
        for _ in range(multiple):
            cos, sin = cos * (1 - t * t) - sin * 2 * t, sin * (1 - t * t) + cos * 2 * t
        return [Quotient(part, (1 + t * t) ** multiple) for part in (cos, sin)]

    scope.update(cos=lambda a: turn(a)[0], sin=lambda a: turn(a)[1], Number=lambda n: Quotient(one * n, one))
    values = [eval(re.sub(r"(?<![\w^])\d+", r"Number(\g<0>)", f).replace("^", "**"), scope) for f in formulas]
    common = one
    for value in values:
        common *= value.down / common.gcd(value.down)
    return [value.up * (common / value.down) for value in values] + [common]


START = 'system("--ticks-per-sec", 1000000); int start = rtimer;'


def preimage(forms):
    """Singular's commands that leave the ideal of the homogeneous image in `found`."""
    ts, xs = ",".join(forms[0].context().names()), ",".join(f"x{k}" for k in range(len(forms) - 1))
    degree = max(form.total_degree() for form in forms)
    images = ",".join(f"homog(poly({form}), h)*h^{degree - form.total_degree()}" for form in forms)
    return (
        f"ring image = 0, ({xs},w), dp; ring source = 0, ({ts},h), dp; map f = image, {images};"
        f"ideal zero = 0; setring image; {START} ideal found = preimage(source, f, zero);"
    )


def singular_scripts(forms, exact):
    *numerators, denominator = forms
    ts, xs = ",".join(denominator.context().names()), [f"x{k}" for k in range(len(numerators))]
    equation = "+".join(f"({c})" + "".join(f"*{x}^{e}" for x, e in zip(xs, m)) for m, c in exact.items())
    finish = f"int spent = rtimer - start; poly ours = {equation}; poly theirs = subst(found[1], w, 1);"
    finish += "print(spent); print(size(found) == 1 && ours * leadcoef(theirs) == theirs * leadcoef(ours)); quit;"
    graph = [f"{x}*({denominator})-({numerator})" for x, numerator in zip(xs, numerators)]
    graph += [] if denominator.is_constant() else [f"w*({denominator})-1"]
    yield (
        f"ring r = 0, (w,{ts},{','.join(xs)}), dp; ideal graph = {','.join(graph)};"
        f"{START} ideal found = eliminate(graph, w*{ts.replace(',', '*')}); {finish}"
    )
    yield preimage(forms) + finish


def singular(forms, exact, cap):
    """Seconds, and infinity past the cap."""
    best = math.inf
    for script in singular_scripts(forms, exact):
        try:
            done = subprocess.run(["Singular", "-q"], input=script, capture_output=True, text=True, timeout=min(cap, best + 1))
        except subprocess.TimeoutExpired:
            continue
        if "?" in done.stdout or done.stdout.split()[-1:] != ["1"]:
            sys.exit(f"Singular failed or disagrees:\n{done.stdout[:500]}")
        best = min(best, int(done.stdout.split()[-2]) / 1e6)
    return best


def kernels(forms, exact, count):
    """The seconds of `count` kernels on all monomials up to the true degree."""
    rng, degree, prime, spent = random.Random(0), max(map(sum, exact)), 1 << PRIME_BITS, 0.0
    columns = [m for m in itertools.product(range(degree + 1), repeat=len(forms) - 1) if sum(m) <= degree]
    for _ in range(count):
        prime = next(n for n in range(prime - 1, 0, -1) if flint.fmpz(n).is_prime())
        entries = []
        for _ in columns:
            at = [rng.randrange(prime) for _ in forms[0].context().names()]
            *point, weight = (int(form(*at)) % prime for form in forms)
            row = {(): 1}
            for x in (x * pow(weight, -1, prime) % prime for x in point):
                powers = [pow(x, e, prime) for e in range(degree + 1)]
                row = {m + (e,): c * powers[e] % prime for m, c in row.items() for e in range(degree + 1 - sum(m))}
            entries += row.values()
        matrix = flint.nmod_mat(len(columns), len(columns), entries, prime)
        start = time.perf_counter()
        _, nullity = matrix.nullspace()
        spent += time.perf_counter() - start
        ours = flint.nmod_mat(len(columns), 1, [exact.get(m, 0) % prime for m in columns], prime)
        if nullity != 1 or any((matrix * ours).entries()):
            raise ValueError("FLINT disagrees")
    return spent


def run_kernels(formulas, exact, count):
    forms, start = homogeneous_forms(formulas), time.perf_counter()
    alone = kernels(forms, exact, count)
    return time.perf_counter() - start, alone


def interpolation(formulas, exact, cap):
    """The seconds of the whole run and of the kernels alone, and the number of kernels."""
    # Rational reconstruction needs a modulus above twice the square of the largest coefficient.
    count = math.ceil((2 * max(abs(c).bit_length() for c in exact.values()) + 1) / PRIME_BITS)
    if math.comb(max(map(sum, exact)) + len(formulas), len(formulas)) > MOST_COLUMNS:
        return None, None, count
    with multiprocessing.Pool(1) as pool:
        try:
            return *pool.apply_async(run_kernels, (formulas, exact, count)).get(cap), count
        except multiprocessing.TimeoutError:
            return math.inf, None, count


def cells(peer, ours):
    """A peer's time and its ratio to ours."""
    if peer is None:
        return "– | –"
    return "past the cap | –" if peer == math.inf else f"{peer:.3g} | {peer / ours:.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", default=list(TARGETS), help=f"any of {', '.join(TARGETS)}")
    parser.add_argument("--cap", type=float, default=40, help="seconds allowed for each run of a peer")
    parser.add_argument("--peers", default="singular,flint", help="which to run, or none")
    parser.add_argument("--repeats", type=int, default=5, help="runs behind our median")
    parser.add_argument("--method", help="force one of our methods")
    arguments = parser.parse_args()
    options = ["--exact"] + (["--method", arguments.method] if arguments.method else [])
    print(f"Seconds, with a cap of {arguments.cap:g} on each run of a peer.\n")
    print("| Case | Terms | Method | Ours | Target | MB | Singular | Ratio | FLINT | Ratio | Kernels alone | Ratio | Kernels |")
    print("|---" * 13 + "|")
    for name in arguments.rows:
        case = generate(*GENERATED[name]) if name in GENERATED else product.reference(name)
        formulas, repeats = case["formulas"], 1 if TARGETS.get(name, 0) > 1 else arguments.repeats
        found, ours, memory = product.equation(options, formulas, repeats)
        if found["terms"] != case.get("terms", found["terms"]):
            sys.exit(f"{name}: our equation is not the reference")
        exact = product.coefficients(found, int)
        first = singular(homogeneous_forms(formulas), exact, arguments.cap) if "singular" in arguments.peers else None
        whole, alone, count = interpolation(formulas, exact, arguments.cap) if "flint" in arguments.peers else (None, None, "–")
        print(
            f"| {name} | {len(exact)} | {found['method']} | {ours:.3g} | {TARGETS.get(name, '–')} | {memory:.0f} "
            f"| {cells(first, ours)} | {cells(whole, ours)} | {cells(alone, ours)} | {count} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
