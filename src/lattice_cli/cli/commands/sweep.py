"""`lattice sweep`: the elastic constants over a grid of parameter values."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ...errors import UsageError
from ...language import catalogue
from ...output.delimited import DELIMITED
from ...output.files import check_target, writing
from ...output.plots.charts.grids import Chart
from ...output.rows import RowFormat
from ...studies.parallel.executors import executor
from ...studies.planning.study import Study
from ...studies.results.comparing import comparison_problems
from ...studies.solid.solving import check_solid
from .. import completion
from ..batch import BadCell, attempt, end_batch, with_status, write_bad_cells
from ..columns import all_columns, brief_columns, measuring, tell_limits
from ..options import (
    Columns,
    Format,
    Jobs,
    KeepGoing,
    LoadStress,
    Log,
    NoHeader,
    Output,
    Points,
    Settings,
    cell_argument,
    column_names,
    data_format,
    file_option,
    option,
    with_settings,
)
from ..pictures import SweepPicture, Width, check_plotted
from ..sweep_run import SweepRun
from ..terminal import report, tell


@with_settings
def command(
    settings: Settings,
    cells: Annotated[
        list[str] | None, cell_argument(more=" One or more. Default: the paper's seven.")
    ] = None,
    points: Points = None,
    log: Log = None,
    columns: Columns = None,
    stress: LoadStress = None,
    format: Format = None,
    no_header: NoHeader = False,
    output: Output = None,
    plot: Annotated[
        Path | None, file_option("--plot", help="Draw the columns to a PNG, SVG or PDF.")
    ] = None,
    x: Annotated[
        str | None,
        option(
            "--x",
            metavar="COLUMN",
            help="The picture's x axis. Default: the first range.",
            autocompletion=completion.columns,
        ),
    ] = None,
    logx: Annotated[bool, typer.Option("--logx", help="Make the x axis logarithmic.")] = False,
    logy: Annotated[bool, typer.Option("--logy", help="Make the y axis logarithmic.")] = False,
    overlay: Annotated[
        bool, typer.Option("--overlay", help="Draw columns of one kind in one panel.")
    ] = False,
    width: Width = None,
    polar: Annotated[
        bool, typer.Option("--polar", help="Draw an angle in degrees on polar axes.")
    ] = False,
    keep_going: KeepGoing = False,
    jobs: Jobs = 1,
    scheduler: Annotated[
        str | None, option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Complete an interrupted -o file.")
    ] = False,
) -> None:
    """The elastic constants over a grid of parameter values.

    \b
    Examples:
      lattice sweep honeycomb --lambda 0:50 | head
      lattice sweep reentrant --set alpha=60:120:5 --phi 0,1.76 -o map.csv
      lattice sweep triangular --lambda 0:20 --phi 0,1,3 --plot curves.png
      lattice sweep bcc octet --density 1%:30% --es 1 --logx --logy --plot a.pdf
      lattice sweep kagome --repeat 20x20 --jitter 0.2 --seed 1:100 --jobs 2

    A value may be a range START:STOP (51 points), a range START:STOP:STEP, or a list such as
    0,1,inf. Several give their full grid, and the last varies fastest. The output is a table
    on a terminal, and CSV in a pipe.
    """
    plot_only = plot is not None and not (format or output or no_header) and sys.stdout.isatty()
    format = data_format(
        format, output, no_header, default="table" if sys.stdout.isatty() else "csv"
    )
    for target in (output, plot):
        check_target(target, cells or [])
    chart = Chart(x=x, logx=logx, logy=logy, overlay=overlay, polar=polar)
    _check_flags(format, output, plot, resume)
    check_plotted(plot, x=x, logx=logx, logy=logy, overlay=overlay, polar=polar, width=width)
    if not cells:
        cells = list(catalogue.PAPER)
        tell(f"no cell given, so sweeping the paper's seven: {', '.join(cells)}")
    read = [
        attempt(cell, partial(_study, settings, cell, points, log), keep_going) for cell in cells
    ]
    studies = [study for study in read if not isinstance(study, BadCell)]
    bad = {place: cell for place, cell in enumerate(read) if isinstance(cell, BadCell)}
    chosen = column_names(columns)
    written = with_status(chosen) if keep_going else chosen
    if not studies:
        names = written or ["cell", "status"]
        rows = RowFormat(name=format, columns=names, whole=False, header=not no_header)
        if not resume:  # the finished rows stay
            with writing(output) as file:
                write_bad_cells(file, rows, list(bad.values()))
        end_batch(read)
    studies = measuring(studies, chosen, stress)
    names = all_columns(studies, written)
    if format == "table" and not chosen:
        names = brief_columns(studies)
        if bad and "cell" not in names:
            names.insert(0, "cell")
    picture = SweepPicture(studies, chosen, chart, plot, width) if plot else None
    report("warning", comparison_problems(studies, names))
    rows = RowFormat(name=format, columns=names, whole=chosen is None, header=not no_header)
    run = SweepRun(
        studies, rows, plotted=picture.columns if picture else [], bad=bad, keep_going=keep_going
    )
    with executor(jobs, scheduler, tell) as workers:
        run.stream(workers, output, resume, quiet=plot_only)
    if picture:
        picture.save(run.collected)
    if format in DELIMITED or plot_only:
        tell_limits(studies)
    end_batch([*read, *run.unsolved.values()])


def _study(settings: Settings, cell: str, points: int | None, log: list[str] | None) -> Study:
    study = settings.study(cell, points, log)
    if study.solid:
        check_solid(study.template)
    return study


def _check_flags(format: str, output: Path | None, plot: Path | None, resume: bool) -> None:
    if resume and (output is None or format == "table" or plot):
        cause = "--resume needs a CSV, TSV, JSON or JSONL file, and no --plot"
        raise UsageError(cause, "Name it with -o.")
