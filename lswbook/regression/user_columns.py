"""Turning a user's ``X`` into columns that line up with the series."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from lswbook.core import limits
from lswbook.core.checks import Floats, Integers
from lswbook.core.errors import InputError
from lswbook.core.labels import as_time_labels, describe_label
from lswbook.core.limits import check_size
from lswbook.core.timeline import Timeline
from lswbook.regression.design import Design

Regressors: TypeAlias = pd.DataFrame | pd.Series | Mapping[str, Any] | ArrayLike

_TIMES = (pd.DatetimeIndex, pd.PeriodIndex, pd.TimedeltaIndex)
COLLINEAR = 1e-7  # a column is dropped if the others leave less than this share of its spread


def as_frame(regressors: Regressors) -> pd.DataFrame:
    """Return the regressors as a frame of floats, with text for headings and times for labels."""
    frame = _tabulated(regressors)
    dates = [name for name, kind in frame.dtypes.items() if _holds_times(kind)]
    if len(dates) == 1 and not isinstance(frame.index, _TIMES):
        frame = frame.set_index(dates[0])
    names = pd.Index([str(name) for name in frame.columns])
    if names.empty:
        raise InputError("X has no columns. Leave it out, or pass the regressors' values.")
    if not names.is_unique:
        raise InputError(f"X has two columns named {names[names.duplicated()][0]!r}. Rename one.")
    try:
        index = as_time_labels(frame.index)
    except InputError as error:
        raise InputError(f"The rows of X need the series' dates as their index. {error}") from None
    numbers = {name: _numbers(frame.iloc[:, i], name) for i, name in enumerate(names)}
    return pd.DataFrame(numbers, index=index)


def user_design(
    regressors: Regressors, timeline: Timeline, h: int, observed: NDArray[np.bool_] | None = None
) -> Design:
    """Return the rows of X at the series' times and the next h. No other row is read.

    Where the series was not ``observed``, X may have no value either, and the design has NaN.
    """
    frame, n = as_frame(regressors), len(timeline.index)
    check_size(
        (n + h) * frame.shape[1] ** 2,
        limits.OPERATIONS,
        "The number of rows times the square of the number of columns of X",
        "Keep fewer regressors, or the latest part of the series.",
    )
    labels = timeline.index.append(timeline.future(h)) if h else timeline.index
    rows = rows_at(frame.index, labels)
    needed = np.ones(n + h, bool) if observed is None else np.append(observed, np.ones(h, bool))
    if (absent := np.flatnonzero(needed & (rows < 0))).size:
        raise InputError(_absent_rows(absent, labels, n, frame.index))
    columns = np.where(rows[:, None] >= 0, frame.to_numpy()[rows], np.nan)
    if (bad := np.argwhere(needed[:, None] & ~np.isfinite(columns))).size:
        row, column = bad[0]
        advice = (
            f"That is step {row - n + 1} of the forecast: give its value, or a forecast of it."
            if row >= n
            else "Fill it, as with lb.fill_gaps, or leave the column out."
        )
        fault = "no value" if np.isnan(columns[row, column]) else "an infinite value"
        raise InputError(
            f"Column {frame.columns[column]!r} of X has {fault} at "
            f"{describe_label(labels[row])}. {advice}"
        )
    return Design(columns, h, tuple(frame.columns))


def rows_at(index: pd.Index, labels: pd.Index) -> Integers:
    """Return the row of X for each label, or -1 where it has none."""
    mixed = isinstance(index, _TIMES) != isinstance(labels, _TIMES)
    if len(index) == len(labels) and (mixed or index.equals(pd.RangeIndex(len(index)))):
        return np.arange(len(labels))
    if mixed:
        dated, plain = ("X", "the series") if isinstance(index, _TIMES) else ("The series", "X")
        raise InputError(
            f"{dated} has dates and {plain} has none. Give both the same kind of index, or give X "
            f"exactly {len(labels):,} rows, one for each value and each step. It has {len(index):,}."
        )
    if isinstance(index, pd.DatetimeIndex) and isinstance(labels, pd.PeriodIndex):
        index = index.tz_localize(None).to_period(labels.freq)
    elif isinstance(index, pd.PeriodIndex) and isinstance(labels, pd.DatetimeIndex):
        periods = labels.tz_localize(None).to_period(index.freq)
        labels = periods if periods.is_unique else labels
    elif (getattr(index, "tz", None) is None) != (getattr(labels, "tz", None) is None):
        raise InputError(
            "Only one of X and the series has a time zone. Use tz_localize on the other."
        )
    if not index.is_unique:
        repeated = index.duplicated(keep=False)
        if (used := index[repeated & index.isin(labels)]).size:
            raise InputError(
                f"X has more than one row for {describe_label(used[0])}. It needs one for each "
                "time of the series: drop the repeats, or resample it to the series' step."
            )
        kept = np.append(np.flatnonzero(~repeated), -1)
        return np.asarray(kept[rows_at(index[~repeated], labels)])
    if labels.dtype.kind == "f":  # rounded labels, such as 1949.083
        order = np.append(index.argsort(), -1)
        slack = 0.2 * (labels[1] - labels[0])
        nearest = index.sort_values().astype(float).get_indexer(labels, "nearest", tolerance=slack)
        return np.asarray(order[nearest])
    return np.asarray(index.get_indexer(labels))


def without_redundant(design: Design) -> Design:
    """Drop each of the user's columns that is constant, or follows from those before it.

    The summary says so. It is a doubt if the future rows break the rule, for then the column would
    have mattered, and the past cannot say by how much.
    """
    kept: list[int] = []
    notes, doubts, n = list(design.notes), list(design.doubts), len(design.past)
    basis = np.zeros((len(design.columns), 0))  # orthonormal over the past
    for i, name in enumerate(design.names):
        column = design.columns[:, i] / (np.abs(design.past[:, i]).max() or 1.0)
        column = column - column[:n].mean()
        rest, spread = column - basis @ (column[:n] @ basis[:n]), np.linalg.norm(column[:n])
        constant = np.ptp(column[:n]) <= 1e-14
        if not constant and np.linalg.norm(rest[:n]) > COLLINEAR * spread:
            kept.append(i)
            basis = np.column_stack([basis, rest / np.linalg.norm(rest[:n])])
            continue
        fault = "is constant" if constant else "is collinear with the columns before it"
        sentence = f"Left out {name!r}, which {fault} over the {n:,} values used."
        if np.abs(rest[n:]).max() > 1e-5 * spread + 1e-12:
            doubts.append(f"{sentence} Its future values differ, and their effect is not known.")
        else:
            notes.append(sentence)
    return replace(
        design,
        columns=design.columns[:, [*kept, *range(len(design.names), design.columns.shape[1])]],
        names=tuple(design.names[i] for i in kept),
        notes=tuple(notes),
        doubts=tuple(doubts),
    )


def _tabulated(regressors: Any) -> pd.DataFrame:
    if isinstance(regressors, pd.DataFrame):
        return regressors
    if isinstance(regressors, pd.Series):
        return regressors.to_frame("x" if regressors.name is None else regressors.name)
    try:
        if isinstance(regressors, Mapping):
            return pd.DataFrame(dict(regressors))
        if hasattr(regressors, "columns"):  # a polars frame, say
            return pd.DataFrame({name: np.asarray(regressors[name]) for name in regressors.columns})
        array = np.asarray(regressors)
        if array.ndim in (1, 2) and array.dtype.kind not in "US":
            frame = pd.DataFrame(array)
            return frame.set_axis([f"x{i + 1}" for i in range(frame.shape[1])], axis=1)
    except (ValueError, TypeError):
        pass
    raise InputError(
        "X must hold the regressors' values: a DataFrame, a Series or an array, with a row for "
        f"each time and columns of one length. This {type(regressors).__name__} does not."
    )


def _holds_times(kind: Any) -> bool:
    return bool(kind.kind == "M" or isinstance(kind, pd.PeriodDtype))


def _numbers(column: pd.Series, name: str) -> Floats:
    if column.dtype.kind in "biuf":
        return np.asarray(column.to_numpy(dtype=float, na_value=np.nan))
    values = column.astype(object).to_numpy()
    present = ~pd.isna(values)
    for value in values[present]:
        if isinstance(value, complex | np.complexfloating) or not hasattr(value, "__float__"):
            raise InputError(
                f"Column {name!r} of X holds {value!r}, which is not a number. Turn categories "
                "into columns of 0 and 1 with pandas.get_dummies, or leave the column out."
            )
    return np.asarray(np.where(present, values, np.nan), dtype=float)


def _absent_rows(absent: Integers, labels: pd.Index, n: int, index: pd.Index) -> str:
    first = describe_label(labels[absent[0]])
    span = "has no rows"
    if len(index):
        span = f"runs from {describe_label(index.min())} to {describe_label(index.max())}"
    if absent[0] >= n and type(index) is type(labels) and index.max() > labels[absent[0]]:
        return (
            f"X has no row for {first}, which is step {absent[0] - n + 1} of the forecast, though "
            "it has later ones. If that is a day of closure, the forecast's dates do not skip it: "
            "give X a row there, such as a copy of the one before, and ignore that step."
        )
    if absent[0] >= n:
        return (
            f"X has no row for {first}, which is step {absent[0] - n + 1} of the forecast. It "
            f"{span}, and must reach {describe_label(labels[-1])}. Add the regressors' future "
            "values or forecasts of them, or use a shorter horizon."
        )
    return (
        f"The dates of X do not match the series': it has no row for {np.sum(absent < n):,} of the "
        f"{n:,} past times, the first being {first}. X {span}. Give X the series' labels, or cut "
        "the series to the times that X covers."
    )
