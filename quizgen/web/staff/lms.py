"""The lecturer's page for the LMS: registering, connecting, the class, and whether each mark arrived."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import UTC, datetime

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.policy import Policy
from quizgen.course.students import students
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.lti.course import Offer
from quizgen.lti.members import Member, Members
from quizgen.lti.outbox import Outbox, Parcel
from quizgen.lti.platform import read_platform
from quizgen.lti.registry import Registry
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
    with course_site().writing() as database:
        Registry(database).connect(request.form.get("context", ""))
    lms_link().send_marks()
    return _back("connected")


@blueprint.post("/class")
def fetch_class() -> ResponseReturnValue:
    try:
        lms_link().tool.fetch_class()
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
