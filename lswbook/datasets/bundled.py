"""Loading a series by name."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import pandas as pd

from lswbook.core.checks import check_choice
from lswbook.datasets.download import read_abml

_DATA = files("lswbook.datasets") / "data"

# Series with the same dates share a file, in which each is a column.
_SHARED_FILES = dict.fromkeys(
    ["victoria_demand", "victoria_temperature", "victoria_workday"], "victoria"
)


@dataclass(frozen=True)
class Credit:
    """What a series measures, who made it, on what terms, and where this copy came from."""

    title: str
    label: str
    frequency: str
    publisher: str
    terms: str
    origin: str


@cache
def _credits() -> dict[str, Credit]:
    table = tomllib.loads((_DATA / "credits.toml").read_text(encoding="utf-8"))
    return {name: Credit(**fields) for name, fields in table.items()}


def names() -> list[str]:
    """Return the names of the series that ship with the package. `load` also accepts "abml".

    Returns
    -------
    list of str

    See Also
    --------
    load, describe

    Examples
    --------
    >>> "airline" in names()
    True
    """
    return sorted(_credits().keys() - {"abml"})


def describe(name: str) -> Credit:
    """Return a series' description and credit.

    Returns
    -------
    Credit

    See Also
    --------
    load : The series itself.
    names : The series that there are.

    Examples
    --------
    >>> describe("lake_huron").label
    'level (feet)'
    """
    return _credits()[check_choice(name, "data set", _credits())]


def load(name: str) -> pd.Series:
    """Return a series, indexed by date or by seconds, and named for what it measures.

    "abml", UK gross value added, is not shipped. It is read from ``abml.rda`` in the folder that
    the environment variable LSWBOOK_DATA names, or else from the user's cache, or else downloaded.
    If all three fail, `DataUnavailableError` says why.

    Returns
    -------
    Series

    See Also
    --------
    names : The series that there are.
    describe : What a series measures, and its terms of use.
    read_series : Read a file of your own.

    Examples
    --------
    >>> y = load("airline")
    >>> len(y), str(y.index[0].date()), float(y.iloc[0])
    (144, '1949-01-01', 112.0)
    """
    credit = describe(name)
    if name == "abml":
        values = read_abml()
        quarters = pd.date_range("1955", periods=len(values), freq=credit.frequency, name="date")
        return pd.Series(values, index=quarters, name=credit.label)
    with (_DATA / f"{_SHARED_FILES.get(name, name)}.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file).rename(columns={name: "value"})
    if credit.frequency.endswith(" Hz"):
        seconds = table.index / float(credit.frequency.removesuffix(" Hz"))
        return pd.Series(
            table["value"].to_numpy(float), seconds.rename("seconds"), name=credit.label
        )
    index = pd.DatetimeIndex(table["date"], freq=credit.frequency, name="date")
    return pd.Series(table["value"].to_numpy(float), index=index, name=credit.label)
