"""One period of the perforated plate, as a first mesh of triangles."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from ....errors import AnalysisError
from ...arrays import Array, cross, norm
from ...cell import Cell
from ...curved.geometry import centre_line
from ...graph import reduction
from .bodies import Body, describe, hull, rigid_bodies
from .edges import shaped_wall
from .mesh import Mesh

# Corners of the window, in fractions of the basis. None lies on a line of symmetry.
CORNERS = [(0.1373, 0.2791), (0.4113, 0.0719), (0.2917, 0.5831), (0.6547, 0.3869), (0.8209, 0.7253)]
SLIVER = 1e-7  # of a wall's width: what round-off leaves between outlines that touch
NEEDLE = 1e-5  # of the first triangles' size: a shorter edge is drawn to a point
POOREST = 1e-7  # the quality of a triangle, below which round-off would spoil the energy


class Outline(NamedTuple):
    """The plate as polygons, over the two by two cells at the origin."""

    solid: Any  # walls and rigid bodies
    rigid: Any
    basis: Array  # the cell's shortest
    width: float  # of the thinnest wall, on average along it
    remark: str  # on the rigid bodies that are not plainly the hull of their nodes


def solid_fraction(cell: Cell, widths: Array) -> float:
    """The share of the plane that the walls and rigid bodies cover, with overlaps counted once."""
    basis = reduction(cell.basis[0]) @ cell.basis[0]
    walls, bodies = member_outlines(cell, widths)
    window = _window(basis, np.array(CORNERS[0]) @ basis)
    images = np.array(_images(walls + [body.outline for body in bodies], basis))
    solid = shapely.union_all(images[shapely.intersects(window, images)])
    return min(float(solid.intersection(window).area / window.area), 1.0)


def mean_widths(cell: Cell, widths: Array) -> Array:
    """Each wall's area over its length, given the width of its section before any taper."""
    return widths * (cell.volumes_per_area[0] / cell.true_lengths[0])


def plate_outline(cell: Cell, widths: Array) -> Outline:
    basis = reduction(cell.basis[0]) @ cell.basis[0]
    walls, bodies = member_outlines(cell, widths)
    shapes = [body.outline for body in bodies]
    width = float(mean_widths(cell, widths).min())
    gap = SLIVER * width
    return Outline(
        solid=_periodic_union(walls + shapes, basis, gap),
        rigid=_periodic_union(shapes, basis, gap),
        basis=basis,
        width=width,
        remark=describe(bodies),
    )


def first_mesh(outline: Outline) -> Mesh:
    """Of several windows, the best meshed is kept."""
    basis = outline.basis
    gap = SLIVER * outline.width
    spacing = 1.4637 * min(outline.width, norm(basis).min() / 4)  # an arbitrary factor, not round
    # Where a body's edge is the plate's edge too, both must have the same corners.
    solid = shapely.snap(outline.solid, outline.rigid, 20 * gap)
    rigid = shapely.snap(outline.rigid, solid, 20 * gap)
    meshes = [_mesh(solid, rigid, basis, np.array(corner) @ basis, spacing) for corner in CORNERS]
    sound = [mesh for mesh in meshes if mesh is not None]
    if not sound:
        raise AnalysisError(
            "the plate's outline could not be meshed", "Change the slenderness slightly."
        )
    return max(sound, key=_quality)


def member_outlines(cell: Cell, widths: Array) -> tuple[list[Any], list[Body]]:
    """The walls with their bevelled joints, and the rigid bodies with the end sections on them."""
    start = cell.nodes[0, cell.ends[:, 0]]
    end = start + cell.vectors[0]
    line = centre_line(cell, np.arange(len(widths)), np.array([0.0, 1.0]))
    half = line.width[0] * (line.taper[0] * widths[:, None] / 2)[..., None]  # (beams, ends, 2)
    corners = [start - half[:, 0], end - half[:, 1], end + half[:, 1], start + half[:, 0]]
    walls = [shapely.Polygon(wall) for wall in np.stack(corners, axis=1)]
    for beam in cell.shaped.tolist():
        walls[beam] = shaped_wall(cell, beam, widths[beam])

    # Seen from each node: itself, and the corners of the end sections that meet there.
    sections = []
    for node in range(cell.nodes.shape[1]):
        meeting = cell.ends == node
        meeting[:, 1] &= ~meeting[:, 0] | (half[:, 0] != half[:, 1]).any(axis=1)  # no repeats
        sides = half[meeting]
        sections.append(np.vstack([np.zeros((1, 2)), sides, -sides]))
    joints = [hull(node + around) for node, around in zip(cell.nodes[0], sections, strict=True)]

    bodies = rigid_bodies(cell, sections)
    least_area = SLIVER * widths.min() ** 2
    if any(body.outline.area <= least_area for body in bodies):
        cause = "the plate model does not apply: a rigid body has no area"
        raise AnalysisError(cause, "Give it a node off its line, or use the layered model.")
    return walls + [joint for joint in joints if joint.area > least_area], bodies


def _window(basis: Array, corner: Array) -> Any:
    return shapely.Polygon(corner + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) @ basis)


def _images(shapes: list[Any], basis: Array) -> list[Any]:
    """All images that reach the two by two cells at the origin."""
    images = []
    for shape in shapes:
        fractions = shapely.get_coordinates(shape) @ np.linalg.inv(basis)
        low = np.ceil(-0.05 - fractions.max(axis=0))
        high = np.floor(2 - fractions.min(axis=0))
        counts = (high - low + 1).astype(int)
        shifts = low + np.argwhere(np.ones(counts))
        images += [translate(shape, x, y) for x, y in shifts @ basis]
    return images


def _periodic_union(shapes: list[Any], basis: Array, gap: float) -> Any:
    """The union of the shapes' images, with slivers closed."""
    grown = shapely.union_all(shapely.buffer(_images(shapes, basis), gap, join_style="mitre"))
    return shapely.simplify(shapely.buffer(grown, -gap, join_style="mitre"), 3 * gap)


def _mesh(solid: Any, rigid: Any, basis: Array, corner: Array, spacing: float) -> Mesh | None:
    """The triangles within one window, or None unless its opposite sides match."""
    window = _window(basis, corner)
    borders = [window.boundary, solid.boundary]
    if not rigid.is_empty:
        borders.append(rigid.boundary)
    lines = shapely.union_all(borders, grid_size=1e-3 * SLIVER * spacing)
    segments = shapely.get_parts(shapely.segmentize(lines, spacing))
    faces = shapely.get_parts(shapely.polygonize(segments))
    inside = shapely.point_on_surface(faces)
    kept = shapely.contains(solid, inside) & shapely.contains(window, inside)
    if not kept.any():
        return None
    try:
        triangles = [_triangles(face) for face in faces[kept]]
    except shapely.errors.GEOSException:
        return None
    is_rigid = np.repeat(shapely.contains(rigid, inside[kept]), [len(part) for part in triangles])
    corners = shapely.get_coordinates(np.concatenate(triangles)).reshape(-1, 4, 2)[:, :3]
    mesh = Mesh.from_corners(corners, is_rigid, basis)
    whole = np.isclose(mesh.areas.sum(), solid.intersection(window).area, rtol=1e-6)
    mesh = mesh.welded(NEEDLE * spacing)
    return mesh if whole and mesh.closes(corner) and _quality(mesh) > POOREST else None


def _triangles(face: Any) -> Array:
    """A polygon's constrained Delaunay triangles.

    Shapely's own stop improving too soon, and leave fans of slivers in a long wall. So the face is
    first cut along the edges of its corners' plain Delaunay triangles, where those lie within it.
    """
    shapely.prepare(face)
    chords = shapely.get_parts(shapely.delaunay_triangles(face, only_edges=True))
    lines = shapely.union_all([face.boundary, *chords[shapely.contains(face, chords)]])
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    pieces = pieces[shapely.contains(face, shapely.point_on_surface(pieces))]
    return shapely.get_parts(shapely.constrained_delaunay_triangles(pieces))


def _quality(mesh: Mesh) -> float:
    """The least ratio of a triangle's height to its longest side."""
    corners = mesh.points[mesh.triangles]
    sides = corners - np.roll(corners, 1, axis=1)
    twice_area = abs(cross(sides[:, 0], sides[:, 1])[:, 0])
    longest = norm(sides).max(axis=1)
    return float((twice_area / longest**2).min())
