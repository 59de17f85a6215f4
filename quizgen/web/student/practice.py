"""Practice under a student's link. Their progress is kept in the course, and so follows them about."""

from collections.abc import Callable

from flask import abort, request

from quizgen.course.practice import load_mock, load_record, save_mock, save_record
from quizgen.operations.visibility import OpenWork
from quizgen.practice.mock import Mock
from quizgen.practice.record import Record
from quizgen.practice.visibility import Visibility
from quizgen.question.loading.bank import Bank
from quizgen.question.variant import Variant
from quizgen.store.work import fingerprint
from quizgen.web.context import context, this_student
from quizgen.web.once import is_first_sending
from quizgen.web.practice.store import PracticeStore, Scores
from quizgen.web.site import course_site


class _CoursePracticeStore(PracticeStore):
    on_server = True

    def __init__(self, open_work: OpenWork, who: str) -> None:
        self._open_work, self._site, self._who = open_work, course_site(), who
        self.owner = fingerprint(this_student().key)

    def bank(self) -> Bank:
        return self._site.practice_bank()

    def visibility(self, variant: Variant) -> Visibility:
        return self._open_work.visibility(variant)

    def record(self) -> Record:
        with self._site.course.database() as database:
            return load_record(database, self._who)

    def remember(self, scores: Scores) -> None:
        with self._site.writing() as database:
            if not is_first_sending(database):
                return
            record = load_record(database, self._who)
            for topic, score in scores:
                record.add(topic, score)
            save_record(database, self._who, record)

    def mock(self) -> Mock | None:
        with self._site.course.database() as database:
            return load_mock(database, self._who)

    def change_mock(self, change: Callable[[Mock | None], Mock]) -> Mock:
        with self._site.writing() as database:
            mock = change(load_mock(database, self._who))
            save_mock(database, self._who, mock)
        return mock


def admit() -> None:
    if request.blueprint == "student.practice":
        if not (open_work := course_site().open_work()).practice_is_on:
            abort(403, "Practice is off while an exam is being held. Your progress is kept.")
        context().practice_store = _CoursePracticeStore(open_work, this_student().id)
