"""Random valid values of the symbols: to tell signs, and to check formulas against the solver.

An expression that has one sign at every sample is taken to keep it, which becomes a condition of
the formulas. The check evaluates them to 40 digits, so that their own round-off plays no part.
"""

import operator
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

import mpmath
import numpy as np

from ...errors import AnalysisError
from ...language.placing import Layout
from ...mechanics.arrays import Array
from ..planning.study import Study
from ..solving import solve
from .exact import DEG, symbol
from .layout import same_layout

DRAWS = 400
CHECKS = 8  # points at which the solver is run
DIGITS = 40
TOLERANCE = 1e-7  # relative
OPERATIONS = {"add": operator.add, "mul": operator.mul, "pow": operator.pow}
NEAREST = (1e-2, 1e-8)  # of the range; the second for a layout that holds in a sliver of it


class Samples:
    """The values of the symbols and abbreviations at random points where the cell is valid."""

    def __init__(self, study: Study, symbols: list[str], definitions: Mapping[str, Any]) -> None:
        self.study = study
        self.scope = study.point().instance.scope
        random = np.random.default_rng(0)
        layout = study.point().instance.layout
        for nearest in NEAREST:
            draws = {name: self._draw(name, nearest, random) for name in symbols}
            valid = self._valid(draws, layout)
            if len(valid) >= CHECKS or len(self._valid(draws)) < CHECKS:
                break
        if len(valid) < (CHECKS if symbols else 1):
            raise self._no_room(draws)
        self.inputs = {name: values[valid] for name, values in draws.items()}
        self.values = {symbol(name): values for name, values in self.inputs.items()}
        self.values[DEG] = np.array(np.pi / 180)
        for name, definition in definitions.items():
            self.define(symbol(name), definition)

    def define(self, name: Any, expression: Any) -> None:
        self.values[name] = self._evaluate(expression)

    def _no_room(self, draws: dict[str, Array]) -> AnalysisError:
        """The error for too few valid draws, which names the symbols that cannot move."""
        stuck = [name for name in draws if len(self._valid({name: draws[name]})) < CHECKS]
        if not stuck:
            stuck = list(draws)
        cause = f"the cell is valid only at or near the written {', '.join(stuck)}"
        cause += ", so no formula in it can be checked"
        return AnalysisError(cause, f"Fix it with --set {stuck[0]}=VALUE.")

    def _draw(self, name: str, nearest: float, random: np.random.Generator) -> Array:
        """Half over the whole range, and half ever nearer to the written value."""
        parameter = self.scope.parameters[name]
        written = float(np.ravel(self.scope.values[name])[0])
        if not np.isfinite(written):
            written = 1.0
        ends = sorted([written / 4, written * 4]) if written else [-1.0, 1.0]
        for side, bound in enumerate((parameter.low, parameter.high)):
            if bound is not None:
                limit = float(self.scope(bound)[0])
                if np.isfinite(limit):
                    ends[side] = limit
        anywhere = ends[0] + (ends[1] - ends[0]) * random.random(DRAWS)
        reach = np.append(np.ones(DRAWS // 2), np.geomspace(1, nearest, DRAWS // 2))
        return written + reach * (anywhere - written)

    def _valid(self, draws: dict[str, Array], layout: Layout | None = None) -> Array:
        """The draws that give a sound cell, and one with this layout if it is given."""
        instance = self.study.instance(self.study.inputs(0, 1) | draws)
        sound = instance.scope.sound()
        if layout is not None:
            sound = sound & same_layout(self.study.template, instance.layout, layout)
        return np.flatnonzero(np.broadcast_to(sound, DRAWS if draws else 1))

    def _evaluate(self, expression: Any) -> Array:
        if expression in self.values:
            return self.values[expression]
        if not expression.args:
            return np.array(float(expression))
        parts = map(self._evaluate, expression.args)
        name = type(expression).__name__.lower()
        if name in OPERATIONS:
            return reduce(OPERATIONS[name], parts)
        return getattr(np, name)(*parts)

    def sign(self, expression: Any) -> int:
        """1 or −1 if that is the sign at every sample, and otherwise 0."""
        values = self._evaluate(expression)
        if (values >= 0).all():
            return 1
        if (values <= 0).all():
            return -1
        return 0

    def check(
        self, definitions: Mapping[str, Any], formulas: Mapping[str, Any]
    ) -> tuple[int, set[str]]:
        """How many points were tried, and the columns that the solver finds undetermined."""
        inputs = {name: values[:CHECKS] for name, values in self.inputs.items()}
        numeric = solve(self.study, self.study.inputs(0, 1) | inputs)
        columns = {name: numeric.column(name) for name in formulas}
        undetermined = {name for name, column in columns.items() if np.isnan(column).all()}
        for point in range(len(numeric)):
            values = {name: float(column[point]) for name, column in inputs.items()}
            exact = _precise(values, definitions, formulas.values())
            stiffest = np.nan_to_num(abs(numeric.stiffness[point]), posinf=0).max()
            for name in formulas.keys() - undetermined:
                floor = _round_off(name, stiffest)
                value = exact[formulas[name]]
                if not np.isclose(value, columns[name][point], rtol=TOLERANCE, atol=floor):
                    cause = f"the formula for {name} disagrees with the solver, and is not shown"
                    raise AnalysisError(
                        cause, "It may change its form within the range. Fix parameters with --set."
                    )
        return len(numeric), undetermined


def _precise(
    point: Mapping[str, float], definitions: Mapping[str, Any], formulas: Iterable[Any]
) -> dict[Any, float]:
    """Each formula's value at a point, worked out to 40 digits."""
    with mpmath.workdps(DIGITS):
        known = {symbol(name): mpmath.mpf(value) for name, value in point.items()}
        known[DEG] = mpmath.pi / 180
        for name, definition in definitions.items():
            known[symbol(name)] = _precise_value(definition, known)
        return {x: complex(_precise_value(x, known)).real for x in formulas}


def _precise_value(expression: Any, known: dict[Any, Any]) -> Any:
    """Each part is added to `known`, since a long formula repeats its parts many times."""
    if expression in known:
        return known[expression]
    if expression.args:
        name = type(expression).__name__.lower()
        parts = [_precise_value(part, known) for part in expression.args]
        if name in OPERATIONS:
            value = reduce(OPERATIONS[name], parts)
        elif name == "abs":
            value = abs(parts[0])
        else:
            value = getattr(mpmath, name)(*parts)
    elif expression.is_finite:
        value = mpmath.mpmathify(expression.evalf(DIGITS))
    else:
        value = mpmath.mpf(float(expression))
    known[expression] = value
    return value


def _round_off(name: str, stiffest: float) -> float:
    """What the solver may give in place of a zero. A modulus has to agree however small it is."""
    if name.startswith("C"):
        return 1e-10 * stiffest
    if name.startswith(("nu", "eta")):
        return 1e-10
    return 0.0
