"""A course while it is being served: its writers' lock, its worker, its bank and its exam folders."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from quizgen.assessment.policy import Policy
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.backups import Copier
from quizgen.course.class_list import write_copy
from quizgen.course.folder import Course
from quizgen.course.following import follow, follow_all
from quizgen.course.job_queue import MOVING_MARKS, Action, enqueue
from quizgen.course.practice import switches
from quizgen.course.runner import Runner
from quizgen.course.students import students
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.operations.visibility import OpenWork, SetWork
from quizgen.question.loading.bank import Bank, load_bank
from quizgen.store.circumstances import load_circumstances
from quizgen.store.events import reason_if_locked
from quizgen.store.folder import Folder
from quizgen.store.marks_db import open_marks_db
from quizgen.store.register import Register
from quizgen.store.results import Results
from quizgen.store.served_exam import ServedExam


class CourseSite:
    def __init__(self, course: Course) -> None:
        self.course = course
        self.lock = threading.RLock()
        """Writers to ``course.db`` queue here, because SQLite's own wait sleeps for longer and longer."""
        self.runner = Runner(course)
        self.copier = Copier(course.path)
        self.installed = load_bank()
        self.bank_fault = ""
        """Why some of the course's own questions could not be loaded, if they could not."""
        self._bank, self._stamp = self.installed, frozenset[object]()
        self._served: dict[Path, ServedExam] = {}
        self._followed: dict[Path, tuple[str, int]] = {}
        self._loading = threading.Lock()

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """One transaction on ``course.db``, which is on the disk when the block ends."""
        with self.lock, self.course.writing() as database:
            yield database

    @contextmanager
    def changing_class(self) -> Iterator[Database]:
        """Open a transaction after which the folders follow the class at once, and their documents later."""
        with self.lock:
            with self.writing() as database:
                yield database
                if assessments(self.course, database):
                    enqueue(database, "class")
            follow_all(self.course)
            self.runner.wake()
            with self.course.database() as database:
                write_copy(self.course, database)

    def start(self, action: Action, assessment: str, **options: object) -> None:
        """Have a job done in the background."""
        why = ""
        if action in MOVING_MARKS:
            # The worker has nobody to ask, so the reason for moving signed marks is asked for now.
            with open_marks_db(Folder(self.course.assessments / assessment)) as marks_db:
                why = reason_if_locked(marks_db, str(options.get("reason", "")))
        with self.writing() as database:
            enqueue(database, action, assessment, why, **options)
        self.runner.wake()

    def bank(self) -> Bank:
        """The installed templates and the course's own, read again when those change."""
        with self._loading:
            if (stamp := self._questions_stamp()) != self._stamp:
                self._stamp = stamp
                try:
                    self._bank = load_bank([self.course.questions], strict=False)
                    self.bank_fault = " ".join(str(broken.error) for broken in self._bank.broken)
                except QuizgenError as error:
                    self._bank, self.bank_fault = self.installed, str(error)
            return self._bank

    def served(self, assessment: Assessment) -> ServedExam:
        """Return the exam folder of an assessment that has been made, in step with the course."""
        folder = assessment.folder
        served = self._served.get(folder.path) or self._served.setdefault(folder.path, ServedExam(folder))
        # A folder that is new, or has been restored or given new papers, may not know the class as it is.
        if self._followed.get(folder.path) != (state := _state(folder)):
            with suppress(QuizgenError):
                follow(self.course, assessment)
                self._followed[folder.path] = state
        return served

    def open_work(self) -> OpenWork:
        """Return the course's work as it bears on what students may see just now."""
        with self.course.database() as database:
            paused = switches(database).paused
            made = [
                assessment for assessment in assessments(self.course, database).values() if assessment.is_made
            ]
        work = []
        for assessment in made:
            served = self.served(assessment)
            try:
                policy = assessment.policy()
            except QuizgenError:
                # One whose policy cannot be read is taken to be open.
                policy = Policy(published=True)
            kind = policy.kind or (None if assessment.kind == "draft" else assessment.kind)
            work.append(SetWork(assessment.name, assessment.title, replace(policy, kind=kind), served))
        return OpenWork(work, paused)

    def practice_bank(self) -> Bank:
        """Return what practice offers. It has all the course's questions or none, so no gap betrays one."""
        with self.course.database() as database:
            return self.bank() if switches(database).own_questions else self.installed

    def results(self, assessment: Assessment) -> Results:
        """Return an assessment's results, under the IDs that the course's students have now.

        While marking is anonymous they are withheld, and only the folder's own results say how it stands.
        """
        served = self.served(assessment)
        with served.reading() as marks_db, self.course.database() as database:
            found = served.results(marks_db)
            ids = {student.key: who for who, student in students(database).items()}
            own = {row.candidate.id: ids.get(row.student) for row in Register(marks_db).everyone()}
            # These are by the student's own key, since one with no paper can be excused too.
            circumstances = load_circumstances(marks_db)
        found = replace(
            found, circumstances={ids[key]: given for key, given in circumstances.items() if key in ids}
        )
        if found.anonymous:
            return replace(found, students={}, attempts={}, displaced=(), unscanned={}, withheld=True)
        return replace(
            found,
            students={who: result for label, result in found.students.items() if (who := own.get(label))},
            attempts={who: attempts for label, attempts in found.attempts.items() if (who := own.get(label))},
            displaced=[who for label in found.displaced if (who := own.get(label))],
            strangers=[
                label for label in found.students if not own.get(label) and label not in found.unmatched
            ],
        )

    def forget(self, assessment: Assessment) -> None:
        self._served.pop(assessment.folder.path, None)
        self._followed.pop(assessment.folder.path, None)

    def forget_all(self) -> None:
        """Have every folder follow the class again, as after a restore."""
        self._followed.clear()

    def _questions_stamp(self) -> frozenset[object]:
        stamp = set()
        for path in self.course.questions.rglob("*"):
            try:
                status = path.stat()
            except OSError:
                continue
            stamp.add((path, status.st_mtime_ns, status.st_size, status.st_ino))
        return frozenset(stamp)


def _state(folder: Folder) -> tuple[str, int]:
    try:
        with folder.register() as register:
            return folder.digest(), register.revision() if register else 0
    except QuizgenError:
        return "", -1
