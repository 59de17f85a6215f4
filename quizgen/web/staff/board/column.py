"""The page of one column of marks made elsewhere: typing them, or dropping in a file of them."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from flask import Blueprint, abort, get_template_attribute, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.board.outside_marks import (
    WhichColumn,
    outside_marks,
    put_outside_marks,
    read_mark,
    read_marks_file,
)
from quizgen.course.board.scheme_file import load_scheme
from quizgen.course.students import students
from quizgen.course.uploads import batch_files, clear_batch
from quizgen.errors import QuizgenError, plural, some
from quizgen.files.database import Database
from quizgen.store.circumstances import load_circumstances
from quizgen.web.confirming import confirm
from quizgen.web.site import course_site, tidied
from quizgen.web.staff.uploads import posted_batch

blueprint = Blueprint("column", __name__, url_prefix="/column")


@blueprint.get("")
def page(error: str = "", batch: str = "", headings: Sequence[str] = ()) -> str:
    """Show the page. With ``headings``, it asks which holds the marks in the file of ``batch``."""
    name, out_of = _column()
    with course_site().course.database() as database:
        return render_template(
            "course/board/column.html",
            name=name,
            out_of=out_of,
            people=students(database).values(),
            marks=outside_marks(database, name),
            circumstances=load_circumstances(database, name),
            error=error,
            batch=batch,
            headings=headings,
        )


@blueprint.post("")
def save() -> ResponseReturnValue:
    """Store the boxes that were changed on this page, so that an old page undoes nobody's work."""
    (name, out_of), form, marks = _column(), request.form, {}
    try:
        with course_site().writing() as database:
            for student in students(database).values():
                typed = form.get(f"mark-{student.key}")
                if typed is not None and typed.strip() != form.get(f"was-{student.key}", ""):
                    try:
                        marks[student.key] = read_mark(typed, out_of)
                    except QuizgenError as error:
                        raise QuizgenError(f"{student.id}: {error}") from error
            confirm("Save these marks?", _replaced(database, name, marks), "Save them", _back(name))
            changed = put_outside_marks(database, name, marks)
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", name=name, saved=changed), 303)


@blueprint.post("/file")
def upload() -> ResponseReturnValue:
    site, (name, out_of), batch = course_site(), _column(), posted_batch()
    try:
        with site.writing() as database:
            file = batch_files(site.course, batch)[0]
            read = read_marks_file(database, file, name, out_of, request.form.get("heading", "").strip())
            said = [f"The file has {plural(len(read.marks), 'mark')}.", *map(tidied, read.notices)]
            said += _replaced(database, name, read.marks)
            figure = get_template_attribute("course/board/parts.html", "marks_read")(read.rows)
            confirm(f"Take these marks into {name}?", said, "Take them in", _back(name), figure, batch=batch)
            changed = put_outside_marks(database, name, read.marks)
    except WhichColumn as doubt:
        return page(str(doubt), batch, doubt.headings), 422
    except QuizgenError as error:
        clear_batch(site.course, batch)
        return page(str(error)), 422
    clear_batch(site.course, batch)
    return redirect(url_for(".page", name=name, saved=changed), 303)


def _column() -> tuple[str, Decimal]:
    scheme, name = load_scheme(course_site().course), request.values.get("name", "")
    return (name, scheme.columns[name]) if scheme and name in scheme.columns else abort(404)


def _back(name: str) -> str:
    return url_for(".page", name=name)


def _replaced(database: Database, name: str, marks: Mapping[str, str]) -> Sequence[str]:
    before = outside_marks(database, name)
    moves = [
        f"{who} ({before[student.key]} to {marks[student.key] or 'none'})"
        for who, student in students(database).items()
        if student.key in before and marks.get(student.key, before[student.key]) != before[student.key]
    ]
    return [f"It replaces {plural(len(moves), 'mark')}: {some(moves)}."] if moves else []
