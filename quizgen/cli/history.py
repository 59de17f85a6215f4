"""``quizgen history``."""

import json
from dataclasses import replace
from pathlib import Path

import click

from quizgen.assessment.policy import Policy
from quizgen.cli.console import harmless, print_table, warn
from quizgen.cli.options import bank_option, folder_argument, json_option, reason_option
from quizgen.course.folder import open_course, setting
from quizgen.course.students import everyone
from quizgen.errors import QuizgenError, suggest
from quizgen.marking.results import ScriptMarks
from quizgen.operations.candidates import refresh_documents, settle_reviews
from quizgen.operations.history import HistoryLine, history, undo
from quizgen.store.events import last_event
from quizgen.store.open_exam import open_exam
from quizgen.store.policy import load_policy
from quizgen.store.results import results
from quizgen.store.stored_marks import current_marks


@click.command("history")
@folder_argument
@click.argument("candidate", required=False)
@click.option("--undo", "number", type=click.IntRange(1, 10**12), metavar="N", help="Undo change N first.")
@bank_option
@reason_option
@json_option
def command(
    folder: Path, candidate: str | None, number: int | None, bank: tuple[Path, ...], as_json: bool
) -> None:
    """List every change to an exam's marks, answers and times: who made it, when and why.

    With a CANDIDATE, it prints their script and their own history. DIR can also be a course, whose history
    is that of its class.

    \b
    quizgen history exam
    quizgen history exam ab123
    quizgen history exam --undo 41
    """
    scripts: list[ScriptMarks] = []
    totals: list[str] = []
    if (folder / "course.json").exists():
        lines, zone = _of_course(folder, candidate, number)
    else:
        with open_exam(folder, bank, warn) as opened:
            exam, marks_db = opened.exam, opened.marks_db
            who = candidate and exam.current_id(candidate)
            if who and who not in exam.withdrawn:
                exam.entry(who)
            last = last_event(marks_db)
            if number:
                settle_reviews(opened)
                with opened.recording():
                    undone = undo(marks_db, number)
                if undone.kind == "match":
                    refresh_documents(replace(opened, exam=opened.folder.load()))
                    exam = (opened := replace(opened, exam=opened.folder.load())).exam
                opened.publish(opened.mark())
            marks = current_marks(marks_db, exam, opened.bank)
            labels = [label for label in exam.everyone() if who in (label, exam.student_of(label))]
            scripts = [marks[label] for label in labels if label in marks]
            if result := results(marks_db).students.get(exam.student_of(who or "")):
                state = (
                    "final" if result.final else f"provisional. {' '.join(result.counted.holds)}".strip(". ")
                )
                totals.append(f"The mark is {result.mark:g} of {result.out_of:g}, and is {state}.")
            zone = load_policy(marks_db).zone
            lines = history(marks_db, *labels, zone=zone)
            if number and not candidate:
                lines = [line for line in lines if line.event.number > last]
    if as_json:
        click.echo(json.dumps({"events": list(map(_json, lines))}))
        return
    for script in scripts:
        _print_script(script)
    for line in (*totals, *(_line(line, zone, named=len(scripts) != 1) for line in lines)):
        click.echo(harmless(line))
    if not lines:
        click.echo("Nothing has been changed yet.")


def _of_course(folder: Path, candidate: str | None, number: int | None) -> tuple[list[HistoryLine], str]:
    if number:
        raise QuizgenError(f"{folder}: is a course. To undo a change, name one of its assessments' folders.")
    with open_course(folder).database() as database:
        if candidate and candidate not in (people := everyone(database)):
            raise QuizgenError(
                f"There is no student '{candidate}' in this course. {suggest(candidate, people)}"
            )
        zone = setting(database, "zone")
        return history(database, *filter(None, [candidate]), zone=zone), zone


def _print_script(script: ScriptMarks) -> None:
    click.echo(harmless(f"{script.candidate} has {script.total:g} of {script.max:g}."))
    rows = (
        [
            mark.item,
            " ".join(mark.typed.split())[:40],
            mark.verdict,
            "?" if mark.pending else f"{mark.marks:g}",
            f"{mark.max:g}",
        ]
        for mark in script.items
    )
    print_table(["Item", "Answer", "Verdict", "Marks", "Out of"], rows, numeric=[3, 4])
    click.echo()


def _line(line: HistoryLine, zone: str, *, named: bool) -> str:
    event = line.event
    about = f" · {event.candidate}" if event.candidate and named else ""
    said = [line.text]
    if event.reason:
        said.append(f"Reason: {event.reason}")
    if line.note:
        said.append(f"Private note: {line.note}")
    return "\n    ".join(
        [f"{event.number}. {Policy(zone=zone).shown(event.time)} · {event.by}{about}", *said]
    )


def _json(line: HistoryLine) -> dict[str, object]:
    event = line.event
    return {
        "number": event.number,
        "time": event.time.isoformat(),
        "by": event.by,
        "kind": event.kind,
        "candidate": event.candidate or None,
        "item": event.item or None,
        "text": line.text,
        "reason": event.reason,
        "note": line.note,
        "old": event.old,
        "new": event.new,
        "undoes": event.undoes,
        "can_undo": line.can_undo,
    }
