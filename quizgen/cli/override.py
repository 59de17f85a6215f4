"""``quizgen override``."""

from pathlib import Path

import click

from quizgen.cli.console import harmless, progress_bars, warn
from quizgen.cli.options import bank_option, folder_argument
from quizgen.errors import QuizgenError
from quizgen.intake.answer import Answer
from quizgen.marking.decisions import checked_marks, find_item
from quizgen.marking.scripts import Decision, Script
from quizgen.store.events import actor, reasons_from
from quizgen.store.open_exam import open_exam
from quizgen.store.results import results


@click.command("override")
@folder_argument
@click.argument("candidate")
@click.argument("label", metavar="ITEM")
@click.argument("marks")
@click.option("--reason", required=True, help="Stored with the mark, and shown in the candidate's feedback.")
@click.option("--note", default="", help="Stored with the mark, and never shown to the candidate.")
@bank_option
def command(
    folder: Path, candidate: str, label: str, marks: str, reason: str, note: str, bank: tuple[Path, ...]
) -> None:
    """Give one item's MARKS yourself, or `clear` to hand it back to quizgen. This outlasts every later grade.

    \b
    quizgen override exam ab123 "2(b)(i)" 1.5 --reason "Right method; a sign lost at the end"
    quizgen override exam ab123 "2(b)(i)" clear --reason "Wrong candidate"
    """
    if not reason.strip():
        raise QuizgenError(
            "An override needs a reason, so that it survives an appeal. Give --reason some words."
        )
    with progress_bars() as progress, open_exam(folder, bank, warn) as opened:
        item = find_item(opened.exam.entry(candidate), label)
        given = None if marks == "clear" else checked_marks(marks, item)
        with reasons_from(lambda: reason), opened.recording():
            script = opened.marks_db.scripts(candidate).get(candidate, Script())
            decision = Decision(given, reason=reason, by=actor(), note=note.strip())
            opened.marks_db.decide(
                candidate, item.label, decision.about(script.answers.get(item.label, Answer()))
            )
        result = opened.current_marks(progress)
        opened.publish(result)
        found = results(opened.marks_db).students.get(opened.exam.student_of(candidate))
    now = next((script for script in result.scripts if script.candidate == candidate), None)
    has = f"has {now.total:g} of {now.max:g}" if now else "has no script"
    so_far = " so far" if now and not (now.final and found and not found.can_change) else ""
    click.echo(harmless(f"Stored. {candidate} now {has}{so_far}."))
