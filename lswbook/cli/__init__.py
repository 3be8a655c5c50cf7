"""The ``lswbook`` command."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence

from lswbook._terminal import run_command, show, tell
from lswbook.cli.arguments import parser
from lswbook.cli.choices import is_noted
from lswbook.cli.commands import run
from lswbook.cli.remedies import in_flags, worded
from lswbook.cli.screen import printable
from lswbook.core.errors import InputError

_BAD_INPUT, _SOME_FAILED = 2, 3  # 1 is Python's own status for a crash
_MOST_LISTED = 10


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Return 0, or 2 after one line about bad input, or 3 if some series failed."""
    return run_command("lswbook", lambda: _answer(arguments))


def _answer(arguments: Sequence[str] | None) -> int:
    try:
        with warnings.catch_warnings(record=True) as caught:
            report = run(parser().parse_args(arguments))
    except (InputError, ImportError) as error:
        _say(worded(error))
        return _BAD_INPUT
    show(report.text + "\n")
    messages = [str(warning.message) for warning in caught]
    _warn([in_flags(message) for message in messages if not is_noted(message)], report.text)
    _list("warning", report.warnings, "--output with a name in .xlsx")
    _list("failed", list((report.failures or {}).items()), "--output")
    return _SOME_FAILED if report.failures else 0


def _warn(messages: Sequence[str], printed: str) -> None:
    """Print each warning once. If the same screen shows it in the summary, point there."""
    # The summary is wrapped, so spaces and line breaks do not count.
    on_screen = "".join(printed.split()) if sys.stdout.isatty() and sys.stderr.isatty() else ""
    pointer = 'See "What looks doubtful", above the table.'
    shown = (pointer if "".join(m.split()) in on_screen else m for m in messages)
    for message in dict.fromkeys(shown):
        _say(f"warning: {message}")


def _list(kind: str, troubles: Sequence[tuple[str, str]], remedy: str) -> None:
    """Print a line for each of the first few series that had this kind of trouble."""
    for name, message in troubles[:_MOST_LISTED]:
        _say(f"{kind}: {name!r}: {message}")
    if len(troubles) > _MOST_LISTED:
        _say(f"{kind}: {len(troubles) - _MOST_LISTED:,} more. {remedy} writes them all.")


def _say(message: str) -> None:
    tell(f"lswbook: {printable(message)}")
