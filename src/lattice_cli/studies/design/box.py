"""The ranges of a design as a unit box, where 0 is each variable's low end and 1 its high end.

Points have the shape (points, variables).
"""

from collections.abc import Sequence

import numpy as np

from ...mechanics.arrays import Array, Progress, silent
from ..planning.options import Inputs
from ..planning.study import Study
from ..results.heading import OK
from ..solving import solve
from ..strength.columns import is_costly

WIDEST_MARGIN = 1e6  # stands for an infinite one


class Box:
    """A study's cell at points of the unit box."""

    def __init__(self, study: Study) -> None:
        ends = np.array([study.axes[name].values for name in study.varying])
        self.study = study
        self.variables = len(study.varying)
        self.low = ends.min(axis=1)
        self.high = ends.max(axis=1)

    def inputs(self, points: Array) -> Inputs:
        """The values of the parameters and options, fixed and varied."""
        values = self.low + np.clip(points, 0, 1) * (self.high - self.low)
        values = np.where(points >= 1, self.high, values)  # the high end, without rounding
        varied = dict(zip(self.study.varying, values.T, strict=True))
        return self.study.inputs(0, 1) | varied

    def columns(self, points: Array, names: Sequence[str], progress: Progress = silent) -> Array:
        """The named results, of shape (points, names), with NaN where there is no result."""
        size = 1 if is_costly(self.study.heading) else self.study.batch_size
        parts = []
        for start in range(0, len(points), size):
            batch = solve(self.study, self.inputs(points[start : start + size]))
            found = np.column_stack([batch.column(name) for name in names])
            solved = batch.status == OK
            parts.append(np.where(solved[:, None], found, np.nan))
            progress("Searching")
        return np.vstack(parts)

    def why_no_result(self, point: Array) -> str:
        status = solve(self.study, self.inputs(point[None])).column("status")[0]
        if status == OK:
            return "a goal's column is undetermined"
        return status

    def violations(self, points: Array) -> Array:
        """By how much the cell's requirements and ranges are broken: 0 or less where they hold.

        The shape is (points, conditions), without the conditions that the variables leave alone.
        """
        scope = self.study.instance(self.inputs(points)).scope
        description = self.study.template.description
        excesses = [scope(need.lesser) - scope(need.greater) for need in description.requirements]
        for name, parameter in description.parameters.items():
            value = scope.array(scope.values[name])
            if parameter.low:
                excesses.append(scope(parameter.low) - value)
            if parameter.high:
                excesses.append(value - scope(parameter.high))
        varying = [excess for excess in excesses if len(excess) > 1]
        table = np.reshape(varying, (-1, len(points))).T
        return np.nan_to_num(np.clip(table, -WIDEST_MARGIN, WIDEST_MARGIN))
