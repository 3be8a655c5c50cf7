"""Make an nbgrader course folder from the masters, or check masters."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from assessment import user_path
from assessment.check import faults
from assessment.masters import ASSIGNMENTS, AssessmentError, masters_in, questions, read_master


def check(paths: list[Path], students: int) -> int:
    """Print each master's faults, and return 1 if any has some."""
    status = 0
    for path in paths:
        master = read_master(path)
        found, parts = faults(master, students), questions(master)
        total, by_hand = sum(q.marks for q in parts), sum(q.marks for q in parts if q.by_hand)
        verdict = "FAULTY" if found else "sound"
        print(f"{path.stem}: {verdict}; {total:g} marks, {by_hand:g} of them by hand", flush=True)
        for fault in found:
            print(f"  {fault}")
            status = 1
    return status


def main(arguments: list[str]) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(prog="run.py assign", description=__doc__)
    parser.add_argument("--check", nargs="*", type=user_path, metavar="MASTER")
    parser.add_argument("--ids", type=int, default=3)
    options = parser.parse_args(arguments)
    try:
        return check(options.check or masters_in(ASSIGNMENTS), options.ids)
    except AssessmentError as error:
        print(error, file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
