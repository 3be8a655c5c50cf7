"""Pointwise bands for weighted sums of a smoothed periodogram.

For a Gaussian series, Cov(d_ju^2, d_lv^2) = 2 Cov(d_ju, d_lv)^2, and Cov(d_ju, d_lv) is linear in
the spectrum. So each variance is a quadratic form in the local spectrum. The form does not depend
on the time, and one table serves the whole series. The variance is that of Nason (2013).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy import fft

from lswbook.core import limits
from lswbook.core.checks import Floats
from lswbook.core.forecast import normal_quantile
from lswbook.core.limits import check_size
from lswbook.lsw.periodogram import centres
from lswbook.lsw.smoothing import running_mean
from lswbook.lsw.wavelets import autocorrelation_table, correction, discrete_wavelets, support

_BARTLETT_LAGS = 6


@dataclass(frozen=True)
class Design:
    """What fixes the distribution of a periodogram, apart from the spectrum."""

    levels: int
    wavelet: str
    differences: int
    lag: int
    centred: bool

    @property
    def inverse(self) -> Floats:
        """The matrix that turns a mean periodogram into a spectrum."""
        return correction(self.levels, self.wavelet, False, self.differences, self.lag)


@lru_cache(maxsize=8)
def covariance_table(design: Design, widths: tuple[int, ...]) -> Floats:
    """Return T[w, j, l, m, k], the weight of S_m S_k in Cov(mean I_j, mean I_l) over w times."""
    levels = design.levels
    span = 2 * support(levels, design.wavelet) + design.differences * design.lag
    reach = min(max(widths) - 1, span)
    size = fft.next_fast_len(span + reach + 1, real=True)
    work = levels**3 * (10 * size + levels * len(widths) * reach // 10)
    check_size(work, limits.OPERATIONS, "The operations for a band", "Use fewer levels.")
    shifts = centres(levels, design.wavelet) if design.centred else (0,) * levels
    wavelets = zip(discrete_wavelets(levels, design.wavelet), shifts, strict=True)
    responses = fft.rfft([np.roll(np.pad(psi, (0, size - len(psi))), -c) for psi, c in wavelets])
    gain = (2 * np.sin(np.pi * design.lag * fft.rfftfreq(size))) ** (2 * design.differences)
    densities = gain * np.abs(responses) ** 2
    gaps = np.arange(-reach, reach + 1)
    table = np.empty((len(widths), levels, levels, levels, levels))
    for j, k in zip(*np.triu_indices(levels), strict=True):
        # Row m is Cov(d_ju, d_kv) against u - v, when the spectrum is 1 at scale m alone.
        covariances = fft.irfft(densities * (responses[j] * responses[k].conj()), size)[:, gaps]
        for i, width in enumerate(widths):
            near = slice(max(reach - width, 0), reach + width)
            pairs = np.maximum(width - np.abs(gaps[near]), 0) / width**2
            rows = covariances[:, near]
            table[i, j, k] = table[i, k, j] = 2 * (rows * pairs) @ rows.T
    return table


class Bands:
    """Running means of the periodogram over short windows, and their errors at every time.

    A window that minimises the error has a bias as large as its noise, which a band would miss. So
    these windows are a third as long as the estimate's. ``edges`` bound the stretches that no window
    leaves, and ``bandwidths`` has the estimate's for each. All is in units of ``self.unit``.
    """

    def __init__(
        self, design: Design, raw: Floats, edges: list[int], bandwidths: list[int]
    ) -> None:
        self.design, self.unit = design, float(raw.max())
        self.stretches = [
            (first, last, min(max(bandwidth // 3, 8), last - first))
            for (first, last), bandwidth in zip(pairwise(edges), bandwidths, strict=True)
        ]
        self.means = self.average(raw)
        self.spectrum = design.inverse @ self.means
        self.widths = widths = np.empty(raw.shape[1])
        for first, last, reach in self.stretches:
            before = np.minimum(np.arange(last - first), reach)
            widths[first:last] = before + 1 + before[::-1]
        # Tables are made for widths at most a factor of 2 apart. Width times covariance changes
        # slowly with the width, so it is interpolated between them.
        steps = int(np.ceil(np.log2(widths.max() / widths.min()))) + 1
        grid = np.unique(np.geomspace(widths.min(), widths.max(), steps).round())
        self.table = covariance_table(design, tuple(int(width) for width in grid))
        self.shares = [
            np.interp(np.log(widths), np.log(grid), row) / widths for row in np.diag(grid)
        ]

    def average(self, rows: Floats) -> Floats:
        """Return the running means of each row."""
        parts = [running_mean(rows[:, a:b] / self.unit, reach) for a, b, reach in self.stretches]
        return np.hstack(parts)

    def covariance(self, first: Floats, second: Floats) -> Floats:
        """Return the covariance of two weighted sums over scales, at each time."""
        forms = np.tensordot(self.table, np.outer(first, second), ((1, 2), (0, 1)))
        total = np.zeros(self.means.shape[1])
        for form, share in zip(forms, self.shares, strict=True):
            total += share * np.einsum("mt,mt->t", form @ self.spectrum, self.spectrum)
        return total

    def margins(
        self, weights: Floats, size: Floats, level: float, floor: Floats | float = 0.0
    ) -> tuple[Floats, Floats]:
        """Return how far a band reaches below and above a weighted sum.

        ``size`` weights a positive sum, such as the local variance, that the error grows with. The
        part of the error that moves with it is skewed, as on a log scale. The rest is normal.
        The variance is at least ``floor``.
        """
        variance = np.abs(self.covariance(weights, weights))
        size_variance = np.abs(self.covariance(size, size))
        link = ratio(self.covariance(weights, size), np.sqrt(variance) * np.sqrt(size_variance))
        link, variance = np.clip(link, -1, 1), np.maximum(variance, floor)
        spread = np.clip(ratio(np.sqrt(size_variance), np.abs(size @ self.means)), 1e-6, 1)
        z = normal_quantile(level)
        rest = (1 - link**2) * z**2
        below, above = (
            np.sqrt(variance * (rest + (link * np.expm1(side * z * spread) / spread) ** 2))
            for side in (-np.copysign(1, link), np.copysign(1, link))
        )
        return below, above

    def of_spectrum(self, level: float) -> tuple[Floats, Floats]:
        """Return the ends of the spectrum's band, as scales by time."""
        pairs = zip(self.design.inverse, np.eye(self.design.levels), strict=True)
        below, above = np.stack([self.margins(*pair, level) for pair in pairs], axis=1)
        return self.unit * (self.spectrum - below), self.unit * (self.spectrum + above)

    def _lags(self, x: Floats, max_lag: int) -> tuple[Floats, Floats, Floats]:
        """Return each lag's weights on the periodogram, its estimate, and a direct estimate.

        A few autocorrelation wavelets cannot take every shape: Haar's are straight from lag 2 to
        lag 4. A running mean of lagged products has no such bias. A series that needed differences
        has no such products, and gets the first estimate again.
        """
        design, n = self.design, len(x)
        weights = autocorrelation_table(design.levels, design.wavelet, max_lag).T @ design.inverse
        values = weights @ self.means
        if design.differences:
            return weights, values, values
        x = np.concatenate([x[a:b] - x[a:b].mean() for a, b, _ in self.stretches])
        products = np.zeros_like(values)
        for lag in range(min(max_lag + 1, n)):
            products[lag] = np.pad(x[lag:] * x[: n - lag], ((lag + 1) // 2, lag // 2), "symmetric")
        return weights, values, self.average(products)

    def of_autocovariance(self, x: Floats, max_lag: int, level: float) -> tuple[Floats, Floats]:
        """Return the ends of the local autocovariance's band, as time by lags."""
        weights, _, c = self._lags(x, max_lag + _BARTLETT_LAGS)
        lower, upper = np.empty((2, max_lag + 1, len(x)))
        near = np.arange(-_BARTLETT_LAGS, _BARTLETT_LAGS + 1)
        squares = (c[abs(near)] ** 2).sum(axis=0)
        for lag in range(max_lag + 1):
            # The same bias can hide variance, so the first terms of Bartlett's formula are a floor.
            terms = squares + (c[abs(near + lag)] * c[abs(near - lag)]).sum(axis=0)
            floor = terms / (self.widths + 2 * len(near))  # noise swells every term
            below, above = self.margins(weights[lag], weights[0], level, floor)
            lower[lag], upper[lag] = c[lag] - below, c[lag] + above
        lower[0] = np.maximum(lower[0], 0)
        return self.unit * lower.T, self.unit * upper.T

    def of_autocorrelation(self, x: Floats, max_lag: int, level: float) -> tuple[Floats, Floats]:
        """Return the ends of the local autocorrelation's band, by Fisher's transform."""
        weights, values, products = self._lags(x, max_lag)
        lower, upper = np.ones((2, *values.shape))
        z, first = normal_quantile(level), self.covariance(weights[0], weights[0])
        for lag, row in enumerate(weights[1:], start=1):
            r, direct = (np.clip(ratio(c[lag], c[0]), -0.999, 0.999) for c in (values, products))
            cross = self.covariance(row, weights[0])
            variance = np.abs(self.covariance(row, row) - 2 * r * cross + r**2 * first)
            half = z * ratio(np.sqrt(variance), values[0] * (1 - r**2), np.inf)
            lower[lag] = np.tanh(np.arctanh(np.minimum(r, direct)) - half)
            upper[lag] = np.tanh(np.arctanh(np.maximum(r, direct)) + half)
        return lower.T, upper.T


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """Divide where the divisor is positive."""
    return np.asarray(np.divide(top, bottom, out=np.full_like(top, otherwise), where=bottom > 0))
