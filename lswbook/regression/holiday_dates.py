"""The dates and names of holidays: from a region's code, or from a user's list."""

from __future__ import annotations

import copy
import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lswbook.core.errors import InputError

Holidays: TypeAlias = str | Iterable[Any] | Mapping[Any, str]

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_ADVICE = (
    'Pass a country such as "US", a region such as "AU-VIC", a list of dates such as '
    '["2024-12-25"], or a dict from dates to names.'
)


@dataclass(frozen=True)
class HolidayDates:
    """Each holiday's name by its date, and the weekdays of the weekend, with Monday as 0.

    ``in_lieu`` holds the days that were given off because a holiday fell on another.
    """

    names: Mapping[dt.date, str]
    weekend: frozenset[int] = frozenset({5, 6})
    in_lieu: frozenset[dt.date] = frozenset()


def holiday_dates(holidays: Holidays, first_year: int, last_year: int) -> HolidayDates:
    """Return the holidays of these years, and perhaps of others."""
    years = range(max(first_year, 1), min(last_year, 9999) + 1)
    if isinstance(holidays, str) and not _ISO_DATE.match(holidays):
        return _of_region(holidays.strip(), years)
    if type(holidays).__module__.partition(".")[0] == "holidays":
        calendar: Any = copy.deepcopy(holidays)
        for year in years:  # such a calendar works out a year when first asked about it
            calendar.get(dt.date(year, 1, 1))
        return HolidayDates(dict(calendar), frozenset(calendar.weekend))
    if isinstance(holidays, pd.Series) and isinstance(holidays.index, pd.DatetimeIndex):
        if holidays.dtype.kind in "biuf":  # a column of flags
            return _of_list(holidays.index[holidays.fillna(0).astype(bool)])
        holidays = holidays.dropna().to_dict()
    if isinstance(holidays, Mapping):
        return HolidayDates({_as_date(day): str(name) for day, name in holidays.items()})
    if isinstance(holidays, str | dt.date):
        return _of_list([holidays])
    if not isinstance(holidays, Iterable) or isinstance(holidays, pd.DataFrame | bytes):
        raise InputError(f"holidays cannot be a {type(holidays).__name__}. {_ADVICE}")
    return _of_list(holidays)


def _of_list(listed: Iterable[Any]) -> HolidayDates:
    """Dates on one day of the year are one holiday. Those that do not recur are one more."""
    days = {_as_date(day) for day in listed}
    if not days:
        raise InputError(f"The list of holidays is empty. Leave it out. {_ADVICE}")
    times = Counter((day.month, day.day) for day in days)
    return HolidayDates(
        {
            day: f"{day.day} {pd.Timestamp(2000, day.month, 1).month_name()}"
            if times[day.month, day.day] > 1
            else "other listed dates"
            for day in days
        }
    )


def _as_date(day: Any) -> dt.date:
    plain = isinstance(day, dt.date | np.datetime64)
    try:
        if isinstance(day, pd.Period) and day.freqstr == "D":
            return dt.date(day.year, day.month, day.day)
        if (plain or (isinstance(day, str) and _ISO_DATE.match(day))) and not pd.isna(day):
            stamp = pd.Timestamp(str(day) if isinstance(day, str) else day)
            return dt.date(stamp.year, stamp.month, stamp.day)
    except ValueError:
        pass
    raise InputError(f"The holiday {day!r} is not a date written as year-month-day. {_ADVICE}")


@lru_cache(maxsize=32)
def _of_region(region: str, years: range) -> HolidayDates:
    with_lieu, plain = _calendar(region, years, True), _calendar(region, years, False)
    names = {day: plain.get_list(day)[0] for day in sorted(plain)}
    in_lieu = {}
    for day in set(with_lieu) - set(plain):  # "Christmas Day (observed)" counts as Christmas Day
        label = with_lieu.get_list(day)[0]
        near = (names.get(day + dt.timedelta(gap)) for gap in sorted(range(-7, 8), key=abs))
        in_lieu[day] = next((name for name in near if name and name in label), label)
    return HolidayDates({**names, **in_lieu}, frozenset(plain.weekend), frozenset(in_lieu))


def _calendar(region: str, years: range, observed: bool) -> Any:
    import holidays

    country, _, part = region.replace("_", "-").partition("-")
    try:
        if not country.isalpha() or country.upper() not in holidays.list_supported_countries():
            markets = holidays.list_supported_financial()
            if region.upper() not in markets:
                raise InputError(f"The holidays package knows no country {country!r}. {_ADVICE}")
        calendar = holidays.country_holidays(country.upper())
        parts = {name.upper(): name for name in calendar.subdivisions}
        parts |= {name.upper(): code for name, code in calendar.subdivisions_aliases.items()}
        if part and part.upper() not in parts:
            known = ", ".join(calendar.subdivisions) or "none"
            raise InputError(f"{country.upper()} has no region {part!r}. Its regions: {known}.")
        # The names must not depend on the language of the machine.
        english = "en_US" in calendar.supported_languages
        language = calendar.default_language or ""
        language = "en_US" if english and not language.startswith("en") else language
        return holidays.country_holidays(
            country.upper(),
            subdiv=parts[part.upper()] if part else None,
            years=years,
            expand=False,
            observed=observed,
            language=language or None,
        )
    except NotImplementedError as error:
        raise InputError(f"No holidays are known for {region!r}: {error}. {_ADVICE}") from None
