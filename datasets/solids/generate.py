"""Writes the solids of this folder as STEP and IGES, and their measures to measures.json.

Needs OpenCASCADE: `pip install cadquery-ocp`. Lengths are in millimetres.
"""

# mypy: disable-error-code="import-untyped, import-not-found"

import json
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepFilletAPI import BRepFilletAPI_MakeChamfer, BRepFilletAPI_MakeFillet
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakePrism,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.collections import (
    Array2_gp_Pnt,
    IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher,
)
from OCP.Geom import Geom_BezierSurface
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Controller, IGESControl_Writer
from OCP.Interface import Interface_Static
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_ShapeEnum, TopAbs_SOLID
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool

FOLDER = Path(__file__).parent
Triple = tuple[float, float, float]
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def frame(origin: Triple, axis: Triple = Z) -> gp_Ax2:
    return gp_Ax2(gp_Pnt(*origin), gp_Dir(*axis))


def box(low: Triple, high: Triple) -> TopoDS_Shape:
    return BRepPrimAPI_MakeBox(gp_Pnt(*low), gp_Pnt(*high)).Shape()


def cylinder(
    origin: Triple, radius: float, height: float, axis: Triple = Z
) -> TopoDS_Shape:
    return BRepPrimAPI_MakeCylinder(frame(origin, axis), radius, height).Shape()


def fuse(shape: TopoDS_Shape, *others: TopoDS_Shape) -> TopoDS_Shape:
    for other in others:
        shape = BRepAlgoAPI_Fuse(shape, other).Shape()
    merged = ShapeUpgrade_UnifySameDomain(shape)
    merged.Build()
    return merged.Shape()


def cut(shape: TopoDS_Shape, *tools: TopoDS_Shape) -> TopoDS_Shape:
    for tool in tools:
        shape = BRepAlgoAPI_Cut(shape, tool).Shape()
    return shape


def members(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> list[TopoDS_Shape]:
    found = IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher()
    TopExp.MapShapes_s(shape, kind, found)
    return [found.FindKey(index + 1) for index in range(found.Extent())]


def edges(shape: TopoDS_Shape, holds: Callable[..., bool]) -> Iterator[TopoDS_Edge]:
    """The edges on which `holds(x, y, z)` is true throughout."""
    for edge in map(TopoDS.Edge, members(shape, TopAbs_EDGE)):
        curve = BRepAdaptor_Curve(edge)
        low, high = curve.FirstParameter(), curve.LastParameter()
        points = (
            curve.Value(low + (high - low) * step / 4).Coord() for step in range(5)
        )
        if all(holds(*(round(x, 6) for x in point)) for point in points):
            yield edge


def fillet(
    shape: TopoDS_Shape, radius: float, holds: Callable[..., bool]
) -> TopoDS_Shape:
    maker = BRepFilletAPI_MakeFillet(shape)
    for edge in edges(shape, holds):
        maker.Add(radius, edge)
    return maker.Shape()


def chamfer(
    shape: TopoDS_Shape, width: float, holds: Callable[..., bool]
) -> TopoDS_Shape:
    maker = BRepFilletAPI_MakeChamfer(shape)
    for edge in edges(shape, holds):
        maker.Add(width, edge)
    return maker.Shape()


def above_saddle() -> TopoDS_Shape:
    """The space above a bicubic patch, which gives the bracket's rib its free-form top."""
    net = Array2_gp_Pnt(1, 4, 1, 4)
    for i, (x, z) in enumerate([(6, 27), (16, 13), (28, 12), (47, 10)]):
        for j, (y, crown) in enumerate([(-6, -2), (-2, 2), (2, 2), (6, -2)]):
            net.SetValue(i + 1, j + 1, gp_Pnt(x, y, z + crown))
    face = BRepBuilderAPI_MakeFace(Geom_BezierSurface(net), 1e-7).Face()
    return BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, 40)).Shape()


def bracket() -> TopoDS_Shape:
    """A foot with four holes, an upright with a bored boss, and a rib between them."""
    foot = fillet(
        box((0, -32, 0), (64, 32, 8)), 10, lambda x, y, z: x == 64 and abs(y) == 32
    )
    upright = fuse(box((0, -20, 8), (10, 20, 48)), cylinder((0, 0, 48), 20, 10, X))
    part = fuse(foot, upright, cylinder((10, 0, 48), 15, 8, X))
    part = fillet(
        part, 2.5, lambda x, y, z: x == 10 and abs(math.hypot(y, z - 48) - 15) < 1e-4
    )
    part = fuse(part, cut(box((8, -4, 4), (44, 4, 30)), above_saddle()))
    part = cut(part, cylinder((-1, 0, 48), 9, 20, X))
    part = chamfer(
        part, 1.5, lambda x, y, z: x == 18 and abs(math.hypot(y, z - 48) - 9) < 1e-4
    )
    for x in (24, 53):
        for y in (-21, 21):
            part = cut(part, cylinder((x, y, -1), 3.3, 10), cylinder((x, y, 5), 5.5, 4))
    return part


def hollow_block() -> TopoDS_Shape:
    """A block with a closed void: a cylinder with a round end."""
    ball = BRepPrimAPI_MakeSphere(frame((24, 15, 10), X), 6).Shape()
    return cut(
        box((0, 0, 0), (40, 30, 20)), fuse(cylinder((8, 15, 10), 6, 16, X), ball)
    )


def spinning_top() -> TopoDS_Shape:
    """A cone with its apex, a ball with its pole and a ring, each with a seam. A bore cuts the ball's seam."""
    cone = BRepPrimAPI_MakeCone(frame((0, 0, 0)), 0, 12, 18).Shape()
    ball = BRepPrimAPI_MakeSphere(frame((0, 0, 24)), 9).Shape()
    ring = BRepPrimAPI_MakeTorus(frame((0, 0, 17)), 12, 3).Shape()
    return cut(fuse(cone, ball, ring), cylinder((-12, 0, 26), 2.5, 24, X))


def place(shift: Triple, degrees: float = 0, axis: Triple = Z) -> TopLoc_Location:
    motion = gp_Trsf()
    motion.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(*axis)), math.radians(degrees))
    motion.SetTranslationPart(gp_Vec(*shift))
    return TopLoc_Location(motion)


class Document:
    """Named parts and assemblies."""

    def __init__(self) -> None:
        self.document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        self.shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.document.Main())

    def part(self, name: str, shape: TopoDS_Shape) -> TDF_Label:
        [solid] = members(shape, TopAbs_SOLID)
        label = self.shapes.AddShape(solid, False)
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
        return label

    def assembly(
        self, name: str, *uses: tuple[TDF_Label, TopLoc_Location]
    ) -> TDF_Label:
        label = self.shapes.NewShape()
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
        for child, location in uses:
            self.shapes.AddComponent(label, child, location)
        self.shapes.UpdateAssemblies()
        return label


def trolley(document: Document) -> TDF_Label:
    """A deck over two wheelsets, each of an axle and two wheels. No two parts touch."""
    deck = document.part("deck", box((-30, -14, 0), (30, 14, 4)))
    axle = document.part("axle", cylinder((0, 0, -22), 2, 44))
    wheel = document.part(
        "wheel", cut(cylinder((0, 0, 0), 8, 4), cylinder((0, 0, -1), 2.5, 6))
    )
    wheelset = document.assembly(
        "wheelset",
        (axle, place((0, 0, 0))),
        (wheel, place((0, 0, 16))),
        (wheel, place((0, 0, -16), 180, Y)),
    )
    return document.assembly(
        "trolley",
        (deck, place((0, 0, 11))),
        (wheelset, place((-20, 0, 8), 90, X)),
        (wheelset, place((20, 0, 8), -90, X)),
    )


def write_step(document: Document, path: Path) -> None:
    """Writes edges in space only, as most exporters do, under a header without a date or an author."""
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
    writer = STEPCAFControl_Writer()
    writer.Transfer(document.document)
    writer.Write(str(path))
    header = f"FILE_NAME('{path.name}','',(''),(''),'Open CASCADE','generate.py','');"
    path.write_text(
        re.sub(r"FILE_NAME\(.*?\);", header, path.read_text(), count=1, flags=re.DOTALL)
    )


def write_iges(shape: TopoDS_Shape, path: Path, as_solids: bool) -> None:
    """Writes solids (186) or loose trimmed surfaces (144), under a header without a date or an author."""
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)
    writer = IGESControl_Writer("MM", int(as_solids))
    writer.AddShape(shape)
    writer.ComputeModel()
    writer.Write(str(path))
    lines = [line for line in path.read_text().splitlines() if line[72] in "DP"]
    header = [
        f",,,{len(path.name)}H{path.name},11Hgenerate.py,12HOpen CASCADE,32,308,15,",
        "308,15,,1.,2,2HMM,1,0.01,,1E-07,100.,,,11,0;",
    ]
    counts = [sum(line[72] == letter for line in lines) for letter in "DP"]
    totals = f"S{1:7}G{len(header):7}D{counts[0]:7}P{counts[1]:7}"
    start = [
        f"{'':72}S{1:07}",
        *(f"{line:72}G{k + 1:07}" for k, line in enumerate(header)),
    ]
    path.write_text("\n".join([*start, *lines, f"{totals:72}T{1:07}", ""]))


def measures(shape: TopoDS_Shape) -> dict[str, float]:
    volume, area = GProp_GProps(), GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, volume, 1e-11)
    BRepGProp.SurfaceProperties_s(shape, area, 1e-11)
    return {
        "bodies": len(members(shape, TopAbs_SOLID)),
        "faces": len(members(shape, TopAbs_FACE)),
        "volume": round(volume.Mass(), 4),
        "area": round(area.Mass(), 4),
    }


def main() -> None:
    STEPCAFControl_Controller.Init_s()
    IGESControl_Controller.Init_s()
    models: list[tuple[str, Callable[[Document], TDF_Label], bool]] = [
        ("bracket", lambda document: document.part("bracket", bracket()), False),
        ("hollow-block", lambda document: document.part("block", hollow_block()), True),
        ("spinning-top", lambda document: document.part("top", spinning_top()), False),
        ("trolley", trolley, True),
    ]
    found = {}
    for name, build, as_solids in models:
        document = Document()
        shape = document.shapes.GetShape_s(build(document))
        if not BRepCheck_Analyzer(shape).IsValid():
            raise SystemExit(f"{name} is not a valid solid")
        write_step(document, FOLDER / f"{name}.step")
        write_iges(shape, FOLDER / f"{name}.igs", as_solids)
        found[name] = measures(shape)
    (FOLDER / "measures.json").write_text(json.dumps(found, indent=2) + "\n")


if __name__ == "__main__":
    main()
