"""The energy of a small motion of the loaded lattice: ½ Σ k(λ) |B z|², at the load factor λ.

The rows of B are the modes of `kinematics`, with the stiffnesses of `columns`, and two more kinds:

    row       deformation    stiffness
    string    n·Δu           N / L, for each normal n of a beam with the tension N
    turn      θ              Σ (F·r) 1 − sym(F ⊗ r), over a joint's arms r, pulled by forces F

Each k is concave in λ. So a wave that is stable at one factor is stable at all lower ones.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array, Indices, distinct_rows
from ...beams import BEND, STRETCH, SWAY, SWAY2
from ...cell import Cell
from ...graph import connected_components
from ...kinematics import end_arms, kinematics, mode_moduli
from .columns import Columns
from .facets import Facets

ROUND_OFF = 1e-10  # of the largest force


class Energy(NamedTuple):
    """B z = start z + end z', where z' is the motion of the cell that a row's route leads to.

    The rows are every beam's modes, then every beam's strings, then the turns. The unknowns are
    those of the joints, and then those within shaped beams.
    """

    start: Array  # (rows, unknowns)
    end: Array  # (rows, unknowns)
    route: Indices  # (rows,)
    steps: Indices  # (routes, d), in cells
    translations: Array  # (unknowns of the joints, pieces × d), of each connected piece
    unloaded: Array  # (beams, modes), k at λ = 0
    geometric: Array  # k/λ of the strings and the turns
    columns: Columns
    compression: Array  # (beams, 1), at λ = 1
    scale: float  # the unit of displacement

    @property
    def slide(self) -> Array:
        """B z from the translation of the far ends alone, (rows, pieces × d)."""
        return self.end[:, : len(self.translations)] @ self.translations

    @property
    def within(self) -> Array:
        """W, the columns of B for the unknowns a within beams. No wave changes them."""
        return self.start[:, len(self.translations) :]

    @property
    def axial(self) -> Array:
        """EA of each beam."""
        return self.unloaded[:, STRETCH] * self.columns.length[:, 0] / self.scale**2

    def softened(self, axial: float) -> "Energy":
        """With no EA above this one. No wave is then more stable than it was."""
        unloaded = self.unloaded.copy()
        stretch = axial * self.scale**2 / self.columns.length[:, 0]
        unloaded[:, STRETCH] = np.minimum(unloaded[:, STRETCH], stretch)
        return self._replace(unloaded=unloaded)

    def relaxed(self, stiffness: Array) -> "Energy":
        """On the joints alone: a = −(Wᵀ k W)⁻¹ Wᵀ k B z follows them with the least energy."""
        joints = len(self.translations)
        rows = np.hstack([self.start[:, :joints], self.end[:, :joints]])
        forces = self.within.T * stiffness
        rows -= self.within @ np.linalg.solve(forces @ self.within, forces @ rows)
        return self._replace(start=rows[:, :joints], end=rows[:, joints:])

    def stiffness(self, factor: float | Array) -> Array:
        """k, (..., rows), at one factor or several."""
        factors = np.asarray(factor)[..., None]
        sway, bend = self.columns.stiffness(factors[..., None] * self.compression)
        modes = np.tile(self.unloaded, (*factors.shape, 1))
        modes[..., SWAY::3] = sway * self.scale**2
        modes[..., BEND::3] = bend
        modes = modes.reshape(*factors.shape[:-1], -1)
        return np.concatenate([modes, factors * self.geometric], axis=-1)

    def own_factors(self) -> Array:
        """The factor at which each beam buckles between still joints, (beams, planes)."""
        loads = self.columns.own_loads()
        never = np.full_like(loads, np.inf)
        return np.divide(loads, self.compression, out=never, where=self.compression > 0)


def loaded_energy(facets: Facets, forces: Array) -> Energy:
    """`forces` is (pieces, d): each straight piece's N, V and in space V2, at λ = 1."""
    cell = facets.cell
    d = cell.dimension
    motion = kinematics(cell)
    scale = float(motion.scale[0])
    modes = motion.periodic[0]
    axes = beam_axes(cell, modes)
    forces = np.where(abs(forces) > ROUND_OFF * abs(forces).max(), forces, 0.0)

    # A string is a sway without the levers of the end rotations.
    arms = np.stack(end_arms(cell))[:, 0]
    strings = kinematics(cell, levers=False).periodic[0, :, SWAY::3]
    tension = forces[:, 0] * scale**2 / cell.free_lengths[0]
    turns, turn_stiffness = _turns(cell, arms, np.einsum("bm,bmi->bi", forces, axes))

    local = np.vstack([modes.reshape(-1, modes.shape[-1]), strings.reshape(-1, modes.shape[-1])])
    every = np.arange(len(modes))
    beam = np.append(np.repeat(every, cell.freedoms), np.repeat(every, d - 1))
    start, end = _rows(facets, beam, local, motion.columns[beam])
    turns = turns @ facets.near
    start = np.vstack([start, turns])
    end = np.vstack([end, np.zeros_like(turns)])

    whole = facets.whole
    leader = connected_components(whole.joint_count, whole.joint[whole.ends], whole.shifts).leader
    steps = np.pad(whole.steps[facets.parent[beam]], ((0, len(turns)), (0, 0)))
    first, route = distinct_rows(steps)
    return Energy(
        start=start,
        end=end,
        route=route,
        steps=steps[first],
        translations=np.kron(leader[:, None] == np.unique(leader), np.eye(cell.freedoms, d)),
        unloaded=mode_moduli(cell, cell.stiffness).reshape(-1, cell.freedoms) * cell.volume[0],
        geometric=np.append(np.repeat(tension, d - 1), turn_stiffness),
        columns=Columns.of(cell),
        compression=-forces[:, :1],
        scale=scale,
    )


def _rows(facets: Facets, piece: Indices, local: Array, columns: Indices) -> tuple[Array, Array]:
    """`start` and `end` on the unknowns of the search, for rows on a piece's `columns`."""
    start = np.zeros((len(piece), facets.near.shape[1]))
    end = np.zeros_like(start)
    last = facets.last[piece, None]
    for place in range(local.shape[1]):
        factor = local[:, place, None]
        near = factor * facets.near[columns[:, place]]
        beyond = last & (place >= facets.cell.freedoms)  # the joint at the beam's far end
        start += np.where(beyond, 0.0, near)
        end += np.where(beyond, near, factor * facets.far[columns[:, place]])
    return start, end


def beam_axes(cell: Cell, modes: Array) -> Array:
    """The directions of N, V and V2, (beams, d, d): the factors of u1 in those rows of B."""
    d = cell.dimension
    return modes[:, [STRETCH, SWAY, SWAY2][:d], cell.freedoms : cell.freedoms + d]


def _turns(cell: Cell, arms: Array, forces: Array) -> tuple[Array, Array]:
    """The rows and stiffnesses of the work of the end forces through ½ θ × (θ × r)."""
    d = cell.dimension
    dyads = np.zeros((cell.joint_count, d, d))
    for side, pull in enumerate([forces, -forces]):
        np.add.at(dyads, cell.joint[cell.ends[:, side]], pull[:, :, None] * arms[side, :, None])
    work = np.trace(dyads, axis1=1, axis2=2)[:, None, None]
    if d == 3:
        work = work * np.eye(3) - (dyads + dyads.transpose(0, 2, 1)) / 2
    stiffness, axes = np.linalg.eigh(work)
    joint, axis = np.nonzero(abs(stiffness) > ROUND_OFF * abs(forces).max() * cell.lengths.max())
    rows = np.zeros((len(joint), cell.joint_count, cell.freedoms))
    rows[np.arange(len(joint)), joint, d:] = axes[joint, :, axis]
    return rows.reshape(len(joint), cell.unknowns), stiffness[joint, axis]
