"""The joint distribution of the next h values.

Every distribution here is a Gaussian one, bent at each step by an increasing function. So it is
known by two things: the correlations of its *normal scores*, and the value that each score stands
for. A quantile is the value at a normal quantile, and a path is the value at correlated scores.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.forecast_errors import Draw, Errors

# Means over a distribution are sums over these scores, which leave out 1 in 30,000 at each end.
_SCORES = np.linspace(-4, 4, 33)[:, None]
_WEIGHTS = np.exp(-(_SCORES**2) / 2)
_WEIGHTS /= np.sum(_WEIGHTS * _SCORES**2)  # so that a normal variance comes out exactly
SLIVER = 1e-6  # a closed step keeps this share of its spread, so that no error is ever zero
ROUNDING = 1e-13  # an outcome this close to a certain forecast, relatively, is taken to equal it


class Distribution(ABC):
    """A distribution of steps 1 to h. The step is always the last axis of an array."""

    @property
    @abstractmethod
    def gaussian(self) -> Gaussian:
        """The Gaussian distribution underneath, which holds the dependence between steps."""

    @abstractmethod
    def at(self, scores: Floats) -> Floats:
        """Return the values that these normal scores stand for."""

    @abstractmethod
    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        """Return the z with Phi(z) = P(Y <= value), or P(Y < value) if ``strictly``."""

    @cached_property
    def point(self) -> Floats:
        """The point forecasts: unless a distribution says otherwise, its medians."""
        return self.at(np.zeros(1))

    @cached_property
    def std_err(self) -> Floats:
        """The root mean square distance of the outcome from the point forecast."""
        distances = np.sqrt(_WEIGHTS) * (self.at(_SCORES) - self.point)
        return np.asarray(np.hypot.reduce(distances, axis=0))

    def quantile(self, probabilities: Floats) -> Floats:
        """Return probabilities by steps."""
        return self.at(np.array([[NormalDist().inv_cdf(p)] for p in probabilities]))

    def interval(self, half_width: float) -> Floats:
        """Return the lower and upper ends at the scores -half_width and half_width."""
        return self.at(np.array([[-half_width], [half_width]]))

    def cdf(self, values: Floats, strictly: bool = False) -> Floats:
        """Return P(Y <= value) at each step, or P(Y < value) if ``strictly``."""
        from scipy.special import ndtr

        return np.asarray(ndtr(self.scores(values, strictly)))

    def unshaped(self) -> Distribution:
        """Return the distribution less any law assumed for its shocks, for a bootstrap to draw on."""
        return self

    def sample(self, paths: int, rng: np.random.Generator, draw: Draw | None = None) -> Floats:
        """Return paths by steps. ``draw`` gives future shocks in place of normal ones."""
        gaussian = self.gaussian
        errors = gaussian.errors.simulate(paths, draw or rng.standard_normal, rng)
        return self.at(errors / np.where(gaussian.std_err > 0, gaussian.std_err, np.inf))


@dataclass(frozen=True)
class Gaussian(Distribution):
    """Forecasts whose errors are jointly normal."""

    centre: Floats
    errors: Errors

    @property
    def gaussian(self) -> Gaussian:
        return self

    @cached_property
    def point(self) -> Floats:
        return self.centre

    @cached_property
    def std_err(self) -> Floats:
        return self.errors.std_err()

    def at(self, scores: Floats) -> Floats:
        return self.centre + self.std_err * scores

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        errors = values - self.centre
        # With no spread, all the probability lies at the centre.
        slack = ROUNDING * np.abs(self.centre)
        certain = np.where(errors > slack if strictly else errors >= -slack, np.inf, -np.inf)
        with np.errstate(over="ignore"):
            return np.asarray(np.divide(errors, self.std_err, out=certain, where=self.std_err > 0))


@dataclass(frozen=True)
class Bent(Distribution, ABC):
    """Another distribution, passed through an increasing function at each step."""

    base: Distribution

    @property
    def gaussian(self) -> Gaussian:
        return self.base.gaussian

    def unshaped(self) -> Distribution:
        return replace(self, base=self.base.unshaped())


@dataclass(frozen=True)
class Moved(Bent):
    """The law of ``centre + stretch * (Y - anchor)``."""

    anchor: Floats
    centre: Floats
    stretch: Floats

    @cached_property
    def point(self) -> Floats:
        return self.centre

    def at(self, scores: Floats) -> Floats:
        return self.centre + self.stretch * (self.base.at(scores) - self.anchor)

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        return self.base.scores(self.anchor + (values - self.centre) / self.stretch, strictly)
