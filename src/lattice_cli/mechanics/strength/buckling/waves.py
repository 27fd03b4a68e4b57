"""The stiffness matrix K(λ) of a Bloch wave, and whether it is stable.

A wave q moves the cell at n by z exp(2πi q·n), so that B = start + exp(2πi q·steps) end.
As q vanishes along a direction, z tends to a translation a, plus a periodic motion v of the order
of q. In the limit B z = (start + end) v + (q·steps) slide a. Eliminating v from that energy
would leave the acoustic tensor, so the two lose stability together.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ...arrays import Array, norm
from .energy import Energy

# Both of these are relative to the most that the load takes from any stiffness.
RIGID = 1e8  # a stiffer mode is given this stiffness, which keeps round-off below it
SLACK = 1e-12  # a spring on every unknown, so that a motion which nothing feels is stable
ROUND_OFF = 1e-14  # more of that spring, relative to the diagonal of K
OWN_MARGIN = 0.01  # a beam nearer to its own buckling would magnify round-off, if it were relaxed
ENTRIES = 20_000  # of the matrices in one batch, which then stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Waves(ABC):
    """A family of waves, at factors up to some ceiling. K = Σ weight(q) × term(λ)."""

    long: ClassVar[bool]
    energy: Energy
    softening: float  # the most that the load takes from any stiffness, at the ceiling
    unloaded: Array  # k at λ = 0

    @classmethod
    def up_to(cls, energy: Energy, ceiling: float) -> Self:
        softening = -ceiling * energy.geometric.min()
        unloaded = np.minimum(energy.stiffness(0.0), RIGID * softening)
        return cls(energy=energy, softening=softening, unloaded=unloaded)

    @abstractmethod
    def squares(self) -> Array:
        """The size of B², entry by entry, whatever the wave."""

    @abstractmethod
    def rows(self, wave: Array) -> Array:
        """B for one wave."""

    @abstractmethod
    def terms(self, stiffness: Array) -> Array:
        """The matrices that K is a sum of. The first has the weight 1."""

    @abstractmethod
    def weights(self, waves: Array) -> Array:
        """The weight of each term, (waves, terms)."""

    def stiffness(self, factor: float | Array) -> Array:
        return np.minimum(self.energy.stiffness(factor), RIGID * self.softening)

    def measure(self, stiffness: Array) -> Array:
        """k with every change that the load makes counted as a gain."""
        return self.unloaded + abs(stiffness - self.unloaded)

    def relaxed(self, factor: float) -> Self:
        """The same waves with only the joints' unknowns, which at this factor are stable alike.

        That needs every shaped beam to be stable between still joints. Otherwise nothing changes.
        """
        within = self.energy.within
        if not within.size:
            return self
        stiffness = self.stiffness(factor)
        spare = stiffness - OWN_MARGIN * self.measure(stiffness)
        if not _is_positive((within.T * spare) @ within):
            return self
        return replace(self, energy=self.energy.relaxed(stiffness))


class FiniteWaves(Waves):
    """Waves given by their phases, in turns."""

    long = False

    def squares(self) -> Array:
        return self.energy.start**2 + self.energy.end**2

    def rows(self, wave: Array) -> Array:
        phases = np.exp(2j * np.pi * (self.energy.steps @ wave))
        return self.energy.start + phases[self.energy.route, None] * self.energy.end

    def terms(self, stiffness: Array) -> Array:
        start = self.energy.start
        end = self.energy.end
        within = (start.T * stiffness) @ start + (end.T * stiffness) @ end
        groups = [self.energy.route == route for route in range(len(self.energy.steps))]
        across = np.array([(start[rows].T * stiffness[rows]) @ end[rows] for rows in groups])
        back = across.transpose(0, 2, 1)
        return np.concatenate([within[None], across + back, 1j * (across - back)])

    def weights(self, waves: Array) -> Array:
        angles = 2 * np.pi * waves @ self.energy.steps.T
        return np.hstack([np.ones((len(waves), 1)), np.cos(angles), np.sin(angles)])


class LongWaves(Waves):
    """The limits of waves that vanish, given by their phases up to a factor."""

    long = True

    def squares(self) -> Array:
        return np.hstack([self.energy.start**2 + self.energy.end**2, self.energy.slide**2])

    def rows(self, wave: Array) -> Array:
        energy = self.energy
        phases = energy.steps @ wave / norm(wave)
        return np.hstack([energy.start + energy.end, phases[energy.route, None] * energy.slide])

    def terms(self, stiffness: Array) -> Array:
        energy = self.energy
        periodic = np.hstack([energy.start + energy.end, np.zeros_like(energy.slide)])
        slide = np.hstack([np.zeros_like(energy.start), energy.slide])
        parts = [periodic] + [step[energy.route, None] * slide for step in energy.steps.T]
        return np.array([(left.T * stiffness) @ right for left in parts for right in parts])

    def weights(self, waves: Array) -> Array:
        parts = np.hstack([np.ones((len(waves), 1)), waves / norm(waves)[:, None]])
        return (parts[:, :, None] * parts[:, None]).reshape(len(waves), -1)


class Stability:
    """A family of waves at one factor.

    A wave's margin is the least of z·K z / z·M z, where M is K with every change that the load
    makes counted as a gain. It is negative just where K is unstable. Unlike the eigenvalues of K,
    it does not vanish for a long wave or an idle mechanism.
    """

    def __init__(self, family: Waves, factor: float) -> None:
        self.family = family
        stiffness = family.stiffness(factor)
        measure = family.measure(stiffness)
        self.factor = factor
        self.terms = family.terms(stiffness)
        self.measure = family.terms(measure)
        # Near the buckling of a beam with one hinge, the size of its k grows without bound.
        diagonal = (family.unloaded + measure) @ family.squares()
        self.springs = ROUND_OFF * diagonal + SLACK * family.softening

    def margins(self, waves: Array) -> Array:
        batches = self._batches(waves)
        return np.concatenate([np.linalg.eigvalsh(self._scaled(b)[0])[:, 0] for b in batches])

    def weakest_motion(self, wave: Array) -> Array:
        """The z that has the wave's margin."""
        scaled, inverse = self._scaled(wave[None])
        return inverse[0].conj().T @ np.linalg.eigh(scaled[0])[1][:, 0]

    def doubtful(self, waves: Array, margin: float) -> Array:
        """The waves of every batch that holds a lower margin. It is far quicker than `margins`."""
        terms = self.terms - margin * self.measure
        found = [waves[:0]]
        for batch in self._batches(waves):
            if not _is_positive(self._matrices(terms, batch)):
                found.append(batch)
        return np.concatenate(found)

    def factor_of_weakest_motion(self, wave: Array) -> float:
        """Just above the factor at which that motion's energy vanishes, if it is negative here.

        A long step is followed by another, and so needs fewer digits.
        """
        motion = self.weakest_motion(wave)
        squares = abs(self.family.rows(wave) @ motion) ** 2
        springs = self.springs @ abs(motion) ** 2
        low = 0.0
        high = self.factor
        for _ in range(7):
            trials = np.linspace(low, high, 17)
            unstable = self.family.stiffness(trials[1:]) @ squares + springs < 0
            if not unstable.any():
                break
            low = float(trials[unstable.argmax()])
            high = float(trials[unstable.argmax() + 1])
            if high - low < 0.01 * min(high, self.factor - high):
                break
        return high

    def _batches(self, waves: Array) -> Iterator[Array]:
        size = max(1, ENTRIES // len(self.springs) ** 2)
        for first in range(0, len(waves), size):
            yield waves[first : first + size]

    def _matrices(self, terms: Array, waves: Array) -> Array:
        matrices = self.family.weights(waves) @ terms.reshape(len(terms), -1)
        matrices[:, :: len(self.springs) + 1] += self.springs
        return matrices.reshape(len(waves), *terms.shape[1:])

    def _scaled(self, waves: Array) -> tuple[Array, Array]:
        """L⁻¹ K L⁻ᴴ and L⁻¹, where M = L Lᴴ."""
        inverse = np.linalg.inv(np.linalg.cholesky(self._matrices(self.measure, waves)))
        matrices = self._matrices(self.terms, waves)
        return inverse @ matrices @ inverse.conj().transpose(0, 2, 1), inverse


def _is_positive(matrices: Array) -> bool:
    try:
        np.linalg.cholesky(matrices)
    except np.linalg.LinAlgError:
        return False
    return True


def critical_factor(family: Waves, wave: Array, factor: float) -> float:
    """The factor at which a wave loses stability, from one at which it is unstable.

    The weakest motion's energy vanishes at a lower factor, which is still an upper bound.
    Repeating that converges quadratically.
    """
    for _ in range(40):
        lower = Stability(family.relaxed(factor), factor).factor_of_weakest_motion(wave)
        if lower > factor * (1 - 1e-5):
            return lower
        factor = lower
    return factor
