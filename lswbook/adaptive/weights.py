"""Weighting the experts by their past scores."""

from __future__ import annotations

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.core.checks import Floats
from lswbook.core.history import Mask


def log_densities(errors: Floats, variances: Floats, degrees_of_freedom: float) -> Floats:
    """Return the log of Student's t density with these variances, less a constant."""
    nu = degrees_of_freedom
    return np.asarray(
        -np.log(variances) / 2 - (nu + 1) / 2 * np.log1p(errors**2 / variances / (nu - 2))
    )


def fixed_share(likelihoods: Floats, priors: Floats, shares: Floats) -> Floats:
    """Return the weights before each value and after the last, as times by sets by experts.

    Each set of weights has its own likelihoods, prior and share. After a value they are updated by
    Bayes' rule. Then the share goes back to the prior, so that an expert who was wrong can recover.
    """
    weights = np.empty((len(likelihoods) + 1, *priors.shape))
    weights[0], kept, returned = priors, 1 - shares, shares * priors
    for t, likelihood in enumerate(likelihoods):
        posterior = weights[t] * likelihood
        weights[t + 1] = posterior * (kept / posterior.sum(axis=1, keepdims=True)) + returned
    return weights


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
    weights = fixed_share(np.exp(-rates * losses.T[:, None]), priors, shares).transpose(1, 2, 0)
    if variances is not None:
        # Sharing keeps even a hopeless expert in play. Its own variance then keeps it from harm.
        weights = weights * variances ** -np.array([c.precision, 0.5])[:, None, None]
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
