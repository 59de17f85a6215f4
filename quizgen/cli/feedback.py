"""``quizgen feedback``."""

from pathlib import Path
from typing import get_args

import click

from quizgen.cli.console import plural, progress_bars, warn
from quizgen.cli.options import bank_option, folder_argument
from quizgen.lms.assignment import UPLOAD, pack_feedback
from quizgen.operations.feedback import usual_working, write_feedback
from quizgen.render.feedback.outcome import Working
from quizgen.store.open_exam import marked


@click.command("feedback")
@folder_argument
@click.option("--candidate", metavar="ID", help="This candidate's alone.")
@click.option(
    "--working",
    type=click.Choice(get_args(Working)),
    help="Give working and model answers where marks were lost (the default), for all items, or for none.",
)
@bank_option
def command(folder: Path, candidate: str | None, working: Working | None, bank: tuple[Path, ...]) -> None:
    """Write DIR/feedback/ID.pdf for each script: where the marks went, and then every answer.

    \b
    quizgen feedback exam
    quizgen feedback exam --candidate 007 --working all
    quizgen feedback exam --working none
    """
    with progress_bars() as progress, marked(folder, bank, warn, progress) as (opened, marks):
        working = working or usual_working(opened.marks_db)
        written = write_feedback(opened, marks, candidate, warn, progress, working)
        theirs = [script.candidate for script in marks.scripts if candidate in (None, script.candidate)]
        packed = pack_feedback(opened.folder, opened.exam, theirs, warn)
    place = written[0] if candidate is not None else written[0].parent
    click.echo(f"Wrote feedback on {plural(len(written), 'script')} to {place}.")
    if packed:
        click.echo(f"{packed} holds it for Moodle. {UPLOAD}")
