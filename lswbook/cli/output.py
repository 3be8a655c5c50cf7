"""The files that the command writes."""

from __future__ import annotations

import io
import os
from argparse import Namespace
from pathlib import Path

import pandas as pd

from lswbook._saving import save
from lswbook.cli.report import Report
from lswbook.cli.spreadsheets import as_csv, as_workbook
from lswbook.core.errors import InputError
from lswbook.core.style import use_style

_PICTURES = (".png", ".svg", ".pdf")
_OTHER_WORKBOOKS = (".xls", ".xlsm", ".xlsb", ".ods")


def destinations(args: Namespace) -> tuple[Path | None, Path | None]:
    """Return where the table and the picture go, refusing a bad place before any work is done."""
    table = None if args.output is None else Path(args.output)
    default = f"{Path(args.file).stem}-{args.command}.png"
    picture = None if args.plot is None else Path(args.plot or default)
    if picture and picture.suffix.lower() not in _PICTURES:
        raise InputError(
            f"--plot needs a name that ends in {', '.join(_PICTURES)}; got {args.plot!r}."
        )
    if table and table.suffix.lower() in (*_OTHER_WORKBOOKS, *_PICTURES):
        raise InputError(f"--output needs a name that ends in .csv or .xlsx; got {args.output!r}.")
    if table and picture and os.path.realpath(table) == os.path.realpath(picture):
        raise InputError("--output and --plot lead to one file. Give them different names.")
    source = Path(args.file).expanduser()
    for file in filter(None, (table, picture)):
        try:
            if file.is_dir() or not file.parent.is_dir():
                raise InputError(
                    f"Cannot write {str(file)!r}. Name a file in a folder that exists."
                )
            if file.exists() and source.exists() and file.samefile(source):
                raise InputError(f"Writing {str(file)!r} would destroy the data. Use another name.")
        except OSError as error:
            raise _unwritable(file, error) from None
    return table, picture


def write_tables(report: Report, file: Path) -> str:
    """Write a workbook or a CSV file, as the name asks, and return the line that says so."""
    failures = pd.DataFrame(list((report.failures or {}).items()), columns=["series", "error"])
    if file.suffix.lower() == ".xlsx":
        others = {
            "Failures": failures,
            "Warnings": pd.DataFrame(report.warnings, columns=["series", "warning"]),
            "Notes": pd.DataFrame({"note": report.notes}),
        }
        sheets = {**report.tables, **{name: rows for name, rows in others.items() if len(rows)}}
        _write(file, as_workbook(sheets))
    else:
        table = list(report.tables.values())[-1]
        _write(file, as_csv(table if report.failures is None else _with_rows(table, failures)))
    return f"Wrote {file}"


def _with_rows(table: pd.DataFrame, failures: pd.DataFrame) -> pd.DataFrame:
    """Add a column for errors, and a row for each failure. Whole numbers stay whole."""
    whole = dict.fromkeys(table.select_dtypes("integer").columns, "Int64")
    longer = table.astype(whole).reindex(range(len(table) + len(failures)))
    return longer.assign(
        series=[*table["series"], *failures["series"]],
        error=[""] * len(table) + [*failures["error"]],
    )


def write_picture(report: Report, file: Path) -> str:
    """Save the first page, or all of them in a PDF, and return the line that says so."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_pdf import PdfPages

    kind, picture = file.suffix[1:].lower(), io.BytesIO()
    with rc_context():
        use_style()
        if kind == "pdf":
            with PdfPages(picture) as book:
                for figure in report.pages():
                    figure.savefig(book, format=kind, dpi=150, bbox_inches="tight")
        else:
            next(report.pages()).savefig(picture, format=kind, dpi=150, bbox_inches="tight")
    _write(file, picture.getvalue())
    if kind == "pdf" or report.page_count == 1:
        return f"Wrote {file}"
    return f"Wrote {file}, which is page 1 of {report.page_count:,}. A name in .pdf gets them all."


def _write(file: Path, content: bytes | str) -> None:
    try:
        save(file, content)
    except OSError as error:
        raise _unwritable(file, error) from None


def _unwritable(file: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {str(file)!r}: {error.strerror or error}. Use another name.")
