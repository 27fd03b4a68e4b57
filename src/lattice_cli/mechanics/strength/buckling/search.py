"""The least factor on a load at which any Bloch wave is unstable.

No beam outlasts its own buckling between still joints, which gives a first factor. Every wave that
is unstable at the best factor so far then lowers it: first those of a grid, then those at the
bottom of the grid's valleys, then those of the valleys that are too narrow for it, then those of
a finer grid. Long waves are searched in the same way.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....errors import AnalysisError
from ...arrays import Array, Indices, Progress, norm, silent, unit
from ...cell import Cell
from ...graph import reduction
from ...homogenizer import unit_states
from ...response import superpose
from ...solvers.graded import States
from .energy import Energy, loaded_energy
from .facets import Facets, cut_into_facets, own_unknowns
from .sampling import apart, descend, grid, valleys
from .waves import FiniteWaves, LongWaves, Stability, Waves, critical_factor

MAX_UNKNOWNS = 300  # 100 joints in the plane, and 50 in space
FEW_UNKNOWNS = 24  # a larger cell holds more of each wave itself, and gets coarser grids
MANY_UNKNOWNS = 90
EQUAL = 1e-6  # factors this close are equal, and the simpler wave stands
NEVER = 1e3  # the strain, in effect, up to which we search if no beam buckles by itself
RESCALE = 1e-2  # a factor this far below the ceiling is sought again, from a lower one
NOTHING = 1e-11  # a factor this far below the first ceiling is that of a mechanism
STARTS = 4  # the valleys that are followed from one grid
NARROW_STARTS = 12  # the same for widened valleys, each of which may hold several
SAFE = 0.25  # a valley with this margin lies far above the factor, and is left to the finer grid
DEPTH = 5  # times a grid's spacing squared: how far the margin may dip between its points
SPACINGS = 4  # of the grid, in the width that it needs to see a valley
NARROWEST = 1e-4  # in turns. The search gives no mode the stiffness to make a narrower valley.
ROUGH = 1e-3  # the precision of a margin that only leads the way
SNAP = 1e-4  # in turns: a phase this near to a twelfth is reported as that


class Buckling(NamedTuple):
    """How a lattice buckles under one load. There is no wave if the factor is 0 or inf."""

    factor: float
    wave: Array | None = None  # the phase along each basis vector, in turns within (−1/2, 1/2]
    long: bool = False  # the limit of long waves, for which `wave` is zero
    direction: Array | None = None  # of a long wave: the unit normal of its crests
    local: bool = False  # beams buckle between joints that stand still, so any wave would do
    forces: Array | None = None  # (pieces, d): N, V and V2 under the load itself


def buckling(cell: Cell, stresses: Array, progress: Progress = silent) -> list[Buckling]:
    """How a cell at one point buckles under each stress of (loads, 3 or 6)."""
    if cell.unknowns > MAX_UNKNOWNS:
        raise AnalysisError(
            f"the cell has {cell.joint_count} joints, and the search for buckling waves"
            f" takes at most {MAX_UNKNOWNS // cell.freedoms} in {cell.dimension}D",
            "Use a smaller cell: the waves of a perfect lattice's unit cell cover every supercell.",
        )
    _check_shaped(cell)
    facets = cut_into_facets(cell)
    states = unit_states(facets.cell, forces=True)
    found = []
    for number, stress in enumerate(stresses, start=1):
        progress(f"buckling under load {number} of {len(stresses)}")
        found.append(_buckling(facets, states, np.asarray(stress, dtype=float)))
    return found


def _check_shaped(cell: Cell) -> None:
    own = own_unknowns(cell)
    if cell.unknowns + own * len(cell.shaped) > MAX_UNKNOWNS:
        raise AnalysisError(
            f"the cell has {len(cell.shaped)} curved or tapered beams, and beside its joints the"
            f" search for buckling waves takes at most {(MAX_UNKNOWNS - cell.unknowns) // own}",
            "Use a smaller cell: the waves of a perfect lattice's unit cell cover every supercell.",
        )


def _buckling(facets: Facets, states: States, stress: Array) -> Buckling:
    cell = facets.cell
    try:
        response = superpose(cell, states, stress, stressed=True)
    except AnalysisError:  # a mechanism cannot carry this stress
        return Buckling(factor=0.0)
    if not response.unique and np.isinf(cell.stiffness[0, cell.section[cell.beams], 0]).any():
        raise AnalysisError(
            "buckling depends on how the inextensible beams share the load, which is undetermined",
            "Give them a finite EA.",
        )
    forces = np.column_stack([response.forces[name] for name in ("N", "V", "V2")[: cell.dimension]])
    energy = loaded_energy(facets, forces)
    if energy.geometric.min() >= 0:
        return Buckling(factor=np.inf)

    own = float(energy.own_factors().min())
    if own == 0:
        return Buckling(factor=0.0)
    first = own * (1 - EQUAL) if own < np.inf else _far_factor(energy)
    change = reduction(cell.basis[0])
    reduced = energy._replace(steps=np.rint(energy.steps @ np.linalg.inv(change)).astype(np.intp))
    # The unknowns within beams add to the cost, but hold no more of a wave, so they count less.
    size = max(facets.whole.unknowns, energy.start.shape[1] // 2)
    counts = _grid_counts(cell.dimension, size)
    lengths = norm(change @ cell.basis[0])
    aspects = np.rint(lengths / lengths.min()).astype(np.intp)
    search = _Search(reduced, first, counts, aspects)
    search.run()
    while search.factor < RESCALE * search.ceiling:
        if search.factor < NOTHING * first:
            return Buckling(factor=0.0)
        search = _Search(reduced, 2 * search.factor, counts, aspects)
        search.run()

    zero = np.zeros(cell.dimension)
    if search.wave is None:
        if own == np.inf:
            return Buckling(factor=np.inf)
        return Buckling(factor=own, wave=zero, local=True, forces=forces)
    if search.long:
        phases = np.linalg.solve(change, search.wave * aspects)
        direction = _positive(unit(np.linalg.solve(cell.basis[0], phases)).round(12))
        return Buckling(search.factor, wave=zero, long=True, direction=direction, forces=forces)
    wave = _canonical(np.linalg.solve(change, search.wave))
    return Buckling(factor=search.factor, wave=wave, forces=forces)


def _far_factor(energy: Energy) -> float:
    """A factor at which the load outweighs every finite stiffness."""
    finite = energy.unloaded[np.isfinite(energy.unloaded)]
    return float(NEVER * (finite.max(initial=0.0) or 1.0) / -energy.geometric.min())


class _Search:
    """The least factor found so far below a ceiling, and its wave along the reduced basis."""

    def __init__(
        self, energy: Energy, ceiling: float, counts: tuple[int, int], aspects: Indices
    ) -> None:
        self.energy = energy
        self.counts = counts
        self.aspects = aspects  # of the basis vectors' lengths, in whole numbers
        self.ceiling = ceiling
        self.factor = ceiling
        self.wave: Array | None = None
        self.long = False
        self.known: dict[tuple[Waves, float], Stability] = {}

    def run(self) -> None:
        """Lower the factor to the least of all, or until the ceiling proves far too high."""
        d = self.energy.steps.shape[1]
        coarse, fine = self.counts
        finite = FiniteWaves.up_to(self.energy, self.ceiling)
        # A long wave's phases are per length, so that its directions spread evenly in a long cell.
        per_length = self.energy._replace(steps=self.energy.steps * self.aspects)
        long = LongWaves.up_to(per_length, self.ceiling)
        self._lower(finite, np.zeros((1, d)))
        self._lower(finite, grid(d, 2, False))
        self._lower(long, grid(d, 2, True))
        for family in (long, finite):
            if self.factor < RESCALE * self.ceiling:
                return
            waves = grid(d, coarse, family.long)
            margins = self._lower(family, waves)
            starts = valleys(waves, margins, 1 / coarse, family.long, SAFE)
            self._follow(family, starts[:STARTS], 1 / coarse)
            self._follow_narrow(family)

        # Stability changes fastest near q = 0, so rings of short steps join the finer grid.
        directions = grid(d, coarse, True)
        rings = [directions * size / coarse for size in (0.5, 1.5)]
        self._confirm(long, grid(d, fine, True), 1 / fine)
        self._confirm(finite, np.vstack([grid(d, fine, False), *rings]), 1 / fine)

    def _stability(self, family: Waves) -> Stability:
        """Just below the factor. It is kept until that changes."""
        factor = self.factor * (1 - EQUAL)
        if (family, factor) not in self.known:
            self.known = {(family, factor): Stability(family.relaxed(factor), factor)}
        return self.known[family, factor]

    def _lower(self, family: Waves, waves: Array) -> Array:
        """Lower the factor until all these waves are stable, and give their margins there."""
        margins = self._stability(family).margins(waves)
        unstable = np.flatnonzero(margins < 0)
        if not unstable.size:
            return margins
        while unstable.size:
            first = unstable[np.argmax(margins[unstable] <= margins[unstable].min() * (1 - EQUAL))]
            self.wave = waves[first]
            self.long = family.long
            self.factor = critical_factor(family, waves[first], self.factor * (1 - EQUAL))
            margins[unstable] = self._stability(family).margins(waves[unstable])
            unstable = unstable[(margins[unstable] < 0) & (unstable != first)]
        return self._stability(family).margins(waves)

    def _follow(self, family: Waves, starts: list[Array], reach: float) -> None:
        """Descend from each start, and again for as long as that lowers the factor."""
        for wave in starts:
            for distance in [reach] + [reach / 10] * 7:
                wave, margin = descend(self._stability(family).margins, wave, distance)
                if margin >= 0:
                    break
                self._lower(family, wave[None])

    def _follow_narrow(self, family: Waves) -> None:
        """Find the valleys that pass between the grid's points, by widening them.

        With the greatest compression P, a valley is about √(P/EA) turns wide. So EA is lowered
        until the grid sees every valley, and is then raised in steps as each is followed.
        """
        force = self.factor * self.energy.compression.max()
        if force <= 0:
            return
        narrowest = max(np.sqrt(force / self.energy.axial.max()), NARROWEST)
        d = self.energy.steps.shape[1]
        count = self.counts[0]
        width = SPACINGS / count
        if width < 2 * narrowest:
            return

        def margins_at(width: float) -> Callable[[Array], Array]:
            softened = family.energy.softened(force / width**2)
            return self._stability(family.up_to(softened, self.ceiling)).margins

        margins = margins_at(width)
        points = grid(d, count, family.long)
        waves = valleys(points, margins(points), 1 / count, family.long, SAFE)[:NARROW_STARTS]
        while True:
            ends = [descend(margins, wave, width / SPACINGS, ROUGH) for wave in waves]
            # A wave that is stable with less EA is stable with more.
            unstable = [wave for wave, margin in ends if margin < 0]
            waves = apart(unstable, width / SPACINGS / 2)
            width /= 4
            if not waves or width <= 1.4 * narrowest:
                break
            margins = margins_at(width)
        self._follow(family, waves, width / SPACINGS)

    def _confirm(self, family: Waves, waves: Array, spacing: float) -> None:
        """Follow the valleys of a fine grid whose bottoms may lie below the factor."""
        depth = min(DEPTH * spacing**2, SAFE)
        doubtful = self._stability(family).doubtful(waves, depth)
        if len(doubtful):
            margins = self._lower(family, doubtful)
            starts = valleys(doubtful, margins, spacing, family.long, depth)
            self._follow(family, starts[:STARTS], spacing)


def _grid_counts(dimension: int, unknowns: int) -> tuple[int, int]:
    """The steps in one turn of the coarse grid, and of the fine one."""
    if dimension == 2:
        return (24, 60) if unknowns <= MANY_UNKNOWNS else (12, 20)
    if unknowns <= FEW_UNKNOWNS:
        return (8, 18)
    return (6, 16) if unknowns <= MANY_UNKNOWNS else (4, 6)


def _positive(vector: Array) -> Array:
    """Of a vector and its opposite, the one whose first component to count is positive."""
    return vector * np.sign(vector[np.argmax(abs(vector) > 1e-6)]) + 0.0


def _canonical(wave: Array) -> Array:
    """Of q and −q within (−1/2, 1/2], the greater. Phases very near twelfths are made exact."""
    twelfths = np.rint(12 * wave) / 12
    wave = np.where(abs(wave - twelfths) < SNAP, twelfths, wave)
    both = np.array([wave, -wave]).round(12)
    both -= np.ceil(both - 0.5)
    return np.array(max(both.round(12).tolist())) + 0.0
