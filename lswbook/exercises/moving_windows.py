"""The coding exercises of :part:`local-yule-walker`."""

from __future__ import annotations

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.correlation import lagged_products
from lswbook.exercises.checker import Exercise
from lswbook.local_yw.accuracy import Loss
from lswbook.local_yw.coefficients import iterate


def _window_acov(x: Floats, n: int, window: int, max_lag: int) -> Floats:
    return lagged_products(x[n - window : n], max_lag)


def _local_wins(first: Floats, second: Floats, delta: float) -> bool:
    """Tables are orders by windows, with the stationary predictor in column 0."""
    stationary = second[np.argmin(first[:, 0]), 0]
    local = second[:, 1:].flat[np.argmin(first[:, 1:])]
    return bool(stationary >= (1 + delta) * local)


def _tables(rng: np.random.Generator) -> list[tuple[Floats, Floats, float]]:
    tables = rng.uniform(1, 2, (18, 2, 2, 3)).round(2)
    cases = [(first, second, 0.13 * (k % 3)) for k, (first, second) in enumerate(tables)]
    # A ratio just short of 1 + delta, and one exactly on it, in numbers that floats hold exactly.
    first = np.array([[2.0, 3.0, 1.0], [1.5, 2.5, 2.0]])
    return cases + [(first, np.array([[3, 1, 2], [error, 1, 1]]), 0.25) for error in (2.49, 2.5)]


EXERCISES = {
    "window_autocovariance": Exercise(
        "window_autocovariance(x, n, window, max_lag)",
        _window_acov,
        lambda rng: [
            (rng.integers(-3, 5, 12) * 1.0, *case)
            for case in ((6, 3, 1), (8, 5, 2), (11, 4, 3), (9, 8, 2))
        ],
        {
            "the window sees the future: x_n is x[n - 1], so it ends at x[n - 1].": (
                lambda x, n, window, lag: _window_acov(x, n + 1, window, lag)
            ),
            "wrong divisor: divide by the window at every lag.": (
                lambda x, n, window, lag: (
                    _window_acov(x, n, window, lag) * window / (window - np.arange(lag + 1))
                )
            ),
            "no mean is removed here.": (
                lambda x, n, window, lag: _window_acov(x - x[n - window : n].mean(), n, window, lag)
            ),
        },
    ),
    "iterated_weights": Exercise(
        "iterated_weights(a, h)",
        lambda a, h: iterate(a, h)[-1],
        lambda rng: [
            (rng.uniform(-1, 1, p).round(1), h) for p, h in ((1, 3), (2, 2), (3, 1), (3, 4))
        ],
        {
            "powers of the weights work only at order 1: raise the companion matrix.": lambda a, h: (
                a**h
            ),
            "one step too many: the first power is h = 1.": lambda a, h: iterate(a, h + 1)[-1],
        },
    ),
    "trimmed_mspe": Exercise(
        "trimmed_mspe(errors, low, high)",
        lambda errors, low, high: Loss("squared", low, high).average(errors),
        lambda rng: [
            (rng.normal(0, 2, m).round(1), *trim)
            for m, trim in (
                (4, (0, 0.25)),
                (5, (0, 0)),
                (10, (0.1, 0.25)),
                (30, (0.2, 0.05)),
                (9, (0.2, 0.3)),
            )
        ],
        {
            "sort the errors by size, not by signed value.": lambda e, low, high: np.mean(
                np.sort(e)[int(len(e) * low) : len(e) - int(len(e) * high)] ** 2
            ),
            "wrong divisor: divide by the number of errors that are kept.": lambda e, low, high: (
                Loss("squared", low, high).average(e)
                * (1 - (int(len(e) * low) + int(len(e) * high)) / len(e))
            ),
        },
    ),
    "local_wins": Exercise(
        "local_wins(first, second, delta)",
        _local_wins,
        _tables,
        {
            "select on the first validation set, not the second.": (
                lambda first, second, delta: _local_wins(second, second, delta)
            ),
            "compare on the second validation set, not the first.": (
                lambda first, second, delta: _local_wins(first, first, delta)
            ),
            "a ratio of exactly 1 + delta goes to the local predictor.": (
                lambda first, second, delta: _local_wins(first, second, delta + 1e-9)
            ),
            "the margin delta was left out.": lambda first, second, delta: _local_wins(
                first, second, 0
            ),
        },
    ),
}
