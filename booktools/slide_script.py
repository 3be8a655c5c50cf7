"""Reading the comment lines in which a chapter writes its slides. See docs/slides.md."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from booktools.contents import BookError, Page

_OPENING = re.compile(r"(slide|section):\s*(.*)")
_CODE_FENCE = re.compile(r"(`{3,})[^`]*")


@dataclass
class Script:
    """One slide as it is written: its title, its section, and its lines."""

    title: str
    section: str = ""
    lines: list[str] = field(default_factory=list)


def comment_runs(myst: str) -> Iterator[list[str]]:
    """Yield each run of comment lines, without the marks. Those of TeX and of code are left out."""
    run: list[str] = []
    in_formula, fence = False, ""
    for line in [*myst.splitlines(), ""]:
        if line.startswith("%") and not (in_formula or fence):
            run.append(line[1:].removeprefix(" ").rstrip())
            continue
        if run:
            yield run
        run = []
        if fence:
            fence = "" if line.rstrip() == fence else fence
        elif code := _CODE_FENCE.fullmatch(line):
            fence = code[1]
        else:
            in_formula ^= line.count("$$") % 2 == 1


def parse(runs: Iterable[list[str]]) -> list[Script]:
    """Return the slides. A run that opens no slide or section is an ordinary comment."""
    scripts: list[Script] = []
    section = ""
    for run in runs:
        if not any(map(_OPENING.fullmatch, run)):
            if any(line.startswith("@") for line in run):
                raise BookError(f"No 'slide:' line comes just before {run[0]!r}.")
            continue
        lines = None
        for line in filter(None, run):
            if opening := _OPENING.fullmatch(line):
                if opening[1] == "section":
                    section, lines = opening[2], None
                else:
                    scripts.append(Script(opening[2], section))
                    lines = scripts[-1].lines
            elif lines is None:
                raise BookError(f"No 'slide:' line comes just before {line!r}.")
            elif line.startswith(" ") and lines:
                lines[-1] += f" {line.strip()}"
            else:
                lines.append(line.strip())
    return scripts


def read_scripts(page: Page) -> list[Script]:
    """Return the slides that a chapter writes for itself, if any."""
    texts = [cell.source for cell in page.source.cells if cell.cell_type == "markdown"]
    try:
        return parse(run for text in texts for run in comment_runs(text))
    except BookError as error:
        raise BookError(f"{page.path}: {error}") from None
