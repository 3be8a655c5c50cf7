"""The answers to the questions on wavelets, LSW spectra and the local PACF, found by other means."""

import numpy as np
import pywt
from pytest import approx
from scipy import optimize, stats
from scipy.linalg import toeplitz

import lswbook as lb
from assessment.exams.bank import variants


def haar_autocovariance(spectrum, max_lag):
    return lb.lsw.local_autocovariance(np.array(spectrum, float)[:, None], max_lag)[0]


def test_haar_shrinkage_of_eight():
    for v in variants("haar_shrinkage_of_eight", 40):
        a, *details = pywt.wavedec(v.x.astype(float), "haar", level=2)
        assert np.r_[v.a2, v.d2, v.d1] == approx(np.hstack([a, *details]))
        kept = [pywt.threshold(d, v.height, "hard") for d in details]
        assert [np.flatnonzero(d).tolist() for d in kept] == [[1], [1]]
        assert v.fit == approx(pywt.waverec([a, *kept], "haar"))
        assert v.energy == v.x @ v.x


def test_filter_of_length_four():
    for v in variants("filter_of_length_four", 40):
        h = v.h / 50**0.5
        assert (h.sum(), *np.correlate(h, h, "full")[3::2]) == approx((2**0.5, 1, 0))
        psi = g = pywt.qmf(h)
        assert v.g / 50**0.5 == approx(g)
        for _ in range(v.j - 1):
            psi = np.convolve(np.kron(psi, [1, 0])[:-1], h)
        assert len(psi) == v.length and v.detail != 0
        assert np.correlate(7 + v.slope * np.arange(9), g) == approx(v.detail)


def test_variance_by_scale():
    weights = np.array([[2**0.5, -(2**0.5), 0, 0], [1, 1, -1, -1], [1, 1, 1, 1]]) / 2
    for v in variants("variance_by_scale"):
        assert (v.d1, v.d2, v.a2) == approx(np.diag(weights @ toeplitz(v.g) @ weights.T))
        assert v.shares.sum() == approx(v.g[0])
        wavelets = enumerate(lb.lsw.discrete_wavelets(7, "db4"), start=1)
        turn = np.exp(2j * np.pi / v.period)
        shares = [abs(np.polyval(psi, turn)) ** 2 / 2**j for j, psi in wavelets]
        assert np.argmax(shares) + 1 == v.scale


def test_spectrum_to_forecast():
    for v in variants("spectrum_to_forecast"):
        frozen = lb.simulate.LSW(16, [v.a * (1 - v.z) ** 2, v.b, v.e * v.z**2]).covariance()
        best = lb.linear.best_linear_prediction(frozen[:2, :2], [v.x])
        assert v.c == approx(frozen[0, :2])
        assert (v.forecast, v.error) == approx((best.mean[0], best.covariance[0, 0]))


def test_exact_and_local_covariance():
    for v in variants("exact_and_local_covariance"):
        exact = lb.simulate.LSW(v.T, [0, lambda z, v=v: v.a + v.b * z]).covariance()
        assert v.exact == approx(exact[v.t - 1, [v.t - 1, v.t + 1]])
        assert v.local == approx(haar_autocovariance([0, v.a + v.b * v.t / v.T], 2)[::2])
        assert max(v.gaps) < v.bound


def test_white_noise_and_a_bump():
    for v in variants("white_noise_and_a_bump"):
        spectrum = v.noise / 2.0 ** np.arange(1, 13)
        spectrum[1] = v.second
        assert haar_autocovariance(spectrum, 5) == approx([*v.c, 0, 0], abs=0.01)


def test_correcting_a_periodogram():
    for v in variants("correcting_a_periodogram", 60):
        means = [np.mean(np.correlate(v.x, psi) ** 2) for psi in lb.lsw.discrete_wavelets(2)]
        spectrum = np.linalg.solve(lb.lsw.inner_product_matrix(2), means)
        assert approx(spectrum) == v.S and spectrum[1] < 0 < v.c[0]
        assert v.c == approx(haar_autocovariance(spectrum, 1))


def test_how_much_to_smooth():
    for v in variants("how_much_to_smooth"):
        details = np.diff(np.eye(v.m + 1), axis=0) / 2**0.5
        r = details @ lb.simulate.LSW(v.m + 1, [v.S]).covariance() @ details.T
        assert r[0, :4] == approx([*v.r, 0])
        assert v.smoothed == approx(2 * np.mean(r**2), rel=0.02)
        assert v.worth == approx(r[0, 0] ** 2 / np.mean(r**2), rel=0.02)
        found = optimize.minimize_scalar(
            lambda s, v=v: v.a * (s / v.T) ** 2 + v.b / s, bounds=(1, v.T)
        )
        assert v.best == approx(found.x, abs=0.01)


def test_table_of_log_spectra():
    blocks, frequencies = np.repeat(np.eye(3), 2, axis=0), np.tile(np.eye(2), (3, 1))
    for v in variants("table_of_log_spectra", 40):
        y = v.Y.ravel()
        steady, additive = (
            np.sum((y - X @ np.linalg.lstsq(X, y)[0]) ** 2) / 0.221
            for X in (frequencies, np.hstack([blocks, frequencies]))
        )
        assert (v.time, v.interaction) == approx((steady - additive, additive))
        assert v.interaction < stats.chi2.ppf(0.95, 2) < v.time
        statistics = np.arange(v.B + 1)
        assert v.p == approx(np.mean(statistics >= v.B - v.above)) and v.p > 0.05


def test_weight_and_partial():
    for v in variants("weight_and_partial"):
        precision = np.linalg.inv(v.cov)
        assert v.partial == approx(-precision[0, 2] / np.sqrt(precision[0, 0] * precision[2, 2]))
        assert (v.weight, v.near) == approx(np.linalg.solve(v.cov[:2, :2], v.cov[:2, 2]))
        assert v.error == approx(1 / precision[2, 2])


def test_frozen_pacf_of_two_scales():
    for v in variants("frozen_pacf_of_two_scales"):
        spectrum = np.outer([v.a * (1 - v.z) ** 2, v.b * v.z**2], np.ones(8))
        pacf = lb.lsw.true_local_pacf(spectrum, 2)[0]
        assert (v.rho[0], v.second) == approx(pacf)
        assert 1.96 / np.sqrt(v.N) < abs(pacf[1]) <= 1.96 / np.sqrt(v.N - 1)


def test_burst_in_the_window():
    for v in variants("burst_in_the_window", 60):
        sigma = np.r_[np.ones(v.N - v.burst), np.full(v.burst, v.factor)]
        assert v.effective == approx(v.N / (1 + stats.variation(sigma**2) ** 2))
        orders = [np.flatnonzero(abs(v.pacf) > band)[-1] + 1 for band in (v.band, v.wide)]
        assert orders == [v.order, 1]
