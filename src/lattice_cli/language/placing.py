"""Where the beams of a cell are, at a batch of parameter values: the cell but for its sections."""

from typing import NamedTuple

from ..mechanics.arrays import Array, Indices, Mask
from ..mechanics.cell import Cell
from .description import Description
from .geometry import geometry, written_size
from .joining.topology import Topology
from .orientation import upright_beams
from .quantities.scope import Scope
from .skeleton import Skeleton

NOT_PLACING = ("parameters", "require", "materials", "sections", "thickness")  # keys of a file


class Layout(NamedTuple):
    """What the geometry decides by yes or no, at each point of a batch."""

    straight: Mask  # (P, elbows)
    struts: Indices  # (P,), how many there are
    upright: Mask | None  # (P, written beams), in space


class Placed(NamedTuple):
    cell: Cell  # with no sections yet, and with its plain area or volume
    layout: Layout
    tolerance: Array  # (P,), the gap within which things are joined
    size: Array  # (P,), the length that people call the size of one cell


def placing_parameters(description: Description) -> set[str]:
    """The parameters that `place` may read."""
    placing = [one for one in description.quantities if one.path[0] not in NOT_PLACING]
    return {name for quantity in placing for name in quantity.expression.names}


def place(
    scope: Scope,
    description: Description,
    joints: Topology,
    size: Array | None = None,
    layout: Layout | None = None,
    length: Array | None = None,
) -> Placed:
    """Faults go to the scope. `size` stretches the cell.

    A formula gives the `layout`, which symbols cannot decide, and may give a `length` that stands
    in for the mean strut length.
    """
    written = geometry(scope, description)
    with scope.aside(size is None):
        own_size = written_size(scope, description, written)
    if size is not None:
        scope.stretch = size / own_size
        written = written.stretched(scope.stretch)
    skeleton = Skeleton.of(description, joints, written)
    layout = layout or _layout(skeleton)
    if given := description.lengths.get("length"):
        length = scope.positive(given)
    elif length is None:
        length = skeleton.lengths.sum(axis=1) / layout.struts

    zones = skeleton.zones(scope, layout.straight)
    up = skeleton.up(scope, layout.upright)
    cell = skeleton.cell(length=length, up=up, zones=zones)
    if not scope.exact:
        skeleton.check_joints(scope)
        if description.frame.forms:
            cell = skeleton.shaped(scope, cell, up)
    return Placed(
        cell=cell,
        layout=layout,
        tolerance=written.tolerance,
        size=own_size if size is None else size,
    )


def _layout(skeleton: Skeleton) -> Layout:
    joints = skeleton.joints
    tolerance = skeleton.geometry.tolerance
    straight = joints.elbows.straight(skeleton.vectors, tolerance)
    struts = joints.elbows.count_struts(len(joints.segments.ends), straight)
    upright = None
    if skeleton.description.dimension == 3:
        upright = upright_beams(skeleton.written_vectors(), tolerance)
    return Layout(straight=straight, struts=struts, upright=upright)
