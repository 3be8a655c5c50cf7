"""Run the package's quick tests on every core, with deprecations as errors."""

import os
import sys
from importlib.metadata import version

import pytest

DEPRECATIONS = ("DeprecationWarning", "PendingDeprecationWarning", "FutureWarning")
OPTIONS = [
    *("--override-ini=testpaths=tests lswbook", "-m", "not slow"),
    *(
        "--ignore=tests/book",
        "--ignore=tests/assessment",
    ),  # these are of the tools, not the package
    *("--numprocesses=auto", "--dist=worksteal"),
    *(f"-Werror::{name}" for name in DEPRECATIONS),
]

if __name__ == "__main__":
    print(", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas")), flush=True)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # the workers share the cores
    sys.exit(pytest.main([*OPTIONS, *sys.argv[1:]]))
