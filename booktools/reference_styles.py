"""How the website prints citations and the bibliography."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from pybtex.style.formatting import plain, toplevel
from pybtex.style.template import field as entry_field
from pybtex.style.template import optional_field, sentence, tag
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle


def _round() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Citations as "Li and Hinich (2000)"."""

    bracket_parenthetical: BracketStyle = field(default_factory=_round)
    bracket_textual: BracketStyle = field(default_factory=_round)


class WithVolumes(plain.Style):
    """The plain style, which by itself drops the volume of an article that has no pages."""

    def get_article_template(self, entry: Any) -> Any:
        journal = tag("em")[entry_field("journal")]
        return toplevel[
            self.format_names("author"),
            self.format_title(entry, "title"),
            sentence[journal, optional_field("volume"), entry_field("year")],
            sentence[optional_field("note")],
        ]
