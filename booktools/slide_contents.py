"""Choosing what goes on a chapter's slides, from its built page."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass

from bs4 import Tag

_STATEMENTS = {"definition", "theorem", "lemma", "proposition", "corollary", "algorithm", "example"}
_MOST_ROWS = 17  # of a table that can still be read from the back of a room
_LEAD = 3  # sentences before a formula; two formulae with no more between them share a slide
_FOLLOWS_ON = re.compile(r"(It|Its|They|This|That|But|And|So|Doing so)\b")  # from the last sentence

# While a paragraph is cut up, each of its tags is a number between private characters.
_OPEN, _CLOSE, _CLOSE_SENTENCE = "\ue000", "\ue001", "\ue002"
_BREAK = re.compile(rf"(?:(?<=[.?!{_CLOSE_SENTENCE}])|(?<=\.\)))\s+(?=[A-Z({_OPEN}])")


@dataclass(frozen=True)
class Slide:
    """A heading in plain text, and HTML to go under it."""

    heading: str
    content: str


def sentences(paragraph: Tag) -> list[str]:
    """Return the HTML of each sentence. A full stop inside a tag, as in "Fig. 2", ends none."""
    children, text = list(paragraph.children), ""
    for position, child in enumerate(children):
        if isinstance(child, Tag):
            close = _CLOSE_SENTENCE if child.get_text().endswith((".", "?")) else _CLOSE
            text += f"{_OPEN}{position}{close}"
        else:
            text += html.escape(child, quote=False)
    return [
        re.sub(rf"{_OPEN}(\d+).", lambda match: str(children[int(match[1])]), sentence)
        for sentence in _BREAK.split(text.strip())
    ]


def choose_slides(article: Tag) -> Iterator[Slide]:
    """Yield the opening question, each statement, formula, figure and table, and the summary."""
    chapter = article.h1.parent
    yield Slide("The question", str(chapter.p))
    yield from _section_slides(chapter)
    summary = chapter.select_one("section#summary")
    points = "".join(
        f" {sentence}" if _FOLLOWS_ON.match(sentence) else f"<li>{sentence}"
        for paragraph in summary.select("p")
        for sentence in sentences(paragraph)
    )
    yield Slide(summary.h2.get_text(), f"<ul>{points}</ul>")


def _section_slides(section: Tag) -> Iterator[Slide]:
    heading = section.find(re.compile(r"h\d")).get_text()
    blocks = section.find_all(recursive=False)
    for position, block in enumerate(blocks):
        classes = set(block.get("class", []))
        if block.name == "section":
            if block["id"] != "exercises":
                yield from _section_slides(block)
        elif "proof" in classes:
            if classes & _STATEMENTS:
                yield Slide(heading, str(block))
        elif _is_formula(block):
            if not _continues(blocks, position):
                yield Slide(heading, _formula_passage(blocks, position))
        else:
            for item in [block] if block.name == "table" else block.select("figure, table"):
                if len(item.select("tr")) <= _MOST_ROWS and not item.find_parent("details"):
                    yield Slide(heading, _caption(block, item) + str(item))


def _caption(block: Tag, item: Tag) -> str:
    """A table has no caption of its own, so it borrows the sentence that introduces it."""
    before = block.find_previous_sibling("p")
    if item.name == "figure" or before is None:
        return ""
    return f'<p class="caption">{sentences(before)[-1]}</p>'


def _is_formula(block: Tag) -> bool:
    return block.name == "div" and "math" in block.get("class", [])


def _continues(blocks: list[Tag], position: int) -> bool:
    """Say whether a block is a formula that follows closely on another."""
    if not (2 <= position < len(blocks) and _is_formula(blocks[position])):
        return False
    before, between = blocks[position - 2 : position]
    return _is_formula(before) and between.name == "p" and len(sentences(between)) <= _LEAD


def _formula_passage(blocks: list[Tag], position: int) -> str:
    """Return a formula of the running text, with the words that lead up to it and explain it."""
    lead = blocks[position - 1]
    parts = [f"<p>{' '.join(sentences(lead)[-_LEAD:])}</p>" if lead.name == "p" else ""]
    parts.append(str(blocks[position]))
    while _continues(blocks, position + 2):
        parts += map(str, blocks[position + 1 : position + 3])
        position += 2
    for after in blocks[position + 1 : position + 2]:
        if after.name == "p":
            sentence = sentences(after)[0]
            if sentence[0].islower() or 'class="math' in sentence:  # it speaks of the formula
                parts.append(f"<p>{sentence}</p>")
    return "".join(parts)
