"""The calendar's columns: holidays and the days beside them, or trading days and Easter."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from lswbook.core import limits
from lswbook.core.calendars.arithmetic import as_days, weekday
from lswbook.core.checks import Floats
from lswbook.core.history import Mask
from lswbook.core.labels import describe_label
from lswbook.core.limits import check_size
from lswbook.core.timeline import Timeline
from lswbook.regression.design import Design, Term
from lswbook.regression.holiday_dates import HolidayDates, Holidays, holiday_dates
from lswbook.regression.spans import DAY, Days, Spans, spans_of

Columns: TypeAlias = Iterator[tuple[Term, Floats]]

ANY_HOLIDAY = "any holiday"
AT_A_WEEKEND, IN_LIEU = "at a weekend", "a day in lieu"
MOVING, MOVING_DAYS = "moving holidays", 14  # such a feast is felt for so long before and after
CLOCK_HARMONICS = 3  # in the shape that a holiday's effect takes over the day
EASTER_DAYS = 8  # up to and including Easter Sunday
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def calendar_design(
    holidays: Holidays, timeline: Timeline, h: int, observed: Mask | None = None
) -> Design:
    """Return the calendar's columns for a series' times and the next h."""
    spans, n = spans_of(timeline, h), len(timeline.index)
    first, last = (_year(day) for day in (spans.starts[0], spans.ends[-1]))
    dates = holiday_dates(holidays, first - 1, last + 1)
    by_name: dict[str, list[dt.date]] = {}
    for day, name in sorted(dates.names.items()):
        if first - 1 <= day.year <= last + 1:
            by_name.setdefault(name, []).append(day)
    check_size(
        (n + h) * (6 * len(by_name) + 20),
        limits.CELLS,
        "The number of times multiplied by the holidays' columns",
        "Keep the last few years of the series, or give fewer names to the holidays.",
    )
    named = {name: np.array(days, "datetime64[D]") for name, days in by_name.items()}
    if spans.kind == "months":
        made = _monthly(spans, named, dates, n)
    else:
        made = _daily(spans, named, dates, n) if spans.kind == "days" else _weekly(spans, named)
    kept = [(term, column) for term, column in made if column.any()]
    columns = np.column_stack([np.zeros((n + h, 0)), *(column for _, column in kept)])
    notes, doubts = [spans.note] if spans.note else [], []
    if not columns[:n].any():
        sentence = "No holiday falls within the series, so their effect is not known."
        if columns.any():
            when = describe_label(timeline.future(h)[columns[n:].any(axis=1).argmax()])
            sentence += f" The forecast takes none into account, though one is near {when}."
        doubts.append(sentence)
    doubts += _ended_early(dates, spans, n)
    design = Design(columns, h, terms=tuple(term for term, _ in kept), notes=tuple(notes))
    seen = True if observed is None else observed
    for name, mark in holiday_marks(design).items():
        if mark[n:].any() and mark[:n].any() and not (mark[:n] & seen).any():
            doubts.append(
                f"The series is missing whenever it is {name}, so that effect is not known. "
                "If nothing happens then, give those values as 0."
            )
    return replace(design, doubts=tuple(doubts))


def holiday_marks(design: Design) -> dict[str, Mask]:
    """Return the rows that hold each holiday. Days in lieu count as a holiday of their own."""
    marks: dict[str, Mask] = {}
    lieu = np.zeros(len(design.columns), bool)
    for term, column in zip(design.terms, design.columns.T[len(design.names) :], strict=True):
        if term.about in (ANY_HOLIDAY, f"{ANY_HOLIDAY}, {AT_A_WEEKEND}"):
            name = term.name.removesuffix(f", {AT_A_WEEKEND}")
            marks[name] = (column == 1) | marks.get(name, False)
        elif term.group == IN_LIEU:
            lieu = column == 1
    return {**{name: mark & ~lieu for name, mark in marks.items()}, IN_LIEU: lieu}


def _ended_early(dates: HolidayDates, spans: Spans, n: int) -> list[str]:
    """Doubt a calendar that has run out by the time that one of its yearly holidays is due."""
    days = np.array(sorted(dates.names), "datetime64[D]")
    if not len(days) or days[-1] - days[0] < 330 * DAY:
        return []
    # A holiday is yearly if another came within about a month of a year before it.
    yearly = days[days.searchsorted(days - 400 * DAY) < days.searchsorted(days - 330 * DAY)]
    latest = yearly[yearly > days[-1] - 330 * DAY]
    years = np.ceil((spans.starts[n] - latest) / DAY / 365.25).clip(1)
    if not (latest + (365.25 * years).astype(int) * DAY < spans.ends[-1]).any():
        return []
    return [
        f"The holidays end on {days[-1]}, so the forecast allows for none after that. "
        "If they go on, list their future dates too."
    ]


def _daily(spans: Spans, named: dict[str, Days], dates: HolidayDates, n: int) -> Columns:
    """A holiday, the open day before it and the one after, each apart at weekends."""
    days = spans.starts
    weekdays = weekday(as_days(days))
    is_open = np.isin(np.arange(7), weekdays[:n]) | (days[n - 1] - days[0] < 7 * DAY)
    weekend = np.isin(weekdays, list(dates.weekend))
    holiday = np.isin(days, np.array(list(dates.names), "datetime64[D]"))
    for side, step, roll in (
        ("", 0, ""),
        ("day before", -1, "forward"),
        ("day after", 1, "backward"),
    ):
        marks = {}
        for name, own in named.items():
            if step:
                own = np.busday_offset(own, step, roll, is_open)  # type: ignore[call-overload]
            marks[name] = np.isin(days, own) & (holiday != bool(step))
        for when, rows in (("", ~weekend), (AT_A_WEEKEND, weekend)):
            suffix = "".join(f", {part}" for part in (side, when) if part)
            yield from _common_and_own({name: mark & rows for name, mark in marks.items()}, suffix)
    lieu = np.isin(days, np.array(list(dates.in_lieu), "datetime64[D]")) & ~weekend
    yield Term(f"{IN_LIEU}, beyond its holiday", IN_LIEU, shown=False), lieu.astype(float)
    if spans.clock is not None:
        for k in range(1, CLOCK_HARMONICS + 1):
            for name, wave in (("cosine", np.cos), ("sine", np.sin)):
                term = Term(f"{ANY_HOLIDAY}, {name} {k} of the day", f"harmonic {k}", shown=False)
                yield term, np.where(holiday & ~weekend, wave(2 * np.pi * k * spans.clock), 0.0)


def _weekly(spans: Spans, named: dict[str, Days]) -> Columns:
    """The span that holds a holiday, the one before it and the one after."""
    length = np.median(spans.ends - spans.starts).astype(DAY.dtype)
    for suffix, step in (("", 0), (", step before", -1), (", step after", 1)):
        marks = {name: spans.count(own + step * length) > 0 for name, own in named.items()}
        yield from _common_and_own(marks, suffix)


def _common_and_own(marks: dict[str, np.ndarray], suffix: str) -> Columns:
    """An effect that all holidays share, and each one's departure from it."""
    if marks:
        common = ANY_HOLIDAY + suffix
        yield Term(common, common, shown=False), np.sum(list(marks.values()), axis=0, dtype=float)
        for name, mark in marks.items():
            yield Term(name + suffix, "own" + suffix, about=common), mark.astype(float)


def _monthly(spans: Spans, named: dict[str, Days], dates: HolidayDates, n: int) -> Columns:
    """What differs between one March and another. What does not is the seasonal pattern's."""
    month = spans.starts.astype("datetime64[M]").astype(int) % 12
    seen = np.bincount(month[:n], minlength=12)

    def unusual(column: Floats) -> Floats:
        usual = np.bincount(month[:n], column[:n], 12) / np.maximum(seen, 1)
        return np.asarray((column - usual[month]) * (seen[month] > 0))

    length = (spans.ends - spans.starts) / DAY
    counts = np.array(
        [np.busday_count(spans.starts, spans.ends, np.arange(7) == day) for day in range(7)]
    )
    extra = counts - length / 7  # these add up to zero
    working = [day for day in range(7) if day not in dates.weekend]
    yield Term("an extra working day", "working days"), extra[working].sum(axis=0)
    for day, name in enumerate(WEEKDAYS):
        yield Term(f"an extra {name}", "weekdays"), extra[day]
    yield Term("a leap day", "a leap day"), unusual(length)

    years = range(max(_year(spans.starts[0]), 1), min(_year(spans.ends[-1]), 9999) + 1)
    sundays = np.array(
        [(dt.datetime(year, 1, 1) + pd.offsets.Easter()).date() for year in years], "datetime64[D]"
    )
    before = (sundays[:, None] - np.arange(EASTER_DAYS) * DAY).ravel()
    yield Term("Easter", "Easter"), unusual(spans.count(before) / EASTER_DAYS)
    lieu = np.array(list(dates.in_lieu), "datetime64[D]")
    for name, own in named.items():
        # Of the others, those that move between months, such as the lunar new year, are left.
        own = own[~np.isin(own, _near(sundays))]
        moves = unusual(np.sign(spans.count(own)))
        if moves[:n].any():
            yield Term(name, MOVING), moves
        own = own[~np.isin(own, lieu)]
        if len(np.unique(own.astype("datetime64[M]").astype(int) % 12)) > 1:
            for side, step in (("before", -DAY), ("after", DAY)):
                beside = np.unique(own[:, None] + np.arange(1, MOVING_DAYS + 1) * step)
                share = unusual(spans.count(beside) / MOVING_DAYS)
                yield Term(f"{name}, fortnight {side}", f"{MOVING}, {side}"), share
    every = np.unique(np.concatenate([sundays[:0], *named.values()]))
    lost = spans.count(every[np.isin(weekday(as_days(every)), working)])
    yield Term("a holiday on a working day", "days lost"), unusual(lost)


def _near(sundays: Days) -> Days:
    """Return the days from Maundy Thursday to Easter Tuesday."""
    return np.asarray(sundays[:, None] + np.arange(-3, 3) * DAY).ravel()


def _year(day: np.datetime64) -> int:
    return int(day.astype("datetime64[Y]").astype(int)) + 1970
