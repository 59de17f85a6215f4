"""``quizgen links``"""

from pathlib import Path

import click

from quizgen.cli.console import warn
from quizgen.cli.options import PATH, folder_argument
from quizgen.errors import QuizgenError


@click.command()
@folder_argument
@click.option(
    "--url", required=True, metavar="BASE", help="The address at which candidates reach the server."
)
@click.option("--out", type=PATH, metavar="FILE", help="A .csv or .xlsx file. Default DIR/links.csv.")
def command(folder: Path, url: str, out: Path | None) -> None:
    """Write each candidate's private link, for a mail merge.

    A link never changes, so run this again after adding a candidate. Send each person only their own.

    \b
    quizgen links exam --url https://exams.example.org
    quizgen links exam --url https://exams.example.org --out links.xlsx
    """
    from quizgen.store.access import public_url, write_links
    from quizgen.store.folder import Folder
    from quizgen.store.marks_db import open_marks_db
    from quizgen.store.outputs import writing_output

    place, url, out = Folder(folder), public_url(url), out or folder / "links.csv"
    exam = place.load()
    if exam.homework:
        raise QuizgenError(f"{folder}: is homework, which students reach by their links to the course.")
    with open_marks_db(place) as marks_db, writing_output(place, out, warn, private=True) as draft:
        write_links(draft, marks_db, exam, url)
    click.echo(f"Wrote a link for each candidate ({len(exam.entries):,}) to {out}.")
