"""A periodic cell as numbers in arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .arrays import Array, Indices, Mask, norm, renumber, take
from .curved.curve import Curve
from .curved.element import Element, element

LINK = -1  # the section of a rigid link, which ties a rigid body to its own image
PLAIN = -1  # the curve of a straight, prismatic beam

T = TypeVar("T")


def geometric(compute: Callable[["Cell"], T]) -> Callable[["Cell"], T]:
    """Remember a function of a cell's geometry, for all cells that differ only in sections."""

    @wraps(compute)
    def remembered(cell: "Cell") -> T:
        if compute.__name__ not in cell.remembered:
            cell.remembered[compute.__name__] = compute(cell)
        return cell.remembered[compute.__name__]

    return remembered


class Drawing(NamedTuple):
    """The cell as its author drew it, for reports and pictures.

    A point is a named image of a node: nodes[node] + shift·basis.
    """

    names: Sequence[str]
    node: Indices  # (points,)
    shift: Indices  # (points, d)
    ends: Indices  # (beams, 2), the points that name each beam's ends
    origin: Indices  # (beams, d), the image in which each beam starts
    bodies: Sequence[Indices]  # the points of each drawn piece of a rigid body


class Tiling(NamedTuple):
    """The perfect cell that a supercell repeats, and how often along each basis vector."""

    unit: "Cell"
    counts: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Cell:
    """One topology, at a batch of parameter values.

    The axis marked P runs over the batch, and has length 1 where all points agree.
    Beam b runs from node ends[b, 0] to the image of node ends[b, 1] at shifts[b].
    Node i, moved by reach[i], is fixed to node anchor[i]. A node and all that is fixed
    to it make a joint, which has one displacement and one rotation.
    """

    basis: Array  # (P, d, d), a vector a row
    nodes: Array  # (P, nodes, d)
    anchor: Indices  # (nodes,)
    reach: Indices  # (nodes, d)
    ends: Indices  # (beams, 2)
    shifts: Indices  # (beams, d)
    hinges: Mask  # (beams, 2)
    section: Indices  # (beams,)
    stiffness: Array  # (P, sections, modes): EA, GA, EJ, and in space GJt, GA2, EJ2
    volume: Array  # (P,), what the energy is divided by to give the reported moduli
    length: Array  # (P,), the reference length l
    drawing: Drawing
    up: Array | None = None  # (P, beams, 3), the direction of each section's depth
    zones: Array | None = None  # (P, beams, 2), the rigid length at each end
    # `stiffness` just short of its zeros and infinities, on two ways to that limit.
    approaches: tuple[Array, ...] = ()
    tiling: Tiling | None = None
    curves: tuple[Curve, ...] = ()  # the shapes of the beams with an arc, an offset or a taper
    curve: Indices | None = None  # (beams,), each one's place in `curves`, or PLAIN
    # Of `geometric` functions. A cell that is made by `replace` starts afresh.
    remembered: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def dimension(self) -> int:
        return int(self.basis.shape[-1])

    @property
    def freedoms(self) -> int:
        """The unknowns of one joint, which are as many as the modes of one beam."""
        return 3 if self.dimension == 2 else 6

    @property
    @geometric
    def joint(self) -> Indices:
        """The joint of each node, (nodes,)."""
        return renumber(self.anchor)[1]

    @property
    @geometric
    def joint_count(self) -> int:
        return int(self.joint.max()) + 1

    @property
    def unknowns(self) -> int:
        return self.joint_count * self.freedoms

    @property
    def drawn_points(self) -> Array:
        """Where the drawing's points are, in a cell at one point of its batch."""
        return self.nodes[0, self.drawing.node] + self.drawing.shift @ self.basis[0]

    @property
    @geometric
    def arms(self) -> Array:
        """The vector to each node from the centre of its joint, (P, nodes, d)."""
        arms: Array = self.nodes + self.reach @ self.basis - self.nodes[:, self.anchor]
        sizes = np.bincount(self.joint)
        if len(sizes) < len(self.joint):
            starts = np.cumsum(sizes) - sizes
            sums = np.add.reduceat(arms[:, np.argsort(self.joint)], starts, axis=1)
            centres = sums / sizes[:, None]
            arms = arms - centres[:, self.joint]
        return arms

    @property
    @geometric
    def vectors(self) -> Array:
        """Each beam from node to node, (P, beams, d)."""
        return beam_vectors(self.basis, self.nodes, self.ends, self.shifts)

    @property
    @geometric
    def lengths(self) -> Array:
        """Each beam's length from node to node, (P, beams): the chord of a curved one."""
        return norm(self.vectors)

    @property
    @geometric
    def shaped(self) -> Indices:
        """The beams that have a curve."""
        if self.curve is None:
            return np.zeros(0, dtype=np.intp)
        return np.flatnonzero(self.curve != PLAIN)

    @property
    @geometric
    def shaped_groups(self) -> list[tuple[Curve, Indices]]:
        """Each curve that is in use, with its beams."""
        groups = [(curve, np.flatnonzero(self.curve == i)) for i, curve in enumerate(self.curves)]
        return [(curve, beams) for curve, beams in groups if beams.size]

    @cached_property
    def elements(self) -> list[Element]:
        """The exact element of each of those groups."""
        approach = self.approaches[0] if self.approaches else self.stiffness
        return [
            element(
                curve,
                beams,
                chord=self.lengths[:, beams],
                zones=None if self.zones is None else self.zones[:, beams],
                hinges=self.hinges[beams],
                section=self.stiffness[:, self.section[beams]],
                approach=approach[:, self.section[beams]],
            )
            for curve, beams in self.shaped_groups
        ]

    @property
    @geometric
    def mode_hinges(self) -> Mask:
        """The hinges that change the chord's modes. A shaped beam's are left to its element."""
        hinges = self.hinges.copy()
        hinges[self.shaped] = False
        return hinges

    @property
    @geometric
    def true_lengths(self) -> Array:
        """Each beam's length along its centre line, (P, beams)."""
        return self._taper_integrals(0)

    @property
    @geometric
    def volumes_per_area(self) -> Array:
        """Each beam's volume over its section's area: ∫ taper^(d − 1) along it, (P, beams)."""
        return self._taper_integrals(self.dimension - 1)

    def _taper_integrals(self, power: int) -> Array:
        if not self.shaped.size:
            return self.lengths
        integrals = self.lengths + np.zeros((max(map(len, self.curves)), 1))
        for curve, beams in self.shaped_groups:
            integrals[:, beams] = curve.integral(self.lengths[:, beams], power)
        return integrals

    @property
    @geometric
    def free_lengths(self) -> Array:
        """Each beam's length between its rigid zones, (P, beams), along the chord."""
        if self.zones is None:
            return self.lengths
        return self.lengths - self.zones[..., 0] - self.zones[..., 1]

    @property
    def steps(self) -> Indices:
        """The shift of each beam from the joint at its start to the joint at its end."""
        return self.shifts + self.reach[self.ends[:, 0]] - self.reach[self.ends[:, 1]]

    @property
    def beams(self) -> Indices:
        """The beams that are not rigid links."""
        return np.flatnonzero(self.section != LINK)

    @property
    def free_ends(self) -> Indices:
        """The nodes at which a beam meets nothing."""
        meeting = np.bincount(self.joint[self.ends].ravel(), minlength=len(self.joint))
        alone = np.bincount(self.joint)[self.joint] == 1
        return np.flatnonzero((meeting[self.joint] == 1) & alone)

    def with_sections(
        self, stiffness: Array, volume: Array, approaches: tuple[Array, ...]
    ) -> "Cell":
        """The same beams with other stiffnesses. What is known of their geometry is shared."""
        cell = replace(self, stiffness=stiffness, volume=volume, approaches=approaches)
        object.__setattr__(cell, "remembered", self.remembered)
        return cell

    def at(self, points: Indices) -> "Cell":
        """The cell at some points of the batch."""
        return replace(
            self,
            basis=take(self.basis, points),
            nodes=take(self.nodes, points),
            stiffness=take(self.stiffness, points),
            volume=take(self.volume, points),
            length=take(self.length, points),
            up=None if self.up is None else take(self.up, points),
            zones=None if self.zones is None else take(self.zones, points),
            approaches=tuple(take(approach, points) for approach in self.approaches),
            curves=tuple(curve.at(points) for curve in self.curves),
        )

    def turned(self, axes: Array) -> "Cell":
        """The same cell in other axes, which are the rows of `axes`."""
        tiling = self.tiling
        if tiling is not None:
            tiling = tiling._replace(unit=tiling.unit.turned(axes))
        up = None if self.up is None else self.up @ axes.T
        return replace(
            self, basis=self.basis @ axes.T, nodes=self.nodes @ axes.T, up=up, tiling=tiling
        )


def beam_vectors(basis: Array, nodes: Array, ends: Indices, shifts: Indices) -> Array:
    """The vector from each beam's start to its end, (..., beams, d)."""
    return np.asfortranarray(nodes[..., ends[:, 1], :] - nodes[..., ends[:, 0], :] + shifts @ basis)
