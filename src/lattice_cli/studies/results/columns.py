"""The table of result columns. Tables, CSV, JSON, plots and `design` all read it."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ...errors import ArgumentError, UsageError, spelt, suggestion
from ...mechanics.arrays import Array
from ...mechanics.tensors import voigt
from ...mechanics.tensors.constants import definitions
from ..planning.options import Input
from . import derived
from .column import Column, Kind
from .strengths import strength_columns

if TYPE_CHECKING:
    from .sweep import Sweep

# The constants in any direction or average, after which the columns of those are made.
GENERAL = {
    "K": Column(name="K", kind=Kind.STRESS, tex="K"),
    "G": Column(name="G", kind=Kind.STRESS, tex="G"),
    "E": Column(name="E", kind=Kind.STRESS, tex="E"),
    "nu": Column(name="nu", kind=Kind.RATIO, printed="ν", tex=r"\nu"),
}
# Other names under which tables and plots print a column.
PRINTED = {"mu": "lame_mu", "rho": "relative_density", "rho\u0304": "relative_density"}
# They end the CSV of a solid. A parameter of the same name keeps it, and hides the column.
OF_MODEL = ("model", "error_estimate")


def _table(dimension: int) -> Iterator[Column]:
    """Those that are `default` come in the order of the CSV."""
    yield Column(name="cell", kind=Kind.TEXT, of_sweep=_of_heading("cell"))
    yield from _constants(dimension)
    yield from _entries("C", Kind.STRESS, lambda sweep: sweep.stiffness, dimension)
    yield from _entries("S", Kind.COMPLIANCE, lambda sweep: sweep.compliance, dimension)
    yield Column(
        name="relative_density",
        kind=Kind.FRACTION,
        of_cells=lambda part: part.densities[0],
        tex=r"\bar\rho",
        default=True,
        summary="relative density",
        digits=4,
    )
    yield Column(name="status", kind=Kind.TEXT, of_sweep=_status, default=True)
    yield Column(name="units", kind=Kind.TEXT, of_sweep=_of_heading("units"))
    yield Column(name="length", kind=Kind.LENGTH, of_sweep=lambda sweep: sweep.length)
    yield Column(
        name="mass_density",
        kind=Kind.MASS_DENSITY,
        of_cells=lambda part: part.densities[1],
        summary="mass density",
    )
    yield _derived(derived.classes, "symmetry", Kind.TEXT)
    for average in derived.AVERAGES:
        for constant in GENERAL.values():
            yield _subscripted(derived.means, constant, average)
    yield _derived(derived.means, "anisotropy", Kind.NUMBER, tex="A^U")
    yield _derived(derived.isotropic, "lame_lambda", Kind.STRESS)
    yield _derived(derived.isotropic, "lame_mu", Kind.STRESS)
    yield from _extremes("E")
    if dimension == 2:
        yield _derived(derived.isotropic, "E_plane_strain", Kind.STRESS)
        yield _derived(derived.isotropic, "nu_plane_strain", Kind.RATIO)
        yield from _extremes("G")
        yield from _extremes("nu")
        for extreme in derived.extreme_names(2):
            yield _derived(derived.ends, f"{extreme}_angle", Kind.ANGLE)
        yield _derived(derived.classes, "symmetry_angle", Kind.ANGLE)
        yield _derived(derived.ends, "auxetic", Kind.TEXT)
    yield Column(name="model", kind=Kind.TEXT, of_sweep=_of_heading("model"))
    yield Column(
        name="error_estimate", kind=Kind.FRACTION, of_sweep=lambda sweep: sweep.error_estimate
    )


def _status(sweep: "Sweep") -> Array:
    """A point whose strength is refused has its moduli, and says why it has no more."""
    return np.where(sweep.refusals == "", sweep.status, sweep.refusals)


def _of_heading(field: str) -> Callable[["Sweep"], Array]:
    return lambda sweep: np.full(len(sweep), getattr(sweep.heading, field), dtype=object)


def _constants(dimension: int) -> Iterator[Column]:
    def column(name: str, kind: Kind) -> Column:
        letter = name.rstrip("0123456789_")
        index = name.removeprefix(letter).replace("_", ",")
        printed, tex = {"nu": ("ν", r"\nu"), "eta": ("η", r"\eta")}.get(letter, (letter, letter))
        return Column(
            name=name,
            kind=kind,
            of_sweep=lambda sweep: sweep.constants[name],
            printed=printed + index,
            tex=_with_index(tex, index),
            default=True,
        )

    for name, ratio in definitions(dimension).items():
        yield column(name, Kind.STRESS if ratio.row is None else Kind.RATIO)
    yield column("K", Kind.STRESS)


def _entries(
    letter: str, kind: Kind, tensor: Callable[["Sweep"], Array], dimension: int
) -> Iterator[Column]:
    def column(digits: str, place: tuple[int, int]) -> Column:
        return Column(
            name=letter + digits,
            kind=kind,
            of_sweep=lambda sweep: tensor(sweep)[:, *place],
            tex=_with_index(letter, digits),
            default=True,
        )

    for digits, place in voigt.entries(dimension).items():
        yield column(digits, place)


def _derived(group: derived.Group, name: str, kind: Kind, tex: str = "") -> Column:
    return Column(name=name, kind=kind, of_sweep=lambda sweep: sweep.once(group)[name], tex=tex)


def _subscripted(group: derived.Group, constant: Column, index: str) -> Column:
    name = f"{constant.name}_{index}"
    return _derived(group, name, constant.kind, tex=_with_index(constant.tex, index))


def _extremes(constant: str) -> list[Column]:
    return [_subscripted(derived.ends, GENERAL[constant], end) for end in ("min", "max")]


def _with_index(tex: str, index: str) -> str:
    return f"{tex}_\\mathrm{{{index}}}" if index else tex


@cache
def result_columns(dimension: int) -> dict[str, Column]:
    return {column.name: column for column in _table(dimension)}


def find_column(name: str) -> Column | None:
    """The result of this name, in either dimension. An input's column is none."""
    if name in strength_columns(3):
        return strength_columns(3)[name].column
    return result_columns(2).get(name) or result_columns(3).get(name) or GENERAL.get(name)


def kind_of(name: str) -> Kind:
    column = find_column(name)
    return column.kind if column else Kind.NUMBER


def summary_columns(dimension: int) -> list[Column]:
    return [column for column in result_columns(dimension).values() if column.summary]


def default_columns(dimension: int) -> list[str]:
    """The CSV columns that follow `cell` and the parameters."""
    return [name for name, column in result_columns(dimension).items() if column.default]


def further_columns(dimension: int) -> list[str]:
    """The columns that are there on request."""
    default = ["cell", *default_columns(dimension)]
    return [name for name in result_columns(dimension) if name not in default]


def input_column(name: Input, parameters: Collection[str]) -> str:
    """The column of a parameter or an option: its name, with a prefix if that is taken."""
    if not isinstance(name, str):
        return f"option_{name.name}" if name.name in parameters else name.name
    if name not in OF_MODEL and (name in result_columns(2) or name in result_columns(3)):
        return f"parameter_{name}"
    return name


def check_columns(names: Sequence[str], known: Sequence[str]) -> list[str]:
    """The columns that these name, as CSV does or as tables and plots print them."""
    return list(dict.fromkeys(_named(name, known) for name in names))


def _named(name: str, known: Sequence[str]) -> str:
    if not isinstance(name, str):
        raise ArgumentError(f"{name!r} is not the name of a column", 'Give a text, such as "E1".')
    if name in known:
        return name
    printed = name.removesuffix("(°)").strip()
    word = re.sub(r"[ ,]", "_", spelt(printed))
    if printed == "λ" and "lame_lambda" in known:
        remedy = "Write lame_lambda for Lamé's constant, or lambda for the slenderness."
        raise UsageError(f"there is no column '{name}'", remedy)
    for column in (printed, word, PRINTED.get(word)):
        if column and column in known:
            return column
    likely = re.sub(r"^v(?=[\d_])", "nu", word)
    raise UsageError(f"there is no column '{name}'", suggestion(likely, known, "columns"))
