"""Running a sweep batch by batch, and writing each as it is finished."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import IO, NamedTuple

from ..errors import LatticeError, Problem
from ..mechanics.arrays import Array, Progress, silent
from ..output.devices import is_device
from ..output.files import writing
from ..output.rows import RowFormat, sweep_columns
from ..output.text import counted
from ..studies.parallel.executors import Executor
from ..studies.planning.study import Study
from ..studies.results.heading import OK
from ..studies.results.result import fused_problem
from ..studies.solving import batches, solve
from .batch import BadCell
from .columns import joined_columns
from .resuming import FinishedRows, finished_rows, growing
from .terminal import Meter, report, report_failures

TABLE_ROWS = 500  # a table's columns are aligned over at least this many rows


class FinishedBatch(NamedTuple):
    """A batch is formatted where it is solved, since that is most of the work."""

    cell: int | None  # which of the sweep's studies it is of, if its cell could be read
    size: int
    text: str  # its rows, unless they are for a table
    columns: dict[str, Array]  # for a table or a plot
    mechanisms: int
    stubby: bool
    fused: bool
    failures: list[str]
    refusals: list[str]  # of strengths, at points that have their moduli
    fault: BadCell | None = None  # why it has no results at all


class BatchTask(NamedTuple):
    first_row: int
    run: Callable[[], FinishedBatch]


def finish_batch(
    study: Study,
    cell: int,
    points: range,
    rows: RowFormat,
    plotted: list[str],
    last: bool,
    progress: Progress,
    keep_going: bool,
) -> FinishedBatch:
    try:
        batch = solve(study, study.inputs(points.start, points.stop), progress)
    except LatticeError as error:
        if not keep_going:
            raise
        bad = BadCell(cell=study.heading.cell, problems=error.problems, size=len(points))
        return bad_batch(bad, cell, rows, plotted, last)
    if rows.name == "table":
        text = ""
        names = plotted + rows.columns
    else:
        text = rows.lines(batch, last)
        names = plotted
    return FinishedBatch(
        cell=cell,
        size=len(batch),
        text=text,
        columns=sweep_columns(batch, names),
        mechanisms=int((batch.mechanisms > 0).sum()),
        stubby=bool(batch.stubby.any()),
        fused=batch.fused,
        failures=batch.status[batch.status != OK].tolist(),
        refusals=batch.refusals[batch.refusals != ""].tolist(),
    )


def bad_batch(
    bad: BadCell, cell: int | None, rows: RowFormat, plotted: list[str], last: bool
) -> FinishedBatch:
    return FinishedBatch(
        cell=cell,
        size=bad.size,
        text="" if rows.name == "table" else bad.lines(rows, last),
        columns=bad.columns(plotted + rows.columns),
        mechanisms=0,
        stubby=False,
        fused=False,
        failures=[],
        refusals=[],
        fault=bad,
    )


class SweepRun:
    """The rows of one or more studies, numbered from 0 through them all."""

    def __init__(
        self,
        studies: Sequence[Study],
        rows: RowFormat,
        plotted: list[str],
        bad: dict[int, BadCell] | None = None,
        keep_going: bool = False,
    ) -> None:
        """`bad` has the cells that could not be read, by their places among all the cells."""
        self.cells: list[int | BadCell] = list(range(len(studies)))
        for place, cell in (bad or {}).items():
            self.cells.insert(place, cell)
        self.keep_going = keep_going
        self.unsolved: dict[int, BadCell] = {}  # the studies with a fault that solving showed
        self.studies = studies
        self.rows = rows
        self.total = sum(study.size for study in studies) + len(bad or {})
        self.plotted = plotted  # the columns to collect for a plot
        self.collected: list[list[dict[str, Array]]] = [[] for _ in studies]
        self.mechanisms = 0
        self.stubby = False
        self.fused: set[int] = set()  # the cells whose crossing beams the solid joins
        self.failures = 0
        self.reason = ""  # of the first failure
        self.refusals = 0
        self.refusal = ""  # the first

    def stream(self, workers: Executor, path: Path | None, resume: bool, quiet: bool) -> None:
        """Solve and write every row that is still to do. A quiet run writes none."""
        done = self._already_done(path) if resume and path else None
        first = done.rows if done else 0
        # Rows that scroll by on the terminal are their own progress display.
        scrolling = not quiet and path is None and sys.stdout.isatty()
        with Meter(self.total, wanted=not scrolling) as meter:
            meter("Sweeping", first)
            tasks = self._tasks(first, silent if workers.workers else meter)
            finished = self._tally(workers.results(task.run for task in tasks), meter)
            # A fault in the first batch must show before any file is opened.
            head = list(islice(finished, 1))
            finished = chain(head, finished)
            if quiet:
                list(finished)
            elif self.rows.name == "table":
                with writing(path) as file:
                    self._write_tables(finished, file)
            else:
                target = writing(path) if path is None or is_device(path) else growing(path, done)
                with target as file:
                    self._write_lines(finished, file, first)
        self._summarize()

    def _already_done(self, path: Path) -> FinishedRows | None:
        if is_device(path):
            cause = f"{path} is not a file that can be resumed, so the sweep starts again"
            report("warning", [Problem(cause, "Give -o the file's own name.")])
            return None
        return finished_rows(path, self.rows, self.total, self._line)

    def _tasks(self, first: int, progress: Progress = silent) -> Iterator[BatchTask]:
        """The batches from the one that holds row `first`."""
        offset = 0  # the rows of the studies before this one
        for cell in self.cells:
            if isinstance(cell, BadCell):
                if first <= offset:
                    last = offset + 1 == self.total
                    run = partial(bad_batch, cell, None, self.rows, self.plotted, last)
                    yield BatchTask(first_row=offset, run=run)
                offset += 1
                continue
            study = self.studies[cell]
            if first < offset + study.size:
                for points in batches(study, max(first - offset, 0)):
                    run = partial(
                        finish_batch,
                        study=study,
                        cell=cell,
                        points=points,
                        rows=self.rows,
                        plotted=self.plotted,
                        last=offset + points.stop == self.total,
                        progress=progress,
                        keep_going=self.keep_going,
                    )
                    yield BatchTask(first_row=offset + points.start, run=run)
            offset += study.size

    def _line(self, row: int) -> str:
        task = next(self._tasks(row))
        return task.run().text.split("\n")[row - task.first_row]

    def _tally(self, finished: Iterator[FinishedBatch], meter: Meter) -> Iterator[FinishedBatch]:
        for batch in finished:
            self.mechanisms += batch.mechanisms
            self.stubby |= batch.stubby
            if batch.fault and batch.cell is not None and batch.cell not in self.unsolved:
                self.unsolved[batch.cell] = batch.fault
                report("error", batch.fault.problems)
            if batch.fused and batch.cell is not None:
                self.fused.add(batch.cell)
            self.failures += len(batch.failures)
            if batch.failures and not self.reason:
                self.reason = batch.failures[0]
            self.refusals += len(batch.refusals)
            if batch.refusals and not self.refusal:
                self.refusal = batch.refusals[0]
            if self.plotted and batch.cell is not None:
                self.collected[batch.cell].append(batch.columns)
            meter("Sweeping", batch.size)
            yield batch

    def _write_lines(self, finished: Iterator[FinishedBatch], file: IO[str], first: int) -> None:
        """From row `first`, which in a resumed sweep may lie inside a batch."""
        task = next(self._tasks(first), None)
        already_written = first - task.first_row if task else 0
        if first == 0:
            file.write(self.rows.opening)
        for batch in finished:
            file.write(batch.text.split("\n", already_written)[-1])
            file.flush()
            already_written = 0
        file.write(self.rows.closing)

    def _write_tables(self, finished: Iterator[FinishedBatch], file: IO[str]) -> None:
        from ..output import layout, tables

        headings = [study.heading for study in self.studies]
        first, *others = self.studies
        top = [] if others else tables.page_top(first.heading, first.fixed_inputs)
        for group in _table_groups(finished):
            columns = joined_columns([batch.columns for batch in group], self.rows.columns)
            layout.show(top + tables.rows_page(columns, headings), file)
            top = []
        notes = tables.units_notes(headings, self.rows.columns)
        layout.show(notes + tables.stubby_note(self.stubby), file)

    def _summarize(self) -> None:
        for cell in sorted(self.fused):
            report("warning", [fused_problem(self.studies[cell].heading.cell)])
        if self.mechanisms:
            cause = f"the lattice is a mechanism at {counted(self.mechanisms, 'point')}"
            report("warning", [Problem(cause, "The moduli that this takes away are 0.")])
        if self.refusals:
            cause = f"at {counted(self.refusals, 'point')} there is {self.refusal}"
            report("warning", [Problem(cause, "The `status` column gives each reason.")])
        if self.failures == self.total:
            cause = f"no point of the sweep has a result: {self.reason}"
            remedy = "Check the values that were set. The `status` column gives each reason."
            report("warning", [Problem(cause, remedy)])
        elif self.failures:
            report_failures(self.failures, self.reason)


def _table_groups(finished: Iterator[FinishedBatch]) -> Iterator[list[FinishedBatch]]:
    """The batches, gathered until they fill a table."""
    group: list[FinishedBatch] = []
    for batch in finished:
        group.append(batch)
        if sum(member.size for member in group) >= TABLE_ROWS:
            yield group
            group = []
    if group:
        yield group
