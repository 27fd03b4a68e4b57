"""Homogenizing a cell, at one point or over a grid."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Unpack

from ..errors import UsageError
from ..language.loading import Source, load_cell
from ..language.template import Template
from .planning.cautions import cautions
from .planning.options import Options, Values
from .planning.plan import plan, plan_with_instance
from .planning.study import Study
from .results.result import Result
from .results.sweep import Sweep
from .results.sweeps import Sweeps
from .solving import solve, solve_all
from .strength.columns import with_named_strengths
from .strength.loads import Stress


def homogenize(
    cell: Source,
    parameters: Mapping[str, Values] | None = None,
    *,
    strengths: Sequence[str] = (),
    stress: Stress | None = None,
    **options: Unpack[Options],
) -> Result:
    """The elastic solid that a cell behaves as.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, a dict, or what `load_cell` returned.
    parameters
        Values for the cell's parameters, by name: numbers in the cell's units, or texts such as
        "0.5 mm". Every dimensionless cell has "lambda", "phi", "nu_s" and "kappa".
    strengths
        Columns of strength to compute, such as "yield_c1". They are in the result's `strengths`.
    stress
        The load of "yield_load" and its fellows, in Voigt order. Alone, it asks for all four.
    **options
        model, theory, es, density and the others: see `Options`.

    Returns
    -------
    Result
        With `stiffness` and `compliance` of shape (3, 3) in 2D and (6, 6) in 3D, and the
        `constants`. Moduli are in `heading.units`.

    Raises
    ------
    CellError
        If the cell is faulty, or a value is outside its range.
    UsageError
        If the call is wrong, as when it sets what the cell does not depend on.
    AnalysisError
        If the solver has no answer for a sound cell, or the solid model does not apply to it.

    Examples
    --------
    >>> result = homogenize("octet", density=0.1, es="110 GPa")
    >>> round(result.constants["E1"], 3), result.heading.units, result.stiffness.shape
    (1.258, 'GPa', (6, 6))
    """
    study, first = plan_with_instance(cell, parameters, options, may_extrude=True)
    study = with_named_strengths(study, strengths, stress).single()
    batch = solve(study, study.inputs(0, 1), strict=True, instance=first)
    if study.reshapes:
        # A new shape is joined again for its warnings. That takes longer than its solve: it waits.
        return batch._only_result(lambda: cautions(study, None))
    problems = cautions(study, first)
    return batch._only_result(lambda: problems)


def sweep(
    cell: Source | Sequence[Source],
    parameters: Mapping[str, Values] | None = None,
    *,
    points: int | None = None,
    log: Collection[str] = (),
    strengths: Sequence[str] = (),
    stress: Stress | None = None,
    **options: Unpack[Options],
) -> Sweep | Sweeps:
    """The elastic solids that a cell behaves as, over a grid of values.

    Parameters
    ----------
    cell
        A path, the name of a built-in lattice, a dict, or what `load_cell` returned.
        A list of those sweeps each in turn.
    parameters
        Values by name, in the cell's units. Each is a number, a list, or a text: "0.5 mm", a range
        "0:50", a range with a step "0:50:0.5", or a list "0,1,inf". Several give their full grid,
        and the last varies fastest.
    points
        How many points a range without a step has. The default is 51.
    log
        The names whose ranges are spaced geometrically.
    strengths
        Columns of strength to compute, such as "yield_c1". They are in the result's `strengths`.
    stress
        The load of "yield_load" and its fellows, in Voigt order. Alone, it asks for all four.
    **options
        model, theory, es, density and the others: see `Options`. The numeric ones may vary
        too, and come after the parameters in the grid.

    Returns
    -------
    Sweep
        With the points along the first axis of every array, and moduli in `heading.units`.
        A point without a result holds NaN, and its `status` says why.
    Sweeps
        For a list of cells, whose points follow one another. Its column "cell" names them.

    Raises
    ------
    CellError
        If the cell is faulty.
    UsageError
        If the call is wrong, as when a range cannot be read.

    Examples
    --------
    >>> curve = sweep("honeycomb", {"lambda": [10, 20]}, theory="euler")
    >>> curve.column("nu12").round(4).tolist(), curve.stiffness.shape
    ([0.6471, 0.8899], (2, 3, 3))
    """
    if isinstance(log, str):
        log = [log]

    def planned(one: Source) -> Study:
        study = plan(one, parameters, options, points, log, may_extrude=True)
        return with_named_strengths(study, strengths, stress)

    if isinstance(cell, str | PathLike | Mapping | Template):
        return solve_all(planned(cell))
    studies = [planned(template) for template in _named_apart(cell)]
    return Sweeps(cells={study.heading.cell: solve_all(study) for study in studies})


def _named_apart(cells: Sequence[Source]) -> list[Template]:
    """A second cell of one name becomes "name (2)", so that their rows differ."""
    templates: dict[str, Template] = {}
    for template in map(load_cell, cells):
        name = template.name
        count = 1
        while name in templates:
            count += 1
            name = f"{template.name} ({count})"
        templates[name] = template if count == 1 else replace(template, name=name)
    if not templates:
        raise UsageError("the list of cells is empty", "Give one or more.")
    return list(templates.values())
