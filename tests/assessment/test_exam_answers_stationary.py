"""The answers to the questions on predicting a stationary series, found by other means."""

import numpy as np
from pytest import approx
from scipy import stats
from scipy.linalg import toeplitz
from scipy.signal import lfilter, lfiltic
from statsmodels.tsa.arima_process import arma_acovf
from statsmodels.tsa.stattools import levinson_durbin_pacf

from assessment.exams.bank import variants


def arma_covariance(ar, ma, n, variance=1):
    return toeplitz(arma_acovf(np.r_[1, -np.array(ar)], np.r_[1, ma], n, variance))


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


def test_conditioning_without_stationarity():
    for v in variants("conditioning_without_stationarity"):
        precision = np.linalg.inv(v.cov)
        left = np.linalg.inv(precision[1:, 1:])
        mean = v.mu[1:] - left @ precision[1:, 0] * (v.x - v.mu[0])
        change = np.array([-1, 1])
        assert v.left == approx(left) and v.mean == approx(mean)
        ends = stats.norm.interval(0.9, change @ mean, (change @ left @ change) ** 0.5)
        assert v.ends == approx(ends, abs=3e-3)


def test_level_and_zigzag():
    for v in variants("level_and_zigzag"):
        loadings = np.column_stack([np.ones(4), (-1) ** np.arange(1, 5)])
        covariance = loadings * [v.a, v.b] @ loadings.T
        (weight,), error = project(covariance, 1, [0])
        assert (v.forecast, v.v1) == approx((weight * v.x, error))
        assert covariance[:3, :3] @ [-7, 1, 7] == approx(covariance[:3, 3])


def test_recursion_to_order_three():
    for v in variants("recursion_to_order_three"):
        fits = [project(toeplitz(v.g), 0, range(1, n + 1)) for n in (1, 2, 3)]
        assert v.pacf == approx([weights[-1] for weights, _ in fits])
        assert v.v[1:] == approx([error for _, error in fits])
        assert v.two == approx(fits[1][0]) and v.three == approx(fits[2][0])
        assert v.forecast == approx(project(toeplitz(v.g), 3, range(3))[0] @ v.x)


def test_ar2_from_its_correlations():
    for v in variants("ar2_from_its_correlations"):
        expected = arma_covariance(v.phi, [], 4, v.variance)[0]
        assert v.g0 * np.array([1, *v.rho, v.rho3]) == approx(expected)


def test_order_from_sample_pacf():
    for v in variants("order_from_sample_pacf"):
        covariance = toeplitz(levinson_durbin_pacf([1, *v.pacf])[1])
        errors = [project(covariance, 0, range(1, p + 1))[1] for p in range(1, 7)]
        aic = v.n * np.log(errors) + 2 * np.arange(1, 7)
        assert v.aic == approx(aic) and v.by_aic == 1 + aic.argmin()
        assert np.diff(np.sort(aic))[0] > 0.15, "too close to call by hand"
        assert v.by_band == 6 and abs(v.pacf[5]) * v.n**0.5 > 1.96
        assert v.alarm == approx(stats.binom.sf(0, v.lags - 2, 0.05))


def test_backcasting():
    for v in variants("backcasting"):
        covariance = arma_covariance(v.phi, [], 3, v.s)
        (both, v2), (one, v1) = project(covariance, 0, [1, 2]), project(covariance, 0, [1])
        assert (v.back, v.s) == approx((v.mu + both @ (v.x - v.mu), v2))
        assert (v.alone, v.v1) == approx((v.mu + one[0] * (v.x[0] - v.mu), v1))


def test_innovations_of_three_values():
    for v in variants("innovations_of_three_values"):
        theta, variances = from_cholesky(v.cov)
        assert (v.t11, v.t22, v.t21) == approx(theta) and v.v == approx(variances)
        assert v.third == approx(project(v.cov, 2, [0, 1])[0] @ v.x)
        assert not np.allclose(v.cov, toeplitz(v.cov[0]))


def from_cholesky(covariance):
    factor = np.linalg.cholesky(covariance)
    return (factor / np.diag(factor))[np.tril_indices(3, -1)], np.diag(factor) ** 2


def assert_exact_predictions(v, covariance):
    for n in (1, 2):
        weights, error = project(covariance, n, range(n))
        assert (v.hat[n], v.v[n]) == approx((weights @ v.x[:n], error))


def test_ma1_beyond_invertibility():
    for v in variants("ma1_beyond_invertibility"):
        covariance = arma_covariance([], [v.theta], 30, v.s)
        assert_exact_predictions(v, covariance)
        weights, error = project(covariance, 29, range(29))
        assert (v.twin, v.limit) == approx((weights[-1], error))


def test_arma11_short_form():
    for v in variants("arma11_short_form"):
        covariance = arma_covariance([v.phi], [v.theta], 3)
        assert_exact_predictions(v, covariance)
        assert v.v[0] == approx(covariance[0, 0])


def test_likelihood_from_a_factor():
    for v in variants("likelihood_from_a_factor"):
        covariance = (v.factor @ v.factor.T).astype(float)
        assert_exact_predictions(v, covariance)
        assert v.likelihood == approx(stats.multivariate_normal(cov=covariance).logpdf(v.x))


def test_arma11_three_steps():
    for v in variants("arma11_three_steps"):
        ahead = lfilter(
            [1, v.theta],
            [1, -v.phi],
            np.zeros(3),
            zi=lfiltic([1, v.theta], [1, -v.phi], [v.d], [v.z]),
        )[0]
        covariance = arma_covariance([v.phi], [v.theta], 63, v.s)
        error = project(covariance, 62, range(60))[1]
        assert v.forecasts == approx(v.mu + ahead) and v.g0 == approx(covariance[0, 0])
        assert v.ends == approx(stats.norm.interval(0.95, v.mu + ahead[2], error**0.5), abs=1e-3)


def conditional(covariance, x):
    """Return the mean and covariance of the later values, given the first few."""
    n = len(x)
    weights = np.linalg.solve(covariance[:n, :n], covariance[:n, n:])
    return x @ weights, covariance[n:, n:] - covariance[n:, :n] @ weights


def test_forecasts_of_a_level():
    for v in variants("forecasts_of_a_level"):
        mean, errors = conditional(arma_covariance([v.phi], [], 3, v.s), [v.last - v.before])
        assert v.levels == approx(v.last + mean.cumsum())
        assert (v.error, v.wrong, v.shared) == approx((errors.sum(), errors.trace(), errors[0, 1]))
        misses = 2 * stats.norm.sf(v.half / np.sqrt([errors[0, 0], errors.sum()]))
        assert misses.sum() == approx(1 - v.level / 100, abs=1e-3)


def test_truncated_arma11():
    for v in variants("truncated_arma11"):
        shocks = lfilter([1, -v.phi], [1, v.theta], [*v.x, *v.forecasts])
        assert shocks == approx([*v.z, 0, 0])
        assert v.pi == approx(lfilter([1, -v.phi], [1, v.theta], [1, 0, 0, 0])[1:])


def test_total_of_three_forecasts():
    for v in variants("total_of_three_forecasts"):
        mean, errors = conditional(arma_covariance(v.phi, [], 5, v.s), v.x)
        assert (v.total, v.error) == approx((mean.sum(), errors.sum()))
        assert v.correlation == approx(errors[0, 1] / (errors[0, 0] * errors[1, 1]) ** 0.5)
