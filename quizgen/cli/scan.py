"""``quizgen scan``."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from quizgen.cli.console import harmless, plural, progress_bars, warn
from quizgen.cli.options import PATH, folder_argument, json_option, reason_option
from quizgen.scanning.pictures import page_file
from quizgen.store.folder import Folder

if TYPE_CHECKING:
    from quizgen.operations.scan import Scanned


@click.command("scan")
@folder_argument
@click.argument("files", metavar="FILE...", nargs=-1, type=PATH)
@click.option(
    "--assign",
    multiple=True,
    type=(str, str, int),
    metavar="ID CANDIDATE PAGE",
    help="Say whose an unreadable page is, by the ID that was listed for it. Say it again to correct it.",
)
@click.option(
    "--not-handed-in",
    multiple=True,
    type=(str, int),
    metavar="CANDIDATE PAGE",
    help="Count the answers on a missing page as blank.",
)
@click.option(
    "--dismiss",
    multiple=True,
    metavar="ID",
    help="Stop listing a foreign or unreadable page; or, given a file's name, all of those in it.",
)
@reason_option
@json_option
def command(
    folder: Path,
    files: tuple[Path, ...],
    assign: tuple[tuple[str, str, int], ...],
    not_handed_in: tuple[tuple[str, int], ...],
    dismiss: tuple[str, ...],
    as_json: bool,
) -> None:
    """Read scanned answer sheets: PDFs, TIFFs, photos or folders of them, in any order and any way up.

    It can be run again, with the same files or with more. With no FILE, it lists the pages that are missing.

    \b
    quizgen scan exam copier.pdf photos/
    quizgen scan exam --assign 3fa85f6457174562 s1042 2
    """
    one_thread_a_page()
    from quizgen.operations.scan import assign_page, dismiss_page, give_up_page, scan

    notices: list[str] = []
    held = Folder(folder)
    if assign or not_handed_in or dismiss:
        with held.locked(warn):
            exam = held.load()
            for page_id, candidate, number in assign:
                assign_page(held, exam, page_id, candidate, number)
            for candidate, number in not_handed_in:
                give_up_page(held, exam, candidate, number)
            for page_id in dismiss:
                dismiss_page(held, exam, page_id)

    def notify(notice: str) -> None:
        notices.append(notice)
        warn(notice)

    with progress_bars() as progress:
        scanned = scan(folder, files, notify, progress)
    if as_json:
        click.echo(json.dumps(_json(scanned) | {"notices": notices}))
    else:
        click.echo(harmless("\n".join(stock_lines(held, scanned))))
        if scanned.stock.that_are("read"):
            click.echo(
                f"Next: quizgen grade {folder}, then check the readings under Scans: quizgen serve {folder}"
            )


def one_thread_a_page() -> None:
    """Each core has a page of its own, so numpy, when it loads, must not spread one page over them all."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _json(scanned: "Scanned") -> dict[str, object]:
    stock = scanned.stock
    repeated = [
        {
            "place": page.place,
            "candidate": stock.sheets[page.sheet].candidate,
            "page": page.page,
            "first": page.why,
        }
        for page in stock.that_are("repeated")
    ]
    return {
        "new": len(scanned.taken),
        "known": scanned.known,
        "read": len(stock.that_are("read")),
        "blank": len(stock.that_are("blank")),
        "missing": [{"candidate": sheet.candidate, "page": number} for sheet, number in stock.missing],
        "repeated": repeated,
        **{
            state: [{"id": page.id, "place": page.place, "why": page.why} for page in stock.that_are(state)]
            for state in ("foreign", "unreadable")
        },
        "assigned": [
            {"id": page.id, "candidate": stock.sheets[page.sheet].candidate, "page": page.page}
            for page in stock.assigned()
        ],
        "unscanned": stock.unscanned,
    }


def stock_lines(folder: Folder, scanned: "Scanned") -> Iterator[str]:
    stock, path = scanned.stock, folder.path
    if scanned.taken or scanned.known:
        before = f", and passed over {scanned.known:,} taken in before" if scanned.known else ""
        yield f"Took in {plural(len(scanned.taken), 'page')}{before}."
    blank = len(stock.that_are("blank"))
    scripts = plural(
        len({stock.sheets[page.sheet].candidate for page in stock.that_are("read")}), "candidate"
    )
    yield f"In all: {plural(len(stock.that_are('read')), 'page')} from {scripts}" + (
        f", and {plural(blank, 'empty side')}." if blank else "."
    )
    for sheet, number in stock.missing:
        yield f"Missing: {sheet.candidate}, page {number}."
    for page in stock.that_are("repeated"):
        whose = f"{stock.sheets[page.sheet].candidate}, page {page.page}"
        yield f"Repeated: {whose}, in {page.place}; it is also in {page.why}."
    for page in stock.assigned():
        whose = f"{stock.sheets[page.sheet].candidate}, page {page.page}"
        yield f"Assigned by hand: {page.place} (ID {page.id}) as {whose}."
    for page in stock.that_are("foreign"):
        yield f"Foreign: {page.place} (ID {page.id}): {page.why}"
    for page in stock.that_are("unreadable"):
        picture = page_file(folder, page.id)
        yield f"Unreadable: {page.place} (ID {page.id}): {page.why}" + (
            f" See {picture}." if picture.exists() else ""
        )
    if stock.unscanned:
        yield f"No page yet, and so no mark: {', '.join(stock.unscanned)}."
    if stock.that_are("unreadable"):
        yield f"Scan it again, or say whose it is: quizgen scan {path} --assign ID CANDIDATE PAGE"
    if stock.missing:
        yield "The answers on a missing page wait for it; they are not zeros."
