"""One student's feedback in print: a page of summary, then each item, with working where it is wanted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from quizgen.assessment.exam import Exam
from quizgen.assessment.sections import Section as PaperSection
from quizgen.items import Number
from quizgen.language import decimals, say, speaking
from quizgen.marking.results import QuestionMarks, ScriptMarks
from quizgen.question.blocks import Block
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.own_values import as_worked
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.question.template import Template
from quizgen.question.variant import Variant
from quizgen.render.documents import Document
from quizgen.render.feedback.outcome import Outcome, Working, tone_words
from quizgen.render.feedback.section import TONES, Density, Extras, Section, bare_boxes, sign
from quizgen.render.feedback.summary import MarkedQuestion, losses, rest_words, standing_words
from quizgen.render.fitting import Sheet
from quizgen.render.flow import Call, call
from quizgen.render.item_words import item_words

MOST_PAGES = 6
_LARGE_SIZE, _MARGIN = 18, 46
"""Points."""
_LINES = 40
"""What the first page holds below the total. A question takes two, and a loss up to three."""
_FEWEST_LOSSES, _MOST_LOSSES = 3, 10
_SHORT_PAPER = 16
"""Items."""
_MANY_LOSSES = 12
"""With more items and steps than this to be worked, the setting is a crowded one."""
_WEAK = 1 / 3
"""A script that lost more than this share of its marks is not held to ``MOST_PAGES``."""


_ROOMY, _CROWDED, _SMALL = Density(10), Density(10, crowded=True), Density(9, crowded=True)
_TIGHTEST = _SMALL._replace(passes_over=0.5, scanned_prose=False)


def feedback_documents(
    exam: Exam, templates: Mapping[str, Template], script: ScriptMarks, extras: Extras, working: Working
) -> Iterator[Document]:
    """Yield the feedback, and then tighter settings of it in case it takes more than ``MOST_PAGES``."""
    entry = exam.entry(script.candidate)
    paper = exam.paper_for(entry)
    who = entry.candidate
    with speaking(paper.spoken()):
        laid_out = [
            _lay_out(number, templates.get(variant.template), variant, marks, working)
            for number, (variant, marks) in enumerate(zip(entry.questions, script.questions, strict=True), 1)
        ]
    questions = [question for question, _, _ in laid_out]
    for density in _densities(questions, working, large_print=paper.large_print):
        with speaking(paper.spoken()):
            whose = say("Feedback for candidate {id}", id=who.id)
            masthead = call("masthead", paper.title, f"{whose}, {who.name}" if who.name else whose)
            parts = [[masthead, *_summary(script, questions, paper.sections(), working, density)]]
            for question, variant, blocks in laid_out:
                parts.append(list(Section(question, variant, extras, working, density).calls(blocks)))
        sheet = replace(Sheet.of(paper), size=density.size, margin=_MARGIN)
        yield Document(sheet, f"{paper.title}: feedback", parts, whose)


def _lay_out(
    number: int, template: Template | None, variant: Variant, marks: QuestionMarks, working: Working
) -> tuple[MarkedQuestion, Variant, Sequence[Block] | None]:
    """Return a question with its marks, its variant on the student's own readings, and its blocks."""
    variant = as_worked(template, variant, {mark.item: mark.read for mark in marks.items})
    blocks = faithful_blocks(template, variant)
    outcomes = list(map(Outcome, as_marked(template, variant).items, marks.items))
    question = MarkedQuestion(
        number,
        template.title if template else variant.template,
        tuple(map(Outcome.keeping_key_secret, outcomes) if working == "none" else outcomes),
        item_words(blocks or bare_boxes(variant)),
        marks.attempted,
        marks.counted,
    )
    return question, variant, blocks


def _densities(questions: Sequence[MarkedQuestion], working: Working, *, large_print: bool) -> list[Density]:
    """The settings to try, roomiest first. A weak script takes the pages that its working needs."""
    shown = [question for question in questions if question.attempted or question.counted]
    lost = [outcome for question in shown for outcome in question.outcomes if outcome.lost]
    steps = sum(len(outcome.item.steps) for outcome in lost if isinstance(outcome.item, Number))
    crowded = working == "lost" and len(lost) + steps > _MANY_LOSSES
    if large_print:
        return [Density(_LARGE_SIZE, crowded)]
    densities = [_CROWDED, _SMALL, _TIGHTEST] if crowded else [_ROOMY, _CROWDED, _SMALL, _TIGHTEST]
    counted = [question for question in questions if question.counted]
    marks_lost = sum(outcome.lost for question in counted for outcome in question.outcomes)
    is_weak = marks_lost > _WEAK * sum(question.max for question in counted)
    return densities if working == "lost" and not is_weak else densities[:1]


def _summary(
    script: ScriptMarks,
    questions: Sequence[MarkedQuestion],
    sections: Sequence[PaperSection],
    working: Working,
    density: Density,
) -> Iterator[Call]:
    phrase = (
        "Your total is {total} out of {most}."
        if script.final
        else "Your total so far is {total} out of {most}."
    )
    yield call(
        "total", say(phrase, total=script.total, most=script.max), " ".join(standing_words(script, sections))
    )
    yield call("heading-line", say("At a glance"))
    for question in questions:
        signs = [
            sign(outcome.tone) for outcome in question.outcomes if question.attempted or question.counted
        ]
        yield call("glance", str(question.number), question.title, signs, question.score)
    used = {outcome.tone for question in questions for outcome in question.outcomes}
    meanings = [call("meaning", [sign(tone)], tone_words(tone).rstrip(".")) for tone in TONES if tone in used]
    yield call("legend", meanings)
    if every := losses(questions):
        room = max(_FEWEST_LOSSES, min(_MOST_LOSSES, (_LINES - 2 * len(questions)) // 3))
        yield call("heading-line", say("Where the marks went"))
        for loss in every[:room]:
            yield call("loss", decimals(f"−{loss.marks:g}"), loss.where, loss.what, loss.why)
        if every[room:]:
            yield call("aside", rest_words(every[room:]))
    if working == "none":
        yield call("aside", say("This feedback gives no model answers."))
    elif density.passes_over:
        yield call("aside", say("The pages that follow give the working, except for the smallest slips."))
    elif working == "lost" and every:
        yield call("aside", say("The pages that follow give the working wherever you lost marks."))
    # A short paper runs on, so that one question does not take two pages.
    if sum(len(question.outcomes) for question in questions) > _SHORT_PAPER:
        yield call("turn")
