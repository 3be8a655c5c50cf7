"""Time lswbook against its peers on one core, and print the ratios. Then time the book's build."""

from __future__ import annotations

import argparse
import csv
import importlib
import io
import os
import platform
import sys
from pathlib import Path

GROUPS = (
    "stationary",
    "wavelets",
    "stationarity",
    "bands",
    "trends",
    "several_series",
    "moving_windows",
    "seasonal",
    "adaptive",
    "many_series",
    "reading",
    "building",
)
RESULTS = Path(__file__).with_name("results.csv")


def main() -> int:
    parser = argparse.ArgumentParser(prog="run.py bench", description=__doc__)
    parser.add_argument("--only", choices=GROUPS, help="run one group")
    parser.add_argument("--save", action="store_true", help=f"run all, and write {RESULTS.name}")
    options = parser.parse_args()
    # This must happen before NumPy is imported.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    from lswbook._saving import save

    results = []
    for group in [options.only] if options.only and not options.save else GROUPS:
        for result in importlib.import_module(f"benchmarks.{group}").run():
            bound = "at least" if result.at_least else "at most"
            print(
                f"{'ok  ' if result.met else 'MISS'} {result.job}: {result.value:,.2f} "
                f"{result.measure} ({bound} {result.target:g})",
                flush=True,
            )
            results.append(result)
    if options.save:
        rows = [
            {
                "Job": result.job,
                "Figure": f"{float(f'{result.value:.3g}'):,g}",
                "Measure": result.measure,
                "Target": f"{'at least' if result.at_least else 'at most'} {result.target:,g}",
            }
            for result in results
        ]
        machine = f"{os.cpu_count()} {platform.machine()} cores under {platform.system()}"
        table = io.StringIO()
        writer = csv.DictWriter(table, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        save(RESULTS, table.getvalue())
        save(
            RESULTS.with_name("machine.txt"),
            f"These were measured on {machine}, with Python {platform.python_version()}. "
            "Only the builds of the book use more than one core.\n",
        )
    return 0 if all(result.met for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())
