"""``quizgen mistakes``."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import click

from quizgen.assessment.exam import MISTAKE_RULES
from quizgen.cli.console import harmless, plural, print_table, progress_bars, warn
from quizgen.cli.options import bank_option, folder_argument, json_option, reason_option
from quizgen.cures import cure, quoted
from quizgen.errors import QuizgenError
from quizgen.marking.mistakes.groups import Group, class_mistakes
from quizgen.marking.mistakes.prices import Price
from quizgen.operations.mistakes import find_group, moved_totals, new_price, read_share, set_price, write_slip
from quizgen.render.terminal.plain import text_plain
from quizgen.store.open_exam import open_exam
from quizgen.store.prices import load_prices
from quizgen.store.regrades import Total

_SHOWN = 30


@click.command("mistakes")
@folder_argument
@click.option(
    "--give",
    multiple=True,
    metavar="ID=SHARE",
    help="Give everyone who made a mistake this share of the item's marks. ID=clear takes that back.",
)
@click.option("--comment", metavar="TEXT", help="Words for their feedback, to go with --give.")
@click.option("--dry-run", is_flag=True, help="List each total that would move, and change nothing.")
@click.option("--write", metavar="ID", help="Write a priced mistake into your own question, as a named slip.")
@click.option("--all", "show_all", is_flag=True, help=f"List every mistake, and not just the first {_SHOWN}.")
@bank_option
@reason_option
@json_option
def command(
    folder: Path,
    give: tuple[str, ...],
    comment: str | None,
    dry_run: bool,
    write: str | None,
    show_all: bool,
    bank: tuple[Path, ...],
    as_json: bool,
) -> None:
    """List the class's mistakes, commonest first, or mark one for everyone who made it.

    \b
    quizgen mistakes exam
    quizgen mistakes exam --give 2-stress-1f3a9c=0.75 --comment "Square the diameter."
    quizgen mistakes exam --write 2-stress-1f3a9c
    """
    if comment is not None and not give:
        raise QuizgenError("--comment goes with a share. Add --give ID=SHARE.")
    if dry_run and write:
        raise QuizgenError("--write changes your question, so it cannot be a dry run. Leave one of them out.")
    with progress_bars() as progress, open_exam(folder, bank, warn, trial=dry_run) as opened:
        exam, marks_db = opened.exam, opened.marks_db
        opened.take_reviews()
        before = after = opened.mark(progress)
        if not before.scripts:
            raise QuizgenError(f"{folder}: no answers have been handed in. Run `quizgen grade` first.")
        groups = class_mistakes(exam, before.scripts, load_prices(marks_db))
        if prices := [_asked(option, groups, comment) for option in give]:
            with marks_db.writing():
                for group, price in prices:
                    set_price(marks_db, exam, group, price)
            after = opened.mark(progress)
            groups = class_mistakes(exam, after.scripts, load_prices(marks_db))
        if not dry_run:
            opened.publish(after)
        totals = moved_totals(marks_db, before.scripts, after.scripts)
    if as_json:
        lists = {"mistakes": list(map(_as_json, groups)), "totals": list(map(asdict, totals))}
        click.echo(json.dumps(lists | {"dry_run": dry_run}))
    elif give:
        for group, price in prices:
            share = f"{price.share * 100:g}% of {group.label}" if price else "what the paper's rules give"
            click.echo(f"{group.id} {'would earn' if dry_run else 'earns'} {share}.")
        _print_totals(totals, dry_run)
    elif not write:
        _print_groups(groups, show_all, folder)
        if exam.rules < MISTAKE_RULES:
            warn(f"This older exam is not searched for mistakes. {cure('search')}")
    if write:
        path, line = write_slip([*map(Path, exam.paper.bank), *bank], find_group(groups, write))
        click.echo(harmless(f"{path} now has: {line}"), err=as_json)


def _asked(option: str, groups: Sequence[Group], comment: str | None) -> tuple[Group, Price | None]:
    name, equals, share = (piece.strip() for piece in option.rpartition("="))
    if not equals:
        raise QuizgenError(f"--give '{option[:60]}' has no share. Write it as in --give {option[:60]}=0.5")
    group = find_group(groups, name)
    return group, None if share.lower() == "clear" else new_price(group, read_share(share), comment)


def _print_groups(groups: Sequence[Group], show_all: bool, folder: Path) -> None:
    if not groups:
        click.echo("No mistakes were found.")
        return
    shown = groups if show_all else groups[:_SHOWN]
    for group in shown:
        cost = f"given {group.price.share * 100:g}%" if group.price else group.cost
        click.echo(f"{group.id}   {group.label}, {group.count:,} of {group.answered:,}, {cost}")
        click.echo(harmless(f"    {text_plain(group.text)}"))
        if group.price and group.price.comment:
            click.echo(harmless(f"    Your comment: {group.price.comment}"))
        if group.doubts_key and not group.price:
            click.echo(f"    Check the key: only {group.right:,} had it right.")
    if more := len(groups) - len(shown):
        click.echo(f"\nThere are {more:,} more, which --all lists.")
    click.echo(
        f"\nTo mark one for the whole class: quizgen mistakes {quoted(folder)} --give {groups[0].id}=0.5"
    )


def _print_totals(totals: Sequence[Total], dry_run: bool) -> None:
    moved = "would move" if dry_run else "moved"
    totals = [total for total in totals if total.moves]
    click.echo(f"{plural(len(totals), 'total')} {moved}." if totals else f"No total {moved}.")
    if totals:
        rows = (
            [total.candidate, f"{total.old:g}", f"{total.new:g}", f"{total.new_max:g}"] for total in totals
        )
        print_table(["Candidate", "Old total", "New total", "Out of"], rows, numeric=[1, 2, 3])
    if dry_run:
        click.echo("Nothing was changed.")


def _as_json(group: Group) -> dict[str, object]:
    return {
        "id": group.id,
        "item": group.label,
        "text": text_plain(group.text),
        "inferred": group.mistake.inferred,
        "explained": group.is_explained,
        "ratio": group.ratio,
        "count": group.count,
        "answered": group.answered,
        "candidates": [member.candidate for member in group.members],
        "lost": group.lost,
        "share": group.price.share if group.price else None,
        "comment": group.price.comment if group.price else "",
        "check_key": group.doubts_key,
    }
