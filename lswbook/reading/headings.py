"""The names of a table's columns, which may be spread over many rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from copy import copy

import numpy as np

from lswbook.core.checks import Integers
from lswbook.reading.grid import DATE, EMPTY, MISSING, NUMBER, REMARK, Grid
from lswbook.reading.questions import Question, one_line, quoted
from lswbook.reading.shapes import Mask
from lswbook.reading.time_column import is_time_name

JOINER = " / "  # between the parts of a series' name
_MOST_ROWS = 100
_DATE_FIRST = re.compile(r"\d+[-./]\d+[-./]\d+")


class Headings:
    """One name for each column, empty if it has none. Any cell above a column also finds it."""

    def __init__(self, grid: Grid, rows: Integers, time: int | None) -> None:
        above = grid.take(slice(max(rows[0] - _MOST_ROWS, 0), rows[0]))
        self._above = [[one_line(cell) for cell in row] for row in above.cells]
        self._used = np.flatnonzero(~grid.holds(EMPTY)[rows].all(axis=0)).tolist()
        numeric = [
            int(j) for j in np.flatnonzero(grid.holds(NUMBER)[rows].any(axis=0)) if j != time
        ]
        # A lone cell at the left of a wider table is its title.
        alone = (~_filled(above))[:, 1:].all(axis=1) & (len(self._used) > 1)
        row = _heading_row(above, numeric, time, titles=np.asarray(alone))
        self._row = row
        self.names: list[str] = [""] * grid.cells.shape[1] if row is None else self._above[row]

    def choices(self, columns: Sequence[int]) -> list[str | int]:
        """Return what to call each column: its name, or else its position from 1."""
        lowered = [name.lower() for name in self.names]
        counts = Counter(lowered)
        unique = [bool(self.names[j]) and counts[lowered[j]] == 1 for j in columns]
        return [self.names[j] if ok else int(j) + 1 for j, ok in zip(columns, unique, strict=True)]

    def distinct(self, columns: Sequence[int], place: str) -> list[str]:
        """Return a different name for each column, with the help of other rows of headings.

        A heading that is written once above several columns belongs to each. Failing that, a name
        gets its ``place``, which is "column" or "row", and its position.
        """
        chosen = [] if self._row is None else [self._row]
        rows = {row: [self.names[j] for j in columns] for row in chosen}

        def joined(levels: list[int]) -> list[str]:
            cells = [rows[row] for row in sorted(levels)] or [[""] * len(columns)]
            return [JOINER.join(filter(None, parts)) for parts in zip(*cells, strict=True)]

        for row in sorted(range(len(self._above)), key=lambda r: abs(r - (self._row or 0))):
            if not chosen or len(set(joined(chosen))) == len(columns):
                break
            if row not in rows:
                rows[row] = _carried_right([self._above[row][j] for j in columns])
                if len(set(joined([*chosen, row]))) > len(set(joined(chosen))):
                    chosen.append(row)
        names = joined(chosen)
        counts = Counter(names)
        return [
            name if name and counts[name] == 1 else f"{name} ({at})" if name else at
            for name, at in zip(names, (f"{place} {j + 1}" for j in columns), strict=True)
        ]

    def corner(self, time: int) -> list[str]:
        """Return the cells above the time column, which say what each row of headings holds."""
        return [row[time] for row in self._above]

    def taken_from(self, rows: Sequence[int]) -> Headings:
        """Return the headings with each column named by these rows."""
        renamed = copy(self)
        parts = zip(*(self._above[row] for row in rows), strict=True)
        renamed._row, renamed.names = rows[0], [JOINER.join(filter(None, p)) for p in parts]
        return renamed

    def label_of(self, column: int) -> str | int:
        """Return what to call a column in ``where``, whose flag cannot take a name with "="."""
        name = self.choices([column])[0]
        return column + 1 if "=" in str(name) else name

    def repeated(self, cells: Sequence[str]) -> bool:
        """Say whether a row repeats one above the table, as at the top of a new page."""
        return [one_line(cell) for cell in cells] in self._above

    def find(self, wanted: str | int, option: str, offered: Sequence[int] | None = None) -> int:
        """Return the column with this name, or at this position from 1."""
        text = one_line(wanted)
        columns = range(len(self.names))
        for matches in (
            [j for j in columns if self.names[j] == text],
            [j for j in columns if self.names[j].lower() == text.lower()],
            [j for j in columns if str(j + 1) == text],
            [j for j in columns if any(row[j].lower() == text.lower() for row in self._above)],
        ):
            if len(matches) == 1 and text:
                return matches[0]
            if matches:
                doubt = f"{len(matches)} columns are headed {quoted(text)}."
                raise Question(doubt, option, self.choices(matches))
        offered = self._used if offered is None else offered
        raise Question(f"There is no column {quoted(text)}.", option, self.choices(offered))


def _carried_right(cells: list[str]) -> list[str]:
    """Give each empty cell the text to its left, as when cells were merged."""
    carried = cells[:1]
    for cell in cells[1:]:
        carried.append(cell or carried[-1])
    return carried


def _filled(above: Grid) -> Mask:
    """Above the table, x is R's name for a series and not a mark for a missing value."""
    filled: Mask = ~above.holds(MISSING) | np.isin(above.cells, ("x", "X"))
    filled &= above.cells != REMARK
    return filled


def _heading_row(above: Grid, numeric: Sequence[int], time: int | None, titles: Mask) -> int | None:
    """Prefer a row that names the time column, then the nearest, then the first of its block."""
    filled = _filled(above)
    rows = np.flatnonzero(filled[:, numeric].any(axis=1) & ~titles).tolist()
    if not rows:  # beside the heading of the dates, NA is a name
        named_na = time is not None and len(above.cells) and is_time_name(above.cells[-1, time])
        return len(above.cells) - 1 if named_na and any(above.cells[-1, numeric]) else None
    if time is None:
        return int(max(rows, key=lambda row: (filled[row].sum(), row)))
    starts_with_date = np.frompyfunc(lambda cell: bool(_DATE_FIRST.match(cell)), 1, 1)
    words = filled & ~above.holds(DATE) & ~starts_with_date(above.cells).astype(bool)
    named = [r for r in rows if is_time_name(above.cells[r, time]) and words[r, numeric].any()]
    if named:
        return int(max(row for row in named if row - 1 not in named))  # units may follow the names
    distinct = {row: len(set(above.cells[row, numeric][words[row, numeric]])) for row in rows}
    best = [row for row in rows if distinct[row] == max(distinct.values())]
    if filled[best[-1], time] and not filled[best[-1] + 1 :].any():
        return int(best[-1])
    breaks = np.flatnonzero(~filled[: best[-1]].any(axis=1))
    return int(next(row for row in best if row > breaks.max(initial=-1)))
