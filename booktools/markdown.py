"""Rewriting MyST as the Markdown that plain JupyterLab renders."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from booktools.chapter_roles import ROLES, resolve
from booktools.citations import Bibliography
from booktools.contents import BookError, Page, read_pages
from booktools.labels import BOXED, NOTES, Label, is_numbered, number_labels
from booktools.myst import DISPLAY_MATHS, Directive, Verbatim, split_blocks

_ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
_PAGE_LINK = re.compile(r"\[([^\[\]]+)\]\((?!https?:)([^)#\s]+)(#[^)]*)?\)")
_PROMISE_OF_SOLUTIONS = re.compile(r"(Each|Every)\s+exercise\s[^.]*\bsolution\b[^.]*\.\s*")


class Book:
    """What every page needs to know about the others."""

    def __init__(self, folder: Path) -> None:
        self.pages = read_pages(folder)
        self.labels = number_labels(self.pages)
        self.bibliography = Bibliography(folder / "references.bib")


@dataclass
class Renderer:
    """Renders one page, and remembers what it cited. MyST that it does not know is an error.

    Without ``solutions``, it drops a container ``with-solutions`` and any sentence that begins
    "Each exercise" and promises a solution.
    """

    book: Book
    page: Page
    cited: set[str] = field(default_factory=set)
    solutions: bool = True

    def text(self, myst: str) -> str:
        """Render any MyST."""
        return "\n\n".join(self.block(block) for block in split_blocks(myst))

    def block(self, block: str | Directive | Verbatim) -> str:
        """Render one block."""
        if isinstance(block, Verbatim):
            return block.text
        if isinstance(block, str):
            return self.prose(block)
        if block.name == "container" and block.argument == "on-screen":
            return ""  # it speaks of the website
        if block.name == "container" and block.argument == "with-solutions":
            return self.text(block.body) if self.solutions else ""
        body, title = self.text(block.body), self.prose(block.argument)
        if block.name == "prf:proof":
            return f"*Proof.*{_joint(body)}{body}{_joint(body[::-1])}∎"
        if is_numbered(block):
            label = self.label(block.options["label"])
            text = f"**{label}{f' ({title})' if title else ''}**\n\n{body}"
            return _box(text) if block.name in BOXED else text
        if block.name in NOTES:
            return _box(f"**{title or block.name.capitalize()}**\n\n{body}")
        raise BookError(f"{self.page.path}: a notebook cannot show the directive {block.name!r}.")

    def prose(self, myst: str) -> str:
        """Render text that holds no directive."""
        text = DISPLAY_MATHS.sub(self._equation, myst)
        if not self.solutions:
            text = _PROMISE_OF_SOLUTIONS.sub("", text)
        text = _PAGE_LINK.sub(self._page_link, text)
        return _ROLE.sub(self._role, text)

    def label(self, name: str) -> Label:
        if name not in self.book.labels:
            raise BookError(f"{self.page.path}: nothing has the label {name!r}.")
        return self.book.labels[name]

    def _equation(self, match: re.Match[str]) -> str:
        if match[2] is None:
            return match[0]
        return f"$$\n{match[1].strip()}\n\\tag{{{self.label(match[2]).number}}}\n$$"

    def _page_link(self, match: re.Match[str]) -> str:
        target = (self.page.path.parent / match[2]).resolve()
        for page in self.book.pages:
            if page.path.resolve() == target:
                return self._link(match[1], page)
        raise BookError(f"{self.page.path}: the link to {match[2]!r} leads to no page of the book.")

    def _link(self, text: str, page: Page, fragment: str = "") -> str:
        elsewhere = page.runs and page != self.page
        return f"[{text}]({page.notebook_name}{fragment})" if elsewhere else text

    def _role(self, match: re.Match[str]) -> str:
        role, target = match.groups()
        if role in ("eq", "prf:ref", "numref", "ref"):
            label = self.label(target)
            # JupyterLab finds a heading or a cell in another notebook, but no HTML anchor.
            return self._link(str(label), label.page, f"#cell-id={label.cell}")
        if role in ROLES:
            text, page = resolve(self.book.pages, role, target)
            return self._link(text, page) if page else text
        if role not in ("cite:t", "cite:p"):
            raise BookError(f"{self.page.path}: a notebook cannot show the role {role!r}.")
        keys, works = [key.strip() for key in target.split(",")], self.book.bibliography
        if unknown := [key for key in keys if key not in works.entries]:
            raise BookError(f"{self.page.path}: references.bib has no entry {unknown[0]!r}.")
        self.cited.update(keys)
        if role == "cite:t":
            return ", ".join(f"{works.authors(key)} ({works.year(key)})" for key in keys)
        return f"({'; '.join(f'{works.authors(key)}, {works.year(key)}' for key in keys)})"


def _box(markdown: str) -> str:
    # Not a block quote: JupyterLab would take each line's ">" as part of a displayed formula.
    look = "border-left: 4px solid #0072B2; padding-left: 1em"
    return f'<div style="{look}">\n\n{markdown}\n\n</div>'


def _joint(text: str) -> str:
    """Displayed maths must stay in a paragraph of its own."""
    return "\n\n" if text.startswith("$$") else " "
