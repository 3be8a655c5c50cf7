"""What a question is, and the means of writing one."""

from __future__ import annotations

import hashlib
import inspect
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import TypeVar

from assessment.exams.numbers import fill

MARKS = 15  # for every question, which takes twenty minutes
BOOKWORK, PROOF, CALCULATION, INTERPRETATION = "bookwork", "proof", "calculation", "interpretation"
Values = SimpleNamespace
T = TypeVar("T")
_FORMULA = re.compile(r"\$\$[^$]+\$\$|\$[^$]+\$")


def lot(*key: object) -> int:
    """Return a random number that depends on the key alone, and on no library's generator."""
    return int.from_bytes(hashlib.sha256("/".join(map(str, key)).encode()).digest()[:8])


@dataclass(frozen=True)
class Part:
    """One part of a question. Each of its ``steps`` is some marks, and the working that earns them."""

    kind: str
    text: str
    steps: tuple[tuple[int, str], ...]

    @property
    def marks(self) -> int:
        return sum(marks for marks, _ in self.steps)


@dataclass
class Question:
    """A question with its numbers in place. Its texts are Markdown, with TeX between dollars."""

    template: Template
    seed: int
    values: Values = field(default_factory=Values)
    opening: str = ""
    parts: list[Part] = field(default_factory=list)
    tables: set[str] = field(default_factory=set)
    _draws: int = 0

    @property
    def marks_by_kind(self) -> Counter[str]:
        return Counter(part.kind for part in self.parts for _ in range(part.marks))

    def pick(self, *options: T) -> T:
        """Return one of the options, by the seed."""
        self._draws += 1
        return options[lot(self.seed, self.template.name, self._draws) % len(options)]

    def picks(self, count: int, *options: T) -> list[T]:
        """Return several of the options, drawn with replacement."""
        return [self.pick(*options) for _ in range(count)]

    def lettered(self) -> list[tuple[str, Part]]:
        """Return each part with its label, (a), (b) and so on."""
        return [(f"({chr(ord('a') + n)})", part) for n, part in enumerate(self.parts)]

    def stem(self, text: str) -> None:
        """Set the text that comes before the parts."""
        self.opening = self._fill(text)

    def part(self, kind: str, text: str, *steps: tuple[int, str]) -> None:
        """Add a part, and its mark scheme."""
        scheme = tuple((marks, self._fill(working)) for marks, working in steps)
        self.parts.append(Part(kind, self._fill(text), scheme))

    def needs(self, *tables: str) -> None:
        """Have the paper print these tables of constants: "normal" or "chi-squared"."""
        self.tables.update(tables)

    def _fill(self, text: str) -> str:
        # A formula goes on one line, or Markdown would take a sign at the margin for a bullet.
        joined = _FORMULA.sub(lambda found: " ".join(found[0].split()), inspect.cleandoc(text))
        return fill(joined, vars(self.values)).strip()


@dataclass(frozen=True)
class Template:
    """A question of the bank. Two that share one of their ``topics`` never meet in a paper."""

    write: Callable[[Question, Values], None]
    title: str
    topics: frozenset[str]

    @property
    def name(self) -> str:
        return self.write.__name__

    @property
    def chapter(self) -> str:
        """The label of the chapter, after which the question's file is named."""
        return self.write.__module__.rpartition(".")[2].replace("_", "-")

    def draw(self, seed: int) -> Question:
        """Return the question with the numbers of this seed."""
        drawn = Question(self, seed)
        self.write(drawn, drawn.values)
        return drawn


def question(title: str, *topics: str) -> Callable[[Callable[[Question, Values], None]], Template]:
    """Make a function a question of the bank. The topics are the results that it states or proves."""
    return lambda write: Template(write, title, frozenset(topics))
