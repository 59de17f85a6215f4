"""Classes that are drawn and marked in memory."""

import pypdfium2 as pdfium

from quizgen.assessment.assemble import assemble
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import Exam
from quizgen.assessment.paper import check_paper
from quizgen.intake.answer import Answer
from quizgen.marking.scripts import Script
from quizgen.marking.whole_class import mark_exam
from quizgen.question.loading.bank import load_bank
from tests.samples.tools import BANK

SAMPLES = load_bank([BANK])
BOX = {"template": "box", "set": {"width": 4, "length": 10, "height": 5}}


def drawn(paper, candidates, bank=SAMPLES):
    """``candidates`` is a list, or how many to number from 0."""
    if isinstance(candidates, int):
        candidates = [Candidate(str(n)) for n in range(candidates)]
    entries = assemble(paper, bank, "secret-seed", candidates)
    return Exam(paper, "secret-seed", {entry.candidate.id: entry for entry in entries})


def exam_of(candidates, *questions, bank=SAMPLES, **rules):
    return drawn(check_paper({"title": "Sample", "question": list(questions), **rules}, ""), candidates, bank)


def marks_of(exam, typed, decisions=None, bank=SAMPLES):
    scripts = {
        who: Script({label: Answer(text) for label, text in own.items()}, (decisions or {}).get(who, {}))
        for who, own in typed.items()
    }
    return mark_exam(exam, bank, scripts)


def key_of(exam, who, factor=1):
    """The candidate's model answers, times ``factor``, to three figures."""
    numbers = (item for item in exam.entries[who].items() if item.kind == "number")
    return {item.label: f"{float(item.value) * factor:.3g}" for item in numbers}


def pdf_words(content):
    with pdfium.PdfDocument(content) as pdf:
        return " ".join(" ".join(page.get_textpage().get_text_bounded() for page in pdf).split())
