import re
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lswbook as lb
from lswbook.adaptive.constants import TUNED

KNOWN = {"center": False, "differences": 0}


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
    assert np.exp(np.log(means.score / floors).mean()) <= 1.14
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


@pytest.mark.parametrize("ar", [0.0, 0.7, 1.0])
def test_standard_errors_and_totals_are_near_those_of_the_true_model(ar):
    rng, std_errs, totals = np.random.default_rng(0), [], []
    for _ in range(25):
        fc = lb.forecast(lb.simulate.tvarma(600, [ar], rng=rng) - 500, 12)
        std_errs.append(fc.std_err)
        totals.append(fc.sample(400, rng=rng).sum(axis=1).std())
    psi = ar ** np.arange(12)
    assert_allclose(np.mean(std_errs, axis=0), np.sqrt(np.cumsum(psi**2)), rtol=0.15)
    assert_allclose(np.mean(totals), np.linalg.norm(np.cumsum(psi)), rtol=0.3)


def test_under_logarithms_each_steps_error_follows_its_own_level():
    t, rng = np.arange(240), np.random.default_rng(0)
    y = np.exp(np.resize([0, 2, -1, 0.5], 240) + t / 100 + 0.05 * rng.normal(size=240))
    fc = lb.forecast(y, 8, period=4)
    assert fc.details.logs
    assert (fc.std_err / fc.mean).between(0.04, 0.09).all()


def test_a_smaller_sample_of_seasons_widens_the_intervals():
    """With three periods behind it, a season's mean adds a third to the variance."""
    rng, variances = np.random.default_rng(0), []
    for _ in range(20):
        y = np.resize(9 * rng.normal(size=48), 144) + rng.normal(size=144)
        variances.append(lb.forecast(y, 6, period=48).std_err ** 2)
    assert 1.2 < np.mean(variances) < 2


def test_residuals_are_the_errors_of_one_step_forecasts():
    shocks = np.random.default_rng(0).normal(size=300)
    y = pd.Series(1000 * np.exp(0.01 * shocks.cumsum()), pd.date_range("2020", periods=300))
    residuals = lb.forecast(y, logs=True).residuals
    assert len(residuals) >= 64
    assert (residuals - y.diff()).std() < 0.35 * y.diff().std()


@pytest.mark.parametrize("h", [2, 3, 13, 40])
def test_no_step_depends_on_the_horizon(h):
    y = lb.datasets.load("dutch_sales")
    assert_allclose(lb.forecast(y, h).to_frame(), lb.forecast(y, 100).to_frame()[:h])


def test_a_period_that_contradicts_the_dates_is_doubted():
    with pytest.warns(lb.ForecastWarning, match="period=7 contradicts the dates") as caught:
        fc = lb.forecast(lb.datasets.load("airline"), period=(7, 12))
    assert fc.details.periods == (12,) and "was used" not in str(caught[0].message)


def test_the_plot_of_the_weights_names_only_the_bands_that_can_be_seen():
    details = lb.forecast(lb.datasets.load("airline")[:"1959"]).details
    most = details.weight_history("order").max()
    named = [text.get_text() for text in details.plot(by="order").get_legend().get_texts()]
    assert named == [f"order {p}" for p in most.index[most >= 0.02]]
    assert "order 0" in named and "order 8" not in named


def test_the_book_gives_the_tuned_constants():
    chapter = Path(__file__).parents[2] / "book/practice/combining-forecasters.md"
    rows = re.findall(r"`(\w+)` \| \$(-?[\d.]+)\$ \|", chapter.read_text(encoding="utf-8"))
    assert {name: float(value) for name, value in rows} == asdict(TUNED)


def test_the_stored_accuracy_is_what_the_readme_and_the_chapter_say():
    table = pd.read_csv(Path(__file__).parents[2] / "benchmarks/accuracy.csv", index_col=0)
    wins = table[["MASE", "Interval score"]] < 1
    assert (len(table), *wins.sum()) == (24, 23, 23)
    assert wins[table["Tuned on"] == "no"].sum().tolist() == [5, 5]
    assert table.Coverage["M1 quarterly"] < 92
    assert not wins["Interval score"]["M3 other"]
    assert table["Best by score"]["M3 other"] == "AutoETS"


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
        ({"period": 1.5}, "at least 2"),
        ({"period": (12, "week")}, "finite number"),
        ({"period": True}, "finite number"),
        ({"lower": 0}, "never goes below"),
        ({"differences": 3}, "0, 1, 2"),
    ],
)
def test_refuses_bad_options(options, message):
    with pytest.raises(lb.InputError, match=message):
        lb.forecast(np.sin(np.arange(50.0) ** 2), **options)
