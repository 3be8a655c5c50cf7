"""Print a chapter's questions and their mark schemes as text."""

from __future__ import annotations

import argparse

from assessment.exams.bank import templates
from assessment.exams.question import Question


def as_text(question: Question) -> str:
    """Return a question, with the scheme below each part."""
    template = question.template
    topics = ", ".join(sorted(template.topics))
    lines = [f"## {template.title} ({template.name}; topics: {topics})", question.opening]
    for letter, part in question.lettered():
        lines.append(f"{letter} {part.text} [{part.marks}, {part.kind}]")
        lines += [f"    [{marks}] {working}" for marks, working in part.steps]
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m assessment.exams.show", description=__doc__)
    parser.add_argument("chapter", choices=sorted({t.chapter for t in templates()}))
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for template in templates():
        if template.chapter == options.chapter:
            print(as_text(template.draw(options.seed)))


if __name__ == "__main__":
    main()
