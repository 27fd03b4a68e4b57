"""The solid lattice within a box, as the bytes of an STL, 3MF or DXF file."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...errors import AnalysisError, UsageError
from ...extras import require
from ...language.quantities.expressions import parse_unit
from ...language.quantities.units import Unit
from ...mechanics.arrays import Array, Progress, silent
from ...studies.planning.options import DENSITY
from ...studies.planning.study import Study
from ...studies.solid.density import check_fitted
from . import threemf
from .box import Box, read_box
from .mesh import closed_mesh
from .notes import block_notes, reading_notes, unit_note
from .sections import Bars, read_bars, refusal
from .stl import stl_bytes

MILLIMETRE = 1e-3


class Part(NamedTuple):
    data: bytes
    notes: list[str]  # for the user: the size, the solid fraction, and what was assumed


class Scale(NamedTuple):
    """The file's unit of length."""

    name: str | None  # None if the cell has no unit
    metres: float
    factor: float  # on the cell's lengths


def part_bytes(
    study: Study, target: str, box: Box | None = None, progress: Progress = silent
) -> Part:
    """The lattice from the origin to the corner `box`, which defaults to `size` along each axis."""
    dimension = study.template.dimension
    if target == "dxf" and dimension == 3:
        cause = f"a DXF outline is for 2D cells, and {study.template.name} is 3D"
        raise UsageError(cause, "Write an STL or a 3MF file.")
    unit = parse_unit(study.heading.length_unit) if study.heading.length_unit else None
    point = study.single().point()
    if box is None:
        sides = np.full(dimension, float(point.instance.size[0]))
    else:
        sides = read_box(box, dimension, unit)
    bars = read_bars(study, point)
    if study.solid and DENSITY in study.axes:
        check_fitted(study.template, point.instance, point.cell)
    if sides.min() < 1e-3 * min(bars.width.min(), bars.depth.min()):
        cause = "--box is over 1000 times thinner than the beams"
        raise UsageError(cause, "Check its lengths and their units.")
    if target == "dxf":
        part = _drawing(bars, sides, unit, progress)
    else:
        part = _surface(bars, sides, unit, target, study.template.name, progress)
    return part._replace(notes=part.notes + reading_notes(study, bars))


def _drawing(bars: Bars, sides: Array, unit: Unit | None, progress: Progress) -> Part:
    if len(sides) == 3:
        raise UsageError("--box has 3 lengths, and an outline has no depth", "Write it as 20,20.")
    if bars.round.any():
        remedy = "Give them `shape: rectangle`, or write an STL or a 3MF file."
        raise refusal("round beams cannot be cut from a sheet", remedy)
    require("cad", "shapely", "ezdxf")
    from . import dxf
    from .plane import cut_sheet

    sheet = cut_sheet(bars, sides, progress)
    _check_filled(len(sheet.pieces))
    scale = _scale(unit, dxf.UNITS)
    loops = [scale.factor * loop for loop in sheet.loops]
    progress("writing the outline")
    data = dxf.dxf_bytes(loops, dxf.UNITS[scale.metres] if unit else dxf.UNITLESS)
    content = "1 closed outline" if len(loops) == 1 else f"{len(loops):,} closed outlines"
    notes = block_notes(sides, sheet.areas, scale.factor, scale.name, content)
    notes += unit_note("dxf", unit, scale.name)
    if not bars.is_sheet:
        notes.append("the walls differ in depth, which an outline does not show")
    if sheet.remark:
        notes.append(f"the part has {sheet.remark}")
    return Part(data=data, notes=notes)


def _surface(
    bars: Bars, sides: Array, unit: Unit | None, target: str, name: str, progress: Progress
) -> Part:
    require("cad", "manifold3d")
    from .space import solid_block
    from .struts import extruded

    remarks = []
    if bars.is_sheet:
        require("cad", "shapely")
        from .plane import cut_sheet

        if len(sides) == 2:
            sides = np.append(sides, bars.depth[0])
            remarks.append("the depth is the walls' own. For another, give --box X,Y,Z")
        sheet = cut_sheet(bars, sides[:2], progress)
        _check_filled(len(sheet.pieces))
        progress("extruding the walls")
        solid = extruded(sheet.loops, sides[2])
        if sheet.remark:
            remarks.append(f"the part has {sheet.remark}")
    else:
        if len(sides) > bars.cell.dimension:
            cause = "--box cannot set the depth of beams that are round or differ in depth"
            raise UsageError(cause, "Give two lengths.")
        solid = solid_block(bars, sides, progress)
        _check_filled(solid.num_tri())
        if len(sides) == 2:
            sides = np.append(sides, solid.bounding_box()[5])
            remarks.append("the beams share their middle plane, so the part has no flat side")

    progress("closing the surface")
    scale = _scale(unit, threemf.UNITS if target == "3mf" else [MILLIMETRE])
    mesh = closed_mesh(solid, scale.factor)
    _check_filled(len(mesh.triangles))
    content = f"{len(mesh.triangles):,} triangles"
    progress(f"writing {content}")
    if target == "stl":
        data = stl_bytes(mesh, name, scale.name)
    else:
        data = threemf.threemf_bytes(mesh, name, threemf.UNITS[scale.metres])
    notes = block_notes(sides, mesh.volumes, scale.factor, scale.name, content)
    return Part(data=data, notes=notes + unit_note(target, unit, scale.name) + remarks)


def _scale(unit: Unit | None, known: Collection[float]) -> Scale:
    """The cell's own unit if the format knows it, and otherwise millimetres."""
    if unit is None:
        return Scale(name=None, metres=MILLIMETRE, factor=1.0)
    metres = float(unit.size)
    if metres in known:
        return Scale(name=unit.name, metres=metres, factor=1.0)
    return Scale(name="mm", metres=MILLIMETRE, factor=float(1000 * unit.size))


def _check_filled(count: int) -> None:
    if not count:
        raise AnalysisError("no beam lies within the box", "Give a larger --box.")
