"""`lattice homogenize`: the equivalent solid of each cell, at one point."""

from functools import partial
from typing import IO, Annotated

from ...output import layout, tables
from ...output.delimited import DELIMITED
from ...output.files import check_target, writing
from ...studies.parallel.executors import executor
from ...studies.planning.study import Study
from ...studies.results.comparing import comparison_problems
from ...studies.results.result import fused_problem, mechanism_problem
from ...studies.results.sweep import Sweep
from ...studies.solving import solve_one
from ..batch import BadCell, attempt, end_batch, with_status
from ..columns import all_columns, joined_columns, measuring, tell_limits
from ..options import (
    Columns,
    Format,
    Jobs,
    KeepGoing,
    LoadStress,
    NoHeader,
    Output,
    Settings,
    cell_argument,
    column_names,
    data_format,
    with_settings,
)
from ..terminal import Meter, report, tell


@with_settings
def command(
    settings: Settings,
    cells: Annotated[list[str], cell_argument(more=" One or more.")],
    columns: Columns = None,
    stress: LoadStress = None,
    format: Format = None,
    no_header: NoHeader = False,
    output: Output = None,
    keep_going: KeepGoing = False,
    jobs: Jobs = 1,
) -> None:
    """The stiffness, compliance and elastic constants of a cell.

    \b
    Examples:
      lattice homogenize honeycomb
      lattice homogenize cell.yaml --lambda 10 --format json
      lattice homogenize reentrant --set alpha=70 --angle 30
      lattice homogenize octet --density 0.1 --es 110GPa
      lattice homogenize octet --density 0.26 --es 110GPa --model solid
      lattice homogenize cells/*.yaml --keep-going -o results.tsv
    """
    format = data_format(format, output, no_header)
    chosen = column_names(columns)
    if keep_going:
        chosen = with_status(chosen)
    check_target(output, cells)
    read = [attempt(cell, partial(_study, settings, cell), keep_going) for cell in cells]
    studies = [study for study in read if not isinstance(study, BadCell)]
    whole = format not in DELIMITED and chosen is None  # whole results, and not columns
    names = chosen or ["cell", "status"]
    if studies:
        studies = measuring(studies, chosen, stress)
        names = [] if whole else all_columns(studies, chosen)
        report("warning", comparison_problems(studies, names))
    solved: list[Sweep | BadCell] = []
    waiting = iter(studies)
    with executor(jobs, notice=tell) as workers, Meter() as meter:
        for cell, outcome in zip(cells, read, strict=True):
            if isinstance(outcome, BadCell):
                solved.append(outcome)
            else:
                work = partial(solve_one, next(waiting), meter, workers.results)
                solved.append(attempt(cell, work, keep_going))
    for batch in _good(solved):
        if batch.mechanisms[0]:
            report("warning", [mechanism_problem(batch.heading.cell, batch.mechanisms[0])])
        if batch.fused:
            report("warning", [fused_problem(batch.heading.cell)])
    with writing(output) as file:
        if format == "table" and whole:
            layout.show(layout.stacked(map(_page, solved)), file)
        else:
            _write_rows(file, format, solved, names, whole, header=not no_header)
    if format in DELIMITED:
        tell_limits(studies)
    end_batch(solved)


def _study(settings: Settings, cell: str) -> Study:
    return settings.study(cell).single()


def _good(solved: list[Sweep | BadCell]) -> list[Sweep]:
    return [batch for batch in solved if not isinstance(batch, BadCell)]


def _page(batch: Sweep | BadCell) -> layout.Page:
    if isinstance(batch, BadCell):
        return [layout.title(batch.cell, batch.status)]
    return tables.result_page(batch[0])


def _write_rows(
    file: IO[str],
    format: str,
    solved: list[Sweep | BadCell],
    names: list[str],
    whole: bool,
    header: bool,
) -> None:
    """One row or record for each cell."""
    from ...output.records import json_text
    from ...output.rows import RowFormat

    rows = RowFormat(name=format, columns=names, whole=whole, header=header)
    if format == "table":
        layout.show(_table(solved, names), file)
    elif format == "json":
        records = []
        for batch in solved:
            if isinstance(batch, BadCell):
                records.append(batch.record() if whole else batch.record(names))
            else:
                records += rows.records(batch)
        file.write(json_text(records if len(records) > 1 else records[0]))
    else:
        file.write(rows.opening)
        for batch in solved:
            if isinstance(batch, BadCell):
                file.write(batch.lines(rows, last=True))
            else:
                file.write(rows.lines(batch, last=True))


def _table(solved: list[Sweep | BadCell], names: list[str]) -> layout.Page:
    from ...output.rows import sweep_columns

    parts = [
        batch.columns(names) if isinstance(batch, BadCell) else sweep_columns(batch, names)
        for batch in solved
    ]
    good = _good(solved)
    headings = [batch.heading for batch in good]
    page = tables.rows_page(joined_columns(parts, names), headings)
    page += tables.units_notes(headings, names)
    return page + tables.stubby_note(any(batch.stubby[0] for batch in good))
