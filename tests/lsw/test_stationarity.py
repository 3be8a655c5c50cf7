"""The two tests of stationarity: against direct calculations, and their size and power."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import integrate, linalg, special, stats

import lswbook as lb
from lswbook.lsw import haar_stationarity_test, priestley_subba_rao
from lswbook.lsw.haar_stationarity import haar_variance, two_sided_tail

TESTS = [priestley_subba_rao, haar_stationarity_test]


def rejection_marks(ax):
    return [line for line in ax.figure.axes[1].lines if line.get_marker() != "None"]


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def rejection_rate(test, process, runs, innovations="gaussian"):
    rng = np.random.default_rng(0)
    paths = (process.sample(innovations=innovations, rng=rng) for _ in range(runs))
    return np.mean([test(x).p_value < 0.05 for x in paths])


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("n", [64, 512])
@pytest.mark.parametrize("model", [{}, {"ar": [0.9]}, {"ar": [-0.9]}, {"ma": [0.8]}])
def test_size_for_gaussian_series(test, n, model):
    assert rejection_rate(test, lb.simulate.TVARMA(n, burn_in=100, **model), 250) < 0.09


@pytest.mark.parametrize("test", TESTS)
def test_heavy_tails_raise_false_alarms(test):
    assert rejection_rate(test, lb.simulate.TVARMA(512), 100, "t4") > 0.2


@pytest.mark.parametrize(
    ("name", "least"),
    {
        "D": (0.5, 0.25),
        "E": (0.7, 0.7),
        "F": (0.6, 0.4),
        "H": (0.2, 0.2),
        "I": (0.55, 0.12),
        "J": (0.95, 0.95),
        "K": (0.95, 0.95),
        "L": (0.5, 0.1),
    }.items(),
)
def test_power(name, least):
    for test, power in zip(TESTS, least, strict=True):
        assert rejection_rate(test, lb.simulate.model(name), 80) > power


def test_log_spectra_and_analysis_of_variance_match_a_direct_calculation():
    x = noise(203) * np.linspace(1, 1.5, 203)
    result = priestley_subba_rao(x, blocks=4, prewhiten=False)
    t = np.arange(1, 51)
    tapers = np.sqrt(2 / 51) * np.sin(np.pi * np.outer(np.arange(1, 6), t) / 51)
    waves = np.exp(2j * np.pi * np.outer(t, result.frequencies))
    blocks = (x - x.mean())[3:].reshape(4, 50)
    table = np.log([np.mean(np.abs(tapers * block @ waves) ** 2, axis=0) for block in blocks])
    assert np.ptp(result.log_spectra - table) < 1e-10  # equal but for the units

    rows, columns = table.shape
    centre, average = np.eye(rows) - 1 / rows, np.full((columns, columns), 1 / columns)
    variance, kurtosis = stats.loggamma(5).stats("vk")
    for p_value, across in [
        (result.p_time, average),
        (result.p_interaction, np.eye(columns) - average),
        (result.p_value, np.eye(columns)),
    ]:
        projection = np.kron(centre, across)
        mean = np.trace(projection)
        spread = 2 * mean + kurtosis * np.sum(np.diag(projection) ** 2)
        law = stats.gamma(mean**2 / spread, scale=spread / mean)
        assert p_value == pytest.approx(
            law.sf(table.ravel() @ projection @ table.ravel() / variance)
        )


def test_priestley_subba_rao_p_values_are_uniform_for_white_noise():
    results = [priestley_subba_rao(noise(300, seed)) for seed in range(500)]
    for part in ("p_time", "p_interaction", "p_total"):
        assert stats.kstest([getattr(r, part) for r in results], "uniform").statistic < 0.08


def test_time_and_interaction_tell_scale_from_shape():
    louder = priestley_subba_rao(lb.simulate.tvarma(1000, sigma=lambda z: 1 + z, rng=0))
    turning = priestley_subba_rao(lb.simulate.tvarma(1000, ar=[lambda z: 1.4 * z - 0.7], rng=0))
    assert louder.p_time < 1e-6 and louder.p_interaction > 1e-3
    assert turning.p_interaction < 1e-6 and turning.p_time > 1e-3


@pytest.mark.parametrize("half", [1, 2, 7])
def test_haar_variance_is_that_of_a_gaussian_quadratic_form(half):
    acov = lb.linear.arma_autocovariance([0.6], [0.3], max_lag=20)
    product = np.repeat([1, -1], half)[:, None] * linalg.toeplitz(acov[: 2 * half])
    assert haar_variance(acov, half) == pytest.approx(2 * np.trace(product @ product))


@pytest.mark.parametrize("freedom", [4, 15, 200])
@pytest.mark.parametrize("z", [0, 0.5, 2, 5])
def test_tail_matches_numerical_integration(freedom, z):
    gap = 2 * z * np.sqrt(freedom)
    exact = integrate.quad(
        lambda b: stats.chi2.pdf(b, freedom) * special.chdtrc(freedom, b + gap),
        0,
        3 * freedom + 60,
        epsabs=0,
    )[0]
    assert two_sided_tail(np.array(z), np.array(freedom)) == pytest.approx(2 * exact, rel=0.05)


def test_each_coefficient_uses_exactly_the_data_it_names():
    x = noise(203)
    for level, scale, start, end, z, _ in haar_stationarity_test(x).coefficients.itertuples(False):
        psi = lb.lsw.discrete_wavelets(level)[-1]
        acov = lb.linear.sample_autocovariance(np.correlate(x, psi), scale - 1, center=False)
        signs = np.repeat([-1, 1], scale // 2)
        rise = signs @ np.correlate(x[start : end + 1], psi) ** 2
        assert z == pytest.approx(rise / np.sqrt(2 * signs @ linalg.toeplitz(acov**2) @ signs))


def test_false_discovery_control_matches_scipy():
    x = noise(512) * np.linspace(1, 2.5, 512)
    strict = haar_stationarity_test(x).coefficients["p_value"].to_numpy()
    loose = haar_stationarity_test(x, control="fdr").coefficients["p_value"].to_numpy()
    # Bonferroni's values give back the raw ones, except where they were capped at 1.
    expected = stats.false_discovery_control(np.where(strict < 1, strict / len(strict), 1))
    small = expected < 1 / len(strict)
    assert small.sum() > 2 and np.allclose(loose[small], expected[small], atol=0)
    assert (loose <= strict + 1e-12).all()


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(400),
        pd.date_range("2000", periods=400, freq="D", tz="Europe/London"),
        pd.period_range("1900Q1", periods=400, freq="Q"),
    ],
)
def test_locates_and_plots_a_change(index):
    result = haar_stationarity_test(pd.Series(noise(400) * np.repeat([1, 4], [300, 100]), index))
    found = result.rejections.query("level == 1 and scale > 150")
    assert len(found) == 2 and (found["z"] > 0).all()
    assert ((found["from"] < index[300]) & (found["to"] > index[300])).all()
    ax = Figure().subplots()
    assert result.plot(ax) is ax
    assert len(rejection_marks(ax)) == 2 * len(result.rejections)


def test_p_value_is_the_least_alpha_that_rejects():
    x = noise(256) * np.linspace(1, 2, 256)
    p_value = haar_stationarity_test(x).p_value
    assert len(haar_stationarity_test(x, alpha=1.01 * p_value).rejections) >= 1
    quiet = haar_stationarity_test(x, alpha=0.99 * p_value)
    assert quiet.rejections.empty and not rejection_marks(quiet.plot(Figure().subplots()))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(64, 700), st.integers(-200, 200), st.sampled_from([-1, 1]), st.floats(-99, 99))
def test_any_length_and_any_units(n, exponent, sign, shift):
    x = lb.simulate.tvarma(n, ar=[0.5], sigma=lambda z: 1 + z, rng=n)
    for test in TESTS:
        moved = test(sign * 10.0**exponent * (x + shift))
        assert moved.p_value == pytest.approx(test(x).p_value, rel=1e-6)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    "x",
    [np.arange(100), np.tile([1, -1], 50), np.eye(100)[0], np.eye(100)[-1], np.repeat([0, 1], 50)],
)
def test_degenerate_series_give_a_probability(test, x):
    assert 0 <= test(x).p_value <= 1


@pytest.mark.parametrize("x", [np.arange(300) / 7, np.tile([0.1, 0.7], 150)])
def test_rounding_errors_are_no_evidence(x):
    assert haar_stationarity_test(x).p_value > 0.9


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: priestley_subba_rao(noise(63)), "at least 64"),
        (lambda: haar_stationarity_test(noise(63)), "at least 64"),
        (lambda: priestley_subba_rao(np.ones(99)), "constant"),
        (lambda: haar_stationarity_test(np.zeros(99)), "constant"),
        (lambda: priestley_subba_rao(noise(100), blocks=4), "at most 3"),
        (lambda: priestley_subba_rao(noise(100), prewhiten="no"), "True or False"),
        (lambda: haar_stationarity_test(noise(100), alpha=5), "such as 0.05"),
        (lambda: haar_stationarity_test(noise(100), control="FDR"), "Did you mean 'fdr'"),
    ],
)
def test_refuses_bad_input(call, message):
    with pytest.raises(lb.InputError, match=message):
        call()
