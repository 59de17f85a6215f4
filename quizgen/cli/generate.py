"""``quizgen generate``."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from quizgen.assessment.exam import Cribs, Engine
from quizgen.cli.console import harmless, progress_bars, warn
from quizgen.cli.options import PATH, bank_option, encoding_option, id_column_option, trust_option
from quizgen.cures import quoted
from quizgen.operations.generate import generate
from quizgen.progress import Notify
from quizgen.store.folder import ATTENDANCE, FOR_THE_CLASS, ROOMS, Folder


@click.command("generate")
@click.argument("paper")
@click.option("--roster", type=PATH, metavar="FILE", help="The class list: CSV or xlsx, with an ID column.")
@click.option("--copies", type=int, metavar="N", help="With no roster: candidates 001 to N. By default, one.")
@click.option("--seed", metavar="S", help="Makes the exam repeatable. By default, 128 secret random bits.")
@click.option("--out", type=PATH, metavar="DIR", help="The exam folder. By default, output/PAPER.")
@click.option("--engine", type=click.Choice(["typst", "latex"]), help="The typesetter. By default, typst.")
@click.option(
    "--cribs",
    type=click.Choice(["full", "short", "none"]),
    help="short: one worked crib for the class, and a key for each candidate. none: papers alone. "
    "By default, full.",
)
@click.option("--no-pdf", is_flag=True, help="Write the key and the answer sheets alone.")
@click.option("--join", is_flag=True, help="Also join the papers in one file, for double-sided printing.")
@click.option("--add", is_flag=True, help="Add the roster's candidates to the exam that is already in DIR.")
@click.option("--spares", type=int, default=0, metavar="N", help="Have N unnamed spare papers in all.")
@click.option(
    "--large-print", multiple=True, metavar="ID", help="Give one candidate large print. Can be repeated."
)
@click.option(
    "--dry-run", is_flag=True, help="Say how the roster reads, and what would change. Writes nothing."
)
@id_column_option
@encoding_option
@bank_option
@trust_option
def command(
    paper: str,
    roster: Path | None,
    copies: int | None,
    seed: str | None,
    out: Path | None,
    engine: Engine | None,
    cribs: Cribs | None,
    no_pdf: bool,
    join: bool,
    add: bool,
    spares: int,
    large_print: tuple[str, ...],
    dry_run: bool,
    id_column: str | None,
    encoding: str | None,
    bank: tuple[Path, ...],
) -> None:
    """Make a different paper and crib for each candidate.

    PAPER is a TOML file, a bundled paper, or the name or file of one template. Run it again to finish an
    interrupted job, or to add late candidates; nobody else's paper changes.

    \b
    quizgen generate foundation-engineering --roster class.csv --out exam
    quizgen generate compaction --copies 40
    quizgen generate my-paper.toml --copies 40 --join
    quizgen generate my-paper.toml --roster class.csv --spares 5 --large-print ab123
    quizgen generate foundation-engineering --roster late.csv --out exam --add
    """
    with _said_afterwards() as describe, progress_bars() as progress:
        folder = generate(
            paper, roster=roster, copies=copies, seed=seed, out=out, engine=engine, pdf=not no_pdf,
            join=join, add=add, bank=bank, id_column=id_column, encoding=encoding, dry_run=dry_run,
            cribs=cribs, spares=spares, large_print=large_print, describe=describe, notify=warn,
            progress=progress,
        )  # fmt: skip
    if dry_run:
        click.echo("Nothing was written.")
        return
    if large_print:
        from quizgen.course.sitting_changes import keep_large_print

        keep_large_print(Folder(folder), large_print)
    for notice in Folder(folder).notices():
        warn(notice)
    click.echo(f"The exam is in {folder}:")
    booklet, worked = (f", {name}" * (folder / name).exists() for name in FOR_THE_CLASS.values())
    if not no_pdf:
        click.echo(f"  papers/{booklet}{' and all-papers.pdf' if join else ''} to hand out")
        if hall := [name for name in (f"{ROOMS}/", ATTENDANCE) if (folder / name).exists()]:
            click.echo(f"  {' and '.join(hall)} for the invigilators")
    secret = f"cribs/{worked}, " if (folder / "cribs").is_dir() and not no_pdf else ""
    click.echo(f"  {secret}key.csv and exam.json to keep secret")
    if (folder / "all-sheets.pdf").exists():
        click.echo("  sheets/ and all-sheets.pdf to hand out with the papers")
        click.echo(f"Then read them: quizgen scan {quoted(folder)} SCANS")
        return
    click.echo("  answer-sheet.xlsx or .csv to fill in")
    click.echo(f"Then mark it: quizgen grade {quoted(folder)} ANSWERS")


@contextmanager
def _said_afterwards() -> Iterator[Notify]:
    """How the roster was read. Before a refusal it goes to standard error, with the message."""
    lines: list[str] = []
    refused = True
    try:
        yield lines.append
        refused = False
    finally:
        for line in lines:
            click.echo(harmless(line), err=refused)
