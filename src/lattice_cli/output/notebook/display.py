"""Returned objects on one line, and as HTML. The HTML is the command's own page."""

from html import escape
from typing import Any

import numpy as np
from rich.text import Text

from ...errors import Problem
from ...studies.check import Report
from ...studies.design.design import Design
from ...studies.formula.formula import Formula
from ...studies.load import Loaded
from ...studies.results.heading import OK, Heading
from ...studies.results.result import Result
from ...studies.results.sweep import Sweep
from ...studies.results.sweeps import Sweeps
from ...studies.strength.strength import Strength
from ...studies.verify.verify import Verification
from ..designs import design_page
from ..layout import Page, Table, note, title
from ..reports import load_page, report_page
from ..strengths import strength_page
from ..tables import result_page, rows_page, units_notes
from ..text import assignments, counted, number, visible
from ..verifications import verification_page

MOST_ROWS = 20  # of a sweep, half of them from each end
MOST_NAMES = 4  # in a repr


def one_line(found: Any) -> str:
    facts = _facts(found)
    if problems := _problems(found):
        facts.append(counted(len(problems), "warning"))
    cells = _first_few([repr(heading.cell) for heading in _headings(found)])
    return visible(f"<{type(found).__name__} of {cells}: {', '.join(facts)}>")


def _facts(found: Any) -> list[str]:
    match found:
        case Result() if found.status != OK:
            return [found.status]
        case Result():
            modulus = f"E1 = {number(found.constants['E1'], 4)}"
            if found.heading.units not in ("dimensionless", "unspecified"):
                modulus += f" {found.heading.units}"
            return [found.symmetry, modulus, f"nu12 = {number(found.constants['nu12'], 4)}"]
        case Sweep() | Sweeps():
            facts = [counted(len(found), "point")]
            if varying := _varying(found):
                facts[0] += f" over {_first_few(varying)}"
            if failed := np.count_nonzero(found.status != OK):
                facts.append(f"{failed:,} without a result")
            return facts
        case Loaded():
            return [counted(len(found.nodes), "node"), counted(len(found.beams), "beam")]
        case Strength():
            return [f"loads {_first_few(list(found.loads))}"]
        case Report():
            return [counted(found.joints, "joint"), counted(found.beams, "beam")]
        case Design():
            values = _first_few(assignments(found.values, found.result.heading.angles))
            return ["reached" if found.reached else "not reached", values]
        case Verification():
            return [f"{found.model} model", f"the beams' E1 is {found.difference['E1']:+.1%}"]
    return [f"in {_first_few(list(found.symbols))}" if found.symbols else "no symbols"]


def _first_few(names: list[str]) -> str:
    if len(names) > MOST_NAMES:
        names = [*names[:MOST_NAMES], "..."]
    return ", ".join(names)


def _parts(found: Sweep | Sweeps) -> list[Sweep]:
    return list(found.cells.values()) if isinstance(found, Sweeps) else [found]


def _varying(found: Sweep | Sweeps) -> list[str]:
    studies = [part.origins[0].study for part in _parts(found)]
    return list(dict.fromkeys(study.column(name) for study in studies for name in study.varying))


def _headings(found: Any) -> list[Heading]:
    match found:
        case Sweeps():
            return [part.heading for part in _parts(found)]
        case Design():
            return [found.result.heading]
        case Verification():
            return [found.homogenized.heading]
    return [found.heading]


def _problems(found: Any) -> tuple[Problem, ...]:
    match found:
        case Report():
            return (*found.heading.problems, *found.findings)
        case Design():
            return found.result.problems
        case Verification():
            return (*found.homogenized.problems, *found.problems)
        case Formula():
            return found.heading.problems
    return found.problems


def html(found: Any) -> str:
    page = _page(found)
    problems = found.heading.problems if isinstance(found, Report) else _problems(found)
    page += [Text(visible(f"Warning: {problem.summary}")) for problem in problems]
    body = "".join(_element(item) for item in page if item.plain.strip())
    # The classes keep MathJax from reading a name with dollar signs as TeX.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _page(found: Any) -> Page:
    match found:
        case Result() if found.status != OK:
            return [title(found.heading.cell), note(f"No result: {found.status}.")]
        case Result():
            page = result_page(found)
            if found.strengths:
                page += rows_page({name: [x] for name, x in found.strengths.items()})
            return page
        case Sweep() | Sweeps():
            return _sweep_page(found)
        case Loaded():
            return load_page(found)
        case Strength():
            return strength_page(found)
        case Report():
            return report_page(found)
        case Design():
            return design_page(found)
        case Verification():
            return verification_page(found)
    from ..formulas.page import formula_page

    return formula_page(found)


def _sweep_page(found: Sweep | Sweeps) -> Page:
    headings = _headings(found)
    names = ["cell", *_varying(found), "E1", "E2", "E3", "G12", "nu12", "K", "relative_density"]
    names += [name for heading in headings for name in heading.strengths]
    if headings[0].model == "solid":
        names.append("error_estimate")
    rows = np.arange(len(found))
    remarks = []
    if len(rows) > MOST_ROWS:
        half = MOST_ROWS // 2
        rows = np.concatenate([rows[:half], rows[-half:]])
        remarks.append(note(f"The first and last {half} of {len(found):,}. to_pandas() has all."))
    columns = {name: found[name][rows] for name in [*names, "status"] if name in found}
    numbered = {"": rows.astype(str)} | columns
    return rows_page(numbered, headings) + remarks + units_notes(headings, columns)


def _element(item: Text) -> str:
    if not isinstance(item, Table):
        return f'<p style="white-space: pre-wrap">{escape(item.plain)}</p>'
    head, *rows = zip(*(column.cells for column in item.columns), strict=True)
    sides = ["left" if column.flush_left else "right" for column in item.columns]

    def line(tag: str, cells: tuple[str, ...]) -> str:
        # Numbers come padded, so that a fixed width aligns their decimal points.
        entries = [
            f'<{tag} style="text-align: {side}; white-space: pre">{escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        ]
        return f"<tr>{''.join(entries)}</tr>"

    top = f"<thead>{line('th', head)}</thead>" if any(head) else ""
    body = "".join(line("td", row) for row in rows)
    return f'<table style="font-family: monospace">{top}<tbody>{body}</tbody></table>'
