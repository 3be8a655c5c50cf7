"""Weighting the experts by their past scores."""

from __future__ import annotations

from functools import cache

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.core.checks import Floats
from lswbook.core.history import Mask

_RESCALE_EVERY = 16  # values, over which weights cannot shrink out of floating point's range


def log_densities(errors: Floats, variances: Floats, degrees_of_freedom: float) -> Floats:
    """Return the log of Student's t density with these variances, less a constant."""
    nu = degrees_of_freedom
    squares = errors * errors / ((nu - 2) * variances)
    return np.asarray(-0.5 * np.log(variances) - (nu + 1) / 2 * np.log(1 + squares))


def fixed_share(likelihoods: Floats, priors: Floats, shares: Floats) -> Floats:
    """Return the weights before each value and after the last, as times by sets by experts.

    Each set of weights has its own likelihoods, prior and share. After a value they are updated by
    Bayes' rule. Then the share goes back to the prior, so that an expert who was wrong can recover.
    Only the proportions within a set matter, and the caller scales it. In proportion, the update is

        v = w * likelihood,    w = v + sum(v) * prior * share / (1 - share).
    """
    # The sets lie end to end in one vector. `totals` sums each, and `returned` deals out its share.
    times, totals = len(likelihoods), _totals(*priors.shape)
    returned = totals * (priors * (shares / (1 - shares))).ravel()
    weights = np.empty((times + 1, *priors.shape))
    weights[0], weights[1:] = priors, likelihoods
    before, *later = weights.reshape(times + 1, -1)
    for t, after in enumerate(later, 1):
        after *= before
        after += totals.dot(after).dot(returned)
        if t % _RESCALE_EVERY == 0:
            after /= totals.dot(after).dot(totals)
        before = after
    return weights


@cache
def _totals(sets: int, experts: int) -> Floats:
    return np.eye(sets).repeat(experts, axis=1)


def learn_weights(
    errors: Floats,
    variances: Floats | None,
    priors: Floats,
    constants: Constants,
    scored: Mask | None = None,
) -> Floats:
    """Return the weights in the centre and in the spread, each as experts by origins.

    ``errors`` has no column for the present origin, so each weight has seen only earlier values.
    Without ``variances``, the experts are judged by their squared errors. An error that is not
    ``scored`` costs nothing.
    """
    c = constants
    if scored is not None:
        errors = errors * scored
    if variances is None:
        # For counts, a density would favour whoever forecasts the commonest value, not the mean.
        squares = errors**2
        count = errors.shape[1] if scored is None else max(scored.sum(), 1)
        losses = (squares - squares.min(axis=0)) / (2 * (squares.sum(axis=1) / count).min() + 1e-12)
    else:
        scores = log_densities(errors, variances[:, :-1], c.degrees_of_freedom)
        losses = scores.max(axis=0) - scores
    # No one value may cost an expert more than so much, against the best. Otherwise an outlier
    # would hand all the weight to whoever had claimed the largest variance.
    losses = np.minimum(losses, c.largest_loss if scored is None else c.largest_loss * scored)
    rates = np.array([[c.centre_rate], [c.spread_rate]])
    shares = np.array([[c.centre_share], [c.spread_share]])
    likelihoods = np.exp(-rates[..., None] * losses.T.copy()).swapaxes(0, 1)
    weights = fixed_share(likelihoods, priors, shares).swapaxes(0, 1).copy()
    if variances is not None:
        # Sharing keeps even a hopeless expert in play. Its own variance then keeps it from harm.
        precisions = 1 / variances.T.copy()
        weights[0] *= precisions**c.precision
        weights[1] *= np.sqrt(precisions)
    weights *= 1 / (weights @ np.ones((len(losses), 1)))
    return weights.mT
