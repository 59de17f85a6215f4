"""Adding the link to a course's application."""

from flask import Flask

from quizgen.web.course.site import course_site
from quizgen.web.lti import routes as doors
from quizgen.web.lti.frame import allow_framing
from quizgen.web.lti.link import Link


def mount_lms(app: Flask) -> None:
    app.extensions["quizgen.lms"] = Link(course_site(app))
    allow_framing(app)
    app.register_blueprint(doors.blueprint)
