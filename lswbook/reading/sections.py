"""Several tables, one below the other."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lswbook.core.checks import Integers
from lswbook.core.errors import InputError
from lswbook.reading.grid import MISSING, NUMBER, REMARK
from lswbook.reading.options import Options
from lswbook.reading.questions import Question, one_line, quoted
from lswbook.reading.shapes import Mask
from lswbook.reading.table import NOTE, SUMMARY, Table
from lswbook.reading.time_column import SAMPLE
from lswbook.reading.values import read_values

_MOST_BREAKS = 2000  # with more, the rows between are part of the layout, such as double spacing
_MOST_TO_SKIP = 30
_MOST_VOTERS = 20
_LEAP = 3  # times the largest step within a table


class Break(NamedTuple):
    """The rows between two tables, and whether the values get a new heading or start their times again."""

    rows: range
    renames: bool
    restarts: bool


def choose_section(table: Table, options: Options, notes: list[str]) -> slice | None:
    """Return the rows of the grid that hold the wanted table, or None if there is only one."""
    grid = table.grid
    breaks = [] if grid.turned else _find_breaks(table, options)
    breaks = breaks or _at_empty_rows(table, options, notes)
    if not breaks:
        if options.table not in (None, 1):
            raise Question("The file holds only one table.", "table", [1])
        return None
    sections = _cut(table, breaks)
    tops = [range(table.rows[0]), *(gap.rows for gap in breaks)]
    wanted = options.table
    if wanted is None and options.column is not None:
        name = one_line(options.column).lower()
        named = [
            number
            for number, top in enumerate(tops, 1)
            if any(one_line(cell).lower() == name for cell in grid.cells[top].flat)
        ]
        wanted = named[0] if len(named) == 1 and all(gap.renames for gap in breaks) else None
    if wanted is None or wanted > len(sections):
        raise _which_table(table, breaks)
    notes.append(f"Table {wanted} of {len(sections)} was read.")
    return sections[wanted - 1]


def every_section(table: Table, options: Options, stacked: bool, notes: list[str]) -> list[slice]:
    """Return the rows of the grid that hold each table, or nothing if there is only one.

    Where series are ``stacked`` with their names beside them, only new headings start a table.
    """
    breaks = [] if table.grid.turned else _find_breaks(table, options)
    breaks = [gap for gap in breaks if gap.renames or not stacked]
    breaks = breaks or ([] if stacked else _at_empty_rows(table, options, notes))
    if not all(gap.renames or gap.restarts for gap in breaks):
        raise _which_table(table, breaks)
    return _cut(table, breaks) if breaks else []


def _cut(table: Table, breaks: list[Break]) -> list[slice]:
    """End a table's totals and notes at the first empty row, where the next one's titles begin."""
    blank = table.grid.blank_rows()
    cuts = [next((row for row in gap.rows if blank[row]), gap.rows.start) for gap in breaks]
    return [slice(a, b) for a, b in pairwise([0, *cuts, len(blank)])]


def _which_table(table: Table, breaks: list[Break]) -> Question:
    grid, gap = table.grid, breaks[0]
    words = [cell for cell in grid.cells[gap.rows].flat if cell not in ("", REMARK)]
    under = f", under {quoted(', '.join(words))}" if words else ""
    doubt = (
        f"The file seems to hold {len(breaks) + 1} tables. The second starts in "
        f"{grid.place(gap.rows.stop)}{under}."
    )
    between = [int(grid.lines[row]) for gap in breaks for row in gap.rows]
    choices = [("table", number) for number in range(1, len(breaks) + 2)]
    if any(gap.renames for gap in breaks) or len(between) > _MOST_TO_SKIP:
        return Question(doubt, "table", [number for _, number in choices])
    doubt += " Choose one, or leave out the rows between if they are one series."
    return Question(doubt, "skip_rows", [between], choices)


def _find_breaks(table: Table, options: Options) -> list[Break]:
    grid, rows = table.grid, table.rows
    columns = table.numeric_columns()
    if table.time is None:  # every row was kept, the headings of later tables too
        texts = ~grid.holds(NUMBER | MISSING)[rows][:, columns]
        rows = rows[~(texts.any(axis=1) & (grid.count(NUMBER)[rows] == 0))]
    after = np.flatnonzero(np.diff(rows) > 1) + 1
    if after.size == 0 or after.size > _MOST_BREAKS:
        return []
    edges = [0, *after, len(rows)]
    breaks = []
    for before, start, stop in zip(edges, edges[1:], edges[2:], strict=False):
        gap = range(rows[start - 1] + 1, rows[start])
        blank = any(not any(grid.cells[row]) for row in gap)
        titles = [row for row in gap if _is_title(table, row, columns, blank)]
        new = [row for row in titles if not table.headings.repeated(grid.cells[row])]
        names = [table.headings.names[j] for j in columns]
        written = [list(grid.cells[row, columns]) for row in titles]
        renames = any(map(any, written)) and names not in written
        restarts = False
        if table.time is None:
            # One word among the values is more often a remark in place of a value.
            headed = len(new) < len(titles) or any(grid.cells[new][:, columns[1:]].flat)
            found = bool(titles) and (blank or headed or options.table is not None)
        else:
            restarts = not (options.where or options.repeats) and _restarts(
                table, rows, start, stop
            )
            found = bool(new) or ((blank or bool(titles)) and restarts)
        if found or (
            blank and _widths_differ(table, rows[before:start], rows[start:stop], columns)
        ):
            breaks.append(Break(gap, renames, restarts))
    return breaks


def _at_empty_rows(table: Table, options: Options, notes: list[str]) -> list[Break]:
    """Weigh empty rows across which the times run on. They may part tables, or only years.

    They part tables if the values leap there, or if the caller asks for a table.
    """
    grid, rows = table.grid, table.rows
    after = np.flatnonzero(np.diff(rows) > 1) + 1
    if grid.turned or table.time is None or options.where or not 0 < 3 * after.size < len(rows):
        return []
    empties = np.cumsum(grid.blank_rows())
    after = after[empties[rows[after]] > empties[rows[after - 1]]]
    if after.size == 0:
        return []
    leaps = after[_leaps(table, after, options)]
    if leaps.size == 0 and options.table is None:
        notes.append(
            "The values were read as one series across empty rows, the first of which is above "
            f"{grid.place(rows[after[0]])}. If they are separate tables, choose one."
        )
        return []
    starts = leaps if leaps.size else after
    return [Break(range(rows[k - 1] + 1, rows[k]), False, False) for k in starts]


def _leaps(table: Table, after: Integers, options: Options) -> Mask:
    """Mark the gaps at which most columns move far more than they do anywhere else."""
    votes = []
    for column in table.numeric_columns()[:_MOST_VOTERS]:
        with suppress(InputError):
            steps = np.abs(np.diff(read_values(table, table.rows, column, options, [])))
            across, within = steps[after - 1], np.delete(steps, after - 1)
            usual = np.fmax.reduce(within)
            if len(across) > 2:  # a fall at the start of every year is a season
                usual = np.fmax(usual, np.median(across))
            votes.append(across > _LEAP * usual)
    leaps: Mask = 2 * np.sum(votes, axis=0) > np.full(len(after), len(votes))
    return leaps


def _is_title(table: Table, row: int, columns: list[int], beside_blank: bool) -> bool:
    """Say whether a row holds words, and is no value, nor a total or a note set among the rows."""
    grid = table.grid
    words = grid.cells[row][grid.kinds[row] == 0]
    if not any(re.search(r"[^\W\d_]", word) for word in words):
        return False
    if any(grid.kinds[row, j] & NUMBER for j in columns):
        # A heading may be a year, but then it stands beside the name of the time column.
        return table.time is not None and words[0] == table.headings.names[table.time]
    if beside_blank or (table.time is not None and not grid.cells[row, table.time]):
        return True
    aside = NOTE.match(words[0]) and not words[0].lower().startswith("table")
    return len(words) > 1 or not (aside or (SUMMARY.match(words[0]) and table.time is not None))


def _restarts(table: Table, rows: Integers, start: int, stop: int) -> bool:
    """Say whether the first two times below a gap have both been seen above it."""
    labels = table.grid.cells[:, table.time]
    return stop - start > 1 and set(labels[rows[start : start + 2]]) <= set(
        labels[rows[:start][:SAMPLE]]
    )


def _widths_differ(table: Table, above: Integers, below: Integers, columns: list[int]) -> bool:
    if min(len(above), len(below)) < 3:
        return False
    kinds = table.grid.kinds
    used = [(kinds[rows][:, columns] & NUMBER).any(axis=0) for rows in (above, below)]
    return bool(used[0].any() and used[1].any() and (used[0] != used[1]).any())
