"""Whose link a request came by, and what they may do just now."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Literal

from flask import abort, render_template

from quizgen.assessment.adjustments import Circumstance
from quizgen.assessment.attempt import Receipt, attempt_id
from quizgen.assessment.exam import CandidatePaper
from quizgen.assessment.policy import Phase, Policy
from quizgen.question.runs.own_values import takes_own_values
from quizgen.question.variant import Variant
from quizgen.store.access import link_owner
from quizgen.store.announcements import Announcement, announcements
from quizgen.store.circumstances import load_circumstances
from quizgen.store.policy import load_policy
from quizgen.store.results import late_penalties
from quizgen.store.served_exam import LoadedExam
from quizgen.store.work import OnlineWork, fingerprint, working_place
from quizgen.web.context import context, served_exam
from quizgen.web.questions import Layout, layouts

Stage = Literal["waiting", "ready", "writing", "submitted", "closed", "released"]


@dataclass(frozen=True, slots=True)
class AttemptContext:
    token: str
    loaded: LoadedExam
    entry: CandidatePaper
    work: OnlineWork
    policy: Policy
    phase: Phase
    receipt: Receipt | None

    @property
    def who(self) -> str:
        return self.loaded.exam.student_of(self.entry.candidate.id)

    @property
    def layouts(self) -> tuple[Layout, ...]:
        return layouts(self.loaded, self.entry)

    @property
    def stage(self) -> Stage:
        if self.policy.released:
            return "released"
        if self.receipt:
            return "submitted"
        if self.phase != "open":
            return self.phase
        if (context().attempt or 1) > self.policy.attempts_for(self.who):
            return "closed"
        return "ready" if self.policy.must_start(self.who) else "writing"

    @property
    def can_write(self) -> bool:
        return self.stage == "writing"

    @property
    def is_late(self) -> bool:
        """Say whether starting now would leave less than the whole duration."""
        last = self.policy.last_start()
        return last is not None and self.policy.now > last

    @property
    def deadline(self) -> datetime | None:
        """The time that their clock runs to: the due date, and after that the end of any late window."""
        return self.policy.deadline(self.who) if self.policy.is_late(self.who) else self.policy.due(self.who)

    @property
    def deadline_words(self) -> str | None:
        """What follows "Due" or "Closes" beside the clock."""
        due, shown = self.policy.due(self.who), self.policy.shown
        if due and self.deadline and due != self.deadline:
            return (
                f"{shown(due)}. Any change now makes this attempt late. It closes on {shown(self.deadline)}."
            )
        return shown(due) if due else None

    @property
    def noun(self) -> str:
        return "homework" if context().attempt else "exam"

    @property
    def seconds_left(self) -> float | None:
        return (self.deadline - self.policy.now).total_seconds() if self.deadline else None

    @property
    def opens_in(self) -> float | None:
        """The seconds until the paper opens, while the candidate waits for it."""
        opens = self.policy.opens
        return (opens - self.policy.now).total_seconds() if opens and self.stage == "waiting" else None

    @property
    def announcements(self) -> list[Announcement]:
        """The candidate's announcements.

        Those about the paper are only for whoever has seen it, so no absentee.
        """
        seen = self.can_write or self.who in self.policy.started
        made = announcements(self.work.marks_db)
        return (
            made
            if made and (seen or self.work.answers())
            else [announcement for announcement in made if announcement.early]
        )

    @property
    def late_penalty(self) -> Decimal | None:
        """The percentage points that this attempt loses as it stands, if it is late."""
        return late_penalties(self.work.marks_db, self.policy, self.who).get(self.work.candidate)

    @property
    def circumstances(self) -> list[Circumstance]:
        """The student's circumstances in this assessment. Only a course has any."""
        student = context().student
        return load_circumstances(self.work.marks_db).get(student.key, []) if student else []

    def working_earns(self, question: Variant) -> bool:
        """Whether a wrong or missing result can go to a person for its working."""
        return question.open or self.loaded.exam.paper.look_at_working is not None

    def working_place(self, question: Variant) -> str:
        """Where the question's working can be uploaded, if it can."""
        is_wanted = self.noun == "exam" or self.working_earns(question) or takes_own_values(question)
        takes = question.items and is_wanted
        return working_place(question.items[0].label) if takes else ""

    @property
    def storage_key(self) -> str:
        """Names what a browser keeps of this paper, without giving away the link."""
        if (student := context().student) is None:
            return fingerprint(self.token)
        # A course's link can be replaced, and what was kept must then be sent from the new one.
        return fingerprint(f"{student.key}/{served_exam().folder.path.name}/{context().attempt or 1}")

    @property
    def saved_texts(self) -> dict[str, str]:
        return {label: draft.typed for label, draft in self.work.drafts().items()}

    @property
    def printed_paper(self) -> Path | None:
        """Where their paper's PDF belongs, if the exam has them. It may be missing for a while."""
        path = served_exam().folder.document("papers", self.entry)
        return path if self.noun == "exam" and self.loaded.exam.engine and path.parent.is_dir() else None

    def expect_writing(self) -> None:
        if self.receipt:
            abort(409, "You have submitted, so your answers can no longer be changed.")
        if self.phase == "waiting":
            abort(409, f"The {self.noun} has not opened yet.")
        if self.stage == "ready":
            abort(409, "Your clock has not been started. Reload this page, and press Start.")
        if self.stage == "closed" and self.policy.phase("") != "closed":
            abort(409, "Your time is up. What was saved before then counts; nothing more can be saved.")
        if self.phase == "closed":
            abort(
                409,
                f"The {self.noun} has closed. What was saved before then counts; nothing more can be saved.",
            )

    def page(self, name: str, **context: object) -> str:
        return render_template(f"exam/{name}.html", visit=self, paper=self.loaded.exam.paper, **context)


@contextmanager
def visiting(token: str, *, writing: bool = False) -> Iterator[AttemptContext]:
    """Yield the attempt that a link leads to.

    With ``writing``, the times are checked in the same transaction as the change.
    """
    served = served_exam()
    with served.writing() if writing else served.locked_read() as marks_db:
        loaded = served.loaded()
        # A course has its own links, and has already found whose this is.
        student = context().student
        who = loaded.candidates.get(student.key) if student else link_owner(marks_db, token)
        who = who and attempt_id(who, context().attempt or 1)
        if who is None or who not in loaded.exam.entries:
            abort(404)
        work, policy = OnlineWork(marks_db, who), load_policy(marks_db)
        yield AttemptContext(
            token,
            loaded,
            loaded.exam.entries[who],
            work,
            policy,
            policy.phase(loaded.exam.student_of(who)),
            work.receipt(),
        )
