"""The solves of the solid that a design has made, and what they predict elsewhere."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...mechanics.arrays import Array, Progress
from ..planning.study import Study
from ..results.column import Kind
from ..results.columns import kind_of
from ..results.heading import OK
from ..results.sweep import Sweep
from ..solving import solve
from .box import Box
from .correction import Correction, distances


class Trial(NamedTuple):
    point: Array
    values: Array  # of the goals' columns, for the solid
    beams: Array  # the same, for beams
    solution: Sweep


class Trials:
    def __init__(self, study: Study, names: list[str], noise: float, progress: Progress) -> None:
        heading = study.heading._replace(model="beams", tolerance=None)
        self.study = study
        self.box = Box(replace(study, heading=heading))
        self.names = names
        self.noise = noise
        self.progress = progress
        self.solved: list[Trial] = []
        self.refused: list[Array] = []
        self.reasons: list[str] = []  # of the refusals
        self.correction: Correction | None = None
        # Every global search asks for the same samples.
        self._remembered = lru_cache(maxsize=1024)(self._solve_beams)

    def __len__(self) -> int:
        return len(self.solved) + len(self.refused)

    def solve(self, point: Array) -> None:
        """Solve the solid at one point, and fit the correction again."""
        self.progress(f"Solving the solid, point {len(self) + 1}")
        solution = solve(self.study, self.box.inputs(point[None]), self.progress)
        status = solution.status[0]
        values = np.array([solution.column(name)[0] for name in self.names])
        if status != OK or np.isnan(values).any():
            self.refused.append(point)
            self.reasons.append("a goal's column is undetermined" if status == OK else status)
            return
        beams = self.beams(point[None])[0]
        self.solved.append(Trial(point=point, values=values, beams=beams, solution=solution))
        self.correction = Correction(
            points=np.array([trial.point for trial in self.solved]),
            beams=np.array([trial.beams for trial in self.solved]),
            solid=np.array([trial.values for trial in self.solved]),
            scales=np.array([kind_of(name) not in (Kind.RATIO, Kind.ANGLE) for name in self.names]),
            noise=self.noise,
        )

    def gaps(self, points: Array) -> Array:
        """How far each point is from the nearest that was tried."""
        tried = [*self.refused, *(trial.point for trial in self.solved)]
        return distances(points, np.array(tried)).min(axis=1)

    def beams(self, points: Array) -> Array:
        return self._remembered(points.tobytes())

    def _solve_beams(self, coordinates: bytes) -> Array:
        points = np.frombuffer(coordinates).reshape(-1, self.box.variables)
        return self.box.columns(points, self.names, self.progress)

    def predict(self, points: Array) -> Array:
        """The solid's columns as far as they are known."""
        if self.correction is None:
            return self.beams(points)
        return self.correction.apply(points, self.beams(points))

    def held_back(self, point: Array) -> Array:
        """The point, or as far towards it from the nearest solve as the refusals allow."""
        if self.trespass(point[None])[0] <= 0:
            return point
        solved = np.array([trial.point for trial in self.solved])
        start = solved[distances(point[None], solved).argmin()]
        line = np.linspace(start, point, 1000)
        return line[self.trespass(line) <= 0][-1]

    def violations(self, points: Array) -> Array:
        """The cell's own, and one that keeps away from where the solid was refused."""
        return np.column_stack([self.box.violations(points), self.trespass(points)])

    def trespass(self, points: Array) -> Array:
        """Positive where the nearest trial was refused. So the limit is found by bisection."""
        if not (self.refused and self.solved):
            return np.full(len(points), -1.0)
        to_solved = distances(points, np.array([trial.point for trial in self.solved]))
        to_refused = distances(points, np.array(self.refused))
        return to_solved.min(axis=1) - to_refused.min(axis=1)
