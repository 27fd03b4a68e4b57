"""Vector algebra over the last axis, for floats and for symbols alike."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Floats, or exact expressions (dtype object) when a formula is derived.
Array = NDArray[Any]
Indices = NDArray[np.intp]
Mask = NDArray[Any]  # of booleans
Progress = Callable[[str], None]

EPSILON = float(np.finfo(float).eps)


def silent(_: str) -> None:
    """The progress report that reports nothing."""


def dot(a: Array, b: Array) -> Array:
    total = a[..., 0] * b[..., 0]
    for axis in range(1, a.shape[-1]):
        total = total + a[..., axis] * b[..., axis]
    return total


def norm(a: Array) -> Array:
    square = dot(a, a)
    if square.dtype == object:
        return np.frompyfunc(lambda x: x ** (x**0 / 2), 1, 1)(square)  # x⁰/2 is an exact 1/2
    return np.sqrt(square)


def unit(a: Array) -> Array:
    return a / norm(a)[..., None]


def cross(a: Array, b: Array) -> Array:
    """a × b: three components in space, and the one out-of-plane component in the plane."""
    pairs = [(0, 1)] if a.shape[-1] == 2 else [(1, 2), (2, 0), (0, 1)]
    return stack([a[..., i] * b[..., j] - a[..., j] * b[..., i] for i, j in pairs])


def spin(rotation: Array, arm: Array) -> Array:
    """θ × arm, the displacement at the end of a rigid arm."""
    if arm.shape[-1] == 3:
        return cross(rotation, arm)
    return rotation * stack([-arm[..., 1], arm[..., 0]])


def determinant(basis: Array) -> Array:
    """The signed area or volume that the rows of `basis` span."""
    normal = cross(basis[..., 0, :], basis[..., 1, :])
    return normal[..., 0] if basis.shape[-1] == 2 else dot(normal, basis[..., 2, :])


def stack(parts: Sequence[Any], axis: int = -1) -> Array:
    """np.stack, with the parts broadcast against one another.

    The leading axis, the long one, is made the fastest in memory. NumPy keeps that layout, and
    its loops then run over the points or the beams, not over two or three components.
    """
    arrays = [np.asarray(part) for part in parts]
    shapes = {array.shape for array in arrays}
    if len(shapes) == 1 and axis == -1:
        return np.array([array.T for array in arrays]).T
    shape = list(shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes))
    axis %= len(shape) + 1
    shape.insert(axis, len(arrays))
    stacked = np.empty(shape, np.result_type(*{array.dtype for array in arrays}), order="F")
    before: tuple[Any, ...] = (slice(None),) * axis
    for index, array in enumerate(arrays):
        stacked[(*before, index, ...)] = array
    return stacked


def rounded(values: Array) -> Array:
    """To about eleven digits of the largest, so that values which differ by round-off are equal."""
    _, exponent = np.frexp(abs(values).max())
    step = np.ldexp(1.0, exponent - 37)
    return np.rint(values / step) * step + 0.0


def take(batch: Array, points: Indices) -> Array:
    """Some points of a batch. An array that all points share stays as it is."""
    return batch if len(batch) == 1 else batch[points]


def distinct_rows(rows: Array) -> tuple[Indices, Indices]:
    """The first of each set of equal rows, in order, and the set of every row.

    np.unique(axis=0) would number the sets by their values instead.
    """
    if len(rows) < 2:
        return renumber(np.arange(len(rows)))
    order = np.lexsort(rows.T[::-1])
    ranked = rows[order]
    fresh = np.ones(len(rows), dtype=bool)
    fresh[1:] = (ranked[1:] != ranked[:-1]).any(axis=1)
    first = np.empty(len(rows), dtype=np.intp)
    first[order] = order[fresh][np.cumsum(fresh) - 1]
    return renumber(first)


def renumber(leader: Indices) -> tuple[Indices, Indices]:
    """For items that each name a leader among them: the leaders, and each item's group."""
    leads = leader == np.arange(len(leader))
    return np.flatnonzero(leads), (np.cumsum(leads) - 1)[leader]
