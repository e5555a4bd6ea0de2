"""Turns a folder of CAD files into grids of signed distances, on Dask.

    python python/examples/many_files.py MODELS GRIDS [--resolution N] [--scheduler ADDRESS]

Each file below MODELS gets a .npz file at the same place below GRIDS, with `values`, `origin` and
`spacing`. A bad file is reported and the rest go on; the exit code is then 1. A second run skips
what is done. Without --scheduler it starts a local cluster. On another one, the workers need this
package, but no shared disk: files go to them as bytes, and grids come back.
"""

import argparse
import io
import sys
from collections import Counter
from pathlib import Path

import implicitize
import numpy as np
from distributed import Client, Future, as_completed

SUFFIXES = {".step", ".stp", ".iges", ".igs"}

# So many files are under way for each thread of the cluster. This bounds the memory.
AHEAD = 4


def convert(content: bytes, resolution: int) -> bytes:
    """The .npz file for a CAD file. This runs on a worker."""
    solid = implicitize.Solid(content)
    # An open body has no inside, which would spoil a data set without anyone noticing.
    solid.check_closed()
    grid, out = solid.grid(resolution), io.BytesIO()
    np.savez_compressed(out, values=grid.values, origin=grid.origin, spacing=grid.spacing)
    return out.getvalue()


def convert_all(client: Client, models: Path, grids: Path, resolution: int) -> Counter[str]:
    """Converts what is not done yet, and counts the files that were done, skipped and bad."""
    counts: Counter[str] = Counter()
    running: dict[Future[bytes], Path] = {}
    finished = as_completed(loop=client.loop)

    def target(source: Path) -> Path:
        return grids / f"{source.relative_to(models)}.{resolution}.npz"

    def is_done(source: Path) -> bool:
        done = target(source).exists() and target(source).stat().st_mtime >= source.stat().st_mtime
        counts["skipped"] += done
        return done

    def report(source: Path, error: Exception) -> None:
        counts["bad"] += 1
        print(f"{source}: {error}", file=sys.stderr)

    def start_one() -> None:
        for source in waiting:
            try:
                future = client.submit(convert, source.read_bytes(), resolution, pure=False)
            except OSError as error:
                report(source, error)
                continue
            running[future] = source
            finished.add(future)
            return

    sources = sorted(path for path in models.rglob("*") if path.suffix.lower() in SUFFIXES)
    waiting = (source for source in sources if not (source.exists() and is_done(source)))
    for _ in range(AHEAD * max(1, sum(client.nthreads().values()))):
        start_one()
    for future in finished:
        source = running.pop(future)
        start_one()
        try:
            content = future.result()
        except Exception as error:  # noqa: BLE001 - also a worker that this file has killed
            report(source, error)
            continue
        # A run that is cut short must leave no file that passes for done.
        scratch = target(source).with_suffix(".part")
        scratch.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(content)
        scratch.replace(target(source))
        counts["done"] += 1
    return counts


def main() -> int:
    """Runs the command line, and returns the exit code."""
    parser = argparse.ArgumentParser(description="Turns CAD files into grids, on Dask.")
    parser.add_argument("models", type=Path)
    parser.add_argument("grids", type=Path)
    parser.add_argument("--resolution", type=int, default=64)
    parser.add_argument("--scheduler", help="the address of a running cluster")
    arguments = parser.parse_args()
    if not arguments.models.is_dir():
        parser.error(f"{arguments.models} is no folder")
    if arguments.scheduler:
        client = Client(arguments.scheduler)
    else:
        client = Client(threads_per_worker=1, dashboard_address=None)
        # There is a worker for each core already.
        client.run(implicitize.set_threads, 1)
    with client:
        counts = convert_all(client, arguments.models, arguments.grids, arguments.resolution)
    print(f"{counts['done']} done, {counts['skipped']} skipped, {counts['bad']} bad")
    return 1 if counts["bad"] else 0


if __name__ == "__main__":
    sys.exit(main())
