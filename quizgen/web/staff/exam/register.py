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
from quizgen.course.exam_numbers import allot_exam_numbers, with_known_numbers
from quizgen.course.following import class_as_people
from quizgen.course.job_queue import Job, active_jobs, jobs_of
from quizgen.course.written_feedback import write_feedback_again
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
        jobs=_jobs(),
        known=len(with_known_numbers(course_site().course, assessment)) if assessment else 0,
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
        named = found.handed_in
        said = [
            f"It puts names and IDs on {plural(len(named), 'script')}, and beside their marks.",
            "It is recorded in the history, and cannot be undone.",
        ]
        if found.unmatched:
            said.append(
                f"These have answers but no candidate yet: {some(found.unmatched)}. Give them out first."
            )
        if waiting := sum(not result.final for result in named.values()):
            said.append(
                f"{plural(waiting, 'total')} {agreeing(waiting, 'is', 'are')} not final, so the rest of the "
                "marking would not be anonymous."
            )
        confirm("Lift anonymity?", said, "Lift it", url_for(".page"))
        try:
            with relabelling() as marks_db:
                lift_anonymity(marks_db)
        except QuizgenError as error:
            if served.loaded().exam.is_anonymous:
                return page(str(error)), 422
    return redirect(url_for(".page", lifted=1), 303)


@blueprint.post("/register/renumber")
def renumber() -> ResponseReturnValue:
    """Give new exam numbers to the candidates whose numbers another assessment has given away."""
    site = course_site()
    if known := with_known_numbers(site.course, this_assessment()):
        said = [
            f"It makes a new exam number for {plural(len(known), 'student')}, whom you must then tell.",
            "Every exam that has no answers yet takes up the new numbers, so print its papers again. Do not "
            "do this while one that has been sat is still to be scanned.",
        ]
        confirm("Give them new exam numbers?", said, "Give new numbers", url_for(".page"))
        with site.changing_class() as database:
            allot_exam_numbers(database, known, afresh=True)
    return redirect(url_for(".page", saved=1), 303)


def posted_spares() -> int:
    typed = request.form.get("spares", "").strip() or "0"
    if not (typed.isascii() and typed.isdecimal() and len(typed) < 9 and int(typed) <= limits.SPARES):
        raise QuizgenError(f"The number of spares must be from 0 to {limits.SPARES:,}.")
    return int(typed)


@contextmanager
def relabelling() -> Iterator[MarksDb]:
    """Open a transaction in which labels may change, and afterwards have the folder's files follow them."""
    served, assessment = served_exam(), context().assessment
    with ExitStack() as stack:
        try:
            stack.enter_context(served.folder.locked(wait=False))
        except FolderBusy:
            which = "".join(f" ({job.title.lower()})" for job in _jobs()[:1] if job.is_active)
            raise QuizgenError(
                f"A job is using the exam{which}, so nothing was changed. Try again when it ends."
            ) from None

        def opened(marks_db: MarksDb) -> OpenExam:
            loaded = served.loaded()
            return OpenExam(served.folder, loaded.exam, loaded.bank, marks_db, (), current_app.logger.warning)

        with served.reading() as marks_db:
            settle_reviews(opened(marks_db))
        with served.writing() as marks_db:
            yield marks_db
        # A job would hold the folder against the next correction, so only typesetting is left to one.
        with served.reading() as marks_db:
            needs_job = bool(assessment) and Register(marks_db).printing_is_stale()
            has_changed = Register(marks_db).documents_are_stale()
            if has_changed and not needs_job:
                refresh_documents(opened(marks_db))
    if needs_job:
        course_site().start("class", "")
    elif assessment and has_changed:
        write_feedback_again(course_site().course, assessment)
        course_site().runner.wake()


def _ask(marks_db: MarksDb, given: Sequence[Given], more: Sequence[str] = (), **kept: str) -> None:
    """Ask first, with who gets each paper, if marks would move to or from anybody."""
    answered = marks_db.answered_items()
    said = list(more)
    if any(one.label in answered for one in given):
        for one in given:
            if one.holder:
                with_what = "with its answers and marks" if one.label in answered else "which has no answers"
                said.append(f"Paper {one.paper}, {with_what}, goes to {one.holder}.")
            elif one.label in answered:
                said.append(f"The marks of {one.paper} will count for nobody until it is given again.")
        if load_policy(marks_db).released:
            said.append("Feedback is released, so students see the change at once.")
    confirm("Change who has which paper?", said, "Go ahead", url_for(".page"), **kept)


def _jobs() -> list[Job]:
    """Return the jobs under way that hold this exam's folder, or else a making of it that failed."""
    if (assessment := context().assessment) is None:
        return []
    with course_site().course.database() as database:
        active = [job for job in active_jobs(database) if job.assessment in ("", assessment.name)]
        return active or [
            job for job in jobs_of(database, assessment.name) if job.action == "make" and job.error
        ]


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
