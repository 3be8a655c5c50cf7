"""Checking a reading against the rest of the file: what it leaves out, and what it takes in."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lswbook.core.checks import Floats, Integers
from lswbook.core.errors import InputError
from lswbook.reading.date_forms import month_number
from lswbook.reading.grid import EMPTY, NUMBER, Grid
from lswbook.reading.options import EMPTY_ROWS, Options
from lswbook.reading.questions import Question, one_line, quoted
from lswbook.reading.shapes import Mask
from lswbook.reading.table import NOTE, SUMMARY, Table
from lswbook.reading.time_column import SAMPLE, plain_numbers

_MOST_TO_SKIP = 10


def check_other_rows(
    table: Table, columns: list[int], notes: list[str], among: Mask | bool = True
) -> None:
    """Leave out a row with a number in the chosen columns only if it is plainly no observation."""
    grid, first, last = table.grid, table.rows[0], table.rows[-1]
    stray = np.logical_or.reduce([grid.holds(NUMBER, column) for column in columns]) & among
    stray[table.rows] = False
    if not stray.any():
        return
    filled = np.flatnonzero(~grid.blank_rows())
    left_out, doubtful = [], {}
    for row in map(int, np.flatnonzero(stray)):
        numbers = [j for j in columns if grid.kinds[row, j] & NUMBER]
        words = [cell for j, cell in enumerate(grid.cells[row]) if cell and j not in numbers]
        label = " ".join(words[:1]) if table.time is None else grid.cells[row, table.time]
        like_a_date = len(re.findall(r"\d", label)) >= 2 and len(label.split()) <= 3
        like_a_date |= row in (first - 1, last + 1) and len(re.findall(r"\d", label)) >= 8
        like_a_date &= not NOTE.match(label)
        adjoins = row > last or (row > filled[0] and row == first - 1)
        counts_columns = row < first and len(columns) > 2 and _counts_up(grid.cells[row, columns])
        unexplained = first < row < last or like_a_date or (adjoins and not label)
        if unexplained and not counts_columns and not any(map(SUMMARY.match, words)):
            doubtful[row] = (numbers[0], label)
        if row > first or (row == first - 1 and label and row > filled[0]):
            left_out.append(grid.place(row))
        if len(doubtful) > _MOST_TO_SKIP:
            break
    if doubtful:
        rows = list(doubtful)
        column, label = doubtful[rows[0]]
        why = f"has no date that can be read ({quoted(label)})"
        raise _not_observations(grid, rows, column, why)
    if left_out:
        notes.append(f"Left out as totals or notes: {', '.join(left_out[:10])}.")


def not_dates(table: Table, rows: Integers, faulty: Integers) -> InputError:
    """Return the error for labels that have the form of a date, but name none."""
    grid, rows = table.grid, rows[faulty]
    doubt = (
        f"{quoted(grid.cells[rows[0], table.time])} in {grid.place(rows[0])} is not a date, if read "
        "like the others. Correct it"
    )
    if grid.turned or len(rows) > 2:
        return Question(f"{doubt}, or have the values taken in their order.", "dates", [False])
    return Question(f"{doubt}, or leave it out.", "skip_rows", [grid.lines[rows].tolist()])


def _counts_up(cells: np.ndarray) -> bool:
    return bool((np.diff(plain_numbers(cells)) == 1).all())


def refuse_total(table: Table, rows: Integers, column: int, values: Floats) -> None:
    """With no dates to tell it apart, a last row may be the total of the others."""
    total, terms = np.nansum(values[:-1]), np.count_nonzero(values[:-1])
    stands_out = len(values) > 5 and abs(total) > np.fmax.reduce(np.abs(values[:-1]))
    if stands_out and terms > 2 and np.isclose(values[-1], total, rtol=1e-6, atol=0):
        raise _not_observations(table.grid, [rows[-1]], column, "is the sum of the rows above")


def _not_observations(grid: Grid, rows: list[int], column: int, why: str) -> InputError:
    doubt = f"The value {quoted(grid.cells[rows[0], column])} in {grid.place(rows[0])} {why}"
    if len(rows) > _MOST_TO_SKIP:
        return InputError(f"{doubt}, nor have many more. Give each a date such as 2020-01-31.")
    more = len(rows) - 1
    doubt += f", and {more} more {'is' if more == 1 else 'are'} like it." if more else "."
    if grid.turned:
        return InputError(f"{doubt} Correct or delete it.")
    return Question(
        f"{doubt} Correct it, or leave it out.", "skip_rows", [grid.lines[rows].tolist()]
    )


def refuse_split_numbers(table: Table) -> None:
    """In a comma-separated file, an unquoted 1,234 spills into a column that has no heading."""
    grid, names = table.grid, table.headings.names
    last_named = max((j for j, name in enumerate(names) if name), default=len(names))
    if grid.separator != "," or grid.turned or last_named >= len(names) - 1:
        return
    for column in range(last_named + 1, len(names)):
        spilt = grid.holds(NUMBER, column) & grid.holds(NUMBER, column - 1)
        if column - 1 not in table.spent and spilt[table.rows].any():
            row = table.rows[spilt[table.rows].argmax()]
            raise InputError(
                f"There are more cells in {grid.place(row)} than headings, so a comma may have split "
                f"the number {quoted(','.join(grid.cells[row, column - 1 : column + 1]))}. Put such "
                "numbers in quotation marks, or give every column a heading."
            )


def refuse_unplaced_rows(table: Table, rows: Integers, may_end_early: bool) -> None:
    """Spaces cannot show which value a short row lacks, unless the columns are aligned."""
    grid, columns = table.grid, table.numeric_columns()
    if grid.placed or len(columns) < 2:
        return
    rows = rows[:-1] if may_end_early else rows
    empty = grid.holds(EMPTY)[rows][:, columns]
    usual = empty.mean(axis=0) < 0.5 if len(rows) else np.zeros(len(columns), bool)
    short = rows[empty[:, usual].any(axis=1) & ~empty.all(axis=1)]
    if short.size:
        raise InputError(
            f"There are fewer values in {grid.place(short[0])} than in the others, and the spaces do "
            "not show which is absent. Write NA in its place."
        )


def refuse_numeric_heading(table: Table, options: Options) -> None:
    """pandas heads columns that have no name 0, 1, 2, which would pass for the first values."""
    grid, rows = table.grid, table.rows[:SAMPLE]
    if table.time is not None or options.heading is not None or any(table.headings.names):
        return
    top = grid.cells[rows[0]].tolist()
    if len(rows) < 3 or top != [str(number) for number in range(len(top))]:
        return
    below = grid.cells[rows[1:], 0][grid.holds(NUMBER, 0)[rows[1:]]]
    values = plain_numbers(np.array([cell.replace(",", ".") for cell in below], dtype=object))
    if len(top) > 1 or not (values == 0).any() or not any(map(str.isdecimal, below)):
        doubt = f"The first row, {quoted(', '.join(top))}, may be a heading or the first value."
        raise Question(doubt, "heading", [True, False])


def with_empty_rows(table: Table, choice: str | None, notes: list[str]) -> Table:
    """In a single column with no dates, an empty row may be a missing value."""
    grid, rows = table.grid, table.rows
    steps = np.diff(rows)
    count = int(steps.sum()) - len(steps)
    if table.time is not None or count == 0:
        return table
    blocks = np.diff(np.flatnonzero(np.append(True, steps > 1)))
    regular = np.ptp(blocks) == 0 and len(blocks) > (1 if len(rows) == len(blocks) + 1 else 3)
    spaced_out = regular and len(rows) - blocks.sum() <= blocks[0]
    one_column = np.sum(~grid.holds(EMPTY)[rows].all(axis=0)) == 1
    if choice is None and one_column and not spaced_out:
        first = grid.place(rows[np.argmax(steps > 1)] + 1)
        doubt = f"There is nothing in {first}, and no dates to tell whether a value is missing."
        raise Question(doubt, "empty_rows", EMPTY_ROWS)
    if choice == "missing":
        return replace(table, rows=np.arange(rows[0], rows[-1] + 1))
    notes.append(f"Empty rows were skipped, not counted as missing values: {count}.")
    return table


def refuse_stacked(table: Table, rows: Integers, options: Options) -> None:
    """With no dates to repeat, stacked series show only as equal blocks of one label each."""
    grid = table.grid
    if options.where or options.dates is False:
        return
    for column in range(grid.cells.shape[1]):
        if grid.kinds[rows, column].any():
            continue
        codes, labels = pd.factorize(grid.cells[rows, column])
        sizes = np.bincount(codes)
        in_blocks = (
            len(labels) > 1 and (np.diff(codes) >= 0).all() and sizes.min() == sizes.max() > 2
        )
        if in_blocks and not all(map(month_number, labels)):
            name = table.headings.label_of(column)
            raise Question(
                f"The rows fall into {len(labels)} equal blocks, so several series may be stacked. "
                "Choose one, or have all the rows taken in their order.",
                "where",
                [{name: one_line(label)} for label in labels],
                [("dates", False)],
            )
