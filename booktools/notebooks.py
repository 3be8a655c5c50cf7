"""The notebook edition of a page."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools.contents import Page
from booktools.labels import BOXED, figure_of, is_numbered
from booktools.markdown import Book, Renderer
from booktools.myst import DISPLAY_MATHS, Directive, Verbatim, split_blocks
from lswbook._saving import save

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
_LOAD_THE_MAGIC = """\
# A solution runs only if you add the word run to the end of its first line.
%load_ext lswbook.exercises._solution_cells"""
_TAG = re.compile(r"\\tag\{([^}]+)\}\n\$\$$")


def make_notebook(book: Book, page: Page, *, solutions: bool = True) -> NotebookNode:
    """Return a page as a notebook with no MyST in it.

    The cells that the page hides, which assert what the prose says, are left out: they would fail
    as soon as a parameter was changed. Without ``solutions``, each exercise is followed only by an
    empty cell. A cell that a link may lead to has a label as its id.
    """
    writer = _Writer(Renderer(book, page, solutions=solutions))
    for cell in page.source.cells:
        if cell.cell_type == "markdown":
            writer.add_myst(cell.source)
        elif "remove-cell" not in cell.metadata.get("tags", []):
            writer.add_code(cell)
    cells = writer.finish()
    if page.number is not None:
        cells[0].source = re.sub(r"^# ", f"# {page.number}. ", cells[0].source, count=1)
    for position, cell in enumerate(cells):
        # The same source always gives the same file.
        cell.id = cell.metadata.pop("label", f"cell-{position}")
    return new_notebook(cells=cells, metadata=_METADATA)


def write_notebooks(book: Book, folder: Path) -> list[Path]:
    """Write the notebook of every page that has code, all in one folder."""
    folder.mkdir(parents=True, exist_ok=True)
    pages = [page for page in book.pages if page.runs]
    for page in pages:
        notebook = make_notebook(book, page)
        save(folder / page.notebook_name, nbformat.writes(notebook) + "\n")
    return [folder / page.notebook_name for page in pages]


class _Writer:
    """Collects cells. A solution is held back until its end shows whether it has code."""

    def __init__(self, renderer: Renderer) -> None:
        self.renderer, self.solutions = renderer, renderer.solutions
        self.equations = {
            label.number: label.cell
            for label in renderer.book.labels.values()
            if label.page == renderer.page and label.kind == "equation"
        }
        self.has_the_magic = False
        self.cells: list[NotebookNode] = []
        self.solution: list[NotebookNode] | None = None
        self.exercise = ""

    def add_myst(self, myst: str) -> None:
        for block in split_blocks(myst):
            if isinstance(block, Directive) and block.name.startswith("solution"):
                self._add_solution_part(block)
            elif self.solution is not None:
                self._add_text(self.renderer.block(block))
            else:
                self._add_block(block)

    def add_code(self, cell: NotebookNode) -> None:
        tags = cell.metadata.get("tags", [])
        code = new_code_cell(cell.source)
        if self.solution is not None or "hide-input" in tags:
            code.metadata["jupyter"] = {"source_hidden": True}
        if "raises-exception" in tags:
            code.metadata["tags"] = ["raises-exception"]
        self._target().append(code)
        if figure := figure_of(cell):
            if self.solution is None:
                code.metadata["label"] = figure["name"]
            caption = self.renderer.prose(figure["caption"])
            name = self.renderer.label(figure["name"])
            self._target().append(new_markdown_cell(f"**{name}** {caption}"))

    def finish(self) -> list[NotebookNode]:
        works = self.renderer.book.bibliography
        if references := sorted(works.reference(key) for key in self.renderer.cited):
            listed = "\n".join(f"- {reference}" for reference in references)
            self.cells.append(new_markdown_cell(f"## References\n\n{listed}"))
        return self.cells

    def _target(self) -> list[NotebookNode]:
        return self.cells if self.solution is None else self.solution

    def _add_text(self, markdown: str, label: str | None = None) -> None:
        if markdown := markdown.strip("\n"):
            metadata = {"label": label} if label else {}
            self._target().append(new_markdown_cell(markdown, metadata=metadata))

    def _add_block(self, block: str | Directive | Verbatim) -> None:
        rendered = self.renderer.block(block)
        if isinstance(block, str):
            # A cell for each section, so that JupyterLab can fold it.
            for section in re.split(r"\n+(?=##+ )", rendered):
                self._add_in_parts(section)
        elif isinstance(block, Verbatim):
            self._add_text(rendered)
        else:
            label = block.options["label"] if is_numbered(block) else None
            if block.name in (*BOXED, "exercise"):
                first = next((name for _, name in self._equations_in(rendered)), None)
                self._add_text(rendered, label or first)
            else:
                self._add_in_parts(rendered, label)

    def _equations_in(self, markdown: str) -> Iterator[tuple[re.Match[str], str]]:
        for maths in DISPLAY_MATHS.finditer(markdown):
            if (tag := _TAG.search(maths[0])) and tag[1] in self.equations:
                yield maths, self.equations[tag[1]]

    def _add_in_parts(self, markdown: str, label: str | None = None) -> None:
        """Give each numbered equation a cell, with the paragraph that leads up to it."""
        done = 0
        for maths, name in self._equations_in(markdown):
            before = markdown[done : maths.start()]
            earlier, _, lead = before.rstrip().rpartition("\n\n")
            if "$$" in lead or "```" in lead or (label and not earlier):
                earlier = before
            self._add_text(earlier, label)
            self._add_text(markdown[done + len(earlier) : maths.end()], name)
            done, label = maths.end(), None
        self._add_text(markdown[done:], label)

    def _add_solution_part(self, directive: Directive) -> None:
        if directive.name != "solution-end":
            self.exercise, self.solution = str(self.renderer.label(directive.argument)), []
        if directive.body:
            self._target().append(new_markdown_cell(self.renderer.text(directive.body)))
        if directive.name != "solution-start":
            self._close_solution()

    def _close_solution(self) -> None:
        cells, self.solution = self._target(), None
        has_code = any(cell.cell_type == "code" for cell in cells)
        if has_code:
            self.cells.append(new_code_cell(f"# Your answer to {self.exercise}\n"))
        elif not self.solutions:
            self.cells.append(new_markdown_cell(f"*Your answer to {self.exercise}*"))
        if not self.solutions:
            return
        if has_code and not self.has_the_magic:
            self.cells.append(new_code_cell(_LOAD_THE_MAGIC))
            self.has_the_magic = True
        summary, part = f"Solution to {self.exercise}", 0
        for cell in cells:
            if cell.cell_type == "code":
                part += 1  # a folded cell shows its first line
                title = self.exercise + (f", part {part}" if part > 1 else "")
                cell.source = f"%%solution to {title}\n{cell.source}"
            else:
                cell.source = (
                    f"<details><summary>{summary}</summary>\n\n{cell.source}\n\n</details>"
                )
            summary = f"Solution to {self.exercise}, continued"
        self.cells.extend(cells)
