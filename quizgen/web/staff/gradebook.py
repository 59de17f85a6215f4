"""One gradebook for the course."""

from flask import Blueprint, Response, render_template

from quizgen.assessment.candidate import Candidate
from quizgen.course.gradebook import gradebook
from quizgen.course.students import students
from quizgen.errors import QuizgenError
from quizgen.web.course.standing import standings
from quizgen.web.sending import send_written
from quizgen.web.site import course_site

blueprint = Blueprint("gradebook", __name__)


@blueprint.get("/gradebook")
def page() -> str:
    now = standings(course_site())
    faults = [(each, one.summary) for each, one in now if one.unreadable]
    return render_template("course/gradebook.html", book=gradebook(_class(), now), faults=faults)


@blueprint.get("/gradebook.<any(csv, xlsx):suffix>")
def download(suffix: str) -> Response:
    now = standings(course_site())
    for each, one in now:
        if one.unreadable:
            raise QuizgenError(f"The gradebook would lack {each.title}. {one.summary}")
    return send_written(f"gradebook.{suffix}", gradebook(_class(), now).write)


def _class() -> list[Candidate]:
    with course_site().course.database() as database:
        return list(students(database).values())
