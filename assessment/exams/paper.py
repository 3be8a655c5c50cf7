"""Choosing the questions of a paper."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from assessment.exams.bank import templates
from assessment.exams.question import (
    BOOKWORK,
    CALCULATION,
    INTERPRETATION,
    MARKS,
    PROOF,
    Question,
    Template,
    lot,
)
from assessment.exams.syllabus import ExamError, Syllabus

QUESTIONS = 6
TOTAL = QUESTIONS * MARKS
LEAST_MARKS = {BOOKWORK: 4, PROOF: 12, CALCULATION: 36, INTERPRETATION: 10}
_TRIES = 200


@dataclass(frozen=True)
class Paper:
    """The questions of one exam, in the book's order."""

    syllabus: Syllabus
    seed: int
    questions: tuple[Question, ...]

    @property
    def marks_by_kind(self) -> Counter[str]:
        return sum((question.marks_by_kind for question in self.questions), Counter())

    @property
    def code(self) -> str:
        """A digest of the questions. It pairs a paper with its scheme without showing the seed."""
        texts = [text for q in self.questions for text in (q.opening, *(p.text for p in q.parts))]
        return f"{lot(*texts) % 16**6:06X}"


def draw_paper(syllabus: Syllabus, seed: int, avoid: Collection[str] = ()) -> Paper:
    """Return the paper of a seed. Questions named in ``avoid`` are used only if they must be."""
    part_of = {page.label: page.part for page in syllabus.chapters}
    pool = [template for template in templates() if template.chapter in part_of]

    def faults(chosen: list[Template]) -> tuple[int, int, int, int]:
        """How far a choice is from ideal, the gravest fault first."""
        marks = sum(map(_marks_by_kind, chosen), Counter())
        return (
            QUESTIONS - len(chosen),
            sum(template.name in avoid for template in chosen),
            min(QUESTIONS, len(part_of)) - len({template.chapter for template in chosen}),
            (Counter(LEAST_MARKS) - marks).total(),
        )

    tries = []
    for attempt in range(_TRIES):
        shuffled = sorted(pool, key=lambda template: lot(seed, attempt, template.name))
        tries.append(_choose(shuffled, part_of, avoid))
        if not any(faults(tries[-1])):
            break
    best = min(tries, key=faults)
    if len(best) < QUESTIONS:
        raise ExamError(
            f"A two-hour paper needs {QUESTIONS} questions that do not give each other away, and the "
            f"bank has only {len(best)} for {syllabus.title.lower()}. Add a chapter or two."
        )
    best.sort(key=lambda template: (list(part_of).index(template.chapter), pool.index(template)))
    return Paper(syllabus, seed, tuple(template.draw(seed) for template in best))


@cache
def _marks_by_kind(template: Template) -> Counter[str]:
    return template.draw(0).marks_by_kind


def _choose(
    pool: list[Template], part_of: dict[str, str], avoid: Collection[str]
) -> list[Template]:
    """Take questions in turn, preferring a new part of the book, and then the least used chapter."""
    chosen: list[Template] = []
    while pool and len(chosen) < QUESTIONS:
        used = Counter(template.chapter for template in chosen)
        parts = {part_of[chapter] for chapter in used}
        best = min(
            pool, key=lambda t: (t.name in avoid, part_of[t.chapter] in parts, used[t.chapter])
        )
        chosen.append(best)
        pool = [template for template in pool if template.topics.isdisjoint(best.topics)]
    return chosen
