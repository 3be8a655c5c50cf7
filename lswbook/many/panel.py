"""Taking a long table, a wide table or a dict apart into its series and their regressors."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core import limits
from lswbook.core.checks import Integers
from lswbook.core.errors import InputError
from lswbook.core.labels import describe_label
from lswbook.core.limits import check_size
from lswbook.many.frames import as_frame, require_column, rows_of_each, some_columns, times_of

_TABLE = "The table"


class Columns(NamedTuple):
    """What a long table calls the name of a series, the time and the value."""

    id: Hashable = "unique_id"
    time: Hashable = "ds"
    value: Hashable = "y"


class Dated(NamedTuple):
    """Numbers and their dates. A Series would take far longer to make, and to send to a worker."""

    values: NDArray[Any]
    dates: pd.DatetimeIndex
    name: Hashable

    def to_series(self) -> pd.Series:
        return pd.Series(self.values, self.dates, name=self.name)


class Member(NamedTuple):
    """One series, unchecked. ``X`` is None if there are no regressors, or an error if it lacks its own."""

    name: Hashable
    y: Any
    X: Any


@dataclass(frozen=True)
class Panel:
    """The series of a table. Each is cut out only when its turn comes."""

    names: Sequence[Hashable]
    series: Callable[[Hashable], Any]
    regressors: Callable[[Hashable], Any]

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Member]:
        return (Member(name, self.series(name), self.regressors(name)) for name in self.names)


def as_panel(table: Any, columns: Columns, X: Any = None) -> Panel:
    """Find the series of a table. A fault of the whole is raised; that of one series is left in it."""
    if not all(isinstance(name, Hashable) for name in columns) or len(set(columns)) < 3:
        raise InputError(
            f"id, time and value must name three different columns; got {tuple(columns)}."
        )
    own = [X] if isinstance(X, str) else list(X) if isinstance(X, list | tuple | pd.Index) else None
    if isinstance(table, np.ndarray) and table.ndim == 2:
        check_size(table.size, limits.CELLS, "The number of cells", "Pass a part at a time.")
        table = pd.DataFrame(table)
    if (frame := as_frame(table, columns[:2], _TABLE)) is not None:
        _check_own_columns(frame, own or [], columns)
        panel = (_long if columns.id in frame.columns else _wide)(frame, columns, own or [])
    elif isinstance(table, Mapping):
        panel = _from_dict(table, columns, own)
    else:
        raise InputError(
            "Expected a pandas or polars DataFrame, or a dict of series; got a "
            f"{type(table).__name__}. Read a file with lb.read_table, and forecast a single series "
            "with lb.forecast."
        )
    if not len(panel):
        raise InputError("The table holds no series. Pass one with at least one column of values.")
    check_size(len(panel), limits.MANY_SERIES, "The number of series", "Pass a part at a time.")
    if X is None or own is not None:
        return panel
    return Panel(panel.names, panel.series, _separate_regressors(X, columns))


def _from_dict(table: Mapping[Any, Any], columns: Columns, own: list[Hashable] | None) -> Panel:
    if own:
        raise InputError("X names columns, and a dict has none. Pass X as a dated DataFrame.")
    if columns.time in table:
        raise InputError(
            f"The dict has an entry {columns.time!r}, so it seems to hold the columns of a table, "
            "and not series. Pass pandas.DataFrame(table)."
        )
    return Panel(list(table), table.__getitem__, lambda _: None)


def _long(frame: pd.DataFrame, columns: Columns, own: list[Hashable]) -> Panel:
    require_column(frame, columns.time, "time", _TABLE)
    require_column(frame, columns.value, "value", _TABLE)
    rows, times = rows_of_each(frame, columns.id, _TABLE), times_of(frame[columns.time])
    values, regressors = frame[columns.value].to_numpy(), frame[own].set_axis(times)
    times_at = _taker(times)
    return Panel(
        list(rows),
        lambda name: _series(values[rows[name]], times_at(rows[name]), name),
        lambda name: regressors.iloc[rows[name]] if own else None,
    )


def _taker(times: pd.Index) -> Callable[[Integers], pd.Index]:
    """Return a function for the times in some rows. Series with the same dates share one index."""
    if not isinstance(times, pd.DatetimeIndex):
        return lambda rows: times[rows]
    ticks, known = times.asi8, dict[bytes, pd.Index]()

    def take(rows: Integers) -> pd.Index:
        if (key := ticks[rows].tobytes()) not in known:
            known[key] = times[rows]
        return known[key]

    return take


def _wide(frame: pd.DataFrame, columns: Columns, own: list[Hashable]) -> Panel:
    if (columns.id, columns.value) != (Columns().id, Columns().value):  # a long table was meant
        require_column(frame, columns.id, "id", _TABLE)
    if columns.time != Columns().time:
        require_column(frame, columns.time, "time", _TABLE)
    frame = _indexed_by_time(frame, columns.time)
    _refuse_long(frame, columns, own)
    regressors = frame[own] if own else None
    return Panel(
        [name for name in frame.columns.tolist() if name not in own],
        lambda name: _series(frame[name].to_numpy(), frame.index, name),
        lambda _: regressors,
    )


def _indexed_by_time(frame: pd.DataFrame, time: Hashable) -> pd.DataFrame:
    """Index a table by the column ``time``, or else by its only column of dates, if it has one."""
    if time not in frame.columns:
        dated = [
            name
            for name, kind in frame.dtypes.items()
            if kind.kind == "M" or isinstance(kind, pd.PeriodDtype)
        ]
        if len(dated) != 1 or frame.index.dtype.kind not in "iu":
            return frame
        time = dated[0]
    return frame.drop(columns=[time]).set_axis(times_of(frame[time]))


def _refuse_long(frame: pd.DataFrame, columns: Columns, own: list[Hashable]) -> None:
    """Refuse a long table with other headings, whose series would be forecast end to end as one."""
    remedy = (
        f"If it is a long table, name its columns with id=, time= and value=. It has no "
        f"{columns.id!r} among {some_columns(frame)}."
    )
    if isinstance(frame.index, pd.MultiIndex):
        raise InputError(f"The table's index has the levels {list(frame.index.names)}. {remedy}")
    if not frame.index.is_unique:
        repeated = describe_label(frame.index[frame.index.duplicated()][0])
        raise InputError(f"The table has more than one row for {repeated}. {remedy}")
    if frame.index.name is None and frame.index.dtype.kind in "iu":
        for name, kind in frame.dtypes.items():
            if kind.kind in "biuf" or name in own or frame[name].isna().all():
                continue
            if kind.kind == "M" or pd.to_numeric(frame[name], errors="coerce").isna().all():
                raise InputError(
                    f"The table's column {name!r} holds no numbers. If it holds the times, pass "
                    f"time={name!r}. {remedy}"
                )


def _series(values: Any, times: pd.Index, name: Hashable) -> pd.Series | Dated:
    if values.dtype.kind in "iuf" and isinstance(times, pd.DatetimeIndex):
        return Dated(values, times, name)
    if values.dtype == object:
        # One word in a file turns its whole column into text. Only the series with the word fails.
        with suppress(ValueError, TypeError):
            values = pd.to_numeric(values)
    return pd.Series(values, times, name=name)


def _check_own_columns(frame: pd.DataFrame, own: list[Any], columns: Columns) -> None:
    for name in own:
        if not isinstance(name, Hashable):
            raise InputError("A list for X holds names of columns. Pass values as a DataFrame.")
        require_column(frame, name, "X", _TABLE)
        if name in (columns if columns.id in frame.columns else [columns.time]):
            raise InputError(
                f"X names {name!r}, which is the table's id, time or value. Leave it out of X."
            )


def _separate_regressors(X: Any, columns: Columns) -> Callable[[Hashable], Any]:
    frame = as_frame(X, columns[:2], "X")
    if frame is None:
        raise InputError(
            "X must be a dated DataFrame, a long one with the table's id and time columns, or a "
            f"list of the table's own columns; got a {type(X).__name__}."
        )
    if columns.id not in frame.columns:
        shared = _indexed_by_time(frame, columns.time)
        return lambda _: shared
    require_column(frame, columns.time, "time", "X")
    if columns.value in frame.columns:
        raise InputError(
            f"X has the column {columns.value!r}, which is what is being forecast. Drop it from X."
        )
    rows = rows_of_each(frame, columns.id, "X")
    dated = _indexed_by_time(frame.drop(columns=[columns.id]), columns.time)
    absent = InputError("X has no rows for this series. Add them, for its past and its future.")
    return lambda name: dated.iloc[rows[name]] if name in rows else absent
