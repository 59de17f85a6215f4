"""``quizgen new``."""

from importlib.resources import files
from pathlib import Path

import click

from quizgen.cli.options import PATH
from quizgen.cures import quoted
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole
from quizgen.question.template import NAME


@click.command("new")
@click.argument("name")
@click.option(
    "--bank", type=PATH, default=".", metavar="DIR", help="The folder to write in. By default, this one."
)
@click.option("--markdown", is_flag=True, help="Write a Markdown question, with no Python in it.")
def command(name: str, bank: Path, markdown: bool) -> None:
    """Write a small working template, with comments, to make your own.

    \b
    quizgen new beam-deflection --markdown --bank questions
    quizgen new beam-deflection --bank questions
    """
    if not NAME.fullmatch(name) or len(name) > 60:
        raise QuizgenError(
            f"'{name}' cannot name a template. Use small letters, digits and hyphens, as in beam-deflection."
        )
    python, plain = bank / f"{name.replace('-', '_')}.py", bank / f"{name}.md"
    for taken in filter(Path.exists, (python, plain)):
        raise QuizgenError(f"{taken}: already exists. Choose another name.")
    path, source = (plain, "starter.md") if markdown else (python, "starter.txt")
    starter = (files("quizgen.authoring") / source).read_text(encoding="utf-8")
    write_whole(path, starter.replace("NAME", name))
    click.echo(f"Wrote {path}. Edit it, then:")
    click.echo(f"  quizgen show {name} --bank {quoted(bank)} --out preview.pdf")
    click.echo(f"  quizgen check {name} --bank {quoted(bank)}")
