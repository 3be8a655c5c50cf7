"""What a slide can take from the book, with a line that begins with @."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from html import escape
from typing import Any

from bs4 import BeautifulSoup, Tag

from booktools.contents import BookError, Page
from booktools.labels import figure_of
from booktools.markdown import Book
from booktools.myst import DISPLAY_MATHS, Directive, walk
from booktools.slide_markup import Markup
from booktools.slide_outputs import executed_cells, picture
from booktools.slide_tables import cut_table, positions

_TABLE = re.compile(r"(?m)(?:^\|.*\n?){3,}")


def blocks_of(page: Page) -> Iterator[str | Directive]:
    """Yield the prose and the directives of a page, nested ones too."""
    for cell in page.source.cells:
        for block in walk(cell.source) if cell.cell_type == "markdown" else ():
            if isinstance(block, str | Directive):
                yield block


def _formulae(page: Page) -> list[re.Match[str]]:
    texts = (block for block in blocks_of(page) if isinstance(block, str))
    return [match for text in texts for match in DISPLAY_MATHS.finditer(text)]


def _squeezed(text: str) -> str:
    return "".join(text.split())


class Material:
    """The statements, formulae, figures, tables and printed lines open to one chapter's deck."""

    def __init__(self, book: Book, page: Page) -> None:
        self.book, self.page, self.markup = book, page, Markup(book, page)

    def take(self, request: str, captioned: bool = False) -> str:
        """Return the HTML for a line, given without its @."""
        name, _, rest = request.partition(" ")
        if name == "equation":
            return self._formula(self._find(name, rest))
        if name in ("table", "output"):
            return self._table_or_output(name, rest)
        if name not in self.book.labels:
            raise BookError(f"Nothing has the label {name!r}.")
        label = self.book.labels[name]
        if label.kind == "figure":
            return self._figure(name, rest.strip(), captioned)
        if label.kind != "equation":
            return self._statement(name, rest.strip())
        if rest:
            raise BookError(f"Put @{name} on a line alone, or start the line with a word.")
        return self._formula(next(m for m in _formulae(label.page) if m[2] == name))

    @cached_property
    def unlabelled(self) -> dict[str, list[tuple[str, Any]]]:
        """Each equation, table and output in order, with the text by which it can be found."""
        tables, outputs = [], []
        made = {id(cell): results for cell, results in executed_cells(self.page)}
        for cell in self.page.source.cells:
            if cell.cell_type == "markdown":
                tables += [(t, self.markup.blocks(t)) for t in _TABLE.findall(cell.source)]
            results = made.get(id(cell), [])
            if printed := "".join(result.get("text", "") for result in results).rstrip():
                outputs.append((f"{printed}\n{cell.source}", printed))
            for shown in (result.get("data", {}).get("text/html", "") for result in results):
                if "<table" in shown:
                    words = BeautifulSoup(shown, "html.parser").table.get_text(" ")
                    tables.append((f"{words}\n{cell.source}", shown))
        equations = [(match[1], match) for match in _formulae(self.page)]
        return {"equation": equations, "table": tables, "output": outputs}

    def parts(self, name: str) -> tuple[str, list[str]]:
        """Return a statement's title, and each of its paragraphs, formulae and steps."""
        statement = next(
            block
            for block in blocks_of(self.book.labels[name].page)
            if isinstance(block, Directive) and block.options.get("label") == name
        )
        parts = []
        soup = BeautifulSoup(self.markup.blocks(statement.body), "html.parser")
        for tag in soup.find_all(recursive=False):
            if tag.name in ("ol", "ul"):
                steps = enumerate(tag.find_all(recursive=False), int(tag.get("start", 1)))
                parts += [f'<{tag.name} start="{k}">{step}</{tag.name}>' for k, step in steps]
            else:
                parts.append(str(tag))
        return self.markup.inline(statement.argument), parts

    def _find(self, kind: str, key: str) -> Any:
        things, key = self.unlabelled[kind], key.strip()
        if re.fullmatch(r"#\d+", key):
            return things[positions(key[1:], len(things))[0]][1]
        found = [k for k, (text, _) in enumerate(things) if _squeezed(key) in _squeezed(text)]
        if len(found) != 1:
            which = "".join(f" #{k + 1}" for k in found) or " none"
            raise BookError(f"One {kind} must hold {key!r}, but these do:{which}.")
        return things[found[0]][1]

    def _formula(self, match: re.Match[str]) -> str:
        tex = re.sub(r"(?<!\\right)(?<!\\)[.,;]\s*$", "", match[1])  # it is in no sentence now
        return self.markup.display(tex, match[2])

    def _table_or_output(self, kind: str, request: str) -> str:
        key, *choices = re.split(r"\s*\|\s*(rows|columns)\s+", request)
        chosen = dict(zip(choices[::2], choices[1::2], strict=True))
        if self.page.obstacle:
            return self._absent()
        found = self._find(kind, key)
        if kind == "table":
            table: Tag = BeautifulSoup(found, "html.parser").table
            return cut_table(table, **chosen)
        lines = found.splitlines()
        if "rows" in chosen:
            lines = [lines[k] for k in positions(chosen["rows"].lstrip("#"), len(lines))]
        return f"<pre>{escape(chr(10).join(lines))}</pre>"

    def _statement(self, name: str, choice: str) -> str:
        (title, parts), label = self.parts(name), self.book.labels[name]
        kept = positions(choice, len(parts)) if choice else range(len(parts))
        heading = f"<b>{label}</b>{f' ({title})' if title else ''}"
        return (
            f'<div class="statement {label.kind}" data-label="{name}">'
            f'<p class="name">{heading}</p>{"".join(parts[k] for k in kept)}</div>'
        )

    def _figure(self, name: str, crop: str, captioned: bool) -> str:
        for cell, outputs in executed_cells(self.book.labels[name].page):
            if (figure := figure_of(cell)) and figure["name"] == name:
                caption = f'<p class="caption">{self.markup.inline(figure["caption"])}</p>'
                return picture(outputs, figure["alt"], crop) + caption * captioned
        return self._absent()

    def _absent(self) -> str:
        return "<p><em>This result needs a series that was not at hand.</em></p>"
