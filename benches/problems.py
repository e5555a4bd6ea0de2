#!/usr/bin/env python3
"""The problems of datasets/posed.json, and offsets beside Singular's `eliminate`. Needs Debian's singular.

Times are CPU seconds. Ours are of the whole process, on one thread. Singular's are by its own clock, for
`eliminate` alone, with the offset posed in two ways. Its answer is compared with ours.
"""

import argparse
import json
import random
import resource
import statistics
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
REPEATS = 9
SEEDS = (1, 2, 3)

# The curve is (X/W, Y/W), N is its normal, and r is the length of that. Random curves need no saturation.
IDEALS = {
    "plain": "r^2 - NX^2 - NY^2, r*(W*x - X) - W*NX, r*(W*y - Y) - W*NY",
    "saturated": "r^2 - NX^2 - NY^2, r*(W*x - X) - W*NX, r*(W*y - Y) - W*NY, u*r*W - 1",
}


def ours(binary: Path, arguments: list[str]) -> tuple[str, float]:
    """The first line of the answer, and the median CPU time."""
    times, answer = [], ""
    for _ in range(REPEATS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [str(binary), "equation", "--threads", "1", *arguments]
        answer = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return answer.splitlines()[0], statistics.median(times)


def singular(forms: list[str], ideal: str, expected: str, cap: int) -> float | None:
    """The time of `eliminate`, unless the process is past the cap."""
    script = f"""
        system("--ticks-per-sec", 1000); ring R = 0, (u, r, t, x, y), dp;
        poly X = {forms[0]}; poly Y = {forms[1]}; poly W = {forms[2]};
        poly NX = diff(Y, t)*W - Y*diff(W, t); poly NY = X*diff(W, t) - diff(X, t)*W;
        ideal I = {ideal}; int start = timer; ideal J = eliminate(I, u*r*t); print(timer - start);
        poly F = {expected}; print(size(J) == 1 && J[1]*leadcoef(F) == F*leadcoef(J[1])); quit;"""
    command = ["prlimit", f"--cpu={cap}", "Singular", "-q"]
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    if done.returncode < 0:
        return None
    milliseconds, agrees = done.stdout.split()
    if agrees != "1":
        raise SystemExit(f"Singular's offset of {forms} is not ours")
    return int(milliseconds) / 1000


def polynomial(degree: int, rng: random.Random) -> str:
    """Dense, with nonzero coefficients of one digit."""
    return " + ".join(f"({rng.choice((-1, 1)) * rng.randint(1, 9)})*t^{k}" for k in range(degree + 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/implicitize")
    parser.add_argument("--cap", type=int, default=10, help="CPU seconds allowed for each run of Singular")
    options = parser.parse_args()

    cases = json.loads((ROOT / "datasets/posed.json").read_text(encoding="utf-8"))
    times = sorted((ours(options.binary, case["arguments"])[1], case["name"]) for case in cases)
    median, (longest, name) = times[len(times) // 2][0], times[-1]
    print(f"{len(times)} posed problems: median {median:.4f} s, longest {longest:.4f} s ({name})\n")

    print("| Offset at distance 1 | Seed | Ours, s | " + " | ".join(f"Singular, {way}, s" for way in IDEALS) + " |")
    print("|---" * (3 + len(IDEALS)) + "|")
    for kind, degree, is_rational in [("polynomial cubic", 3, False), ("rational quartic", 4, True)]:
        for seed in SEEDS:
            rng = random.Random(seed)
            forms = [polynomial(degree, rng), polynomial(degree, rng), polynomial(degree, rng) if is_rational else "1"]
            formulas = [f"({form})/({forms[2]})" for form in forms[:2]]
            equation, seconds = ours(options.binary, ["--exact", "--offset", "1", *formulas])
            peers = [singular(forms, ideal, equation.removesuffix(" = 0"), options.cap) for ideal in IDEALS.values()]
            cells = " | ".join("past the cap" if peer is None else f"{peer:.3g}" for peer in peers)
            print(f"| {kind} | {seed} | {seconds:.2g} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
