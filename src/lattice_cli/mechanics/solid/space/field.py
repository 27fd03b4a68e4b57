"""The stress on the surface of the solid, for a picture."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from ...arrays import Array, Indices, unit
from ...beams import BEND, BEND2, STRETCH, SWAY, SWAY2, TWIST
from . import cones
from .assembly import Placed, Relaxed
from .creases import frames_along
from .cuts import saint_venant
from .flexibility import Solved
from .joint import Joint
from .network import Cuts, Network

AROUND = 24  # facets of a strut's middle
ALONG = 12


class Piece(NamedTuple):
    """A joint with its stubs, or the middle of a strut, as flat triangles."""

    anchors: Array  # (1 or 2, 3): the joint's node, or the nodes at the strut's two ends
    corners: Array  # (triangles, 3, 3), anticlockwise from outside
    mises: Array  # (triangles, 3), the von Mises stress at the corners


class Field(NamedTuple):
    """One period of the solid, under a unit mean stress along x."""

    basis: Array
    pieces: list[Piece]


def stress_field(
    network: Network,
    cuts: Cuts,
    joints: list[Placed],
    solved: dict[Joint, Solved],
    relaxed: Relaxed,
    poisson: float,
) -> Field:
    basis = network.cell.basis[0]
    strain = np.linalg.inv(relaxed.energy)[0] * abs(np.linalg.det(basis))
    pieces = [
        _joint_piece(network, joint, solved[joint.original], tractions @ strain)
        for joint, tractions in zip(joints, relaxed.tractions, strict=True)
    ]
    for strut in np.flatnonzero(~cuts.shared).tolist():
        forces = relaxed.forces.get(strut, np.zeros((6, 6))) @ strain
        pieces.append(_middle_piece(network, cuts, strut, forces, poisson))
    return Field(basis=basis, pieces=pieces)


def von_mises(stress: Array) -> Array:
    deviator = stress - np.trace(stress, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3
    return np.sqrt(1.5 * (deviator**2).sum(axis=(-2, -1)))


def _joint_piece(network: Network, joint: Placed, solved: Solved, tractions: Array) -> Piece:
    assert solved.surface is not None
    assert solved.stress is not None
    radius = joint.meeting.radius
    turn, _ = joint.ways[0]
    node = network.cell.nodes[0, joint.meeting.node]
    mises = von_mises(np.einsum("tnmij,m->tnij", solved.stress, tractions)) / radius**2
    facets = Delaunay(cones.triangle(solved.order).nodes[:, 1:]).simplices
    if np.linalg.det(turn) < 0:
        facets = facets[:, ::-1]
    points = node + radius * solved.surface @ turn.T
    return Piece(
        anchors=node[None],
        corners=points[:, facets].reshape(-1, 3, 3),
        mises=mises[:, facets].reshape(-1, 3),
    )


def _middle_piece(network: Network, cuts: Cuts, strut: int, forces: Array, poisson: float) -> Piece:
    """Saint-Venant's stresses, from the force in each mode of the beam."""
    radius = network.radii[strut]
    start = network.cell.nodes[0, network.ends[strut, 0]]
    first, last = cuts.distances[strut]
    heights = np.linspace(first, network.lengths[strut] - last, ALONG + 1)
    rim = np.exp(2j * np.pi * np.arange(AROUND + 1) / AROUND)
    ring = np.column_stack([rim.real, rim.imag, np.zeros(len(rim))])
    lever = heights - heights.mean()
    resultants = np.broadcast_arrays(
        forces[SWAY],
        forces[SWAY2],
        forces[STRETCH],
        (forces[BEND2] + forces[SWAY2] * lever) / radius,
        (forces[BEND] - forces[SWAY] * lever) / radius,
        forces[TWIST] / radius,
    )
    traction = np.einsum("aim,mh->hai", saint_venant(ring, poisson), resultants) / (
        np.pi * radius**2
    )
    mises = np.sqrt(traction**2 @ [3, 3, 1])
    local = radius * ring + heights[:, None, None] * [0, 0, 1]
    points = start + local @ frames_along(unit(network.vectors[strut]))
    facets = _grid_facets()
    return Piece(
        anchors=np.array([start, start + network.vectors[strut]]),
        corners=points.reshape(-1, 3)[facets],
        mises=mises.ravel()[facets],
    )


def _grid_facets() -> Indices:
    number = np.arange((ALONG + 1) * (AROUND + 1)).reshape(ALONG + 1, -1)
    lower = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:]], axis=-1)
    upper = np.stack([number[:-1, :-1], number[1:, 1:], number[1:, :-1]], axis=-1)
    return np.concatenate([lower, upper]).reshape(-1, 3)
