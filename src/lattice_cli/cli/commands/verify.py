"""`lattice verify`: the homogenized constants beside those of a finer model."""

from functools import partial
from pathlib import Path
from typing import IO, Annotated

import typer

from ...errors import AnalysisError
from ...language.loading import load_cell
from ...mechanics.arrays import silent
from ...output import layout, tables, verifications
from ...output.delimited import DELIMITED, delimited
from ...output.files import check_target, writing
from ...output.records import json_document
from ...output.rows import column_records, csv_text
from ...studies.parallel.executors import Executor, executor
from ...studies.planning.study import Study
from ...studies.results.columns import check_columns
from ...studies.results.heading import OK
from ...studies.verify.models import DEFAULT_MODELS, MODELS, Method, find_models
from ...studies.verify.struts import BeamsOfSolid
from ...studies.verify.verify import (
    Comparison,
    compare,
    comparisons,
    read_methods,
    solid_reads,
    with_same_struts,
)
from ..options import (
    CellArgument,
    Columns,
    Format,
    Jobs,
    Log,
    NoHeader,
    Output,
    Points,
    Settings,
    column_names,
    data_format,
    file_option,
    option,
    with_settings,
)
from ..pictures import Width, check_picture, check_plotted
from ..terminal import Meter, report, report_failures
from ..verification_picture import VerificationPicture

MODEL_HELP = (
    f"{', '.join(MODELS)}, or a list. Default: {DEFAULT_MODELS[2]}; {DEFAULT_MODELS[3]} in 3D."
)


@with_settings
def command(
    settings: Settings,
    cell: CellArgument,
    model: Annotated[str | None, option("--model", metavar="NAME", help=MODEL_HELP)] = None,
    cells: Annotated[
        str | None, option("--cells", metavar="NxM", help="The specimen's size. Default: 20x20.")
    ] = None,
    tolerance: Annotated[
        str | None,
        option(
            "--tolerance",
            metavar="ERROR",
            help="The meshes' relative error. Default: 0.01; 0.001 in 2D.",
        ),
    ] = None,
    both: Annotated[bool, typer.Option("--compare", help="Run both beam theories.")] = False,
    points: Points = None,
    log: Log = None,
    columns: Columns = None,
    format: Format = None,
    no_header: NoHeader = False,
    output: Output = None,
    plot: Annotated[
        Path | None,
        file_option("--plot", help="Draw the models over a range, or the solid's stress."),
    ] = None,
    width: Width = None,
    jobs: Jobs = 1,
) -> None:
    """The homogenized constants beside those of a finer model.

    \b
    Examples:
      lattice verify cell.yaml
      lattice verify octet --density 0.26 --es 110GPa --plot stress.png
      lattice verify triangular --model layered --lambda 2:30:4 --plot curves.pdf

    The solid is the part made in one piece, which in 2D is the plate. The specimen is a finite
    patch of beams, and the layered model makes each beam a plane solid; both are for 2D.
    Values may be ranges, as in `lattice sweep`. With the solid, --density is its true fraction.
    """
    format = data_format(format, output, no_header)
    chosen = column_names(columns)
    check_target(output, [cell])
    check_plotted(plot, width=width)
    if plot:
        check_picture(plot, [cell])
    template = load_cell(cell)
    if model is None:
        model = DEFAULT_MODELS[template.dimension]
    models = find_models([name.strip().lower() for name in model.split(",")])
    study = with_same_struts(settings.study(template, points, log, solid_reads(models)), models)
    methods = read_methods(study, models, cells, tolerance)
    if chosen:
        known = verifications.comparison_names(study.input_columns, template.dimension)
        chosen = check_columns(chosen, known)
    picture = VerificationPicture(study, models, chosen, plot, width) if plot else None
    theories = [study.with_theory(euler) for euler in (True, False)] if both else [study]
    with executor(jobs) as workers:
        if study.varying:
            rows = _compare_ranges(theories, methods, workers)
        else:
            rows = _compare_point(theories, methods, workers, stress=picture is not None)
    _report_problems(rows)
    single = not study.varying and len(rows) == 1
    if format == "table" and study.varying and not chosen:
        chosen = _brief_columns(theories, methods)
    with writing(output) as file:
        _write(file, format, rows, chosen, single, header=not no_header)
        if format == "table" and isinstance(study, BeamsOfSolid):
            layout.show(verifications.true_density_note(), file)
    if picture:
        picture.save(rows)


def _write(
    file: IO[str],
    format: str,
    rows: list[Comparison],
    chosen: list[str] | None,
    single: bool,
    header: bool,
) -> None:
    columns = verifications.comparison_columns(rows)
    columns = {name: columns[name] for name in chosen or columns}
    if format in DELIMITED:
        file.write(delimited(csv_text(columns), format, header))
    elif format != "table":
        if chosen:
            records = column_records(columns)
        else:
            records = [verifications.comparison_record(row) for row in rows]
        file.write(json_document(records[0] if single else records, format))
    elif chosen:
        headings = [rows[0].homogenized.heading]
        notes = tables.units_notes(headings, columns)
        layout.show(tables.rows_page(columns, headings) + notes, file)
    else:
        found = [row.verification for row in rows if row.verification]
        layout.show(layout.stacked(map(verifications.verification_page, found)), file)


def _compare_point(
    theories: list[Study], methods: list[Method], workers: Executor, stress: bool
) -> list[Comparison]:
    """A fault stops the run. The workers share the joints of a solid."""
    rows: list[Comparison] = []
    with Meter() as meter:
        for method in methods:
            found = compare(theories, 0, method._replace(stress=stress, run=workers.results), meter)
            rows += map(Comparison.of, found)
    return rows


def _compare_ranges(
    theories: list[Study], methods: list[Method], workers: Executor
) -> list[Comparison]:
    """By model, then theory, then point. A fault keeps its row. The workers share the points."""
    size = theories[0].size
    rows: list[Comparison] = []
    with Meter(size * len(methods)) as meter:
        progress = silent if workers.workers else meter
        for method in methods:
            tasks = (partial(comparisons, theories, at, method, progress) for at in range(size))
            by_point = []
            for of_point in workers.results(tasks):
                by_point.append(of_point)
                meter("Verifying", 1)
            for of_theory in zip(*by_point, strict=True):
                rows += of_theory
    return rows


def _report_problems(rows: list[Comparison]) -> None:
    failures = [row.status for row in rows if row.status != OK]
    if len(failures) == len(rows):
        raise AnalysisError(failures[0], "No point of the range has a result.")
    problems = dict.fromkeys(
        problem for row in rows if row.verification for problem in row.verification.problems
    )
    report("warning", problems)
    if failures:
        report_failures(len(failures), failures[0])


def _brief_columns(theories: list[Study], methods: list[Method]) -> list[str]:
    """As many as a table has room for."""
    study = theories[0]
    names = []
    if len(methods) > 1:
        names.append("model")
    if len(theories) > 1:
        names.append("theory")
    names += [study.column(name) for name in study.varying]
    for name in verifications.MAIN_CONSTANTS[study.heading.dimension]:
        names += [name, f"{name}_reference"]
    return [*names, "status"]
