"""From a heap of files to one submission for each student and assignment."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from assessment.identities import ClassList, Identifier, Owner, platform_fields
from assessment.uploads import Upload, uploads_in

_TOGETHER = 120  # seconds: files this close in time were probably copied in one go
_COPY_NUMBER = re.compile(r"(?i)(?:\((\d+)\)|(?:-|copy|v|attempt[ _]?)(\d{1,2}))(?:\.\w+)*$")
_LATE = re.compile(r"(?i)(?<![^\W_])late(?![^\W_])")


class Flag(NamedTuple):
    """Something that the lecturer should look at."""

    student: str
    assignment: str
    flag: str
    file: str = ""


@dataclass
class Submission:
    """The file that is marked."""

    student: str
    name: str
    upload: Upload
    flags: list[str]


def collect(
    folder: Path, listed: ClassList, assignments: Collection[str]
) -> tuple[dict[str, list[Submission]], list[Flag]]:
    """Return each assignment's submissions, and a flag for each file that has no place."""
    uploads = list(uploads_in(folder)) if folder.is_dir() else []
    identifier = Identifier(uploads, listed, assignments)
    owned = [(identifier.owner(upload), upload) for upload in uploads]
    with_notebooks = {owner.sender for owner, upload in owned if upload.is_notebook} - {""}
    groups: dict[tuple[str, str], list[tuple[Owner, Upload]]] = defaultdict(list)
    strays, extras = [], []
    for owner, upload in owned:
        assignment = _assignment(upload, assignments)
        if not upload.is_notebook and (
            _is_receipt(upload) or (owner.sender in with_notebooks and not assignment)
        ):
            extras.append((owner, upload))
        elif owner.student and assignment:
            groups[assignment, owner.student].append((owner, upload))
        else:
            strays.append(Flag(owner.student, assignment, _why_stray(owner, upload), upload.path))
    strays += [
        Flag(owner.student, "", f"not marked: {upload.problem}", upload.path)
        for owner, upload in extras
        if not _is_receipt(upload) or owner.sender not in with_notebooks
    ]
    submissions: dict[str, list[Submission]] = defaultdict(list)
    for (assignment, student), files in sorted(groups.items()):
        trusted = _trusted(files)
        strays += [
            Flag("", assignment, f"not placed: several people's files bear the ID {student}. "
                 "List them in students.csv", upload.path)
            for owner, upload in files
            if owner not in trusted
        ]  # fmt: skip
        if trusted:
            attempts = [upload for owner, upload in files if owner in trusted]
            upload, flags = _latest(attempts)
            if listed.names and not any(owner.certain for owner in trusted):
                flags.append(f"placed by the file's name: {trusted[0].sender} is not on the list")
            if any(other != assignment for other in _named(upload, assignments)):
                flags.append("its path names another assignment")
            name = listed.names.get(student) or trusted[0].name
            submissions[assignment].append(Submission(student, name, upload, flags))
    return submissions, strays


def _is_receipt(upload: Upload) -> bool:
    """Say whether this is the note that Blackboard or nbgrader puts beside a submission."""
    return upload.parts[-1] == "timestamp.txt" or platform_fields(upload)[1].get("rest") == ".txt"


def _named(upload: Upload, assignments: Collection[str]) -> list[str]:
    found = [name for name in assignments if name.lower() in upload.path.lower()]
    return [name for name in found if not any(name != other and name in other for other in found)]


def _assignment(upload: Upload, assignments: Collection[str]) -> str:
    if upload.assignment:
        return upload.assignment if upload.assignment in assignments else ""
    named = _named(upload, assignments) or list(assignments)
    return named[0] if len(named) == 1 else ""


def _why_stray(owner: Owner, upload: Upload) -> str:
    remedy = (
        "its assignment is unknown. Put it in submitted/ID/ASSIGNMENT/"
        if owner.student
        else "its path names no known student. Add to students.csv, or put it in submitted/ID/"
    )
    return f"not placed: {upload.problem + ', and ' if upload.problem else ''}{remedy}"


def _trusted(files: list[tuple[Owner, Upload]]) -> list[Owner]:
    """Keep a file that merely bears a student's ID from displacing that student's own."""
    owners = list(dict.fromkeys(owner for owner, _ in files))
    senders = {owner.sender for owner in owners}
    return owners if len(senders) == 1 else [owner for owner in owners if owner.certain]


def _latest(files: list[Upload]) -> tuple[Upload, list[str]]:
    """Choose the last attempt that can be read, and say what was passed over."""
    attempts = [file for file in files if file.cells] or files
    attempts = [file for file in attempts if file.assignment] or attempts
    attempts = [file for file in attempts if file.typed_id] or attempts  # not a spare handout
    if all(map(_stamp, attempts)):
        attempts = [file for file in attempts if _stamp(file) == max(map(_stamp, attempts))]
    newest = max(file.modified for file in attempts)
    chosen = max(
        (file for file in attempts if file.modified >= newest - _TOGETHER),
        key=lambda file: (_is_late(file), _copy_number(file), file.modified),
    )
    flags = ["late"] if _is_late(chosen) else []
    others = [
        file.path + (f" ({file.problem})" if file.problem else "")
        for file in files
        if file is not chosen and (file.problem or file.cells != chosen.cells)
    ]
    return chosen, flags + ([f"other files, not marked: {', '.join(others)}"] if others else [])


def _is_late(upload: Upload) -> bool:
    return bool(_LATE.search(upload.path))


def _stamp(upload: Upload) -> int:
    return int(platform_fields(upload)[1].get("stamp", "0").replace("-", ""))


def _copy_number(upload: Upload) -> list[int]:
    found = [_COPY_NUMBER.search(part) for part in upload.parts]
    return [int(match[1] or match[2]) if match else 0 for match in found]
