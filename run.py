"""Build, open or test the book. Needs only Python 3.11 or later; the rest goes into .venv."""

from __future__ import annotations

import signal
import sys

if __name__ == "__main__":  # first of all, so that Ctrl-C never gives a traceback

    def interrupt(*_: object) -> None:
        sys.excepthook = sys.unraisablehook = lambda *_: None  # whatever a library makes of it
        raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)

import argparse
import contextlib
import errno
import hashlib
import os
import re
import runpy
import shutil
import subprocess
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
STAMP = "made-from.txt"  # the fingerprint, written last
MARK = "made-by-run.txt"  # written first: only a folder of our own is ever emptied
INSIDE = "--inside"  # how this script calls itself in the environment
_LIBRARIES = "Lib/site-packages" if os.name == "nt" else "lib/python*/site-packages"
_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.EPIPE)

# Each command: what it does, and the module that does it. Further arguments go to that module.
COMMANDS = {
    "book": ("execute every chapter and build the website; --serve shows it", "booktools.site"),
    "lab": ("open the notebooks in JupyterLab", "booktools.lab"),
    "slides": ("make a deck of slides for each chapter", "booktools.slides"),
    "pdf": ("print the whole book as one PDF; needs Chromium", "booktools.pdf"),
    "assign": ("make a course folder with the assignments' handouts", "assessment.assign"),
    "mark": ("mark a class; this runs the students' code", "assessment.mark"),
    "exam": ("write an exam paper and its mark scheme; needs Chromium", "assessment.exams"),
    "test": ("run the tests and every chapter, with pytest", "booktools.testing"),
    "newest": ("run the package's quick tests on the newest libraries", "booktools.newest"),
    "lint": ("run ruff and mypy", "booktools.lint"),
    "study": ("regenerate the stored simulation studies", "lswbook.studies"),
    "tune": ("choose the default method's constants", "benchmarks.tuning"),
    "accuracy": ("score the default method on real collections", "benchmarks.accuracy"),
    "bench": ("time lswbook against its peers", "benchmarks"),
}


def fingerprint(requirements: str = "requirements.txt") -> str:
    """Sum up what the environment was made from. It also breaks if the folder moves."""
    parts = [(ROOT / name).read_bytes() for name in (requirements, "pyproject.toml")]
    return hashlib.sha256(b"\0".join([*parts, os.fsencode(ROOT)])).hexdigest()


def environment_python(folder: Path | None = None, requirements: str = "requirements.txt") -> Path:
    """Return the Python of an environment, which is made afresh if it is missing or out of date."""
    folder = folder or VENV
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    wanted = fingerprint(requirements)
    if python.exists() and _text(folder / STAMP) == wanted:
        return python
    running = Path(sys.prefix).resolve() == folder.resolve()
    linked = folder.is_symlink() or folder.resolve() != folder.parent.resolve() / folder.name
    if not linked and _looks_abandoned(folder, requirements):
        _adopt(folder)
    known = (folder / MARK).is_file() or (folder / STAMP).is_file()
    if not (running or linked) and _is_ours(folder):
        print(f"Making {folder.name}. This takes a few minutes, once.", flush=True)
        _empty(folder)
        _create(folder)
    elif known and python.exists():
        print(f"Updating {folder.name}.", flush=True)
        if not any(folder.glob(f"{_LIBRARIES}/pip-*.dist-info/RECORD")):
            _create(folder.resolve())
    else:
        sys.exit(
            f"{folder} is not an environment that run.py made, so it was left as it is.\n"
            "Move it away and run this again. To use it instead, activate it, run "
            f"pip install -r {requirements}, and put --no-venv before the command."
        )
    install = [str(python), "-m", "pip", "install", "--quiet", "-r", requirements]
    if subprocess.call(install, cwd=ROOT):
        sys.exit(f"pip could not install {requirements}. Mend the cause above and run this again.")
    (folder / STAMP).write_text(wanted, encoding="utf-8")
    return python


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def _is_ours(folder: Path) -> bool:
    """Say whether there is nothing to lose here but what this script made."""
    if not folder.is_dir():
        return not folder.exists()
    if (folder / MARK).is_file() or {path.name for path in folder.iterdir()} <= {".DS_Store"}:
        return True
    # Version 0.1.0 left no mark, and also stamped a user's own environment if it ran in one.
    return (folder / STAMP).is_file() and _made_with_clear(folder)


def _made_with_clear(folder: Path) -> bool:
    """Say whether an environment was made as version 0.1.0 made them, which few people do."""
    return bool(re.search(r"(?m)^command = .* --clear ", _text(folder / "pyvenv.cfg")))


def _looks_abandoned(folder: Path, requirements: str) -> bool:
    """Say whether this could be what version 0.1.0 left when pip failed or was interrupted."""
    if (folder / STAMP).exists() or not _made_with_clear(folder):
        return False
    listed = re.findall(r"(?m)^\w[\w.-]*", _text(ROOT / requirements))
    ours = {name.lower().replace("-", "_") for name in [*listed, "pip", "setuptools", "lswbook"]}
    asked_for = {
        path.parent.name.partition("-")[0].lower()
        for path in folder.glob(f"{_LIBRARIES}/*.dist-info/REQUESTED")
    }
    return asked_for <= ours


def _adopt(folder: Path) -> None:
    """Take on a folder that is probably ours, on terms that let us add to it but never empty it."""
    settings = folder / "pyvenv.cfg"
    settings.write_bytes(settings.read_bytes().replace(b" --clear ", b" "))
    (folder / STAMP).touch()


def _empty(folder: Path) -> None:
    """Leave only the mark, so that the folder is known as ours wherever the work stops."""
    folder.mkdir(exist_ok=True)
    (folder / MARK).write_text("run.py made this folder, and may empty it.\n", encoding="utf-8")
    (folder / STAMP).unlink(missing_ok=True)
    for path in folder.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path.name != MARK:
            path.unlink()


def _create(folder: Path) -> None:
    try:
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(
            f"Could not make {folder.name}: {error}\nOn Debian or Ubuntu, install python3-venv."
        )


def main(arguments: list[str]) -> int:
    """Run one command and return its exit status."""
    if arguments[:1] == [INSIDE]:
        return _run_module(*arguments[1:])
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"  {name:10}{text}" for name, (text, _) in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--no-venv", action="store_true", help="use this Python as it is")
    parser.add_argument("command", choices=COMMANDS)
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="passed on to the command")
    options = parser.parse_args(arguments)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Python 3.11 or later is needed; this is {sys.version.split()[0]}.")

    if options.no_venv:
        python = Path(sys.executable)
    elif options.command == "newest":
        python = environment_python(ROOT / ".venv-newest", "requirements-newest.txt")
    else:
        python = environment_python()
    environment = {
        **os.environ,
        "PATH": os.pathsep.join([str(python.parent), os.environ.get("PATH", "")]),
        "PYTHONPATH": str(ROOT),  # the chapters import this checkout's lswbook and no other
        "PYTHONUTF8": "1",
        "LSWBOOK_CALLED_FROM": os.getcwd(),  # where the user's relative paths start
        "JUPYTER_PREFER_ENV_PATH": "1",  # and run in this Python, whatever kernels the user has
    }
    command = [python, ROOT / "run.py", INSIDE, COMMANDS[options.command][1], *options.rest]
    # Ctrl-C is held back until the new Python is ready for it.
    hold = None if os.name == "nt" else lambda: _mask_interrupts(signal.SIG_BLOCK)
    process = subprocess.Popen(command, cwd=ROOT, env=environment, preexec_fn=hold)
    signal.signal(signal.SIGTERM, lambda *_: process.terminate())
    signal.signal(
        signal.SIGINT, signal.SIG_IGN
    )  # the command gets it too, and stops in its own time
    status = process.wait()
    return status if status >= 0 else 128 - status  # as a shell reports a signal


def _mask_interrupts(how: int) -> None:
    signal.pthread_sigmask(how, [signal.SIGINT])


def _run_module(module: str, *arguments: str) -> int:
    """Do as ``python -m`` does, but within this script's care for Ctrl-C and a full disk."""
    if os.name != "nt":
        _mask_interrupts(signal.SIG_UNBLOCK)
    sys.argv[1:] = arguments
    runpy.run_module(module, run_name="__main__", alter_sys=True)
    return 0


def without_traceback(arguments: list[str]) -> int:
    """Run `main`, and report a fault of the disk in one line."""
    try:
        try:
            return main(arguments)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        if error.errno not in _DISK_FAULTS:
            raise
        # Python would try the buffer again at exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if error.errno != errno.EPIPE:  # as after `| head`
            with contextlib.suppress(OSError):
                place = error.filename or "Cannot write the output"
                print(f"run.py: {place}: {error.strerror}.", file=sys.stderr)
        return 1


if __name__ == "__main__":
    sys.exit(without_traceback(sys.argv[1:]))
