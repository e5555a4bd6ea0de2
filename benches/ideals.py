#!/usr/bin/env python3
"""`ideal` beside Singular's `preimage` on datasets/ideals. Needs Debian's singular and PyPI's python-flint.

Our time is the whole process. Singular's is given twice: by its own clock, for `preimage` alone, and as a whole
process. Its answer is not reduced or dehomogenised; ours is, and is compared with the reference.
"""

import json
import subprocess
import sys
import time

import peers
import product

print("| Ideal | Ours, s | MB | preimage alone, s | Ratio | Singular's process, s | Ratio |")
print("|---" * 7 + "|")
for path in sorted((product.ROOT / "datasets/ideals").glob("*.json")):
    case = json.loads(path.read_text())
    found, ours, memory = product.equation([], case["formulas"], 9, command="ideal")
    as_set = lambda basis: {frozenset((tuple(t["exponents"]), t["coefficient"]) for t in p) for p in basis}
    if as_set(found["basis"]) != as_set(case["basis"]):
        sys.exit(f"{path.stem}: our basis is not the reference")
    script = peers.preimage(peers.homogeneous_forms(case["formulas"])) + "print(rtimer - start); quit;"
    start = time.perf_counter()
    done = subprocess.run(["Singular", "-q"], input=script, capture_output=True, text=True, check=True)
    whole, alone = time.perf_counter() - start, int(done.stdout) / 1e6
    print(f"| {path.stem} | {ours:.2g} | {memory:.0f} | {peers.cells(alone, ours)} | {peers.cells(whole, ours)} |")
