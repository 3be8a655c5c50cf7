"""Whose file is this? The answer comes from its path and the class list."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from assessment.masters import AssessmentError
from assessment.tables import read_rows
from assessment.uploads import Upload

_PLATFORMS = (
    re.compile(r"(?P<name>.+?)_(?P<account>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)"),  # Moodle
    re.compile(  # Blackboard
        r"(?P<title>.+)_(?P<login>[^_]+)_attempt_(?P<stamp>\d{4}(-\d\d){5})_?(?P<rest>.*)"
    ),
    re.compile(  # Canvas
        r"(?P<name>[^\d_]+)_((?i:late)_)?(?P<account>\d{3,})_(?P<stamp>\d{4,})_(?P<rest>.+)"
    ),
)
_ID = re.compile(r"[^\W_]([\w.@-]{0,62}[^\W_])?")
_ENDINGS = re.compile(r"(\.(ipynb|json|txt|zip|pdf|html?|py|docx?|rar|7z))+$")
_NOISE = re.compile(
    r"\(\d+\)|(?<![^\W_])(\d{4}-\d\d-\d\d[\d_-]*|copy( of)?\d*|final|late|untitled\d*|downloads?|"
    r"(re)?submissions?|(hw|homework|assignment|attempt|week|v)[ _-]?\d{0,2})(?![^\W_])"
)
_ID_HEADINGS = ("id", "student", "student id", "student_id", "id number", "sis user id")


@dataclass(frozen=True)
class Owner:
    """Who sent a file. ``student`` is empty if the path does not tell."""

    student: str = ""
    name: str = ""
    sender: str = ""  # the platform's account, or the folder
    certain: bool = True  # False if the ID is from a part of the name that the student chose


def _letters(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.lower())


def _within(word: str, text: str) -> bool:
    return bool(word and re.search(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", text))


class ClassList:
    """students.csv: an ID, a name, and in other columns whatever else a student goes by."""

    def __init__(self, path: Path) -> None:
        self.names: dict[str, str] = {}
        self._known: dict[str, set[str]] = defaultdict(set)
        for row in read_rows(path):
            heading = next((h for h in reversed(_ID_HEADINGS) if h in row), None)
            if heading is None:
                raise AssessmentError(f"{path} needs a column headed id.")
            student = row.pop(heading).lower()
            if not _ID.fullmatch(student) or student in self.names:
                raise AssessmentError(f"{path}: the ID {student!r} is repeated, or is not an ID.")
            name = row.pop("name", "") or " ".join(
                row.pop(key) for key in list(row) if re.fullmatch(r"(first|last|sur)[ _]?name", key)
            )
            self.names[student] = name
            words = _letters(name)
            turns = ["".join(words[k:] + words[:k]) for k in range(len(words))]  # surname first
            for key in [*turns, *("".join(_letters(other)) for other in row.values())]:
                self._known[key].add(student)

    def find(self, text: str) -> str:
        """Return the one student who goes by this ID, name or alias, if there is just one."""
        if text.lower() in self.names:
            return text.lower()
        key = "".join(_letters(text))
        found = self._known.get(key, set()) if key else set()
        return next(iter(found)) if len(found) == 1 else ""

    def find_within(self, text: str) -> str:
        """Return the one student whose ID is in a longer name, or else whose name it is."""
        ids = [student for student in self.names if _within(student, text)]
        ids = [one for one in ids if not any(one != other and one in other for other in ids)]
        return ids[0] if len(ids) == 1 else self.find(text)


def platform_fields(upload: Upload) -> tuple[int, dict[str, str]]:
    """Return which part of the path a learning platform named, and what it put there."""
    for pattern in _PLATFORMS:
        for depth, part in enumerate(upload.parts):
            if found := pattern.fullmatch(part):
                return depth, found.groupdict()
    return 0, {}


class Identifier:
    """Finds the owners of a set of files."""

    def __init__(
        self, uploads: list[Upload], listed: ClassList, assignments: Iterable[str]
    ) -> None:
        self.listed = listed
        self.assignments = sorted(map(str.lower, assignments), key=len, reverse=True)
        # A folder or zip with files named for several students is a bundle, not a student.
        inside: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for upload in uploads:
            typed = upload.typed_id
            named = [k for k, part in enumerate(upload.parts) if _within(typed, part.lower())]
            for depth in range(named[0] if named else 0):
                inside[upload.parts[: depth + 1]].add(typed)
        self.bundles = {parts for parts, students in inside.items() if len(students) > 1}
        for upload in uploads:
            depth, _ = platform_fields(upload)
            self.bundles |= {upload.parts[:k] for k in range(1, depth + 1)}

    def owner(self, upload: Upload) -> Owner:
        depth, fields = platform_fields(upload)
        if fields:
            return self._platform_owner(upload, depth, fields)
        for depth, part in enumerate(upload.parts, 1):
            folder = depth < len(upload.parts)
            student = self._id_in(part, upload.typed_id, folder)
            if student and (self.listed.names or upload.parts[:depth] not in self.bundles):
                return Owner(student, sender=student)
        return Owner()

    def _platform_owner(self, upload: Upload, depth: int, fields: dict[str, str]) -> Owner:
        name, typed = fields.get("name", ""), upload.typed_id
        account = (fields.get("login") or fields["account"]).lower()
        accounts = [account]
        if "login" in fields:  # which may itself hold underscores
            words = f"{fields['title']}_{account}".lower().split("_")
            accounts = ["_".join(words[k:]) for k in range(1, len(words))]
        sender = f"{name} {account}".strip()
        if self.listed.names:
            student = next(filter(None, map(self.listed.find, [*accounts, name])), "")
        elif typed in accounts:
            student = typed
        else:  # a login is usually the ID, but Moodle's and Canvas's numbers are their own
            student = account if "login" in fields and _ID.fullmatch(account) else ""
        if student:
            return Owner(student, name, sender)
        chosen = (
            self._id_in(part, typed, False) for part in (fields["rest"], *upload.parts[depth + 1 :])
        )
        return Owner(next(filter(None, chosen), ""), name, sender, certain=False)

    def _id_in(self, part: str, typed: str, folder: bool) -> str:
        text = _ENDINGS.sub("", part.lower())
        for assignment in self.assignments:
            text = text.replace(assignment, " ")
        bare = _NOISE.sub(" ", text).strip(" _-.")
        if self.listed.names:
            return self.listed.find(text) or self.listed.find_within(bare)
        numbered = {word for word in _letters(bare) if len(re.findall(r"\d", word)) > 4}
        if _ID.fullmatch(typed) and typed in (text, bare):
            return typed
        if len(numbered) == 1:
            return numbered.pop()
        if folder and _ID.fullmatch(bare):
            return bare
        if not numbered and _ID.fullmatch(typed) and _within(typed, bare):
            return typed
        return bare if re.fullmatch(r"[a-z]{0,4}\d{2,}[a-z]?", bare) else ""
