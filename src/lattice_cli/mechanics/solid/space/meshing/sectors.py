"""The elements of a joint in sectors: the cones over one strut, or over the ball.

Most of the work is done within the sectors. Where a symmetry of the joint takes one's border to
another's, it takes the whole sector there too, so the first one's elements serve for both.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ....arrays import Array, Indices, Mask, norm, renumber
from ....graph import connected_components
from .. import cones
from ..creases import BALL
from ..joint import Joint
from .grading import graded
from .patches import CutFace
from .surface import MeshFailed

SAME = 1e-5  # in radii. The ends of creases are found to about a tenth of this.


@dataclass(frozen=True, eq=False)
class Sector:
    body: int  # a strut, or BALL
    triangles: Indices  # (triangles, nodes)
    on_cut: Mask  # (triangles,)
    border: Indices  # the nodes that other sectors have too

    @property
    def bare(self) -> Indices:
        """The triangles that are not on its cut."""
        return self.triangles[~self.on_cut]


class Mesh(NamedTuple):
    points: Array  # (nodes, 3)
    sectors: list[Sector]


class Copy(NamedTuple):
    """A sector in the place of another, or in its own."""

    original: Sector
    place: Sector
    turn: Array  # (3, 3), a turn or a mirror
    border: Indices  # the node at which each of the original's border comes to lie


def mesh_joint(joint: Joint, element: cones.Triangle, layers: int) -> Mesh:
    """With so many layers of thin triangles along the creases."""
    patches = []
    parts = []
    for face, corners in zip(joint.faces, graded(joint.faces, layers), strict=True):
        patches += [face.patch] * len(corners)
        parts.append(face.points(element.nodes @ corners, element.order))
    points, triangles = _joined(np.concatenate(parts), element)
    bodies = np.array([patch.strut for patch in patches])
    on_cut = np.array([isinstance(patch, CutFace) for patch in patches])
    sectors = []
    for body in np.unique(bodies).tolist():
        own = bodies == body
        border = np.intersect1d(triangles[own], triangles[~own])
        sector = Sector(body=body, triangles=triangles[own], on_cut=on_cut[own], border=border)
        sectors.append(sector)
    return Mesh(points=points, sectors=sectors)


def _joined(triangles: Array, element: cones.Triangle) -> tuple[Array, Indices]:
    """The different points of triangles, and their numbers in each. The surface must close."""
    points = triangles.reshape(-1, 3)
    together = KDTree(points).query_pairs(1e-9, output_type="ndarray")
    leader = connected_components(len(points), together, np.zeros_like(together)).leader
    first, numbers = renumber(leader)
    # Euler's V − E + F = 2 gives the nodes of a closed surface.
    closed = len(first) == 2 + len(triangles) * element.order**2 // 2
    if not closed or (np.linalg.det(cones.jacobians(triangles, element.shapes)) <= 0).any():
        raise MeshFailed
    return points[first], numbers.reshape(triangles.shape[:2])


def copies(joint: Joint, mesh: Mesh) -> list[Copy]:
    """The sectors that are worth solving apart: those that repeat, and have a short border.

    A mesh of n nodes can be dissected along lines of about √(2n). A longer border would only
    make larger matrices than the solver finds by itself.
    """
    longest = np.sqrt(2 * len(mesh.points))
    left = [one for one in mesh.sectors if one.body != BALL and len(one.border) <= longest]
    found = []
    while left:
        fitted = [_fitted(joint, mesh, left[0], place) for place in left]
        alike = [copy for copy in fitted if copy is not None]
        if len(alike) > 1:
            found += alike
        left = [place for place, copy in zip(left[1:], fitted[1:], strict=True) if copy is None]
    return found


def _fitted(joint: Joint, mesh: Mesh, original: Sector, place: Sector) -> Copy | None:
    """The original in this place, if a symmetry takes its border and its cut there."""
    if len(original.border) != len(place.border):
        return None
    tips = joint.cuts[:, None] * joint.star.directions
    border = KDTree(mesh.points[place.border])
    for turn, struts in joint.symmetries:
        if struts[original.body] != place.body:
            continue
        turned = mesh.points[original.border] @ turn.T
        gaps, nearest = map(np.asarray, border.query(turned))
        tip_gap = norm(turn @ tips[original.body] - tips[place.body])
        if max(gaps.max(), tip_gap) < SAME and len(set(nearest)) == len(nearest):
            return Copy(original=original, place=place, turn=turn, border=place.border[nearest])
    return None
