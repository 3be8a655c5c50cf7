"""One series that runs along the rows: a year of months in each, a day of hours, or just values."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from lswbook.core.checks import Integers
from lswbook.reading import clocks
from lswbook.reading.date_forms import ANNUAL, Fields, month_number
from lswbook.reading.dates import as_index
from lswbook.reading.grid import EMPTY, MISSING
from lswbook.reading.table import Table
from lswbook.reading.time_column import SAMPLE, plain_numbers

_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?", re.IGNORECASE)
_QUARTERS = {
    name: 3 * k
    for k, names in enumerate(("i janmar", "ii aprjun", "iii julsep", "iv octdec"))
    for name in names.split()
}


class Run(NamedTuple):
    """The columns that a series may run through, and how far the file shows that it does.

    ``offsets`` say how many ``unit``s after its row's date each column falls, where the headings tell.
    """

    columns: list[int]
    evidence: Literal["plain", "likely", "possible", "none"]
    unit: Literal["M", "D", "s"] | None = None
    offsets: Integers | None = None


def find_run(table: Table, offered: list[int]) -> Run:
    """Weigh the reading along the rows against that of one series in each of the offered columns."""
    names = table.headings.names
    if run := _named_run(table):
        return run
    kinds = table.grid.kinds[table.rows[:SAMPLE]]
    # With no dates, a column of nothing but NA at the edge still holds places in the series.
    marked = np.flatnonzero((kinds == MISSING).any(axis=0) & (table.time is None)).tolist()
    columns = [
        j
        for j in range(min(offered + marked), max(offered + marked) + 1)
        if j in offered or (j not in table.spent and (kinds[:, j] & MISSING).all())
    ]
    if len(columns) < 2:
        return Run(columns, "none")
    unnamed = not any(names[j] for j in columns)
    if table.dated:
        return _dated_run(table, columns, unnamed)
    if table.time is not None or not (unnamed or table.grid.separator == "space"):
        return Run(columns, "possible" if unnamed else "none")
    # Separate series would have columns of one length, and more than one value each.
    last_is_short = bool(table.grid.kinds[table.rows[-1], columns[-1]] & EMPTY)
    return Run(columns, "likely" if unnamed and (last_is_short or len(kinds) == 1) else "possible")


def _of_years(table: Table) -> bool:
    labels = table.grid.cells[table.rows[:SAMPLE], table.time]
    return table.dated and bool((Fields(labels)["frequency"] == ANNUAL).all())


def _named_run(table: Table) -> Run | None:
    """Return the run of columns headed by months, quarters or times of day."""
    names = table.headings.names
    free = [j for j, name in enumerate(names) if name and j not in table.spent]
    months = {j: month - 1 for j in free if (month := month_number(names[j]))}
    quarters = {
        j: 3 * int(names[j][-1]) - 3
        for j in free
        if re.fullmatch(r"(?:q|qtr|quarter) ?[1-4]", names[j], re.IGNORECASE)
    }
    quarters |= {
        j: _QUARTERS[key]
        for j in free
        if (key := re.sub(r"\W| to ", "", names[j].lower())) in _QUARTERS
    }
    months = months or _by_initials({j: names[j] for j in free})
    for found, whole in ((months, 12), (quarters, 4)):
        if len(set(found.values())) == len(found) > 1:
            if not _of_years(table):
                return Run(list(found), "likely" if len(found) == whole else "possible")
            evidence: Literal["plain", "possible"] = "plain" if len(found) == whole else "possible"
            return Run(list(found), evidence, "M", np.array(list(found.values())))
    seconds = clocks.seconds_of(np.array([names[j] for j in free], dtype=object))
    timed = [j for j, time in zip(free, seconds, strict=True) if not np.isnan(time)]
    if len(timed) > 2 and table.dated:
        offsets = seconds[~np.isnan(seconds)].astype(np.int64)
        offsets[1:] += clocks.DAY * np.cumsum(np.diff(offsets) < 0)  # the day may end at 00:00
        return Run(timed, "plain", "s", offsets)
    return None


def _by_initials(names: dict[int, str]) -> dict[int, int]:
    """Return the months of headings J, F, M, or the middle ones of DJF, JFM, FMA."""
    columns = [j for j, name in names.items() if len(name) in (1, 3)][:12]
    initials = "".join(names[j][len(names[j]) // 2] for j in columns).upper()
    first = ("JFMAMJJASOND" * 2).find(initials) if len(initials) == 12 else -1
    return {j: (first + k) % 12 for k, j in enumerate(columns)} if first >= 0 else {}


def _dated_run(table: Table, columns: list[int], unnamed: bool) -> Run:
    """Weigh columns with no headings, or with numbers or weekdays, beside a column of dates."""
    names = table.headings.names
    prefix, numbers = _numbered(names, columns)
    if (
        prefix in ("", "m", "month")
        and sorted(numbers.values()) == [*range(1, 13)]
        and _of_years(table)
    ):
        return Run(list(numbers), "plain", "M", np.array(list(numbers.values())) - 1)
    if sorted(numbers.values()) == [*range(24)] and not _of_years(table):
        first = next(iter(numbers.values()))  # the day may start at 6
        hours = [number + 24 * (number < first) for number in numbers.values()]
        return Run(list(numbers), "possible", "s", 3600 * np.array(hours))
    columns = list(numbers) or _without_total(table, columns)
    if unnamed and _of_years(table) and len(columns) in (12, 13):  # the 13th is the whole year
        return Run(columns[:12], "plain" if len(columns) == 12 else "possible", "M", np.arange(12))
    weekdays = all(_WEEKDAY.fullmatch(names[j]) for j in columns)
    return Run(columns, "possible" if unnamed or numbers or weekdays else "none")


def _numbered(names: list[str], columns: list[int]) -> tuple[str | None, dict[int, int]]:
    """Return the prefix and the numbers of headings such as H1, H2, H3, if they leave none out."""
    found = {j: re.fullmatch(r"(\D*?)[ _]?(\d{1,3})", names[j].lower()) for j in columns}
    if not (first := found[columns[0]]):
        return None, {}
    numbers = {j: int(match[2]) for j, match in found.items() if match and match[1] == first[1]}
    in_a_run = len(numbers) > 1 and (np.diff(sorted(numbers.values())) == 1).all()
    return (first[1], numbers) if in_a_run else (None, {})


def _without_total(table: Table, columns: list[int]) -> list[int]:
    """Leave out a last column that is the sum or the mean of the others."""
    cells = table.grid.cells[table.rows[:SAMPLE]][:, columns]
    values = plain_numbers(cells.ravel()).reshape(cells.shape)
    values = values[~np.isnan(values).any(axis=1)]
    if len(columns) < 4 or len(values) == 0:
        return columns
    places = max(len(cell.partition(".")[2]) for cell in cells[:, -1])
    mean, last = values[:, :-1].mean(axis=1), values[:, -1]
    # A mean may weigh months by their days, so allow a little more than rounding.
    room = 10.0**-places + 0.02 * values[:, :-1].std(axis=1)
    fits = (np.abs(last / scale - mean) <= room for scale in (1, len(columns) - 1))
    return columns[:-1] if any(fit.mean() > 0.75 for fit in fits) else columns


def cells_in_order(table: Table, rows: Integers, run: Run) -> tuple[Integers, Integers]:
    """Return the row and the column of each value of a run with no dates."""
    grid = table.grid
    filled = ~grid.holds(EMPTY)[rows][:, run.columns]
    lengths = len(run.columns) - filled[:, ::-1].argmax(axis=1)
    # Where rows differ in length anyway, the end of a short one is not a missing value.
    ragged = grid.separator == "space" or 2 * np.sum(lengths[:-1] < len(run.columns)) > len(rows)
    kept = np.arange(len(run.columns)) < (lengths[:, None] if ragged else len(run.columns))
    row, column = np.nonzero(np.broadcast_to(kept, filled.shape))
    return rows[row], np.array(run.columns)[column]


def spread(starts: pd.Index, run: Run, notes: list[str]) -> pd.DatetimeIndex | None:
    """Date every cell of the run, row by row, or return None if the file does not tell how.

    A day that does not exist, such as the 31st of April, is NaT.
    """
    if not isinstance(starts, pd.DatetimeIndex):
        return None
    unit, offsets = (run.unit, run.offsets) if run.unit else _divide(starts, len(run.columns))
    if offsets is None:
        return None
    first = starts.tz_localize(None).to_numpy().astype("datetime64[M]" if unit == "M" else "M8[s]")
    stamps = (first[:, None] + offsets.astype(f"timedelta64[{unit}]")).astype("datetime64[s]")
    if len(offsets) == 31:
        other_month = stamps.astype("datetime64[M]") != first.astype("datetime64[M]")[:, None]
        stamps[other_month & (unit == "D")] = np.datetime64("NaT", "s")
    name = {"M": "months", "D": "days"}.get(str(unit), "times of day")
    if unit == "M":
        name = {3: "quarters", 6: "half-years", 12: "years"}.get(int(np.gcd.reduce(offsets)), name)
    notes.append(f"Each row was read as {len(offsets)} {name} of one series.")
    return as_index(stamps.ravel())


def _divide(starts: pd.DatetimeIndex, count: int) -> tuple[str, Integers | None]:
    """Share the time from one row to the next equally among the row's values."""
    stamps = np.unique(starts.tz_localize(None).to_numpy())
    if len(stamps) < 2:
        return "M", None
    if (starts.day == 1).all():
        months = int(np.diff(stamps.astype("datetime64[M]")).astype(np.int64).min())
        if months == 1 and count == 31:
            return "D", np.arange(31)
        return "M", np.arange(count) * (months // count) if months % count == 0 else None
    seconds = int(np.diff(stamps.astype("datetime64[s]")).astype(np.int64).min())
    if seconds == 7 * clocks.DAY and count in (5, 6, 7):
        return "D", np.arange(count)
    whole = 0 < seconds <= clocks.DAY and seconds % count == 0
    return "s", np.arange(count) * (seconds // count) if whole else None
