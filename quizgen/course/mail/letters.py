"""What a mailing would tell each student just now, and who is left out of it.

A letter shows no more than the student's own pages do, by ``operations/visibility.py``. While marking is
anonymous every letter is the same and all who sit get one, because the lecturer can read what is sent.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from quizgen.assessment.policy import Policy
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.homework import progress
from quizgen.course.mail.account import is_address
from quizgen.course.mail.records import Kind, Mailing
from quizgen.course.site import CourseSite
from quizgen.course.sitters import sitting
from quizgen.course.students import Student, sample_students, students
from quizgen.operations.visibility import VisibleMarks, visible_marks
from quizgen.store.work import fingerprint

NO_SECRET = "THEIR-PRIVATE-LINK"
"""It stands for the secret in a link, in a preview, a test and the record."""
Omission = Literal[
    "no address", "bad address", "shared address", "no paper", "set aside", "no script", "not final",
    "not shown", "submitted", "closed", "sample",
]  # fmt: skip
Obstacle = Literal["", "gone", "not offered", "no link"]


@dataclass(frozen=True, slots=True)
class Letter:
    student: Student
    details: str = ""
    """What quizgen adds to the lecturer's words."""
    pdf: Callable[[], bytes] | None = None
    """It typesets their feedback."""
    source: str = ""
    """Whatever else makes this letter news to one who had an earlier one."""
    is_held: bool = False
    """Other work keeps their PDF from them."""

    @property
    def digest(self) -> str:
        return fingerprint(repr((self.details, self.source, bool(self.pdf))))

    def body(self, mailing: Mailing, link_base: str, sender: str, *, secret: bool = False) -> str:
        """Return the text. Its link works only if the ``secret`` is asked for."""
        name = " ".join(self.student.name.split())
        paragraphs = [f"Dear {name}," if name else "Hello,", mailing.text, self.details]
        if link_base:
            link = link_base + (self.student.token if secret else NO_SECRET)
            paragraphs += [
                f"Your page for the course:\n{link}",
                "The link is yours alone. Do not pass it on.",
            ]
        return "\n\n".join(filter(None, [*paragraphs, sender])) + "\n"


@dataclass(frozen=True, slots=True)
class Audience:
    letters: Mapping[str, Letter] = field(default_factory=dict)
    """By the student's key, in the class's order."""
    left_out: Mapping[Omission, list[Student]] = field(default_factory=dict)
    obstacle: Obstacle = ""
    """Why there is nothing to send to anybody, if that is so."""
    anonymous: bool = False
    model_answers: bool = False
    offers_pdf: bool = False
    sharing: Sequence[str] = ()
    """The titles of other work, not yet over, that asks some of the same questions."""


def offered_kinds(policy: Policy) -> list[Kind]:
    """Return the kinds of mail that an assessment with this policy can have just now."""
    kinds: list[Kind] = []
    if not policy.is_shown():
        return kinds
    if policy.kind != "printed" and not policy.is_over():
        kinds.append("reminder")
    if policy.released or (policy.kind == "homework" and policy.phase("") == "closed"):
        kinds.append("feedback")
    return kinds


def usual_wording(kind: Kind, course_title: str, title: str) -> tuple[str, str]:
    """Return the subject and the text that a mailing starts with."""
    return {
        "links": (
            f"{course_title}: your link",
            f"Here is your link for {course_title}. It leads to your work, your feedback and practice. "
            "Keep this message, since you will need the link all through the course.",
        ),
        "feedback": (f"{course_title}: feedback on {title}", f"Your feedback on {title} is ready."),
        "reminder": (f"{course_title}: a reminder about {title}", f"This is a reminder about {title}."),
    }[kind]


def audience(
    site: CourseSite, mailing: Mailing, link_base: str, only: Collection[str] | None = None
) -> Audience:
    """Return the letters for the class, or ``only`` for some keys.

    ``link_base`` is a student's link without its secret. It is empty if no other computer could open one.
    """
    with site.course.database() as database:
        the_class = list(students(database).values())
        samples = {student.key for student in sample_students(database)}
        assessment = assessments(site.course, database).get(mailing.assessment)
        people = sitting(database, assessment.name) if assessment else the_class
    if mailing.kind == "links":
        work = None
    elif assessment is None or not assessment.is_made:
        return Audience(obstacle="gone")
    elif mailing.kind not in offered_kinds((work := _Work(site, assessment)).policy):
        return Audience(obstacle="not offered")
    anonymous = bool(work and work.results.anonymous)
    if not link_base and (mailing.kind != "feedback" or anonymous):
        return Audience(obstacle="no link", anonymous=anonymous)

    def letter_for(student: Student) -> Letter | Omission:
        if student.key in samples:
            return "sample"
        if work is None:
            return Letter(student, source=link_base + student.token)
        if mailing.kind == "reminder":
            return work.reminder(student)
        return work.feedback(student, with_pdf=mailing.with_pdf, has_link=bool(link_base))

    uses = Counter(student.email.casefold() for student in the_class)
    letters: dict[str, Letter] = {}
    left_out: dict[Omission, list[Student]] = {}
    for student in (student for student in people if only is None or student.key in only):
        letter = letter_for(student)
        if isinstance(letter, Letter):
            letter = _fault_in_address(student.email, uses) or letter
        if isinstance(letter, Letter):
            letters[student.key] = letter
        else:
            left_out.setdefault(letter, []).append(student)
    if work is None:
        return Audience(letters, left_out)
    offers_pdf = mailing.kind == "feedback" and work.policy.kind != "homework" and not anonymous
    return Audience(letters, left_out, "", anonymous, work.policy.model_answers, offers_pdf, work.sharing())


def _fault_in_address(email: str, uses: Counter[str]) -> Omission | None:
    if not email:
        return "no address"
    if not is_address(email):
        return "bad address"
    return "shared address" if uses[email.casefold()] > 1 else None


class _Work:
    """One assessment as it stands, from which its reminders and feedback are written."""

    def __init__(self, site: CourseSite, assessment: Assessment) -> None:
        self._served, self._open_work = site.served(assessment), site.open_work()
        self.results = site.results(assessment)
        self.policy = self.results.policy
        self._loaded = self._served.loaded()
        self._labels = self._loaded.candidates

    def sharing(self) -> list[str]:
        return [work.title for work in self._open_work.holding_back(self._loaded.exam)]

    def reminder(self, student: Student) -> Letter | Omission:
        if self.results.anonymous:
            if self.policy.phase("") == "closed":
                return "closed"
            caveat = (
                "That is before any extra time of your own. If you have submitted it, you need do nothing."
            )
            return Letter(student, f"{self._times('')} {caveat}")
        if (who := self._labels.get(student.key)) is None:
            return "no paper"
        if self.results.set_aside(student.id):
            return "set aside"
        if any(attempt.receipt for attempt in self.results.attempts.get(student.id, ())):
            return "submitted"
        return "closed" if self.policy.phase(who) == "closed" else Letter(student, self._times(who))

    def feedback(self, student: Student, *, with_pdf: bool, has_link: bool) -> Letter | Omission:
        if self.results.anonymous:
            return Letter(student, "If you handed it in, your feedback is on your page.")
        if self.results.set_aside(student.id):
            return "set aside"
        if self.results.is_unsettled(student.id):
            return "not final"
        who = self._labels.get(student.key)
        if who is None or student.id not in self.results.students:
            return "no script"
        if self.policy.kind == "homework":
            return self._homework_feedback(student, who)
        return self._exam_feedback(student, who, with_pdf=with_pdf, has_link=has_link)

    def _homework_feedback(self, student: Student, who: str) -> Letter | Omission:
        with self._served.reading() as marks_db:
            standing = progress(self._loaded, marks_db, who, self._open_work)
        if standing.counts is None:
            return "not shown"
        return Letter(student, self._mark(student, standing.marks[standing.counts]))

    def _exam_feedback(
        self, student: Student, who: str, *, with_pdf: bool, has_link: bool
    ) -> Letter | Omission:
        from quizgen.operations.feedback import feedback_pdf, usual_working

        loaded, folder = self._loaded, self._served.folder
        with self._served.reading() as marks_db:
            script = loaded.marks(marks_db, who).get(who)
            decisions, working = marks_db.decisions(who).get(who), usual_working(marks_db)
        visible = script and visible_marks(self._open_work, loaded, self.policy, None, script)
        if not (script and visible):
            return "not shown"
        mark = self._mark(student, visible)
        if visible.is_held_by_other_work:
            later = " The rest will be on your page once other work has closed." if has_link else ""
            return Letter(student, mark + later, is_held=with_pdf)
        if not with_pdf:
            return Letter(student, mark)
        pdf = partial(
            feedback_pdf, loaded.exam, loaded.bank, script, folder, working=working, decisions=decisions
        )
        shown = [(item.item, float(item.marks), item.reason) for item in script.items]
        return Letter(student, f"{mark} Your feedback is attached.", pdf, repr((working, shown)))

    def _mark(self, student: Student, visible: VisibleMarks) -> str:
        late = ", after the penalty for lateness" if visible.late else ""
        said = f"Your mark is {visible.after_penalty:g} out of {visible.out_of:g}{late}."
        if self.results.circumstances.get(student.id):
            said += (
                " That is before any other penalty or cap." if late else " That is before any penalty or cap."
            )
        return said

    def _times(self, who: str) -> str:
        policy, said = self.policy, []
        if policy.opens and policy.phase(who) == "waiting":
            said.append(f"It opens on {policy.shown(policy.opens)}.")
        if due := policy.due(who):
            verb = "closes" if policy.kind != "homework" else "was due" if policy.is_late(who) else "is due"
            said += [f"It {verb} on {policy.shown(due)}.", policy.late_terms(who)]
        return " ".join(filter(None, said)) or "It is open now."
