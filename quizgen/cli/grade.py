"""``quizgen grade``."""

import json
from pathlib import Path

import click

from quizgen.cli.console import harmless, progress_bars, warn
from quizgen.cli.options import (
    PATH,
    bank_option,
    encoding_option,
    folder_argument,
    id_column_option,
    json_option,
    reason_option,
)
from quizgen.cli.summary import marks_json, print_summary
from quizgen.errors import QuizgenError
from quizgen.operations.grade import grade
from quizgen.store.folder import Folder
from quizgen.store.outputs import behind


@click.command("grade")
@folder_argument
@click.argument("answers", nargs=-1, type=PATH)
@click.option("--add", is_flag=True, help="Keep the answers graded before, as for late scripts.")
@click.option(
    "--review", multiple=True, type=PATH, metavar="FILE", help="Another marker's copy of the review sheet."
)
@click.option("--without", multiple=True, metavar="ID", help="Let this candidate's answers from files go.")
@click.option("--dry-run", is_flag=True, help="Say how the files read and what would change; write nothing.")
@id_column_option
@encoding_option
@bank_option
@reason_option
@json_option
def command(
    folder: Path,
    answers: tuple[Path, ...],
    add: bool,
    review: tuple[Path, ...],
    without: tuple[str, ...],
    dry_run: bool,
    id_column: str | None,
    encoding: str | None,
    bank: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Mark ANSWERS: CSV or xlsx, long or wide, a Forms export, or a folder or zip of students' files.

    They take the place of the files graded before, unless they are for other candidates.
    With no ANSWERS, it marks what is already stored.
    Marks entered in DIR/review.xlsx or review.csv are stored for good.

    \b
    quizgen grade exam answers.xlsx
    quizgen grade exam late.csv --add
    quizgen grade exam --json
    """
    read: list[str] = []
    with progress_bars() as progress:
        marks = grade(
            folder, *answers, add=add, review=review, bank=bank, without=without, dry_run=dry_run,
            id_column=id_column, encoding=encoding, describe=read.append, notify=warn, progress=progress,
        )  # fmt: skip
    if as_json:
        click.echo(json.dumps(marks_json(marks) | {"read": read}))
    else:
        for summary in read:
            click.echo(harmless(summary))
        print_summary(marks, folder, written=not dry_run)
        if not dry_run and "marks.csv" in behind(Folder(folder)):
            # Whoever goes on to read that file, a script too, must not take it for these marks.
            raise QuizgenError(f"The marks are stored, but {folder / 'marks.csv'} does not show them yet.")
