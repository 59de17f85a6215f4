"""A class uses three assessments of a course while papers are typeset. Then the server is killed.

``python -m benchmarks.course N`` runs it for a class of N.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import ASSETS, Browser, find
from benchmarks.student import EXAM, HOMEWORK, Student
from quizgen.assessment.attempt import Homework
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.policy import Policy
from quizgen.course.assessments import Kind, assessments, new_assessment, save_assessment
from quizgen.course.folder import Course, open_course
from quizgen.course.job_queue import active_jobs
from quizgen.course.students import link_tokens, put_students
from quizgen.operations.generate import generate
from quizgen.operations.homework import set_homework
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import save_policy

_PAPER = (
    "footing-vhm",
    "raft-elastic-settlement",
    "layered-settlement",
    "pile-sand-and-clay",
    "monopile-design",
)
"""The questions of ``foundation-engineering``."""
_HOMEWORK = (("gravity-wall", "pile-load-test"), ("cantilever-wall", "strip-settlement-spt"))
_ARRIVING = 30
_HEAD_START = 15
_BETWEEN_LOOKS = 30
_BEFORE_THE_KILL = 3
"""All in seconds."""


@dataclass(frozen=True)
class _Server:
    process: "subprocess.Popen[str]"
    port: int
    sign_in: str


def measure(size: int = 300) -> dict[str, str]:
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(size + 1) as pool:
        course = make_course(Path(scratch, "course"), size)
        exams = {name: Folder(course.assessments / name).load() for name in (EXAM, *HOMEWORK)}
        with course.database() as database:
            tokens = link_tokens(database)
        with _server(course) as server:
            time.sleep(_HEAD_START)
            students = [Student(who, f"/s/{tokens[who]}", Browser(server.port), exams) for who in tokens]
            lecturer, done, start = Browser(server.port), threading.Event(), time.monotonic()
            arrivals = {each: start + _ARRIVING * number / size for number, each in enumerate(students)}
            lecturing = pool.submit(_lecture, lecturer, server.sign_in, done)
            used = _processor_seconds(server)
            errors = _all(pool, students, lambda each: each.work(arrivals[each]))
            done.set()
            figures = _figures([lecturer, *(each.browser for each in students)], time.monotonic() - start)
            errors += filter(None, [lecturing.exception()])
            figures["the server's processor time"] = f"{_processor_seconds(server) - used:.0f} s"
            figures["papers typeset meanwhile, with their cribs"] = str(_papers(course))

            for each in students:
                # The server drops a connection that has been idle for long, and a browser makes another.
                each.browser.connection.close()
            errors += _all(pool, students, Student.open_second_attempt)
            threading.Timer(_BEFORE_THE_KILL, server.process.kill).start()
            errors += _all(pool, students, Student.save_until_cut_off)
        with _server(course):
            kept = _kept(course, students)
            while _is_busy(course):
                time.sleep(1)
        with course.database() as database:
            asked = size * sum(each.kind == "printed" for each in assessments(course, database).values())
        return figures | {
            "errors": f"{len(errors)}{f', such as {errors[0]!r}' if errors else ''}",
            "acknowledged before the kill, and lost": f"{kept.count(False)} of {len(kept)}",
            "papers there after the restart": f"{_papers(course)} of {asked}",
        }


def make_course(path: Path, size: int) -> Course:
    course = open_course(path)
    people = [Candidate(f"s{number:04}", f"Sample {number}") for number in range(size)]
    with course.writing() as database:
        put_students(database, people)
    closes = datetime.now(UTC) + timedelta(days=1)
    for name, questions in zip((EXAM, *HOMEWORK), (_PAPER, *_HOMEWORK), strict=True):
        kind: Kind = "online" if name == EXAM else "homework"
        with course.writing() as database:
            made = replace(new_assessment(course, database, name), kind=kind, published=True)
            save_assessment(database, made)
        slots = "".join(f'[[question]]\ntemplate = "{each}"\n' for each in questions)
        made.paper_file.write_text(f'title = "{name}"\n{slots}', encoding="utf-8")
        generate(made.paper_file, roster=people, out=made.folder.path, seed=1, pdf=False)
        if kind == "homework":
            set_homework(made.folder.path, Homework(attempts=2, verdicts="at once"))
        with open_marks_db(made.folder) as marks_db:
            save_policy(marks_db, Policy(closes=closes, duration=120 if kind == "online" else 0))
    return course


@contextmanager
def _server(course: Course) -> Iterator[_Server]:
    command = [sys.executable, "-m", "quizgen", "course", str(course.path), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            assert process.stdout
            line = process.stdout.readline()
            yield _Server(process, int(find(r":(\d+)/", line)), find(r"(/sign-in/\w+)", line))
        finally:
            process.terminate()


def _all(
    pool: ThreadPoolExecutor, students: Sequence[Student], act: Callable[[Student], None]
) -> list[object]:
    """What went wrong, for each student for whom something did."""
    acts = [pool.submit(act, each) for each in students]
    return [error for each in acts if (error := each.exception())]


def _lecture(browser: Browser, sign_in: str, done: threading.Event) -> None:
    """Make one printed exam after another until the students are ``done``, and watch over the online one."""
    ask, exam = partial(browser.ask, "the lecturer's other pages"), f"/assessments/{EXAM}/exam"
    ask(sign_in, status=303)
    form = {f"slot#{name}": json.dumps({"template": name}) for name in _PAPER}
    form |= {f"marks#{name}": "" for name in _PAPER} | {"make": "printed"}
    looks = time.monotonic() + _BETWEEN_LOOKS
    for number in count(1):
        ask("/new", form | {"title": f"printed-{number}"}, status=303)
        while json.loads(ask(f"/jobs?of=printed-{number}"))["active"]:
            if done.wait(1):
                return
            if time.monotonic() > looks:
                browser.ask("the lecturer's list of candidates", f"{exam}/")
                ask(f"{exam}/announcements", {"text": f"It is {time.ctime()}."}, status=303)
                looks = time.monotonic() + _BETWEEN_LOOKS


def _figures(browsers: Sequence[Browser], seconds: float) -> dict[str, str]:
    by_kind: dict[str, list[float]] = defaultdict(list)
    for browser in browsers:
        for kind, times in browser.seconds.items():
            by_kind[kind] += times
    # The many small files would flatter the percentile.
    every = [each for kind, times in by_kind.items() if kind != ASSETS for each in times]
    figures = {f"  {kind}": _spread(times) for kind, times in sorted(by_kind.items())}
    return figures | {f"all but {ASSETS}, in {seconds:.0f} s": _spread(every)}


def _spread(seconds: Sequence[float]) -> str:
    ordered = sorted(1000 * each for each in seconds)
    median, p95 = statistics.median(ordered), ordered[len(ordered) * 95 // 100]
    return f"{len(ordered)} requests; median {median:.0f}, p95 {p95:.0f}, slowest {ordered[-1]:.0f} ms"


def _kept(course: Course, students: Sequence[Student]) -> list[bool]:
    kept = []
    for name in (EXAM, *HOMEWORK):
        with open_marks_db(Folder(course.assessments / name)) as marks_db:
            for told in (told for each in students for paper, told in each.told if paper == name):
                kept += told.kept(marks_db)
    return kept


def _processor_seconds(server: _Server) -> float:
    """Its own, without the typesetting's. It is known only on Linux."""
    if not (status := Path(f"/proc/{server.process.pid}/stat")).exists():
        return math.nan
    return sum(map(int, status.read_text().rpartition(")")[2].split()[11:13])) / os.sysconf("SC_CLK_TCK")


def _papers(course: Course) -> int:
    return len(list(course.assessments.glob("printed-*/papers/*.pdf")))


def _is_busy(course: Course) -> bool:
    with course.database() as database:
        return bool(active_jobs(database))


if __name__ == "__main__":
    for what, figure in measure(*map(int, sys.argv[1:2])).items():
        print(f"{what:<52}{figure}")
