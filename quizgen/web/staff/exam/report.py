"""The examiner's report as a page, with a box for the lecturer's comment on each question."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError, listed
from quizgen.marking.results import Marks
from quizgen.render.html.question import blocks_html
from quizgen.render.report.naming import Names
from quizgen.store.comments import load_comments, save_comments, subject, tidy
from quizgen.store.served_exam import LoadedExam
from quizgen.web.context import served_exam
from quizgen.web.sending import send_bytes
from quizgen.web.staff.exam.results import graded

if TYPE_CHECKING:
    from quizgen.operations.report import Report

blueprint = Blueprint("report", __name__)


@blueprint.get("/report")
def page() -> str:
    return _page({})


@blueprint.get("/report.pdf")
def pdf() -> Response:
    from quizgen.operations.report import report_pdf

    with graded() as (opened, marks):
        content = report_pdf(opened.exam, marks, opened.bank.templates, opened.marks_db)
    return send_bytes(content, "report.pdf")


@blueprint.post("/report")
def save() -> ResponseReturnValue:
    """Store the comments that were changed on this page, unless another window has changed them too."""
    served, form = served_exam(), request.form
    numbers = range(len(served.loaded().exam.paper.question) + 1)
    typed = {n: tidy(form[f"comment-{n}"]) for n in numbers if f"comment-{n}" in form}
    seen = {n: tidy(form[f"seen-{n}"]) for n in typed if f"seen-{n}" in form}
    changed = {n: text for n, text in typed.items() if text != seen.get(n)}
    try:
        with served.writing() as marks_db:
            stored = load_comments(marks_db)
            clashes = [n for n in changed if n in seen and stored.get(n, "") not in (seen[n], changed[n])]
            if not clashes:
                save_comments(marks_db, changed)
    except QuizgenError as error:
        return _page(changed, f"Nothing was saved. {error}"), 422
    if clashes:
        why = (
            f"Nothing was saved, since another window changed the comment on {listed(map(subject, clashes))}."
        )
        return _page(changed, why, clashes), 409
    at = form.get("at", 0, int)
    return redirect(url_for(".page", saved=at, _anchor=f"on-{at}"), 303)


def report_names(loaded: LoadedExam) -> Names:
    """Return what the report calls the paper's items. Finding that lays the questions out, so it is kept."""
    if Names not in loaded.derived:
        loaded.derived[Names] = Names.of(loaded.exam, loaded.bank.templates)
    names: Names = loaded.derived[Names]
    return names


def analysis(loaded: LoadedExam, exam: Exam, marks: Marks) -> "Report":
    """Return the report's figures for marks by student. They are kept until a mark changes."""
    from quizgen.operations.report import Report

    kept: tuple[object, Report] | None = loaded.derived.get(Report)
    source = marks.scripts, marks.absent
    if kept is None or kept[0] != source:
        kept = loaded.derived[Report] = source, Report.of(exam, marks)
    return kept[1]


def _page(typed: Mapping[int, str], error: str = "", clashes: Collection[int] = ()) -> str:
    loaded = served_exam().loaded()
    with graded() as (opened, marks):
        report = analysis(loaded, opened.exam, marks).with_records(marks, opened.marks_db)
    names = report_names(loaded)
    return render_template(
        "lecturer/report.html",
        sections={number: Markup(blocks_html(blocks)) for number, blocks in report.sections(names).items()},
        appendix=Markup(blocks_html(report.appendix(names))),
        notices=marks.notices,
        stored=report.comments,
        typed=typed,
        error=error,
        clashes=clashes,
        saved=request.args.get("saved", type=int),
        subject=subject,
    )
