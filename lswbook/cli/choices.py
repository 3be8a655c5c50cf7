"""The methods and options that the flags stand for, whether for one series or for many."""

from __future__ import annotations

import re
from argparse import Namespace
from typing import Any

import lswbook as lb
from lswbook.core.checks import check_choice
from lswbook.core.errors import InputError
from lswbook.methods import option_names
from lswbook.stages.gaps import whole_period

# Quick methods, with the values that each should have at the first origin.
_GENERAL = {"adaptive": 8, "ar": 8, "forlap": 32, "local_yw": 32, "naive": 0}
_SEASONAL = ("periodic_ar", "seasonal_naive")
_LONGEST_SEASON = 400
_LONG_SERIES = 20_000  # beyond this only the quickest are refitted at every origin
_OTHER_PERIOD = re.compile(r"Method '\w+' cannot take period=")


def method_options(args: Namespace) -> dict[str, Any]:
    """Return the options that were given, as `lswbook.forecast` takes them."""
    options = {} if args.lower == "auto" else {"lower": args.lower}
    if periods := sorted(set(args.period or ())):
        options["period"] = periods[0] if len(periods) == 1 else tuple(periods)
    if args.fill is not None:
        options["fill"] = args.fill
    if given := args.holidays:
        if len(given) > 1 and any(isinstance(one, str) for one in given):
            raise InputError("--holidays takes one region, or any number of dates.")
        options["holidays"] = given[0] if len(given) == 1 else [d for days in given for d in days]
    return options


def forecast_options(args: Namespace) -> dict[str, Any]:
    """Return the options of a forecast, with its method."""
    return method_options(args) | ({} if args.method is None else {"method": args.method})


def default_horizon(args: Namespace, cycle: int | None, future_rows: int) -> int:
    """Return the steps that were asked for, or that the regressors cover, or of one cycle."""
    cycle = round(min(args.period)) if args.period else cycle
    return int(args.horizon or future_rows or cycle or 10)


def named_methods(args: Namespace) -> list[str]:
    """Return the methods that were named for a backtest."""
    named = [name.strip() for names in args.method or () for name in names.split(",")]
    return [check_choice(name, "method", lb.METHODS) for name in named]


def backtest_period(args: Namespace, cycle: int | None) -> int | None:
    """Return the period for methods that take only a whole one."""
    return whole_period(sorted(args.period)) if args.period else cycle


def backtest_options(
    names: list[str], whole: int | None, args: Namespace
) -> tuple[dict[str, Any], str]:
    """Return the options of a backtest, and a note if some methods cannot take the period."""
    options = method_options(args)
    seasonal = [name for name in names if "period" in option_names(name)]
    if not seasonal:
        options.pop("period", None)
    if seasonal == ["adaptive"] or isinstance(options.get("period", 0), int):
        return options, ""
    used = whole or "that of the dates"
    note = f"Only 'adaptive' takes a fractional period, or several. The others used {used}.\n"
    return options if "adaptive" in names else options | {"period": whole}, note


def is_noted(warning: str) -> bool:
    """Say whether a warning only repeats the note of `backtest_options`."""
    return _OTHER_PERIOD.match(warning) is not None


def quick_methods(length: int, period: int | None) -> list[str]:
    """Choose the methods worth trying when the first origin has ``length`` values."""
    names = [name for name, fewest in _GENERAL.items() if max(length, 0) >= fewest]
    if period is not None and 1 < period <= _LONGEST_SEASON and length >= 3 * period:
        names += _SEASONAL
    if length > _LONG_SERIES:
        names = [name for name in names if name not in ("forlap", "local_yw")]
    return names


def describe_steps(h: int) -> str:
    """Say which steps a backtest scores."""
    return "1 step ahead" if h == 1 else f"1 to {h} steps ahead"
