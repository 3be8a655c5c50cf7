"""The stage that gives the forecast the heavy tails and the skew that its past errors had."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.core.checks import Floats
from lswbook.core.distribution import Bent, Distribution
from lswbook.core.fit import Fit
from lswbook.core.history import History
from lswbook.core.quick import mean_square
from lswbook.stages.stage import Stage

TAILS, SKEWS = np.linspace(0.1, 1.1, 6), np.array([-0.95, -0.6, -0.3, 0, 0.3, 0.6, 0.95])
PRIOR_WIDTH = 0.25
_NO_SKEW = SKEWS.tolist().index(0)
SKEW_EVIDENCE = 4.0  # the gain in log likelihood that a skew must bring
WILDEST = 8.0  # a shock counts as no more than this many standard errors
FEWEST_SHOCKS = 10


@dataclass(frozen=True)
class Johnson:
    """Johnson's unbounded law: that of sinh(tail Z) + skew cosh(tail Z), for a standard normal Z.

    It is shifted and scaled to mean 0 and variance 1. It nears the normal law as the tail nears 0,
    and a lognormal one as the skew nears 1.
    """

    tail: Floats
    skew: Floats

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        w = np.exp(self.tail**2)
        return self.skew * np.sqrt(w), np.sqrt((w - 1) * (w + 1 + self.skew**2 * (w - 1)) / 2)

    def at(self, z: Floats) -> Floats:
        """Return the value at a normal score."""
        mean, deviation = self._moments
        t = self.tail * z
        return (np.sinh(t) + self.skew * np.cosh(t) - mean) / deviation

    def scores(self, x: Floats) -> Floats:
        """Return the normal score of a value."""
        mean, deviation = self._moments
        # sinh(t) + skew cosh(t) is sqrt(1 - skew^2) sinh(t + artanh skew).
        inner = np.arcsinh((mean + deviation * x) / np.sqrt(1 - self.skew**2))
        return np.asarray((inner - np.arctanh(self.skew)) / self.tail)

    @cached_property
    def _terms(self) -> tuple[Floats, Floats, Floats]:
        (mean, deviation), root = self._moments, np.sqrt(1 - self.skew**2)
        return mean / root, deviation / root, np.arctanh(self.skew)

    def log_density(self, x: Floats) -> Floats:
        """Return the log density, plus log(2 pi) / 2."""
        # As in `scores`, tail z + artanh skew is arcsinh v, which is log(v + sqrt(1 + v^2)).
        start, slope, shift = self._terms
        v = start + slope * x
        cosh = np.sqrt(1 + v * v)
        z = (np.copysign(np.log(np.abs(v) + cosh), v) - shift) / self.tail
        return np.asarray(-0.5 * z * z - np.log(self.tail / slope * cosh))


_GRID = Johnson(TAILS[:, None, None], SKEWS[:, None])


@dataclass(frozen=True)
class Reshaped(Bent):
    """A distribution whose standardised error has Johnson's law in place of the normal."""

    law: Johnson

    def at(self, scores: Floats) -> Floats:
        return self.base.at(self.law.at(scores))

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        return self.law.scores(self.base.scores(values, strictly))

    def unshaped(self) -> Distribution:
        return self.base


def fit_shape(shocks: Floats, constants: Constants) -> tuple[float, float]:
    """Return the posterior means of the tail and the skew, over a grid of both."""
    x = shocks.clip(-WILDEST, WILDEST)
    if (
        len(x) < FEWEST_SHOCKS
        or (deviation := mean_square(x := x - x.sum() / len(x)) ** 0.5) < 1e-3
    ):
        return constants.tail_prior, 0.0
    likelihoods = _GRID.log_density(x / deviation).sum(axis=2)
    skewed = likelihoods.max() >= likelihoods[:, _NO_SKEW].max() + SKEW_EVIDENCE
    columns = slice(None) if skewed else slice(_NO_SKEW, _NO_SKEW + 1)
    distances = (TAILS[:, None] - constants.tail_prior) / PRIOR_WIDTH
    posterior = likelihoods[:, columns] - distances**2 / 2
    weights = np.exp(posterior - posterior.max())
    weights /= weights.sum()
    return float(TAILS.dot(weights).sum()), float(weights.dot(SKEWS[columns]).sum())


class Tails(Stage):
    """Leave the series as it is, and reshape the distribution on its way back."""

    def __init__(self, constants: Constants, history: History) -> None:
        self.constants, self.history = constants, history

    def apply(self, values: Floats) -> Floats:
        return values

    def undo(self, fit: Fit) -> Fit:
        if fit.shocks is None:
            return fit
        shocks = fit.shocks
        if self.history.observed is not None:
            shocks = shocks[self.history.scored(len(shocks))]
        tail, skew = fit_shape(shocks, self.constants)
        # The more a step's error exceeds the first's, the less it owes to the shape of one shock.
        spreads = np.maximum.accumulate(fit.distribution.gaussian.std_err)
        share = spreads[0] / spreads
        law = Johnson(share * tail + (1 - share) * self.constants.later_tail, share * skew)
        traits = ["heavy tails"] if tail > 0.5 else []
        traits += [f"a skew {'upwards' if skew > 0 else 'downwards'}"] if skew else []
        notes = [f"Gave the forecast {' and '.join(traits)}, as its errors had."] if traits else []
        return fit.but(
            distribution=Reshaped(fit.distribution, law),
            notes=(*fit.notes, *notes),
        )
