"""``quizgen trial``."""

import json
from dataclasses import asdict
from pathlib import Path

import click

from quizgen.cli.console import harmless
from quizgen.cli.options import PATH, json_option
from quizgen.cli.scan import one_thread_a_page
from quizgen.errors import QuizgenError
from quizgen.files.atomic import write_whole


@click.command("trial")
@click.argument("files", metavar="[SCAN]...", nargs=-1, type=PATH)
@click.option("--out", type=PATH, metavar="FILE", help="Where the sheet is written: trial-sheet.pdf.")
@click.option("--page", type=click.Choice(["a4", "letter"]), default="a4", help="The size of the paper.")
@json_option
def command(files: tuple[Path, ...], out: Path | None, page: str, as_json: bool) -> None:
    """Try your printer, pen and scanner before an exam that counts.

    With no SCAN, it writes a sheet to print and fill in. With that sheet's scan, it says how well each did.

    \b
    quizgen trial
    quizgen trial scanned.pdf
    """
    one_thread_a_page()
    from quizgen.scanning.trial import read_trials, trial_pdf

    if not files:
        out = out or Path("trial-sheet.pdf")
        if out.suffix.lower() != ".pdf":
            raise QuizgenError(f"{out}: the trial sheet is a PDF. Give a name that ends in .pdf.")
        write_whole(out, trial_pdf(page))
        said = f"Print {out}, copy its answers into its cells, and scan it. Then: quizgen trial SCAN"
        click.echo(json.dumps({"file": str(out)}) if as_json else said)
        return
    if out:
        raise click.UsageError("--out is for writing the sheet. Leave it out to read a scan.")
    trials = read_trials(files)
    if as_json:
        click.echo(json.dumps({"pages": [asdict(trial) | {"good": not trial.changes} for trial in trials]}))
        return
    for trial in trials:
        lines = [f"{trial.place}: {trial.verdict}"]
        lines += [f"  {part}: {finding}" for part, finding in trial.findings.items()]
        lines += [f"  {row.given} was read as {row.read}." for row in trial.rows if row.outcome == "misread"]
        lines += [f"  To change: {change}" for change in trial.changes]
        click.echo(harmless("\n".join(lines)))
