"""The joined cell at a batch of parameter values: all that it is, but for its sections.

The beams of a `Cell` are the segments, and after them the links of rigid bodies.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..mechanics.arrays import Array, Mask, norm
from ..mechanics.cell import LINK, PLAIN, Cell, Drawing
from .curves.faults import check_forms
from .curves.lines import Lines
from .curves.pieces import segment_curves
from .description import Description
from .geometry import Geometry
from .joining.topology import Topology, welded_vectors
from .orientation import up_directions
from .quantities.scope import Scope


class Skeleton(NamedTuple):
    """The joints of a file, put where a geometry has its points."""

    description: Description
    joints: Topology
    geometry: Geometry
    points: Array  # (P, points, d), the written ones and then those at crossings
    nodes: Array  # (P, nodes, d)
    vectors: Array  # (P, segments, d)
    lengths: Array  # (P, segments)

    @classmethod
    def of(cls, description: Description, joints: Topology, geometry: Geometry) -> "Skeleton":
        points = joints.all_points(geometry.basis, geometry.points)
        nodes = points[:, joints.first]
        vectors = joints.segments.vectors(geometry.basis, nodes)
        return cls(
            description=description,
            joints=joints,
            geometry=geometry,
            points=points,
            nodes=nodes,
            vectors=vectors,
            lengths=norm(vectors),
        )

    def written_vectors(self) -> Array:
        """Each written beam between its welded ends, (P, written beams, d)."""
        frame = self.description.frame
        joints = self.joints
        return welded_vectors(frame, joints.node, joints.shift, self.geometry.basis, self.nodes)

    def check_joints(self, scope: Scope) -> None:
        """Reject the values at which a joint has come apart."""
        frame = self.description.frame
        self.joints.check(scope, frame, self.geometry.basis, self.points, self.geometry.tolerance)

    def zones(self, scope: Scope, straight: Mask) -> Array | None:
        """The rigid length at each end, (P, beams, 2), if the file gives a `joint_radius`."""
        given = self.description.lengths.get("joint_radius")
        if given is None:
            return None
        zoned = self.joints.zoned(straight)
        radius = scope.positive(given, limits=True)
        if not scope.exact:
            covered = radius[:, None] * zoned.sum(axis=2) >= self.lengths * (1 - 1e-12)
            beam = int(self.joints.segments.parent[covered.any(axis=0).argmax()])
            cause = f"the rigid joint zones cover all of {self.description.frame.beam_name(beam)}"
            scope.reject(covered.any(axis=1), given.path, cause, "Make `joint_radius` smaller.")
        zoned = np.pad(zoned, ((0, 0), (0, len(self.joints.links)), (0, 0)))
        radius = radius[:, None, None]
        return np.where(zoned, radius, 0 * radius)  # a zero of the same kind: exact in a formula

    def up(self, scope: Scope, upright: Mask | None) -> Array | None:
        """The direction of each written beam's depth, (P, written beams, 3). None in the plane."""
        if upright is None:
            return None
        frame = self.description.frame
        sections = self.description.sections
        return up_directions(scope, frame, sections, self.written_vectors(), upright)

    def shaped(self, scope: Scope, cell: Cell, up: Array | None) -> Cell:
        """The cell with the arcs, offsets and tapers of its beams. Their faults go to the scope."""
        frame = self.description.frame
        joints = self.joints
        basis = self.geometry.basis
        check_forms(scope, frame.forms, self.geometry.tolerance)
        start = frame.ends[:, 0]
        lines = Lines(
            scope=scope,
            frame=frame,
            basis=basis,
            nodes=self.nodes,
            starts=self.nodes[:, joints.node[start]] + joints.shift[start] @ basis,
            chords=self.written_vectors(),
            up=up,
        )
        joints.check_curves(lines, self.geometry.tolerance)
        curves, curve = segment_curves(lines, joints.segments)
        of_links = np.full(len(joints.links), PLAIN)
        return replace(cell, curves=curves, curve=np.append(curve, of_links))

    def _up_of_beams(self, written: Array | None) -> Array | None:
        """From `up` of the written beams to that of the segments and the links."""
        if written is None:
            return None
        of_segments = written[:, self.joints.segments.parent]
        # Any direction across a link will do. A basis vector that it barely follows is one.
        shifts = self.joints.links[:, 1:]
        across = self.geometry.basis[:, abs(shifts).argmin(axis=1)]
        of_links = np.broadcast_to(across, (len(written), len(shifts), 3))
        return np.concatenate([of_segments, of_links], axis=1)

    def cell(self, *, length: Array, up: Array | None, zones: Array | None) -> Cell:
        """The `Cell` with this skeleton, and with no sections yet. `up` is as written."""
        basis = self.geometry.basis
        segments = self.joints.segments
        links = self.joints.links
        section = self.description.frame.section[segments.parent]
        batch = max(len(self.nodes), len(basis))
        return Cell(
            basis=basis,
            nodes=np.broadcast_to(self.nodes, (batch, *self.nodes.shape[1:])),
            anchor=self.joints.anchor,
            reach=self.joints.reach,
            ends=np.vstack([segments.ends, links[:, [0, 0]]]),
            shifts=np.vstack([segments.shifts, links[:, 1:]]),
            hinges=np.vstack([segments.hinges, np.zeros((len(links), 2), dtype=bool)]),
            section=np.append(section, np.full(len(links), LINK)),
            stiffness=np.zeros((1, 0, 0)),
            volume=self.geometry.size,
            length=length,
            drawing=self._drawing(),
            up=self._up_of_beams(up),
            zones=zones,
        )

    def _drawing(self) -> Drawing:
        joints = self.joints
        link_ends = joints.first[joints.links[:, [0, 0]]]
        return Drawing(
            names=joints.names,
            node=joints.node,
            shift=joints.shift,
            ends=np.vstack([joints.segments.points, link_ends]),
            origin=np.vstack([joints.segments.origin, np.zeros_like(joints.links[:, 1:])]),
            bodies=self.description.frame.bodies,
        )
