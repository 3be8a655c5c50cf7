"""Forecasts with ``fill``: filled values are not evidence."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lswbook as lb
from lswbook.adaptive.constants import TUNED
from lswbook.adaptive.weights import learn_weights
from lswbook.core import limits
from lswbook.core.history import History
from lswbook.stages.gaps import FILLS
from lswbook.stages.imputation import _GapEquations, completions
from lswbook.stages.pipeline import Pipeline

NOISE = np.random.default_rng(0).standard_normal(2000)


def punched(values, where):
    values = np.array(values, float)
    values[where] = np.nan
    return values


def at_random(values, share=0.15, seed=1):
    gaps = np.random.default_rng(seed).random(len(values)) < share
    gaps[[0, -1]] = False
    return punched(values, gaps)


def test_a_gap_is_an_error_that_names_the_option():
    with pytest.raises(lb.InputError, match="fill='linear'"):
        lb.forecast(punched(NOISE[:30], 5))
    with pytest.raises(lb.InputError, match="fill"):
        lb.forecast(NOISE[:30], fill="cubic")
    with pytest.raises(lb.InputError, match="seasonal fill needs"):
        lb.forecast(punched(NOISE[:30], 5), method="ar", fill="seasonal")
    with pytest.raises(lb.TooShortError, match="not counting filled"):
        lb.forecast([1, None, 3, None, 5], fill="linear")


@pytest.mark.parametrize("fill", FILLS)
def test_fill_changes_nothing_without_gaps(fill):
    y = lb.datasets.load("airline")
    plain, filled = lb.forecast(y, 3), lb.forecast(y, 3, fill=fill)
    assert filled.to_frame().equals(plain.to_frame())
    assert filled.summary() == plain.summary()


@pytest.mark.parametrize("fill", FILLS)
def test_points_are_those_of_the_series_filled_by_the_methods_period(fill):
    y = punched(NOISE[:40] + np.resize([0, 9, 3, 5, 1], 40), [20, 37])
    fc = lb.forecast(y, 5, "seasonal_naive", period=5, fill=fill)
    assert_allclose(fc.mean, lb.fill_gaps(y, fill, period=5)[-5:])
    assert fc.std_err.argmax() == 2  # the step that repeats a guess
    assert set(range(5, 40)) - set(fc.residuals.index) == {20, 21, 37, 38}
    assert f"{fill!r} rule: 2." in fc.summary()


@pytest.mark.parametrize("method", ["naive", "ar"])
@pytest.mark.parametrize("fill", ["linear", "previous"])
def test_a_random_walk_keeps_its_variance(method, fill):
    fc = lb.forecast(at_random(NOISE.cumsum(), 0.4), 9, method, fill=fill)
    assert_allclose(fc.std_err, np.sqrt(np.arange(1, 10)), rtol=0.1)


@pytest.mark.parametrize("method", ["adaptive", "tvar", "forlap", "local_yw"])
@pytest.mark.parametrize("fill", ["linear", "previous"])
def test_a_long_gap_at_the_end_does_not_calm_a_local_method(method, fill):
    fc = lb.forecast(punched(NOISE[:200], slice(-42, -2)), 1, method, fill=fill)
    assert fc.std_err.iloc[0] > 0.75


@pytest.mark.parametrize("lags", [[1], [1, 2, 3], [1, 2, 12, 13]])
def test_the_banded_equations_are_dense_least_squares(lags):
    n, lags = 60, np.array(lags)
    missing, phi = np.array([1, 2, 9, 14, 20, 21, 22, 33, 57, 58]), 0.4 * NOISE[: len(lags)]
    spreads, target = np.exp(NOISE[100 : 100 + n]), NOISE[200 : 200 + n]
    shocks = np.eye(n) - sum(a * np.eye(n, k=-lag) for a, lag in zip(phi, lags, strict=True))
    shocks[: lags[-1]] = np.eye(n)[: lags[-1]]
    dense = np.linalg.lstsq(shocks[:, missing] / spreads[:, None], target)[0]
    assert_allclose(_GapEquations(missing, lags, n).solve(phi, spreads, target), dense, rtol=1e-8)


def test_the_reruns_share_a_limit_on_time(monkeypatch):
    monkeypatch.setattr(limits, "OPERATIONS", type(limits.OPERATIONS)(100_000))
    with pytest.raises(lb.InputError, match=r"at most 25,000;.*fitted 4 times"):
        lb.forecast(punched(NOISE[:300], 5), 100, "ar", order=100, fill="linear")
    lb.forecast(NOISE[:300], 100, "ar", order=100, fill="linear")


def test_draws_across_a_random_walks_gap_are_a_brownian_bridge():
    walk, observed = NOISE.cumsum() + 1000, np.ones(2000, bool)
    walk[0] = walk[1:].min() - 3
    observed[1000:1007] = False
    middles = [x[1003] for x in completions(walk, observed, 1, 200)]
    assert np.mean(middles) == pytest.approx((walk[999] + walk[1007]) / 2, abs=0.4)
    assert np.var(middles) == pytest.approx(8 / 4, rel=0.35)


@pytest.mark.parametrize("variances", [None, np.linspace(1, 2, 4)[:, None] * np.ones(31)])
def test_an_error_that_is_not_scored_moves_no_weight(variances):
    errors, scored = NOISE[:120].reshape(4, 30), np.arange(30) % 5 > 0
    other = np.where(scored, errors, np.arange(4.0)[:, None])
    first, second = (
        learn_weights(e, variances, np.full((2, 4), 0.25), TUNED, scored) for e in (errors, other)
    )
    assert_array_equal(first, second)


def test_filled_values_are_no_stall_outlier_or_shift():
    held = punched(np.append(NOISE[:100], [0.5] * 30), slice(101, 129))
    assert lb.forecast(held, fill="previous").std_err.iloc[0] > 0.7
    weekly = pd.Series(
        NOISE[:140] + np.resize([0, 0, 0, 0, 0, 40, 0], 140), pd.date_range("2020", periods=140)
    )
    weekly.iloc[[47, 96, 138]] = np.nan
    summary = lb.forecast(weekly, fill="linear").summary()
    assert not any(word in summary for word in ("outlier", "shift", "extreme", "wildly"))


def test_a_real_outlier_beside_a_gap_is_still_found():
    y = punched(NOISE[:100], 51)
    y[50] = 40
    assert "Pulled in 1 outlier, at index 50" in lb.forecast(y, fill="linear").summary()


def test_counts_stay_counts_and_sundays_stay_closed():
    rng = np.random.default_rng(2)
    fc = lb.forecast(at_random(rng.poisson(1.5, 200)), 2, fill="linear")
    assert (fc.quantile([0.5, 0.9]) % 1 == 0).all(axis=None)
    sales = at_random((50 + NOISE[:140]) * np.resize([1] * 6 + [0], 140))
    fc = lb.forecast(sales, 7, period=7, fill="linear")
    assert fc.interval()[1].iloc[-1] < 0.01 < 40 < fc.mean.iloc[:-1].min()


def test_the_distribution_is_consistent_and_survives_a_pickle():
    y = lb.datasets.load("airline").astype(float)
    fc = pickle.loads(pickle.dumps(lb.forecast(y * at_random(np.ones(144)), 6, fill="previous")))
    upper = fc.quantile(0.9).to_numpy()[:, 0]
    assert_allclose(fc._distribution.cdf(upper), 0.9)
    assert_allclose(np.mean(fc.sample(4000, rng=0) < upper, axis=0), 0.9, atol=0.02)
    assert np.isfinite(lb.linear.bootstrap_interval(fc, rng=0)).all()


def test_a_history_pickled_without_a_mask_is_wholly_observed():
    new = lb.forecast(NOISE[:30])._history
    old = History.__new__(History)
    vars(old).update(values=new.values, timeline=new.timeline, name=None)
    assert pickle.loads(pickle.dumps(old)).head(9).seen(9).all()


def test_plots_mark_the_filled_values():
    fc = lb.forecast(punched(NOISE[:60], [10, 40, 41]), 3, fill="linear")
    for ax in (fc.plot(), fc.plot_components()[0]):
        lines = {line.get_label(): line for line in ax.lines}
        assert list(lines["filled"].get_xdata()) == [10, 40, 41]
        assert np.isnan(ax.lines[0].get_ydata()).sum() == 3


@pytest.mark.parametrize("fill", FILLS)
def test_a_backtest_gives_the_forecast_of_each_origin(fill):
    y = lb.datasets.load("airline").astype(float) * at_random(np.ones(144))
    methods = {"default": "adaptive", "own": partial(lb.forecast, method="ar")}
    table = lb.backtest(y, methods, last=3, fill=fill).to_frame()
    for row in table.itertuples():
        method = {"default": "adaptive", "own": "ar"}[row.method]
        fc = lb.forecast(y[: row.origin], 1, method, fill=fill)
        assert_allclose([row.mean, row.std_err], [fc.mean.iloc[0], fc.std_err.iloc[0]])


def test_refill_treats_other_columns_as_it_did_the_series():
    pipeline = Pipeline("test", [1, None, 3, 4], 1, 2, fill="previous")
    table = np.array([[1.0, 10], [2, np.nan], [3, 30], [4, 40], [5, 50]])
    assert pipeline.refill(table).tolist() == [[1, 10], [1, 10], [3, 30], [4, 40], [5, 50]]
    assert pipeline.refill(table[:, 0]).tolist() == [1, 1, 3, 4, 5]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::lswbook.core.errors.DoubtWarning")
@pytest.mark.parametrize("fill", ["linear", "previous", "seasonal"])
def test_intervals_cover_with_15_percent_missing(fill):
    rng, months, inside = (
        np.random.default_rng(0),
        pd.period_range("2000", periods=126, freq="M"),
        [],
    )
    for run in range(120):
        shocks = rng.standard_normal(126)
        shapes = shocks, shocks.cumsum(), shocks + 4 * np.sin(np.arange(126) * np.pi / 6)
        y = pd.Series(shapes[run % 3], months)
        past = y[:120].mask(np.append(rng.random(119) < 0.15, False))
        ends = lb.forecast(past, 6, fill=fill).quantile([0.025, 0.975]).to_numpy()
        inside.append((ends[:, 0] < y[120:]) & (y[120:] < ends[:, 1]))
    assert 0.92 <= np.mean(inside) <= 0.98
