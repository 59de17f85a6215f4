"""The documents that each candidate has of their own."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from quizgen.assessment.amendments import as_first_printed
from quizgen.assessment.exam import CandidatePaper, Exam, Kind
from quizgen.question.loading.bank import Bank
from quizgen.render.documents import Document, crib_document, lay_out_entry, paper_document
from quizgen.render.short_cribs import key_document


def documents_for(
    exam: Exam,
    bank: Bank,
    entry: CandidatePaper,
    cover_file: Path | None = None,
    kinds: Sequence[Kind] = ("papers", "cribs"),
) -> dict[Kind, Document]:
    """A candidate's paper and crib. ``typst_source`` gives the files that each is compiled from."""
    worked = "cribs" in kinds and exam.cribs != "short"
    questions = cache(lambda: lay_out_entry(entry, bank, crib=worked))

    def document(kind: Kind) -> Document:
        if kind == "papers":
            printed = as_first_printed(exam, entry, bank)
            laid_out = questions() if printed == entry else lay_out_entry(printed, bank, crib=False)
            return paper_document(exam.paper_for(entry), printed, laid_out, cover_file, rules=exam.rules)
        if exam.cribs == "short":
            return key_document(exam.paper, entry, bank)
        return crib_document(exam.paper, entry, questions())

    return {kind: document(kind) for kind in kinds}
