"""From the fields of a column of dates to an index: day or month first, and which century."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from lswbook.core.checks import Integers
from lswbook.core.errors import InputError
from lswbook.reading.date_forms import Fields
from lswbook.reading.questions import Question, quoted
from lswbook.reading.shapes import Mask, Texts

ORDERS = {
    "dmy": ("first", "middle", "year"),
    "mdy": ("middle", "first", "year"),
    "ymd": ("year", "middle", "first"),
}
_DAY = np.timedelta64(1, "D")


def parse_dates(
    cells: Texts,
    order: str | None,
    century: int | None,
    refuse: Callable[[Integers], InputError],
    notes: list[str],
) -> pd.DatetimeIndex:
    """Return the start of the period that each cell names.

    ``refuse`` makes the error for the positions of cells that name none.
    """
    fields = Fields(cells)
    unordered, short = fields["first"] >= 0, fields["year_digits"] == 2
    orders = ["dmy", "mdy", "ymd"][: 2 + short[unordered].all()] if unordered.any() else ["dmy"]
    readings = {name: _stamps(fields, name, century) for name in ([order] if order else orders)}
    valid = {name: stamps for name, stamps in readings.items() if not np.isnat(stamps).any()}
    if not valid:
        raise refuse(
            np.flatnonzero(np.isnat(min(readings.values(), key=lambda s: np.isnat(s).sum())))
        )
    order = _settle_order(valid, cells)
    if unordered.any():
        notes.append(f"Dates were read in the order {order}.")
    stamps = valid[order]
    if short.any():
        first, last = (int(str(stamp)[:4]) for stamp in (stamps.min(), stamps.max()))
        future = last > dt.date.today().year + 1
        if century is None and _may_count_days(fields):
            raise Question(
                f"{quoted(cells[0])} may be a day with no year, or a month of a two-digit year. Have the "
                "rows taken in their order, or name the century.",
                "century",
                [1900, 2000],
                [("dates", False)],
            )
        if century is None and future:
            raise Question(
                f"The years have two digits, and may run from {first - 100} to {last - 100} or from "
                f"{first} to {last}. Name the century of the earliest.",
                "century",
                [first // 100 * 100 - 100, first // 100 * 100],
            )
        notes.append(f"Two-digit years were read as {first} to {last}.")
    return _with_zone(stamps, fields, notes)


def _may_count_days(fields: Fields) -> bool:
    """Beside a month's name, a number that changes more often than the month may be its day."""
    years, months = fields["year"], fields["month"]
    if (fields["day"] >= 0).any() or (fields["first"] >= 0).any() or (months < 0).any():
        return False
    new_months = np.diff(months) != 0
    within_a_month = np.sum(~new_months & (np.diff(years) != 0))
    return bool(0 < years.min() <= years.max() <= 31 and within_a_month > new_months.sum())


def _settle_order(valid: dict[str, Any], cells: Texts) -> str:
    """Of the orders that give real dates, take the only one that makes them look like a series."""
    names = list(valid)
    if all((stamps == valid[names[0]]).all() for stamps in valid.values()):
        return names[0]
    likely = [name for name in names if _nearly_even(valid[name])]
    likely = [name for name in likely if _in_order(valid[name])] or likely or names
    if all((valid[name] == valid[likely[0]]).all() for name in likely):
        return likely[0]
    row = int(np.argmax(np.any([valid[name] != valid[likely[0]] for name in likely], axis=0)))
    meanings = " or ".join(f"{pd.Timestamp(valid[name][row]):%d %B %Y}" for name in likely)
    raise Question(f"{quoted(cells[row])} may be {meanings}.", "date_order", likely)


def _nearly_even(stamps: Any) -> bool:
    """Allow for weekends and gaps, but not for twelve days of January in every year."""
    gaps = np.diff(np.unique(stamps)).astype(np.int64)
    return bool(gaps.size == 0 or gaps.mean() <= 3 * gaps.min())


def _in_order(stamps: Any) -> bool:
    return bool((stamps[1:] >= stamps[:-1]).all() or (stamps[1:] <= stamps[:-1]).all())


def _stamps(fields: Fields, order: str, century: int | None) -> Any:
    """Return the dates on the wall clock, with NaT for any that does not exist."""
    day, month, year = (
        np.where(fields["first"] >= 0, fields[source], fields[target])
        for source, target in zip(ORDERS[order], ("day", "month", "year"), strict=True)
    )
    for key, months in (("quarter", 3), ("half", 6)):
        month = np.where(fields[key] >= 0, (fields[key] - 1) * months + 1, month)
    month, day = np.where(month == -1, 1, month), np.where(day == -1, 1, day)
    year = _full_years(year, fields["year_digits"] == 2, century)
    start = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = start.astype("datetime64[D]") + (day - 1) * _DAY
    real = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == start) & (year >= 1000)
    real &= (fields["next_year"] < 0) | (fields["next_year"] == year + 1)
    if (weekly := fields["week"] >= 0).any():
        # ISO weeks start on Monday, and belong to the year of their Thursday.
        monday = days + (3 - (days.astype(np.int64) + 6) % 7 + 7 * (fields["week"] - 1)) * _DAY
        thursday = monday + 3 * _DAY
        real &= ~weekly | (thursday.astype("datetime64[Y]") == start.astype("datetime64[Y]"))
        days = np.where(weekly, monday, days)
    stamps = days.astype("datetime64[us]")
    if "hour" in fields:
        hour, minute, second, part = (
            fields[key].clip(0) for key in ("hour", "minute", "second", "part")
        )
        real &= (hour <= 24) & (minute < 60) & (second < 60)
        hour = np.where(fields["afternoon"] >= 0, hour % 12 + 12 * fields["afternoon"], hour)
        micro = part * 10**6 // 10 ** fields["part_digits"].clip(0)
        stamps += (((hour * 60 + minute) * 60 + second) * 10**6 + micro).astype("timedelta64[us]")
    return np.where(real, stamps, np.datetime64("NaT", "us"))


def _full_years(year: Integers, short: Mask, century: int | None) -> Integers:
    """Follow two-digit years from 99 to 00, and start them as late as is not in the future."""
    if not short.any():
        return year
    run = np.unwrap(year % 100, period=100).astype(np.int64)
    if (np.diff(run) > 0).any() and (np.diff(run) < 0).any():
        # The rows are not in time order, so start after the longest stretch of unused years.
        used = np.unique(year % 100)
        start = used[np.argmax(np.diff(used, prepend=used[-1] - 100))]
        run = start + (year - start) % 100
    run -= run.min() // 100 * 100
    if not short.all():
        century = int((year - run)[~short][0])
    elif century is None:
        century = int(dt.date.today().year - run.min()) // 100 * 100
    return np.where(short, run + century, year)


def _with_zone(stamps: Any, fields: Fields, notes: list[str]) -> pd.DatetimeIndex:
    """Put times with a zone in UTC, unless it is the local clock that they keep to."""
    zoned = fields["west"] >= 0
    if not zoned.any() or np.ptp(stamps - stamps.astype("datetime64[D]")).astype(np.int64) == 0:
        return as_index(stamps)
    if not zoned.all():
        raise InputError("Some times have a zone and some have none. Write them all alike.")
    minutes = 60 * fields["zone_hour"].clip(0) + fields["zone_minute"].clip(0)
    universal = stamps - (1 - 2 * fields["west"]) * minutes.astype("timedelta64[m]")
    if np.ptp(minutes * (1 - 2 * fields["west"])) and _keeps_the_clock(stamps, universal):
        notes.append(
            "The times keep to the local clock when it changes, so their zone was left off."
        )
        return as_index(stamps)
    return as_index(universal).tz_localize("UTC")


def _keeps_the_clock(local: Any, universal: Any) -> bool:
    """Say whether the local times are as distinct as those in UTC, and more evenly spaced."""
    by_clock, elapsed = (np.diff(np.unique(stamps)) for stamps in (local, universal))
    return len(by_clock) == len(elapsed) and len(np.unique(by_clock)) < len(np.unique(elapsed))


def as_index(stamps: Any) -> pd.DatetimeIndex:
    """Return dates in the unit that pandas would give them, where they fit it."""
    index = pd.DatetimeIndex(stamps, name="date")
    fits = index.min().year > 1677 and index.max().year < 2262
    return index.as_unit(pd.to_datetime(["2000-01-01"]).unit) if fits else index
