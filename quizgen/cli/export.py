"""``quizgen export``."""

from pathlib import Path

import click

from quizgen.cli.console import harmless, progress_bars, warn
from quizgen.cli.options import PATH, bank_option
from quizgen.operations.export import Format, export


@click.command("export")
@click.argument("paper")
@click.option(
    "--format", "form", type=click.Choice(["mbz", "moodle", "qti"]), required=True,
    help="A quiz that Moodle restores, Moodle XML for a question bank, or a QTI 1.2 zip for Canvas.",
)  # fmt: skip
@click.option(
    "--copies", type=int, default=10, metavar="N", help="Variants of each question. By default, 10."
)
@click.option("--seed", metavar="S", help="Makes the export repeatable. By default, 128 random bits.")
@click.option("--practice", is_flag=True, help="Any number of attempts, with the working after each.")
@click.option(
    "--minutes", type=click.IntRange(0, 100_000), metavar="N",
    help="The time limit, or 0 for none. By default an exam has the paper's, and practice has none.",
)  # fmt: skip
@click.option("--out", type=PATH, metavar="FILE", required=True, help="The file to write.")
@bank_option
def command(
    paper: str, form: Format, copies: int, seed: str | None, practice: bool, minutes: int | None, out: Path,
    bank: tuple[Path, ...],
) -> None:  # fmt: skip
    """Export a paper to Moodle or Canvas, and say what is lost. PAPER is a bundled paper or a TOML file.

    \b
    quizgen export foundation-engineering --format mbz --out quiz.mbz
    quizgen export my-paper.toml --format qti --practice --out quiz.zip
    """
    with progress_bars() as progress:
        result = export(
            paper, form, out, copies=copies, seed=seed, practice=practice, minutes=minutes, bank=bank,
            notify=warn, progress=progress,
        )  # fmt: skip
    size = max(len(result.content) / 1e6, 0.1)
    lines = [f"Wrote {out} ({size:.1f} MB). It holds the answers, so keep it secret."]
    if result.limits:
        lines += ["", f"With this paper, {'Canvas' if form == 'qti' else 'Moodle'} cannot:"]
        lines += [click.wrap_text(limit, 100, "  - ", "    ") for limit in result.limits]
    click.echo(harmless("\n".join([*lines, "", *result.steps])))
