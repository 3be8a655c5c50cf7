"""Drawing values that a series might have had in its gaps.

The model is an autoregression with a line and a seasonal wave, whose shocks change slowly in size.
Fitting it and drawing from it take turns, which is the stochastic EM algorithm.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.linalg import solveh_banded

from lswbook.core import limits
from lswbook.core.checks import Floats, Integers
from lswbook.core.history import Mask
from lswbook.core.limits import check_size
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
        self.equations = _GapEquations(self.missing, self.lags, n)

        # All that stays the same from round to round. The design has a row for each regressor.
        self.times, self.fitted = np.arange(n, dtype=float), self.rows[-FITTED:]
        self.seasons: Integers = np.arange(n) % period
        self.lagged = self.fitted - self.lags[:, None]
        self.design = np.vstack(
            [self.lagged, self.fitted / n, self.waves.T[:, self.seasons[self.fitted]]]
        )
        window = min(NEARBY, len(self.rows))
        ranks = np.arange(len(self.rows))
        self.window = np.ones(window)
        self.neighbours = np.minimum(ranks + (window + 1) // 2, len(ranks)) - np.maximum(
            ranks - window // 2, 0
        )

    def redraw(self, x: Floats, rng: np.random.Generator) -> Floats:
        """Fit the model to a completed series, and draw its missing values from that model."""
        phi, shocks, spreads = self._fit(x)
        # Each shock is linear in the missing values. Least squares on shocks to which noise has
        # been added gives an exact draw from their conditional distribution.
        target = rng.standard_normal(len(x))[::-1] - shocks / spreads
        drawn = x.copy()
        drawn[self.missing] += self.equations.solve(phi, spreads, target)
        return drawn

    def _fit(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Return phi, and the shock and its standard deviation at each time."""
        n, design, count = len(x), self.design, len(self.lags)
        spare = len(self.fitted) - len(design)
        if spare < 3:  # too short for a fit: take a random walk
            phi = 1.0 * (self.lags == 1)
            return phi, np.diff(x, prepend=x[0]), np.full(n, np.sqrt(self.step_variance))
        x.take(self.lagged, out=design[:count], mode="clip")
        beta = np.linalg.lstsq(design @ design.T, design @ x[self.fitted], rcond=1e-14)[0]
        shocks = x - beta[count] / n * self.times - (self.waves @ beta[count + 1 :])[self.seasons]
        for lag, weight in zip(self.lags.tolist(), beta.tolist(), strict=False):
            shocks[lag:] -= weight * x[:-lag]
        local = np.convolve(shocks[self.rows] ** 2, self.window, "same") / self.neighbours
        variances = np.interp(self.times, self.rows, local * (len(self.fitted) / spare)) + _TINY
        # The first values have no past to be predicted from, so they are tied to the lines.
        shocks[: self.start] = x[: self.start] - self.lines[: self.start]
        variances[: self.start] = self.step_variance
        return np.asarray(beta[:count], float), shocks, np.sqrt(variances)


class _GapEquations:
    """Least squares for the missing values, with D[t, i] = d shock[t] / d x[missing[i]] / spread[t].

    A value enters its own shock, and one more for each lag. Two values share a shock only if they
    are close, so D'D is banded, and which products go into which of its cells is known in advance.
    """

    def __init__(self, missing: Integers, lags: Integers, n: int) -> None:
        shifts, count = np.append(0, lags), len(missing)
        times = shifts[:, None] + missing  # of the shocks that each value enters
        self.enters = (times < n) & ((times >= lags[-1]) | (times == missing))
        self.times = np.minimum(times, n - 1)
        rank = np.full(n + lags[-1], -1)
        rank[missing] = np.arange(count)
        # Value i, at shift a, meets a later value j, at shift b, in the same shock.
        products = []
        for b, shift in enumerate(shifts):
            partners = rank[times[b:] - shift]
            a, i = np.divmod(found := np.flatnonzero(partners >= 0), count)
            products.append(
                ((a + b) * count + i, b * count + (j := partners.take(found)), i, j - i)
            )
        self.left, self.right, columns, depths = map(np.concatenate, zip(*products, strict=True))
        self.shape = count, int(depths.max(initial=0)) + 1
        check_size(
            count * self.shape[1],
            limits.CELLS,
            "The number of missing values times the most in one season",
            "Pass only the latest values.",
        )
        self.cells = columns * self.shape[1] + depths

    def solve(self, phi: Floats, spreads: Floats, target: Floats) -> Floats:
        """Return the v that brings D v nearest to the target."""
        slopes = np.append(1, -phi)[:, None] * self.enters / spreads[self.times]
        products = slopes.take(self.left) * slopes.take(self.right)
        sums = np.bincount(self.cells, products, self.shape[0] * self.shape[1])
        band = np.asarray(sums, float).reshape(self.shape)
        band[:, 0] *= 1 + _TINY  # so that rounding cannot make the matrix singular
        right = (slopes * target[self.times]).sum(axis=0)
        return np.asarray(solveh_banded(band.T, right, lower=True, check_finite=False))
