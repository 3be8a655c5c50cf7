"""Feasible generalised least squares, with the trend and the seasons held apart."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lswbook.core.checks import Floats
from lswbook.core.correlation import lagged_products
from lswbook.regression.background import Background, filtered, whitening_filter
from lswbook.regression.design import Term
from lswbook.regression.shrinkage import prior_precisions, symmetric_inverse
from lswbook.regression.wild import wild_values

SPARE_VALUES = 6  # the least by which the values must outnumber the user's columns
REFITS = 2  # of the filter, after a start from the differences
# Formulae for a known filter understate a variance by about this over the degrees of freedom.
SMALL_SAMPLE = 10
CONFOUNDED = 1e-3  # the share of a column's variance, below which it has none of its own
EXPLAINED = 0.6  # wild values are set aside, unless the columns explain this share of one
HUBER, HUBER_ROUNDS = 4.0, 4  # an error counts as no more than so many robust deviations


@dataclass(frozen=True)
class Estimate:
    """The coefficients, their covariance, and the filter that whitened the errors.

    ``errors`` are the filtered errors at the times ``rows``, and ``leverages`` are theirs.
    ``freedom`` is the number of rows less the coefficients spent. ``confounded`` marks the user's
    columns that are nothing but trend and season.
    """

    beta: Floats
    covariance: Floats
    weights: Floats
    rows: NDArray[np.intp]
    errors: Floats
    leverages: Floats
    freedom: float
    confounded: NDArray[np.bool_]


def estimate(
    y: Floats,
    columns: Floats,
    terms: Sequence[Term],
    periods: Sequence[float],
    observed: NDArray[np.bool_],
    stride: int = 1,
) -> Estimate:
    """Regress y on the columns, by Cochrane and Orcutt's iteration from a start at the differences.

    Both should be centred and of about unit size. The last columns are the calendar's ``terms``.
    With a ``stride``, each error is set against the one so many steps before, and no other.
    """
    fit = _iterate(y, columns, terms, periods, observed, stride)
    if (wild := wild_values(y)).any():
        effects = columns @ fit.beta
        shares = (effects - np.median(effects))[wild] / (y - np.median(y))[wild]
        if shares.max() < EXPLAINED:
            times = np.arange(len(y))
            tame = np.interp(times, times[~wild], y[~wild])
            return _iterate(tame, columns, terms, periods, observed & ~wild, stride)
    return fit


def _iterate(
    y: Floats,
    columns: Floats,
    terms: Sequence[Term],
    periods: Sequence[float],
    observed: NDArray[np.bool_],
    stride: int,
) -> Estimate:
    n, free = len(y), columns.shape[1] - len(terms)
    room = max(min(n // 2 + 1, int(observed.sum()) - free - SPARE_VALUES), 2)
    whole = Background(np.ones(n, bool), periods, room)
    weights = np.zeros(stride + 1)
    weights[[0, -1]] = 1.0, -1.0
    fit = _solve(y, columns, terms, periods, observed, weights, room)
    for _ in range(REFITS):
        errors = whole.removed_from((y - columns @ fit.beta)[:, None])[:, 0]
        weights = whitening_filter(errors, periods, stride)
        if observed[len(weights) - 1 :].sum() < whole.size + free + 3:
            break
        fit = _solve(y, columns, terms, periods, observed, weights, room)
    return fit


def _solve(
    y: Floats,
    columns: Floats,
    terms: Sequence[Term],
    periods: Sequence[float],
    observed: NDArray[np.bool_],
    weights: Floats,
    room: int,
) -> Estimate:
    """Minimise |M(y - Xb)|^2 + w |(I - M)(y - Xb)|^2 + the ridge penalty, on the filtered series.

    M removes the background. The weight w lets the background count as one observation, so that it
    decides only what nothing else can: the coefficient of a column that is itself a trend or a season.
    """
    free, reach = columns.shape[1] - len(terms), len(weights) - 1
    used = observed[reach:]
    both = filtered(np.column_stack([columns, y]), weights)[used]
    background = Background(used, periods, room, both[:, -1])
    own = background.removed_from(both)
    shared = both - own
    shared[:, free:-1] = 0.0  # the calendar is never asked to explain a trend or a season
    x, target = own[:, :-1], own[:, -1]
    gram, shared_gram = x.T @ x, shared.T @ shared

    rounding = 1e-26 * (1 + np.mean(both[:, -1] ** 2))
    freedom = max(len(x) - background.size - free, 1.0)
    noise, cleaned, fitted = target @ target / freedom + rounding, target, 0 * target
    for _ in range(HUBER_ROUNDS):
        w = min(max(noise, 1e-12 * shared_gram[-1, -1]) / (shared_gram[-1, -1] + noise), 1.0)
        normal, moments = gram + w * shared_gram[:-1, :-1], x.T @ cleaned + w * shared_gram[:-1, -1]
        lasting = _long_run_ratio(cleaned - fitted, reach) if weights[1] == 0 else 1.0
        penalties = prior_precisions(normal, moments, noise * lasting, terms)
        inverse = symmetric_inverse(normal + np.diag(penalties))
        fitted = x @ (beta := inverse @ moments)
        errors = target - fitted
        # In an intermittent series most errors are near zero, and the median alone would mislead.
        limit = HUBER * max(1.48 * np.median(np.abs(errors)), 1.25 * np.mean(np.abs(errors)))
        clipped = errors.clip(-limit, limit)
        freedom = max(len(x) - background.size - np.sum(inverse * gram), 1.0)
        cleaned, noise = fitted + clipped, clipped @ clipped / freedom + rounding

    middle = gram + w**2 * shared_gram[:-1, :-1] + np.diag(penalties)
    influence = x @ inverse
    covariance = noise * lasting * inverse @ middle @ inverse
    # Where the errors' variance or leftover memory says so, a coefficient's error is made larger.
    robust = [_long_run_sum(influence[:, i] * clipped, reach) for i in range(free)]
    stretch = np.ones(len(beta))
    stretch[:free] = np.maximum(np.array(robust) * len(x) / freedom / np.diag(covariance)[:free], 1)
    stretch[:free] *= 1 + SMALL_SAMPLE / freedom
    covariance *= np.sqrt(np.outer(stretch, stretch))
    leverages = np.sum(influence * x, axis=1)
    rows = reach + np.flatnonzero(used)
    confounded = (np.diag(gram) < CONFOUNDED * np.diag(shared_gram)[:-1])[:free]
    return Estimate(beta, covariance, weights, rows, errors, leverages, freedom, confounded)


def _long_run_sum(scores: Floats, reach: int) -> float:
    """Return Newey and West's estimate of the variance of the sum of the scores."""
    lags = min(max(round(len(scores) ** (1 / 3)), 2 * reach), len(scores) // 4)
    products = len(scores) * lagged_products(scores, lags)
    return float(2 * (1 - np.arange(lags + 1) / (lags + 1)) @ products - products[0])


def _long_run_ratio(errors: Floats, reach: int) -> float:
    """Return how many of these errors are worth one independent error."""
    return max(_long_run_sum(errors, reach) / (float(errors @ errors) + 1e-300), 1.0)
