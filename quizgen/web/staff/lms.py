"""The lecturer's page for the LMS: registering, connecting, the class, and whether each mark arrived."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.policy import Policy
from quizgen.course.students import students
from quizgen.errors import QuizgenError, plural
from quizgen.files.database import Database
from quizgen.lti.course import Offer
from quizgen.lti.members import Member, Members
from quizgen.lti.outbox import Outbox, Parcel
from quizgen.lti.platform import read_platform
from quizgen.lti.registry import Registry
from quizgen.web.confirming import Asking, confirm
from quizgen.web.context import context
from quizgen.web.lti.link import MissingExtra, lms_link
from quizgen.web.site import course_site, public_link

blueprint = Blueprint("lms", __name__, url_prefix="/lms")


@dataclass(frozen=True, slots=True)
class _Column:
    """An assessment's marks on their way to the gradebook."""

    offer: Offer
    placed: bool
    parcels: list[Parcel]
    """Those that have not arrived come first."""


@blueprint.get("")
def page(error: str = "") -> str:
    link = lms_link()
    try:
        public_key, offers = link.tool.public_key, link.tool.course.offers()
    except MissingExtra as missing:
        return render_template("course/lms/missing.html", message=str(missing))
    with course_site().course.database() as database:
        registry, members, people = Registry(database), Members(database), students(database)
        linked = members.candidates()
        taken = set(linked.values())
        return render_template(
            "course/lms/page.html",
            error=error,
            addresses={name: public_link(f"lti.{name}") for name in ("launch", "login", "keys")},
            public_key=public_key,
            platform=asdict(link.platform) if link.platform else {},
            particular=link.platform.unlike_moodle() if link.platform else {},
            connected=registry.connected(),
            asking=registry.asking(),
            members={member.user: member for member in members.everyone()},
            linked=linked,
            waiting=members.waiting(),
            unlinked=[each for who, each in people.items() if who not in taken],
            columns=_columns(database, {offer.name: offer for offer in offers}),
            fault=link.sender.fault,
            when=_when,
            described=_described,
        )


@blueprint.post("/register")
def register() -> ResponseReturnValue:
    link = lms_link()
    try:
        link.register(read_platform(request.form))
    except QuizgenError as error:
        return page(str(error)), 422
    return _back("registered")


@blueprint.post("/forget")
def forget() -> ResponseReturnValue:
    lms_link().register(None)
    return _back("forgotten")


@blueprint.post("/connect")
def connect() -> ResponseReturnValue:
    wanted = request.form.get("context", "")
    confirm("Connect this course?", _consequences_of_connecting(wanted), "Connect", url_for(".page"))
    with course_site().writing() as database:
        Registry(database).connect(wanted)
    lms_link().send_marks()
    return _back("connected")


@blueprint.post("/class")
def fetch_class() -> ResponseReturnValue:
    try:
        tool = lms_link().tool
        listed = tool.listed_students()
        if "ask" in request.form:
            _ask_who_studies(tool.newcomers(listed))
        tool.fetch_class(listed)
    except QuizgenError as error:
        return page(str(error)), 422
    lms_link().send_marks()
    return _back("fetched")


@blueprint.post("/settle")
def settle() -> ResponseReturnValue:
    form = request.form
    try:
        lms_link().tool.settle(
            form.get("user", ""), None if "new" in form else form.get("candidate", "").strip()
        )
    except QuizgenError as error:
        return page(str(error)), 422
    lms_link().send_marks()
    return _back("settled")


@blueprint.post("/send")
def send() -> ResponseReturnValue:
    lms_link().send_marks()
    return _back("sending")


def _consequences_of_connecting(wanted: str) -> list[str]:
    """Say what connecting would do. A copy of the LMS's course for next year asks just as the first did."""
    course = lms_link().tool.course
    with course.database() as database:
        connected, asking = Registry(database).connected(), Registry(database).asking()
    if not (new := next((asker for asker in asking if asker.id == wanted), None)):
        return []
    marks = 0
    for offer in course.offers():
        with suppress(QuizgenError):
            marks += sum(not score.held for score in course.final_scores(offer.name).values())
    consequences = []
    if connected:
        consequences.append(f"Students of {connected.title} can no longer open this course from the LMS.")
    if marks:
        consequences.append(
            f"This course holds {plural(marks, 'released mark')}. Each will go into the gradebook of "
            f"{new.title}, if its student is there too."
        )
    if consequences:
        consequences.append(f"If {new.title} is a new year’s, cancel, and make next year’s course for it.")
    return consequences


def _ask_who_studies(newcomers: Sequence[Member]) -> None:
    """Store which newcomers the lecturer ticked, or ask if they have not been shown every one."""
    shown, ticked = set(request.form.getlist("shown")), set(request.form.getlist("student"))
    with course_site().writing() as database:
        members = Members(database)
        if any(member.user not in shown for member in newcomers):
            raise Asking(
                "course/lms/newcomers.html",
                200,
                newcomers={member.user: _described(member) for member in newcomers},
                unticked=(members.left_out() | shown) - ticked,
            )
        members.choose({member.user: member.user in ticked for member in newcomers})


def _back(done: str) -> ResponseReturnValue:
    return redirect(url_for(".page", done=done), 303)


def _columns(database: Database, offers: Mapping[str, Offer]) -> list[_Column]:
    outbox = Outbox(database)
    placed = set(outbox.columns().values())
    parcels = sorted(outbox.parcels(), key=lambda each: (each.arrived is not None, not each.fault))
    return [
        _Column(offer, name in placed, [parcel for parcel in parcels if parcel.assessment == name])
        for name, offer in offers.items()
    ]


def _when(seconds: float) -> str:
    return Policy(zone=context().zone or "UTC").shown(datetime.fromtimestamp(seconds, UTC))


def _described(member: Member) -> str:
    return ", ".join(filter(None, (member.name, member.email, member.number))) or f"User {member.user}"
