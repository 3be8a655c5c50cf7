"""Pooled scores, held to a plain computation from each series' own forecasts."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import lswbook as lb

SERIES = {name: lb.datasets.load(name) for name in ("nile", "lake_huron", "airline")}
METHODS = ["ar", "naive"]


def repeat(y, h):
    return lb.Forecast(np.full(h, y.iloc[-1]), y.diff().std())


def fragile(y, h):
    if len(y) % 2:
        raise ArithmeticError("odd")
    return repeat(y, h)


@pytest.fixture(scope="module")
def many():
    return lb.backtest_many(SERIES, METHODS, h=2, last=6)


def test_each_series_has_the_backtest_that_it_has_alone(many):
    for name, y in SERIES.items():
        alone = lb.backtest(y, METHODS, 2, 6)
        for pooled, own in (
            (many.to_frame(80), alone.to_frame(80)),
            (many.scores(80, "naive", 2), alone.summary(80, "naive", 2).reset_index()),
        ):
            rows = pooled[pooled["unique_id"] == name].iloc[:, 1:]
            assert_frame_equal(rows.reset_index(drop=True), own)


@pytest.mark.parametrize("step", [None, 2])
def test_the_pooled_scores_are_means_of_scaled_ones(many, step):
    rows = many.to_frame(80)
    rows = rows[rows["step"] == step] if step else rows
    scale = [SERIES[row.unique_id][: row.origin].diff().abs().mean() for row in rows.itertuples()]
    ends = rows["actual"], rows["lower"], rows["upper"]
    plain = {
        "mase": (rows["actual"] - rows["mean"]).abs() / scale,
        "coverage": 100.0 * rows["actual"].between(*ends[1:]),
        "scaled_interval_score": lb.evaluation.interval_score(*ends, 80) / scale,
        "below": 100.0 * (rows["actual"] < rows["lower"]),
        "above": 100.0 * (rows["actual"] > rows["upper"]),
    }
    each = rows.assign(**plain).groupby(["method", "unique_id"])[list(plain)].mean()
    summary, mase = many.summary(80, step=step), each["mase"].unstack()
    np.testing.assert_allclose(summary[list(plain)], each.groupby("method").mean())
    np.testing.assert_allclose(summary["median_mase"], mase.median(axis=1))
    np.testing.assert_allclose(summary["best"], 100 * (mase == mase.min()).mean(axis=1))


def test_the_crps_of_a_sure_forecast_is_its_absolute_error():
    found = lb.backtest_many(SERIES, lambda y, h: lb.Forecast([y.mean()], 0), last=4).summary()
    assert found["scaled_crps"].item() == pytest.approx(found["mase"].item())


def test_units_do_not_matter(many):
    scaled = {name: y * 1000.0**k for k, (name, y) in enumerate(SERIES.items())}
    assert_frame_equal(lb.backtest_many(scaled, METHODS, 2, 6).summary(), many.summary())


def test_a_method_gains_nothing_by_failing():
    with pytest.warns(lb.ForecastWarning, match="3 of 3 series raised warnings") as caught:
        found = lb.backtest_many(SERIES, [repeat, fragile, lambda y, h: 1 / 0], last=6)
    summary = found.summary()
    assert len(caught) == 1 and summary["failed"].tolist() == [0, 9, 18]
    assert summary["forecasts"].tolist() == [9, 9, 0] and summary["best"].tolist()[:2] == [50, 50]
    assert summary.loc["repeat", "mase"] == summary.loc["fragile", "mase"]
    assert summary.loc["lambda", "mase":].isna().all()


def test_a_flat_past_gives_no_scale_and_a_short_one_fails(many):
    table = SERIES | {"new": [0.0] * 40 + [5.0], "short": [1.0, 2.0, 4.0]}
    with pytest.warns(lb.ForecastWarning, match="1 of 5 series failed"):
        found = lb.backtest_many(table, iter(METHODS), h=2, last=6)
    assert "new" in found and "Lower last" in found.failures["short"]
    assert_frame_equal(found.summary(), many.summary())


def test_with_no_backtest_the_reason_is_given():
    with pytest.warns(lb.ForecastWarning):
        none = lb.backtest_many({"short": [1.0, 2.0]})
    assert none.summary()["series"].tolist() == [0, 0] and "1 of 1" in repr(none)
    with pytest.raises(lb.InputError, match=r"No series has a backtest.*Lower last"):
        none.to_frame()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ({"methods": ["ar", "niave"]}, "Did you mean 'naive'"),
        ({"methods": []}, "empty"),
        ({"methods": "ar", "ordr": 2}, "Did you mean 'order'"),
        ({"methods": "ar", "order": -2}, "order must be"),
        ({"methods": lambda y, h: 1.0}, "not a Forecast"),
        ({"last": 0}, "origins"),
        ({"fill": "cubic"}, "cubic"),
    ],
)
def test_a_bad_call_is_raised(call, message):
    with pytest.raises(lb.InputError, match=message):
        lb.backtest_many(SERIES, **call)


def test_no_method_sees_the_future_of_any_series():
    wide = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 2)).cumsum(axis=0))
    wide.iloc[[20, 41], 0] = np.nan
    changed = wide.add(50.0 * (wide.index > 55), axis=0)
    before, after = (
        lb.backtest_many(table, "adaptive", last=6, fill="linear").to_frame()
        for table in (wide, changed)
    )
    assert ((before["mean"] == after["mean"]) == (before["origin"] <= 55)).all()


def test_the_page_draws_each_series(many):
    assert [ax.get_title() for ax in many.plot(methods="ar", step=2)] == list(SERIES)
    plt.close("all")
