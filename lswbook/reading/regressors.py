"""The columns that go with a series, and may run on past its end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from lswbook.reading.assembly import locate, series_from
from lswbook.reading.grid import NUMBER
from lswbook.reading.loading import load_grid
from lswbook.reading.options import Options
from lswbook.reading.questions import Question, quoted
from lswbook.reading.table import Table


def find_regressors(table: Table, names: Sequence[str | int]) -> list[int]:
    """Return the columns that have these headings or positions. "a,b" is two, unless it is a heading."""
    numeric, columns = table.numeric_columns(), []
    headings = {name.lower() for name in table.headings.names}
    for given in map(str, names):
        for name in [given] if given.lower() in headings else given.split(","):
            column = table.headings.find(name, "X", numeric)
            if column in table.spent or not (table.grid.kinds[table.rows, column] & NUMBER).any():
                doubt = f"Column {quoted(name)} holds no numbers. Write yes and no as 1 and 0."
                raise Question(doubt, "X", table.headings.choices(numeric))
            columns.append(column)
    return list(dict.fromkeys(columns))


def for_regressors(options: Options) -> Options:
    """Return the options with which a regressor is read. Sales add up, but their prices do not."""
    repeats = "mean" if options.repeats == "sum" else options.repeats
    return replace(options, repeats=repeats, wrapped=False)


def refuse_own_regressor(table: Table, options: Options, regressors: Sequence[int]) -> None:
    """Refuse a series that would be explained by itself."""
    if options.column is None:
        return
    numeric = [j for j in table.numeric_columns() if j not in regressors]
    if table.headings.find(options.column, "column", numeric) in regressors:
        doubt = f"Column {quoted(options.column)} cannot be its own regressor."
        raise Question(doubt, "X", table.headings.choices(numeric))


def with_regressors(y: pd.Series, regressors: Mapping[str, pd.Series]) -> pd.Series:
    """Extend a series, with no values, to the later times at which some regressor has one."""
    index = y.index
    for x in regressors.values():
        if x.index[-1] > index[-1]:
            index = index.append(x.index[x.index > index[-1]])
    return y.reindex(index)


def read_with_regressors(
    path: object, names: Sequence[str | int], options: Options
) -> tuple[pd.Series, pd.DataFrame]:
    """Return one series, as `read_series` does, and the named columns of its table."""
    notes: list[str] = []
    try:
        grid = load_grid(path, options.sheet, options.encoding, options.separator, notes)
        table = locate(grid, options, notes)
        columns = find_regressors(table, names)
        refuse_own_regressor(table, options, columns)
        y = series_from(replace(table, spent=[*table.spent, *columns]), options, notes)
        regressors = {
            name: series_from(table, replace(for_regressors(options), column=choice), notes)
            for name, choice in zip(
                table.headings.distinct(columns, "column"),
                table.headings.choices(columns),
                strict=True,
            )
        }
    except Question as question:
        raise question.keeping(options.lists) from None
    y.attrs["notes"] = list(dict.fromkeys(notes))
    return y, pd.DataFrame(regressors)
