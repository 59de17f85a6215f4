"""How often a reading that was accepted unseen is wrong, by the random sample that a person has checked."""

from dataclasses import dataclass

from quizgen.marking.results import Marks
from quizgen.scanning.records import ScanRecords
from quizgen.store.marks_db import MarksDb


@dataclass(frozen=True, slots=True)
class ScanSample:
    scanned: int
    """Answers that were read from scans."""
    unseen: int
    """Of those, the ones that have full marks although no person has seen them."""
    checked: int
    misread: int
    at_most: float | None
    """The upper 95% limit on the share of accepted readings that are misread."""

    def sentences(self) -> str:
        said = f"Of {self.scanned:,} scanned answers, {self.unseen:,} earned full marks without being seen. "
        if self.at_most is None:
            return said + "No sample of them has been checked yet: see Scans on the marking pages."
        return said + (
            f"A person checked {self.checked:,} more, drawn at random, and found {self.misread:,} misread "
            f"({self.misread / self.checked:.1%}). "
            f"With 95% confidence the error rate is under {self.at_most:.1%}."
        )


def scan_sample(marks_db: MarksDb, marks: Marks) -> ScanSample | None:
    """Return the figures of the checked sample, or None for an exam with no scanned answers."""
    scanned = [mark for script in marks.scripts for mark in script.items if mark.handwriting]
    if not scanned:
        return None
    from scipy.special import betaincinv

    checked, misread = ScanRecords(marks_db).sample()
    # The exact binomial limit, which holds for a sample with few errors or none.
    limit = float(betaincinv(misread + 1, checked - misread, 0.95)) if misread < checked else 1.0
    unseen = sum(mark.unseen and mark.marks > 0 for mark in scanned)
    return ScanSample(len(scanned), unseen, checked, misread, limit if checked else None)
