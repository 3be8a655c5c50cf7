"""`read_table`: from a file to all of its series, in every sheet and table."""

from __future__ import annotations

import inspect
import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from lswbook.core.checks import check_choice
from lswbook.core.errors import InputError, warn
from lswbook.reading.assembly import locate, prepared
from lswbook.reading.grid import DATE, Grid
from lswbook.reading.headings import JOINER
from lswbook.reading.ids import find_ids, headed, headed_by_ids
from lswbook.reading.loading import load_grids
from lswbook.reading.options import Options, as_list, check_options
from lswbook.reading.questions import Question, listed, quoted
from lswbook.reading.regressors import find_regressors, refuse_own_regressor
from lswbook.reading.sections import every_section
from lswbook.reading.series import read_series
from lswbook.reading.splitting import COLUMNS, Found, Splitter
from lswbook.reading.table import Table, find_table, side_by_side
from lswbook.reading.time_column import is_time_name

Columns: TypeAlias = str | int | Sequence[str | int] | None
_HEADING_ROWS = 20
_MOST_ALIKE = 3  # notes that differ only in what they quote or count


class Reading(NamedTuple):
    """The series in long form, what was decided on the way, and why any could not be read."""

    table: pd.DataFrame
    notes: list[str]
    failures: dict[str, InputError]


def read_table(
    path: str | os.PathLike[str],
    *,
    id: Columns = None,
    time: str | int | None = None,
    value: str | int | None = None,
    X: Columns = None,
    **options: Any,
) -> pd.DataFrame:
    """Read every series of a CSV, TSV or xlsx file, in the form that `forecast_many` takes.

    The series may stand in columns, in rows, or stacked with their names beside them, on any
    number of sheets. One that cannot be read is left out with a warning, and stops no other.

    Parameters
    ----------
    path : str or path
    id : str, int or a list of them, optional
        The columns that name stacked series, by heading or by position from 1. By default
        ``unique_id``, or else the labels that tell apart the rows which share a date.
    time : str or int, optional
        The column of dates. `read_series` calls it ``dates``, and so may you.
    value : str or int, optional
        The column of values. `read_series` calls it ``column``, and so may you.
    X : str, int or a list of them, optional
        Columns of regressors, which are kept beside each series. By default stacked series keep
        all their other columns of numbers, and otherwise each column is a series.
    **options
        Those of `read_series`, except ``fill``, which belongs to the forecast.

    Returns
    -------
    DataFrame
        The columns ``unique_id`` (always text), ``ds`` and ``y``, and then any regressors. Rows
        after a series' end have no ``y``, and are kept only if they hold a regressor.
        ``attrs["notes"]`` lists what was decided on the way, and ``attrs["failures"]`` gives the
        reason for each series that was left out.

    See Also
    --------
    read_series : One series, and the options.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from lswbook.datasets import read_table
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "sales.csv")
    ...     _ = file.write_text("Month;007;12\\nJan 2020;4,5;\\nFeb 2020;5;30\\nMar 2020;6;32")
    ...     table = read_table(file)
    >>> table["unique_id"].tolist(), table["y"].tolist()
    (['007', '007', '007', '12', '12'], [4.5, 5.0, 6.0, 30.0, 32.0])
    """
    parameters = list(inspect.signature(read_series).parameters.values())[1:]
    given = {parameter.name: parameter.default for parameter in parameters}
    for name in options:
        check_choice(name, "option of read_table", list(given))
    given |= options
    if given["fill"] is not None:
        raise InputError("Pass fill to forecast_many, which then knows the values that are filled.")
    for own, other, column in (("time", "dates", time), ("value", "column", value)):
        if column is not None and given[other] is not None:
            raise InputError(f"{own} and {other} are one option. Pass only one of them.")
        given[other] = given[other] if column is None else column
    table, notes, failures = read_every_series(path, id, X, check_options(**given))
    table.attrs.update(notes=notes, failures={name: str(why) for name, why in failures.items()})
    if failures:
        name, why = next(iter(failures.items()))
        warn(
            f"Left out, as they could not be read: {listed(list(failures))}. attrs['failures'] has "
            f"each reason. That of {quoted(name)}: {why}"
        )
    return table


def read_every_series(path: object, ids: Columns, regressors: Columns, options: Options) -> Reading:
    """Read a file once. If none of its series can be read, raise the error of the first."""
    notes: list[str] = []
    parts: dict[str, list[Found]] = {}
    sheets = load_grids(path, options.sheet, options.encoding, options.separator)
    for sheet, grid in sheets.items():
        try:
            tables = _read_sheet(grid, ids, regressors, options, notes)
        except InputError as error:
            parts[sheet] = [Found(f"sheet {quoted(sheet)}", error, {})]
        else:
            parts[sheet] = _together(tables)
    # Beside dated series, a sheet with no dates is a list of stores or prices, and not a history.
    if any(map(_is_dated, parts.values())):
        for sheet, grid in sheets.items():
            if not _is_dated(parts[sheet]) and not _speaks_of_time(grid):
                notes.append(f"Sheet {quoted(sheet)} has no dates, and was left out.")
                del parts[sheet]
    if read := [name for name in parts if name and _is_dated(parts[name]) is not None]:
        notes.insert(0, f"Sheets that were read: {listed(read)}.")
    found = _together(parts)
    failures = {
        name: why.keeping(options.lists) if isinstance(why, Question) else why
        for name, why, _ in found
        if isinstance(why, InputError)
    }
    if len(failures) == len(found):
        raise next(iter(failures.values()))
    return Reading(_stacked([f for f in found if f.name not in failures]), _brief(notes), failures)


def _read_sheet(
    grid: Grid, ids: Columns, regressors: Columns, options: Options, notes: list[str]
) -> dict[str, list[Found]]:
    """Return the series of each table on a sheet."""
    if ids is None and headed(grid, COLUMNS[0]) is not None:
        ids = COLUMNS[0]
    if ids is not None:
        grid = grid.with_ids([j for name in as_list(ids) if (j := headed(grid, name)) is not None])
    if grid.ids and options.dates is None and headed(grid, COLUMNS[1]) is not None:
        options = replace(options, dates=COLUMNS[1])

    def roles(table: Table) -> tuple[list[int], list[int]]:
        named = find_regressors(table, as_list(regressors))
        refuse_own_regressor(table, options, named)
        if table.grid.turned:  # the ids have become headings
            return [], named
        if ids is not None:
            return [table.headings.find(name, "id") for name in as_list(ids)], named
        values = [table.headings.find(name, "column") for name in as_list(options.column)]
        return find_ids(table, options, [*named, *values]), named

    tables = _tables(grid, options, lambda table: bool(roles(table)[0]), notes)
    tables = [headed_by_ids(table, as_list(ids)) for table in tables]
    found = {}
    for number, table in enumerate(tables, 1):
        try:
            labels, named = roles(table)
            splitter = Splitter(
                table, labels, None if regressors is None else named, options, notes
            )
            found[f"table {number}"] = list(splitter)
        except InputError as error:
            if len(tables) == 1:
                raise
            found[f"table {number}"] = [Found(f"table {number}", error, {})]
    return found


def _tables(
    grid: Grid, options: Options, is_stacked: Callable[[Table], bool], notes: list[str]
) -> list[Table]:
    """Return the tables of a sheet, which may stand abreast or one below the other."""
    if options.table is not None:
        return [locate(grid, options, notes)]
    grid = prepared(grid, options)
    if options.dates is None and options.column is None and (abreast := side_by_side(grid)):
        return [find_table(grid, replace(options, dates=time + 1), notes) for time in abreast]
    decided: list[str] = []
    whole = find_table(grid, options, decided)
    if sections := every_section(whole, options, is_stacked(whole), notes):
        lines = (whole.grid.lines[rows] for rows in sections)
        return [find_table(grid.take(np.isin(grid.lines, kept)), options, notes) for kept in lines]
    notes += decided
    return [whole]


def _is_dated(found: list[Found]) -> bool | None:
    """Say whether any series has dates, or None if none could be read."""
    series = [f.outcome for f in found if isinstance(f.outcome, pd.Series)]
    return any(isinstance(y.index, pd.DatetimeIndex) for y in series) if series else None


def _speaks_of_time(grid: Grid) -> bool:
    """Say whether a sheet has written dates, or a heading that promises times."""
    written = int(np.count_nonzero(grid.kinds == DATE))
    return written > 2 or any(map(is_time_name, grid.cells[:_HEADING_ROWS].flat))


def _together(parts: dict[str, list[Found]]) -> list[Found]:
    """Join the series of several sheets or tables. If names recur, each gets that of its part."""
    found = [one for part in parts.values() for one in part]
    if len(parts) > 1 and len({one.name for one in found}) < len(found):
        found = [f._replace(name=f"{key}{JOINER}{f.name}") for key in parts for f in parts[key]]
    taken: set[str] = set()
    for position, one in enumerate(found):
        name = one.name
        while name in taken:
            name += " (again)"
        taken.add(name)
        found[position] = one._replace(name=name)
    return found


def _stacked(found: list[Found]) -> pd.DataFrame:
    series: list[pd.Series] = [one.outcome for one in found]
    names = np.repeat(np.array([one.name for one in found], object), [len(y) for y in series])
    times = series[0].index.append([y.index for y in series[1:]])
    columns = dict(zip(COLUMNS, (names, times, np.concatenate(series)), strict=True))
    for heading in dict.fromkeys(heading for one in found for heading in one.regressors):
        columns[heading] = np.concatenate(
            [
                one.regressors[heading].reindex(y.index)
                if heading in one.regressors
                else np.full(len(y), np.nan)
                for one, y in zip(found, series, strict=True)
            ]
        )
    return pd.DataFrame(columns)


def _brief(notes: list[str]) -> list[str]:
    """Give each note once, and only the first few of a kind."""
    kept, kinds = [], Counter[str]()
    for note in dict.fromkeys(notes):
        kind = re.sub(r"'.*?'|[\d,]+", "", note)
        kinds[kind] += 1
        if kinds[kind] <= _MOST_ALIKE:
            kept.append(note)
    more = sum(count - _MOST_ALIKE for count in kinds.values() if count > _MOST_ALIKE)
    return kept + [f"Notes like these, for other series: {more:,}."] * bool(more)
