import re

import numpy as np
import pandas as pd
import pytest

import lswbook as lb

DAYS = pd.date_range("2023-08-01", "2023-12-27", name="date")
_rng = np.random.default_rng(0)
X = pd.DataFrame({"price": _rng.uniform(2, 4, len(DAYS)).round(2)}, DAYS)
SALES = (100 - 10 * X["price"] + _rng.normal(size=len(DAYS))).round(1).iloc[:-3].rename("sales")


@pytest.fixture(autouse=True)
def files(run):
    one = pd.concat([SALES, X], axis=1)
    one.to_csv("one.csv")
    one.assign(more=2 * SALES).to_csv("wide.csv")
    shops = {"sales": one, "more": one.assign(sales=2 * SALES)}
    pd.concat(shops, names=["shop"]).to_csv("long.csv")


@pytest.mark.parametrize("file", ["one.csv", "wide.csv --all", "long.csv --all"])
def test_regressors_come_from_the_file_and_set_the_horizon(run, file):
    assert run(f"forecast {file} --regressors Price --method ar --output out.csv")[0] == 0
    mean = pd.read_csv("out.csv").query("series == 'sales'")["mean"]
    np.testing.assert_allclose(mean, lb.forecast(SALES, 3, "ar", X=X).mean)
    np.testing.assert_allclose(mean, 100 - 10 * X["price"].iloc[-3:], atol=1)


@pytest.mark.parametrize("file", ["one.csv", "long.csv --all"])
def test_compare_says_that_it_knew_the_regressors(run, file):
    status, out, _ = run(f"compare {file} --regressors price --method ar --last 3 --output out.csv")
    expected = lb.backtest(SALES, ["ar"], 1, 3, X=X)
    assert status == 0 and "true" in out
    assert pd.read_csv("out.csv")["mae"][0] == pytest.approx(expected.summary()["mae"].iloc[0])


@pytest.mark.parametrize("many", ["", "--all"])
@pytest.mark.parametrize(
    ("flags", "holidays"),
    [
        ("AU-VIC", "AU-VIC"),
        ("2023-09-04,2023-11-23 --holidays 2023-12-25", ["2023-09-04", "2023-11-23", "2023-12-25"]),
    ],
)
def test_holidays_are_those_of_the_library(run, many, flags, holidays):
    y = SALES.copy()
    y[["2023-09-04", "2023-09-29", "2023-11-07", "2023-11-23"]] -= 40
    y.to_csv("y.csv")
    line = f"forecast y.csv {many} --method ar --horizon 2 --output out.csv --holidays {flags}"
    assert run(line)[0] == 0
    mean = pd.read_csv("out.csv")["mean"]
    np.testing.assert_allclose(mean, lb.forecast(y, 2, "ar", holidays=holidays).mean)
    assert mean[0] < lb.forecast(y, 2, "ar").mean.iloc[0] - 5


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("one.csv --regressors cost", "no column 'cost'.*--regressors price"),
        ("one.csv --regressors price --column price", "its own regressor"),
        ("one.csv --regressors price --horizon 4", "2023-12-28"),
        ("long.csv --all --regressors price --horizon 4", "2023-12-28"),
        ("one.csv --column sales --holidays Narnia", "no country 'Narnia'"),
        ("wide.csv --all --holidays AU-XX", "no region 'XX'"),
        ("wide.csv --all --holidays 25/12/2023", "--holidays.*2023-11-24"),
        ("wide.csv --all --holidays US --holidays 2023-12-25", "one region"),
    ],
)
def test_bad_input_gets_one_line(run, line, message):
    status, out, err = run(f"forecast {line} --method naive")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert re.search(message, err)
    assert not re.search(r"\bX\b|lb\.|pandas|dict", err)
