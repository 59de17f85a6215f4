"""Writing a Markdown question, with its preview and its check beside it."""

from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from quizgen import limits
from quizgen.authoring.examples import blank_example
from quizgen.authoring.randomising.edits import previewable
from quizgen.course import questions
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.question.markdown.reader import markdown_template
from quizgen.store.work import fingerprint
from quizgen.web.site import course_site
from quizgen.web.staff.paper_form import worth
from quizgen.web.staff.previews import fault, preview

blueprint = Blueprint("editor", __name__, url_prefix="/questions")
_SEEDS = 100


@blueprint.get("")
def page() -> str:
    site = course_site()
    bank, editable = site.bank(), {}
    with suppress(QuizgenError):
        editable = questions.question_files(site.course)
    return render_template(
        "course/questions.html",
        bank=bank,
        editable=editable,
        own=sorted(bank.own | editable.keys()),
        topics=site.installed.topics().items(),
        worth=worth,
        pictures=questions.pictures(site.course),
        fault=site.bank_fault,
    )


@blueprint.get("/new", defaults={"name": None})
@blueprint.get("/edit/<name>")
def edit(name: str | None) -> str:
    if name is None:
        return _editor(None, (files("quizgen.authoring") / "starter.md").read_text(encoding="utf-8"), "")
    source = questions.question_text(_path(name))
    return _editor(name, source, fingerprint(source))


@blueprint.post("/new", defaults={"name": None})
@blueprint.post("/edit/<name>")
def submit(name: str | None) -> ResponseReturnValue:
    """Handle every button of the editor's form. Only ``save`` stores the question."""
    source = request.form.get("source", "").replace("\r\n", "\n").replace("\r", "\n")
    seen = request.form.get("seen", "")
    if request.accept_mimetypes.best == "application/json":
        if "example" in request.form:
            try:
                return jsonify(example=_example(name, source))
            except QuizgenError as error:
                return jsonify(html=str(fault(error)))
        return jsonify(
            html=str(_checked(name, source) if "check" in request.form else _preview(name, source))
        )
    try:
        if "save" in request.form:
            return redirect(url_for(".edit", name=_save(name, source, seen), saved=1), 303)
        if "example" in request.form:
            source = f"{source.rstrip()}\n\n{_example(name, source)}\n"
        if (file := request.files.get("picture")) and file.filename:
            source += f"\n{_add_picture()}\n"
    except _Overtaken as newer:
        return _editor(name, source, newer.seen, str(newer)), 409
    except QuizgenError as error:
        return _editor(name, source, seen, str(error)), 422
    return _editor(name, source, seen, findings=_checked(name, source) if "check" in request.form else "")


@blueprint.post("/pictures")
def picture() -> ResponseReturnValue:
    try:
        markdown = _add_picture()
    except QuizgenError as error:
        abort(422, str(error))
    if request.accept_mimetypes.best == "application/json":
        return jsonify(markdown=markdown)
    return redirect(url_for(".page", picture=1), 303)


@blueprint.post("/pictures/remove")
def remove_picture() -> ResponseReturnValue:
    questions.remove_picture(course_site().course, request.form.get("name", ""))
    return redirect(url_for(".page", removed=1, picture=1), 303)


@blueprint.post("/remove/<name>")
def remove(name: str) -> ResponseReturnValue:
    questions.put_aside(course_site().course, _path(name))
    return redirect(url_for(".page", removed=1), 303)


class _Overtaken(QuizgenError):
    def __init__(self, seen: str) -> None:
        super().__init__(
            "It has been changed elsewhere since you opened it. Save again to replace that version."
        )
        self.seen = seen


def _save(name: str | None, source: str, seen: str) -> str:
    """Store the question, unless it does not work, since no student could then be shown it."""
    site = course_site()
    title = questions.working_template(source, _path(name)).title
    bank = site.bank()
    with site.lock:
        path = _path(name) if name else questions.new_file(site.course, bank, title)
        if name and (now := fingerprint(questions.question_text(path))) != seen:
            raise _Overtaken(now)
        write_whole(path, source)
    return name or path.stem


def _editor(name: str | None, source: str, seen: str, error: str = "", findings: str = "") -> str:
    return render_template(
        "course/editor.html",
        name=name,
        source=source,
        seen=seen,
        seed=_seed(),
        preview=_preview(name, source),
        findings=findings,
        pictures=questions.pictures(course_site().course),
        error=error,
    )


def _preview(name: str | None, source: str) -> Markup:
    try:
        return preview(markdown_template(previewable(source), str(_path(name))), _seed(), editing=True)
    except QuizgenError as error:
        return fault(error)


def _checked(name: str | None, source: str) -> Markup:
    from quizgen.authoring.check import check

    try:
        survey = check(markdown_template(source, str(_path(name))), _SEEDS)
    except QuizgenError as error:
        return fault(error)
    return Markup(render_template("course/findings.html", survey=survey))


def _example(name: str | None, source: str) -> str:
    """The line that starts an example, with the numbers of the preview."""
    if not (line := blank_example(markdown_template(source, str(_path(name))), _seed())):
        raise QuizgenError("An example needs a numeric answer to compare. Add an @answer first.")
    return line


def _add_picture() -> str:
    """Store the posted picture, and return the Markdown that shows it."""
    file = request.files["picture"]
    name = questions.add_picture(
        course_site().course, file.filename or "", file.read(limits.PICTURE_BYTES + 1)
    )
    return f"![Say what the picture shows]({name})"


def _seed() -> int:
    return (request.form.get("seed", 0, int) + ("redraw" in request.form)) % 10**9


def _path(name: str | None) -> Path:
    """Return the named question's file. An address only ever chooses among the files that are there."""
    course = course_site().course
    if name is None:
        return course.questions / "new.md"
    return questions.question_files(course).get(name) or abort(404)
