"""A Moodle assignment: each student's paper, and then their feedback, as a zip of feedback files.

Moodle finds a student by their participant number alone, so this works when marking is anonymous.
"""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from zipfile import ZipFile

from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import some
from quizgen.files.atomic import replacing
from quizgen.files.tables.spreadsheets import table_bytes
from quizgen.items import Number
from quizgen.progress import Notify
from quizgen.store.folder import FOR_THE_CLASS, Folder

PAPERS_ZIP, FEEDBACK_ZIP = "moodle-papers.zip", "moodle-feedback.zip"
UPLOAD = "In the assignment's Submissions choose Actions, then 'Upload feedback files in a zip'."
_ANSWERS = Path("answers.xlsx")


def participants(exam: Exam) -> list[CandidatePaper]:
    """The candidates who came from a grading worksheet."""
    return [entry for entry in exam.entries.values() if entry.candidate.participant_number]


def pack_papers(folder: Folder, exam: Exam, notify: Notify) -> Path:
    """Each participant's paper, and a sheet for their answers."""
    report_others(exam, exam.entries, notify)
    booklet = {path.name: path.read_bytes() for path in folder.path.glob(FOR_THE_CLASS["papers"])}
    files = (
        (
            entry,
            {"paper.pdf": folder.document("papers", entry).read_bytes(), _ANSWERS.name: _own_sheet(entry)}
            | booklet,
        )
        for entry in participants(exam)
    )
    _pack(path := folder.path / PAPERS_ZIP, files)
    return path


def pack_feedback(folder: Folder, exam: Exam, candidates: Iterable[str], notify: Notify) -> Path | None:
    """The feedback of these candidates alone, so that none that is out of date goes with it."""
    wanted = set(candidates)
    if exam.is_anonymous:
        # Moodle would put each beside its student's name.
        return None
    if not (entries := [entry for entry in participants(exam) if entry.candidate.id in wanted]):
        return None
    report_others(exam, wanted, notify)
    files = ((entry, {"feedback.pdf": folder.document("feedback", entry).read_bytes()}) for entry in entries)
    _pack(path := folder.path / FEEDBACK_ZIP, files)
    return path


def report_others(exam: Exam, candidates: Iterable[str], notify: Notify) -> None:
    if others := sorted(who for who in candidates if not exam.entries[who].candidate.participant_number):
        notify(f"The grading worksheet did not list {some(others)}, so nothing of theirs goes to Moodle.")


def _own_sheet(entry: CandidatePaper) -> bytes:
    rows = (
        [item.label, None, item.printed_unit if isinstance(item, Number) else None] for item in entry.items()
    )
    return table_bytes(_ANSWERS, ["item", "answer", "unit"], rows, [12, 50, 12])


def _pack(path: Path, files: Iterator[tuple[CandidatePaper, Mapping[str, bytes]]]) -> None:
    with replacing(path, durable=False, private=True) as scratch, ZipFile(scratch, "w") as archive:
        for entry, own in files:
            # Moodle reads the number after the first underscore, which a name could hold.
            place = f"Participant_{entry.candidate.participant_number}_assignsubmission_file"
            for name, content in own.items():
                archive.writestr(f"{place}/{name}", content)
