"""``quizgen regrade``."""

import json
import re
from dataclasses import asdict
from pathlib import Path

import click

from quizgen.assessment.amendments import amended, rules_from
from quizgen.assessment.exam import Exam
from quizgen.assessment.paper import Paper
from quizgen.cli.console import plural, print_table, progress_bars, warn
from quizgen.cli.options import PATH, bank_option, folder_argument, json_option
from quizgen.cli.summary import marks_json, print_summary
from quizgen.operations.regrade import regrade
from quizgen.question.loading.bank import Bank

_MOVES_SHOWN = 30


@click.command("regrade")
@folder_argument
@click.option(
    "--tolerance", multiple=True, metavar="[ITEM=]BAND", help="For an item, a part, a question or the paper."
)
@click.option(
    "--drop", multiple=True, metavar="ITEM", help="Take an item, a part or a question out of the total."
)
@click.option("--restore", multiple=True, metavar="ITEM", help="Put a dropped one back.")
@click.option(
    "--carried-share", type=click.FloatRange(0, 1), help="What a carried answer earns of its marks."
)
@click.option(
    "--look-at-working",
    type=click.FloatRange(0, min_open=True),
    metavar="MARKS",
    help="Send a person the wrong items that are worth this many marks or more.",
)
@click.option("--decimal-mark", type=click.Choice([".", ","]), help="Settles answers such as 3,352.")
@click.option("--paper", type=PATH, metavar="FILE", help="Take the marking rules from the edited paper file.")
@click.option("--latest-bank", is_flag=True, help="Also apply today's edition of the bundled templates.")
@bank_option
@json_option
def command(
    folder: Path,
    tolerance: tuple[str, ...],
    drop: tuple[str, ...],
    restore: tuple[str, ...],
    carried_share: float | None,
    look_at_working: float | None,
    decimal_mark: str | None,
    paper: Path | None,
    latest_bank: bool,
    bank: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Mark again with your templates as they are today and any new rules, and list every mark that moves.

    Each candidate keeps the same inputs. The key and the cribs are brought up to date. Bundled
    templates stay at the edition that the exam was made from.

    \b
    quizgen regrade exam --tolerance "2(b)(i)=5%"
    quizgen regrade exam --drop "3(c)"
    quizgen regrade exam --bank corrected-templates
    """

    for band in tolerance:
        if re.fullmatch(r"(?:[0-9]+ *= *)?[0-9.]+", band.strip()):
            number = band.rpartition("=")[2].strip()
            warn(f"--tolerance {band} is {number} either side of the key. For a percentage, write {number}%.")

    def amend(exam: Exam, frozen: Bank) -> Paper:
        start = rules_from(paper, exam, frozen) if paper else exam.paper
        rules = {
            "carried_share": carried_share,
            "decimal_mark": decimal_mark,
            "look_at_working": look_at_working,
        }
        return amended(start, exam, tolerances=tolerance, drop=drop, restore=restore, **rules)

    with progress_bars() as progress:
        result = regrade(folder, amend, banks=bank, latest=latest_bank, notify=warn, progress=progress)
    if as_json:
        click.echo(json.dumps(marks_json(result.marks) | {"moved": list(map(asdict, result.moves))}))
        return
    print_summary(result.marks, folder)
    if not result.moves:
        click.echo("\nNo mark moved.")
        return
    click.echo(f"\n{plural(len(result.moves), 'mark')} moved. The list is in {result.listing}.")
    rows = (
        [
            move.candidate,
            move.item,
            f"{move.old_marks:g} {move.old_verdict}",
            f"{move.new_marks:g} {move.new_verdict}",
            move.why,
        ]
        for move in result.moves[:_MOVES_SHOWN]
    )
    print_table(["Candidate", "Item", "Was", "Now", "Why"], rows)
