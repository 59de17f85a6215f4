"""Why a scanned answer waits for a person, in words for the candidate."""

EMPTY = "The answer sheet seems to be blank here, which a person will confirm."
UNSURE = "The handwriting is not clear, so a person will read it."
CORRECTED = "There is a correction or other ink beside this answer, so a person will read it."
FAINT = "The writing is faint or has been rubbed out, so a person will read it."
THOUSANDS = "The mark in this number may be for decimals or for thousands, so a person will read it."
MISPLACED = "This row could not be found on the scan, so a person will read it."
WRITTEN = "A person reads this answer from the answer sheet."
ILLEGIBLE = "The handwriting could not be read as one answer, so a person will mark it."
TWICE = "This page was scanned twice and the readings differ, so a person will read it."
ODD = "A person will look at the whole answer sheet."


def missing(page: int | str) -> str:
    return f"Page {page} of the answer sheet has not been scanned."
