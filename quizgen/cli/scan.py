"""``quizgen scan``."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from quizgen.cli.console import harmless, plural, progress_bars, warn
from quizgen.cli.options import PATH, folder_argument, json_option, reason_option
from quizgen.cures import quoted
from quizgen.scanning.claims import WHY
from quizgen.scanning.pictures import page_file
from quizgen.scanning.records import ScanRecords
from quizgen.store.folder import Folder
from quizgen.store.marks_db import MarksDb, open_marks_db
from quizgen.store.register import Register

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
    help="Say whose a page is, by its ID: an unreadable one, or any that is to be moved.",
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
    help="Withdraw a page; a candidate's whole sheet; or a file's foreign and unreadable pages.",
)
@click.option(
    "--restore", multiple=True, metavar="ID", help="Put back a page, or a candidate's withdrawn sheet."
)
@click.option(
    "--swap",
    multiple=True,
    type=(str, str),
    metavar="CANDIDATE CANDIDATE",
    help="Give each the other's pages.",
)
@click.option("--accept", multiple=True, metavar="CANDIDATE", help="Mark an odd script as it stands.")
@click.option("--pages", "list_pages", is_flag=True, help="List every page that counts, with its ID.")
@reason_option
@json_option
def command(
    folder: Path,
    files: tuple[Path, ...],
    assign: tuple[tuple[str, str, int], ...],
    not_handed_in: tuple[tuple[str, int], ...],
    dismiss: tuple[str, ...],
    restore: tuple[str, ...],
    swap: tuple[tuple[str, str], ...],
    accept: tuple[str, ...],
    list_pages: bool,
    as_json: bool,
) -> None:
    """Read scanned answer sheets: PDFs, TIFFs, photos, or folders or zips of them, in any order.

    It can be run again, with the same files or with more. With no FILE, it lists what is missing or odd.

    \b
    quizgen scan exam copier.pdf photos/
    quizgen scan exam --assign 3fa85f6457174562 s1042 2
    quizgen scan exam --swap s1042 s1043
    """
    one_thread_a_page()
    from quizgen.operations.placing_pages import Placer
    from quizgen.operations.scan import scan
    from quizgen.scanning.missing_pages import give_up

    notices: list[str] = []
    held = Folder(folder)
    if assign or not_handed_in or dismiss or restore or swap or accept:
        with _changing(held) as marks_db, marks_db.writing():
            exam, records = held.load(), ScanRecords(marks_db)
            placer = Placer(held, records, exam)
            for name in dismiss:
                placer.withdraw(name)
            for name in restore:
                placer.restore(name)
            for page_id, candidate, number in assign:
                placer.assign(page_id, candidate, number)
            for candidate, number in not_handed_in:
                give_up(marks_db, exam, candidate, number)
            for candidate in accept:
                Placer(held, records, Register(marks_db).labelled(exam)).accept(candidate)
            for first, second in swap:
                Placer(held, records, Register(marks_db).labelled(exam)).swap(first, second)

    def notify(notice: str) -> None:
        notices.append(notice)
        warn(notice)

    with progress_bars() as progress:
        scanned = scan(folder, files, notify, progress)
    if scanned.matched:
        # The papers' files and the key take their new labels.
        with _changing(held):
            pass
    if as_json:
        click.echo(json.dumps(_json(scanned) | {"notices": notices}))
    else:
        click.echo(harmless("\n".join(stock_lines(held, scanned))))
        for who, pages in scanned.stock.scripts().items() if list_pages else ():
            for page in pages:
                click.echo(harmless(f"{who}, page {page.page}: {page.place} (ID {page.id})"))
        if scanned.stock.that_are("read"):
            click.echo(
                f"Next: quizgen grade {quoted(folder)}, then check the readings under Scans: "
                f"quizgen serve {quoted(folder)}"
            )


@contextmanager
def _changing(folder: Folder) -> Iterator[MarksDb]:
    """Hold the folder and, if papers can change hands, bring its files into line afterwards."""
    from quizgen.operations.candidates import changing_labels
    from quizgen.operations.placing_pages import has_unnamed_papers

    if has_unnamed_papers(folder.load()):
        with changing_labels(folder.path, notify=warn) as opened:
            yield opened.marks_db
    else:
        with folder.locked(warn), open_marks_db(folder) as marks_db:
            yield marks_db


def one_thread_a_page() -> None:
    """Keep numpy to one thread.

    Each core has a page of its own, so numpy, when it loads, must not spread one page over them all.
    """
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
        "odd": [{"candidate": odd.candidate, "why": odd.why, "codes": odd.codes} for odd in scanned.odd],
        "pages": [
            {"id": page.id, "place": page.place, "candidate": who, "page": page.page}
            for who, pages in stock.scripts().items()
            for page in pages
        ],
        "withdrawn": [
            {"id": page.id, "candidate": stock.sheets[page.sheet].candidate, "page": page.page}
            for page in stock.withdrawn()
        ],
        "matched": [{"paper": paper, "candidate": who} for paper, who in scanned.matched.items()],
        "numbers": [
            {"paper": claim.paper, "read": claim.page.number, "why": WHY[claim.doubt]}
            for claim in scanned.claims
        ],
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
    if aside := len(stock.withdrawn()):
        yield f"Besides those: {plural(aside, 'withdrawn page')}."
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
    for page in stock.withdrawn():
        why = "Marked absent" if page.shows("unused") else "Withdrawn"
        yield f"{why}: {stock.sheets[page.sheet].candidate}, page {page.page} (ID {page.id})."
    if scanned.matched:
        yield f"Given out by the numbers written on them: {plural(len(scanned.matched), 'paper')}."
    for claim in scanned.claims:
        yield f"Whose is {claim.paper}? {claim.why} See {page_file(folder, claim.page.id)}."
    scanned_pages = stock.scripts()
    for odd in scanned.odd:
        pictures = ", ".join(
            str(page_file(folder, page.id)) for page in scanned_pages.get(odd.candidate, [])[:1]
        )
        yield f"Odd: {odd.candidate}. {odd.why}" + (f" See {pictures}." if pictures else "")
    if stock.unscanned:
        yield f"No page yet, and so no mark: {', '.join(stock.unscanned)}."
    if stock.that_are("unreadable"):
        yield f"Scan it again, or say whose it is: quizgen scan {quoted(path)} --assign ID CANDIDATE PAGE"
    if scanned.odd:
        yield (
            f"An odd script has no final total. Look at it, then: quizgen scan {quoted(path)} "
            "--accept CANDIDATE, or --dismiss CANDIDATE if it was not used, or --swap CANDIDATE CANDIDATE"
        )
    if scanned.claims:
        yield (
            "Say whose each paper is on the Scans page, or with: "
            f"quizgen candidates {quoted(path)} --match FILE"
        )
    if stock.missing:
        yield "The answers on a missing page wait for it; they are not zeros."
