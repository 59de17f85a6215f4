"""The downloads, and releasing feedback."""

import zipfile
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from flask import Blueprint, Response, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError, some
from quizgen.lms.gradebook import write_gradebook
from quizgen.marking.results import Marks
from quizgen.progress import ignore
from quizgen.store.open_exam import OpenExam, edited_reviews, marked
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.review_entries import has_entries
from quizgen.web.context import served_exam
from quizgen.web.sending import send_written
from quizgen.web.staff.exam.attendance import take_attendance
from quizgen.web.staff.exam.scans import unplaced_pages

blueprint = Blueprint("results", __name__)


@blueprint.get("/results")
def page() -> str:
    served = served_exam()
    loaded = served.loaded()
    with served.reading() as marks_db:
        policy = load_policy(marks_db)
        writers = sum(each.can_write for each in take_attendance(marks_db, loaded.exam, policy))
        marks, unplaced = loaded.marks(marks_db).values(), unplaced_pages(marks_db)
    return render_template(
        "lecturer/results.html",
        policy=policy,
        writers=writers,
        unplaced=unplaced,
        scripts=len(marks),
        unmarked=sum(mark.pending for script in marks for mark in script.items),
        provisional=[script for script in marks if not script.final],
        edited=[path.name for path in edited_reviews(served.folder) if has_entries(path)],
        kept=sorted(path.name for path in served.folder.path.glob("*-kept-*")),
    )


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
    served = served_exam()
    exam = served.loaded().exam
    with served.reading() as marks_db:
        policy = load_policy(marks_db)
        writers = [each.candidate.id for each in take_attendance(marks_db, exam, policy) if each.can_write]
        if writers and "close" not in request.form:
            raise QuizgenError(
                f"Feedback was not released, because {some(writers)} can still write. Wait until their time "
                "is up, or close the exam."
            )
        if not marks_db.scripts():
            raise QuizgenError("There is no feedback to release, because no answers have been handed in.")
    # Grading records the marks that candidates are about to see, so that a regrade can list those that move.
    with graded(), served.writing() as marks_db:
        now = served.loaded().marks(marks_db)
        # An item that waits is shown to its candidate as waiting. A stale or displaced mark is simply wrong.
        if held := [who for who, script in now.items() if script.holds]:
            raise QuizgenError(
                f"Feedback was not released, because the total is not final for {some(held)}. "
                f"{now[held[0]].holds[0]} The Results page lists what is to be done."
            )
        shown = "no_model_answers" not in request.form
        save_policy(marks_db, replace(load_policy(marks_db), closed=True, released=True, model_answers=shown))
    return redirect(url_for(".page"), 303)


@blueprint.post("/withdraw")
def withdraw() -> ResponseReturnValue:
    with served_exam().writing() as marks_db:
        save_policy(marks_db, replace(load_policy(marks_db), released=False))
    return redirect(url_for(".page"), 303)


def graded() -> AbstractContextManager[tuple[OpenExam, Marks]]:
    """As ``quizgen grade`` does it, review sheets and all."""
    served = served_exam()
    return marked(served.folder.path, served.banks, current_app.logger.warning, ignore)


def _write_backup(path: Path) -> None:
    """The files that cannot be made again, and the papers that the links offer."""
    folder, copy = served_exam().folder, path.with_suffix(".db")
    with served_exam().reading() as marks_db:
        marks_db.back_up(copy)
    with zipfile.ZipFile(path, "w", strict_timestamps=False) as archive:
        for file in folder.record(served_exam().loaded().exam):
            archive.write(file, file.relative_to(folder.path), zipfile.ZIP_DEFLATED)
        for paper in sorted((folder.path / "papers").glob("*.pdf")):
            archive.write(paper, paper.relative_to(folder.path))
        archive.write(copy, folder.database.name)
