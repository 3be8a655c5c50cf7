"""A Sphinx extension that links each chapter's first use of a term to the glossary.

A wrong link is worse than none. So a phrase or an acronym is linked, but a single word only if it
is listed here as having one sense throughout the book. Italics mean that a word is being defined,
so a word in italics is linked only in the chapter that its entry points to.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from booktools.contents import read_pages
from booktools.labels import number_labels

GLOSSARY = "back/glossary"
LINK_CLASS = "term-link"
_TECHNICAL_WORDS = {
    "autocovariance", "backtest", "bandwidth", "calibration", "cointegration", "coverage",
    "cyclostationary", "demodulate", "innovation", "kurtosis", "loess", "octave",
    "overdifferencing", "overfitting", "passband", "prewhitening", "quantile",
    "remodulate", "shock", "spectrogram", "stationary", "taper", "thresholding", "undersmoothing",
    "wavelet", "whitening",
}  # fmt: skip
_EVERYDAY_PHRASES = {"changing spectrum", "normal interval", "usual step", "direct forecast"}
# After one of these a term is part of another, as in "locally stationary".
_QUALIFIER = re.compile(
    r"\b(autocorrelation|local|locally|partial|wavelet|not|seasonal)\s+\Z", re.IGNORECASE
)
_PROSE = (nodes.paragraph, nodes.emphasis, nodes.strong)
_NOT_PROSE = (nodes.table, nodes.figure)


def anchor(entry: str) -> str:
    return f"term-{nodes.make_id(entry)}"


def read_entries(book: Path) -> dict[str, list[str]]:
    """Return the glossary's headwords, such as "AIC, AICc, BIC", with the pages that define each."""
    glossary = book / f"{GLOSSARY}.md"
    if not glossary.exists():
        return {}
    pages = read_pages(book)
    homes = {page.label: page.docname for page in pages}
    homes |= {name: label.page.docname for name, label in number_labels(pages).items()}
    entries = re.findall(r"(?m)^([^:\s].*)\n(: (?:.+\n)+)", glossary.read_text(encoding="utf-8"))
    return {
        entry: [homes[name] for name in re.findall(r"\}`([^`]+)`", meaning) if name in homes]
        for entry, meaning in entries
    }


def _plain(term: str) -> str:
    """Return a term as it is compared: acronyms keep their case, and other words lose it."""
    words = term.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'").split()
    return " ".join(word if re.search(r"\w[A-Z]", word) else word.lower() for word in words)


class Terms:
    """The glossary's terms, and where one page uses them."""

    def __init__(self, entries: dict[str, list[str]], docname: str) -> None:
        self.defined_here = {anchor(entry) for entry, homes in entries.items() if docname in homes}
        self.anchors = {
            _plain(term): anchor(entry)
            for entry in entries
            for term in re.split(r", | \(", entry.removesuffix(")"))
            if term != "hard and soft"
        }
        patterns = [
            re.escape(term)
            .replace(r"\ ", r"\s+")
            .replace("'", "['\N{RIGHT SINGLE QUOTATION MARK}]")
            for term in sorted(self.anchors, key=len, reverse=True)
        ]
        self.pattern = re.compile(
            rf"(?<![\w-])({'|'.join(patterns) or '(?!)'})(?:e?s)?(?![\w(-])", re.IGNORECASE
        )

    def uses(self, text: str, *, italic: bool = False) -> Iterator[tuple[re.Match[str], str]]:
        """Yield each use of a term that can be trusted, with the term."""
        for match in self.pattern.finditer(text):
            term = _plain(match[1])
            if term not in self.anchors or _QUALIFIER.search(text[: match.start()][-20:]):
                continue
            everyday = term in _EVERYDAY_PHRASES or (
                term.isalpha() and term.islower() and term not in _TECHNICAL_WORDS
            )
            is_definition = italic and match[0] == text
            if self.anchors[term] in self.defined_here if is_definition else not everyday:
                yield match, term


def _is_prose(text: nodes.Text) -> bool:
    """Whether text runs in a paragraph, and is no heading, link, code, formula, table or solution."""
    node = text.parent
    while isinstance(node, _PROSE):
        if isinstance(node, nodes.paragraph):
            break
        node = node.parent
    else:
        return False
    while node is not None:
        if isinstance(node, _NOT_PROSE) or "solution" in node["classes"]:
            return False
        node = node.parent
    return True


def link_first_uses(doctree: nodes.Element, terms: Terms, address: str) -> None:
    """Link the first use of each entry's terms to its anchor at ``address``."""
    used: set[str] = set()
    for text in [text for text in doctree.findall(nodes.Text) if _is_prose(text)]:
        pieces, end = [], 0
        italic = isinstance(text.parent, nodes.emphasis)
        for match, term in terms.uses(str(text), italic=italic):
            # Once a chapter has said "wavelet periodogram", "periodogram" may be short for that.
            if term in used or any(longer.endswith(f" {term}") for longer in used):
                continue
            used.add(term)
            target = f"{address}#{terms.anchors[term]}"
            link = nodes.reference("", match[0], refuri=target, internal=True, classes=[LINK_CLASS])
            pieces += [nodes.Text(text[end : match.start()]), link]
            end = match.end()
        if pieces:
            # Not replace(), which takes the first of two equal texts.
            position = next(k for k, child in enumerate(text.parent) if child is text)
            text.parent[position : position + 1] = [*pieces, nodes.Text(text[end:])]


def link_terms(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if docname == GLOSSARY:
        for term in doctree.findall(nodes.term):
            term["ids"].append(
                anchor(term.astext().replace("\N{RIGHT SINGLE QUOTATION MARK}", "'"))
            )
    elif not docname.startswith("back/"):
        address = app.builder.get_relative_uri(docname, GLOSSARY)
        link_first_uses(doctree, Terms(app.config.glossary_entries, docname), address)


def setup(app: Sphinx) -> dict[str, bool]:
    # As a setting, so that every page is written again when the entries change.
    app.add_config_value("glossary_entries", read_entries(Path(app.srcdir)), "html")
    app.connect(
        "doctree-resolved", link_terms, priority=400
    )  # before formulae take their neighbours
    return {"parallel_read_safe": True, "parallel_write_safe": True}
