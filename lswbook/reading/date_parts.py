"""Joining a date that is spread over several columns."""

from __future__ import annotations

import calendar
import re
from typing import NamedTuple

import numpy as np

from lswbook.core.checks import Floats, Integers
from lswbook.reading import clocks
from lswbook.reading.date_forms import ANNUAL, DAILY, MONTHS, Fields, are_split_years, month_number
from lswbook.reading.grid import CLOCK, DATE, EMPTY, NUMBER, Grid
from lswbook.reading.shapes import Texts, by_shape
from lswbook.reading.time_column import PART_NAMES, SAMPLE, beside_numbers, heading, plain_numbers

# These may also name measurements, so they count only where the dates would otherwise repeat.
_SHORT_NAMES = {
    "month": "m|mm|mn|mth|mnth",
    "quarter": "q|qq",
    "week": "w|ww",
    "day": "d|dd|dy|da",
    "doy": r"doy|yday|jday|day[ _]?of[ _]?year|julian[ _]?day",
    "hour": r"h|hh|hr|he|hour(?:[ _]\w+)?|stunde|heure|hora|uur|time|hhmm|zeit|uhrzeit",
    "minute": "mm|mn|mi|min|minute",
}
_ANY_PART = "|period|season|sub-?period|cycle"
_PLANS = (("month", "day"), ("month",), ("quarter",), ("week",), ("doy",), ("label",))
_MIDNIGHT = re.compile(r"[T ]0?0:00(?::00(?:\.0+)?)?$")


class Joined(NamedTuple):
    """The grid with whole dates, the columns used up, and whether the years were like 2019/20."""

    grid: Grid
    spent: list[int]
    split_years: bool = False


def join_parts(grid: Grid, column: int, notes: list[str]) -> Joined:
    """Add a month, quarter or day to a column of years, and a time of day to a date."""
    if grid.cells.shape[1] < 3:
        return Joined(grid, [])
    rows = np.flatnonzero(beside_numbers(grid, column))
    named_years = re.fullmatch(PART_NAMES["year"], heading(grid, column))
    dated = np.flatnonzero(grid.holds(DATE | NUMBER if named_years else DATE, column))
    # A year's first row may have no value. Otherwise a date with no number beside it is a title.
    starts = np.isin(dated, rows) | np.isin(dated + 1, rows[grid.holds(EMPTY, column)[rows]])
    if not starts.any():
        return Joined(grid, [])
    dated = dated[starts]
    rows = rows[rows >= dated[0]]
    labels = grid.cells[dated[:SAMPLE], column]
    fields = Fields(labels)
    short = bool(named_years) and all(len(label) == 2 for label in labels)
    years = short or bool((fields["frequency"] == ANNUAL).all())
    at_midnight = fields["hour"].clip(0) + fields["minute"] <= 0
    days = (fields["frequency"] == DAILY).all() and at_midnight.all()
    parts = _find_parts(grid, column, rows[:SAMPLE], years, notes) if years or days else {}
    plan: tuple[str, ...] = next((plan for plan in _PLANS if years and set(plan) <= set(parts)), ())
    if days or "day" in plan or "doy" in plan:
        plan += next(
            (p for p in (("clock",), ("hour", "minute"), ("hour",)) if {*p} <= {*parts}), ()
        )
        plan += ("half_day",) * ("half_day" in parts and "clock" in plan)
    if not plan or (short and plan[0] not in ("month", "quarter")):
        return Joined(grid, [])

    labelled = grid.holds(DATE | NUMBER | EMPTY, column) & ~grid.holds(EMPTY, parts[plan[0]])
    labelled[: dated[0]] = False
    labelled[rows[-1] + 1 :] &= grid.holds(DATE, column)[rows[-1] + 1 :]
    rows = np.flatnonzero(labelled)  # those with a missing value too
    texts = grid.cells[:, column].copy()
    # A year is often written only beside its first month.
    written = np.where(texts[rows] != "", np.arange(len(rows)), 0)
    first = texts[rows][np.maximum.accumulate(written)]
    cells = {part: grid.cells[rows, parts[part]] for part in plan}
    if years:
        joined = _with_year(first, cells)
    else:
        joined = np.array([_MIDNIGHT.sub("", cell) for cell in first], dtype=object)
    if (seconds := _time_of_day(cells)) is not None:
        joined = joined + " " + clocks.as_text(seconds)
    texts[rows] = joined
    split = years and not short and are_split_years(labels)
    return Joined(grid.with_column(column, texts), [parts[part] for part in plan], split)


def _with_year(years: Texts, cells: dict[str, Texts]) -> Texts:
    """Write each year and its parts as one date in a known form."""
    years = years.copy()
    for shape, rows in by_shape(years):
        if found := re.fullmatch(r"(?:fy ?)?(9999)(?:[-/\u2013]99(?:99)?)?", shape, re.IGNORECASE):
            years[rows] = [year[found.start(1) : found.end(1)] for year in years[rows]]
    if "doy" in cells:
        pairs = zip(years, cells["doy"], strict=True)
        return np.array([_day_of_year(year, day) for year, day in pairs], dtype=object)
    if "month" in cells:
        months = np.array([_month_name(cell) for cell in cells["month"]], dtype=object)
        dates: Texts = (cells["day"] + "-" if "day" in cells else "") + months + "-" + years
        return dates
    part, labels = next(iter(cells.items()))
    prefix = {"quarter": "-Q", "week": "-W"}.get(part, "-")
    joined = [
        year + (prefix if label[:1].isdigit() else "-") + label
        for year, label in zip(years, labels, strict=True)
    ]
    # A 13th month is the whole year.
    return np.array([text.removesuffix("-M13") for text in joined], dtype=object)


def _month_name(cell: str) -> str:
    return MONTHS[int(cell) - 1][:3] if cell.isdecimal() and 1 <= int(cell) <= 12 else cell


def _day_of_year(year: str, day: str) -> str:
    if year.isdecimal() and day.isdecimal() and 1 <= int(day) <= 365 + calendar.isleap(int(year)):
        return str(np.datetime64(f"{year:0>4}-01-01") + np.timedelta64(int(day) - 1, "D"))
    return f"{year} day {day}"


def _time_of_day(cells: dict[str, Texts]) -> Floats | None:
    if "clock" in cells:
        return clocks.seconds_of(cells["clock"] + cells.get("half_day", ""))
    if "minute" in cells:
        return 3600 * plain_numbers(cells["hour"]) + 60 * plain_numbers(cells["minute"])
    return clocks.seconds_of_numbers(cells["hour"]) if "hour" in cells else None


def _find_parts(
    grid: Grid, column: int, rows: Integers, years: bool, notes: list[str]
) -> dict[str, int]:
    """Say which part of the date each nearby column holds: by its cells, its heading or its cycle."""
    reach = range(max(column - 4, 0), min(column + 6, grid.cells.shape[1]))
    near = [other for other in reach if other not in grid.ids]
    parts: dict[str, int] = {}
    for other in near:
        if other != column and (part := _plain_part(grid, other, rows)):
            parts.setdefault(part, other)
    parts = parts if years else {key: parts[key] for key in parts.keys() & {"clock", "half_day"}}
    unnamed = {} if parts or not years else _month_and_day(grid, column, rows)
    guessed = [f"column {other + 1} as the {part}" for part, other in unnamed.items()]
    parts |= unnamed
    numeric = set(np.flatnonzero((grid.kinds[rows] & NUMBER).any(axis=0)).tolist())
    # Outwards from the year, and first to its right, so that months are met before days.
    for other in sorted(near, key=lambda other: (other < column, abs(other - column))):
        used = [column, *parts.values()]
        spare = numeric - {*used, other}
        if other in used or not spare or not _repeats(grid.cells[rows][:, used]):
            continue
        name = _name_above(grid, other, rows[0])
        adjoins = other - 1 in used or other + 1 in used
        part = _further_part(grid.cells[rows, other], name, adjoins, parts, years)
        if part:
            parts[part] = other
            guessed += [f"column {other + 1} as the {part}"] * bool(re.fullmatch(_ANY_PART, name))
    if guessed:
        notes.append(f"The dates were joined, with {' and '.join(guessed)}.".replace("doy", "day"))
    return parts


def _month_and_day(grid: Grid, column: int, rows: Integers) -> dict[str, int]:
    """Return two unnamed columns beside the year, if as month and day they put the rows in order."""
    width, fitting = grid.cells.shape[1], []
    for month, day in (
        (column + 1, column + 2),
        (column - 1, column - 2),
        (column - 2, column - 1),
    ):
        if width < 4 or not all(
            0 <= j < width and not _name_above(grid, j, rows[0]) for j in (month, day)
        ):
            continue
        numbers = np.array([plain_numbers(grid.cells[rows, j]) for j in (column, month, day)])
        years, months, days = numbers[:, ~np.isnan(numbers).any(axis=0)]
        if not (np.isin(months, range(1, 13)).all() and np.isin(days, range(1, 32)).all()):
            continue
        steps = np.diff((12 * years + months) * 31 + days)
        ordered = steps.any() and ((steps >= 0).all() or (steps <= 0).all())
        if ordered and (
            np.ptp(days) == 0 or days.min() >= 28 or np.mean(np.diff(months) == 0) > 0.4
        ):
            fitting.append({"month": month, "day": day})
    return fitting[0] if len(fitting) == 1 else {}


def _name_above(grid: Grid, column: int, first: int) -> str:
    names = [cell.lower() for cell in grid.cells[max(first - 3, 0) : first, column] if cell]
    known = "|".join(_SHORT_NAMES.values())
    return next((name for name in names if re.fullmatch(known, name)), names[-1] if names else "")


def _repeats(cells: Texts) -> bool:
    """Say whether rows still share a date, counting one that is written only once."""
    same = (cells[1:] == cells[:-1]) | (cells[1:] == "")
    return bool(same.all(axis=1).any() or len(set(map(tuple, cells))) < len(cells))


def _plain_part(grid: Grid, column: int, rows: Integers) -> str | None:
    """Return the part that a column's cells, or a heading with no other meaning, show it to be."""
    cells = grid.cells[rows, column]

    def mostly(pattern: str) -> bool:
        return 2 * sum(bool(re.fullmatch(pattern, c, re.IGNORECASE)) for c in cells) > len(cells)

    if 2 * grid.holds(CLOCK, column)[rows].sum() > len(rows):
        return "clock"
    if grid.holds(NUMBER, column)[rows].mean() > 0.5 and not heading(grid, column):
        return None
    if mostly("[ap]m"):
        return "half_day"
    if mostly(r"(q|qtr ?|quarter |m|w|h|s)\d\d?"):
        return "label"
    if mostly(r"\D{3,10}") and 2 * sum(month_number(c) is not None for c in cells) > len(cells):
        return "month"
    name = heading(grid, column) if mostly(r"\d\d?\d?") else ""
    part = next((part for part, names in PART_NAMES.items() if re.fullmatch(names, name)), None)
    return "doy" if part == "day" and np.nanmax(plain_numbers(cells)) > 31 else part


def _further_part(
    cells: Texts, name: str, adjoins: bool, parts: dict[str, int], years: bool
) -> str | None:
    """Return the next finer part of the date, if a column's name or its cycle shows it to be that."""
    numbers = plain_numbers(cells)
    if np.isnan(numbers).mean() > 0.2:
        return None
    numbers = numbers[~np.isnan(numbers)]
    has_day = not years or "doy" in parts or {"month", "day"} <= set(parts)
    if "clock" in parts and has_day:
        return None
    if has_day:
        wanted = {"minute": (0, 59)} if "hour" in parts else {"hour": (0, 24)}
    elif "month" in parts:
        wanted = {"day": (1, 31)}
    elif parts.keys() & {"quarter", "week", "label"}:
        return None
    else:
        wanted = {"quarter": (1, 4), "month": (1, 12), "week": (1, 53), "doy": (1, 366)}
    for part, (low, high) in wanted.items():
        named = re.fullmatch(_SHORT_NAMES[part], name)
        if named and part == "hour":
            return part if clocks.seconds_of_numbers(cells) is not None else None
        if part in parts or (numbers % 1).any() or numbers.min() < low or numbers.max() > high:
            continue
        if named or (adjoins and re.fullmatch(_ANY_PART, name) and _cycles(numbers, low, high)):
            return part
    return None


def _cycles(numbers: Floats, low: int, high: int) -> bool:
    """Say whether numbers count on, and start again only at the end of their range."""
    steps = np.diff(numbers)
    steps = steps[steps != 0]
    if steps.size < 2:
        return False
    sizes, counts = np.unique(steps, return_counts=True)
    step = sizes[counts.argmax()] if counts.max() > 1 else steps[np.abs(steps).argmin()]
    restarts = np.abs(steps[steps * step < 0])
    # Months and years vary in length, and hours may count from 0 or from 1.
    slack = {31: 6, 53: 1, 366: 4, 24: 1}.get(high, 0)
    reaches_the_end = restarts.size == 0 or restarts.max() + abs(step) >= high - low + 1 - slack
    counts_on = 2 * np.sum(steps == step) > np.sum(steps * step > 0)
    return bool(counts_on and reaches_the_end and (abs(step) == 1 or low == 0))
