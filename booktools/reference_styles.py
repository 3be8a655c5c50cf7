"""How the website prints citations and the bibliography."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from pybtex.richtext import HRef, Tag, Text
from pybtex.style import FormattedEntry
from pybtex.style.formatting import plain
from pybtex.style.names import lastfirst
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from booktools.citations import address_of

_SOURCES = ("publisher", "institution", "school", "howpublished", "note")


def _round() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


def _names(entry: Any) -> list[Text]:
    style = lastfirst.NameStyle()
    return [style.format(person, abbr=True).format() for person in entry.persons["author"]]


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Citations as "Li and Hinich (2000)"."""

    bracket_parenthetical: BracketStyle = field(default_factory=_round)
    bracket_textual: BracketStyle = field(default_factory=_round)


class BySurname(plain.Style):
    """Entries that begin as they are cited, with surnames and a year, and end with any link."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.sort = self._sort  # where pybtex looks for it

    def _sort(self, entries: Any) -> list[Any]:
        """Sort by the names as they are printed, whatever their braces and accents."""

        def order(entry: Any) -> tuple[list[str], str]:
            names = [unicodedata.normalize("NFD", str(name)) for name in _names(entry)]
            return [re.sub("<nbsp>|[^a-z,]", "", name.lower()) for name in names], entry.fields[
                "year"
            ]

        return sorted(entries, key=order)

    def format_entry(self, label: str, entry: Any, bib_data: Any = None) -> FormattedEntry:
        fields = {
            name.lower(): Text.from_latex(value)
            for name, value in entry.fields.items()
            if name.lower() not in ("doi", "url")  # which are not LaTeX
        }
        names = _names(entry)
        authors = Text(" and ").join(filter(None, [Text(", ").join(names[:-1]), names[-1]]))
        container = fields.get("journal") or fields.get("booktitle")
        sentences = [
            Text(authors, " (", fields["year"], ")"),
            fields["title"] if container else Tag("em", fields["title"]),
        ]
        if container:
            where = [Text("In " * ("booktitle" in fields), Tag("em", container))]
            where += [fields[name] for name in ("volume", "pages") if name in fields]
            sentences.append(Text(", ").join(where))
        if "edition" in fields:
            sentences.append(Text(fields["edition"], " edition"))
        if entry.type == "techreport" and "number" in fields:
            sentences.append(Text(fields.get("type", "Technical Report"), " ", fields["number"]))
        sentences += [fields[name] for name in _SOURCES if name in fields]
        parts = [sentence.add_period() for sentence in sentences]
        if address := address_of(entry):
            parts.append(HRef(address, re.sub("^https?://", "", address)))
        return FormattedEntry(entry.key, Text(" ").join(parts), label)
