"""Tables and text for the terminal."""

from __future__ import annotations

import math
import sys

import pandas as pd

_MOST_ROWS = 400
_MOST_FORECASTS = 60  # rows, for many series
_LONGEST_NAME = 48


def is_watched() -> bool:
    """Say whether someone is there to watch a progress bar."""
    return sys.stderr.isatty()


def printable(text: str) -> str:
    """Put a space for each character that a terminal would act on, and not show."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def forecasts_as_text(table: pd.DataFrame, h: int) -> str:
    """Lay out the forecasts of many series: all if they are few, or else each one's first step."""
    shown = table if len(table) <= _MOST_FORECASTS else table.iloc[::h].iloc[:_MOST_FORECASTS]
    text = as_text(shown.assign(series=shown["series"].map(_short)).set_index("series"))
    if len(shown) == len(table):
        return text
    whose = "each" if len(shown) * h == len(table) else f"the first {len(shown)}"
    return f"{text}\nThat is step 1 of {whose}. --output writes all {len(table):,} rows."


def _short(name: str) -> str:
    half = _LONGEST_NAME // 2  # long names often differ only at one end
    return printable(name if len(name) <= _LONGEST_NAME else f"{name[:half]}...{name[3 - half :]}")


def as_text(table: pd.DataFrame) -> str:
    """Lay out a table, with the same decimals down each column and enough to show the errors."""
    formats = {}
    for name, column in table.select_dtypes(float).items():
        sizes = _spreads(table) if "std_err" in table else column.abs()
        sizes = sizes[(sizes > 0) & (sizes < math.inf)]
        decimals = 2 - math.floor(math.log10(sizes.min())) if len(sizes) else 4
        if name.startswith(("below", "above", "best")):  # percentages, often zero
            decimals = 1
        plain = decimals <= 8 and not column.abs().max() >= 1e15
        formats[name] = (f"{{:.{max(decimals, 0)}f}}" if plain else "{:.6g}").format
    text = table.reset_index().to_string(index=False, formatters=formats, max_rows=_MOST_ROWS)
    return str(text) + ("\nUse --output for every row." if len(table) > _MOST_ROWS else "")


def _spreads(forecast: pd.DataFrame) -> pd.Series:
    """Return the distance that the decimals should resolve at each step of a forecast."""
    reaches = forecast.filter(regex="^(lower|upper)").sub(forecast["mean"], axis=0).abs()
    nearest = reaches.where(reaches > 0).min(axis=1)
    # The long tail of a skewed forecast sets its standard error, which would hide the short one.
    # A step that lies wholly on a floor has no interval to resolve, and is left as NaN.
    return (4 * nearest).clip(upper=forecast["std_err"])
