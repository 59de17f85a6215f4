"""Every student's marks in every assessment, and the slips that were made lately."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from quizgen.assessment.adjustments import SetAside
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.site import CourseSite
from quizgen.course.students import Student, students
from quizgen.errors import QuizgenError
from quizgen.files.tables.spreadsheets import Cell, write_table
from quizgen.store.results import Result, Results, slips_made


@dataclass(frozen=True, slots=True)
class Row:
    student: Student
    results: Sequence[Result | None]
    """None where nothing was handed in, which is not a mark of zero."""
    unsettled: Sequence[str]
    """The titles of the assessments in which their mark, or their lack of one, is provisional."""
    set_aside: Sequence[SetAside | None]
    """Where they are excused or deferred, they have no mark, whatever they handed in."""

    @property
    def total(self) -> float | None:
        pairs = zip(self.results, self.set_aside, strict=True)
        marks = [result.mark for result, aside in pairs if result and not aside]
        return round(sum(marks), 4) if marks else None

    @property
    def final(self) -> bool:
        return not self.unsettled


@dataclass(frozen=True, slots=True)
class Gradebook:
    columns: Sequence[tuple[Assessment, Results]]
    rows: Sequence[Row]
    faults: Sequence[tuple[Assessment, str]]
    """The assessments whose folders cannot be read, and why. No total is final without them."""

    @property
    def out_of(self) -> float:
        return round(sum(results.out_of for _, results in self.columns), 4)

    def write(self, path: Path) -> None:
        """Write CSV or xlsx, by the suffix."""
        for assessment, why in self.faults:
            raise QuizgenError(f"The gradebook would lack {assessment.title}. {why}")
        titles = [f"{assessment.title} (out of {results.out_of:g})" for assessment, results in self.columns]
        header = ["candidate", "name", "email", *titles, f"total (out of {self.out_of:g})", "provisional"]
        write_table(path, header, map(self._cells, self.rows))

    def _cells(self, row: Row) -> list[Cell]:
        """Return a row of the export. A script with a page missing has no mark, and its student no total."""
        student = row.student
        partial = [student.id in results.unscanned for _, results in self.columns]
        marks = [
            aside or (result.mark if result and not lacks_page else None)
            for result, lacks_page, aside in zip(row.results, partial, row.set_aside, strict=True)
        ]
        total = None if any(partial) else row.total
        return [student.id, student.name, student.email, *marks, total, "; ".join(row.unsettled)]


def gradebook(site: CourseSite) -> Gradebook:
    """Return the gradebook. An assessment gets its column once it is published, or anything is handed in."""
    with site.course.database() as database:
        people = students(database)
        made = [
            assessment for assessment in assessments(site.course, database).values() if assessment.is_made
        ]
    columns, faults = [], []
    for assessment in made:
        try:
            results = site.results(assessment)
        except QuizgenError as error:
            faults.append((assessment, str(error)))
        else:
            if results.policy.published or results.students or results.withheld or results.strangers:
                columns.append((assessment, results))

    def row(student: Student) -> Row:
        unsettled = [assessment.title for assessment, results in columns if results.is_unsettled(student.id)]
        unsettled += (assessment.title for assessment, _ in faults)
        aside = [results.set_aside(student.id) for _, results in columns]
        return Row(student, [results.students.get(student.id) for _, results in columns], unsettled, aside)

    return Gradebook(columns, list(map(row, people.values())), faults)


@dataclass(frozen=True, slots=True)
class CommonSlip:
    question: str
    feedback: str
    students: Sequence[Student]


def commonest_slips(
    site: CourseSite, made: Iterable[Assessment], people: Mapping[str, Student], since: datetime
) -> list[CommonSlip]:
    """Return the slips by how many students made each. One who makes it in several attempts counts once."""
    by_key = {student.key: student for student in people.values()}
    makers: dict[tuple[str, str], set[str]] = defaultdict(set)
    for assessment in made:
        with suppress(QuizgenError), site.served(assessment).reading() as marks_db:
            for slip in slips_made(marks_db, since):
                if slip.student in by_key:
                    makers[slip.question, slip.feedback].add(by_key[slip.student].id)
    slips = (CommonSlip(*key, [people[who] for who in sorted(ids)]) for key, ids in makers.items())
    return sorted(slips, key=lambda slip: (-len(slip.students), slip.question, slip.feedback))
