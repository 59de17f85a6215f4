"""The page that excuses, defers, penalises or caps one student, and lists everybody who has been."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.adjustments import Circumstance, circumstance_words
from quizgen.course.board import circumstances
from quizgen.course.board.board import exam_board, shared_weights
from quizgen.course.board.circumstances import Case, Subject
from quizgen.course.board.course_mark import CourseMark, with_circumstances
from quizgen.course.board.signing import scheme_in_force
from quizgen.course.students import Student, students
from quizgen.errors import QuizgenError, listed
from quizgen.web.confirming import confirm
from quizgen.web.site import course_site

blueprint = Blueprint("circumstances", __name__, url_prefix="/circumstances")
_WHOLE_COURSE = "/"
"""What the form sends for the whole course. No assessment's folder can have this name."""
_EFFECTS = {
    "excused": "The work is left out of their mark, even if they handed it in.",
    "deferred": "Their next sitting of it counts in its place, and is not capped.",
}


@blueprint.get("")
def page(error: str = "") -> str:
    site = course_site()
    with site.course.database() as database:
        people = list(students(database).values())
    return render_template(
        "course/board/circumstances.html",
        people=people,
        subjects=circumstances.subjects(site).values(),
        cases=circumstances.cases(site, people),
        whole_course=_WHOLE_COURSE,
        error=error,
    )


@blueprint.post("")
def save() -> ResponseReturnValue:
    def step(student: Student, subject: Subject) -> None:
        given = circumstances.read_circumstance(
            *(request.form.get(key, "") for key in ("kind", "amount", "reason"))
        )
        said = [f"{student.id} {student.name}, in {subject.title}: {circumstance_words(given).lower()}."]
        said += filter(None, [_EFFECTS.get(given.kind)])
        kept = [one for one in circumstances.held(course_site(), student, subject) if not given.replaces(one)]
        said += _moves(student, subject, [*kept, given])
        confirm("Record this?", [*said, "The student can read the reason."], "Record it", url_for(".page"))
        circumstances.record_case(course_site(), Case(student, subject, given))

    return _change(step)


@blueprint.post("/lift")
def lift() -> ResponseReturnValue:
    def step(student: Student, subject: Subject) -> None:
        kind = circumstances.read_kind(request.form.get("kind", ""))
        kept = [one for one in circumstances.held(course_site(), student, subject) if one.kind != kind]
        said = [
            f"{student.id} {student.name} is no longer {kind} in {subject.title}.",
            *_moves(student, subject, kept),
        ]
        confirm("Take this away?", said, "Take it away", url_for(".page"))
        circumstances.lift_case(course_site(), student, subject, kind)

    return _change(step)


def _change(step: Callable[[Student, Subject], None]) -> ResponseReturnValue:
    site, name = course_site(), request.form.get("subject", "")
    try:
        student = circumstances.find_student(site, request.form.get("candidate", ""))
        if not name:
            raise QuizgenError("Choose an assessment, or the whole course.")
        step(student, circumstances.find_subject(site, "" if name == _WHOLE_COURSE else name))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)


def _moves(student: Student, subject: Subject, wanted: list[Circumstance]) -> Iterator[str]:
    """Say what the student's course mark would become with these circumstances, if that can be known."""
    with suppress(QuizgenError):
        if (scheme := scheme_in_force(course_site())) is None:
            return
        board = exam_board(course_site(), scheme, student)
        after = with_circumstances(scheme, before := board.rows[0].mark, subject.name, wanted)
        old, new = _words(before), _words(after)
        yield f"Their course mark {f'stays {old}' if old == new else f'goes from {old} to {new}'}."
        if after.waits_for:
            titles = listed(board.titles[name] for name in after.waits_for)
            yield f"That is still to change, because it has nothing final from {titles}."
        yield from filter(None, [shared_weights(scheme, after)])


def _words(mark: CourseMark) -> str:
    if mark.status != "marked":
        return mark.status
    return f"{mark.mark}{f' ({mark.grade})' if mark.grade else ''}{'' if mark.final else ' so far'}"
