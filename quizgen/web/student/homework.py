"""A student's page for one homework: its terms, and their attempts so far."""

from flask import Blueprint, abort, render_template

from quizgen.assessment.times import time_left
from quizgen.course.homework import progress
from quizgen.web.context import served_exam, this_assessment, this_student
from quizgen.web.site import course_site

blueprint = Blueprint("homework", __name__, url_prefix="/homework/<assessment>")
blueprint.add_app_template_filter(time_left)


def homework_candidate() -> str:
    """Return the ID under which the homework in the address holds this student's papers."""
    if this_assessment().kind != "homework":
        abort(404)
    return served_exam().loaded().candidates.get(this_student().key) or abort(404)


@blueprint.get("", strict_slashes=False)
def page() -> str:
    served, open_work = served_exam(), course_site().open_work()
    with served.reading() as marks_db:
        who, loaded = homework_candidate(), served.loaded()
        mine = progress(loaded, marks_db, who, open_work)
    return render_template(
        "course/student/homework.html", mine=mine, paper=loaded.exam.paper, entry=loaded.exam.entries[who]
    )
