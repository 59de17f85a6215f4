"""What the running application serves: practice, one exam folder, or a whole course."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flask import Flask, abort, current_app, request, url_for

from quizgen.course.assessments import Assessment, assessments
from quizgen.course.class_list import unfollowed_ids, write_copy
from quizgen.course.folder import Course
from quizgen.course.job_queue import Action, enqueue
from quizgen.course.runner import Runner
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.question.loading.bank import Bank, load_bank
from quizgen.store.policy import load_policy
from quizgen.web.cures import in_page_terms
from quizgen.web.served_exam import ServedExam


class CourseSite:
    def __init__(self, course: Course) -> None:
        self.course = course
        self.lock = threading.RLock()
        """Writers to ``course.db`` queue here, because SQLite's own wait sleeps for longer and longer."""
        self.runner = Runner(course)
        self.installed = load_bank()
        self.bank_fault = ""
        """Why the course's own questions could not be loaded, if they could not."""
        self._bank, self._stamp = self.installed, frozenset[object]()
        self._served: dict[Path, ServedExam] = {}
        self._loading = threading.Lock()

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """One transaction on ``course.db``, which is on the disk when the block ends."""
        with self.lock, self.course.writing() as database:
            yield database

    @contextmanager
    def changing_class(self) -> Iterator[Database]:
        """A transaction after which the exam folders and ``class.csv`` follow the class."""
        with self.lock:
            with self.writing() as database:
                yield database
                if assessments(self.course, database) or unfollowed_ids(database):
                    enqueue(database, "class")
            self.runner.wake()
            with self.course.database() as database:
                write_copy(self.course, database)

    def start(self, action: Action, assessment: str, **options: object) -> None:
        """Have a job done in the background."""
        with self.writing() as database:
            enqueue(database, action, assessment, **options)
        self.runner.wake()

    def bank(self) -> Bank:
        """The installed templates and the course's own, read again when those change."""
        with self._loading:
            if (stamp := self._questions_stamp()) != self._stamp:
                self._stamp = stamp
                try:
                    self._bank, self.bank_fault = load_bank([self.course.questions]), ""
                except QuizgenError as error:
                    self._bank, self.bank_fault = self.installed, str(error)
            return self._bank

    def served(self, assessment: Assessment) -> ServedExam:
        """The exam folder of an assessment that has been made."""
        path = assessment.folder.path
        if path not in self._served:
            with self._loading:
                if path not in self._served:
                    self._served[path] = ServedExam(assessment.folder, ())
        return self._served[path]

    def forget(self, assessment: Assessment) -> None:
        self._served.pop(assessment.folder.path, None)

    def _questions_stamp(self) -> frozenset[object]:
        stamp = set()
        for path in self.course.questions.rglob("*"):
            try:
                status = path.stat()
            except OSError:
                continue
            stamp.add((path, status.st_mtime_ns, status.st_size, status.st_ino))
        return frozenset(stamp)


@dataclass(frozen=True, slots=True)
class Site:
    bank: Bank
    """The templates to practise on: those installed or given by ``--bank``, never a paper's own folders."""
    url: str
    """The public address, if the lecturer gave one."""
    served: ServedExam | None = None
    """The exam folder, if one is served alone."""
    course: CourseSite | None = None


def current_site(app: Flask | None = None) -> Site:
    site: Site = (app or current_app).extensions["quizgen"]
    return site


def course_site(app: Flask | None = None) -> CourseSite:
    return current_site(app).course or abort(404)


def practice_is_on() -> bool:
    """Say whether the exam that is served alone, if there is one, allows practice."""
    if (served := current_site().served) is None:
        return True
    with served.reading() as marks_db:
        return load_policy(marks_db).allows_practice()


def public_link(endpoint: str, **values: Any) -> str:
    """A whole address, to send to somebody."""
    base = current_site().url or request.url_root.rstrip("/")
    return base + url_for(endpoint, **values).removeprefix(request.script_root)


def is_private() -> bool:
    """Whether links would open on this computer alone."""
    return bool(re.match(r"https?://(localhost|127\.[0-9.]+|\[::1\])[:/]", public_link("home")))


def tidied(message: str) -> str:
    """A message with its files named from the course's folder, and its cures as the pages offer them."""
    if (site := current_site().course) is None:
        return message
    inside = message.replace(f"{site.course.path}{os.sep}", "")
    return in_page_terms(re.sub(r"incoming[/\\][0-9a-f]{32}[/\\][0-9]+[/\\]", "", inside))
