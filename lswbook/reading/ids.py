"""Which columns of a long table name its series, and which rows belong to each."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from unicodedata import normalize

import numpy as np
import pandas as pd

from lswbook.core.checks import Integers
from lswbook.core.errors import InputError
from lswbook.reading.date_forms import month_number
from lswbook.reading.grid import NUMBER, Grid, kind_of
from lswbook.reading.headings import JOINER
from lswbook.reading.options import REPEATS, Options
from lswbook.reading.questions import Question, one_line, quoted
from lswbook.reading.shapes import Texts, shape_of
from lswbook.reading.table import Table

_ID_NAME = re.compile(
    r"(?:.*[ _.])?(?:id|code|key|no\.?|nr\.?)|(?-i:.*[a-z](?:Id|ID))|series|sku|store|shop|branch|"
    r"item|product|dept|department|region|station|site|meter|sensor|account|customer",
    re.IGNORECASE,
)
_TOP_ROWS = 100


def headed(grid: Grid, name: str | int) -> int | None:
    """Return the column that has a heading, or a position from 1, before the table is located."""
    text = one_line(name).lower()
    for row in grid.cells[:_TOP_ROWS] if not text.isdecimal() else ():
        cells = [one_line(cell).lower() for cell in row]
        if text in cells and sum(map(bool, cells)) > 1:
            return cells.index(text)
    return int(text) - 1 if text.isdecimal() and 0 < int(text) <= grid.cells.shape[1] else None


def headed_by_ids(table: Table, ids: Sequence[str | int]) -> Table:
    """Name the series of a table whose dates run along a row. Its ids have become headings."""
    if not table.grid.turned or table.time is None:
        return table
    corner = table.headings.corner(table.time)
    places = {str(row + 1): row for row in range(len(corner))}
    places |= {name.lower(): row for row, name in enumerate(corner)}
    for name in ids:
        if one_line(name).lower() not in places:
            choices = [heading or row + 1 for row, heading in enumerate(corner)]
            doubt = f"There is no column {quoted(name)} before the values."
            raise Question(doubt, "id", choices) if choices else InputError(doubt)
    rows = [places[one_line(name).lower()] for name in ids]
    names = [table.headings.names[j] for j in table.numeric_columns()]
    if not rows and len(corner) > 1 and all(kind_of(shape_of(n)) & NUMBER for n in names):
        # Numbers beside the ids, such as prices, may have been taken for them.
        rows = [next((r for r, name in enumerate(corner) if _ID_NAME.fullmatch(name)), 0)]
    return replace(table, headings=table.headings.taken_from(rows)) if rows else table


def labels_in(table: Table, column: int) -> Texts:
    """Return each row's label. One that is written only at the top of its block is copied down."""
    cells: Texts = table.grid.cells[table.rows, column]
    written = cells != ""
    if written.all() or (written[1:] & (cells[1:] == cells[:-1])).any():
        return cells
    copied: Texts = cells[np.maximum.accumulate(np.where(written, np.arange(len(cells)), 0))]
    return copied


def names_of_rows(table: Table, ids: Sequence[int]) -> Texts:
    """Return the name of the series to which each of the table's rows belongs."""
    names = labels_in(table, ids[0])
    for column in ids[1:]:
        names = names + JOINER + labels_in(table, column)
    return names


def groups(names: Texts, rows: Integers) -> dict[str, Integers]:
    """Return the rows that have each name, in the order of the file."""
    codes, written = pd.factorize(names)
    # An accent may be part of its letter or follow it, with no difference to the eye.
    same, distinct = pd.factorize(np.array([normalize("NFC", name) for name in written], object))
    codes = same[codes]
    blocks = np.split(rows[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(distinct, blocks, strict=True))


def look_alikes(names: Iterable[str]) -> list[tuple[str, str]]:
    """Return pairs of names that differ only in case, spaces, final stops or leading zeros."""
    first: dict[str, str] = {}
    pairs = []
    for name in names:
        plain = "".join(normalize("NFKC", name).casefold().split()).rstrip(".,;").lstrip("0")
        if first.setdefault(plain, name) != name:
            pairs.append((first[plain], name))
    return pairs


def find_ids(table: Table, options: Options, taken: Sequence[int] = ()) -> list[int]:
    """Return the fewest columns of labels that tell apart the rows which share a time.

    ``taken`` are columns that the caller has named for another purpose.
    """
    free = [j for j in range(table.grid.cells.shape[1]) if j not in {*table.spent, *taken}]
    if table.time is None or options.dates is False:
        return _in_blocks(table, free)
    keys = pd.factorize(table.grid.cells[table.rows, table.time])[0]
    # A flag beside a few revised values also tells rows apart, but names no series.
    enough = max(len(keys) // 20, 2)
    if _repeats(keys) < enough:
        return _in_blocks(table, [j for j in free if _ID_NAME.fullmatch(table.headings.names[j])])
    codes = {j: pd.factorize(labels_in(table, j))[0] for j in free}
    codes = {j: code for j, code in codes.items() if 2 * (code.max() + 1) <= len(keys)}
    labels = [j for j in codes if _holds_labels(table, j)]
    chosen: list[int] = []
    while labels:
        left, _, best = min((_repeats(_both(keys, codes[j])), codes[j].max(), j) for j in labels)
        if _repeats(keys) - left < enough:
            break
        keys = _both(keys, codes[best])
        chosen.append(best)
    if options.repeats is None and _repeats(keys) >= enough:
        # Plain numbers may be codes, or values that happen to differ.
        others = [j for j in codes if 10 * _repeats(_both(keys, codes[j])) < _repeats(keys)]
        if others:
            answers = [table.headings.choices(sorted([*chosen, j])) for j in others]
            raise Question(
                "Many rows share a date, so series seem to be stacked, with numbers for names.",
                "id",
                [answer if chosen else answer[0] for answer in answers],
                [("repeats", REPEATS[-1])],
            )
    return sorted(chosen)


def _repeats(keys: Integers) -> int:
    return len(keys) - int(keys.max()) - 1


def _both(first: Integers, second: Integers) -> Integers:
    codes: Integers = pd.factorize(first * (second.max() + 1) + second)[0]
    return codes


def _holds_labels(table: Table, column: int) -> bool:
    """Take words for labels, and numbers if their heading or a leading zero shows them to be codes."""
    if 2 * np.count_nonzero(table.grid.kinds[table.rows, column] & NUMBER) < len(table.rows):
        cells = pd.unique(table.grid.cells[table.rows, column])
        if not all(cell.replace(".", "").isdecimal() for cell in cells if cell):
            return True
    if _ID_NAME.fullmatch(table.headings.names[column]):
        return True
    cells = pd.unique(table.grid.cells[table.rows, column])
    return any(re.fullmatch(r"0\d+|\d+[A-Z]+", cell) for cell in cells)


def _in_blocks(table: Table, free: list[int]) -> list[int]:
    """With no times to repeat, series show only as blocks of rows with one label each."""
    for column in free:
        codes, labels = pd.factorize(labels_in(table, column))
        in_blocks = len(labels) > 1 and (np.diff(codes) >= 0).all() and np.bincount(codes).min() > 2
        if in_blocks and _holds_labels(table, column) and not all(map(month_number, labels)):
            return [column]
    return []
