"""An assessment's results: each student's mark, whether it is final, and what holds it up.

Commands, pages, exports and the link to an LMS all take them from ``results``. It reads ``marks.db`` alone.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from statistics import fmean

from quizgen.assessment.adjustments import (
    Circumstance,
    SetAside,
    Step,
    deductions,
    marks_of,
    percentage,
    set_aside,
    step_words,
)
from quizgen.assessment.attempt import Attempt, Receipt, attempt_id
from quizgen.assessment.exam import Exam
from quizgen.assessment.policy import Policy
from quizgen.marking.attempts import Total, counting
from quizgen.marking.results import Adjusted, Marks, ScriptMarks
from quizgen.store import online_tables, stored_marks
from quizgen.store.batches import displaced
from quizgen.store.circumstances import load_circumstances
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.register import Register

_STILL_OPEN = "The exam is still open."
_ATTEMPT_LEFT = "They can still make or finish an attempt."
_UNMATCHED = "The paper has still to be given to the candidate who sat it."
_BEING_MARKED = "Their latest answers have still to be marked."

_ATTEMPTS = """FROM attempts a JOIN candidates c USING (key)
    LEFT JOIN receipts r ON r.candidate = a.candidate AND r.reopened IS NULL WHERE NOT c.withdrawn"""
_UNNAMED = "FROM candidates WHERE json_extract(details, '$.unnamed')"
_WRITTEN = "EXISTS (SELECT 1 FROM answers WHERE candidate = a.candidate AND source = 'online')"


@dataclass(frozen=True, slots=True)
class Result:
    """One student's result. A student who has handed nothing in has none, which is not a mark of zero."""

    counted: Total
    """The attempt that counts. Its holds are all that keeps the student's mark from being final."""
    totals: Mapping[int, Total]
    """Each attempt that has answers, by its number."""
    can_change: bool
    """The student, or the class, can still write."""
    late: Mapping[str, Decimal] = field(default_factory=dict)
    """The percentage points that each late attempt loses, by its label."""
    steps: Sequence[Step] = ()
    """The late penalty, penalty and cap that lead from the attempt's total to the mark."""

    @property
    def mark(self) -> float:
        """The mark after its steps. ``counted.mark`` is the one before them."""
        return _after(self.counted, self.steps)

    @property
    def why(self) -> str:
        return " ".join(map(step_words, self.steps))

    @property
    def out_of(self) -> float:
        return self.counted.out_of

    @property
    def final(self) -> bool:
        """Nothing is left that could move the mark."""
        return self.counted.final

    @property
    def needs_a_person(self) -> bool:
        """Whether the mark would not be final even if nobody could write any more."""
        return bool(self.counted.unmarked or set(self.counted.holds) - {_STILL_OPEN, _ATTEMPT_LEFT})


@dataclass(frozen=True, slots=True)
class Results:
    policy: Policy
    students: Mapping[str, Result]
    """By ID, in the class's order."""
    attempts: Mapping[str, list[Attempt]]
    """By ID, for everybody in the class."""
    out_of: float
    waiting: int
    """The count of answers that wait for a person, in the totals that are not final."""
    unseen: int
    """How many of those are scanned answers that nobody has checked."""
    displaced: Sequence[str]
    """Students whose answers a later spreadsheet left out. They may have no result, yet are not absent."""
    strangers: Sequence[str] = ()
    """In a course, the candidates with marks who are not in its class. They are left out of the rest."""
    unscanned: Mapping[str, int] = field(default_factory=dict)
    """By ID, how many unseen answers wait for a missing page. No export gives such a student a mark."""
    anonymous: bool = False
    """The IDs are exam numbers. Results that go by the course's students then have nobody in them."""
    withheld: bool = False
    """That is so of these, and nobody's mark or absence is known."""
    unmatched: Sequence[str] = ()
    """The unnamed papers that have answers, and have still to be given to their candidates."""
    circumstances: Mapping[str, Sequence[Circumstance]] = field(default_factory=dict)
    """By ID. A student can have some without a result."""

    def set_aside(self, student: str) -> SetAside | None:
        """Say whether a student is excused or deferred. They then have no mark, whatever their result."""
        return set_aside(self.circumstances.get(student, ()))

    def is_unsettled(self, student: str) -> bool:
        """Say whether a student's mark, or their lack of one, is provisional."""
        if self.set_aside(student):
            return False
        result = self.students.get(student)
        return self.withheld or student in self.displaced or (result is not None and not result.final)

    @property
    def handed_in(self) -> dict[str, Result]:
        """The results of those who have handed something in. A paper that is nobody's is not among them."""
        unmatched = set(self.unmatched)
        return {who: result for who, result in self.students.items() if who not in unmatched}

    @property
    def mean(self) -> float | None:
        """The mean mark of those who have handed something in, and are not excused or deferred."""
        marks = [result.mark for who, result in self.handed_in.items() if not self.set_aside(who)]
        return round(fmean(marks), 1) if marks else None


@dataclass(frozen=True, slots=True)
class SlipMade:
    student: str
    """The key of the course's student."""
    question: str
    """The template's title."""
    feedback: str
    """In Markdown."""


def results(marks_db: MarksDb, marks: Iterable[ScriptMarks] | None = None) -> Results:
    """Return the results from the stored marks or, to see what they would be, from other ``marks``."""
    policy = load_policy(marks_db)
    marks_db.using(stored_marks.TABLES)
    columns = "candidate, waiting, unseen, total, out_of, unmarked, json(holds)"
    rows = marks_db.rows(columns, "FROM marks")
    if marks is None:
        stale = stored_marks.stale_scripts(marks_db)
        totals = {
            who: Total(who, mark, most, unmarked, (*holds, _BEING_MARKED) if who in stale else tuple(holds))
            for who, _, _, mark, most, unmarked, holds in rows
        }
    else:
        totals = {script.candidate: Total.of(script) for script in marks}
    every, students = _drawn_attempts(marks_db, policy), {}
    unnamed = {who for (who,) in marks_db.rows("candidate", _UNNAMED)}
    every = {who: attempts for who, attempts in every.items() if who not in unnamed or who in totals}
    for who in unnamed & totals.keys():
        totals[who] = replace(totals[who], holds=(*totals[who].holds, _UNMATCHED))
    exam_is_open = policy.kind == "online" and not policy.is_over()
    late, circumstances = late_penalties(marks_db, policy), circumstances_by_id(marks_db)
    for who, attempts in every.items():
        if own := {attempt.number: totals[attempt.id] for attempt in attempts if attempt.id in totals}:
            hold = _STILL_OPEN if exam_is_open else _why_open(policy, attempts)
            counted = counting_when_late(list(own.values()), policy, late)
            counted = replace(counted, holds=(*counted.holds, hold)) if hold else counted
            own_late = {total.attempt: late[total.attempt] for total in own.values() if total.attempt in late}
            steps = _steps(counted, own_late, circumstances.get(who, ()))
            students[who] = Result(counted, own, bool(hold), own_late, steps)
    held_up = {
        total.attempt for one in students.values() if one.needs_a_person for total in one.totals.values()
    }
    waiting, unseen = (sum(row[column] for row in rows if row[0] in held_up) for column in (1, 2))
    (out_of,) = marks_db.connection.execute(f"SELECT max(a.out_of) {_ATTEMPTS}").fetchone()
    offered = {who: _offered(attempts) for who, attempts in every.items()}
    unscanned = _unscanned(marks_db, {row[0]: row[2] for row in rows if row[0] in held_up and row[2]})
    return Results(
        policy,
        students,
        offered,
        out_of or 0,
        waiting,
        unseen,
        displaced(marks_db, every),
        unscanned=unscanned,
        anonymous=Register(marks_db).is_anonymous(),
        unmatched=[who for who in students if who in unnamed],
        circumstances=circumstances,
    )


def late_penalties(marks_db: MarksDb, policy: Policy, student: str | None = None) -> dict[str, Decimal]:
    """Return the percentage points that each late attempt loses, by its label.

    An attempt is as late as the last answer that its student changed. Submitting it changes none.
    """
    if not (policy.late_window and policy.late_penalty):
        return {}
    saved = "(SELECT max(time) FROM answers WHERE candidate = a.candidate AND source = 'online')"
    where, only = ("", ()) if student is None else (" AND c.candidate = ?", (student,))
    rows = marks_db.rows(f"a.candidate, c.candidate, {saved}", _ATTEMPTS + where, *only)
    found = {label: policy.penalty_at(who, datetime.fromisoformat(time)) for label, who, time in rows if time}
    return {label: points for label, points in found.items() if points}


def counting_when_late(totals: Sequence[Total], policy: Policy, late: Mapping[str, Decimal]) -> Total:
    """Return the attempt that counts, with its own total. The best is the best after late penalties."""
    if not any(total.attempt in late for total in totals):
        return counting(totals, policy.counts)
    penalised = [replace(total, mark=_after(total, _steps(total, late, ()))) for total in totals]
    counted = counting(penalised, policy.counts)
    return replace(counted, mark=next(total.mark for total in totals if total.attempt == counted.attempt))


def _steps(total: Total, late: Mapping[str, Decimal], circumstances: Sequence[Circumstance]) -> list[Step]:
    if not (circumstances or total.attempt in late):
        return []
    return deductions(
        percentage(total.mark, total.out_of), late.get(total.attempt, Decimal(0)), circumstances
    )


def _after(total: Total, steps: Sequence[Step]) -> float:
    """Return the marks that are left after the steps."""
    return marks_of(steps[-1].after, total.out_of) if steps else total.mark


def circumstances_by_id(marks_db: MarksDb) -> dict[str, list[Circumstance]]:
    """Return the circumstances of the folder's candidates, by ID."""
    if not (by_key := load_circumstances(marks_db)):
        return {}
    rows = marks_db.rows("candidate, student", "FROM candidates WHERE NOT withdrawn")
    return {who: by_key[student] for who, student in rows if student in by_key}


def _unscanned(marks_db: MarksDb, unseen: Mapping[str, int]) -> dict[str, int]:
    """Return how many of each script's ``unseen`` answers have no picture, since their page has not come."""
    if not unseen:
        return {}
    query = "SELECT candidate, count(*) FROM answers WHERE unseen AND handwriting = '' GROUP BY candidate"
    return {
        who: min(count, unseen[who]) for who, count in marks_db.connection.execute(query) if who in unseen
    }


def attempts_of(marks_db: MarksDb, policy: Policy, student: str) -> list[Attempt]:
    """Return the attempts that a student has begun, and the one that they can write now."""
    return _offered(_drawn_attempts(marks_db, policy, student).get(student, []))


def by_student(marks_db: MarksDb, exam: Exam, marks: Marks) -> tuple[Exam, Marks]:
    """Return the exam as if each student had sat it once, and the marks that are their results."""
    outcome = results(marks_db, marks.scripts)
    found = outcome.students
    scripts, entries, counted = {script.candidate: script for script in marks.scripts}, exam.students(), []
    for who in filter(found.__contains__, entries):
        total = found[who].counted
        counted.append(
            replace(scripts[total.attempt], candidate=who, unmarked=total.unmarked, holds=total.holds)
        )
        if total.attempt != who:
            entries[who] = replace(entries[who], questions=exam.entries[total.attempt].questions)
    # An unnamed paper that nobody sat is no absentee.
    entries = {who: entry for who, entry in entries.items() if who in found or not entry.candidate.unnamed}
    absent = tuple(who for who in entries if who not in found and not outcome.set_aside(who))
    return replace(exam, entries=entries, homework=False), replace(
        marks,
        scripts=tuple(counted),
        absent=absent,
        adjusted=tuple(_adjusted(outcome, entries)),
        unmatched=tuple(outcome.unmatched),
    )


def _adjusted(found: Results, students: Iterable[str]) -> Iterator[Adjusted]:
    for who in students:
        if aside := found.set_aside(who):
            yield Adjusted(who, None, aside, f"{aside.capitalize()}.")
        elif (result := found.students.get(who)) and result.steps:
            yield Adjusted(who, result.mark, "", result.why)


def slips_made(marks_db: MarksDb, since: datetime) -> list[SlipMade]:
    """Return the known mistakes in the attempts that were last saved or handed in since a time."""
    marks_db.using(stored_marks.TABLES)
    recent = """FROM marks m JOIN attempts a USING (candidate) JOIN candidates c USING (key)
        WHERE NOT c.withdrawn AND m.saved >= ? AND m.slips != '[]'"""
    rows = marks_db.rows("c.student, json(m.slips)", recent, since.isoformat())
    return [SlipMade(who, *slip) for who, slips in rows for slip in slips]


def _drawn_attempts(
    marks_db: MarksDb, policy: Policy, student: str | None = None
) -> dict[str, list[Attempt]]:
    """Return every attempt that has a paper, by student. Each opens when the one before it is submitted."""
    marks_db.using(online_tables.TABLES)
    where, only = ("", ()) if student is None else (" AND c.candidate = ?", (student,))
    rows = marks_db.rows(
        f"c.rowid, a.number, c.candidate, r.code, r.time, {_WRITTEN}", _ATTEMPTS + where, *only
    )
    found: dict[str, list[Attempt]] = {}
    for _, number, who, code, time, written in sorted(rows, key=lambda row: row[:2]):
        earlier = found.setdefault(who, [])
        receipt = Receipt(code, datetime.fromisoformat(time)) if code else None
        is_next = not receipt and all(attempt.receipt for attempt in earlier)
        can_write = is_next and number <= policy.attempts_for(who) and policy.phase(who) == "open"
        started = policy.started.get(attempt_id(who, number))
        earlier.append(Attempt(who, number, started, receipt, bool(receipt or written), can_write))
    return found


def _offered(attempts: list[Attempt]) -> list[Attempt]:
    return [attempt for attempt in attempts if attempt.begun or attempt.can_write]


def _why_open(policy: Policy, attempts: list[Attempt]) -> str:
    """Say why a student's own writing could still move their mark, if it could."""
    student = attempts[0].student
    if policy.kind == "homework":
        submitted = sum(bool(attempt.receipt) for attempt in attempts)
        has_more = submitted < policy.attempts_for(student) and policy.phase(student) != "closed"
        return _ATTEMPT_LEFT if has_more else ""
    # A lone folder is open unless it is told otherwise, even if it was sat on paper and never served.
    if policy.kind is None and attempts[0].begun:
        is_writing = not attempts[0].receipt and policy.phase(student) != "closed"
        return _STILL_OPEN if is_writing or (policy.closes and not policy.is_over()) else ""
    return ""
