"""The days that each value of a series covers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core.calendars.arithmetic import as_days, weekday
from lswbook.core.checks import Floats
from lswbook.core.errors import InputError
from lswbook.core.labels import period_starts
from lswbook.core.timeline import Timeline

Days = NDArray[np.datetime64]
DAY = np.timedelta64(1, "D")
_FRIDAY = 4


@dataclass(frozen=True)
class Spans:
    """For each time, past and future, its first day and the day after its last.

    Attributes
    ----------
    kind : {"days", "weeks", "months"}
        A value lies within one day; covers a few days or weeks; or covers whole months.
    starts, ends : ndarray of days
    clock : ndarray, optional
        The time of day, from 0 to 1, if a day has several values.
    note : str
        What was assumed, if the labels leave room for doubt.
    """

    kind: Literal["days", "weeks", "months"]
    starts: Days
    ends: Days
    clock: Floats | None = None
    note: str = ""

    def count(self, days: Days) -> Floats:
        """Return how many of these days fall in each span."""
        days = np.sort(days)
        return np.asarray(days.searchsorted(self.ends) - days.searchsorted(self.starts), float)


def steps_in_a_day(timeline: Timeline) -> int:
    """Return the usual number of values in a day, and 1 for a series that has no such dates."""
    index = timeline.index
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return 1
    times = period_starts(index) if isinstance(index, pd.PeriodIndex) else index.tz_localize(None)
    counts = np.unique(times.to_numpy().astype("datetime64[D]"), return_counts=True)[1]
    return int(np.median(counts))


def spans_of(timeline: Timeline, h: int) -> Spans:
    """Work out the days behind each label, by the clock on the wall."""
    if not isinstance(timeline.index, pd.DatetimeIndex | pd.PeriodIndex):
        raise InputError("holidays needs a series with dates for its index, and this one has none.")
    labels, n = timeline.index.append(timeline.future(h + 1)), len(timeline.index)
    periods = isinstance(labels, pd.PeriodIndex)
    times = (period_starts(labels) if periods else labels.tz_localize(None)).to_numpy()
    days = times.astype("datetime64[D]")
    step = float(np.median(np.diff(times[: n + 1]) / DAY))
    if step < 1.5:
        clock = ((times - days) / DAY)[:-1] if step < 0.9 else None
        return Spans("days", days[:-1], days[:-1] + DAY, clock)
    if step > 300:
        raise InputError(
            "Each value of this series covers a year or more, and so every holiday. "
            "Leave holidays out."
        )
    months, size = days.astype("datetime64[M]"), round(step / 30.44)
    if step > 28 and (np.diff(months[: n + 1]).astype(int) == size).all():
        first = months[:-1] if periods else months[:-1] - _months_in(days[0], size)
        return Spans("months", first.astype(days.dtype), (first + size).astype(days.dtype))
    if not periods and step % 7 == 0 and weekday(as_days(days[0])) >= _FRIDAY:
        ends = days[:-1] + DAY
        starts = np.append(ends[0] - round(step) * DAY, ends[:-1])
        return Spans("weeks", starts, ends, note="Each date is taken as the last day of its span.")
    note = "" if periods else "Each date is taken as the first day of its span."
    return Spans("weeks", days[:-1], days[1:], note=note)


def _months_in(label: np.datetime64, size: int) -> int:
    """Return how many months of its quarter, or other block, come before a label's month."""
    month = label.astype("datetime64[M]")
    ends_a_block = month.astype(int) % size == size - 1  # March, June and so on
    return size - 1 if ends_a_block or label - month.astype("datetime64[D]") > 20 * DAY else 0
