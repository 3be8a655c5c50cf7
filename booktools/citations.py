"""Citations as plain text, for readers that have no Sphinx."""

from __future__ import annotations

import re
from pathlib import Path

from pybtex.backends.plaintext import Backend
from pybtex.database import Entry, parse_file
from pybtex.richtext import Text


class Bibliography:
    """The entries of a BibTeX file."""

    def __init__(self, path: Path) -> None:
        self.entries = parse_file(path, encoding="utf-8").entries

    def authors(self, key: str) -> str:
        """Return "Kley et al." or "Li and Hinich"."""
        names = self._surnames(key)
        return f"{names[0]} et al." if len(names) > 2 else " and ".join(names)

    def year(self, key: str) -> str:
        return self.entries[key].fields["year"]

    def reference(self, key: str) -> str:
        """Return the entry as one line of Markdown."""
        fields = {name: _plain(value) for name, value in self.entries[key].fields.items()}
        venues = (
            "journal",
            "booktitle",
            "publisher",
            "institution",
            "howpublished",
            "volume",
            "note",
        )
        where = ", ".join(fields[name] for name in venues if name in fields)
        return f"{', '.join(self._surnames(key))} ({self.year(key)}). *{fields['title']}*. {where}."

    def _surnames(self, key: str) -> list[str]:
        people = self.entries[key].persons["author"]
        return [_plain(" ".join(person.prelast_names + person.last_names)) for person in people]


def address_of(entry: Entry) -> str | None:
    """Return the web address of a work: its DOI's, its own, or its preprint's."""
    if "doi" in entry.fields:
        return f"https://doi.org/{entry.fields['doi']}"
    preprint = re.search(r"arXiv:(\d+\.\d+)", " ".join(entry.fields.values()))
    return entry.fields.get("url") or (preprint and f"https://arxiv.org/abs/{preprint[1]}")


def _plain(latex: str) -> str:
    # Not render_as("text"), which searches every installed package for the backend at each call.
    return str(Text.from_latex(latex).render(Backend()))
