"""`read_series`: from a file to one series."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from lswbook.reading.assembly import locate, series_from
from lswbook.reading.loading import load_grid
from lswbook.reading.options import check_options
from lswbook.reading.questions import Question
from lswbook.stages.gaps import Fill, describe_fill, fill_history


def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    table: int | None = None,
    heading: bool | None = None,
    wrapped: bool = False,
    frequency: str | None = None,
    where: Mapping[Any, Any] | None = None,
    dates: str | int | Literal[False] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    century: int | None = None,
    epoch: Literal[1900, 1904, 1960, 1970] | None = None,
    fiscal_year: str | None = None,
    decimal: Literal[".", ","] | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    zero: str | Sequence[str] | None = None,
    empty_rows: Literal["missing", "skip"] | None = None,
    drop_flags: bool = False,
    repeats: Literal["first", "last", "mean", "sum"] | None = None,
    skip_rows: int | Sequence[int] = (),
    separator: str | None = None,
    encoding: str | None = None,
    fill: Fill | None = None,
) -> pd.Series:
    """Read one series from a CSV, TSV or xlsx file, as people and agencies save them.

    Start with the path alone. If the file can be read in more than one way, the error lists the
    choices and names the option that settles it.

    Parameters
    ----------
    path : str or path
    column : str or int, optional
        Any heading above the values, or their position in the file, counted from 1.
    sheet : str, optional
        The name of a workbook's sheet.
    table : int, optional
        Which of several tables, one below the other, counted from 1.
    heading : bool, optional
        Whether a first row of numbers is a heading.
    wrapped : bool
        The values run on from row to row, instead of one series in each column.
    frequency : {"annual", "half-yearly", "quarterly", "monthly", "weekly", "daily"}, optional
        Which rows to take from a table that mixes frequencies.
    where : dict, optional
        Which rows to take from stacked series, as in ``{"country": "Peru"}``.
    dates : str, int or False, optional
        The column of dates. False ignores them, and takes the rows in their order.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read a date such as 01/02/03.
    century : int, optional
        That of the earliest two-digit year, such as 1900.
    epoch : {1900, 1904, 1960, 1970}, optional
        The year from which day numbers count.
    fiscal_year : {"start", "end", "calendar"} or a month's name, optional
        Whether a year that runs, say, from April to March is named after its start or its end.
        "calendar" says that its months are merely out of order. A name such as "April" dates a year
        whose quarters or months are only numbered, from that month of the first year written.
    decimal : {".", ","}, optional
        The decimal mark.
    missing : str, number or a list of them, optional
        Further marks for a missing value. ``""`` adds none, and so accepts -999 as a real value.
    zero : str or a list of them, optional
        Marks that stand for zero, such as ``"-"``.
    empty_rows : {"missing", "skip"}, optional
        What an empty row is, in a file with no dates.
    drop_flags : bool
        Ignore letters after some of the numbers, as in ``12.3 b``.
    repeats : {"first", "last", "mean", "sum"}, optional
        How to combine rows that have the same date.
    skip_rows : int or sequence of int
        The numbers of rows to leave out, counted from 1.
    separator : {",", ";", "|", "tab", "space", "none"}, optional
    encoding : str, optional
        Needed only if it is not UTF-8, UTF-16 or Windows-1252.
    fill : {"linear", "previous", "seasonal"}, optional
        Fill gaps as `fill_gaps` does. For a backtest, pass it to `backtest` instead.

    Returns
    -------
    Series
        Oldest first, with each period dated by its start and NaN for a missing value inside.
        ``attrs["notes"]`` lists what was decided on the way.

    See Also
    --------
    read_table : Every series of a file.
    lswbook.datasets.load : The series that ship with the package.
    lswbook.fill_gaps : The rules for ``fill``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import lswbook as lb
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "sales.csv")
    ...     _ = file.write_text("Quarter;Sales\\n2020 Q2;1.310,5 (p)\\n2020 Q1;1.204,0\\nTotal;2.514,5")
    ...     y = lb.read_series(file)
    >>> y.name, y.tolist(), y.index.month.tolist()
    ('Sales', [1204.0, 1310.5], [1, 4])
    """
    options = check_options(**{name: value for name, value in locals().items() if name != "path"})
    notes: list[str] = []
    try:
        grid = load_grid(path, options.sheet, options.encoding, options.separator, notes)
        y = series_from(locate(grid, options, notes), options, notes)
    except Question as question:
        raise question.keeping(options.lists) from None
    if fill is not None:
        history, observed = fill_history(y, fill)
        y = history.to_series()
        notes.append(describe_fill(fill, observed))
    y.attrs["notes"] = notes
    return y
