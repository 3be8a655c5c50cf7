"""From a grid of cells to a series: locate it, read it, and check the reading against the file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd

from lswbook.core.checks import Integers
from lswbook.core.closed_times import listed_but_closed
from lswbook.core.errors import InputError
from lswbook.reading import audit, choosing, clocks, ordering, wrapping
from lswbook.reading.date_forms import are_split_years
from lswbook.reading.dates import parse_dates
from lswbook.reading.grid import CLOCK, MISSING, NUMBER, Grid
from lswbook.reading.options import Options
from lswbook.reading.questions import Question
from lswbook.reading.sections import choose_section
from lswbook.reading.table import Table, find_table
from lswbook.reading.time_column import counts_rows
from lswbook.reading.values import read_numeric_times, read_values, with_zeros
from lswbook.reading.wrapping import Run

Times: TypeAlias = Callable[[Integers], pd.Index]  # the times of some of a table's rows


def series_from(table: Table, options: Options, notes: list[str]) -> pd.Series:
    """Return the one series that the options pick out, oldest first."""
    audit.refuse_split_numbers(table)
    audit.refuse_numeric_heading(table, options)
    run = choosing.choose_columns(table, options)
    audit.check_other_rows(table, run.columns, notes)
    table = audit.with_empty_rows(table, options.empty_rows, notes)
    rows = choosing.choose_group(table, options.where)
    if table.dated or len(run.columns) == 1:
        audit.refuse_unplaced_rows(table, rows, may_end_early=len(run.columns) > 1)
    if table.dated and len(run.columns) == 1:
        rows = choosing.choose_frequency(table, rows, run.columns[0], options.frequency)
    times = partial(read_times, table, options=options, notes=notes)
    return assemble(table, rows, run, times, options, notes)


def assemble(
    table: Table, rows: Integers, run: Run, times: Times, options: Options, notes: list[str]
) -> pd.Series:
    """Return the series in the given rows and columns, oldest first."""
    read = _down_a_column if len(run.columns) == 1 else _along_the_rows
    y, rows = read(table, rows, run, times, options, notes)

    if not y.index.is_unique:
        if options.repeats is None:
            choosing.refuse_repeats(table, rows, run.columns, y.index, options.where)
        y = y.dropna().groupby(level=0).agg(options.repeats)
    if not ordering.in_order(y.index):
        notes.append("The rows were not in order of time, and were sorted.")
    y = _trimmed(y.sort_index())
    if y.hasnans and (closed := listed_but_closed(y.index, y.isna().to_numpy())).any():
        notes.append(
            f"Times that never have a value, such as weekends, were left out: {closed.sum():,}."
        )
        y = y[~closed]
    if options.frequency is not None:
        choosing.check_frequency(y.index, options.frequency)
    return y


def prepared(grid: Grid, options: Options) -> Grid:
    """Apply the options that change cells, or leave rows out."""
    if options.skip_rows:
        grid = grid.take(~np.isin(grid.lines, options.skip_rows))
    if options.heading and len(grid.cells):
        kinds, top = grid.kinds.copy(), int(grid.blank_rows().argmin())
        kinds[top] = np.where(kinds[top] & MISSING, kinds[top], 0)
        grid = replace(grid, kinds=kinds)
    return with_zeros(grid, options.zero) if options.zero else grid


def locate(grid: Grid, options: Options, notes: list[str]) -> Table:
    """Return the only table of a grid, or the one that the options pick out."""
    grid = prepared(grid, options)
    decided: list[str] = []
    table = find_table(grid, options, decided)
    if (section := choose_section(table, options, notes)) is None:
        notes += decided
        return table
    lines = table.grid.lines[section]
    return find_table(grid.take(np.isin(grid.lines, lines)), options, notes)


def _down_a_column(
    table: Table, rows: Integers, run: Run, times: Times, options: Options, notes: list[str]
) -> tuple[pd.Series, Integers]:
    [column] = run.columns
    try:
        values = read_values(table, rows, column, options, notes)
    except Question as question:
        raise _or_a_second_table(question, table, rows, options) from None
    if table.time is None or options.dates is False:
        audit.refuse_total(table, rows, column, values)
        index = pd.RangeIndex(len(rows))
    else:
        index = times(rows)
    if table.time is None or counts_rows(table.grid.cells[rows, table.time]):
        audit.refuse_stacked(table, rows, options)
    fiscal = table.split_years or options.fiscal_year is not None
    if isinstance(index, pd.DatetimeIndex) and (fiscal or not ordering.in_order(index)):
        index = ordering.carried_over(index, table.joined, notes)
        whole_dates = not table.joined and (index.day != 1).any()
        if index.is_unique and not whole_dates:
            index = ordering.with_fiscal_years(index, options.fiscal_year, table.split_years, notes)
        ordering.refuse_swapped_days(index)
    return pd.Series(values, index, name=table.headings.names[column] or None), rows


def _or_a_second_table(
    question: Question, table: Table, rows: Integers, options: Options
) -> Question:
    """With no dates, a word among the values may also be the heading of another series."""
    if table.time is not None or question.option != "missing" or options.table is not None:
        return question
    if choose_section(table, replace(options, table=1), []) is None:
        return question
    doubt = f"{question.doubt} If it heads a second table, choose one."
    return Question(doubt, "table", [1, 2], question.remedies)


def _along_the_rows(
    table: Table, rows: Integers, run: Run, times: Times, options: Options, notes: list[str]
) -> tuple[pd.Series, Integers]:
    index = None
    if table.time is not None and options.dates is not False:
        starts = times(rows)
        order = np.argsort(starts, kind="stable")
        rows, starts = rows[order], starts[order]
        index = wrapping.spread(starts, run, notes)
        if index is None and not starts.is_unique:
            choosing.refuse_repeats(table, rows, run.columns, starts, options.where)
    if index is None:
        rows, columns = wrapping.cells_in_order(table, rows, run)
        notes.append("The values were read along the rows, as one series with no dates.")
        return pd.Series(read_values(table, rows, columns, options, notes)), rows

    labels = table.grid.cells[rows, table.time]
    real = ~index.isna()
    rows, columns = np.repeat(rows, len(run.columns)), np.tile(run.columns, len(rows))
    rows, columns, index = rows[real], columns[real], index[real]
    if run.unit == "M" and index.is_unique:
        split = are_split_years(labels)
        index = ordering.with_fiscal_years(index, options.fiscal_year, split, notes)
    return pd.Series(read_values(table, rows, columns, options, notes), index), rows


def read_times(
    table: Table, rows: Integers, options: Options, notes: list[str], as_written: bool = False
) -> pd.Index:
    """Return the date, time of day or number that labels each row.

    Numbers that count the rows start from 0, unless they are wanted ``as_written``.
    """
    assert table.time is not None
    grid = table.grid
    cells = grid.cells[rows, table.time]
    if table.dated:
        refuse = partial(audit.not_dates, table, rows)
        return parse_dates(cells, options.date_order, options.century, refuse, notes)
    if grid.holds(CLOCK, table.time)[rows].all():
        # Beside a label that changes, a clock that starts again may belong to another series.
        labels = grid.cells[rows][:, ~grid.holds(NUMBER | MISSING | CLOCK)[rows].any(axis=0)]
        notes.append("The times have no date, and count from the first midnight.")
        return clocks.elapsed(cells, runs_on=bool((labels == labels[0]).all()))
    times = read_numeric_times(table, rows, options)
    whole = ((times % 1 == 0) & (np.abs(times) < 2**53)).all()
    index = pd.Index(times.astype(np.int64) if whole else times)
    # Row numbers tell the order and nothing more, so they give way to positions.
    return index - index.min() if counts_rows(cells) and not as_written else index


def _trimmed(y: pd.Series) -> pd.Series:
    present = np.flatnonzero(y.notna())
    if present.size == 0:
        raise InputError("Every value of the series is missing. Choose another.")
    return y.iloc[present[0] : present[-1] + 1]
