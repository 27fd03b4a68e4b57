"""A mesh of curved triangles over a joint's closed surface, with edges along every crease.

The creases and the rims of the cuts are divided into edges first. Each patch is then triangulated
on its own. An edge that its patch's triangles miss, or that bends one of them inside out, is
halved, and that is repeated until all fit.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ....arrays import Array, dot, norm
from ....graph import connected_components
from .. import cones
from ..creases import BALL, Arc, Star
from .patches import STRETCH, Ball, CutFace, Patch, Side

BALL_SIZE = 0.6  # of the triangles on the ball, beside those on the struts
SHARP = np.cos(np.radians(15))  # a crease with a milder fold has no singularity worth grading
DEGREES = (2, 3)  # of the faces' shapes: a cubic follows the true surface within about 1e-4
GOOD = 0.05  # the least quality of a face
PASSES = 20

Point = tuple[float, ...]  # a corner, as a key


class MeshFailed(Exception):
    """The triangles do not close, or some remain inside out."""


@dataclass(frozen=True, eq=False)
class Edge:
    """A piece of a crease or a rim. Seen from outside, the patch `left` is on its left."""

    curve: Callable[[Array], Array]  # points, by azimuth
    start: float
    stop: float
    ends: tuple[Point, Point]
    left: Patch
    right: Patch
    radius: float  # of the thinner strut
    sharp: bool

    def points(self, fraction: Array) -> Array:
        """The curve, moved a little where its ends were merged with others."""
        points = self.curve(self.start + fraction * (self.stop - self.start))
        return points + np.column_stack([1 - fraction, fraction]) @ self._moves

    @cached_property
    def _moves(self) -> Array:
        return np.array(self.ends) - self.curve(np.array([self.start, self.stop]))

    @property
    def length(self) -> float:
        return float(norm(np.diff(self.points(np.linspace(0, 1, 5)), axis=0)).sum())

    def divided(self, azimuths: Array) -> list["Edge"]:
        stations = [self.start, *azimuths, self.stop]
        inner = self.points((azimuths - self.start) / (self.stop - self.start))
        corners = [self.ends[0], *map(tuple, inner), self.ends[1]]
        return [
            replace(self, start=start, stop=stop, ends=ends)
            for (start, stop), ends in zip(pairwise(stations), pairwise(corners), strict=True)
        ]

    def halves(self) -> list["Edge"]:
        return self.divided(np.array([(self.start + self.stop) / 2]))


@dataclass(frozen=True)
class Face:
    """A curved triangle. Side i runs from corner i to the next, and is straight unless an edge."""

    patch: Patch
    corners: tuple[Point, ...]
    sides: tuple[Edge | None, ...]

    def points(self, weights: Array, order: int) -> Array:
        """The points at barycentric coordinates (..., 3), as elements of this order see them.

        The face is a polynomial, so that any parts of it fit it exactly.
        """
        degree = min(order, DEGREES[-1])
        return cones.triangle(degree).values(weights) @ self._nodes[degree]

    @cached_property
    def quality(self) -> float:
        """The least Jacobian of the cone from the node to this face, over its mean."""
        worst = np.inf
        for degree, nodes in self._nodes.items():
            jacobian = np.linalg.det(cones.jacobians(nodes, _probes(degree)))
            worst = min(worst, jacobian.min() / abs(jacobian).mean())
        return float(worst)

    @cached_property
    def _nodes(self) -> dict[int, Array]:
        weights = [cones.triangle(degree).nodes for degree in DEGREES]
        nodes = np.split(self._on_patch(np.vstack(weights)), [len(weights[0])])
        return dict(zip(DEGREES, nodes, strict=True))

    def _on_patch(self, weights: Array) -> Array:
        """The true points at barycentric coordinates, by blending in the bends of the sides."""
        corners = np.array(self.corners)
        flat = self.patch.flatten(corners, corners[0])
        blend = weights @ flat
        for a, edge in enumerate(self.sides):
            if edge is None:
                continue
            b = (a + 1) % 3
            t = (1 + weights[:, b] - weights[:, a]) / 2
            on_edge = edge.points(t if edge.left is self.patch else 1 - t)
            chord = np.outer(1 - t, flat[a]) + np.outer(t, flat[b])
            bend = self.patch.flatten(on_edge, corners[0]) - chord
            share = weights[:, a] * weights[:, b] / np.maximum(t * (1 - t), 1e-14)
            blend += share[:, None] * bend
        return self.patch.restore(blend)

    def is_flat_ear(self) -> bool:
        """Whether two of its sides are edges that meet at an obtuse corner."""
        a, b, c = np.array(self.corners)
        angles = [dot(b - a, c - a), dot(c - b, a - b), dot(a - c, b - c)]
        return any(self.sides[i] and self.sides[i - 1] and angles[i] < 0 for i in range(3))


@cache
def _probes(degree: int) -> Array:
    """The shape functions on a grid that includes the corners and the sides."""
    return cones.triangle(degree).shapes_at(cones.triangle(6).nodes)


def mesh_surface(star: Star, cuts: Array, size: float, shortest: float) -> list[Face]:
    """Triangles with sides of about `size` radii. A crease under `shortest` becomes a point."""
    sides = [Side(star, strut, cut) for strut, cut in enumerate(cuts.tolist())]
    edges = [*_crease_edges(star, sides, size, shortest), *_rim_edges(star, sides, size)]
    seeds = {patch: _seeds(star, patch, own, size) for patch, own in _by_patch(edges).items()}
    done: dict[Patch, list[Face]] = {}
    for _ in range(PASSES):
        too_long: set[Edge] = set()
        borders = _by_patch(edges)
        for patch, own in borders.items():
            if patch in done:
                continue
            faces, missed = _triangulate(patch, own, seeds[patch])
            poor = [face for face in faces if face.quality < GOOD]
            for face in poor:
                curved = [edge for edge in face.sides if edge]
                if face.is_flat_ear() or not curved:
                    seeds[patch] = np.vstack([seeds[patch], face.points(np.full(3, 1 / 3), 3)])
                else:
                    missed.add(max(curved, key=lambda edge: edge.length))
            too_long |= missed
            if not poor and not missed:
                done[patch] = faces
        if len(done) == len(borders):
            return [face for patch in borders for face in done[patch]]
        for edge in too_long:
            done.pop(edge.left, None)
            done.pop(edge.right, None)
        edges = [part for edge in edges for part in (edge.halves() if edge in too_long else [edge])]
    raise MeshFailed


def _crease_edges(star: Star, sides: list[Side], size: float, shortest: float) -> list[Edge]:
    ball = Ball(star)
    edges = []
    for arc, ends in _joined_arcs(star, shortest):
        azimuth = np.linspace(arc.start, arc.stop, 65)
        points = star.points(arc, azimuth)
        fold = dot(star.normals(arc.strut, points), star.normals(arc.against, points))
        whole = Edge(
            curve=partial(star.points, arc),
            start=arc.start,
            stop=arc.stop,
            ends=ends,
            left=sides[arc.strut],
            right=ball if arc.against == BALL else sides[arc.against],
            radius=star.radii[arc.strut],
            sharp=bool(fold.min() < SHARP),
        )
        heights = points @ star.directions[arc.strut] / (STRETCH * whole.radius)
        lengths = np.append(0, np.cumsum(np.hypot(np.diff(azimuth), np.diff(heights))))
        step = min(size, BALL_SIZE * size / whole.radius) if arc.against == BALL else size
        count = int(np.ceil(lengths[-1] / step - 0.1))
        edges += whole.divided(
            np.interp(np.arange(1, count) / count, lengths / lengths[-1], azimuth)
        )
    return edges


def _joined_arcs(star: Star, shortest: float) -> list[tuple[Arc, tuple[Point, Point]]]:
    """The arcs with their ends, of which those that lie together are one point."""
    traces = np.array([star.points(a, np.linspace(a.start, a.stop, 9)) for a in star.arcs])
    ends = traces[:, [0, -1]].reshape(-1, 3)
    reach = shortest * star.radii[[arc.strut for arc in star.arcs]].repeat(2)
    pairs = np.argwhere(norm(ends - ends[:, None]) < np.minimum(reach, reach[:, None]))
    corner = connected_components(len(ends), pairs, np.zeros_like(pairs)).leader
    points = [tuple(ends[corner == leader].mean(axis=0)) for leader in corner]
    lengths = norm(np.diff(traces, axis=1)).sum(axis=1)
    return [
        (arc, (points[2 * k], points[2 * k + 1]))
        for k, arc in enumerate(star.arcs)
        if corner[2 * k] != corner[2 * k + 1] or lengths[k] > 10 * reach[2 * k]
    ]


def _rim_edges(star: Star, sides: list[Side], size: float) -> list[Edge]:
    count = int(np.ceil(2 * np.pi / size))
    edges = []
    for side in sides:
        curve = partial(star.on_strut, side.strut, height=side.cut)
        corner = tuple(curve(np.zeros(1))[0])
        rim = Edge(
            curve=curve,
            start=0.0,
            stop=2 * np.pi,
            ends=(corner, corner),
            left=CutFace(star, side.strut, side.cut),
            right=side,
            radius=star.radii[side.strut],
            sharp=False,
        )
        edges += rim.divided(2 * np.pi * np.arange(1, count) / count)
    return edges


def _by_patch(edges: list[Edge]) -> dict[Patch, list[Edge]]:
    borders: dict[Patch, list[Edge]] = {}
    for edge in edges:
        borders.setdefault(edge.left, []).append(edge)
        borders.setdefault(edge.right, []).append(edge)
    return borders


def _seeds(star: Star, patch: Patch, edges: list[Edge], size: float) -> Array:
    """The inner corners of a patch: on its bare part, and clear of its edges."""
    if isinstance(patch, CutFace):
        return patch.seeds(size)
    struts = np.arange(len(star.radii))
    if isinstance(patch, Side):
        points = patch.seeds(size)
        points = points[~star.covers(points, struts[struts != patch.strut]) & (norm(points) > 1)]
        spacing = size * star.radii[patch.strut]
    else:
        spacing = BALL_SIZE * size
        points = patch.seeds(spacing)
        points = points[~star.covers(points, struts)]
    border = np.vstack([edge.points(np.linspace(0, 1, 9)) for edge in edges])
    return points[KDTree(border).query(points)[0] > 0.4 * spacing]


def _triangulate(patch: Patch, edges: list[Edge], seeds: Array) -> tuple[list[Face], set[Edge]]:
    """The faces within a patch's edges, or else the edges that are in the way."""
    repeats = Counter(frozenset(edge.ends) for edge in edges)
    if twins := {edge for edge in edges if repeats[frozenset(edge.ends)] > 1}:
        return [], twins  # two edges between the same corners enclose no triangle
    corners = [*dict.fromkeys(end for edge in edges for end in edge.ends), *map(tuple, seeds)]
    number = {corner: index for index, corner in enumerate(corners)}
    border = {}
    for edge in edges:
        a, b = edge.ends if edge.left is patch else edge.ends[::-1]
        border[number[a], number[b]] = edge
    left_of = {
        side: tuple(triangle)
        for triangle in patch.triangulate(np.array(corners)).tolist()
        for side in _sides(triangle)
    }
    if missed := {edge for side, edge in border.items() if side not in left_of}:
        return [], missed
    # Flood the patch from its edges.
    inside: dict[tuple[int, ...], None] = {}
    pending = list(border)
    while pending:
        triangle = left_of.get(pending.pop())
        if triangle is None or max(triangle) >= len(corners):
            raise MeshFailed
        if triangle not in inside:
            inside[triangle] = None
            pending += [side[::-1] for side in _sides(triangle) if side not in border]
    faces = [
        Face(
            patch=patch,
            corners=tuple(corners[corner] for corner in triangle),
            sides=tuple(border.get(side) for side in _sides(triangle)),
        )
        for triangle in inside
    ]
    return faces, set()


def _sides(triangle: list[int] | tuple[int, ...]) -> list[tuple[int, int]]:
    a, b, c = triangle
    return [(a, b), (b, c), (c, a)]
