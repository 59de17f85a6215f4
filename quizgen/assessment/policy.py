"""An assessment's policy: its kind, when it can be written, how often, and what is shown afterwards."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from math import ceil
from typing import Literal

from quizgen.assessment.attempt import MOST_ATTEMPTS
from quizgen.assessment.times import find_zone, span
from quizgen.errors import QuizgenError

Phase = Literal["waiting", "open", "closed"]
AssessmentKind = Literal["printed", "online", "homework"]
Counts = Literal["best", "last"]
Verdicts = Literal["at once", "after the date"]


@dataclass(frozen=True, slots=True)
class Policy:
    kind: AssessmentKind | None = None
    """An exam folder that has never been in a course has none."""
    published: bool = False
    """A course shows it to students. A printed exam is shown once it is released, whatever this says."""
    opens: datetime | None = None
    closes: datetime | None = None
    """For homework, this is the due date."""
    zone: str = ""
    """The time zone in which times are typed and shown. Without one they are shown in UTC."""
    duration: int = 0
    """Minutes that a candidate has from when they start. With none, they have until the closing time."""
    closed: bool = False
    """The lecturer has closed it, whatever the times say."""
    attempts: int = 1
    counts: Counts = "best"
    verdicts: Verdicts = "after the date"
    """When a student sees how an attempt at homework was marked."""
    late_window: int = 0
    """Minutes after their own due date for which a student can still write homework, at a penalty."""
    late_penalty: Decimal = Decimal(0)
    """The percentage points that a late attempt loses."""
    late_daily: bool = False
    """The penalty is for each day or part of a day, and not charged once."""
    released: bool = False
    model_answers: bool = True
    """Released feedback shows the key, the working and the rubrics."""
    appeals_until: datetime | None = None
    """Until then, a student can query any mark that their feedback shows."""
    practice: bool = False
    """Practice is on even before the exam is over."""
    no_practice: bool = False
    """Practice stays off even afterwards, since somebody may sit the paper later."""

    # The exceptions, each by candidate.
    extra: Mapping[str, int] = field(default_factory=dict)
    """Minutes that are added to both the closing time and the duration."""
    extensions: Mapping[str, datetime] = field(default_factory=dict)
    """A due date of their own. It is kept, but has no effect, while the class's is later."""
    extra_attempts: Mapping[str, int] = field(default_factory=dict)

    # The facts that the rules are applied to. Saving a policy does not change them.
    started: Mapping[str, datetime] = field(default_factory=dict)
    withdrawn: frozenset[str] = frozenset()
    entitled: Mapping[str, int] = field(default_factory=dict)
    """The extra time on each candidate's own record, in per cent."""
    now: datetime = field(default_factory=lambda: datetime.now(UTC), compare=False)
    """The clock is read once, so that all that one page says agrees."""
    expired: datetime | None = field(default=None, compare=False)
    """The latest deadline that has been seen to pass. Putting the clock back does not reopen it."""

    def __post_init__(self) -> None:
        if self.opens and self.closes and self.closes <= self.opens:
            if self.kind == "homework":
                raise QuizgenError("It would be due before it opens. Change one of the dates.")
            raise QuizgenError(
                f"The exam would close ({self.shown(self.closes)}) no later than it opens "
                f"({self.shown(self.opens)}). Change one of the times."
            )

    def deadline(self, candidate: str) -> datetime | None:
        """Return the time when they can write no more, which is after any late window."""
        due = self.due(candidate)
        return due and due + timedelta(minutes=self.late_window)

    def is_late(self, candidate: str) -> bool:
        """Say whether they are in their late window now."""
        due = self.due(candidate)
        return bool(self.late_window and due and due <= self.now and self.phase(candidate) == "open")

    def penalty_at(self, student: str, saved: datetime) -> Decimal:
        """Return the percentage points that an attempt loses if an answer was last changed at this time."""
        due = self.due(student)
        if not self.late_window or due is None or saved < due:
            return Decimal(0)
        # Moving the due date back can leave an answer beyond the window. It costs what the window's end does.
        late_by = min(saved - due, timedelta(minutes=self.late_window, seconds=-1))
        days_begun = late_by.days + 1
        return min(self.late_penalty * (days_begun if self.late_daily else 1), Decimal(100))

    def late_terms(self, student: str = "") -> str:
        """Return the late rule as a sentence, which is empty if there is none."""
        if not (self.late_window and (ends := self.deadline(student))):
            return ""
        often = " for each day or part of a day" if self.late_daily else ""
        cost = f"loses {self.late_penalty.normalize():f}% of the marks available{often}"
        cost = cost if self.late_penalty else "loses nothing"
        return f"Late work is taken until {self.shown(ends)}, and {cost}."

    def due(self, candidate: str) -> datetime | None:
        """Return the end of their duration or of their window, whichever comes first."""
        window = self.closes and self.closes + timedelta(minutes=self.extra_for(candidate))
        window = window and max(window, self.extensions.get(candidate, window))
        if not (self.duration and candidate in self.started):
            return window
        own = self.started[candidate] + timedelta(minutes=self.allowed(candidate))
        return min(own, window or own)

    def allowed(self, candidate: str) -> int:
        """Return their duration in minutes."""
        return self.duration + self.extra_for(candidate)

    def extra_for(self, candidate: str) -> int:
        """Return their extra minutes: those given for this exam, or else the share that is on their record.

        The share is of the duration or, if there is none, of the window. Homework is not timed, and has none.
        """
        if given := self.extra.get(candidate, 0):
            return given
        if candidate not in self.entitled or self.kind == "homework":
            return 0
        window = (self.closes - self.opens).total_seconds() / 60 if self.opens and self.closes else 0
        return ceil((self.duration or window) * self.entitled[candidate] / 100)

    def attempts_for(self, student: str) -> int:
        return min(self.attempts + self.extra_attempts.get(student, 0), MOST_ATTEMPTS)

    def last_start(self) -> datetime | None:
        """Return the time after which a starter has less than their duration. Extra time does not move it."""
        return self.closes and self.closes - timedelta(minutes=self.duration)

    def last_deadline(self) -> datetime | None:
        """Return the time when the last student's window ends."""
        return max(filter(None, map(self.deadline, self._with_own_times())), default=None)

    def must_start(self, candidate: str) -> bool:
        """Say whether their clock is still to be started, so that they may see nothing of the paper."""
        return bool(self.duration) and candidate not in self.started

    def phase(self, candidate: str) -> Phase:
        """Say where a candidate stands. An empty ID stands for anybody who has no exception."""
        deadline = self.deadline(candidate)
        if self.closed or self.released or (deadline and deadline <= max(self.now, self.expired or self.now)):
            return "closed"
        return "waiting" if self.opens and self.now < self.opens else "open"

    def is_over(self) -> bool:
        """Say whether time is up for everybody in the class, extra time and extensions included."""
        return all(self.phase(candidate) == "closed" for candidate in self._with_own_times())

    def is_shown(self) -> bool:
        """Say whether a course lets its students know of the assessment."""
        return self.released if self.kind == "printed" else self.published

    def takes_appeals(self) -> bool:
        return self.appeals_until is not None and self.now < self.appeals_until

    def allows_practice(self) -> bool:
        return not self.no_practice and (self.practice or self.is_over())

    def stops_practice(self) -> bool:
        """Say whether this keeps practice off. In a course, students revise until an exam opens."""
        if self.kind is None:
            return not self.allows_practice()
        is_set = self.kind == "online" and self.published and self.phase("") != "waiting"
        return is_set and not self.allows_practice()

    def summary(self) -> str:
        """Say where things stand, for the lecturer."""
        if self.kind == "homework":
            return self._homework_summary()
        if self.released:
            return "The exam is closed, and feedback is released."
        if self.is_over():
            return "The exam is closed."
        until = f"until {self.shown(self.closes)}" if self.closes else "with no closing time"
        timed = f" Each candidate has {span(self.duration)} from when they start." if self.duration else ""
        if self.opens and self.phase("") == "waiting":
            return f"The exam opens on {self.shown(self.opens)}, {until}.{timed}"
        if self.phase("") == "closed":
            return "The exam is open only to candidates with extra time."
        return f"The exam is open, {until}.{timed}"

    def local(self, time: datetime) -> datetime:
        return time.astimezone(find_zone(self.zone))

    def shown(self, time: datetime) -> str:
        """Return a time as a page shows it.

        >>> Policy().shown(datetime(2030, 5, 14, 9, tzinfo=UTC))
        'Tue 14 May 2030, 09:00 UTC'
        """
        local = self.local(time)
        return f"{local:%a} {local.day} {local:%b %Y, %H:%M %Z}"

    def _with_own_times(self) -> set[str]:
        return {"", *self.extra, *self.entitled, *self.extensions} - self.withdrawn

    def _homework_summary(self) -> str:
        if self.closes is None:
            return "It has no due date yet."
        due = self.shown(self.closes)
        if self.opens and self.phase("") == "waiting":
            return f"Opens on {self.shown(self.opens)}, and is due on {due}."
        if self.phase("") == "open":
            return f"{'It was due' if self.is_late('') else 'Due'} on {due}. {self.late_terms()}".strip()
        if self.is_over():
            return f"It was due on {due}."
        last = self.shown(self.last_deadline() or self.closes)
        return f"It was due on {due}. The last extension ends on {last}."
