"""Files as students and learning platforms name them."""

import io
import os
import zipfile

import pytest

from assessment.collecting import collect
from assessment.identities import ClassList
from assessment.masters import AssessmentError

pytestmark = pytest.mark.slow
LIST = "id,name,canvas\nz5123456,Ada King Lovelace,4401\nz5999999,Bo Li,\nz5888888,Bo Li,\n"
WITH_THE_ID = [
    "z5123456/quiz/quiz.ipynb",
    "Z5123456/hw1 (1).ipynb",
    "z5123456/z5999999.ipynb",
    "quiz/z5123456.ipynb",
    "quiz_z5123456 (2).ipynb",
    "Copy of quiz - z5123456 FINAL.ipynb.json",
    "2026-03-01/Ada Lovelace z5123456/Untitled.ipynb",
    "Quiz 1_z5123456_attempt_2026-03-01-14-22-05_hw1 (1).ipynb",
    "Somebody_771_assignsubmission_file_/z5123456.ipynb",
]
WITHOUT = [
    "Ada King Lovelace_771_assignsubmission_file_/hw1 (1).ipynb",
    "MATH5845-Quiz-88123/Lovelace Ada King_771_assignsubmission_file/quiz.ipynb",
    "Ada King Lovelace_771_assignsubmission_file_quiz.ipynb",
    "lovelaceadaking_17001_990017_quiz-2.ipynb",
    "byronada_LATE_4401_990017_quiz.ipynb",
    "Ada King Lovelace.ipynb",
]


def collected(course, listed="", assignments=("quiz", "other")):
    (course.root / "students.csv").write_text(listed, encoding="utf-8")
    students = ClassList(course.root / "students.csv")
    found, strays = collect(course.root / "submitted", students, assignments)
    return {submission.student: submission for submission in found["quiz"]}, strays


@pytest.mark.parametrize("listed", ["", LIST], ids=["no list", "list"])
@pytest.mark.parametrize("path", WITH_THE_ID)
def test_the_path_gives_the_id_whatever_the_notebook_says(course, path, listed):
    course.hand_in(path, course.work("z5999999"))
    found, strays = collected(course, listed)
    assert (list(found), strays) == (["z5123456"], [])


@pytest.mark.parametrize("path", WITHOUT)
def test_a_name_needs_the_class_list(course, path):
    course.hand_in(path, course.work("z5123456"))
    found, [stray] = collected(course)
    assert not found and stray.file == path and "students.csv" in stray.flag
    assert list(collected(course, LIST)[0]) == ["z5123456"]


def test_namesakes_are_not_guessed_at(course):
    course.hand_in("Bo Li_1_assignsubmission_file_/quiz.ipynb", course.work("z5999999"))
    course.hand_in("Bo Li_2_assignsubmission_file_/z5888888.ipynb", course.work("z5888888"))
    found, strays = collected(course, LIST)
    assert (list(found), len(strays)) == (["z5888888"], 1)


@pytest.mark.parametrize(("listed", "placed"), [(LIST, 1), ("", 0)], ids=["list", "no list"])
def test_a_copied_file_name_does_not_displace_its_owner(course, listed, placed):
    for sender in ("Ada King Lovelace_1", "Cy Other_2"):
        course.hand_in(f"{sender}_assignsubmission_file_/z5123456.ipynb", course.work("z5123456"))
    found, strays = collected(course, listed)
    assert [s.upload.path[:3] for s in found.values()] == ["Ada"] * placed
    assert len(strays) == 2 - placed


def test_a_folder_of_several_students_is_not_a_student(course):
    for student in ("ada", "b_li"):
        course.hand_in(f"monday/{student}/quiz.ipynb", course.work(student))
    assert list(collected(course)[0]) == ["ada", "b_li"]


@pytest.mark.parametrize(
    "names",
    [
        ("s1/hw1.ipynb", "s1/hw1 (2).ipynb", "s1/hw1 (10).ipynb"),
        ("ada_4401_9999_quiz.ipynb", "ada_4401_10000_quiz.ipynb"),
        ("s1/quiz.ipynb", "late/s1/quiz.ipynb"),
    ],
)
def test_the_last_attempt_is_marked_and_the_others_named(course, names):
    for name in reversed(names):
        course.hand_in(name, course.work("s1", text=name))
    [submission] = collected(course, "id,name\ns1,Ada\n")[0].values()
    assert submission.upload.path == names[-1] and names[0] in submission.flags[-1]


def test_a_newer_file_wins_unless_it_is_damaged_or_a_spare_handout(course):
    course.hand_in("s1/old (3).ipynb", course.work("s1", text="Old."))
    os.utime(course.root / "submitted/s1/old (3).ipynb", (1e9, 1e9))
    course.hand_in("s1/new.ipynb", course.work("s1"))
    course.hand_in("s1/new (1).ipynb", course.work("s1")[:900])
    course.hand_in("s1/new (2).ipynb", (course.root / "release/quiz/quiz.ipynb").read_bytes())
    submission = collected(course, assignments=["quiz"])[0]["s1"]
    assert submission.upload.path == "s1/new.ipynb" and "damaged" in submission.flags[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.ipynb", ""),
        ("a.ipynb", "[1]"),
        ("a.ipynb", '{"cells": [3]}'),
        ("a.zip", "PK"),
        ("a.pdf", ""),
    ],
)
def test_an_unreadable_file_is_always_reported(course, name, content):
    course.hand_in(f"s1/{name}", content)
    [stray] = collected(course)[1]
    assert (stray.student, stray.file) == ("s1", f"s1/{name}")
    assert collected(course, assignments=["quiz"])[0]["s1"].upload.problem


def test_zips_within_zips_are_read_and_never_unpacked(course):
    content = course.work("s1").encode()
    for name in ("../quiz.ipynb", "Quiz_s1_attempt_2026-03-01-14-22-05_work.zip"):
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            archive.writestr(name, content)
            archive.writestr(".ipynb_checkpoints/quiz-checkpoint.ipynb", "")
        content = stream.getvalue()
    course.hand_in("gradebook.zip", content)
    course.hand_in("Quiz_s1_attempt_2026-03-01-14-22-05.txt", "A receipt")
    before = set(course.root.parent.rglob("*"))
    found, strays = collected(course)
    assert (list(found), found["s1"].flags, strays) == (["s1"], [], [])
    assert set(course.root.parent.rglob("*")) == before


@pytest.mark.parametrize("listed", ["name\nAda\n", "id\ns1\nS1\n", "id\n../s1\n"])
def test_a_bad_class_list_is_refused(course, listed):
    with pytest.raises(AssessmentError, match=r"students\.csv"):
        collected(course, listed)
