"""Each shortcut for short series, against the plain call that it stands for."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

from lswbook.adaptive.outliers import usual_step
from lswbook.core import quick
from lswbook.core.calendars.search import plain_step
from lswbook.core.fit import Fit
from lswbook.core.fourier import from_harmonics, to_harmonics
from lswbook.linear.arma import autoregress_rows, shrink_roots

TABLE = np.random.default_rng(0).standard_normal((40, 40))


@pytest.mark.parametrize("count", [1, 2, 7, 40])
def test_statistics_are_numpys(count):
    x = TABLE[0, :count]
    assert_array_equal(quick.median(TABLE[:count]), np.median(TABLE[:count], axis=0))
    assert_array_equal(quick.diff(x), np.diff(x))
    assert_allclose([quick.mean(x), quick.mean_square(x)], [x.mean(), np.mean(x**2)])


def test_only_small_tables_are_kept():
    zeros = quick.small_tables(np.zeros)
    assert zeros(12) is zeros(12)
    assert zeros(5_000) is not zeros(5_000)


@pytest.mark.parametrize("width", [2, 7, 12, 32, 33])
def test_harmonics_are_the_ffts(width):
    rows = TABLE[:, :width].reshape(5, 8, width)
    assert_allclose(to_harmonics(rows), np.fft.rfft(rows), atol=1e-13)
    assert_allclose(from_harmonics(np.fft.rfft(rows), width), rows, atol=1e-13)


def test_rows_are_filtered_each_by_itself():
    phis = np.linspace(-1, 1, len(TABLE))
    plain = [lfilter([1], [1, -phi], row) for phi, row in zip(phis, TABLE, strict=True)]
    assert_allclose(autoregress_rows(phis, TABLE), plain, atol=1e-13)


@pytest.mark.parametrize("p", [1, 2, 5])
def test_roots_of_any_order_shrink_to_their_own_radius(p):
    models = TABLE[:, :p] * (np.arange(p) <= np.arange(40)[:, None] % p)
    radii = np.linspace(0.5, 2, 40)
    largest = np.array([np.abs(np.roots([1, *-model])).max() for model in models])
    factors = np.minimum(radii / largest, 1)[:, None] ** np.arange(1, p + 1)
    assert_allclose(shrink_roots(models, radii), models * factors, rtol=1e-10)


@pytest.mark.parametrize("count", [7, 25, 40])
def test_the_usual_step_reflects_at_both_ends(count):
    sizes, near = np.abs(TABLE[0, :count]), min(24, count - 1)
    padded, plain = np.pad(sizes, near + 1, "reflect"), []
    for t in range(count + 1):
        sides = padded[t : t + near], padded[t + near + 2 : t + 2 * near + 2]
        means = [np.sort(side)[: -max(near // 6, 2)].mean() for side in sides]
        plain.append(max(*means, np.median(sides[0][-3:])))
    assert_allclose(usual_step(sizes, np.arange(count + 1), 1), plain)


@pytest.mark.parametrize("freq", ["MS", "ME", "2MS", "BME", "QS-JAN"])
@pytest.mark.parametrize("start", ["1900-01-01", "2023-11-01 09:30"])
def test_months_get_the_step_that_made_them(freq, start):
    dates = pd.DatetimeIndex(pd.date_range(start, periods=30, freq=freq), freq=None)
    assert dates[-2] + plain_step(dates) == dates[-1]
    assert plain_step(dates.delete(5)) is None


def test_a_changed_fit_is_a_copy():
    fit = Fit(None, notes=("old",))
    assert (fit.but(notes=("new",)).notes, fit.notes) == (("new",), ("old",))
    with pytest.raises(TypeError, match="no field 'note'"):
        fit.but(note="new")
