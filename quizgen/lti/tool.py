"""A course as an LTI tool: who a launch lets in, and bringing the LMS's class list across."""

import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256

from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from pylti1p3.registration import Registration

from quizgen.assessment.candidate import Candidate
from quizgen.errors import QuizgenError
from quizgen.lti.calls import Caller
from quizgen.lti.course import LinkedCourse, Offer
from quizgen.lti.launch import STATE_SECONDS, Launch, checked_launch, login_url
from quizgen.lti.members import Member, Members, match, previews, studies, teaches
from quizgen.lti.outbox import Outbox
from quizgen.lti.platform import Refused, Unconnected
from quizgen.lti.registry import Context, Registry
from quizgen.records import cached_property


@dataclass(frozen=True, slots=True)
class Admission:
    launch: Launch
    offer: Offer | None
    """``None`` for the course as a whole."""
    candidate: str | None
    """``None`` for a teacher, or for the test student as whom they preview the course."""


class Tool:
    def __init__(self, course: LinkedCourse) -> None:
        self.course = course
        self._caller: Caller | None = None
        self._matching = threading.Lock()

    @cached_property
    def public_key(self) -> str:
        return (
            self._signer.public_key()
            .public_bytes(pem.Encoding.PEM, pem.PublicFormat.SubjectPublicKeyInfo)
            .decode()
        )

    def key_set(self) -> Mapping[str, object]:
        return {"keys": [Registration.get_jwk(self.public_key)]}

    def login_url(self, asked: Mapping[str, str], launch_url: str) -> str:
        return login_url(self.caller().platform, self._secret, asked, launch_url)

    def caller(self) -> Caller:
        with self.course.database() as database:
            platform = Registry(database).platform()
        if not platform:
            raise Refused("This course is not registered with an LMS. Tell the lecturer.")
        if not self._caller or self._caller.platform != platform:
            self._caller = Caller(platform, self._signer, self.public_key)
        return self._caller

    def admit(self, posted: Mapping[str, str]) -> Admission:
        launch = checked_launch(self.caller(), self._secret, posted)
        teacher, preview = teaches(launch.roles), previews(launch.roles)
        with self.course.database() as database:
            registry = Registry(database)
            if not registry.spend(posted["state"], time.time() + STATE_SECONDS):
                raise Refused("This launch has been used. Go back to the course, and open it again.")
            if not (teacher or ((studies(launch.roles) or preview) and not launch.picker)):
                raise Refused("Your role in the LMS's course does not allow this.")
            connected = registry.connected()
            ours = connected is not None and connected.id == launch.context.id
            if ours or teacher:
                registry.note(launch.context)
        if not ours:
            cause = f"'{launch.context.title}' is not connected to this quizgen course."
            if teacher and connected:
                raise Unconnected(
                    f"{cause} '{connected.title}' is. If this is a copy for a new year, it needs a new "
                    "quizgen course too. The course's LMS page in quizgen says how."
                )
            if teacher:
                raise Unconnected(f"{cause} Connect it on the course's LMS page in quizgen, then try again.")
            raise Refused(f"{cause} Tell the lecturer.")
        offer = None if launch.picker else self._offer(launch)
        return Admission(launch, offer, None if teacher or preview else self._candidate(launch.member))

    def listed_students(self) -> list[Member]:
        """Return those whom the LMS lists as students. Moodle counts non-editing teachers among them."""
        if not (context := self.context()) or not context.members_url:
            raise QuizgenError(
                "The LMS has not offered its class list. Switch on the tool's Names and Role Provisioning "
                "service there, then open the tool from the course."
            )
        return self.caller().students(context.members_url)

    def newcomers(self, listed: Sequence[Member]) -> list[Member]:
        """Return those of ``listed`` who are not known to be on the class list."""
        with self.course.database() as database:
            linked = Members(database).candidates()
        strangers = [member for member in listed if member.user not in linked]
        known = self.course.candidates()
        found, enrolled = match(strangers, known, linked.values()), set(known)
        return [member for member in strangers if found.get(member.user) not in enrolled]

    def fetch_class(self, listed: Sequence[Member] | None = None) -> int:
        """Bring the LMS's students across, and count them. Nobody is taken off the class list."""
        listed = self.listed_students() if listed is None else listed
        with self.course.database() as database:
            left_out = Members(database).left_out()
        students = [member for member in listed if member.user not in left_out]
        self._match(students)
        return len(students)

    def settle(self, user: str, candidate: str | None) -> None:
        """The lecturer's word on who a student is. ``None`` makes them a new candidate."""
        with self._matching:
            with self.course.database() as database:
                member = next(
                    (member for member in Members(database).everyone() if member.user == user), None
                )
            known = {candidate.id.casefold(): candidate.id for candidate in self.course.candidates()}
            if not member or (candidate is not None and candidate not in known.values()):
                raise QuizgenError("The class has changed since this page was shown. Choose again.")
            if candidate is None:
                options = (member, Member(user, member.name, member.email, ""), Member(user, "", "", ""))
                free = (
                    candidate.id
                    for candidate in map(Member.as_candidate, options)
                    if candidate.id.casefold() not in known
                )
                if (candidate := next(free, None)) is None:
                    raise QuizgenError("This student is on the class list already. Choose them there.")
                self.course.enrol([Candidate(candidate, member.name, member.email)])
            with self.course.database() as database:
                Members(database).link({user: candidate})

    @cached_property
    def _private_key(self) -> str:
        def make() -> str:
            key = rsa.generate_private_key(65537, 2048)
            return key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption()).decode()

        with self.course.database() as database:
            return Registry(database).private_key(make)

    @cached_property
    def _signer(self) -> PrivateKeyTypes:
        # The key was made here, and proving it sound takes far longer than a signature.
        return pem.load_pem_private_key(self._private_key.encode(), None, unsafe_skip_rsa_key_validation=True)

    @cached_property
    def _secret(self) -> bytes:
        return sha256(self._private_key.encode()).digest()

    def context(self) -> Context | None:
        with self.course.database() as database:
            return Registry(database).connected()

    def _offer(self, launch: Launch) -> Offer | None:
        if not launch.assessment:
            return None
        offer = next((offer for offer in self.course.offers() if offer.name == launch.assessment), None)
        if not offer:
            raise Refused("This assessment is no longer in the course. Tell the lecturer.")
        if launch.column:
            with self.course.database() as database:
                Outbox(database).add_column(launch.column, offer.name)
        return offer

    def _candidate(self, member: Member) -> str:
        with self.course.database() as database:
            candidate = Members(database).candidates().get(member.user)
            if candidate is None and member.user in Members(database).left_out():
                raise Refused("The lecturer has left you off the class list. Tell them if that is a mistake.")
        candidate = candidate or self._match([member]).get(member.user)
        if candidate is None or candidate not in (candidate.id for candidate in self.course.candidates()):
            raise Refused("The lecturer has yet to find you on the class list. Tell them, then try again.")
        return candidate

    def _match(self, students: Sequence[Member]) -> dict[str, str]:
        with self._matching:
            with self.course.database() as database:
                members = Members(database)
                members.note(students)
                waiting, linked = members.waiting(), members.candidates()
            known = self.course.candidates()
            found = match(waiting, known, linked.values())
            enrolled = {candidate.id for candidate in known}
            if newcomers := [candidate for candidate in found.values() if candidate.id not in enrolled]:
                self.course.enrol(newcomers)
            with self.course.database() as database:
                Members(database).link({user: each.id for user, each in found.items()})
                return Members(database).candidates()
