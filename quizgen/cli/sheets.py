"""``quizgen sheets``."""

import json
from pathlib import Path

import click

from quizgen.cli.console import plural, progress_bars, warn
from quizgen.cli.options import folder_argument, json_option
from quizgen.cures import quoted
from quizgen.operations.sheets import JOINED, sheets, sheets_json
from quizgen.store.folder import Folder


@click.command("sheets")
@folder_argument
@json_option
def command(folder: Path, as_json: bool) -> None:
    """Make each candidate's answer sheet, to be filled in by hand and read by `quizgen scan`.

    \b
    quizgen sheets exam
    quizgen sheets exam --json
    """
    with progress_bars() as progress:
        exam, printed = sheets(folder, warn, progress)
    if as_json:
        click.echo(json.dumps(sheets_json(Folder(folder), exam, printed)))
        return
    longest = max((sheet.layout.pages for sheet in printed), default=0)
    click.echo(
        f"{plural(len(printed), 'answer sheet')}, of up to {plural(longest, 'side')}, in {folder / 'sheets'}."
    )
    click.echo(
        f"Print {folder / JOINED} on both sides of the paper. Each sheet is for the candidate named on it."
    )
    click.echo(f"After the exam: quizgen scan {quoted(folder)} SCANS")
