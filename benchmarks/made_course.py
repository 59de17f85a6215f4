"""A course of bundled questions, and the real server on it, for the benchmarks of a course."""

import math
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.browser import find
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.policy import Policy
from quizgen.course.assessments import new_assessment, save_assessment
from quizgen.course.class_list import write_copy
from quizgen.course.folder import Course, open_course
from quizgen.course.following import follow
from quizgen.course.job_queue import active_jobs
from quizgen.course.students import put_students
from quizgen.operations.generate import generate
from quizgen.operations.homework import draw_attempts
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import save_policy

PAPER = (
    "footing-vhm",
    "raft-elastic-settlement",
    "layered-settlement",
    "pile-sand-and-clay",
    "monopile-design",
)
"""The questions of ``foundation-engineering``."""


@dataclass(frozen=True)
class Server:
    process: "subprocess.Popen[str]"
    port: int
    sign_in: str

    def processor_seconds(self) -> float:
        """Return its own time, without its worker's. That is known only on Linux."""
        if not (status := Path(f"/proc/{self.process.pid}/stat")).exists():
            return math.nan
        return sum(map(int, status.read_text().rpartition(")")[2].split()[11:13])) / os.sysconf("SC_CLK_TCK")


def with_class(path: Path, size: int) -> Course:
    course = open_course(path)
    with course.writing() as database:
        put_students(database, [Candidate(f"s{number:04}", f"Sample {number}") for number in range(size)])
        write_copy(course, database)
    return course


def add_assessment(course: Course, name: str, questions: Sequence[str], policy: Policy) -> Folder:
    """Make an assessment as the builder would, but with no PDFs."""
    with course.writing() as database:
        made = replace(new_assessment(course, database, name), kind=policy.kind or "printed")
        save_assessment(database, made)
    slots = "".join(f'[[question]]\ntemplate = "{template}"\n' for template in questions)
    made.paper_file.write_text(f'title = "{name}"\nmark_step = 0.5\n{slots}', encoding="utf-8")
    generate(made.paper_file, roster=course.class_list, out=made.folder.path, seed=name, pdf=False)
    follow(course, made)
    with open_marks_db(made.folder) as marks_db:
        save_policy(marks_db, policy)
    if policy.kind == "homework":
        draw_attempts(made.folder.path)
    return made.folder


@contextmanager
def serving(course: Course) -> Iterator[Server]:
    command = [sys.executable, "-m", "quizgen", "course", str(course.path), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            assert process.stdout
            line = process.stdout.readline()
            yield Server(process, int(find(r":(\d+)/", line)), find(r"(/sign-in/\w+)", line))
        finally:
            process.terminate()


def is_busy(course: Course) -> bool:
    with course.database() as database:
        return bool(active_jobs(database))
