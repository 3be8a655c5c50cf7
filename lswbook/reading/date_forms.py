"""The ways of writing a date that are understood, and the fields that each one holds."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lswbook.core.checks import Integers
from lswbook.reading.shapes import FOOTNOTE, Texts, by_shape

FREQUENCIES = ("annual", "half-yearly", "quarterly", "monthly", "weekly", "daily")
ANNUAL, DAILY = FREQUENCIES.index("annual"), FREQUENCIES.index("daily")

# English, French, German, Spanish, Italian and Dutch. The first three or more letters will do.
_MONTHS = (
    "january janvier januar enero gennaio januari",
    "february février februar febrero febbraio februari",
    "march mars märz mrz marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juin juni junio giugno",
    "july juillet juli julio luglio",
    "august août agosto augustus",
    "september septembre septiembre settembre",
    "october octobre oktober octubre ottobre",
    "november novembre noviembre",
    "december décembre dezember diciembre dicembre",
)
MONTHS = tuple(names.split()[0].capitalize() for names in _MONTHS)
_PIECES = {
    "YEAR": r"(?P<year>9999)",
    "YY": r"'?(?P<year>99|9999)",
    "MONTH": r"(?P<month>99?)",
    "NAME": r"(?P<name>[^\W\d_]{3,10})\.?",
    "DAY": r"(?P<day>99?)(?:st|nd|rd|th)?",
    "WEEKDAY": r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?",
    "CLOCK": r"(?:(?:t|,? +)(?P<hour>99?):(?P<minute>99)(?::(?P<second>99)(?:[.,](?P<part>9{1,9}))?)?"
    r" ?(?P<half_day>[ap]m)? ?(?P<zone>z|utc|gmt|(?P<east>[-+])(?P<zone_hour>99):?(?P<zone_minute>99)?)?)?",
    "~": r"[-/.,:\s]{0,2}",
}
# "first" and "middle" are a day and a month in an order that only the whole column can tell.
_FORMS = (
    ("annual", r"(?:fy ?)?YEAR(?:jj99)?"),
    ("annual", r"(?:fy ?)?YEAR[-/\u2013](?P<next_year>9999)"),
    ("half-yearly", r"YEAR~[hs](?P<half>9)"),
    ("half-yearly", r"[hs](?P<half>9)~YEAR"),
    ("quarterly", r"YY~(?:q|qtr|quarter|k|kw|t)~(?P<quarter>99?)"),
    ("quarterly", r"(?:q|qtr|quarter|t) ?(?P<quarter>9)~YY"),
    ("quarterly", r"(?P<quarter>9)(?:st|nd|rd|th)? ?(?:q|qtr|quarter)~YY"),
    ("quarterly", r"(?P<name>jan(?=.*mar)|apr(?=.*jun)|jul(?=.*sep)|oct(?=.*dec))"
                  r"(?: to | ?- ?)[a-z]{3}~YEAR"),
    ("monthly", r"YEAR(?:~mm?|[-/])MONTH"),
    ("monthly", r"YEAR[. ]?(?P<month>99)"),
    ("monthly", r"MONTH[-/.]YEAR"),
    ("monthly", r"YY~NAME"),
    ("monthly", r"NAME~YY"),
    ("monthly", r"YEAR\u5e74MONTH\u6708"),
    ("daily", r"YEAR\u5e74MONTH\u6708DAY\u65e5"),
    ("weekly", r"YEAR~w(?P<week>99?)"),
    ("daily", r"YEAR[-/.]MONTH[-/.]DAYCLOCK"),
    ("daily", r"YEARm?(?P<month>99)d?(?P<day>99)CLOCK"),
    ("daily", r"WEEKDAY(?P<first>99?)[-/.] ?(?P<middle>99?)[-/.] ?YYCLOCK"),
    ("daily", r"WEEKDAYDAY~NAME~YYCLOCK"),
    ("daily", r"WEEKDAYNAME~DAY[-/, ] ?YYCLOCK"),
    ("daily", r"YEAR~NAME~DAYCLOCK"),
)  # fmt: skip
_PATTERNS = [
    (kind, re.sub("|".join(_PIECES), lambda piece: _PIECES[piece[0]], form))
    for kind, form in _FORMS
]
_ENDING = rf"(?: ?[pre])?{FOOTNOTE}"
_UNTIL = re.compile(r" (?:to|until|till|bis|-) | ?[\u2013\u2014] ?|[-/]", re.IGNORECASE)
_TIME_OF_DAY = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?\s?(?:[ap]m)?"
# A time with no date, or the span that starts at it.
CLOCK_FORM = re.compile(
    rf"(?:(?P<days>\d+) days?,? )?(?P<start>{_TIME_OF_DAY})(?:(?:{_UNTIL.pattern}){_TIME_OF_DAY})?",
    re.IGNORECASE,
)
_WORDS = ("name", "half_day", "zone", "east")


class DateForm(NamedTuple):
    """Where the numeric fields lie in dates of one shape, and the fields that the shape fixes."""

    spans: dict[str, tuple[int, int]]
    fixed: dict[str, int]


def month_number(word: str) -> int | None:
    """Return the month that a name or its abbreviation stands for."""
    word = word.lower().rstrip(".")
    found = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else None


def are_split_years(labels: Texts) -> bool:
    """Say whether labels of years are written like 2019/20."""
    return all(len(re.findall(r"\d+", label)) == 2 for label in labels)


@lru_cache(maxsize=4096)
def date_form(shape: str) -> DateForm | None:
    """Return how to read a shape, or None if it is not a date. A span is read as its start."""
    if "99" not in shape or len(shape) > 100:
        return None
    shape = re.sub(r"\s", " ", shape)  # a spreadsheet may write a space that does not break
    if form := _single_date(shape):
        return form
    for until in reversed(list(_UNTIL.finditer(shape))):
        start, end = _single_date(shape[: until.start()]), shape[until.end() :]
        if start is None:
            continue
        other = _single_date(end)
        if other and other.fixed["frequency"] == start.fixed["frequency"]:
            return start
        if "hour" in start.spans and CLOCK_FORM.fullmatch(end):
            return start
    return None


def _single_date(shape: str) -> DateForm | None:
    for kind, pattern in _PATTERNS:
        if (match := re.fullmatch(pattern + _ENDING, shape, re.IGNORECASE)) is None:
            continue
        found = {key: text.lower() for key, text in match.groupdict().items() if text}
        fixed = {"frequency": FREQUENCIES.index(kind), "year_digits": len(found["year"])}
        if "name" in found:
            if (month := month_number(found["name"])) is None:
                continue
            fixed["month"] = month
        if "half_day" in found:
            fixed["afternoon"] = int(found["half_day"] == "pm")
        if "zone" in found:
            fixed["west"] = int(found.get("east") == "-")
        if "part" in found:
            fixed["part_digits"] = len(found["part"])
        return DateForm({key: match.span(key) for key in found if key not in _WORDS}, fixed)
    return None


class Fields(dict[str, Integers]):
    """The year, month and so on of each date in a column, with -1 where a date has no such field."""

    def __init__(self, cells: Texts) -> None:
        self.length = len(cells)
        for shape, rows in by_shape(cells):
            if (form := date_form(shape)) is None:
                continue
            text = "".join(cells[rows]).encode("ascii", errors="replace")  # a byte to a letter
            letters = np.frombuffer(text, np.uint8).reshape(len(rows), -1)
            for key, (start, stop) in form.spans.items():
                digits = letters[:, start:stop].astype(np.int64) - ord("0")
                self[key][rows] = digits @ 10 ** np.arange(stop - start)[::-1]
            for key, value in form.fixed.items():
                self[key][rows] = value
        self._find_split_years()
        self._find_spans()

    def __missing__(self, key: str) -> Integers:
        return self.setdefault(key, np.full(self.length, -1))

    def _find_split_years(self) -> None:
        """2010-11 is a financial year, not a November, if every label is a year and the next."""
        follows = (self["month"] == (self["year"] + 1) % 100) & (self["day"] < 0)
        if self.length > 1 and follows.all():
            self["month"][:], self["frequency"][:] = -1, ANNUAL

    def _find_spans(self) -> None:
        """In 09:00-09:15 the second time is no zone, if it moves with the first."""
        if "zone_hour" not in self or not (self["west"] == 1).all():
            return
        start = 60 * self["hour"] + self["minute"]
        end = 60 * self["zone_hour"] + self["zone_minute"]
        if np.ptp(start) > 0 and np.ptp((end - start) % 1440) == 0:
            self["west"][:] = -1
