"""What the running course serves, for its views to reach."""

import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from flask import Flask, current_app, g, request, url_for

from quizgen.assessment.candidate import Candidate
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.class_list import unfollowed_ids, write_copy
from quizgen.course.folder import Course
from quizgen.course.job_queue import Action, enqueue
from quizgen.course.runner import Runner
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.question.loading.bank import Bank, load_bank
from quizgen.web.course.cures import in_page_terms
from quizgen.web.served_exam import ServedExam
from quizgen.web.site import current_site


class CourseSite:
    def __init__(self, course: Course) -> None:
        self.course = course
        self.lock = threading.RLock()
        """Writers to ``course.db`` queue here, because SQLite's own wait sleeps for longer and longer."""
        self.runner = Runner(course)
        self.installed = load_bank()
        self.bank_fault = ""
        """Why the course's own questions could not be loaded, if they could not."""
        self.first_count: threading.Thread | None = None
        """What marks a large class for the first page, after a start."""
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


def course_site(app: Flask | None = None) -> CourseSite:
    site: CourseSite = (app or current_app).extensions["quizgen.course"]
    return site


def this_assessment() -> Assessment:
    """The one that ``<assessment>`` in the address names."""
    assessment: Assessment = g.assessment
    return assessment


def this_student() -> Candidate:
    """The holder of the ``<token>`` in the address."""
    student: Candidate = g.student
    return student


def public_link(endpoint: str, **values: Any) -> str:
    """A whole address, to send to somebody."""
    base = current_site().url or request.url_root.rstrip("/")
    return base + url_for(endpoint, **values).removeprefix(request.script_root)


def is_private() -> bool:
    """Whether links would open on this computer alone."""
    return bool(re.match(r"https?://(localhost|127\.[0-9.]+|\[::1\])[:/]", public_link("home")))


def tidied(message: str) -> str:
    """A message with its files named from the course's folder, and its cures as the pages offer them."""
    inside = message.replace(f"{course_site().course.path}{os.sep}", "")
    return in_page_terms(re.sub(r"incoming[/\\][0-9a-f]{32}[/\\][0-9]+[/\\]", "", inside))
