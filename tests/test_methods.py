"""The promises that every method in the table keeps with its default options."""

import pickle
import subprocess
import sys
import warnings
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import skew

import lswbook as lb

# "arma" is given its model; the naive methods fit a variance, but have one rule for every series.
FITTED = [name for name in lb.METHODS if name != "arma"]
MODELLING = [name for name in FITTED if not name.endswith("naive")]
# These wrap another library's optimiser: they are slow, and are held to 1e-3.
WRAPPERS = ("arima", "ets", "garch", "sarima")
SEASONAL = ("demodulation", "high_c", "periodic_ar", "seasonal_mean", "seasonal_naive", "sarima")
pytestmark = pytest.mark.filterwarnings("ignore::lswbook.core.errors.DoubtWarning")


def monthly(values):
    return pd.Series(values, index=pd.date_range("1990-01-01", periods=len(values), freq="MS"))


def minimum_length(method):
    """Read the stated minimum from the error that one value gets."""
    with pytest.raises(lb.TooShortError, match=r"at least \d+ values") as caught:
        lb.forecast(monthly([1.0]), method=method)
    return int(str(caught.value).split("at least ")[1].split()[0])


def draw_series(seed, n):
    rng = np.random.default_rng(seed)
    noise, t = lb.linear.simulate_arma(n, [rng.uniform(-0.8, 0.9)], rng=rng), np.arange(n)
    shapes = [
        noise,
        noise.cumsum(),
        noise * np.exp(3 * t / n),
        noise + 4 * np.sin(t * np.pi / 6) + t / 9,
    ]
    y = shapes[seed % 4]
    # Half are positive, which lets the default method take logarithms and keep to a floor.
    return monthly(y - y.min() + 1 if seed % 8 >= 4 else y)


@pytest.mark.parametrize("method", [name for name in FITTED if name not in WRAPPERS])
@settings(max_examples=25)
@given(
    seed=st.integers(0, 9999),
    extra=st.integers(0, 150),
    power=st.floats(-9, 9),
    floored=st.booleans(),
)
def test_promises(method, seed, extra, power, floored):
    check_promises(method, seed, extra, power, floored, 1e-8)


@pytest.mark.parametrize("method", [name for name in FITTED if name not in WRAPPERS])
@pytest.mark.parametrize(
    ("seed", "extra", "fill"), [(1, 4, "linear"), (6, 30, "previous"), (7, 50, "seasonal")]
)
def test_promises_with_gaps(method, seed, extra, fill):
    check_promises(method, seed, extra, seed - 5.5, seed == 6, 1e-8, fill)


@pytest.mark.parametrize("method", ["ets", "garch", "sarima"])  # "arima" shares the path of "ets"
def test_promises_of_wrappers_with_gaps(method):
    check_promises(method, 1, 8, 3, False, 1e-3, "linear")


@pytest.mark.parametrize("method", WRAPPERS)
@pytest.mark.parametrize(
    ("seed", "extra", "power"), [(0, 0, -9), (1, 60, 9), (6, 20, 2.5), (3, 36, -4.2)]
)
def test_promises_of_wrappers(method, seed, extra, power):
    check_promises(method, seed, extra, power, seed in (1, 6), 1e-3)


@pytest.mark.parametrize("method", [name for name in FITTED if name not in WRAPPERS])
@pytest.mark.parametrize(
    ("seed", "extra", "fill"), [(1, 12, None), (7, 50, None), (6, 30, "linear")]
)
def test_promises_with_regressors_and_holidays(method, seed, extra, fill):
    check_promises(method, seed, extra, seed - 5.5, seed == 6, 1e-8, fill, regress=True)


@pytest.mark.parametrize("method", ["ets", "garch", "sarima"])
def test_promises_of_wrappers_with_regressors_and_holidays(method):
    check_promises(method, 1, 12, 3, False, 1e-3, regress=True)


@pytest.mark.parametrize("method", [name for name in FITTED if name not in WRAPPERS])
def test_no_option_lets_a_method_see_beyond_its_steps(method):
    y, X = draw_series(7, 103), monthly(np.random.default_rng(0).standard_normal(103))
    y.iloc[[40, 90, 91]] = np.nan
    options = {"holidays": "US", "fill": "seasonal"}
    first_steps = []
    for factor in (1, -50):  # spoil y after the first origin, and X after its first step
        y.iloc[100:] += factor
        X.iloc[101:] *= factor
        made = lb.backtest(y, method, h=2, last=2, X=X, **options).to_frame()
        first_steps.append(made[["mean", "std_err"]].iloc[0])
    alone = lb.forecast(y[:100], 1, method, X=X[:101], **options).to_frame()
    assert_allclose(first_steps, [alone[["mean", "std_err"]].iloc[0]] * 2, rtol=1e-8)


def check_promises(method, seed, extra, power, floored, precision, fill=None, regress=False):
    y = draw_series(seed, minimum_length(method) + extra)
    shared = {"fill": fill}
    if regress:
        X = monthly(np.random.default_rng(seed + 1).uniform(size=len(y) + 14))
        y, shared = y + 2 * X[: len(y)], {"fill": fill, "X": X, "holidays": "GB"}
    if fill:
        y.iloc[-2 : -2 - 3 * (extra // 4) : -3] = np.nan
    before, h = y.copy(), 14  # beyond one period

    def table(series, steps, **options):
        """Return rows of standard errors, point forecasts and quantiles."""
        if floored:
            options["lower"] = series.min()
        fc = lb.forecast(series, steps, method, **shared, **options)
        assert fc.mean.index[0] == y.index[-1] + pd.offsets.MonthBegin()
        return np.vstack([fc.std_err, fc.mean, fc.quantile([0.01, 0.3, 0.9]).T])

    def assert_same(actual, expected):
        assert_allclose(actual, expected, rtol=precision, atol=precision * y.std())

    expected = table(y, h)
    assert y.equals(before)
    assert np.isfinite(expected).all()
    assert (expected[0] > 0).all()
    assert (np.diff(expected[2:], axis=0) >= 0).all()
    assert not floored or expected[1:].min() >= y.min()
    assert_same(table(10**power * y, h) / 10**power, expected)
    assert_same(table(y, 1), expected[:, :1])
    # A logarithm, and an automatic floor, depend on where zero is.
    plain = {"logs": False, "lower": None} if method == "adaptive" else {}
    shifted = table(y - 1000, h, **plain)
    shifted[1:] += 1000
    assert_same(shifted, table(y, h, **plain) if plain else expected)


@pytest.mark.parametrize("method", FITTED)
def test_every_length_from_the_stated_minimum_works(method):
    minimum = minimum_length(method)
    with pytest.raises(lb.TooShortError):
        lb.forecast(draw_series(0, minimum - 1), method=method)
    for n in range(minimum, minimum + (4 if method in WRAPPERS else 12)):
        assert (lb.forecast(draw_series(n, n), 3, method).std_err > 0).all()


T = np.arange(130.0)
EXACT = {
    "zeros": 0 * T,
    "constant": 0.1 + 0 * T,
    "line": 1e6 - 0.3 * T,
    "parabola": (T - 40) ** 2 / 7,
    "sinusoid": 5 + np.sin(0.37 * T + 1),
    "slow sinusoid": np.sin(0.02 * T),
    "alternation": (-1.0) ** T,
    "sinusoid on a line": T / 10 + np.cos(np.pi * T / 6),
}


@pytest.mark.parametrize("method", MODELLING)
@pytest.mark.parametrize("values", EXACT.values(), ids=EXACT)
def test_a_perfectly_predictable_series_is_continued(method, values):
    fc = lb.forecast(monthly(values[:120]), 10, method)
    assert_allclose(fc.mean, values[120:], rtol=1e-9, atol=1e-8)
    assert (fc.std_err == 0).all()
    assert isinstance(fc.details, lb.core.ExactPattern)


NOISE = np.random.default_rng(0).normal(size=120)
AWKWARD = {
    "huge": 1e200 * NOISE,
    "tiny": 1e-200 * NOISE,
    "large mean": 1e9 + NOISE,
    "one spike": np.eye(120)[50],
    "last spike": np.eye(120)[-1],
    "flat start": np.r_[np.zeros(100), NOISE[:20]],
    "flat end": np.r_[NOISE[:20], np.zeros(100)],
    "step": np.repeat([0.0, 1.0], 60),
    "outlier": np.r_[1e9, NOISE[1:]],
    "rare counts": 1.0 * (NOISE > 1.5),
    "nearly a line": T[:120] + 1e-6 * NOISE,
    "exponential": 1.1 ** T[:120],
}


@pytest.mark.parametrize("method", FITTED)
@pytest.mark.parametrize("values", AWKWARD.values(), ids=AWKWARD)
def test_awkward_series_get_finite_forecasts_with_some_error(method, values):
    # Without dates the wrappers skip their slow seasonal search.
    fc = lb.forecast(values if method in ("arima", "ets") else monthly(values), 14, method)
    assert np.isfinite(fc.to_frame()).all(axis=None)
    assert (fc.std_err > 0).all()
    assert np.isfinite(fc.sample(5, rng=0)).all()
    assert np.isfinite(fc.residuals).all()
    assert " nan" not in fc.summary()


@pytest.mark.parametrize("method", lb.METHODS)
@pytest.mark.parametrize(
    ("y", "h", "message"),
    [
        (monthly(NOISE), 0, "at least 1"),
        (monthly(NOISE), 1.5, "whole number"),
        (monthly(NOISE), 10**9, "at most 100,000"),
        (monthly(NOISE).mask(T[:120] == 60), 1, "missing value at 1995-01-01"),
        (monthly(NOISE).drop("1995-01-01"), 1, "skips 1995-01-01"),
    ],
)
def test_every_method_checks_its_input(method, y, h, message):
    with pytest.raises(lb.InputError, match=message):
        lb.forecast(y, h, method)


def test_unknown_names_get_the_nearest_known_one():
    with pytest.raises(ValueError, match="Did you mean 'naive'"):
        lb.forecast(NOISE, method="niave")
    with pytest.raises(ValueError, match="Did you mean 'center'"):
        lb.forecast(NOISE, method="ar", centre=False)
    with pytest.raises(ValueError, match="takes no options"):
        lb.forecast(NOISE, method="naive", order=1)


def test_importing_and_forecasting_load_no_slow_library():
    program = (
        "import sys, lswbook as lb; lb.forecast(lb.datasets.load('nile')); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "lswbook" in loaded
    assert not {"matplotlib", "statsmodels", "statsforecast", "scipy.signal", "scipy.stats"} & set(
        loaded
    )


PATTERN = np.array([4.0, -1, 0, -3])


def quarterly(noise):
    """A trend and a season, in an AR(1) that is driven by this noise."""
    t = np.arange(len(noise))
    values = 50 + t / 20 + PATTERN[t % 4] + lfilter([1], [1, -0.5], noise)
    return pd.Series(values, pd.period_range("1950Q1", periods=len(t), freq="Q"))


QUARTERLY = quarterly(NOISE)


def options_of(method):
    return {"ar": [0.5], "ma": [0.3], "mean": 53} if method == "arma" else {}


@cache
def example(method):
    return lb.forecast(QUARTERLY, 10, method, **options_of(method))


@pytest.mark.parametrize("method", lb.METHODS)
def test_paths_quantiles_and_covariance_tell_one_story(method):
    fc, chances = example(method), [0.05, 0.5, 0.95]
    paths = fc.sample(40_000, rng=0)
    below = (paths[:, :, None] < fc.quantile(chances).to_numpy()).mean(axis=0)
    assert_allclose(below, np.tile(chances, (10, 1)), atol=0.01)
    assert_allclose(fc.quantile([0.05, 0.95]).T, fc.interval(90))
    if method != "adaptive":  # which is not Gaussian
        sizes = np.outer(fc.std_err, fc.std_err)
        assert_allclose(np.diag(fc.covariance), np.diag(sizes))
        assert_allclose(np.cov(paths.T) / sizes, fc.covariance / sizes, atol=0.03)


@pytest.mark.parametrize("method", lb.METHODS)
def test_residuals_are_dated_one_step_errors(method):
    y = QUARTERLY if method in SEASONAL else QUARTERLY - np.resize(PATTERN, 120)
    fc = lb.forecast(y, 1, method, **options_of(method))
    residuals = fc.residuals
    assert len(residuals) >= 20
    assert residuals.index[-1] == QUARTERLY.index[-1]
    size = np.sqrt(np.mean(residuals**2))
    assert 0.6 < size / fc.std_err.iloc[0] < 1.4
    # Each holds its own date's shock, with a plus sign, and nothing of the next date's.
    shocks = pd.Series(NOISE, QUARTERLY.index)
    assert 0.5 < residuals.cov(shocks) < 1.5
    assert abs(residuals.corr(shocks.shift(-1))) < 0.35


@pytest.mark.parametrize("method", lb.METHODS)
def test_the_components_add_up_to_the_series_and_its_forecast(method):
    fc = example(method)
    series, *parts = fc.plot_components()
    past, future = (line.get_ydata() for line in series.lines)
    assert_allclose(past, QUARTERLY[-len(past) :])
    assert_allclose(future, fc.mean)
    assert_allclose(sum(ax.lines[0].get_ydata() for ax in parts), past)
    assert_allclose(sum(ax.lines[1].get_ydata() for ax in parts[:-1]), future)
    named = {ax.get_ylabel(): ax.lines[0].get_ydata() for ax in parts}
    if method in (*SEASONAL, "arima", "ets", "adaptive"):
        assert_allclose(named["period 4"][-80:].reshape(-1, 4).mean(axis=0), PATTERN, atol=0.5)
        assert np.std(named["level"][-80:] - (50 + T[40:120] / 20)) < 1.3


@pytest.mark.parametrize("method", lb.METHODS)
def test_a_forecast_explains_itself_even_after_pickling(method):
    fc = example(method)
    copy = pickle.loads(pickle.dumps(fc))
    assert copy.summary() == fc.summary()
    assert f"by {method!r}, from 120 values" in fc.summary()
    assert "What was done:" in fc.summary()
    assert "Ljung-Box" in fc.summary()
    assert_allclose(copy.sample(3, rng=1), fc.sample(3, rng=1))


@pytest.mark.parametrize("method", lb.METHODS)
def test_the_bootstrap_takes_its_size_from_the_model_and_its_skew_from_the_shocks(method):
    noise = np.random.default_rng(1).exponential(size=160) ** 1.5
    y = pd.Series(50 + noise + (method in SEASONAL) * np.resize([9, 0, 3, -7], 160))
    options = {"period": 4} if method in SEASONAL else {}
    fc = lb.forecast(y.cumsum() - 52 * y.index if method == "naive" else y, 6, method, **options)
    paths = lb.linear.bootstrap_paths(fc, 20_000, rng=0)
    assert_allclose(paths.std(axis=0), fc.std_err, rtol=0.15)
    # These two carry each shock into a later forecast, and so make errors of both signs.
    if method not in ("seasonal_naive", "demodulation"):
        assert skew(paths[:, 0]) > 0.5
    lower, upper = lb.linear.bootstrap_interval(fc, 90, rng=0)
    assert ((lower < fc.mean) & (fc.mean < upper)).all()


@pytest.mark.parametrize("method", lb.METHODS)
def test_nothing_goes_below_the_floor(method):
    y = (QUARTERLY - QUARTERLY.quantile(0.4)).clip(lower=0)[::-1].set_axis(QUARTERLY.index) + 2
    fc = lb.forecast(y, 8, method, lower=2)
    assert fc.mean.min() >= 2
    assert fc.interval(99)[0].min() == 2
    assert fc.sample(500, rng=0).min() == 2
    assert lb.linear.bootstrap_paths(fc, 500, rng=0).min() >= 2
    with pytest.raises(lb.InputError, match="it reaches 2"):
        lb.forecast(y, 8, method, lower=3)


@pytest.mark.parametrize("method", lb.METHODS)
def test_an_extreme_last_value_is_reported_at_the_users_line(method):
    y, options = QUARTERLY.copy(), options_of(method)
    with warnings.catch_warnings(action="error"):
        lb.forecast(y, 2, method, **options)
    y.iloc[-1] -= 60
    for call in (partial(lb.forecast, method=method), lb.METHODS[method]):
        with pytest.warns(lb.ForecastWarning, match="The last value") as caught:
            fc = call(y, 2, **options)
        assert {warning.filename for warning in caught} == {__file__}
    assert fc.summary().count("The last value") == 1


@pytest.mark.parametrize("method", [*SEASONAL, "arima", "ets", "adaptive"])
def test_a_period_that_contradicts_the_dates_is_reported(method):
    with pytest.warns(lb.ForecastWarning, match="period=3 contradicts the dates"):
        lb.forecast(QUARTERLY[:40], 1, method, period=3)


@pytest.mark.parametrize("method", [name for name in lb.METHODS if name not in ("forlap", "fvbvs")])
def test_a_long_forecast_stays_small(method):
    fc = lb.forecast(QUARTERLY[:48], 5000, method, **options_of(method))
    assert np.isfinite(fc.sample(2, rng=0)).all()
    assert len(pickle.dumps(fc)) < 8 * 5000 * 200  # a covariance matrix would take 25 times that
