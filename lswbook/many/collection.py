"""What the results for many series share: look-up by name, failures, warnings and display."""

from __future__ import annotations

import html
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

import pandas as pd

from lswbook.core.errors import ForecastWarning, InputError, warn
from lswbook.many.panel import Columns
from lswbook.many.running import Outcome

_Result = TypeVar("_Result")


class Collection(Mapping[Hashable, _Result]):
    """A result for each series that has one, in the table's order."""

    def __init__(self, outcomes: Sequence[Outcome], columns: Columns) -> None:
        self._columns = columns
        self._results: dict[Hashable, _Result] = {
            found.name: found.result for found in outcomes if found.error is None
        }
        self._errors = {found.name: found.error for found in outcomes if found.error is not None}
        self._warnings = [(found.name, text) for found in outcomes for text in found.warnings]

    @property
    def failures(self) -> pd.Series:
        """The reason for each series that has no result, indexed by its name."""
        names = self._names(list(self._errors))
        return pd.Series(list(self._errors.values()), names, dtype=object, name="error")

    @property
    def warnings(self) -> pd.Series:
        """Each warning that a series would have raised alone, indexed by its name."""
        names = self._names([name for name, _ in self._warnings])
        return pd.Series([text for _, text in self._warnings], names, dtype=object, name="warning")

    def __getitem__(self, name: Hashable) -> _Result:
        if name in self._errors:
            raise KeyError(f"Series {name!r} failed: {self._errors[name]}")
        return self._results[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def _names(self, names: Sequence[Hashable]) -> pd.Index:
        return pd.Index(names, name=self._columns.id, tupleize_cols=False)

    def _troubles(self) -> list[str]:
        """Return a sentence on the failures, and one on the warnings, if there were any."""
        total, lines = len(self) + len(self._errors), []
        if self._errors:
            name, error = next(iter(self._errors.items()))
            lines.append(
                f"{len(self._errors):,} of {total:,} series failed; see the result's failures. "
                f"The first is {name!r}: {error}"
            )
        if self._warnings:
            name, text = self._warnings[0]
            lines.append(
                f"{len(dict(self._warnings)):,} of {total:,} series raised warnings; see the "
                f"result's warnings. The first is {name!r}: {text}"
            )
        return lines

    def _warn(self) -> None:
        for line in self._troubles():
            warn(line, ForecastWarning)

    def _labelled(
        self, table: pd.DataFrame, rows: int | Sequence[int], time: str | None = None
    ) -> pd.DataFrame:
        """Put the series' names before their rows, and give the column ``time`` the user's heading."""
        headings = [self._columns.id, *([self._columns.time] if time else [])]
        if taken := [name for name in headings if name in table.columns and name != time]:
            raise InputError(
                f"The result has a column {taken[0]!r} of its own. Rename that column of your table."
            )
        table = table.rename(columns={time: self._columns.time})
        table.insert(0, self._columns.id, self._names(list(self)).repeat(rows))
        return table

    def _html(self, heading: str, table: pd.DataFrame, *, index: bool) -> str:
        # A notebook would set a name between dollar signs as mathematics.
        lines = "".join(f"<p>{html.escape(line)}</p>" for line in [heading, *self._troubles()])
        body = table.to_html(max_rows=24, index=index, float_format="{:.5g}".format)
        return f'<div class="tex2jax_ignore mathjax_ignore">{lines}{body}</div>'
