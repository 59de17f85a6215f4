"""Scripts that are odd as a whole. None has a final total until a person has settled it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.intake.answer import Answer
from quizgen.intake.key_fit import fitted_papers
from quizgen.scanning import doubts
from quizgen.scanning.claims import Claim, open_claims
from quizgen.scanning.records import UNCHECKED, Page, ScanRecords
from quizgen.scanning.stocktake import Stock, take_stock
from quizgen.store.events import record
from quizgen.store.people import candidate_numbers

_WHY = {
    "blank": (
        "The sheet seems all blank. It may be an absentee’s, the ink may be too pale for the scanner, or "
        "the answers may be on the question paper."
    ),
    "absent": "The box for absence is ticked, but something is written on the sheet.",
    "pale": "The writing is pale on page {detail}, and some may be lost. Scan it again, darker and in grey.",
    "lost": "Rows were not found on page {detail}. Scan or photograph it again, lying flat.",
    "outside": "There is writing outside the boxes, at the foot of page {detail}. Key in any answer there.",
    "fits": "The answers fit another paper, {detail}’s, so two sheets may have been swapped.",
    "number": "The number on this sheet, or on another, puts in doubt whose script it is.",
    UNCHECKED: "The scan has not finished. If it was stopped, scan the same files again.",
}


@dataclass(frozen=True, slots=True)
class Odd:
    candidate: str
    codes: tuple[str, ...]
    why: str
    other: str = ""
    """The candidate whose paper the answers fit."""


def odd_scripts(records: ScanRecords, stock: Stock, exam: Exam) -> list[Odd]:
    """Return the scripts that wait for a person, as they were last found."""
    found: dict[str, dict[str, str]] = {}
    for who, code, detail in records.odd():
        if code == "fits":
            detail = stock.sheets[detail].candidate if detail in stock.sheets else ""
        if who in exam.entries:
            found.setdefault(who, {})[code] = detail
    return [
        Odd(
            who,
            tuple(codes),
            " ".join(_WHY[code].format(detail=detail or "somebody") for code, detail in codes.items()),
            codes.get("fits", ""),
        )
        for who, codes in found.items()
    ]


def numbers_to_settle(records: ScanRecords, stock: Stock, exam: Exam) -> list[Claim]:
    """Return the written numbers that need a person now.

    A clear one on an odd script waits for that to be settled, and so does the lack of one on a blank sheet.
    """
    odd = {who for who, _, _ in records.odd()}
    blank = {who for who, code, _ in records.odd() if code == "blank"}
    claims = open_claims(stock, exam, candidate_numbers(records.marks_db))
    waiting = {"": odd, "none": blank}
    due = (claim for claim in claims if claim.paper not in waiting.get(claim.doubt, ()))
    return sorted(due, key=lambda claim: claim.paper)


def find_odd(records: ScanRecords, exam: Exam, also: Collection[str] = ()) -> None:
    """Search the scripts that have changed or were odd, and ``also`` these, and hold each that is odd now."""
    with records.marks_db.writing():
        stock, before = take_stock(records, exam), dict[str, dict[str, str]]()
        for who, code, detail in records.odd():
            before.setdefault(who, {})[code] = detail
        claims = open_claims(stock, exam, candidate_numbers(records.marks_db))
        disputed = {claim.paper for claim in claims if not exam.entries[claim.paper].candidate.unnamed}
        scripts, wanted = stock.scripts(), {*before, *also, *disputed} & exam.entries.keys()
        answers = {who: records.marks_db.answers_from(who, "scan") for who in wanted}
        typed = {who: {label: one.typed for label, one in script.items()} for who, script in answers.items()}
        owners = fitted_papers(typed, exam.entries)
        for who in wanted:
            codes = _on_pages(records, stock, scripts[who], answers[who]) if who in scripts else {}
            if who in owners:
                codes["fits"] = stock.used[owners[who]].code if owners[who] in stock.used else ""
            if who in disputed:
                codes["number"] = ""
            if codes != before.get(who, {}):
                records.put_odd(who, codes)


def _on_pages(
    records: ScanRecords, stock: Stock, pages: list[Page], answers: Mapping[str, Answer]
) -> dict[str, str]:
    codes = {}
    is_written = any(page.shows("written") for page in pages)
    fields = {field for page in pages for field in stock.sheets[page.sheet].layout.on(page.page)}
    short = [answers.get(field.label, Answer()) for field in fields if field.aligned]
    read = (reading for page in pages for reading in records.readings(page) or ())
    if (_seem_blank(short) if short else not is_written) and not any(
        one.typed and not one.doubt for one in read
    ):
        codes["blank"] = ""
    if is_written and any(page.shows("absent") for page in pages):
        codes["absent"] = ""
    for sign in ("pale", "lost", "outside"):
        # A better scan of the same side puts it right.
        sound = {
            page.page for page in pages if not page.shows(sign) and (sign == "lost" or page.shows("written"))
        }
        if faulty := sorted({page.page for page in pages if page.shows(sign)} - sound):
            codes[sign] = ", ".join(map(str, faulty))
    return codes


def _seem_blank(answers: list[Answer]) -> bool:
    """Say whether none is read for sure and most are empty, since dust or a trace of ink is no answer."""
    empty = [answer for answer in answers if not answer.typed and answer.doubt in ("", doubts.EMPTY)]
    return 2 * len(empty) > len(answers) and not any(answer.typed and not answer.doubt for answer in answers)


def accept_script(records: ScanRecords, candidate: str, *, undoes: int | None = None) -> None:
    """Record that a person has looked at an odd script, and that it is to be marked as it stands."""
    with records.marks_db.writing():
        codes = [code for who, code, _ in records.odd(accepted=bool(undoes)) if who == candidate]
        if not codes or UNCHECKED in codes:
            cause = "has changed since" if undoes else "is not among the odd ones that can be passed"
            raise QuizgenError(f"{candidate}'s script {cause}. Look at the list of odd scripts again.")
        records.accept_odd(candidate, not undoes)
        record(records.marks_db, "odd script", candidate=candidate, old=codes, new=not undoes, undoes=undoes)
