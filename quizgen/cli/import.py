"""``quizgen import``."""

import json
from pathlib import Path

import click

from quizgen.cli.console import progress_bars
from quizgen.cli.options import PATH, json_option
from quizgen.cures import quoted
from quizgen.errors import QuizgenError
from quizgen.importing.run import Imported, Outcome, import_files
from quizgen.question.loading.bank import load_bank


@click.command("import")
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1, required=True)
@click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder to write the questions in.")
@click.option(
    "--decimal-mark",
    type=click.Choice([".", ","]),
    help="Your Moodle site's, for a key that is written with a comma, such as 2,65.",
)
@click.option("--keep-copies", is_flag=True, help="Do not fold copies that differ only in their numbers.")
@json_option
def command(
    files: tuple[Path, ...], out: Path, decimal_mark: str | None, keep_copies: bool, as_json: bool
) -> None:
    """Turn a question bank or a past paper into Markdown questions.

    FILE is Moodle XML, a Canvas export (QTI 1.2), GIFT, LaTeX or Word. Nothing is overwritten or fetched.

    \b
    quizgen import bank.xml --out questions
    quizgen import exam-2024.tex --out questions
    """
    with progress_bars() as progress:
        taken = load_bank().templates
        outcome = import_files(
            files, out, taken=taken, decimal_mark=decimal_mark, fold=not keep_copies, progress=progress
        )
    if as_json:
        click.echo(
            json.dumps({"questions": list(map(_as_json, outcome.questions)), "refused": outcome.refusals})
        )
    elif outcome.questions:
        _print(outcome, out)
    if outcome.refusals:
        raise QuizgenError("\n".join(outcome.refusals))


def _as_json(entry: Imported) -> dict[str, object]:
    lost = [loss.sentence for loss in entry.lost]
    codes = [loss.reason.name.lower() for loss in entry.lost]
    return {
        "name": entry.name,
        "template": entry.template,
        "lost": lost,
        "codes": codes,
        "notes": entry.notes(),
    }


def _print(outcome: Outcome, out: Path) -> None:
    for entry in outcome.by_template():
        where = f"{entry.template}.md" if entry.template else "left out"
        click.secho(
            f"{entry.name[:70] or 'A question with no name'}: {where}", bold=not entry.template or None
        )
        for line in (*entry.notes(), *(loss.sentence for loss in entry.lost)):
            click.echo(f"  {line}")
    click.echo(outcome.summary())
    if outcome.needs_decimal_mark():
        click.echo("For the keys with a comma, run it again with --decimal-mark , or --decimal-mark .")
    if any(entry.template for entry in outcome.questions):
        click.echo(f"Next: quizgen check --bank {quoted(out)}")
