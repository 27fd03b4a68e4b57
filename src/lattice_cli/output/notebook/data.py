"""Returned objects as JSON records and as pandas data frames."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import lattice_cli

from ...calls import fits
from ...errors import ArgumentError
from ...extras import require
from ...studies.check import Report
from ...studies.design.design import Design
from ...studies.formula.formula import Formula
from ...studies.load import Loaded
from ...studies.results.columns import OF_MODEL, default_columns
from ...studies.results.result import Result
from ...studies.results.sweep import Sweep
from ...studies.results.sweeps import Sweeps
from ...studies.strength.strength import Strength
from ...studies.verify.verify import Comparison, Verification
from ..designs import design_record
from ..records import beam_columns, load_record, node_columns, plain, report_record
from ..rows import whole_record
from ..strengths import strength_record, strength_rows
from ..verifications import comparison_record


def record(found: object) -> Any:
    match found:
        case Result():
            return plain(whole_record(found))
        case Sweep() | Sweeps():
            return [record(result) for result in found]
        case Loaded():
            return plain(load_record(found))
        case Strength():
            return plain(strength_record(found))
        case Report():
            return plain(report_record(found))
        case Design():
            return plain(design_record(found))
        case Verification():
            return plain(comparison_record(Comparison.of(found)))
    from ..formulas.page import formula_record

    assert isinstance(found, Formula)
    return plain(formula_record(found))


def plot(found: Sweep | Sweeps, *columns: Any, **options: Any) -> Any:
    return lattice_cli.plot_sweep(found, *columns, **options)


def _frame(columns: Mapping[str, Any]) -> Any:
    require("notebook")
    import pandas

    return pandas.DataFrame(columns)


def point_frame(found: Result | Sweep | Sweeps, names: Sequence[str] | None) -> Any:
    if names is None:
        names = _csv_names(list(found.cells.values()) if isinstance(found, Sweeps) else [found])
    elif isinstance(names, str):
        names = [name.strip() for name in names.split(",")]
    elif not fits(names, Sequence[str]):
        raise ArgumentError("`columns` is not a list of names", 'Write it as ["E1", "nu12"].')
    return _frame({name: np.atleast_1d(found[name]) for name in names})


def _csv_names(parts: Sequence[Result | Sweep]) -> list[str]:
    names = ["cell"]
    for part in parts:
        names += part.parameters
    names += default_columns(max(part.heading.dimension for part in parts))
    if parts[0].heading.model == "solid":
        names += OF_MODEL
    for part in parts:
        names += part.strengths
    return list(dict.fromkeys([*names, "units"]))


def load_frame(loaded: Loaded, rows: str) -> Any:
    if not isinstance(rows, str) or rows not in ("beams", "nodes"):
        raise ArgumentError(f"a load has no table of {rows!r}", 'Choose "beams" or "nodes".')
    if rows == "nodes":
        return _frame({"node": loaded.nodes} | node_columns(loaded))
    columns: dict[str, Any] = {}
    for name, values in beam_columns(loaded).items():
        if name == "shift":
            columns |= {f"shift{axis}": steps for axis, steps in enumerate(loaded.shifts.T, 1)}
        else:
            columns[name] = values
    return _frame(columns)


def strength_frame(strength: Strength) -> Any:
    return _frame(strength_rows(strength, no_text=None))
