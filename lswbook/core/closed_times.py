"""Telling the times when a market or a shop is closed from values that were lost."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core.calendars.arithmetic import as_days, weekday

Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]
_FEWEST_DAYS = 3  # on which a time must be missing before it is taken for closed


def listed_but_closed(index: pd.Index, missing: Flags) -> Flags:
    """Mark the rows at weekdays or times of day that are listed but never have a value.

    A weekday or a time must be missing on three days, or a whole weekend twice, and more often
    than the other missing values could explain. Labels other than dates are never marked.

    Parameters
    ----------
    index : Index
        In any order.
    missing : array of bool
        Which rows have no value.

    Returns
    -------
    array of bool
        The rows to drop.

    Examples
    --------
    >>> days = pd.date_range("2021-03-01", periods=19)
    >>> days[listed_but_closed(days, days.day_of_week > 4)].day.tolist()
    [6, 7, 13, 14]
    """
    missing = np.asarray(missing, dtype=bool)
    closed = np.zeros(len(missing), dtype=bool)
    if missing.sum() < _FEWEST_DAYS or missing.all() or (wall := _wall_clock(index)) is None:
        return closed
    dates = wall.astype("datetime64[D]")
    days = as_days(dates)
    weekdays, time = weekday(days), pd.factorize((wall - dates).astype(np.int64))[0]
    present = wall[~missing]
    inside = (wall >= present.min()) & (wall <= present.max())  # missing ends are no evidence
    listed = np.sort(pd.unique(days[inside]))
    if len(listed) < _FEWEST_DAYS or np.median(np.diff(listed)) > 1:
        return closed

    def always_missing(slot: Counts, seen: Counts, fewest: int | Counts) -> Flags:
        never = (np.bincount(slot[~missing], minlength=len(seen)) == 0) & (seen >= fewest)
        others = missing[inside & ~closed & ~never[slot]].mean()
        return np.asarray(never[slot] & beyond_chance(never, seen, others))

    def times_seen(slot: Counts) -> Counts:
        return np.bincount(slot[inside & ~closed], minlength=slot.max() + 1)

    closed |= always_missing(time, times_seen(time), _FEWEST_DAYS)
    fewest = np.full(7, _FEWEST_DAYS)
    if missing[weekdays > 4].all():
        fewest[5:] = 1 if closed.any() else 2
    seen = np.bincount(weekday(listed), minlength=7)
    closed |= always_missing(weekdays, seen, fewest if seen[5:].all() else _FEWEST_DAYS)
    hour_of_week = 7 * time + weekdays  # for a Saturday that ends early
    closed |= always_missing(hour_of_week, times_seen(hour_of_week), _FEWEST_DAYS)
    return closed


def beyond_chance(never: Flags, seen: Counts, rate: float) -> bool:
    """Say whether far more slots are always empty than losses at this rate would leave so."""
    by_chance = np.sum(rate ** seen[seen >= seen[never].min(initial=seen.max())])
    return bool(by_chance < 0.02 * never.sum())


def _wall_clock(index: pd.Index) -> NDArray[np.datetime64] | None:
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or index.hasnans:
        return None
    if isinstance(index, pd.PeriodIndex):
        return np.asarray(index.asfreq("s", "start").asi8.astype("datetime64[s]"))
    return np.asarray(index.tz_localize(None))
