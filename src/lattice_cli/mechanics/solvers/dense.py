"""The solver for small, well-conditioned cells, a whole batch at a time.

The energy is ½ ‖√k B z‖², where z holds the periodic unknowns u and then the strain ε. With

    √k B = Q [ R_uu  R_uε ]
             [  0    R_εε ]

it is ½ ‖R_uu u + R_uε ε‖² + ½ ‖R_εε ε‖². The joints relax until the first term vanishes, which
leaves C = R_εεᵀ R_εε. Forming K = Bᵀ k B would square the round-off.
"""

import numpy as np

from ..arrays import EPSILON, Array, Indices
from ..tensors.elasticity import Block, Elasticity

# Round-off in a coupling of a stiff strain with a soft one grows as its square. Beyond this it
# could pass 1e-10, and the graded solver takes over.
MAX_CONDITION = 500
NARROW = 16  # up to this many columns, Gram-Schmidt across a batch outruns LAPACK
CACHED = 80_000  # the entries that it works on at a time


@np.errstate(all="ignore")
def solve_dense(
    modes: Array,  # (P, modes, columns): B
    moduli: Array,  # (P, modes): k
    strains: int,  # 3 in the plane, 6 in space
) -> tuple[Indices, Elasticity]:
    """The points that are well conditioned, and their solids."""
    modes, weights = _felt(modes, moduli, strains)
    return _solids(_triangle(modes, weights), weights, strains)


@np.errstate(all="ignore")
def dense_forces(modes: Array, moduli: Array, strains: int) -> tuple[Indices, Elasticity, Array]:
    """The same, and the forces k B z in each state of unit energy, (points, modes, states).

    The motions z of those states are the last columns of R⁻¹.
    """
    modes, weights = _felt(modes, moduli, strains)
    triangle = _triangle(modes, weights)
    points, solids = _solids(triangle, weights, strains)
    motions = _invert(triangle, strains)
    forces = np.einsum("cmp,csp->smp", modes.T, motions) * weights.T**2
    return points, solids, forces.take(points, axis=-1).T


def _felt(modes: Array, moduli: Array, strains: int) -> tuple[Array, Array]:
    """The columns of B that store energy, and √k."""
    weights = np.sqrt(np.asfortranarray(moduli))
    weights[np.isinf(weights).any(axis=1)] = 0.0  # a point with a rigid mode then fails below

    # An unknown that no mode feels, such as the rotation of a pin, drops out.
    felt = weights.any(axis=0) @ modes.any(axis=0)
    felt[-strains:] = True
    if not felt.all():
        modes = modes[..., felt]
    return modes, weights


def _triangle(modes: Array, weights: Array) -> Array:
    """R, (columns, columns, P)."""
    is_batch = len(modes) > 1 or len(weights) > 1
    if is_batch and modes.shape[-1] <= NARROW:
        return _gram_schmidt(modes, weights)
    return _householder(modes, weights)


def _solids(triangle: Array, weights: Array, strains: int) -> tuple[Indices, Elasticity]:
    root = triangle[-strains:, -strains:]  # R_εε
    inverse = _invert(root, strains)
    pivots = abs(triangle.diagonal().T)
    stiffness = np.maximum(pivots.max(axis=0), weights.max(axis=1))
    flexibility = np.maximum(1 / pivots.min(axis=0), abs(inverse).max(axis=(0, 1)))
    condition = stiffness * flexibility
    points = np.flatnonzero(condition <= MAX_CONDITION)
    return points, Elasticity(
        strains=inverse.take(points, axis=-1).transpose(2, 0, 1)[None],
        stresses=root.take(points, axis=-1).transpose(2, 1, 0)[None],
        blocks=(Block(order=0, states=slice(0, strains)),),
        noise=EPSILON * (64 + 8 * condition[points]),
    )


def _gram_schmidt(modes: Array, weights: Array) -> Array:
    """R, (columns, columns, P), by modified Gram-Schmidt with the batch as the fastest axis."""
    count = max(len(modes), len(weights))
    size = modes.shape[-1]
    modes = np.broadcast_to(modes, (count, *modes.shape[1:])).T  # (columns, modes, P)
    weights = np.broadcast_to(weights, (count, *weights.shape[1:])).T  # (modes, P)
    triangle = np.zeros((size, size, count))
    at_a_time = max(64, CACHED // (size * len(weights)))
    for start in range(0, count, at_a_time):
        points = slice(start, start + at_a_time)
        columns = np.multiply(modes[..., points], weights[:, points], order="C")
        for j, column in enumerate(columns):
            products = np.einsum("rp,crp->cp", column, columns[j:])
            triangle[j, j:, points] = products / np.sqrt(products[0])
            for later, share in zip(columns[j + 1 :], products[1:] / products[0], strict=True):
                later -= share * column
    return triangle


def _householder(modes: Array, weights: Array) -> Array:
    """R, (columns, columns, P), by LAPACK. Rows of zeros make up for too few modes."""
    rows = np.asarray(np.linalg.qr(modes * weights[..., None], mode="r"))
    count, height, size = rows.shape
    triangle = np.zeros((count, size, size))
    triangle[:, :height] = rows
    return triangle.transpose(1, 2, 0)


def _invert(triangle: Array, columns: int) -> Array:
    """The last columns of R⁻¹, (n, columns, P). A singular point spoils only itself."""
    size = len(triangle)
    inverse = np.zeros((size, columns, triangle.shape[-1]))
    inverse[-columns:] = np.eye(columns)[..., None]
    for i in reversed(range(size)):  # back substitution
        inverse[i] /= triangle[i, i]
        inverse[:i] -= triangle[:i, i, None] * inverse[i]
    return inverse
