"""The tables of constants that a question may ask for."""

from __future__ import annotations

from scipy import stats

from assessment.exams.numbers import number

_NORMAL = (0.75, 0.8, 0.9, 0.95, 0.975, 0.99, 0.995)
_FREEDOM = range(1, 11)


def normal_point(probability: float) -> float:
    """Return a quantile of the standard normal distribution, as the paper prints it."""
    return round(float(stats.norm.ppf(probability)), 3)


def chi_squared_point(probability: float, freedom: int) -> float:
    """Return a quantile of a chi-squared distribution, as the paper prints it."""
    point = float(stats.chi2.ppf(probability, freedom))
    return float(f"{point:.3g}") if point < 1 else round(point, 2)


def _table(caption: str, head: list[str], *rows: list[str]) -> str:
    lines = [head, ["--:"] * len(head), *rows]
    return "\n".join([caption, "", *(f"| {' | '.join(line)} |" for line in lines)])


TABLES = {
    "normal": _table(
        "The standard normal distribution has probability $p$ below $z$.",
        ["$p$", *map(str, _NORMAL)],
        ["$z$", *(number(normal_point(p), 3) for p in _NORMAL)],
    ),
    "chi-squared": _table(
        r"The $\chi^2$ distribution with $\nu$ degrees of freedom has probability $p$ below these points.",
        [r"$\nu$", *map(str, _FREEDOM)],
        *(
            [
                f"$p = {p}$",
                *(
                    number(x, 2) if (x := chi_squared_point(p, k)) >= 1 else number(x)
                    for k in _FREEDOM
                ),
            ]
            for p in (0.025, 0.95, 0.975)
        ),
    ),
}
