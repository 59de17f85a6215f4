"""A class uses three assessments of a course while papers are typeset. Then the server is killed.

``python -m benchmarks.course N`` runs it for a class of N.
"""

import json
import statistics
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import ASSETS, Browser
from benchmarks.made_course import PAPER, add_assessment, is_busy, serving, with_class
from benchmarks.student import EXAM, HOMEWORK, Student
from quizgen.assessment.policy import Policy
from quizgen.course.assessments import assessments
from quizgen.course.folder import Course
from quizgen.course.students import link_tokens
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db

_HOMEWORK = (("gravity-wall", "pile-load-test"), ("cantilever-wall", "strip-settlement-spt"))
_ARRIVING = 30
_HEAD_START = 15
_BETWEEN_LOOKS = 30
_BEFORE_THE_KILL = 3
"""All in seconds."""


def measure(size: int = 300) -> dict[str, str]:
    with TemporaryDirectory() as scratch, ThreadPoolExecutor(size + 1) as pool:
        course = make_course(Path(scratch, "course"), size)
        exams = {name: Folder(course.assessments / name).load() for name in (EXAM, *HOMEWORK)}
        with course.database() as database:
            tokens = link_tokens(database)
        with serving(course) as server:
            time.sleep(_HEAD_START)
            students = [Student(who, f"/s/{tokens[who]}", Browser(server.port), exams) for who in tokens]
            lecturer, done, start = Browser(server.port), threading.Event(), time.monotonic()
            arrivals = {each: start + _ARRIVING * number / size for number, each in enumerate(students)}
            lecturing = pool.submit(_lecture, lecturer, server.sign_in, done)
            used = server.processor_seconds()
            errors = _all(pool, students, lambda each: each.work(arrivals[each]))
            done.set()
            figures = _figures([lecturer, *(each.browser for each in students)], time.monotonic() - start)
            errors += filter(None, [lecturing.exception()])
            figures["the server's processor time"] = f"{server.processor_seconds() - used:.0f} s"
            figures["papers typeset meanwhile"] = str(_papers(course))

            for each in students:
                # The server drops a connection that has been idle for long, and a browser makes another.
                each.browser.connection.close()
            errors += _all(pool, students, Student.open_second_attempt)
            threading.Timer(_BEFORE_THE_KILL, server.process.kill).start()
            errors += _all(pool, students, Student.save_until_cut_off)
        with serving(course):
            kept = _kept(course, students)
            while is_busy(course):
                time.sleep(1)
        with course.database() as database:
            asked = size * sum(each.kind == "printed" for each in assessments(course, database).values())
        return figures | {
            "errors": f"{len(errors)}{f', such as {errors[0]!r}' if errors else ''}",
            "acknowledged before the kill, and lost": f"{kept.count(False)} of {len(kept)}",
            "papers there after the restart": f"{_papers(course)} of {asked}",
        }


def make_course(path: Path, size: int) -> Course:
    course, closes = with_class(path, size), datetime.now(UTC) + timedelta(days=1)
    add_assessment(course, EXAM, PAPER, Policy(kind="online", published=True, closes=closes, duration=120))
    homework = Policy(kind="homework", published=True, closes=closes, attempts=2, verdicts="at once")
    for name, questions in zip(HOMEWORK, _HOMEWORK, strict=True):
        add_assessment(course, name, questions, homework)
    return course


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
    form = {f"slot#{name}": json.dumps({"template": name}) for name in PAPER}
    form |= {f"marks#{name}": "" for name in PAPER} | {"make": "printed"}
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


def _papers(course: Course) -> int:
    return len(list(course.assessments.glob("printed-*/papers/*.pdf")))


if __name__ == "__main__":
    for what, figure in measure(*map(int, sys.argv[1:2])).items():
        print(f"{what:<52}{figure}")
