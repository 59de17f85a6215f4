"""The downloads, and releasing feedback."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from flask import Blueprint, Response, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.backups import write_backup
from quizgen.course.following import without_papers
from quizgen.errors import QuizgenError, some
from quizgen.lms.gradebook import write_gradebook
from quizgen.marking.results import Marks
from quizgen.store.folder import FolderBusy
from quizgen.store.freezing import trust_exam
from quizgen.store.marks_db import MarksDb
from quizgen.store.open_exam import OpenExam, edited_reviews
from quizgen.store.opening import notices_of
from quizgen.store.people import candidate_numbers
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.results import Results, results
from quizgen.store.review_entries import has_entries
from quizgen.store.stored_marks import proposed_corrections
from quizgen.web.context import context, served_exam
from quizgen.web.sending import send_written
from quizgen.web.site import course_site, open_work
from quizgen.web.staff.exam.policy_changes import with_consequences
from quizgen.web.staff.exam.scans import unplaced_pages
from quizgen.web.staff.tabs import first_page

blueprint = Blueprint("results", __name__)


@blueprint.get("/results")
def page() -> str:
    served = served_exam()
    with served.reading() as marks_db:
        found, unplaced, loaded = served.results(marks_db), unplaced_pages(marks_db), served.loaded()
        proposed, size = proposed_corrections(marks_db), len(candidate_numbers(marks_db))
    return render_template(
        "lecturer/results.html",
        results=found,
        size=size,
        policy=found.policy,
        writers=len(_writers(found)),
        unplaced=unplaced,
        provisional={who: result for who, result in found.students.items() if not result.final},
        held=_held(found),
        proposed=proposed,
        holding_back=open_work().holding_back(loaded.exam),
        edited=[path.name for path in edited_reviews(served.folder) if has_entries(path)],
        kept=sorted(path.name for path in served.folder.path.glob("*-kept-*")),
    )


@blueprint.post("/trust")
def trust() -> ResponseReturnValue:
    """Run the exam's own Python templates from now on, as ``--trust`` does."""
    served = served_exam()
    trust_exam(served.loaded().exam, current_app.logger.warning)
    served.reload()
    return redirect(url_for(first_page(assessment) if (assessment := context().assessment) else ".page"), 303)


@blueprint.get("/gradebook-<any(plain, moodle, canvas):shape>.<any(csv, xlsx):suffix>")
def gradebook(shape: str, suffix: str) -> Response:
    with graded() as (opened, marks):
        name = f"gradebook-{shape}.{suffix}"
        return send_written(name, lambda path: write_gradebook(path, opened.exam, marks, shape))


@blueprint.get("/backup.zip")
def backup() -> Response:
    return send_written("backup.zip", _write_backup)


@blueprint.post("/release")
def release() -> ResponseReturnValue:
    def step(marks_db: MarksDb) -> None:
        found = results(marks_db)
        if (writers := _writers(found)) and "close" not in request.form:
            raise QuizgenError(
                f"Feedback was not released, because {some(writers)} can still write. Wait until their time "
                "is up, or close the exam."
            )
        if not found.students:
            raise QuizgenError("There is no feedback to release, because no answers have been handed in.")
        shown = "no_model_answers" not in request.form
        save_policy(marks_db, replace(found.policy, closed=True, released=True, model_answers=shown))
        # An item that waits is shown to its candidate as waiting. A stale or displaced mark is simply wrong.
        if held := _held(found):
            raise QuizgenError(
                f"Feedback was not released, because the total is not final for {some(list(held))}. "
                f"{next(iter(held.values()))[0]} The Results page lists what is to be done."
            )

    _take_reviews()
    with_consequences(step, "Release the feedback?", "Release it", url_for(".page"))
    return redirect(url_for(".page"), 303)


@blueprint.post("/withdraw")
def withdraw() -> ResponseReturnValue:
    with served_exam().writing() as marks_db:
        save_policy(marks_db, replace(load_policy(marks_db), released=False))
    if (assessment := context().assessment) and without_papers(course_site().course, assessment):
        course_site().start("class", "")
    return redirect(url_for(".page"), 303)


def _writers(found: Results) -> list[str]:
    """Return those who can write, now or once the exam opens."""
    submitted = {who for who, attempts in found.attempts.items() if any(one.receipt for one in attempts)}
    return [who for who in found.attempts if who not in submitted and found.policy.phase(who) != "closed"]


def _held(found: Results) -> dict[str, tuple[str, ...]]:
    """Return what a person must settle before each total can be shown, for those that have any such thing."""
    holds = {who: result.totals[max(result.totals)].holds for who, result in found.students.items()}
    return {who: why for who, why in holds.items() if why}


def _take_reviews() -> None:
    """Take in the review sheets, as ``quizgen grade`` does, if anybody has written on them."""
    served = served_exam()
    if not any(map(has_entries, edited_reviews(served.folder))):
        return
    try:
        with served.folder.locked(wait=False), served.reading() as marks_db:
            loaded = served.loaded()
            opened = OpenExam(
                served.folder, loaded.exam, loaded.bank, marks_db, (), current_app.logger.warning
            )
            opened.take_reviews()
            opened.publish(opened.mark())
    except FolderBusy:
        raise QuizgenError(
            "The review sheet has entries to take in, and a job is using the exam. Try again when that ends."
        ) from None


@contextmanager
def graded() -> Iterator[tuple[OpenExam, Marks]]:
    """Yield the exam and its marks by student, for a report or a download. It waits for no job."""
    served = served_exam()
    _take_reviews()
    with served.reading() as marks_db:
        loaded = served.loaded()
        opened = OpenExam(served.folder, loaded.exam, loaded.bank, marks_db, ())
        scripts = tuple(loaded.marks(marks_db).values())
        if not scripts:
            raise QuizgenError("No answers have been handed in yet.")
        exam, marks = opened.results(
            Marks(scripts, (), tuple(notices_of(served.folder, loaded.exam, loaded.bank)))
        )
        yield replace(opened, exam=exam), marks


def _write_backup(path: Path) -> None:
    """Write a zip of the files that cannot be made again, and of the papers that the links offer."""
    folder = served_exam().folder
    wanted = {*folder.record(served_exam().loaded().exam), *folder.path.glob("papers/*.pdf")}
    write_backup(folder.path, path, wanted.__contains__)
