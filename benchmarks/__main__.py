"""Every benchmark: ``python -m benchmarks [PART]…``, where a part is one of the names in ``PARTS``."""

import compileall
import os
import platform
import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import question_bank
import quizgen
from benchmarks import course, serving
from benchmarks.backup import backing_up
from benchmarks.board import board
from benchmarks.commands import (
    CLASS,
    ROUNDS,
    at_scale,
    marking,
    overriding,
    papers_first,
    starting,
    typesetting,
)
from benchmarks.importing import importing
from benchmarks.practice import practice
from benchmarks.record import record
from benchmarks.timing import say


def web(_: Path) -> None:
    for name, figure in serving.measure().items():
        say(f"serve: {name}", f"{figure:.4g}")


def papers(scratch: Path) -> None:
    """``QUIZGEN_ROUNDS`` and ``QUIZGEN_COPIES`` set its size."""
    papers_first(scratch, int(os.getenv("QUIZGEN_COPIES", CLASS)), int(os.getenv("QUIZGEN_ROUNDS", ROUNDS)))


def in_a_course(_: Path) -> None:
    for name, figure in course.measure().items():
        say(name, figure)


PARTS: dict[str, Callable[[Path], None]] = {
    "starting": starting,
    "typesetting": typesetting,
    "papers": papers,
    "scale": at_scale,
    "marking": marking,
    "override": overriding,
    "web": web,
    "practice": practice,
    "importing": importing,
    "course": in_a_course,
    "record": record,
    "board": board,
    "backup": backing_up,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - PARTS.keys():
        raise SystemExit(f"There is no part '{min(unknown)}'. Choose from: {', '.join(PARTS)}.")
    # As pip leaves an installed package.
    for package in (quizgen, question_bank):
        compileall.compile_dir(package.__path__[0], quiet=1)
    say("machine", f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    say(
        "its speed: sum(n * n for n in range(10000))",
        f"{min(timeit.repeat('sum(n * n for n in range(10000))', number=100)) * 10:.2f} ms",
    )
    for part in sys.argv[1:] or PARTS:
        with TemporaryDirectory() as directory:
            PARTS[part](Path(directory))
