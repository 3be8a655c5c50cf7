"""The answers to the questions on the classical toolkit, found by other means."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from pytest import approx, mark
from scipy import optimize, signal, stats
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acf, arma_acovf
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter
from statsmodels.tsa.stattools import kpss

from assessment.exams.bank import variants

CIRCLE = np.linspace(-np.pi, np.pi, 512, endpoint=False)


def ar1_covariance(phi, n, variance=1):
    return toeplitz(arma_acovf([1, -phi], [1], n, variance))


def test_ar1_from_four_values():
    def profile(x, phi):
        def minus(log_variance):
            return -stats.multivariate_normal.logpdf(x, cov=shape * np.exp(log_variance))

        shape = ar1_covariance(phi, 4)
        return -optimize.minimize_scalar(minus, bounds=(-3, 6)).fun

    for v in variants("ar1_from_four_values", 6):
        assert v.gain == approx(profile(v.x, v.phi) - profile(v.x, 0))
        assert v.squares == approx(sm.OLS(v.x[1:], v.x[:-1]).fit().params[0]) and v.squares > 1
        assert v.walker == approx(np.divide(*np.correlate(v.x, v.x, "full")[[4, 3]]))


def test_nearly_cancelling_roots():
    for v in variants("nearly_cancelling_roots"):
        z = np.exp(-1j * CIRCLE)  # Whittle's information, from the slopes of the log spectrum
        slopes = 2 * np.real([z / (1 - v.phi * z), z / (1 + v.theta * z)])
        information = v.n * slopes @ slopes.T / (2 * len(z))
        assert v.errors == approx(np.sqrt(np.diag(np.linalg.inv(information))))
        assert v.alone == approx(information[0, 0] ** -0.5)
        assert abs(v.phi) + v.half > 1


def test_criteria_and_residuals():
    measures = sm.tools.eval_measures
    for v in variants("criteria_and_residuals", 40):
        assert v.aicc == approx(
            [measures.aicc(x, v.n, k) for x, k in zip(v.l, (3, 4, 5), strict=True)]
        )
        assert v.bic == approx(
            [measures.bic(x, v.n, k) for x, k in zip(v.l, (3, 4, 5), strict=True)]
        )
        assert v.statistic == approx(sm.tsa.q_stat(v.rho, v.n)[0][-1])
        assert (v.verdict == "rejected") == (stats.chi2.sf(v.statistic, 3) < 0.05)


def test_ma1_by_moments_and_squares():
    for v in variants("ma1_by_moments_and_squares"):
        assert [arma_acf([1], [1, t], 2)[1] for t in (v.theta, v.other)] == approx([v.rho] * 2)
        assert abs(v.theta) < 1
        assert v.sum == approx(np.sum(signal.lfilter([1], [1, v.trial], v.x) ** 2))
        assert v.error == approx((v.n * ar1_covariance(-v.trial, 2)[0, 0]) ** -0.5)


def pinball(p, quantile, x):
    return (x - quantile) * (p - (x < quantile))


def test_two_interval_forecasters():
    for v in variants("two_interval_forecasters"):
        tail = (1 - v.level / 100) / 2
        for half, score, coverage in zip(v.half, v.scores, (0.6, 1), strict=True):
            losses = pinball(tail, v.centre - half, v.x) + pinball(1 - tail, v.centre + half, v.x)
            assert score == approx(losses.mean() / tail)
            assert np.mean(abs(v.x - v.centre) <= half) == coverage
        assert ("Ann" in v.verdict) == (v.scores[0] < v.scores[1])
        assert v.spread == approx(20 * stats.binom.std(5, v.level / 100))


def test_diebold_mariano_two_steps():
    for v in variants("diebold_mariano_two_steps", 40):
        covariance = toeplitz(np.r_[v.g0, v.g1, np.zeros(v.m - 2)])
        exact = v.mean / covariance.mean() ** 0.5
        assert v.statistic == approx(exact, rel=0.006)
        assert ("luck" in v.verdict) == (2 * stats.norm.cdf(exact) > 0.05)
        assert v.naive == approx(v.mean * v.m / covariance.trace() ** 0.5) and v.naive < -1.96


def test_scores_of_a_discrete_forecast():
    for v in variants("scores_of_a_discrete_forecast"):
        between = v.chances @ abs(np.subtract.outer(v.values, v.values)) @ v.chances
        assert v.crps == approx(v.chances @ abs(v.values - v.x) - between / 2)
        best = min(v.values, key=lambda c: v.chances @ pinball(v.p, c, v.values))
        assert (v.quantile, v.loss) == approx((best, pinball(v.p, best, v.x)))
        assert v.x not in v.values


def test_breaches_of_a_quantile():
    for v in variants("breaches_of_a_quantile"):
        fitted, promised = stats.binom.logpmf(v.k, v.m, [v.k / v.m, v.p])
        assert (v.statistic, v.spread) == approx(
            (2 * (fitted - promised), stats.binom.std(v.m, v.p))
        )
        assert (v.verdict == "rejected") == (stats.chi2.sf(v.statistic, 1) < 0.05)


@mark.filterwarnings("ignore:The test statistic is outside", "ignore:kpss currently returns")
def test_unit_root_tests():
    for v in variants("unit_root_tests"):
        r = v.xy / (v.xx * v.yy) ** 0.5
        assert v.statistic == approx(r * ((v.n - 2) / (1 - r**2)) ** 0.5)
        assert v.kpss == approx(kpss(v.y, nlags=0)[0])


def test_permanent_effect_of_a_shock():
    for v in variants("permanent_effect_of_a_shock"):
        weights = signal.lfilter([1, v.theta], [1, -1], np.eye(v.h + 1)[0])
        mean = v.y + v.h * v.drift + (weights[-1] - weights[0]) * v.z
        ends = stats.norm.interval(0.95, mean, (v.s * weights[:-1] @ weights[:-1]) ** 0.5)
        assert v.ends == approx(ends, abs=1e-3) and v.effect == approx(weights[-1])
        assert v.long_run == approx(arma_acovf([1], [1, v.theta], 2, v.s) @ [1, 2])


def test_quarterly_airline_model():
    for v in variants("quarterly_airline_model"):
        ar, ma = (
            np.convolve([1, -1], [1, 0, 0, 0, -1]),
            np.convolve([1, v.theta], [1, 0, 0, 0, v.seasonal]),
        )
        assert arma_acf([1], ma, 7)[1:] == approx(v.acf)
        assert v.forecast == approx(signal.lfiltic(ma, ar, v.y[::-1], v.z[::-1])[0])


def test_seasonal_logarithms():
    for v in variants("seasonal_logarithms"):
        trend = sm.tsa.seasonal_decompose(np.r_[v.logs, 0, 0, 0], period=4).trend[2]
        assert (v.trend, v.excess) == approx((trend, 100 * np.exp(v.logs[2]) / np.exp(trend) - 100))
        law = stats.lognorm(v.s, scale=np.exp(v.mu))
        assert (v.median, v.mean, *v.ends) == approx(
            (law.median(), law.mean(), *law.interval(0.95)), rel=1e-4
        )


def test_promotion_with_ar1_errors():
    for v in variants("promotion_with_ar1_errors"):
        covariance = ar1_covariance(v.phi, 5, v.s)
        fit = sm.GLS(v.y, v.f, sigma=covariance[:4, :4]).fit()
        assert (v.beta, v.c) == approx((fit.params[0], fit.normalized_cov_params[0, 0]))
        vague = covariance + 1e7 * np.outer([*v.f, 1], [*v.f, 1])  # a flat prior on beta
        weights = np.linalg.solve(vague[:4, :4], vague[:4, 4])
        assert (v.forecast, v.error) == approx(
            (weights @ v.y, vague[4, 4] - weights @ vague[:4, 4]), rel=1e-4
        )


def test_inflated_t_ratio():
    for v in variants("inflated_t_ratio"):
        f = v.a ** np.arange(200)  # its sums of lagged products fall as the question says
        errors = ar1_covariance(1 - v.watson / 2, 200)
        factor = f @ errors @ f / (f @ f * errors[0, 0])
        assert v.right == approx(v.b / v.error / factor**0.5)


def test_one_harmonic():
    for v in variants("one_harmonic"):
        angle = np.pi / 2 * np.arange(1, v.n + 2)
        design = np.column_stack([np.ones(v.n + 1), np.cos(angle), np.sin(angle)])
        fit = sm.OLS(np.tile(v.means, v.years), design[:-1]).fit()
        assert (v.level, v.a, v.b, v.forecast) == approx((*fit.params, design[-1] @ fit.params))
        assert v.error == approx(v.s * (1 + design[-1] @ fit.normalized_cov_params @ design[-1]))


def test_shrunken_holidays():
    for v in variants("shrunken_holidays", 40):
        assert v.tau > 0
        assert v.tau + v.s / v.seen == approx(stats.norm.fit(v.effects, floc=0)[1] ** 2)
        beta = np.linspace(-60, 60, 1201)
        weights = np.exp(-(beta**2) / (2 * v.tau) - v.seen * (v.effects[0] - beta) ** 2 / (2 * v.s))
        assert v.shrunk == approx(np.average(beta, weights=weights))
        assert v.error == approx(np.average((beta - v.shrunk) ** 2, weights=weights))


def kalman(x, noise, step, mean, variance, design=None):
    model = KalmanFilter(
        1, 1, transition=[[1]], selection=[[1]], obs_cov=[[noise]], state_cov=[[step]], tolerance=0
    )
    model.bind(np.array(x, dtype=float))
    model["design"] = np.ones((1, 1)) if design is None else np.reshape(design, (1, 1, -1)) * 1.0
    model.initialize_known(np.array([mean]), np.array([[variance]]))
    return model.filter()


def test_local_level_with_a_gap():
    for v in variants("local_level_with_a_gap"):
        run = kalman([v.x[0], np.nan, v.x[1], np.nan, 0], v.noise, v.step, v.mu, v.start)
        assert (v.m1, v.m3) == approx(run.filtered_state[0, [0, 2]])
        assert (v.p1, v.p3) == approx(run.filtered_state_cov[0, 0, [0, 2]])
        assert v.error == approx(run.forecasts_error_cov[0, 0, 4])


def test_steady_gain():
    for v in variants("steady_gain"):
        run = kalman([v.start] * 100 + [*v.x, 0], v.noise, v.step, v.start, 1)
        assert (v.alpha, v.second) == approx((run.kalman_gain[0, 0, -1], run.forecasts[0, -1]))
        assert v.variance == approx(run.forecasts_error_cov[0, 0, -1])
        assert v.rho == approx(arma_acf([1], [1, v.theta], 2)[1])


def test_holt_winters_step():
    for v in variants("holt_winters_step"):
        # The state is the level, the slope, and the seasonal effects in the order of their use.
        move = np.zeros((6, 6))
        move[:2, :2], move[2:, 2:] = [[1, 1], [0, 1]], np.roll(np.eye(4), 1, axis=1)
        read, gains = np.array([1, 1, 1, 0, 0, 0]), np.array([v.alpha, v.beta, 0, 0, 0, v.gamma])
        state = np.array([v.level, v.slope, *v.season])
        state = move @ state + gains * (v.x - read @ state)
        ahead = np.array([read @ np.linalg.matrix_power(move, h) for h in range(4)])
        assert v.forecasts == approx(ahead[2:] @ state)
        assert v.error == approx(v.s**2 * (1 + np.sum((ahead[:3] @ gains) ** 2)))


def test_walking_coefficient():
    for v in variants("walking_coefficient"):
        run = kalman([v.x[1], 0], 1, v.step, v.phi, v.p, design=v.x)
        assert (v.new, v.after) == approx(
            (run.filtered_state[0, 0], run.filtered_state_cov[0, 0, 0])
        )
        assert (v.forecast, v.error) == approx(
            (run.forecasts[0, 1], run.forecasts_error_cov[0, 0, 1])
        )


def test_three_point_filter():
    t = np.arange(200)
    for v in variants("three_point_filter"):
        for period, factor in ((v.period, v.out / v.size), (2, v.top), (v.removed, 0)):
            wave = np.cos(2 * np.pi * t / period)
            assert np.convolve(wave, [v.side, v.middle, v.side], "valid") == approx(
                factor * wave[1:-1]
            )
        angles = 2 * np.pi * t[:: v.every]
        assert np.cos(angles / v.period) == approx(np.cos(angles / v.seen)) and v.top < 0


def test_periodogram_of_six_values():
    for v in variants("periodogram_of_six_values"):
        _, power = signal.periodogram(v.x * 1.0, scaling="spectrum")
        assert (v.amplitude**2 / 2, v.share) == approx((power[2], 100 * power[2] / power.sum()))
        assert v.ordinate == approx(signal.periodogram(v.x * 1.0)[1][2] / (4 * np.pi))
        total = np.fft.fft(np.roll(v.x, 1))[2]
        assert total == approx(v.real + 1j * 3**0.5 * v.imaginary)


def test_arma11_spectrum():
    for v in variants("arma11_spectrum"):
        _, transfer = signal.freqz([1, v.theta], [1, -v.phi], [0, np.pi / 2, np.pi])
        assert v.heights == approx(v.s * abs(transfer) ** 2)
        assert (v.where == "low") == (v.heights[0] > v.heights[2])
        covariance = toeplitz(
            arma_acovf([1, -v.phi], np.convolve([1, v.theta], [1, v.scale]), 60, v.s)
        )
        assert v.error == approx(1 / np.linalg.inv(covariance)[-1, -1])


def test_band_for_a_spectrum():
    for v in variants("band_for_a_spectrum"):
        below = stats.gamma.cdf(v.ordinates.sum(), v.k, scale=v.ends)
        assert below == approx([0.975, 0.025], abs=3e-4)
        frequencies = np.fft.rfftfreq(v.n)
        assert (v.period, v.width) == approx((1 / frequencies[v.j], 2 * np.pi * frequencies[v.k]))


def test_garch_variance_forecast():
    squares = np.random.default_rng(0).chisquare(1, (9, 50_000))
    for v in variants("garch_variance_forecast"):
        variance = v.a0 + v.a1 * v.x**2 + v.b1 * v.today
        assert stats.norm.cdf(-v.risk, scale=variance**0.5) == approx(0.01, rel=2e-3)
        for square in squares[: v.h - 1]:
            variance = v.a0 + (v.a1 * square + v.b1) * variance
        assert v.later == approx(variance.mean(), abs=4 * stats.sem(variance))
        assert (v.a1 + v.b1) ** v.half_life == approx(0.5)


def test_arch1_moments():
    for v in variants("arch1_moments"):
        # The variance is a sum of products of independent factors; add up their joint moments.
        k = np.arange(150)
        shared, apart = np.minimum.outer(k, k), abs(np.subtract.outer(k, k))
        fourth = v.a0**2 * np.sum((3 * v.a1**2) ** shared * v.a1**apart)
        mean = v.a0 * np.sum(v.a1**k)
        assert (v.mean, v.kurtosis) == approx((mean, 3 * fourth / mean**2))
        assert v.rho[0] == approx(
            (v.a0 * mean + 3 * v.a1 * fourth - mean**2) / (3 * fourth - mean**2)
        )


def test_drift_that_imitates_clustering():
    noise = np.random.default_rng(0).standard_normal(400_000)
    for v in variants("drift_that_imitates_clustering", 6):
        squares = pd.Series([v.start, *np.square(v.x)])
        assert v.second == approx(squares.ewm(alpha=1 - v.discount, adjust=False).mean().iloc[-1])
        x = noise * np.where(np.linspace(0, 1, len(noise)) < v.calm, 1, v.high**0.5)
        assert v.kurtosis == approx(stats.kurtosis(x, fisher=False), rel=0.03)
        assert v.rho == approx(pd.Series(x**2).autocorr(3), abs=0.01)


def test_frozen_autoregression():
    for v in variants("frozen_autoregression"):
        phi = np.interp(np.arange(1, round(v.t) + 1), [0, v.length], [v.top, -v.top])
        variances = [1 / (1 - v.top**2)]
        for coefficient in phi:
            variances.append(coefficient**2 * variances[-1] + 1)
        assert v.c == approx([variances[-1], phi[-1] * variances[-2]], rel=10 / v.length)
        assert v.f == approx(
            abs(signal.freqz([1], [1, -phi[-1]], [0, np.pi])[1]) ** 2 / (2 * np.pi)
        )
