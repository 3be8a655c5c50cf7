"""Splitting MyST text into prose and directives."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from booktools.contents import BookError

_FENCE = re.compile(r"(`{3,}|:{3,})(?:\{([\w:-]+)\})?\s*(.*)")
_OPTION = re.compile(r":([\w-]+):\s*(.*)")
_COMMENT = re.compile(r" {0,3}%")
DISPLAY_MATHS = re.compile(r"\$\$(.+?)\$\$(?: *\(([\w:-]+)\))?", re.DOTALL)


@dataclass(frozen=True)
class Directive:
    """A fenced directive: a theorem, a proof, an exercise, a note."""

    name: str
    argument: str
    options: dict[str, str]
    body: str


@dataclass(frozen=True)
class Verbatim:
    """A block of code that is only shown, with its fences."""

    text: str


def split_blocks(text: str) -> Iterator[str | Directive | Verbatim]:
    """Yield the top-level blocks of some MyST, in order. Prose loses its comments."""
    prose: list[str] = []
    lines = iter(text.splitlines())
    for line in lines:
        opening = _FENCE.fullmatch(line)
        if opening is None:
            if not _COMMENT.match(line) and (line or prose[-1:] != [""]):
                prose.append(line)
            continue
        fence, name, argument = opening.groups()
        body = []
        for inner in lines:
            if inner.rstrip() == fence:
                break
            body.append(inner)
        else:
            raise BookError(f"The block that opens with {line!r} is never closed.")
        if "".join(prose).strip():
            yield "\n".join(prose).strip("\n")
        prose = []
        if name is None:
            yield Verbatim("\n".join([line, *body, fence]))
            continue
        options = {}
        while body and (option := _OPTION.fullmatch(body[0])):
            options[option[1]] = option[2]
            body.pop(0)
        yield Directive(name, argument, options, "\n".join(body).strip("\n"))
    if "".join(prose).strip():
        yield "\n".join(prose).strip("\n")


def walk(text: str) -> Iterator[str | Directive | Verbatim]:
    """Yield every block, nested ones too."""
    for block in split_blocks(text):
        yield block
        if isinstance(block, Directive):
            yield from walk(block.body)
