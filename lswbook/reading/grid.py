"""A sheet as a rectangle of text, and what each cell could be."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lswbook.core.checks import Integers
from lswbook.reading.date_forms import CLOCK_FORM, date_form, month_number
from lswbook.reading.numbers import is_missing, number_form
from lswbook.reading.shapes import Mask, Texts, by_shape

# A cell may be of two kinds: 2020 is a number and a date. Any other text is of none.
EMPTY, MISSING, NUMBER, DATE, CLOCK = 1, 2, 4, 8, 16
REMARK = "#comment"  # what is left of a comment that may part two tables
_MOST_SHAPES = 3000  # a column with more is free text


@lru_cache(maxsize=4096)
def kind_of(shape: str) -> int:
    """Return the kinds that a cell of this shape could be."""
    if is_missing(shape):
        return MISSING if shape else MISSING | EMPTY
    if "\t" in shape:
        return 0
    if CLOCK_FORM.fullmatch(shape):
        return CLOCK
    number, date = number_form(shape), date_form(shape)
    if date and number and month_number(number.unit):  # 1971 FEB is not 1971 of some unit
        return DATE
    is_formula = re.match(r"=[\w(+-]", shape)
    return (NUMBER if number or is_formula else 0) | (DATE if date else 0)


def kinds_of(cells: Texts) -> NDArray[np.uint8]:
    """Return the kinds of each cell in a rectangle."""
    kinds = np.zeros(cells.shape, np.uint8)
    for column in range(cells.shape[1]):
        for shape, rows in islice(by_shape(cells[:, column]), _MOST_SHAPES):
            kinds[rows, column] = kind_of(shape)
    return kinds


@dataclass(frozen=True)
class Grid:
    """Cells as stripped text.

    ``stored`` marks a workbook's true numbers, which leave no doubt about the decimal mark.
    ``lines`` numbers the rows as the file does, and ``usual_mark`` is the decimal mark that this
    kind of file implies, if any. ``epoch`` is the year from which a workbook counts days. ``placed``
    is False if spaces left it unclear which cell a short row lacks. ``ids`` are columns known to name
    series, whatever their cells look like.
    """

    cells: Texts
    kinds: NDArray[np.uint8]
    stored: Mask
    lines: Integers
    usual_mark: str | None = None
    separator: str | None = None
    turned: bool = False
    epoch: int | None = None
    placed: bool = True
    ids: tuple[int, ...] = ()

    @classmethod
    def of(cls, cells: Texts, stored: Mask | None = None, **rest: Any) -> Grid:
        """Classify a rectangle of text."""
        stored = np.zeros(cells.shape, bool) if stored is None else stored
        return cls(cells, kinds_of(cells), stored, np.arange(1, len(cells) + 1), **rest)

    def holds(self, kind: int, column: int | slice = slice(None)) -> Mask:
        """Mark the cells that could be of this kind."""
        return (self.kinds[:, column] & kind) > 0

    def count(self, kind: int) -> Integers:
        """Count the cells of each row that could be of this kind."""
        # Summing short rows one by one is many times slower than this product.
        counts: Integers = np.ones(self.kinds.shape[1], np.int64) @ self.holds(kind).T
        return counts

    def blank_rows(self) -> Mask:
        """Mark the rows with nothing in them."""
        blank: Mask = self.count(EMPTY) == self.kinds.shape[1]
        return blank

    def take(self, rows: Any) -> Grid:
        """Keep some of the rows."""
        parts = {name: getattr(self, name)[rows] for name in ("cells", "kinds", "stored", "lines")}
        return replace(self, **parts)

    def with_column(self, column: int, texts: Texts) -> Grid:
        """Replace the text of one column."""
        cells, kinds = self.cells.copy(), self.kinds.copy()
        cells[:, column], kinds[:, column] = texts, kinds_of(texts[:, None])[:, 0]
        return replace(self, cells=cells, kinds=kinds)

    def with_ids(self, columns: Sequence[int]) -> Grid:
        """Have some columns taken as text, so that 007 is no number, 2020 no date and NA no gap."""
        kinds = self.kinds.copy()
        kinds[:, columns] *= self.holds(EMPTY)[:, columns]
        return replace(self, kinds=kinds, ids=tuple(columns))

    def transposed(self) -> Grid:
        """Swap rows and columns."""
        parts: dict[str, Any] = {n: getattr(self, n).T for n in ("cells", "kinds", "stored")}
        lines = np.arange(1, self.cells.shape[1] + 1)
        return replace(self, **parts, lines=lines, turned=True, ids=())

    def place(self, row: int) -> str:
        """Say where a row lies in the file."""
        return f"{'column' if self.turned else 'row'} {self.lines[row]}"
