"""From a cell to the solid that stores the same energy under every uniform strain.

    ½ ε·C ε = min over the periodic motions u of ½ Σ k (B z)²,    z = (u, ε),

with k per unit of volume. This module chooses the solver: `dense` for a small cell, `graded`
where that one finds it ill conditioned, and `sparse` for a large cell. A cell of middling size
tries `direct` first.
"""

from collections.abc import Iterator

import numpy as np

from ..errors import AnalysisError
from .arrays import Array, Indices, Progress, silent, take
from .cell import Cell, geometric
from .graph import connected_components
from .kinematics import kinematics, mode_moduli
from .solvers.dense import dense_forces, solve_dense
from .solvers.direct import relaxed_modes
from .solvers.graded import States, solve_graded
from .tensors.elasticity import Elasticity

DIRECT_UNKNOWNS = 120  # larger cells try the direct solver before QR
DENSE_UNKNOWNS = 400  # larger cells go to the sparse solver
LAST_RESORT_UNKNOWNS = 2500  # up to here the graded solver steps in if that one fails


def homogenize_cell(cell: Cell, progress: Progress = silent) -> list[tuple[Indices, Elasticity]]:
    """The solids of a batch, in groups of points that have the same kind of limit."""
    moduli = mode_moduli(cell, cell.stiffness)
    count = point_count(cell)
    everywhere = np.arange(count)
    if cell.unknowns > DENSE_UNKNOWNS:
        return [(at, unit_states(cell.at(at), progress).elasticity) for at in everywhere[:, None]]
    if cell.unknowns <= DIRECT_UNKNOWNS:
        return _by_qr(cell, moduli)
    relaxed = relaxed_modes(kinematics(cell), moduli, ungrounded(cell))
    solved, elasticity = solve_dense(relaxed, moduli, cell.freedoms)
    groups = [(solved, elasticity)] if solved.size else []
    if solved.size < count:
        rest = np.delete(everywhere, solved)
        others = _by_qr(cell.at(rest), take(moduli, rest))
        groups += [(rest[points], solids) for points, solids in others]
    return groups


def _by_qr(cell: Cell, moduli: Array) -> list[tuple[Indices, Elasticity]]:
    """The same groups from the dense solver, and from the graded one where that gives up."""
    count = point_count(cell)
    everywhere = np.arange(count)
    modes = _free_modes(cell)
    solved, elasticity = solve_dense(modes, moduli, cell.freedoms)
    groups = [(solved, elasticity)] if solved.size else []
    if solved.size < count:
        rest = np.delete(everywhere, solved)
        moduli, approaches = _moduli(cell.at(rest))
        graded = solve_graded(take(modes, rest), moduli, approaches, cell.freedoms)
        groups += [(rest[states.points], states.elasticity) for states in graded]
    return groups


def state_forces(
    cell: Cell, progress: Progress = silent
) -> Iterator[tuple[Indices, Elasticity, Array]]:
    """The same groups, each with k B z in its states of unit energy: (paths, P, modes, states)."""
    everywhere = np.arange(point_count(cell))
    if cell.unknowns > DENSE_UNKNOWNS:
        for at in everywhere[:, None]:
            states = unit_states(cell.at(at), progress, forces=True)
            yield at, states.elasticity, states.forces
        return
    modes = _free_modes(cell)
    solved, elasticity, forces = dense_forces(
        modes, mode_moduli(cell, cell.stiffness), cell.freedoms
    )
    if solved.size:
        yield solved, elasticity, forces[None]
    if solved.size < everywhere.size:
        rest = np.delete(everywhere, solved)
        moduli, approaches = _moduli(cell.at(rest))
        for states in solve_graded(take(modes, rest), moduli, approaches, cell.freedoms):
            yield rest[states.points], states.elasticity, states.forces


def point_count(cell: Cell) -> int:
    """How many points of the batch the solvers can tell apart."""
    arrays = (cell.basis, cell.nodes, cell.stiffness, cell.volume, cell.up, cell.zones)
    counts = [len(array) for array in arrays if array is not None]
    return max(counts + [len(curve) for curve in cell.curves])


def unit_states(cell: Cell, progress: Progress = silent, forces: bool = False) -> States:
    """The states of a cell at one point. `forces` asks for them as accurately as the moduli."""
    moduli, approaches = _moduli(cell)
    if cell.unknowns > DENSE_UNKNOWNS:
        from .solvers.sparse import solve_sparse

        try:
            return solve_sparse(cell, moduli, approaches, progress, forces)
        except AnalysisError:
            if cell.unknowns > LAST_RESORT_UNKNOWNS:
                raise
    return next(solve_graded(kinematics(cell).matrix(), moduli, approaches, cell.freedoms))


def _moduli(cell: Cell) -> tuple[Array, list[Array]]:
    """The moduli of the modes, and the same on two paths to their limit."""
    moduli = mode_moduli(cell, cell.stiffness)
    paths = [mode_moduli(cell, approach) for approach in cell.approaches] or [moduli, moduli]
    moduli, *paths = np.broadcast_arrays(moduli, *paths)
    return moduli, paths


def _free_modes(cell: Cell) -> Array:
    """B on the columns that are `ungrounded`."""
    if cell.shaped.size:  # their modes depend on their sections
        return _ungrounded_modes(cell)
    return _straight_modes(cell)


def _ungrounded_modes(cell: Cell) -> Array:
    # Indexing the transpose keeps the batch as the fastest axis.
    return kinematics(cell).matrix().T[ungrounded(cell)].T


_straight_modes = geometric(_ungrounded_modes)


@geometric
def ungrounded(cell: Cell) -> Array:
    """The columns of B that remain when one joint of each piece is held against translation.

    No rotation is ever held: unlike a translation, a common rotation deforms the beams.
    """
    parts = connected_components(cell.joint_count, cell.joint[cell.ends], cell.shifts)
    is_leader = parts.leader == np.arange(cell.joint_count)
    is_translation = np.arange(cell.freedoms) < cell.dimension
    held = is_leader[:, None] & is_translation
    strains = np.ones(cell.freedoms, dtype=bool)
    return np.append(~held, strains)
