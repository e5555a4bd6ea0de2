"""The reference cases, and timed runs of the release binary. Needs Linux and GNU time."""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target/release/implicitize"


def reference(name):
    return json.loads((ROOT / "datasets/equations" / f"{name}.json").read_text())


def coefficients(result, kind):
    return {tuple(term["exponents"]): kind(term["coefficient"]) for term in result["terms"]}


def equation(options, formulas, repeats, command="equation"):
    """The JSON result, the median seconds of the whole process, and its peak memory in MB."""
    if not BINARY.exists():
        sys.exit("run `cargo build --release` first")
    command = [BINARY, command, "--json", *options, *formulas]
    # Memory comes from a run of its own, so that the times do not include starting a second program.
    first = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True)
    if first.returncode:
        sys.exit(first.stderr)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return json.loads(first.stdout), statistics.median(times), int(first.stderr.split()[-1]) * 1024 / 1e6
