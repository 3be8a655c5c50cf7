"""Which chapters a paper examines."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from booktools.contents import Page, read_pages

COURSES = ("first", "second")
_PARTS_OF_FIRST_COURSE = 2


class ExamError(Exception):
    """A request for a paper that cannot be met."""


@dataclass(frozen=True)
class Syllabus:
    """Some chapters, in the book's order, and what a paper's cover calls them."""

    title: str
    chapters: tuple[Page, ...]


@cache
def _chapters() -> tuple[Page, ...]:
    return tuple(page for page in read_pages() if page.number)


def course(name: str) -> Syllabus:
    """Return the first course, which is the book's first two parts, or the second, the rest."""
    early = list(dict.fromkeys(page.part for page in _chapters()))[:_PARTS_OF_FIRST_COURSE]
    first = name == COURSES[0]
    pages = tuple(page for page in _chapters() if (page.part in early) == first)
    return Syllabus(f"{name.capitalize()} course", pages)


def chosen(words: list[str]) -> Syllabus:
    """Return chapters given by label, by number or as a range such as 3-6. Commas may part them."""
    wanted = {n for word in " ".join(words).replace(",", " ").split() for n in _numbers(word)}
    if not wanted:
        raise ExamError("--chapters names no chapter.")
    pages = tuple(page for page in _chapters() if page.number in wanted)
    numbers = ", ".join(str(page.number) for page in pages)
    return Syllabus(f"Chapter{'s' * (len(pages) > 1)} {numbers}", pages)


def _numbers(word: str) -> range:
    known = {name: n for n, page in enumerate(_chapters(), 1) for name in (page.label, str(n))}
    ends = [word] if word in known else [end.lstrip("0") for end in word.split("-")]
    if len(ends) <= 2 and all(end in known for end in ends) and known[ends[0]] <= known[ends[-1]]:
        return range(known[ends[0]], known[ends[-1]] + 1)
    listing = "\n".join(f"{page.number:4}  {page.label}" for page in _chapters())
    raise ExamError(f"{word!r} is not a chapter or a range of chapters. They are:\n{listing}")
