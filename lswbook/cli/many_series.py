"""``lswbook forecast --all`` and ``lswbook compare --all``."""

from __future__ import annotations

import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from lswbook._terminal import start_workers
from lswbook.cli import choices, screen
from lswbook.cli.arguments import reading_options
from lswbook.cli.remedies import in_flags, worded
from lswbook.cli.report import Report
from lswbook.core import limits
from lswbook.core.checks import check_integer
from lswbook.core.errors import InputError
from lswbook.core.period import seasonal_period
from lswbook.core.timeline import describe_label
from lswbook.many import ManyBacktests, ManyForecasts, backtest_many, forecast_many
from lswbook.reading.every_series import Reading, read_every_series
from lswbook.reading.options import check_options
from lswbook.reading.splitting import COLUMNS
from lswbook.stages.gaps import fill_history

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ID, _TIME, _VALUE = COLUMNS
_SAMPLE = 200  # series that are looked at to choose the defaults
_ON_A_PAGE = 12
_MOST_ORIGINS = 12
_QUICKEST = ("adaptive", "ar", "naive", "seasonal_naive")


class _Typical(NamedTuple):
    """What most of the series are like. ``one_cycle`` says that all of them have that cycle."""

    length: int
    future_rows: int
    cycle: int | None
    one_cycle: bool


class _Result(NamedTuple):
    many: ManyForecasts | ManyBacktests
    notes: list[str]
    text: str
    tables: dict[str, pd.DataFrame]
    draw: Callable[..., Any]


def report_on_many(args: Namespace, levels: list[float]) -> Report:
    """Read every series, and forecast each or compare methods on them all."""
    jobs = check_integer(1 if args.jobs is None else args.jobs, "--jobs", -1, limits.JOBS)
    options = check_options(**reading_options(args))
    reading = read_every_series(args.file, args.id, args.regressors or [], options)
    if jobs not in (0, 1):
        start_workers(jobs)
    shared = {
        "X": list(reading.table.columns[len(COLUMNS) :]) or None,
        "jobs": jobs,
        "progress": screen.is_watched(),
    }
    command = _forecast if args.command == "forecast" else _compare
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"[\d,]+ of [\d,]+ series ")  # each is listed below
        many, notes, text, tables, draw = command(reading, levels, args, shared)
    notes = [_describe(reading.table), *reading.notes, *notes]
    page_count = -(-len(many) // _ON_A_PAGE)

    def pages() -> Iterator[Figure]:
        import matplotlib.pyplot as plt

        for page in range(1, page_count + 1):
            figure = draw(page=page)[0].figure
            plt.close(figure)  # it can still be saved
            yield figure

    doubts = [
        (str(name), in_flags(w)) for name, w in many.warnings.items() if not choices.is_noted(w)
    ]
    text = "\n".join([*notes, "", text])
    return Report(text, notes, tables, pages, page_count, _failures(reading, many), doubts)


def _describe(table: pd.DataFrame) -> str:
    """Show both ends of what was read, to be checked against the file."""
    known = table.dropna(subset=_VALUE)
    first, last = (
        f"{row[_VALUE]:.10g} at {describe_label(row[_TIME])} in {row[_ID]!r}"
        for row in (known.iloc[0], known.iloc[-1])
    )
    return f"Read {len(known):,} values of {known[_ID].nunique():,} series, from {first} to {last}."


def _failures(reading: Reading, many: ManyForecasts | ManyBacktests) -> dict[str, str]:
    """Return the reason for each series with no result. If that is all of them, raise the first."""
    failures = {str(name): in_flags(why) for name, why in many.failures.items()}
    if not len(many):
        name, why = next(iter(failures.items()))
        raise InputError(f"Every series failed. The first is {name!r}: {why}")
    return {name: worded(why) for name, why in reading.failures.items()} | failures


def _typical(table: pd.DataFrame) -> _Typical:
    names = table[_ID].unique()
    sample = table[table[_ID].isin(names[:: len(names) // _SAMPLE + 1])]
    lengths, futures, cycles = [], Counter[int](), Counter[int | None]()
    for _, rows in sample.groupby(_ID, sort=False):
        y = pd.Series(rows[_VALUE].to_numpy(), rows[_TIME].tolist()).dropna()
        future = rows.loc[rows[_VALUE].last_valid_index() + 1 :].drop(columns=_VALUE)
        lengths.append(len(y))
        futures[len(future.dropna())] += 1
        with suppress(InputError):  # such a series will give its own reason
            cycles[seasonal_period(fill_history(y, "linear")[0].timeline)] += 1
    cycle = cycles.most_common(1)[0][0] if cycles else None
    return _Typical(int(np.median(lengths)), futures.most_common(1)[0][0], cycle, len(cycles) == 1)


def _forecast(
    reading: Reading, levels: list[float], args: Namespace, shared: Mapping[str, Any]
) -> _Result:
    typical = _typical(reading.table)
    h = choices.default_horizon(args, typical.cycle, typical.future_rows)
    many = forecast_many(reading.table, h, **shared, **choices.forecast_options(args))
    _failures(reading, many)
    table = many.to_frame(levels)
    time = "date" if table[_TIME].dtype.kind == "M" else "index"
    table = table.rename(columns={_ID: "series", _TIME: time})
    # The summary's last lines count the failures and warnings, and point to Python's attributes.
    notes = [line for line in many.summary().splitlines() if "see the result's" not in line]
    text = f"Forecast by {many.method!r}:\n{screen.forecasts_as_text(table, h)}"
    return _Result(many, notes, text, {"Forecasts": table}, partial(many.plot, level=levels))


def _compare(
    reading: Reading, levels: list[float], args: Namespace, shared: Mapping[str, Any]
) -> _Result:
    typical, h = _typical(reading.table), args.horizon
    last = max(min(_MOST_ORIGINS, (typical.length - h) // 3), 1) if args.last is None else args.last
    period = choices.backtest_period(args, typical.cycle if typical.one_cycle else None)
    quick = choices.quick_methods(typical.length - h - last + 1, period)
    methods = choices.named_methods(args) or [name for name in quick if name in _QUICKEST]
    options, note = choices.backtest_options(methods, period, args)
    many = backtest_many(reading.table, methods, h, last, **shared, **options)
    _failures(reading, many)
    pooled = many.summary(levels[0]).sort_values("scaled_interval_score", kind="stable")
    each = many.scores(levels if len(levels) > 1 else levels[0]).rename(columns={_ID: "series"})
    notes = [*note.splitlines(), *map(in_flags, many.notes)]
    notes.append(
        f"Backtest of {len(many):,} series from {last} origins each, {choices.describe_steps(h)}."
    )
    text = (
        f"The lowest scaled {levels[0]:g}% interval score, which is the best, comes first:\n"
        + screen.as_text(pooled)
    )
    draw = partial(many.plot, methods=list(pooled.index[:2]), level=levels[0])
    return _Result(many, notes, text, {"Pooled": pooled.reset_index(), "Scores": each}, draw)
