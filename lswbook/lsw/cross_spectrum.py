"""The wavelet cross-spectrum of several series: :chapter:`several-series`."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core import limits, style
from lswbook.core.checks import Floats, check_choice, check_flag, check_integer
from lswbook.core.errors import DoubtWarning, InputError, warn
from lswbook.core.forecast import normal_quantile
from lswbook.core.limits import check_size
from lswbook.core.several import TableLike, as_columns
from lswbook.lsw import coherence as matrices
from lswbook.lsw.coherence import correlations, diagonals, outer, partial_correlations
from lswbook.lsw.cross_variance import entry_variances, fisher_variances, variance_weights
from lswbook.lsw.periodogram import Alignment, Boundary, choose_levels, transform
from lswbook.lsw.plots import plot_levels
from lswbook.lsw.smoothing import running_mean
from lswbook.lsw.trend_check import distortion
from lswbook.lsw.wavelets import correction, inner_products

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class CrossSpectrumEstimate:
    """An estimated cross-spectrum. Its arrays are scales by time by series by series.

    Attributes
    ----------
    values : ndarray
        ``smoothed`` corrected by the inverse of A. It is never repaired, so a matrix need not be
        positive definite.
    smoothed : ndarray
        The running mean of the cross-periodogram over 2 * bandwidth + 1 times.
    bandwidth : int
    wavelet : str
    repair : str
        Which matrices are repaired before a coherence is taken.
    index : pandas.Index
        The times.
    names : tuple
        The series.

    See Also
    --------
    estimate_cross_spectrum : Makes one.
    """

    values: Floats
    smoothed: Floats
    bandwidth: int
    wavelet: str
    repair: str
    index: pd.Index
    names: tuple[Hashable, ...]

    def coherence(self, *, corrected: bool = True) -> Floats:
        r"""Return :math:`S^{pq} / \sqrt{S^{pp} S^{qq}}`, the correlation at each scale and time.

        Parameters
        ----------
        corrected : bool
            False uses ``smoothed``, which is steadier but mixes neighbouring scales.

        Returns
        -------
        ndarray, shape (levels, time, series, series)
            Within [-1, 1]. It is 0 where a series stands still for a whole window.
        """
        return self._each_scale(correlations, corrected)

    def partial_coherence(self, *, corrected: bool = True) -> Floats:
        """Return the coherence that is left in each pair once all the others are allowed for.

        Returns
        -------
        ndarray, shape (levels, time, series, series)
            Within [-1, 1], with 1 on the diagonal. For two series it is the coherence.
        """
        return self._each_scale(partial_correlations, corrected)

    @cached_property
    def indefinite(self) -> NDArray[np.bool_]:
        """Scales by time: where ``values`` is not positive definite, and so has been repaired."""
        scales = (self._standardise(self.values, j) for j in range(len(self.values)))
        return ~np.array([matrices.positive_definite(scale) for scale in scales])

    def interval(self, level: float = 95) -> tuple[Floats, Floats]:
        """Return a pointwise band for the cross-spectrum, by a normal approximation.

        Returns
        -------
        lower, upper : ndarray, shape (levels, time, series, series)
        """
        reach = self._reach(level)[:, None, None]
        units = self._sizes.max(axis=(0, 1))
        spectra = np.array(self._repaired) * outer(self._sizes / units)
        half = np.array([reach * np.sqrt(entry_variances(spectra, q)) for q in self._weights(1)])
        half *= outer(units)
        return self.values - half, self.values + half

    def coherence_interval(
        self, level: float = 95, *, partial: bool = False, corrected: bool = True
    ) -> tuple[Floats, Floats]:
        """Return a pointwise band for the coherence, or for the partial coherence.

        With ``corrected=False`` the band is for the correlation of the wavelet coefficients, which
        is what the uncorrected coherence estimates.

        Returns
        -------
        lower, upper : ndarray, shape (levels, time, series, series)
            Within [-1, 1]. A band that fills that range says that the data cannot tell.

        Notes
        -----
        The band is normal on Fisher's scale. It assumes Gaussian series whose spectra change
        little within a window, and is too narrow when the series share bursts of variance.
        A scale with no power has no coherence: distrust the band where `indefinite` is true
        for long stretches.
        """
        pairs = list(combinations(range(len(self.names)), 2))
        return self._bands(level, partial, corrected, pairs, range(len(self.values)))

    def plot(self, first: Hashable = 0, second: Hashable = 1, ax: Axes | None = None) -> Axes:
        """Draw the cross-spectrum of two series, given by name or position: a strip for each scale.

        Returns
        -------
        matplotlib Axes
            The axes that were drawn on.
        """
        entry = self.values[:, :, self._position(first), self._position(second)]
        return plot_levels(entry, ax, index=self.index)

    def plot_coherence(
        self,
        first: Hashable = 0,
        second: Hashable = 1,
        ax: Axes | None = None,
        *,
        scale: int = 1,
        partial: bool = False,
        corrected: bool = True,
        level: float = 95,
    ) -> Axes:
        """Draw the coherence of two series, given by name or position, at one scale, with its band.

        Returns
        -------
        matplotlib Axes
            The axes that were drawn on.
        """
        p, q = self._position(first), self._position(second)
        if p == q:
            raise InputError("A series has coherence 1 with itself. Name two different series.")
        j = check_integer(scale, "scale", 1, len(self.values)) - 1
        bands = self._bands(level, partial, corrected, [(p, q)], range(j, j + 1))
        measure = partial_correlations if partial else correlations
        line = measure(self._matrices(j, corrected))[:, p, q]
        ax, times = style.axes(ax), style.plottable(self.index)
        lower, upper = (band[0, :, p, q] for band in bands)
        ax.fill_between(times, lower, upper, color=style.tint(style.BLUE, 0.25), linewidth=0)
        ax.axhline(0, color=style.GREY, linewidth=0.8)
        ax.plot(times, line, color=style.BLUE)
        ax.set_ylim(-1.03, 1.03)
        ax.set_title(style.literal(f"{self.names[p]} and {self.names[q]}, scale {scale}"))
        label = "uncorrected " * (not corrected) + "partial " * partial + "coherence"
        style.label_axes(ax, self.index, label)
        style.thin_dates(ax, self.index)
        return ax

    def _position(self, series: Hashable) -> int:
        if series in self.names:
            return self.names.index(series)
        if isinstance(series, int | np.integer) and 0 <= series < len(self.names):
            return int(series)
        raise InputError(f"There is no series {series!r}. Choose from {list(self.names)}.")

    @cached_property
    def _sizes(self) -> Floats:
        """The root of each series' smoothed periodogram, or 0 where that is mere rounding."""
        powers = diagonals(self.smoothed).copy()
        return np.asarray(np.sqrt(powers * (powers > 1e-20 * powers.max(axis=(0, 1)))))

    def _standardise(self, stack: Floats, j: int) -> Floats:
        """Put one scale in the units that give its smoothed periodogram a diagonal of ones."""
        sizes = self._sizes[j]
        return np.asarray(stack[j] * outer(1 / np.where(sizes > 0, sizes, np.inf)))

    def _matrices(self, j: int, corrected: bool) -> Floats:
        """Return the positive definite matrices of one scale, standardised."""
        if check_flag(corrected, "corrected"):
            return self._repaired[j]
        if self.bandwidth < len(self.names):
            raise InputError(
                f"A window with bandwidth={self.bandwidth} is too short to compare "
                f"{len(self.names)} series. Use a bandwidth of at least {len(self.names)}."
            )
        periodograms = self._standardise(self.smoothed, j)
        np.einsum("...ii->...i", periodograms)[:] = 1 + matrices.RIDGE
        return periodograms

    @cached_property
    def _repaired(self) -> list[Floats]:
        repaired = []
        for j, own in enumerate(np.diag(inner_products(len(self.values), self.wavelet))):
            spectra, periodograms = self._standardise(self.values, j), self._matrices(j, False)
            chosen = ~matrices.positive_definite(spectra) | (self.repair == "all")
            floor = matrices.FLOOR / own
            spectra[chosen] = matrices.lift(spectra[chosen], periodograms[chosen], floor)
            repaired.append(spectra)
        return repaired

    def _each_scale(self, measure: Callable[[Floats], Floats], corrected: bool) -> Floats:
        """Work a scale at a time, which keeps the temporary arrays small."""
        result = np.empty_like(self.values)
        for j in range(len(result)):
            result[j] = measure(self._matrices(j, corrected))
        return result

    def _weights(self, pairs: int, corrected: bool = True) -> Floats:
        work = 3 * pairs * len(self.values) * self.values.size
        check_size(work, limits.OPERATIONS, "The work for these bands", "Use fewer series.")
        return variance_weights(len(self.values), self.wavelet, corrected)

    def _reach(self, level: float) -> Floats:
        """Return the normal quantile over the root of the number of values in each window."""
        n = len(self.index)
        times, s = np.arange(n), min(self.bandwidth, n)
        counts = np.minimum(times + s, n - 1) - np.maximum(times - s, 0) + 1
        return np.asarray(normal_quantile(level) / np.sqrt(counts))

    def _bands(
        self,
        level: float,
        partial: bool,
        corrected: bool,
        pairs: list[tuple[int, int]],
        scales: range,
    ) -> tuple[Floats, Floats]:
        partial, corrected = check_flag(partial, "partial"), check_flag(corrected, "corrected")
        reach, weights = self._reach(level), self._weights(len(pairs), corrected)
        units = self._sizes.max(axis=(0, 1))
        spectra = self.values / outer(units)  # the repair adds power, and would widen the band
        lower, upper = np.ones((2, len(scales), *self.values.shape[1:]))
        for row, j in enumerate(scales):
            stack, still = self._matrices(j, corrected), self._sizes[j] == 0
            # A partial coherence is minus the coherence of two columns of the inverse.
            gram = np.asarray(np.linalg.inv(stack), dtype=float) if partial else stack
            columns = gram if partial else np.eye(len(units))
            columns = columns / np.sqrt(diagonals(gram))[:, :, None]
            columns = columns * (units / np.where(still, np.inf, self._sizes[j]))[:, None, :]
            estimates = correlations(gram)
            # An indefinite spectrum can give a variance that is far too small. Allow none below
            # that of a scale on its own or, without the correction, of independent values.
            least = weights[j, j, j] if corrected else 1
            for p, q in pairs:
                r = np.clip(estimates[:, p, q], -1 + 1e-15, 1 - 1e-15)
                total = (columns[:, p] + columns[:, q]) / np.sqrt(2 + 2 * r)[:, None]
                gap = (columns[:, p] - columns[:, q]) / np.sqrt(2 - 2 * r)[:, None]
                variances = fisher_variances(spectra, weights[j], total, gap)
                half = reach * np.sqrt(np.maximum(variances, least))
                half[still[:, p] | still[:, q]] = np.inf
                centre = np.arctanh(-r if partial else r)
                lower[row, :, p, q] = lower[row, :, q, p] = np.tanh(centre - half)
                upper[row, :, p, q] = upper[row, :, q, p] = np.tanh(centre + half)
        return lower, upper


def estimate_cross_spectrum(
    frame: TableLike,
    levels: int | None = None,
    wavelet: str = "haar",
    *,
    bandwidth: int | Literal["auto"] = "auto",
    repair: Literal["indefinite", "all"] = "indefinite",
    boundary: Boundary = "reflect",
    align: Alignment = "centre",
) -> CrossSpectrumEstimate:
    """Estimate how several series move together, at each scale and time.

    The products of their wavelet coefficients are smoothed by a running mean, and corrected by the
    inverse of A. The estimate at each time uses values on both sides of it.

    Parameters
    ----------
    frame : DataFrame, array of time by series, or dict or list of Series
        Two or more series with the same dates.
    levels, wavelet, boundary, align
        As for `wavelet_coefficients`.
    bandwidth : int or "auto"
        The running mean covers this many times on each side. "auto" is n^(2/3) / 2, rounded, and
        at least the number of series. It does not look at the values.
    repair : {"indefinite", "all"}
        A coherence needs a positive definite matrix. "indefinite" repairs only those that are not,
        and leaves the rest as the published estimator has them. "all" also repairs those that
        are nearly singular, which gives steadier curves.

    Returns
    -------
    CrossSpectrumEstimate
        The cross-spectrum, with methods for coherence, bands and plots.

    Warns
    -----
    DoubtWarning
        If a trend is distorting the estimate.

    See Also
    --------
    estimate_spectrum : One series.
    lswbook.simulate.multivariate_lsw : Series with a known cross-spectrum.

    Notes
    -----
    Coherence here is a signed correlation between series, at lag zero. It is unrelated to
    `lswbook.seasonal.coherence`. The repair and the bands are our own:
    :chapter:`several-series` gives both.

    References
    ----------
    Park, Eckley and Ombao (2014).

    Examples
    --------
    >>> import lswbook as lb
    >>> weather = {name: lb.datasets.load(f"seattle_{name}") for name in ("rain", "high")}
    >>> cross = estimate_cross_spectrum(weather, levels=6, bandwidth=45)
    >>> weekly = pd.Series(cross.coherence()[1, :, 0, 1], cross.index)
    >>> bool(weekly["2013-07-01"] < 0 < weekly["2013-01-01"])  # rain cools only in summer
    True
    """
    values, index, names = as_columns(frame, 8, "A cross-spectrum")
    n, count = values.shape
    levels = choose_levels(levels, n, wavelet)
    check_choice(boundary, "boundary", ("reflect", "periodic"))
    check_choice(align, "align", ("centre", "start"))
    check_choice(repair, "repair", ("indefinite", "all"))
    check_size(
        levels * n * count**2,
        limits.CROSS_CELLS,
        "The number of values times levels times series squared",
        "Use fewer levels or series, or a part of the record.",
    )
    if isinstance(bandwidth, str):
        check_choice(bandwidth, "bandwidth", ("auto",))
        bandwidth = max(round(math.cbrt(n) ** 2 / 2), count)
    reach = check_integer(bandwidth, "bandwidth")
    for name, size in zip(names, np.abs(values).max(axis=0), strict=True):
        if not 1e-100 < size < 1e100:
            raise InputError(f"Series {name!r} is too large or small to square. Change its units.")

    def coefficients_of(x: Floats) -> Floats:
        return transform(x - np.median(x), levels, wavelet, boundary, align)

    inverse = correction(levels, wavelet)
    for name, x in zip(names, values.T, strict=True):
        if harm := distortion(x, inverse, lambda z: coefficients_of(z) ** 2):
            warn(
                f"A trend is distorting the spectrum of series {name!r}: {harm}. Trends make "
                "unrelated series look coherent. Pass differences, or estimate_trend(y).residuals.",
                DoubtWarning,
            )

    coefficients = [coefficients_of(x) for x in values.T]
    smoothed = np.empty((levels, n, count, count))
    for p, q in zip(*np.triu_indices(count), strict=True):
        mean = running_mean(coefficients[p] * coefficients[q], reach)
        smoothed[:, :, p, q] = smoothed[:, :, q, p] = mean
    spectrum = np.tensordot(inverse, smoothed, 1)
    return CrossSpectrumEstimate(spectrum, smoothed, reach, wavelet, repair, index, names)
