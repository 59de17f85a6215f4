"""``quizgen check``."""

import json
from dataclasses import asdict
from pathlib import Path

import click

from quizgen.authoring.check import check
from quizgen.authoring.findings import Survey
from quizgen.cli.console import plural, print_table, progress_bars
from quizgen.cli.options import bank_option, json_option
from quizgen.errors import QuizgenError
from quizgen.question.loading.bank import load_bank


@click.command("check")
@click.argument("names", metavar="[TEMPLATE]...", nargs=-1)
@click.option(
    "--seeds", type=click.IntRange(10, 100_000), default=200, show_default=True, help="How many to try."
)
@bank_option
@json_option
def command(names: tuple[str, ...], seeds: int, bank: tuple[Path, ...], as_json: bool) -> None:
    """Try templates on many seeds, and fail if one has a fault.

    With no TEMPLATE, it checks those in --bank, or else all that are installed.

    \b
    quizgen check --bank my-questions
    quizgen check cantilever-wall --seeds 1000
    """
    loaded = load_bank(bank)
    templates = [loaded.template(name) for name in names or sorted(loaded.own if bank else loaded.templates)]
    if not templates:
        raise QuizgenError("There are no templates to check. Start one with `quizgen new NAME`.")
    surveys: list[Survey] = []
    with progress_bars() as progress:
        for template in templates:
            progress("Checking", len(surveys), len(templates))
            surveys.append(check(template, seeds))
    if as_json:
        click.echo(
            json.dumps({"templates": [asdict(survey) | {"passed": survey.passed} for survey in surveys]})
        )
    else:
        for survey in surveys:
            _print(survey, spreads=bool(names or bank))
    if failed := [survey.template for survey in surveys if not survey.passed]:
        raise QuizgenError(
            f"{plural(len(failed), 'template')} of {len(surveys)} failed: {', '.join(failed)}."
        )
    if not as_json:
        click.echo(f"{plural(len(surveys), 'template')} passed.")


def _print(survey: Survey, *, spreads: bool) -> None:
    line = f"{survey.template}: {'ok' if survey.passed else 'FAILED'}"
    if survey.different:
        line += (
            f" ({survey.different} different variants in {survey.seeds} seeds; {survey.rejected:.0%} "
            "of draws rejected)"
        )
    click.secho(line, bold=spreads or None)
    if spreads and survey.spreads:
        rows = (
            [
                f"  {spread.name}",
                *(f"{end:.4g}" for end in (spread.low, spread.median, spread.high)),
                spread.unit,
                f"{spread.neighbour_passes:.0%}",
            ]
            for spread in survey.spreads
        )
        print_table(
            ["  Answer", "Least", "Median", "Greatest", "Unit", "Neighbour's passes"],
            rows,
            numeric=[1, 2, 3, 5],
        )
    for finding in survey.findings:
        click.echo(f"  {'Fault' if finding.fault else 'Warning'}: {finding.message}")
