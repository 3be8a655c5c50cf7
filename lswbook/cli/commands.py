"""The steps that every command takes: check the flags, do the work, and write the files."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace

from lswbook.cli import output
from lswbook.cli.arguments import takes_every_series
from lswbook.cli.many_series import report_on_many
from lswbook.cli.one_series import report_on_one
from lswbook.cli.report import Report
from lswbook.core.checks import check_horizon
from lswbook.core.errors import InputError
from lswbook.core.forecast import check_levels
from lswbook.core.period import check_periods
from lswbook.reading.questions import Question

_PICKS_A_SERIES = ("column", "where", "sheet", "frequency")


def run(args: Namespace) -> Report:
    """Carry out the command, write any files, and return what is to be printed."""
    levels = check_levels(args.level or 95)
    if args.horizon is not None:
        check_horizon(args.horizon)
    check_periods(args.period)
    if args.jobs is not None and not takes_every_series(args):
        raise InputError("--jobs shares out the series of --all. Add --all, or leave it out.")
    table_file, picture_file = output.destinations(args)
    try:
        report = (report_on_many if takes_every_series(args) else report_on_one)(args, levels)
    except Question as question:
        raise _or_all(question, args) from None
    lines = [report.text]
    if table_file:
        lines.append(output.write_tables(report, table_file))
    if picture_file:
        lines.append(output.write_picture(report, picture_file))
    return replace(report, text="\n".join(lines))


def _or_all(question: Question, args: Namespace) -> Question:
    """Where the doubt is which series was meant, say that all of them can be had."""
    option = question.option
    if takes_every_series(args) or option not in _PICKS_A_SERIES or getattr(args, option):
        return question
    doubt = f"{question.doubt} Add --all to take every series, or choose one."
    return Question(doubt, option, question.answers, question.others)
