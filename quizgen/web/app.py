"""The application: which pages there are, and what is said when one cannot be given."""

import logging
import mimetypes
from collections.abc import Sequence
from pathlib import Path

from flask import Flask, current_app, jsonify, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from jinja2 import ChoiceLoader, DictLoader, StrictUndefined
from markupsafe import Markup
from werkzeug.exceptions import HTTPException
from werkzeug.local import LocalProxy

from quizgen import limits, render
from quizgen.assessment.adjustments import circumstance_words
from quizgen.assessment.times import span
from quizgen.course.assessments import KINDS
from quizgen.course.folder import open_course, setting
from quizgen.course.mail.mailer import Mailer
from quizgen.course.site import CourseSite
from quizgen.course.worker import finish_erasing
from quizgen.cures import speaking_for
from quizgen.errors import QuizgenError
from quizgen.question.loading.bank import load_bank
from quizgen.question.text import Text
from quizgen.render.html.question import text_html
from quizgen.render.options import is_listed
from quizgen.render.solution import unit_text
from quizgen.store.events import reasons_from
from quizgen.store.folder import Folder
from quizgen.store.policy import load_policy
from quizgen.store.served_exam import ServedExam
from quizgen.units.conversion import pretty
from quizgen.web import practice, read_as, sign_in, staff, student
from quizgen.web.authorisation import STUDENT_PREFIX, guard_routes
from quizgen.web.confirming import Asking, ask_field, reason_for_amending
from quizgen.web.context import context
from quizgen.web.controls import control, full_label, offers, symbol_keys
from quizgen.web.csrf import form_token, protect
from quizgen.web.lti import routes as lti_routes
from quizgen.web.lti.frame import allow_framing
from quizgen.web.lti.link import Link
from quizgen.web.once import OnceFlask
from quizgen.web.site import Site, current_site, is_private, practice_is_on, tidied
from quizgen.web.staff import exam as lecturer
from quizgen.web.staff import home
from quizgen.web.staff.tabs import first_page, tabs
from quizgen.web.student import exam as candidate

POST_BYTES = limits.UPLOAD_BYTES + limits.FORM_BYTES
_ERRORS = {
    404: ("Page not found", "Check that the whole address was copied."),
    413: ("Too large", limits.TOO_LARGE),
}


_COURSE_FRAMES = {
    "lecturer/base.html": '{% extends "course/exam_base.html" %}',
    "exam/base.html": '{% extends "course/student/exam_base.html" %}',
}
"""In a course, an exam's pages get the course's masthead."""


def create_app(folder: Path | None = None, *, bank: Sequence[Path] = (), url: str = "") -> Flask:
    """Return the application of ``quizgen serve``: practice and, with a ``folder``, one exam."""
    served = ServedExam(Folder(folder), bank) if folder else None
    if served:
        served.loaded()
    return _application(Site(load_bank(bank), url, served=served))


def create_course_app(path: Path, *, url: str = "", host: str = "") -> Flask:
    """Return the application of ``quizgen course``."""
    course = CourseSite(open_course(path))
    finish_erasing(course.course, logging.getLogger(__name__).warning)
    return _application(Site(course.installed, url, course=course, host=host))


def _application(site: Site) -> Flask:
    # Windows can have these wrong in its registry, and browsers are told not to guess.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = OnceFlask(__name__)
    app.config.update(
        MAX_CONTENT_LENGTH=POST_BYTES, MAX_FORM_MEMORY_SIZE=limits.FORM_BYTES, MAX_FORM_PARTS=10_000
    )
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.globals.update(
        ctx=LocalProxy(context), control=control, offers=offers, is_listed=is_listed, echo=read_as.echo,
        limits=limits, KINDS=KINDS, is_private=is_private, tabs=tabs, first_page=first_page,
        ask_field=ask_field, as_read=read_as.as_read, full_label=full_label, symbol_keys=symbol_keys,
        unit_text=unit_text,
    )  # fmt: skip
    app.jinja_env.filters.update(
        unit=pretty, marks="{:g}".format, markdown=_markdown, quantity=read_as.quantity, span=span,
        tidied=tidied, circumstance_words=circumstance_words,
    )  # fmt: skip
    app.extensions["quizgen"] = site
    app.wsgi_app = speaking_for("course" if site.course else "exam")(app.wsgi_app)  # type: ignore[method-assign]
    app.wsgi_app = reasons_from(reason_for_amending)(app.wsgi_app)  # type: ignore[method-assign]
    protect(app)
    guard_routes(app)
    app.register_error_handler(Asking, Asking.page)
    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(QuizgenError, _fault)
    app.register_error_handler(OSError, _fault)
    app.add_url_rule("/question.css", "question_css", _question_css)
    app.add_url_rule("/health", "health", _health)
    app.register_blueprint(read_as.blueprint)
    if site.course:
        _mount_course(app, site.course)
    else:
        app.add_url_rule("/", "home", _home)
        app.register_blueprint(practice.blueprint, url_prefix="/practice")
    if site.served:
        app.register_blueprint(candidate.blueprint)
        app.register_blueprint(lecturer.blueprint)
    return app


def _mount_course(app: Flask, course: CourseSite) -> None:
    app.jinja_env.loader = ChoiceLoader([DictLoader(_COURSE_FRAMES), app.create_global_jinja_loader()])
    app.add_url_rule("/", "home", home.page)
    app.register_blueprint(sign_in.by_link)
    app.register_blueprint(staff.blueprint)
    app.register_blueprint(lecturer.blueprint, url_prefix="/assessments/<assessment>/exam")
    app.register_blueprint(student.blueprint, url_prefix=STUDENT_PREFIX)
    app.register_blueprint(candidate.blueprint, url_prefix=f"{STUDENT_PREFIX}/exam/<assessment>")
    app.extensions["quizgen.lms"] = Link(course)
    app.extensions["quizgen.mail"] = Mailer(course)
    allow_framing(app)
    app.register_blueprint(lti_routes.blueprint)


def _markdown(source: Text | str) -> Markup:
    return Markup(text_html(source, inline=True))


def _home() -> ResponseReturnValue:
    if practice_is_on():
        return redirect(url_for("home") + "practice/")
    return render_template("home.html")


def _question_css() -> ResponseReturnValue:
    return send_file(Path(render.__file__).with_name("html") / "question.css")


def _health() -> ResponseReturnValue:
    """Tell a monitor whether the main store can be read and jobs recorded. Only the log says why not."""
    site = current_site()
    try:
        if site.course:
            with site.course.course.database() as database:
                setting(database, "title")
            if site.course.runner.fault:
                raise QuizgenError(site.course.runner.fault)
        elif site.served:
            with site.served.reading() as marks_db:
                load_policy(marks_db)
    except (QuizgenError, OSError) as error:
        current_app.logger.error("%s", error)
        return jsonify(status="failing"), 503
    return jsonify(status="ok")


def _refusal(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    title, message = _ERRORS.get(status, (error.name.capitalize(), error.description))
    if status == 404 and error.description != type(error).description:
        message = error.description  # The view has said what is missing.
    if request.accept_mimetypes.best == "application/json":
        return jsonify(error=message, token=form_token()), status
    return render_template("error.html", title=title, message=message), status


def _fault(error: QuizgenError | OSError) -> ResponseReturnValue:
    """Answer a fault with a 503, and log its message, which can name a seed or a path."""
    current_app.logger.error("%s", error)
    refusal = HTTPException("The server could not do this just now. Try again, and tell the lecturer.")
    refusal.code = 503
    return _refusal(refusal)
