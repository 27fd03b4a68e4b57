"""A mesh of one period whose opposite sides stay matched as it is refined."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...arrays import Array, Indices, Mask, cross, distinct_rows, norm, renumber
from ...graph import connected_components

SAME = 2e-9  # in fractions of the basis


class Mesh(NamedTuple):
    points: Array  # (points, 2)
    triangles: Indices  # (triangles, 3)
    rigid: Mask  # (triangles,)
    basis: Array  # (2, 2), a vector a row

    @classmethod
    def from_corners(cls, corners: Array, rigid: Mask, basis: Array) -> "Mesh":
        """From the corners of each triangle, (triangles, 3, 2)."""
        points = corners.reshape(-1, 2)
        first, number = distinct_rows(points)
        return cls(points=points[first], triangles=number.reshape(-1, 3), rigid=rigid, basis=basis)

    def welded(self, distance: float) -> "Mesh":
        """Points about this near to another, or to its image, move there exactly.

        So the needles between them vanish, and no crack is left where opposite sides should meet.
        """
        fractions = self.points @ np.linalg.inv(self.basis)
        pairs = _near_in_any_image(fractions, distance / norm(self.basis).max())
        leader = connected_components(len(fractions), pairs, np.zeros_like(pairs)).leader
        points = self.points[leader] + np.rint(fractions - fractions[leader]) @ self.basis
        corners = points[self.triangles]
        whole = (corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)
        return Mesh.from_corners(corners[whole], self.rigid[whole], self.basis)

    @property
    def areas(self) -> Array:
        a, b, c = self.points[self.triangles.T]
        return abs(cross(b - a, c - a)[:, 0]) / 2

    def periodic(self, points: Array) -> tuple[Indices, Indices]:
        """The first of each set of points that are images of one another, and each point's set."""
        fractions = points @ np.linalg.inv(self.basis)
        pairs = _near_in_any_image(fractions, SAME)
        # Points that are merely close, as in a thin triangle, are no images.
        pairs = pairs[norm(fractions[pairs[:, 0]] - fractions[pairs[:, 1]]) > 0.5]
        return renumber(connected_components(len(points), pairs, np.zeros_like(pairs)).leader)

    def _edges(self) -> tuple[Array, Indices]:
        """The middle of the edge opposite each corner, and its number, which its image shares."""
        ends = np.sort(self.triangles[:, [[1, 2], [2, 0], [0, 1]]].reshape(-1, 2), axis=1)
        first, number = distinct_rows(ends)
        middles = self.points[ends].mean(axis=1)
        _, shared = self.periodic(middles[first])
        return middles.reshape(-1, 3, 2), shared[number].reshape(-1, 3)

    def closes(self, corner: Array) -> bool:
        """Whether every edge on the window's sides meets its image."""
        middles, edges = self._edges()
        fractions = (middles - corner) @ np.linalg.inv(self.basis)
        outer = (abs(fractions - np.round(fractions)) < SAME).any(axis=-1)
        return bool((np.bincount(edges.ravel())[edges[outer]] == 2).all())

    def refined(self, marked: Mask) -> "Mesh":
        """Bisect the marked triangles' longest edges, and what more keeps the mesh conforming."""
        middles, edges = self._edges()
        corners = self.points[self.triangles]

        # Turn each triangle so that its longest edge is opposite its first corner.
        longest = norm(np.roll(corners, 1, axis=1) - np.roll(corners, 2, axis=1)).argmax(axis=1)
        turn = (longest[:, None] + np.arange(3)) % 3
        every = np.arange(len(edges))[:, None]
        a, b, c = corners[every, turn].swapaxes(0, 1)
        bc, ca, ab = middles[every, turn].swapaxes(0, 1)
        edges = edges[every, turn]

        # A triangle with any edge split must have its longest one split too.
        split = np.zeros(edges.max() + 1, dtype=bool)
        while not split[edges[marked, 0]].all():
            split[edges[marked, 0]] = True
            marked = split[edges].any(axis=1)

        # Each child: the triangles that have it, and its corners.
        halved, right, left = split[edges].T
        cases = [
            (~halved, a, b, c),
            (halved & ~left, a, b, bc),
            (left, a, ab, bc),
            (left, ab, b, bc),
            (halved & ~right, a, bc, c),
            (right, a, bc, ca),
            (right, ca, bc, c),
        ]
        children = np.concatenate([np.stack(points, axis=1)[where] for where, *points in cases])
        rigid = np.concatenate([self.rigid[where] for where, *_ in cases])
        return Mesh.from_corners(children, rigid, self.basis)


def _near_in_any_image(fractions: Array, distance: float) -> Indices:
    """The pairs of points, (pairs, 2). All lengths are in fractions of the basis."""
    within = fractions % 1 % 1  # twice, as −1e-17 % 1 is 1
    return KDTree(within, boxsize=np.ones(2)).query_pairs(distance, output_type="ndarray")
