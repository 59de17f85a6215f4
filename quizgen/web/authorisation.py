"""Who may have which page. A route is the lecturer's alone unless it is named here, or lies under a link.

``<token>`` and ``<assessment>`` are taken out of a view's arguments, and ``url_for`` puts them back.
"""

from dataclasses import replace
from ipaddress import ip_address
from typing import Any, Literal
from urllib.parse import urlsplit

from flask import Flask, abort, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from itsdangerous import BadData, URLSafeSerializer

from quizgen.course.assessments import Assessment, assessments
from quizgen.course.folder import setting
from quizgen.course.site import CourseSite
from quizgen.course.staff import Member
from quizgen.course.students import Student, link_holder, students
from quizgen.files.database import Database
from quizgen.store.events import set_actor
from quizgen.store.marks_db import open_marks_db
from quizgen.store.people import set_asking_student
from quizgen.store.second_marks import is_blind
from quizgen.web.context import context
from quizgen.web.sign_in import signed_in
from quizgen.web.site import current_site, practice_is_on

Audience = Literal["anyone", "student", "marker", "lecturer", "nobody"]
STUDENT_PREFIX = "/s/<token>"
_VIEWING = "view-"
_OPEN = {"static", "question_css", "health", "read_as.read", "sign_in.enter", "sign_in.leave"}
_BLIND = ("course.blind_marking.", "lecturer.queue.upload", "lecturer.scans.picture")
"""All of an assessment that a second marker may have until they hand in. None of it shows a mark."""
_MARKERS = ("home", "lecturer.queue.", "lecturer.history.undo", *_BLIND)
_MARKERS_OF_PRINT = ("lecturer.keying.", "lecturer.scans.")
"""These take down what is on paper. In an online exam they would change a student's own answers."""
_OF_HOMEWORK = (
    "lecturer.queue.",
    "lecturer.appeals.",
    "lecturer.mistakes.",
    "lecturer.history.",
    "lecturer.results.trust",
    "lecturer.report.",
    "lecturer.register.",
    "lecturer.results.backup",
)
_REPLACED = ("lecturer.sign_in.", "lecturer.times.links")
"""The course has its own sign-in and links."""


def audience(endpoint: str, assessment: Assessment | None = None) -> Audience:
    """Return who may open an endpoint. The lecturer may have a marker's pages too."""
    if endpoint in _OPEN or endpoint.startswith("lti."):
        return "anyone"
    if endpoint.startswith(("student.", "candidate.")):
        return "student"
    if endpoint.startswith(_REPLACED):
        return "nobody"
    printed = assessment is not None and assessment.kind == "printed"
    markers = (*_MARKERS, *_MARKERS_OF_PRINT) if printed else _MARKERS
    named = any(
        endpoint.startswith(marker) if marker.endswith(".") else endpoint == marker for marker in markers
    )
    return "marker" if named else "lecturer"


def is_mounted(endpoint: str, assessment: Assessment) -> bool:
    """Whether this page of an exam's makes sense for the assessment."""
    if assessment.kind == "homework":
        return assessment.is_made and endpoint.startswith(_OF_HOMEWORK)
    return assessment.is_exam and not (
        assessment.kind == "printed" and endpoint.startswith(("lecturer.times.", "lecturer.announcing."))
    )


def guard_routes(app: Flask) -> None:
    app.url_value_preprocessor(_take_values)
    app.url_defaults(_give_values)
    app.before_request(_admit)


def viewing_token(lecturer: Member, student: Student) -> str:
    """Return what stands for a student's link while the lecturer looks at their pages.

    It works only in a browser where the lecturer is signed in.
    """
    return _VIEWING + URLSafeSerializer(lecturer.token, salt="view as").dumps(student.id)


def _take_values(endpoint: str | None, values: dict[str, Any] | None) -> None:
    if values and endpoint and current_site().course:
        context().url_values = {name: values[name] for name in ("token", "assessment") if name in values}
        values.pop("assessment", None)
        if not endpoint.startswith("candidate."):
            values.pop("token", None)


def _give_values(endpoint: str, values: dict[str, Any]) -> None:
    for name, value in context().url_values.items():
        if name not in values and current_app.url_map.is_endpoint_expecting(endpoint, name):
            values[name] = value


def _admit() -> ResponseReturnValue | None:
    site = current_site()
    set_asking_student("")
    if site.course:
        _refuse_other_hosts()
    if request.endpoint is None or audience(request.endpoint) == "anyone":
        return None
    refusal = _admit_to_course(site.course, request.endpoint) if site.course else _admit_to_exam()
    member, student = context().member, context().student
    set_actor(member.name if member else "The student" if student else "A candidate")
    return refusal


def _admit_to_exam() -> ResponseReturnValue | None:
    """Admit a request where there is no course. A candidate's link is checked by the view that takes it."""
    context().served = current_site().served
    if "practice" in request.blueprints and not practice_is_on():
        abort(403, "Practice is off while this exam is being held.")
    if "lecturer" not in request.blueprints or request.blueprint == "lecturer.sign_in":
        return None
    context().member = signed_in()
    if context().member:
        return None
    if request.method == "POST":
        abort(403, "You are not signed in, so nothing was changed. Sign in, then try again.")
    return redirect(url_for("lecturer.sign_in.form"))


def _admit_to_course(site: CourseSite, endpoint: str) -> ResponseReturnValue | None:
    known = context()
    name = known.url_values.get("assessment")
    with site.course.database() as database:
        known.course_title, known.zone = setting(database, "title"), setting(database, "zone")
        assessment = assessments(site.course, database).get(name) if name else None
        wanted = audience(endpoint, assessment)
        if wanted == "student":
            _admit_student(database, known.url_values.get("token", ""))
        elif (member := signed_in()) is None:
            abort(403, "You are not signed in. Open your own link to this course, then try again.")
        elif member.role != "lecturer" and wanted != "marker":
            abort(403, "This page is the lecturer’s.")
        elif request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and endpoint != "home":
            # Even a GET can set work going, as a report does, so another site's link stops here first.
            return render_template("course/onward.html"), 403
        else:
            known.member = member
    if wanted == "nobody":
        abort(404)
    if name:
        served = site.served(assessment) if assessment and assessment.is_made else None
        if assessment is None or (wanted == "student" and not assessment.is_shown()):
            abort(404)
        known.assessment = assessment
        if endpoint.startswith(("lecturer.", "candidate.")) and not is_mounted(endpoint, assessment):
            abort(404)
        known.served = served
        if not endpoint.startswith(_BLIND) and is_marking_blind(assessment):
            if request.method == "POST":
                abort(403, "You are second marking this assessment blind. Hand in those marks first.")
            return redirect(url_for("course.blind_marking.page"))
    return None


def is_marking_blind(assessment: Assessment) -> bool:
    """Say whether whoever is signed in is a marker with second marks to hand in for this assessment."""
    member = context().member
    if member is None or member.role != "marker" or not assessment.is_made:
        return False
    with open_marks_db(assessment.folder) as marks_db:
        return is_blind(marks_db, member.name)


def _admit_student(database: Database, token: str) -> None:
    if not token.startswith(_VIEWING):
        student = link_holder(database, token) or abort(404)
        # Staff can copy any student's link, so in their browser it tells them no more than viewing does.
        if signed_in() is None:
            context().student = student
            set_asking_student(student.key)
        else:
            _admit_for_staff(student)
        return
    if (member := signed_in()) is None or member.role != "lecturer":
        abort(404)
    try:
        who = URLSafeSerializer(member.token, salt="view as").loads(token.removeprefix(_VIEWING))
    except BadData:
        abort(404)
    _admit_for_staff(students(database).get(who) or abort(404))
    context().viewing = True
    if request.method == "POST":
        abort(403, "You are viewing this page as the student, so nothing can be changed on it.")


def _admit_for_staff(student: Student) -> None:
    context().student = replace(student, exam_number="")
    context().hides_anonymous_work = bool(student.exam_number)


def _refuse_other_hosts() -> None:
    """Refuse a request under a name that is not ours, or from another site's page.

    A site can point a name of its own at 127.0.0.1, and its pages would then count as ours.
    """
    public = urlsplit(current_site().url)
    host = request.headers.get("Host", "").lower()
    if not _is_ours(host, public.hostname, current_site().host.lower() or None):
        abort(403, "The course is not served under this name. Start it with --url to give it one.")
    if context().csrf_exempt:
        return
    # Our own forms say "null", since the pages send no referrer. They are known by their token.
    origin = request.headers.get("Origin", "null").lower()
    if origin != "null" and origin.partition("://")[2] not in (host, public.netloc.lower() or host):
        abort(403, "This request came from another site, so nothing was done.")


def _is_ours(host: str, *names: str | None) -> bool:
    try:
        name = urlsplit(f"//{host}").hostname or ""
        # Nobody can point a bare address elsewhere.
        return name in ("localhost", *names) or bool(ip_address(name))
    except ValueError:
        return False
