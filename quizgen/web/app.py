"""The application: which pages there are, and what is said when one cannot be given."""

import mimetypes
from collections.abc import Sequence
from pathlib import Path

from flask import Flask, abort, current_app, jsonify, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from jinja2 import StrictUndefined
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from quizgen import limits, render
from quizgen.errors import QuizgenError
from quizgen.question.loading.bank import load_bank
from quizgen.render.html.question import text_html
from quizgen.render.options import is_listed
from quizgen.store.folder import Folder
from quizgen.store.policy import span
from quizgen.units.conversion import pretty
from quizgen.web import practice, read_as
from quizgen.web.controls import control, offers
from quizgen.web.csrf import form_token, protect
from quizgen.web.served_exam import ServedExam
from quizgen.web.site import Site, practice_is_on
from quizgen.web.staff import exam as lecturer
from quizgen.web.student import exam as candidate

_FORM_BYTES = 2_000_000
POST_BYTES = limits.UPLOAD_BYTES + _FORM_BYTES
_ERRORS = {
    404: ("Page not found", "Check that the whole address was copied."),
    413: (
        "Too large",
        f"Nothing in this post was saved. A file can be up to {limits.UPLOAD_BYTES // 10**6} MB. Go back and "
        "try again.",
    ),
}


def create_app(folder: Path | None = None, *, bank: Sequence[Path] = (), url: str = "") -> Flask:
    """The practice pages and, with an exam ``folder``, the candidates' and the lecturer's."""
    app = bare_app(Site(load_bank(bank), ServedExam(Folder(folder), bank) if folder else None, url))
    app.before_request(_gate_practice)
    app.add_url_rule("/", "home", _home)
    if folder:
        app.register_blueprint(candidate.blueprint)
        app.register_blueprint(lecturer.blueprint)
    app.register_blueprint(practice.blueprint, url_prefix="/practice")
    return app


def bare_app(site: Site) -> Flask:
    """What every page relies on, with no pages yet."""
    # Windows can have these wrong in its registry, and browsers are told not to guess.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=POST_BYTES, MAX_FORM_MEMORY_SIZE=_FORM_BYTES, MAX_FORM_PARTS=10_000)
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.globals.update(
        control=control, offers=offers, is_listed=is_listed, echo=read_as.echo, limits=limits
    )
    app.jinja_env.filters.update(
        unit=pretty, marks="{:g}".format, markdown=_markdown, quantity=read_as.quantity, span=span
    )
    app.extensions["quizgen"] = site
    protect(app)
    app.add_url_rule("/question.css", "question_css", _question_css)
    app.register_blueprint(read_as.blueprint)
    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(QuizgenError, _fault)
    return app


def _markdown(source: str) -> Markup:
    return Markup(text_html(source, inline=True))


def _gate_practice() -> None:
    if "practice" in request.blueprints and not practice_is_on():
        abort(403, "Practice is off while this exam is being held.")


def _home() -> ResponseReturnValue:
    if practice_is_on():
        return redirect(url_for("home") + "practice/")
    return render_template("home.html")


def _question_css() -> ResponseReturnValue:
    return send_file(Path(render.__file__).with_name("html") / "question.css")


def _refusal(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    title, message = _ERRORS.get(status, (error.name.capitalize(), error.description))
    if request.accept_mimetypes.best == "application/json":
        return jsonify(error=message, token=form_token()), status
    return render_template("error.html", title=title, message=message), status


def _fault(error: QuizgenError) -> ResponseReturnValue:
    """The message can name a seed or a path, so it goes to the terminal and not to the browser."""
    current_app.logger.error("%s", error)
    refusal = HTTPException("The server could not do this just now. Try again, and tell the lecturer.")
    refusal.code = 503
    return _refusal(refusal)
