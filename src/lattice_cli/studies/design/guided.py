"""A design for the solid model, in few solves.

The search runs on beams, corrected by the solid's solves so far. The solid is solved at the point
that it proposes, which improves the correction, until no proposal promises anything better.
Every number that is reported comes from a solve of the solid.
"""

from typing import NamedTuple

import numpy as np

from ...errors import AnalysisError
from ...mechanics.arrays import Array, Progress
from ..planning.study import Study
from ..results.sweep import Sweep
from .goals import Goals, Outcome
from .refinement import Refiner
from .sampling import sample_box, sample_count
from .scores import TOLERANCE, Scorer
from .search import search
from .trials import Trial, Trials

MOST_SOLVES = 60
MOST_FIRST_REFUSALS = 12
STARTS = 3  # of a global search, which is made again and again
AIM = 0.1  # the search aims at this part of the mesh's tolerance
PROBE = 0.04  # the step of the solves that measure the solid's slopes, in the unit box
SAME_POINT = 1e-6
NEAR_LIMIT = 2e-3  # how closely the limit of what the solid can represent is found


class Guided(NamedTuple):
    point: Array
    solution: Sweep
    outcomes: list[Outcome]
    solves: int
    settled: bool  # the search ended by itself, and not at MOST_SOLVES
    refusal: str  # the reason of the last one, if there was any


def guided_search(study: Study, goals: Goals, progress: Progress) -> Guided:
    """The best point for the solid, which is the closest one if the targets are out of reach."""
    guide = Guide(study, goals, progress)
    guide.begin()
    settled = False
    while not settled and len(guide.trials) < MOST_SOLVES:
        point = guide.next_point()
        if point is None:
            settled = True
        else:
            guide.trials.solve(point)
    best = guide.best()
    return Guided(
        point=best.point,
        solution=best.solution,
        outcomes=guide.outcomes(best),
        solves=len(guide.trials),
        settled=settled,
        refusal=guide.trials.reasons[-1] if guide.trials.reasons else "",
    )


class Guide:
    def __init__(self, study: Study, goals: Goals, progress: Progress) -> None:
        assert study.heading.tolerance
        self.goals = goals
        self.tolerance = study.heading.tolerance
        self.aim = AIM * self.tolerance
        names = [goal.column for goal in goals.in_order]
        self.trials = Trials(study, names, min(self.aim, 1e-3), progress)
        self.scorer = Scorer(goals, self._cautious)
        self.is_bound = np.array([goal.relation in (">=", "<=") for goal in goals.in_order])
        self.probed: list[Array] = []  # the points around which the solid was probed
        self.waiting: list[Array] = []  # probes that are not solved yet

    def begin(self) -> None:
        """Solve the beams' own design. While the solid refuses, go as far away as possible."""
        trials = self.trials
        trials.solve(self._search_everywhere())
        variables = trials.box.variables
        samples = sample_box(variables, sample_count(variables, trials.box.study.batch_size))
        values = trials.beams(samples)
        valid = ~np.isnan(values).any(axis=1)
        while not trials.solved and len(trials) < MOST_FIRST_REFUSALS:
            trials.solve(samples[valid][trials.gaps(samples[valid]).argmax()])
        if not trials.solved:
            cause = f"the solid has no result at any of {len(trials)} points: {trials.reasons[0]}"
            raise AnalysisError(cause, "Check --vary, or use --model beams.")
        # A column may be 0 for beams and not for the solid.
        self.scorer.set_scale(np.fmax(abs(values[valid]), abs(trials.solved[0].values)))

    def next_point(self) -> Array | None:
        """Where to solve the solid next, or None if the search is over."""
        best = self.best()
        if not self.goals.objective and self._meets(best.values, self.aim):
            return None
        if self.waiting:
            return self.waiting.pop()
        nearby = Refiner(self.scorer, self.trials.violations).refine(best.point)
        nearby = self.trials.held_back(nearby)
        if self._is_promising(nearby, best):
            return nearby
        self.waiting = self._probes(best)
        if self.waiting:
            return self.waiting.pop()
        anywhere = self.trials.held_back(self._search_everywhere())
        if self._is_promising(anywhere, best):
            return anywhere
        return None

    def best(self) -> Trial:
        """The best solve that is on target, or else within the tolerance, or else the closest."""
        for tolerance in (self.aim, self.tolerance):
            good = [trial for trial in self.trials.solved if self._meets(trial.values, tolerance)]
            if good and self.goals.objective and tolerance == self.aim:
                return min(good, key=lambda trial: self._objective(trial.values))
            if good:
                return min(good, key=lambda trial: self._miss(trial.values))
        return min(self.trials.solved, key=lambda trial: self._miss(trial.values))

    def outcomes(self, best: Trial) -> list[Outcome]:
        met = [*self._met(best.values, self.tolerance).tolist(), True]
        seen = np.array([trial.values for trial in self.trials.solved])
        return [
            Outcome(
                column=goal.column,
                relation=goal.relation,
                target=goal.target,
                value=float(best.values[index]),
                met=met[index],
                range=(float(seen[:, index].min()), float(seen[:, index].max())),
            )
            for index, goal in enumerate(self.goals.in_order)
        ]

    def _search_everywhere(self) -> Array:
        trials = self.trials
        return search(trials.box, self.goals, self._cautious, trials.violations, STARTS).points[0]

    def _cautious(self, points: Array) -> Array:
        """The prediction, a little worse at each bound, so that the solid lands inside it."""
        values = self.trials.predict(points)
        if self.trials.correction is None:
            return values
        uncertain = self.is_bound & self.trials.correction.is_needed
        margins = self.scorer.sign * self.scorer.scale * self.aim / 2
        return values + np.where(uncertain, margins, 0.0)

    def _is_promising(self, point: Array, best: Trial) -> bool:
        """Whether the prediction at this point is enough of a gain to be worth a solve."""
        values = self.trials.predict(point[None])[0]
        gap = self.trials.gaps(point[None])[0]
        if np.isnan(values).any() or gap < SAME_POINT:
            return False
        on_target = self._meets(values, self.aim)
        if on_target and not self._meets(best.values, self.aim):
            return True
        if self.trials.refused and gap < NEAR_LIMIT:
            return False
        if self._meets(best.values, self.aim):
            now = self._objective(best.values)
            return on_target and self._objective(values) < now - self.aim * abs(now)
        return self._miss(values) < self._miss(best.values) - self.aim

    def _probes(self, best: Trial) -> list[Array]:
        """Solves that test what the beams claim, once in each neighbourhood.

        An optimum needs the solid's own slopes, so each variable takes a step to either side.
        Before targets count as out of reach, each variable goes to both ends of its range.
        """
        if any(abs(best.point - centre).max() <= 2 * PROBE for centre in self.probed):
            return []
        self.probed.append(best.point)
        step = PROBE if self._meets(best.values, self.tolerance) else 1.0
        steps = step * np.eye(len(best.point))
        points = np.clip(best.point + np.vstack([steps, -steps]), 0, 1)
        valid = ~np.isnan(self.trials.predict(points)).any(axis=1)
        valid &= self.trials.trespass(points) <= 0
        return list(points[valid & (self.trials.gaps(points) > PROBE / 4)])

    def _met(self, values: Array, tolerance: float) -> Array:
        """Of each target. Only an equality has the tolerance, and a bound must hold."""
        misses = abs(self.scorer.misses(self.scorer.scores_of(values)))
        return misses <= np.where(self.scorer.is_equality, tolerance, TOLERANCE)

    def _meets(self, values: Array, tolerance: float) -> bool:
        return bool(self._met(values, tolerance).all())

    def _miss(self, values: Array) -> float:
        return float(self.scorer.total_miss(self.scorer.scores_of(values)))

    def _objective(self, values: Array) -> float:
        return float(self.scorer.scores_of(values)[-1])
