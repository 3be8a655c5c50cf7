"""The command's flags. Each option of `read_series` has one of the same name."""

from __future__ import annotations

import argparse
import datetime as dt
import inspect
import shlex
from typing import Any, NoReturn

import lswbook as lb
from lswbook.core.errors import InputError

READING_OPTIONS = tuple(inspect.signature(lb.read_series).parameters)[1:]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def parser() -> argparse.ArgumentParser:
    """Return the parser of both subcommands."""
    top = _Parser(prog="lswbook", description="Forecast the series in a CSV, TSV or xlsx file.")
    top.add_argument("--version", action="version", version=f"lswbook {lb.__version__}")
    commands = top.add_subparsers(dest="command", required=True)
    methods = f"one of {', '.join(lb.METHODS)}"

    forecast = _command(commands, "forecast", "forecast the series, with prediction intervals")
    forecast.add_argument(
        "--horizon",
        type=int,
        help="steps ahead (default: as far as any regressors go, or one cycle, or 10)",
    )
    forecast.add_argument("--method", help=f"{methods} (default: that of lswbook.forecast)")

    compare = _command(commands, "compare", "backtest several methods on the series")
    compare.add_argument(
        "--horizon", type=int, default=1, help="score steps 1 to this (default: 1)"
    )
    compare.add_argument(
        "--method",
        action="append",
        help=f"{methods}; repeat it, or use commas (default: quick ones)",
    )
    compare.add_argument(
        "--last",
        type=int,
        help="origins (default: a third of the series, up to 50; with --all, 12)",
    )
    return top


def takes_every_series(args: argparse.Namespace) -> bool:
    """Say whether the command is about all the series of the file."""
    return bool(args.all or args.id)


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the flags as options of `read_series`. Gaps are left for the command to fill."""
    options = {name: getattr(args, name) for name in READING_OPTIONS}
    return options | {"where": dict(args.where or ()), "fill": None}


def _command(commands: Any, name: str, purpose: str) -> Any:
    command = commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".")
    add = command.add_argument
    add("file", metavar="FILE")
    add(
        "--level",
        type=float,
        action="append",
        help="of intervals, in percent; may be repeated (default: 95)",
    )
    add(
        "--period",
        type=_periods,
        action="extend",
        help="steps in a seasonal cycle; the default method also takes 365.25 or 24,168 "
        "(default: from the dates)",
    )
    add(
        "--lower",
        type=_lower,
        default="auto",
        help="a floor that the series never goes below: a number, none or auto (default: auto, "
        "which is 0 for the default method on a series that is never negative)",
    )
    add(
        "--regressors",
        metavar="COLUMNS",
        action="append",
        help="other columns that explain the series, such as price,promotion; give their future "
        "in rows whose value is empty",
    )
    add(
        "--holidays",
        metavar="REGION",
        type=_holidays,
        action="append",
        help="a country or region, such as US or AU-VIC, or dates, such as 2023-11-24,2024-11-29",
    )
    add("--fill", help="fill gaps: linear, previous or seasonal; filled values are not evidence")
    add("--output", metavar="FILE", help="also write the table, as CSV or to a name in .xlsx")
    add(
        "--plot",
        metavar="IMAGE",
        nargs="?",
        const="",
        help="draw a png, svg or pdf (default: FILE-COMMAND.png)",
    )

    add = command.add_argument_group("many series").add_argument
    add("--all", action="store_true", help="take every series of the file, on every sheet")
    add(
        "--id",
        metavar="COLUMN",
        action="append",
        help="the column that names stacked series, if it is not found; may be repeated; implies --all",
    )
    add("--jobs", type=int, help="worker processes, or -1 for one on each core (default: 1)")

    add = command.add_argument_group(
        "reading the file; an error says when one is needed"
    ).add_argument
    add("--column", "--value", help="a heading, or a position from 1")
    add("--sheet", help="the name of a workbook's sheet")
    add("--table", type=int, help="which of several tables, one below the other, from 1")
    add("--heading", action=argparse.BooleanOptionalAction, help="is a first row of numbers one?")
    add("--wrapped", action="store_true", help="the values run on from row to row")
    add("--frequency", help="annual, quarterly, monthly and so on, in a table that mixes them")
    add(
        "--where", metavar="COLUMN=LABEL", type=_pair, action="append", help="one of stacked series"
    )
    add("--dates", "--time", metavar="COLUMN", help="the column of dates")
    add(
        "--no-dates",
        dest="dates",
        action="store_const",
        const=False,
        help="take rows in their order",
    )
    add("--date-order", help="dmy, mdy or ymd")
    add("--century", type=int, help="of the earliest two-digit year, such as 1900")
    add("--epoch", type=int, help="from which day numbers count: 1900, 1904, 1960 or 1970")
    add("--fiscal-year", help="start or end, whichever names it; calendar; or its first month")
    add("--decimal", metavar="MARK", help="a point or a comma")
    add("--missing", metavar="MARK", action="append", help="another mark for a missing value")
    add("--zero", metavar="MARK", action="append", help="a mark that stands for zero, such as -")
    add("--empty-rows", help="missing or skip, in a file with no dates")
    add("--drop-flags", action="store_true", help="ignore letters after some of the numbers")
    add("--repeats", help="first, last, mean or sum of the rows that share a date")
    add("--skip-rows", metavar="ROW", type=int, action="append", default=[], help="may be repeated")
    add("--separator", help="a comma, a semicolon, a bar, tab, space or none")
    add("--encoding", help="if not UTF-8, UTF-16 or Windows-1252")
    return command


def _periods(text: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a number such as 12 or 365.25, or several such as 24,168; not {text!r}"
        ) from None
    return [int(number) if number.is_integer() else number for number in numbers]


def _lower(text: str) -> float | str | None:
    words = {"auto": "auto", "none": None}
    try:
        return words[text.lower()] if text.lower() in words else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a number, none or auto; not {text!r}") from None


def _holidays(text: str) -> str | list[dt.date]:
    if not text.strip()[:1].isdigit():
        return text.strip()
    try:
        return [dt.date.fromisoformat(word.strip()) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a region such as US, or dates such as 2023-11-24,2024-11-29; not {text!r}"
        ) from None


def _pair(text: str) -> tuple[str, str]:
    column, equals, label = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected COLUMN=LABEL, not {text!r}")
    return column, label


def as_flag(option: str, answer: Any) -> str:
    """Spell an option of `read_series` as it would be typed in a shell."""
    flag = "regressors" if option == "X" else option.replace("_", "-")
    if isinstance(answer, bool):
        return f"--{flag}" if answer else f"--no-{flag}"
    if isinstance(answer, dict):
        answer = [f"{column}={label}" for column, label in answer.items()]
    words = [str(item) for item in (answer if isinstance(answer, list) else [answer])]
    return " ".join(f"--{flag}{'=' if w.startswith('-') else ' '}{shlex.quote(w)}" for w in words)
