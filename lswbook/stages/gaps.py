"""Filling the gaps inside a series (:chapter:`your-own-series`)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core.calendars.arithmetic import usual_gap
from lswbook.core.calendars.search import best_match
from lswbook.core.checks import Floats, check_choice, check_integer
from lswbook.core.errors import InputError
from lswbook.core.history import History, Mask, SeriesLike, _split, as_history, drop_closed_times
from lswbook.core.period import seasonal_period
from lswbook.core.timeline import (
    as_dates_if_scheduled,
    infer_timeline,
    labels_at,
    skipped_dates,
    ticks_of,
)

Fill: TypeAlias = Literal["linear", "previous", "seasonal"]
FILLS = ("linear", "previous", "seasonal")
NO_PERIOD = (
    "The dates do not tell the period that a seasonal fill needs. Pass period to "
    "fill_gaps or backtest, or to a method that takes one, or choose the 'linear' fill."
)


def fill_gaps(y: SeriesLike, fill: Fill = "linear", *, period: int | None = None) -> pd.Series:
    """Give a value to each missing entry and each skipped date inside a series.

    Closed times, such as the weekends of a trading calendar, are not filled.

    Filled values are guesses that a method will take for data, so its intervals may come out too
    narrow or too wide. So do not forecast or backtest the result: pass ``fill`` to `forecast` or
    `backtest`, which know which values were observed.

    Parameters
    ----------
    y : list, array, Series or one-column DataFrame
        Missing values at either end are dropped. At least half of the rest must be present.
    fill : {"linear", "previous", "seasonal"}
        Draw a line across the gap; repeat the value before it; or follow the path that the series
        took one period earlier, tilted to meet the values on both sides. A gap in the first period
        gets the line.
    period : int, optional
        For "seasonal", if the dates do not tell it.

    Returns
    -------
    Series
        The series with no gaps. Its observed values are unchanged.

    See Also
    --------
    forecast : Fills gaps, and allows for them in its intervals.
    backtest : Fills gaps from the values known at each origin.
    read_series : Fills gaps as it reads a file.

    Examples
    --------
    >>> import lswbook as lb
    >>> lb.fill_gaps([1.0, None, None, 7.0]).tolist()
    [1.0, 3.0, 5.0, 7.0]
    >>> lb.fill_gaps([1, 9, 1, 2, None, 2], "seasonal", period=3).tolist()
    [1.0, 9.0, 1.0, 2.0, 10.0, 2.0]
    """
    return fill_history(y, fill, period)[0].to_series()


def fill_history(
    y: SeriesLike, fill: str, period: int | None = None
) -> tuple[History, NDArray[np.bool_]]:
    """Return the filled series, and which of its values were observed.

    No rule looks beyond the first observed value after a gap. So the result, cut at any observed
    value, is what filling the series up to that value would give.
    """
    check_choice(fill, "fill", FILLS)
    period = None if period is None else check_integer(period, "period", 2)
    series = _on_every_step(y.with_gaps() if isinstance(y, History) else y)
    values, observed = series.to_numpy(copy=True), series.notna().to_numpy()
    _refuse_mostly_missing(len(values), int(observed.sum()))
    # Checking a stand-in finds infinite values and uneven dates before any arithmetic.
    timeline = as_history(series.fillna(0.0), 1, "Filling gaps").timeline
    history = History(values, timeline, series.name, observed, fill)
    if fill == "seasonal" and (period := period or seasonal_period(timeline)) is None:
        raise InputError(NO_PERIOD)
    return refilled(history, fill, period), observed


def refilled(history: History, fill: str, period: int | None) -> History:
    """Return a history with its gaps filled afresh. One that has none carries no mask."""
    observed = history.seen(len(history))
    values = fill_values(history.values, observed, fill, period)
    values.flags.writeable = False
    if observed.all():
        return History(values, history.timeline, history.name)
    return replace(history, values=values, fill=fill, fill_period=period)


def fill_values(values: Floats, observed: Mask, fill: str | None, period: int | None) -> Floats:
    """Return a copy in which the rule has replaced each value that was not observed."""
    values, steps = np.array(values, float), np.arange(len(values))
    if fill == "previous":
        return values[np.maximum.accumulate(steps * observed)]
    values[~observed] = np.interp(steps[~observed], steps[observed], values[observed])
    if fill == "seasonal" and period:
        _add_last_seasons_shape(values, steps[observed], period)
    return values


def whole_period(periods: Sequence[float]) -> int | None:
    """Return the longest period that keeps the shortest in step: 168 with 24, but 7 with 365.25."""
    whole = [round(period) for period in periods if round(period) > 1]
    return max((period for period in whole if period % whole[0] == 0), default=None)


def describe_fill(fill: str, observed: NDArray[np.bool_]) -> str:
    """Return the note that tells a user how many values were filled, and how."""
    return f"Missing values were filled by the {fill!r} rule: {(~observed).sum()}."


def _add_last_seasons_shape(values: Floats, present: NDArray[Any], period: int) -> None:
    """Add to the line across each gap the departures from such a line in an earlier period."""
    for gap in np.flatnonzero(np.diff(present) > 1):
        before, after = present[gap], present[gap + 1]
        lag = period * -(-(after - before) // period)  # whole periods, enough to clear the gap
        if before >= lag:
            earlier = values[before - lag : after - lag + 1]
            shape = earlier - np.linspace(earlier[0], earlier[-1], len(earlier))
            values[before + 1 : after] += shape[1:-1]


def _refuse_mostly_missing(length: float, present: int) -> None:
    if length > 2 * present:
        raise InputError(
            f"Only {present:,} of about {length:,.0f} values are present, too few to fill the rest. "
            "Keep a stretch with fewer gaps, or resample to a longer step."
        )


def _on_every_step(y: SeriesLike) -> pd.Series:
    """Sort the series, trim its missing ends, and put NaN at each date that it skips."""
    values, index, name = _split(y)
    if index.is_unique:
        values, index = drop_closed_times(values, index)
    series = pd.Series(values, index, name=name).sort_index()
    present = np.flatnonzero(series.notna())
    if present.size == 0 or not index.is_unique:
        as_history(series)  # raises the usual error
    series = series.iloc[present[0] : present[-1] + 1]
    series.index = as_dates_if_scheduled(series.index)
    try:
        infer_timeline(series.index)
    except InputError:
        if len(series) < 3 or (skipped := _skipped(series.index)) is None:
            raise
        return series.reindex(series.index.union(skipped).rename(index.name))
    return series


def _skipped(index: pd.Index) -> pd.Index | None:
    """Return the labels that are absent, or None if the labels are uneven and not just incomplete."""
    if isinstance(index, pd.DatetimeIndex) and (match := best_match(index)):
        return None if match.strays.size else skipped_dates(match, index)
    ticks = ticks_of(index)
    gaps = np.diff(ticks)
    if index.dtype.kind == "f":  # rounded labels, such as 1949.083
        short = np.quantile(gaps, 0.25, method="lower")
        counts = np.round(gaps / np.mean(gaps[gaps < 1.5 * short]))
        _refuse_mostly_missing(counts.sum() + 1, len(index))
        positions = np.append(0, np.cumsum(counts))
        absent = np.setdiff1d(np.arange(positions[-1]), positions)
        return pd.Index(np.interp(absent, positions, ticks))
    step = usual_gap(gaps)
    if (gaps % step).any():
        return None
    count = int(gaps.sum() // step) + 1
    _refuse_mostly_missing(count, len(index))
    return labels_at(np.setdiff1d(ticks[0] + step * np.arange(count), ticks), index)
