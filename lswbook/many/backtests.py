"""Backtesting methods on every series of a table."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from lswbook.core import limits
from lswbook.core.checks import check_horizon, check_integer, check_level
from lswbook.core.errors import InputError
from lswbook.core.forecast import check_levels
from lswbook.core.limits import check_size
from lswbook.evaluation.forecasters import Methods, _labelled, resolve
from lswbook.evaluation.results import Backtest
from lswbook.evaluation.rolling import backtest
from lswbook.many.collection import Collection
from lswbook.many.panel import Columns, as_panel
from lswbook.many.plots import small_plots
from lswbook.many.pooling import pooled_scores
from lswbook.many.running import Job, Outcome, run
from lswbook.stages.missing import RUNS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def backtest_many(
    table: Any,
    methods: Methods = ("adaptive", "naive"),
    h: int = 1,
    last: int = 12,
    *,
    id: Hashable = "unique_id",
    time: Hashable = "ds",
    value: Hashable = "y",
    X: Any = None,
    jobs: int = 1,
    dask: str | None = None,
    progress: bool = True,
    **options: Any,
) -> ManyBacktests:
    """Backtest methods on each series of a table, from that series' own last origins.

    Parameters
    ----------
    table, id, time, value, X, jobs, dask, progress
        As in `forecast_many`.
    methods, h, last, **options
        As in `backtest`.

    Returns
    -------
    ManyBacktests

    Raises
    ------
    InputError
        For a mistake in the call or in the table's layout. A bad series raises nothing.

    Warns
    -----
    ForecastWarning
        Once if any series fail, and once if any raise warnings. The result lists both.

    See Also
    --------
    backtest : One series.
    forecast_many : Forecast from the end of every series.

    Examples
    --------
    >>> import lswbook as lb
    >>> table = {name: lb.datasets.load(name) for name in ("nile", "lake_huron")}
    >>> many = lb.backtest_many(table, ["ar", "naive"], last=20)
    >>> many.summary().loc["naive", ["series", "forecasts"]].astype(int).tolist()
    [2, 40]
    """
    h, last = check_horizon(h), check_integer(last, "last, the number of origins,", 1)
    labelled = _labelled(methods)
    resolve(labelled, {} if X is None else {"X": X})  # refuses an unknown method
    columns = Columns(id, time, value)
    panel = as_panel(table, columns, X)
    what, remedy = "The number of series times methods times origins", "Pass a part at a time."
    fits = check_size(len(panel) * len(labelled) * last, limits.BACKTEST_FITS, what, remedy)
    if options.get("fill") is not None:
        check_size(fits * RUNS, limits.BACKTEST_FITS, f"{what} times {RUNS} runs for fill", remedy)
    check_size(fits * h, limits.BACKTEST_FORECASTS, f"{what} times steps", remedy)
    job = Job(backtest, {"methods": labelled, "h": h, "last": last, "progress": False, **options})
    trial = Job(backtest, {**job.options, "last": 1})
    outcomes = run(job, trial, panel, jobs=jobs, dask=dask, progress=progress)
    many = ManyBacktests(outcomes, columns, tuple(labelled), h)
    many._warn()
    return many


class ManyBacktests(Collection[Backtest]):
    """The result of `backtest_many`: a read-only dict from each series' name to its `Backtest`.

    Attributes
    ----------
    methods : tuple of str
    h : int
    notes : tuple of str
        What to bear in mind when reading the scores.
    failures : Series
        The reason for each series that has no backtest, indexed by its name. A fit that failed at
        one origin is in the ``failures`` of that series' own backtest.
    warnings : Series
        Each warning that a series would have raised alone, indexed by its name.

    See Also
    --------
    backtest_many
    """

    def __init__(
        self, outcomes: Sequence[Outcome], columns: Columns, methods: tuple[str, ...], h: int
    ) -> None:
        super().__init__(outcomes, columns)
        self.methods, self.h = methods, h
        self.notes = tuple(dict.fromkeys(note for bt in self.values() for note in bt.notes))

    def summary(self, level: float = 95, *, step: int | None = None) -> pd.DataFrame:
        """Return scores pooled over the series, with one row for each method.

        Each error is divided by the mean absolute step of the values known at its origin, so units do
        not matter, and each series counts equally. All methods are scored at the same origins: those
        where none failed, and the past was not constant. A method that never succeeded has no scores.

        Parameters
        ----------
        level : float
            Of the intervals.
        step : int, optional
            Score this step alone. By default steps 1 to h are pooled.

        Returns
        -------
        DataFrame
            ``series`` and ``forecasts`` count the series and origins scored, and ``failed`` the fits
            that failed. ``mase`` and ``median_mase`` are the mean and the median over series.
            ``best`` is the percentage of series on which the method has the least MASE, with ties
            shared. The rest are those of `Backtest.summary`, or those scaled.
        """
        if step is not None:
            step = check_integer(step, f"step, in a backtest with h={self.h},", 1, self.h)
        steps = slice(None) if step is None else slice(step - 1, step)
        return pooled_scores(self.values(), self.methods, check_level(level), steps)

    def scores(
        self,
        level: float | Sequence[float] = 95,
        baseline: str | None = None,
        step: int | None = None,
    ) -> pd.DataFrame:
        """Return each series' own `Backtest.summary`, in its own units.

        Returns
        -------
        DataFrame
            A row for each series and method, which are its first two columns.
        """
        return self._stacked(
            [bt.summary(level, baseline, step).reset_index() for bt in self.values()]
        )

    def to_frame(self, level: float | Sequence[float] = 95) -> pd.DataFrame:
        """Return every forecast, one to a row.

        Returns
        -------
        DataFrame
            The name of the series, and then the columns of `Backtest.to_frame`.
        """
        check_levels(level, sum(bt._forecasts.mean.size for bt in self.values()))
        return self._stacked([bt.to_frame(level) for bt in self.values()])

    def plot(
        self,
        names: Hashable | Sequence[Hashable] = None,
        *,
        page: int = 1,
        methods: str | Sequence[str] | None = None,
        level: float = 95,
        step: int = 1,
    ) -> list[Axes]:
        """Draw a page of small plots of intervals against outcomes.

        Parameters
        ----------
        names : name or list of names, optional
            Which series to draw; by default all.
        page : int
            A page holds 12 series.
        methods, level, step
            As in `Backtest.plot`.

        Returns
        -------
        list of Axes
        """
        return small_plots(
            self, names, page, lambda bt, ax: bt.plot(ax, methods=methods, level=level, step=step)
        )

    def _stacked(self, tables: list[pd.DataFrame]) -> pd.DataFrame:
        if not tables:
            raise InputError(f"No series has a backtest. {self._troubles()[0]}")
        return self._labelled(pd.concat(tables, ignore_index=True), [len(t) for t in tables])

    def _heading(self) -> str:
        title = f"Backtests of {len(self):,} series, h={self.h}, 95% intervals."
        return " ".join([title, *self.notes])

    def __repr__(self) -> str:
        table = self.summary().to_string(float_format="{:.4g}".format)
        return "\n".join([self._heading(), table, *self._troubles()])

    def _repr_html_(self) -> str:
        return self._html(self._heading(), self.summary(), index=True)
