"""Loading what students will ask for before they do, since a whole class starts an exam at once."""

import gc
import threading
import time
from weakref import WeakKeyDictionary

from flask import Flask

from quizgen.course.assessments import assessments
from quizgen.errors import QuizgenError
from quizgen.store.policy import load_policy
from quizgen.web.served_exam import LoadedExam, ServedExam
from quizgen.web.site import course_site

_BETWEEN_ROUNDS = 5
"""Seconds."""


class Warmer:
    def __init__(self, app: Flask) -> None:
        self._app, self._site = app, course_site(app)
        self._ready: WeakKeyDictionary[ServedExam, LoadedExam] = WeakKeyDictionary()

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()

    def warm(self) -> bool:
        """Load what is published, and lay out the exams that are not over. Says whether any was new."""
        with self._site.course.database() as database:
            every = assessments(self._site.course, database).values()
        new = False
        for assessment in (each for each in every if each.published and each.is_made):
            try:
                served = self._site.served(assessment)
                loaded = served.loaded()
                with served.reading() as marks_db:
                    over = load_policy(marks_db).is_over()
            except QuizgenError:
                # Its own pages say why.
                continue
            if self._ready.get(served) is not loaded:
                if assessment.kind == "online" and not over:
                    loaded.prepare(seconds=120)
                self._ready[served], new = loaded, True
        return new

    def _run(self) -> None:
        while True:
            try:
                if self.warm():
                    # These many small objects stay, and looking through them for rubbish stalls requests.
                    gc.freeze()
            except QuizgenError as error:
                self._app.logger.error("%s", error)
            time.sleep(_BETWEEN_ROUNDS)
