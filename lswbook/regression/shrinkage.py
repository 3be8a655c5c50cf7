"""Least squares in which the calendar's coefficients are shrunk by as much as the data advise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lswbook.core.checks import Floats
from lswbook.regression.design import Term

ROUNDS = 20
DEPARTURE = 0.5  # before the data speak, a holiday departs from the common effect by this share


def prior_precisions(gram: Floats, moments: Floats, noise: float, terms: Sequence[Term]) -> Floats:
    """Return the ridge penalty of each column: 0 for the user's, which come first.

    The coefficients of a group are taken as N(0, v), and v is estimated by empirical Bayes: it is
    their sum of squares over the number of them that the data determine. Each group has one
    pseudo-coefficient besides, which is 0, or `DEPARTURE` of the effect from which it departs.
    """
    free, names = len(gram) - len(terms), [term.name for term in terms]
    penalties = np.zeros(len(gram))
    if not terms:
        return penalties
    group = np.unique([term.group for term in terms], return_inverse=True)[1]
    departs = np.array([term.about in names for term in terms])
    about = free + np.array([names.index(t.about) if t.about in names else 0 for t in terms])
    sizes = np.diag(gram)[free:]
    least = 1e-4 * noise / max(sizes.max(), 1.0)
    variances = np.full(len(terms), 100 * noise + 1.0)
    for _ in range(ROUNDS):
        penalties[free:] = noise / variances
        inverse = symmetric_inverse(gram + np.diag(penalties))
        beta = inverse @ moments
        determined = np.clip(1 - penalties * np.diag(inverse), 0, 1)[free:]
        squares = np.bincount(group, beta[free:] ** 2)[group]
        squares += departs * (DEPARTURE * beta[about]) ** 2
        variances = squares / (np.bincount(group, determined)[group] + departs + 1e-9) + least
    penalties[free:] = noise / variances
    return penalties


def symmetric_inverse(matrix: Floats) -> Floats:
    """Invert a positive matrix whose rows may differ greatly in size."""
    sizes = np.sqrt(np.diag(matrix)) + 1e-150
    scale = np.outer(sizes, sizes)
    return np.asarray(np.linalg.inv(matrix / scale + 1e-14 * np.eye(len(matrix))) / scale)
