"""The curves along which the struts of a joint meet one another and its ball.

A joint is round struts that leave one node, and a ball as thick as the thickest of them. The node
is the origin, and the ball's radius is 1. A generator of strut j, at the azimuth φ, is the line

    p(z) = r_j (e1 cos φ + e2 sin φ) + z t_j.

It starts inside every thicker strut, and leaves each at one z. The last of these exits lies on a
crease, unless a thinner strut covers it. So every crease is an arc z(φ) on its thinner strut.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Indices, cross, dot, unit

BALL = -1  # in place of a strut's number
COVERED = -2
SAMPLES = 2048  # azimuths at which each strut's crease is looked at
BISECTIONS = 12  # which then find its ends to a millionth of a radian
ROUND_OFF = 1e-12
EQUAL_RADII = 2e-4  # a smaller step would leave a ring of the ball too thin to mesh
IN_LINE = 2e-3  # likewise for a kink, in radians


class Arc(NamedTuple):
    """A crease on `strut`, against a thicker one or the ball, between two azimuths."""

    strut: int
    against: int
    start: float
    stop: float


@dataclass(frozen=True, eq=False)
class Star:
    """The struts of a joint, without their lengths. The thickest comes first."""

    directions: Array  # (struts, 3)
    radii: Array  # (struts,)

    @classmethod
    def of(cls, directions: Array, radii: Array) -> "Star":
        """With the steps and kinks that are mere rounding taken out."""
        radii = radii / radii[0]
        directions = directions.copy()
        for j in range(1, len(radii)):
            if radii[j] > radii[j - 1] * (1 - EQUAL_RADII):
                radii[j] = radii[j - 1]
            for i in range(j):
                if radii[j] == 1 and np.linalg.norm(directions[i] + directions[j]) < IN_LINE:
                    directions[j] = -directions[i]
        return cls(directions=directions, radii=radii)

    @cached_property
    def frames(self) -> Array:
        return frames_along(self.directions)

    def on_strut(self, strut: int, azimuth: Array, height: Array | float) -> Array:
        """p(z) on the generators at these azimuths, (..., 3)."""
        radius = self.radii[strut]
        local = np.broadcast_arrays(radius * np.cos(azimuth), radius * np.sin(azimuth), height)
        return np.stack(local, axis=-1) @ self.frames[strut]

    def exit(self, strut: int, against: int, azimuth: Array) -> Array:
        """The z at which generators leave the ball, or a thicker strut's endless cylinder."""
        radius = self.radii[strut]
        if against == BALL:
            return np.full(azimuth.shape, np.sqrt(1 - radius**2))
        cosine = self.directions[strut] @ self.directions[against]
        if cosine < ROUND_OFF - 1:  # the two are in line, and meet in the node's plane
            return np.zeros(azimuth.shape)
        # |p|² − (p·t)² = R² reads a z² + 2 b z + c = 0, where c ≤ 0.
        along = self.on_strut(strut, azimuth, 0.0) @ self.directions[against]
        a = 1 - cosine**2
        b = -along * cosine
        c = radius**2 - self.radii[against] ** 2 - along**2
        return (np.sqrt(b**2 - a * c) - b) / a

    def points(self, arc: Arc, azimuth: Array) -> Array:
        return self.on_strut(arc.strut, azimuth, self.exit(arc.strut, arc.against, azimuth))

    def normals(self, body: int, points: Array) -> Array:
        """The outward normals of a strut or of the ball, at points on it."""
        if body == BALL:
            return unit(points)
        axis = self.directions[body]
        return unit(points - (points @ axis)[..., None] * axis)

    def covers(self, points: Array, struts: Indices) -> Array:
        """Whether any of these struts holds each point."""
        along = points @ self.directions[struts].T
        across = dot(points, points)[..., None] - along**2
        inside = (along > -ROUND_OFF) & (across < self.radii[struts] ** 2 + ROUND_OFF)
        return inside.any(axis=-1)

    @cached_property
    def arcs(self) -> list[Arc]:
        return [arc for strut in range(len(self.radii)) for arc in self._arcs_on(strut)]

    @cached_property
    def _traces(self) -> list[Array]:
        """Each arc as a fine polyline."""
        return [self.points(arc, np.linspace(arc.start, arc.stop, 513)) for arc in self.arcs]

    @cached_property
    def reaches(self) -> Array:
        """How far along each strut its creases reach."""
        reaches = np.zeros(len(self.radii))
        for arc, trace in zip(self.arcs, self._traces, strict=True):
            for strut in {arc.strut, arc.against} - {BALL}:
                reaches[strut] = max(reaches[strut], (trace @ self.directions[strut]).max())
        return reaches

    @cached_property
    def overlap(self) -> float:
        """By how much the struts' volumes, each counted from the node, exceed the joint's.

        The volume is ⅓ ∮ p·n dA, with p·n = r on a strut and 1 on the ball. A strut has lost the
        area r ∮ z dφ, and the ball keeps the area ∮ (x dy − y dx)/(1 − z) in the first one's axes.
        """
        overlap = 0.0
        for arc, trace in zip(self.arcs, self._traces, strict=True):
            for body, sense in ((arc.strut, 1), (arc.against, -1)):
                x, y, z = (trace @ self.frames[0 if body == BALL else body].T).T
                swept = x[:-1] * y[1:] - y[:-1] * x[1:]
                height = (z[:-1] + z[1:]) / 2
                weight = 1 / (1 - height) if body == BALL else height
                overlap += sense * (weight * swept).sum() / 3
        return float(overlap)

    def _neighbours(self, strut: int, azimuth: Array) -> Indices:
        """What each generator of a strut leaves last, or COVERED."""
        height = self.exit(strut, BALL, azimuth)
        neighbour = np.full(len(azimuth), BALL)
        for other in range(strut):
            if self.radii[strut] == 1 and (self.directions[strut] == -self.directions[other]).all():
                neighbour[neighbour == BALL] = other
                continue
            exit_ = self.exit(strut, other, azimuth)
            on_other = self.on_strut(strut, azimuth, exit_) @ self.directions[other] > 0
            later = on_other & (exit_ > height + ROUND_OFF)
            height = np.where(later, exit_, height)
            neighbour[later] = other
        thinner = np.arange(strut + 1, len(self.radii))
        covered = self.covers(self.on_strut(strut, azimuth, height), thinner)
        return np.where(covered, COVERED, neighbour)

    def _arcs_on(self, strut: int) -> list[Arc]:
        azimuth = 0.1234 + np.linspace(0, 2 * np.pi, SAMPLES + 1)  # off any line of symmetry
        neighbour = self._neighbours(strut, azimuth)
        changes = np.flatnonzero(np.diff(neighbour))
        if len(changes):
            low = azimuth[changes]
            high = azimuth[changes + 1]
            for _ in range(BISECTIONS):
                middle = (low + high) / 2
                same = self._neighbours(strut, middle) == neighbour[changes]
                low = np.where(same, middle, low)
                high = np.where(same, high, middle)
            ends = np.append(high, high[0] + 2 * np.pi)
            against = neighbour[changes + 1]
        else:
            ends = azimuth[[0, -1]]
            against = neighbour[:1]
        return [
            Arc(strut=strut, against=other, start=start, stop=stop)
            for other, (start, stop) in zip(against.tolist(), pairwise(ends.tolist()), strict=True)
            if other != COVERED
        ]


def frames_along(directions: Array) -> Array:
    """Right-handed axes e1, e2, t about each direction t, as the rows of (..., 3, 3)."""
    first = unit(cross(np.eye(3)[abs(directions).argmin(axis=-1)], directions))
    return np.stack([first, cross(directions, first), directions], axis=-2)
