"""An elastic solid that may have mechanisms and rigid directions.

The solid is held as n states of unit energy, with strains g and stresses h:

    S = Σ g gᵀ δ^(−order)        C = Σ h hᵀ δ^order        δ → 0.

An ordinary state has order 0, a mechanism has a positive order, and a rigid direction a
negative one. Keeping square roots keeps a soft direction exact beside a stiff one.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Indices, norm
from . import voigt

NOTHING = -99  # the order of an exact zero


class Leading(NamedTuple):
    """The leading term value / δ^order of a quantity, on each path to the limit (axis 0)."""

    value: Array
    order: Array | None  # None where no limit is involved

    def entry(self, i: int, j: int) -> "Leading":
        order = None if self.order is None else self.order[..., i, j]
        return Leading(value=self.value[..., i, j], order=order)

    def diagonal(self) -> "Leading":
        """As a matrix of one row."""
        order = None if self.order is None else self.order.diagonal(0, -2, -1)[..., None, :]
        return Leading(value=self.value.diagonal(0, -2, -1)[..., None, :], order=order)

    def trace(self) -> "Leading":
        value, order = self.diagonal()
        if order is None:
            return Leading(value=value.sum(axis=(-2, -1)), order=None)
        top = order.max(axis=(-2, -1))
        leading = np.where(order == top[..., None, None], value, 0.0)
        return Leading(value=leading.sum(axis=(-2, -1)), order=top)

    def inverse(self) -> "Leading":
        return Leading(value=1 / self.value, order=None if self.order is None else -self.order)

    def times(self, other: "Leading") -> "Leading":
        order = None if self.order is None or other.order is None else self.order + other.order
        return Leading(value=self.value * other.value, order=order)

    def over(self, other: "Leading") -> "Leading":
        return self.times(other.inverse())

    def limit(self) -> Array:
        """The value at δ = 0, or NaN where it depends on the path."""
        value = self.value
        if self.order is not None:
            value = np.where(self.order > 0, np.copysign(np.inf, value), value)
            value = np.where(self.order < 0, 0.0, value)
        return agreed(value)


def _leading_terms(terms: dict[int, Array]) -> Leading:
    """In each entry of the matrix Σ terms[power] / δ^power, the highest power that is present."""
    value = np.zeros_like(terms[min(terms)])
    order = np.full(value.shape, NOTHING)
    for power in sorted(terms):
        present = terms[power] != 0
        value[present] = terms[power][present]
        order[present] = power
    # Where the infinite part of an entry cancels, its finite part is beyond leading order.
    diagonal = np.diagonal(order, axis1=-2, axis2=-1)
    shared = np.minimum(diagonal[..., :, None], diagonal[..., None, :])
    value[(order == 0) & (shared > 0)] = np.nan
    return Leading(value=value, order=order)


def agreed(paths: Array, tolerance: float = 0.0) -> Array:
    """The value that the paths agree on, or NaN."""
    if len(paths) == 1:
        return paths[0]
    return np.where(np.isclose(paths[0], paths[1], rtol=1e-7, atol=tolerance), paths[0], np.nan)


class Block(NamedTuple):
    """States of one order and of like stiffness."""

    order: int
    states: slice


class Elasticity(NamedTuple):
    """A batch of solids with the same blocks, softest first."""

    strains: Array  # (paths, P, n, states)
    stresses: Array  # (paths, P, n, states)
    blocks: tuple[Block, ...]
    noise: Array  # (P,), the relative round-off within a block

    @property
    def dimension(self) -> int:
        return voigt.DIMENSION[self.strains.shape[-1]]

    @property
    def orders(self) -> Indices:
        """The order of each state."""
        return np.array([order for order, at in self.blocks for _ in range(at.start, at.stop)])

    @property
    def mechanisms(self) -> int:
        """How many independent strains meet no resistance."""
        return sum(at.stop - at.start for order, at in self.blocks if order > 0)

    def at(self, points: Indices) -> "Elasticity":
        """The solids at some points of the batch."""
        return self._replace(
            strains=self.strains[:, points],
            stresses=self.stresses[:, points],
            noise=self.noise[points],
        )

    def turned(self, axes: Array) -> "Elasticity":
        """The same solid in other axes."""
        return self._replace(
            strains=voigt.strain_rotation(axes) @ self.strains,
            stresses=voigt.stress_rotation(axes) @ self.stresses,
        )

    def compliance(self, stresses: Array | None = None) -> Leading:
        """S, or σi·S σj for the given rows of stresses."""
        return self._quadratic_form(self.strains, stresses, sign=1)

    def stiffness(self, strains: Array | None = None) -> Leading:
        """C, or εi·C εj for the given rows of strains."""
        return self._quadratic_form(self.stresses, strains, sign=-1)

    def components(self, states: Array, rows: Array | None) -> Array:
        """rows @ states, without the round-off that a soft state would blow up."""
        parts = states if rows is None else np.einsum("...ki,...is->...ks", rows, states)
        if len(self.blocks) == 1:
            return parts
        size = norm(states.swapaxes(-1, -2))[..., None, :]
        if rows is not None:
            size = size * norm(rows)[..., None]
        return np.where(abs(parts) > self.noise[:, None, None] * size, parts, 0.0)

    def _quadratic_form(self, states: Array, rows: Array | None, sign: int) -> Leading:
        """Σ (rows @ state)(rows @ state)ᵀ / δ^(sign × order), as (paths, P, rows, rows)."""
        parts = self.components(states, rows)
        terms: dict[int, Array] = {}  # by their power of 1/δ
        for block in self.blocks:
            root = parts[..., block.states]
            term = np.einsum("...is,...js->...ij", root, root)
            size = np.sqrt(term.diagonal(0, -2, -1) * self.noise[:, None])
            round_off = abs(term) <= size[..., :, None] * size[..., None, :]
            np.copyto(term, 0.0, where=round_off)
            power = sign * block.order
            terms[power] = terms.get(power, 0.0) + term
        if list(terms) == [0]:
            return Leading(value=terms[0], order=None)
        return _leading_terms(terms)

    def moderated(self, contrast: float) -> Array:
        """Strains of a solid of the same symmetry, with blocks at most `contrast` apart."""
        strains = self.strains[0].copy()
        ceiling = np.full((len(strains), 1, 1), np.inf)
        for block in reversed(self.blocks):
            orthonormal = strains[..., block.states] / voigt.mandel_scale(self.dimension)[:, None]
            size = np.linalg.norm(orthonormal, axis=(1, 2), keepdims=True)
            strains[..., block.states] *= np.minimum(1, ceiling / size)
            ceiling = contrast * np.minimum(size, ceiling)
        return strains / abs(strains).max(axis=(1, 2), keepdims=True)
