"""Assignments, marking and exams. Nothing here reaches the site, the zips or the wheel."""

import os
from pathlib import Path


def user_path(text: str) -> Path:
    """Return a path as the user meant it: run.py starts each command in the project's folder."""
    start = os.environ.get("LSWBOOK_CALLED_FROM") or os.getcwd()
    return Path(os.path.abspath(Path(start, os.path.expanduser(text))))
