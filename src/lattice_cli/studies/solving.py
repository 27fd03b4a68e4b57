"""Solving a study's points in batches, as beams or as the solid."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..errors import AnalysisError
from ..language.template import Instance
from ..mechanics.arrays import Array, Indices, Mask, Progress, silent, take
from ..mechanics.extrusion import homogenize_core, turned_about_axis_3
from ..mechanics.homogenizer import homogenize_cell
from ..mechanics.tensors import voigt
from ..mechanics.tensors.constants import constant_names, tensors_and_constants
from ..mechanics.tensors.elasticity import Elasticity
from .planning.core import poisson_ratios
from .planning.options import Inputs
from .planning.study import Part, Study
from .results.columns import summary_columns
from .results.heading import OK
from .results.strengths import check_not_core
from .results.sweep import Origin, Sweep, concatenate
from .solid.piece import solve_piece
from .solid.solving import Runner, check_solid
from .solid.stubby import stubby_points
from .strength.columns import is_costly, measure_columns

Solids = list[tuple[Indices, Elasticity]]  # in groups, each with its points in the batch


def solve_all(study: Study) -> Sweep:
    return concatenate([solve(study, study.inputs(b.start, b.stop)) for b in batches(study)])


def solve_one(study: Study, progress: Progress = silent, run: Runner | None = None) -> Sweep:
    """A study of one point, whose faults are raised."""
    return solve(study.single(), study.inputs(0, 1), progress, strict=True, run=run)


def batches(study: Study, first: int = 0) -> Iterator[range]:
    """The points that are solved together, from the batch that holds `first`.

    They depend on the study alone, so that its rows are the same however it is run.
    """
    size = 1 if is_costly(study.heading) else study.batch_size
    for start in range(first - first % size, study.size, size):
        yield range(start, min(start + size, study.size))


@np.errstate(all="ignore")
def solve(
    study: Study,
    inputs: Inputs,
    progress: Progress = silent,
    strict: bool = False,
    run: Runner | None = None,
    instance: Instance | None = None,
) -> Sweep:
    """A batch. Unless `strict`, a point without a result keeps its place, with the reason.

    `run` solves the joints of a solid, by default in this process.
    `instance` is the study's at these inputs, if the caller has it already.
    """
    if study.solid:
        check_solid(study.template)
    check_not_core(study.heading, study.heading.strengths)
    count = max(map(len, inputs.values()), default=1)
    dimension = study.heading.dimension
    instance = instance or study.instance(inputs)
    if strict:
        study.require_valid(instance)
    status = np.array([OK], dtype=object).repeat(count)
    for fault in reversed(instance.scope.faults):
        status[np.broadcast_to(fault.points, count)] = fault.cause.partition(", but is")[0]

    solids: Solids = []
    summary = {column.name: np.full(count, np.nan) for column in summary_columns(dimension)}
    solved = np.zeros(count, dtype=bool)
    stubby = np.zeros(count, dtype=bool)
    error_estimate = np.full(count, np.nan)
    strengths = {name: np.full(count, np.nan) for name in study.heading.strengths}
    refusals = np.full(count, "", dtype=object)
    for points in study.together(np.flatnonzero(status == OK)):
        try:
            part = study.part(instance, inputs, points)
            measured = measure_columns(part, progress, strict)  # first, so that a refusal is quick
            found = _as_solid(part, progress, run) if study.solid else _as_beams(part, progress)
        except AnalysisError as error:
            if strict:
                raise
            status[points] = error.problems[0].cause
            continue
        solved[points] = True
        solids += _placed(part, found.groups)
        stubby[points] = found.stubby
        error_estimate[points] = found.error
        for name, values in found.summary.items():
            summary[name][points] = values
        refusals[points] = measured.refusal
        for name, values in measured.columns.items():
            strengths[name][points] = values

    tensors = _tabulate(solids, count, dimension)
    parameters = study.parameters(instance.scope, inputs)
    return Sweep(
        heading=study.heading,
        status=status,
        parameters={name: np.full(count, x) for name, x in parameters.items()},
        stiffness=tensors.stiffness,
        compliance=tensors.compliance,
        constants=tensors.constants,
        length=np.where(solved, instance.cell.length, np.nan),
        thickness=np.where(solved, instance.thickness, np.nan),
        relative_density=summary["relative_density"],
        mass_density=summary["mass_density"],
        mechanisms=tensors.mechanisms,
        solids=solids,
        error_estimate=error_estimate,
        stubby=stubby,
        summary=summary,
        strengths=strengths,
        refusals=refusals,
        origins=[Origin(study=study, inputs=inputs, solved=np.flatnonzero(solved))],
    )


class _Found(NamedTuple):
    """What either model finds at the points of a part."""

    groups: Solids  # by their places in the part, and in the cell's own axes
    summary: dict[str, Array | float]
    error: float
    stubby: Mask | bool


def _as_solid(part: Part, progress: Progress, run: Runner | None) -> _Found:
    piece = solve_piece(part, progress, run)
    return _Found(
        groups=[(np.zeros(1, dtype=np.intp), piece.elasticity)],
        summary={"relative_density": piece.relative_density, "mass_density": piece.mass_density},
        error=piece.error,
        stubby=False,
    )


def _as_beams(part: Part, progress: Progress) -> _Found:
    stubby: Mask | bool = False  # a core has no solid model to be pointed to
    if part.study.heading.extruded:
        poisson = take(poisson_ratios(part.instance), part.points)
        groups = homogenize_core(part.cell, poisson, progress)
    else:
        groups = homogenize_cell(part.cell, progress)
        stubby = stubby_points(part)
    if sum(len(members) for members, _ in groups) < len(part.points):
        # Nothing that varies changes the cell, as in a sweep of --angle: one solid serves all.
        groups = [(np.arange(len(part.points)), groups[0][1].at(np.zeros_like(part.points)))]
    summary: dict[str, Array | float] = {}
    for column in summary_columns(part.cell.dimension):
        assert column.of_cells
        summary[column.name] = column.of_cells(part)
    return _Found(groups=groups, summary=summary, error=0.0, stubby=stubby)


def _placed(part: Part, groups: Solids) -> Solids:
    """In the axes of the results, and by their places in the batch."""
    axes = part.axes
    if axes is not None:
        if part.study.heading.extruded:
            axes = turned_about_axis_3(axes)
        groups = [(members, solid.turned(take(axes, members))) for members, solid in groups]
    return [(part.points[members], solid) for members, solid in groups]


class _Tensors(NamedTuple):
    stiffness: Array
    compliance: Array
    constants: dict[str, Array]
    mechanisms: Array


def _tabulate(solids: Solids, count: int, dimension: int) -> _Tensors:
    """The groups' numbers in the order of the batch, with NaN at the points that have none."""
    if len(solids) == 1 and len(solids[0][0]) == count:
        solid = solids[0][1]
        stiffness, compliance, constants = tensors_and_constants(solid)
        return _Tensors(stiffness, compliance, constants, np.full(count, solid.mechanisms))
    size = len(voigt.PAIRS[dimension])
    table = _Tensors(
        stiffness=np.full((count, size, size), np.nan),
        compliance=np.full((count, size, size), np.nan),
        constants={name: np.full(count, np.nan) for name in constant_names(dimension)},
        mechanisms=np.zeros(count, dtype=int),
    )
    for points, solid in solids:
        stiffness, compliance, constants = tensors_and_constants(solid)
        table.stiffness[points] = stiffness
        table.compliance[points] = compliance
        table.mechanisms[points] = solid.mechanisms
        for name, values in constants.items():
            table.constants[name][points] = values
    return table
