"""The gains that docs/regressors.md reports."""

import numpy as np
import pandas as pd
import pytest

import lswbook as lb

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::lswbook.core.errors.DoubtWarning"),
]


def mean_error(y, n, h, origins, **options):
    errors = [y[t : t + h] - lb.forecast(y[t - n : t], h, **options).mean for t in origins]
    return np.abs(errors).mean()


def test_the_weather_and_holidays_cut_the_error_in_electricity_by_a_fifth():
    y, celsius = lb.datasets.load("victoria_demand"), lb.datasets.load("victoria_temperature")
    X = pd.DataFrame({"heating": 18 - celsius, "cooling": celsius - 18}).clip(lower=0)
    n, h = 12 * 336, 96
    trial = y, n, h, range(n, len(y) - h + 1, h)
    assert mean_error(*trial, X=X, holidays="AU-VIC") < 0.8 * mean_error(*trial)


def test_holidays_foresee_the_births_of_christmas_day():
    y, n, h = lb.datasets.load("us_births"), 2191, 28
    origins = np.linspace(n, len(y) - h, 21).astype(int)
    assert mean_error(y, n, h, origins, holidays="US") < 300
    ends = lb.forecast(y[-n - h : -h], h, holidays="US").quantile([0.025, 0.975]).loc["2014-12-25"]
    assert ends.iloc[0] < y["2014-12-25"] < ends.iloc[1] < 9_000


def test_a_regressor_of_pure_noise_costs_under_two_percent():
    rng, ratios = np.random.default_rng(0), []
    for name in ("airline", "uk_gas", "nile", "lake_huron"):
        y = lb.datasets.load(name)
        X, trial = pd.Series(rng.standard_normal(len(y)), y.index), {"h": 4, "last": 40}
        errors = [lb.backtest(y, "adaptive", **trial, X=x).summary().mae.iloc[0] for x in (X, None)]
        ratios.append(errors[0] / errors[1])
    assert np.mean(ratios) < 1.02
