"""The sweeps of several cells, as one table."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, overload

import numpy as np

from ...errors import Problem, UsageError
from ...mechanics.arrays import Array
from .column import Kind
from .columns import check_columns, kind_of
from .comparing import comparison_problems
from .result import Result
from .rows import Rows, check_index
from .shown import writer
from .strengths import strength_columns
from .sweep import Sweep


@dataclass(frozen=True, eq=False, repr=False)
class Sweeps(Rows):
    """The same sweep of several cells. Their points follow one another in every column.

    A name gives a column, of which "cell" tells the cells apart, and a number gives one point's
    `Result`. A column that a cell lacks, as a 2D cell lacks E3, is NaN in its rows. Nothing is
    converted: the column "units" has each row's, and `warnings` says where they differ.

    cells
        Each cell's own `Sweep`, by its name.
    """

    cells: dict[str, Sweep]

    def __len__(self) -> int:
        return sum(map(len, self.cells.values()))

    def __iter__(self) -> Iterator[Result]:
        return chain.from_iterable(self.cells.values())

    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: int) -> Result: ...
    def __getitem__(self, key: str | int) -> Array | Result:
        if isinstance(key, str):
            return self.column(key)
        check_index(key)
        point = range(len(self))[key]
        for part in self.cells.values():
            if point < len(part):
                break
            point -= len(part)
        return part[point]

    @property
    def columns(self) -> list[str]:
        """The names that `column` takes: those of any of the cells."""
        return list(dict.fromkeys(name for part in self.cells.values() for name in part.columns))

    def column(self, name: str) -> Array:
        """Any column of any of the cells, with shape (points,)."""
        dimension = max(part.heading.dimension for part in self.cells.values())
        [name] = check_columns([name], [*self.columns, *strength_columns(dimension)])
        blank = "" if kind_of(name) is Kind.TEXT else np.nan
        pieces = []
        for part in self.cells.values():
            if name in part or name in strength_columns(part.heading.dimension):
                pieces.append(part.column(name))
            else:
                pieces.append(np.full(len(part), blank))
        return np.concatenate(pieces)

    @property
    def status(self) -> Array:
        """Either "ok", or the reason why a point has no result."""
        return np.concatenate([part.status for part in self.cells.values()])

    @property
    def parameters(self) -> dict[str, Array]:
        return {name: self[name] for part in self.cells.values() for name in part.parameters}

    @property
    def constants(self) -> dict[str, Array]:
        return {name: self[name] for part in self.cells.values() for name in part.constants}

    @property
    def stiffness(self) -> Array:
        return np.concatenate([part.stiffness for part in self._of_one_dimension()])

    @property
    def compliance(self) -> Array:
        return np.concatenate([part.compliance for part in self._of_one_dimension()])

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Why the cells' numbers cannot be compared, if so, and then each cell's own warnings."""
        studies = [part.origins[0].study for part in self.cells.values()]
        problems = comparison_problems(studies, ["E1", *self.parameters])
        for part in self.cells.values():
            problems += part.problems
        return tuple(dict.fromkeys(problems))

    @property
    def warnings(self) -> list[str]:
        """The warnings as text, one line each."""
        return [problem.summary for problem in self.problems]

    def plot(self, *columns: Any, **options: Any) -> Any:
        """A Matplotlib figure, as `plot_sweep` draws it with these arguments."""
        return writer("data").plot(self, *columns, **options)

    def _as_list(self) -> list[Sweep]:
        """What it stands for where a function takes a list of sweeps."""
        return list(self.cells.values())

    def _of_one_dimension(self) -> list[Sweep]:
        parts = self._as_list()
        if len({part.heading.dimension for part in parts}) > 1:
            remedy = 'Take one cell\'s, as in .cells[name].stiffness, or a column such as ["C11"].'
            raise UsageError("the tensors of 2D and 3D cells do not make one array", remedy)
        return parts
