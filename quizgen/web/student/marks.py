"""A student's page of how their own course mark is made up."""

from flask import Blueprint, current_app, render_template

from quizgen.course.board.circumstances import cases
from quizgen.course.board.own_mark import own_mark
from quizgen.errors import QuizgenError
from quizgen.web.context import this_student
from quizgen.web.site import course_site

blueprint = Blueprint("marks", __name__, url_prefix="/marks")


@blueprint.get("", strict_slashes=False)
def page() -> str:
    site, student = course_site(), this_student()
    try:
        own, fault = own_mark(site, student), False
    except QuizgenError as error:
        current_app.logger.error("%s", error)
        own, fault = None, True
    # With no scheme, they are still told what they are excused from.
    alone = [] if own else cases(site, [student])
    told = [case for case in alone if case.subject.assessment is None or case.subject.assessment.is_shown()]
    return render_template("course/student/marks.html", own=own, fault=fault, cases=told)
