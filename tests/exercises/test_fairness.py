"""What a check must accept and refuse, whatever the form of the answer."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.arima_process import arma2ma
from statsmodels.tsa.stattools import acovf, levinson_durbin_pacf

from lswbook.exercises import CheckFailed, check
from lswbook.exercises.catalogue import EXERCISES


def altered(name, change):
    """The right answer to an exercise, passed through a function."""
    return lambda *case: change(np.array(EXERCISES[name].solution(*case), dtype=float))


def in_last_place(change):
    def alter(values):
        values.flat[-1] = change(values.flat[-1])
        return values

    return alter


FAIR_FORMS = {
    "list": np.ndarray.tolist,
    "pandas": lambda v: pd.DataFrame(v) if v.ndim == 2 else pd.Series(v.ravel()).rename(str),
    "column": lambda v: v[..., None],
    "generator": lambda v: (row for row in np.atleast_1d(v)),
    "left over from an FFT": lambda v: v + 1e-15j,
    "another order of sums": lambda v: v * (1 + 1e-10) + 1e-13,
}
WRONG_FORMS = {
    "a large sample's divisor": lambda v: v * 1000 / 999,
    "sign": np.negative,
    "one value a little out": in_last_place(lambda last: last + 1e-4 * (1 + abs(last))),
    "one NaN": in_last_place(lambda last: np.nan),
    "one infinity": in_last_place(lambda last: np.inf),
    "a shape that broadcasts": lambda v: np.stack([v, v]),
    "one too many": lambda v: np.append(v, v.flat[-1]),
    "one too few": lambda v: v.ravel()[1:],
    "empty": lambda v: [],
    "an imaginary part": lambda v: v + 0.5j,
    "text": lambda v: v.astype(str),
}


@pytest.mark.parametrize("name", EXERCISES)
def test_the_form_of_an_answer_is_free_and_its_values_are_not(name):
    for change in FAIR_FORMS.values():
        check(name, altered(name, change))
    for form, change in WRONG_FORMS.items():
        with pytest.raises(CheckFailed):
            check(name, altered(name, change))
            pytest.fail(f"Accepted: {form}")


def order_at(quantile, lost=0):
    def order(pacf, window):
        band = quantile / np.sqrt(window - lost)
        return max((lag for lag, q in enumerate(pacf, 1) if abs(q) > band), default=0)

    return order


def phases(change):
    return altered("amplitude_and_phase", lambda rows: (rows[0], change(rows[1])))


def rule(wins):
    def local_wins(first, second, delta):
        local = second[:, 1:].flat[first[:, 1:].argmin()]
        return wins(second[first[:, 0].argmin(), 0], local, delta)

    return local_wins


def trimmed(low_count, high_count):
    def mspe(errors, low, high):
        m = len(errors)
        return np.sort(errors**2)[int(low_count(m * low)) : m - int(high_count(m * high))].mean()

    return mspe


def ignoring_omega(x, omega, window):
    return EXERCISES["amplitude_and_phase"].solution(x, 2 * np.pi / window, window)


def ljung_box(residuals, lags, fitted):
    return acorr_ljungbox(residuals, [lags], model_df=fitted)["lb_pvalue"]


FAIR = [
    ("local_order", order_at(stats.norm.ppf(0.975))),
    ("amplitude_and_phase", phases(lambda phase: phase % (2 * np.pi))),
    ("amplitude_and_phase", phases(np.unwrap)),
    ("local_wins", rule(lambda s, local, delta: s / local - 1 >= delta)),
    ("local_wins", rule(lambda s, local, delta: int(local <= s / (1 + delta)))),
    ("trimmed_mspe", trimmed(np.floor, np.floor)),
    ("sample_autocovariance", lambda x, lag: acovf(x)[: lag + 1]),
    ("psi_weights", lambda ar, ma, count: arma2ma(np.r_[1, -ar], np.r_[1, ma], count)),
    ("pacf_to_ar", lambda pacf: levinson_durbin_pacf(np.r_[1, pacf])[0]),
    ("gaussian_log_likelihood", lambda c, x: stats.multivariate_normal(cov=c).logpdf(x)),
    ("ljung_box_p_value", ljung_box),
    ("sample_crps", lambda draws, x: stats.energy_distance(draws, [x]) ** 2 / 2),
    ("running_mean", lambda row, s: pd.Series(row).rolling(2 * s + 1, 1, center=True).mean()),
    ("ewma_variances", lambda x, d, v: pd.Series([v, *x**2]).ewm(alpha=1 - d, adjust=False).mean()),
    ("bank_entropy", stats.entropy),
    ("coherence_statistic", lambda xi: stats.ttest_1samp(xi, 0).statistic ** 2),
    ("paired_standard_error", lambda a, b: stats.sem(b - a)),
    ("overall_ratio", lambda s, f: stats.gmean(s.mean(axis=1)) / stats.gmean(f)),
    ("worst_share", lambda s, k: pd.Series(s).nlargest(k).sum() / sum(s)),
]
NEAR = [
    *(("local_order", order_at(q)) for q in (1.645, 1.9, 1.95, 1.97, 2, 2.39, 2.576)),
    ("local_order", order_at(1.96, lost=1)),
    ("amplitude_and_phase", phases(np.negative)),
    ("amplitude_and_phase", phases(lambda phase: phase + np.pi)),
    ("amplitude_and_phase", altered("amplitude_and_phase", lambda rows: rows + 2 * np.pi)),
    ("amplitude_and_phase", ignoring_omega),
    ("local_wins", rule(lambda s, local, delta: s > (1 + delta) * local)),
    ("local_wins", rule(lambda s, local, delta: (1 - delta) * s >= local)),
    ("local_wins", rule(lambda s, local, delta: s - local >= delta)),
    *(("trimmed_mspe", trimmed(way, int)) for way in (round, np.ceil)),
    *(("trimmed_mspe", trimmed(int, way)) for way in (round, np.ceil)),
    ("paired_standard_error", lambda a, b: stats.sem(a - b, ddof=0)),
    ("mixture_variance", lambda w, m, v: w @ v + m.var()),
    ("mixture_variance", lambda w, m, v: w @ (v + (m - m.mean()) ** 2)),
    ("fixed_share_update", lambda w, lik, p, s: (1 - s) * w * lik / (w @ lik) + s / len(w)),
    ("known_at", lambda y, n: pd.Series(y[:n]).interpolate("nearest").ffill()),
]


@pytest.mark.parametrize(("name", "answer"), FAIR)
def test_accepts_a_fair_alternative(name, answer):
    check(name, answer)


@pytest.mark.parametrize(("name", "answer"), NEAR)
def test_refuses_a_near_miss(name, answer):
    with pytest.raises(CheckFailed, match="Wrong on"):
        check(name, answer)


@pytest.mark.parametrize(
    ("name", "change", "hint"),
    [
        ("amplitude_and_phase", np.transpose, "rows and the columns are swapped"),
        ("ar1_profile", lambda v: v.round(3), "Look for rounding"),
        ("error_variances", lambda v: v / 4, "0.25 times the right one"),
    ],
)
def test_hints_that_suit_any_exercise(name, change, hint):
    with pytest.raises(CheckFailed, match=hint):
        check(name, altered(name, change))
