import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.stattools import levinson_durbin

import lswbook as lb
from lswbook import lsw


def direct(x, window, max_lag, start):
    part = x[start : start + window] - x[start]
    return levinson_durbin(part - part.mean(), max_lag)[2][1:]


def test_agrees_with_r(reference):
    ours = lsw.local_pacf(reference["lsw"]["x"], window=40, max_lag=6)
    assert_allclose(ours.values, reference["lsw"]["local_pacf"], atol=1e-8, rtol=0)


@given(st.integers(1, 6), st.integers(1, 30), st.integers(2, 40))
def test_every_window_equals_statsmodels(max_lag, spare, extra):
    window = max_lag + spare
    x = np.random.default_rng(extra).normal(size=window + extra)
    expected = [direct(x, window, max_lag, start) for start in range(extra + 1)]
    assert_allclose(lsw.local_pacf(x, window, max_lag).values, expected, atol=1e-8)


def test_a_jump_in_level_or_an_outlier_costs_other_windows_no_digits():
    x = np.random.default_rng(0).normal(size=5000)
    x[3], x[2500:] = 1e12, x[2500:] + 1e9
    ours = lsw.local_pacf(x, 50, 4).values
    for start in (4, 30, 2450, 2500, 2520, 4095, 4096, 4950):
        assert_allclose(ours[start], direct(x, 50, 4, start), atol=1e-8)


def test_constant_windows_get_zeros():
    assert not lsw.local_pacf(np.r_[np.full(30, 0.1), 1, 2], 10, 3).values[:21].any()


def test_band_orders_dates_and_plot():
    y = lb.datasets.load("sunspots")
    result = lsw.local_pacf(y, 101, 2)
    assert_allclose(result.band(), 1.96 / np.sqrt(101), rtol=1e-4)
    assert set(result.orders()) == {2}
    assert (result.index[0], result.index[-1]) == (y.index[50], y.index[-51])
    assert_allclose(result.plot().lines[-1].get_ydata(), result.values[:, 1])
    assert 24 <= lsw.local_pacf(y).window <= len(y)


def test_true_local_pacf_follows_definition_3_1():
    spectrum = lsw.spectrum_values([lambda z: 1 + 3 * z, lambda z: 2 - z, 0.5], 30)
    c = lsw.local_autocovariance(spectrum, 4)
    for t, lag in [(0, 1), (5, 2), (11, 4)]:
        times = range(t, t + lag + 1)
        B = np.array(
            [[np.interp((m + n) / 2, range(30), c[:, abs(m - n)]) for m in times] for n in times]
        )
        phi = np.linalg.solve(B[:-1, :-1], B[:-1, -1])[0]
        backward, forward = (
            1 / np.linalg.inv(B[:-1, :-1])[0, 0],
            1 / np.linalg.inv(B[1:, 1:])[-1, -1],
        )
        assert_allclose(
            lsw.true_local_pacf(spectrum, 4)[t, lag - 1], phi * np.sqrt(backward / forward)
        )


def test_refuses_bad_input():
    with pytest.raises(lb.InputError, match="longer than max_lag=6"):
        lsw.local_pacf(np.arange(50.0), window=6)
    with pytest.raises(lb.InputError, match="which has 50 values"):
        lsw.local_pacf(np.arange(50.0), window=51)
    with pytest.raises(lb.InputError, match="not positive definite"):
        lsw.true_local_pacf(np.zeros((2, 10)), 2)
