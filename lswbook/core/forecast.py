"""The result that every forecasting method returns."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lswbook.core import forecast_plots, limits, style
from lswbook.core.checks import (
    Floats,
    Seed,
    as_generator,
    check_flag,
    check_integer,
    check_level,
    finite_array,
    one_or_many,
)
from lswbook.core.distribution import Distribution, Gaussian
from lswbook.core.errors import InputError
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import SeasonalErrors
from lswbook.core.history import History, SeriesLike, as_history
from lswbook.core.limits import check_size
from lswbook.core.summary import summarise

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def normal_quantile(level: float, steps: int = 1) -> float:
    """Return the half-width, in standard deviations, of Gaussian intervals at a level in percent.

    With ``steps`` above 1, the chance of a miss is shared among that many intervals (Bonferroni).
    """
    return -NormalDist().inv_cdf((1 - check_level(level) / 100) / (2 * steps))


def check_levels(level: float | Sequence[float], forecasts: int = 1) -> list[float]:
    """Return one level, or several, as a list. Each is to give an interval to so many forecasts."""
    levels = [check_level(value) for value in one_or_many(level, "level", limits.INTERVAL_LEVELS)]
    if not levels:
        raise InputError("level is empty. Pass a percentage such as 95, or a list of them.")
    check_size(
        len(levels) * forecasts,
        limits.CELLS,
        "The number of levels times forecasts",
        "Ask for fewer levels at a time.",
    )
    return levels


def check_paths(paths: object, h: int) -> int:
    """Return the number of futures of h steps to draw."""
    count = check_integer(paths, "paths", 1)
    check_size(
        count * h,
        limits.DRAWS,
        "The number of paths times steps",
        f"Draw at most {limits.DRAWS // h:,} paths at a time.",
    )
    return count


class Forecast:
    """The distribution of the next h values of a series.

    Every method returns one. Made by hand from means and standard errors, it is Gaussian, and its
    steps are taken to be independent.

    Parameters
    ----------
    mean : array_like
        The forecasts for steps 1, 2, ..., h.
    std_err : array_like
        The standard deviation of the error at each step, or one number for all steps.
    history : list, array or Series, optional
        The data. It gives the forecast its dates, and the plot its past.
    method : str
        A name for tables and plots.
    details : object, optional
        Whatever the method has to say about its choices.

    Examples
    --------
    >>> import lswbook as lb
    >>> fc = lb.Forecast([10.0, 11.0], std_err=[1.0, 2.0])
    >>> lower, upper = fc.interval(level=95)
    >>> upper.round(2).tolist()
    [11.96, 14.92]
    """

    def __init__(
        self,
        mean: ArrayLike,
        std_err: ArrayLike,
        *,
        history: SeriesLike | None = None,
        method: str = "custom",
        details: Any = None,
    ) -> None:
        centre = finite_array(mean, "mean", ndim=1).copy()
        spread = finite_array(std_err, "std_err", ndim=1)
        if len(centre) == 0 or len(spread) not in (1, len(centre)):
            raise InputError(
                f"mean has {len(centre)} values and std_err has {len(spread)}. "
                "Give at least one forecast, and a standard error for each."
            )
        if spread.min() < 0:
            raise InputError(f"std_err must not be negative; got {spread.min()}.")
        self._fit = _independent_steps(centre, spread)
        self._history = None if history is None else as_history(history)
        self._given_index = mean.index if isinstance(mean, pd.Series) else None
        self._period: float | None = None
        self.method = method
        self.details = details

    @classmethod
    def _from_fit(cls, fit: Fit, history: History, method: str, period: float | None) -> Forecast:
        forecast = cls.__new__(cls)
        forecast._fit, forecast._history, forecast._given_index = fit, history, None
        forecast._period, forecast.method, forecast.details = period, method, fit.details
        return forecast

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle, even one of a forecast that held only means and their errors."""
        if "_fit" not in state:
            mean, std_err, errors, shocks = (
                state.pop(name) for name in ("_mean", "_std_err", "_errors", "_residuals")
            )
            fit = Fit(Gaussian(mean, errors), shocks=shocks) if errors else None
            state.update(_fit=fit or _independent_steps(mean, std_err), _period=None)
        self.__dict__.update(state)

    @property
    def _distribution(self) -> Distribution:
        return self._fit.distribution

    @property
    def _mean(self) -> Floats:
        return self._distribution.point

    @property
    def _std_err(self) -> Floats:
        return self._distribution.std_err

    @cached_property
    def index(self) -> pd.Index:
        """The future dates, or positions for a series that has none."""
        if self._history is not None:
            return self._history.timeline.future(len(self))
        return pd.RangeIndex(len(self)) if self._given_index is None else self._given_index

    @property
    def mean(self) -> pd.Series:
        """The point forecasts. After a transformation, such as a logarithm, they are medians."""
        return self._series(self._mean, "mean")

    @property
    def std_err(self) -> pd.Series:
        """The root mean square error that is expected at each step."""
        return self._series(self._std_err, "std_err")

    @property
    def covariance(self) -> Floats:
        """The covariance matrix of a Gaussian forecast's errors, steps by steps."""
        if not isinstance(self._distribution, Gaussian) or self._fit.notes == _INDEPENDENT:
            raise InputError(
                f"The {self.method!r} forecast has no covariance between steps. "
                "Use std_err, or draw paths with sample()."
            )
        check_size(
            len(self),
            limits.COVARIANCE_STEPS,
            "For a covariance matrix, h",
            "That matrix is too large to hold. Forecast fewer steps, or use std_err.",
        )
        return self._distribution.errors.covariance()

    @property
    def residuals(self) -> pd.Series:
        """The one-step errors of the fitted model, outcome minus forecast, with their dates.

        They are in the units of the series. A local method gives them for the stretch that it
        fitted. Since the model was fitted to these values, a backtest is the fairer judge. A filled
        value has none, and nor has the value after it.
        """
        if self._history is None:
            return pd.Series([], dtype=float, name="residual")
        errors, index = self._fit.residuals, self._history.timeline.index
        dated = pd.Series(errors.copy(), index[len(index) - len(errors) :], name="residual")
        return dated.dropna()

    @property
    def coefficients(self) -> pd.DataFrame:
        """The ``effect`` of each regressor and holiday, and its ``std_err``. Empty if there is none.

        They are in the units of the series: for a regressor, per unit of its column. If the series
        was transformed, they hold at its latest level.
        """
        if (table := self._fit.coefficients) is None:
            return pd.DataFrame({"effect": [], "std_err": []}, pd.Index([], object, name="term"))
        return table.copy()

    def quantile(self, probabilities: float | ArrayLike) -> pd.DataFrame:
        """Return quantiles of the outcome at each step. They involve no randomness.

        Parameters
        ----------
        probabilities : float or sequence of float
            Each strictly between 0 and 1.

        Returns
        -------
        DataFrame
            A row for each step, and a column for each probability.

        Examples
        --------
        >>> Forecast([10.0], std_err=2.0).quantile([0.05, 0.5]).round(2).iloc[0].to_dict()
        {0.05: 6.71, 0.5: 10.0}
        """
        chances = finite_array(probabilities, "probabilities", ndim=1)
        if not chances.size or chances.min() <= 0 or chances.max() >= 1:
            raise InputError(
                f"Each probability must lie strictly between 0 and 1; got {chances.tolist()[:8]}. "
                "For the 95th percentile, pass 0.95."
            )
        check_size(
            len(chances), limits.PROBABILITIES, "The number of probabilities", "Ask for fewer."
        )
        check_size(
            len(chances) * len(self),
            limits.DRAWS,
            "The number of probabilities times steps",
            "Ask for fewer probabilities at a time.",
        )
        return pd.DataFrame(self._distribution.quantile(chances).T, self.index, chances)

    def sample(self, paths: int = 1000, rng: Seed = None) -> Floats:
        """Simulate whole futures, with the dependence between their steps.

        Any function of the future, such as a year's total, then has a distribution too.

        Parameters
        ----------
        paths : int
            Paths times steps may be up to 20 million.
        rng : int or numpy.random.Generator, optional

        Returns
        -------
        ndarray, shape (paths, h)

        Examples
        --------
        >>> import lswbook as lb
        >>> fc = lb.forecast(lb.datasets.load("airline"), h=12)
        >>> totals = fc.sample(1000, rng=0).sum(axis=1)
        >>> low, high = np.quantile(totals, [0.025, 0.975])
        >>> bool(low < fc.mean.sum() < high)
        True
        """
        count = check_paths(paths, len(self))
        return self._distribution.sample(count, as_generator(rng))

    def interval(
        self, level: float = 95, *, simultaneous: bool = False
    ) -> tuple[pd.Series, pd.Series]:
        """Return the lower and upper ends of prediction intervals, with equal chances outside each.

        Parameters
        ----------
        level : float
            The chance, in percent, that an interval holds its outcome.
        simultaneous : bool
            Widen the intervals by Bonferroni's rule, so that all h of them hold at once with at
            least this chance.
        """
        steps = len(self) if check_flag(simultaneous, "simultaneous") else 1
        lower, upper = self._distribution.interval(normal_quantile(level, steps))
        return self._series(lower, "lower"), self._series(upper, "upper")

    def summary(self) -> str:
        """Say in plain words what was done to make this forecast, and what looks doubtful.

        Returns
        -------
        str

        Examples
        --------
        >>> import lswbook as lb
        >>> lb.forecast(lb.datasets.load("nile"), h=3, method="ar").summary().splitlines()[0]
        "Forecast of 3 steps by 'ar', from 100 values up to 1970-01-01."
        """
        return summarise(self._fit, self._history, self.method, self._period)

    def to_frame(self, level: float | Sequence[float] = 95) -> pd.DataFrame:
        """Return a table: mean, std_err, and lower_95 and upper_95 or the like for each level."""
        columns = {"mean": self.mean, "std_err": self.std_err}
        for value in check_levels(level, len(self)):
            columns[f"lower_{value:g}"], columns[f"upper_{value:g}"] = self.interval(value)
        return pd.DataFrame(columns)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        level: float | Sequence[float] = (50, 80, 95),
        last: int | None = None,
        actual: SeriesLike | None = None,
    ) -> Axes:
        """Draw a fan chart.

        Parameters
        ----------
        ax : matplotlib Axes, optional
        level : float or sequence of float
            One band is shaded for each.
        last : int, optional
            How many past values to show. By default 100, or five times the horizon if that is more.
        actual : list, array or Series, optional
            What happened next, starting at step 1.
        """
        levels = check_levels(level)
        style.check_plot(len(levels), len(levels) * len(self))
        bands = {value: self.interval(value) for value in sorted(levels)}
        shown = max(100, 5 * len(self)) if last is None else check_integer(last, "last", 1)
        past = None if self._history is None else self._history.to_series().iloc[-shown:]
        outcomes = None if actual is None else as_history(actual).values[: len(self)]
        ax = style.axes(ax)
        seen = self._history.seen(len(self._history))[-shown:] if self._history else None
        forecast_plots.fan_chart(ax, past, self.mean, bands, outcomes, seen)
        return ax

    def plot_components(
        self, ax: Sequence[Axes] | None = None, *, last: int | None = None
    ) -> list[Axes]:
        """Draw the series above its level, each seasonal pattern and the remainder.

        The parts are in the units of the series, and add up to it. For a method that fits no level
        of its own, the level is the one-step forecast, less any pattern.

        Parameters
        ----------
        ax : sequence of matplotlib Axes, optional
            One for each panel.
        last : int, optional
            How many past values to show. By default, all that have components, up to 2,000.

        Returns
        -------
        list of Axes
        """
        if self._history is None:
            raise InputError("This forecast has no past to split into components. Pass history.")
        shown = 2000 if last is None else check_integer(last, "last", 1)
        parts = forecast_plots.components(self._fit, self._history.values)
        past = self._history.to_series().iloc[-shown:]
        seen = self._history.seen(len(past))
        if self._history.observed is not None:  # a filled value leaves no remainder
            remainder = parts["remainder"][: -len(self)]
            remainder[~self._history.seen(len(remainder))] = np.nan
        return forecast_plots.component_panels(ax, parts, past, self.mean, seen)

    def _series(self, values: Floats, name: str) -> pd.Series:
        return pd.Series(values.copy(), index=self.index, name=name)

    def __len__(self) -> int:
        return len(self._mean)

    def __repr__(self) -> str:
        return f"Forecast by {self.method!r}\n{self.to_frame()!r}"

    def _repr_html_(self) -> str:
        return str(self.to_frame().to_html(max_rows=24, float_format="{:.5g}".format))


_INDEPENDENT = ("Took the given means and standard errors as Gaussian, with independent steps.",)


def _independent_steps(mean: Floats, std_err: Floats) -> Fit:
    errors = SeasonalErrors.independent(len(mean)).scaled(np.resize(std_err, len(mean)))
    return Fit(Gaussian(mean, errors), notes=_INDEPENDENT)
