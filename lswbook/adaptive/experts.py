"""Experts: autoregressions fitted by discounted least squares, at many origins at once.

Expert k models a series z, which is the data or their changes, as

    phi(B) (z_t - offset) = (1 + theta B) Z_t,

with theta and the offset fixed. Filtering z - offset by 1 / (1 + theta B) leaves a plain
autoregression u, so only phi is fitted, and least squares does that.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.quick import mean_square
from lswbook.linear.arma import autoregress_rows

MEMORY = 512  # older values would have almost no weight, so the experts do not read them
MAX_ORDER = 8
RIDGE = 0.1  # lag j is shrunk as if by RIDGE * j^2 observations that say it is zero
SMALLEST_VARIANCE = 1e-12  # of a series with unit mean square, so that a flat stretch can be fitted


@dataclass(frozen=True)
class Experts:
    """Fitted experts, one in each row.

    ``means`` and ``variances`` are those of the one-step forecasts, with a column for each origin;
    the last is the present. ``coefficients`` are the present phi, and ``recent`` the last values of
    u. Both have the newest lag first, and are padded with zeros to `MAX_ORDER`.
    """

    means: Floats
    variances: Floats
    coefficients: Floats
    recent: Floats
    thetas: Floats
    offsets: Floats

    def __add__(self, other: Experts) -> Experts:
        """Return two groups as one."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Experts(*map(np.concatenate, pairs))

    def run_ahead(self, later: Floats, h: int) -> tuple[Floats, Floats]:
        """Return the forecasts of z at steps 1 to h, and the psi weights of their errors.

        Steps after the first use the coefficients ``later``, which must not be explosive.
        """
        # One recursion serves both: the forecasts start from the data, and psi from a single 1.
        p, count = MAX_ORDER, len(later)
        u, oldest_first = np.zeros((p + h, 2 * count)), np.empty((p, 2 * count))
        oldest_first[:, :count] = oldest_first[:, count:] = later.T[::-1]
        u[:p, :count] = self.recent.T[::-1]
        u[p, :count], u[p, count:] = np.vecdot(self.coefficients, self.recent), 1
        ones = np.ones(p)  # on so few values, a product is quicker than a sum
        for t in range(p + 1, p + h):
            ones.dot(u[t - p : t] * oldest_first, u[t])
        z = u[p:] + np.concatenate([self.thetas, self.thetas]) * u[p - 1 : -1]  # (1 + theta B) u
        return (self.offsets + z[:, :count]).T, z[:, count:].T


class Grid:
    """A list of experts, each given as its drift, theta, discount and order, and tables for them.

    Experts that differ only in order make up a *group*, and share one fit. ``drifts`` and ``thetas``
    have an entry for each group, and ``powers`` and ``counts`` a column: d^t, and 1 + ... + d^t.
    """

    def __init__(self, members: Sequence[tuple[float, float, float, int]]) -> None:
        table = np.array(members, dtype=float)
        groups, self.group = np.unique(table[:, :3], axis=0, return_inverse=True)
        orders, self.rank = np.unique(table[:, 3], return_inverse=True)
        self.drifts, self.thetas, discounts = groups.T.copy()
        self.p = int(orders[-1])
        self.up_to_order = 1.0 * (np.arange(self.p) < orders[:, None])  # sums over j <= m
        self.units = np.eye(self.p)[..., None]
        self.powers = discounts ** np.arange(MEMORY + 1)[:, None]
        self.counts = self.powers.cumsum(axis=0)


def fit_experts(z: Floats, grid: Grid, origins: int, mean: float = 0.0) -> Experts:
    """Fit a grid to at most `MEMORY` values, at the last origins. An offset is drift times ``mean``.

    With M = L L' the matrix of the normal equations, r their right side and x the newest values,
    put a = L^-1 r and b = L^-1 x. The expert of order m then has

        forecast = sum_{j <= m} a_j b_j,
        variance = (S - sum_{j <= m} a_j^2) / C * (1 + sum_{j <= m} b_j^2),

    where S and C are the discounted sum of squares and count. So one factor serves every order.
    The coefficient phi_j is the forecast from an x with 1 at lag j and 0 elsewhere. So the present
    is repeated as p further origins, with those x.
    """
    n, p, offsets = len(z), grid.p, mean * grid.drifts
    # From here on, the last two axes of an array are the time and the group.
    padded = np.zeros((MAX_ORDER + n, len(offsets)))  # zero before the series begins
    padded[MAX_ORDER:] = autoregress_rows(-grid.thetas, z - offsets[:, None]).T
    lagged = np.array([padded[MAX_ORDER - j : MAX_ORDER - j + n] for j in range(p + 1)])  # u_(t-j)
    sums = discounted_products(lagged, grid.powers[:n])
    # One imagined value before the first, of the series' usual size, steadies the early variances.
    lengths = slice(n - origins + 1, n + 1)
    squares = sums[0, -origins:] + grid.powers[lengths] * mean_square(z[:12])
    count = grid.counts[lengths]
    ridge = RIDGE * (squares / count + SMALLEST_VARIANCE)

    system = np.empty((p, p + 2, origins + p, len(offsets)))  # the columns of M, then r, then x
    real, repeated = system[:, :, :origins], system[:, :, origins:]
    for j in range(p):
        # The sum of u_(s-i) u_(s-i-k) up to time t is that of u_s u_(s-k) up to time t - i.
        real[j, j:p] = sums[: p - j, -origins - j - 1 : -j - 1]
        real[j, j] += (j + 1) ** 2 * ridge
    real[:, p], real[:, p + 1] = sums[1:, -origins:], lagged[:p, -origins:]
    repeated[:, : p + 1], repeated[:, p + 1] = real[:, : p + 1, -1:].copy(), grid.units
    reduce_by_cholesky(system)
    a, b = system[:, p], system[:, p + 1]

    forecasts, explained, leverages = (
        grid.up_to_order.dot(terms.reshape(p, -1)).reshape(-1, *terms.shape[1:])
        for terms in (a * b, a[:, :origins] ** 2, b[:, :origins] ** 2)
    )
    forecasts[:, :origins] += offsets + grid.thetas * padded[-origins:]
    variances = np.maximum(squares - explained, 0) / count * (1 + leverages) + SMALLEST_VARIANCE
    forecasts = forecasts[grid.rank, :, grid.group]
    coefficients = np.zeros((len(forecasts), MAX_ORDER))
    coefficients[:, :p] = forecasts[:, origins:]
    return Experts(
        means=forecasts[:, :origins],
        variances=variances[grid.rank, :, grid.group],
        coefficients=coefficients,
        recent=padded[: -MAX_ORDER - 1 : -1].T[grid.group],
        thetas=grid.thetas[grid.group],
        offsets=offsets[grid.group],
    )


def discounted_products(lagged: Floats, powers: Floats) -> Floats:
    """Return sum_{s <= t} d^(t-s) u_s u_(s-k), as lags k by times t by groups.

    The times start before the series does, with a zero for each lag.
    """
    lags, n, groups = lagged.shape
    sums = np.zeros((lags, lags + n, groups))
    # sum_{s <= t} d^(t-s) v_s is d^t times a running total of v_s / d^s.
    np.multiply((lagged * (lagged[0] / powers)).cumsum(axis=1), powers, out=sums[:, lags:])
    return sums


def reduce_by_cholesky(system: Floats) -> None:
    """Overwrite [M | V] by [L' | L^-1 V], where M = L L'. Entries below the diagonal are left.

    Row j loses what the earlier rows explain, as in the innovations algorithm, and is then scaled.
    Any further axes are a batch.
    """
    for j in range(len(system)):
        row = system[j, j:]
        if j:
            row -= np.einsum("k...,kc...->c...", system[:j, j], system[:j, j:])
        row *= 1 / np.sqrt(row[0])
