"""The answers to the questions on FORLAP, its case study, trends and coherence, by other means."""

import numpy as np
from pytest import approx
from scipy import signal, stats
from scipy.linalg import toeplitz

import lswbook as lb
from assessment.exams.bank import variants


def haar_autocovariance(spectrum, max_lag):
    return lb.lsw.local_autocovariance(np.array(spectrum, float)[:, None], max_lag)[0]


def correlation(matrix):
    return matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1])


def test_two_lags_under_a_rising_spectrum():
    for v in variants("two_lags_under_a_rising_spectrum"):
        for s, t in np.ndindex(3, 3):
            power = np.interp((s + t) / 2, range(3), v.S1)
            assert v.B[s, t] == approx(haar_autocovariance([power, v.S2], 2)[abs(s - t)])
        best = lb.linear.best_linear_prediction(v.B, v.x)
        assert (v.forecast, v.error) == approx((best.mean[0], best.covariance[0, 0]))
        assert v.forecast == approx(v.b1 * v.x[1] + v.b2 * v.x[0])
        assert v.half == approx(stats.norm.ppf(0.975, scale=v.error**0.5), rel=1e-3)


def test_leaping_spectrum():
    for r in np.geomspace(0.01, 100, 200):
        definite = np.linalg.eigvalsh([[1, -(1 + r) / 4], [-(1 + r) / 4, r]]).min() > 0
        assert definite == (abs(r - 7) < 4 * 3**0.5)
    for v in variants("leaping_spectrum"):
        assert v.off == approx(haar_autocovariance([(v.now + v.next) / 2], 1)[1])
        B, b = np.array([[v.now, v.off], [v.off, v.next]]), np.array([v.weight, -1])
        assert B @ b == approx([0, -v.claim]) and v.claim < 0
        assert v.held == approx(toeplitz(haar_autocovariance([v.next], 1)))
        best = lb.linear.best_linear_prediction(v.held, [v.x])
        assert v.forecast == approx(best.mean[0])
        assert v.half == approx(stats.norm.ppf(0.95) * best.covariance[0, 0] ** 0.5, rel=1e-3)


def test_order_and_window():
    winners = set()
    for v in variants("order_and_window", 40):
        significant = 2 * stats.norm.sf(8 * abs(v.pacf)) < 0.05
        assert significant[v.p - 1] and not significant[v.p :].any() and not significant[1]
        for claim, score in zip([v.short, v.long], v.scores, strict=True):
            terms = -2 * stats.norm.logpdf(v.errors, scale=claim**0.5) - np.log(2 * np.pi)
            assert score == approx(np.polyval(terms, 0.5))
        assert abs(v.scores[0] - v.scores[1]) > 0.02
        winners.add(v.winner)
    assert winners == {"short", "long"}


def test_levels_from_second_differences():
    for v in variants("levels_from_second_differences"):
        polynomial = np.convolve([1, -v.phi], [1, -2, 1])
        start = signal.lfiltic([1], polynomial, v.y[::-1])
        assert v.levels == approx(signal.lfilter([1], polynomial, np.zeros(3), zi=start)[0])
        psi = signal.lfilter([1], polynomial, [1, 0, 0])
        assert v.weights == approx(psi[::-1]) and v.std_err == approx(v.sigma * (psi @ psi) ** 0.5)
        errors = v.sigma * np.tril(toeplitz(lb.linear.psi_weights([v.phi], [], 3)))
        assert v.careless == approx(np.linalg.norm(errors.T * [3, 2, 1]))
        assert v.careless > v.std_err


def test_variance_that_compounds():
    for v in variants("variance_that_compounds", 40):
        variances = v.g ** np.arange(300)
        assert v.ratios**2 == approx([v.g**300 / variances[-M:].mean() for M in v.windows])
        assert 2 * stats.norm.cdf(v.point) - 1 < 0.75
        for half, mean, calm in zip([v.narrow, v.wide], v.means, v.calm, strict=True):
            scores = lb.evaluation.interval_score(v.outcomes, [-half] * 5, [half] * 5, 95)
            assert (mean, calm) == approx((scores.mean(), scores[:4].mean()))


def test_clipping_a_strong_zigzag():
    for v in variants("clipping_a_strong_zigzag"):
        gamma = lb.linear.arma_autocovariance([v.rho], [], v.best**0.5, 2)
        assert gamma[0] == approx(v.c0) and v.S[1] < 0
        assert haar_autocovariance(v.S, 1) == approx(gamma[:2])
        clipped = lb.linear.durbin_levinson(haar_autocovariance([v.S[0], 0], 1))
        assert v.claim == approx(clipped.variances[1]) and v.claim > v.true
        errors = lb.linear.arma_autocovariance([v.rho], -clipped.coefficients, v.best**0.5, 1)
        assert (v.true, v.correlation) == approx((errors[0], errors[1] / errors[0]))


def test_band_for_a_running_mean():
    for v in variants("band_for_a_running_mean"):
        differences = np.diff(np.eye(v.m + 1), axis=0)
        form = v.estimate * differences.T @ differences / (2 * v.m)
        std_err = np.sqrt(2 * np.trace(form @ form))
        assert v.normal == approx(stats.norm.interval(0.95, v.estimate, std_err), rel=1e-3)
        skewed = stats.lognorm.interval(0.95, std_err / v.estimate, scale=v.estimate)
        assert v.skewed == approx(skewed, rel=1e-3)


def test_spectrum_from_differences():
    for v in variants("spectrum_from_differences"):
        assert approx(lb.lsw.inner_product_matrix(2, differences=1, lag=1)) == v.D
        wavelets = lb.lsw.discrete_wavelets(8)
        added = np.array([(psi @ np.arange(len(psi)) * v.slope) ** 2 for psi in wavelets])
        assert np.argmax(added > 1) + 1 == v.scale
        for psi, mean in zip(wavelets, v.means, strict=False):
            taps = np.convolve(psi, [1, -1])
            assert mean == approx(taps @ toeplitz(haar_autocovariance(v.S, len(psi))) @ taps)


def test_dating_a_jump():
    for v in variants("dating_a_jump", 40):
        left = [k * v.y[:k].var() + (6 - k) * v.y[k:].var() for k in (2, 3, 4)]
        assert v.before == approx(6 * v.y.var()) and v.before - v.gains == approx(left)
        assert v.date == 3 + np.argmin(left) and v.after == approx(min(left))
        assert v.fall > v.charge


def test_chain_of_three_series():
    for v in variants("chain_of_three_series"):
        assert v.inverse @ v.S == approx(np.eye(3))
        for other, given, expected in [(1, 2, v.partial), (2, 1, 0)]:
            pair = np.ix_([0, other], [0, other])
            left = v.S - np.outer(v.S[given], v.S[given]) / v.S[given, given]
            assert correlation(left[pair]) == approx(expected)
            assert correlation(v.S[pair]) == approx(v.coherences[other - 1])


def test_correcting_a_coherence():
    for v in variants("correcting_a_coherence"):
        S = np.tensordot(np.linalg.inv(lb.lsw.inner_product_matrix(2)), [v.I1, v.I2], 1)
        assert S[0] == approx(v.S1) and np.linalg.eigvalsh(S).min() > 0
        assert (v.corrected, v.uncorrected) == approx((correlation(S[0]), correlation(v.I1)))
        assert v.uncorrected < 0 < v.corrected
        odds = (1 + v.band) / (1 - v.band) * (1 - v.corrected) / (1 + v.corrected)
        ends = stats.norm.interval(0.95, scale=(v.variance / v.N) ** 0.5)
        assert np.log(odds) / 2 == approx(ends, rel=1e-3)


def test_coherence_of_an_echo():
    for v in variants("coherence_of_an_echo"):
        for psi, expected in zip(lb.lsw.discrete_wavelets(5), v.coherences, strict=True):
            # The weights of the two coefficients on the values of U, and then on the noise.
            first = np.r_[np.zeros(v.delay), psi, 0 * psi]
            second = np.r_[v.a * psi, np.zeros(v.delay), v.noise**0.5 * psi]
            assert first @ second / np.linalg.norm(second) == approx(expected)
