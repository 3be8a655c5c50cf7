"""What a backtest found: its forecasts, their scores and the fits that failed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core.checks import Floats, check_choice, check_integer, check_level
from lswbook.core.errors import InputError
from lswbook.core.forecast import check_levels, normal_quantile
from lswbook.core.history import History
from lswbook.evaluation.comparison import DieboldMariano, diebold_mariano
from lswbook.evaluation.diagnostics import Diagnostics, diagnose_series
from lswbook.evaluation.plots import Scale, plot_intervals
from lswbook.evaluation.scores import interval_score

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
    """

    def __init__(
        self,
        history: History,
        known: Sequence[int],
        methods: tuple[str, ...],
        mean: Floats,
        std_err: Floats,
        failures: Sequence[Failure],
    ) -> None:
        counts = np.asarray(known)
        self.methods, self.h = methods, int(mean.shape[2])
        self.origins = history.timeline.index[counts - 1]
        self._history, self._failures = history, failures
        self._targets = counts[:, None] + np.arange(self.h)  # positions, origin by step
        self._actual = history.values[self._targets]
        self._mean, self._std_err = mean, std_err  # method by origin by step
        self._errors = self._actual - mean
        self._fitted: Mask = ~np.isnan(mean[:, :, 0])
        # MASE divides by the mean absolute step of the values known at each origin.
        self._scale = np.cumsum(np.abs(np.diff(history.values)))[counts - 2] / (counts - 1)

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

        ``forecasts`` and ``failed`` count origins. ``rmse``, ``mae``, ``mase``, ``coverage`` (in
        percent) and ``interval_score`` are means over the fits that succeeded; a method that never
        did has none.

        Parameters
        ----------
        level : float or sequence of float
            Of the intervals. With a sequence, columns are named ``coverage_80`` and so on.
        baseline : str, optional
            Adds ``mcr`` and ``mis``: coverage and mean interval score divided by this method's, on
            the origins where both succeeded.
        step : int, optional
            Score this step alone. By default steps 1 to h are pooled.
        """
        levels = check_levels(level)
        steps = slice(None) if step is None else slice(self._column(step), step)
        base = None if baseline is None else self._row(baseline, "baseline")
        fitted, sizes = self._fitted, np.abs(self._errors[:, :, steps])
        unit = sizes.max(axis=(1, 2), where=fitted[:, :, None], initial=0.0)  # against overflow
        columns = {
            "forecasts": fitted.sum(axis=1),
            "failed": (~fitted).sum(axis=1),
            "rmse": unit * np.sqrt(_average(_ratio(sizes, unit[:, None, None]) ** 2, fitted)),
            "mae": _average(sizes, fitted),
            "mase": _average(_ratio(sizes, self._scale[:, None], tie=0.0), fitted),
        }
        for value in levels:
            suffix = f"_{value:g}" if np.ndim(level) else ""
            covered, scores = self._covered(value)[:, :, steps], self._scores(value)[:, :, steps]
            columns["coverage" + suffix] = _average(covered, fitted) * 100
            columns["interval_score" + suffix] = _average(scores, fitted)
            if base is not None:
                both = fitted & fitted[base]
                for name, values in (("mcr", covered), ("mis", scores)):
                    columns[name + suffix] = _ratio(
                        _average(values, both), _average(values[base], both)
                    )
        return pd.DataFrame(columns, index=pd.Index(self.methods, name="method"))

    def to_frame(self, level: float | Sequence[float] = 95) -> pd.DataFrame:
        """Return every forecast, one to a row. A fit that failed keeps its rows, with NaN in them.

        The columns are method, origin, step, date, actual, mean, std_err, lower and upper. With a
        sequence of levels, the last two are named ``lower_80`` and so on.
        """
        row, origin, step = np.indices(self._mean.shape).reshape(3, -1)
        mean, std_err = self._mean.flatten(), self._std_err.flatten()
        columns = {
            "method": np.array(self.methods, dtype=object)[row],
            "origin": self.origins[origin],
            "step": step + 1,
            "date": self._history.timeline.index[self._targets[origin, step]],
            "actual": self._actual[origin, step],
            "mean": mean,
            "std_err": std_err,
        }
        for value in check_levels(level):
            suffix = f"_{value:g}" if np.ndim(level) else ""
            columns["lower" + suffix] = mean - normal_quantile(value) * std_err
            columns["upper" + suffix] = mean + normal_quantile(value) * std_err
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
        half_width = normal_quantile(level) * self._std_err[:, :, column]
        lower, upper = self._mean[:, :, column] - half_width, self._mean[:, :, column] + half_width
        missed = self._fitted & ~self._covered(level)[:, :, column]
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
        loss: Literal["squared", "absolute", "interval_score"] = "squared",
        *,
        level: float = 95,
        step: int = 1,
    ) -> DieboldMariano:
        """Test whether two methods have the same expected loss, on the origins where both succeeded.

        A negative statistic favours ``first``. ``level`` is that of the interval score.
        """
        rows, column = [self._row(first), self._row(second)], self._column(step)
        check_choice(loss, "loss", ("squared", "absolute", "interval_score"))
        level = check_level(level)
        losses = self._scores(level) if loss == "interval_score" else np.abs(self._errors)
        pairs = losses[rows, :, column][:, self._fitted[rows].all(axis=0)]
        pairs = pairs**2 if loss == "squared" else pairs
        return diebold_mariano(pairs[0], pairs[1], step)

    def diagnostics(self, method: str | None = None, max_lag: int | None = None) -> Diagnostics:
        """Check a method's standardised one-step errors; see `diagnose`.

        ``method`` may be left out if there is only one. Later steps are not offered, since their
        errors overlap and are correlated even when the forecasts are right.
        """
        row = 0 if method is None and len(self.methods) == 1 else self._row(method)
        fitted = self._fitted[row]
        errors, std_err = self._errors[row, fitted, 0], self._std_err[row, fitted, 0]
        if not std_err.all():
            raise InputError(
                f"Method {self.methods[row]!r} gave a standard error of zero, so its errors cannot "
                "be standardised. Backtest a stretch that is not perfectly predictable."
            )
        dates = self._history.timeline.index[self._targets[fitted, 0]]
        return diagnose_series(pd.Series(errors / std_err, dates, name="error"), max_lag)

    def _row(self, method: object, name: str = "method") -> int:
        return self.methods.index(check_choice(method, name, self.methods))

    def _column(self, step: object) -> int:
        return check_integer(step, f"step, in a backtest with h={self.h},", 1, self.h) - 1

    def _covered(self, level: float) -> Mask:
        # An exact forecast has an interval of no width, which rounding must not turn into a miss.
        rounding = 1e-9 * self._scale[:, None] + 1e-13 * np.abs(self._actual)
        half_width = np.where(self._std_err == 0, rounding, normal_quantile(level) * self._std_err)
        covered: Mask = np.abs(self._errors) <= half_width
        return covered

    def _scores(self, level: float) -> Floats:
        scores: Floats = np.full_like(self._errors, np.nan)
        if self._fitted.any():
            half = normal_quantile(level) * self._std_err[self._fitted]
            scores[self._fitted] = interval_score(self._errors[self._fitted], -half, half, level)
        return scores

    def __repr__(self) -> str:
        return f"Backtest from {len(self.origins)} origins, h={self.h}, 95% intervals\n{self.summary()!r}"

    def _repr_html_(self) -> str:
        return str(self.summary().to_html(float_format="{:.5g}".format))


def _average(values: NDArray[Any], kept: Mask) -> Floats:
    """Average over steps and over the origins kept for each method; NaN if none is."""
    totals = np.where(kept, values.mean(axis=-1), 0.0).sum(axis=-1)
    return _ratio(totals, kept.sum(axis=-1), tie=math.nan)


def _ratio(top: Floats, bottom: Floats, tie: float = 1.0) -> Floats:
    """Divide, giving ``tie`` for 0 / 0 and infinity for anything else over 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((top == 0) & (bottom == 0), tie, top / bottom)
