"""Evaluating quantities at a batch of parameter values.

Masks are tested with `count_nonzero`, which at a single point is several times faster than `any`.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...mechanics.arrays import Array, Mask, stack
from ..syntax.document import Path
from ..syntax.validation import describe
from .expressions import NUMERIC, UNREADABLE, Algebra, parse
from .parameters import Parameter, Requirement
from .quantity import Quantity, Vectors
from .units import System

ROUND_OFF = 1e-12  # this does not break a bound: cot(45°) is 1.0000000000000002


class Fault(NamedTuple):
    """Something that is wrong at some points of a batch."""

    points: Mask  # (P,)
    path: Path
    cause: str
    remedy: str
    others: tuple[Path, ...]  # further places to show


class Scope:
    """The value of every parameter, with a record of what was read and what was wrong."""

    def __init__(
        self,
        parameters: dict[str, Parameter],
        order: list[str],
        settings: Mapping[str, Any],
        system: System,
        algebra: Algebra = NUMERIC,
    ) -> None:
        self.parameters = parameters
        self.order = order
        self.settings = settings  # the values that replace those in the file
        self.system = system
        self.algebra = algebra
        self.exact = algebra is not NUMERIC  # the values are symbols, which cannot be checked
        self.read: set[str] = set()
        self.faults: list[Fault] = []
        self.values = dict(settings)
        self.changed = set(settings)  # and then the parameters that are computed from those
        self.stretch: Array | None = None  # (P,), a factor on all lengths of the file
        for name in order:
            if name not in settings:
                expression = parameters[name].value.expression
                self.values[name] = expression.run(algebra, self.values, system)
                if self.changed.intersection(expression.names):
                    self.changed.add(name)

    def __call__(self, quantity: Quantity) -> Array:
        """The value at each point: shape (P,), or (1,) if it is the same at all."""
        expression = quantity.expression
        self.read.update(expression.names)
        value = self.array(expression.run(self.algebra, self.values, self.system))
        if not self.exact and expression is not UNREADABLE and np.count_nonzero(np.isnan(value)):
            undefined = np.isnan(value)
            for name in expression.names:  # those are reported where they are defined
                undefined = undefined & ~np.isnan(self.values[name])
            cause = f"{describe(quantity.path)} has no value: {expression.text}"
            remedy = "It is undefined, as sqrt(-1) or 0/0 are, or too large to compute."
            self.reject(undefined, quantity.path, cause, remedy)
        return value

    def array(self, value: Any) -> Array:
        return np.array(value, dtype=object if self.exact else float, ndmin=1)

    def number(self, text: str) -> Array:
        """A constant, exact when a formula is derived."""
        if self.exact:
            return self.array(parse(text).run(self.algebra, {}, self.system))
        return self.array(_constant(text))

    def vectors(self, vectors: Vectors) -> Array:
        """Shape (P, vectors, d)."""
        values = {index: self(quantity) for index, quantity in vectors.quantities.items()}
        if self.exact:
            columns: list[Any] = [0]  # the first text stands for a vector of the wrong size
            for index, text in enumerate(vectors.texts[1:], 1):
                columns.append(values[index] if index in values else self.number(text))
            return stack(columns)[:, vectors.layout]
        batch = max(map(len, values.values()), default=1)
        table = np.tile(vectors.numbers, (batch, 1))  # (P, texts)
        for index, value in values.items():
            table[:, index] = value
        if np.isinf(table).any():
            for index, value in values.items():
                path = vectors.quantities[index].path
                cause = f"{describe(path)} is infinite"
                self.reject(np.isinf(value), path, cause, "Make it finite.")
        return table[:, vectors.layout]

    def positive(self, quantity: Quantity, limits: bool = False) -> Array:
        """A size, in the stretched cell. With `limits` it may also be 0 or inf."""
        value = self(quantity)
        if not self.exact:
            wrong = value < 0 if limits else (value <= 0) | np.isinf(value)
            if np.count_nonzero(wrong):
                must = "cannot be negative" if limits else "must be positive and finite"
                cause = f"{describe(quantity.path)} {must}{shown(value)}"
                self.reject(wrong, quantity.path, cause, "Check its sign and its size.")
        power = int(quantity.dimension[0]) if quantity.dimension else 0
        return self.stretched(value + 0, power)  # no negative zero

    def stretched(self, value: Array, power: int = 1) -> Array:
        """A value of the file whose dimension holds this power of length, in the stretched cell."""
        if self.stretch is None or power == 0:
            return value
        return value * self.stretch**power

    def reject(self, points: Mask, path: Path, cause: str, remedy: str, *others: Path) -> None:
        """Record a fault at these points, if there are any."""
        if np.count_nonzero(points):
            fault = Fault(points=points, path=path, cause=cause, remedy=remedy, others=others)
            self.faults.append(fault)

    def sound(self) -> Mask:
        """The points that have no fault so far."""
        sound = np.ones(1, dtype=bool)
        for fault in self.faults:
            sound = sound & ~fault.points
        return sound

    @contextmanager
    def aside(self, when: bool = True) -> Iterator[None]:
        """What is read in here does not count as something that the cell depends on."""
        read = self.read
        if when:
            self.read = set()
        yield
        self.read = read

    def used(self) -> set[str]:
        """The parameters that were read, and those that they are computed from."""
        used = set(self.read)
        for name in reversed(self.order):
            if name in used and name not in self.settings:
                used.update(self.parameters[name].value.expression.names)
        return used

    def check_parameters(
        self, requirements: list[Requirement], changed: set[str] | None = None
    ) -> None:
        """Faults in the parameters go first, since they are the cause of any others.

        Given those that have `changed` since an earlier check, only what they touch is checked.
        """

        def is_touched(*quantities: Quantity | None) -> bool:
            names = [name for one in quantities if one for name in one.expression.names]
            return changed is None or not changed.isdisjoint(names)

        later = self.faults
        self.faults = []
        used = self.used()
        with self.aside():
            for name in self.order:
                value, low, high, written = self.parameters[name]
                if name not in used and not written:
                    continue
                if name in self.settings or is_touched(value, low, high):
                    self._check_range(name, self.parameters[name])
            for requirement in requirements:
                if is_touched(requirement.lesser, requirement.greater):
                    self._check_requirement(requirement)
        self.faults += later

    def _check_range(self, name: str, parameter: Parameter) -> None:
        value = self.array(self.values[name]) if name in self.settings else self(parameter.value)

        def reject(beyond: Mask, side: str, bound: Quantity) -> None:
            if np.count_nonzero(beyond):
                cause = f"{name} must be {side} {bound.expression.text}{shown(value)}"
                path = bound.path if parameter.written else ()
                self.reject(beyond, path, cause, "Choose a value in its range.")

        if parameter.low is not None:
            reject(_exceeds(self(parameter.low), value), "at least", parameter.low)
        if parameter.high is not None:
            reject(_exceeds(value, self(parameter.high)), "at most", parameter.high)

    def _check_requirement(self, requirement: Requirement) -> None:
        lesser = self(requirement.lesser)
        greater = self(requirement.greater)
        broken = lesser >= greater if requirement.strict else _exceeds(lesser, greater)
        if not np.count_nonzero(broken):
            return
        names = requirement.lesser.expression.names + requirement.greater.expression.names
        values = {name: self.array(self.values[name]) for name in names}
        fixed = [f"{name} = {value[0]:.6g}" for name, value in values.items() if len(value) == 1]
        remedy = "Choose values that meet it."
        if fixed:
            remedy = f"Here {', '.join(fixed)}. {remedy}"
        cause = f"the requirement {requirement.text} is not met"
        self.reject(broken, requirement.lesser.path, cause, remedy)


@lru_cache(maxsize=64)
def _constant(text: str) -> float:
    return parse(text).run(NUMERIC, {}, System())


def _exceeds(a: Array, b: Array) -> Mask:
    """a > b, by more than round-off."""
    exceeds = a > b
    if not np.count_nonzero(exceeds):
        return exceeds
    return exceeds & ~(a - b <= ROUND_OFF * np.minimum(abs(a), abs(b)))


def shown(value: Array) -> str:
    """The value for a message, if the batch has only one."""
    return f", but is {value[0]:.6g}" if len(value) == 1 else ""
