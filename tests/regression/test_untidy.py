"""Shops that shut, promotions that vary, feasts that move, and calendars that run out."""

import holidays
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lswbook as lb
from lswbook.core.errors import DoubtWarning

DAYS = pd.date_range("2021-01-01", "2024-01-07")
OFF = DAYS.isin(pd.to_datetime(list(holidays.country_holidays("DE", years=range(2021, 2025)))))
CHRISTMAS = DAYS.strftime("%m%d") == "1225"
H = 21


def sales(seed=0):
    noise = 0.1 * np.random.default_rng(seed).standard_normal(len(DAYS))
    week = np.array([1, 0.9, 0.9, 1, 1.3, 1.6, 0.8])[DAYS.day_of_week]
    return pd.Series(1000 * week * np.exp(np.arange(len(DAYS)) / 2000 + noise), DAYS)


@pytest.mark.parametrize("method", ["adaptive", "seasonal_naive"])
@pytest.mark.parametrize(
    "options", [{"holidays": "DE"}, {"X": pd.Series(OFF, DAYS)}, {"X": pd.Series(~OFF, DAYS)}]
)
def test_a_shop_that_is_always_shut_on_holidays_sells_nothing_then(method, options):
    fc = lb.forecast((sales() * ~OFF)[:-H], H, method, **options)
    ends, shut = fc.quantile([0.025, 0.975]).to_numpy(), OFF[-H:]
    assert_allclose(ends[shut], 0, atol=0.01)
    assert (ends[shut, 0] <= 0).all()
    assert fc.mean[~shut].min() > 700
    assert "Forecast 0" in str(fc.summary())


def test_only_the_holidays_that_were_shut_are_forecast_so():
    fc = lb.forecast(
        (sales() * ~DAYS.strftime("%m%d").isin(["1225", "0501"]))[:-H], H, holidays="DE"
    )
    assert list(fc.mean.index[fc.mean < 500]) == [pd.Timestamp("2023-12-25")]
    assert fc.mean["2023-12-25"] == 0


@pytest.mark.parametrize("seed", range(5))
def test_the_zeros_of_a_slow_seller_are_not_taken_for_closures(seed):
    y = pd.Series(np.random.default_rng(seed).poisson(0.1, len(DAYS)), DAYS)
    assert "Forecast 0" not in str(lb.forecast(y[:-H], H, "naive", holidays="DE").summary())


def test_the_interval_of_a_promotion_allows_for_how_much_promotions_vary():
    rng = np.random.default_rng(0)
    on = pd.Series(rng.random(len(DAYS)) < 0.1, DAYS)
    y = 100 + rng.standard_normal(len(DAYS)) + on * rng.normal(50, 10, len(DAYS))
    fc = lb.forecast(y[:-100], 100, X=on)
    assert_allclose(fc.std_err[on[-100:]], 10, rtol=0.2)
    assert fc.std_err[~on[-100:]].max() < 3


def test_the_lunar_new_year_is_felt_in_the_month_beside_it():
    calendar = holidays.country_holidays("SG", years=range(2005, 2025))
    feasts = pd.Series(sorted(pd.to_datetime(calendar.get_named("Chinese New Year"))))
    days = pd.date_range("2005", "2024-12-31")
    idle = [
        first + pd.Timedelta(days=day)
        for first in feasts.groupby(feasts.dt.year).min()
        for day in range(-2, 12)
    ]
    y = 100 - 2 * pd.Series(days.isin(idle), days).resample("MS").sum()
    y += np.random.default_rng(0).standard_normal(len(y))
    errors = [y[t : t + 2] - lb.forecast(y[:t], 2, holidays="SG").mean for t in range(144, 240, 12)]
    assert np.abs(errors).mean() < 2


def test_a_list_of_holidays_that_stops_short_of_the_forecast_is_doubted():
    y, listed = sales()[:-H], list(DAYS[CHRISTMAS])
    with pytest.warns(DoubtWarning, match="holidays end on 2022-12-25"):
        lb.forecast(y, H, "naive", holidays=listed[:-1])
    for dates, h in ((listed, H), (listed[:-1], 3)):
        assert "holidays end" not in str(lb.forecast(y, h, "naive", holidays=dates).summary())


def test_a_country_whose_calendar_has_run_out_is_doubted():
    y = sales().set_axis(pd.date_range("2098-06-01", periods=len(DAYS)))
    with pytest.warns(DoubtWarning, match="holidays end on 2100"):
        lb.forecast(y, 60, "naive", holidays="US")


def test_a_holiday_that_is_always_missing_is_doubted():
    with pytest.warns(DoubtWarning, match="missing whenever it is Christmas Day"):
        lb.forecast(sales().mask(CHRISTMAS)[:-H], H, holidays="DE", fill="linear")


def test_an_array_of_the_right_length_serves_a_series_labelled_by_years():
    x = np.random.default_rng(0).standard_normal(53)
    y = pd.Series(3 * x[:50] + np.cos(np.arange(50) ** 2), range(1950, 2000))
    assert_allclose(lb.forecast(y, 3, X=x).mean, lb.forecast(y.to_numpy(), 3, X=x).mean)


def test_a_future_day_that_x_skips_gets_advice_that_fits():
    y = sales()
    with pytest.raises(lb.InputError, match=r"2023-12-25.*day of closure"):
        lb.forecast(y[:-H], H, X=sales(1).drop(pd.Timestamp("2023-12-25")))


def test_a_regressor_that_is_only_a_season_is_said_to_be():
    X = pd.DataFrame({"Friday": DAYS.day_of_week == 4, "other": sales(1)}, DAYS)
    summary = " ".join(str(lb.forecast(sales()[:-H], H, X=X).summary()).split())
    assert "standard errors leave out: 'Friday'." in summary


def test_a_holiday_seen_only_on_a_closed_sunday_is_not_taken_for_a_closure():
    y = (sales() * (DAYS.day_of_week < 6))[:-H]
    dates = {day: f"feast {i // 2}" for i, day in enumerate(DAYS[DAYS.day_of_week == 6][10:20])}
    fc = lb.forecast(y, H, holidays={**dates, DAYS[-2]: "feast 0"})
    assert fc.mean.iloc[-2] > 1000


def test_a_closed_sunday_does_not_lend_a_shut_saturday_to_the_day_after():
    y = (sales() * ~OFF * (DAYS.day_of_week < 6))[:-H]
    effects = lb.forecast(y, H, holidays="DE").coefficients.effect
    assert effects.filter(like="day after").abs().max() < 500


def test_a_slip_on_one_christmas_is_not_forecast_for_the_next():
    births = lb.datasets.load("us_births")[-1500:].astype(float)
    births["2012-12-25"] = 1e6
    fc = lb.forecast(births[:-28], 28, holidays="US")
    assert abs(fc.mean["2014-12-25"] - births["2014-12-25"]) < 1000


def test_a_wild_value_that_a_flag_explains_is_kept():
    flag = pd.Series(CHRISTMAS, DAYS)
    fc = lb.forecast((sales() + 1e5 * flag)[:-H], H, "ar", X=flag)
    assert_allclose(fc.mean["2023-12-25"], 1e5, rtol=0.03)


def test_a_code_for_a_missing_value_in_x_is_doubted():
    X = sales(1).mask(DAYS == "2022-03-03", -99999)
    with pytest.warns(DoubtWarning, match="far outside its other values"):
        lb.forecast(sales()[:-H], H, "naive", X=X)


@pytest.mark.parametrize("method", ["adaptive", "seasonal_naive"])
def test_closures_stay_certain_in_a_series_with_gaps(method):
    y = (sales() * ~OFF * (DAYS.day_of_week < 6)).mask(np.arange(len(DAYS)) % 20 == 9)
    fc = lb.forecast(y[:-H], H, method, holidays="DE", fill="linear", lower=0)
    assert fc.std_err[OFF[-H:]].max() < 0.01
