"""One assessment's own page: what to print, what to drop in, and publishing it."""

import zipfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from flask import Blueprint, Response, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.amendments import dropped_labels
from quizgen.assessment.exam import CandidatePaper, Kind
from quizgen.assessment.paper import check_paper
from quizgen.course.assessments import Assessment, discard
from quizgen.course.board.signing import is_counted
from quizgen.course.exam_numbers import with_known_numbers
from quizgen.course.job_queue import Action, active_jobs, jobs_of
from quizgen.course.marks_given import by_marker, marks_given, write_given
from quizgen.course.papers import covers, paper_of, write_paper
from quizgen.course.questions import pictures
from quizgen.course.uploads import SCANS, batch_files
from quizgen.course.written_feedback import feedback_form, is_feedback_current
from quizgen.errors import QuizgenError
from quizgen.marking.results import ScriptMarks
from quizgen.operations.covers import take_cover_file
from quizgen.operations.grade import grade
from quizgen.render.feedback.outcome import Working
from quizgen.store.events import record
from quizgen.store.key_sheets import answer_sheet_bytes, key_bytes
from quizgen.store.outputs import behind
from quizgen.store.people import candidate_numbers
from quizgen.store.policy import load_policy
from quizgen.store.register import Register
from quizgen.store.served_exam import LoadedExam
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_assessment
from quizgen.web.sending import send_written
from quizgen.web.site import course_site
from quizgen.web.staff import regrade, vetting
from quizgen.web.staff.exam.policy_changes import change_policy
from quizgen.web.staff.paper_form import COVER_LINES, form_of, posted_form
from quizgen.web.staff.status import status
from quizgen.web.staff.tabs import first_page
from quizgen.web.staff.uploads import posted_batch

blueprint = Blueprint("assessment", __name__, url_prefix="/assessments/<assessment>")
blueprint.register_blueprint(regrade.blueprint)
blueprint.register_blueprint(vetting.blueprint)
_FILES = (
    "all-papers.pdf",
    "all-sheets.pdf",
    "data-sheet.pdf",
    "worked-crib.pdf",
    "key.csv",
    "answer-sheet.xlsx",
    "answer-sheet.csv",
    "paper.toml",
)
_BUNDLES = ("papers", "cribs", "feedback")


@blueprint.get("")
def page() -> ResponseReturnValue:
    site, assessment = course_site(), this_assessment()
    with site.course.database() as database:
        jobs = jobs_of(database, assessment.name)
    making = any(job.is_active and job.action == "make" for job in jobs)
    if making:
        return render_template("course/making.html", jobs=jobs)
    if not assessment.is_made:
        return redirect(url_for("course.builder.edit"))
    if "onward" in request.args and not any(job.error for job in jobs):
        return redirect(url_for(first_page(assessment)))
    served, now = site.served(assessment), status(site, assessment)
    if now.unreadable:
        return render_template("course/unreadable.html", why=now.summary), 409
    loaded, path = served.loaded(), assessment.folder.path
    with served.reading() as marks_db:
        policy, marks = load_policy(marks_db), loaded.marks(marks_db)
        stale = Register(marks_db).documents_are_stale()
        class_size = len(candidate_numbers(marks_db))
        given, has_sheet = marks_given(marks_db, marks), bool(marks_db.candidates_from("file"))
    return render_template(
        "course/assessment.html",
        jobs=jobs,
        now=now,
        stale=stale,
        class_size=class_size,
        known=len(with_known_numbers(site.course, assessment)),
        exam=loaded.exam,
        questions=_questions(loaded),
        dropped=dropped_labels(loaded.exam),
        markers=by_marker(given),
        has_sheet=has_sheet,
        feedback_form=_feedback_form(),
        feedback_is_current=_feedback_is_current(marks),
        has_cribs=_has_cribs(assessment, loaded),
        policy=policy,
        files={name for name in (*_FILES, *_BUNDLES) if (path / name).exists()},
        form=form_of(paper_of(assessment), site.bank()),
        cover_lines=COVER_LINES,
        pictures=pictures(site.course),
        covers=list(covers(site.course)),
    )


@blueprint.get("/files/<name>")
def file(name: str) -> Response:
    assessment = this_assessment()
    if name not in _FILES or not (path := assessment.folder.path / name).is_file():
        abort(404)
    if name in behind(assessment.folder):
        return _as_it_is_now(assessment, name)
    if name != "paper.toml":
        _expect_current_documents(assessment)
    response = send_file(path, as_attachment=True, download_name=f"{assessment.name}-{name}")
    response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.get("/<any(papers, cribs):kind>.zip")
def bundle(kind: Kind) -> Response:
    """Each student's own PDF, but for the withdrawn. One that no job has made yet is typeset for the zip."""
    from quizgen.operations.printing import candidate_pdf

    _expect_current_documents(assessment := _made())
    folder, loaded = assessment.folder, course_site().served(assessment).loaded()
    if not loaded.exam.engine:
        abort(404)

    def content(entry: CandidatePaper) -> bytes:
        if kind in loaded.exam.printed_kinds():
            with suppress(FileNotFoundError):
                return folder.document(kind, entry).read_bytes()
        return candidate_pdf(folder, loaded.exam, loaded.bank, kind, entry)

    return _send_zip(kind, list(loaded.exam.entries.values()), content)


@blueprint.get("/feedback.zip")
def feedback_bundle() -> Response:
    """Each student's feedback. If any is stale or missing, it is all written again in the same form."""
    _expect_current_documents(assessment := _made())
    folder, served = assessment.folder, course_site().served(assessment)
    if not (folder.path / "feedback").is_dir():
        abort(404)
    with served.reading() as marks_db:
        marks = served.loaded().marks(marks_db)
    if not _feedback_is_current(marks):
        with course_site().course.database() as database:
            is_under_way = any(job.is_active for job in jobs_of(database, assessment.name))
        if not is_under_way:
            # Feedback that was released with no model answers must not get them from an earlier form.
            working = _feedback_form() if assessment.policy().model_answers else "none"
            course_site().start("feedback", assessment.name, working=working)
        raise QuizgenError(
            "Marks have changed since the feedback was written, or it is not all written yet. It is being "
            "brought up to date, so try again in a moment."
        )
    entries = [entry for who, entry in served.loaded().exam.entries.items() if who in marks]
    return _send_zip("feedback", entries, lambda entry: folder.document("feedback", entry).read_bytes())


def _send_zip(
    kind: str, entries: Sequence[CandidatePaper], content: Callable[[CandidatePaper], bytes]
) -> Response:
    def write(path: Path) -> None:
        with zipfile.ZipFile(path, "w") as archive:
            for entry in entries:
                archive.writestr(f"{entry.stem}.pdf", content(entry))

    return send_written(f"{this_assessment().name}-{kind}.zip", write)


@blueprint.get("/who-marked.csv")
def who_marked() -> Response:
    served = course_site().served(assessment := _made())
    with served.reading() as marks_db:
        given = marks_given(marks_db, served.loaded().marks(marks_db))
    return send_written(f"{assessment.name}-who-marked.csv", lambda path: write_given(path, given))


@blueprint.post("/cribs/<any(full, short):length>")
def cribs(length: str) -> ResponseReturnValue:
    return _start(_exam(), "cribs", cribs=length)


@blueprint.post("/without")
def leave_out() -> ResponseReturnValue:
    return _start(_exam(), "without", candidates=request.form.getlist("who"))


@blueprint.post("/<any(make, sheets, feedback):action>")
def write_pdfs(action: Action) -> ResponseReturnValue:
    working = request.form.get("working")
    if action == "feedback" and working in get_args(Working):
        return _start(_exam(), action, working=working)
    return _start(_exam(), action)


@blueprint.post("/answers")
def hand_in() -> ResponseReturnValue:
    assessment, batch = _exam(), posted_batch()
    scans = set(map(_is_scan, batch_files(course_site().course, batch)))
    if len(scans) > 1:
        raise QuizgenError("Those are both scans and spreadsheets. Drop in one kind, and then the other.")
    options = {"add": bool(request.form.get("add")), "id_column": request.form.get("id_column", "").strip()}
    are_scans = scans.pop()
    if "ask" in request.form and assessment.policy().released:
        said = ["Feedback is released, so students see any change to their marks at once."]
        if are_scans:
            said.append(
                "A scanned answer that is doubtful, or differs from an earlier one, waits for a person."
            )
        else:
            said += _totals_that_would_change(assessment, batch, options)
        confirm("Mark these answers?", said, "Mark them", url_for(".page"), batch=batch)
    if are_scans:
        return _start(assessment, "scans", batch=batch)
    return _start(assessment, "answers", batch=batch, **options)


def _is_scan(file: Path) -> bool:
    if file.suffix != ".zip":
        return file.suffix in SCANS
    from quizgen.scanning.scan_files import holds_only_scans

    return holds_only_scans(file)


def _totals_that_would_change(assessment: Assessment, batch: str, options: Mapping[str, Any]) -> list[str]:
    course = course_site().course
    with course.database() as database:
        if active_jobs(database):
            raise QuizgenError("A job is still running. Drop the spreadsheet in again when it has finished.")
    files, column = batch_files(course, batch), options["id_column"] or None
    trial = grade(assessment.folder.path, *files, add=options["add"], id_column=column, dry_run=True)
    return list(trial.notices)


@blueprint.post("/cover")
def change_cover() -> ResponseReturnValue:
    site, assessment = course_site(), _exam()
    paper = paper_of(assessment)
    form = posted_form(site.bank())
    form.take_uploaded_cover(site.course)
    paper = check_paper(paper.model_dump() | form.cover(site.course, paper), "The cover")
    take_cover_file(paper)
    write_paper(assessment, paper)
    return _start(assessment, "make")


@blueprint.post("/publish")
def publish() -> ResponseReturnValue:
    if _exam().kind != "online":
        abort(404)
    published = "undo" not in request.form
    verb = "Publish" if published else "Hide"
    change_policy(
        lambda policy: replace(policy, published=published), f"{verb} it?", f"{verb} it", url_for(".page")
    )
    return redirect(url_for(".page"), 303)


@blueprint.post("/remove")
def remove() -> ResponseReturnValue:
    site, assessment = course_site(), this_assessment()
    with site.writing() as database:
        if any(job.is_active for name in ("", assessment.name) for job in jobs_of(database, name)):
            raise QuizgenError("A job is still working on it. Remove it when that has finished.")
        if is_counted(site, assessment.name):
            raise QuizgenError("The course's scheme counts it. Take it out of the scheme first, under Board.")
        place = discard(site.course, assessment)
        site.forget(assessment)
        record(database, "assessment", item=assessment.name, new="removed")
    return redirect(url_for("home", removed=place.name), 303)


def _as_it_is_now(assessment: Assessment, name: str) -> Response:
    """Send the key or an answer sheet from the record, since the folder's copy is out of date."""
    loaded = course_site().served(assessment).loaded()

    def write(path: Path) -> None:
        is_key = name == "key.csv"
        path.write_bytes(
            key_bytes(loaded.exam, loaded.bank) if is_key else answer_sheet_bytes(path, loaded.exam)
        )

    return send_written(f"{assessment.name}-{name}", write)


def _expect_current_documents(assessment: Assessment) -> None:
    """Refuse a file that shows the class as it was, and have it made again."""
    with course_site().served(assessment).reading() as marks_db:
        stale = Register(marks_db).documents_are_stale()
    if stale:
        course_site().start("class", "")
        raise QuizgenError("The class has changed, and this file is being made again. Try again in a moment.")


def _questions(loaded: LoadedExam) -> list[tuple[str, float]]:
    """Return each question's title and marks, as the exam holds them."""
    slots = zip(*(entry.questions for entry in loaded.exam.entries.values()), strict=True)
    titles = {name: each.title for name, each in loaded.bank.templates.items()}
    return [
        (
            ", or ".join(sorted({titles.get(choice.template, choice.template) for choice in slot})),
            slot[0].marks,
        )
        for slot in slots
    ]


def _has_cribs(assessment: Assessment, loaded: LoadedExam) -> bool:
    """Say whether everybody's crib has been typeset, so that the zip of them is ready."""
    cribs = (assessment.folder.document("cribs", entry) for entry in loaded.exam.entries.values())
    return loaded.exam.cribs != "none" and all(map(Path.exists, cribs))


def _feedback_form() -> str:
    with course_site().course.database() as database:
        return feedback_form(database, this_assessment())


def _feedback_is_current(marks: Mapping[str, ScriptMarks]) -> bool:
    with course_site().course.database() as database:
        return is_feedback_current(database, this_assessment(), served_exam().loaded().exam, marks.values())


def _start(assessment: Assessment, action: Action, **options: object) -> ResponseReturnValue:
    course_site().start(action, assessment.name, **options)
    return redirect(url_for(".page"), 303)


def _made() -> Assessment:
    return this_assessment() if this_assessment().is_made else abort(404)


def _exam() -> Assessment:
    return this_assessment() if this_assessment().is_exam else abort(404)
