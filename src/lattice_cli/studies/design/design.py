"""Parameter values that give wanted constants."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

import numpy as np

from ...errors import UsageError
from ...language.loading import Source, load_cell
from ...mechanics.arrays import Progress, silent
from ..planning.options import NumericOption, Options, Values
from ..planning.plan import plan
from ..planning.study import Study
from ..results.result import Result
from ..results.shown import Shown
from ..results.sweep import Sweep
from ..solving import solve
from ..strength.columns import is_costly, lack_of_yield, with_strengths
from ..strength.loads import Stress
from .box import Box
from .frugal import COSTLY_TOLERANCE, frugal_search
from .goals import Goals, Outcome, read_goals, span
from .guided import guided_search
from .scores import TOLERANCE
from .search import search


@dataclass(frozen=True, eq=False, repr=False)
class Design(Shown):
    """The best point of a search, which is the closest one if the targets are not `reached`.

    result
        The solid at that point. Moduli are in `result.heading.units`.
    solutions
        The solids at that point and then at the `others`, along the first axis of every array.
    reached
        Whether every target is met, within `tolerance`.
    values
        The values of what was varied, by their columns' names, in the cell's units.
    targets, objective
        How each goal fares at that point. The objective is None if none was given.
    others
        The values at up to seven further solutions.
    family
        Whether the solutions form a continuum, of which these are samples.
    tolerance
        The relative miss that an equality may have: 1e-9 for beams, and the mesh's for the solid.
        With a goal on collapse, buckling or strength, any target may miss by 1e-6.
    solves
        How many times the solid model was solved. It is 0 for beams.
    settled
        False if the search stopped at its limit of solves, so that a better point may exist.
    refusal
        Why the solid model had no result at some of the points tried, if that happened.
    """

    result: Result
    solutions: Sweep
    reached: bool
    values: dict[str, float]
    targets: list[Outcome]
    objective: Outcome | None
    others: list[dict[str, float]]
    family: bool
    tolerance: float = TOLERANCE
    solves: int = 0
    settled: bool = True
    refusal: str = ""


def design(
    cell: Source,
    parameters: Mapping[str, Values] | None = None,
    *,
    vary: Mapping[str, str | tuple[float, float] | None],
    targets: Sequence[str] = (),
    maximize: str | None = None,
    minimize: str | None = None,
    stress: Stress | None = None,
    **options: Unpack[Options],
) -> Design:
    """The values of a cell's parameters that give wanted constants.

    The whole of the ranges is sampled, and the best samples are refined. Nothing is random.
    A solution much narrower than the spacing of the samples can be missed.
    With model="solid", beams guide the search, and one solution is found in at most 60 solves.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, a dict, or what `load_cell` returned.
    parameters
        One value for each parameter that is set, by name: a number in the cell's units, or a text
        such as "0.5 mm".
    vary
        The range of each of 1 to 12 parameters, or of numeric options such as "density":
        (low, high) in the cell's units, a text "low:high", or None for the cell's `min` and `max`.
    targets
        Texts that compare a numeric column with a value by =, >= or <=, such as "nu12=-0.5".
        A modulus may carry a unit, as in "E1>=2 GPa".
    maximize, minimize
        A column to optimize, subject to the targets. Give at most one of the two.
    stress
        The load of goals on "yield_load" and its fellows, in Voigt order.
    **options
        See `Options`.

    Returns
    -------
    Design
        With the `values` found and the `result` there. Targets that cannot be met raise nothing:
        `reached` is then False, and the point is the closest one.

    Raises
    ------
    CellError
        If the cell is faulty, or a value is outside its range.
    UsageError
        If the call is wrong, as when it has no goal, or both sets and varies a parameter.
    AnalysisError
        If no point within the ranges has a result.

    Examples
    --------
    >>> found = design("honeycomb", {"phi": 1}, vary={"lambda": (0, 50)}, targets=["nu12=0.5"])
    >>> found.reached, round(found.values["lambda"], 4)
    (True, 6.9282)
    """
    template = load_cell(cell)
    spans = dict(span(template, name, ends) for name, ends in vary.items())
    given: dict[Any, Values] = dict(parameters or {})
    for name in spans:
        if name in given or (isinstance(name, NumericOption) and name.name in options):
            cause = f"{str(name).lstrip('-')} is both set and varied"
            raise UsageError(cause, "Keep one of the two.")
    study = plan(template, given | spans, options, may_extrude=True)
    if isinstance(targets, str):
        targets = [targets]
    goals = read_goals(study, len(spans), targets, maximize, minimize)
    return find(for_goals(study, goals, stress), goals)


def for_goals(study: Study, goals: Goals, stress: Stress | None) -> Study:
    """The study, which also computes the strengths that the goals name."""
    study = with_strengths(study, [goal.column for goal in goals.in_order], stress)
    if lack := lack_of_yield(study):
        raise UsageError([lack])
    return study


def find(study: Study, goals: Goals, progress: Progress = silent) -> Design:
    """Search the study's ranges, and solve the cell at the points found."""
    if study.solid:
        return _find_solid(study, goals, progress)
    box = Box(study)
    names = [goal.column for goal in goals.in_order]
    columns = partial(box.columns, names=names, progress=progress)
    costly = is_costly(study.heading)
    with np.errstate(all="ignore"):
        if costly:
            found = frugal_search(box, goals, progress)
        else:
            found = search(box, goals, columns, box.violations)
        inputs = box.inputs(found.points)
        solutions = solve(study, inputs, strict=True)
    best, *others = [
        {study.column(name): float(inputs[name][index]) for name in study.varying}
        for index in range(len(found.points))
    ]
    equalities = [goal for goal in goals.targets if goal.relation == "="]
    underdetermined = not goals.objective and len(equalities) < box.variables
    return Design(
        result=solutions[0],
        solutions=solutions,
        reached=found.reached,
        values=best,
        targets=found.outcomes[: len(goals.targets)],
        objective=found.outcomes[-1] if goals.objective else None,
        others=others,
        family=underdetermined and len(others) > 0,
        tolerance=COSTLY_TOLERANCE if costly else TOLERANCE,
    )


def _find_solid(study: Study, goals: Goals, progress: Progress) -> Design:
    assert study.heading.tolerance
    with np.errstate(all="ignore"):
        found = guided_search(study, goals, progress)
    inputs = Box(study).inputs(found.point[None])
    return Design(
        result=found.solution[0],
        solutions=found.solution,
        reached=all(outcome.met for outcome in found.outcomes),
        values={study.column(name): float(inputs[name][0]) for name in study.varying},
        targets=found.outcomes[: len(goals.targets)],
        objective=found.outcomes[-1] if goals.objective else None,
        others=[],
        family=False,
        tolerance=study.heading.tolerance,
        solves=found.solves,
        settled=found.settled,
        refusal=found.refusal,
    )
