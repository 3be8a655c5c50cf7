"""What the website needs beyond Jupyter Book."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import pybtex.plugin
import sphinxcontrib.bibtex.plugin
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from booktools import chapter_roles
from booktools.contents import read_pages
from booktools.labels import number_labels
from booktools.prerequisites import prerequisite_table
from booktools.reference_styles import BySurname, RoundBrackets

PREREQUISITES = "<!-- which chapter needs which -->"
EDITIONS = "<!-- links to the slides and the PDF -->"
logger = logging.getLogger(__name__)


def offer_notebook(
    app: Sphinx, docname: str, _: str, context: dict[str, Any], doctree: Any
) -> None:
    """Put the page's notebook first in the theme's download menu."""
    if doctree is None:
        return
    page = next(page for page in read_pages(Path(app.srcdir)) if page.docname == docname)
    for group in context.get("header_buttons", []):
        if group.get("label") == "download-buttons" and page.runs:
            group["buttons"].insert(
                0,
                {
                    "type": "link",
                    "url": context["pathto"](f"notebooks/{page.notebook_name}", 1),
                    "text": ".ipynb",
                    "icon": "fas fa-code",
                    "tooltip": "Download this page as a notebook",
                    "label": "download-notebook-button",
                },
            )


def explain_missing_output(app: Sphinx, docname: str, source: list[str]) -> None:
    """Put a notice under the title of a page that could not be executed."""
    if reason := app.config.unexecuted_pages.get(docname):
        notice = f":::{{warning}}\nThis page was not executed, so it has no figures or tables. {reason}\n:::"
        source[0] = re.sub(
            r"(?m)^# .*", lambda title: f"{title[0]}\n\n{notice}", source[0], count=1
        )


def list_prerequisites(app: Sphinx, docname: str, source: list[str]) -> None:
    """Fill in the teaching guide's table of which chapter needs which."""
    if PREREQUISITES in source[0]:
        pages = read_pages(Path(app.srcdir))
        source[0] = source[0].replace(
            PREREQUISITES, prerequisite_table(pages, number_labels(pages))
        )
        app.env.note_reread()  # any chapter may have changed


def offer_editions(app: Sphinx, docname: str, source: list[str]) -> None:
    """Link the teaching guide to the slides and the PDF, if an earlier command put them in the site."""
    if EDITIONS not in source[0]:
        return
    links = [
        f'<a href="{"../" * docname.count("/")}{path}">{name}</a>'
        for path, name in (("slides/index.html", "the slides"), ("lswbook.pdf", "the PDF"))
        if Path(app.outdir, path).exists()
    ]
    offer = f":::{{container}} on-screen\nThis site has {' and '.join(links)} ready made.\n:::"
    source[0] = source[0].replace(EDITIONS, offer if links else "")
    app.env.note_reread()


def hold_punctuation(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Tie each formula in running text to the marks that touch it, so that no line starts with one."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        position = parent.index(formula)
        before, after = (
            parent[k] if 0 <= k < len(parent) and isinstance(parent[k], nodes.Text) else ""
            for k in (position - 1, position + 1)
        )
        opening, closing = re.search(r"\S*\Z", before)[0], re.match(r"\S*", after)[0]
        if not opening + closing:
            continue
        if opening:
            parent[position - 1] = nodes.Text(before.removesuffix(opening))
        if closing:
            parent[position + 1] = nodes.Text(after.removeprefix(closing))
        parent[position] = nodes.inline(
            "", "", nodes.Text(opening), formula, nodes.Text(closing), classes=["unbroken"]
        )


def compare_numbers(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Warn if a notebook would number something differently from the website."""
    for name, label in number_labels(read_pages(Path(app.srcdir))).items():
        if label.kind == "figure" and label.page.docname in app.config.unexecuted_pages:
            continue
        anchor = f"equation-{name}" if label.kind == "equation" else name
        kinds = env.toc_fignumbers.get(label.page.docname, {}).values()
        found = [".".join(map(str, numbers[anchor])) for numbers in kinds if anchor in numbers]
        if found != [label.number]:
            logger.warning(f"{name} is {label} in the notebook, but {found} on the page")
    return []


def renew_references(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Return the pages that refer to something whose number has changed since the last build.

    Sphinx by itself writes only the edited page again, and the others would keep the old numbers.
    """
    pages = read_pages(Path(app.srcdir))
    numbers = {name: str(label) for name, label in number_labels(pages).items()}
    before, env.label_numbers = getattr(env, "label_numbers", {}), numbers
    moved = {name for name, _ in before.items() ^ numbers.items()}
    return [
        page.docname
        for page in pages
        if moved.intersection(re.findall(r"\}`([^`]+)`", page.path.read_text(encoding="utf-8")))
    ]


def drop_slide_lines(app: Sphinx, error: Exception | None) -> None:
    """The site offers each page's source, less the comments that are for the slides alone."""
    for source in Path(app.outdir, "_sources").rglob("*.md"):
        # As bytes, since a stray file such as ._index.md need not be text.
        source.write_bytes(re.sub(rb"(?m)^%( .*)?(\r?\n|\Z)", b"", source.read_bytes()))


def setup(app: Sphinx) -> dict[str, bool]:
    sphinxcontrib.bibtex.plugin.register_plugin(
        "sphinxcontrib.bibtex.style.referencing", "round_brackets", RoundBrackets
    )
    pybtex.plugin.register_plugin("pybtex.style.formatting", "by_surname", BySurname)
    chapter_roles.register(app)
    app.add_config_value("unexecuted_pages", {}, "env")
    app.connect("source-read", explain_missing_output)
    app.connect("source-read", list_prerequisites)
    app.connect("source-read", offer_editions)
    app.connect("doctree-resolved", hold_punctuation)
    app.connect("html-page-context", offer_notebook, priority=600)  # after the theme's own
    app.connect("env-get-updated", compare_numbers, priority=900)  # after Sphinx has numbered
    app.connect("env-get-updated", renew_references)
    app.connect("build-finished", drop_slide_lines)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
