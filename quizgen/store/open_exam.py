"""An exam folder, held by one command for marking."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from quizgen.assessment.exam import Exam
from quizgen.cures import cure
from quizgen.errors import QuizgenError, listed, plural
from quizgen.files.bundles import TABLE_SUFFIXES
from quizgen.files.location import conflict_notices
from quizgen.marking.results import Marks
from quizgen.marking.scripts import marking_notices
from quizgen.progress import Notify, Progress, ignore
from quizgen.question.loading.bank import Bank
from quizgen.store.batches import displaced_notices
from quizgen.store.events import ReasonNeeded, events, last_event
from quizgen.store.folder import Folder
from quizgen.store.marks_db import MarksDb, open_marks_db, trial_marks_db
from quizgen.store.marks_sheet import marks_content
from quizgen.store.opening import notices_of, open_templates, read_exam
from quizgen.store.outputs import behind, is_changed, keep, replace_output, unless_open, write_output
from quizgen.store.regrades import settle
from quizgen.store.results import by_student
from quizgen.store.review_entries import has_new_entries, take_review
from quizgen.store.review_sheet import review_contents, sheets
from quizgen.store.stored_marks import (
    current_marks,
    mark_again,
    proposed_corrections,
    unfollowed_templates,
)

_MOST_NOTICES = 5


@dataclass(frozen=True)
class OpenExam:
    folder: Folder
    exam: Exam
    bank: Bank
    marks_db: MarksDb
    reviews: Sequence[Path]
    """Other markers' copies of the review sheet."""
    notify: Notify = ignore
    _taken: dict[Path, bytes] = field(default_factory=dict)
    """The review sheets that were taken in whole, as they were then."""

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Open one transaction.

        It first takes in the review sheets, so that no entry on them is overwritten.
        """
        with self.marks_db.writing():
            self.take_reviews()
            yield

    def take_reviews(self) -> None:
        edited = {path: path.read_bytes() for path in edited_reviews(self.folder)}
        others = [path for path in self.reviews if path.resolve() not in map(Path.resolve, edited)]
        try:
            taken = take_review([*edited, *others], self.exam, self.marks_db)
        except ReasonNeeded as error:
            why = f"A review sheet has entries that change signed marks. {cure('give_review_reason')}"
            raise QuizgenError(why) from error
        for path, unread in taken.items():
            for notice in unread[:_MOST_NOTICES]:
                self.notify(notice)
            if len(unread) > _MOST_NOTICES:
                self.notify(f"{path}: and {plural(len(unread) - _MOST_NOTICES, 'more note')} of this kind.")
            if path in edited and not unread:
                self._taken[path] = edited[path]
        for path in _review_copies(self.folder):
            if has_new_entries(path, self.marks_db, self.exam):
                self.notify(
                    f"{path} holds entries that have not been taken in. "
                    + cure("take_review", folder=self.folder.path, file=path)
                )

    def mark(self, progress: Progress = ignore) -> Marks:
        """Return every attempt's marks, with notices for a person. Only stale scripts are marked."""
        exam, marks_db, before = self.exam, self.marks_db, last_event(self.marks_db)
        marks = self.current_marks(progress)
        notices = (
            *notices_of(self.folder, exam, self.bank),
            *displaced_notices(marks_db, exam),
            *marking_notices(exam, self.bank.templates, marks_db.answered_items(), marks.scripts),
            *self._correction_notices(before),
        )
        return replace(marks, notices=notices)

    def current_marks(self, progress: Progress = ignore) -> Marks:
        """Return every attempt's marks, without the notices that ``mark`` adds."""
        exam, marks_db = self.exam, self.marks_db
        # A template that could not be run before may have been trusted or restored since.
        mark_again(marks_db, exam, self.bank, unfollowed_templates(marks_db), progress)
        marks = current_marks(marks_db, exam, self.bank, progress=progress)
        return Marks(tuple(marks.values()), tuple(who for who in exam.entries if who not in marks))

    def results(self, marks: Marks) -> tuple[Exam, Marks]:
        """Return the exam and its marks by student, with the attempt that counts for each."""
        return by_student(self.marks_db, self.exam, marks)

    def _correction_notices(self, after: int) -> Iterator[str]:
        if made := events(self.marks_db, kind="correction", after=after):
            moved = listed(f"{event.candidate} {event.item}" for event in made)
            yield (
                f"An earlier quizgen marked some answers differently, and their marks have moved: {moved}. "
                + cure("read_history", folder=self.folder.path)
            )
        if proposed := proposed_corrections(self.marks_db):
            kept = listed(f"{who} {label}" for who, labels in proposed.items() for label in labels)
            yield (
                f"This quizgen would mark some answers differently: {kept}. Feedback has been released, so "
                f"their marks stand. {cure('preview_change', folder=self.folder.path)}"
            )

    def publish(self, marks: Marks) -> None:
        """Write the sheets of marks, the review sheets, and any other that was open when last it changed."""
        if any(name.startswith(("key.", "answer-sheet.")) for name in behind(self.folder)):
            from quizgen.store.key_sheets import write_answer_sheets, write_key

            write_key(self.folder, self.exam, self.bank, self.notify)
            write_answer_sheets(self.folder, self.exam, self.notify)
        self.publish_marks(marks)
        self.publish_review(marks)

    def publish_marks(self, marks: Marks) -> None:
        folder, path = self.folder, self.folder.path / "marks.csv"
        advice = f"Nothing in it counts. {cure('change_marks')}"
        write_output(folder, path, marks_content(path, *self.results(marks)), self.notify, advice=advice)
        if self.exam.homework:
            path, made = folder.path / "attempts.csv", {script.candidate for script in marks.scripts}
            exam = replace(
                self.exam, entries={who: self.exam.entries[who] for who in self.exam.entries if who in made}
            )
            write_output(folder, path, marks_content(path, exam, marks), self.notify, advice=advice)

    def publish_review(self, marks: Marks) -> None:
        folder = self.folder
        for path, content in review_contents(folder, self.exam, self.bank, marks).items():
            if path in self._taken and path.is_file() and path.read_bytes() == self._taken[path]:
                # A marker's colours and comments are no entries, and are not thrown away either.
                if content != self._taken[path]:
                    keep(path, folder.path / "taken-in")
                with unless_open(folder, path, self.notify):
                    replace_output(folder, path, content)
            else:
                advice = f"Not all of it was taken in: {cure('take_review_again')}"
                write_output(folder, path, content, self.notify, advice=advice)


def edited_reviews(folder: Folder) -> list[Path]:
    return [path for path in sheets(folder) if is_changed(folder, path)]


def _review_copies(folder: Folder) -> list[Path]:
    """Review sheets that were saved beside the folder's own under another name, such as "review (1).xlsx"."""
    return [
        path
        for path in sorted(folder.path.glob("*[Rr]eview*"))
        if path.suffix.lower() in TABLE_SUFFIXES
        and path not in sheets(folder)
        and not path.name.startswith((".", "~$", "review-kept-"))
    ]


@contextmanager
def open_exam(
    path: Path, banks: Sequence[Path], notify: Notify, reviews: Sequence[Path] = (), *, trial: bool = False
) -> Iterator[OpenExam]:
    """Hold an exam folder for one command. In a ``trial``, nothing that is recorded lasts."""
    folder = Folder(path)
    with folder.locked(notify):
        for notice in conflict_notices([folder.database]):
            notify(notice)
        exam, bank = read_exam(folder, banks) if trial else open_templates(folder, banks, notify)
        with (trial_marks_db if trial else open_marks_db)(folder) as marks_db:
            settle(folder, marks_db, exam)
            yield OpenExam(folder, exam, bank, marks_db, reviews, notify)


@contextmanager
def marked(
    path: Path, banks: Sequence[Path], notify: Notify, progress: Progress
) -> Iterator[tuple[OpenExam, Marks]]:
    """The marks as they stand, review sheets included, for a command that reports on them.

    Of homework it gives each student's counting attempt alone.
    """
    with open_exam(path, banks, notify) as opened:
        opened.take_reviews()
        marks = opened.mark(progress)
        if not marks.scripts:
            raise QuizgenError(
                f"{path}: no answers have been handed in. {cure('hand_in_first', folder=path)}"
            )
        opened.publish(marks)
        for notice in marks.notices:
            notify(notice)
        exam, marks = opened.results(marks)
        yield replace(opened, exam=exam), marks
