"""One joint, cut free of the lattice, and the turns and mirrors that make it another.

Lengths are in units of the thickest strut's radius.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, Indices, Mask, cross, norm, unit
from .creases import Star
from .meshing.surface import Face, MeshFailed, mesh_surface

CONGRUENT = 2e-4  # joints that differ by less, in any direction or length, are solved once
# The size of the triangles and the shortest crease, in radii. Each is tried if the last one fails.
ATTEMPTS = ((1.6, 0.03), (1.6, 0.003), (1.35, 0.08), (1.1, 0.01), (1.1, 0.001))


@dataclass(frozen=True, eq=False)
class Joint:
    star: Star
    cuts: Array  # (struts,), how far from the node each strut is cut
    shared: Mask  # (struts,), the cuts that another joint has too

    @cached_property
    def faces(self) -> list[Face]:
        """The surface mesh, which every level shares."""
        for size, shortest in ATTEMPTS:
            with suppress(MeshFailed):
                return mesh_surface(self.star, self.cuts, size, shortest)
        raise MeshFailed

    @cached_property
    def symmetries(self) -> list[tuple[Array, Indices]]:
        return list(self.congruences(self))

    @cached_property
    def _traits(self) -> Array:
        """What no turn or mirror changes about each strut."""
        return np.column_stack([self.star.radii, np.log(self.cuts) / 10, self.shared])

    def congruences(self, other: "Joint") -> Iterator[tuple[Array, Indices]]:
        """Each turn or mirror Q that makes this joint the other, and where each strut then goes."""
        own = self.star.directions
        theirs = other.star.directions
        if len(own) != len(theirs):
            return
        alike = abs(self._traits[:, None] - other._traits).max(axis=-1) < CONGRUENT
        second = int(abs(own @ own[0]).argmin())
        in_line = abs(own[second] @ own[0]) > 1 - 1e-9
        source = _axes(own[0], self.star.frames[0, 0] if in_line else own[second])
        for first in np.flatnonzero(alike[0]):
            if in_line:  # any turn about the line will do, and four stand for them all
                targets = np.vstack([other.star.frames[first, :2], -other.star.frames[first, :2]])
            else:
                same_angle = abs(theirs @ theirs[first] - own[second] @ own[0]) < CONGRUENT
                targets = theirs[
                    alike[second] & same_angle & (abs(theirs @ theirs[first]) < 1 - 1e-9)
                ]
            for target in targets:
                for mirror in (1, -1):
                    turn = _axes(theirs[first], target).T @ np.diag([1, 1, mirror]) @ source
                    fits = alike & (norm((own @ turn.T)[:, None] - theirs) < CONGRUENT)
                    if fits.any(axis=1).all():
                        yield turn, fits.argmax(axis=1)


def _axes(first: Array, towards: Array) -> Array:
    normal = unit(cross(first, towards))
    return np.array([first, cross(normal, first), normal])
