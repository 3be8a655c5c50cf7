"""The real series that the book uses, with their credits, and the reader of your own files."""

from lswbook.datasets.bundled import Credit, describe, load, names
from lswbook.datasets.download import DataUnavailableError
from lswbook.reading.every_series import read_table
from lswbook.reading.series import read_series

__all__ = [
    "Credit",
    "DataUnavailableError",
    "describe",
    "load",
    "names",
    "read_series",
    "read_table",
]
