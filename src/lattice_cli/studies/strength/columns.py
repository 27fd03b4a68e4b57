"""Adding columns of strength to a study, and computing them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...errors import AnalysisError, Problem, UsageError
from ...mechanics.arrays import Array, Progress, silent
from ...mechanics.tensors import voigt
from ..planning.study import Part, Study
from ..results.columns import check_columns
from ..results.heading import Heading
from ..results.strengths import NEEDS, strength_columns
from .loads import OWN_LOAD, Stress, named_loads, read_stress
from .measures import can_yield, factors, lesser

if TYPE_CHECKING:
    from ..results.sweep import Sweep

COSTLIEST_FIRST = ("buckling", "collapse", "yield")  # so that a limit of size is met at once


def own_load_columns() -> list[str]:
    return [f"{measure}_{OWN_LOAD}" for measure in NEEDS]


def is_costly(heading: Heading) -> bool:
    """Whether a column that was named is found point by point."""
    table = strength_columns(heading.dimension)
    return any(table[name].costly for name in heading.strengths)


def with_named_strengths(study: Study, names: Sequence[str], stress: Stress | None) -> Study:
    """For the keywords `strengths` and `stress` of a function."""
    if isinstance(names, str):
        names = [names]
    if not names:
        if stress is None:
            return study
        names = own_load_columns()
    known = list(strength_columns(study.heading.dimension))
    return with_strengths(study, check_columns(names, known), stress)


def with_strengths(study: Study, names: Sequence[str], stress: Stress | None) -> Study:
    """The study that also computes the strengths among these columns. A parameter hides one."""
    table = strength_columns(study.heading.dimension)
    named = [name for name in names if name in table and name not in study.input_columns]
    if stress is None and not named:
        return study
    heading = study.heading._replace(strengths=tuple(dict.fromkeys(named)))
    if stress is not None:
        if not any(table[name].load == OWN_LOAD for name in named):
            remedy = f"Name one of {', '.join(own_load_columns())}."
            raise UsageError("no column depends on --stress", remedy)
        heading = heading._replace(stress=tuple(read_stress(stress, heading).tolist()))
    for name in named:
        _check_column(name, heading)
    study = replace(study, heading=heading)
    if lack := lack_of_yield(study):
        study = replace(study, heading=heading._replace(problems=(*heading.problems, lack)))
    return study


def _check_column(name: str, heading: Heading) -> None:
    if heading.model == "solid":
        cause = f"`{name}` is a strength of beams, and cannot be had with --model solid"
        raise UsageError(cause, "The solid model gives stiffness only. Leave out one of the two.")
    if name in own_load_columns() and heading.stress is None:
        example = "-1" + ",0" * (len(voigt.labels(heading.dimension)) - 1)
        raise UsageError(f"`{name}` needs a load", f"Give one, such as --stress {example}.")


def lack_of_yield(study: Study) -> Problem | None:
    """Why some of the strengths that were named are unknown, if they are."""
    table = strength_columns(study.heading.dimension)
    unknown = [name for name in study.heading.strengths if table[name].measure != "buckling"]
    if not unknown or can_yield(study.instance(study.inputs(0, 1))):
        return None
    cause = f"`{unknown[0]}` needs a yield stress and a shape for each beam of {study.heading.cell}"
    return Problem(cause, f"{yield_remedy(study)} Buckling needs neither.")


def yield_remedy(study: Study) -> str:
    sections = study.instance(study.inputs(0, 1)).sections
    if study.heading.units == "dimensionless":
        return "Add --es and --yield-stress."
    if any(section.shape is None for section in sections):
        return "Give every section a shape and a material."
    if any(section.yield_stress is not None for section in sections):
        return "Give every material its `yield_stress`."
    return "Add --yield-stress."


class Measured(NamedTuple):
    columns: dict[str, Array]  # each (points,)
    refusal: str  # why some are NaN, if the mechanics refused them


def measure_columns(part: Part, progress: Progress, strict: bool) -> Measured:
    """The study's strengths at the points of a part. Each measure runs once, on all its loads."""
    heading = part.study.heading
    table = strength_columns(heading.dimension)
    wanted = {name: table[name] for name in heading.strengths}
    found: dict[tuple[str, str], Array] = {}
    refusals = []
    for measure in COSTLIEST_FIRST:
        loads = sorted({one.load for one in wanted.values() if measure in NEEDS[one.measure]})
        if not loads:
            continue
        try:
            values = factors(part, measure, _stresses(loads, heading), progress)
        except AnalysisError as error:
            if strict:
                raise
            refusals.append(f"no {measure}: {error.problems[0].cause}")
            values = np.full((len(part.points), len(loads)), np.nan)
        for load, column in zip(loads, values.T, strict=True):
            found[measure, load] = column
    columns = {}
    for name, one in wanted.items():
        columns[name] = _combined(one.measure, one.load, lambda *key: found[key])
    return Measured(columns=columns, refusal="; ".join(refusals))


def late_column(sweep: "Sweep", name: str) -> Array:
    """A strength that was not named before the sweep was solved."""
    heading = sweep.heading
    _check_column(name, heading)
    known = sweep.once(_known_factors)

    def measured(measure: str, load: str) -> Array:
        if (measure, load) not in known:
            stresses = _stresses([load], heading)
            known[measure, load] = sweep.over_cells(
                lambda part: factors(part, measure, stresses, silent)[:, 0]
            )
        return known[measure, load]

    wanted = strength_columns(heading.dimension)[name]
    return _combined(wanted.measure, wanted.load, measured)


def _known_factors(_: "Sweep") -> dict[tuple[str, str], Array]:
    """By measure and load. It fills as columns are asked for."""
    return {}


def _combined(measure: str, load: str, measured: Callable[[str, str], Array]) -> Array:
    if measure == "strength":
        return lesser(measured("yield", load), measured("buckling", load))
    return measured(measure, load)


def _stresses(loads: Sequence[str], heading: Heading) -> Array:
    named = named_loads(heading.dimension)
    return np.array([heading.stress if load == OWN_LOAD else named[load] for load in loads])
