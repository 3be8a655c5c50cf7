"""The answers to the questions on seasonal patterns that change, found by other means."""

import numpy as np
import statsmodels.api as sm
from pytest import approx
from scipy import stats
from scipy.linalg import solve_discrete_lyapunov
from scipy.optimize import isotonic_regression
from scipy.signal import freqz, group_delay, lfilter
from statsmodels.stats.multivariate import test_mvmean as hotelling_test

from assessment.exams.bank import variants
from lswbook.seasonal import coherence, demodulate

HAAR = np.array([[1, -1, 0, 0], [0, 0, 1, -1], [1, 1, -1, -1], [1, 1, 1, 1]])
HAAR = HAAR / np.linalg.norm(HAAR, axis=1, keepdims=True)


def sample_with(means, covariance, rows):
    """Return a sample that has exactly these moments."""
    noise = np.random.default_rng(0).normal(size=(rows, len(means)))
    white = np.linalg.qr(noise - noise.mean(axis=0))[0] * np.sqrt(rows - 1)
    return means + white @ np.linalg.cholesky(covariance).T


def test_quarterly_demodulates():
    t, fine = np.arange(1, 18), np.linspace(8, 12, 4001)
    for v in variants("quarterly_demodulates"):
        x = v.level + v.amplitude * np.cos(np.pi * t / 2 - v.phase) + v.zigzag * (-1.0) ** t
        found = demodulate(x, window=4, passes=1, period=4).demodulates.iloc[8].to_numpy()
        assert found == approx([v.level, v.re + 1j * v.im, v.zigzag]) and x[8] == approx(v.x9)
        assert fine[np.cos(np.pi * fine / 2 - v.phase).argmax()] == approx(v.peak, abs=1e-3)
        x[[4, 12]] = v.x5, v.x13
        assert demodulate(x, period=4, passes=2).remodulate().iloc[8] == approx(v.smoothed)


def test_window_that_misses_the_period():
    t = np.arange(1, 202)
    for v in variants("window_that_misses_the_period"):
        one, too_few, enough = (
            demodulate(0.0 * t + v.level, [v.omega], window=v.window, passes=r).amplitude.iat[
                100, 0
            ]
            for r in (1, v.passes - 1, v.passes)
        )
        assert one == approx(v.ghost) and too_few >= 1 > enough
        phase = demodulate(np.cos(2 * np.pi * t / v.cycle), [v.omega], passes=4).phase
        assert phase.iat[90, 0] - phase.iat[110, 0] == approx(v.fall, abs=1e-3)


def test_power_of_a_demodulate():
    for v in variants("power_of_a_demodulate"):
        on_shocks = np.convolve(np.exp(1j * np.pi / 3 * np.arange(3)) / 3, [v.theta, 1])
        power = v.variance * np.sum(np.abs(on_shocks) ** 2)
        density = v.variance * abs(freqz([1, v.theta], worN=[np.pi / 3])[1][0]) ** 2 / (2 * np.pi)
        assert (v.power, v.expected, v.truth) == approx((power, power * 1.5 / np.pi, density))
        spectrum = v.a + v.b * np.arange(1, v.n + 12)
        assert (v.average, v.later) == approx((spectrum[: v.n].mean(), spectrum[-1]))


def test_cartesian_band():
    t = np.array([21, 22])
    for v in variants("cartesian_band"):
        a, b = complex(*v.a), complex(*v.b)
        residual = complex(*v.last) - a - 20 * b
        z = a + b * t + lfilter([1], [1, -v.products / v.squares], [residual, 0, 0])[1:]
        assert v.z @ [1, 1j] == approx(z)
        assert v.adds == approx(2 * abs(z) * np.cos(np.pi * t / 2 - np.angle(z)))


def test_errors_without_a_model():
    weights = np.array([23, 1]) @ np.linalg.pinv(np.vander(np.arange(1, 21), 2))
    for v in variants("errors_without_a_model"):
        rising = isotonic_regression(v.q, weights=v.counts).x
        assert v.v == approx(rising) and v.pair < v.q[1]
        assert v.std_err**2 == approx(rising[2] + v.long_run * weights @ weights)


def test_first_order_recursion():
    for v in variants("first_order_recursion"):
        system = [0, v.b], [1, -v.a]
        assert abs(freqz(*system, worN=[0, 2 * np.pi / v.cycle])[1]) == approx([1, v.gain])
        assert group_delay(system, [0.0])[1] == approx([v.delay])
        power, phase, other = (
            lfilter([1], system[1], [start, 0, 0])[2]
            for start in (v.power, v.phase, v.phase + 2 * np.pi)
        )
        assert complex(*v.y) == approx(power**0.5 * np.exp(1j * phase)) and v.other == approx(other)


def test_haar_bank_of_quarters():
    for v in variants("haar_bank_of_quarters"):
        assert v.xi @ HAAR == approx(v.x) and v.xi @ v.xi == approx(v.power)
        years = sample_with(v.means, np.diag(v.variances), v.periods) @ HAAR
        found = coherence(years.ravel(), 4, HAAR)
        assert v.coherence == approx(found.coherence) and v.statistic == approx(found.statistic)
        kept = HAAR[found.select(0.05)]
        assert v.pattern == approx(kept.T @ kept @ years.mean(axis=0))


def test_correlated_fourier_pair():
    for v in variants("correlated_fourier_pair"):
        correlation = np.array([[1, v.rho], [v.rho, 1]])
        pair = sample_with(v.means, correlation * np.outer(*[v.variances**0.5] * 2), v.periods)
        assert v.t == approx(stats.ttest_1samp(pair, 0).statistic)
        exact = hotelling_test(pair)
        assert (v.hotelling, v.p) == approx((exact.t2, exact.pvalue))
        assert stats.chi2.sf(v.statistic, 2) < 0.05 < v.p
        assert v.limit_variance == approx(2 * np.trace(correlation @ correlation))


def test_entropy_of_two_banks():
    for v in variants("entropy_of_two_banks"):
        haar = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
        powers = [np.diag(haar @ v.moments @ haar.T), np.linalg.eigvalsh(v.moments)[::-1]]
        assert np.array([v.haar, v.eigenvalues]) == approx(np.array(powers))
        assert v.entropy == approx(stats.entropy(powers, axis=1))


def test_day_and_night():
    for v in variants("day_and_night"):
        n = 200  # starts with a day and ends with a night, long after the start is forgotten
        loadings = np.linalg.inv(np.eye(n) - np.diag(np.resize(v.phi, n)[1:], -1))
        covariance = (loadings * np.resize(v.shocks, n) @ loadings.T)[-5:-1, -5:-1]
        slopes = covariance[0, 1:] / covariance[0, 0]
        assert v.forecasts == approx(np.resize(v.mu, 3) + slopes * (v.x - v.mu[1]))
        assert v.errors == approx(np.diag(covariance)[1:] - slopes * covariance[0, 1:])
        assert (v.night, v.day) == approx(np.diag(covariance)[:2])


def test_high_c_with_two_waveforms():
    for v in variants("high_c_with_two_waveforms"):
        assert solve_discrete_lyapunov(v.phi, v.sigma) == approx(v.r0)
        assert np.linalg.eigvalsh(v.sigma).min() > 0
        kept, rest = HAAR[[3, 2]], HAAR[:2]
        within = kept.T @ v.r0 @ kept + v.noise * rest.T @ rest
        between, mean = kept.T @ v.r1 @ kept, v.mu @ kept
        slopes = between @ np.linalg.inv(within)
        assert v.forecast == approx(mean + slopes @ (v.x - mean)) and v.limit == approx(mean)
        assert v.variance == approx((within - slopes @ between.T)[0, 0])


def test_waveforms_worth_keeping():
    for v in variants("waveforms_worth_keeping"):
        mean, covariance = v.means @ HAAR, HAAR.T * v.variances @ HAAR
        errors = {}
        for keep in np.ndindex(2, 2, 2, 2):
            project = HAAR.T * keep @ HAAR
            bias = mean - project @ mean
            errors[keep] = bias @ bias + np.trace(project @ covariance) / v.periods
        assert min(errors, key=errors.get) == (1, 1, 0, 0) and v.enough > v.periods
        both = np.array([errors[1, 1, 1, 1], errors[1, 1, 0, 0]])
        assert (v.full, v.best) == approx(both)
        assert v.mse == approx(np.diag(covariance).mean() + both / 4)


def test_level_hides_shape():
    for v in variants("level_hides_shape"):
        level = v.errors.mean(axis=1, keepdims=True)
        shape = v.errors - level
        mixes = [(1, 1), (1, 1 + v.worse / 100), (0.5, 1), (1, 0.5)]
        expected = [np.sqrt(np.mean((a * level + b * shape) ** 2)) for a, b in mixes]
        assert (v.rmse, v.rival, *v.halved) == approx(expected)
        assert v.levels == approx(level.ravel())


def test_leaking_line():
    design = np.vander(np.arange(1.0, 6), 2)
    for v in variants("leaking_line"):
        honest, leaked = sm.OLS(v.y[:4], design[:4]).fit(), sm.OLS(v.y, design).fit()
        assert v.errors == approx([v.y[4] - honest.params @ design[4], leaked.resid[4]])
        assert (v.slope, v.tilt) == approx((honest.params[0], leaked.params[0]))
        leverage = design[4] @ honest.normalized_cov_params @ design[4]
        assert v.std_err**2 == approx(v.variance * (1 + leverage))
