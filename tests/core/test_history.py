from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import lswbook as lb
from lswbook.core.history import as_history

MONTHS = pd.date_range("2020-01-01", periods=8, freq="MS")


@pytest.mark.parametrize(
    "y",
    [
        [3, 1, 2],
        (3.0, 1.0, 2.0),
        np.array([3, 1, 2], dtype=np.uint8),
        np.array([[3], [1], [2]]),
        [None, Decimal(3), 1, 2, np.nan],
        np.ma.array([9, 3, 1, 2], mask=[1, 0, 0, 0]),
        pd.Series([pd.NA, 3, 1, 2], dtype="Int64"),
        pd.Series([3, 1, 2, pd.NA], dtype="Float32"),
        pd.Series([3, 1, 2], dtype="category"),
        pd.DataFrame({"y": [3, 1, 2]}),
        pd.Series([0, 3, 4, 6], index=MONTHS[:4]).diff(),
        pd.Series([2, 1, 3], index=MONTHS[2::-1]),
        pd.Series([1, 2, 3], index=MONTHS[[1, 2, 0]]),
        pd.Series([2, 1, 3], index=[2002, 2001, 2000]),
        pd.Series([2, 1, 3], index=pd.RangeIndex(2, -1, -1)),
        pd.Series([2, 1, 3], index=["2020-03", "2020-02", "2020-01"]),
    ],
)
def test_every_spelling_gives_the_same_values(y):
    assert as_history(y).values.tolist() == [3, 1, 2]


def test_dropped_ends_keep_the_other_positions():
    assert lb.forecast([np.nan, 1, 2, np.nan], 2, "naive").mean.index.tolist() == [3, 4]


def monthly(**changes):
    values = np.arange(8.0)
    for name, value in changes.items():
        values[int(name[-1])] = value
    return pd.Series(values, index=MONTHS)


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (monthly(at2=np.nan, at5=np.nan), "missing value at 2020-03-01"),
        (monthly(at2=np.nan, at5=np.nan)[::-1], "missing value at 2020-03-01"),
        (monthly(at2=np.nan), r"fill='linear'.*lb\.fill_gaps\(y\)"),
        (monthly(at7=np.inf), "infinite value at 2020-08-01"),
        ([1, np.nan, 2], "missing value at index 1"),
        (monthly().iloc[[0, 1, 2, 2, 3, 3]], "more than one value for 2020-03-01"),
        (pd.Series([1, 2], index=[MONTHS[0], pd.NaT]), "position 1 has no date"),
        ([], "at least 2 values"),
        ([np.nan] * 5, "at least 2 values"),
        ([1, "two", 3], "text.*'two'"),
        ("1 2 3", "text"),
        (pd.Series(["1", "2"], dtype="string"), "text"),
        ([1j, 2], "real numbers"),
        ({"a": 1}, "real numbers"),
        (MONTHS, "dates"),
        (None, "single value"),
        (np.ones((5, 2)), "2 columns"),
        (pd.DataFrame({"a": [1, 2], "b": [3, 4]}), "2 columns.*'a', 'b'"),
        (pd.Series([1, 2], index=["01/02/2020", "01/03/2020"]), "not plainly dates"),
        (pd.Series([1, 2], index=[[0, 0], [1, 2]]), "MultiIndex"),
    ],
)
def test_bad_series_are_refused_with_the_cause(y, message):
    with pytest.raises(lb.InputError, match=message):
        as_history(y, 2)
