"""Rows of results as text, a batch at a time: CSV, JSON and JSON Lines."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from pydantic_core import to_json

from ..mechanics.arrays import Array
from ..studies.results.result import Result
from ..studies.results.strengths import LIMITS
from ..studies.results.sweep import Sweep
from .delimited import DELIMITED, delimited
from .records import json_line, result_record
from .text import visible

DIGITS = 13
LAST_EXACT_POWER = 22  # of ten, in floating point
POWERS = np.array([float(10**n) for n in range(LAST_EXACT_POWER + 1)])


def csv_field(text: str) -> str:
    """Text that a spreadsheet reads as text, and not as a formula."""
    text = visible(text)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = "'" + text
    if any(mark in text for mark in ',";'):
        return '"' + text.replace('"', '""') + '"'
    return text


def csv_header(names: Sequence[str]) -> str:
    return ",".join(map(csv_field, names)) + "\n"


def csv_rows(columns: Sequence[Any]) -> str:
    """Neighbouring columns of numbers are written as one block, which is much faster."""
    parts = []
    for numeric, neighbours in groupby(map(np.asarray, columns), _holds_numbers):
        if numeric:
            parts.append(_number_fields(np.column_stack(list(neighbours))))
        else:
            parts += [_text_fields(column.tolist()) for column in neighbours]
    # A lone empty field is quoted, since readers skip a blank line.
    return "".join([(",".join(row) or '""') + "\n" for row in zip(*parts, strict=True)])


def _holds_numbers(column: Array) -> bool:
    return column.dtype.kind in "fi"


def _text_fields(texts: list[str]) -> list[str]:
    fields = {text: csv_field(text) for text in set(texts)}
    return [fields[text] for text in texts]


def _number_fields(block: Array) -> list[str]:
    """The rows of a block of numbers. Python's own formatting would take longer than the sweep."""
    rounded = _rounded(block)
    # JSON gives [[1.0,2.5],[3.0,NaN]]. With a comma after every number, ".0," finds whole ones.
    text = to_json(rounded.tolist()).decode().replace("],[", ",\n")[2:-2] + ","
    if not np.isfinite(rounded).all():
        text = text.replace("NaN", "").replace("Infinity", "inf")
    return text.replace(".0,", ",")[:-1].split(",\n")


def _rounded(block: Array) -> Array:
    """To DIGITS significant digits: shift the decimal point, round, and shift it back."""
    with np.errstate(all="ignore"):
        shift = DIGITS - 1 - np.floor(np.log10(abs(block)))
        up = _power_of_ten(shift)
        down = _power_of_ten(-shift)
        rounded = np.rint(block * up / down) / up * down + 0.0  # adding 0 turns -0 into 0
    extreme = np.isfinite(shift) & (abs(shift) > LAST_EXACT_POWER)
    rounded[extreme] = [float(f"{value:.{DIGITS}g}") for value in block[extreme]]
    return rounded


def _power_of_ten(exponents: Array) -> Array:
    """It is 1 where the exponent is negative or NaN."""
    return POWERS[np.fmin(np.fmax(exponents, 0), LAST_EXACT_POWER).astype(int)]


def csv_text(columns: Mapping[str, Any]) -> str:
    return csv_header(list(columns)) + csv_rows(list(columns.values()))


def sweep_columns(batch: Sweep, names: Sequence[str]) -> dict[str, Any]:
    """The named columns. One that another cell of the run has, and this one lacks, is blank."""
    own = set(batch.columns)
    return {
        name: batch.column(name) if name in own else np.full(len(batch), np.nan) for name in names
    }


def column_records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [
        {name: None if x == "" else x for name, x in zip(columns, row, strict=True)} for row in rows
    ]


def whole_record(result: Result) -> dict[str, Any]:
    """A result, with the strengths that were named."""
    record = result_record(result)
    if result.strengths:
        record |= result.strengths
        record["stress"] = result.heading.stress
        record["refusal"] = result.refusal or None
        record["notes"] = LIMITS
    return record


class RowFormat(NamedTuple):
    """A format that has one line for each result. `whole` JSON has full results, not columns."""

    name: str
    columns: list[str]
    whole: bool
    header: bool = True

    @property
    def opening(self) -> str:
        if self.name in DELIMITED:
            return delimited(csv_header(self.columns), self.name, self.header)
        return "[\n" if self.name == "json" else ""

    @property
    def closing(self) -> str:
        return "]\n" if self.name == "json" else ""

    def lines(self, batch: Sweep, last: bool) -> str:
        if self.name in DELIMITED:
            return delimited(csv_rows(list(sweep_columns(batch, self.columns).values())), self.name)
        lines = list(map(json_line, self.records(batch)))
        if self.name == "json":
            return ",\n".join(lines) + ("\n" if last else ",\n")
        return "\n".join(lines) + "\n"

    def records(self, batch: Sweep) -> list[dict[str, Any]]:
        if self.whole:
            return [whole_record(result) for result in batch]
        records = column_records(sweep_columns(batch, self.columns))
        if batch.strengths:
            return [record | {"notes": LIMITS} for record in records]
        return records
