"""One paper as it would be printed, to look at before the class's are made."""

from quizgen.assessment.assemble import assemble
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.paper import Paper
from quizgen.operations.covers import borrowed_cover_file
from quizgen.question.loading.bank import Bank
from quizgen.render.documents import lay_out_entry, paper_document
from quizgen.render.typst.pdf import document_pdf


def specimen_pdf(paper: Paper, bank: Bank) -> bytes:
    """Return a specimen paper's PDF.

    Its numbers are nobody's, since each exam has a secret seed of its own.
    """
    with borrowed_cover_file(paper) as cover_file:
        (entry,) = assemble(paper, bank, "specimen", [Candidate("SPECIMEN", unnamed=paper.unnamed)])
        return document_pdf(paper_document(paper, entry, lay_out_entry(entry, bank), cover_file))
