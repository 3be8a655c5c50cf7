import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal, stats

import lswbook as lb
from lswbook.adaptive.autoregressions import Family, autoregressions
from lswbook.adaptive.combination import RATES, SHARES, fixed_share, log_densities
from lswbook.adaptive.seasons import find_seasons

KNOWN = {"center": False, "differences": 0}


@given(st.integers(0, 999), st.integers(14, 120))
def test_every_expert_equals_a_dense_ridge_regression(seed, n):
    z = 0.5 + lb.linear.simulate_arma(n, [0.5], rng=seed)
    family = Family(((0, 0), (0.5, -0.7)), (0.8, 0.99), (0, 1, 3))
    experts = autoregressions(z, 0.4, family, 10)
    for row, (share, theta, discount, order) in enumerate(family.members):
        for column, t in [(0, n - 9), (-1, n)]:
            p, u = int(order), signal.lfilter([1], [1, theta], z[:t] - 0.4 * share)
            lags = np.array([np.r_[np.zeros(3), u][s : s + 3][::-1][:p] for s in range(t + 1)])
            design, new, weights = lags[:-1], lags[-1], discount ** np.arange(t)[::-1]
            count, total = (
                weights.sum() + discount**t,
                weights @ u**2 + discount**t * np.mean(z[:12] ** 2),
            )
            normal = (
                design.T * weights @ design
                + np.diag(0.1 * np.arange(1, p + 1) ** 2) * total / count
            )
            b = np.linalg.solve(normal, design.T * weights @ u)
            variance = (total - b @ normal @ b) / count * (1 + new @ np.linalg.solve(normal, new))
            assert_allclose(
                experts.means[row, column], 0.4 * share + b @ new + theta * u[-1], atol=1e-7
            )
            assert_allclose(experts.variances[row, column], variance, rtol=1e-6)


def test_an_expert_runs_ahead_as_its_arma_model():
    z = lb.linear.simulate_arma(300, [0.6], [0.5], rng=0)
    forecasts, psi = autoregressions(z, 0.0, Family(((0, 0.5),), (0.99,), (0, 1)), 5).ahead(6)
    model = {"ar": [psi[1, 1] - 0.5], "ma": [0.5]}
    assert abs(model["ar"][0] - 0.6) < 0.15
    assert_allclose(psi[1], lb.linear.psi_weights(**model, count=6))
    assert_allclose(forecasts[1], lb.forecast(z, 6, "arma", **model).mean)


def test_scores_are_students_t():
    errors, variances = np.array([0.0, 1.0, 30.0]), np.array([1.0, 4.0, 0.5])
    gap = log_densities(errors, variances) - stats.t.logpdf(
        errors, 8, scale=np.sqrt(variances * 6 / 8)
    )
    assert_allclose(gap, gap[0])


def test_fixed_share_is_the_filter_of_a_switching_model():
    scores, prior = np.random.default_rng(0).normal(size=(3, 6)), np.array([0.5, 0.3, 0.2])
    ours = fixed_share(scores, np.tile(prior, (2, 1)))
    for weights, (rate,), (share,) in zip(ours, RATES, SHARES, strict=True):
        forward = prior
        for score in scores.T:
            forward = (forward * np.exp(rate * score)) @ ((1 - share) * np.eye(3) + share * prior)
        assert_allclose(weights[:, [0, -1]].T, [prior, forward / forward.sum()])


def test_seasons_are_found_when_they_exist_and_followed_when_they_drift():
    rng, t = np.random.default_rng(0), np.arange(240)
    assert sum(find_seasons(rng.normal(size=120).cumsum(), 12) is not None for _ in range(100)) < 15
    growing = t / 40 * np.cos(t * np.pi / 6)
    pattern = find_seasons(growing + 0.05 * t + 0.2 * rng.normal(size=240), 12)
    assert_allclose(pattern.future, growing[-12:], atol=0.6)


def test_the_default_forecasts_the_airline_with_no_options():
    y = lb.datasets.load("airline")
    fc = lb.forecast(y[:-12], h=12)
    assert (fc.method, fc.details.logs, fc.details.period) == ("adaptive", True, 12)
    assert np.sqrt(np.mean((fc.mean - y[-12:]) ** 2)) < 35


@pytest.mark.parametrize(("end", "limit"), [("2020", 130_000), ("2019", 18_000)])
def test_gross_value_added(abml, end, limit):
    scores = lb.backtest(abml.diff().diff()[:end], "adaptive", last=50).summary(95).loc["adaptive"]
    assert scores.coverage >= 86
    assert scores.interval_score < limit


def test_the_stored_runs_of_models_a_to_m_meet_their_targets():
    runs = lb.studies.load("models_a_to_m").query(
        "method == 'adaptive' and innovations == 'gaussian'"
    )
    means = runs.groupby("model")[["score", "inside_90"]].mean()
    floors = pd.Series({name: lb.simulate.model(name).floor() for name in lb.simulate.MODELS})
    assert np.exp(np.log(means.score / floors).mean()) <= 1.15
    assert (5 * means.inside_90).between(85, 94).all()


@pytest.mark.parametrize("ar", [0.0, 0.7, 1.0])
def test_intervals_hold_twelve_steps_ahead(ar):
    rng, inside = np.random.default_rng(0), []
    for _ in range(150):
        x = lb.simulate.tvarma(212, [ar], rng=rng)
        lower, upper = lb.forecast(x[:200], 12).interval(90)
        inside.append((lower < x[200:]) & (x[200:] < upper))
    assert 0.85 < np.mean(inside) < 0.96


@pytest.mark.parametrize("center", [True, False])
def test_a_second_difference_is_undone(center):
    y = np.random.default_rng(0).normal(0.3, 1, 100).cumsum().cumsum() - 50
    twice, once = (
        lb.forecast(y, 4, differences=2, center=center),
        lb.forecast(np.diff(y), 4, differences=1, center=center, logs=False),
    )
    assert_allclose(twice.mean, y[-1] + once.mean.cumsum())
    assert_allclose(twice.std_err.iloc[0], once.std_err.iloc[0])
    assert twice.std_err.iloc[-1] > 2 * once.std_err.iloc[-1]


def test_an_explosive_stretch_does_not_explode_the_forecast():
    x = np.r_[np.random.default_rng(0).normal(size=100), (-1.5) ** np.arange(8)]
    assert np.abs(lb.forecast(x, 2000, **KNOWN).mean).max() < 10 * np.abs(x).max()


def test_details_show_the_weight_moving_to_the_right_experts():
    x = lb.simulate.tvarma(400, [lambda z: np.where(z > 0.92, -0.95, 0.0)], rng=0)
    details = lb.forecast(x, **KNOWN).details
    assert_allclose(details.experts[["weight", "spread_weight"]].sum(), 1)
    assert details.experts.order[0] >= 1
    history = details.weight_history("order")
    assert (history.index[-1], history[0].iloc[-1] < 0.1 < history[0].iloc[25]) == (399, True)
    assert len(details.plot(by="discount").collections) == details.experts.discount.nunique()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"logs": True}, "positive values"),
        ({"logs": "yes"}, "'auto'"),
        ({"period": 0}, "at least 1"),
        ({"differences": 3}, "0, 1, 2"),
    ],
)
def test_refuses_bad_options(options, message):
    with pytest.raises(lb.InputError, match=message):
        lb.forecast(np.sin(np.arange(50.0) ** 2), **options)
