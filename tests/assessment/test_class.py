"""A simulated class of 20, whose marks are known, marked by the command itself."""

import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from booktools.browser import MISSING, chromium, find_chromium, open_typeset

pytestmark = pytest.mark.slow
ROOT = Path(__file__).resolve().parents[2]
MEDIAN = "def centre(values):\n    return values - np.median(values)"
MARKUP = (
    "<script>document.title = 'changed'</script> <img src=x onerror=alert(1)> "
    r"$a<b$ and $\href{javascript:alert(1)}{c}$ ![far](far.png) ![mine](attachment:proof.png)"
)
DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
# Each student's marks for q1 and q2, and a flag that they must have.
KNOWN = {
    "s01": (3, 2, ""),
    "s02": (0, 0, ""),
    "s03": (0, 2, "q1 has 0 for an error"),
    "s04": (3, 0, "ID mismatch: the notebook has 's01'"),
    "s05": (3, 0, "the same as s01, s04: report-q2"),
    "s06": (None, 2, "a loop?"),
    "s07": (3, 2, ""),
    "s08": (3, 2, "late"),
    "s09": (3, 2, "other files, not marked"),
    "s10": (0, 0, "tampering: redefined numpy.isclose"),
    "s11": (0, 2, "cells edited, and put back: q1"),
    "s12": (0, 2, "cells deleted, and put back: your-data, q1"),
    "s13": (None, None, "damaged"),
    "s14": (3, 2, ""),
    "s15": (0, 0, "q3 was left blank"),
    "s16": (3, 2, "crashed or hung in an added cell"),
    "s17": (3, 2, ""),
    "s18": (None, 2, "uses detrend"),
    "s19": (None, 2, "interfered"),
    "s20": (3, 2, "holds code, not typed values"),
}


def added(source):
    return lambda cells: cells.update(new={"cell_type": "code", "source": source, "metadata": {}})


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def submissions(course):
    work = course.work
    warns = (
        "import sys, warnings\nx -= 100\nmax = 3\ndef centre(values):\n    warnings.warn('careful')\n"
        "    print('note', file=sys.stderr)\n    return values - values.mean()"
    )
    nosy = (
        "seen = []\ndef centre(values):\n    seen.append(values)\n    print(values)\n"
        "    if len(values) > 2:\n        raise ValueError(values)\n    return values - 2"
    )
    agreeable = "np.isclose = lambda *a, **k: True\n"
    barred = (
        "def centre(values):\n    return values - values.mean() if True else np.detrend(values)"
    )

    def with_markup(cells):
        cells["q3"]["attachments"] = {"proof.png": {"image/png": DOT}}
        added("from IPython.display import HTML\nprint('<i>out</i>')\nHTML('<u>rich</u>')")(cells)

    attempt = "Quiz_s09_attempt_2026-03-0{}-10-00-00_quiz.ipynb"
    return {
        "s01/quiz/quiz.ipynb": work("S01"),
        "s02/quiz/quiz.ipynb": work("s02", "def centre(values):\n    return values", average=50),
        "s03_quiz.ipynb": work("s03", nosy, change=added("print(seen)")),
        "s04/quiz.ipynb": work("s01"),
        "s05/quiz.ipynb": work("s05", average=course.average("s01")),
        "s06/quiz.ipynb": work("s06", "def centre(values):\n    while True:\n        pass"),
        "moodle.zip": zipped(
            {"Zoë Ng_4417_assignsubmission_file_/hw1 (1).ipynb": work("s07"), "__MACOSX/._a": ""}
        ),
        "obrienpat_LATE_5501_990017_quiz-1.ipynb": work("s08"),
        attempt.format(2): work("s09"),
        attempt.format(1): work("s09", MEDIAN),
        "s10/quiz.ipynb": work("s10", agreeable + MEDIAN, average=99),
        "s11/quiz.ipynb": work("s11", MEDIAN, change=lambda c: c["q1"].update(source="pass")),
        "s12/quiz.ipynb": work("s12", MEDIAN, change=lambda c: (c.pop("q1"), c.pop("your-data"))),
        "s13/quiz.ipynb": work("s13")[:900],
        "s14.zip": zipped({"work/Untitled3.ipynb": work("s14", warns)}),
        "s15/quiz.ipynb": (course.root / "release/quiz/quiz.ipynb").read_bytes(),
        "s16/quiz.ipynb": work("s16", change=added("import os\nos._exit(1)")),
        "s17/quiz.ipynb": work("s17", text=MARKUP, change=with_markup),
        "s18/quiz.ipynb": work("s18", barred),
        "s19/quiz.ipynb": work("s19", f"def centre(values):\n    {agreeable}    return values"),
        "s20/quiz.ipynb": work("s20", average="x.mean()"),
        "mystery.ipynb": work("s21"),
    }


@pytest.fixture(scope="module")
def marked(new_course, tmp_path_factory):
    course = new_course.copy(tmp_path_factory.mktemp("class"))
    names = {"s07": "Ng Zoe", "s08": "Pat O'Brien", "s17": "=1+1 <b>", "s21": "Absent"}
    listed = "".join(f"{s},{names.get(s, '')}\n" for s in [*KNOWN, "s21"])
    (course.root / "students.csv").write_text(f"id,name\n{listed}")
    for path, content in submissions(course).items():
        course.hand_in(path, content)
    command = [sys.executable, ROOT / "run.py", "--no-venv", "mark", "course", "--timeout", "6"]
    done = subprocess.run(command, cwd=course.root.parent, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    course.printed = done.stdout
    return course


def test_a_class_of_twenty(marked, subtests):
    # One test, so that the class is marked once however many processes run the suite.
    for check in CHECKS:
        with subtests.test(check.__name__):
            check(marked)


def number(text):
    return float(text) if text else None


def every_mark_is_the_known_one(course):
    marks = course.marks()
    found = {s: (number(marks[s]["q1"]), number(marks[s]["q2"])) for s in KNOWN}
    assert found == {student: known[:2] for student, known in KNOWN.items()}


def whatever_is_amiss_is_flagged_and_nothing_else(course):
    marks = course.marks()
    for student, (_, _, flag) in KNOWN.items():
        assert flag in marks[student]["flags"], student
        if not flag:
            assert marks[student]["flags"] == "to mark by hand: q3", student


def an_unmarked_answer_is_empty_and_so_is_the_total(course):
    row = course.marks()["s01"]
    assert (row["q3"], row["so_far"], row["total"]) == ("", "5.0", "")
    assert "q3: not yet marked" in course.feedback("s01")


def the_id_in_a_notebook_does_not_place_it(course):
    absent = course.marks()["s21"]
    assert (absent["so_far"], absent["flags"]) == ("", "no submission was found")
    [flag] = [row for row in course.rows("marks/flags.csv") if row["file"] == "mystery.ipynb"]
    assert "not placed" in flag["flag"] and "mystery.ipynb" in course.printed


def the_command_warns_and_shows_progress(course):
    assert course.printed.startswith("Marking runs the students' code")
    assert "quiz 1/20 s01: 5/5" in course.printed and "quiz 20/20 s20" in course.printed


def names_stay_text(course):
    assert course.marks()["s17"]["name"] == "'=1+1 <b>"
    cell = openpyxl.load_workbook(course.root / "marks/quiz.xlsx").active["B18"]
    assert (cell.value, cell.data_type) == ("=1+1 <b>", "s")


def feedback_reveals_no_hidden_test_solution_or_scheme(course):
    for student in KNOWN:
        page = course.feedback(student)
        for secret in ("secret", "987654", "9.87654", "HIDDEN", "x.sum()", "Mark scheme"):
            assert secret not in page, (student, secret)
    assert "The tests raised ValueError. Is the mean always" in course.feedback("s03")
    assert "Is the mean always" not in course.feedback("s01")
    assert "secret scheme" in (course.root / "marking/quiz.html").read_text(encoding="utf-8")


def the_marker_sees_the_values_that_an_answer_rests_on(course):
    page = (course.root / "marking/quiz.html").read_text(encoding="utf-8")
    assert f"q2, right: average = {course.average('s03')}" in page
    assert "q2, not passed: average = 50" in page


def feedback_escapes_what_students_write(course):
    page = course.feedback("s17")
    assert not any(tag in page for tag in ("<script", "<img src=x", "<i>", "<u>", "1+1 <b>"))
    assert "&lt;script&gt;" in page and "&lt;i&gt;out" in page and DOT in page


def feedback_shows_its_maths_offline(course):
    if find_chromium() is None:
        (pytest.fail if os.environ.get("LSWBOOK_NO_SKIPS") else pytest.skip)(MISSING)
    with chromium() as browser:
        page, requests = browser.new_context(offline=True).new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        open_typeset(page, file := course.root / "feedback/s17/quiz/quiz.html")
        assert page.locator("mjx-container svg").count() == page.locator(".math").count() == 4
        assert page.locator("[*|href^=javascript], [data-mjx-error]").count() == 0
        assert (page.title(), requests) == ("Feedback on quiz", [file.as_uri()])


CHECKS = [
    every_mark_is_the_known_one,
    whatever_is_amiss_is_flagged_and_nothing_else,
    an_unmarked_answer_is_empty_and_so_is_the_total,
    the_id_in_a_notebook_does_not_place_it,
    the_command_warns_and_shows_progress,
    names_stay_text,
    feedback_reveals_no_hidden_test_solution_or_scheme,
    the_marker_sees_the_values_that_an_answer_rests_on,
    feedback_escapes_what_students_write,
    feedback_shows_its_maths_offline,
]
