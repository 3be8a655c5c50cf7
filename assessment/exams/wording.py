"""What a paper and its scheme say besides their questions, in print and on the site."""

from __future__ import annotations

from assessment.exams.paper import QUESTIONS, TOTAL, Paper
from assessment.exams.question import MARKS
from assessment.exams.tables import TABLES

RUBRIC = rf"""
- Answer **all {QUESTIONS}** questions. Each carries {MARKS} marks, and the total is {TOTAL}. The marks for
  each part are in square brackets.
- You may use a calculator that stores no text. Books and notes are not allowed.
- Show your working, and give numbers to three significant figures or more. You may use the result of
  an earlier part even if you have not proved it.
- Unless a question says otherwise, $Z_t$ is white noise with mean zero and variance $\sigma^2$, $B$ is
  the backshift operator, $\gamma$ is the autocovariance function, $\rho$ is the autocorrelation
  function, and logarithms are natural.
""".strip()
MARKING = """
- Any correct method earns the marks. A step worth several marks may earn some of them.
- Charge a slip once, and give the later marks if the work follows from it.
- Numbers are computed in full and rounded for print. Accept differences that come from rounding.
- In a discussion, a different point that is sound and relevant earns the mark.
""".strip()


def constants(paper: Paper) -> str:
    """Return the tables that the paper's questions need, as Markdown."""
    needed = {name for question in paper.questions for name in question.tables}
    return "\n\n".join(table for name, table in TABLES.items() if name in needed)
