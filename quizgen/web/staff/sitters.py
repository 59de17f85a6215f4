"""Choosing who sits an assessment, in the builder or once it is made. No script or mark is on these pages."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course.assessments import Assessment
from quizgen.course.job_queue import jobs_of
from quizgen.course.sitters import choose_sitters, sitters, sitting
from quizgen.course.students import Student, students
from quizgen.errors import QuizgenError, some
from quizgen.web.confirming import confirm
from quizgen.web.context import this_assessment
from quizgen.web.site import course_site

blueprint = Blueprint("sitters", __name__, url_prefix="/assessments/<assessment>/who-sits")


@blueprint.get("")
def page(error: str = "") -> str:
    if not this_assessment().is_made:
        abort(404)
    with course_site().course.database() as database:
        jobs = jobs_of(database, "")
    return render_template("course/sitters.html", jobs=jobs, error=error, **choice_of(this_assessment()))


@blueprint.post("")
def choose() -> ResponseReturnValue:
    name = this_assessment().name
    try:
        with course_site().changing_class() as database:
            before = sitting(database, name)
            choose_sitters(database, name, posted_sitters(), signed=this_assessment().is_signed())
            staying = {student.key for student in sitting(database, name)}
            leaving = [student.id for student in before if student.key not in staying]
            said = [
                f"It takes it away from {some(leaving)}, even if they are writing it now.",
                "Any marks that they have in it leave the gradebook. Their work is kept, and ticking them "
                "again brings it back.",
            ]
            confirm("Change who sits it?", said if leaving else [], "Change it", url_for(".page"))
    except QuizgenError as error:
        return page(str(error)), 422
    return redirect(url_for(".page", saved=1), 303)


def posted_sitters() -> frozenset[str] | None:
    """Return the keys of the students who are ticked, or None for the whole class."""
    return frozenset(request.form.getlist("sits")) if request.form.get("who_sits") == "some" else None


def choice_of(assessment: Assessment | None) -> dict[str, list[Student] | frozenset[str] | None]:
    """Return the class, and those of it who are chosen, for the form."""
    with course_site().course.database() as database:
        chosen = sitters(database, assessment.name) if assessment else None
        return {
            "the_class": list(students(database).values()),
            "chosen": posted_sitters() if "who_sits" in request.form else chosen,
        }
