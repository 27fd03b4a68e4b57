"""A design as a cell file."""

import re

import numpy as np

from ...errors import AnalysisError, CellError
from ...language.loading import parse_cell
from ...language.rewriting import with_values
from ...mechanics.arrays import Array
from ..planning.options import ES, RHO_S, SIZE, STRUT, YIELD_STRESS, NumericOption, Options
from ..planning.plan import plan
from ..planning.sizing import sets_lambda, thickening
from ..planning.study import Study
from ..solving import solve_one
from .design import Design

NEEDS = "# This design needs the options "


def saved_cell(study: Study, design: Design) -> tuple[str, list[str]]:
    """The cell's text at the design's values, and the options that a file cannot hold."""
    found = design.result.parameters
    names = [name for name in study.axes if isinstance(name, str)]
    held = None  # the option that the file holds, as its lambda
    if sets_lambda(study):
        names.append("lambda")
        held = thickening(study.axes)
    values = {name: found[study.column(name)] for name in names}
    angles = [name for name in names if study.column(name) in study.heading.angles]
    options = {
        option: found[study.column(option)]
        for option in study.axes
        if isinstance(option, NumericOption) and option is not held
    }
    theory = "timoshenko"
    if study.euler:
        if _phi_holds_the_theory(study):
            values["phi"] = 0.0
        else:
            theory = "euler"
    text = with_values(study.template, values, angles)
    expected = design.result.stiffness
    if study.solid:  # its beams show as well whether the file joins the same parts
        beams = plan(study.template, values | options, {"repeat": study.repeat or 1})
        expected = solve_one(beams).stiffness[0]
    if not _gives_stiffness(study, text, options, theory, expected):
        cause = "parts of the cell touch at these values, and a file would join them"
        remedy = "Narrow the ranges, or pass the values with --set. Nothing was saved."
        raise AnalysisError(cause, remedy)
    flags = _flags(study, options, theory)
    return _with_comment(text, flags), flags


def _with_comment(text: str, flags: list[str]) -> str:
    """The options as a last comment, in place of those of an earlier design."""
    text = re.sub(rf"(?m)^{NEEDS}.*\n?", "", text)
    if not flags or text.lstrip().startswith("{"):  # JSON has no comments
        return text
    return text.removesuffix("\n") + "\n" + NEEDS + " ".join(flags) + "\n"


def _phi_holds_the_theory(study: Study) -> bool:
    """Whether phi = 0 in the file makes every beam an Euler beam, and changes nothing else."""
    for section in study.template.description.sections:
        if "phi" not in section.given or section.given["phi"].expression.text != "phi":
            return False
    return "phi" not in study.instance(study.inputs(0, 1)).scope.used()


def _gives_stiffness(
    study: Study, text: str, options: dict[NumericOption, float], theory: str, expected: Array
) -> bool:
    """Read the text back and solve it, since joints are found at the values that a file has."""
    try:
        cell = parse_cell(text, "the saved cell", study.template.name)
        same = Options(theory=theory, repeat=study.repeat or 1, extrude=study.heading.extruded)
        again = solve_one(plan(cell, options, same, may_extrude=True))
    except CellError:
        return False
    largest = np.nan_to_num(expected, posinf=0).max()
    return np.allclose(
        again.stiffness[0], expected, rtol=1e-8, atol=1e-12 * largest, equal_nan=True
    )


def _flags(study: Study, options: dict[NumericOption, float], theory: str) -> list[str]:
    """The options as they are typed on the command line."""
    heading = study.heading
    stress_unit = None if heading.units == "unspecified" else heading.units
    units = {
        ES: stress_unit,
        YIELD_STRESS: stress_unit,
        RHO_S: heading.density_unit,
        SIZE: heading.length_unit,
        STRUT: heading.length_unit,
    }
    flags = []
    for option, value in options.items():
        flags.append(f"{option} {value:.15g}{units.get(option) or ''}")
    if study.solid:
        flags.append(f"--model solid --tolerance {heading.tolerance:g}")
    if heading.extruded:
        flags.append("--extrude")
    if theory == "euler":
        flags.append("--theory euler")
    if study.repeat:
        flags.append("--repeat " + "x".join(map(str, study.repeat)))
    return flags
