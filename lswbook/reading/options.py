"""The caller's answers to the reader's questions, checked once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from lswbook.core.checks import check_choice, check_flag, check_integer
from lswbook.core.errors import InputError
from lswbook.reading.date_forms import FREQUENCIES, MONTHS
from lswbook.reading.dates import ORDERS
from lswbook.reading.separators import SEPARATORS
from lswbook.reading.serial_dates import EPOCHS
from lswbook.stages.gaps import FILLS, Fill

REPEATS = ("first", "last", "mean", "sum")
FISCAL_YEARS = ("start", "end", "calendar", *MONTHS)
EMPTY_ROWS = ("missing", "skip")
_CHOICES: dict[str, Iterable[Any]] = {
    "frequency": FREQUENCIES,
    "date_order": ORDERS,
    "century": range(1000, 2200, 100),
    "epoch": EPOCHS,
    "fiscal_year": FISCAL_YEARS,
    "decimal": (".", ","),
    "empty_rows": EMPTY_ROWS,
    "repeats": REPEATS,
    "separator": SEPARATORS,
    "fill": FILLS,
}


@dataclass(frozen=True)
class Options:
    """The options of `read_series`, which describes them. Marks and rows are lists."""

    column: str | int | None
    sheet: str | None
    table: int | None
    heading: bool | None
    wrapped: bool
    frequency: str | None
    where: Mapping[Any, Any]
    dates: str | int | bool | None
    date_order: str | None
    century: int | None
    epoch: int | None
    fiscal_year: str | None
    decimal: str | None
    missing: list[str]
    zero: list[str]
    empty_rows: str | None
    drop_flags: bool
    repeats: str | None
    skip_rows: list[int]
    separator: str | None
    encoding: str | None
    fill: Fill | None

    @property
    def lists(self) -> dict[str, list[Any]]:
        """The options to which a remedy must add, so as not to undo an earlier one."""
        return {"missing": self.missing, "skip_rows": self.skip_rows}


def check_options(**given: Any) -> Options:
    """Refuse a value that an option cannot take, and put the others in one form."""
    given["separator"] = {"\t": "tab", " ": "space"}.get(
        str(given["separator"]), given["separator"]
    )
    for name, choices in _CHOICES.items():
        if given[name] is not None:
            check_choice(given[name], name, list(choices))
    given["where"] = given["where"] or {}
    if not isinstance(given["where"], Mapping):
        raise InputError(
            f"where must be a dict such as {{'country': 'Peru'}}; got {given['where']!r}."
        )
    for name in ("wrapped", "drop_flags", "heading"):
        if given[name] is not None:
            given[name] = check_flag(given[name], name)
    if given["table"] is not None:
        given["table"] = check_integer(given["table"], "table", 1)
    if given["wrapped"] and given["column"] is not None:
        raise InputError("Wrapped values fill every column. Leave out the column, or wrapped.")
    given["skip_rows"] = [
        check_integer(row, "Each of skip_rows", 1) for row in as_list(given["skip_rows"])
    ]
    for name in ("missing", "zero"):
        given[name] = [str(mark).strip() for mark in as_list(given[name])]
    for name in ("sheet", "encoding"):
        given[name] = None if given[name] is None else str(given[name])
    return Options(**given)


def as_list(value: Any) -> list[Any]:
    """Return one value, several or None as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
