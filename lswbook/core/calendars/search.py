"""Choosing, from all the dates, the step or the schedule that explains them best."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pandas import offsets
from pandas.tseries.frequencies import to_offset

from lswbook.core.calendars.arithmetic import FRIDAY, Integers, usual_gap, weekday
from lswbook.core.calendars.days import daily_matches
from lswbook.core.calendars.hours import hourly_matches
from lswbook.core.calendars.rules import Weekdays
from lswbook.core.calendars.schedule import (
    NANOSECONDS_IN_DAY,
    STRAY,
    Clock,
    Match,
    nanoseconds_in,
)
from lswbook.core.calendars.zones import likely_zones

MONTHS = (offsets.MonthBegin, offsets.MonthEnd, offsets.BMonthBegin, offsets.BMonthEnd)
QUARTERS = (offsets.QuarterBegin, offsets.QuarterEnd, offsets.BQuarterBegin, offsets.BQuarterEnd)
YEARS = (offsets.YearBegin, offsets.YearEnd, offsets.BYearBegin, offsets.BYearEnd)
_ANOTHER_ZONE = 0.5  # the cost of supposing a clock that the index does not name


def plain_step(index: pd.DatetimeIndex) -> Any:
    """Return the duration or pandas offset that leads from every date to the next, or None."""
    wall, day = index.tz_localize(None), NANOSECONDS_IN_DAY // nanoseconds_in(index.unit)
    elapsed = _only_gap(index)
    on_the_wall = elapsed if index.tz is None else _only_gap(wall)
    if on_the_wall and on_the_wall % day == 0:
        if on_the_wall == 7 * day:
            return offsets.Week(weekday=wall[-1].weekday())
        if on_the_wall < 28 * day:  # anything longer may be months
            return offsets.Day(on_the_wall // day)
    elif elapsed and (elapsed < 27 * day or (elapsed % day and len(index) > 3)):
        return duration(elapsed, index.unit)
    elif on_the_wall and on_the_wall < day:
        return to_offset(wall[1] - wall[0])  # steady across summer time
    if len(index) < 3 or wall.asi8[1] - wall.asi8[0] < day:
        return None
    if wall.asi8[1] - wall.asi8[0] < 24 * day:
        return offsets.BusinessDay() if _is_every_working_day(wall.asi8, day) else None
    if (step := _every_month(wall)) is not None:
        return step
    # pandas looks only at some features of the dates, so its answer is checked.
    with warnings.catch_warnings():  # that the answer will be an offset, not text; either will do
        warnings.filterwarnings("ignore", ".*infer_freq")
        step = to_offset(pd.infer_freq(wall))
    known = type(step) in (*MONTHS, *QUARTERS, *YEARS)
    return step if known and (wall[:-1] + step == wall[1:]).all() else None


def _every_month(wall: pd.DatetimeIndex) -> Any:
    """Know the first or last day of every month at once. Asking pandas is slow."""
    dates = wall.to_numpy()
    for step, starts in (
        (offsets.MonthBegin, dates),
        (offsets.MonthEnd, dates + np.timedelta64(1, "D")),
    ):
        months = starts[0].astype("datetime64[M]") + np.arange(len(starts))
        if (months.astype("datetime64[D]") == starts).all():
            return step()
    return None


def _is_every_working_day(ticks: Integers, day: int) -> bool:
    weekdays = weekday(ticks[:-1] // day)
    expected = np.where(weekdays == FRIDAY, 3 * day, day)
    return bool(weekdays[0] <= FRIDAY and (np.diff(ticks) == expected).all())


def _only_gap(index: pd.DatetimeIndex) -> int | None:
    gaps = np.diff(index.asi8)
    return int(gaps[0]) if (gaps == gaps[0]).all() else None


def duration(ticks: int, unit: Any) -> pd.Timedelta:
    """Return so many ticks as a duration, in their own unit."""
    return pd.Timedelta(np.timedelta64(ticks, unit))


def best_match(index: pd.DatetimeIndex) -> Match | None:
    """Return the schedule that leaves least unexplained, or None if a fixed duration does better."""
    stored = Clock.read(index)
    best, least = None, _cost_of_duration(index, stored)
    for match in _matches(index, stored):
        if match.cost < least:
            best, least = match, match.cost
    for zone in likely_zones(index, stored) if least >= 1 else ():
        for match in _matches(index, Clock.read(index, zone)):
            if match.cost + _ANOTHER_ZONE < least:
                best, least = match, match.cost + _ANOTHER_ZONE
    return best


def _matches(index: pd.DatetimeIndex, clock: Clock) -> Iterator[Match]:
    if np.diff(clock.days).min() > 0:
        yield from daily_matches(clock)
        return
    for match in hourly_matches(clock):
        if match.strays.size:  # a clock change may have pushed a time an hour on
            pushed = index[match.strays].isin(match.skipped.labels(index))
            cost = match.cost - (1 + STRAY) * pushed.sum()
            match = replace(match, strays=match.strays[~pushed], cost=cost)
        yield match


def _cost_of_duration(index: pd.DatetimeIndex, clock: Clock) -> float:
    gaps = np.diff(index.asi8)
    step = usual_gap(gaps)
    whole_days = step * nanoseconds_in(index.unit) % NANOSECONDS_IN_DAY == 0
    if np.diff(clock.days).min() > 0 and (whole_days or np.mean(gaps % step == 0) <= 0.5):
        return np.inf  # these follow the calendar, unlike a step of 36 hours
    return float(np.sum(np.maximum(gaps // step - 1, 0)) + STRAY * np.sum(gaps % step > 0) + 0.3)


def step_of(match: Match, index: pd.DatetimeIndex) -> Any:
    """Return the schedule, or pandas's own offset for a plain working week."""
    schedule, rule = match.schedule, match.schedule.rule
    if not isinstance(rule, Weekdays) or rule.every > 1:
        return schedule
    if schedule.zone is not None or np.ptp(Clock.read(index).times):
        return schedule
    if rule.open == (0, 1, 2, 3, 4):
        return offsets.BusinessDay()
    names = np.array(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"])
    return offsets.CustomBusinessDay(weekmask=" ".join(names[rule.mask]))
