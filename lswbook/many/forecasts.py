"""Forecasting every series of a table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lswbook.adaptive import AdaptiveDetails
from lswbook.core import limits
from lswbook.core.checks import check_choice, check_horizon, check_integer
from lswbook.core.forecast import Forecast, check_levels, normal_quantile
from lswbook.core.labels import describe_label
from lswbook.core.limits import check_size
from lswbook.many.collection import Collection
from lswbook.many.panel import Columns, as_panel
from lswbook.many.plots import small_plots
from lswbook.many.running import Job, Outcome, run
from lswbook.methods import METHODS, forecast, option_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHOWN = 24  # series, in the table that a notebook or a terminal displays


def forecast_many(
    table: Any,
    h: int = 1,
    method: str = "adaptive",
    *,
    id: Hashable = "unique_id",
    time: Hashable = "ds",
    value: Hashable = "y",
    X: Any = None,
    jobs: int = 1,
    dask: str | None = None,
    progress: bool = True,
    **options: Any,
) -> ManyForecasts:
    """Forecast each series of a table by itself, h steps beyond its own last value.

    Parameters
    ----------
    table : pandas or polars DataFrame, or dict of series
        A table with the column ``id`` is long: each row is one value of one series. Any other is
        wide: each column is a series, and the times are in the column ``time``, or in the index.
    h : int
        How many steps ahead.
    method : str
        A key of `METHODS`.
    id, time, value : str
        The headings of a long table. The first two also head the result's tables.
    X : DataFrame or list of str, optional
        Regressors, for the past and the h steps: a dated frame that all series share, a long frame
        with the columns ``id`` and ``time``, or names of the table's own columns. In the last case
        the future rows have an empty value.
    jobs : int
        The number of worker processes, or -1 for one on each core. It changes no number.
    dask : str, optional
        The address of a Dask scheduler, all of whose workers are then used.
    progress : bool
        Show a progress bar once the run has lasted two seconds.
    **options
        Passed to `forecast` for every series.

    Returns
    -------
    ManyForecasts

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
    forecast : One series.
    backtest_many : Compare methods on the past of every series.

    Examples
    --------
    >>> import lswbook as lb
    >>> table = {name: lb.datasets.load(name) for name in ("nile", "lake_huron")}
    >>> many = lb.forecast_many(table, h=2, method="ar")
    >>> many["lake_huron"].mean.round(1).tolist()
    [579.8, 579.6]
    >>> list(many.to_frame(level=80).columns)
    ['unique_id', 'ds', 'mean', 'std_err', 'lower_80', 'upper_80']
    """
    h, method = check_horizon(h), check_choice(method, "method", METHODS)
    for option in options:
        check_choice(option, f"option of method {method!r}:", option_names(method))
    columns = Columns(id, time, value)
    panel = as_panel(table, columns, X)
    check_size(
        len(panel) * h,
        limits.MANY_FORECASTS,
        "The number of series times steps",
        "Lower h, or pass a part of the series at a time.",
    )
    job = Job(forecast, {"h": h, "method": method, **options})
    outcomes = run(job, job, panel, jobs=jobs, dask=dask, progress=progress)
    many = ManyForecasts(outcomes, columns, method, h)
    many._warn()
    return many


class ManyForecasts(Collection[Forecast]):
    """The result of `forecast_many`: a read-only dict from each series' name to its `Forecast`.

    Attributes
    ----------
    method : str
    h : int
    failures : Series
        The reason for each series that has no forecast, indexed by its name.
    warnings : Series
        Each warning that a series would have raised alone, indexed by its name.

    See Also
    --------
    forecast_many
    """

    def __init__(self, outcomes: Sequence[Outcome], columns: Columns, method: str, h: int) -> None:
        super().__init__(outcomes, columns)
        self.method, self.h = method, h

    def to_frame(self, level: float | Sequence[float] = 95) -> pd.DataFrame:
        """Return a long table, with a row for each step of each series.

        Returns
        -------
        DataFrame
            The name and the time, under the table's own headings, and then the columns of
            `Forecast.to_frame`.
        """
        levels = list(dict.fromkeys(check_levels(level, len(self) * self.h)))
        ends = [f"{end}_{value:g}" for value in levels for end in ("lower", "upper")]
        half_widths = [normal_quantile(value) for value in levels]
        numbers = np.empty((len(self), 2 + len(ends), self.h))
        for block, fc in zip(numbers, self.values(), strict=True):
            block[:] = np.vstack(
                [fc._mean, fc._std_err, *map(fc._distribution.interval, half_widths)]
            )
        rows = numbers.transpose(0, 2, 1).reshape(-1, numbers.shape[1])
        table = pd.DataFrame(rows, columns=["mean", "std_err", *ends])
        times = _futures(self.values())
        table.insert(0, "time", times[0].append(times[1:]) if times else [])
        return self._labelled(table, self.h, time="time")

    def summary(self) -> str:
        """Say in plain words what was done to the series as a whole, and which need a look.

        Returns
        -------
        str
        """
        lines = [self._heading()]
        pasts = [fc._history for fc in self.values() if fc._history is not None]
        if pasts:
            low, high = min(map(len, pasts)), max(map(len, pasts))
            span = f"{low:,}" if low == high else f"{low:,} to {high:,}"
            ends = Counter(past.timeline.index[-1] for past in pasts)
            end, count = ends.most_common(1)[0]
            ending = f"All end at {describe_label(end)}."
            if len(ends) > 1:
                ending = (
                    f"They end at {len(ends):,} different times, {count:,} of them at "
                    f"{describe_label(end)}, and each forecast starts from its own series' end."
                )
            lines.append(f"The series have {span} values. {ending}")
        choices = [fc.details for fc in self.values() if isinstance(fc.details, AdaptiveDetails)]
        if choices:
            periods = Counter(period for made in choices for period in made.periods)
            found = [f"of period {p:g} in {count:,}" for p, count in periods.most_common(4)]
            lines.append(
                f"Took logarithms of {sum(made.logs for made in choices):,} series. Found "
                + (f"a seasonal pattern {', '.join(found)}." if found else "no seasonal pattern.")
            )
        return "\n".join(lines + self._troubles())

    def plot(
        self,
        names: Hashable | Sequence[Hashable] = None,
        *,
        page: int = 1,
        level: float | Sequence[float] = (80, 95),
        last: int | None = None,
    ) -> list[Axes]:
        """Draw a page of small fan charts, each on its own scale.

        Parameters
        ----------
        names : name or list of names, optional
            Which series to draw; by default all.
        page : int
            A page holds 12 series.
        level : float or sequence of float
            One band is shaded for each.
        last : int, optional
            How many past values to show. By default 36, or four times the horizon if that is more.

        Returns
        -------
        list of Axes
        """
        check_levels(level)
        shown = max(36, 4 * self.h) if last is None else check_integer(last, "last", 1)
        return small_plots(self, names, page, lambda fc, ax: fc.plot(ax, level=level, last=shown))

    def _heading(self) -> str:
        steps = f"{self.h:,} step{'s' * (self.h > 1)}"
        return f"Forecasts of {len(self):,} series, {steps} ahead, by {self.method!r}."

    def _first_steps(self) -> tuple[str, pd.DataFrame]:
        """Return a heading and a short table, which cost the same however many series there are."""
        first = [Outcome(name, fc) for name, fc in islice(self.items(), _SHOWN)]
        table = ManyForecasts(first, self._columns, self.method, self.h).to_frame()
        whose = "each" if len(first) == len(self) else f"the first {len(first)}"
        return f"{self._heading()} Step 1 of {whose}:", table.iloc[:: self.h]

    def __repr__(self) -> str:
        heading, table = self._first_steps()
        body = [table.to_string(index=False, float_format="{:.5g}".format)] if self else []
        return "\n".join([heading, *body, *self._troubles()])

    def _repr_html_(self) -> str:
        return self._html(*self._first_steps(), index=False)


def _futures(forecasts: Iterable[Forecast]) -> list[pd.Index]:
    """Return each forecast's future times, found once for all the series that share a timeline."""
    known: dict[int, pd.Index] = {}
    times = []
    for fc in forecasts:
        key = id(fc if fc._history is None else fc._history.timeline)
        if key not in known:
            known[key] = fc.index
        times.append(known[key])
    return times
