"""Tables as CSV and as xlsx, in which a user's text stays text."""

from __future__ import annotations

import csv
import datetime as dt
import io
import math
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from lswbook.cli.screen import printable
from lswbook.core.errors import InputError

_MOST_ROWS = 1_048_575  # below the headings of a sheet
_LONGEST_CELL = 32_767
_FIRST_DAY = dt.datetime(1900, 3, 1)  # spreadsheets have no earlier dates, or disagree about them
# What XML cannot hold, and text that would be taken for the escape of such a character.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_WIDTHS = (12, 100)  # of a column, in characters


def as_literal(text: str) -> str:
    """Keep a spreadsheet from running text as a formula, even one that splits cells at semicolons."""
    pieces = printable(text).split(";")
    risky = ("=", "+", "-", "@")
    return ";".join("'" + p if p.lstrip(' "').startswith(risky) else p for p in pieces)


def as_csv(table: pd.DataFrame, names: str = "series") -> str:
    """Return a table as CSV. If any of the column ``names`` starts with a digit, all text is quoted."""
    texts = {
        name: column.map(lambda cell: as_literal(cell) if isinstance(cell, str) else cell)
        for name, column in table.items()
        if column.dtype.kind == "O"
    }
    like_numbers = any(name[:1].isdigit() for name in table[names].unique())
    quoting = csv.QUOTE_NONNUMERIC if like_numbers else csv.QUOTE_MINIMAL
    return str(table.assign(**texts).to_csv(index=False, quoting=quoting))


def as_workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Return an xlsx workbook. The names of its sheets are ours, never the user's."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    if (rows := max(map(len, sheets.values()))) > _MOST_ROWS:
        raise InputError(f"A sheet cannot hold {rows:,} rows. End the name of --output in .csv.")
    book = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        headings, columns = zip(*(_plain(column) for _, column in table.items()), strict=True)
        for number, (heading, column) in enumerate(zip(headings, columns, strict=True), 1):
            texts = [heading, *(str(cell) for cell in column[:1000] if not isinstance(cell, float))]
            width = min(max(max(map(len, texts)) + 2, _WIDTHS[0]), _WIDTHS[1])
            sheet.column_dimensions[get_column_letter(number)].width = width
        for row in (headings, *zip(*columns, strict=True)):
            sheet.append([_text(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _plain(column: pd.Series) -> tuple[str, list[Any]]:
    """Return a heading and cells of the kinds that a sheet can hold. It has no time zones."""
    heading = str(column.name)
    if column.dtype.kind == "M":
        if column.dt.tz is not None:
            heading, column = f"{heading} ({column.dt.tz})", column.dt.tz_localize(None)
        whole_days = (column == column.dt.normalize()).all()
        cells = [time.date() if whole_days else time.to_pydatetime() for time in column]
        return heading, cells if column.min() >= _FIRST_DAY else [str(cell) for cell in cells]
    return heading, [_plain_cell(cell) for cell in column.tolist()]


def _plain_cell(cell: Any) -> Any:
    if pd.isna(cell):
        return None
    if isinstance(cell, dt.datetime) or (isinstance(cell, float) and math.isinf(cell)):
        return str(cell)  # a date among other kinds of time, or a number that no sheet has
    return cell


def _text(sheet: Any, text: str) -> Any:
    """Return a cell that is text, and stays so when someone edits it."""
    from openpyxl.cell import WriteOnlyCell

    escaped = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    cell = WriteOnlyCell(sheet, escaped[:_LONGEST_CELL])
    cell.data_type, cell.quotePrefix = "s", True
    return cell
