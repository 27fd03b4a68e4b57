"""A direct solver by substructuring, in which all the work is done on dense blocks.

Neighbouring elements are merged into ever larger parts. After each merger the nodes i that no other
part touches are condensed out, which leaves those on the border b:

    K_bb − K_bi K_ii⁻¹ K_ib,    f_b − K_bi K_ii⁻¹ f_i.

The work of the loads, fᵀ K⁻¹ f, is the sum of all f_iᵀ K_ii⁻¹ f_i. The factors need not be kept for
it. With some thirty unknowns at each node, this is many times faster than a general sparse LU.
"""

import heapq
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, cholesky, lapack

from ...arrays import Array, Indices

OUTSIDE = -1  # in place of a part's number: whatever touches the nodes that are kept


class Part(NamedTuple):
    """Each node has the same number of unknowns, and they run node by node."""

    nodes: Indices
    stiffness: Array  # (unknowns, unknowns). While parts are merged, only the upper triangle.
    loads: Array  # (unknowns, cases)


class Element(NamedTuple):
    nodes: Indices
    matrices: Callable[[], Part]  # made only when they are needed, since all would fill the memory


class Merger(NamedTuple):
    members: list["int | Merger"]  # elements by their numbers, or earlier mergers
    inner: list[int]
    border: list[int]


class Elimination(NamedTuple):
    """With K_ii = L Lᵀ, the inner nodes move by L⁻ᵀ (L⁻¹ f_i − L⁻¹ K_ib u_b)."""

    inner: Indices
    border: Indices
    inverse: Array  # L⁻¹
    coupling: Array  # L⁻¹ K_ib
    carried: Array  # L⁻¹ f_i


class Substructure(NamedTuple):
    """Elements with all their nodes condensed out, but for those that are kept."""

    kept: Part
    work: Array  # (cases, cases): fᵀ K⁻¹ f while the kept nodes stand still
    rank: Indices  # of each node, in the order of condensing
    eliminations: list[Elimination]  # empty unless motions were asked for

    def motions(self, kept: Array, amounts: Array) -> Array:
        """The motions by node, (nodes, unknowns of a node, cases), from those of the kept ones.

        Each new case is a sum of the load cases, in the `amounts` (load cases, cases).
        """
        _, block, cases = kept.shape
        motions = np.zeros((self.rank.max() + 1, block, cases))
        motions[self.rank[self.kept.nodes]] = kept
        for inner, border, inverse, coupling, carried in reversed(self.eliminations):
            found = inverse.T @ (carried @ amounts - coupling @ motions[border].reshape(-1, cases))
            motions[inner] = found.reshape(-1, block, cases)
        return motions[self.rank]


def condense(elements: list[Element], kept: Indices, keep_motions: bool) -> Substructure:
    whole = _mergers(elements, kept)
    # Nodes are ranked as they are condensed. Those of a part then lie in a few runs of the next.
    order = [*_condensing_order(whole), *kept]
    rank = np.zeros(max(order) + 1, dtype=np.intp)
    rank[order] = np.arange(len(order))
    works = []
    eliminations = []

    def condensed(merger: Merger | int) -> Part:
        if isinstance(merger, int):
            return _ranked(elements[merger].matrices(), rank)
        members = [condensed(member) for member in merger.members]
        part = _assembled(members, np.sort(rank[merger.inner + merger.border]))
        if not merger.inner:
            return part
        part, elimination = _eliminated(part, len(merger.inner))
        works.append(elimination.carried.T @ elimination.carried)
        if keep_motions:
            eliminations.append(elimination)
        return part

    _, upper, loads = condensed(whole)
    stiffness = np.triu(upper) + np.triu(upper, 1).T
    return Substructure(
        kept=Part(nodes=kept, stiffness=stiffness, loads=loads),
        work=sum(works, np.zeros((loads.shape[1],) * 2)),
        rank=rank,
        eliminations=eliminations,
    )


def _eliminated(part: Part, count: int) -> tuple[Part, Elimination]:
    """The part without its first `count` nodes. BLAS reads by columns, hence the transposes."""
    nodes, stiffness, loads = part
    i = slice(0, count * len(loads) // len(nodes))
    b = slice(i.stop, None)
    root = cholesky(stiffness[i, i].T, lower=True, check_finite=False)
    # A product with L⁻¹ is up to several times faster than a triangular solve.
    inverse = lapack.dtrtri(root, lower=1, overwrite_c=1)[0]
    coupling = blas.dtrmm(1.0, inverse, stiffness[i, b].T, side=1, lower=1, trans_a=1).T
    carried = inverse @ loads[i]
    relaxed = stiffness[b, b]
    if relaxed.size:
        relaxed = blas.dsyrk(-1.0, coupling.T, beta=1.0, c=relaxed.T, lower=1).T
    elimination = Elimination(
        inner=nodes[:count],
        border=nodes[count:],
        inverse=inverse,
        coupling=coupling,
        carried=carried,
    )
    rest = Part(nodes=nodes[count:], stiffness=relaxed, loads=loads[b] - coupling.T @ carried)
    return rest, elimination


def _condensing_order(merger: Merger | int) -> list[int]:
    if isinstance(merger, int):
        return []
    return [node for member in merger.members for node in _condensing_order(member)] + merger.inner


def _ranked(part: Part, rank: Indices) -> Part:
    """An element with its nodes named by their ranks, and in that order."""
    order = np.argsort(rank[part.nodes])
    unknowns = np.arange(len(part.loads)).reshape(len(order), -1)[order].ravel()
    stiffness = part.stiffness.take(unknowns, axis=0).take(unknowns, axis=1)
    return Part(nodes=rank[part.nodes][order], stiffness=stiffness, loads=part.loads[unknowns])


def _assembled(parts: list[Part], nodes: Indices) -> Part:
    block = len(parts[0].loads) // len(parts[0].nodes)
    stiffness = np.zeros((len(nodes) * block, len(nodes) * block))
    loads = np.zeros((len(nodes) * block, parts[0].loads.shape[1]))
    for part in parts:
        runs = _runs(np.searchsorted(nodes, part.nodes), block)
        for count, (own_rows, rows) in enumerate(runs):
            loads[rows] += part.loads[own_rows]
            for own_columns, columns in runs[count:]:
                stiffness[rows, columns] += part.stiffness[own_rows, own_columns]
    return Part(nodes=nodes, stiffness=stiffness, loads=loads)


def _runs(places: Indices, block: int) -> list[tuple[slice, slice]]:
    """The unknowns of each run of consecutive places: in the part, and in the whole."""
    breaks = [0, *(np.flatnonzero(np.diff(places) != 1) + 1).tolist(), len(places)]
    return [
        (slice(a * block, b * block), slice(places[a] * block, (places[b - 1] + 1) * block))
        for a, b in pairwise(breaks)
    ]


def _mergers(elements: list[Element], kept: Indices) -> Merger:
    """The order of the work: merge first the neighbours that enclose most and leave least."""
    # The parts that have each node on their borders.
    touching = {node: {OUTSIDE} for node in kept.tolist()}
    parts: dict[int, int | Merger] = {}
    borders: dict[int, set[int]] = {}
    queue: list[tuple[int, int, int]] = []

    def enclosed(first: int, second: int) -> set[int]:
        return {node for node in borders[first] & borders[second] if len(touching[node]) == 2}

    def offer(part: int) -> None:
        for other in set().union(*(touching[node] for node in borders[part])) - {part, OUTSIDE}:
            if inner := enclosed(part, other):
                border = len(borders[part] | borders[other]) - len(inner)
                heapq.heappush(queue, (border - 2 * len(inner), other, part))

    for number, element in enumerate(elements):
        parts[number] = number
        borders[number] = set(element.nodes.tolist())
        for node in borders[number]:
            touching.setdefault(node, set()).add(number)
    for part in parts:
        offer(part)
    number = len(elements)
    while queue:
        _, first, second = heapq.heappop(queue)
        if first not in parts or second not in parts:
            continue
        nodes = borders.pop(first) | borders.pop(second)
        for node in nodes:
            touching[node] = touching[node] - {first, second} | {number}
        borders[number] = {node for node in nodes if len(touching[node]) > 1}
        inner = sorted(nodes - borders[number])
        members = [parts.pop(first), parts.pop(second)]
        parts[number] = Merger(members=members, inner=inner, border=sorted(borders[number]))
        offer(number)
        number += 1
    left = list(parts.values())
    if len(left) == 1 and isinstance(left[0], Merger):
        return left[0]
    # There was only one element, or they lie in patches apart.
    inner = sorted(set().union(*borders.values()) - set(kept.tolist()))
    return Merger(members=left, inner=inner, border=kept.tolist())
