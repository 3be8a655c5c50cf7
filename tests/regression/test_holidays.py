"""The option holidays, on series whose calendar effects are known."""

import datetime as dt

import holidays
import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter
from numpy.testing import assert_allclose

import lswbook as lb
from lswbook.core.errors import DoubtWarning
from lswbook.regression.holiday_dates import holiday_dates

DAYS = pd.date_range("2012-01-01", "2019-12-31")
THANKSGIVING = pd.date_range("2011", "2021", freq="WOM-4THU")
THANKSGIVING = THANKSGIVING[THANKSGIVING.month == 11]
CHRISTMAS = (DAYS.month == 12) & (DAYS.day == 25)
pytestmark = pytest.mark.filterwarnings("ignore::lswbook.core.errors.DoubtWarning")


def noise(index, seed=0):
    return pd.Series(np.random.default_rng(seed).standard_normal(len(index)), index)


def test_each_holiday_and_the_day_beside_it_has_its_own_effect():
    friday = DAYS.isin(THANKSGIVING + pd.Timedelta(days=1))
    y = noise(DAYS) - 20 * DAYS.isin(THANKSGIVING) + 10 * friday
    fc = lb.forecast(y[:"2019-11-26"], 4, "ar", holidays="US")
    effects = fc.coefficients.effect
    assert_allclose(
        effects[["Thanksgiving Day", "Thanksgiving Day, day after"]], [-20, 10], atol=1.2
    )
    assert abs(effects["Labor Day"]) < 1.2
    assert_allclose(fc.mean, [0, -20, 10, 0], atol=1.3)
    assert (
        fc.std_err.iloc[1]
        > 1.03 * lb.forecast(y[:"2019-10-31"], 1, "ar", holidays="US").std_err.iloc[0]
    )


def test_holidays_that_do_nothing_are_shrunk_away():
    squares = [
        np.mean(lb.forecast(noise(DAYS[:730], seed), 365, "ar", holidays="US").mean ** 2)
        for seed in range(5)
    ]
    assert np.mean(squares) < 0.015  # unshrunken, 33 days a year seen twice would cost 0.045


def test_a_holiday_never_seen_gets_the_common_effect_and_a_wider_interval():
    days = DAYS[:360]
    y = noise(days) - 10 * days.isin(pd.to_datetime(list(holidays.US(years=2012))))
    fc = lb.forecast(y[:"2012-12-20"], 5, "ar", holidays="US")
    assert fc.mean.iloc[-1] == pytest.approx(-10, abs=1.5)
    assert fc.std_err.iloc[-1] > 1.3 * fc.std_err.iloc[0]


@pytest.mark.parametrize(
    "given",
    [
        [f"{year}-12-25" for year in range(2012, 2020)],
        DAYS[CHRISTMAS],
        {day.date(): "Christmas" for day in DAYS[CHRISTMAS]},
        pd.Series(CHRISTMAS, DAYS),
        holidays.Germany(),
        "de-by",
    ],
    ids=["text", "dates", "names", "flags", "calendar", "region"],
)
def test_every_way_to_give_holidays(given):
    y = noise(DAYS) - 20 * CHRISTMAS
    fc = lb.forecast(y[:"2019-12-22"], 5, "ar", holidays=given)
    assert_allclose(fc.mean, [0, 0, -20, 0, 0], atol=1.5)


def test_a_day_in_lieu_is_its_holiday_and_names_ignore_the_machines_language(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "th")
    dates = holiday_dates("US", 2016, 2016)
    assert (
        dates.names[dt.date(2016, 12, 26)] == dates.names[dt.date(2016, 12, 25)] == "Christmas Day"
    )
    assert dates.in_lieu == {dt.date(2016, 12, 26)}


def test_the_day_after_a_closure_is_the_next_open_day():
    days = pd.bdate_range("2012", "2019-12-31")
    mondays = pd.DatetimeIndex([easter(year) + dt.timedelta(1) for year in range(2012, 2020)])
    y = noise(days) + 15 * days.isin(mondays)
    fc = lb.forecast(y[:"2019-04-17"], 3, "ar", holidays=mondays - pd.Timedelta(days=3))
    assert_allclose(fc.mean, [0, 0, 15], atol=1.5)


@pytest.mark.parametrize("label", ["start", "end", "period"])
def test_weeks_find_a_moving_holiday_however_they_are_dated(label):
    sundays = [easter(year) for year in range(2012, 2020)]
    weeks = pd.period_range("2012-01-08", "2019-12-01", freq="W")
    y = noise(weeks) + 15 * weeks.isin(pd.DatetimeIndex(sundays).to_period("W"))
    y = y[: pd.Period("2019-04-07", "W")]
    if label != "period":
        y.index = y.index.to_timestamp(how=label).normalize()
    assert_allclose(lb.forecast(y, 3, "ar", holidays=sundays).mean, [0, 15, 0], atol=1.5)


@pytest.mark.parametrize("step", ["MS", "ME", "QS", "QE"])
def test_months_and_quarters_get_trading_days_and_easter(step):
    days = pd.date_range("1980", "2019-12-31")
    before = [easter(year) - dt.timedelta(k) for year in range(1980, 2020) for k in range(8)]
    daily = 10.0 * (days.day_of_week < 5) + 5 * days.isin(pd.DatetimeIndex(before))
    truth = pd.Series(daily, days).resample(step).sum()
    y, h = truth + noise(truth.index), len(truth["2016":])
    fc, plain = (lb.forecast(y[:"2015"], h, logs=False, holidays=given) for given in ("US", None))
    assert fc.coefficients.effect["Easter"] == pytest.approx(40, abs=2)
    assert (
        np.abs(fc.mean - truth["2016":]).mean() < 0.2 * np.abs(plain.mean - truth["2016":]).mean()
    )


def test_hours_follow_the_local_clock_and_a_holiday_has_a_shape():
    hours = pd.date_range("2019-01-01", "2019-11-28 23:00", freq="h", tz="America/New_York")
    off = hours.tz_localize(None).normalize().isin(pd.to_datetime(list(holidays.US(years=2019))))
    truth = pd.Series(5 * (1 - np.cos(hours.hour * np.pi / 12)) * ~off, hours)
    fc = lb.forecast((truth + noise(hours) / 2)[:-48], 48, holidays="US")
    assert np.abs(fc.mean - truth[-48:]).max() < 2


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("Narnia", "knows no country 'Narnia'"),
        ("AU-XYZ", "no region 'XYZ'. Its regions: ACT"),
        (["25/12/2012"], "not a date written as year-month-day"),
        ([20121225], "not a date"),
        ([pd.NaT], "not a date"),
        ([], "empty"),
        (True, "cannot be a bool"),
    ],
)
def test_bad_holidays_are_refused(given, message):
    with pytest.raises(lb.InputError, match=message):
        lb.forecast(noise(DAYS[:99]), holidays=given)


def test_holidays_need_dates_and_steps_under_a_year():
    with pytest.raises(lb.InputError, match="needs a series with dates"):
        lb.forecast(noise(DAYS[:99]).to_numpy(), holidays="US")
    with pytest.raises(lb.InputError, match="covers a year"):
        lb.forecast(lb.datasets.load("nile"), holidays="US")


def test_a_series_that_holds_no_holiday_says_so():
    y = noise(pd.date_range("2019-07-10", "2019-08-25"))
    with pytest.warns(DoubtWarning, match="No holiday falls.*near 2019-09-01"):
        fc = lb.forecast(y, 10, "ar", holidays="US")
    assert_allclose(fc.to_frame(), lb.forecast(y, 10, "ar").to_frame(), rtol=1e-3)
