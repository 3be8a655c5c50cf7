"""The course folder. Every file is written through it, so that no edit by hand is lost."""

from __future__ import annotations

import hashlib
import itertools
import json
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook

from assessment.masters import AssessmentError, Notebook
from lswbook._saving import save

RECORDS = ".lswbook"


def digest(content: Any) -> str:
    """Return a fingerprint of bytes, or of anything that JSON can hold."""
    data = content if isinstance(content, bytes) else json.dumps(content, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()


def _record_of(name: str) -> str:
    return f"written/{digest(name)[:24]}"


class Course:
    """A folder in nbgrader's layout, with a record of what was written to it."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.database = f"sqlite:///{root / 'gradebook.db'}"

    def gradebook(self) -> Any:
        return Gradebook(self.database)

    def masters(self) -> dict[str, Notebook]:
        """Return the source notebook of each assignment that was released."""
        masters = {}
        for name in sorted(self.recall("released")):
            path = self.root / "source" / name / f"{name}.ipynb"
            try:
                masters[name] = nbformat.read(path, 4)
            except (OSError, ValueError):
                raise AssessmentError(f"{path} cannot be read. Run assign again.") from None
        if not masters:
            raise AssessmentError(
                f"{self.root} is not a course folder. Make one with: run.py assign --out DIR"
            )
        return masters

    def recall(self, topic: str) -> dict[str, Any]:
        path = self.root / RECORDS / f"{topic}.json"
        return dict(json.loads(path.read_bytes())) if path.exists() else {}

    def remember(self, topic: str, facts: dict[str, Any]) -> None:
        path = self.root / RECORDS / f"{topic}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        save(path, json.dumps(facts))

    def write(self, name: str, content: str | bytes, *, merged: bool = False) -> None:
        """Write a file. One that was edited stays if we have nothing new, and is else copied first.

        ``merged`` says that the content already takes in the edits.
        """
        path, data = self.root / name, content.encode() if isinstance(content, str) else content
        record = _record_of(name)
        ours = self.recall(record).get("digest")
        present = digest(path.read_bytes()) if path.exists() else None
        if present not in (None, ours, digest(data)):
            if ours == digest(data) and not merged:
                print(f"{name} was edited by hand, and is left as it is.")
                return
            copy = self.keep(name)
            if not merged:
                print(f"{name} was edited by hand. Your version is now {copy}.")
        if present != digest(data):
            path.parent.mkdir(parents=True, exist_ok=True)
            save(path, data)
        if ours != digest(data):
            self.remember(record, {"digest": digest(data)})

    def was_edited(self, name: str) -> bool:
        """Say whether a file is there, and is not as we wrote it."""
        path, ours = self.root / name, self.recall(_record_of(name)).get("digest")
        return path.exists() and digest(path.read_bytes()) != ours

    def withdraw(self, name: str) -> None:
        """Move a file that no longer applies out of the way."""
        print(f"{name} no longer applies, and is now {self.keep(name)}.")
        (self.root / name).unlink()

    def keep(self, name: str) -> str:
        """Copy a file into kept/, beside any earlier copies, and return the copy's name."""
        path = Path("kept", name)
        copies = (path.with_name(f"{path.stem}-{k}{path.suffix}") for k in itertools.count(1))
        copy = next(copy for copy in copies if not (self.root / copy).exists())
        (self.root / copy).parent.mkdir(parents=True, exist_ok=True)
        save(self.root / copy, (self.root / name).read_bytes())
        return copy.as_posix()
