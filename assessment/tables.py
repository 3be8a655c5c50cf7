"""CSV files that pass through a lecturer's spreadsheet."""

from __future__ import annotations

import codecs
import csv
import io
import re
from pathlib import Path

import pandas as pd

from assessment.masters import AssessmentError
from lswbook.cli.spreadsheets import as_csv, as_literal

_GUARD = re.compile(r"""(^|;)'(?=[ "]*[=+@-])""")  # what as_literal adds


def table_as_csv(table: pd.DataFrame) -> str:
    """Write a table whose first column is ``student``, with the command line's care for text."""
    text = as_csv(table.rename(columns=as_literal), names="student")
    return "\ufeff" + text  # without which Excel garbles accents


def read_rows(path: Path) -> list[dict[str, str]]:
    """Read every cell as text, whichever separator and encoding a spreadsheet saved it with."""
    if not path.exists():
        return []
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    separator = max(",;\t", key=text.partition("\n")[0].count)
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True))
    except csv.Error as error:
        raise AssessmentError(f"{path} cannot be read as CSV: {error}.") from None
    lines = [[_GUARD.sub(r"\1", cell).strip() for cell in line] for line in lines if any(line)]
    if not lines:
        return []
    width = max(map(len, lines))
    first, *rest = (line + [""] * (width - len(line)) for line in lines)
    headings: list[str] = []
    for number, heading in enumerate(map(str.lower, first), 1):
        headings.append(heading if heading and heading not in headings else f"column {number}")
    return [dict(zip(headings, line, strict=True)) for line in rest]
