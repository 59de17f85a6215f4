"""The course's first page: each assessment with its next step, and this week's slips."""

from datetime import UTC, datetime, timedelta

from flask import render_template
from flask.typing import ResponseReturnValue

from quizgen.course.assessments import Assessment, adopt_folders
from quizgen.course.class_list import copy_is_edited
from quizgen.course.gradebook import commonest_slips
from quizgen.course.status import AssessmentStatus
from quizgen.course.students import students
from quizgen.web.authorisation import audience
from quizgen.web.context import this_member
from quizgen.web.course.standing import standings
from quizgen.web.site import course_site

_SLIPS_SHOWN = 8


def page() -> ResponseReturnValue:
    site = course_site()
    with site.lock, site.course.database() as database:
        adopt_folders(site.course, database)
        people = students(database)
    now = standings(site)
    if this_member().role == "marker":
        return _markers_page(now)
    slips = commonest_slips((one for _, one in now), people, datetime.now(UTC) - timedelta(days=7))
    return render_template(
        "course/home.html",
        standings=now[::-1],
        people=people,
        slips=slips[:_SLIPS_SHOWN],
        edited=copy_is_edited(site.course),
    )


def _markers_page(now: list[tuple[Assessment, AssessmentStatus]]) -> str:
    """A printed exam is listed before anything is handed in, since its scripts may be theirs to key in."""
    cards = []
    for each, one in reversed(now):
        if not one.unreadable and (one.results or (each.kind == "printed" and each.is_made)):
            theirs = one.step if one.step and audience(one.step.endpoint, each) == "marker" else None
            cards.append((each, one, theirs))
    return render_template("course/marker.html", cards=cards)
