"""The largest sizes that the package takes on. docs/limits.md says where each applies.

A job is measured before it starts, so that one too large is refused at once.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from lswbook.core.errors import InputError

_runs = ContextVar("runs", default=1)


class _Work(int):
    """A limit on time and not on memory, which the runs of a `repeated` job share."""


# Memory and time, for any function
VALUES = 20_000_000  # in a series or a list
CELLS = 100_000_000  # in a table, which then takes 800 MB
OPERATIONS = _Work(50_000_000_000)  # multiplications, roughly counted
MATRIX_OPERATIONS = _Work(2_000_000_000_000)  # the same within products of matrices

# Forecasts and backtests
HORIZON = 100_000
COVARIANCE_STEPS = 10_000
DRAWS = 20_000_000  # paths, or quantiles, times steps
PROBABILITIES = 1_000_000
INTERVAL_LEVELS = 1_000
BACKTEST_METHODS = 10_000
BACKTEST_FITS = 1_000_000  # methods times origins
BACKTEST_FORECASTS = 20_000_000  # the same, times steps
BACKTEST_READING = 200_000_000_000  # the same, times the length of the series
MANY_SERIES = 1_000_000  # in a table
MANY_FORECASTS = 20_000_000  # series times steps
JOBS = 1_024  # worker processes

# Linear models
ORDER = 100_000
EIGENVALUES = 5_000  # the side of a matrix whose eigenvalues are needed
DIFFERENCES = 1_000
TVAR_ORDER = 50
COEFFICIENTS = 250_000_000  # that `prediction_coefficients` returns
THEORY_LAGS = 2_000
PROCESS_COVARIANCE = 5_000

# Wavelets
WAVELET_LEVELS = 40
WAVELET_LENGTH = 2**24
WAVELET_LAG = 10_000  # of the differences behind a spectrum
WAVELET_STEPS = 2_000  # and the order; the work grows with the cube of their sum
TRIAL_FORECASTS = _Work(20_000)
JOINT_SERIES = 100  # in a cross-spectrum
CROSS_CELLS = 40_000_000  # values times levels times series squared; several copies are held
RESAMPLES = 100_000  # series, in a bootstrap test of stationarity
RESAMPLED_VALUES = 200_000_000  # the same, times their length
TREND_TERMS = 200  # spline coefficients, and jumps
TREND_CELLS = 25_000_000  # values times both; the search holds several such tables

# Seasons, and the wrappers of other libraries
PERIODS = 1_000
BANK_PERIOD = 4_096  # a bank is a dense matrix
DEMODULATES = 20_000_000  # times by frequencies; each copy of such a table takes 320 MB
SARIMA_LAGS = 1_500
SARIMA_WORK = _Work(50_000_000)
GARCH_WORK = _Work(300_000_000)  # values times the square of the number of parameters
SEARCH_READS = 100_000  # the latest values, for "arima" and "ets"; no series is refused for this
SEASONAL_ARIMA_READS = 20_000

# Pictures
PLOT_LINES = 5_000
PLOT_POINTS = 20_000_000
SLIDER_FRAMES = 1_000


@contextmanager
def repeated(runs: int) -> Iterator[None]:
    """Share each limit on time among so many runs of a method, as a series with gaps needs."""
    token = _runs.set(runs)
    try:
        yield
    finally:
        _runs.reset(token)


def check_size(size: int, limit: int, what: str, remedy: str) -> int:
    """Return a size that is within its limit, and refuse any other.

    Examples
    --------
    >>> check_size(2_500, 2_000, "The order", "Lower it.")
    Traceback (most recent call last):
    lswbook.core.errors.InputError: The order must be at most 2,000; got 2,500. Lower it.
    """
    if isinstance(limit, _Work) and (runs := _runs.get()) > 1:
        limit //= runs
        remedy += f" The limit is lower for a series with gaps, which is fitted {runs} times."
    if size > limit:
        raise InputError(f"{what} must be at most {limit:,}; got {size:,}. {remedy}")
    return size
