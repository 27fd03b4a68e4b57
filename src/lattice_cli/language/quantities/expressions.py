"""Expressions: parsed once into postfix steps, then run on numbers, arrays or symbols."""

import operator
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ... import limits
from ...errors import suggestion
from .units import KNOWN, ONE, System, Unit, simple_unit

CONSTANTS = ("pi", "deg", "inf")
FUNCTIONS = ("sqrt", "sin", "cos", "tan", "cot", "asin", "acos", "atan", "exp", "log", "abs")
TOKEN = re.compile(
    r"(?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<word>[^\W\d]\w*|°)|\*\*|\S"
)
TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\uff0d", "-")
    | {chr(0xFEE0 + code): chr(code) for code in b"()*+./^"}  # full width
    | dict.fromkeys("\u00d7\u00b7\u22c5", "*")
    | {"÷": "/", "²": "^2", "³": "^3", "⁴": "^4", "½": "(1/2)", "º": "°", "∞": "inf", "π": "pi"}
)
SYNONYMS = {"infinity": "inf", "ln": "log", "degree": "deg", "degrees": "deg", "°": "deg"}

# A step is a kind and an argument: ("name", "t"), ("number", "2"), or ("+", 2) for two operands.
Step = tuple[str, Any]
Algebra = Mapping[str, Callable[..., Any]]  # what each kind of step does


class ExpressionError(Exception):
    """A cause and a remedy, and where in the text if that is known."""

    def __init__(self, cause: str, remedy: str, offset: int = 0, width: int = 0) -> None:
        super().__init__(cause, remedy, offset, width)
        self.cause = cause
        self.remedy = remedy
        self.offset = offset
        self.width = width


@dataclass(frozen=True)
class Expression:
    text: str
    steps: tuple[Step, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(name for kind, name in self.steps if kind == "name")

    @property
    def units(self) -> list[Unit]:
        return [unit for kind, unit in self.steps if kind == "unit"]

    def run(self, algebra: Algebra, values: Mapping[str, Any], system: System) -> Any:
        """Its value in this algebra, given those of the parameters."""
        stack: list[Any] = []
        for kind, argument in self.steps:
            if kind == "name":
                stack.append(values[argument])
            elif kind == "number":
                stack.append(algebra["number"](argument))
            elif kind == "unit":
                stack.append(algebra["unit"](argument, system))
            else:  # the argument counts the operands
                operands = stack[len(stack) - argument :]
                stack[len(stack) - argument :] = [algebra[kind](*operands)]
        return stack[0]


# It stands in for a faulty expression, so that reading goes on.
UNREADABLE = Expression(text="?", steps=(("number", "nan"),))


def parse(text: str, names: Collection[str] = ()) -> Expression:
    """Parse an expression that may use the given parameter names."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ExpressionError(
            f"the expression is longer than the limit of {limits.EXPRESSION_LENGTH} characters",
            "Name its parts as parameters.",
        )
    parser = _Parser(re.sub(r"(?i)\.(?=inf\b)", " ", text.translate(TYPOGRAPHY)), names)
    parser.sum()
    if parser.token:
        raise parser.unexpected()
    return Expression(text=text, steps=tuple(parser.steps))


def parse_unit(text: str) -> Unit:
    """A unit alone, such as `N/mm^2`."""
    parser = _Parser(text.translate(TYPOGRAPHY), ())
    unit = parser.unit() if simple_unit(parser.token) else None
    if unit is None or parser.token:
        raise ExpressionError(f"'{text}' is not a known unit", suggestion(text, KNOWN, "units"))
    return unit


class _Parser:
    """Recursive descent. ^ binds tightest and to the right, so that -2^2 is -4."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        self.tokens = list(TOKEN.finditer(text))
        self.names = names
        self.steps: list[Step] = []
        self.at = 0  # the next token
        self.depth = 0  # of nesting

    def peek(self, ahead: int) -> str:
        return self.tokens[self.at + ahead][0] if self.at + ahead < len(self.tokens) else ""

    @property
    def token(self) -> str:
        return self.peek(0)

    @property
    def kind(self) -> str | None:
        return self.tokens[self.at].lastgroup if self.token else None

    def take(self, *wanted: str) -> str:
        """Move past the next token and return it, if it is one of these."""
        token = self.token
        if token not in wanted:
            return ""
        self.at += 1
        return token

    def fault(self, cause: str, remedy: str) -> ExpressionError:
        offset = self.tokens[self.at].start() if self.token else 0
        return ExpressionError(cause, remedy, offset, len(self.token))

    def unexpected(self) -> ExpressionError:
        if not self.tokens:
            return self.fault("no value is given", "Write a number or an expression.")
        if not self.token:
            return self.fault(
                "the expression ends too soon", "Complete it, and close each bracket."
            )
        remedy = "Write an operator (+ - * / ^) between two values, and match the brackets."
        if self.token in (",", ";", "'"):
            remedy = "Write decimals with a point, not a comma, and thousands with no separator."
        return self.fault(f"'{self.token}' is out of place", remedy)

    def sum(self) -> None:
        self.product()
        while sign := self.take("+", "-"):
            self.product()
            self.steps.append((sign, 2))

    def product(self) -> None:
        start = len(self.steps)
        self.signed()
        self.suffix()
        while sign := self.take("*", "/"):
            # In 1/2 mm the unit belongs to the fraction; in x/2 mm, to the 2.
            fraction = not any(kind in ("name", "unit", "angle") for kind, _ in self.steps[start:])
            self.signed()
            if not fraction:
                self.suffix()
            self.steps.append((sign, 2))
            self.suffix()

    def signed(self) -> None:
        self.depth += 1
        if self.depth > limits.EXPRESSION_NESTING:
            cause = f"the expression nests deeper than the limit of {limits.EXPRESSION_NESTING}"
            raise self.fault(cause, "Name its parts as parameters.")
        if sign := self.take("+", "-", "√"):
            self.signed()
            if sign == "-":
                self.steps.append(("negative", 1))
            elif sign == "√":
                self.steps.append(("sqrt", 1))
        else:
            self.operand()
            if self.take("^", "**"):
                self.signed()
                self.steps.append(("^", 2))
        self.depth -= 1

    def operand(self) -> None:
        token = self.token
        word = SYNONYMS.get(token.lower(), token.lower())
        if self.kind == "number":
            self.steps.append(("number", self.number()))
        elif token in self.names:
            self.steps.append(("name", self.take(token)))
        elif word in CONSTANTS:
            self.take(token)
            self.steps.append((word, 0))
        elif word in FUNCTIONS:
            if self.peek(1) != "(":
                raise self.fault(f"{token} needs brackets", f"Write {word}(x).")
            self.take(token)
            self.operand()
            self.steps.append((word, 1))
        elif self.take("("):
            self.sum()
            if not self.take(")"):
                raise self.unexpected()
        elif self.kind == "word":
            raise self.unknown_name()
        else:
            raise self.unexpected()

    def number(self) -> str:
        digits = self.token.replace("_", "")
        underflows = float(digits) == 0 and float(digits.lower().partition("e")[0]) != 0
        if np.isinf(float(digits)) or underflows:
            raise self.fault(
                f"{digits} is beyond the range of numbers", "For a limit, use 0 or inf."
            )
        self.at += 1
        return digits if float(digits) else "0"

    def unknown_name(self) -> ExpressionError:
        if self.peek(1) == "(":
            remedy = suggestion(self.token, FUNCTIONS, "functions")
            return self.fault(f"'{self.token}' is not a known function", remedy)
        remedy = suggestion(self.token, [*self.names, *CONSTANTS], "known names")
        if self.token in KNOWN and not remedy.endswith("?"):
            remedy = f"Define it under `parameters`. As a unit it follows a number: 5 {self.token}."
        return self.fault(f"'{self.token}' is not a number or a known parameter", remedy)

    def suffix(self) -> None:
        """A unit after a value, if there is one."""
        if self.kind != "word":
            return
        if SYNONYMS.get(self.token.lower(), self.token.lower()) == "deg":
            self.take(self.token)
            self.steps += [("angle", 0), ("*", 2)]
        elif self.token in self.names and self.token in KNOWN:
            cause = f"'{self.token}' could be the unit or the parameter"
            raise self.fault(cause, "Write * before the parameter, or rename it to use the unit.")
        elif self.token in self.names or self.token.lower() in CONSTANTS + FUNCTIONS:
            raise self.fault(
                f"an operator is missing before '{self.token}'", "Write * to multiply."
            )
        elif simple_unit(self.token):
            self.steps += [("unit", self.unit()), ("*", 2)]
        elif not self.take("rad"):
            remedy = suggestion(self.token, [*KNOWN, "deg"], "units")
            raise self.fault(f"'{self.token}' is not a known unit", remedy)

    def unit(self) -> Unit:
        """A product of simple units, such as `N/mm^2` or `kN m`."""
        total = ONE
        sign = "*"
        while part := simple_unit(self.token):
            self.at += 1
            power = 1
            name = part.name
            if self.token in ("^", "**") and self.peek(1) in ("1", "2", "3", "4"):
                power = int(self.peek(1))
                name = f"{name}^{power}"
                self.at += 2
            name = total.name + sign + name if total.name else name
            total = total.times(part, power if sign == "*" else -power, name)
            following = self.peek(1) if self.token in ("*", "/") else self.token
            if following in self.names or not simple_unit(following):
                break
            sign = self.take("*", "/") or "*"
        return total


def _bounded(function: Callable[..., Any]) -> Callable[..., Any]:
    """Overflow gives NaN, which is reported. It must not pass for the exact limit inf."""

    def call(*operands: Any) -> Any:
        result = function(*operands)
        overflow = np.isinf(result)
        if not np.count_nonzero(overflow):
            return result
        overflow = overflow & (operands[0] != 0)
        for operand in operands:
            overflow = overflow & np.isfinite(operand)
        return np.where(overflow, np.nan, result)

    return call


ARITHMETIC: Algebra = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": lambda x: 0 - x,  # no negative zero, whose inverse would be -inf
}
NUMERIC: Algebra = {
    **ARITHMETIC,
    "number": np.float64,
    "unit": lambda unit, system: np.float64(system.factor(unit)),
    "pi": lambda: np.float64(np.pi),
    "deg": lambda: np.float64(np.pi / 180),
    "angle": lambda: np.float64(np.pi / 180),
    "inf": lambda: np.float64(np.inf),
    "arc": lambda angle: angle,
    "station": lambda: np.float64(0.382),  # s along a beam, where any one place will do
    "*": _bounded(np.multiply),
    "^": _bounded(np.power),
    "exp": _bounded(np.exp),
    "cot": lambda x: 1 / np.tan(x),
    **{name: getattr(np, name) for name in FUNCTIONS if name not in ("cot", "exp")},
}
