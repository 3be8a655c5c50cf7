"""The teaching guide's plans can be kept, and agree with the chapters, assignments and exams."""

import re
import shlex

import pytest

from assessment.exams import syllabus
from assessment.exams.paper import draw_paper
from booktools.contents import BOOK, ROOT, Page, read_pages
from booktools.labels import number_labels
from booktools.prerequisites import prerequisites

GUIDE = (BOOK / "back" / "teaching-guide.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"(?ms)^##+ ([^\n]+)\n(.*?)(?=^##|\Z)", GUIDE))
PLANS = [title for title, text in SECTIONS.items() if "| Week |" in text]
CHAPTERS = {page.label: page for page in read_pages() if page.number}
every_plan = pytest.mark.parametrize("plan", PLANS)


@pytest.fixture(scope="module")
def labels():
    return number_labels(read_pages())


def rows(text, heading):
    """Return the rows of the table whose first column has this heading."""
    (table,) = re.findall(rf"(?m)^\| {heading} \|.*\n(?:\|.*\n)+", text)
    head, _, *body = ([cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines())
    return [dict(zip(head, cells, strict=True)) for cells in body]


def chapters_in(text):
    return re.findall(r"\{(?:chapter|number)\}`([^`]+)`", text)


def results_in(text):
    return re.findall(r"\{(?:prf:ref|eq|ref)\}`([^`]+)`", text)


def weeks(plan):
    return rows(SECTIONS[plan], "Week")


def taught(some_weeks):
    return [name for w in some_weeks for name in chapters_in(w["Lectures"] + w["In the lab"])]


def assumed(plan):
    """Return the chapters and parts that the plan's sentence with "assumes" names."""
    sentence = "".join(re.findall(r"assumes[^.]*", SECTIONS[plan].partition("| Week |")[0]))
    parts = re.findall(r"\{part\}`([^`]+)`", sentence)
    whole = [name for name, page in CHAPTERS.items() if page.path.parent.name in parts]
    return {*whole, *chapters_in(sentence)}


def test_each_course_has_ten_weeks_and_sets_its_four_assignments():
    for course in syllabus.COURSES:
        plan = weeks(f"The {course} course")
        assert [week["Week"] for week in plan] == [str(n) for n in range(1, 11)]
        assert [w["Set"] for w in plan if w["Set"]] == [f"`{course}-{n}`" for n in range(1, 5)]


def test_every_chapter_is_in_some_plan():
    assert {name for plan in PLANS for name in taught(weeks(plan))} == set(CHAPTERS)


@every_plan
def test_a_chapter_comes_after_those_that_it_leans_on(plan, labels):
    known, pages = assumed(plan), list(CHAPTERS.values())
    for name in taught(weeks(plan)):
        needed = {page.label for page in prerequisites(CHAPTERS[name], pages, labels)[0]}
        assert needed <= known, f"{name} needs {sorted(needed - known)}"
        known.add(name)


@every_plan
def test_a_week_has_three_hours_and_a_chapter_the_hours_that_it_needs(plan):
    needed = {chapters_in(r["Chapter"])[0]: float(r["Hours"]) for r in rows(GUIDE, "Chapter")}
    assert list(needed) == list(CHAPTERS)
    for week in weeks(plan):
        assert sum(map(float, re.findall(r"\(([\d.]+) h\)", week["Lectures"]))) == 3
    for name in examined(plan):
        hours = re.findall(rf"`{name}` \(([\d.]+) h\)", SECTIONS[plan])
        assert not hours or sum(map(float, hours)) >= needed[name], name  # none if it is a lab


@every_plan
def test_labs_and_assignments_wait_for_their_chapters(plan, labels):
    needs = {r["Assignment"]: chapters_in(r["Needs chapters"]) for r in rows(GUIDE, "Assignment")}
    for n, week in enumerate(weeks(plan), 1):
        finished = set(taught(weeks(plan)[:n])) - set(taught(weeks(plan)[n:]))
        pages = [labels[name].page for name in results_in(week["In the lab"])]
        assert {page.label for page in pages if page.number} <= finished
        if week.get("Set"):
            assert set(needs[week["Set"]]) <= finished


def test_the_assignments_listed_are_those_that_exist():
    masters = sorted((ROOT / "assessment" / "assignments").glob("*.md"))
    names = ["`{}-{}`".format(*path.stem.split("-")) for path in masters]
    assert [row["Assignment"] for row in rows(GUIDE, "Assignment")] == names


def syllabus_of(plan):
    (command,) = re.findall(r"run\.py exam ([^`]+)", SECTIONS[plan])
    words = shlex.split(command.replace("\\\n", ""))
    if "--course" in words:
        return syllabus.course(words[-1])
    return syllabus.chosen(words[words.index("--chapters") + 1 :])


def examined(plan):
    return {page.label for page in syllabus_of(plan).chapters}


@every_plan
def test_the_exam_is_on_what_was_taught_and_can_be_drawn(plan):
    in_part = chapters_in("".join(re.findall(r"takes (\S+) only", SECTIONS[plan])))
    assert examined(plan) == set(taught(weeks(plan))) - set(in_part)
    assert len(draw_paper(syllabus_of(plan), seed=1).questions) == 6


@pytest.mark.parametrize("course", syllabus.COURSES)
def test_an_examinable_result_is_in_its_chapter_and_so_is_its_proof(course, labels):
    heading = f"{course.capitalize()} course"
    for row, page in zip(rows(GUIDE, heading), syllabus.course(course).chapters, strict=True):
        assert chapters_in(row[heading]) == [page.label]
        proved = results_in(row["With proof or derivation"])
        for name in proved + results_in(row["Statement only"]):
            assert labels[name].page == page, name
        text = page.path.read_text(encoding="utf-8")
        for name in (name for name in proved if labels[name].kind != "equation"):
            following = re.search(r"(?m)^[:`]+\{prf:(\w+)", text.partition(f":label: {name}\n")[2])
            assert following[1] == "proof", name


def test_a_comment_line_cites_nothing(tmp_path):
    pages = [Page(tmp_path, name, n) for n, name in enumerate(["a", "b", "c", "d"], 1)]
    text = "{chapter}`a` " * 3 + "{chapter}`b`\n" + "% {chapter}`b` {chapter}`c`\n" * 3
    pages[-1].path.write_text(text, encoding="utf-8")
    assert prerequisites(pages[-1], pages, {}) == ([pages[0]], [pages[1]])
