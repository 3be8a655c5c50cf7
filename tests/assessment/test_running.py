"""Notebooks that are hard to run to their end."""

import pytest

from assessment.mark import mark

pytestmark = pytest.mark.slow
UNRULY = [
    "%pip install --help",
    "exit()",
    "input()",
    "while True:\n    print('again ' * 9)",
    "import time\nwhile True:\n    try:\n        time.sleep(1)\n    except KeyboardInterrupt:\n        pass",
    "def centre(values):\n    return 'redefined after its test'",
]


def test_unruly_cells_cost_no_marks_and_the_feedback_stays_short(course):
    def add(cells):
        cells.update({code: {"cell_type": "code", "source": code} for code in UNRULY})

    course.hand_in("s1/quiz.ipynb", course.work("s1", change=add))
    mark(course.root, timeout=2)
    row, page = course.marks()["s1"], course.feedback("s1")
    assert (row["q1"], row["q2"]) == ("3.0", "2.0")
    assert "a loop?" in row["flags"] and "hung in an added cell" in row["flags"]
    assert "# not run: %pip" in page and "Usage" not in page and len(page) < 700_000
