"""Tables of any make as pandas frames, and the rows that belong to each series of a long one."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from lswbook.core.checks import Integers
from lswbook.core.errors import InputError


def as_frame(table: Any, keys: Iterable[Hashable], what: str) -> pd.DataFrame | None:
    """Return a table with any of ``keys`` moved from its index to its columns; None if no table."""
    if type(table).__module__.partition(".")[0] == "polars":
        table = _from_polars(table)
    if isinstance(table, pd.Series):
        table = table.to_frame()
    if not isinstance(table, pd.DataFrame):
        return None
    if not table.columns.is_unique:
        repeated = table.columns[table.columns.duplicated()].tolist()[0]
        raise InputError(f"{what} has more than one column named {repeated!r}. Rename one of them.")
    if isinstance(table.columns, pd.MultiIndex):
        table = table.set_axis(table.columns.to_flat_index(), axis=1)
    levels = [key for key in keys if key in table.index.names and key not in table.columns]
    return table.reset_index(levels) if levels else table


def _from_polars(table: Any) -> pd.DataFrame:
    """Convert column by column, since polars's own ``to_pandas`` needs pyarrow."""
    if hasattr(table, "collect"):
        table = table.collect()
    columns = {}
    for column in table.get_columns() if hasattr(table, "get_columns") else [table]:
        values = pd.Series(column.to_numpy())
        if zone := getattr(column.dtype, "time_zone", None):  # NumPy was given UTC
            values = values.dt.tz_localize("UTC").dt.tz_convert(zone)
        columns[column.name] = values
    return pd.DataFrame(columns)


def require_column(frame: pd.DataFrame, name: Hashable, argument: str, what: str) -> None:
    """Refuse a table that lacks the column which an argument names."""
    if name not in frame.columns:
        raise InputError(
            f"{what} has no column {name!r}. Set {argument}= to one of {some_columns(frame)}."
        )


def some_columns(frame: pd.DataFrame, most: int = 8) -> str:
    """List the first columns of a table, for a message."""
    listed = ", ".join(map(repr, frame.columns[:most].tolist()))
    return f"{listed} and {frame.shape[1] - most:,} more" if frame.shape[1] > most else listed


def rows_of_each(frame: pd.DataFrame, id: Hashable, what: str) -> dict[Hashable, Integers]:
    """Return the positions of each series' rows, with the series in order of first appearance."""
    codes, names = pd.factorize(frame[id])
    if (codes < 0).any():
        raise InputError(
            f"{what} has no {id!r} in the row at position {np.argmax(codes < 0)}, so that row "
            "belongs to no series. Name it, or drop the row."
        )
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)))
    return dict(zip(names.tolist(), groups[:-1], strict=True))


def times_of(column: pd.Series) -> pd.Index:
    """Return a column as an index of its plain values."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object).infer_objects()
    return pd.Index(column)
