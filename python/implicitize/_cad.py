"""Shapes of CadQuery, build123d and OCP, by way of STEP. Only their users import OCP."""

from __future__ import annotations

import importlib
import tempfile
import threading
from pathlib import Path
from typing import Any

from ._errors import InputError

# OpenCASCADE's writer and its messenger are shared by the whole process.
_WRITING = threading.Lock()


def shapes_of(value: Any) -> list[Any]:
    """The ``TopoDS_Shape``s that an object stands for. There are none if it is no CAD object."""
    if type(value).__name__.startswith("TopoDS_"):
        return [value]
    if isinstance(value, list | tuple):
        parts = [shapes_of(part) for part in value]
        return [shape for part in parts for shape in part] if all(parts) else []
    if hasattr(value, "toCompound"):  # cadquery.Assembly
        return shapes_of(value.toCompound())
    if hasattr(value, "vals"):  # cadquery.Workplane
        return shapes_of(value.vals())
    if hasattr(value, "_wrapped"):  # build123d, whose `wrapped` fails on an empty shape
        return shapes_of(value._wrapped)
    if hasattr(value, "wrapped"):  # a shape of either package
        return shapes_of(value.wrapped)
    if hasattr(value, "part"):  # build123d.BuildPart
        return shapes_of(value.part)
    return []


def step_bytes(value: object) -> bytes:
    """The content of a STEP file with the object's shapes, in millimetres."""
    shapes = shapes_of(value)
    if not shapes:
        raise TypeError(f"{type(value).__name__} holds no shape of CadQuery, build123d or OCP")
    step, messages = (importlib.import_module(f"OCP.{name}") for name in ("STEPControl", "Message"))
    with _WRITING, tempfile.TemporaryDirectory() as folder:
        # The writer prints its statistics.
        printers = list(messages.Message.DefaultMessenger_s().Printers())
        levels = [printer.GetTraceLevel() for printer in printers]
        for printer in printers:
            printer.SetTraceLevel(messages.Message_Gravity.Message_Fail)
        try:
            writer, path = step.STEPControl_Writer(), Path(folder, "shape.step")
            as_is = step.STEPControl_StepModelType.STEPControl_AsIs
            statuses = [writer.Transfer(shape, as_is) for shape in shapes]
            statuses.append(writer.Write(str(path)))
        finally:
            for printer, level in zip(printers, levels):
                printer.SetTraceLevel(level)
        if any(status.name != "IFSelect_RetDone" for status in statuses):
            raise InputError("OpenCASCADE cannot write this shape as STEP; is it empty?")
        return path.read_bytes()
