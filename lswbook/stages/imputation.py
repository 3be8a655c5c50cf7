"""Drawing values that a series might have had in its gaps.

The model is an autoregression with a line and a seasonal wave, whose shocks change slowly in size.
Fitting it and drawing from it take turns, which is the stochastic EM algorithm.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lswbook.core.checks import Floats, Integers
from lswbook.core.history import Mask
from lswbook.core.scaling import scale_by_power_of_two
from lswbook.stages.gaps import fill_values

WARM_UP = 5  # rounds that are thrown away, while the model forgets the first straight lines
MOST_LAGS, MOST_HARMONICS, LONGEST_LAG = 5, 12, 400
FITTED = 4000  # the model is fitted to at most so many of the latest observed values
NEARBY = 41  # shocks that tell the local variance
_TINY = 1e-12  # a variance, for a series whose own is 1


def completions(values: Floats, observed: Mask, period: int, count: int) -> Iterator[Floats]:
    """Yield copies of a series with its gaps drawn at random, given all its observed values.

    The same series always gets the same draws. None is below the least observed value, so each
    keeps to any floor. A ``period`` of 1 means none.
    """
    scaled, unit = scale_by_power_of_two(fill_values(values, observed, "linear", None))
    mean, deviation = scaled[observed].mean(), scaled[observed].std()
    x = (scaled - mean) / (deviation or 1.0)
    model, rng = _Model(x, observed, period), np.random.default_rng(0)
    for turn in range(WARM_UP + count):
        x = model.redraw(x, rng)
        if turn >= WARM_UP:
            drawn = np.maximum(unit * (mean + deviation * x), values[observed].min())
            yield np.where(observed, values, drawn)


class _Model:
    """x[t] = a + b t + wave(t) + sum of phi[lag] x[t - lag] + shock, for a series with gaps."""

    def __init__(self, lines: Floats, observed: Mask, period: int) -> None:
        n, present = len(lines), int(observed.sum())
        lags = set(range(1, min(max(present // 12, 1), MOST_LAGS) + 1))
        if 1 < period <= min(present // 5, LONGEST_LAG):
            lags |= {period, period + 1}
        self.lags, self.lines = np.array(sorted(lags)), lines
        self.start, self.missing = max(lags), np.flatnonzero(~observed)
        self.rows = self.start + np.flatnonzero(observed[self.start :])
        harmonics = min(period // 2, MOST_HARMONICS, present // 4 - 1) * (n >= 2 * period)
        angles = np.outer(np.arange(period), np.arange(1, harmonics + 1)) * 2 * np.pi / period
        self.waves = np.hstack([np.ones((period, 1)), np.cos(angles), np.sin(angles)])
        self.step_variance = np.mean(np.diff(lines[observed]) ** 2) + _TINY

    def redraw(self, x: Floats, rng: np.random.Generator) -> Floats:
        """Fit the model to a completed series, and draw its missing values from that model."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import spsolve

        phi, shocks, spreads = self._fit(x)
        # Each shock is linear in the missing values. Least squares on shocks to which noise has
        # been added gives an exact draw from their conditional distribution.
        times = self.missing[:, None] + np.append(0, self.lags)
        slopes = np.where(times >= self.start, np.append(1, -phi), times == times[:, :1])
        inside = times < len(x)
        gaps, times = np.nonzero(inside)[0], times[inside]
        design = csc_array(
            (slopes[inside] / spreads[times], (times, gaps)), (len(x), len(self.missing))
        )
        target = rng.standard_normal(len(x))[::-1] - shocks / spreads
        drawn = x.copy()
        drawn[self.missing] += spsolve(csc_array(design.T @ design), design.T @ target)
        return drawn

    def _fit(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Return phi, and the shock and its standard deviation at each time."""
        n, rows, count = len(x), self.rows[-FITTED:], len(self.lags)
        seasons: Integers = np.arange(n) % len(self.waves)
        design = np.column_stack(
            [x[rows[:, None] - self.lags], rows / n, self.waves[seasons[rows]]]
        )
        spare = len(rows) - design.shape[1]
        if spare < 3:  # too short for a fit: take a random walk
            phi = 1.0 * (self.lags == 1)
            return phi, np.diff(x, prepend=x[0]), np.full(n, np.sqrt(self.step_variance))
        beta = np.linalg.lstsq(design, x[rows], rcond=1e-9)[0]
        shocks = x - beta[count] * np.arange(n) / n - (self.waves @ beta[count + 1 :])[seasons]
        for lag, weight in zip(self.lags, beta, strict=False):
            shocks[lag:] -= weight * x[:-lag]
        window = np.ones(min(NEARBY, len(self.rows)))
        local = np.convolve(shocks[self.rows] ** 2, window, "same")
        local /= np.convolve(np.ones(len(self.rows)), window, "same")
        variances = np.interp(np.arange(n), self.rows, local) * len(rows) / spare + _TINY
        # The first values have no past to be predicted from, so they are tied to the lines.
        shocks[: self.start] = (x - self.lines)[: self.start]
        variances[: self.start] = self.step_variance
        return np.asarray(beta[:count], float), shocks, np.sqrt(variances)
