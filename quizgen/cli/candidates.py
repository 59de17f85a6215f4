"""``quizgen candidates``."""

import json
from pathlib import Path

import click

from quizgen.assessment.class_changes import expect_possible
from quizgen.assessment.exam import Exam
from quizgen.assessment.later_attempts import without_attempts
from quizgen.cli.console import harmless, plural, print_table, progress_bars, warn
from quizgen.cli.options import bank_option, folder_argument, json_option
from quizgen.course.folder import course_around
from quizgen.course.following import assessment_at, correct_from_folder
from quizgen.errors import QuizgenError
from quizgen.operations.candidates import correct_class
from quizgen.store.folder import Folder


@click.command("candidates")
@folder_argument
@click.option("--rename", multiple=True, metavar="OLD=NEW", help="Correct an ID. Can be repeated.")
@click.option("--withdraw", multiple=True, metavar="ID", help="Leave a candidate out from now on.")
@click.option("--reinstate", multiple=True, metavar="ID", help="Undo a withdrawal.")
@bank_option
@json_option
def command(
    folder: Path,
    rename: tuple[str, ...],
    withdraw: tuple[str, ...],
    reinstate: tuple[str, ...],
    bank: tuple[Path, ...],
    as_json: bool,
) -> None:
    """List the class, or correct it. Everyone keeps their paper, link, answers and marks.

    \b
    quizgen candidates exam
    quizgen candidates exam --rename 00103=00130
    quizgen candidates exam --withdraw 00102
    """
    before = exam = Folder(folder).load()
    renames = _renames(rename, exam)
    if changing := rename or withdraw or reinstate:
        left = renames
        if (course := course_around(folder)) and (assessment := assessment_at(course, folder)):
            left = correct_from_folder(
                course, assessment, expect_possible(exam, renames, withdraw, reinstate), withdraw, reinstate
            )
            # The folder now knows them by their new IDs alone.
            withdraw, reinstate = (
                tuple(
                    renames.get(who, who) if who not in left and who not in renames.values() else who
                    for who in ids
                )
                for ids in (withdraw, reinstate)
            )
            warn("This folder is in a course, so the correction applies to all of the course's assessments.")
        with progress_bars() as progress:
            exam = correct_class(
                folder, rename=left, withdraw=withdraw, reinstate=reinstate, banks=bank, notify=warn,
                progress=progress,
            )  # fmt: skip
    exam = without_attempts(exam)
    everyone = [entry.candidate for entry in (*exam.entries.values(), *exam.withdrawn.values())]
    if as_json:
        listed = [
            {
                "candidate": candidate.id,
                "name": candidate.name,
                "email": candidate.email,
                "withdrawn": candidate.id in exam.withdrawn,
            }
            for candidate in everyone
        ]
        click.echo(json.dumps({"candidates": listed}))
        return
    if changing:
        named = {who: entry.candidate.described() for who, entry in before.everyone().items()}
        done = [
            f"{named.get(old, old)} is now {new}, with the same paper, link and answers."
            for old, new in renames.items()
        ]
        if renames.keys() >= set(renames.values()) and any(named.get(old, old) != old for old in renames):
            done.append(
                "Names and email addresses moved with the papers. If these candidates sat each other's "
                "papers, run `quizgen generate` with the roster again, which gives each ID its own name."
            )
        done += (
            f"{who} is withdrawn. Their work is kept, and --reinstate brings it back." for who in withdraw
        )
        done += (f"{who} is back in the class." for who in reinstate)
        click.echo(harmless("\n".join(done)))
    else:
        rows = (
            [candidate.id, candidate.name, candidate.email, "withdrawn" * (candidate.id in exam.withdrawn)]
            for candidate in everyone
        )
        print_table(["Candidate", "Name", "Email", ""], rows)
    withdrawn = f", and {len(exam.withdrawn):,} withdrawn" if exam.withdrawn else ""
    click.echo(f"The exam has {plural(len(exam.entries), 'candidate')}{withdrawn}.")


def _renames(options: tuple[str, ...], exam: Exam) -> dict[str, str]:
    renames: dict[str, str] = {}
    for text in options:
        # An ID can itself hold "=".
        splits = [(text[:n].strip(), text[n + 1 :].strip()) for n, sign in enumerate(text) if sign == "="]
        if not splits:
            raise QuizgenError(f"--rename {text}: give the old ID and the new, as in --rename 00103=00130.")
        old, new = next((split for split in splits if split[0] in exam.entries), splits[0])
        if renames.setdefault(old, new) != new:
            raise QuizgenError(f"--rename gives {old} two new IDs. Choose one.")
    return renames
