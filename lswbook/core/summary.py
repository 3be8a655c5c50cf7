"""A forecast in plain words: what was done, and what looks doubtful."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.correlation import lagged_products, ljung_box, ljung_box_lags
from lswbook.core.fit import Fit
from lswbook.core.history import History
from lswbook.core.period import seasonal_period
from lswbook.core.timeline import describe_label

_FEWEST_ERRORS = 10
_SIGNIFICANT = 0.001  # every forecast is tested, so a looser level would cry wolf


class Summary(str):
    """Text that a notebook or a prompt shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


def summarise(fit: Fit, history: History | None, method: str, period: float | None) -> Summary:
    """Write the summary of a forecast."""
    h = len(fit.distribution.point)
    title = f"Forecast of {h:,} step{'s' * (h > 1)} by {method!r}"
    checks: list[str] = []
    doubts = [*fit.doubts, *(fit.review() if fit.review else ())]
    if history is not None:
        last = describe_label(history.timeline.index[-1])
        title += f", from {len(history):,} value{'s' * (len(history) > 1)} up to {last}"
        doubts += _about_range(fit.distribution.point, history.values)
        season = round(period or seasonal_period(history.timeline) or 1)
        _check_residuals(fit.residuals, history.values, season, checks, doubts)
    sections = {"What was done": fit.notes, "Checks": checks, "What looks doubtful": doubts}
    lines = [title + "."]
    for heading, sentences in sections.items():
        if sentences:
            lines += ["", heading + ":", *_bullets(sentences)]
    if checks and not doubts:
        lines += ["", "Nothing looks doubtful."]
    return Summary("\n".join(lines))


def _about_range(point: Floats, values: Floats) -> list[str]:
    """Doubt first steps that lie further outside the series' range than the range is wide."""
    low, high = float(values.min()), float(values.max())
    outside = np.abs(point[:5] - point[:5].clip(low, high)) > high - low
    if len(values) < _FEWEST_ERRORS or not outside.any():
        return []
    return [
        f"Step {outside.argmax() + 1} is forecast at {point[outside.argmax()]:.6g}, far outside all "
        f"that the series has done ({low:.6g} to {high:.6g}). Look at the plot."
    ]


def _check_residuals(
    residuals: Floats, values: Floats, period: int, checks: list[str], doubts: list[str]
) -> None:
    """Set the one-step errors against the naive forecast's, and test them for correlation."""
    residuals = residuals[max(len(residuals) - len(values) + 1, 0) :]
    known = ~np.isnan(residuals)
    errors, count = residuals[known], int(known.sum())
    if count < _FEWEST_ERRORS:
        if count:
            doubts.append(f"There are only {count} one-step errors, too few to check the fit by.")
        return
    if (unit := np.abs(errors).max()) <= 1e-9 * np.abs(values[-len(residuals) :]).max():
        return  # nothing but rounding
    naive = np.abs(np.diff(values[-len(residuals) - 1 :])[known]).mean()
    size = np.abs(errors).mean()
    checks.append(
        f"The last {count:,} one-step errors have a mean size of {short(size)}, against {short(naive)} "
        "for repeating the last value. They come from the fitted data, and may flatter."
    )
    if size > 1.1 * naive:
        doubts.append("Repeating the last value fits better. Compare methods with a backtest.")
    centred = np.where(known, residuals / unit - np.mean(errors / unit), 0.0)
    if not known.all() or np.abs(centred).max() < 1e-9:
        return  # errors at scattered times, or all alike, have no correlations to test
    acov = lagged_products(centred, ljung_box_lags(count, period))
    acf = acov / acov[0]
    p_value = ljung_box(acf, count)[1]
    checks.append(f"Their Ljung-Box test up to lag {len(acf) - 1} has p = {p_value:.2g}.")
    if p_value < _SIGNIFICANT:
        lag = int(np.abs(acf[1:]).argmax()) + 1
        doubts.append(
            f"The errors are correlated, most of all at lag {lag} ({acf[lag]:.2f}), so the method "
            "leaves some pattern unused."
        )


def short(number: float, digits: int = 3) -> str:
    """Write a few significant digits, as 1,690 and not 1.69e+03."""
    return f"{float(f'{number:.{digits}g}'):,.12g}"


def _bullets(sentences: Iterable[str]) -> list[str]:
    return [textwrap.fill(s, 88, initial_indent="- ", subsequent_indent="  ") for s in sentences]
