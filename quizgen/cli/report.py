"""``quizgen report``."""

import json
from dataclasses import asdict
from pathlib import Path

import click

from quizgen.cli.console import harmless, plural, progress_bars, warn
from quizgen.cli.options import bank_option, folder_argument, json_option
from quizgen.errors import some
from quizgen.files.atomic import write_whole
from quizgen.operations.report import Report, headline
from quizgen.store.open_exam import marked


@click.command("report")
@folder_argument
@bank_option
@json_option
def command(folder: Path, bank: tuple[Path, ...], as_json: bool) -> None:
    """Write DIR/report.pdf: the results, the commonest slips, keys to check and scripts to look at.

    It changes no mark.

    \b
    quizgen report exam
    quizgen report exam --json
    """
    path = folder / "report.pdf"
    with progress_bars() as progress, marked(folder, bank, warn, progress) as (opened, marks):
        report = Report.of(opened.exam, marks, opened.marks_db)
        write_whole(path, report.pdf(opened.exam, opened.bank.templates), durable=False)
    if as_json:
        click.echo(json.dumps(asdict(report)))
        return
    click.echo(headline(report.statistics))
    if report.scanning:
        click.echo(report.scanning.sentences())
    for item, why in report.doubts(opened.bank.templates):
        click.echo(f"Check the key of {item}. {why}")
    if report.copying is None:
        click.echo("Everyone had the same paper, so the answers cannot tell whether anyone copied.")
    elif listed := [each.candidate for each in report.copying]:
        click.echo(
            f"{plural(len(listed), 'script')} to look at, with wrong answers that fit another "
            f"candidate's paper: {harmless(some(listed))}."
        )
    click.echo(f"The report is in {path}.")
