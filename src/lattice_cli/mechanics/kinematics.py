"""From the joints' motion and the strain to the deformation of every beam.

A joint at X moves by ε X + u and turns by θ, where u and θ are periodic. A beam end at
`arm` from its joint follows the joint rigidly, so that

    Δu = u1 − u0 + θ1 × arm1 − θ0 × arm0 + ε (X1 − X0).

The deformations are then B z, where z holds every (u, θ) and then ε, and the energy of the
cell is ½ Σ k (B z)². B depends on the geometry alone, but that a shaped beam has modes of its
own, which are mixtures of its chord's (see `curved.element`).
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Indices, cross, stack
from .beams import beam_modes, mode_stiffness
from .cell import LINK, Cell, geometric
from .tensors import voigt


class Kinematics(NamedTuple):
    """B, beam by beam. Displacements are in units of `scale`, so that B is of order one."""

    periodic: Array  # (P, beams, modes, 2 × freedoms), on the unknowns of the two joints
    strain: Array  # (P, beams, modes, strains)
    columns: Indices  # (beams, 2 × freedoms), the places of those unknowns in z
    unknowns: int
    scale: Array  # (P,)

    def matrix(self) -> Array:
        """B in full: (P, beams × modes, unknowns + strains)."""
        points, beams, modes, width = self.periodic.shape
        full = np.zeros((self.unknowns + modes, beams, modes, points), self.periodic.dtype)
        every = np.arange(beams)
        periodic = self.periodic.transpose(3, 1, 2, 0)
        for local in range(width):
            full[self.columns[:, local], every] += periodic[local]
        full[self.unknowns :] = self.strain.transpose(3, 1, 2, 0)
        return full.reshape(len(full), beams * modes, points).T


def end_arms(cell: Cell) -> tuple[Array, Array]:
    """The vectors from each beam's two joints to the ends of its free length."""
    start = cell.arms[:, cell.ends[:, 0]]
    end = cell.arms[:, cell.ends[:, 1]]
    if cell.zones is None:
        return start, end
    tangent = cell.vectors / cell.lengths[..., None]
    return start + cell.zones[..., :1] * tangent, end - cell.zones[..., 1:] * tangent


@geometric
def length_scale(cell: Cell) -> Array:
    """The unit of displacement, (P,): the mean length of a beam, or 1 in a formula."""
    if cell.lengths.dtype == object:
        return np.ones(1, dtype=int)
    return cell.lengths.mean(axis=1)


def kinematics(cell: Cell, levers: bool = True) -> Kinematics:
    """B for a cell. Without `levers` a sway is n·Δu alone, as a taut string feels it."""
    scale = length_scale(cell)
    tangent = cell.vectors / cell.lengths[..., None]
    length = cell.free_lengths / scale[:, None]
    lever = length if levers else np.zeros_like(length)
    along, start, end = beam_modes(tangent, lever, cell.up, cell.mode_hinges)
    if cell.shaped.size:
        along, start, end = (_own_rows(cell, rows) for rows in (along, start, end))
    arm0, arm1 = end_arms(cell)
    arm0 = np.asfortranarray(arm0 / scale[:, None, None])[:, :, None]
    arm1 = np.asfortranarray(arm1 / scale[:, None, None])[:, :, None]
    span = (tangent * length[..., None])[:, :, None] + arm0 - arm1  # X1 − X0
    # The factors of u0, θ0, u1 and θ1, since along·(θ × arm) = θ·(arm × along).
    parts = [-along, start - cross(arm0, along), along, end + cross(arm1, along)]
    periodic = stack([part[..., i] for part in parts for i in range(part.shape[-1])])
    columns = cell.joint[cell.ends][..., None] * cell.freedoms + np.arange(cell.freedoms)
    columns = columns.reshape(len(columns), 2 * cell.freedoms)
    return Kinematics(
        periodic=periodic,
        strain=voigt.dyad(along, span),
        columns=columns,
        unknowns=cell.unknowns,
        scale=scale,
    )


def _own_rows(cell: Cell, rows: Array) -> Array:
    """Aᵀ B for the shaped beams, from rows (P, beams, modes, :) of the chords' modes."""
    units = mode_units(cell)
    count = max(len(element.states) for element in cell.elements)
    own = np.asfortranarray(rows + np.zeros((count, 1, 1, 1)))
    for element in cell.elements:
        states = element.states * units[..., :, None] / units[..., None, :]
        own[:, element.beams] = states.mT @ rows[:, element.beams]
    return own


def chord_forces(cell: Cell, forces: Array) -> Array:
    """The real forces in the chords' modes, from k B z. Both are (P, loads, beams, modes)."""
    modes = forces * (cell.volume[:, None, None] / mode_units(cell))[:, None]
    for element in cell.elements:
        own = modes[:, :, element.beams, :, None]
        modes[:, :, element.beams] = (element.states[:, None] @ own)[..., 0]  # f = A q
    return modes


@geometric
def mode_units(cell: Cell) -> Array:
    """The unit of each mode's deformation in B: `scale` for a displacement, 1 for an angle."""
    scale = length_scale(cell)
    return stack([scale, scale, 1, 1, scale, 1][: cell.freedoms])[:, None]


def mode_moduli(cell: Cell, stiffness: Array) -> Array:
    """k over the cell's volume, for each row of B, given the sections' stiffnesses."""
    sections = stiffness[:, cell.section]
    sections[:, cell.section == LINK] = np.inf
    k = mode_stiffness(sections, cell.free_lengths, cell.hinges)
    for element in cell.elements:
        own = element.stiffness(sections[:, element.beams])
        if len(own) > len(k):
            k = np.asfortranarray(np.broadcast_to(k, (len(own), *k.shape[1:])))
        k[:, element.beams] = own
    moduli = k * (mode_units(cell) ** 2 / cell.volume[:, None, None])
    return moduli.reshape(len(moduli), -1)
