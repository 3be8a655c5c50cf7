"""What a command has found, before it is printed or written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Report:
    """The text to print, the tables to write and the pages to draw.

    ``tables`` are a workbook's sheets, by name, and a CSV file gets the last. ``failures`` gives
    the reason for each series that has no result, and is None if there was only one series.
    """

    text: str
    notes: list[str]
    tables: Mapping[str, pd.DataFrame]
    pages: Callable[[], Iterator[Figure]]
    page_count: int = 1
    failures: Mapping[str, str] | None = None
    warnings: list[tuple[str, str]] = field(default_factory=list)
