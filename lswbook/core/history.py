"""The one place where a user's series becomes checked values on a timeline."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lswbook.core.checks import Floats, as_floats
from lswbook.core.closed_times import listed_but_closed
from lswbook.core.errors import InputError, TooShortError
from lswbook.core.timeline import (
    HOW_TO_FILL,
    Timeline,
    as_time_labels,
    describe_label,
    infer_timeline,
)

Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class History:
    """Finite, read-only values in time order, with no gaps.

    If any were filled in, ``observed`` marks the others, which include the first and the last.
    ``fill`` is then the rule, and ``fill_period`` the period that a seasonal rule followed.
    """

    values: Floats
    timeline: Timeline
    name: Hashable = None
    observed: Mask | None = None
    fill: str | None = None
    fill_period: int | None = None

    def __len__(self) -> int:
        return len(self.values)

    def head(self, count: int) -> History:
        """Keep the first ``count`` values: what was known at that origin."""
        values, timeline = self.values[:count], self.timeline.head(count)
        if self.observed is None or self.observed[:count].all():
            return History(values, timeline, self.name)
        return replace(self, values=values, timeline=timeline, observed=self.observed[:count])

    def seen(self, count: int) -> Mask:
        """Mark which of the last ``count`` values were observed."""
        return np.ones(count, bool) if self.observed is None else self.observed[len(self) - count :]

    def scored(self, count: int) -> Mask:
        """Mark which of the last ``count`` values have a true one-step error.

        The value after a gap has none: the value before it is a guess, which may have been made
        from that very outcome.
        """
        if self.observed is None:
            return np.ones(count, bool)
        return np.asarray(self.observed & np.append(True, self.observed[:-1]))[len(self) - count :]

    def seen_among(self, latest: Floats) -> Floats:
        """Return those of some last values that were observed."""
        return latest if self.observed is None else latest[self.seen(len(latest))]

    def evidence(self) -> Floats:
        """Return the values that were observed."""
        return self.values if self.observed is None else self.values[self.observed]

    def with_gaps(self) -> pd.Series:
        """Return a copy with its time index, and NaN for each value that was filled in."""
        return self.to_series().where(self.seen(len(self)))

    def to_series(self) -> pd.Series:
        """Return a copy with its time index."""
        return pd.Series(self.values.copy(), index=self.timeline.index, name=self.name)


SeriesLike: TypeAlias = "ArrayLike | pd.Series | pd.DataFrame | History"


def as_history(y: SeriesLike, minimum: int = 1, purpose: str = "This") -> History:
    """Check a series, sort it by time and drop missing values at its ends and at closed times.

    Parameters
    ----------
    y : list, array, Series or one-column DataFrame
    minimum : int
        The fewest values that will do.
    purpose : str
        What needs them, as the subject of the error message.
    """
    if isinstance(y, History):
        require_length(len(y), minimum, purpose)
        return y
    values, index, name = _split(y)
    if not index.is_monotonic_increasing:
        order = index.argsort()
        values, index = values[order], index[order]
    if not index.is_unique:
        repeated = describe_label(index[index.duplicated()][0])
        raise InputError(
            f"The series has more than one value for {repeated}. Keep one of them, "
            "or combine them, for example with y.groupby(level=0).mean()."
        )
    if not np.isfinite(values).all():
        values, index = _trim_missing_ends(*drop_closed_times(values, index))
    require_length(len(values), minimum, purpose)
    values = values.copy()
    values.flags.writeable = False
    return History(values, infer_timeline(index), name)


def require_length(length: int, minimum: int, purpose: str) -> None:
    """Raise `TooShortError` unless there are at least ``minimum`` values."""
    if length < minimum:
        raise TooShortError(
            f"{purpose} needs at least {minimum} value{'s' * (minimum != 1)}, and the series has "
            f"{length}. Supply a longer series."
        )


def drop_closed_times(values: Floats, index: pd.Index) -> tuple[Floats, pd.Index]:
    """Leave out weekends or hours that are listed but never have a value."""
    closed = listed_but_closed(index, np.isnan(values))
    return (values[~closed], index[~closed]) if closed.any() else (values, index)


def _split(y: Any) -> tuple[Floats, pd.Index, Hashable]:
    if isinstance(y, pd.DataFrame):
        if y.shape[1] != 1:
            raise InputError(
                f"Expected one series, but the table has {y.shape[1]} columns: "
                f"{list(y.columns[:8])}. Select one, as in y[column], with any dates as the index."
            )
        y = y.iloc[:, 0]
    if isinstance(y, pd.Series):
        return as_floats(y.to_numpy(), "The series"), as_time_labels(y.index), y.name
    values = as_floats(y, "The series")
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim == 0:
        raise InputError(
            f"Expected a series, but got the single value {y!r}. Pass a list or array."
        )
    if values.ndim > 1:
        raise InputError(
            f"Expected one series, but got {values.shape[-1]} columns (an array of shape "
            f"{values.shape}). Select one column, as in y[:, 0]."
        )
    return values, pd.RangeIndex(len(values)), None


def _trim_missing_ends(values: Floats, index: pd.Index) -> tuple[Floats, pd.Index]:
    present = np.flatnonzero(~np.isnan(values))
    kept = slice(present[0], present[-1] + 1) if present.size else slice(0, 0)
    values, index = values[kept], index[kept]
    bad = np.flatnonzero(~np.isfinite(values))
    if bad.size:
        kind, remedy = "an infinite", "Replace it with a number"
        if np.isnan(values[bad[0]]):
            kind, remedy = "a missing", f"Fill it {HOW_TO_FILL}"
        raise InputError(
            f"The series has {kind} value at {describe_label(index[bad[0]])}. "
            f"{remedy}, or keep only the part after it."
        )
    return values, index
