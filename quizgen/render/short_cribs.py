"""In place of a worked crib for each candidate: one for the class, and a short key for each."""

import re
from collections.abc import Hashable, Iterator

from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.assessment.paper import Paper
from quizgen.items import Item, Number, Prose
from quizgen.language import decimals, say, speaking
from quizgen.question.blocks import Table
from quizgen.question.loading.bank import Bank
from quizgen.question.runs.dependence import as_marked
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.render.documents import Document, LaidOut, crib_opening, heading
from quizgen.render.fitting import Sheet
from quizgen.render.flow import call, crib_calls, page_calls
from quizgen.render.markup import literal
from quizgen.render.solution import model_answer, other_methods
from quizgen.render.terminal.plain import band_text

_DIGITS = re.compile(r"[\d.]+")


def worked_document(exam: Exam, bank: Bank) -> Document:
    """Each question worked for one candidate, and again for another whose version has other parts."""
    paper = exam.paper
    with speaking(paper.spoken()):
        title = say("Worked crib for the class")
        opening = crib_opening(paper, next(iter(exam.entries.values())), title)
        parts = [[*opening, call("prose", Text(say("Each candidate's own answers are in their key.")))]]
        for number, entry, variant in _examples(exam):
            question = LaidOut.of(bank.template(variant.template), variant)
            whose = literal(say("With the numbers of candidate {id}.", id=entry.candidate.id))
            worked = crib_calls(question.blocks, as_marked(question.template, variant))
            parts.append([heading(str(number), question), call("recap", "", 1, whose), *worked])
        banner = say("CONFIDENTIAL: for examiners only")
    return Document(Sheet.of(paper), f"{paper.title}: crib", parts, title, banner)


def _examples(exam: Exam) -> Iterator[tuple[int, CandidatePaper, Variant]]:
    for place in range(len(exam.paper.question)):
        shown: set[Hashable] = set()
        for entry in exam.entries.values():
            variant = entry.questions[place]
            if unseen := {version_of(variant, item) for item in variant.items} - shown:
                shown |= unseen
                yield place + 1, entry, variant


def version_of(variant: Variant, item: Item) -> Hashable:
    """What makes a part another part, and not the same one with other numbers."""
    rubric = " ".join(point.text for point in item.rubric) if isinstance(item, Prose) else ""
    return variant.template, item.name, _DIGITS.sub("", rubric)


def key_document(paper: Paper, entry: CandidatePaper, bank: Bank) -> Document:
    who = entry.candidate
    variants = [as_marked(bank.template(variant.template), variant) for variant in entry.questions]
    with speaking(paper.spoken()):
        whose = say("Key for candidate {id}", id=who.id)
        header = tuple(map(Text, (say("Part"), say("Answer"), say("Accept"), say("Marks"))))
        rows = tuple(row for variant in variants for item in variant.keyed() for row in _rows(item))
        calls = [
            *crib_opening(paper, entry, f"{whose}, {who.name}" if who.name else whose),
            call("prose", Text(say("The working, the slips and the rubrics are in the worked crib."))),
            *page_calls([Table(header, rows, Text(""))] if rows else []),
        ]
        banner = say("CONFIDENTIAL: for examiners only")
    return Document(Sheet.of(paper), f"{paper.title}: key", [calls], whose, banner)


def _rows(item: Item) -> Iterator[tuple[Text, ...]]:
    marks = decimals(f"{item.marks:g}")
    yield literal(item.label), model_answer(item), literal(band_text(item)), literal(marks)
    for other in other_methods(item) if isinstance(item, Number) else ():
        yield literal(say("Also accept")), model_answer(other), literal(band_text(other)), Text("")
