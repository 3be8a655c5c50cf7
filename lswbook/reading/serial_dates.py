"""Dates written as one number: days from an epoch, Unix times, or digits run together."""

from __future__ import annotations

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd

from lswbook.core.checks import Floats
from lswbook.reading.grid import DATE, NUMBER, Grid
from lswbook.reading.questions import Question
from lswbook.reading.shapes import Texts
from lswbook.reading.time_column import SAMPLE, among_values, heading, is_steady, plain_numbers

# Day 0 of most spreadsheets, of old Mac ones, of SAS and Stata, and of R.
EPOCHS = {1900: "1899-12-30", 1904: "1904-01-01", 1960: "1960-01-01", 1970: "1970-01-01"}
_UNIX_UNITS = {"seconds": 1.0, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_RUN_TOGETHER = {10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_DAYS = "dat[eu]|^ds$|^day$"  # headings under which a number near 40,000 counts days
_SURELY_DATES = re.compile(r"dat[eu]|stamp|^ds$|epoch|unix")
_PERHAPS_TIMES = re.compile(r"time|^ts?\b|^ts?_|^utc|^millis|^ms$")


def serial_column(grid: Grid) -> int | None:
    """Return a column of such numbers, if its heading or its even steps show it to be the time."""
    for rank, column in enumerate(map(int, np.flatnonzero(grid.holds(NUMBER).any(axis=0)))):
        rows = np.flatnonzero(among_values(grid, column))[:SAMPLE]
        if len(rows) < 2:
            continue
        serials, name = plain_numbers(grid.cells[rows, column]), _name(grid, column)
        if _unix_unit(serials) or _run_together(grid.cells[rows, column], serials) is not None:
            steps = np.diff(serials)
            rising = (steps >= 0).all() or (steps <= 0).all()
            unnamed = rank == 0 and len(rows) > 3 and is_steady(serials) and _recent(serials)
            if _SURELY_DATES.search(name) or (rising and _PERHAPS_TIMES.search(name)) or unnamed:
                return column
        elif _are_day_numbers(serials) and re.search(_DAYS, heading(grid, column)):
            return column
    return None


def with_serial_dates(grid: Grid, column: int, epoch: int | None, notes: list[str]) -> Grid:
    """Write out the numbers of the time column as dates, if that is what they are."""
    rows = among_values(grid, column)
    if rows.sum() <= np.sum(grid.holds(DATE, column) & ~rows):
        return grid
    cells = grid.cells[rows, column]
    serials = plain_numbers(cells)
    name = heading(grid, column)
    named = re.search(f"{_DAYS}|month|quarter|week", name) or (name and _fall_on_minutes(serials))
    if (stamps := _run_together(cells, serials)) is not None:
        notes.append("The times were read as year, month, day and time of day, run together.")
    elif unit := _unix_unit(serials):
        stamps = np.round(serials * (1e6 / _UNIX_UNITS[unit])).astype("datetime64[us]")
        notes.append(f"The times were read as {unit} since 1970, in UTC.")
    elif (named and _are_day_numbers(serials)) or (epoch and (np.abs(serials) < 1e6).all()):
        epoch = epoch or grid.epoch or _likely_epoch(serials)
        stamps = _from_days(serials, epoch)
        notes.append(f"The dates were read as days since {EPOCHS[epoch]}, the {epoch} epoch.")
    else:
        return grid
    texts = grid.cells[:, column].copy()
    whole = stamps.astype("datetime64[s]")
    texts[rows] = (whole if (whole == stamps).all() else stamps).astype(str)
    return grid.with_column(column, texts)


def _name(grid: Grid, column: int) -> str:
    first = int(among_values(grid, column).argmax())
    return next((cell for cell in grid.cells[:first, column][::-1] if cell), "").lower()


def _unix_unit(serials: Floats) -> str | None:
    """Return the unit that puts every number between 1973 and 2128."""
    low, high = serials.min(), serials.max()
    fitting = (u for u, size in _UNIX_UNITS.items() if 1e8 * size <= low and high <= 5e9 * size)
    return next(fitting, None)


def _recent(serials: Floats) -> bool:
    return bool(8e8 < serials[0] / 1000 ** np.round(np.log10(serials[0] / 1e9) / 3) < 2.2e9)


def _run_together(cells: Texts, serials: Floats) -> Any:
    """Return dates such as 2020013123, which would pass for Unix times, or None."""
    form = _RUN_TOGETHER.get(len(cells[0]))
    if form is None or not 1850 <= serials.min() / 10 ** (len(cells[0]) - 4) < 2100:
        return None
    stamps = pd.to_datetime(cells, format=form, errors="coerce")
    return None if stamps.isna().mean() > 0.2 else stamps.to_numpy().astype("datetime64[us]")


def _are_day_numbers(serials: Floats) -> bool:
    return bool(serials.min() >= 367 and 10_000 < serials.max() <= 80_000)


def _fall_on_minutes(serials: Floats) -> bool:
    """Fractions such as .041667 are times of day, whatever the heading."""
    minutes, hundredths = serials * 1440, serials * 100
    on_minutes = np.abs(minutes - minutes.round()).max() < 0.01
    return bool(on_minutes and np.abs(hundredths - hundredths.round()).max() > 0.1)


def _from_days(serials: Floats, epoch: int) -> Any:
    seconds = serials * 86_400
    # Fractions of a day are often written to four or five places, which is a few seconds out.
    minutes = np.round(seconds / 60)
    by_minute = np.abs(seconds - 60 * minutes).max() < 5 and len(set(minutes)) == len(set(seconds))
    whole = 60 * minutes if by_minute else np.round(seconds)
    return np.datetime64(EPOCHS[epoch], "s") + whole.astype("timedelta64[s]")


def _likely_epoch(serials: Floats) -> int:
    """Take a spreadsheet's epoch, unless another fits the ends of months, or is as believable."""
    dates = {epoch: pd.DatetimeIndex(_from_days(serials, epoch)) for epoch in EPOCHS}
    past = [epoch for epoch in EPOCHS if dates[epoch].max().year <= dt.date.today().year + 1]
    on_edges = [e for e in past if dates[e].is_month_start.all() or dates[e].is_month_end.all()]
    likely = on_edges or past
    if 1900 in on_edges or not set(likely) & {1960, 1970}:
        return min(likely, default=1900)
    if len(likely) == 1:
        return likely[0]
    meanings = " or ".join(f"{dates[epoch][0]:%d %B %Y}" for epoch in likely)
    raise Question(
        f"Day number {serials[0]:g} may be {meanings}. Spreadsheets count from 1900 or 1904, SAS and "
        "Stata from 1960, and R from 1970.",
        "epoch",
        likely,
    )
