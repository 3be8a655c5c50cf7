"""The stage for small counts and intermittent series, where zero has a real chance."""

from __future__ import annotations

from abc import ABC
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.distribution import Bent, Distribution
from lswbook.core.fit import Fit
from lswbook.core.history import History
from lswbook.core.scaling import scale_by_power_of_two
from lswbook.stages.floor import Floored
from lswbook.stages.stage import Stage, noted

RECENT = 200  # values that decide whether a series is of this kind, and give its dispersion
SMALL = 10  # counts are small if the positive ones have at most this mean
RELAPSES = 0.15  # a series is intermittent if this share of its positive values are followed by 0
SMALLEST_SHARE = 0.25  # of the mean: the least that is ever expected, in a series with no seasons


@dataclass(frozen=True)
class WithZeros(Bent, ABC):
    """A law on zero and above, in multiples of ``unit``. Its point forecast is its mean."""

    unit: float
    means: Floats
    variances: Floats

    @cached_property
    def point(self) -> Floats:
        return self.unit * self.means

    @cached_property
    def std_err(self) -> Floats:
        return self.unit * np.sqrt(self.variances)

    def unshaped(self) -> Distribution:
        return Floored(self.base, 0.0)

    def interval(self, half_width: float) -> Floats:
        # When zero is all but certain, both quantiles are zero, and the mean lies just above.
        lower, upper = super().interval(half_width)
        return np.array([np.minimum(lower, self.point), np.maximum(upper, self.point)])


class NegativeBinomial(WithZeros):
    """Counts with these means, and variances that exceed them."""

    def _at_most(self, counts: Floats) -> Floats:
        from scipy.special import betainc

        chance = self.means / self.variances
        below = betainc(self.means * chance / (1 - chance), np.maximum(counts, 0) + 1, chance)
        return np.where(counts < 0, 0.0, below)

    def at(self, scores: Floats) -> Floats:
        from scipy.special import ndtr

        wanted = np.minimum(ndtr(scores), 1 - 1e-12) + 0 * self.means
        low, high = np.full_like(wanted, -1.0), np.ones_like(wanted)
        while (short := self._at_most(high) < wanted).any():
            low, high = np.where(short, high, low), np.where(short, 2 * high, high)
        while (high - low > 1).any():  # bisect for the least count that reaches the probability
            middle = np.ceil((low + high) / 2)
            short = self._at_most(middle) < wanted
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.asarray(self.unit * high)

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        from scipy.special import ndtri

        counts = np.floor(values / self.unit + (-1e-9 if strictly else 1e-9))
        return np.asarray(ndtri(self._at_most(counts)))


@dataclass(frozen=True)
class ZeroOrGamma(WithZeros):
    """With some chance a gamma variable of the given shape, and otherwise zero."""

    chances: Floats
    shape: float

    def at(self, scores: Floats) -> Floats:
        from scipy.special import gammainccinv, ndtr

        above = np.clip(ndtr(-scores) / self.chances, 1e-300, 1)
        return np.asarray(self.point / self.chances / self.shape * gammainccinv(self.shape, above))

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        from scipy.special import gammaincc, ndtri

        sizes = np.maximum(values, 0) / self.point * self.chances * self.shape
        possible = values > 0 if strictly else values >= 0
        return np.where(possible, -ndtri(self.chances * gammaincc(self.shape, sizes)), -np.inf)


class Counts(Stage):
    """Keep the method's means, and put a law with an atom at zero about them.

    After `apply`, ``active`` says whether the series is of this kind. If not, nothing is done.
    """

    active = False

    def __init__(self, history: History) -> None:
        self.history = history

    def apply(self, values: Floats) -> Floats:
        recent = self.history.seen_among(values)[-RECENT:]
        if recent.min() != 0 or recent.max() == 0:
            return values
        recent, self.unit = scale_by_power_of_two(recent)
        gap = np.diff(np.unique(recent)).min()
        self.small = bool(recent[recent > 0].mean() <= SMALL * gap * (1 + 1e-9))
        self.small = self.small and np.allclose(recent / gap, np.round(recent / gap), rtol=0)
        if self.small:
            recent, self.unit = np.round(recent / gap), self.unit * gap
        positive = recent[:-1] > 0
        relapses = np.sum(positive & (recent[1:] == 0))
        self.recent = recent
        self.active = self.small or bool(relapses >= RELAPSES * positive.sum())
        return values

    def undo(self, fit: Fit) -> Fit:
        if not self.active:
            return fit
        y, base, seasonal = self.recent, fit.distribution, len(fit.parts) > 1
        least = SMALLEST_SHARE * y.mean() / (10 if seasonal else 1)
        means = np.maximum(base.point / self.unit, least)
        law: WithZeros
        if self.small:
            # The variance of a count is proportional to its mean, and at least Poisson's.
            errors = fit.residuals[self.history.seen(len(fit.residuals))][-len(y) :] / self.unit
            dispersion = max((errors @ errors + 1) / (y[-len(errors) :].sum() + 1), 1.01)
            spreads = base.gaussian.std_err
            growth = 1 if seasonal else np.maximum(spreads / spreads[0], 1) ** 2
            law = NegativeBinomial(base, self.unit, means, dispersion * growth * means)
            note = "Treated the series as small counts, with a negative binomial law."
        else:
            sizes = y[y > 0]
            shape = (len(sizes) + 1) / (len(sizes) * sizes.var() / sizes.mean() ** 2 + 1)
            chances = np.minimum(means / sizes.mean(), (len(sizes) / len(y)) ** 0.25)
            variances = means**2 * ((1 + 1 / shape) / chances - 1)
            law = ZeroOrGamma(base, self.unit, means, variances, chances, shape)
            note = "Treated the series as intermittent: either zero, or a size with a gamma law."
        return noted(fit.but(distribution=law), note + " The point forecasts are means.")
