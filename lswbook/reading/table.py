"""Finding the table among titles, notes and totals."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lswbook.core.checks import Integers
from lswbook.core.errors import InputError
from lswbook.reading import time_column
from lswbook.reading.clocks import clock_column
from lswbook.reading.coded_dates import with_coded_dates
from lswbook.reading.date_parts import join_parts
from lswbook.reading.grid import CLOCK, DATE, EMPTY, MISSING, NUMBER, Grid
from lswbook.reading.headings import Headings
from lswbook.reading.numbers import proven_marks, unsaved_formula
from lswbook.reading.options import Options
from lswbook.reading.questions import Question, quoted
from lswbook.reading.serial_dates import serial_column, with_serial_dates
from lswbook.reading.shapes import Mask, by_shape

SUMMARY = re.compile(
    r"\W*(?:\S+ )?(?:(?:sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min|max|count)\b",
    re.I,
)
NOTE = re.compile(
    r"\W*(?:source|notes?|footnotes?|table|updated|base|page|copyright)\b|[#©*]", re.I
)
_MISTYPED = re.compile(r"(?:\S+ )?[-+<>~]?\d[\d.,]{0,20}\S?[\d.,]{0,20}|-?inf(?:inity)?", re.I)
_MOST_SERIES_ACROSS = 20_000


@dataclass(frozen=True)
class Table:
    """The rows of a grid that hold observations.

    ``time`` is the column that orders them, if any, and ``dated`` says whether it holds dates.
    ``spent`` are the columns that cannot be the series. ``joined`` says that the dates came from
    several columns, and ``split_years`` that their years were written like 2019/20.
    """

    grid: Grid
    rows: Integers
    time: int | None
    dated: bool
    spent: list[int]
    headings: Headings
    joined: bool = False
    split_years: bool = False

    def numeric_columns(self) -> list[int]:
        """Return the columns that could be a series, even one with many faulty cells."""
        kinds = self.grid.kinds[self.rows].T
        return [
            column
            for column, cells in enumerate(kinds)
            if column not in self.spent
            and 5 * np.count_nonzero(cells & NUMBER)
            > len(cells) - np.count_nonzero(cells & MISSING)
        ]

    @cached_property
    def decimal_marks(self) -> frozenset[str]:
        """The decimal marks that the numbers near the top, in any column, prove to be in use."""
        near = self.grid.take(self.rows[:2000])
        written = near.holds(NUMBER) & ~near.stored
        written[:, self.spent] = False
        texts = near.cells[written]
        return frozenset(proven_marks(texts, list(by_shape(texts))))


def find_table(grid: Grid, options: Options, notes: list[str]) -> Table:
    """Locate the observations, and the column that tells their time."""
    dates = options.dates
    if not grid.holds(NUMBER).any():
        raise InputError("No numbers were found in the file. It needs one value to a row.")
    grid = time_column.without_point_zero(_without_span_of_years(grid))
    grid = with_coded_dates(grid, notes)
    found = time_column.date_columns(grid)
    if len(grid.cells) <= _MOST_SERIES_ACROSS:
        grid, found = _upright(grid, found, dates)
    blocks = side_by_side(grid)
    found = list(blocks) or found
    if dates is not None and dates is not False:
        found = [_table(grid, found[0] if found else None).headings.find(dates, "dates")]
    elif blocks and options.column is not None:
        column = _table(grid, found[0]).headings.find(options.column, "column")
        found = [time for time, block in blocks.items() if column in block] or found
    if len(found) > 1 and dates is None and not _same_dates(grid, found):
        names = _table(grid, found[0]).headings.choices(found)
        raise Question("More than one column holds dates.", "dates", names)
    searches = (
        search(grid) for search in (serial_column, clock_column, time_column.counter_column)
    )
    time = found[0] if found else next((column for column in searches if column is not None), None)
    if time is None:
        _refuse_formulas(grid)
        table = _table(grid, None)
    else:
        grid = with_serial_dates(grid, time, options.epoch, notes)
        grid, parts, split_years = join_parts(grid, time, notes)
        beside = [j for other, block in blocks.items() if other != time for j in (other, *block)]
        table = _table(grid, time, (*parts, *found, *beside))
        table = replace(table, joined=bool(parts), split_years=split_years)
    if not table.dated and dates is None:
        _refuse_unread_dates(table)
    return table


def _without_span_of_years(grid: Grid) -> Grid:
    """Climate indices start with a row that holds only their first and last years."""
    top = int(grid.holds(NUMBER, 0).argmax())
    cells = [cell for cell in grid.cells[top] if cell]
    if len(cells) == 2 < grid.cells.shape[1] and all(re.fullmatch(r"\d{4}", c) for c in cells):
        below = grid.cells[top + 1 :, 0]
        if cells[0] in below[:1] and cells[1] in below:
            return grid.take(np.arange(len(grid.cells)) != top)
    return grid


def _upright(grid: Grid, down: list[int], dates: str | int | bool | None) -> tuple[Grid, list[int]]:
    """Turn the grid on its side if dates run along a row, and no column has more than a few."""
    most = max((grid.holds(DATE, column).sum() for column in down), default=0)
    if most > 3 or grid.cells.shape[1] <= 3 or dates is False:
        return grid, down
    across = grid.transposed()
    found = time_column.date_columns(across)
    if not found or across.holds(DATE, found[0]).sum() <= most + 2 * bool(down):
        return grid, down
    return (across, found[:1]) if dates is None or side_by_side(across) else (grid, down)


def side_by_side(grid: Grid) -> dict[int, range]:
    """Return the columns of each table, if several stand abreast, each with its own dates."""
    found = time_column.date_columns(grid, short_too=True) if grid.cells.shape[1] > 3 else []
    if len(found) < 2 or _same_dates(grid, found):
        return {}
    ends = [*found[1:], grid.cells.shape[1]]
    blocks = {time: range(time + 1, end) for time, end in zip(found, ends, strict=True)}
    names = {time_column.heading(grid, time) for time in found}
    parted = all(grid.holds(EMPTY, time - 1).all() for time in found[1:])
    filled = all(grid.holds(NUMBER)[:, block].any() for block in blocks.values())
    return blocks if filled and (parted or (len(names) == 1 and "" not in names)) else {}


def _same_dates(grid: Grid, columns: list[int]) -> bool:
    cells = grid.cells[grid.holds(DATE)[:, columns].any(axis=1)][:, columns]
    return bool((cells == cells[:, :1]).all())


def _table(grid: Grid, time: int | None, spent: tuple[int, ...] = ()) -> Table:
    if time is None:
        rows, dated = _rows_of_numbers(grid), False
    else:
        beside = time_column.beside_numbers(grid, time)
        dated = _holds_dates(grid, time, beside)
        rows = _labelled_rows(grid, grid.holds(DATE if dated else NUMBER | CLOCK, time), beside)
        spent = (time, *spent)
    if rows.size == 0:
        raise InputError("No row has both a time and a number. Check the column of dates.")
    return Table(grid, rows, time, dated, list(spent), Headings(grid, rows, time))


def _holds_dates(grid: Grid, time: int, beside: Mask) -> bool:
    dates, numbers = grid.holds(DATE, time) & beside, grid.holds(NUMBER, time) & beside
    return bool((dates & ~numbers).any()) or time in time_column.date_columns(grid, short_too=True)


def _labelled_rows(grid: Grid, labelled: Mask, beside: Mask) -> Integers:
    """Take the rows with a time, but not a title or a footnote that starts with one."""
    core = np.flatnonzero(labelled & beside)
    if core.size == 0:
        return core
    first, last = core[0], core[-1]

    def is_observation(row: int) -> bool:
        return bool(labelled[row]) and all(
            kind or cell.count(" ") < 2
            for cell, kind in zip(grid.cells[row], grid.kinds[row], strict=True)
        )

    while first > 0 and is_observation(first - 1):
        first -= 1
    while last + 1 < len(labelled) and is_observation(last + 1):
        last += 1
    return int(first) + np.flatnonzero(labelled[first : last + 1])


def _rows_of_numbers(grid: Grid) -> Integers:
    """With no times, take every row from the first that looks like the rest to the last."""
    numbers = grid.holds(NUMBER)
    has_number = grid.count(NUMBER) > 0
    text = ~grid.holds(NUMBER | MISSING)
    unlike = (text & (text[has_number].mean(axis=0) < 0.5)).any(axis=1)
    core = np.flatnonzero(has_number & ~unlike)
    if core.size == 0:
        core = np.flatnonzero(has_number)
    first, last = core[0], core[-1]
    column = numbers[core].sum(axis=0).argmax()

    def is_mistyped(row: int) -> bool:
        cell = grid.cells[row, column]
        if cell.isdecimal() and not numbers[row, column]:  # the caller has called it a heading
            return False
        return bool(_MISTYPED.fullmatch(cell)) and not any(
            NOTE.match(word) or SUMMARY.match(word) for word in grid.cells[row]
        )

    # A mistyped value at either end is kept, to be refused, and not passed over as a note.
    first -= first > 0 and is_mistyped(first - 1)
    last += last + 1 < len(numbers) and is_mistyped(last + 1)
    rows = np.arange(first, last + 1)
    return rows[~grid.blank_rows()[rows]]


def _refuse_formulas(grid: Grid) -> None:
    """A table may seem to have no dates only because they are formulas."""
    for row, column in np.argwhere(grid.holds(NUMBER)[:200]):
        if grid.cells[row, column].startswith("="):
            raise unsaved_formula(f"{quoted(grid.cells[row, column])} in {grid.place(row)}")


def _refuse_unread_dates(table: Table) -> None:
    """Labels that were not understood may be dates, and the rows may then be newest first."""
    grid, rows = table.grid, table.rows[:1000]
    for column in range(grid.cells.shape[1]):
        if column == table.time:
            continue
        labels = grid.cells[rows, column][~grid.holds(NUMBER | MISSING, column)[rows]]
        named = time_column.is_time_name(table.headings.names[column])
        if 2 * len(labels) > len(rows) and (named or 2 * len(set(labels)) > len(rows)):
            raise Question(
                f"Labels such as {quoted(labels[0])} are not dates in a known form. Rewrite them like "
                "2020-01-31, or have the rows taken in their order, oldest first.",
                "dates",
                [False],
            )
