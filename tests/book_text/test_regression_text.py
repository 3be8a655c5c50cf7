"""Hold ``X`` and ``holidays`` to their description in the chapter "Regression and calendars".

The rule is written here from the chapter's prose and formulae, with dense matrices.
"""

from types import SimpleNamespace

import holidays
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import lswbook as lb

ANY, LIEU = "any holiday", "a day in lieu, beyond its holiday"


def fitted(basis, values):
    return basis @ np.linalg.lstsq(basis, values)[0]


def background(size, periods, series=None):
    t = np.arange(size)
    u = t / size - 0.5
    s = int(max((p for p in periods if p % 1 == 0 and 2 * p <= size), default=1))
    columns = [np.eye(s)[t % s], u]
    for period in (p for p in periods if s % p and 1.5 * p <= size):
        angles = 2 * np.pi * np.outer(t, np.arange(1, 7)) / period
        columns += [np.cos(angles), np.sin(angles)]
    if series is not None and size >= 30:
        c = fitted(np.column_stack(columns), series)
        c = c - fitted(np.column_stack([u**0, u]), c)
        columns += [u**2, c * u, c * u**2]
    return np.column_stack(columns)


def new_filter(errors, periods, day):
    n = len(errors)
    lags = [1] + [int(s) + j for s in periods if s % 1 == 0 and 5 * s <= n for j in (0, 1)]
    lags += [lag for lag in range(2, min(n // 8, 25) + 1) if lag not in lags]
    lags = lags if day == 1 else [day]
    rows = np.arange(max(lags), n)
    lagged = errors[rows[:, None] - lags]

    def bic(count):
        left = errors[rows] - fitted(lagged[:, :count], errors[rows])
        return len(rows) * np.log(left @ left) + count * np.log(n)

    count = min(range(1, len(lags) + 1), key=bic)
    phi = np.linalg.lstsq(lagged[:, :count], errors[rows])[0]
    phi[0] += min((2 + 4 * phi.sum()) / (n / day), 1 - phi.sum())
    polynomial = np.eye(max(lags[:count]) + 1)[0]
    polynomial[lags[:count]] = -phi
    return polynomial


def bartlett(x, longest_lag):
    lags = min(max(round(len(x) ** (1 / 3)), 2 * longest_lag), len(x) // 4)
    rest = sum((1 - k / (lags + 1)) * x[k:] @ x[:-k] for k in range(1, lags + 1))
    return (x @ x + 2 * rest) / len(x)


def penalties(normal, moments, variance, groups, floor):
    """Return the diagonal of Lambda. A group is its columns, and its common effect or None."""
    diagonal = np.zeros(len(normal))
    for members, _ in groups:
        diagonal[members] = variance / (100 * variance + 1)
    for _ in range(20):
        M = np.linalg.inv(normal + np.diag(diagonal))
        beta, determined = M @ moments, 1 - diagonal * np.diag(M)
        for members, common in groups:
            above, below = np.sum(beta[members] ** 2), determined[members].sum()
            if common is not None:
                above, below = above + (beta[common] / 2) ** 2, below + 1
            diagonal[members] = variance / (above / max(below, 1e-9) + floor)
    return diagonal


def steps_1_to_3(y, F, free, groups, periods, polynomial, day):
    p = len(polynomial) - 1
    y, F = (lfilter(polynomial, 1, values, axis=0)[p:] for values in (y, F))
    N, basis = len(y), background(len(y), periods, y)
    y_bar, F_bar = fitted(basis, y), fitted(basis, F)
    y_own, F_own = y - y_bar, F - F_bar
    F_bar[:, free:] = 0
    own, shared = F_own.T @ F_own, F_bar.T @ F_bar
    z = capped = y_own
    variance = z @ z / (N - basis.shape[1] - free)
    for _ in range(4):
        w = variance / (variance + y_bar @ y_bar)
        ratio = 1 if day == 1 else max(bartlett(capped, p) / np.mean(capped**2), 1)
        normal, moments = own + w * shared, F_own.T @ z + w * F_bar.T @ y_bar
        floor = 1e-4 * ratio * variance / max([1, *np.diag(own)[free:]])
        Lambda = np.diag(penalties(normal, moments, ratio * variance, groups, floor))
        M = np.linalg.inv(normal + Lambda)
        beta = M @ moments
        e = y_own - F_own @ beta
        cap = 4 * max(1.48 * np.median(abs(e)), 1.25 * np.mean(abs(e)))
        capped, nu = e.clip(-cap, cap), N - basis.shape[1] - np.trace(M @ own)
        z, variance = F_own @ beta + capped, capped @ capped / nu
    C = ratio * variance * M @ (own + w**2 * shared + Lambda) @ M
    scale = np.ones(len(beta))
    for j in range(free):
        newey_west = N**2 / nu * bartlett((F_own @ M)[:, j] * capped, p)
        scale[j] = np.sqrt(max(newey_west / C[j, j], 1) * (1 + 10 / nu))
    squares = e**2 / np.maximum(1 - np.vecdot(F_own @ M, F_own), 0.05)
    return SimpleNamespace(beta=beta, C=C * np.outer(scale, scale), squares=squares)


def calendar_columns(times, country):
    """Return the columns, and the name of the common effect from which each departs."""
    years = range(times[0].year - 1, times[-1].year + 2)
    marked = holidays.country_holidays(country, years=years)
    names = pd.Series({pd.Timestamp(d): v.removesuffix(" (observed)") for d, v in marked.items()})
    weekend, columns, about = times.day_of_week >= 5, {}, {}
    for side, lag in [("", 0), (", day before", 1), (", day after", -1)]:
        near = names.reindex(times + pd.Timedelta(days=lag)).to_numpy()
        for when, rows in [("", ~weekend), (", at a weekend", weekend)]:
            kind = rows & pd.notna(near) & (times.isin(names.index) == (lag == 0))
            if kind.any():
                columns[ANY + side + when] = kind
            for name in set(near[kind]):
                columns[name + side + when] = kind & (near == name)
                about[name + side + when] = ANY + side + when
    in_lieu = [day for day, name in marked.items() if name.endswith("(observed)")]
    columns[LIEU] = times.isin(pd.to_datetime(in_lieu))
    return pd.DataFrame(columns, times, dtype=float), about


def further_terms(marks, squares, h):
    """Return a row of h variances for each column of marks, and a row of zeros."""
    past, terms = marks[-h - len(squares) : -h], [np.zeros(h)]
    for before, ahead in zip(past.T, marks[-h:].T, strict=True):
        if before.sum() >= 3:
            excess = squares[before].mean() - squares[~past.any(axis=1)].mean()
            terms.append(ahead * max(excess, 0))
    return np.array(terms)


def from_the_text(y, h, X, country, periods, day):
    """Return the table of coefficients, the effects at all times, and the variance added."""
    n, times = len(y), pd.date_range(y.index[0], periods=len(y) + h, freq=y.index.freq)
    X = pd.DataFrame(index=times) if X is None else X.loc[times]
    spreads, unit = X.iloc[:n].std(ddof=0), y.std(ddof=0)
    calendar, about = calendar_columns(times, country) if country else (X[[]], {})
    design = ((X - X.iloc[:n].mean()) / spreads).join(calendar)
    at, F, y = design.columns.get_loc, design.to_numpy(), ((y - y.mean()) / unit).to_numpy()
    kinds = sorted(set(about.values()))
    groups = [([at(name)], None) for name in calendar if name not in about]
    groups += [([at(name) for name in about if about[name] == kind], at(kind)) for kind in kinds]

    polynomial = np.eye(day + 1)[0] - np.eye(day + 1)[day]
    fit = steps_1_to_3(y, F[:n], X.shape[1], groups, periods, polynomial, day)
    for _ in range(2):
        errors = y - F[:n] @ fit.beta
        polynomial = new_filter(errors - fitted(background(n, periods), errors), periods, day)
        fit = steps_1_to_3(y, F[:n], X.shape[1], groups, periods, polynomial, day)

    p, foreseen = len(polynomial) - 1, F.copy()
    for t in range(n, n + h):
        foreseen[t] = -polynomial[:0:-1] @ foreseen[t - p : t]
    g = (F - foreseen)[n:]
    past = X.iloc[:n]
    usual = [name for name in X if past[name].value_counts().max() > n / 2]
    events = X[usual] != past[usual].median()
    on_holidays = further_terms(calendar[kinds].to_numpy() > 0, fit.squares, h).sum(axis=0)
    at_events = further_terms(events.to_numpy(bool), fit.squares, h).max(axis=0)
    added = np.vecdot(g @ fit.C, g) + np.maximum(on_holidays, at_events)

    totals = np.diag(unit / spreads.reindex(design.columns, fill_value=1).to_numpy())
    for name, kind in about.items():
        totals[at(name), at(kind)] = unit
    table = {"effect": totals @ fit.beta, "std_err": np.sqrt(np.diag(totals @ fit.C @ totals.T))}
    return pd.DataFrame(table, design.columns), unit * F @ fit.beta, unit**2 * added


def victoria(step, end):
    demand, celsius = (
        lb.datasets.load(f"victoria_{name}").resample(step).mean()
        for name in ["demand", "temperature"]
    )
    return demand[:end], pd.DataFrame({"heating": 18 - celsius, "cooling": celsius - 18}).clip(0)


def births(with_x):
    y = lb.datasets.load("us_births")
    X = pd.DataFrame({"thirteenth": y.index.day == 13}, y.index, dtype=float)
    return y["2009":"2012-12-10"], X if with_x else None


def unrelated():
    return lb.datasets.load("dutch_sales")["1970":"1990"], lb.datasets.load("co2").to_frame()


CASES = {
    "daily weather": (lambda: victoria("D", "2014-10"), None, (7, 365.25), 1),
    "hourly weather": (lambda: victoria("h", "2014-02-10"), None, (24, 168, 8766), 24),
    "shared trend and season": (unrelated, None, (12,), 1),
    "holidays": (lambda: births(False), "US", (7, 365.25), 1),
    "holidays and X": (lambda: births(True), "US", (7, 365.25), 1),
}


@pytest.mark.parametrize("case", CASES)
def test_the_package_follows_the_text(case):
    load, country, periods, day = CASES[case]
    (y, X), h, options = load(), 28, {"method": "ar", "order": 2, "differences": 0}
    table, effects, added = from_the_text(y, h, X, country, periods, day)
    fc = lb.forecast(y, h, X=X, holidays=country, **options)
    assert set(fc.coefficients.index) == set(table.index)
    assert_allclose(fc.coefficients.loc[table.index, table.columns], table, rtol=1e-4)

    left = lb.forecast(y - effects[:-h], h, **options)
    assert_allclose(fc.mean, left.mean + effects[-h:], rtol=1e-6)
    assert_allclose(fc.std_err**2 - left.std_err**2, added, rtol=1e-3, atol=1e-9 * y.var())
