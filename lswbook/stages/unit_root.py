"""The rule behind ``differences="auto"``: difference only on clear evidence."""

from __future__ import annotations

import math

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.correlation import ar1_long_run_variance, lag_one_correlation
from lswbook.core.quick import diff, mean, mean_square

_KPSS_CRITICAL = 0.739  # the upper 1% point under stationarity
_DICKEY_FULLER_CRITICAL = -3.43  # the lower 1% point under a unit root, with a constant
_PERSISTENT = 0.94  # below this lag-one correlation, an autoregression does well enough
_DRIFT_CRITICAL = 3.0


def choose_differences(values: Floats) -> int:
    """Return 0, 1 or 2: how often to difference before no trend or unit root shows."""
    for count in range(2):
        if not needs_differencing(values):
            return count
        values = np.diff(values)
    return 2


def needs_differencing(values: Floats) -> bool:
    """Look for a steady drift, a mean that moves, or a unit root, in that order.

    All three tests see the series in units of its local spread, so a stretch of large variance
    counts no more than any other.
    """
    n, steps = len(values), diff(values)
    if n < 8 or not steps.any():
        return False
    spread = _local_spread(steps)
    drift = steps / spread[1:]
    centred = drift - (average := mean(drift))
    bound = average**2 * (n - 1) / _DRIFT_CRITICAL**2
    # A slow stationary cycle also has runs of like steps; a drift outlasts its correlation.
    if bound > mean_square(centred) and bound >= _long_run_variance(centred):
        return True
    weights = spread**-2
    level = (values - weights @ values / weights.sum()) / spread
    partial_sums = (level - mean(level)).cumsum()
    if partial_sums @ partial_sums > _KPSS_CRITICAL * n**2 * _long_run_variance(level):
        return True
    correlation = 1 - (drift @ drift) / (2 * level @ level)
    return bool(correlation > _PERSISTENT) and not _rejects_unit_root(level, drift)


def _local_spread(steps: Floats) -> Floats:
    """Return the root mean square step in each of up to 16 blocks, for every time point."""
    blocks = min(max(len(steps) // 10, 1), 16)
    edges = np.arange(blocks + 1) * len(steps) // blocks
    sizes = edges[1:] - edges[:-1]
    squares = np.add.reduceat(steps**2, edges[:-1]) / sizes
    sizes[0] += 1
    # The floor keeps a flat stretch from taking all the weight.
    floor = 0.01 * np.sort(squares[squares > 0])[np.count_nonzero(squares) // 2]
    return np.asarray(np.sqrt(np.maximum(squares, floor)).repeat(sizes))


def _long_run_variance(x: Floats) -> float:
    """Return n times the variance of the mean, from an AR(1) kept clear of the unit root.

    A short Bartlett sum over the residuals picks up what the AR(1) leaves. Sums over longer blocks
    pick up persistence that only part of the series has; the larger estimate is the safer.
    """
    n = len(x)
    rho = min(max(float(lag_one_correlation(x)), 0.0), 1 - 1 / math.sqrt(n))
    residuals = x[1:] - rho * x[:-1]
    lags = 3
    total = residuals @ residuals
    for lag in range(1, lags + 1):
        total += 2 * (1 - lag / (lags + 1)) * (residuals[lag:] @ residuals[:-lag])
    blocks = np.add.reduceat(residuals, np.arange(0, n - 1, max(math.isqrt(n) // 2, 1)))
    shock_variance = max(float(total), float(blocks @ blocks)) / n
    return float(ar1_long_run_variance(shock_variance / (1 - rho**2), rho))


def _rejects_unit_root(level: Floats, steps: Floats) -> bool:
    """The augmented Dickey-Fuller test: regress each step on the level and the two steps before."""
    if len(steps) < 20:
        return False
    design = np.stack([level[2:-1], steps[1:-1], steps[:-2], np.ones(len(steps) - 2)])
    inverse = np.linalg.pinv(design @ design.T, hermitian=True)
    coefficients = inverse @ (design @ steps[2:])
    residuals = steps[2:] - coefficients @ design
    variance = residuals @ residuals / (len(residuals) - 4) * inverse[0, 0]
    return bool(coefficients[0] < _DICKEY_FULLER_CRITICAL * np.sqrt(variance))
