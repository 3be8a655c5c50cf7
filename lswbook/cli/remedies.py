"""Advice that is worded for Python, reworded as the command's flags."""

from __future__ import annotations

import re

from lswbook.cli.arguments import as_flag
from lswbook.core.timeline import HOW_TO_FILL
from lswbook.reading.questions import Question

_REMEDIES = {
    r"pass y\.to_numpy\(\)": "pass --no-dates",
    re.escape(HOW_TO_FILL): "with --fill linear",
    r"\b([Ll]ower) last or h\b": r"\1 --last or --horizon",
    r"\b([Pp]ass) level=": r"\1 --level ",
    r"Pass period to fill_gaps or backtest": "Pass --period",
    r"^h, the number": "--horizon, the number",
    r"^(period|lower|holidays|fill) must": r"--\1 must",
    r"^jobs is": "--jobs is",
    r'such as "US", a region such as "AU-VIC", a list of dates .*': "such as US, a region such "
    "as AU-VIC, or dates such as 2023-11-24,2024-11-29.",
    r"Fill it, as with lb\.fill_gaps,": "Fill it in,",
    r"\b(Regressed\s+on\s+)X\b": r"\1--regressors",
    r"\b(future\s+values\s+of|effect\s+of)(\s+)X\b": r"\1\2the regressors",
    r"(?<=['\"])(\s+of\s+)X\b": r"\1--regressors",
    r"^X has no row for": "The regressors have no row for",
    r"(?<=of the forecast\. )It runs from (.*), and must": r"They run from \1, and must",
    r"\bX(\s+)explains(\s+the\s+series)": r"A regressor\1explains\2",
    # An option starts a word, so that a quoted heading such as 'lower=0' is left as it is.
    r"(?<!\S)lower=None\b": "--lower none",
    r"(?<!\S)period=\(([\d.]+),\s+([\d.]+)\)": r"--period \1,\2",
    r"(?<!\S)(period|lower)=(?=-?\d)": r"--\1 ",
    r"(Compare\s+methods\s+with\s+)a(\s+)backtest": r"\1lswbook\2compare",
}


def in_flags(message: str) -> str:
    """Reword an error, a warning or a summary for someone who typed a command."""
    for python, flags in _REMEDIES.items():
        message = re.sub(python, flags, message)
    return message


def worded(error: Exception) -> str:
    """Return the message of an error, with its remedies as flags."""
    return error.worded(as_flag) if isinstance(error, Question) else in_flags(str(error))
