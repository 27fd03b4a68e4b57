"""Results at a batch of points, as arrays."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, overload

import numpy as np

from ...errors import Problem
from ...language.joining.neighbours import TooCrowded
from ...mechanics.arrays import Array, Indices, Mask
from ...mechanics.tensors.elasticity import Elasticity
from ..planning.options import Inputs
from . import derived
from .columns import check_columns, default_columns, further_columns, result_columns
from .deferring import Fields
from .heading import OK, Heading
from .result import Result
from .rows import Rows, check_index
from .shown import writer
from .strengths import check_not_core, strength_columns

if TYPE_CHECKING:
    from ..planning.study import Part, Study

T = TypeVar("T")


class Origin(NamedTuple):
    """How to make the cells of one batch again. Keeping them would fill the memory."""

    study: "Study"
    inputs: Inputs
    solved: Indices  # the points of the batch that have a result
    start: int = 0  # the place of the batch in the sweep


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Rows):
    """Results at many points, which run along the first axis of every array.

    The fields are those of `Result`: `stiffness` has the shape (points, 3, 3) or (points, 6, 6),
    and each of `constants` the shape (points,). A number gives one point's `Result`, and
    a name any column. A point without a result holds NaN, and its `status` says why.
    Where only one of its `strengths` is refused, `refusals` says why.
    """

    heading: Heading
    status: Array
    parameters: dict[str, Array]
    stiffness: Array
    compliance: Array
    constants: dict[str, Array]
    length: Array
    thickness: Array
    relative_density: Array
    mass_density: Array
    mechanisms: Array
    solids: list[tuple[Indices, Elasticity]] = field(repr=False)
    summary: dict[str, Array] = field(default_factory=dict, repr=False)
    origins: list[Origin] = field(default_factory=list, repr=False)
    error_estimate: Array = field(default_factory=lambda: np.zeros(0), repr=False)
    stubby: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool), repr=False)
    strengths: dict[str, Array] = field(default_factory=dict, repr=False)
    refusals: Array = field(default_factory=lambda: np.zeros(0, dtype=object), repr=False)

    def __len__(self) -> int:
        return len(self.status)

    def __iter__(self) -> Iterator[Result]:
        return (self[point] for point in range(len(self)))

    @overload
    def __getitem__(self, key: str) -> Array: ...
    @overload
    def __getitem__(self, key: int) -> Result: ...
    def __getitem__(self, key: str | int) -> Array | Result:
        if isinstance(key, str):
            return self.column(key)
        check_index(key)
        return Result(**self._solved_fields(key), **self._derived_fields(key))

    def plot(self, *columns: Any, **options: Any) -> Any:
        """A Matplotlib figure, as `plot_sweep` draws it with these arguments."""
        return writer("data").plot(self, *columns, **options)

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The warnings that all points share. A point's `Result` has its own too."""
        return self.heading.problems

    @property
    def warnings(self) -> list[str]:
        """The warnings as text, one line each."""
        return [problem.summary for problem in self.problems]

    def _only_result(self, more_problems: Callable[[], list[Problem]]) -> Result:
        """The result of a sweep of one point, whose costly fields wait until they are read.

        The sweep must be given to nobody else, who could change it in the meantime.
        """

        def later() -> Fields:
            fields = self._derived_fields(0)
            problems = (*self.heading.problems, *more_problems())
            return fields | {"heading": fields["heading"]._replace(problems=problems)}

        now = self._solved_fields(0)
        now["stiffness"] = now["stiffness"].copy()
        now["compliance"] = now["compliance"].copy()
        # A result that waits should not keep its cell in memory, unless its crossings may move.
        self.origins[:] = [origin for origin in self.origins if origin.study.reshapes]
        return Result._deferred(now, later)

    def _solved_fields(self, point: int) -> Fields:
        return {
            "status": self.status[point],
            "parameters": _row(self.parameters, point),
            "stiffness": self.stiffness[point],
            "compliance": self.compliance[point],
            "constants": _row(self.constants, point),
            "length": float(self.length[point]),
            "thickness": float(self.thickness[point]),
            "relative_density": float(self.relative_density[point]),
            "mass_density": float(self.mass_density[point]),
            "mechanisms": int(self.mechanisms[point]),
            "summary": _row(self.summary, point),
            "error_estimate": float(self.error_estimate[point]),
            "stubby": bool(self.stubby[point]),
            "strengths": _row(self.strengths, point),
            "refusal": self.refusals[point],
        }

    def _derived_fields(self, point: int) -> Fields:
        """The other fields of a `Result`, which cost more than its solve."""
        classes = _row(self.once(derived.classes), point)
        means = _row(self.once(derived.means), point)
        ends = _row(self.once(derived.ends), point)
        is_isotropic = classes["symmetry"] == "isotropic"
        return {
            "heading": self.heading._replace(crossings=int(self._crossings[point])),
            "symmetry": classes["symmetry"],
            "symmetry_angle": classes["symmetry_angle"],
            "isotropic": _row(self.once(derived.isotropic), point) if is_isotropic else {},
            "anisotropy": means.pop("anisotropy"),
            "averages": means,
            "auxetic": ends.pop("auxetic", ""),
            "extremes": ends,
        }

    @property
    def fused(self) -> bool:
        """Whether the solid, at some point, joins beams that pass over one another."""
        if self.heading.model != "solid":
            return False
        return bool(self._crossings[self.status == OK].any())

    @property
    def columns(self) -> list[str]:
        """The names that `column` takes. Those of strength are listed only if they were named."""
        d = self.heading.dimension
        names = ["cell", *self.parameters, *default_columns(d), *further_columns(d)]
        return list(dict.fromkeys([*names, *self.strengths]))

    def column(self, name: str) -> Array:
        """Any column of the CSV, or of those that `--columns` adds, with shape (points,).

        A strength that `sweep` was not asked for is computed now, and a refusal is then raised.
        """
        [name] = check_columns([name], [*self.columns, *strength_columns(self.heading.dimension)])
        if name in self.parameters:
            return self.parameters[name]
        if name in self.summary:
            return self.summary[name]
        if name in self.strengths:
            return self.strengths[name]
        if name in strength_columns(self.heading.dimension):
            from ..strength.columns import late_column

            check_not_core(self.heading, [name])
            return late_column(self, name)
        column = result_columns(self.heading.dimension)[name]
        if column.of_cells:
            return self.over_cells(column.of_cells)
        assert column.of_sweep
        return column.of_sweep(self)

    def once(self, compute: Callable[["Sweep"], T]) -> T:
        """`compute(self)`, which is kept for the next column that needs it."""
        if compute not in self._computed:
            self._computed[compute] = compute(self)
        return self._computed[compute]

    @np.errstate(all="ignore")
    def over_cells(self, compute: Callable[["Part"], Array]) -> Array:
        """A number from the cell at each point that has a result, and NaN at the others."""
        values = np.full(len(self), np.nan)
        for study, inputs, solved, start in self.origins:
            instance = study.instance(inputs)
            for points in study.together(solved):
                values[start + points] = compute(study.part(instance, inputs, points))
        return values

    @cached_property
    def _computed(self) -> dict[object, Any]:
        return {}

    @cached_property
    def _crossings(self) -> Indices:
        counts = np.full(len(self), self.heading.crossings)
        for study, inputs, solved, start in self.origins:
            if len(solved) and study.reshapes:
                contacts = study.template.contacts(study.instance(inputs)).at(solved)
                with np.errstate(all="ignore"), suppress(TooCrowded):
                    counts[start + solved] = contacts.crossings()
        return counts


def _row(columns: dict[str, Array], point: int) -> dict[str, Any]:
    return {
        name: column.item(point) if column.ndim == 1 else column[point].tolist()
        for name, column in columns.items()
    }


def concatenate(batches: Sequence[Sweep]) -> Sweep:
    """Batches of one study, end to end."""
    if len(batches) == 1:
        return batches[0]

    def joined(parts: list[Any]) -> Any:
        if isinstance(parts[0], dict):
            return {name: joined([part[name] for part in parts]) for name in parts[0]}
        return np.concatenate(parts)

    solids = []
    origins = []
    start = 0
    for batch in batches:
        solids += [(start + points, solid) for points, solid in batch.solids]
        origins += [origin._replace(start=start + origin.start) for origin in batch.origins]
        start += len(batch)
    arrays = {entry.name for entry in fields(Sweep)} - {"heading", "solids", "origins"}
    return Sweep(
        heading=batches[0].heading,
        solids=solids,
        origins=origins,
        **{name: joined([getattr(batch, name) for batch in batches]) for name in arrays},
    )
