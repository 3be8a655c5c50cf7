"""The option X: its estimates against known answers, its intervals, and its complaints."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import lswbook as lb
from lswbook.core.errors import DoubtWarning

MONTHS = pd.date_range("1990-01-01", periods=400, freq="MS")
quiet = pytest.mark.filterwarnings("ignore::lswbook.core.errors.DoubtWarning")


def example(seed=0, n=150, phi=0.7):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.standard_normal((n, 2)), MONTHS[:n], ["price", "promotion"])
    return X @ [3.0, -2.0] + lfilter([1], [1, -phi], rng.standard_normal(n)), X


def test_the_estimate_agrees_with_maximum_likelihood():
    y, X = example(n=400)
    found = lb.forecast(y[:-1], 1, "ar", X=X).coefficients
    exact = sm.tsa.ARIMA(y[:-1], X[:-1], order=(1, 0, 0)).fit()
    assert_allclose(found.effect, exact.params[X.columns], atol=0.5 * exact.bse["price"])
    assert_allclose(found.std_err, exact.bse[X.columns], rtol=0.2)


def test_the_forecast_is_the_methods_own_forecast_of_the_errors_plus_the_effects():
    y, X = example()
    fc = lb.forecast(y[:-6], 6, "ar", X=X)
    effects = (X - X[:-6].mean()) @ fc.coefficients.effect
    errors = lb.forecast((y - effects)[:-6], 6, "ar")
    assert_allclose(fc.mean, errors.mean + effects[-6:])
    assert (fc.std_err > errors.std_err).all()


@quiet
def test_the_coefficients_error_reaches_the_interval():
    y, X = example(phi=0)
    far = X.copy()
    far.iloc[-1, 0] = 1e4
    fc = lb.forecast(y[:-1], 1, "ar", X=far)
    assert fc.std_err.iloc[0] == pytest.approx(1e4 * fc.coefficients.std_err["price"], rel=0.01)


@quiet
@pytest.mark.parametrize(
    "draw",
    [
        lambda e, t: e.cumsum(),
        lambda e, t: (e + 1).cumsum(),
        lambda e, t: 5 * np.sin(t * np.pi / 6) + t / 5 + e,
        lambda e, t: lfilter([1], [1, *[0] * 11, -1], e),
    ],
    ids=["walk", "drift", "trend and season", "seasonal walk"],
)
def test_shared_trends_and_seasons_are_no_evidence(draw):
    rng, t, ours, plain = np.random.default_rng(0), np.arange(97), [], []
    for _ in range(100):
        y, x = (pd.Series(draw(rng.standard_normal(97), t), MONTHS[:97]) for _ in "yx")
        row = lb.forecast(y[:-1], 1, "naive", X=x).coefficients.iloc[0]
        ours.append(abs(row.effect) > 2 * row.std_err)
        plain.append(abs(sm.OLS(y.to_numpy(), np.vander(x, 2)).fit().tvalues[0]) > 2)
    assert np.mean(ours) <= 0.12 < 0.25 < np.mean(plain)


def test_a_trend_and_a_harmonic_can_be_regressors():
    t = np.arange(132)
    X = pd.DataFrame({"time": t, "wave": np.sin(t * np.pi / 6)}, MONTHS[:132])
    y = X @ [0.5, 4] + np.random.default_rng(0).standard_normal(132)
    found = lb.forecast(y[:120], 12, "ar", X=X).coefficients
    assert (np.abs(found.effect - [0.5, 4]) < 3 * found.std_err).all()
    assert (found.std_err < [0.01, 0.3]).all()


@quiet
def test_intervals_cover_and_outliers_do_not_bend_the_estimate():
    inside, effects = [], []
    for seed in range(80):
        y, X = example(seed, 66)
        ends = lb.forecast(y[:60], 6, X=X).quantile([0.025, 0.975]).to_numpy()
        inside += list((ends[:, 0] < y[60:]) & (y[60:] < ends[:, 1]))
    for seed in range(10):
        y, X = example(seed)
        y.iloc[70] += 40
        effects.append(lb.forecast(y[:-1], 1, "naive", X=X).coefficients.effect["price"])
    assert 0.92 < np.mean(inside) < 0.985
    assert np.abs(np.subtract(effects, 3)).mean() < 0.2


@quiet
def test_effects_on_a_logarithm_are_quoted_at_the_latest_level():
    y, X = example()
    level = 100 * np.exp(np.arange(150) / 50)
    fc = lb.forecast((level * np.exp(y / 100))[:-1], 1, X=X, logs=True)
    assert_allclose(fc.coefficients.effect, np.array([0.03, -0.02]) * level[-7], rtol=0.1)
    assert fc.details.experts.forecast.median() == pytest.approx(fc.mean.iloc[0], rel=0.02)


@quiet
@settings(max_examples=15)
@given(st.integers(0, 999), st.floats(-100, 100), st.floats(-1e3, 1e3))
def test_the_units_of_a_regressor_do_not_matter(seed, power, shift):
    y, X = example(seed, 60)
    first, second = (lb.forecast(y[:-4], 4, X=x) for x in (X, (X + shift) * -(10.0**power)))
    assert_allclose(second.to_frame(), first.to_frame(), atol=1e-7)


def test_every_form_of_x_gives_one_forecast():
    y, X = example()
    expected = lb.forecast(y[:-6], 6, "ar", X=X).to_frame()
    longer = pd.concat([X, pd.DataFrame(np.nan, MONTHS[[200, 200]], X.columns)])
    dated = X.rename_axis("date").reset_index()
    frames = pl.DataFrame({name: dated[name].to_numpy() for name in dated})
    for form in (X[::-1], longer, X.to_period("M"), X.to_numpy(), dict(X), dated, frames):
        assert_allclose(lb.forecast(y[:-6], 6, "ar", X=form).to_frame(), expected)
    assert_allclose(lb.forecast(y[:-6].to_period("M"), 6, "ar", X=X).to_frame(), expected)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda X: X[:-2], "no row for 2002-05-01, which is step 5"),
        (lambda X: X[3:], "no row for 3 of the 144 past times, the first being 1990-01-01"),
        (lambda X: X.shift(14, freq="D"), "dates of X do not match"),
        (lambda X: X.tz_localize("UTC"), "time zone"),
        (lambda X: pd.concat([X, X[5:6]]), "more than one row for 1990-06-01"),
        (lambda X: X.assign(shop="north"), "'shop' of X holds 'north'"),
        (lambda X: X.assign(price=X.price.shift(-1)), "no value at 2002-06-01. That is step 6"),
        (lambda X: X.assign(price=X.price.shift(1)), "'price' of X has no value at 1990-01-01"),
        (lambda X: X.assign(price=np.inf), "infinite value"),
        (lambda X: X.to_numpy()[:-6], "exactly 150 rows"),
        (lambda X: X[[]], "no columns"),
        (lambda X: X.set_axis(["a", "a"], axis=1), "two columns named 'a'"),
        (lambda X: ["price"], "must hold the regressors' values"),
        (lambda X: np.ones((150, 140)), "140 columns needs at least"),
    ],
)
def test_bad_regressors_are_refused(spoil, message):
    y, X = example()
    with pytest.raises(lb.InputError, match=message):
        lb.forecast(y[:-6], 6, X=spoil(X))


def test_redundant_columns_are_left_out_and_named():
    y, X = example()
    fc = lb.forecast(y[:-6], 6, "ar", X=X.assign(one=1, total=X.sum(axis=1)))
    assert_allclose(fc.to_frame(), lb.forecast(y[:-6], 6, "ar", X=X).to_frame())
    said = " ".join(fc.summary().split())
    assert "'one', which is constant" in said
    assert "'total', which is collinear" in said
    with pytest.warns(DoubtWarning, match="'new', which is constant.*future values differ"):
        alone = lb.forecast(
            y[:-6], 6, "ar", X=pd.Series(X.index > y.index[-3], X.index, name="new")
        )
    assert_allclose(alone.to_frame(), lb.forecast(y[:-6], 6, "ar").to_frame())


@pytest.mark.parametrize("method", ["adaptive", "ar", "forlap", "naive"])
def test_a_series_that_is_its_own_regressor_is_doubted(method):
    y = example()[0] + 50
    with pytest.warns(DoubtWarning, match="explains the series exactly"):
        fc = lb.forecast(y[:-6], 6, method, X=2 * y)
    assert_allclose(fc.mean, y[-6:])


def test_a_regressor_far_from_its_past_is_doubted():
    y, X = example()
    X.iloc[-1, 0] = 30
    with pytest.warns(DoubtWarning, match="At step 6, 'price' is 30"):
        lb.forecast(y[:-6], 6, "ar", X=X)


@quiet
@pytest.mark.parametrize("method", ["adaptive", "ar"])
def test_the_summary_and_the_components_show_the_coefficients(method):
    y, X = example()
    fc = pickle.loads(pickle.dumps(lb.forecast(y[:-6] + 40, 6, method, X=X)))
    effect = f"{fc.coefficients.effect['price']:.3g} ±"
    assert f"'price' {effect}" in " ".join(fc.summary().split())
    labels = [" ".join(ax.get_ylabel().split()) for ax in fc.plot_components()]
    assert any(label.startswith(f"price ({effect}") for label in labels)
    assert lb.forecast(y, 1, method).coefficients.empty


@quiet
@pytest.mark.parametrize("method", ["adaptive", "ar"])
@pytest.mark.parametrize("fill", ["linear", "previous", "seasonal"])
def test_gaps_neither_weaken_the_effect_nor_pass_it_for_noise(method, fill):
    y, X = example(n=300)
    gone = np.append(np.random.default_rng(1).random(290) < 0.2, np.zeros(10, bool))
    whole = lb.forecast(y[:-3], 3, method, X=X)
    fc = lb.forecast(y.mask(gone)[:-3], 3, method, X=X[~gone], fill=fill)
    assert_allclose(fc.coefficients.effect, [3, -2], atol=0.2)
    assert_allclose(fc.std_err, whole.std_err, rtol=0.25)


@quiet
def test_a_backtest_cuts_x_and_says_that_it_knew_the_future():
    y, X = example()
    seen = []

    def own(past, h, X):
        seen.append(len(X) - len(past))
        return lb.forecast(past, h, "ar", X=X)

    methods = {"named": "ar", "own": own, "without": partial(lb.forecast, method="ar", X=None)}
    bt = lb.backtest(y, methods, h=3, last=5, X=X)
    errors = [y[n : n + 3] - lb.forecast(y[:n], 3, "ar", X=X).mean for n in range(143, 148)]
    mae = bt.summary().mae
    assert seen == [3] * 5
    assert mae["named"] == mae["own"] == pytest.approx(np.abs(errors).mean())
    assert mae["without"] == lb.backtest(y, "ar", h=3, last=5).summary().mae["ar"]
    assert "true future values of X were given to 'named', 'own'." in bt.notes[0]
    assert "true future" in repr(bt)
    assert "true future" in bt._repr_html_()
    assert lb.backtest(y, "ar", last=2).notes == ()
    with pytest.raises(lb.InputError, match="no row for 1 of the 150"):
        lb.backtest(y, "ar", last=5, X=X[:-1])
