"""The smooth parts of a joint's surface: the sides of its struts, its ball, and the cut faces.

Each has coordinates in which it is flat, so that a triangle there maps to one on the surface.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.spatial import ConvexHull, Delaunay

from ....arrays import Array, Indices, cross, dot, norm, unit
from ..creases import BALL, Star

STRETCH = 1.3  # triangles may be this much longer along a strut than around it


class Patch(Protocol):
    @property
    def strut(self) -> int:
        """The strut that it is part of, or BALL."""

    def flatten(self, points: Array, near: Array) -> Array:
        """The coordinates of points, on the branch that holds the point `near`."""

    def restore(self, coordinates: Array) -> Array:
        """The points that have these coordinates."""

    def seeds(self, size: float) -> Array:
        """Points spread over the whole of it, about `size` radii apart."""

    def triangulate(self, points: Array) -> Indices:
        """Delaunay triangles, anticlockwise from outside. Numbers past the points are outside."""


@dataclass(frozen=True)
class Side:
    """A strut's cylinder, up to its cut. The coordinates are φ, z and the radius."""

    star: Star
    strut: int
    cut: float

    def flatten(self, points: Array, near: Array) -> Array:
        frame = self.star.frames[self.strut]
        around = points @ (frame[0] + 1j * frame[1])
        reference = near @ (frame[0] + 1j * frame[1])
        azimuth = np.angle(reference) + np.angle(around / reference)
        return np.stack([azimuth, points @ frame[2], abs(around)], axis=-1)

    def restore(self, coordinates: Array) -> Array:
        azimuth, height, radius = np.moveaxis(coordinates, -1, 0)
        local = np.stack([radius * np.cos(azimuth), radius * np.sin(azimuth), height], axis=-1)
        return local @ self.star.frames[self.strut]

    def seeds(self, size: float) -> Array:
        count = int(np.ceil(2 * np.pi / size))
        step = 0.87 * size * self.star.radii[self.strut]
        heights = np.arange(self.cut - step, 0, -step)
        stagger = (np.arange(len(heights)) + 1) / 2
        azimuth = 2 * np.pi * (np.arange(count) + stagger[:, None]) / count
        return self.star.on_strut(self.strut, azimuth, heights[:, None]).reshape(-1, 3)

    def triangulate(self, points: Array) -> Indices:
        """Three turns of the unrolled cylinder are triangulated, and the middle one is kept."""
        azimuth, height, _ = self.flatten(points, self.star.frames[self.strut, 0]).T
        flat = np.column_stack([azimuth, height / (STRETCH * self.star.radii[self.strut])])
        # Points beyond both ends keep the triangles outside the patch short.
        beyond = [[turn, z] for turn in (-2, 0, 2) for z in (-3, flat[:, 1].max() + 3)]
        flat = np.vstack([flat, beyond])
        # A little noise breaks ties in the same way in each turn.
        flat += np.random.default_rng(0).uniform(-1e-6, 1e-6, flat.shape)
        turns = np.vstack([flat + np.array([2 * np.pi * turn, 0]) for turn in (-1, 0, 1)])
        triangles = Delaunay(turns).simplices
        azimuths = turns[triangles, 0]
        middle = abs(azimuths.mean(axis=1) - 1e-3) < np.pi
        return triangles[middle & (np.ptp(azimuths, axis=1) < 0.99 * np.pi)] % len(flat)


@dataclass(frozen=True)
class Ball:
    """The coordinates are the direction and the radius, so that great circles are straight."""

    star: Star
    strut: int = BALL

    def flatten(self, points: Array, near: Array) -> Array:
        return np.concatenate([unit(points), norm(points)[..., None]], axis=-1)

    def restore(self, coordinates: Array) -> Array:
        return unit(coordinates[..., :3]) * coordinates[..., 3:]

    def seeds(self, size: float) -> Array:
        """A Fibonacci spiral."""
        index = np.arange(int(14 / size**2)) + 0.5
        height = 1 - 2 * index / len(index)
        azimuth = np.pi * (1 + np.sqrt(5)) * index
        ring = np.sqrt(1 - height**2)
        local = np.column_stack([ring * np.cos(azimuth), ring * np.sin(azimuth), height])
        return local @ self.star.frames[0]

    def triangulate(self, points: Array) -> Indices:
        """On a sphere, the Delaunay triangles are the faces of the convex hull."""
        directions = np.vstack([unit(points), self.star.directions])
        hull = ConvexHull(directions)
        a, b, c = directions[hull.simplices.T]
        outward = dot(cross(b - a, c - a), hull.equations[:, :3]) > 0
        return np.where(outward[:, None], hull.simplices, hull.simplices[:, ::-1])


@dataclass(frozen=True)
class CutFace:
    """The disc at which a strut is cut. It is flat already."""

    star: Star
    strut: int
    cut: float

    def flatten(self, points: Array, near: Array) -> Array:
        return points

    def restore(self, coordinates: Array) -> Array:
        return coordinates

    def seeds(self, size: float) -> Array:
        return self.cut * self.star.directions[[self.strut]]

    def triangulate(self, points: Array) -> Indices:
        return Delaunay(points @ self.star.frames[self.strut, :2].T).simplices.astype(np.intp)
