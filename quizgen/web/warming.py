"""Doing ahead of time what pages would otherwise wait for, since a whole class starts an exam at once."""

import gc
import threading
import time
from contextlib import suppress
from datetime import timedelta
from importlib import import_module

from flask import Flask

from quizgen.cures import speaking_for
from quizgen.errors import QuizgenError
from quizgen.marking.results import Marks
from quizgen.operations.visibility import SetWork, homework_keys
from quizgen.store.opening import notices_of
from quizgen.store.results import by_student
from quizgen.store.stored_marks import mark_again, stale_scripts
from quizgen.web.questions import prepare
from quizgen.web.site import course_site
from quizgen.web.staff.exam.report import analysis, report_names

_BETWEEN_ROUNDS = 5
"""Seconds."""
_FIRST_WAIT = 1.5
"""Seconds in which the first page has the interpreter to itself."""
_SETTLED = timedelta(seconds=30)
"""A script that was saved more lately than this is probably still being written."""
_MARKED_TOGETHER = 20
_IMPORTED_LATE = (
    "scipy.optimize",
    "scipy.special",
    "numpy.random",
    "quizgen.operations.report",
    "quizgen.lti.sender",
    "quizgen.lti.tool",
)
"""These are imported only when they are needed, so that the server starts sooner. LTI's need an extra."""


class Warmer:
    def __init__(self, app: Flask) -> None:
        self._app, self._site = app, course_site(app)

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()

    @speaking_for("course")
    def warm(self) -> bool:
        """Load each assessment, lay out coming exams, and mark what is stale. Say whether any was new."""
        new = False
        # An exam that is being sat comes first.
        for work in sorted(
            self._site.open_work().assessments, key=lambda work: not work.policy.stops_practice()
        ):
            # A folder that cannot be read says why on its own pages.
            with suppress(QuizgenError):
                new |= self._load(work)
                self._mark(work)
        return new

    @speaking_for("course")
    def warm_staff_pages(self) -> None:
        """Do what only the first visit to a lecturer's page would do: import, compile and lay out."""
        for name in self._app.jinja_env.list_templates(["html"]):
            self._app.jinja_env.get_template(name)
        for module in _IMPORTED_LATE:
            with suppress(ImportError):
                import_module(module)
        for work in self._site.open_work().assessments:
            with suppress(QuizgenError):
                report_names(loaded := work.served.loaded())
                notices_of(work.served.folder, loaded.exam, loaded.bank)

    def _load(self, work: SetWork) -> bool:
        loaded, policy = work.served.loaded(), work.policy
        wanted = (Warmer, policy.published and not policy.is_over())
        if wanted in loaded.derived:
            return False
        if policy.kind == "online" and wanted[1]:
            prepare(loaded, seconds=120)
        if policy.kind == "homework" and not policy.is_over():
            for variant in next(iter(loaded.exam.entries.values())).questions:
                homework_keys(work.served).fresh(variant)
        with work.served.reading() as marks_db:
            loaded.read_marks(marks_db)
            is_finished = policy.kind != "homework" and policy.is_over() and not stale_scripts(marks_db)
            if is_finished and (scripts := tuple(loaded.marks(marks_db).values())):
                report_names(loaded)
                analysis(loaded, *by_student(marks_db, loaded.exam, Marks(scripts, (), ())))
        loaded.derived[wanted] = True
        return True

    def _mark(self, work: SetWork) -> None:
        with work.served.reading() as marks_db:
            if stale := stale_scripts(marks_db):
                saved, recently = marks_db.last_saved("online"), work.policy.now - _SETTLED
                settled = sorted(who for who in stale if saved.get(who, recently) <= recently)
                for start in range(0, len(settled), _MARKED_TOGETHER):
                    loaded = work.served.loaded()
                    mark_again(marks_db, loaded.exam, loaded.bank, settled[start : start + _MARKED_TOGETHER])

    def _run(self) -> None:
        time.sleep(_FIRST_WAIT)
        while True:
            try:
                # A command may have put a job on the list.
                self._site.runner.wake()
                if self.warm():
                    self.warm_staff_pages()
                    # These many small objects stay, and looking through them for rubbish stalls requests.
                    gc.freeze()
            except QuizgenError as error:
                self._app.logger.error("%s", error)
            time.sleep(_BETWEEN_ROUNDS)
