"""``quizgen circumstances``."""

import json
from pathlib import Path
from typing import get_args

import click

from quizgen.assessment.adjustments import CircumstanceKind, circumstance_words
from quizgen.cli.console import print_table
from quizgen.cli.options import PATH, course_at, json_option
from quizgen.course.board import circumstances
from quizgen.course.board.circumstances import Case
from quizgen.course.students import students
from quizgen.errors import QuizgenError
from quizgen.store.events import reasons_from


@click.command("circumstances")
@click.argument("course", type=PATH)
@click.argument("candidate", required=False)
@click.option(
    "--in", "name", metavar="NAME", help="An assessment's folder, or a column of marks made elsewhere."
)
@click.option("--whole-course", is_flag=True, help="It concerns the course's mark, in place of --in.")
@click.option("--excuse", is_flag=True, help="Leave the work out of their mark.")
@click.option("--defer", is_flag=True, help="Wait for a later sitting, which is not capped.")
@click.option("--penalty", metavar="POINTS", help="Take off so many percentage points.")
@click.option("--cap", metavar="PERCENT", help="Give no more than this.")
@click.option("--lift", type=click.Choice(get_args(CircumstanceKind)), help="Take one away.")
@click.option("--reason", default="", metavar="TEXT", help="Why. The student and the exam board read it.")
@json_option
def command(
    course: Path,
    candidate: str | None,
    name: str | None,
    whole_course: bool,
    excuse: bool,
    defer: bool,
    penalty: str | None,
    cap: str | None,
    lift: str | None,
    reason: str,
    as_json: bool,
) -> None:
    """List who is excused, deferred, penalised or capped, or record that of one student.

    \b
    quizgen circumstances soils
    quizgen circumstances soils ab123 --in sheet-2 --excuse --reason "Certified illness"
    quizgen circumstances soils ab123 --in sheet-2 --lift excused
    """
    site = course_at(course)
    student = circumstances.find_student(site, candidate) if candidate else None
    amounts = {
        "excused": "" if excuse else None,
        "deferred": "" if defer else None,
        "penalised": penalty,
        "capped": cap,
    }
    asked = {kind: amount for kind, amount in amounts.items() if amount is not None}
    if asked or lift:
        if student is None or bool(name) == whole_course or len(asked) + bool(lift) > 1:
            raise QuizgenError("Give one student, one change, and either --in NAME or --whole-course.")
        subject = circumstances.find_subject(site, name or "")
        for kind, amount in asked.items():
            circumstances.record_case(
                site, Case(student, subject, circumstances.read_circumstance(kind, amount, reason))
            )
        if lift:
            with reasons_from(lambda: reason):
                circumstances.lift_case(site, student, subject, circumstances.read_kind(lift))
    with site.course.database() as database:
        people = [student] if student else list(students(database).values())
    found = circumstances.cases(site, people)
    if as_json:
        click.echo(json.dumps({"circumstances": list(map(_json, found))}))
    elif found:
        rows = (
            [
                case.student.id,
                case.subject.title,
                circumstance_words(case.circumstance),
                case.circumstance.reason,
            ]
            for case in found
        )
        print_table(["Student", "In", "Is", "Reason"], rows)
    else:
        click.echo("No circumstances are recorded.")


def _json(case: Case) -> dict[str, object]:
    given = case.circumstance
    return {
        "candidate": case.student.id,
        "in": case.subject.name or None,
        "kind": given.kind,
        "amount": float(given.amount) if given.kind in ("penalised", "capped") else None,
        "reason": given.reason,
    }
