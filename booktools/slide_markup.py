"""Turning MyST into the HTML of a slide, with no need of the built site."""

from __future__ import annotations

import re
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from booktools.chapter_roles import ROLES, resolve
from booktools.contents import BookError, Page
from booktools.markdown import Book, Renderer
from booktools.myst import Directive, split_blocks

_REFERENCE = re.compile(r"\{([a-z:]+)\}`([^`]+)`|`[^`]*`|(?<![\w\\])@([a-z][\w-]*\w)")
_PAGE_LINK = re.compile(r'<a href="(?!https?:)[^"]*">(.*?)</a>', re.DOTALL)
_OPENS = re.compile(r"(?<!\\)\{|\\(?:begin|left)\b")
_CLOSES = re.compile(r"(?<!\\)\}|\\(?:end|right)\b")
_TOUCHING = re.compile(r'\(?<span class="math">[^<]*</span>[.,;:?)]*')


class Markup:
    """Renders text for one chapter's deck. A reference is marked, for the deck to link or not."""

    def __init__(self, book: Book, page: Page) -> None:
        self.book, self.page = book, page
        self._parser = MarkdownIt("commonmark", {"typographer": True})
        self._parser.enable(["table", "smartquotes"]).use(deflist_plugin)
        self._parser.use(dollarmath_plugin, double_inline=True)

        def formula(_: Any, tokens: Any, k: int, *__: Any) -> str:
            token = tokens[k]
            if token.type == "math_inline":
                return rf'<span class="math">\({escape(token.content)}\)</span>'
            return self.display(token.content, token.info)

        for kind in ("math_inline", "math_inline_double", "math_block", "math_block_label"):
            self._parser.add_render_rule(kind, formula)

    def display(self, tex: str, label: str | None = None) -> str:
        """Render a displayed formula, with the number that it has in the book."""
        pieces = (rf'<div class="math">\[{escape(piece)}\]</div>' for piece in _clauses(tex))
        formula = f'<div class="clauses">{"".join(pieces)}</div>'
        if not label:
            return f'<div class="equation">{formula}</div>'
        number = f'<span class="number">{self.book.labels[label]}</span>'
        return f'<div class="equation" data-label="{label}">{formula}{number}</div>'

    def blocks(self, myst: str) -> str:
        """Render paragraphs, lists, tables and formulae."""
        return "".join(
            self.blocks(block.body)
            if isinstance(block, Directive)
            else self._render(block if isinstance(block, str) else block.text)
            for block in split_blocks(myst)
        )

    def inline(self, myst: str) -> str:
        """Render a title or a caption."""
        return _tidy(self._parser.renderInline(_REFERENCE.sub(self._reference, myst)))

    def _render(self, myst: str) -> str:
        return _tidy(self._parser.render(_REFERENCE.sub(self._reference, myst)))

    def _reference(self, match: re.Match[str]) -> str:
        role, name = match[1], match[2] or match[3]
        if name is None:  # code
            return match[0]
        if role in ROLES or (not role and any(page.label == name for page in self.book.pages)):
            return resolve(self.book.pages, role or "chapter", name)[0]
        if role in ("cite:t", "cite:p"):
            return Renderer(self.book, self.page).prose(match[0])
        if name in self.book.labels:
            return f'<a data-to="{name}">{self.book.labels[name]}</a>'
        if role in (None, "eq", "prf:ref", "numref"):
            raise BookError(f"Nothing has the label {name!r}.")
        return name.partition(" <")[0]


def _clauses(tex: str) -> list[str]:
    """Split a formula at its outermost wide spaces, where a line that is too long may break."""
    pieces: list[str] = []
    for piece in tex.split(r"\qquad"):
        if pieces and len(_OPENS.findall(pieces[-1])) != len(_CLOSES.findall(pieces[-1])):
            pieces[-1] += rf"\qquad{piece}"
        else:
            pieces.append(piece)
    return pieces


def _tidy(markup: str) -> str:
    """Drop links into the site, and keep each formula on a line with the marks that touch it."""
    return _TOUCHING.sub(r'<span class="unbroken">\g<0></span>', _PAGE_LINK.sub(r"\1", markup))
