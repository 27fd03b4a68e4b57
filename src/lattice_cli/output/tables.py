"""A homogenized solid, and rows of them, as tables."""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import takewhile
from typing import Any

import numpy as np
from rich.text import Text

from ..mechanics.tensors import voigt
from ..studies.results.columns import find_column, summary_columns
from ..studies.results.derived import AVERAGES
from ..studies.results.heading import OK, Heading
from ..studies.results.result import Result
from ..studies.results.strengths import LIMITS
from .layout import BLANK, Columns, Page, has_gaps, listing, note, phrases, table, title
from .text import THEORY_NAMES, UNDETERMINED, assignments, number, percentage, symbol

AUXETIC = {"none": "no direction", "some": "some directions", "all": "all directions"}
STUBBY = "This is the beam model. A one-piece part is stiffer: --model solid gives it."


def units_notes(headings: Sequence[Heading], columns: Collection[str]) -> Page:
    """The units of a table of rows: once if its cells agree, and else for each."""
    texts = {heading.cell: moduli_units(heading) for heading in headings}
    if len(set(texts.values())) == 1:
        notes = [note(moduli_units(headings[0]))]
    else:
        notes = [note(f"{cell}: {text}") for cell, text in texts.items()]
    densities = {heading.density_unit for heading in headings}
    if "mass_density" in columns and len(densities) == 1 and None not in densities:
        notes.append(note(f"The mass density is in {densities.pop()}."))
    if sum(heading.units == "dimensionless" for heading in headings) > 1:
        notes.append(note("Each cell has its own A and l. --es 1 gives all moduli in one unit."))
    return notes + strength_notes(headings)


def strength_notes(headings: Sequence[Heading]) -> Page:
    """The units and the limits of the columns of strength, if there are any."""
    names = [name for heading in headings for name in heading.strengths]
    if not names:
        return []
    sentences = []
    if not all(name.endswith("_load") for name in names):
        sentences.append("The strengths under named loads are in the same units.")
    if any(name.endswith("_load") for name in names):
        sentences.append("Columns that end in _load are factors on --stress.")
    return [note(sentence) for sentence in (*sentences, *LIMITS)]


def with_unit(value: float, unit: str | None) -> str:
    return f"{number(value)} {unit or ''}".strip()


def moduli_units(heading: Heading) -> str:
    if heading.units == "dimensionless":
        size = "(l h)" if heading.cell_dimension == 2 else "l²"
        return f"Moduli are dimensionless, in units of EA/{size}."
    unit = "the units of the input" if heading.units == "unspecified" else heading.units
    return f"Moduli are in {unit}."


def model_words(heading: Heading) -> str:
    repeat = f", {'×'.join(map(str, heading.repeat))} cells" if heading.repeat else ""
    if heading.model == "solid":
        return f"{heading.dimension}D, solid{repeat}"
    if heading.extruded:
        return f"deep core along axis 3, {THEORY_NAMES[heading.theory]} walls{repeat}"
    return f"{heading.dimension}D, {THEORY_NAMES[heading.theory]} beams{repeat}"


def page_top(heading: Heading, parameters: dict[str, float], words: str = "") -> Page:
    page: Page = [title(heading.cell, words or model_words(heading))]
    if parameters:
        page.append(phrases(assignments(parameters, heading.angles)))
    return page


def voigt_note(dimension: int) -> Text:
    order = ", ".join(voigt.labels(dimension))
    return note(f"Voigt order {order}, with engineering shear strain.")


def overlap_note(result: Result) -> Page:
    holds = "the result holds for layered or microstructured beams."
    return [note(f"{result.overlap}:"), note(holds)] if result.overlap else []


def stubby_note(stubby: bool) -> Page:
    return [Text(STUBBY)] if stubby else []


def result_words(result: Result) -> str:
    """The model, and how well it was solved."""
    words = model_words(result.heading)
    if result.model == "solid":
        words += f", estimated error {percentage(result.error_estimate)}"
    return words


def sizes(result: Result) -> list[str]:
    heading = result.heading
    found = [f"reference length l = {with_unit(result.length, heading.length_unit)}"]
    if heading.dimension == 2 and heading.shaped:
        found.append(f"thickness h = {with_unit(result.thickness, heading.length_unit)}")
    for column in summary_columns(heading.dimension):
        value = result.summary[column.name]
        if not math.isnan(value):
            unit = column.kind.unit(heading) or ""
            found.append(f"{column.summary} {number(value, column.digits)} {unit}".strip())
    return found


def result_page(result: Result) -> Page:
    heading = result.heading
    page = page_top(heading, result.parameters, result_words(result))
    page += [phrases(sizes(result)), BLANK]
    page += [_symmetry(result), *_constants(result), BLANK]
    page += _tensors(result)
    page += _isotropic(result) if result.isotropic else _anisotropic(result)
    if result.strengths:
        page += [BLANK, Text("Strength", style="bold"), listing([result.strengths])]
    page += [BLANK, note(moduli_units(heading)), *strength_notes([heading])]
    page.append(voigt_note(heading.dimension))
    if has_gaps(result.constants.values(), result.stiffness.flat, result.compliance.flat):
        page.append(note(f"{UNDETERMINED} marks a value that this limit does not determine."))
    return page + overlap_note(result) + stubby_note(result.stubby and not result.overlap)


def _symmetry(result: Result) -> Text:
    words = result.symmetry.capitalize()
    if not math.isnan(result.symmetry_angle):
        words += f", with axes at {number(result.symmetry_angle)}°"
    if result.auxetic:
        words += f"; auxetic in {AUXETIC[result.auxetic]}"
    if result.mechanisms:
        words += "; a mechanism"
    return Text(words, style="bold")


def _constants(result: Result) -> Page:
    def group(*starts: str) -> dict[str, float]:
        return {symbol(name): x for name, x in result.constants.items() if name.startswith(starts)}

    coupling = group("eta")
    if result.heading.dimension == 2:
        return [listing([group("E", "G", "K"), group("nu"), coupling])]
    main = listing([group("E", "K"), group("G"), group("nu1", "nu23"), group("nu21", "nu3")])
    if not any(coupling.values()):
        return [main, note("All η are 0.")]
    items = list(coupling.items())
    return [main, BLANK, listing([dict(items[start : start + 6]) for start in (0, 6, 12)])]


def _tensors(result: Result) -> Page:
    labels = voigt.labels(result.heading.dimension)
    page: Page = []
    for name, matrix in (("Stiffness C", result.stiffness), ("Compliance S", result.compliance)):
        entries = matrix.T.tolist()
        columns: Columns = [("", labels)]
        columns += [("", column) for column in entries]
        rows = table(
            columns, labels=[0], digits=_digits_that_fit(entries), folded_headings=["", *labels]
        )
        page += [Text(name, style="bold"), rows, BLANK]
    return page


def _digits_that_fit(columns: list[list[float]]) -> int:
    """Six columns of signed exponents fit 80 characters only with four digits."""
    widths = [max(len(number(value)) for value in column) + 4 for column in columns]
    return 4 if len(columns) == 6 and sum(widths) > 78 else 6


def _isotropic(result: Result) -> Page:
    found = result.isotropic
    lame = ", ".join(assignments({"λ": found["lame_lambda"], "μ": found["lame_mu"]}))
    if result.heading.dimension == 3:
        return [Text(f"Lamé constants: {lame}")]
    solid = ", ".join(assignments({"E": found["E_plane_strain"], "ν": found["nu_plane_strain"]}))
    return [Text(f"2D Lamé constants: {lame}"), Text(f"Equivalent solid in plane strain: {solid}")]


def _anisotropic(result: Result) -> Page:
    index = Text(f"Universal anisotropy index {number(result.anisotropy)}")
    return [_extremes(result), BLANK, _averages(result), index]


def _averages(result: Result) -> Text:
    columns: Columns = [("Averages", [average.capitalize() for average in AVERAGES])]
    for name in ("E", "G", "K", "nu"):
        values = [result.averages[f"{name}_{average}"] for average in AVERAGES]
        columns.append((symbol(name), values))
    return table(columns, labels=[0])


def _extremes(result: Result) -> Text:
    columns: Columns = [("Extremes", ["least", "greatest"])]
    for name in ("E", "G", "nu") if result.heading.dimension == 2 else ("E",):
        ends = [f"{name}_min", f"{name}_max"]
        columns.append((symbol(name), [result.extremes[end] for end in ends]))
        columns.append(("", [_direction(result, end) for end in ends]))
    return table(columns, labels=[0])


def _direction(result: Result, extreme: str) -> str:
    if result.heading.dimension == 2:
        angle = result.extremes[f"{extreme}_angle"]
        return f"at {number(round(angle, 2))}°"
    components = [number(round(x, 3)) for x in result.extremes[f"{extreme}_direction"]]
    return f"along [{', '.join(components)}]"


def rows_page(columns: Mapping[str, Any], headings: Sequence[Heading] = ()) -> Page:
    """A row for each result of these cells. The status shows only if some point has none."""
    shown = dict(columns)
    if len(shown) > 1 and "status" in shown and set(shown["status"].tolist()) == {OK}:
        del shown["status"]
    laid_out = [shown_column(name, values, headings) for name, values in shown.items()]
    keys = len(list(takewhile(_names_rows, shown)))
    return [table(laid_out, keys=max(keys, 1))]


def _names_rows(name: str) -> bool:
    """Whether a column is an input, and not a result."""
    return name in ("cell", "model") or find_column(name) is None


def shown_column(name: str, values: Any, headings: Sequence[Heading]) -> tuple[str, list[Any]]:
    """A column's title and values: in degrees, if every cell that has it writes it so."""
    owners = [heading for heading in headings if name in heading.parameters]
    if owners and all(name in heading.angles for heading in owners):
        return f"{name} (°)", np.degrees(values).tolist()
    return symbol(name), np.asarray(values).tolist()
