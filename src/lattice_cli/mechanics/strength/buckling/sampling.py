"""Where to look for the weakest wave: grids, and the descent from their lowest points.

Waves are phases along a reduced basis. A slender lattice has narrow valleys, along the waves in
which its beams need not stretch. In a skew cell these may be curved, and lie anywhere.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from ...arrays import Array, norm

MOST_LOW = 300  # the waves of a grid among which valleys are sought
LONGEST = 0.04  # in turns: the greatest size of a descent's stencil
LONG = 0.01  # in turns: a stable descent that gets so near to q = 0 is left to the long waves
NARROWING = 25  # of the rise across a stencil, in a step that gains nothing
PRECISION = 1e-7  # of the margin at the end of a descent


@cache
def grid(dimension: int, count: int, long: bool) -> Array:
    """Phases in steps of 1/count, the simplest first. Directions are the outermost of them.

    It has one of each pair q and −q, which are equally stable.
    """
    half = count // 2
    points = np.indices([count + 1] * dimension).reshape(dimension, -1).T[::-1] - half
    if long:
        points = points[abs(points).max(axis=1) == half]
        opposite = -points
    else:
        points = points[(points > -half).all(axis=1)]
        opposite = np.where(points == half, half, -points)
    rank = (count + 1) ** np.arange(dimension)[::-1]
    points = points[points @ rank >= opposite @ rank]
    period = count // np.gcd(np.gcd.reduce(points, axis=1), count)
    return points[np.argsort(period, kind="stable")] / count


def valleys(waves: Array, margins: Array, spacing: float, long: bool, below: float) -> list[Array]:
    """The local minima on a grid that are below some margin, the lowest first.

    Equal ones are taken to be images under a symmetry.
    """
    low = np.sort(np.argsort(margins, kind="stable")[:MOST_LOW])
    low = low[margins[low] < below]
    waves = waves[low]
    margins = margins[low]
    is_lowest = np.ones(len(low), dtype=bool)
    for sign in (1, -1):
        gaps = waves.T[:, :, None] - sign * waves.T[:, None]
        if not long:
            gaps -= np.rint(gaps)
        near = abs(gaps).sum(axis=0) < 1.5 * spacing
        is_lowest &= ~(near & (margins < margins[:, None] - 1e-9)).any(axis=1)
    _, distinct = np.unique(margins[is_lowest].round(7), return_index=True)
    return list(waves[is_lowest][distinct])


def apart(waves: list[Array], distance: float) -> list[Array]:
    """Without those that lie within this distance of an earlier one."""
    kept: list[Array] = []
    for wave in waves:
        if all(norm(wave - other) > distance for other in kept):
            kept.append(wave)
    return kept


def descend(
    margins: Callable[[Array], Array], wave: Array, width: float, precision: float = PRECISION
) -> tuple[Array, float]:
    """The nearby wave of least margin, and that margin, by Newton's method.

    The differences are taken on a stencil that at first fits within a valley of this `width`. It
    then stretches along the valley and narrows across it, so that the margin rises alike along
    each of its axes. That rise shrinks with the gains.
    """
    stencil = _stencil(len(wave))
    axes = np.eye(len(wave)) * width / 3
    least = float(margins(wave[None])[0])
    rise = np.inf
    for _ in range(40):
        # Fit a parabola along each principal axis, and try its bottom and a point on the way.
        trials = wave + stencil @ axes
        values = margins(trials)
        slopes, bends, principal = _parabolas(values - least, len(wave))
        axes = principal @ axes
        moves = -slopes / bends  # in lengths of those axes
        newton = wave + np.outer([1, 0.3], moves.clip(-3, 3) @ axes)
        trials = np.vstack([trials, newton])
        values = np.append(values, margins(newton))

        gain = max(least - values.min(), 0.0)
        if gain > 1e-10:
            wave = trials[values.argmin()]
            least = float(values.min())
        rise = max(gain, min(rise, bends.max()) / NARROWING)

        # A stencil that is still short may gain little and yet promise much, along its valley.
        promise = abs(slopes) @ np.minimum(abs(moves) / 2, LONGEST / norm(axes))
        enough = max(precision, 0.02 * least)  # far from instability, a rough margin will do
        is_settled = max(rise, promise) < enough
        is_stalled = rise < 1e-4 * enough
        is_long_and_stable = least > 0 and abs(wave).max() < LONG
        if is_settled or is_stalled or is_long_and_stable:
            break
        axes = _resized(axes, bends, max(rise, enough / NARROWING))
    return wave, least


def _resized(axes: Array, bends: Array, rise: float) -> Array:
    """A bend goes as its axis's length squared. Scale each for this rise, and square them up."""
    growth = np.sqrt(rise / bends).clip(0.2, 3)
    _, lengths, lines = np.linalg.svd(growth[:, None] * axes)
    return np.minimum(lengths, LONGEST)[:, None] * lines


@cache
def _stencil(dimension: int) -> Array:
    """A step along each axis and each pair of axes, and then the same steps back."""
    axes = np.eye(dimension)
    lines = np.vstack([axes, *(one + other for one, other in combinations(axes, 2))])
    return np.vstack([lines, -lines])


def _parabolas(rises: Array, dimension: int) -> tuple[Array, Array, Array]:
    """The slope and the size of the bend along each principal axis, and those axes as rows."""
    ahead, behind = rises.reshape(2, -1)
    bends = ahead + behind
    curvature = np.diag(bends[:dimension])
    for (i, j), bend in zip(combinations(range(dimension), 2), bends[dimension:], strict=True):
        curvature[i, j] = curvature[j, i] = (bend - bends[i] - bends[j]) / 2
    sizes, principal = np.linalg.eigh(curvature)
    return (ahead - behind)[:dimension] / 2 @ principal, abs(sizes) + 1e-12, principal.T
