"""The values of the chosen cells, with the caller's marks for zero and for a missing value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lswbook.core.checks import Floats, Integers
from lswbook.reading import numbers
from lswbook.reading.grid import EMPTY, MISSING, NUMBER, Grid
from lswbook.reading.options import Options
from lswbook.reading.questions import Question
from lswbook.reading.shapes import Mask, by_shape
from lswbook.reading.table import Table

_DASHES = ["-", "--", "---", "\u2013", "\u2014", "\u2212"]
_NINES = (99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 999999, 9999999, 99999999)
_CODES_FOR_MISSING = (
    *(sign * code for code in _NINES for sign in (1, -1)),
    *(-9.99, -9.999, -99, -888, -8888, -32768),
)


def with_zeros(grid: Grid, marks: list[str]) -> Grid:
    """Write 0 for each of the marks, in the columns that hold numbers. Any dash stands for all."""
    marks = marks + _DASHES if set(marks) & set(_DASHES) else marks
    filled = ~grid.blank_rows()
    for column in map(int, np.flatnonzero(grid.holds(NUMBER).any(axis=0))):
        found = numbers.marked(grid.cells[:, column], marks) & filled
        if found.any():
            grid = grid.with_column(column, np.where(found, "0", grid.cells[:, column]))
    return grid


def read_values(
    table: Table, rows: Integers, columns: int | Integers, options: Options, notes: list[str]
) -> Floats:
    """Return the value of each cell, or NaN. ``columns`` is one for all, or one for each."""
    grid = table.grid
    cells, marks = grid.cells[rows, columns], options.missing
    if marks:
        cells = np.where(numbers.marked(cells, marks), "", cells)
    stored = grid.stored[rows, columns]
    stored = stored & (cells != "") if stored.any() else stored

    def place(position: int) -> str:
        return grid.place(rows[position])

    def neighbours() -> set[str]:
        return set(table.decimal_marks)

    cells = numbers.without_flags(cells) if options.drop_flags else cells
    texts = cells[~stored]
    shapes = list(by_shape(texts))
    mark = options.decimal or numbers.decimal_mark(texts, shapes, neighbours, grid.usual_mark)
    values = numbers.parse_numbers(cells, shapes, stored, mark, options.drop_flags, place)
    if marks:  # -999 is -999.0
        codes = [_as_number(text.replace(mark, ".")) for text in marks]
        values[np.isin(values, codes)] = np.nan
    if "" not in marks:
        _refuse_codes(values, place)
    unexplained = grid.kinds[rows, columns] & (MISSING | EMPTY) == MISSING
    if dashes := sum(cell in _DASHES for cell in cells[unexplained]):
        notes.append(f"Dashes were read as missing values, not as zeros: {dashes:,}.")
    return values


def _as_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def read_numeric_times(table: Table, rows: Integers, options: Options) -> Floats:
    """Return the numbers in the time column, to which no mark of the values applies."""
    assert table.time is not None
    plain = replace(options, decimal=None, missing=[""], drop_flags=False)
    return read_values(table, rows, table.time, plain, [])


def _may_be_codes(values: Floats) -> Mask:
    return np.isin(values, _CODES_FOR_MISSING) | (np.abs(values) >= 1e20)


def _refuse_codes(values: Floats, place: Callable[[int], str]) -> None:
    """Ask about a value such as -999 that lies apart from all the others."""
    suspects = [end for end in (np.fmin.reduce(values), np.fmax.reduce(values)) if end]
    if not _may_be_codes(np.array(suspects)).any():
        return
    coded = _may_be_codes(values)
    others = values[~coded & ~np.isnan(values)]
    if others.size < 2:
        return
    low, high = others.min(), others.max()
    for code in np.unique(values[coded]):
        room = (high - low) / (2 if np.sum(values == code) < 3 else 10)
        if code < low - room or code > high + room or code < 0 <= low:
            row, text = int(np.argmax(values == code)), repr(float(code)).removesuffix(".0")
            doubt = f"{text} in {place(row)} may be a code for a missing value, or real."
            raise Question(doubt, "missing", [text, ""])
