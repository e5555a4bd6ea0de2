"""The Python package beside the Rust library, and beside SymPy's `groebner`. Needs Linux.

    pip install . sympy && python benches/python.py [--rounds N] [--rust EXECUTABLE]

Times are of the CPU, over all threads. A batch's is the least of the rounds, in which the two
sides take turns.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import implicitize
import numpy as np
import sympy

ROOT = Path(__file__).resolve().parent.parent
SOLID = ROOT / "datasets/solids/bracket.step"
TORUS = "(3 + cos v) cos u, (3 + cos v) sin u, sin v"
POINTS = 500_000
EQUATIONS = ["tricuspid", "sphere-kalkbrener", "hoffmann-quadratic"]


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The CPU seconds of a call, and its result."""
    start = time.process_time()
    result = call()
    return time.process_time() - start, result


def seconds_of(pid: int) -> float:
    """The CPU seconds that another process has used, to the nanosecond."""
    tasks = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9


def built() -> str:
    """The executable of benches/batches.rs."""
    command = ["cargo", "bench", "--bench", "batches", "--no-run", "--message-format", "json"]
    lines = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    messages = [json.loads(line) for line in lines.splitlines()]
    return str(
        next(m["executable"] for m in messages if m.get("target", {}).get("name") == "batches")
    )


def batches(executable: str, rounds: int, file: Path) -> None:
    """Prints the times of each batch on both sides."""
    part, torus = implicitize.Solid.read(SOLID), implicitize.equation(TORUS)
    field, (low, high) = part.field(0.01), part.bounds
    points = np.random.default_rng(1).uniform(low, high, size=(POINTS, 3))
    np.save(file, points)
    calls: dict[str, Callable[[], Any]] = {
        "contains": lambda: part.contains(points)[-1],
        "distance": lambda: part.distance(points)[-1],
        "nearest": lambda: part.nearest(points).distance[-1],
        "field": lambda: field(points)[-1],
        "grid": lambda: part.grid(64)[9, 9, 9],
        "equation": lambda: torus(points)[-1],
    }
    print("| Batch | Python, ms | Rust, ms | Ratio |\n|---|---|---|---|")
    command, pipe = [executable, str(SOLID), str(file), TORUS], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, bufsize=1) as rust:
        assert rust.stdin and rust.stdout
        for name, call in calls.items():
            ours = theirs = float("inf")
            for _ in range(rounds):
                seconds, answer = timed(call)
                before = seconds_of(rust.pid)
                print(name, file=rust.stdin)
                assert float(rust.stdout.readline()) == float(answer)
                # A thread's account is settled when it sleeps.
                time.sleep(0.02)
                ours, theirs = min(ours, seconds), min(theirs, seconds_of(rust.pid) - before)
            print(f"| {name} | {1e3 * ours:.0f} | {1e3 * theirs:.0f} | {ours / theirs:.2f} |")


def by_groebner(formulas: list[Any]) -> Any:
    """The equation by elimination in lexicographic order, without the denominators' zeros."""
    parameters = sorted(sympy.Tuple(*formulas).free_symbols, key=str)
    coordinates = sympy.symbols("x y z")[: len(formulas)]
    fractions = [sympy.fraction(sympy.together(formula)) for formula in formulas]
    system = [below * x - above for x, (above, below) in zip(coordinates, fractions)]
    denominator = sympy.lcm([below for _, below in fractions])
    if denominator.free_symbols:
        parameters.insert(0, sympy.Dummy())
        system.append(parameters[0] * denominator - 1)
    return sympy.groebner(system, *parameters, *coordinates, order="lex").exprs[-1]


def by_package(formulas: list[Any]) -> Any:
    """The same job, from SymPy's expressions to one."""
    return implicitize.equation(formulas, exact=True).to_sympy()


def equations() -> None:
    """Prints the median of three runs of both, each with an empty cache."""
    print("\n| Equation | Ours, ms | SymPy, ms | Ratio |\n|---|---|---|---|")
    for name in EQUATIONS:
        case = json.loads((ROOT / f"datasets/equations/{name}.json").read_text())
        formulas, times, answers = sympy.sympify(case["formulas"]), [], []
        for route in (by_package, by_groebner):
            runs = []
            for _ in range(3):
                sympy.core.cache.clear_cache()
                runs.append(timed(partial(route, formulas)))
            times.append(sorted(seconds for seconds, _ in runs)[1])
            answers.append(runs[0][1])
        assert sympy.cancel(answers[0] / answers[1]).is_number
        ours, theirs = times
        print(
            f"| {name} | {1e3 * ours:.1f} | {1e3 * theirs:.1f} | {theirs / ours:.1f} |", flush=True
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Times the Python package.")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--rust", help="benches/batches.rs, if it is built already")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        batches(arguments.rust or built(), arguments.rounds, Path(folder, "points.npy"))
    equations()
