"""``quizgen vet``."""

import json
from pathlib import Path

import click

from quizgen import limits
from quizgen.assessment.exam import Engine
from quizgen.cli.console import harmless, progress_bars, warn
from quizgen.cli.options import PATH, bank_option, json_option
from quizgen.errors import QuizgenError
from quizgen.operations.vet import SAMPLE, as_data, vet
from quizgen.store.folder import Folder


@click.command("vet")
@click.argument("paper")
@click.option("--out", type=PATH, metavar="FILE", required=True, help="The PDF to write.")
@click.option(
    "--copies", type=click.IntRange(1, limits.CANDIDATES), metavar="N",
    help=f"How many papers to draw for the figures. By default, {SAMPLE:,}.",
)  # fmt: skip
@click.option("--seed", metavar="S", help="Draw the papers that generate would with this seed and --copies.")
@click.option("--engine", type=click.Choice(["typst", "latex"]), help="By default, Typst or the exam's own.")
@bank_option
@json_option
def command(
    paper: str, out: Path, copies: int | None, seed: str | None, engine: Engine | None,
    bank: tuple[Path, ...], as_json: bool,
) -> None:  # fmt: skip
    """Write one PDF for the external examiner.

    It has a worked specimen, the range of every input and answer, the extreme variants, the share of the
    class that gets each verdict, what check finds, and a place to sign. PAPER is a paper file, a bundled
    paper, a template, or the folder of an exam that has been made.

    \b
    quizgen vet my-paper.toml --out vetting.pdf
    quizgen vet exam --out vetting.pdf
    """
    if (copies or seed) and Folder(Path(paper)).exam_file.is_file():
        raise QuizgenError(f"{paper}: an exam is vetted on its own class. Leave out --copies and --seed.")
    with progress_bars() as progress:
        vetting = vet(
            paper, out, copies=copies or SAMPLE, seed=seed, engine=engine, bank=bank, notify=warn,
            progress=progress,
        )  # fmt: skip
    if as_json:
        click.echo(json.dumps(as_data(vetting)))
    else:
        click.echo(harmless(f"Wrote {out}. It holds the questions and their answers, so keep it secret."))
