"""``lswbook forecast`` and ``lswbook compare`` on one series."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

import lswbook as lb
from lswbook.cli import choices, screen
from lswbook.cli.arguments import reading_options
from lswbook.cli.remedies import in_flags
from lswbook.cli.report import Report
from lswbook.core.history import History
from lswbook.core.period import check_periods, seasonal_period
from lswbook.core.timeline import describe_label
from lswbook.evaluation.options import usable_history
from lswbook.reading.options import check_options
from lswbook.reading.regressors import read_with_regressors
from lswbook.stages.gaps import describe_fill

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Result: TypeAlias = tuple[str, pd.DataFrame, Callable[..., Any]]  # a title, a table and its plot


def report_on_one(args: Namespace, levels: list[float]) -> Report:
    """Read the series, and forecast it or compare methods on it."""
    if args.regressors:
        options = check_options(**reading_options(args))
        y, X = read_with_regressors(args.file, args.regressors, options)
    else:
        y, X = lb.read_series(args.file, **reading_options(args)), None
    history, observed = usable_history(y, args.fill, check_periods(args.period), args.lower)
    notes = [_describe(history), *y.attrs["notes"]]
    if args.fill is not None:
        notes.append(describe_fill(args.fill, observed))
    command = _forecast if args.command == "forecast" else _compare
    title, table, draw = command(y, X, history, levels, args)

    def pages() -> Iterator[Figure]:
        from matplotlib.figure import Figure

        figure = Figure()
        draw(figure.subplots())
        yield figure

    sheet = "Forecasts" if args.command == "forecast" else "Scores"
    written = table.reset_index().assign(series=y.name or "")
    text = "\n".join([*notes, "", title, screen.as_text(table)])
    return Report(text, [*notes, *title.splitlines()[:-1]], {sheet: written}, pages)


def _describe(history: History) -> str:
    """Show both ends of what was read, to be checked against the file."""
    ends = [
        f"{history.values[i]:.10g} at {describe_label(history.timeline.index[i])}" for i in (0, -1)
    ]
    name = f" of {history.name!r}" if history.name else ""
    return f"Read {len(history):,} values{name}, from {ends[0]} to {ends[1]}."


def _forecast(
    y: pd.Series, X: pd.DataFrame | None, history: History, levels: list[float], args: Namespace
) -> _Result:
    future_rows = 0 if X is None else int((X.dropna().index > y.index[-1]).sum())
    h = choices.default_horizon(args, seasonal_period(history.timeline), future_rows)
    result = lb.forecast(y, h, **choices.forecast_options(args), **_regressors(X))
    table = result.to_frame(levels)
    table.index.name = "date" if isinstance(table.index, pd.DatetimeIndex) else "index"
    title = f"{in_flags(result.summary())}\n\nForecast by {result.method!r}:"
    return title, table, partial(result.plot, level=levels)


def _compare(
    y: pd.Series, X: pd.DataFrame | None, history: History, levels: list[float], args: Namespace
) -> _Result:
    h = args.horizon
    last = max(min(50, (len(history) - h) // 3), 1) if args.last is None else args.last
    shortest = len(history) - h - last + 1 - (len(history) - y.count()) * (h + 1)
    period = choices.backtest_period(args, seasonal_period(history.timeline))
    methods = choices.named_methods(args) or choices.quick_methods(shortest, period)
    options, note = choices.backtest_options(methods, period, args)
    result = lb.backtest(
        y, methods, h, last, progress=screen.is_watched(), **options, **_regressors(X)
    )
    table = result.summary(levels if len(levels) > 1 else levels[0])
    table = table.sort_values(table.filter(like="interval_score").columns[0], kind="stable")
    note += "".join(f"{in_flags(line)}\n" for line in result.notes)
    title = (
        f"{note}Backtest from {last} origins, {choices.describe_steps(h)}. "
        f"The lowest {levels[0]:g}% interval score, which is the best, comes first:"
    )
    return title, table, partial(result.plot, methods=list(table.index[:2]), level=levels[0])


def _regressors(X: pd.DataFrame | None) -> dict[str, Any]:
    return {} if X is None else {"X": X}
