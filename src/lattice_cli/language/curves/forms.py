"""The form of a beam: its `arc`, `offset` and `taper`, as they are written and as numbers."""

from typing import Any, NamedTuple

import numpy as np

from ...mechanics.arrays import Array, Indices
from ...mechanics.cell import PLAIN
from ..quantities import units
from ..quantities.expressions import NUMERIC, UNREADABLE, Expression
from ..quantities.quantity import Quantity, Reader
from ..quantities.scope import Scope
from ..syntax.document import Path
from ..syntax.validation import describe

NEUTRAL = {"arc": 0.0, "offset": 0.0, "taper": 1.0}  # the value of each key that changes nothing
STATION = "s"


class Form(NamedTuple):
    """What is not None changes the beam. It has an `arc` or an `offset`, and never both."""

    arc: Quantity | None
    offset: Quantity | None
    taper: Quantity | None

    @property
    def curved(self) -> bool:
        return self.arc is not None or self.offset is not None

    @property
    def may_move_a_kink(self) -> bool:
        """With `abs` and a parameter, each point of a batch may need panels of its own."""
        profiles = [given.expression for given in (self.offset, self.taper) if given]
        return any(("abs", 1) in one.steps and set(one.names) - {"s"} for one in profiles)


def read_forms(
    reader: Reader, keyed: dict[int, dict[str, Any]], count: int
) -> tuple[list[Form], Indices]:
    """Each different form once, and that of each of `count` beams, from those that are mappings."""
    forms: list[Form] = []
    form_of = np.full(count, PLAIN)
    known: dict[tuple[str | None, ...], int] = {}
    for index, beam in keyed.items():
        texts = tuple(beam.get(key) for key in NEUTRAL)
        if texts not in known:
            form = _read_form(reader, beam, ("beams", index))
            known[texts] = PLAIN
            if form.curved or form.taper is not None:
                known[texts] = len(forms)
                forms.append(form)
        form_of[index] = known[texts]
    return forms, form_of


def _read_form(reader: Reader, beam: dict[str, Any], path: Path) -> Form:
    given = {}
    for key in NEUTRAL:
        if key not in beam:
            continue
        if key == "arc":
            quantity = _read_arc(reader, beam[key], (*path, key))
        else:
            dimension = units.LENGTH if key == "offset" else units.NUMBER
            quantity = _read_in_s(reader, beam[key], (*path, key), dimension)
        is_read = quantity.expression.text != UNREADABLE.text  # or else its fault is told
        if is_read and not _is_always(quantity, NEUTRAL[key]):
            given[key] = quantity
    if "arc" in given and "offset" in given:
        cause = f"{describe(path)} takes `arc` or `offset`, not both"
        reader.fault((*path, "offset"), cause, "Remove one.")
    return Form(arc=given.get("arc"), offset=given.get("offset"), taper=given.get("taper"))


def _read_arc(reader: Reader, text: str, path: Path) -> Quantity:
    """A last step marks the value as an angle, for the checks of units and of degrees."""
    expression = reader.expression(text, path, reader.names)
    marked = Expression(text=expression.text, steps=(*expression.steps, ("arc", 1)))
    return reader.keep(Quantity(expression=marked, path=path))


def _read_in_s(reader: Reader, text: str, path: Path, dimension: units.Dimension) -> Quantity:
    """s becomes a step of its own, so that nothing takes it for a parameter."""
    expression = reader.expression(text, path, [STATION, *reader.names])
    if STATION in expression.names and STATION in reader.names:
        cause = f"in {describe(path)}, s could be the place along the beam or the parameter s"
        reader.fault(path, cause, "Rename the parameter.", ("parameters", STATION))
    steps = [("station", 0) if step == ("name", STATION) else step for step in expression.steps]
    marked = Expression(text=expression.text, steps=tuple(steps))
    return reader.keep(Quantity(expression=marked, path=path, dimension=dimension))


def _is_always(quantity: Quantity, value: float) -> bool:
    """Whether it has this value all along the beam, whatever the parameters and the units are."""
    expression = quantity.expression
    if expression.names or (expression.units and value != 0):
        return False
    algebra = {**NUMERIC, "station": lambda: np.linspace(0, 1, 102)}
    return bool(np.all(expression.run(algebra, {}, units.System()) == value))


def along(scope: Scope, quantity: Quantity, s: Array) -> Array:
    """An expression in s, at stations of shape (P, ...). An offset grows with the cell."""
    expression = quantity.expression
    scope.read.update(expression.names)
    per_point = (-1,) + (1,) * (s.ndim - 1)
    values = {name: np.reshape(scope.values[name], per_point) for name in expression.names}
    result = expression.run({**NUMERIC, "station": lambda: s}, values, scope.system)
    if quantity.dimension == units.LENGTH and scope.stretch is not None:
        result = result * scope.stretch.reshape(per_point)
    return result + np.zeros_like(s)
