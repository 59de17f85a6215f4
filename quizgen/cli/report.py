"""``quizgen report``."""

import json
import re
from dataclasses import asdict
from pathlib import Path

import click

from quizgen.cli.console import harmless, plural, progress_bars, warn
from quizgen.cli.options import bank_option, folder_argument, json_option
from quizgen.errors import QuizgenError, some
from quizgen.files.atomic import write_whole
from quizgen.operations.report import Report
from quizgen.render.report.checks import doubts
from quizgen.render.report.naming import Names
from quizgen.render.report.results import fairness_words, headline
from quizgen.render.typst.pdf import missing_characters
from quizgen.store.comments import WHOLE_PAPER, save_comments
from quizgen.store.open_exam import marked


@click.command("report")
@folder_argument
@click.option(
    "--comment",
    multiple=True,
    metavar="QUESTION=TEXT",
    help="Your comment on a question, or on the paper with all=TEXT. It is kept; no TEXT removes it.",
)
@bank_option
@json_option
def command(folder: Path, comment: tuple[str, ...], bank: tuple[Path, ...], as_json: bool) -> None:
    """Write DIR/report.pdf: a report on each question to sign, then keys to check and scripts to look at.

    It changes no mark.

    \b
    quizgen report exam
    quizgen report exam --comment "2=Few drew the Mohr circle."
    quizgen report exam --json
    """
    path = folder / "report.pdf"
    with progress_bars() as progress, marked(folder, bank, warn, progress) as (opened, marks):
        questions = len(opened.exam.paper.question)
        save_comments(opened.marks_db, _comments(comment, questions))
        names = Names.of(opened.exam, opened.bank.templates)
        report = Report.of(opened.exam, marks, opened.marks_db)
        write_whole(path, report.pdf(opened.exam, names), durable=False)
    if missing := missing_characters("".join(report.comments.values())):
        warn(f"The fonts lack {some(missing)} in your comments. They print as empty boxes.")
    if as_json:
        click.echo(json.dumps(asdict(report)))
        return
    click.echo(headline(report.statistics))
    if report.scanning:
        click.echo(report.scanning.sentences())
    for item, why in doubts(report.statistics, names):
        click.echo(f"Check the key of {item}. {why}")
    if report.fairness and report.fairness.differences:
        click.echo(harmless(" ".join(fairness_words(report.fairness, names))))
    if report.copying is None:
        click.echo("Everyone had the same paper, so the answers cannot tell whether anyone copied.")
    elif listed := [suspect.candidate for suspect in report.copying]:
        click.echo(
            f"{plural(len(listed), 'script')} to look at, with wrong answers that fit another "
            f"candidate's paper: {harmless(some(listed))}."
        )
    click.echo(f"The report is in {path}.")


def _comments(options: tuple[str, ...], questions: int) -> dict[int, str]:
    """The comments by question. Two on one question become two paragraphs."""
    comments: dict[int, str] = {}
    for option in options:
        found = re.fullmatch(r"\s*(?:all|q?\s*([0-9]{1,4}))\s*=(.*)", option, re.IGNORECASE | re.DOTALL)
        if not found or (found[1] and not 1 <= int(found[1]) <= questions):
            raise QuizgenError(
                f"--comment '{option[:40]}' names no question. Start it with a number from 1 to {questions}, "
                'or with all, as in --comment "1=Well answered."'
            )
        question = int(found[1] or WHOLE_PAPER)
        comments[question] = f"{comments.get(question, '')}\n{found[2]}"
    return comments
