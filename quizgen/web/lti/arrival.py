"""Where a student's launch lands. A launch works once, and this can be reloaded until there is work."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.assessments import assessments
from quizgen.web.context import this_student
from quizgen.web.site import course_site

blueprint = Blueprint("lms", __name__)


@blueprint.get("/open/<name>")
def arrive(name: str) -> ResponseReturnValue:
    site = course_site()
    with site.course.database() as database:
        assessment = assessments(site.course, database).get(name)
    if assessment and assessment.is_made:
        site.served(assessment)
    if assessment is None or not assessment.is_shown():
        message = "Your lecturer has not opened this to the class. Come back later."
        return render_template("error.html", title="Not open yet", message=message)
    if this_student().key not in site.served(assessment).loaded().candidates:
        message = "It will open here. If it takes minutes, tell the lecturer."
        page = render_template("error.html", title="Your paper is being made", message=message)
        return page, {"Refresh": "3"}
    endpoint = "student.homework.page" if assessment.kind == "homework" else "candidate.paper"
    return redirect(url_for(endpoint, assessment=name), 303)
