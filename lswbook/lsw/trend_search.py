"""Choosing a trend's spline and its jumps together with a model of the noise.

See :chapter:`bands-and-trends`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from lswbook.core.checks import Floats
from lswbook.core.correlation import lagged_products
from lswbook.lsw.smoothing import running_mean

SIZES = (1, 2, 3, 4, 5, 6, 7, 9, 11, 14, 18, 23, 29, 36)  # numbers of spline coefficients
VALUES_PER_TERM = 10  # the search takes no more than one coefficient, or lag, for this many values
MAX_ORDER = 26  # of the noise's autoregression
JUMP_COST = 3  # a jump is charged as this many coefficients
GAP = 5  # the fewest values between jumps, or between a jump and an end
WINDOWS = 8  # the bandwidth of a local variance is the length of the series over this
FLOOR = 0.05  # of its average; else fitting a silent stretch exactly would be worth any price
PATIENCE = 2  # jumps that are tried beyond the best fit so far


def spline_basis(n: int, size: int) -> Floats:
    """Return B-splines as columns: a polynomial up to size 4, then cubics with even knots."""
    from scipy.interpolate import BSpline

    degree = min(size - 1, 3)
    knots = np.pad(np.linspace(0, 1, size - degree + 1), degree, mode="edge")
    return np.asarray(BSpline.design_matrix(np.linspace(0, 1, n), knots, degree).toarray())


def with_steps(basis: Floats, jumps: Sequence[int]) -> Floats:
    """Add a column for each jump, which is 0 before that position and 1 from it on."""
    return np.hstack([basis, np.arange(len(basis))[:, None] >= np.array(jumps, dtype=int)])


def orthonormal(design: Floats) -> Floats:
    """Return orthonormal columns with the same span."""
    return np.asarray(linalg.qr(design, mode="economic", check_finite=False)[0])


def whiten(taps: Floats, values: Floats) -> Floats:
    """Filter down each column, taking values before the start as zero."""
    from scipy.signal import lfilter

    # Filtering down a column is several times as fast if the column lies together in memory.
    return np.asarray(lfilter(taps, [1.0, 0.0], np.ascontiguousarray(values.T)).T)


def local_mean(values: Floats) -> Floats:
    """Return a wide running mean of squares, kept above zero."""
    means = running_mean(values[None], max(len(values) // WINDOWS, 16))[0]
    return np.asarray(np.maximum(means, FLOOR * means.mean() + 1e-24))


@dataclass(frozen=True)
class Candidate:
    """A least-squares trend, the autoregression of its residuals, and the BIC of the two."""

    size: int
    jumps: tuple[int, ...]
    residuals: Floats
    taps: Floats  # 1, -phi_1, ..., -phi_p
    variance: Floats  # of the shocks, at each time
    criterion: float


def fit(x: Floats, basis: Floats, jumps: tuple[int, ...]) -> Candidate:
    """Fit one trend to a standardised series, then Yule-Walker with its order chosen by BIC."""
    n, size = basis.shape
    design = with_steps(basis, jumps)
    residuals = x - design @ np.linalg.lstsq(design.T @ design, design.T @ x, rcond=None)[0]
    orders = np.arange(min(MAX_ORDER, n // VALUES_PER_TERM) + 1)
    gamma = lagged_products(residuals, len(orders) - 1)
    gamma[0] = gamma[0] * (1 + 1e-10) + 1e-20  # for a trend that fits exactly
    covariance = linalg.toeplitz(gamma)
    # The diagonal of this factor holds the prediction errors' deviations, order by order.
    deviations = np.diag(np.linalg.cholesky(covariance))
    order = int(np.argmin(2 * n * np.log(deviations) + orders * np.log(n)))
    phi = np.linalg.solve(covariance[:order, :order], gamma[1 : order + 1])
    taps = np.append(1.0, -phi)
    variance = local_mean(whiten(taps, residuals) ** 2)
    terms = size + order + JUMP_COST * len(jumps)
    criterion = float(np.log(variance).sum() + terms * np.log(n))
    return Candidate(size, jumps, residuals, taps, variance, criterion)


def jump_scores(x: Floats, basis: Floats, jumps: Sequence[int], noise: Candidate) -> Floats:
    """Return how far one more jump at each position would lower the whitened sum of squares.

    That is (s'r)^2 / (s's - |Q's|^2), for the whitened step s, the whitened residuals r, and an
    orthonormal basis Q of the whitened design. A product with every step is one cumulative sum.
    Positions that are not allowed score minus infinity.
    """
    n, weights = len(x), noise.variance**-0.5
    q = orthonormal(weights[:, None] * whiten(noise.taps, with_steps(basis, jumps)))
    white = weights * whiten(noise.taps, x)
    columns = weights[:, None] * np.column_stack([white - q @ (q.T @ white), q])
    products = whiten(noise.taps, columns[::-1]).cumsum(axis=0)[::-1]
    rises = np.diff(noise.taps.cumsum() ** 2, prepend=0)
    lengths = whiten(rises, weights[::-1] ** 2).cumsum()[::-1]
    unexplained = np.maximum(lengths - (products[:, 1:] ** 2).sum(axis=1), 1e-9 * lengths)
    scores = np.asarray(products[:, 0] ** 2 / unexplained)
    for taken in (0, *jumps, n):
        scores[max(taken - GAP + 1, 0) : taken + GAP] = -np.inf
    return scores


def add_jumps(x: Floats, size: int, max_jumps: int) -> Candidate:
    """Add the likeliest jump again and again, and return the best fit on the way."""
    basis = spline_basis(len(x), size)
    best = latest = fit(x, basis, ())
    while len(latest.jumps) < min(max_jumps, len(best.jumps) + PATIENCE):
        scores = jump_scores(x, basis, latest.jumps, latest)
        if scores.max() < 0:
            break
        latest = fit(x, basis, (*latest.jumps, int(scores.argmax())))
        if latest.criterion < best.criterion:
            best = latest
    # Each jump was placed without knowledge of the later ones, so place it again.
    jumps = best.jumps
    for _ in best.jumps:
        jumps = (*jumps[1:], int(jump_scores(x, basis, jumps[1:], best).argmax()))
    return fit(x, basis, tuple(sorted(jumps))) if jumps else best


def search(x: Floats, sizes: Sequence[int], max_jumps: int) -> Candidate:
    """Return the fit with the lowest BIC; of equals, the smallest."""
    return min((add_jumps(x, size, max_jumps) for size in sizes), key=lambda c: c.criterion)
