"""The page that edits the course's scheme, and shows what a change would do to the class's marks."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from flask import Blueprint, get_template_attribute, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.adjustments import figure
from quizgen.course.assessments import Assessment, adopt_folders, assessments
from quizgen.course.board import signing
from quizgen.course.board.board import BANDS, Board, Row, exam_board
from quizgen.course.board.scheme import Scheme
from quizgen.course.board.scheme_file import SchemeError, read_scheme, scheme_text, written
from quizgen.errors import QuizgenError, plural
from quizgen.store.work import fingerprint
from quizgen.web.confirming import confirm
from quizgen.web.site import course_site

blueprint = Blueprint("scheme", __name__, url_prefix="/scheme")
_Values = dict[str, Any]
_USUAL_GRADES = {"First": 70, "Upper second": 60, "Lower second": 50, "Third": 40}
_NUMBER = re.compile(r"[+-]?([0-9]{1,9}(\.[0-9]{1,9})?|\.[0-9]{1,9})").fullmatch


@blueprint.get("")
def page() -> str:
    every = _assessments()
    text = _stored_text() or written(_starter(every))
    try:
        read_scheme(text, every)
    except SchemeError as error:
        # A fault in the file is put right in the file, since the form could not hold all that it says.
        return _page(text, as_text=True, error=error) if _stored_text() else _page(text)
    return _page(text, as_text="text" in request.args)


@blueprint.post("")
def save() -> ResponseReturnValue:
    """Handle every button of the scheme's form. Only ``save`` stores anything."""
    form, site = request.form, course_site()
    as_text = "text" in form
    text = form["text"].replace("\r\n", "\n") if as_text else written(_posted())
    if "more" in form or "as-text" in form:
        return _page(text, as_text="as-text" in form, spare="more" in form)
    try:
        if not as_text:
            _expect_distinct_grades()
        after = exam_board(site, read_scheme(text, _assessments()))
        before = _board_now()
        if "save" not in form:
            return _page(text, as_text=as_text, comparison=_comparison(before, after, warns=True))
        with site.lock:
            if form.get("base", _base()) != _base() and text != _stored_text():
                raise QuizgenError(
                    "The scheme has been changed elsewhere since this page was opened. Open it again."
                )
            said = list(_consequences(before, after))
            confirm("Save this scheme?", said, "Save it", url_for(".page"), _comparison(before, after))
            signing.save_scheme(site, text)
    except QuizgenError as error:
        return _page(text, as_text=as_text, error=error), 422
    return redirect(url_for("course.board.page", saved=1), 303)


def _page(
    text: str,
    *,
    as_text: bool = False,
    error: QuizgenError | None = None,
    comparison: str = "",
    spare: bool = False,
) -> str:
    lines, line = text.split("\n"), error.line if isinstance(error, SchemeError) else 0
    return render_template(
        "course/board/scheme.html",
        text=text,
        values=None if as_text else tomllib.loads(text, parse_float=Decimal),
        usual=Scheme(),
        assessments=_assessments(),
        error=error,
        line=lines[line - 1] if 0 < line <= len(lines) else "",
        comparison=comparison,
        spare=spare,
        base=request.form.get("base", _base()),
    )


def _assessments() -> dict[str, Assessment]:
    site = course_site()
    with site.lock, site.course.database() as database:
        adopt_folders(site.course, database)
        return assessments(site.course, database)


def _stored_text() -> str:
    text = scheme_text(course_site().course)
    return text if text.strip() else ""


def _base() -> str:
    return fingerprint(_stored_text())


def _starter(every: dict[str, Assessment]) -> _Values:
    """Return a scheme to start from. It leaves open the weights, and which of several exams count."""
    homework = [name for name, one in every.items() if one.kind == "homework" and one.is_shown()]
    exams = [name for name, one in every.items() if one.kind in ("printed", "online")]
    components: list[_Values] = [{"name": "Homework", "assessments": homework}] if homework else []
    if exams:
        components.append({"name": "Exam", "assessments": exams if len(exams) == 1 else []})
    if len(components) == 1:
        components[0]["weight"] = 100
    return {"boundaries": _USUAL_GRADES, "decimals": Scheme().decimals, "component": components}


def _board_now() -> Board | None:
    """Return the marks by the scheme that was last in force, if they can be worked out."""
    site = course_site()
    with suppress(QuizgenError):
        if text := signing.text_in_force(site):
            return exam_board(site, read_scheme(text, _assessments()))
    return None


def _moved(before: Board, after: Board) -> list[tuple[Row, Row]]:
    earlier = {row.student.key: row for row in before.rows}
    pairs = ((earlier.get(row.student.key, row), row) for row in after.rows)
    return [
        (old, new) for old, new in pairs if (old.mark.mark, old.mark.grade) != (new.mark.mark, new.mark.grade)
    ]


def _consequences(before: Board | None, after: Board) -> Iterator[str]:
    yield from (notice for notice in after.notices if before is None or notice not in before.notices)
    if before is None or not (moved := _moved(before, after)):
        return
    marks = sum(old.mark.mark != new.mark.mark for old, new in moved)
    grades = sum(old.mark.grade != new.mark.grade for old, new in moved)
    yield f"It moves {plural(marks, 'course mark')} and {plural(grades, 'grade')}."
    if (was := before.spread()) and (now := after.spread()) and was.mean != now.mean:
        yield f"The mean goes from {figure(was.mean)} to {figure(now.mean)}."
    with course_site().course.database() as database:
        if signing.are_course_marks_shown(database):
            yield "Students can see their course marks, so they see this at once."


def _comparison(before: Board | None, after: Board, *, warns: bool = False) -> str:
    macro = get_template_attribute("course/board/parts.html", "comparison")
    shown: str = macro(before, after, _moved(before, after) if before else [], BANDS, warns)
    return shown


def _rows(kind: str, *keys: str) -> list[dict[str, str]]:
    """Return the form's rows of one kind, less their empty fields."""
    columns = ([" ".join(typed.split()) for typed in request.form.getlist(f"{kind}-{key}")] for key in keys)
    return [
        {key: typed for key, typed in zip(keys, row, strict=True) if typed}
        for row in zip_longest(*columns, fillvalue="")
    ]


def _number(typed: str) -> Decimal | str:
    """Return a typed number, or else the text, which the scheme's reader then refuses."""
    plain = typed.removesuffix("%").strip().replace(",", ".").replace("−", "-")
    return Decimal(plain) if _NUMBER(plain) else typed


def _with_numbers(row: dict[str, str], *keys: str) -> _Values:
    return {key: _number(typed) if key in keys else typed for key, typed in row.items()}


def _expect_distinct_grades() -> None:
    names = [row.get("name", "") for row in _rows("grade", "name", "from") if row]
    for name in (name for name in names if names.count(name) > 1):
        raise QuizgenError(f"Two grades are called '{name}'. Give each a name of its own.")


def _posted() -> _Values:
    components = []
    columns = [_with_numbers(row, "out_of") for row in _rows("column", "name", "out_of")]
    resits = [row for row in _rows("resit", "assessment", "of", "cap", "counts") if row.keys() - {"counts"}]
    linked = {row.get("assessment") for row in resits}
    for place, row in enumerate(_rows("component", "name", "weight", "best", "elsewhere")):
        # A linked resit counts through its first sitting, so a tick that was left on it is taken off.
        names = [name for name in request.form.getlist(f"counts-{place}") if name not in linked]
        if out_of := row.pop("elsewhere", ""):
            name = row.get("name", "Marks made elsewhere")
            name = f"{name} (made elsewhere)" if name in _assessments() else name
            columns.append({"name": name, "out_of": _number(out_of)})
            names.append(name)
        if row or names:
            components.append(_with_numbers(row, "weight", "best") | {"assessments": names})
    used = linked.union(name for one in components for name in one["assessments"])
    settings = {
        key: _number(typed)
        for key in ("decimals", "borderline")
        if (typed := request.form.get(key, "").strip())
    }
    return {
        "boundaries": {
            row.get("name", ""): _number(row.get("from", "")) for row in _rows("grade", "name", "from") if row
        },
        **settings,
        "component": components,
        "column": [column for column in columns if column.get("name") in used],
        "scaling": [
            _with_numbers(row, "multiply", "add")
            for row in _rows("scaling", "assessment", "multiply", "add")
            if row
        ],
        "resit": [_with_numbers(row, "cap") for row in resits],
    }
