"""What is known about the request in hand: who is asking, and about which assessment."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from flask import abort, g

from quizgen.course.assessments import Assessment
from quizgen.course.staff import Member
from quizgen.course.students import Student
from quizgen.store.served_exam import ServedExam

if TYPE_CHECKING:
    from quizgen.web.practice.store import PracticeStore


@dataclass(slots=True)
class RequestContext:
    """Who is asking, and about what, as ``authorisation.py`` finds before a view runs.

    Templates know it as ``ctx``.
    """

    url_values: dict[str, Any] = field(default_factory=dict)
    """The token, assessment and attempt in the address, which ``url_for`` puts into the next one."""
    member: Member | None = None
    """The lecturer or marker who is signed in."""
    student: Student | None = None
    """The student whose link to the course this is."""
    viewing: bool = False
    """The lecturer is looking at the student's page, and can change nothing on it."""
    hides_anonymous_work: bool = False
    """Staff are at the page of a student who has an exam number, which is left out with all that bears it."""
    assessment: Assessment | None = None
    served: ServedExam | None = None
    practice_store: "PracticeStore | None" = None
    kept: dict[str, str] = field(default_factory=dict)
    """Fields that a page which asks must send again beside the form's, such as the batch of its files."""
    course_title: str = ""
    zone: str = ""
    csrf_exempt: bool = False
    """The post proves its origin in another way, as an LTI launch does."""
    new_form_token: str = ""

    @property
    def attempt(self) -> int | None:
        """The number of the homework attempt in the address."""
        return self.url_values.get("attempt")


def context() -> RequestContext:
    if "context" not in g:
        g.context = RequestContext()
    found: RequestContext = g.context
    return found


def this_assessment() -> Assessment:
    """The assessment that the address names."""
    return context().assessment or abort(404)


def this_student() -> Student:
    """The holder of the link in the address."""
    return context().student or abort(404)


def this_member() -> Member:
    """The lecturer or marker who is signed in."""
    return context().member or abort(403)


def served_exam() -> ServedExam:
    """The exam folder that is served alone or, in a course, the one that the address names."""
    return context().served or abort(404)
