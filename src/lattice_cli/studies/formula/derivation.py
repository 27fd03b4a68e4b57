"""Deriving, writing and checking the formulas, within a time limit.

The cell is built on symbols and its energy is relaxed exactly. The results are put in their
shortest form, compared with the numeric solver, and given the conditions under which they hold.
"""

from collections.abc import Collection
from functools import cache
from typing import Any

import numpy as np
import sympy

from ...errors import AnalysisError
from ...language.quantities.parameters import BUILT_IN
from ...mechanics.arrays import Array, Progress
from ...mechanics.tensors import voigt
from ...mechanics.tensors.constants import constant_names
from ..planning.study import Study
from ..solving import solve_one
from .algebra.polynomials import Polynomial, content
from .algebra.radicals import RadicalField
from .conditions import conditions
from .deadline import OutOfTime, within
from .energy import TINY, Lettered, lettered_results
from .exact import DEG, Exact, choose_symbols, exact_cell, spare_name, symbol
from .formula import Formula
from .ranges import Ranges
from .sampling import Samples
from .writing import LAMBDA, PHI, Writer

MOST_UNKNOWNS = 200


def derive_within(study: Study, seconds: float, progress: Progress) -> Formula:
    _refuse_shaped_beams(study)
    instance = study.point().instance
    if instance.cell.unknowns > MOST_UNKNOWNS:
        cause = f"the cell has more than the limit of {MOST_UNKNOWNS} unknowns for a formula"
        raise AnalysisError(cause, "Use its smallest repeating unit, or `lattice sweep`.")
    values = {name: float(np.ravel(value)[0]) for name, value in instance.scope.values.items()}

    @np.errstate(all="ignore")
    def work(report: Progress) -> Formula:
        return _derive(study, exact_cell(study), values, report)

    try:
        return within(seconds, work, progress)
    except OutOfTime:
        raise _out_of_time(study, values, seconds) from None


def _refuse_shaped_beams(study: Study) -> None:
    frame = study.template.description.frame
    if not frame.forms:
        return
    beam = int((frame.form == 0).argmax())
    what = "curved" if frame.forms[0].curved else "tapered"
    cause = (
        f"{frame.beam_name(beam)} is {what}, so its flexibility is a numerical integral,"
        " which no formula can hold"
    )
    raise AnalysisError(cause, "Use `lattice sweep` for its numbers, or make the beams plain.")


def _out_of_time(study: Study, values: dict[str, float], seconds: float) -> AnalysisError:
    """The error, which names the parameters that are best fixed: those that shape the cell."""
    free, _ = choose_symbols(study, {name for name in values if name in study.axes})
    shaping = [name for name in free if name not in BUILT_IN] or free
    fixes = " ".join(f"--set {name}={values[name]:.4g}" for name in shaping)
    remedy = f"Fix parameters, such as {fixes}," if fixes else "Simplify the geometry,"
    cause = f"no formula was found within the time limit of {seconds:g} s"
    return AnalysisError(cause, f"{remedy} or raise --time-limit.")


def _derive(study: Study, exact: Exact, values: dict[str, float], progress: Progress) -> Formula:
    samples = Samples(study, exact.symbols, exact.definitions)
    for name, end in (exact.limits | {TINY: 0}).items():
        samples.define(name, sympy.Float(1e-9 if end == 0 else 1e9))
    radicals = RadicalField(cache(samples.sign))
    taken = {*values, *exact.definitions}
    theta = radicals.variable(symbol(spare_name("Theta", taken)))
    if exact.has_theta:
        samples.define(theta, LAMBDA**2 + 12 * PHI**2)

    found = lettered_results(exact.cell, radicals, _is_regular(study, exact), taken, progress)
    meanings = found.letters | {entry: found.results[name] for entry, name in found.entries.items()}
    for letter, (top, bottom) in meanings.items():
        samples.define(letter, radicals.expression(top.as_expr() / bottom.as_expr()))

    progress("Simplifying")
    ranges = Ranges(study.point().instance.scope, exact)
    writer = Writer(
        exact=exact, radicals=radicals, found=found, theta=theta, taken=taken, ranges=ranges
    )
    definitions, formulas = writer.shortest()

    progress("Checking against the numeric solver")
    checked, undetermined = samples.check(definitions, formulas)
    shown = {name: x for name, x in formulas.items() if name not in undetermined}
    cancelled = _cancelled(exact, found, writer.leading)
    assumptions = conditions(radicals, cancelled, exact.layout, ranges)
    assumptions = _spelt_out(assumptions, exact, definitions)

    # Symbols that only the conditions have come last.
    symbols = _symbols_in([*definitions.values(), *shown.values()], exact)
    symbols += _symbols_in(assumptions, exact)
    parameters = study.point().parameters
    return Formula(
        heading=study.heading,
        parameters={name: parameters[name] for name in map(study.column, study.axes)},
        symbols={name: values[name] for name in symbols},
        definitions=definitions,
        stiffness=_stiffness_matrix(exact, shown),
        constants={name: shown.get(name) for name in constant_names(exact.cell.dimension)},
        assumptions=assumptions,
        checked=checked,
    )


def _is_regular(study: Study, exact: Exact) -> bool:
    """Whether the solid has no limit, no mechanism and no rigid direction."""
    numeric = solve_one(study)
    if exact.limits or numeric.mechanisms[0]:
        return False
    return bool(np.isfinite(numeric.stiffness).all())


def _stiffness_matrix(exact: Exact, formulas: dict[str, Any]) -> Array:
    size = exact.cell.freedoms
    stiffness = np.empty((size, size), dtype=object)
    for digits, (i, j) in voigt.entries(exact.cell.dimension).items():
        stiffness[i, j] = formulas.get(f"C{digits}")
        stiffness[j, i] = stiffness[i, j]
    return stiffness


def _cancelled(exact: Exact, found: Lettered, leading: list[Polynomial]) -> list[Polynomial]:
    """Factors of the geometry at whose zeros the moduli may jump, as when two bars fall in line.

    Where every beam resists every deformation, no shape has a floppy mode of its own.
    """
    cell = exact.cell
    if not (cell.hinges.any() or exact.limits or (cell.stiffness == 0).any()):
        return []
    stiffnesses = {*found.letters, *exact.limits, TINY, LAMBDA, PHI}
    return [content(determinant, stiffnesses) for determinant in (*found.determinants, *leading)]


def _spelt_out(assumptions: list[Any], exact: Exact, shown: Collection[str]) -> list[Any]:
    """The conditions in terms of the symbols and of the abbreviations that are shown."""
    for name, definition in reversed(exact.definitions.items()):
        if name not in shown:
            assumptions = [x.subs(symbol(name), definition) for x in assumptions]
    assumptions = [x.subs(exact.limits) for x in assumptions]
    return [x for x in dict.fromkeys(assumptions) if x.free_symbols - {DEG}]


def _symbols_in(expressions: list[Any], exact: Exact) -> list[str]:
    present = {s.name for expression in expressions for s in expression.free_symbols}
    return [name for name in exact.symbols if name in present]
