"""Choosing slides for a chapter that writes none of its own."""

from __future__ import annotations

import re
from collections.abc import Iterator

from bs4 import BeautifulSoup

from booktools.labels import figure_of, is_numbered
from booktools.myst import DISPLAY_MATHS, Directive, split_blocks
from booktools.slide_material import Material
from booktools.slide_script import Script

_ROOM = 13  # lines of text under a statement's name
_LINE = 85  # characters
_LEAD = 2  # sentences before a formula


def sentences(paragraph: str) -> list[str]:
    """Split a paragraph, but never within a formula."""
    pieces: list[str] = []
    for piece in re.split(r"(?<=[.?!])\s+(?=[A-Z{`*])", " ".join(paragraph.split())):
        if pieces and pieces[-1].count("$") % 2:
            pieces[-1] += f" {piece}"
        else:
            pieces.append(piece)
    return pieces


def choose_slides(material: Material) -> Iterator[Script]:
    """Yield the opening question, each statement, numbered formula and figure, and the summary."""
    section = ""
    for cell in material.page.source.cells:
        if figure := figure_of(cell):
            yield Script(section or "The question", section, [f"@{figure['name']}"])
        for block in split_blocks(cell.source) if cell.cell_type == "markdown" else ():
            if isinstance(block, Directive) and is_numbered(block):
                for line in _in_pieces(material, block.options["label"]):
                    yield Script(block.argument or section, section, [line])
            if not isinstance(block, str):
                continue
            paragraphs = re.split(r"\n{2,}", block)
            for before, text, after in zip(
                ["", *paragraphs], paragraphs, [*paragraphs[1:], ""], strict=False
            ):
                if text in ("## Further reading", "## Exercises"):
                    return
                if text.startswith("## "):
                    section = text[3:]
                elif before.startswith("# "):
                    yield Script("The question", "", [" ".join(text.split())])
                elif section == "Summary":
                    points = [f"- {sentence}" for sentence in sentences(text)]
                    for first in range(0, len(points), 5):
                        yield Script(section, section, points[first : first + 5])
                elif (formula := DISPLAY_MATHS.fullmatch(text)) and formula[2]:
                    lead = "" if "$$" in before else " ".join(sentences(before)[-_LEAD:])
                    gloss = sentences(after)[0] if after[:1].islower() else ""
                    lines = [lead, f"@{formula[2]}", gloss]
                    yield Script(section, section, list(filter(None, lines)))


def _in_pieces(material: Material, name: str) -> Iterator[str]:
    """Spread a long statement over slides, by a guess at the height of each part."""
    first, used, parts = 1, 0.0, material.parts(name)[1]
    for number, part in enumerate(parts, start=1):
        text = re.sub(r"\\[a-zA-Z]+|[{}_^]", "", BeautifulSoup(part, "html.parser").get_text())
        height = len(text) // _LINE + 1.3
        if 'class="equation"' in part or "<table" in part:
            height = 2.8 + part.count(r"\\") + 1.2 * part.count("<tr")
        if used and used + height > _ROOM:
            yield f"@{name} {first}-{number - 1}"
            first, used = number, 0.0
        used += height
    yield f"@{name} {first}-{len(parts)}"
