"""The stage that removes a polynomial trend from under a seasonal pattern, and adds it back."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from lswbook.core.checks import Floats, Integers, check_choice, check_integer
from lswbook.core.correlation import ar1_long_run_variance, lag_one_correlation
from lswbook.core.distribution import Gaussian
from lswbook.core.errors import InputError
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import ErrorModel, SeasonalErrors
from lswbook.core.scaling import scale_by_power_of_two
from lswbook.stages.rescale import in_units
from lswbook.stages.stage import Stage, gaussian_of, noted

Trend: TypeAlias = int | Literal["auto"] | None
_WORTH_A_DEGREE = 0.9  # a higher degree must cut the past squared errors to this share
_SMALLEST_ERROR = 1e-7  # relative to the detrended series, for seasons that have never varied
_NAMES = {0: "the mean", 1: "a straight line", 2: "a parabola"}


class Detrend(Stage):
    """Replace y by y / scale - trend, which has mean square one.

    After `apply`, ``degree`` is that of the polynomial, or None if not even the mean was removed.
    """

    def __init__(self, period: int, trend: Trend) -> None:
        self.period, self.automatic = period, isinstance(trend, str)
        self.degree: int | None = None
        if self.automatic:
            check_choice(trend, "trend", ("auto",))
        elif trend is not None:
            self.degree = check_integer(trend, "trend, the degree of a polynomial,", 0, 10)

    def apply(self, values: Floats) -> Floats:
        values, unit = scale_by_power_of_two(values)
        self.n = n = len(values)
        if self.automatic:
            self.degree = choose_degree(values, self.period)
        self.coefficients = np.zeros(1)
        if self.degree is not None:
            if self.degree > n // self.period - 2:
                raise InputError(
                    f"A trend of degree {self.degree} needs at least {self.degree + 2} whole periods, "
                    f"and the series has {n // self.period}. Lower the degree."
                )
            self.coefficients = _least_squares(values, self.period, self.degree)[0]
            values = values - self.trend(np.arange(n))
        size = float(np.sqrt(np.mean(values**2))) or 1.0
        self.scale, self.coefficients = size * unit, self.coefficients / size
        self.detrended = values / size
        return self.detrended

    def trend(self, times: Integers) -> Floats:
        """Return the polynomial, in units of ``scale``. The first value has time 0."""
        return _basis(times, self.n, len(self.coefficients) - 1) @ self.coefficients

    def undo(self, fit: Fit) -> Fit:
        gaussian = gaussian_of(fit)
        centre, h = gaussian.centre, len(gaussian.centre)
        errors = gaussian.errors + SeasonalErrors.independent(h).scaled(_SMALLEST_ERROR)
        if self.degree is not None:
            basis = _basis(np.arange(self.n + h), self.n, self.degree)
            trend, parts = basis @ self.coefficients, dict(fit.parts)
            centre, errors = centre + trend[self.n :], errors + self._error(basis)
            if "level" in parts:
                parts["level"] = parts["level"] + trend[-len(parts["level"]) :]
            name = _NAMES.get(self.degree, f"a polynomial of degree {self.degree}")
            fit = noted(fit.but(parts=parts), f"Removed {name}, and allowed for its error.")
        return in_units(fit.but(distribution=Gaussian(centre, errors)), self.scale)

    def _error(self, basis: Floats) -> ErrorModel:
        """Return the error of the future trend, which every step shares.

        With P the past rows of the basis, the coefficients have covariance s^2 (P'P)^-1, where s^2
        is the long-run variance of what the trend was fitted through.
        """
        past, future = basis[: self.n], basis[self.n :]
        noise = _long_run_variance(self.detrended, self.period, basis.shape[1] - 1)
        factors = np.linalg.solve(np.linalg.cholesky(past.T @ past), future.T).T
        return ErrorModel.from_factors(np.sqrt(noise) * factors)


def _basis(times: Integers, n: int, degree: int) -> Floats:
    """Legendre polynomials over the n observed times, which keep the fit well conditioned."""
    return np.asarray(np.polynomial.legendre.legvander(2 * times / (n - 1) - 1, degree))


def _least_squares(values: Floats, period: int, degree: int) -> tuple[Floats, Floats]:
    """Fit a polynomial and seasonal means together, so that the pattern does not tilt the trend."""
    n = len(values)
    columns = np.column_stack([_basis(np.arange(n), n, degree)[:, 1:], values])
    season = np.arange(n) % period
    totals = np.column_stack([np.bincount(season, column) for column in columns.T])
    means = totals / np.bincount(season)[:, None]
    within = columns - means[season]
    slopes = np.linalg.lstsq(within[:, :-1], within[:, -1])[0] if degree else np.zeros(0)
    pattern = means[:, -1] - means[:, :-1] @ slopes
    return np.append(pattern.mean(), slopes), pattern - pattern.mean()


def choose_degree(values: Floats, period: int) -> int:
    """Forecast the last third by trend and seasonal means, from up to four origins within it."""
    n = len(values)
    held_back = np.unique(np.linspace(1, max(n // period // 3, 1), 4).round().astype(int)) * period
    best, least = 0, np.inf
    for degree in range(min(2, n // period - 2) + 1):
        error = 0.0
        for origin in n - held_back:
            coefficients, pattern = _least_squares(values[:origin], period, degree)
            times = np.arange(origin, n)
            forecasts = _basis(times, origin, degree) @ coefficients + pattern[times % period]
            error += float(np.sum((values[origin:] - forecasts) ** 2))
        if error < _WORTH_A_DEGREE * least - 1e-24 * n:  # not for a gain that is only rounding
            best, least = degree, error
    return best


def _long_run_variance(residuals: Floats, period: int, degree: int) -> float:
    """Estimate n times the variance of a mean of the residuals, from their averages over periods."""
    levels = residuals[len(residuals) % period :].reshape(-1, period).mean(axis=1)
    levels = levels - levels.mean()
    # Fitting a trend biases the correlation of what is left downwards, by about this much.
    rho = np.clip(lag_one_correlation(levels) + (degree + 1) / len(levels), 0, 0.9)
    return period * float(ar1_long_run_variance(levels @ levels / (len(levels) - degree - 1), rho))
