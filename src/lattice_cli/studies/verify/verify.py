"""The homogenized result beside that of a finer model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Unpack, cast

import numpy as np

from ...errors import AnalysisError, CellError, Problem, UsageError
from ...extras import require
from ...language.loading import Source, load_cell
from ...mechanics.arrays import Array, Progress, silent
from ...mechanics.reference import Reference
from ...mechanics.tensors.constants import compliance_constants
from ..planning.inputs import read_counts
from ..planning.model import DEFAULT_TOLERANCE, read_tolerance
from ..planning.options import DENSITY, CellOptions, Options, Values
from ..planning.plan import plan
from ..planning.study import Study
from ..results.column import Kind
from ..results.columns import kind_of
from ..results.heading import OK
from ..results.result import Result
from ..results.shown import Shown
from ..solid.solving import check_solid
from ..solid.walls import check_walls
from ..solving import solve
from .models import SOLID, Method, Model, find_models
from .struts import BeamsOfSolid

CELLS = 20  # of a specimen, along each side


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Shown):
    """The beams' result beside that of a finer model, in the same units.

    model
        The finer model's name.
    homogenized
        The `Result` of the periodic beams.
    stiffness, compliance, constants
        Those of the finer model, with the shapes and names that they have in a `Result`.
    details
        How it was solved: its estimated relative "error", its "solid_fraction", and its size.
    problems
        Its own warnings.
    """

    model: str
    homogenized: Result
    stiffness: Array
    compliance: Array
    constants: dict[str, float]
    details: dict[str, Any]
    problems: tuple[Problem, ...]
    field: Any = field(repr=False)  # the stress in the solid, for its picture

    @property
    def difference(self) -> dict[str, float]:
        """Beams less the finer model: relative for a modulus, and absolute for a ratio."""
        beams = self.homogenized.constants
        gaps = {}
        for name, finer in self.constants.items():
            is_modulus = kind_of(name) is Kind.STRESS
            gaps[name] = beams[name] / finer - 1 if is_modulus else beams[name] - finer
        return {name: gap if abs(gap) > 1e-11 else 0.0 for name, gap in gaps.items()}


def verify(
    cell: Source,
    parameters: Mapping[str, Values] | None = None,
    *,
    model: str = "specimen",
    cells: str | int | Sequence[int] | None = None,
    tolerance: float | str | None = None,
    **options: Unpack[CellOptions],
) -> Verification:
    """Compare the homogenized beams of a cell with a finer model.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, a dict, or what `load_cell` returned.
    parameters
        Values for the cell's parameters, by name, in the cell's units.
    model
        "solid", the part made in one piece, which is the only model for a 3D cell. In 2D
        also "specimen" (the default), a finite patch of beams; "layered", each beam a plane solid;
        and "plate", which is the solid. Plane meshes need the extra `verify`. Both models have the
        same struts, and with "solid" a `density` is the true solid fraction.
    cells
        The specimen's size, as "20x20" (the default), (20, 20) or one count.
    tolerance
        The relative error wanted of a mesh, up to 0.1. The default is 0.01 in 3D and 0.001 in 2D.
    **options
        See `Options`.

    Returns
    -------
    Verification
        With both models' tensors and constants in `homogenized.heading.units`, and their
        `difference`.

    Raises
    ------
    CellError
        If the cell is faulty, or a value is outside its range.
    UsageError
        If the call is wrong.
    AnalysisError
        If the model does not apply to the cell, or does not reach the tolerance.

    Examples
    --------
    >>> found = verify("triangular", {"lambda": 12}, model="plate", tolerance=0.01)
    >>> round(found.difference["E1"], 1)
    -0.2
    """
    template = load_cell(cell)
    models = find_models([model])
    study = plan(template, parameters, cast(Options, options), reads=solid_reads(models)).single()
    [method] = read_methods(study, models, cells, tolerance)
    [found] = compare([with_same_struts(study, models)], 0, method)
    return found


def with_same_struts(study: Study, models: Sequence[Model]) -> Study:
    """Beside the solid, --density is the true solid fraction, and sizes the beams too."""
    if SOLID in models and DENSITY in study.axes:
        return BeamsOfSolid.of(study)
    return study


def solid_reads(models: Sequence[Model]) -> tuple[str, ...]:
    """A solid model feels the Poisson ratio, even where the beams do not."""
    return ("nu_s",) if any(model.meshed for model in models) else ()


def read_methods(
    study: Study,
    models: Sequence[Model],
    cells: str | int | Sequence[int] | None,
    tolerance: float | str | None,
) -> list[Method]:
    meshed = [model for model in models if model.meshed]
    has_patch = len(meshed) < len(models)
    dimension = study.heading.dimension
    for model in models:
        if dimension == 3 and not model.in_space:
            cause = f"the {model.name} model is for plane cells, and {study.heading.cell} is 3D"
            raise AnalysisError(cause, "Use --model solid.")
    if cells is not None and not has_patch:
        raise UsageError(
            "--cells is for the specimen; the other models are periodic", "Leave it out."
        )
    if tolerance is not None and not meshed:
        raise UsageError(
            "--tolerance is for the meshed models; the specimen has no mesh",
            "Leave it out, or choose one of them with --model.",
        )
    wanted = DEFAULT_TOLERANCE[dimension]
    if tolerance is not None:
        wanted = read_tolerance({"model": "solid", "tolerance": tolerance}, dimension) or wanted
    counts: tuple[int, ...] = ()
    if has_patch:
        counts = read_counts("--cells", CELLS if cells is None else cells, study.template)
    if counts and min(counts) < 3:
        raise UsageError(
            "a specimen needs at least 3 cells each way to have a centre", "Raise --cells."
        )
    for model in meshed:
        if model is SOLID:
            check_solid(study.template)
        else:
            check_walls(study.template, model.name)
        if dimension == 2:
            require("verify")
    return [Method(model=model, cells=counts, tolerance=wanted) for model in models]


def compare(
    theories: Sequence[Study], index: int, method: Method, progress: Progress = silent
) -> list[Verification]:
    """At one point of the grid, for studies that differ only in their beam theory.

    A meshed model knows no beam theory, so it is solved once for all of them.
    """
    found = []
    reference = None
    for study in theories:
        result = _finite_result(study, index, progress)
        if reference is None or not method.model.meshed:
            reference = method.model.solve(study, study.point(index), method, progress)
        found.append(_verification(method.model, result, reference))
    return found


def _finite_result(study: Study, index: int, progress: Progress) -> Result:
    result = solve(study, study.inputs(index, index + 1), progress, strict=True)[0]
    if result.mechanisms or not np.isfinite(result.stiffness).all():
        state = "a mechanism" if result.mechanisms else "rigid against some strain"
        cause = f"the lattice is {state}, so there is nothing finite to compare"
        raise AnalysisError(cause, "Use finite stiffnesses.")
    return result


def _verification(model: Model, result: Result, reference: Reference) -> Verification:
    noise = 1e-9
    if result.heading.dimension == 2:  # in space, a small coupling that beams lack is real
        noise += reference.details.get("error", 0.0)
    compliance = _cleaned(reference.compliance, result.compliance, noise)
    stiffness = _cleaned(np.linalg.inv(compliance), result.stiffness, noise)
    return Verification(
        model=model.name,
        homogenized=result,
        stiffness=stiffness,
        compliance=compliance,
        constants=compliance_constants(compliance),
        details=reference.details,
        problems=(model.fuses,) if model.fuses and result.heading.crossings else (),
        field=reference.field,
    )


class Comparison(NamedTuple):
    """One row of a range. Where a model has no result, `status` says why."""

    model: str
    homogenized: Result
    status: str
    verification: Verification | None

    @classmethod
    def of(cls, found: Verification) -> "Comparison":
        return cls(model=found.model, homogenized=found.homogenized, status=OK, verification=found)


def comparisons(
    theories: Sequence[Study], index: int, method: Method, progress: Progress = silent
) -> list[Comparison]:
    """The rows of one point of a range, one for each theory. A fault becomes a row's status."""
    try:
        return [Comparison.of(found) for found in compare(theories, index, method, progress)]
    except (AnalysisError, CellError) as error:
        status = error.problems[0].cause
    rows = []
    for study in theories:
        result = solve(study, study.inputs(index, index + 1))[0]
        if len(theories) > 1 and (result.mechanisms or not np.isfinite(result.stiffness).all()):
            # At a limit, as Λ = 0, one theory may be finite where the other is not.
            return [comparisons([one], index, method, progress)[0] for one in theories]
        rows.append(
            Comparison(
                model=method.model.name, homogenized=result, status=status, verification=None
            )
        )
    return rows


def _cleaned(tensor: Array, beams: Array, noise: float) -> Array:
    """Round-off is zero. So is an entry within the mesh's error, where the beams have a zero."""
    size = np.sqrt(abs(np.diag(tensor)))
    floor = np.where(beams == 0, noise, 1e-12) * np.outer(size, size)
    return np.where(abs(tensor) <= floor, 0.0, tensor)
