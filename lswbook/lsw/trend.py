"""A smooth trend with jumps, in noise whose variance and correlations change, with a band.

See :chapter:`bands-and-trends`.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd
from scipy import special

from lswbook.core import limits, style
from lswbook.core.checks import Floats, check_choice, check_integer, check_level
from lswbook.core.errors import DoubtWarning, InputError, warn
from lswbook.core.forecast import normal_quantile
from lswbook.core.history import SeriesLike, as_history
from lswbook.core.limits import check_size
from lswbook.lsw import trend_search
from lswbook.lsw.periodogram import choose_levels, transform
from lswbook.lsw.spectrum import SpectrumEstimate, estimate_spectrum
from lswbook.lsw.trend_search import SIZES, VALUES_PER_TERM, Candidate, spline_basis, with_steps

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WORTH_PER_TERM = 10  # noise worth fewer independent values for each coefficient gets a warning


@dataclass(frozen=True)
class TrendEstimate:
    """An estimated trend, its uncertainty, and the spectrum of what is left.

    Attributes
    ----------
    values : ndarray
        The trend at each time.
    std_err : ndarray
        Its standard error, with an allowance for bias, if the jumps are in the right places.
    residuals : ndarray
        The series less the trend.
    jumps : pandas.Series
        The height of each jump, labelled by the first time after it.
    size : int
        The number of spline coefficients: 1 for a constant, 2 for a line, 4 for a cubic.
    spectrum : SpectrumEstimate
        The evolutionary wavelet spectrum of the residuals.
    index : pandas.Index
        The time of each value.

    See Also
    --------
    estimate_trend : Makes one.
    """

    values: Floats
    std_err: Floats
    residuals: Floats
    jumps: pd.Series
    size: int
    spectrum: SpectrumEstimate
    index: pd.Index
    # Jumps by time: the chance that a time belongs on the other side of the jump, with the sign
    # of the change that this would make to the trend.
    _misplaced: Floats = field(repr=False)

    def interval(self, level: float = 95) -> tuple[pd.Series, pd.Series]:
        """Return a pointwise band. Where a jump's date is in doubt, it takes in both sides.

        Returns
        -------
        lower, upper : Series
            Dated as the series is. They bound the trend, not the observations.
        """
        tail = (1 - check_level(level) / 100) / 2
        half = normal_quantile(level) * self.std_err
        heights = np.abs(self.jumps.to_numpy())
        lower = self.values - half - heights @ (self._misplaced < -tail)
        upper = self.values + half + heights @ (self._misplaced > tail)
        band = pd.DataFrame({"lower": lower, "upper": upper}, self.index)
        return band["lower"], band["upper"]

    def plot(self, ax: Axes | None = None, *, level: float = 95) -> Axes:
        """Draw the series, the trend and its band.

        Returns
        -------
        matplotlib Axes
            The axes that were drawn on.
        """
        lower, upper = self.interval(level)
        style.check_plot(4, 4 * len(self.values))
        ax, times = style.axes(ax), style.plottable(self.index)
        series = self.values + self.residuals
        ax.plot(times, series, color=style.GREY, linewidth=0.7, label="series", zorder=1)
        band = f"{level:g}% band"
        ax.fill_between(times, lower, upper, color=style.BLUE, alpha=0.3, linewidth=0, label=band)
        ax.plot(times, self.values, color=style.BLUE, label="trend")
        style.label_axes(ax, self.index, "value")
        style.legend(ax)
        return ax


def _shock_power(chosen: Candidate) -> Floats:
    """Return the shocks' local power at the coarsest Haar scale that the trend leaves intact."""
    n = len(chosen.residuals)
    scale = max(min(n // 32, n // (2 * chosen.size)).bit_length() - 1, 1)
    shocks = trend_search.whiten(chosen.taps, chosen.residuals)
    return trend_search.local_mean(transform(shocks, scale, "haar", "reflect", "centre")[-1] ** 2)


def _standard_error(x: Floats, chosen: Candidate) -> Floats:
    """Return the root of a larger spline's variance plus its squared distance from ours.

    The variance is the diagonal of H Sigma H', with H = QQ', so only Q' Sigma Q is formed.
    """
    from scipy.signal import lfilter

    larger = chosen.size + max(2, chosen.size // 4)
    q = trend_search.orthonormal(with_steps(spline_basis(len(x), larger), chosen.jumps))
    loadings = lfilter([1.0], chosen.taps, q[::-1], axis=0)[::-1]
    middle = loadings.T @ (_shock_power(chosen)[:, None] * loadings)
    bias = q @ (q.T @ x) - (x - chosen.residuals)
    return np.asarray(np.sqrt(((q @ middle) * q).sum(axis=1) + bias**2))


def _misplaced(x: Floats, basis: Floats, chosen: Candidate, heights: Floats) -> Floats:
    """Weigh the dates of each jump, between its neighbours, by their likelihood."""
    times, edges = np.arange(len(x)), (0, *chosen.jumps, len(x))
    chances = np.zeros((len(heights), len(x)))
    for i, jump in enumerate(chosen.jumps):
        others = [other for other in chosen.jumps if other != jump]
        scores = trend_search.jump_scores(x, basis, others, chosen)
        scores[(times < edges[i]) | (times > edges[i + 2])] = -np.inf
        happened = special.softmax(scores / 2).cumsum()
        chances[i] = np.sign(heights[i]) * (happened - (times >= jump))
    return chances


def _warn_of_doubts(chosen: Candidate, largest: int | None, max_jumps: int) -> None:
    n, doubts = len(chosen.residuals), []
    # The variance of the noise over its long-run variance is the worth of one value.
    worth = n * chosen.residuals.var() * chosen.taps.sum() ** 2 / chosen.variance.mean()
    if len(chosen.taps) > 1 and worth < _WORTH_PER_TERM * (chosen.size + len(chosen.jumps)):
        doubts.append(
            f"The noise is so persistent that it is worth about {max(worth, 1):.0f} independent "
            "values. It is hard to tell from a trend, and the band may be much too narrow. If the "
            "series wanders like a random walk, study its differences."
        )
    if chosen.size == largest:
        doubts.append(
            f"The search ended at its largest spline, so the trend may be too smooth. Try a size "
            f"above {largest}."
        )
    if 0 < max_jumps == len(chosen.jumps):
        doubts.append(f"The search stopped at max_jumps={max_jumps}. Raise it to look for more.")
    for doubt in doubts:
        warn(doubt, DoubtWarning)


def estimate_trend(
    y: SeriesLike,
    levels: int | None = None,
    wavelet: str = "haar",
    *,
    size: int | Literal["auto"] = "auto",
    max_jumps: int = 10,
) -> TrendEstimate:
    """Estimate a trend that is smooth but for a few jumps, and the spectrum of the noise about it.

    The estimate at each time uses the whole series, so it must not be used to backtest.

    Parameters
    ----------
    y : list, array or Series
        At least 32 values.
    levels, wavelet
        For the spectrum of the residuals, as in `estimate_spectrum`. The trend does not use them.
    size : int or "auto"
        The number of spline coefficients: 1 for a constant, 2 for a line, 4 for a cubic, and more
        for a cubic spline with evenly spaced knots. "auto" tries sizes up to 36.
    max_jumps : int
        The most jumps to look for. 0 makes the trend smooth.

    Returns
    -------
    TrendEstimate
        The trend, its band, its jumps and the spectrum.

    Warns
    -----
    DoubtWarning
        If the noise is too persistent to tell from a trend, or the search reaches a limit.

    See Also
    --------
    estimate_spectrum : With ``differences``, a spectrum that needs no estimate of the trend.

    Notes
    -----
    The model, a trend plus locally stationary noise, is that of the references. The estimator is
    not their wavelet smooth. It is least squares on a spline and steps, chosen by BIC together
    with an autoregression for the noise. :chapter:`bands-and-trends` gives both.

    The band is pointwise. It does not allow for a jump, or a narrow bump, that the search missed.

    References
    ----------
    McGonigle, Killick and Nunes (2022), Trend locally stationary wavelet processes.

    McGonigle, Killick and Nunes (2022), Modelling time-varying first and second-order structure of
    time series via wavelets and differencing.

    Examples
    --------
    >>> import lswbook as lb
    >>> trend = estimate_trend(lb.datasets.load("nile"))
    >>> trend.jumps.index.year.tolist(), trend.jumps.round().tolist()
    ([1899], [-248.0])
    """
    history = as_history(y, 32, "A trend")
    n, index = len(history.values), history.timeline.index
    choose_levels(levels, n, wavelet)
    max_jumps = check_integer(max_jumps, "max_jumps")
    check_size(max_jumps, limits.TREND_TERMS, "max_jumps", "Study the series in parts.")
    if isinstance(size, str):
        check_choice(size, "size", ("auto",))
        sizes = [s for s in SIZES if s <= n // VALUES_PER_TERM]
    else:
        sizes = [check_integer(size, "size", 1)]
        check_size(
            sizes[0], min(limits.TREND_TERMS, n // 4), f"size, for {n:,} values,", "Lower it."
        )
    check_size(
        n * (sizes[-1] + max_jumps),
        limits.TREND_CELLS,
        "The number of values times spline coefficients and jumps",
        "Average the series in blocks, or lower size and max_jumps.",
    )
    if np.abs(history.values).max() > 1e140:
        raise InputError("The series is too large to square. Express it in larger units.")
    centre, unit = history.values.mean(), np.ptp(history.values)
    if unit == 0:
        raise InputError("The series is constant: it is its own trend, with no noise to describe.")
    if unit < 1e-120:
        raise InputError("The series is too small to square. Express it in smaller units.")
    x = (history.values - centre) / unit

    chosen = trend_search.search(x, sizes, max_jumps)
    if chosen.residuals.std() > 1e-9:
        _warn_of_doubts(chosen, sizes[-1] if size == "auto" else None, max_jumps)
    basis = spline_basis(n, chosen.size)
    heights = np.linalg.lstsq(with_steps(basis, chosen.jumps), x, rcond=None)[0][chosen.size :]
    residuals = unit * chosen.residuals
    # Its warning of a trend would only advise calling this function.
    with warnings.catch_warnings(action="ignore", category=DoubtWarning):
        spectrum = estimate_spectrum(pd.Series(residuals, index), levels, wavelet)
    return TrendEstimate(
        history.values - residuals,
        unit * _standard_error(x, chosen),
        residuals,
        pd.Series(unit * heights, index[list(chosen.jumps)], name="height"),
        chosen.size,
        spectrum,
        index,
        _misplaced(x, basis, chosen, heights),
    )
