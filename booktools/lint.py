"""Run ruff on all code, and mypy on the package and the assessment."""

import subprocess
import sys

CHECKS = (
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy", "--strict", "lswbook", "assessment"],
)

if __name__ == "__main__":
    failures = [subprocess.call([sys.executable, "-m", *check]) for check in CHECKS]
    sys.exit(1 if any(failures) else 0)
