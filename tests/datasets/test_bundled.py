from dataclasses import astuple

import pytest
from statsmodels import datasets as theirs

import lswbook as lb


@pytest.mark.parametrize("name", lb.datasets.names())
def test_every_series_is_credited_and_can_be_forecast(name):
    assert all(astuple(lb.datasets.describe(name)))
    y = lb.datasets.load(name)
    following = pytest.approx(8192 / 360) if name == "ecg" else y.index[-1] + y.index.freq
    assert lb.forecast(y, method="naive").mean.index[0] == following


@pytest.mark.parametrize(
    ("name", "source", "column"),
    [
        ("nile", theirs.nile, "volume"),
        ("sunspots", theirs.sunspots, "SUNACTIVITY"),
        ("us_gdp", theirs.macrodata, "realgdp"),
        ("us_treasury_bill", theirs.macrodata, "tbilrate"),
    ],
)
def test_copies_equal_their_origin(name, source, column):
    assert lb.datasets.load(name).tolist() == source.load_pandas().data[column].tolist()


def test_victorias_three_series_share_their_times_and_keep_their_own_values():
    demand, temperature, workday = (
        lb.datasets.load(f"victoria_{name}") for name in ["demand", "temperature", "workday"]
    )
    assert demand.index.equals(temperature.index)
    assert demand.index.equals(workday.index)
    assert (len(demand), demand.max(), temperature.max()) == (365 * 48, 9.345, 43.2)
    # The source has no dates. Ours are right if they put its days off where the calendar does.
    assert not workday[workday.index.day_of_week >= 5].any()
    assert workday["2014-12-24":"2014-12-26"].tolist() == [1] * 48 + [0] * 96


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(lb.InputError, match="Did you mean 'airline'"):
        lb.datasets.load("airlines")
