"""The course's application: its own pages, with each exam's pages mounted among them."""

from pathlib import Path

from flask import Flask
from jinja2 import ChoiceLoader, DictLoader

from quizgen.course.assessments import KINDS
from quizgen.course.folder import open_course
from quizgen.web import staff, student
from quizgen.web.app import bare_app
from quizgen.web.authorisation import STUDENT_PREFIX, guard_routes
from quizgen.web.course import sign_in
from quizgen.web.course.hosts import refuse_other_sites
from quizgen.web.course.site import CourseSite, is_private, tidied
from quizgen.web.course.tabs import first_page, tabs
from quizgen.web.lti.mount import mount_lms
from quizgen.web.site import Site
from quizgen.web.staff import exam as lecturer
from quizgen.web.staff import home
from quizgen.web.student import exam as candidate

_FRAMES = {
    "lecturer/base.html": '{% extends "course/exam_base.html" %}',
    "exam/base.html": '{% extends "course/student/exam_base.html" %}',
}
"""An exam's pages get the course's masthead."""


def create_course_app(path: Path, *, url: str = "") -> Flask:
    site = CourseSite(open_course(path))
    app = bare_app(Site(site.installed, None, url))
    app.extensions["quizgen.course"] = site
    app.jinja_env.loader = ChoiceLoader([DictLoader(_FRAMES), app.create_global_jinja_loader()])
    app.jinja_env.globals.update(
        KINDS=KINDS,
        is_private=is_private,
        has_page=app.view_functions.__contains__,
        tabs=tabs,
        first_page=first_page,
    )
    app.jinja_env.filters.update(tidied=tidied)
    app.before_request(refuse_other_sites)
    guard_routes(app)
    app.add_url_rule("/", "home", home.page)
    app.register_blueprint(sign_in.blueprint)
    app.register_blueprint(staff.blueprint)
    app.register_blueprint(lecturer.blueprint, url_prefix="/assessments/<assessment>/exam")
    app.register_blueprint(student.blueprint, url_prefix=STUDENT_PREFIX)
    app.register_blueprint(candidate.blueprint, url_prefix=f"{STUDENT_PREFIX}/exam/<assessment>")
    mount_lms(app)
    return app
