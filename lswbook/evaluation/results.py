"""What a backtest found: its forecasts, their scores and the fits that failed."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Sequence
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core import limits, style
from lswbook.core.checks import (
    Floats,
    Seed,
    as_generator,
    check_choice,
    check_integer,
    check_level,
    one_or_many,
)
from lswbook.core.errors import InputError, TooShortError
from lswbook.core.forecast import check_levels
from lswbook.core.history import History
from lswbook.core.limits import check_size
from lswbook.evaluation.comparison import DieboldMariano, diebold_mariano
from lswbook.evaluation.diagnostics import Diagnostics, diagnose_series
from lswbook.evaluation.kupiec import Kupiec, judge_breaches
from lswbook.evaluation.marginals import Distributions, Marginals
from lswbook.evaluation.plots import Scale, plot_intervals
from lswbook.evaluation.scores import check_probability, pinball, width_and_fine

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Mask = NDArray[np.bool_]


class Failure(NamedTuple):
    """A fit that raised an error. ``origin`` counts the backtest's origins from 0."""

    method: str
    origin: int
    error: str


class Backtest:
    """The result of `backtest`.

    Attributes
    ----------
    methods : tuple of str
        The labels of the methods.
    h : int
        The number of steps forecast from each origin.
    origins : Index
        The date of the last value known at each origin.
    notes : tuple of str
        What to bear in mind when reading the scores.
    """

    notes: tuple[str, ...] = ()

    def __init__(
        self,
        history: History,
        known: Sequence[int],
        methods: tuple[str, ...],
        mean: Floats,
        std_err: Floats,
        failures: Sequence[Failure],
        *,
        distributions: Distributions | None = None,
        periods: Sequence[float] = (),
        notes: Sequence[str] = (),
    ) -> None:
        self.notes = tuple(notes)
        counts = np.asarray(known)
        self.methods, self.h = methods, int(mean.shape[2])
        self.origins = history.timeline.index[counts - 1]
        self._history, self._failures, self._periods = history, failures, periods
        self._targets = counts[:, None] + np.arange(self.h)  # positions, origin by step
        self._forecasts = Marginals(
            history.values[self._targets], mean, std_err, distributions or {}
        )
        self._fitted: Mask = ~np.isnan(mean[:, :, 0])
        # MASE divides by the mean absolute step between the values observed by each origin.
        true = history.scored(len(history) - 1)
        true = true if true[: counts.min() - 1].any() else np.ones_like(true)
        steps = np.cumsum(np.abs(np.diff(history.values)) * true)
        self._scale = steps[counts - 2] / np.cumsum(true)[counts - 2]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle, even one of a backtest that held only means and standard errors."""
        if "_forecasts" not in state:
            actual, mean, std_err, _ = map(state.pop, ("_actual", "_mean", "_std_err", "_errors"))
            state.update(_forecasts=Marginals(actual, mean, std_err, {}), _periods=())
        self.__dict__.update(state)

    @property
    def failures(self) -> pd.DataFrame:
        """The method, origin and error of each fit that failed."""
        table = pd.DataFrame(self._failures, columns=list(Failure._fields))
        table["origin"] = self.origins[table["origin"].to_numpy(dtype=int)]
        return table

    def summary(
        self,
        level: float | Sequence[float] = 95,
        baseline: str | None = None,
        step: int | None = None,
    ) -> pd.DataFrame:
        """Return a table of scores, with one row for each method.

        ``forecasts`` and ``failed`` count origins. ``rmse``, ``mae``, ``mase``, ``coverage``,
        ``interval_score``, ``crps``, ``below`` and ``above`` are means over the fits that succeeded;
        a method that never did has none. ``coverage``, ``below`` and ``above`` are the percentages
        of outcomes inside their intervals, and on each side of them.

        Parameters
        ----------
        level : float or sequence of float
            Of the intervals. With a sequence, columns are named ``coverage_80`` and so on.
        baseline : str, optional
            Adds ``mcr`` and ``mis``: coverage and mean interval score divided by this method's, on
            the origins where both succeeded.
        step : int, optional
            Score this step alone. By default steps 1 to h are pooled.

        Returns
        -------
        DataFrame
        """
        levels, steps = check_levels(level, self._forecasts.mean.size), self._steps(step)
        base = None if baseline is None else self._row(baseline, "baseline")
        fitted, sizes = self._fitted, self._sizes()[:, :, steps]
        unit = sizes.max(axis=(1, 2), where=fitted[:, :, None], initial=0.0)  # against overflow
        columns = {
            "forecasts": fitted.sum(axis=1),
            "failed": (~fitted).sum(axis=1),
            "rmse": unit * np.sqrt(_average(_ratio(sizes, unit[:, None, None]) ** 2, fitted)),
            "mae": _average(sizes, fitted),
            "mase": _average(_ratio(sizes, self._scale[:, None], tie=0.0), fitted),
        }
        tails = {}
        for value in levels:
            suffix = f"_{value:g}" if np.ndim(level) else ""
            ends = self._forecasts.interval(value)
            below, above = (missed[:, :, steps] for missed in self._misses(ends))
            covered, scores = ~(below | above), self._scores(ends, value)[:, :, steps]
            tails["below" + suffix] = _average(below, fitted) * 100
            tails["above" + suffix] = _average(above, fitted) * 100
            columns["coverage" + suffix] = _average(covered, fitted) * 100
            columns["interval_score" + suffix] = _average(scores, fitted)
            if base is not None:
                both = fitted & fitted[base]
                for name, values in (("mcr", covered), ("mis", scores)):
                    columns[name + suffix] = _ratio(
                        _average(values, both), _average(values[base], both)
                    )
        columns["crps"] = _average(self._forecasts.crps[:, :, steps], fitted)
        return pd.DataFrame(columns | tails, index=pd.Index(self.methods, name="method"))

    def pinball_loss(
        self, probabilities: float | Sequence[float], step: int | None = None
    ) -> pd.DataFrame:
        """Return the mean `pinball_loss` of each method's quantiles, over the fits that succeeded.

        Parameters
        ----------
        probabilities : float or sequence of float
            Each strictly between 0 and 1.
        step : int, optional
            Score this step alone. By default steps 1 to h are pooled.

        Returns
        -------
        DataFrame
            A row for each method, and a column for each probability.

        Examples
        --------
        >>> import lswbook as lb
        >>> bt = lb.backtest(lb.datasets.load("nile"), "naive", last=30)
        >>> bt.pinball_loss([0.5, 0.9]).loc["naive"].round().to_dict()
        {0.5: 58.0, 0.9: 24.0}
        """
        given = one_or_many(probabilities, "probabilities", limits.PROBABILITIES)
        chances, steps = [check_probability(p) for p in given], self._steps(step)
        if not chances:
            raise InputError("probabilities is empty. Pass one such as 0.95, or a list of them.")
        check_size(
            len(chances) * self._forecasts.mean.size,
            limits.CELLS,
            "The number of probabilities times forecasts",
            "Ask for fewer probabilities at a time.",
        )
        excesses = self._forecasts.actual - self._forecasts.quantile(np.array(chances))
        losses = {
            p: _average(pinball(excess[:, :, steps], p), self._fitted)
            for p, excess in zip(chances, excesses, strict=True)
        }
        return pd.DataFrame(losses, index=pd.Index(self.methods, name="method"))

    def to_frame(self, level: float | Sequence[float] = 95) -> pd.DataFrame:
        """Return every forecast, one to a row. A fit that failed keeps its rows, with NaN in them.

        The columns are method, origin, step, date, actual, mean, std_err, lower and upper. With a
        sequence of levels, the last two are named ``lower_80`` and so on.
        """
        forecasts = self._forecasts
        row, origin, step = np.indices(forecasts.mean.shape).reshape(3, -1)
        columns = {
            "method": np.array(self.methods, dtype=object)[row],
            "origin": self.origins[origin],
            "step": step + 1,
            "date": self._history.timeline.index[self._targets[origin, step]],
            "actual": forecasts.actual[origin, step],
            "mean": forecasts.mean.flatten(),
            "std_err": forecasts.std_err.flatten(),
        }
        for value in check_levels(level, self._forecasts.mean.size):
            suffix = f"_{value:g}" if np.ndim(level) else ""
            ends = forecasts.interval(value).reshape(2, -1)
            columns["lower" + suffix], columns["upper" + suffix] = ends
        return pd.DataFrame(columns)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        methods: str | Sequence[str] | None = None,
        level: float = 95,
        step: int = 1,
        scale: Scale = "linear",
    ) -> Axes:
        """Draw the intervals against the outcomes, and ring those that an interval missed.

        A band breaks where a fit failed, or where a gap in the series ruled an origin out.

        Parameters
        ----------
        ax : matplotlib Axes, optional
        methods : str or sequence of str, optional
            Which to draw; by default all.
        level : float
        step : int
            How many steps before its outcome each interval was made.
        scale : {"linear", "signed_sqrt"}
            "signed_sqrt" places y at sign(y) sqrt(abs(y)), so a few huge values do not hide the rest.
        """
        chosen = self.methods if methods is None else np.atleast_1d(np.array(methods, dtype=object))
        rows, column = [self._row(name) for name in chosen], self._column(step)
        style.check_plot(len(rows), len(rows) * len(self.origins))
        ends = self._forecasts.interval(level)
        lower, upper = ends[..., column]
        missed = np.logical_or(*self._misses(ends))[..., column]
        intervals = {
            f"{self.methods[row]}, {level:g}%": (lower[row], upper[row], missed[row])
            for row in rows
        }
        return plot_intervals(
            self._history.to_series(), self._targets[:, column], intervals, ax, scale
        )

    def diebold_mariano(
        self,
        first: str,
        second: str,
        loss: Literal["squared", "absolute", "interval_score", "crps"] = "squared",
        *,
        level: float = 95,
        step: int = 1,
    ) -> DieboldMariano:
        """Test whether two methods have the same expected loss, on the origins where both succeeded.

        A negative statistic favours ``first``. ``level`` is that of the interval score.
        """
        rows, column = [self._row(first), self._row(second)], self._column(step)
        check_choice(loss, "loss", ("squared", "absolute", "interval_score", "crps"))
        level = check_level(level)
        if loss == "interval_score":
            losses = self._scores(self._forecasts.interval(level), level)
        else:
            losses = self._forecasts.crps if loss == "crps" else self._sizes()
        pairs = losses[rows, :, column][:, self._fitted[rows].all(axis=0)]
        pairs = pairs**2 if loss == "squared" else pairs
        return diebold_mariano(pairs[0], pairs[1], step)

    def kupiec_test(
        self, method: str | None = None, probability: float = 0.01, *, rng: Seed = 0
    ) -> Kupiec:
        """Test whether a method's one-step quantiles are breached at their rate; see `kupiec_test`.

        Parameters
        ----------
        method : str, optional
            May be left out if there is only one.
        probability : float
            Of the quantile. Up to 0.5 the lower tail is tested, and from there on the upper.
        rng : int or numpy.random.Generator
            If the quantile is an atom, such as a floor, an outcome equal to it is a breach when its
            randomised PIT is in the tail. Otherwise right forecasts would have too few breaches.

        Returns
        -------
        Kupiec

        Examples
        --------
        >>> import lswbook as lb
        >>> bt = lb.backtest(lb.datasets.load("us_treasury_bill"), "naive", last=160)
        >>> test = bt.kupiec_test(probability=0.01)
        >>> test.breaches, test.expected
        (6, 1.6)
        """
        row, p = self._row_or_only(method), check_probability(probability)
        scores = self._normal_scores(row, rng)
        if scores.empty:
            raise TooShortError(
                f"Method {self.methods[row]!r} failed at every origin, so it has no quantiles to "
                "test. See the backtest's failures."
            )
        edge = NormalDist().inv_cdf(p)
        breaches = scores < edge if p <= 0.5 else scores > edge
        return judge_breaches(int(breaches.sum()), len(scores), min(p, 1 - p))

    def diagnostics(
        self, method: str | None = None, max_lag: int | None = None, *, rng: Seed = 0
    ) -> Diagnostics:
        """Check a method's standardised one-step errors; see `diagnose`.

        Later steps are not offered, since their errors overlap and are correlated even when the
        forecasts are right.

        Parameters
        ----------
        method : str, optional
            May be left out if there is only one.
        max_lag : int, optional
            By default the Ljung-Box test reaches the backtest's ``period``, or that of the dates.
        rng : int or numpy.random.Generator
            An outcome on an atom, such as a floor or a count, gets a PIT drawn uniformly between the
            chances of a value below it and of one up to it. No other PIT is random.

        Returns
        -------
        Diagnostics
        """
        row = self._row_or_only(method)
        if not self._forecasts.std_err[row, :, 0].all():
            raise InputError(
                f"Method {self.methods[row]!r} gave a standard error of zero, so its errors cannot "
                "be standardised. Backtest a stretch that is not perfectly predictable."
            )
        scores = self._normal_scores(row, rng)
        return diagnose_series(scores, max_lag, self._periods, self._history.timeline)

    def _row_or_only(self, method: object) -> int:
        return 0 if method is None and len(self.methods) == 1 else self._row(method)

    def _row(self, method: object, name: str = "method") -> int:
        return self.methods.index(check_choice(method, name, self.methods))

    def _column(self, step: object) -> int:
        return check_integer(step, f"step, in a backtest with h={self.h},", 1, self.h) - 1

    def _steps(self, step: int | None) -> slice:
        return slice(None) if step is None else slice(self._column(step), step)

    def _sizes(self) -> Floats:
        return np.abs(self._forecasts.actual - self._forecasts.mean)

    def _misses(self, ends: Floats) -> tuple[Mask, Mask]:
        """Return which outcomes lie below their intervals, and which above."""
        actual = self._forecasts.actual
        # An exact forecast has an interval of no width, which rounding must not turn into a miss.
        rounding = 1e-9 * self._scale[:, None] + 1e-13 * np.abs(actual)
        slack = np.where(self._forecasts.std_err == 0, rounding, 0.0)
        return actual < ends[0] - slack, actual > ends[1] + slack

    def _scores(self, ends: Floats, level: float) -> Floats:
        return width_and_fine(self._forecasts.actual, ends[0], ends[1], level)

    def _normal_scores(self, row: int, rng: Seed) -> pd.Series:
        """Return a method's dated one-step PITs, as standard normal quantiles."""
        fitted = self._fitted[row]
        scores = self._forecasts.normal_scores(as_generator(rng))[row, fitted, 0]
        dates = self._history.timeline.index[self._targets[fitted, 0]]
        return pd.Series(scores, dates, name="error")

    def __repr__(self) -> str:
        table = self.summary().to_string(float_format="{:.5g}".format)
        title = f"Backtest from {len(self.origins)} origins, h={self.h}, 95% intervals"
        return "\n".join([title, table, *map(textwrap.fill, self.notes)])

    def _repr_html_(self) -> str:
        table = str(self.summary().to_html(float_format="{:.5g}".format))
        return table + "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)


def _average(values: NDArray[Any], kept: Mask) -> Floats:
    """Average over steps and over the origins kept for each method; NaN if none is."""
    totals = np.where(kept, values.mean(axis=-1), 0.0).sum(axis=-1)
    return _ratio(totals, kept.sum(axis=-1), tie=math.nan)


def _ratio(top: Floats, bottom: Floats, tie: float = 1.0) -> Floats:
    """Divide, giving ``tie`` for 0 / 0 and infinity for anything else over 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((top == 0) & (bottom == 0), tie, top / bottom)
