"""The course's first page and its gradebook."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from flask import Blueprint, Response, render_template

from quizgen.course.assessments import Assessment, adopt_folders
from quizgen.course.class_list import catch_up_copy, copy_is_edited
from quizgen.course.folder import folder_notices
from quizgen.course.gradebook import commonest_slips, gradebook
from quizgen.course.sample_class import can_have_samples
from quizgen.course.students import sample_students, students
from quizgen.web.authorisation import audience, is_marking_blind
from quizgen.web.context import this_member
from quizgen.web.sending import send_written
from quizgen.web.site import course_site
from quizgen.web.staff.status import AssessmentStatus, Step, statuses

blueprint = Blueprint("gradebook", __name__)
_SLIPS_SHOWN = 8


def page() -> str:
    """Show each assessment with its next step, and this week's slips."""
    site = course_site()
    with site.lock, site.course.database() as database:
        adopt_folders(site.course, database)
        people = students(database)
        samples, is_empty = sample_students(database), can_have_samples(site.course, database)
        notices = folder_notices(site.course) + catch_up_copy(site.course, database)
    now = statuses(site)
    if this_member().role == "marker":
        return _markers_home(now)
    marked = (assessment for assessment, status in now if status.students)
    slips = commonest_slips(site, marked, people, datetime.now(UTC) - timedelta(days=7))
    return render_template(
        "course/home.html",
        statuses=now[::-1],
        people=people,
        samples=samples,
        is_empty=is_empty,
        slips=slips[:_SLIPS_SHOWN],
        edited=copy_is_edited(site.course),
        notices=notices,
        queue_fault=site.runner.fault,
    )


@blueprint.get("/gradebook", endpoint="page")
def gradebook_page() -> str:
    return render_template("course/gradebook.html", book=gradebook(course_site()))


@blueprint.get("/gradebook.<any(csv, xlsx):suffix>")
def download(suffix: str) -> Response:
    return send_written(f"gradebook.{suffix}", gradebook(course_site()).write)


def _markers_home(now: list[tuple[Assessment, AssessmentStatus]]) -> str:
    """List what there is to mark, and every printed exam, whose scripts may be theirs to key in."""
    cards = []
    for assessment, status in reversed(now):
        if status.results and (status.students or assessment.kind == "printed"):
            is_theirs = status.step and audience(status.step.endpoint, assessment) == "marker"
            step = status.step if is_theirs else None
            if is_marking_blind(assessment):
                status = replace(status, summary="You have scripts to second mark.")
                step = Step("Second mark them", "course.blind_marking.page")
            cards.append((assessment, status, step))
    return render_template("course/marker.html", cards=cards)
