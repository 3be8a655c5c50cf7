"""What a series and its regressors may share by accident: a trend, seasons and memory."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lswbook.core.checks import Floats

HARMONICS = 6  # of a period that is not a whole number of steps
FEWEST_CYCLES = 1.5  # for those harmonics
LONGEST_ORDER = 25
FEWEST_FOR_GROWTH = 30  # values; a shorter series gets a line and fixed patterns


class Background:
    """A line and the seasonal patterns, over the rows that are ``used``.

    A filter turns each of these into another of its kind. So they can be projected out after
    filtering, and need no filtering themselves. The seasons may spend no more than ``room``
    coefficients. Given those rows of a ``series``, the line may bend and its pattern may grow.
    """

    def __init__(
        self,
        used: NDArray[np.bool_],
        periods: Sequence[float],
        room: int,
        series: Floats | None = None,
    ) -> None:
        times = np.flatnonzero(used)
        whole = [int(p) for p in periods if p % 1 == 0 and 2 * p <= len(times) and p < room]
        self.period = max(whole, default=1)
        self.season = times % self.period
        line = times / len(used) - 0.5
        waves = [line]
        for period in periods:
            if self.period % period and FEWEST_CYCLES * period <= len(times):
                spare = (room - self.period - len(waves)) // 2
                for k in range(1, min(HARMONICS, int((period - 1) // 2), spare) + 1):
                    waves += [wave(2 * np.pi * k * times / period) for wave in (np.cos, np.sin)]
        self._span(waves)
        if series is not None and len(times) >= FEWEST_FOR_GROWTH:
            pattern = series - self.removed_from(series[:, None])[:, 0]
            pattern = pattern - np.polyval(np.polyfit(line, pattern, 1), line)
            pattern = pattern / max(np.abs(pattern).max(), 1e-3 * np.abs(series).max(), 1e-300)
            self._span([*waves, line**2, pattern * line, pattern * line**2])

    def _span(self, waves: list[Floats]) -> None:
        basis, sizes, _ = np.linalg.svd(self._less_means(np.transpose(waves)), full_matrices=False)
        self.basis = basis[:, sizes > 1e-8 * sizes[0]]
        self.size = len(np.unique(self.season)) + self.basis.shape[1]

    def _less_means(self, columns: Floats) -> Floats:
        sums = np.zeros((self.period, columns.shape[1]))
        for i, column in enumerate(columns.T):
            sums[:, i] = np.bincount(self.season, column, self.period)
        means = sums / np.maximum(np.bincount(self.season, minlength=self.period), 1)[:, None]
        return np.asarray(columns - means[self.season])

    def removed_from(self, columns: Floats) -> Floats:
        """Return what least squares on the background leaves of each column."""
        columns = self._less_means(columns)
        return np.asarray(columns - self.basis @ (self.basis.T @ columns))


def whitening_filter(errors: Floats, periods: Sequence[float], stride: int = 1) -> Floats:
    """Return (1, -phi_1, ..., -phi_p), for an autoregression of the errors chosen by BIC.

    Its lags are 1, then s and s + 1 for each whole period s, then 2, 3 and so on; BIC says where to
    stop. With a ``stride``, the only lag is that.
    """
    n = len(errors)
    lags = [stride]
    if stride == 1:
        seasonal = [int(p) + j for p in periods if p % 1 == 0 and 5 * p <= n for j in (0, 1)]
        lags = list(dict.fromkeys([1, *seasonal, *range(2, min(n // 8, LONGEST_ORDER) + 1)]))
    reach = max(lags)
    lagged = np.column_stack([errors[reach - lag : n - lag] for lag in [*lags, 0]])
    # The last column of R holds what each lag in turn explains, and then what is left.
    explained = np.asarray(np.linalg.qr(lagged, mode="r"))[:, -1] ** 2
    left = np.cumsum(explained[::-1])[::-1][1:] + 1e-300
    bic = (n - reach) * np.log(left) + np.log(n) * np.arange(len(left))
    count = int(bic.argmin()) + 1
    phi = np.linalg.lstsq(lagged[:, :count], lagged[:, -1], rcond=None)[0]
    # Least squares on detrended errors finds too little memory, by about (2 + 4 phi) / n.
    phi[0] += min(stride * (2 + 4 * phi.sum()) / n, 1 - phi.sum())
    weights = np.zeros(max(lags[:count]) + 1)
    weights[0], weights[lags[:count]] = 1.0, -phi
    return weights


def filtered(columns: Floats, weights: Floats) -> Floats:
    """Filter each column. The first ``len(weights) - 1`` rows have too short a past, and are lost."""
    reach, n = len(weights) - 1, len(columns)
    terms = (weights[lag] * columns[reach - lag : n - lag] for lag in np.flatnonzero(weights))
    return np.asarray(sum(terms))
