"""Every student's marks in every assessment, and the slips that were made lately."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.course.assessments import Assessment
from quizgen.course.status import AssessmentStatus, Result
from quizgen.files.tables.spreadsheets import Cell, write_table


@dataclass(frozen=True, slots=True)
class Row:
    student: Candidate
    results: Sequence[Result | None]
    """None where nothing was handed in, which is not a mark of zero."""
    unsettled: Sequence[str]
    """The titles of the assessments in which their mark, or their lack of one, is provisional."""

    @property
    def total(self) -> float | None:
        marks = [each.mark for each in self.results if each]
        return round(sum(marks), 4) if marks else None

    @property
    def final(self) -> bool:
        return not self.unsettled


@dataclass(frozen=True, slots=True)
class Gradebook:
    columns: Sequence[tuple[Assessment, AssessmentStatus]]
    rows: Sequence[Row]

    @property
    def out_of(self) -> float:
        return round(sum(standing.out_of for _, standing in self.columns), 4)

    def write(self, path: Path) -> None:
        """CSV or xlsx, by the suffix."""
        titles = [f"{each.title} (out of {standing.out_of:g})" for each, standing in self.columns]
        header = ["candidate", "name", "email", *titles, f"total (out of {self.out_of:g})", "provisional"]
        write_table(path, header, map(self._cells, self.rows))

    def _cells(self, row: Row) -> list[Cell]:
        marks = (each.mark if each else None for each in row.results)
        return [
            row.student.id,
            row.student.name,
            row.student.email,
            *marks,
            row.total,
            "; ".join(row.unsettled),
        ]


def gradebook(
    people: Iterable[Candidate], standings: Iterable[tuple[Assessment, AssessmentStatus]]
) -> Gradebook:
    """An assessment gets its column once it is published, or anything has been handed in."""
    columns = [(each, standing) for each, standing in standings if each.published or standing.results]

    def row(student: Candidate) -> Row:
        results = [now.results.get(student.id) for _, now in columns]
        unsettled = [
            each.title
            for (each, now), result in zip(columns, results, strict=True)
            if (result and not result.final) or student.id in now.displaced
        ]
        return Row(student, results, unsettled)

    return Gradebook(columns, list(map(row, people)))


@dataclass(frozen=True, slots=True)
class CommonSlip:
    question: str
    feedback: str
    students: Sequence[Candidate]


def commonest_slips(
    standings: Iterable[AssessmentStatus], people: Mapping[str, Candidate], since: datetime
) -> list[CommonSlip]:
    """By how many students made each. One who makes it in several attempts counts once."""
    makers: dict[tuple[str, str], set[str]] = defaultdict(set)
    for slip in (each for standing in standings for each in standing.slips):
        if slip.time >= since and slip.candidate in people:
            makers[slip.question, slip.feedback].add(slip.candidate)
    slips = (CommonSlip(*key, [people[each] for each in sorted(who)]) for key, who in makers.items())
    return sorted(slips, key=lambda each: (-len(each.students), each.question, each.feedback))
