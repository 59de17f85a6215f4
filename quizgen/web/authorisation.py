"""Who may have which page. A route is the lecturer's alone unless it is named here, or lies under a link.

``<token>`` and ``<assessment>`` are taken out of a view's arguments, and ``url_for`` puts them back.
"""

from typing import Any, Literal

from flask import Flask, abort, current_app, g, render_template, request
from flask.typing import ResponseReturnValue

from quizgen.course.assessments import Assessment, assessments
from quizgen.course.folder import setting
from quizgen.course.students import link_holder
from quizgen.errors import QuizgenError
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import load_timetable
from quizgen.web.course.sign_in import signed_in
from quizgen.web.course.site import course_site

Audience = Literal["anyone", "student", "marker", "lecturer", "nobody"]
STUDENT_PREFIX = "/s/<token>"
_OPEN = {"static", "question_css", "read_as.read", "sign_in.enter", "sign_in.leave"}
_MARKERS = ("home", "lecturer.queue.", "lecturer.scans.picture")
_MARKERS_OF_PRINT = ("lecturer.keying.", "lecturer.scans.")
"""These take down what is on paper. In an online exam they would change a student's own answers."""
_OF_HOMEWORK = ("lecturer.queue.", "lecturer.results.report", "lecturer.results.backup")
_REPLACED = ("lecturer.sign_in.", "lecturer.times.links")
"""The course has its own sign-in and links."""


def audience(endpoint: str, assessment: Assessment | None = None) -> Audience:
    """The lecturer may have a marker's pages too."""
    if endpoint in _OPEN or endpoint.startswith("lti."):
        return "anyone"
    if endpoint.startswith(("student.", "candidate.")):
        return "student"
    if endpoint.startswith(_REPLACED):
        return "nobody"
    printed = assessment is not None and assessment.kind == "printed"
    markers = (*_MARKERS, *_MARKERS_OF_PRINT) if printed else _MARKERS
    named = any(endpoint.startswith(each) if each.endswith(".") else endpoint == each for each in markers)
    return "marker" if named else "lecturer"


def is_mounted(endpoint: str, assessment: Assessment) -> bool:
    """Whether this page of an exam's makes sense for the assessment."""
    if assessment.kind == "homework":
        return assessment.is_made and endpoint.startswith(_OF_HOMEWORK)
    return assessment.is_exam and not (
        assessment.kind == "printed" and endpoint.startswith(("lecturer.times.", "lecturer.announcing."))
    )


def is_shown(assessment: Assessment) -> bool:
    """Whether students may know of it."""
    if assessment.kind == "printed" and assessment.is_made:
        try:
            with open_marks_db(assessment.folder) as marks_db:
                return load_timetable(marks_db).released
        except QuizgenError:
            return False
    return assessment.published and assessment.is_made


def guard_routes(app: Flask) -> None:
    app.url_value_preprocessor(_take_values)
    app.url_defaults(_give_values)
    app.before_request(_admit)


def _take_values(endpoint: str | None, values: dict[str, Any] | None) -> None:
    g.place = {name: values[name] for name in ("token", "assessment") if values and name in values}
    if values and endpoint:
        values.pop("assessment", None)
        if not endpoint.startswith("candidate."):
            values.pop("token", None)


def _give_values(endpoint: str, values: dict[str, Any]) -> None:
    for name, value in g.get("place", {}).items():
        if name not in values and current_app.url_map.is_endpoint_expecting(endpoint, name):
            values[name] = value


def _admit() -> ResponseReturnValue | None:
    endpoint = request.endpoint
    if endpoint is None or audience(endpoint) == "anyone":
        return None
    site = course_site()
    with site.course.database() as database:
        g.course_title, g.zone = setting(database, "title"), setting(database, "zone")
        assessment = assessments(site.course, database).get(g.place.get("assessment"))
        wanted = audience(endpoint, assessment)
        if wanted == "student":
            g.student = link_holder(database, g.place.get("token", "")) or abort(404)
        elif (member := signed_in(database)) is None:
            abort(403, "You are not signed in. Open your own link to this course, then try again.")
        elif member.role != "lecturer" and wanted != "marker":
            abort(403, "This page is the lecturer’s.")
        elif request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and endpoint != "home":
            # Even a GET can set work going, as a report does, so another site's link stops here first.
            return render_template("course/onward.html"), 403
        else:
            g.member, g.marker = member, member.name
    if wanted == "nobody":
        abort(404)
    if "assessment" in g.place:
        if assessment is None or (wanted == "student" and not is_shown(assessment)):
            abort(404)
        g.assessment = assessment
        if endpoint.startswith(("lecturer.", "candidate.")) and not is_mounted(endpoint, assessment):
            abort(404)
        if assessment.is_made and endpoint != "course.assessment.remove":
            g.served = site.served(assessment)
            if "member" in g:
                g.lecturer = True  # This stands in for the exam's own sign-in.
    return None
