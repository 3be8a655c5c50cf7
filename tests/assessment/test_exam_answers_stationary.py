"""The answers to the questions on predicting a stationary series, found by other means."""

import numpy as np
from pytest import approx
from scipy import stats
from scipy.linalg import toeplitz

from assessment.exams.bank import variants


def project(covariance, target, used):
    """Return the weights and the mean squared error of a projection, by a dense solve."""
    used = list(used)
    weights = np.linalg.solve(covariance[np.ix_(used, used)], covariance[used, target])
    return weights, covariance[target, target] - weights @ covariance[used, target]


def test_prediction_from_two_values():
    for v in variants("prediction_from_two_values"):
        weights, error = project(toeplitz(v.g), 2, [0, 1])
        mean = v.mu + weights @ (v.x - v.mu)
        assert (*v.a, v.forecast, v.v2) == approx((*weights[::-1], mean, error))
        assert v.ends == approx(stats.norm.interval(0.95, mean, error**0.5), abs=1e-3)


def test_quadratic_dependence():
    x, mass = np.polynomial.hermite_e.hermegauss(8)
    mass /= mass.sum()
    for v in variants("quadratic_dependence"):
        curve = np.polynomial.Polynomial([-v.c, v.b, v.c])
        line = np.polynomial.Polynomial.fit(x, curve(x), 1, w=mass**0.5)
        error = mass @ (curve(x) - line(x)) ** 2 + v.s
        assert (v.best, v.linear, v.v1) == approx((curve(v.x), line(v.x), error))
