"""``quizgen regrade``."""

import json
import re
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from quizgen.assessment.amendments import amended, rules_from
from quizgen.assessment.exam import Exam
from quizgen.assessment.paper import Paper
from quizgen.cli.console import harmless, plural, print_table, progress_bars, warn
from quizgen.cli.options import PATH, bank_option, folder_argument, json_option
from quizgen.cli.summary import marks_json, print_summary
from quizgen.errors import QuizgenError
from quizgen.operations.regrade import Regraded, regrade, undo_regrade
from quizgen.operations.regrade_changes import is_warning, worded
from quizgen.operations.regrade_list import WAITING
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
    "--method-share",
    type=click.FloatRange(0, 1),
    help="What a recognised mistake keeps. An older exam is then searched for mistakes too.",
)
@click.option(
    "--look-at-working",
    type=click.FloatRange(0, min_open=True),
    metavar="MARKS",
    help="Send a person the unexplained errors that cost a question this many marks or more.",
)
@click.option("--decimal-mark", type=click.Choice([".", ","]), help="Settles answers such as 3,352.")
@click.option("--paper", type=PATH, metavar="FILE", help="Take the marking rules from the edited paper file.")
@click.option("--latest-bank", is_flag=True, help="Also apply today's edition of the bundled templates.")
@click.option("--dry-run", is_flag=True, help="List each total that would move, and change nothing.")
@click.option("--undo", is_flag=True, help="Take back the latest regrade.")
@click.option("--reason", default="", metavar="TEXT", help="Why, for the exam's history.")
@bank_option
@json_option
def command(
    folder: Path,
    tolerance: tuple[str, ...],
    drop: tuple[str, ...],
    restore: tuple[str, ...],
    carried_share: float | None,
    method_share: float | None,
    look_at_working: float | None,
    decimal_mark: str | None,
    paper: Path | None,
    latest_bank: bool,
    dry_run: bool,
    undo: bool,
    reason: str,
    bank: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Mark again with your templates as they are today and any new rules, and list every mark that moves.

    Each candidate keeps the same inputs. The key and the cribs are brought up to date. Bundled
    templates stay at the edition that the exam was made from.

    \b
    quizgen regrade exam --tolerance "2(b)(i)=5%"
    quizgen regrade exam --drop "3(c)" --dry-run
    quizgen regrade exam --undo
    quizgen regrade exam --bank corrected-templates
    """
    rules = {
        "carried_share": carried_share,
        "method_share": method_share,
        "decimal_mark": decimal_mark,
        "look_at_working": look_at_working,
    }
    if undo and (tolerance or drop or restore or paper or latest_bank or {*rules.values()} != {None}):
        raise QuizgenError("--undo goes back to the earlier rules, so it takes no new ones. Give it alone.")
    for band in tolerance:
        if re.fullmatch(r"(?:[0-9]+ *= *)?[0-9.]+", band.strip()):
            number = band.rpartition("=")[2].strip()
            warn(f"--tolerance {band} is {number} either side of the key. For a percentage, write {number}%.")

    def amend(exam: Exam, frozen: Bank) -> Paper:
        start = rules_from(paper, exam, frozen) if paper else exam.paper
        return amended(start, exam, tolerances=tolerance, drop=drop, restore=restore, **rules)

    run = partial(undo_regrade, folder) if undo else partial(regrade, folder, amend, latest=latest_bank)
    with progress_bars() as progress:
        result = run(banks=bank, dry_run=dry_run, reason=reason, notify=warn, progress=progress)
    if as_json:
        lists = {
            "moved": list(map(asdict, result.moves)),
            "totals": list(map(asdict, result.regrade.moved_totals)),
            "changes": list(map(worded, result.regrade.changes)),
        }
        click.echo(json.dumps(marks_json(result.marks) | lists | {"dry_run": dry_run}))
        return
    if not dry_run:
        print_summary(result.marks, folder)
        click.echo()
    for change in result.regrade.changes:
        if not is_warning(change):
            click.echo(harmless(worded(change)))
    _print_moves(result, "would move" if dry_run else "moved")
    if dry_run:
        click.echo("\nNothing was changed.")


def _print_moves(result: Regraded, moved: str) -> None:
    totals, moves = result.regrade.moved_totals, result.moves
    if totals:
        click.echo(f"\n{plural(len(totals), 'total')} {moved}.")
        rows = (
            [
                total.candidate,
                result.names[total.candidate],
                f"{total.old:g} of {total.old_max:g}",
                f"{total.new:g} of {total.new_max:g}",
            ]
            for total in totals
        )
        print_table(["Candidate", "Name", "Old total", "New total"], rows, numeric=[2, 3])
    if not moves:
        click.echo(f"No mark {moved}.")
        return
    more = f" The first {_MOVES_SHOWN} follow, and --json gives them all." if moves[_MOVES_SHOWN:] else ""
    where = f" The list is in {result.listing}." if result.listing else more
    click.echo(f"\n{plural(len(moves), 'mark')} {moved}.{where}")
    rows = (
        [
            move.candidate,
            move.item,
            _marks(move.old_marks, move.old_verdict),
            _marks(move.new_marks, move.new_verdict),
            move.why,
        ]
        for move in moves[:_MOVES_SHOWN]
    )
    print_table(["Candidate", "Item", "Was", "Now", "Why"], rows)


def _marks(marks: float, verdict: str) -> str:
    return verdict if verdict in WAITING else f"{marks:g} {verdict}"
