"""How a forecast's errors depend on one another, in forms that stay small for any horizon."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lswbook.core import limits
from lswbook.core.checks import Floats
from lswbook.core.limits import check_size

# Given a shape, it returns future shocks of unit variance: normal ones, or resampled residuals.
Draw: TypeAlias = Callable[[tuple[int, ...]], Floats]


class Errors(ABC):
    """The errors of steps 1 to h, as a linear function of uncorrelated shocks."""

    @abstractmethod
    def std_err(self) -> Floats:
        """Return the standard deviation at each step."""

    @abstractmethod
    def covariance(self) -> Floats:
        """Return the covariance matrix, steps by steps."""

    @abstractmethod
    def simulate(self, paths: int, draw: Draw, rng: np.random.Generator) -> Floats:
        """Return paths by steps. ``draw`` gives the future shocks, and ``rng`` all else."""

    def scaled(self, scale: float | Floats) -> Errors:
        """Multiply the errors by a positive number, or by one for each step."""
        return ScaledErrors(self, scale)

    def with_std_err(self, std_err: Floats) -> Errors:
        """Keep the correlations between steps, and take other standard deviations."""
        return self.scaled(std_err / self.std_err())

    def __add__(self, other: Errors) -> Errors:
        return SumOfErrors(self, other)


@dataclass(frozen=True)
class ErrorModel(Errors):
    """Forecast errors as a moving average of future shocks, plus a few fixed unknowns.

    The error at step m is ``sum(psi[j] * Z[m - j] for j < m) + factors[m - 1] @ V``. The shocks Z
    have yet to arrive; V stands for whatever else is unknown, such as the shocks before the data
    began. Both parts are linear, so differencing is undone by summing them over the steps.

    If the weights on future shocks differ from step to step, they too are columns of ``factors``:
    the last ``future`` of them.
    """

    psi: Floats
    factors: Floats
    future: int = 0

    @classmethod
    def from_psi(cls, psi: Floats) -> ErrorModel:
        """Errors that come from future shocks alone. ``psi`` includes their standard deviation."""
        return cls(psi, np.zeros((len(psi), 0)))

    @classmethod
    def from_factors(cls, factors: Floats) -> ErrorModel:
        """Errors that come from fixed unknowns alone, such as the coefficients of a trend."""
        return cls(np.zeros(len(factors)), factors)

    def scaled(self, scale: float | Floats) -> Errors:
        if isinstance(scale, np.ndarray) and scale.ndim:
            return super().scaled(scale)
        return ErrorModel(self.psi * scale, self.factors * scale, self.future)

    def summed(self) -> ErrorModel:
        """Return the errors of the running total, which undoes one difference."""
        return ErrorModel(np.cumsum(self.psi), np.cumsum(self.factors, axis=0), self.future)

    def std_err(self) -> Floats:
        future = np.hypot.accumulate(np.abs(self.psi))  # hypot adds squares without overflow
        result: Floats = np.hypot(future, np.hypot.reduce(self.factors, axis=1, initial=0.0))
        return result

    def covariance(self) -> Floats:
        # Steps m and k share the shocks that steps m - 1 and k - 1 share, and one more.
        covariance = np.outer(self.psi, self.psi)
        for step in range(1, len(self.psi)):
            covariance[step, 1:] += covariance[step - 1, :-1]
        return covariance + self.factors @ self.factors.T

    def simulate(self, paths: int, draw: Draw, rng: np.random.Generator) -> Floats:
        h = len(self.psi)
        check_size(
            paths * self.factors.shape[1],
            limits.CELLS,
            "The number of paths times the unknowns behind each",
            "Draw fewer paths at a time.",
        )
        # Filter each row of shocks by the psi weights; the padding makes the convolution linear.
        spectrum = np.fft.rfft(draw((paths, h)), 2 * h) * np.fft.rfft(self.psi, 2 * h)
        unknowns = rng.standard_normal((paths, self.factors.shape[1] - self.future))
        unknowns = np.hstack([unknowns, draw((paths, self.future))])
        return np.asarray(np.fft.irfft(spectrum)[:, :h] + unknowns @ self.factors.T)


@dataclass(frozen=True)
class SeasonalErrors(Errors):
    """The error of a seasonal pattern: shared by steps whole periods apart, and by no others.

    Within each season it is a random walk from period to period. ``variances`` holds the variance
    at each step, which must not fall from one period to the next.
    """

    variances: Floats
    period: int

    @classmethod
    def independent(cls, h: int) -> SeasonalErrors:
        """Errors of unit variance that share nothing: each step is a season of its own."""
        return cls(np.ones(h), h)

    def std_err(self) -> Floats:
        return np.sqrt(self.variances)

    def covariance(self) -> Floats:
        season = np.arange(len(self.variances)) % self.period
        shared = np.minimum.outer(self.variances, self.variances)
        return np.asarray(shared * (season[:, None] == season))

    def simulate(self, paths: int, draw: Draw, rng: np.random.Generator) -> Floats:
        h = len(self.variances)
        period = min(self.period, h)
        table = np.pad(self.variances, (0, -h % period)).reshape(-1, period)
        gains = np.sqrt(np.maximum(np.diff(table, axis=0, prepend=0.0), 0))
        walks = np.cumsum(gains * rng.standard_normal((paths, *gains.shape)), axis=1)
        return walks.reshape(paths, -1)[:, :h]


@dataclass(frozen=True)
class ScaledErrors(Errors):
    """Errors multiplied by a positive number, or by one for each step."""

    base: Errors
    scale: float | Floats

    def std_err(self) -> Floats:
        return self.base.std_err() * self.scale

    def covariance(self) -> Floats:
        return self.base.covariance() * np.outer(self.scale, self.scale)

    def simulate(self, paths: int, draw: Draw, rng: np.random.Generator) -> Floats:
        return self.base.simulate(paths, draw, rng) * self.scale


@dataclass(frozen=True)
class SumOfErrors(Errors):
    """The sum of two independent kinds of error."""

    first: Errors
    second: Errors

    def std_err(self) -> Floats:
        return np.hypot(self.first.std_err(), self.second.std_err())

    def covariance(self) -> Floats:
        return self.first.covariance() + self.second.covariance()

    def simulate(self, paths: int, draw: Draw, rng: np.random.Generator) -> Floats:
        return self.first.simulate(paths, draw, rng) + self.second.simulate(paths, draw, rng)


def square_root(covariance: Floats) -> Floats:
    """Return F with F F' = covariance, taking eigenvalues rounded below zero as zero."""
    eigenvalues, eigenvectors = np.linalg.eigh(covariance)
    root: Floats = eigenvectors * np.sqrt(np.maximum(eigenvalues, 0.0))
    return root
