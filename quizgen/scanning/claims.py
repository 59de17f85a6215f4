"""Whose an unnamed paper is, by the number that is written on its sheet."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from quizgen.assessment.exam import Exam
from quizgen.scanning.records import Page
from quizgen.scanning.stocktake import Stock

Doubt = Literal["", "none", "unclear", "unknown", "clash", "taken", "differs"]
WHY: dict[Doubt, str] = {
    "": "The number is clear, but the paper has not been given out by it.",
    "none": "No number is written.",
    "unclear": "The number is not clear.",
    "unknown": "The number, as it was read, is nobody’s in the class.",
    "clash": "Another sheet has the same number.",
    "taken": "Its candidate already has another paper.",
    "differs": "The number is not that of the candidate who has this paper.",
}
_MOST_UNSURE = 2


@dataclass(frozen=True, slots=True)
class Claim:
    paper: str
    """The label that the script has now."""
    page: Page
    number: str
    """That of the one member of the class whom the writing fits, if there is one."""
    doubt: Doubt

    @property
    def why(self) -> str:
        if not self.page.number:
            return WHY[self.doubt]
        how = "It was given by hand to" if self.page.shows("settled") else "It reads as"
        return f"{WHY[self.doubt]} {how} {self.page.number}."


def open_claims(stock: Stock, exam: Exam, numbers: Sequence[str]) -> list[Claim]:
    """Return the scanned sheets that are nobody's yet, and those whose holder is in doubt."""
    claims = []
    for who, pages in stock.scripts().items():
        fronts = [page for page in pages if page.page == 1 and stock.sheets[page.sheet].layout.asks_number]
        if fronts and who in exam.entries:
            claims.append(_best([Claim(who, page, *_identified(page, numbers)) for page in fronts]))
    holders = {who: entry.candidate for who, entry in exam.entries.items()}
    # A candidate's own named paper is no rival while it is unused, as when they have sat a spare.
    taken = {holders[who].number: who for who in stock.scripts().keys() & holders.keys()}
    taken |= {holder.number: who for who, holder in holders.items() if holder.paper}
    written = Counter(claim.number for claim in claims if claim.number)
    found = []
    for claim in claims:
        holder = holders[claim.paper]
        if holder.unnamed:
            if written[claim.number] > 1:
                found.append(replace(claim, doubt="clash"))
            else:
                found.append(replace(claim, doubt="taken") if claim.number in taken else claim)
        elif claim.number and claim.number != holder.number and claim.paper not in stock.vouched_for:
            found.append(replace(claim, doubt="differs"))
    rivals = (
        {taken.get(claim.number) for claim in found} - {claim.paper for claim in found} - stock.vouched_for
    )
    return found + [replace(claim, doubt="clash") for claim in claims if claim.paper in rivals]


def _best(scans: list[Claim]) -> Claim:
    """Choose among several scans of one page."""
    if len({claim.number for claim in scans if claim.number}) > 1:
        return replace(scans[0], number="", doubt="unclear")
    return max(scans, key=lambda claim: (bool(claim.number), bool(claim.page.number)))


def _identified(page: Page, numbers: Sequence[str]) -> tuple[str, Doubt]:
    """Return the number that is written, provided that no doubtful digit could make it a classmate's.

    The network reads no letters, so a letter in a class's number stands for any character.
    """
    if not page.number:
        return "", "none"
    if page.shows("settled"):
        return page.number, ""
    read = [number for number in numbers if _fits(number, page.number, unsure="")]
    possible = [number for number in numbers if _fits(number, page.sure_of, unsure="?")]
    if len(read) == 1 and possible == read:
        unsure = sum(mine.isdigit() and seen == "?" for mine, seen in zip(read[0], page.sure_of, strict=True))
        if unsure <= min(_MOST_UNSURE, sum(map(str.isdigit, read[0])) // 2):
            return read[0], ""
    return "", "unclear" if "?" in page.sure_of or possible else "unknown"


def _fits(number: str, written: str, *, unsure: str) -> bool:
    if len(number) != len(written) or not any(map(str.isdigit, number)):
        return False
    pairs = zip(number, written, strict=True)
    return all(seen in (mine, unsure) or (not mine.isdigit() and seen != " ") for mine, seen in pairs)
