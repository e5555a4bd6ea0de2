"""From a CadQuery part to a plotted section of its distance field.

python python/examples/section.py section.png
"""

import sys

import cadquery
import implicitize
import matplotlib.pyplot as plt
import numpy as np


def flange() -> cadquery.Workplane:
    """A plate with a bored boss and four counterbored holes."""
    plate = cadquery.Workplane().circle(30).extrude(6)
    plate = plate.faces(">Z").workplane().polarArray(22, 0, 360, 4).cboreHole(4, 8, 2.5)
    part = plate.union(cadquery.Workplane().circle(13).extrude(24))
    part = part.edges(cadquery.selectors.BoxSelector((-1, -1, 5), (1, 1, 7)))
    part = part.edges(cadquery.selectors.RadiusNthSelector(0)).fillet(3)
    return part.faces(">Z").workplane(origin=(0, 0, 0)).cskHole(14, 18, 90)


def main(output: str) -> None:
    """Draws the plane y = 0."""
    part = implicitize.Solid(flange())
    low, high = part.bounds
    x, z = np.meshgrid(*(np.linspace(low[k] - 8, high[k] + 8, 400) for k in (0, 2)))
    distance = part.distance(np.stack([x, np.zeros_like(x), z], axis=-1))

    figure, axes = plt.subplots(figsize=(8, 4), layout="constrained")
    levels = np.arange(-12, 13)
    bands = axes.contourf(x, z, distance, levels=levels, cmap="RdBu_r", extend="max")
    axes.contour(x, z, distance, levels=[0], colors="black")
    axes.set(aspect="equal", xlabel=f"x, {part.unit}", ylabel=f"z, {part.unit}")
    figure.colorbar(bands, label=f"signed distance, {part.unit}")
    figure.savefig(output)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "section.png")
