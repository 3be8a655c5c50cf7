"""Hand marks, resubmissions, and a lecturer's edits."""

import pytest

from assessment import running
from assessment.assign import assign
from assessment.course import Course
from assessment.mark import main, mark
from assessment.masters import AssessmentError

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def once_marked(new_course, tmp_path_factory):
    course = new_course.copy(tmp_path_factory.mktemp("once"))
    course.hand_in("007/quiz.ipynb", course.work("007"))
    course.hand_in("s2/quiz.ipynb", "not a notebook")
    mark(course.root)
    return course


@pytest.fixture
def course(once_marked, tmp_path):
    return once_marked.copy(tmp_path)


def rerun(course, student="007"):
    mark(course.root)
    return course.marks()[student]


def test_hand_marks_survive_reruns_and_nothing_runs_twice(course, quiz, monkeypatch):
    monkeypatch.delattr(running, "run")
    course.enter("007", "q3", mark="4.5", comment="- good; <b>but</b> $n$ is undefined")
    course.enter("007", "q1", mark="1")
    for _ in range(2):
        row = rerun(course)
        assert [row[k] for k in ("q1", "q3", "total", "flags")] == ["1.0", "4.5", "7.5", ""]
        assert "<li>good; &lt;b&gt;but" in course.feedback("007")
        assign(course.root, [quiz])
    with Course(course.root).gradebook() as gradebook:
        assert gradebook.find_submission("quiz", "007").score == 7.5


def test_a_damaged_file_can_be_marked_by_hand(course):
    for question in ("q1", "q2", "q3"):
        course.enter("s2", question, mark="0")
    assert rerun(course, "s2")["total"] == "0.0"


def test_a_changed_answer_holds_its_mark_back_until_it_is_confirmed(course):
    course.enter("007", "q3", mark="4")
    course.hand_in("007/quiz (1).ipynb", course.work("007", average=99))
    assert rerun(course)["total"] == "7.0"
    course.hand_in("007/quiz (2).ipynb", course.work("007", text="Second thoughts."))
    for _ in range(2):
        row = rerun(course)
        assert (row["q3"], row["total"]) == ("", "") and "the answer changed" in row["flags"]
    course.enter("007", "q3", recheck="")
    assert rerun(course)["total"] == "9.0"


@pytest.mark.parametrize("entry", ["6", "-1", "good", "nan"])
def test_an_impossible_mark_is_flagged_and_kept(course, entry):
    course.enter("007", "q3", mark=entry)
    row = rerun(course)
    assert row["total"] == "" and f"{entry!r} is not a mark" in row["flags"]
    assert course.rows("marking/quiz.csv")[0]["mark"].endswith(entry)


def test_a_sheet_as_a_spreadsheet_saves_it(course):
    rows = [
        {**row, "student": row["student"].lstrip("0")} for row in course.rows("marking/quiz.csv")
    ]
    rows[0].update(mark="3,5", comment="Très bien", marker="AB")
    course.save_sheet(rows[::-1], "cp1252", ";")
    assert rerun(course)["q3"] == "3.5" and "Très bien" in course.feedback("007")
    assert course.rows("marking/quiz.csv")[0]["marker"] == "AB"


def test_a_deleted_sheet_comes_back_and_a_cleared_mark_does_not(course):
    course.enter("007", "q3", mark="4")
    rerun(course)
    (course.root / "marking/quiz.csv").unlink()
    assert rerun(course)["q3"] == "4.0"
    course.enter("007", "q3", mark="")
    assert rerun(course)["q3"] == ""


def test_a_broken_sheet_is_left_as_it_is(course, capsys):
    sheet = course.root / "marking/quiz.csv"
    sheet.write_text("student,question,score\n007,q3,4\n")
    assert main([str(course.root)]) == 2 and "lost its column mark" in capsys.readouterr().err
    assert sheet.read_text().endswith("007,q3,4\n")


def test_marks_given_through_nbgrader_count_and_a_clash_is_flagged(course):
    def through_nbgrader(score):
        with Course(course.root).gradebook() as gradebook:
            gradebook.find_grade("q3", "quiz", "quiz", "007").manual_score = score
            gradebook.find_comment("q3", "quiz", "quiz", "007").manual_comment = "Neat."
            gradebook.db.commit()

    through_nbgrader(2)
    assert rerun(course)["q3"] == "2.0" and "Neat." in course.feedback("007")
    through_nbgrader(3)
    course.enter("007", "q3", mark="5")
    assert "gradebook had 3" in rerun(course)["flags"]


def test_marks_outlive_a_submission_that_is_moved_away(course, tmp_path):
    course.enter("007", "q3", mark="4")
    (course.root / "submitted/007").rename(tmp_path / "aside")
    assert any("fits no submission" in flag.flag for flag in mark(course.root))
    assert not (course.root / "feedback/007/quiz/quiz.html").exists()
    assert course.rows("kept/marks/quiz-1.csv")[0]["q1"] == "3.0"
    (tmp_path / "aside").rename(course.root / "submitted/007")
    assert rerun(course)["total"] == "9.0"


def test_an_edited_file_is_never_lost(course):
    for name in ("marks/quiz.csv", "feedback/007/quiz/quiz.html"):
        (course.root / name).write_text("my notes")
    mark(course.root)
    assert (course.root / "marks/quiz.csv").read_text() == "my notes"
    course.enter("007", "q3", mark="4")
    assert rerun(course)["total"] == "9.0"
    for name in ("marks/quiz-1.csv", "feedback/007/quiz/quiz-1.html"):
        assert (course.root / "kept" / name).read_text() == "my notes"


def test_a_corrected_master_marks_again_and_accuses_nobody(course, quiz, tmp_path):
    course.enter("007", "q3", mark="4")
    text, master = quiz.read_text(), tmp_path / "quiz.md"
    master.write_text(text.replace("/ 30", "/ 31").replace("Report the", "Give the"))
    assign(course.root, [master])
    row = rerun(course)
    assert (row["q2"], row["q3"], row["flags"]) == ("0.0", "4.0", "")
    master.write_text(text.replace('"q3"', '"q4"'))
    with pytest.raises(AssessmentError, match="has marks"):
        assign(course.root, [master])
