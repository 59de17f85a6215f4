"""Practice under a student's link. Their progress is kept in the course, and so follows them about."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import abort, request

from quizgen.operations.visibility import OpenWork
from quizgen.practice.storage import PracticeLog
from quizgen.practice.visibility import Visibility
from quizgen.question.loading.bank import Bank
from quizgen.question.variant import Variant
from quizgen.records import cached_property
from quizgen.store.work import fingerprint
from quizgen.web.context import context, this_student
from quizgen.web.practice.store import MarkedMistake, PracticeStore
from quizgen.web.site import course_site
from quizgen.web.student.marked_mistakes import marked_mistakes


class CoursePracticeStore(PracticeStore):
    in_course = True

    def __init__(self, open_work: OpenWork) -> None:
        self._open_work, self._site = open_work, course_site()
        # Students are told that the lecturer sees only averages, so viewing as one shows an empty log.
        self._who = "" if context().viewing else this_student().id
        self.owner = fingerprint(this_student().key)
        self.may_hold_back = bool(open_work.homework)

    def bank(self) -> Bank:
        return self._bank

    @cached_property
    def _bank(self) -> Bank:
        return self._site.practice_bank()

    def visibility(self, variant: Variant) -> Visibility:
        return self._open_work.visibility(variant)

    def marked_mistakes(self) -> list[MarkedMistake]:
        return marked_mistakes(self._open_work)

    @contextmanager
    def reading(self) -> Iterator[PracticeLog]:
        with self._site.course.database() as database:
            yield PracticeLog(database, self._who)

    @contextmanager
    def writing(self) -> Iterator[PracticeLog]:
        with self._site.writing() as database:
            yield PracticeLog(database, self._who)


def admit() -> None:
    if request.blueprint == "student.practice":
        if not (open_work := course_site().open_work()).practice_is_on:
            abort(403, "Practice is off while an exam is being held. Your progress is kept.")
        context().practice_store = CoursePracticeStore(open_work)
