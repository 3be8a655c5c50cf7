"""Each way of giving regressors hands every series its own, as if it were forecast alone."""

import numpy as np
import pandas as pd
import pytest

import lswbook as lb

H, DAYS = 3, pd.date_range("2023-10-01", periods=83, name="ds")
RNG = np.random.default_rng(0)
PRICES = {name: pd.DataFrame({"price": RNG.normal(size=len(DAYS))}, DAYS) for name in "ab"}
SALES = {
    name: (50 - 4 * X["price"] + RNG.normal(size=len(DAYS)))[:-H] for name, X in PRICES.items()
}
LONG = pd.concat(SALES, names=["unique_id"]).rename("y").reset_index()
LONG_X = pd.concat(PRICES, names=["unique_id"]).reset_index()
BOTH = LONG_X.merge(LONG, how="left")
SHARED = dict.fromkeys("ab", PRICES["a"])

WAYS = {
    "own columns": (BOTH, ["price"], PRICES),
    "one own column, shuffled": (BOTH.sample(frac=1, random_state=0), "price", PRICES),
    "own columns, dates as text": (BOTH.astype({"ds": str}), ["price"], PRICES),
    "a long frame": (LONG, LONG_X[::-1], PRICES),
    "a long frame, for a dict": (SALES, LONG_X.set_index(["unique_id", "ds"]), PRICES),
    "a shared frame": (LONG, PRICES["a"], SHARED),
    "a shared Series": (LONG, PRICES["a"]["price"], SHARED),
    "a shared frame, times in a column": (LONG, PRICES["a"].reset_index(), SHARED),
    "a wide table's own column": (PRICES["a"].assign(**SALES), ["price"], SHARED),
}


@pytest.mark.parametrize("way", WAYS)
def test_each_series_gets_its_regressors(way):
    table, X, expected = WAYS[way]
    many = lb.forecast_many(table, H, "ar", X=X)
    assert sorted(many) == ["a", "b"]
    for name, y in SALES.items():
        alone = lb.forecast(y, H, "ar", X=expected[name])
        np.testing.assert_allclose(many[name].to_frame(), alone.to_frame())


def test_polars_regressors_do_too():
    pl = pytest.importorskip("polars")
    X = pl.DataFrame({name: LONG_X[name].tolist() for name in LONG_X})
    first, second = (lb.forecast_many(LONG, H, "ar", X=given) for given in (X, LONG_X))
    pd.testing.assert_frame_equal(first.to_frame(), second.to_frame())


def test_a_backtest_takes_regressors_and_holidays():
    found = lb.backtest_many(BOTH, "ar", 2, 3, X=["price"], holidays="US")
    alone = lb.backtest(SALES["b"], "ar", 2, 3, X=PRICES["b"], holidays="US")
    pd.testing.assert_frame_equal(found["b"].to_frame(), alone.to_frame())


@pytest.mark.parametrize("X", [LONG_X[:-1], LONG_X[: len(DAYS)]], ids=["a row", "every row"])
def test_a_series_that_lacks_regressors_fails_alone(X):
    with pytest.warns(lb.ForecastWarning, match="1 of 2 series failed"):
        many = lb.forecast_many(LONG, H, "ar", X=X)
    assert list(many) == ["a"] and "X" in many.failures["b"]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (BOTH, {"X": ["cost"]}, "no column 'cost'"),
        (BOTH, {"X": ["y"]}, "Leave it out"),
        (BOTH, {"X": BOTH}, "being forecast"),
        (BOTH, {"X": [[1.0], [2.0]]}, "names of columns"),
        (LONG, {"X": np.ones((83, 1))}, "dated DataFrame"),
        (LONG, {"X": LONG_X.drop(columns="ds")}, "X has no column 'ds'"),
        (SALES, {"X": ["price"]}, "a dict has none"),
        (LONG, {"holidays": "Atlantis"}, "Atlantis"),
    ],
)
def test_a_mistaken_call_is_refused(table, options, message):
    with pytest.raises(lb.InputError, match=message):
        lb.forecast_many(table, H, **options)


def test_a_function_may_need_x_and_the_scores_say_that_it_was_given_the_future():
    def by_price(y, h, X):
        return lb.Forecast(50 - 4 * X["price"].to_numpy()[-h:], 1.0)

    found = lb.backtest_many(BOTH, [by_price, "naive"], last=5, X=["price"])
    assert (found.scores().query("method == 'by_price'")["mae"] < 2).all()
    assert all("true future values" in text for text in (repr(found), found._repr_html_()))
    with pytest.raises(lb.InputError, match="order must be"):
        lb.backtest_many(BOTH, [by_price, "ar"], X=["price"], order=-2)
