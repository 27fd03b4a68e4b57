"""A cell with everything that the caller has set, and the grid of values that this makes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ... import limits
from ...errors import AnalysisError, CellError, UsageError
from ...language.quantities.scope import Scope
from ...language.template import Instance, Template
from ...mechanics.arrays import Array, Indices, take
from ...mechanics.cell import Cell
from ...mechanics.homogenizer import DENSE_UNKNOWNS
from ...mechanics.tensors import voigt
from ..results.columns import input_column
from ..results.heading import Heading
from .core import check_depths
from .model import beam_parameters
from .options import ANGLE, JITTER, NUMERIC_OPTIONS, REMOVE, SEED, Input, Inputs, Values
from .ranges import Axis
from .sizing import sized_instance

BATCH_POINTS = 4096  # the most points that are solved together
KINKED_POINTS = 16  # the same, where a kink in a beam may move from point to point
BATCH_ENTRIES = 500_000  # the most entries in their matrices B


class Point(NamedTuple):
    """A study at one point: the perfect cell's instance, and the cell to analyse."""

    instance: Instance
    cell: Cell
    parameters: dict[str, float]


@dataclass(frozen=True, eq=False)
class Part:
    """Some points of a batch that one `Cell` describes."""

    study: "Study"
    instance: Instance  # of the whole batch
    inputs: Inputs  # of the whole batch
    points: Indices
    cell: Cell  # at these points, as its supercell if it has one, and in its own axes

    @cached_property
    def densities(self) -> Array:
        """The relative density and the mass density, (2, points)."""
        return self.instance.densities(self.cell, self.points)

    @property
    def axes(self) -> Array | None:
        """The axes of the results, (points, d, d), if they are not the cell's own."""
        if ANGLE not in self.inputs:
            return None
        return voigt.plane_axes(np.radians(take(self.inputs[ANGLE], self.points)))

    def cells(self) -> Iterator[Cell]:
        """The cell at each point, in the axes of the results."""
        axes = self.axes
        for index in np.arange(len(self.points))[:, None]:
            cell = self.cell.at(index)
            yield cell if axes is None else cell.turned(take(axes, index)[0])


@dataclass(frozen=True, eq=False)
class Study:
    template: Template
    axes: dict[Input, Axis]  # the last varies fastest
    heading: Heading
    reads: tuple[str, ...] = ()  # parameters that the study itself depends on, beside the cell
    typed: dict[Input, Values] = field(
        default_factory=dict
    )  # the texts, which formulas take exactly

    @property
    def euler(self) -> bool:
        return self.heading.theory == "euler"

    @property
    def solid(self) -> bool:
        return self.heading.model == "solid"

    @property
    def repeat(self) -> tuple[int, ...] | None:
        return self.heading.repeat

    @property
    def size(self) -> int:
        return math.prod(axis.size for axis in self.axes.values())

    @property
    def varying(self) -> list[Input]:
        return [name for name, axis in self.axes.items() if axis.size > 1]

    @property
    def reshapes(self) -> bool:
        """Whether a parameter that is set moves nodes or shapes beams."""
        return not self.template.shaping.isdisjoint(self.axes)

    @property
    def imperfect(self) -> bool:
        return JITTER in self.axes or REMOVE in self.axes

    @property
    def tiled(self) -> bool:
        """Whether each point has a supercell of its own."""
        return bool(self.repeat) or self.imperfect

    @cached_property
    def batch_size(self) -> int:
        """How many points are solved together."""
        if self.solid:
            return 1
        topology = self.template.joints
        freedoms = 3 * self.template.dimension - 3
        joints = len(set(topology.anchor.tolist()))
        entries = len(topology.segments.ends) * (joints + 1) * freedoms**2
        if self.tiled:
            copies = math.prod(self.repeat or [1])
            if SEED in self.varying and joints * copies * freedoms <= DENSE_UNKNOWNS:
                return 16  # each is quick, and they share the perfect cell
            return 1 if entries * copies**2 > 10_000 else 16
        forms = self.template.description.frame.forms
        most = KINKED_POINTS if any(form.may_move_a_kink for form in forms) else BATCH_POINTS
        return min(most, max(1, BATCH_ENTRIES // entries))

    def with_theory(self, euler: bool) -> "Study":
        theory = "euler" if euler else "timoshenko"
        return replace(self, heading=self.heading._replace(theory=theory))

    def beams_only(self, command: str) -> None:
        """Refuse the solid model, in a command that has no use for it."""
        if self.solid:
            cause = f"`{command}` works on beams, and cannot use --model solid"
            remedy = "Leave it out. For the solid, use `lattice homogenize` or `lattice verify`."
            raise UsageError(cause, remedy)

    def single(self) -> "Study":
        """The study itself, which must have one point."""
        if self.varying:
            remedy = (
                "Write a decimal with a point, not a comma. For several values use `lattice sweep`."
            )
            raise UsageError(f"{self.varying[0]} takes one value here", remedy)
        return self

    # The grid, and its columns.

    def inputs(self, start: int, stop: int) -> Inputs:
        return self.inputs_at(np.arange(start, stop))

    def inputs_at(self, points: Indices) -> Inputs:
        """The values at these places in the grid."""
        rest = points
        inputs = {}
        for name, axis in reversed(self.axes.items()):
            index = np.zeros(1, dtype=np.intp)
            if axis.size > 1:
                rest, index = np.divmod(rest, axis.size)
            inputs[name] = axis.at(index)
        return inputs

    def column(self, name: Input) -> str:
        return input_column(name, self.template.description.parameters)

    def parameters(self, scope: Scope, inputs: Inputs) -> dict[str, Array]:
        """What a result reports: the parameters that are read, written or set, then the options."""
        used = scope.used()
        if self.solid:
            used -= set(beam_parameters(self.template))
        values: Inputs = {}
        for name, parameter in scope.parameters.items():
            if name == "phi" and self.euler and self.template.description.dimensionless:
                values[name] = np.zeros(1)
            if name in used and (parameter.written or name in scope.read or name in scope.settings):
                values[name] = scope.array(scope.values[name])
        for option in NUMERIC_OPTIONS.values():
            if option in inputs:
                values[option] = inputs[option]
        return {self.column(name): value for name, value in values.items()}

    @cached_property
    def _sample(self) -> dict[str, Array]:
        """The reported parameters at two points. Those that do not vary have one value."""
        inputs = self.inputs(0, 2)
        return self.parameters(self.instance(inputs).scope, inputs)

    @property
    def input_columns(self) -> list[str]:
        return list(self._sample)

    @property
    def fixed_inputs(self) -> dict[str, float]:
        return {name: float(value[0]) for name, value in self._sample.items() if len(value) == 1}

    # The cells at its points.

    @np.errstate(all="ignore")
    def instance(self, inputs: Inputs) -> Instance:
        """The perfect cell at a batch of points."""
        instance = sized_instance(self, inputs)
        instance.scope.read.update(self.reads)
        if self.heading.extruded:
            check_depths(self.template, instance)
        return instance

    def require_valid(self, instance: Instance) -> None:
        """Raise the faults of a single point. One in the parameters is the cause of the others."""
        faults = instance.scope.faults[: limits.PROBLEMS]
        causes = [f for f in faults if not f.path or f.path[0] in ("parameters", "require")]
        if faults:
            raise CellError(dict.fromkeys(map(self.template.problem, causes[:1] or faults)))

    def together(self, points: Indices) -> list[Indices]:
        """Points of one batch, in the groups that one `Cell` can describe."""
        if len(points) == 1 or self.tiled or self.batch_size == 1:
            return list(points[:, None])
        return [points] if len(points) else []

    def part(self, instance: Instance, inputs: Inputs, points: Indices) -> Part:
        """The cell at one of those groups."""
        cell = instance.cell
        if len(points) < max(map(len, inputs.values()), default=1):
            cell = cell.at(points)
        if self.tiled:
            values = {name: float(take(values, points)[0]) for name, values in inputs.items()}
            cell = self._supercell(cell, values)
        return Part(study=self, instance=instance, inputs=inputs, points=points, cell=cell)

    def _supercell(self, cell: Cell, values: dict[Input, float]) -> Cell:
        """A cell at one point, repeated and spoilt as the options say."""
        from ...mechanics import supercell

        seed = int(values.get(SEED, 0))
        if self.repeat:
            cell = supercell.repeat(cell, self.repeat)
        if values.get(JITTER):
            cell = supercell.jitter(cell, values[JITTER], seed)
        if values.get(REMOVE):
            cell = supercell.remove(cell, values[REMOVE], seed)
        if not len(cell.ends):
            raise AnalysisError("--remove leaves no beam", "Remove fewer, or add --repeat.")
        if cell.zones is not None and (cell.free_lengths <= 0).any():
            raise AnalysisError("--jitter makes two joint zones overlap", "Use a smaller jitter.")
        return cell

    def point(self, index: int = 0) -> Point:
        """The cell at one point of the grid, turned into the axes of --angle."""
        inputs = self.inputs(index, index + 1)
        instance = self.instance(inputs)
        self.require_valid(instance)
        [cell] = self.part(instance, inputs, np.zeros(1, dtype=np.intp)).cells()
        reported = self.parameters(instance.scope, inputs)
        parameters = {name: float(value[0]) for name, value in reported.items()}
        return Point(instance=instance, cell=cell, parameters=parameters)
