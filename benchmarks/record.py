"""A course at the end of its term: starting, every page, and correcting an ID.

``python -m benchmarks.record N DIR`` runs it for a class of N, and keeps the course in DIR for the next run.
"""

import html
import random
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from urllib.parse import parse_qs, urljoin, urlsplit

from werkzeug.routing import MapAdapter

from benchmarks.browser import Browser
from benchmarks.made_course import PAPER, Server, add_assessment, is_busy, serving, with_class
from benchmarks.timing import say
from quizgen.assessment.policy import Policy
from quizgen.course.folder import Course, open_course
from quizgen.course.students import link_tokens
from quizgen.marking.scripts import Decision
from quizgen.marking.simulation import simulated_script
from quizgen.progress import ignore
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.open_exam import open_exam
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.work import Draft, OnlineWork
from quizgen.web.app import create_course_app

_HOMEWORK = (
    ("gravity-wall", "pile-load-test"),
    ("cantilever-wall", "strip-settlement-spt"),
    ("compaction", "tank-consolidation"),
    ("ec7-strip-footing", "site-investigation"),
    ("infinite-slope", "pile-group-overturning"),
    ("permeability", "monopile-capacity"),
    ("shear-box", "ec7-bored-pile"),
    ("anchored-wall", "wall-with-seepage"),
)
_WORDS = "A few sentences. " * 30
_LINK = re.compile(r'<a [^>]*href="([/?][^"#]*)')
_DOWNLOAD = re.compile(r"\.(?:csv|xlsx|zip|pdf)$")
_SLOWEST = 8
_IDLE = 0.1
"""The server has finished loading when it uses less than this share of a core."""


class _Cost(NamedTuple):
    seconds: float
    processor: float
    """The server's own seconds."""

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s ({self.processor:.2f} s of CPU)"


def record(scratch: Path, size: int = 300, kept: Path | None = None) -> None:
    made = kept or scratch / "made"
    if not made.exists():
        _make_term(made, size)
    course = open_course(Path(shutil.copytree(made, scratch / "course")))
    with course.database() as database:
        who, token = next(iter(link_tokens(database).items()))
    routes = create_course_app(scratch / "empty").url_map.bind("localhost")
    start = time.perf_counter()
    with serving(course) as server:
        lecturer = Browser(server.port)
        lecturer.ask("", server.sign_in, status=303)
        if lecturer.ask("", "/").count(f"{size} of {size}") < len(_HOMEWORK) + 2:
            raise SystemExit("The first page does not count every assessment's scripts.")
        say(
            "from starting to the first page",
            str(_Cost(time.perf_counter() - start, server.processor_seconds())),
        )
        _wait_until_idle(server)
        say("  and until all is loaded", f"{server.processor_seconds():.1f} s of CPU")
        lecturer.connection.close()
        for whose, browser, home in (
            ("staff", lecturer, "/"),
            ("student", Browser(server.port), f"/s/{token}/"),
        ):
            costs = sorted(_crawl(server, browser, routes, home), reverse=True)
            say(f"{len(costs)} {whose} pages, each opened once: the median", str(costs[len(costs) // 2][0]))
            for cost, path in costs[:_SLOWEST]:
                say(f"  {path.replace(token, '…')[:49]}", str(cost))
        lecturer.connection.close()
        _correct_an_id(course, server, lecturer, who)


def _make_term(path: Path, size: int) -> None:
    """Everyone has answered everything. The last homework is open, and the last exam's prose is unmarked."""
    course, now = with_class(path, size), datetime.now(UTC)
    homework = Policy(
        kind="homework", published=True, closes=now + timedelta(days=3650), attempts=2, verdicts="at once"
    )
    for number, questions in enumerate(_HOMEWORK, 1):
        folder = add_assessment(course, f"homework-{number}", questions, homework)
        is_over = number < len(_HOMEWORK)
        _sit(folder, mark_prose=is_over, then=partial(replace, closes=now) if is_over else replace)
    for name, released in (("midterm", True), ("final", False)):
        folder = add_assessment(course, name, PAPER, Policy(kind="online", published=True))
        _sit(folder, mark_prose=released, then=partial(replace, closed=True, released=released))


def _sit(folder: Folder, *, mark_prose: bool, then: Callable[[Policy], Policy]) -> None:
    """Everyone submits a script in which a fifth of the answers are wrong, and it is marked."""
    chance = random.Random(folder.path.name)
    with open_exam(folder.path, (), ignore) as opened:
        marks_db = opened.marks_db
        with marks_db.writing():
            for who, paper in opened.exam.students().items():
                prose = [item for item in paper.items() if not item.automatic]
                typed = simulated_script(paper, opened.bank.templates, chance, 0.2)
                typed |= {item.label: _WORDS for item in prose}
                work = OnlineWork(marks_db, who)
                work.save({label: (text, Draft().seen) for label, text in typed.items()})
                work.submit()
                for item in prose if mark_prose else ():
                    marks_db.decide(who, item.label, Decision(item.award(chance.random()), typed=_WORDS))
            save_policy(marks_db, then(load_policy(marks_db)))
        opened.publish(opened.mark())


def _wait_until_idle(server: Server) -> None:
    used = -1.0
    while server.processor_seconds() - used > 3 * _IDLE:
        used = server.processor_seconds()
        time.sleep(3)


def _timed(server: Server, ask: Callable[[], str]) -> tuple[_Cost, str]:
    start, used = time.perf_counter(), server.processor_seconds()
    text = ask()
    return _Cost(time.perf_counter() - start, server.processor_seconds() - used), text


def _crawl(server: Server, browser: Browser, routes: MapAdapter, home: str) -> Iterator[tuple[_Cost, str]]:
    """Follow the links from ``home``, to one page of each kind in each assessment."""
    waiting, kinds = [home], set()
    for address in waiting:
        parts = urlsplit(address)
        endpoint, values = routes.match(parts.path)
        kind = (endpoint, values.get("assessment"), values.get("attempt"), *sorted(parse_qs(parts.query)))
        if kind in kinds or _DOWNLOAD.search(parts.path) or not address.startswith(home):
            continue
        kinds.add(kind)
        cost, text = _timed(server, partial(browser.follow, address))
        yield cost, address
        waiting += (urljoin(address, html.unescape(link)) for link in _LINK.findall(text))


def _correct_an_id(course: Course, server: Server, lecturer: Browser, who: str) -> None:
    before = _markings(course)
    form = {"candidate": who, "id": "corrected", "name": "Sample 0", "email": ""}
    cost, _ = _timed(server, partial(lecturer.ask, "", "/class/student", form, status=303))
    say("correcting an ID", str(cost))
    cost, text = _timed(server, partial(lecturer.ask, "", "/gradebook"))
    if "corrected" not in text:
        raise SystemExit("The gradebook lacks the corrected ID.")
    say("  the gradebook, straight afterwards", str(cost))
    while is_busy(course):
        time.sleep(1)
    _wait_until_idle(server)
    say("  scripts marked again", f"{len(_markings(course) - before)} of {len(before)}")


def _markings(course: Course) -> set[tuple[str, int]]:
    """Return the numbers of the rows of stored marks. A script that is marked again gets a new row."""
    found = set()
    for path in course.assessments.iterdir():
        with open_marks_db(Folder(path)) as marks_db:
            found |= {(path.name, row) for (row,) in marks_db.connection.execute("SELECT rowid FROM marks")}
    return found


if __name__ == "__main__":
    with TemporaryDirectory() as directory:
        record(
            Path(directory),
            int(sys.argv[1]) if sys.argv[1:] else 300,
            Path(sys.argv[2]) if sys.argv[2:] else None,
        )
