"""A student's page for one homework: its terms, and their attempts so far."""

from flask import Blueprint, abort, render_template

from quizgen.course.homework.dates import time_left
from quizgen.web.context import this_assessment, this_student
from quizgen.web.course.homework.progress import progress
from quizgen.web.course.homework.secrecy import secrecy
from quizgen.web.served_exam import ServedExam
from quizgen.web.site import course_site

blueprint = Blueprint("homework", __name__, url_prefix="/homework/<assessment>")
blueprint.add_app_template_filter(time_left)


def this_homework() -> ServedExam:
    if this_assessment().kind != "homework":
        abort(404)
    served = course_site().served(this_assessment())
    exam, who = served.loaded().exam, this_student().id
    return served if who in exam.entries and exam.student_of(who) == who else abort(404)


@blueprint.get("", strict_slashes=False)
def page() -> str:
    served, who = this_homework(), this_student().id
    loaded, now = served.loaded(), secrecy(course_site())
    with served.reading() as marks_db:
        mine = progress(loaded, marks_db, who, now)
    return render_template(
        "course/student/homework.html", mine=mine, paper=loaded.exam.paper, entry=loaded.exam.entries[who]
    )
