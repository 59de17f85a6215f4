"""The class's course marks, one student's in full, the workbook, and signing off."""

from collections.abc import Iterator

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.adjustments import figure
from quizgen.assessment.policy import Policy
from quizgen.course.board import signing
from quizgen.course.board.board import BANDS, Board, exam_board, notes
from quizgen.course.board.own_mark import unreleased
from quizgen.course.board.workbook import scheme_rules, write_current, write_signed
from quizgen.course.students import Student, students
from quizgen.errors import QuizgenError, listed, plural, some
from quizgen.store.work import fingerprint
from quizgen.web.authorisation import viewing_token
from quizgen.web.confirming import confirm
from quizgen.web.context import context, this_member
from quizgen.web.sending import send_written
from quizgen.web.site import course_site

blueprint = Blueprint("marks", __name__)
_PAGE = "course.board.page"


def page() -> str:
    site, board, fault = course_site(), None, ""
    try:
        if scheme := signing.scheme_in_force(site):
            board = exam_board(site, scheme)
    except QuizgenError as error:
        fault = str(error)
    with site.course.database() as database:
        versions, signed = signing.versions(database), signing.version_in_force(database)
        is_shown = signing.are_course_marks_shown(database)
    changes = signing.changes_since(site, board, signed) if board and signed else []
    return render_template(
        "course/board/page.html",
        board=board,
        fault=fault,
        bands=BANDS,
        rules=scheme_rules(board) if board else [],
        notes=notes,
        versions=versions,
        signed=signed,
        changes=changes,
        is_shown=is_shown,
        unreleased=unreleased(site.open_work(), board) if board and is_shown else [],
        when=Policy(zone=context().zone).shown,
    )


@blueprint.get("/student")
def student() -> str:
    site = course_site()
    with site.course.database() as database:
        person = students(database).get(request.args.get("candidate", "")) or abort(404)
        signed = signing.version_in_force(database)
    board = _board(person)
    changes = signing.changes_since(site, board, signed) if signed else []
    return render_template(
        "course/board/student.html",
        person=person,
        board=board,
        changes=[change for change in changes if change.student.key == person.key],
        view=url_for("student.marks.page", token=viewing_token(this_member(), person)),
    )


@blueprint.get("/workbook.xlsx")
def workbook() -> Response:
    site, anonymous = course_site(), "anonymous" in request.args
    name = f"board{'-anonymous' if anonymous else ''}"
    if number := request.args.get("signed", 0, int):
        with site.course.database() as database:
            version = signing.find_version(database, number)
        return send_written(
            f"{name}-signed-{number}.xlsx",
            lambda path: write_signed(path, site, version, anonymous=anonymous),
        )
    return send_written(f"{name}.xlsx", lambda path: write_current(path, site, _board(), anonymous=anonymous))


@blueprint.post("/sign-off")
def sign_off() -> ResponseReturnValue:
    show, note = "show" in request.form, " ".join(request.form.get("note", "").split())[:200]

    def ask(board: Board) -> None:
        confirm("Sign off the marks?", list(_of_signing(board, show)), "Sign them off", url_for(_PAGE))

    signing.sign_off(course_site(), note, show=show, ask=ask)
    return redirect(url_for(_PAGE), 303)


@blueprint.post("/unlock")
def unlock() -> ResponseReturnValue:
    signing.withdraw_signing(course_site(), " ".join(request.form.get("reason", "").split())[:500])
    return redirect(url_for(_PAGE), 303)


@blueprint.post("/show")
def show() -> ResponseReturnValue:
    if shown := "hide" not in request.form:
        board = _board()
        said = [_of_showing(board)]
        if provisional := sum(not row.mark.final for row in board.rows):
            said.append(f"Marks that are provisional, and are shown as such: {provisional}.")
        confirm("Show students their course marks?", said, "Show them", url_for(_PAGE))
    with course_site().writing() as database:
        signing.show_course_marks(database, shown)
    return redirect(url_for(_PAGE), 303)


def _board(only: Student | None = None) -> Board:
    if (scheme := signing.scheme_in_force(course_site())) is None:
        raise QuizgenError("The course has no scheme yet. Make one under Board.")
    return exam_board(course_site(), scheme, only)


def _of_signing(board: Board, show: bool) -> Iterator[str]:
    grades = ", ".join(f"{grade} {count}" for grade, count in board.grade_counts().items() if count)
    mean = f", with a mean of {figure(spread.mean)}" if (spread := board.spread()) else ""
    # The code changes with any mark, so an answer holds only for the very marks that were asked about.
    code = fingerprint(repr([(row.student.key, row.mark) for row in board.rows]))[:6].upper()
    yield f"It signs the marks of {plural(len(board.rows), 'student')}{mean} (check code {code})."
    if grades:
        yield f"The grades are: {grades}."
    yield "From then on, a change to a mark needs a reason, and is listed against this version."
    for name, ids in board.absentees().items():
        yield f"Absent from {board.titles[name]}, which counts as 0: {some(ids)}."
    yield from board.notices
    yield from signing.loose_ends(course_site(), board)
    if show:
        yield _of_showing(board)


def _of_showing(board: Board) -> str:
    waiting = unreleased(course_site().open_work(), board)
    once = f", once they can see their marks in {listed(waiting)}" if waiting else ""
    return (
        f"It shows each student their course mark and grade{once}. What has been seen cannot be taken back."
    )
