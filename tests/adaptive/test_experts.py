"""The experts, their weights and the direct regressions, each against a plain version."""

from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal, stats

import lswbook as lb
from lswbook.adaptive.constants import TUNED
from lswbook.adaptive.direct import direct_forecasts
from lswbook.adaptive.direct import tested_steps as steps_to_test
from lswbook.adaptive.experts import fit_experts
from lswbook.adaptive.pool import Family, grid_of
from lswbook.adaptive.weights import fixed_share, learn_weights, log_densities


@given(st.integers(0, 999), st.integers(14, 500))
def test_every_expert_equals_a_dense_ridge_regression(seed, n):
    z = 0.5 + lb.linear.simulate_arma(n, [0.5], rng=seed)
    family = Family("any", (0, 0.5), (0, -0.7), (0.75, 0.99), (0, 1, 3))
    experts = fit_experts(z, grid_of(family), 10, mean=0.4)
    for row, (_, share, theta, discount, p) in enumerate(family.members()):
        for column, t in [(0, n - 9), (-1, n)]:
            u = signal.lfilter([1], [1, theta], z[:t] - 0.4 * share)
            lags = np.lib.stride_tricks.sliding_window_view(np.r_[0, 0, 0, u], 3)[:, ::-1][:, :p]
            design, new, weights = lags[:-1], lags[-1], discount ** np.arange(t)[::-1]
            count = weights.sum() + discount**t
            total = weights @ u**2 + discount**t * np.mean(z[:12] ** 2)
            ridge = np.diag(0.1 * np.arange(1, p + 1) ** 2) * total / count
            normal = design.T * weights @ design + ridge
            b = np.linalg.solve(normal, design.T * weights @ u)
            variance = (total - b @ normal @ b) / count * (1 + new @ np.linalg.solve(normal, new))
            mean = 0.4 * share + b @ new + theta * u[-1]
            assert_allclose(experts.means[row, column], mean, atol=1e-8)
            assert_allclose(experts.variances[row, column], variance, rtol=1e-8)
        assert_allclose(experts.coefficients[row], np.pad(b, (0, 8 - p)), atol=1e-8)


def test_an_expert_runs_ahead_as_its_arma_model():
    z = lb.linear.simulate_arma(300, [0.6], [0.5], rng=0)
    experts = fit_experts(z, grid_of(Family("any", (0,), (0.5,), (0.99,), (0, 2))), 5)
    forecasts, psi = experts.run_ahead(experts.coefficients, 6)
    model = {"ar": experts.coefficients[1, :2], "ma": [0.5]}
    assert_allclose(psi[1], lb.linear.psi_weights(**model, count=6))
    assert_allclose(forecasts[1], lb.forecast(z, 6, "arma", **model).mean)


def test_scores_are_students_t():
    errors, variances = np.array([0.0, 1.0, 30.0]), np.array([1.0, 4.0, 0.5])
    exact = stats.t.logpdf(errors, 8, scale=np.sqrt(variances * 6 / 8))
    assert np.ptp(log_densities(errors, variances, 8) - exact) < 1e-12


def test_fixed_share_is_the_filter_of_a_switching_model():
    likelihoods = np.random.default_rng(0).uniform(size=(40, 2, 3))
    priors, shares = np.array([[0.5, 0.3, 0.2], [0.1, 0.1, 0.8]]), np.array([[0.02], [0.3]])
    ours = fixed_share(likelihoods, priors, shares)
    ours /= ours.sum(axis=2, keepdims=True)
    for k, (prior, (share,)) in enumerate(zip(priors, shares, strict=True)):
        forward = prior
        for likelihood in likelihoods[:, k]:
            forward = (forward * likelihood) @ ((1 - share) * np.eye(3) + share * prior)
        assert_allclose(ours[[0, -1], k], [prior, forward / forward.sum()])


def test_weights_do_not_underflow_however_long_every_expert_fails():
    priors = np.array([[0.9, 0.1]])
    last = fixed_share(np.full((500, 1, 2), 1e-9), priors, np.array([[0.01]]))[-1]
    assert_allclose(last / last.sum(), priors)


def test_a_weight_has_seen_only_earlier_errors():
    rng = np.random.default_rng(0)
    errors, variances, priors = rng.normal(size=(4, 9)), rng.uniform(1, 2, (4, 10)), np.ones((2, 4))
    changed = errors + 5 * (np.arange(9) == 6) * rng.normal(size=(4, 1))
    before, after = (learn_weights(e, variances, priors / 4, TUNED) for e in (errors, changed))
    assert (before == after).all(axis=(0, 1)).tolist() == [True] * 7 + [False] * 3


def test_direct_forecasts_find_the_best_predictor_of_a_long_autoregression():
    x, steps = lb.linear.simulate_arma(40_000, [0.9], rng=0), np.array([2, 8, 32])
    centres, std_err, _ = direct_forecasts(
        x, steps, replace(TUNED, direct_recent=0, direct_scale=1)
    )
    assert_allclose(centres, 0.9**steps * x[-1], atol=0.5)
    assert_allclose(std_err, np.sqrt((1 - 0.81**steps) / 0.19), rtol=0.04)


def test_the_tested_steps_reach_the_horizon_if_the_series_is_long_enough():
    assert steps_to_test(1000, 1).tolist() == steps_to_test(15, 9).tolist() == []
    assert steps_to_test(1000, 9).tolist() == [2, 4, 8, 16]
    assert steps_to_test(100, 50).tolist() == [2, 4, 8]
