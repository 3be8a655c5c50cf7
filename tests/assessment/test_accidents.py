"""What students and lecturers do without meaning to."""

import json

import pytest

from assessment import assign as assigning
from assessment.assign import assign
from assessment.course import Course
from assessment.mark import mark
from assessment.masters import ASSIGNMENTS, masters_in
from assessment.rebuilding import is_recognised, rebuild
from assessment.uploads import uploads_in

pytestmark = pytest.mark.slow
RIGHT = "def centre(values):\n    return values - values.mean()"


def rebuilt(course, student, content):
    course.hand_in("quiz.ipynb", content)
    [upload] = uploads_in(course.root / "submitted")
    folder = Course(course.root)
    master = folder.masters()["quiz"]
    assert is_recognised(master, upload)
    notebook, flags = rebuild(master, folder.recall("released")["quiz"], upload, student)
    return {cell.id: cell.source for cell in notebook.cells}, flags


def test_a_zero_that_may_be_undeserved_is_never_silent(course):
    def leave_the_dots(cells):
        cells["report-q2"]["source"] = (
            "# Replace the dots by your values, typed out.\naverage = ..."
        )

    colab = course.work("s1", f"from google.colab import drive\n{RIGHT}", average="4,95")
    course.hand_in("s1/quiz.ipynb", colab)
    course.hand_in("s2/quiz.ipynb", course.work("s2", f"input()\n{RIGHT}", change=leave_the_dots))
    course.hand_in("s12/quiz.ipynb", course.work("s21"))
    mark(course.root)
    marks = course.marks()
    for student in ("s1", "s2"):
        assert (marks[student]["q1"], marks[student]["q2"]) == ("", "0.0")
        assert "q1 needs a hand mark: the code needs a package" in marks[student]["flags"]
    assert "q2 has 0 for an error" in marks["s1"]["flags"]
    assert "q2 was left blank" in marks["s2"]["flags"]
    assert marks["s12"]["q2"] == "0.0" and "'s21' it would also pass q2" in marks["s12"]["flags"]
    assert "Your notebook had the ID s21" in course.feedback("s12")


@pytest.mark.parametrize(("listed", "typed"), [("77", "0077"), ("0077", "77")])
def test_leading_zeros_do_not_change_whose_data_it_is(course, listed, typed):
    cells, flags = rebuilt(course, listed, course.work(typed))
    assert (cells["student-id"], flags) == (f"STUDENT_ID = '{typed}'", [])


def test_cells_are_found_by_the_id_that_colab_keeps(course):
    notebook = json.loads(course.work("s1"))
    for cell in notebook["cells"]:
        cell["metadata"] = {"id": cell.pop("id")}
    cells, flags = rebuilt(course, "s1", json.dumps(notebook))
    assert (cells["answer-q1"], flags) == (RIGHT, [])


def test_a_copy_of_an_answer_cell_is_held_to_the_same_bar(course):
    def duplicate(cells):
        cells["copy"] = {**cells["answer-q1"], "source": "def centre(v):\n    return detrend(v)"}

    assert "uses detrend" in rebuilt(course, "s1", course.work("s1", change=duplicate))[1][0]


def test_data_that_changed_after_the_handout_are_flagged(course, quiz, tmp_path):
    work = course.work("s1")
    (tmp_path / "quiz.md").write_text(quiz.read_text().replace("normal(5, 2", "normal(6, 2"))
    assign(course.root, [tmp_path / "quiz.md"])
    assert "data cell differs" in rebuilt(course, "s1", work)[1][0]


@pytest.mark.parametrize(
    "shown", [{"202612345678": "2,02612E+11", "202612345679": "2,02612E+11"}, {"07": "7", "7": "7"}]
)
def test_hand_marks_outlive_ids_that_a_spreadsheet_took_for_numbers(course, shown):
    for student in shown:
        course.hand_in(f"{student}/quiz.ipynb", "damaged")
    mark(course.root)
    rows, given = course.rows("marking/quiz.csv"), dict(zip(shown, "12", strict=True))
    rows = [{**r, "student": shown[r["student"]], "mark": given[r["student"]]} for r in rows]
    course.save_sheet(rows[::-1], "utf-8-sig", ";")
    for _ in range(2):
        mark(course.root)
        assert [course.marks()[student]["total"] for student in shown] == ["3.0", "6.0"]


def test_marks_that_vanish_or_are_typed_in_the_wrong_file_are_flagged(course):
    course.hand_in("s1/quiz.ipynb", "damaged")
    mark(course.root)
    before = course.rows("marking/quiz.csv")
    course.enter("s1", "q1", mark="2")
    mark(course.root)
    course.save_sheet(before)
    misplaced = {"marking/quiz.xlsx", "marking/quiz (1).csv", "marks/quiz.xlsx"}
    for name in misplaced:
        (course.root / name).write_text("marks")
    flags = mark(course.root)
    assert {flag.file for flag in flags if "are not read" in flag.flag} == misplaced
    assert "the hand mark 2 has gone" in course.marks()["s1"]["flags"]
    assert (course.root / "marks/quiz.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_forgetting_from_does_not_bring_the_public_master_back(course, quiz, tmp_path):
    public = masters_in(ASSIGNMENTS)[0]
    (tmp_path / public.name).write_text(quiz.read_text())
    assign(course.root, [tmp_path / public.name])
    assign(course.root, [public])
    assert "A short quiz" in Course(course.root).masters()[public.stem].cells[0].source


def test_a_private_master_that_fails_its_own_tests_is_not_handed_out(quiz, tmp_path, capsys):
    (tmp_path / "quiz.md").write_text(quiz.read_text().replace("/ 30", "/ 31"))
    assert assigning.main(["--out", str(tmp_path / "course"), "--from", str(tmp_path)]) == 2
    assert "The model fails q2" in capsys.readouterr().err
    assert not (tmp_path / "course").exists()
