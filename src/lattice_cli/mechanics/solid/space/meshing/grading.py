"""Thin layers of triangles along the creases, where the stress is singular.

Every side that leaves a crease is divided close to it. That depends on the side alone, so the
triangles on its two sides agree.
"""

from typing import NamedTuple

import numpy as np

from ....arrays import Array
from .surface import Face, Point

RATIO = 0.15  # of a layer's width to the next one's


class Triangle(NamedTuple):
    """A part of a face. Side i runs from corner i to the next."""

    corners: Array  # (3, 3), barycentric in the face
    on_crease: tuple[bool, ...]  # of each corner
    marked: tuple[bool, ...]  # the sides that are still to be divided

    def divided(self, side: int, fraction: float) -> list["Triangle"]:
        """Its two parts, about a point at this fraction of a side."""
        a, b, c = (side + np.arange(3)) % 3
        corners = self.corners
        middle = corners[a] + fraction * (corners[b] - corners[a])
        first = Triangle(
            corners=np.array([corners[a], middle, corners[c]]),
            on_crease=(self.on_crease[a], False, self.on_crease[c]),
            marked=(False, False, self.marked[c]),
        )
        second = Triangle(
            corners=np.array([middle, corners[b], corners[c]]),
            on_crease=(False, self.on_crease[b], self.on_crease[c]),
            marked=(False, self.marked[b], False),
        )
        return [first, second]


def graded(faces: list[Face], layers: int) -> list[Array]:
    """For each face, the barycentric corners of its parts: (parts, 3, 3)."""
    sharp = {
        end for face in faces for edge in face.sides if edge and edge.sharp for end in edge.ends
    }
    return [_parts(face, sharp, layers) for face in faces]


def _parts(face: Face, sharp: set[Point], layers: int) -> Array:
    on_crease = tuple(corner in sharp for corner in face.corners)
    # A side that runs from crease to crease, but not along one, is first halved.
    bridges = tuple(
        on_crease[i] and on_crease[(i + 1) % 3] and not (edge and edge.sharp)
        for i, edge in enumerate(face.sides)
    )
    parts = _divide(Triangle(corners=np.eye(3), on_crease=on_crease, marked=bridges), 0.5)
    for _ in range(layers):
        parts = [piece for part in parts for piece in _divide(_mark_leaving(part), RATIO)]
    return np.array([part.corners for part in parts])


def _mark_leaving(triangle: Triangle) -> Triangle:
    on_crease = triangle.on_crease
    return triangle._replace(marked=tuple(on_crease[i] != on_crease[(i + 1) % 3] for i in range(3)))


def _divide(triangle: Triangle, fraction: float) -> list[Triangle]:
    """Divide each marked side, at this fraction from its end on a crease."""
    if not any(triangle.marked):
        return [triangle]
    side = triangle.marked.index(True)
    halves = triangle.divided(side, fraction if triangle.on_crease[side] else 1 - fraction)
    return [piece for half in halves for piece in _divide(half, fraction)]
