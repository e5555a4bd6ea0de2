#!/usr/bin/env python3
"""Writes the models in this folder. Needs `pip install cadquery-ocp-novtk` (OpenCASCADE)."""

import math
import re
from pathlib import Path

from OCP.Approx import Approx_ParametrizationType
from OCP.BRep import BRep_Builder
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
)
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.collections import Array1_double, Array1_gp_Pnt, Array2_gp_Pnt
from OCP.Geom import (
    Geom_BezierCurve,
    Geom_ConicalSurface,
    Geom_CylindricalSurface,
    Geom_Plane,
    Geom_RectangularTrimmedSurface,
    Geom_SphericalSurface,
    Geom_SurfaceOfLinearExtrusion,
    Geom_SurfaceOfRevolution,
    Geom_ToroidalSurface,
)
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_Shape
from OCP.GeomAPI import GeomAPI_PointsToBSpline, GeomAPI_PointsToBSplineSurface
from OCP.GeomConvert import GeomConvert
from OCP.GeomFill import GeomFill
from OCP.gp import gp_Ax1, gp_Ax2, gp_Ax3, gp_Dir, gp_Pnt
from OCP.IGESControl import IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_StepModelType, STEPControl_Writer
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Compound

FOLDER = Path(__file__).parent
TURN = 2 * math.pi


def point_array(points):
    array = Array1_gp_Pnt(1, len(points))
    for index, point in enumerate(points, 1):
        array.SetValue(index, gp_Pnt(*point))
    return array


def faces(surfaces):
    """One shape with a face for each bounded surface."""
    shape, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(shape)
    for surface in surfaces:
        builder.Add(shape, BRepBuilderAPI_MakeFace(surface, 1e-7).Face())
    return shape


def edges(shape):
    explorer = TopExp_Explorer(shape, TopAbs_ShapeEnum.TopAbs_EDGE)
    while explorer.More():
        yield TopoDS.Edge(explorer.Current())
        explorer.Next()


def write_step(name, shape):
    path, writer = FOLDER / name, STEPControl_Writer()
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
    writer.Transfer(shape, STEPControl_StepModelType.STEPControl_AsIs)
    writer.Write(str(path))
    # The header would hold the time of writing.
    header = f"FILE_NAME('{name}','',(''),(''),'Open CASCADE','generate.py','');"
    path.write_text(re.sub(r"FILE_NAME\(.*?\);", header, path.read_text(), count=1, flags=re.S))


def write_iges(name, shape):
    path, writer = FOLDER / name, IGESControl_Writer("MM", 0)
    writer.AddShape(shape)
    writer.Write(str(path))
    # The global section would hold the time of writing and the user's name. Its dates are required.
    lines = path.read_text().splitlines()
    text = lambda value: f"{len(value)}H{value}"
    epoch = text("19700101.000000")
    rows = [
        f",,{text(path.stem)},{text(name)},{text('generate.py')},{text('Open CASCADE')},",
        f"32,308,15,308,15,,1.,2,2HMM,1,0.01,{epoch},1E-07,0.,,,11,0;",
    ]
    section = lambda letter: [line for line in lines if line[72] == letter]
    counts = f"S{1:7}G{len(rows):7}D{len(section('D')):7}P{len(section('P')):7}"
    head = [f"{'':72}S{1:07}"] + [f"{row:72}G{number:07}" for number, row in enumerate(rows, 1)]
    path.write_text("\n".join(head + section("D") + section("P") + [f"{counts:72}T{1:07}"]) + "\n")


def write_bpt(name, patches):
    lines = [str(len(patches))]
    for net in patches:
        lines.append(f"{len(net) - 1} {len(net[0]) - 1}")
        lines += [" ".join(f"{round(x, 9) + 0.0:.15g}" for x in point) for row in net for point in row]
    (FOLDER / name).write_text("\n".join(lines) + "\n")


def blade():
    """A tapered, twisted loft through five cambered sections of the NACA four-digit family."""
    loft = BRepOffsetAPI_ThruSections(True)
    loft.SetMaxDegree(3)
    for height, chord, twist, thickness in [
        (0, 60, 32, 0.20),
        (40, 68, 22, 0.16),
        (90, 58, 13, 0.13),
        (140, 44, 7, 0.11),
        (180, 26, 3, 0.10),
    ]:
        cos, sin = math.cos(math.radians(twist)), math.sin(math.radians(twist))
        section = []
        for k in range(25):
            x = (1 + math.cos(TURN * k / 24)) / 2
            half = 5 * thickness * (0.2969 * x**0.5 - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1015 * x**4)
            x, y = chord * (x - 0.3), chord * (0.16 * x * (1 - x) + (half if k <= 12 else -half))
            section.append((cos * x - sin * y, sin * x + cos * y, height))
        parameters = Array1_double(1, 25)
        for k in range(25):
            parameters.SetValue(k + 1, k / 24)
        fit = GeomAPI_PointsToBSpline(point_array(section), parameters, 3, 3, GeomAbs_Shape.GeomAbs_C2, 1e-6)
        wire = BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(fit.Curve()).Edge())
        wire.Add(BRepBuilderAPI_MakeEdge(gp_Pnt(*section[-1]), gp_Pnt(*section[0])).Edge())
        loft.AddWire(wire.Wire())
    return loft.Shape()


def hull():
    """The two sides of a 6 m round-bilged hull, and its transom."""

    def station(along, side):
        beam = 950 * (1 - along**2.6) * (0.72 + 0.28 * math.sin(math.pi * min(along / 0.8, 1)) ** 2)
        sheer, keel = 520 + 420 * (along - 0.25) ** 2, -330 + 900 * (along - 0.55) ** 2
        angles = [math.pi / 2 * k / 6 for k in range(7)]
        heights = [1 - math.cos(angle) for angle in angles]
        return [
            (5600 * along + 400 * along**3 * height, side * beam * math.sin(angle), keel + (sheer - keel) * height)
            for angle, height in zip(angles, heights)
        ]

    def through(rows):
        grid = Array2_gp_Pnt(1, len(rows), 1, len(rows[0]))
        for i, row in enumerate(rows, 1):
            for j, point in enumerate(row, 1):
                grid.SetValue(i, j, gp_Pnt(*point))
        fit = GeomAPI_PointsToBSplineSurface()
        fit.Interpolate(grid, Approx_ParametrizationType.Approx_IsoParametric, False)
        return fit.Surface()

    sides = [through([station(k / 10, side) for k in range(11)]) for side in (1, -1)]
    return faces(sides + [GeomFill.Surface_s(*(side.UIso(side.Bounds()[0]) for side in sides))])


def fillets():
    """A plate with rounded edges, and an oblique boss blended into it."""
    plate = BRepPrimAPI_MakeBox(80, 60, 16).Shape()
    boss = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(36, 30, 8), gp_Dir(0.35, 0.1, 1)), 13, 34).Shape()
    part = BRepAlgoAPI_Fuse(plate, boss).Shape()
    blend = BRepFilletAPI_MakeFillet(part)
    radii = {GeomAbs_CurveType.GeomAbs_Ellipse: 5, GeomAbs_CurveType.GeomAbs_Circle: 2}
    for edge in edges(part):
        curve = BRepAdaptor_Curve(edge)
        ends = [curve.Value(t) for t in (curve.FirstParameter(), curve.LastParameter())]
        if curve.GetType() in radii:
            blend.Add(radii[curve.GetType()], edge)
        elif all(end.Z() < 16.5 for end in ends) and any(end.Z() > 1 for end in ends):
            blend.Add(4, edge)
    return blend.Shape()


def primitives():
    """A plane, a cylinder, a cone from its apex, a sphere and a torus, each on an oblique axis."""
    frame = lambda origin, axis: gp_Ax3(gp_Pnt(*origin), gp_Dir(*axis))
    cut = lambda surface, *ranges: Geom_RectangularTrimmedSurface(surface, *map(float, ranges))
    return [
        cut(Geom_Plane(frame((0, 0, 0), (1, 2, 2))), -20, 20, -15, 15),
        cut(Geom_CylindricalSurface(frame((60, 0, 0), (2, 3, 6)), 10), 0, TURN, 0, 40),
        cut(Geom_ConicalSurface(frame((120, 0, 0), (-1, 4, 8)), math.radians(25), 0), 0, TURN, 0, 40),
        Geom_SphericalSurface(frame((30, 70, 10), (4, -4, 7)), 18),
        Geom_ToroidalSurface(frame((100, 70, 10), (2, -6, 9)), 22, 6),
    ]


def sweeps():
    """An extrusion and a revolution of cubic Bézier curves."""
    wave = Geom_BezierCurve(point_array([(0, 130, 0), (15, 160, 0), (30, 110, 0), (50, 140, 0)]))
    profile = Geom_BezierCurve(point_array([(110, 140, 0), (130, 140, 12), (98, 140, 26), (112, 140, 40)]))
    extrusion = Geom_SurfaceOfLinearExtrusion(wave, gp_Dir(0, 3, 4))
    revolution = Geom_SurfaceOfRevolution(profile, gp_Ax1(gp_Pnt(100, 140, 0), gp_Dir(0, 0, 1)))
    return [Geom_RectangularTrimmedSurface(extrusion, 0.0, 1.0, 0.0, 30.0), revolution]


def ring_patches(rings):
    """Bicubic patches round 3k + 1 rings, each a centre and two half axes. Neighbours share their edges."""
    handle = 4 / 3 * math.tan(math.pi / 8)
    circle = [(1, 0), (1, handle), (handle, 1)]
    for _ in range(10):
        circle.append((-circle[-3][1], circle[-3][0]))
    rows = [[[c + x * a + y * b for c, a, b in zip(*ring)] for x, y in circle] for ring in rings]
    return [
        [[rows[i + along][j + around] for along in range(4)] for around in range(4)]
        for i in range(0, len(rings) - 1, 3)
        for j in range(0, 12, 3)
    ]


def vase():
    """An amphora: a foot, a body, a neck and a rolled lip, and two handles."""
    profile = [(0, 0), (0.3, 0), (0.62, 0), (0.7, 0)]
    profile += [(0.86, 0), (0.5, 0.2), (0.5, 0.42), (0.5, 0.8), (1.45, 1.5), (1.45, 2.45)]
    profile += [(1.45, 3.3), (0.48, 3.25), (0.48, 3.95), (0.48, 4.3), (0.6, 4.55), (0.8, 4.7)]
    profile += [(0.92, 4.79), (0.8, 4.9), (0.66, 4.8)]
    patches = ring_patches([((0, 0, z), (r, 0, 0), (0, r, 0)) for r, z in profile])
    # Each station of a handle is its place, and its outward direction in the plane y = 0.
    spine = [(1.15, 2.9, 0.7, -0.7), (1.45, 3.2, 1, -0.45), (1.6, 3.6, 1, -0.15), (1.5, 3.95, 0.96, 0.28)]
    spine += [(1.4, 4.3, 0.92, 0.71), (0.9, 4.4, 0.1, 1.1), (0.45, 4.15, -0.45, 0.9)]
    for side in (1, -1):
        patches += ring_patches(
            [((side * x, 0, z), (0, side * 0.16, 0), (side * -0.09 * dx, 0, -0.09 * dz)) for x, z, dx, dz in spine]
        )
    return patches


def awkward():
    """Patches that trouble a fit, in the order of README.md."""
    grid = lambda point: [[point(i, j) for j in range(4)] for i in range(4)]
    bump = [[0, 0.2, 0.1, 0], [0.1, 0.9, 0.6, 0.2], [0.3, 0.5, 1.0, 0.1], [0, 0.2, 0.3, 0.1]]
    fan = [(1, 0), (1, 0.55), (0.55, 1), (0, 1)]
    swept = lambda x, curve: grid(lambda i, j: (x + curve[i][0] * (1 + j / 10), j / 2, curve[i][1] + j * (3 - j) / 10))
    return [
        grid(lambda i, j: (fan[j][0] * (0, 0.6, 1.2, 1.5)[i], fan[j][1] * (0, 0.5, 1, 1.1)[i], (1, 0.9, 0.6, 0)[i])),
        swept(3, [(-1, 0), (-0.6, 0.1), (-0.2, 0.4), (0, 1)]),
        swept(3, [(0, 1), (0.2, 0.4), (0.6, 0.2), (1, 0.2)]),
        swept(6, [(-0.75, 0), (0.75, 1.5), (-0.75, 1.5), (0.75, 0)]),
        swept(9, [(-0.5, 0), (1.5, 1.5), (-1.5, 1.5), (0.5, 0)]),
        grid(lambda i, j: (11 + i / 2, j / 2, 1e-7 * bump[i][j])),
        grid(lambda i, j: (1000 + i / 2, 2000 + j / 2, -500 + bump[i][j])),
    ]


CURVES = """\
<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 240" fill="none" stroke="black">
  <path id="heart" d="M70 100 C40 75 20 60 20 42 a25 22 0 0 1 50 0 a25 22 0 0 1 50 0 C120 60 100 75 70 100 Z"/>
  <path id="loop" d="M160 100 C280 0 120 0 240 100"/>
  <path id="cusp" d="M280 100 C380 0 280 0 380 100"/>
  <path id="wave" d="M20 180 q15 -60 30 0 t30 0 t30 0"/>
  <g transform="translate(190 180) rotate(-30)">
    <ellipse rx="55" ry="28"/>
    <circle r="16"/>
  </g>
  <rect x="280" y="145" width="100" height="70" rx="18"/>
</svg>
"""

if __name__ == "__main__":
    as_splines = [GeomConvert.SurfaceToBSplineSurface_s(surface) for surface in primitives()]
    write_step("blade.step", blade())
    write_iges("hull.igs", hull())
    write_step("fillets.step", fillets())
    write_step("primitives.step", faces(as_splines))
    write_iges("primitives.igs", faces(as_splines))
    write_step("analytic.step", faces(primitives() + sweeps()))
    write_bpt("vase.bpt", vase())
    write_bpt("awkward.bpt", awkward())
    (FOLDER / "curves.svg").write_text(CURVES)
