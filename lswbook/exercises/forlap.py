"""The coding exercises of :chapter:`local-pacf` to :chapter:`gross-value-added`."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from lswbook import core, linear, lsw
from lswbook.core.checks import Floats
from lswbook.exercises.checker import Exercise
from lswbook.lsw.partial import covariance_matrix


def _covariances(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    roots = [rng.normal(size=(size, size + 3)) for size in (2, 3, 4, 6)]
    return [((root @ root.T).round(2),) for root in roots]


def _partial_correlation(covariance: Floats) -> float:
    precision = np.linalg.inv(covariance)
    return float(-precision[0, -1] / np.sqrt(precision[0, 0] * precision[-1, -1]))


def _weights(covariance: Floats) -> Floats:
    """The best weights on the past, oldest first."""
    return linear.best_linear_prediction(covariance, np.zeros(len(covariance) - 1)).weights.ravel()


def _largest_lag(significant: Any) -> int:
    return int(np.flatnonzero(significant).max(initial=-1)) + 1


def _order(pacf: Floats, window: int, quantile: float = 1.96) -> int:
    return _largest_lag(np.abs(pacf) > quantile / np.sqrt(window))


def _local_autocovariances(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    spectra = [rng.integers(1, 9, (2, size)) for size in (2, 3, 4, 5)]
    return [(lsw.local_autocovariance(s, s.shape[1] - 1),) for s in spectra]


def _at_times(acov: Floats, pick: Any) -> Floats:
    times = np.arange(len(acov))
    return np.asarray(acov[pick(times[:, None], times), np.abs(times[:, None] - times)])


def _mspe(matrix: Floats, weights: Floats, last: float = -1) -> float:
    b = np.append(weights[::-1], last)
    return float(b @ matrix @ b)


def _second_differences(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [
        (rng.integers(-3, 4, h) * 1.0, rng.integers(1, 9, 5).cumsum() * 1.0) for h in (1, 2, 3, 6)
    ]


def _worst_share(scores: Floats, count: int) -> float:
    return float(np.sort(scores)[-count:].sum() / scores.sum())


EXERCISES = {
    "partial_correlation": Exercise(
        "partial_correlation(covariance)",
        _partial_correlation,
        _covariances,
        {
            "that is the regression weight: multiply it by the root of the ratio of variances.": (
                lambda c: _weights(c)[0]
            ),
            "that is the plain correlation: the values in between must be removed first.": (
                lambda c: c[0, -1] / np.sqrt(c[0, 0] * c[-1, -1])
            ),
        },
    ),
    "local_order": Exercise(
        "local_order(pacf, window)",
        _order,
        lambda rng: [
            (np.array([0.6, 0.3, 0.1]), 64),
            (np.array([0.5, 0.1, 0.4, 0.0]), 36),
            (np.array([0.7, -0.3, 0.1]), 100),
            (np.array([0.2, -0.1, 0.3]), 25),
            # Just outside the band, and then just inside it.
            (np.array([0.5, -0.4, 0.3, 0.1965, -0.1955]), 100),
            (np.array([0.1, -0.491, 0.489]), 16),
        ],
        {
            "take the largest significant lag, not the end of the first run of them.": (
                lambda pacf, window: np.argmin(np.abs(pacf) > 1.96 / np.sqrt(window))
            ),
            "negative partial autocorrelations count too.": (
                lambda pacf, window: _largest_lag(pacf > 1.96 / np.sqrt(window))
            ),
            "1.645 gives a 90% band. One that leaves 2.5% on each side needs 1.96.": partial(
                _order, quantile=1.645
            ),
            "the band is too wide: use 1.96 over the root of the window, at every lag.": partial(
                _order, quantile=2
            ),
            "the first entry is lag 1, not lag 0.": lambda *case: max(_order(*case) - 1, 0),
            "wrong divisor: the band is 1.96 over the root of the window.": (
                lambda pacf, window: _largest_lag(np.abs(pacf) > 1.96 / window)
            ),
        },
    ),
    "local_covariance_matrix": Exercise(
        "local_covariance_matrix(c)",
        covariance_matrix,
        _local_autocovariances,
        {
            "at a half-integer time, average the two neighbours instead of rounding down.": (
                lambda c: _at_times(c, lambda m, n: (m + n) // 2)
            ),
            "take c at the midpoint of the two times, not at the earlier one.": (
                lambda c: _at_times(c, np.minimum)
            ),
        },
    ),
    "mspe": Exercise(
        "mspe(B, weights)",
        _mspe,
        lambda rng: [(c, rng.uniform(-1, 1, len(c) - 1).round(1)) for (c,) in _covariances(rng)],
        {
            "lags reversed: B is in time order, and the weights are newest first.": (
                lambda matrix, weights: _mspe(matrix, weights[::-1])
            ),
            "the last entry of b is -1, for the value being forecast.": (
                lambda matrix, weights: _mspe(matrix, weights, last=1)
            ),
            "b needs a last entry of -1; without it this is the variance of the forecast.": (
                lambda matrix, weights: _mspe(matrix, weights, last=0)
            ),
        },
    ),
    "undo_second_differences": Exercise(
        "undo_second_differences(forecasts, y)",
        lambda forecasts, y: core.undifference(forecasts, y, 2),
        _second_differences,
        {
            "sum twice: once from the last step, and once from the last level.": (
                lambda forecasts, y: core.undifference(forecasts, y, 1)
            ),
            "the first sum starts from the last step, y[-1] - y[-2], not from zero.": (
                lambda forecasts, y: y[-1] + forecasts.cumsum().cumsum()
            ),
        },
    ),
    "worst_share": Exercise(
        "worst_share(scores, count)",
        _worst_share,
        lambda rng: [
            (rng.exponential(size=n).round(2), k) for n, k in ((3, 1), (5, 2), (10, 3), (50, 3))
        ],
        {
            "the worst scores are the largest.": lambda s, k: np.sort(s)[:k].sum() / s.sum(),
            "sort the scores first.": lambda s, k: s[-k:].sum() / s.sum(),
            "return a share between 0 and 1, not a percentage.": lambda s, k: (
                100 * _worst_share(s, k)
            ),
        },
    ),
}
