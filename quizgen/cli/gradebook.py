"""``quizgen gradebook``."""

import math
from pathlib import Path

import click

from quizgen.assessment.exam import Exam
from quizgen.cli.console import harmless, plural, progress_bars, warn
from quizgen.cli.options import PATH, bank_option, folder_argument
from quizgen.cures import quoted
from quizgen.errors import QuizgenError, some
from quizgen.lms.assignment import participants, report_others
from quizgen.lms.gradebook import out_of, write_gradebook
from quizgen.marking.results import Marks
from quizgen.store.open_exam import marked
from quizgen.store.outputs import writing_output

_EXAMS_OWN = ("key", "marks", "review", "answer-sheet")


@click.command("gradebook")
@folder_argument
@click.option(
    "--format",
    "shape",
    type=click.Choice(["plain", "moodle", "worksheet", "canvas"]),
    default="plain",
    show_default=True,
    help="For a person, Moodle's gradebook, a Moodle assignment, or Canvas.",
)
@click.option("--out", type=PATH, metavar="FILE", help="A .csv or .xlsx file.  [default: a CSV file in DIR]")
@bank_option
def command(folder: Path, shape: str, out: Path | None, bank: tuple[Path, ...]) -> None:
    """Write each candidate's total. An absentee's is left blank.

    \b
    quizgen gradebook exam --out marks.xlsx
    quizgen gradebook exam --format canvas
    """
    path = out or folder / ("gradebook.csv" if shape == "plain" else f"gradebook-{shape}.csv")
    if path.stem.lower() in _EXAMS_OWN and path.resolve().parent == folder.resolve():
        raise QuizgenError(
            f"{path}: the exam keeps a file of its own by that name. Choose another with --out."
        )
    with (
        progress_bars() as progress,
        marked(folder, bank, warn, progress) as (opened, marks),
        writing_output(opened.folder, path, warn) as draft,
    ):
        write_gradebook(draft, opened.exam, marks, shape)
    if waiting := [script.candidate for script in marks.scripts if not script.final]:
        state = "Some totals are left blank" if shape == "worksheet" else "The totals are provisional"
        warn(
            f"{state}: marking is not finished for {some(waiting)}. "
            f"`quizgen grade {quoted(folder)}` says what is left. Then write the gradebook again."
        )
    if shape != "plain" and path.suffix.lower() != ".csv":
        lms = "Canvas" if shape == "canvas" else "Moodle"
        warn(f"{lms} imports CSV. Save this as CSV before you upload it.")
    if shape == "worksheet":
        _say_how_to_upload(path, opened.exam, marks)
        return
    absent = f", and a blank for {plural(len(marks.absent), 'absentee')}" if marks.absent else ""
    aside = [found.candidate for found in marks.adjusted if found.set_aside]
    totals = sum(script.candidate not in aside for script in marks.scripts)
    click.echo(f"Wrote {plural(totals, 'total')}{absent} to {path}.")
    if aside:
        click.echo(harmless(f"Excused or deferred, with no mark: {some(aside)}."))


def _say_how_to_upload(path: Path, exam: Exam, marks: Marks) -> None:
    report_others(exam, [script.candidate for script in marks.scripts], warn)
    final = {script.candidate for script in marks.scripts if script.final}
    final -= {found.candidate for found in marks.adjusted if found.set_aside}
    given = [entry.candidate.id in final for entry in participants(exam)]
    blanks = f", and {plural(given.count(False), 'blank')}" if False in given else ""
    click.echo(f"Wrote {plural(sum(given), 'total')}{blanks} to {path}.")
    most = math.ceil(out_of(exam))  # An assignment's maximum is a whole number.
    click.echo(f"Check that the assignment's maximum grade is {most}: Moodle does not scale these.")
    click.echo("With Moodle in English, choose Submissions, Actions, then 'Upload grading worksheet'.")
