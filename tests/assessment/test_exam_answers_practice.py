"""The answers to the questions on localised Yule-Walker and on practice, by other means."""

from itertools import product

import numpy as np
from pytest import approx
from scipy import optimize, stats
from scipy.linalg import toeplitz

import lswbook as lb
from assessment.exams.bank import variants


def error_of_weight(a, phi, sigma=1.0):
    covariance = toeplitz(lb.linear.arma_autocovariance([phi], [], sigma, 1))
    return np.array([1, -a]) @ covariance @ [1, -a]


def test_localised_weights_by_hand():
    for v in variants("localised_weights_by_hand", 40):
        fits = lb.local_yw.prediction_coefficients(v.x, 2, 2, origins=[7], windows=[4])
        assert v.a == approx(fits.get(origin=7, window=4, order=2, h=1))
        assert v.two == approx(fits.get(origin=7, window=4, order=2, h=2))
        assert v.g == approx(np.correlate(v.x[3:], v.x[3:], "full")[3:6] / 4)
        assert v.forecast == approx(v.a @ [v.a @ v.x[:4:-1], v.x[-1]])


def test_best_window_for_a_drift():
    for v in variants("best_window_for_a_drift"):
        N = np.arange(5, v.T, 0.01)
        stale = v.phi - v.slope * N / (2 * v.T)
        cost = 100 * (1 / N + (1 - 2 * stale * v.phi + stale**2) / (1 - v.phi**2) - 1)
        assert v.best == approx(N[cost.argmin()], abs=0.01)
        assert v.costs == approx([cost.min(), np.interp(2 * v.best, N, cost)])


def test_storm_in_the_window():
    rng = np.random.default_rng(0)
    for v in variants("storm_in_the_window", 4):
        regimes = [(v.stormy, v.old, v.loud), (v.calm, v.new, 1)]
        x = np.concatenate(
            [
                lb.linear.simulate_arma(2000 * n, [phi], sigma=(c * (1 - phi**2)) ** 0.5, rng=rng)
                for n, phi, c in regimes
            ]
        )
        assert v.a == approx(x[1:] @ x[:-1] / (x @ x), abs=0.02)
        sigma = (1 - v.new**2) ** 0.5
        assert v.errors == approx([error_of_weight(a, v.new, sigma) for a in (v.a, 0, v.new)])


def test_two_stage_rule_by_hand():
    winners = set()
    for v in variants("two_stage_rule_by_hand", 40):
        ranked = sorted(np.ndindex(2, 3), key=lambda cell: v.first[cell])
        stationary = next(cell for cell in ranked if cell[1] == 0)
        local = next(cell for cell in ranked if cell[1] > 0)
        assert (v.ps, v.pl, v.window) == (stationary[0] + 1, local[0] + 1, [0, 40, 80][local[1]])
        assert v.ratio == approx(v.second[stationary] / v.second[local])
        assert (v.winner == "local") == (v.ratio > 1 + v.delta) and abs(
            v.ratio - 1 - v.delta
        ) > 0.01
        assert v.least == approx(np.mean([*map(min, product([v.low, v.high], repeat=v.K))]))
        winners.add(v.winner)
    assert winners == {"stationary", "local"}


def test_distance_from_a_tie():
    for v in variants("distance_from_a_tie", 40):
        null, stationary, local = (error_of_weight(a, v.phi) for a in (0, *v.weights))
        assert (v.null, *v.M) == approx((null, stationary, local))
        gaps = [s - (1 + v.delta) * m for s in (null, stationary) for m in (null, local)]
        assert v.gaps.ravel() == approx(gaps) and v.q == approx(min(map(abs, gaps)))
        assert 0.0005 < v.epsilon < 0.2  # printed to three decimals, and below the noise


def test_fixed_share_by_hand():
    for v in variants("fixed_share_by_hand"):
        # Add up the paths of the hidden Markov chain for which fixed share is Bayes' rule.
        move = (1 - v.alpha) * np.eye(2) + v.alpha / 2
        joint = np.einsum("i,ij,j,jk->ijk", v.f[0] / 2, move, v.f[1], move)
        assert v.w[2] == approx(joint.sum(axis=(0, 1)) / joint.sum())
        assert v.mixture == approx([v.f[0].mean(), joint.sum() / v.f[0].mean()])
        assert v.regret == approx(np.log(np.diag(v.f)).sum() - np.log(joint.sum()))
        assert v.regret < v.bound == approx(-np.log(move[0, 1] / 2))


def test_averaging_three_experts():
    for v in variants("averaging_three_experts"):
        drawn = stats.rv_discrete(values=(v.guesses, v.w))
        assert (v.mean, v.disagreement) == approx((drawn.mean(), drawn.var()))
        assert v.error == approx(v.drawn - v.disagreement)
        for K, answer in [(v.K, v.pooled), (500, v.limit)]:
            covariance = v.variance * np.where(np.eye(K), 1, v.rho)
            assert answer == approx(covariance.mean(), rel=1e-9 if K == v.K else 0.003)


def test_every_order_from_one_factor():
    for v in variants("every_order_from_one_factor"):
        assert approx(np.linalg.cholesky(v.M)) == v.L
        for m in (1, 2):
            M, r, x = v.M[:m, :m], v.r[:m], v.x[:m]
            fit = optimize.minimize(
                lambda a, S, M, r: S - 2 * a @ r + a @ M @ a, np.zeros(m), (v.S, M, r)
            )
            assert v.forecasts[m - 1] == approx(fit.x @ x, abs=1e-4)
            assert v.variances[m - 1] == approx(fit.fun / v.C * (1 + x @ np.linalg.solve(M, x)))


def test_two_methods_on_common_paths():
    for v in variants("two_methods_on_common_paths"):
        assert v.mean / v.paired == approx(stats.ttest_rel(v.b, v.a).statistic)
        assert v.mean / v.apart == approx(stats.ttest_ind(v.b, v.a, equal_var=False).statistic)
        for rho, paths in [(v.rho, v.common), (0, v.separate)]:
            variance = v.sigma**2 * np.array([1, -1]) @ toeplitz([1, rho]) @ [1, -1]
            assert (variance / paths) ** 0.5 == approx(v.target)


def test_one_number_for_three_models():
    rng = np.random.default_rng(0)
    for v in variants("one_number_for_three_models", 40):
        assert approx(stats.gmean(v.scores / v.oracle, axis=1)) == v.G
        assert v.G[0] < v.G[1] and v.plain[0] > v.plain[1]
        drawn = rng.normal(v.scores[0], v.errors, (10_000, 3))
        assert v.se == approx(stats.gmean(drawn / v.oracle, axis=1).std(), rel=0.03)


def test_filling_a_gap_of_two():
    for v in variants("filling_a_gap_of_two"):
        y = [*v.last, v.ends[0], np.nan, np.nan, v.ends[1]]
        assert v.linear == approx(np.asarray(lb.fill_gaps(y, "linear"))[5:7])
        assert v.seasonal == approx(np.asarray(lb.fill_gaps(y, "seasonal", period=4))[5:7])
        # The fill is linear in the steps, so add up what each unit step contributes.
        times = np.arange(v.block + 1)
        seen = np.delete(times, range(2, 2 + v.g))
        filled = [np.interp(times, seen, seen >= step) for step in times[1:]]
        assert v.reported == approx(np.sum(np.diff(filled) ** 2) / v.block)
