"""Choosing one series from a table: its column, its group of rows and its frequency."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from lswbook.core.checks import Integers
from lswbook.core.errors import InputError
from lswbook.core.timeline import describe_label
from lswbook.reading.date_forms import FREQUENCIES, date_form, month_number
from lswbook.reading.grid import CLOCK, MISSING, NUMBER
from lswbook.reading.numbers import marked
from lswbook.reading.options import REPEATS, Options
from lswbook.reading.questions import Question, one_line, quoted
from lswbook.reading.shapes import by_shape
from lswbook.reading.table import Table
from lswbook.reading.time_column import counts_rows, is_time_name, plain_numbers
from lswbook.reading.wrapping import Run, find_run

_COUNTER_NAME = re.compile(r"|#|id|index|n|no\.?|nr\.?|obs|row|rownames|unnamed.*", re.IGNORECASE)
_DAYS = dict(zip(FREQUENCIES, (365, 182, 91, 30, 7, 1), strict=True))


def choose_columns(table: Table, options: Options) -> Run:
    """Return the column that is named or is the only one, or the columns that the series runs along."""
    offered, wanted = value_columns(table), options.column
    choices = table.headings.choices(offered)
    if wanted is not None:
        column = table.headings.find(wanted, "column", offered)
        if column in table.spent or not table.grid.holds(NUMBER, column)[table.rows].any():
            raise Question(
                f"Column {quoted(wanted)} holds no values of a series.", "column", choices
            )
        return Run([column], "none")
    if len(offered) == 1:
        return Run(offered, "none")
    run = find_run(table, offered)
    if options.wrapped or run.evidence == "plain":
        return run
    doubt = f"The table has {len(offered)} columns of numbers"
    if run.evidence == "likely":
        doubt += ", which seem to be one series that runs on from row to row."
        raise Question(doubt, "wrapped", [True])
    if run.evidence == "possible":
        doubt += (
            ". One series may run on from row to row, or each column may be a series of its own."
        )
        raise Question(doubt, "column", choices, [("wrapped", True)])
    raise Question(f"{doubt}.", "column", choices)


def value_columns(table: Table) -> list[int]:
    """Return the columns of numbers, other than those that merely count the rows."""
    numeric = table.numeric_columns()
    if not numeric:
        raise InputError("No column of numbers was found beside the dates. Check the file.")
    return [j for j in numeric if not _is_bookkeeping(table, j, len(numeric))] or numeric


def _is_bookkeeping(table: Table, column: int, numeric: int) -> bool:
    if numeric == 1:
        return False
    name = table.headings.names[column]
    may_count = column == 0 or _COUNTER_NAME.fullmatch(name) is not None
    cells = table.grid.cells[table.rows, column]
    if is_time_name(name) and name.lower() not in ("t", "time"):  # these may be measurements
        return all(cell.isdecimal() for cell in cells)
    if column == 0 and not name and any(table.headings.names):  # R's names of the rows it kept
        return len(cells) > 2 and bool((np.diff(plain_numbers(cells)) == 1).all())
    return (may_count or is_time_name(name)) and counts_rows(cells)


def choose_group(table: Table, where: Mapping[Any, Any]) -> Integers:
    """Return the rows that have the given label in each of the given columns."""
    rows = table.rows
    for name, label in where.items():
        rest = {key: value for key, value in where.items() if key != name}
        try:
            cells = table.grid.cells[rows, table.headings.find(name, "where")]
        except Question as question:
            columns = range(table.grid.cells.shape[1])
            holding = [j for j in columns if marked(table.grid.cells[rows, j], [str(label)]).any()]
            answers = [{**rest, table.headings.label_of(j): label} for j in holding]
            if not answers:
                raise InputError(f"{question.doubt} No other holds {quoted(label)}.") from None
            raise Question(question.doubt, "where", answers) from None
        found = cells == str(label)
        found = found if found.any() else marked(cells, [str(label)])
        if not found.any():
            answers = [{**rest, name: one_line(other)} for other in pd.unique(cells)]
            raise Question(f"No row has {quoted(label)} under {quoted(name)}.", "where", answers)
        rows = rows[found]
    return rows


def frequency_codes(table: Table, rows: Integers) -> Integers:
    """Return the place in `FREQUENCIES` of the form in which each row's date is written."""
    codes = np.zeros(len(rows), int)
    for shape, alike in by_shape(table.grid.cells[rows, table.time]):
        if form := date_form(shape):
            codes[alike] = form.fixed["frequency"]
    return codes


def choose_frequency(table: Table, rows: Integers, column: int, wanted: str | None) -> Integers:
    """Return the rows of one frequency, where years, quarters and months share a column."""
    codes = frequency_codes(table, rows)
    counts = np.bincount(codes[table.grid.kinds[rows, column] & MISSING == 0], minlength=1)
    found = [FREQUENCIES[code] for code in np.flatnonzero(counts)]
    if len(found) > 1 and wanted not in found:
        listed = ", ".join(f"{counts[FREQUENCIES.index(name)]:,} {name}" for name in found)
        raise Question(f"The table mixes frequencies: {listed} values.", "frequency", found)
    chosen = wanted if wanted in found else found[0] if found else None
    kept: Integers = rows if chosen is None else rows[codes == FREQUENCIES.index(chosen)]
    return kept


def check_frequency(index: pd.Index, wanted: str) -> None:
    """Refuse a frequency that the dates do not have, since nothing is resampled."""
    dated = isinstance(index, pd.DatetimeIndex) and len(index) > 1
    if (
        not dated
        or abs((index[1:] - index[:-1]).median() / pd.Timedelta(days=_DAYS[wanted]) - 1) > 0.1
    ):
        raise InputError(
            f"The file has no {wanted} rows. Leave out the frequency, which picks rows and does not "
            "resample them."
        )


def refuse_repeats(
    table: Table, rows: Integers, columns: list[int], index: pd.Index, where: Mapping[Any, Any]
) -> None:
    """Explain a repeated date: series are stacked, the dates are too coarse, or a row is there twice."""
    grid = table.grid
    repeated, times = index.duplicated(), pd.factorize(index)[0]
    second = int(repeated.argmax())
    first = int(np.argmax(times == times[second]))
    doubt = (
        f"{describe_label(index[second])} is in both {grid.place(rows[first])} and "
        f"{grid.place(rows[second])}."
    )
    groupings = []
    for other in set(range(grid.cells.shape[1])) - {*columns, *table.spent}:
        codes, labels = pd.factorize(grid.cells[rows, other])
        left = int(pd.Index(codes * len(index) + times).duplicated().sum())
        if 2 * len(labels) <= len(rows) and left < repeated.sum() and "" not in labels:
            groupings.append((left, len(labels), other, labels))
    # Rows that share a date and stand together may be the steps within it.
    days = index.normalize() if isinstance(index, pd.DatetimeIndex) else index
    coarse = days.is_monotonic_increasing and 2 * repeated.sum() >= len(index) - 1
    in_order = [("dates", False)] if coarse else []
    if groupings:
        _, _, other, labels = min(groupings, key=lambda grouping: grouping[:3])
        name = table.headings.label_of(other)
        divides = is_time_name(str(name)) or all(map(month_number, labels))
        if coarse and (divides or grid.kinds[rows[0], other] & CLOCK):
            doubt += f" Column {name!r} seems to divide it, in a way that is not understood."
            raise Question(f"{doubt} Have the rows taken in their order.", "dates", [False])
        doubt += " Several series seem to be stacked."
        if not (coarse and all(label.isdecimal() for label in labels)):
            in_order = []
        doubt += f" If column {name!r} counts steps in time instead, ignore the dates." * len(
            in_order
        )
        raise Question(doubt, "where", [{**where, name: one_line(s)} for s in labels], in_order)
    doubt += " Delete one, or say how to combine them."
    doubt += " If each row is a step in time, ignore the dates." * len(in_order)
    raise Question(doubt, "repeats", REPEATS, in_order)
