"""The numbers of theorems, equations, figures and exercises, counted as the website counts them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from nbformat import NotebookNode

from booktools.contents import BookError, Page
from booktools.myst import DISPLAY_MATHS, Directive, Verbatim, split_blocks, walk

_STATEMENTS = ("theorem", "lemma", "proposition", "corollary", "definition", "algorithm")
NOTES = ("admonition", "note", "warning", "tip")
BOXED = {*NOTES, *(f"prf:{kind}" for kind in _STATEMENTS)}


@dataclass(frozen=True)
class Label:
    """Something that can be referred to. ``cell`` is the id of the notebook's cell that shows it."""

    page: Page
    kind: str
    number: str
    cell: str

    def __str__(self) -> str:
        if self.kind == "equation":
            return f"({self.number})"
        return f"{'Fig.' if self.kind == 'figure' else self.kind.capitalize()} {self.number}"


def figure_of(cell: NotebookNode) -> dict[str, str] | None:
    """Return the name, caption and alt text of the figure that a cell draws, if it draws one."""
    settings = cell.metadata.get("mystnb", {})
    return {**settings["figure"], **settings.get("image", {})} if "figure" in settings else None


def number_labels(pages: list[Page]) -> dict[str, Label]:
    """Give every label its number. Pages outside the chapters share one count."""
    labels: dict[str, Label] = {}
    counts: Counter[tuple[int | None, str]] = Counter()
    for page in pages:
        for kind, name, cell in _numbered_things(page):
            if name in labels:
                raise BookError(f"{page.path}: the label {name!r} is already in use.")
            counts[page.number, kind] += 1
            prefix = "" if page.number is None else f"{page.number}."
            labels[name] = Label(page, kind, f"{prefix}{counts[page.number, kind]}", cell)
    return labels


def _numbered_things(page: Page) -> Iterator[tuple[str, str, str]]:
    """Yield each thing's kind, name and cell.

    A box is one cell, named after its first label. What is in a solution is folded away or absent,
    so it goes by the cell of its exercise.
    """
    exercise = None
    for cell in page.source.cells:
        if figure := figure_of(cell):
            if not {"name", "caption", "alt"} <= set(figure):
                raise BookError(f"{page.path}: a figure needs a name, a caption and alt text.")
            yield "figure", figure["name"], exercise or figure["name"]
        for block in split_blocks(cell.source) if cell.cell_type == "markdown" else ():
            directive = block if isinstance(block, Directive) else Directive("", "", {}, "")
            if directive.name.startswith("solution"):
                exercise = directive.argument or None
            things = [
                thing for part in (block, *walk(directive.body)) for thing in _own(page, part)
            ]
            whole = directive.name in (*BOXED, "exercise")
            for kind, name in things:
                yield kind, name, exercise or (things[0][1] if whole else name)
            if directive.name == "solution":
                exercise = None


def _own(page: Page, block: str | Directive | Verbatim) -> Iterator[tuple[str, str]]:
    if isinstance(block, str):
        yield from (("equation", m[2]) for m in DISPLAY_MATHS.finditer(block) if m[2])
    elif isinstance(block, Directive) and is_numbered(block):
        if "label" not in block.options:
            raise BookError(f"{page.path}: {block.name} {block.argument!r} needs a :label:.")
        yield block.name.removeprefix("prf:"), block.options["label"]


def is_numbered(directive: Directive) -> bool:
    """Exercises are numbered, and so is everything of sphinx-proof's but a proof."""
    name = directive.name
    return name == "exercise" or (name.startswith("prf:") and name != "prf:proof")
