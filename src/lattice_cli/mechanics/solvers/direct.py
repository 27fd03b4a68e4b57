"""A short cut for well-conditioned cells of middling size, where QR spends its time on zeros.

With A = √k B, the joints follow the strain by u = U ε, where

    K U = −A_uᵀ A_ε,    K = A_uᵀ A_u.

K is summed beam by beam. Forming it squares the round-off, so the moduli are not taken from it,
but from the deformations B_u U + B_ε, by QR. Their energy is least at the true U, so an error in U
enters it only squared: as (machine epsilon × the condition of K)².
"""

from contextlib import suppress

import numpy as np

from ..arrays import Array, Indices, Mask
from ..kinematics import Kinematics

MAX_CONDITION = 1e6  # K's largest entry times the norm of its inverse


def relaxed_modes(modes: Kinematics, moduli: Array, free: Mask) -> Array:
    """B_u U + B_ε, (P, modes, strains), where only the `free` unknowns move.

    It is zero at a point that is ill conditioned or has a rigid mode, so `solve_dense` skips it.
    """
    _, beams, strains, _ = modes.strain.shape
    count = max(len(modes.strain), len(moduli))
    rows = np.concatenate([modes.periodic, modes.strain], axis=-1)
    rows = np.broadcast_to(rows, (count, *rows.shape[1:]))
    moduli = np.broadcast_to(moduli, (count, beams * strains))
    strain_columns = np.tile(modes.unknowns + np.arange(strains), (beams, 1))
    columns = np.hstack([modes.columns, strain_columns])

    relaxed = np.zeros((count, beams * strains, strains))
    for point in np.flatnonzero(np.isfinite(moduli).all(axis=1)):
        stiffness = _assembled(rows[point], moduli[point], columns, len(free))
        with suppress(np.linalg.LinAlgError):
            motions = _unit_motions(stiffness, free, modes.unknowns)
            relaxed[point] = (rows[point] @ motions[columns]).reshape(-1, strains)
    return relaxed


def _assembled(rows: Array, moduli: Array, columns: Indices, size: int) -> Array:
    """Bᵀ k B on all of z = (u, ε), from each beam's rows of B and their columns."""
    blocks = rows.mT @ (moduli.reshape(len(rows), -1, 1) * rows)
    places = columns[:, :, None] * size + columns[:, None, :]
    return np.bincount(places.ravel(), blocks.ravel(), size * size).reshape(size, size)


def _unit_motions(stiffness: Array, free: Mask, unknowns: int) -> Array:
    """z under each unit strain, (unknowns + strains, strains). Raises if K is ill conditioned."""
    from scipy.linalg import cho_factor, cho_solve, lapack

    strains = len(stiffness) - unknowns
    joints = stiffness[:unknowns, :unknowns]
    largest = joints.max()

    # Springs hold what is not free, and what no mode feels, such as the rotation of a pin.
    # Those motions cost no energy, so the springs bear no load.
    held = np.flatnonzero(~free[:unknowns] | (joints.diagonal() == 0))
    joints[held, held] += largest
    factor = cho_factor(joints.T, lower=True, check_finite=False)
    inverse_condition, _ = lapack.dpocon(factor[0], largest, uplo="L")
    if not inverse_condition * MAX_CONDITION >= 1:
        raise np.linalg.LinAlgError("ill conditioned")
    motions = cho_solve(factor, -stiffness[:unknowns, unknowns:], check_finite=False)
    return np.vstack([motions, np.eye(strains)])
