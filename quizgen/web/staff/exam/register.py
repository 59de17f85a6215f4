"""The register: who has which paper, the rooms and their files, and lifting anonymity."""

import base64
import binascii
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import (
    Blueprint,
    Response,
    abort,
    current_app,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from quizgen import limits
from quizgen.assessment.seating import is_spare
from quizgen.course.following import class_as_people
from quizgen.course.job_queue import jobs_of
from quizgen.errors import QuizgenError, agreeing, plural, some
from quizgen.files.names import Stems
from quizgen.operations.candidates import (
    lift_anonymity,
    refresh_documents,
    relabel_people,
    seated,
    settle_reviews,
)
from quizgen.operations.matching import Given, give_papers, is_placeholder, match_from_file, numbered_copies
from quizgen.store.folder import ATTENDANCE, ROOMS, FolderBusy
from quizgen.store.marks_db import MarksDb
from quizgen.store.open_exam import OpenExam
from quizgen.store.people import people
from quizgen.store.policy import load_policy
from quizgen.store.register import Register
from quizgen.web.confirming import confirm
from quizgen.web.context import context, served_exam, this_assessment
from quizgen.web.site import course_site

blueprint = Blueprint("register", __name__)
_LARGEST_FILE = limits.FORM_BYTES // 2
"""A file travels in the form that asks for confirmation."""


@blueprint.get("/register")
def page(error: str = "") -> str:
    served, assessment = served_exam(), context().assessment
    with served.reading() as marks_db:
        found, everyone, exam = served.results(marks_db), people(marks_db), served.loaded().exam
        stale = Register(marks_db).documents_are_stale()
    papers = [entry.candidate for entry in exam.students().values()]
    numbered = numbered_copies(paper.key for paper in papers)
    present = [one for one in everyone if not (one.withdrawn or is_placeholder(one, numbered))]
    labels = {one: one.label(exam.is_anonymous) for one in present}
    jobs = []
    if assessment:
        with course_site().course.database() as database:
            jobs = jobs_of(database, assessment.name)
    return render_template(
        "lecturer/register.html",
        papers=papers,
        answered=found.students,
        unmatched=found.unmatched,
        candidates=sorted(labels.values(), key=lambda label: label.id),
        waiting=sorted((label for one, label in labels.items() if not one.paper), key=lambda label: label.id),
        spares=sum(map(is_spare, papers)),
        files=[] if stale else sorted(_hall_files()),
        stale=stale,
        jobs=[job for job in jobs if job.action == "make"],
        on_paper=found.policy.kind in (None, "printed"),
        error=error,
    )


@blueprint.get("/register/files/<name>")
def file(name: str) -> Response:
    with served_exam().reading() as marks_db:
        if Register(marks_db).printing_is_stale():
            raise QuizgenError("The class has changed, and this file is being made again. Try again shortly.")
    response = send_file(_hall_files().get(name) or abort(404), as_attachment=True, download_name=name)
    response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.post("/register/give")
def give() -> ResponseReturnValue:
    """Give one paper to a candidate, or take it back. The form names it as it is printed."""
    who = "" if "take_back" in request.form else request.form.get("candidate", "").strip()
    try:
        if not (who or "take_back" in request.form):
            raise QuizgenError("Say whose paper it is.")
        with relabelling() as marks_db:
            rows = Register(marks_db).everyone()
            labels = {row.candidate.paper or row.candidate.id: row.candidate.id for row in rows}
            paper = request.form.get("take_back") or request.form.get("paper", "")
            if paper not in labels:
                raise QuizgenError("Choose one of this exam's papers.")
            _ask(marks_db, give_papers(marks_db, {labels[paper]: who}))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("/register/match")
def match() -> ResponseReturnValue:
    said: list[str] = []
    try:
        course_class = (
            class_as_people(course_site().course, this_assessment()) if context().assessment else None
        )
        with _posted_file() as (path, kept), relabelling() as marks_db:
            given = match_from_file(marks_db, path, course_class=course_class, notify=said.append)
            _ask(marks_db, given, said, **kept)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", given=len(given)), 303)


@blueprint.post("/register/seats")
def seats() -> ResponseReturnValue:
    this_assessment()
    said: list[str] = []
    try:
        with _posted_file() as (path, kept), relabelling() as marks_db:
            everyone = seated(people(marks_db), path, said.append)
            odd = [line.replace(str(path), path.name) for line in said[:20]]
            confirm("Use this seating list?", odd, "Use it", url_for(".page"), **kept)
            relabel_people(served_exam().folder, marks_db, everyone)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("/register/spares")
def spares() -> ResponseReturnValue:
    if this_assessment().kind != "printed":
        abort(404)
    try:
        course_site().start("make", this_assessment().name, spares=posted_spares())
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page"), 303)


@blueprint.post("/lift")
def lift() -> ResponseReturnValue:
    served = served_exam()
    with served.reading() as marks_db:
        found = served.results(marks_db)
    if found.anonymous:
        said = [
            f"It puts names and IDs on {plural(len(found.students), 'script')}, and beside their marks.",
            "It is recorded in the history, and cannot be undone.",
        ]
        if waiting := sum(not result.final for result in found.students.values()):
            said.append(
                f"{plural(waiting, 'total')} {agreeing(waiting, 'is', 'are')} not final, so the rest of the "
                "marking would not be anonymous."
            )
        confirm("Lift anonymity?", said, "Lift it", url_for(".page"))
        with relabelling() as marks_db:
            lift_anonymity(marks_db)
    return redirect(url_for(".page", lifted=1), 303)


def posted_spares() -> int:
    typed = request.form.get("spares", "").strip() or "0"
    if not (typed.isascii() and typed.isdecimal() and len(typed) < 9 and int(typed) <= limits.SPARES):
        raise QuizgenError(f"The number of spares must be from 0 to {limits.SPARES:,}.")
    return int(typed)


@contextmanager
def relabelling() -> Iterator[MarksDb]:
    """Open a transaction in which labels may change, and afterwards have the folder's files follow them."""
    served = served_exam()
    with ExitStack() as stack:
        try:
            stack.enter_context(served.folder.locked(wait=False))
        except FolderBusy:
            raise QuizgenError(
                "A job is using the exam, so nothing was changed. Try again when it ends."
            ) from None

        def opened(marks_db: MarksDb) -> OpenExam:
            loaded = served.loaded()
            return OpenExam(served.folder, loaded.exam, loaded.bank, marks_db, (), current_app.logger.warning)

        with served.reading() as marks_db:
            settle_reviews(opened(marks_db))
        with served.writing() as marks_db:
            yield marks_db
        if not context().assessment:
            with served.reading() as marks_db:
                refresh_documents(opened(marks_db))
    if context().assessment:
        course_site().start("class", "")


def _ask(marks_db: MarksDb, given: Sequence[Given], more: Sequence[str] = (), **kept: str) -> None:
    """Ask first if marks would move to or from anybody."""
    answered = marks_db.answered_items()
    said = list(more)
    if moving := [one.paper for one in given if one.label in answered and one.holder]:
        said.append(f"Each of these has answers, whose marks go to its new candidate: {some(moving)}.")
    if leaving := [one.paper for one in given if one.label in answered and not one.holder]:
        said.append(f"The marks of {some(leaving)} will count for nobody until the paper is given again.")
    if (moving or leaving) and load_policy(marks_db).released:
        said.append("Feedback is released, so students see the change at once.")
    confirm("Change who has which paper?", said, "Change it", url_for(".page"), **kept)


@contextmanager
def _posted_file() -> Iterator[tuple[Path, dict[str, str]]]:
    """Yield the form's file, and the fields in which a page that asks can send it again."""
    upload = request.files.get("files")
    name = (upload.filename if upload else request.form.get("file_name")) or ""
    try:
        content = upload.read(_LARGEST_FILE + 1) if upload else base64.b64decode(request.form.get("file", ""))
    except (binascii.Error, ValueError):
        abort(400, "The form was damaged. Open the page again.")
    if not name:
        raise QuizgenError("Choose a file first.")
    if len(content) > _LARGEST_FILE:
        raise QuizgenError(f"That file is over {_LARGEST_FILE // 10**6} MB. Save its table alone, as CSV.")
    with TemporaryDirectory() as scratch:
        (path := Path(scratch, Stems().claim(name))).write_bytes(content)
        try:
            yield path, {"file_name": name, "file": base64.b64encode(content).decode()}
        except QuizgenError as error:
            raise QuizgenError(str(error).replace(str(path), name)) from error


def _hall_files() -> dict[str, Path]:
    folder = served_exam().folder.path.resolve()
    return {path.name: path for path in (*folder.glob(ATTENDANCE), *folder.glob(f"{ROOMS}/*.pdf"))}
