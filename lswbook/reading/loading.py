"""From a path to a grid of cells. A file's content tells its format, whatever its name."""

from __future__ import annotations

import os
from pathlib import Path

from lswbook.core.errors import InputError
from lswbook.reading import limits
from lswbook.reading.grid import Grid
from lswbook.reading.text import read_text
from lswbook.reading.workbook import read_sheets, read_workbook

_ARCHIVE = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (xls) or password-protected workbook",
    b"\x1f\x8b": "compressed",
    b"%PDF": "a PDF",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<?xml": "XML",
    b'{"': "JSON",
    b"[{": "JSON",
}


def load_grid(
    path: object, sheet: str | None, encoding: str | None, separator: str | None, notes: list[str]
) -> Grid:
    """Return the cells of a text file, or of one sheet of a workbook."""
    data = _read_bytes(path)
    if data.startswith(_ARCHIVE):
        return read_workbook(data, sheet, notes)
    return _text_grid(data, sheet, encoding, separator)


def load_grids(
    path: object, sheet: str | None, encoding: str | None, separator: str | None
) -> dict[str, Grid]:
    """Return the cells of each sheet of a workbook, or those of a text file under the name ""."""
    data = _read_bytes(path)
    if data.startswith(_ARCHIVE):
        return read_sheets(data, sheet)
    return {"": _text_grid(data, sheet, encoding, separator)}


def _text_grid(data: bytes, sheet: str | None, encoding: str | None, separator: str | None) -> Grid:
    for start, name in _OTHER_FORMATS.items():
        if data[:100].lstrip().lower().startswith(start.lower()):
            raise InputError(f"The file is {name}. Save its table as plain CSV or xlsx.")
    if sheet is not None:
        raise InputError("The file is text, which has no sheets. Leave out the sheet.")
    return read_text(data, encoding, separator)


def _read_bytes(path: object) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file; got a {type(path).__name__}.")
    try:
        file = Path(path).expanduser()
        limits.check_size(file.stat().st_size, limits.MAX_FILE_BYTES, "The file")
        with file.open("rb") as stream:
            data = stream.read(limits.MAX_FILE_BYTES + 1)  # a pipe does not tell its size
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        remedy = "Download it first." if "://" in str(path) else "Check the path."
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {str(path)!r}: {reason}. {remedy}") from None
    limits.check_size(len(data), limits.MAX_FILE_BYTES, "The file")
    return data
