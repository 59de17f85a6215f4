"""What the exam board sees: every student's course mark, from the record as it stands, and their spread."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from statistics import median, pstdev

from quizgen.assessment.adjustments import Circumstance, circumstance_words, figure, step_words
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.board.course_mark import CourseMark, Sitting, Status, Work, course_mark
from quizgen.course.board.outside_marks import ABSENT, outside_marks
from quizgen.course.board.scheme import Scheme
from quizgen.course.site import CourseSite
from quizgen.course.students import Student, students
from quizgen.errors import QuizgenError, listed, some
from quizgen.files.database import Database
from quizgen.store.circumstances import load_circumstances
from quizgen.store.results import Results

BANDS = [f"{low} to under {low + 10}" for low in range(0, 90, 10)] + ["90 to 100"]


@dataclass(frozen=True, slots=True)
class Row:
    student: Student
    mark: CourseMark


@dataclass(frozen=True, slots=True)
class Spread:
    """The figures of some percentages."""

    count: int
    mean: Fraction
    median: Fraction
    deviation: Decimal
    lowest: Fraction
    highest: Fraction

    @classmethod
    def of(cls, percents: Sequence[Fraction]) -> "Spread | None":
        if not percents:
            return None
        deviation = pstdev([Decimal(percent.numerator) / percent.denominator for percent in percents])
        mean = sum(percents, Fraction(0)) / len(percents)
        return cls(len(percents), mean, median(percents), deviation, min(percents), max(percents))


@dataclass(frozen=True, slots=True)
class Board:
    scheme: Scheme
    titles: Mapping[str, str]
    """The title of each assessment and column, by name."""
    rows: Sequence[Row]
    notices: Sequence[str] = ()

    @property
    def marks(self) -> list[Fraction]:
        """The course marks, but for those of students who are absent from everything, excused or deferred."""
        return [Fraction(row.mark.mark or 0) for row in self.rows if row.mark.status == "marked"]

    def spread(self) -> Spread | None:
        return Spread.of(self.marks)

    def histogram(self) -> list[int]:
        """Return how many marks lie in each of ``BANDS``."""
        counts = Counter(min(mark // 10, 9) for mark in self.marks)
        return [counts[band] for band in range(len(BANDS))]

    def grade_counts(self) -> dict[str, int]:
        counts = Counter(row.mark.grade for row in self.rows if row.mark.grade)
        return {grade: counts[grade] for grade in (*self.scheme.grades(), *sorted(counts))}

    def sittings(self, name: str) -> list[Sitting]:
        return [sitting for row in self.rows for sitting in row.mark.sittings if sitting.name == name]

    def absentees(self) -> dict[str, list[str]]:
        """Return, by assessment's name, the IDs of those whose absence from it counts as 0."""
        found: dict[str, list[str]] = {}
        for row in self.rows:
            for sitting in row.mark.sittings:
                if sitting.status == "absent" and sitting.counts:
                    found.setdefault(sitting.name, []).append(row.student.id)
        return found

    def waiting(self) -> dict[str, list[str]]:
        """Return, by assessment's name, the IDs of those whose course mark it keeps from being final."""
        found: dict[str, list[str]] = {}
        for row in self.rows:
            for name in row.mark.waits_for:
                found.setdefault(name, []).append(row.student.id)
        return found


def exam_board(site: CourseSite, scheme: Scheme, only: Student | None = None) -> Board:
    """Return the class's course marks under a scheme, or one student's."""
    with site.course.database() as database:
        people = [only] if only else list(students(database).values())
        every, whole_course = assessments(site.course, database), load_circumstances(database)
        work = {name: _of_column(database, name, out_of, people) for name, out_of in scheme.columns.items()}
    titles, notices = {name: name for name in work}, []
    for name in (name for name in scheme.names() if name not in scheme.columns):
        results, titles[name] = _results(site, every[name]), every[name].title
        work[name] = {student.key: _of_assessment(results, student.id) for student in people}
        if results and results.withheld:
            notices.append(
                f"{titles[name]} is being marked anonymously, so it adds nothing until that is lifted."
            )
        elif results and results.unmatched:
            notices.append(f"{titles[name]} has papers that are nobody's yet: {some(results.unmatched)}.")
        elif results and results.strangers:
            notices.append(
                f"{titles[name]} has marks for {some(results.strangers)}, who are not in the class."
            )
    rows = [
        Row(
            one,
            course_mark(scheme, {name: work[name][one.key] for name in work}, whole_course.get(one.key, ())),
        )
        for one in people
    ]
    board = Board(scheme, titles, rows, notices)
    return replace(board, notices=[*notices, *_mostly_absent(board)])


def _mostly_absent(board: Board) -> Iterator[str]:
    for name, ids in board.absentees().items():
        if len(ids) > max(len(board.rows) / 2, 1):
            yield (
                f"{len(ids)} of {len(board.rows)} students are absent from {board.titles[name]}, which "
                "counts as 0 for them. If it is a resit, link it in the scheme. If scripts are still to "
                "come, wait for them."
            )


def notes(board: Board, mark: CourseMark) -> list[tuple[str, str, str]]:
    """Return all that is particular to one student's mark: where, what and why. Scaling is everybody's."""
    found = []
    for sitting in mark.sittings:
        title = board.titles[sitting.name]
        found += [(title, *note) for note in _set_aside(sitting.work.circumstances)]
        found += [(title, step_words(step), step.reason) for step in sitting.steps if step.kind != "scaled"]
        if sitting.name in board.scheme.resits and sitting.status == "marked":
            found.append((title, "The resit counts." if sitting.counts else "The resit does not count.", ""))
        elif sitting.status == "absent" and sitting.counts:
            found.append((title, "Absent, which counts as 0.", ""))
    if shared := shared_weights(board.scheme, mark):
        found.append(("The course", shared, ""))
    found += [("The course", *note) for note in _set_aside(mark.circumstances)]
    return found + [("The course", step_words(step), step.reason) for step in mark.steps]


def shared_weights(scheme: Scheme, mark: CourseMark) -> str:
    """Say what the weights have become, if a whole component is excused."""
    pairs = zip(scheme.components, mark.components, strict=True)
    if mark.status == "excused" or all(Fraction(rule.weight) == part.weight for rule, part in pairs):
        return ""
    weights = listed(f"{part.name} {figure(part.weight)}%" for part in mark.components if part.weight)
    return f"The weights become {weights}."


def _set_aside(circumstances: Sequence[Circumstance]) -> list[tuple[str, str]]:
    aside = (found for found in circumstances if found.kind in ("excused", "deferred"))
    return [(f"{circumstance_words(found)}.", found.reason) for found in aside]


def _results(site: CourseSite, assessment: Assessment) -> Results | None:
    try:
        return site.results(assessment) if assessment.is_made else None
    except QuizgenError as error:
        raise QuizgenError(f"No course mark can be given without {assessment.title}. {error}") from error


def _of_assessment(results: Results | None, who: str) -> Work:
    if results is None:
        return Work("awaited")
    circumstances, policy = tuple(results.circumstances.get(who, ())), results.policy
    if result := results.students.get(who):
        total = result.counted
        mark, out_of = Decimal(str(total.mark)), Decimal(str(total.out_of))
        final = result.final and who not in results.displaced
        return Work("marked", mark, out_of, final, result.late.get(total.attempt, Decimal(0)), circumstances)
    is_open = policy.kind != "printed" and who in results.attempts and policy.phase(who) != "closed"
    has_been_held = bool(results.students or results.strangers or (policy.published and policy.is_over()))
    status: Status = (
        "absent"
        if has_been_held and not (is_open or results.is_unsettled(who) or results.unmatched)
        else "awaited"
    )
    can_write = (is_open and policy.published) or who in results.displaced
    return Work(status, None, Decimal(str(results.out_of)), circumstances=circumstances, can_write=can_write)


def _of_column(database: Database, name: str, out_of: Decimal, people: Sequence[Student]) -> dict[str, Work]:
    marks, circumstances = outside_marks(database, name), load_circumstances(database, name)
    found = {}
    for student in people:
        given, own = marks.get(student.key), tuple(circumstances.get(student.key, ()))
        if given is None or given == ABSENT:
            found[student.key] = Work("absent" if given else "awaited", None, out_of, circumstances=own)
        elif Decimal(given) > out_of:
            raise QuizgenError(
                f"{student.id} has {given} in {name}, which the scheme has out of {out_of:f}. Correct one."
            )
        else:
            found[student.key] = Work("marked", Decimal(given), out_of, circumstances=own)
    return found
