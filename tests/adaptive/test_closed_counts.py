"""Small counts in a shop that closes on Sundays."""

import numpy as np

import lswbook as lb


def test_the_open_days_keep_their_means_and_not_their_medians():
    sales = np.random.default_rng(0).poisson(0.5, 420) * np.resize([1] * 6 + [0], 420)
    fc = lb.forecast(sales, 7, period=7)
    assert "always 0" in fc.summary()
    np.testing.assert_allclose(fc.mean, [0.5] * 6 + [0], atol=0.25)
    assert fc.mean.iloc[-1] == 0
