"""What a student sees in IPython: hints, and solutions that keep to themselves."""

import json
import subprocess
import sys

import pytest

from lswbook.exercises import CheckFailed, check

# A shell takes over its process, so it gets one of its own.
SHELL = """
import json, sys
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

shell, seen = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False})), {}
for name, cell in json.load(sys.stdin).items():
    with capture_output() as output:
        result = shell.run_cell(cell, store_history=True)
    seen[name] = result.success, output.stdout + str([o.data for o in output.outputs] or "")
print(json.dumps(seen))
"""
CHECK = 'lb.exercises.check("error_variances", answer)'
RIGHT = f"def answer(g, pacf):\n    return g * np.cumprod([1, *(1 - pacf**2)])\n{CHECK}\n"
LATER = "x[0] = 9\nprint('later')\nanswer(6.0, np.zeros(0)).item() * 7"
CELLS = {
    "start": "import numpy as np, lswbook as lb\nx = np.zeros(2)",
    "broken": f"def answer(g, p):\n    n = 3\n    return np.linalg.inv(p[:n])\n{CHECK}",
    "wrong": f"def answer(g, p):\n    return g * np.cumprod([1, *(1 - p)])\nmine = answer\n{CHECK}",
    "magic": "%load_ext lswbook.exercises._solution_cells",
    "unasked": f"%%solution to Exercise 1.1\n{RIGHT}extra = 1",
    "later": f"%%solution to Exercise 1.2 run\n{LATER}",
    "asked": f"%%solution to Exercise 1.1 run\n{RIGHT}extra = 1",
    "names": "assert answer is mine and x[0] == 0 and 'extra' not in dir()",
    "faulty solution": "%%solution to Exercise 1.3 run\n1 / 0",
    "as once released": f"# Solution to Exercise 1.1\n{RIGHT}",
    "right": RIGHT,
}


@pytest.fixture(scope="module")
def seen():
    command = [sys.executable, "-c", SHELL]
    return json.loads(subprocess.check_output(command, input=json.dumps(CELLS), text=True))


def test_a_wrong_answer_shows_its_hint_alone_and_still_fails(seen):
    succeeded, text = seen["wrong"]
    assert not succeeded
    assert text.startswith("Wrong on 4 of 4")
    assert text.strip().endswith("were not squared.")
    assert len(text.strip().splitlines()) == 5


def test_an_error_shows_the_students_own_line(seen):
    succeeded, text = seen["broken"]
    assert not succeeded
    assert "raised LinAlgError" in text
    assert text.strip().splitlines()[1:] == [
        "The error came at line 3, in answer:",
        "  return np.linalg.inv(p[:n])",
    ]


def test_a_program_still_gets_the_exception_and_its_cause():
    with pytest.raises(AssertionError) as caught:
        check("pacf_to_ar", lambda pacf: 1 / 0)
    assert type(caught.value) is CheckFailed
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_a_solution_runs_only_when_asked_and_takes_no_name(seen):
    assert seen["unasked"] == seen["names"] == [True, ""]
    assert seen["asked"][0]
    assert not seen["faulty solution"][0]


def test_a_solution_can_use_an_earlier_one_without_showing_it(seen):
    succeeded, text = seen["later"]
    assert succeeded
    assert text.startswith("later\n")
    assert "42.0" in text


def test_the_books_solution_is_never_taken_for_the_students(seen):
    verdict = "error_variances: correct on all 4 inputs."
    assert seen["right"] == [True, f"{verdict}\n"]
    for cell in ("asked", "as once released"):
        assert seen[cell] == [True, f"{verdict} This is the book's solution, not yours.\n"]
