"""The lecturer's pages of second marking: drawing a sample, the differences, and the agreed marks."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from statistics import fmean

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.analysis.sample import Boundaries
from quizgen.course import second_marking
from quizgen.course.board.scheme_file import load_scheme
from quizgen.course.staff import invite_marker, staff
from quizgen.errors import QuizgenError, plural
from quizgen.files.tables.spreadsheets import Cell, write_table
from quizgen.marking.results import ScriptMarks
from quizgen.render.html.question import solution_html
from quizgen.store import second_marks
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.second_marks import Sampled
from quizgen.store.work import OnlineWork, fingerprint, working_place
from quizgen.web.answer_form import posted_text
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam
from quizgen.web.handwriting import scanned
from quizgen.web.questions import Layout
from quizgen.web.sending import send_written
from quizgen.web.site import course_site, public_link
from quizgen.web.staff.exam.decision_form import read_marks
from quizgen.web.staff.exam.tasks import Task, handle, tasks_of

blueprint = Blueprint("second_marking", __name__, url_prefix="/assessments/<assessment>/second-marking")
_USUAL_BOUNDARIES = "40, 50, 60, 70"
_FEWEST = 6
"""Scripts in the sample that is offered, which is otherwise a tenth of the class."""


@blueprint.get("")
def page(error: str = "") -> str:
    served = served_exam()
    with served.reading() as marks_db:
        results, loaded, drawn = served.results(marks_db), served.loaded(), second_marks.sample(marks_db)
        marks = loaded.marks(marks_db) if drawn else {}
    with course_site().course.database() as database:
        markers = {member.name: member for member in staff(database) if member.role == "marker"}
    scripts = sorted(
        drawn.values(), key=lambda script: -marks[script.candidate].total if script.candidate in marks else 0
    )
    at_work: dict[str, list[bool]] = {}
    for script in scripts:
        if script.stage == "marking":
            is_done = second_marking.is_complete(loaded, script, marks.get(script.candidate))
            at_work.setdefault(script.marker, []).append(is_done)
    gaps = [
        (script.second_total or 0) - script.first_total
        for script in scripts
        if script.first_total is not None
    ]
    finished = second_marking.finished_scripts(results)
    return render_template(
        "course/second_marking/page.html",
        scripts=scripts,
        marks=marks,
        handles={who: handle(loaded.exam, who) for who in drawn},
        at_work=at_work,
        addresses={
            name: public_link("sign_in.enter", secret=member.token) for name, member in markers.items()
        },
        gaps=gaps,
        mean_gap=round(fmean(gaps), 2) if gaps else 0,
        free=len(finished.keys() - drawn.keys()),
        unfinished=len(results.students) - len(finished),
        size=max(_FEWEST, round(len(finished) / 10)),
        boundaries=_offered_boundaries(),
        error=error,
    )


@blueprint.post("")
def draw() -> ResponseReturnValue:
    served, name = served_exam(), " ".join(request.form.get("marker", "").split())
    try:
        size, boundaries = _posted_size(), _posted_boundaries()
        with served.reading() as marks_db:
            results = served.results(marks_db)
        with course_site().writing() as database, served.writing() as marks_db:
            known = (member for member in staff(database) if member.name.casefold() == name.casefold())
            marker = next(known, None) or invite_marker(database, name)
            if marker.role != "marker":
                raise QuizgenError("You can see every mark, so you cannot mark blind. Name somebody else.")
            second_marking.draw(
                marks_db, served.loaded(), results, marker.name, size, boundaries,
                every="every" in request.form, written_only="written_only" in request.form,
            )  # fmt: skip
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page"), 303)


@blueprint.post("/cancel")
def cancel() -> ResponseReturnValue:
    """Take back all that one marker has not handed in."""
    name = request.form.get("marker", "")
    with served_exam().writing() as marks_db:
        drawn = second_marks.sample(marks_db).values()
        theirs = [script for script in drawn if (script.marker, script.stage) == (name, "marking")]
        if begun := sum(bool(script.marks) for script in theirs):
            said = [f"It throws away the marks that {name} has saved for {plural(begun, 'script')}."]
            confirm("Cancel this second marking?", said, "Throw them away", url_for(".page"))
        for script in theirs:
            second_marks.cancel(marks_db, script)
    return redirect(url_for(".page"), 303)


@blueprint.get("/marks.<any(csv, xlsx):suffix>")
def download(suffix: str) -> Response:
    with served_exam().reading() as marks_db:
        drawn, marks = second_marks.sample(marks_db), served_exam().loaded().marks(marks_db)
    header = (
        "candidate",
        "drawn as",
        "second marker",
        "item",
        "out of",
        "first",
        "second",
        "agreed",
        "now",
        "note",
        "reason",
    )
    return send_written(
        f"second-marking.{suffix}", lambda path: write_table(path, header, _rows(drawn, marks))
    )


@blueprint.get("/<script>")
def differences(script: str, error: str = "") -> str:
    served = served_exam()
    with served.reading() as marks_db:
        drawn, tasks = _handed_in(marks_db, script)
        loaded, uploads = served.loaded(), OnlineWork(marks_db, drawn.candidate).uploads()
        marks = loaded.marks(marks_db, drawn.candidate)[drawn.candidate]
    shown = [
        (
            task,
            Layout(loaded.bank, task.variant)
            .as_worked(task.question.items)
            .html(solution_html, crib=True, only=task.item),
            scanned([*task.mark.handwriting, *task.mark.working]),
            [upload for upload in uploads if upload.item in (label, working_place(label))],
        )
        for label, task in tasks.items()
        if label in drawn.differences
    ]
    return render_template(
        "course/second_marking/differences.html",
        drawn=drawn,
        shown=shown,
        comment_of=second_marking.comment_of,
        marks=marks,
        script=script,
        seen=_seen(drawn, tasks),
        error=error,
    )


@blueprint.post("/<script>")
def agree(script: str) -> ResponseReturnValue:
    served = served_exam()
    try:
        with served.writing() as marks_db:
            loaded, (drawn, tasks) = served.loaded(), _handed_in(marks_db, script)
            if request.form.get("seen", _seen(drawn, tasks)) != _seen(drawn, tasks):
                raise QuizgenError("The script’s marks have changed since this page was opened. Look again.")
            who, agreed = drawn.candidate, _posted_agreement(drawn, tasks)
            before = loaded.marks(marks_db, who)[who]
            fields = {label: f"comment-{label}" for label in agreed}
            comments = {
                label: posted_text(name).strip() for label, name in fields.items() if name in request.form
            }
            second_marking.agree(marks_db, loaded, drawn, agreed, posted_text("reason").strip(), comments)
            said = list(_moves(before, loaded.marks(marks_db, who)[who]))
            if said and (load_policy(marks_db).released or loaded.exam.homework):
                said.append("A student who can see their marks sees this at once.")
            confirm("Record the agreed marks?", said, "Record them", url_for(".differences", script=script))
    except QuizgenError as error:
        return differences(script, str(error)), 422
    return redirect(url_for(".page", agreed=1), 303)


def _handed_in(marks_db: MarksDb, script: str) -> tuple[Sampled, dict[str, Task]]:
    loaded = served_exam().loaded()
    by_handle = {handle(loaded.exam, who): drawn for who, drawn in second_marks.sample(marks_db).items()}
    if (drawn := by_handle.get(script)) is None or drawn.stage == "marking":
        abort(404)
    tasks = tasks_of(loaded, marks_db, "script", None, drawn.candidate) or abort(404)
    return drawn, {task.item.label: task for task in tasks}


def _seen(drawn: Sampled, tasks: Mapping[str, Task]) -> str:
    return fingerprint(repr((drawn.marks, [task.mark.marks for task in tasks.values()])))


def _posted_agreement(drawn: Sampled, tasks: Mapping[str, Task]) -> dict[str, float]:
    agreed = {}
    for label in filter(tasks.__contains__, drawn.differences):
        typed, item = posted_text(f"agreed-{label}").strip(), tasks[label].item
        try:
            if (marks := read_marks(typed, item)) is not None:
                agreed[label] = marks
        except QuizgenError as error:
            raise QuizgenError(f"{label}: {error}") from error
    if not agreed:
        raise QuizgenError("No agreed mark was entered. Type one under each difference.")
    return agreed


def _moves(before: ScriptMarks, after: ScriptMarks) -> Iterator[str]:
    for old, new in zip(before.items, after.items, strict=True):
        if old.marks != new.marks:
            yield f"{old.item} goes from {old.marks:g} to {new.marks:g}."
    if before.total != after.total:
        yield f"The script’s total goes from {before.total:g} to {after.total:g}."


def _rows(drawn: Mapping[str, Sampled], marks: Mapping[str, ScriptMarks]) -> Iterator[list[Cell]]:
    for who, script in drawn.items():
        if script.stage == "marking" or who not in marks:
            continue
        now, start = {mark.item: mark for mark in marks[who].items}, [who, script.why, script.marker]
        for label, mark in script.marks.items():
            agreed = mark.agreed if mark.differs else mark.first
            most, standing = (now[label].max, now[label].marks) if label in now else (None, None)
            yield [*start, label, most, mark.first, mark.second, agreed, standing, mark.note, mark.reason]
        total = script.agreed_total if script.stage == "settled" else None
        yield [
            *start,
            "total",
            marks[who].max,
            script.first_total,
            script.second_total,
            total,
            marks[who].total,
            "",
            "",
        ]


def _posted_size() -> int:
    if not re.fullmatch("[0-9]{1,5}", size := request.form.get("size", "").strip()) or not int(size):
        raise QuizgenError("Give the number of scripts as a whole number, such as 12.")
    return int(size)


def _posted_boundaries() -> Boundaries:
    typed = re.split(r"[\s,;%]+", request.form.get("boundaries", _offered_boundaries()).strip(" ,;%"))
    if not all(re.fullmatch(r"100|[0-9]{1,2}(\.[0-9]{1,4})?", mark) for mark in typed):
        raise QuizgenError(f"Give the grade boundaries in per cent, as in {_USUAL_BOUNDARIES}.")
    return Boundaries(list(map(Decimal, typed)))


def _offered_boundaries() -> str:
    """Return the scheme's boundaries or, if it has none or cannot be read, the usual ones."""
    with suppress(QuizgenError):
        if (scheme := load_scheme(course_site().course)) and any(scheme.boundaries.values()):
            return ", ".join(f"{mark:f}" for mark in sorted(scheme.boundaries.values()) if mark)
    return _USUAL_BOUNDARIES
