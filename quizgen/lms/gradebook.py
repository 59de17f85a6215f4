"""A class's totals as a gradebook: for a person, or in the shape that Moodle or Canvas imports."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.cures import cure
from quizgen.errors import QuizgenError, suggest
from quizgen.files.tables.spreadsheets import Cell, write_table
from quizgen.marking.results import Adjusted, Marks, ScriptMarks

_Class = Sequence[tuple[Candidate, ScriptMarks | None, Adjusted | None]]
_Sheet = tuple[list[str], Iterator[list[Cell]]]

# Canvas passes over a column whose heading holds one of these, and reads a last "(123)" as an ID.
_CANVAS_TOTAL = re.compile(r"(?<=Current )(?:Score|Points|Grade)|(?<=Final )(?:Score|Points|Grade)|Override")
_CANVAS_ID = re.compile(r"\((\d+)\)$")


def write_gradebook(path: Path, exam: Exam, marks: Marks, shape: str = "plain") -> None:
    """Write CSV or xlsx, by the suffix. ``shape`` is ``plain``, ``moodle``, ``worksheet`` or ``canvas``.

    An absentee's mark is blank, and so is that of a script with a page missing. Any other total that is not
    final is called provisional. A total is the one after any late penalty, penalty or cap. A student who is
    excused or deferred has none, and is said to be so wherever the shape has a place for that.
    """
    if shape not in _SHAPES:
        raise QuizgenError(f"There is no gradebook format '{shape}'. {suggest(shape, _SHAPES)}")
    if exam.is_anonymous and shape != "plain":
        raise QuizgenError(
            f"Marking is anonymous, and an LMS would show each mark beside a name. {cure('lift')}"
        )
    scripts = {script.candidate: script for script in marks.scripts}
    adjusted = {found.candidate: found for found in marks.adjusted}
    for who, found in adjusted.items():
        if found.mark is None:
            scripts.pop(who, None)
        else:
            scripts[who] = replace(scripts[who], total=found.mark)
    everyone = [(entry.candidate, scripts.get(who), adjusted.get(who)) for who, entry in exam.entries.items()]
    write_table(path, *_SHAPES[shape](exam, everyone))


def out_of(exam: Exam) -> float:
    return max(entry.out_of(exam.paper) for entry in exam.entries.values())


def _plain(exam: Exam, everyone: _Class) -> _Sheet:
    questions = [f"Q{number}" for number in range(1, len(exam.paper.question) + 1)]
    header = ["candidate", "name", "email", "status", "total", "max", "percent", "unmarked", *questions]

    def row(who: Candidate, script: ScriptMarks | None, adjusted: Adjusted | None) -> list[Cell]:
        cells: list[Cell] = [who.id, who.name, who.email]
        if script is None:
            return [*cells, adjusted.set_aside if adjusted else "absent", *[None] * (len(header) - 4)]
        if script.lacks_page:
            return [*cells, "page missing", *[None] * (len(header) - 4)]
        percent = round(100 * script.total / script.max, 1) if script.max and script.final else None
        status = "final" if script.final else "provisional"
        counted = (question.total if question.counted else None for question in script.questions)
        return [*cells, status, script.total, script.max, percent, script.unmarked, *counted]

    if any(adjusted for *_, adjusted in everyone):
        rows = ([*row(*result), result[2].why if result[2] else None] for result in everyone)
        return [*header, "adjustments"], rows
    return header, (row(*result) for result in everyone)


def _moodle(exam: Exam, everyone: _Class) -> _Sheet:
    def row(who: Candidate, script: ScriptMarks | None, adjusted: Adjusted | None) -> list[Cell]:
        waiting = script and script.unmarked
        note = f"Provisional: marking is not finished, and may add up to {waiting:g}." if waiting else ""
        if script and not (script.final or waiting):
            note = "Provisional: a person has still to look at this script."
        if script and script.lacks_page:
            note = "No mark yet: a page of the answer sheet is missing."
        return [
            who.id_number,
            who.email,
            who.name,
            _total(script),
            f"{adjusted.why} {note}".strip() if adjusted else note,
        ]

    header = ["ID number", "Email address", "Name", _column(exam, everyone), "Feedback"]
    return header, (row(*result) for result in everyone)


def _worksheet(exam: Exam, everyone: _Class) -> _Sheet:
    """Return the marks as a Moodle grading worksheet.

    An assignment cannot call a grade provisional, so one that is not final is left blank.
    """
    if not (listed := [result for result in everyone if result[0].participant_number]):
        raise QuizgenError(
            "This exam's class list was not a grading worksheet, so Moodle could not tell whose marks are "
            "whose. Use --format moodle, which the gradebook imports."
        )
    # Moodle passes over a row that is older than its own record, and handing out the papers makes one.
    now, most = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC", out_of(exam)

    # The column would wipe the comments that Moodle has, so it is left out unless it has something to say.
    comments = ["Feedback comments"] if any(adjusted for *_, adjusted in listed) else []

    def row(who: Candidate, script: ScriptMarks | None, adjusted: Adjusted | None) -> list[Cell]:
        said = [adjusted.why if adjusted else None for _ in comments]
        total = script.total if script and script.final else None
        return [f"Participant {who.participant_number}", who.name, who.email, total, most, now, *said]

    header = ["Identifier", "Full name", "Email address", "Grade", "Maximum Grade", "Last modified (grade)"]
    return [*header, *comments], (row(*result) for result in listed)


def _canvas(exam: Exam, everyone: _Class) -> _Sheet:
    def rows() -> Iterator[list[Cell]]:
        yield ["Points Possible", None, None, None, None, out_of(exam)]
        for who, script, adjusted in everyone:
            mark = "EX" if adjusted and adjusted.set_aside == "excused" else _total(script)
            # "ID" is Canvas's own number. A candidate's ID put there could name another student.
            yield [who.name or who.id, None, who.id_number, who.email or who.id, None, mark]

    column = _CANVAS_TOTAL.sub(lambda word: word[0].lower(), _column(exam, everyone))
    header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", _CANVAS_ID.sub(r"[\1]", column)]
    return header, rows()


def _total(script: ScriptMarks | None) -> float | None:
    return script.total if script and not script.lacks_page else None


def _column(exam: Exam, everyone: _Class) -> str:
    title = " ".join(exam.paper.title.split())
    return (
        f"{title} (provisional)" if any(script and not script.final for _, script, _ in everyone) else title
    )


_SHAPES: dict[str, Callable[[Exam, _Class], _Sheet]] = {
    "plain": _plain,
    "moodle": _moodle,
    "worksheet": _worksheet,
    "canvas": _canvas,
}
