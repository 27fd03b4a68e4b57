"""Which parameters are angles, and which numbers reach a sine as radians but look like degrees.

To find out, expressions are run on terms that remember what they are proportional to.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...errors import Problem
from ..syntax.document import Document, Path
from ..syntax.validation import describe
from .expressions import NUMERIC, Algebra, Expression
from .parameters import Parameter
from .quantity import Quantity
from .units import System

TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "arc")  # the steps that take radians
DEGREE = np.pi / 180
TURN = 2 * np.pi
CONVERSIONS = np.array([np.pi, TURN, DEGREE, 1 / DEGREE])  # some write them out: 3.1416
MULTIPLES = np.array([1 / 4, 1 / 3, 1 / 2, 1, 2, 3, 4])  # of an angle, as in sin(theta/2)


class Angles(NamedTuple):
    present: bool  # whether the cell has any
    degrees: frozenset[str]  # parameters that the cell converts from degrees: alpha*deg
    radians: frozenset[str]  # parameters that a function takes as they are: cos(theta)
    slips: tuple[Problem, ...]  # a warning for each number that looks like degrees


class Number(NamedTuple):
    """A bare number in a term, which holds it `factor` times."""

    value: float
    factor: float
    parameter: str = ""  # that it is the value of, if any


class Term(NamedTuple):
    """The value of part of an expression, and what it was made from."""

    value: Any
    slopes: dict[str, float]  # its derivative by each parameter that it is proportional to
    numbers: tuple[Number, ...]  # those that nothing has converted
    plain: bool  # it holds no pi, deg, unit or function, so it converts nothing

    def scaled(self, factor: "Term") -> "Term":
        slopes = {name: slope * factor.value for name, slope in self.slopes.items()}
        numbers: tuple[Number, ...] = ()
        if factor.plain:
            numbers = tuple(n._replace(factor=n.factor * factor.value) for n in self.numbers)
        return Term(
            value=self.value * factor.value,
            slopes=slopes,
            numbers=numbers,
            plain=self.plain and factor.plain,
        )


def _constant(value: Any, plain: bool) -> Term:
    return Term(value=value, slopes={}, numbers=(), plain=plain)


def _near(value: float, candidates: Any) -> bool:
    return bool((abs(abs(value) / candidates - 1) < 1e-3).any())


def _looks_like_degrees(number: Number) -> bool:
    """It is past a full turn, and so is the angle that it makes. Up to two turns it is round."""
    size = abs(number.value)
    if not (TURN < size < np.inf and abs(size * number.factor) > TURN):
        return False
    return size > 13 or size % 0.5 == 0


def _number(text: str) -> Term:
    value = np.float64(text)
    if _near(value, CONVERSIONS):
        return _constant(value, plain=False)
    return Term(value=value, slopes={}, numbers=(Number(value=value, factor=1),), plain=True)


def _sum(a: Term, b: Term) -> Term:
    slopes = {name: a.slopes.get(name, 0) + b.slopes.get(name, 0) for name in a.slopes | b.slopes}
    # Parameters that are built on one another would double the numbers at each step.
    numbers = tuple(dict.fromkeys(a.numbers + b.numbers))[:50]
    return Term(value=a.value + b.value, slopes=slopes, numbers=numbers, plain=a.plain and b.plain)


def _negative(a: Term) -> Term:
    return a.scaled(_constant(-1, plain=True))


def _opaque(name: str) -> Callable[..., Term]:
    """A step whose result is proportional to none of its operands."""

    def call(*operands: Any) -> Term:
        values = [x.value if isinstance(x, Term) else x for x in operands]
        return _constant(np.float64(NUMERIC[name](*values)), plain=False)

    return call


class _Tracer:
    """An algebra of terms, and what it has seen."""

    def __init__(self) -> None:
        self.degrees: set[str] = set()
        self.arguments: list[tuple[str, Term]] = []
        self.algebra: Algebra = {
            **{name: _opaque(name) for name in NUMERIC},
            **{name: self._trigonometric(name) for name in TRIGONOMETRIC},
            "number": _number,
            "negative": _negative,
            "+": _sum,
            "-": lambda a, b: _sum(a, _negative(b)),
            "*": self._product,
            "/": lambda a, b: self._product(a, _constant(1 / b.value, b.plain)),
        }

    def _product(self, a: Term, b: Term) -> Term:
        product = _sum(a.scaled(b), b.scaled(a))._replace(value=a.value * b.value)
        by_degree = any(_near(factor.value, DEGREE) and not factor.plain for factor in (a, b))
        for name, slope in product.slopes.items():
            if by_degree or (not product.plain and _near(slope, MULTIPLES * DEGREE)):
                self.degrees.add(name)
        return product

    def _trigonometric(self, name: str) -> Callable[[Term], Term]:
        def call(argument: Term) -> Term:
            self.arguments.append((name, argument))
            return _opaque(name)(argument)

        return call


def _is_angular(expression: Expression) -> bool:
    return any(kind in (*TRIGONOMETRIC, "deg", "angle") for kind, _ in expression.steps)


def _named(term: Term, name: str, expression: Expression) -> Term:
    """A parameter's value, as the expressions that use it see it."""
    numbers = term.numbers
    if not expression.names:
        numbers = tuple(number._replace(parameter=name) for number in numbers)
    return term._replace(slopes=term.slopes | {name: 1.0}, numbers=numbers)


@np.errstate(all="ignore")
def trace_angles(
    document: Document,
    quantities: list[Quantity],
    parameters: dict[str, Parameter],
    order: list[str],
    system: System,
    settings: Mapping[str, Expression],
) -> Angles:
    """The angles of a cell, with these parameters set and the others as they are written."""
    replaced = {parameters[name].value.path for name in settings}
    angular = [q for q in quantities if _is_angular(q.expression) and q.path not in replaced]
    if not angular:
        return Angles(present=False, degrees=frozenset(), radians=frozenset(), slips=())
    tracer = _Tracer()
    terms: dict[str, Term] = {}
    for name in order:
        expression = settings.get(name, parameters[name].value.expression)
        terms[name] = _named(expression.run(tracer.algebra, terms, system), name, expression)
    radians: set[str] = set()
    slips: dict[str | float, Problem] = {}
    for expression, path, _ in angular:
        tracer.arguments.clear()
        expression.run(tracer.algebra, terms, system)
        for function, argument in tracer.arguments:
            radians |= {name for name, slope in argument.slopes.items() if _near(slope, MULTIPLES)}
            for number in filter(_looks_like_degrees, argument.numbers):
                name = number.parameter
                key = name or number.value
                if key in slips:
                    continue
                place = parameters[name].value.path if name and name not in settings else path
                cause, remedy = _slip(number, function, path, is_set=name in settings)
                slips[key] = document.problem(place, cause, remedy)
    # In r*theta*deg, or with k: 1 deg, the conversion is not that of every factor.
    degrees = {name for name in tracer.degrees - radians if not _holds_degrees(parameters[name])}
    ordered = sorted(slips.values(), key=lambda problem: problem.places)
    return Angles(
        present=True, degrees=frozenset(degrees), radians=frozenset(radians), slips=tuple(ordered)
    )


def _holds_degrees(parameter: Parameter) -> bool:
    return any(kind == "angle" for kind, _ in parameter.value.expression.steps)


def _slip(number: Number, function: str, path: Path, is_set: bool) -> tuple[str, str]:
    """The cause and the remedy."""
    name = number.parameter
    value = f"{number.value:.10g}"
    subject = f"{value} in {name}" if name else f"{value} in {describe(path)}"
    cause = f"{subject} looks like degrees, but {function} takes radians"
    if is_set:
        return cause, f"For degrees, put deg after each value: {name}={value}deg."
    if name and function != "arc":
        return cause, f"For degrees, write `{value} deg` there, or {function}({name}*deg)."
    return cause, f"For degrees, write `{value} deg`."
