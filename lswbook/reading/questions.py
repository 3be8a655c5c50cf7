"""The error for a file that can be read in more than one way."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lswbook.core.errors import InputError

_MOST_LISTED = 20
Remedy = tuple[str, Any]  # an option, and a value for it


class Question(InputError):
    """A doubt, with the option that settles it. The command line spells that option as a flag.

    ``others`` are remedies through other options. They are listed first.
    """

    def __init__(
        self, doubt: str, option: str, answers: Sequence[Any], others: Sequence[Remedy] = ()
    ) -> None:
        super().__init__(doubt, option, answers, others)
        self.doubt, self.option, self.answers, self.others = doubt, option, answers, others

    @property
    def remedies(self) -> list[Remedy]:
        """Every way to settle the doubt."""
        return [*self.others, *((self.option, answer) for answer in self.answers)]

    def keeping(self, earlier: Mapping[str, list[Any]]) -> Question:
        """Add the earlier values of options that take a list, so that a remedy can replace them."""

        def whole(option: str, answer: Any) -> Any:
            if not earlier.get(option):
                return answer
            return earlier[option] + (answer if isinstance(answer, list) else [answer])

        answers = [whole(self.option, answer) for answer in self.answers]
        return Question(
            self.doubt, self.option, answers, [(o, whole(o, a)) for o, a in self.others]
        )

    def worded(self, spell: Callable[[str, Any], str]) -> str:
        """Return the message, with each remedy written by ``spell(option, answer)``."""
        remedies = self.remedies
        shown = [spell(*remedy) for remedy in remedies[:_MOST_LISTED]]
        if len(remedies) > _MOST_LISTED:
            shown.append(f"one of {len(remedies) - _MOST_LISTED:,} more")
        return f"{self.doubt} Pass {' or '.join(shown)}."

    def __str__(self) -> str:
        return self.worded(lambda option, answer: f"{option}={answer!r}")


def quoted(cell: object) -> str:
    """Show a cell in a message: on one line, and not too long."""
    text = str(cell)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def one_line(cell: object) -> str:
    """Return a cell as a terminal shows it, which is how a pasted remedy will spell it."""
    text = str(cell)
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(text.split())


def listed(cells: Sequence[object], most: int = 10) -> str:
    """Show the first few of many cells in a message."""
    more = f" and {len(cells) - most:,} more" if len(cells) > most else ""
    return ", ".join(map(quoted, cells[:most])) + more
