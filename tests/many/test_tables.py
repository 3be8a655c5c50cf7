"""Every layout of a table gives the forecasts that its series give alone."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import lswbook as lb

AIR = lb.datasets.load("airline").rename_axis("ds")
SERIES = {"north": AIR, "south": AIR.iloc[30:] ** 0.5, "east": 900 - AIR.iloc[:100]}
WIDE = pd.DataFrame(SERIES)
LONG = pd.concat(SERIES, names=["unique_id"]).rename("y").reset_index()
RENAMED = LONG.set_axis(["shop", "month", "sales"], axis=1)

LAYOUTS = {
    "dict": SERIES,
    "wide": WIDE,
    "wide, times in a column": WIDE.reset_index(),
    "wide, dates under another heading": WIDE.rename_axis("month").reset_index(),
    "wide, latest first": WIDE[::-1],
    "long": LONG,
    "long, shuffled": LONG.sample(frac=1, random_state=0),
    "long, with empty values": WIDE.reset_index().melt("ds", None, "unique_id", "y"),
    "long, other columns": LONG.assign(note="x", price=1.0),
    "long, two-level index": LONG.set_index(["unique_id", "ds"]),
    "long, a Series": LONG.set_index(["unique_id", "ds"])["y"],
    "long, names in the index": LONG.set_index("unique_id"),
    "long, text": LONG.assign(ds=LONG["ds"].astype(str), y=LONG["y"].map(repr)),
    "long, nullable": LONG.convert_dtypes(),
    "long, categories": LONG.astype(
        {"unique_id": pd.CategoricalDtype(["unused", *SERIES]), "ds": "category"}
    ),
}


def assert_as_alone(many, series=SERIES, **options):
    assert set(many) == set(series) and many.failures.empty
    for name, y in series.items():
        alone = lb.forecast(y, many.h, many.method, **options)
        assert many[name].index.tolist() == alone.index.tolist()
        np.testing.assert_allclose(many[name].to_frame(), alone.to_frame(), rtol=1e-9)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_forecasts_of_its_series(layout):
    assert_as_alone(lb.forecast_many(LAYOUTS[layout], 3, "ar", order=2), order=2)


def test_the_headings_are_the_users_and_the_table_is_left_alone():
    table = RENAMED.copy()
    many = lb.forecast_many(table, 2, id="shop", time="month", value="sales")
    assert_as_alone(many)
    assert list(many) == list(SERIES) and list(many.to_frame())[:2] == ["shop", "month"]
    assert_frame_equal(table, RENAMED)


@pytest.mark.parametrize("table", [LONG, WIDE.reset_index()], ids=["long", "wide"])
def test_polars_gives_the_same(table):
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame({name: table[name].tolist() for name in table}).fill_nan(None)
    for variant in (frame, frame.lazy(), frame.with_columns(pl.col("ds").cast(pl.Date))):
        assert_as_alone(lb.forecast_many(variant, 2, "ar"))


def test_polars_keeps_its_time_zone():
    pl = pytest.importorskip("polars")
    days = pd.date_range("2024-03-01", periods=60, tz="Europe/London")  # the clocks change
    frame = pl.DataFrame({"ds": list(days.to_pydatetime()), "a": AIR.to_numpy()[:60]})
    assert lb.forecast_many(frame, 1, "naive")["a"].index[0].isoformat() == (
        "2024-04-30T00:00:00+01:00"
    )


def test_an_array_and_columns_of_two_levels_are_wide_tables():
    values = np.random.default_rng(0).normal(size=(40, 2))
    assert_as_alone(lb.forecast_many(values, 2, "ar"), dict(enumerate(values.T)))
    names = [("a", 1), ("a", 2)]
    many = lb.forecast_many(pd.DataFrame(values, columns=pd.MultiIndex.from_tuples(names)), 1, "ar")
    assert many.to_frame()["unique_id"].tolist() == names


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(0, 60), st.integers(8, 40)), min_size=1, max_size=4),
    st.integers(0, 99),
)
def test_neither_neighbours_nor_the_order_of_rows_matter(spans, seed):
    series = {k: AIR.iloc[start : start + count] + k for k, (start, count) in enumerate(spans)}
    table = pd.concat(series, names=["unique_id"]).rename("y").reset_index()
    assert_as_alone(lb.forecast_many(table.sample(frac=1, random_state=seed), 2, "naive"), series)


@pytest.mark.parametrize(
    ("table", "names", "message"),
    [
        (RENAMED, {}, "more than one row for 1951-07-01.*id=, time= and value="),
        (RENAMED.astype({"month": str}), {}, "'shop' holds no numbers"),
        (RENAMED.set_index(["shop", "month"]), {}, "levels"),
        (RENAMED, {"id": "store"}, "no column 'store'.*'shop'"),
        (RENAMED, {"id": "shop"}, "no column 'ds'. Set time="),
        (RENAMED, {"id": "shop", "time": "month"}, "no column 'y'. Set value="),
        (WIDE, {"time": "when"}, "no column 'when'"),
        (LONG, {"value": "ds"}, "three different columns"),
        (LONG, {"id": ["unique_id", "ds"]}, "three different columns"),
        (LONG.replace("south", None), {}, "position 144.*belongs to no series"),
        (WIDE.set_axis(["a", "b", "a"], axis=1), {}, "more than one column named 'a'"),
        (LONG[:0], {}, "no series"),
        ({}, {}, "no series"),
        (LONG.to_dict("list"), {}, "columns of a table"),
        ("sales.csv", {}, "read_table"),
    ],
)
def test_a_table_that_cannot_be_taken_apart_is_refused(table, names, message):
    with pytest.raises(lb.InputError, match=message):
        lb.forecast_many(table, **names)


def test_only_the_same_dates_share_a_timeline():
    days = pd.Series(AIR.to_numpy(), pd.date_range("2024", periods=len(AIR), tz="UTC"))
    series = {
        "days": days,
        "whole numbers": days.astype(int) * 2,
        "another zone": days.tz_convert("Asia/Tokyo"),
        "no zone": days.tz_localize(None),
        "backwards": days[::-1],
        "backwards too": -days[::-1],
        "ends early": days.where(days.index < "2024-04"),
    }
    many = lb.forecast_many(series, 2, "naive")
    assert_as_alone(many, series)
    assert many["days"]._history.timeline is many["whole numbers"]._history.timeline
    assert list(map(str, many.to_frame()["ds"])) == [
        str(time) for y in series.values() for time in lb.forecast(y, 2, "naive").index
    ]
