"""The time index of a series: its step, its gaps and the dates that come next."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from lswbook.core.calendars.arithmetic import DAYS_IN_YEAR, usual_gap
from lswbook.core.calendars.rules import EveryFewDays
from lswbook.core.calendars.schedule import Match, Schedule, localise, nanoseconds_in
from lswbook.core.calendars.search import best_match, duration, plain_step, step_of
from lswbook.core.calendars.weeks import LONGEST_HOLIDAY as LONGEST_HOLIDAY
from lswbook.core.errors import InputError
from lswbook.core.labels import IGNORE_DATES, LAST_YEAR, period_starts
from lswbook.core.labels import as_time_labels as as_time_labels
from lswbook.core.labels import describe_label as describe_label

HOW_TO_FILL = "with fill='linear' (in forecast or backtest; elsewhere, with lb.fill_gaps(y))"


@dataclass(frozen=True)
class Timeline:
    """Increasing time labels with no gaps, and the step from each to the next.

    ``step`` is a number for numeric labels and periods. For dates it is a duration, which is
    elapsed time, or a pandas offset or a `Schedule`, which follow the clock on the wall.
    """

    index: pd.Index
    step: Any

    def head(self, count: int) -> Timeline:
        """Keep the first ``count`` labels."""
        return replace(self, index=self.index[:count])

    def future(self, h: int) -> pd.Index:
        """Return the ``h`` labels that follow the last one."""
        dated = isinstance(self.index, pd.DatetimeIndex)
        try:
            if not dated or self._rough_year(h / 2) <= LAST_YEAR:
                labels = self._future(h).rename(self.index.name)
                if not dated or not _too_late(labels):
                    return labels
        except (ValueError, OverflowError, NotImplementedError):  # how pandas says "too late"
            pass
        raise InputError(
            f"{h:,} steps after {describe_label(self.index[-1])} is past the last date that "
            "pandas can hold. Use a shorter horizon, or pass y.to_numpy()."
        )

    def require_future(self, h: int) -> None:
        """Refuse, before any work is done, a horizon whose dates cannot be written."""
        if isinstance(self.index, pd.DatetimeIndex) and self._rough_year(2 * h) > 2260:
            self.future(h)

    def _rough_year(self, h: float) -> float:
        """Guess the year ``h`` steps ahead from the typical recent step."""
        ticks = self.index.asi8[-9:].tolist()
        step = median(b - a for a, b in pairwise(ticks)) if len(ticks) > 1 else 0
        days = (ticks[-1] + float(h) * step) * nanoseconds_in(self.index.unit) / 86_400e9
        return float(1970 + days / DAYS_IN_YEAR - 1)

    def _future(self, h: int) -> pd.Index:
        last, step = self.index[-1], self.step
        if isinstance(step, Schedule):
            return step.after(self.index, h)
        if isinstance(self.index, pd.PeriodIndex):
            ordinals = last.ordinal + step * np.arange(1, h + 1)
            return pd.PeriodIndex.from_ordinals(ordinals, freq=self.index.freq)
        if isinstance(self.index, pd.DatetimeIndex):
            if last.microsecond == last.nanosecond == 0 and not isinstance(step, pd.Timedelta):
                last = last.as_unit("s")  # nanoseconds run out in the year 2262
            return _dates_after(last, step, h, self.index.unit)
        if isinstance(self.index, pd.TimedeltaIndex):
            return pd.timedelta_range(last + step, periods=h, freq=step, unit=self.index.unit)
        if isinstance(step, int):
            return pd.RangeIndex(int(last) + step, int(last) + step * (h + 1), step)
        return pd.Index(last + step * np.arange(1, h + 1))


def _too_late(dates: pd.DatetimeIndex) -> bool:
    """Say whether the last date is past `LAST_YEAR`. The calendar is asked only if it is near."""
    days = float(dates.asi8[-1]) * nanoseconds_in(dates.unit) / 86_400e9 if len(dates) else 0
    return 1970 + days / DAYS_IN_YEAR > LAST_YEAR - 1 and bool(dates[-1:].year[0] > LAST_YEAR)


def _dates_after(last: pd.Timestamp, step: Any, h: int, unit: str) -> pd.DatetimeIndex:
    if isinstance(step, pd.Timedelta):
        if last.tz is not None and step.days:  # pandas 2 would take 24 hours for a calendar day
            return pd.DatetimeIndex(
                last + pd.timedelta_range(step, periods=h, freq=step, unit=unit)
            )
        return pd.date_range(last + step, periods=h, freq=step, unit=unit)
    wall = last.tz_localize(None)
    if type(step) is pd.DateOffset:
        # Count from the origin, or the 30th of each month would become the 28th for good.
        dates = pd.DatetimeIndex([wall + step * k for k in range(1, h + 1)])
    else:
        if isinstance(step, pd.offsets.BusinessMonthEnd):
            wall = step.rollforward(wall)  # a holiday may have ended the month's trading early
        dates = pd.date_range(wall + step, periods=h, freq=step, unit=wall.unit)
    if dates[-1].year < 2262:
        dates = dates.as_unit(unit)
    return localise(dates, last.tz)


def infer_timeline(index: pd.Index) -> Timeline:
    """Find the step of increasing, distinct labels, and refuse any that skip a period."""
    if isinstance(index, pd.RangeIndex):
        return Timeline(index, int(index.step))
    index = as_dates_if_scheduled(index)
    if isinstance(index, pd.DatetimeIndex):
        return Timeline(index, _date_step(index))
    if isinstance(index, pd.TimedeltaIndex):
        _require_two(index)
        return Timeline(index, duration(_whole_step(index), index.unit))
    if index.dtype.kind == "f":
        return Timeline(index, _fractional_step(index))
    if len(index) < 2:
        return Timeline(index, index.freq.n if isinstance(index, pd.PeriodIndex) else 1)
    return Timeline(index, _whole_step(index))


def as_dates_if_scheduled(index: pd.Index) -> pd.Index:
    """Turn days or hours that are held as periods into dates, if they leave out closed times."""
    if not isinstance(index, pd.PeriodIndex) or index.freqstr not in ("D", "h", "min", "s"):
        return index
    if len(index) < 3 or np.ptp(np.diff(index.asi8)) == 0:
        return index
    dates = period_starts(index)
    match = best_match(dates)
    return index if match is None or isinstance(match.schedule.rule, EveryFewDays) else dates


def ticks_of(index: pd.Index) -> Any:
    """Return labels as the numbers that stand for them."""
    return index.to_numpy() if index.dtype.kind in "if" else index.asi8


def labels_at(ticks: Any, like: pd.Index) -> pd.Index:
    """Undo `ticks_of`."""
    if isinstance(like, pd.PeriodIndex):
        return pd.PeriodIndex.from_ordinals(ticks, freq=like.freq)
    if isinstance(like, pd.DatetimeIndex):
        dates = pd.DatetimeIndex(ticks.astype(f"datetime64[{like.unit}]"))
        return dates.tz_localize("UTC").tz_convert(like.tz)
    return pd.Index(ticks.astype(like.dtype))


def _whole_step(index: pd.Index) -> int:
    """Return the ticks from each label to the next, which must always be the same."""
    ticks = ticks_of(index)
    gaps = np.diff(ticks)
    step = usual_gap(gaps)
    if (wrong := np.flatnonzero(gaps != step)).size:
        # A label out of step comes first, because filling would not cure it.
        if (uneven := wrong[gaps[wrong] % step > 0]).size:
            _refuse_stray(index, uneven[0] + 1, too_soon=gaps[uneven[0]] < step)
        _refuse_skipped(index, labels_at(ticks[wrong[:1]] + step, index)[0])
    return step


def _fractional_step(index: pd.Index) -> float:
    """Labels such as 1949.083, which are rounded and so only nearly equally spaced."""
    if len(index) < 2:
        return 1.0
    gaps = np.diff(index.to_numpy())
    step = float(np.quantile(gaps, 0.5, method="lower"))
    if (wrong := np.flatnonzero(np.abs(gaps - step) > 0.2 * step)).size:
        if gaps[wrong[0]] < 1.5 * step:
            _refuse_stray(index, wrong[0] + 1, too_soon=gaps[wrong[0]] < step)
        _refuse_skipped(index, index[wrong[0]] + step)
    return float(gaps.mean())


def _date_step(index: pd.DatetimeIndex) -> Any:
    if _too_late(index):
        raise InputError(f"The dates run past the year {LAST_YEAR}. {IGNORE_DATES}")
    if index.freq is not None and index.freq.n > 0:
        by_the_clock = isinstance(index.freq, pd.offsets.Tick) and index.freq.rule_code != "D"
        return pd.Timedelta(index.freq) if by_the_clock else index.freq
    _require_two(index)
    if (step := plain_step(index)) is not None:
        return step
    if (match := best_match(index)) is None:
        return duration(_whole_step(index), index.unit)
    if match.strays.size:
        position = max(int(match.strays[0]), 1)
        gaps = np.diff(index.asi8)
        _refuse_stray(index, position, too_soon=gaps[position - 1] < np.median(gaps))
    if (skipped := skipped_dates(match, index)).size:
        _refuse_skipped(index, skipped[0])
    return step_of(match, index)


def skipped_dates(match: Match, index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return the dates that a schedule expects in vain, but for any that a clock change removed."""
    return match.skipped.labels(index).difference(index)


def _require_two(index: pd.Index) -> None:
    if len(index) < 2:
        raise InputError("One date does not tell the frequency. Supply at least 2 values.")


def _refuse_skipped(index: pd.Index, skipped: Any) -> NoReturn:
    after = index.searchsorted(skipped)
    raise InputError(
        f"The series skips {describe_label(skipped)}: it goes from "
        f"{describe_label(index[after - 1])} to {describe_label(index[after])}. "
        f"Fill the gap {HOW_TO_FILL}, or keep the part after it. {IGNORE_DATES}"
    )


def _refuse_stray(index: pd.Index, position: Any, too_soon: Any) -> NoReturn:
    fault = "comes too soon after" if too_soon else "is out of step with"
    raise InputError(
        f"The series is not equally spaced: {describe_label(index[position])} {fault} "
        f"{describe_label(index[position - 1])}. Resample it to one frequency. {IGNORE_DATES}"
    )
