"""From one table to all of its series. A fault in one of them is kept, and stops no other."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lswbook.core.checks import Integers
from lswbook.core.errors import InputError
from lswbook.reading import audit, choosing
from lswbook.reading.assembly import Times, assemble, read_times
from lswbook.reading.date_forms import FREQUENCIES
from lswbook.reading.grid import DATE, MISSING, NUMBER
from lswbook.reading.headings import JOINER
from lswbook.reading.ids import groups, look_alikes, names_of_rows
from lswbook.reading.options import Options
from lswbook.reading.questions import Question, listed, quoted
from lswbook.reading.regressors import for_regressors, with_regressors
from lswbook.reading.table import Table
from lswbook.reading.time_column import is_time_name
from lswbook.reading.wrapping import Run, find_run

COLUMNS = ("unique_id", "ds", "y")
_VALUE_NAME = re.compile(r"y|value|obs_value|target", re.IGNORECASE)
_NAMELESS = "(no id)"


class Found(NamedTuple):
    """A series with its regressors, or the reason that it could not be read."""

    name: str
    outcome: pd.Series | InputError
    regressors: dict[str, pd.Series]


class Splitter:
    """Reads the series of a table: one for each column, or one for each label in the ``ids``.

    ``named`` are the columns of regressors. With None, stacked series keep all that they have.
    """

    def __init__(
        self,
        table: Table,
        ids: list[int],
        named: list[int] | None,
        options: Options,
        notes: list[str],
    ) -> None:
        audit.refuse_split_numbers(table)
        audit.refuse_numeric_heading(table, options)
        table = audit.with_empty_rows(table, options.empty_rows, notes)
        self.table = replace(table, spent=[*table.spent, *ids])
        self.ids, self.named, self.options, self.notes = ids, named or [], options, notes
        self.rows = choosing.choose_group(table, options.where)
        self.place = "row" if table.grid.turned else "column"
        self.runs = self._choose_runs()
        if table.dated or len(self.runs[0].columns) == 1:
            audit.refuse_unplaced_rows(table, self.rows, len(self.runs[0].columns) > 1)
        self.regressors = self._choose_regressors(every_other=named is None)
        self.codes = np.zeros(len(table.grid.cells), int)
        if table.dated:
            self.codes[self.rows] = choosing.frequency_codes(table, self.rows)
        self._times: dict[int, Times] = {}

    def __iter__(self) -> Iterator[Found]:
        for name, rows, run, fault in self._long() if self.ids else self._wide():
            if fault is not None:
                yield Found(name, fault, {})
                continue
            present = (self.table.grid.kinds[rows[:, None], run.columns] & MISSING == 0).any(axis=1)
            codes = np.unique(self.codes[rows[present]]).tolist() or [self.codes[rows[0]]]
            codes = [c for c in codes if FREQUENCIES[c] == self.options.frequency] or codes
            for code in codes:
                full = f"{name} ({FREQUENCIES[code]})" if len(codes) > 1 else name
                yield self._read(full, rows[self.codes[rows] == code], run, self._times_of(code))

    def _choose_runs(self) -> list[Run]:
        table, options = replace(self.table, spent=[*self.table.spent, *self.named]), self.options
        names, offered = table.headings.names, choosing.value_columns(table)
        if options.column is not None or options.wrapped:
            return [choosing.choose_columns(table, options)]
        run = find_run(table, offered) if len(offered) > 1 else Run(offered, "none")
        if run.evidence in ("plain", "likely"):
            return [choosing.choose_columns(table, options)]
        if self.ids:
            usual = [j for j in offered if _VALUE_NAME.fullmatch(names[j])]
            return [
                Run(usual, "none") if len(usual) == 1 else choosing.choose_columns(table, options)
            ]
        if run.unit is not None:
            self.notes.append("Each column was read as a series, though all may be one, wrapped.")
        # A headed column with few numbers or none is a series too, and will say what is wrong.
        kinds, numeric = table.grid.kinds[table.rows], {*table.numeric_columns(), *table.spent}
        others = [j for j, name in enumerate(names) if name and j not in numeric]
        faulty = [
            j for j in others if (kinds[:, j] & NUMBER).any() or (kinds[:, j] & MISSING).all()
        ]
        if words := [names[j] for j in others if j not in faulty]:
            self.notes.append(f"Left out, as they hold no numbers: {listed(words)}.")
        if counters := [names[j] for j in table.numeric_columns() if j not in offered and names[j]]:
            self.notes.append(f"Left out, as they count rows or times: {listed(counters)}.")
        return [Run([j], "none") for j in sorted([*offered, *faulty])]

    def _choose_regressors(self, every_other: bool) -> dict[str, int]:
        columns = self.named
        if self.ids and every_other and len(self.runs[0].columns) == 1:
            columns = [
                j for j in choosing.value_columns(self.table) if j != self.runs[0].columns[0]
            ]
        names = self.table.headings.distinct(columns, self.place)
        return {
            f"{name} ({self.place} {j + 1})" if name in COLUMNS else name: j
            for name, j in zip(names, columns, strict=True)
        }

    def _wide(self) -> Iterator[tuple[str, Integers, Run, InputError | None]]:
        names = self.table.headings.distinct([run.columns[0] for run in self.runs], self.place)
        sound = self._stray([j for run in self.runs for j in run.columns]) is None
        for name, run in zip(names, self.runs, strict=True):
            fault = None if sound else self._stray(run.columns)
            yield name if len(run.columns) == 1 else "series", self.rows, run, fault

    def _long(self) -> Iterator[tuple[str, Integers, Run, InputError | None]]:
        table, [run] = self.table, self.runs
        headings = table.headings.distinct(self.ids, self.place)
        self.notes.append(f"The series are named by {listed(headings)}.")
        names = names_of_rows(table, self.ids)[np.isin(table.rows, self.rows)]
        blocks, faults = groups(names, self.rows), {}
        for pair in look_alikes(filter(None, blocks)):
            self.notes.append(f"{' and '.join(map(quoted, pair))} look alike, but are two series.")
        if self._stray(run.columns) is not None:
            owners = np.array([JOINER.join(row) for row in table.grid.cells[:, self.ids]], object)
            if fault := self._stray(run.columns, ~pd.Index(owners).isin(list(blocks))):
                raise fault
            suspects = set(np.delete(owners, table.rows)) & set(blocks)
            faults = {name: self._stray(run.columns, owners == name) for name in suspects}
        if "" in blocks:
            where = table.grid.place(blocks[""][0])
            faults[""] = InputError(f"The id is empty in {where}. Write it, or delete the row.")
        for name, rows in blocks.items():
            yield name or _NAMELESS, rows, run, faults.get(name)
        if table.dated and table.time is not None and not self.options.where:
            # At either end of the table, rows with no number at all were taken for notes.
            rest = np.setdiff1d(np.flatnonzero(table.grid.holds(DATE, table.time)), table.rows)
            for name, count in Counter(
                map(JOINER.join, table.grid.cells[rest][:, self.ids])
            ).items():
                if name and count > 1 and name not in blocks:
                    yield name, rest, run, InputError("The series has dates, but no values.")

    def _stray(self, columns: Sequence[int], among: np.ndarray | bool = True) -> InputError | None:
        """Return the error for a number that has no date, if there is one."""
        try:
            audit.check_other_rows(self.table, list(columns), self.notes, among)
        except InputError as error:
            return error
        return None

    def _times_of(self, code: int) -> Times:
        """Parse all the dates of one frequency at once, so that every series reads them alike."""
        if code in self._times:
            return self._times[code]
        # Steps under a heading such as ds keep their numbers, so that forecasts can be joined to them.
        time = self.table.time
        named = time is not None and is_time_name(self.table.headings.names[time])
        times: Times = partial(
            read_times, self.table, options=self.options, notes=self.notes, as_written=named
        )
        rows = self.rows[self.codes[self.rows] == code]
        if self.table.dated and self.options.dates is not False:
            try:
                index = times(rows)
                times = lambda some: index[np.searchsorted(rows, some)]  # noqa: E731
            except InputError as error:
                # A date that does not exist is the fault of its own series alone.
                if not self.ids or (isinstance(error, Question) and error.option == "date_order"):
                    raise
        self._times[code] = times
        return times

    def _read(self, name: str, rows: Integers, run: Run, times: Times) -> Found:
        try:
            y = assemble(self.table, rows, run, times, self.options, self.notes)
        except InputError as error:
            return Found(name, error, {})
        options, regressors = for_regressors(self.options), {}
        for heading, column in self.regressors.items():
            try:
                run = Run([column], "none")
                regressors[heading] = assemble(self.table, rows, run, times, options, self.notes)
            except InputError as error:
                if self.named and not (self.table.grid.kinds[rows, column] & MISSING).all():
                    return Found(name, error, {})
                self.notes.append(f"Some series lack {heading!r}. {error}")
        return Found(name, with_regressors(y, regressors) if regressors else y, regressors)
