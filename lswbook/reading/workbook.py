"""The cells of an xlsx workbook, and the choice of its sheet."""

from __future__ import annotations

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np

from lswbook.core.errors import InputError
from lswbook.reading import limits
from lswbook.reading.grid import DATE, NUMBER, Grid
from lswbook.reading.questions import Question, one_line, quoted

_LAST_MOMENT = dt.datetime(9999, 12, 31, 23, 59, 59)
_PADDED = re.compile("0{2,20}")  # the format that shows the code 7 as 007


def read_workbook(data: bytes, sheet: str | None, notes: list[str]) -> Grid:
    """Return the sheet that is named, or else the only visible one with a series in it."""
    sheets = read_sheets(data, sheet)
    if len(sheets) > 1:
        raise Question(f"The workbook has {len(sheets)} sheets with numbers.", "sheet", [*sheets])
    [(name, grid)] = sheets.items()
    notes.append(f"Sheet {quoted(name)} was read.")
    return grid


def read_sheets(data: bytes, sheet: str | None) -> dict[str, Grid]:
    """Return the sheet that is named, or else every visible one with a series in it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_size(unpacked, limits.MAX_UNPACKED_BYTES, "The workbook, unpacked,")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that are not read
            grids = _sheets(data, sheet)
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise InputError(
            f"The file is not a readable xlsx workbook ({type(error).__name__}). Unpack it if it is "
            "an archive, or save it again as xlsx or CSV."
        ) from None
    names = [name for name, grid in grids.items() if _varies(grid)]
    names = names or [name for name, grid in grids.items() if grid.holds(NUMBER).any()]
    if not names:
        raise InputError("No numbers were found in the workbook's sheet. Check the file.")
    return {name: grids[name] for name in names}


def _sheets(data: bytes, wanted: str | None) -> dict[str, Grid]:
    with closing(_open(data, results=False)) as book:
        names = [page.title for page in book.worksheets]
        if wanted is None:
            names = [name for name in names if book[name].sheet_state == "visible"]
        elif wanted in names:
            names = [wanted]
        elif matches := [n for n in names if one_line(n).lower() == one_line(wanted).lower()]:
            names = matches
        else:
            raise Question(f"The workbook has no sheet {quoted(wanted)}.", "sheet", names)
        return {name: _grid(data, book[name]) for name in names}


def _open(data: bytes, results: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)


def _rows(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    width = 0
    for count, row in enumerate(page.iter_rows(), 1):
        limits.check_shape(count, width := max(width, len(row)))
        yield row


def _grid(data: bytes, page: Any) -> Grid:
    values, formulas, widths = {}, set(), {}
    for i, row in enumerate(_rows(page)):
        for j, cell in enumerate(row):
            if cell.value is not None:
                values[i, j] = cell.value
            if type(cell.value) is int and _PADDED.fullmatch(cell.number_format):
                widths[i, j] = len(cell.number_format)
            if cell.data_type == "f":
                formulas.add((i, j))
    if formulas:
        values |= _results(data, page.title, formulas)
    shape = tuple(np.max([(0, 0), *values], axis=0) + 1)
    cells, stored = np.full(shape, "", dtype=object), np.zeros(shape, bool)
    for position, value in values.items():
        cells[position], stored[position] = _as_text(value), type(value) in (int, float)
    for position, width in widths.items():
        cells[position] = cells[position].zfill(width)
    return Grid.of(
        cells, stored, usual_mark=".", epoch=1904 if page.parent.epoch.year == 1904 else 1900
    )


def _results(data: bytes, name: str, formulas: set[tuple[int, int]]) -> dict[tuple[int, int], Any]:
    """Return the saved result of each formula that has one."""
    with closing(_open(data, results=True)) as book:
        results = {
            (i, j): "" if cell.value is None else cell.value
            for i, row in enumerate(_rows(book[name]))
            for j, cell in enumerate(row)
            if (i, j) in formulas and (cell.value is not None or cell.data_type == "str")
        }
    # Some programs save 0 for every formula, and leave the calculation to the next reader.
    return {} if len(results) > 1 and all(value == 0 for value in results.values()) else results


def _as_text(value: Any) -> str:
    if isinstance(value, dt.timedelta) and value >= dt.timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, dt.time):
        return _as_text(dt.datetime.combine(dt.date(2000, 1, 1), value))[11:]
    if isinstance(value, dt.datetime):  # a spreadsheet may hold 01:00 as 00:59:59.999
        nearest = min(value, _LAST_MOMENT) + dt.timedelta(milliseconds=2)
        text = nearest.isoformat(" ", "milliseconds")[:-1]
        return text[11:] if text.startswith(("1899-12-30", "1899-12-31")) and value.hour else text
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return str(getattr(value, "text", value)).replace("\0", "").strip()


def _varies(grid: Grid) -> bool:
    """Tell a sheet of data from a cover or a list of contents, which hold few distinct numbers."""
    numbers = grid.holds(NUMBER)
    if len(set(grid.cells[numbers][:10_000])) >= 3:
        return True
    dated = grid.holds(DATE) & numbers.any(axis=1, keepdims=True)
    return len(set(grid.cells[dated][:10_000])) >= 5
