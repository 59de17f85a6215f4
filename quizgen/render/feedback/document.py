"""One student's feedback in print: a page of summary, then each item, with working where it is wanted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple, get_args

from quizgen.assessment.exam import Exam
from quizgen.items import Choice, Item, Number, Prose, Select
from quizgen.items.typed_text import is_blank
from quizgen.language import decimals, say, speaking
from quizgen.marking.results import QuestionMarks, ScriptMarks
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Part, Table, item_names
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.own_values import as_worked
from quizgen.question.runs.reproduces_key import faithful_blocks
from quizgen.question.template import Template
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.question.working import joined
from quizgen.render.blanks import as_asked
from quizgen.render.documents import Document
from quizgen.render.feedback.handwriting import handwriting_figure
from quizgen.render.feedback.outcome import Outcome, Tone, Working, for_student, tone_words
from quizgen.render.feedback.summary import MarkedQuestion, losses, rest_words, standing_words
from quizgen.render.fitting import Sheet, unbroken
from quizgen.render.flow import Call, call
from quizgen.render.item_words import item_words, shortened
from quizgen.render.markup import literal
from quizgen.render.options import is_listed, lettered
from quizgen.render.solution import answer_heading, model_answer, notes
from quizgen.render.terminal.plain import band_text

MOST_PAGES = 6
_TONES: tuple[Tone, ...] = get_args(Tone)
"""In the order of ``tones`` in ``results.typ``."""
_LARGE_SIZE, _MARGIN = 18, 46
"""Points."""
_KEPT_WHOLE, _LINE = 800, 40
"""Characters."""
_LINES = 40
"""What the first page holds below the total. A question takes two, and a loss up to three."""
_FEWEST_LOSSES, _MOST_LOSSES = 3, 10
_SHORT_PAPER = 16
"""Items."""
_MANY_LOSSES = 12
"""With more items and steps than this to be worked, the setting is a crowded one."""
_WEAK = 1 / 3
"""A script that lost more than this share of its marks is not held to ``MOST_PAGES``."""
_LONGEST_WORDS, _LONGEST_ANSWER, _LONGEST_PROSE = 110, 60, 300
"""Characters, where not everything is asked for."""


@dataclass(frozen=True, slots=True)
class Extras:
    """What feedback shows of a script beyond its marks."""

    crops: Mapping[str, bytes] = field(default_factory=dict)
    """The pictures of scanned handwriting, by name."""
    points: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """The points of a rubric that a marker ticked, by the item's label."""


class _Density(NamedTuple):
    size: int
    """Of the type, in points."""
    crowded: bool = False
    """The items that lost nothing give up their words, to leave room for working."""
    passes_over: float = 0
    """A recognised mistake that cost no more marks than this gets no working."""


_ROOMY, _CROWDED, _SMALL = _Density(10), _Density(10, crowded=True), _Density(9, crowded=True)
_TIGHTEST = _SMALL._replace(passes_over=0.5)


def feedback_documents(
    exam: Exam, templates: Mapping[str, Template], script: ScriptMarks, extras: Extras, working: Working
) -> Iterator[Document]:
    """Yield the feedback, and then tighter settings of it in case it takes more than ``MOST_PAGES``."""
    entry, paper = exam.entry(script.candidate), exam.paper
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
            parts = [[masthead, *_summary(script, questions, paper.choose, working, density)]]
            for question, variant, blocks in laid_out:
                parts.append(list(_Section(question, variant, extras, working, density).calls(blocks)))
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
        item_words(blocks or _bare_boxes(variant)),
        marks.attempted,
        marks.counted,
    )
    return question, variant, blocks


def _densities(questions: Sequence[MarkedQuestion], working: Working, *, large_print: bool) -> list[_Density]:
    """The settings to try, roomiest first. A weak script takes the pages that its working needs."""
    shown = [question for question in questions if question.attempted or question.counted]
    lost = [outcome for question in shown for outcome in question.outcomes if outcome.lost]
    steps = sum(len(outcome.item.steps) for outcome in lost if isinstance(outcome.item, Number))
    crowded = working == "lost" and len(lost) + steps > _MANY_LOSSES
    if large_print:
        return [_Density(_LARGE_SIZE, crowded)]
    densities = [_CROWDED, _SMALL, _TIGHTEST] if crowded else [_ROOMY, _CROWDED, _SMALL, _TIGHTEST]
    counted = [question for question in questions if question.counted]
    marks_lost = sum(outcome.lost for question in counted for outcome in question.outcomes)
    is_weak = marks_lost > _WEAK * sum(question.max for question in counted)
    return densities if working == "lost" and not is_weak else densities[:1]


def _bare_boxes(variant: Variant) -> list[Block]:
    return [Box(item.name, "", Text(item.ask), Text("")) for item in variant.items]


def _with_marker(part: Part) -> Sequence[Block]:
    """The part's blocks, with its marker before its opening words."""
    match part.blocks:
        case (Paragraph(text, crib_only=False), *rest) if text.source[:1].isalnum():
            return [Paragraph(joined([literal(part.marker), text], " ")), *rest]
        case _:
            return part.blocks


def _sign(tone: Tone) -> Call:
    return call("sign", _TONES.index(tone))


def _summary(
    script: ScriptMarks,
    questions: Sequence[MarkedQuestion],
    choose: int | None,
    working: Working,
    density: _Density,
) -> Iterator[Call]:
    phrase = (
        "Your total is {total} out of {most}."
        if script.final
        else "Your total so far is {total} out of {most}."
    )
    yield call(
        "total", say(phrase, total=script.total, most=script.max), " ".join(standing_words(script, choose))
    )
    yield call("heading-line", say("At a glance"))
    for question in questions:
        signs = [
            _sign(outcome.tone) for outcome in question.outcomes if question.attempted or question.counted
        ]
        yield call("glance", str(question.number), question.title, signs, question.score)
    used = {outcome.tone for question in questions for outcome in question.outcomes}
    meanings = [
        call("meaning", [_sign(tone)], tone_words(tone).rstrip(".")) for tone in _TONES if tone in used
    ]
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


@dataclass(frozen=True, slots=True)
class _Section:
    """The calls for one question."""

    question: MarkedQuestion
    variant: Variant
    extras: Extras
    working: Working
    density: _Density

    def calls(self, blocks: Sequence[Block] | None) -> Iterator[Call]:
        question = self.question
        yield call("section", str(question.number), question.title, question.score)
        if not (question.attempted or question.counted or self.working == "all"):
            return
        if blocks is None and self.working != "none":
            yield call("aside", say("The working is not available for this question."))
        calls = self._blocks(blocks or _bare_boxes(self.variant), with_words=self.working == "all")
        for is_brief, run in groupby(calls, lambda made: made.name == "brief"):
            together = list(run)
            yield from [call("briefs", together)] if is_brief else together

    def _blocks(self, blocks: Sequence[Block], *, with_words: bool) -> Iterator[Call]:
        """The items in ``blocks``, and whatever between them bears on the marks that were lost."""
        names = item_names(blocks)
        outcomes = {outcome.item.name: outcome for outcome in self.question.outcomes}
        lost = [outcomes[name].item for name in names if outcomes[name].lost]
        for block in blocks:
            if isinstance(block, Part):
                has_losses = any(outcomes[name].lost for name in item_names([block]))
                worded = self.working == "all" or (has_losses and not self.density.crowded)
                yield from self._blocks(_with_marker(block), with_words=worded)
            elif isinstance(block, Box):
                yield self._item(outcomes[block.name], block, has_words=with_words)
            elif self._shows(block, lost, with_words=with_words):
                yield self._between(block)

    def _shows(self, block: Paragraph | Figure | Table, lost: Sequence[Item], *, with_words: bool) -> bool:
        """Whether to print some of the paper's words, or the crib's notes, in a part with these losses."""
        if self.working == "all":
            return True
        if not block.crib_only:
            return with_words and not isinstance(block, Figure)
        if self.working == "none":
            return False
        if isinstance(block, Figure) and self.density.crowded:
            # Beside a written part, a figure is the model answer.
            return any(isinstance(item, Prose) for item in lost)
        return bool(lost)

    def _between(self, block: Paragraph | Figure | Table) -> Call:
        if isinstance(block, Figure):
            return call("pictured", block if self.working == "all" else _smaller(block), block.caption)
        block = as_asked(block, self.variant)
        if isinstance(block, Paragraph):
            return call("worked" if block.crib_only else "asked", _run_together(block.text))
        return call("tabled", block, block.caption)

    def _item(self, outcome: Outcome, box: Box, *, has_words: bool) -> Call:
        item, mark = outcome.item, outcome.mark
        opened = self.working == "all" or outcome.lost > 0
        answer = outcome.answer if opened else shortened(outcome.answer, _LONGEST_ANSWER)
        if self.density.crowded and outcome.tone in ("right", "carried"):
            sentences = joined(outcome.explanation(), " ")
            row = [_sign(outcome.tone)], mark.item, answer, decimals(f"[{mark.marks:g}]") if mark.max else ""
            return call("explained", *row, sentences) if sentences.source else call("brief", *row)
        ask = box.ask if has_words else self.question.words[item.name]
        if not opened:
            ask = shortened(ask, _LONGEST_WORDS)
        earned = "?" if mark.pending else decimals(f"{mark.marks:g}")
        score = say("{earned} of {marks}", earned=earned, marks=mark.max) if mark.max else ""
        details = list(self._details(outcome, box, opened=opened))
        yours = say("Your answer:") if outcome.lost else ""
        whole = int(_is_short(outcome, box))
        return call(
            "marked", _TONES.index(outcome.tone), mark.item, ask, yours, answer, score, details, whole
        )

    def _details(self, outcome: Outcome, box: Box, *, opened: bool) -> Iterator[Call]:
        item, sentences = outcome.item, outcome.explanation()
        solved = opened and self.working != "none"
        # The symbol says enough of an item that lost nothing.
        verdict = "" if outcome.tone in ("right", "carried") else outcome.verdict
        model = (
            [_model(item, outcome.model_heading)]
            if solved and item.automatic and self.density.crowded
            else []
        )
        if verdict or sentences or model:
            yield call("judged", _TONES.index(outcome.tone), verdict, joined(sentences, " "), model)
        if opened:
            yield from self._handed_in(outcome)
        is_passed_over = outcome.mark.mistake and 0 < outcome.lost <= self.density.passes_over
        if solved and not is_passed_over:
            yield from self._solution(for_student(item), box, outcome.changed_formula)

    def _handed_in(self, outcome: Outcome) -> Iterator[Call]:
        """The student's own prose, and the pictures of their handwriting."""
        item, mark, crops = outcome.item, outcome.mark, self.extras.crops
        for name in mark.handwriting if item.automatic else mark.working:
            if name in crops:
                picture = handwriting_figure(crops[name], item.label)
                yield call("handwritten", picture if self.working == "all" else _smaller(picture))
        if isinstance(item, Prose) and not is_blank(mark.typed):
            lines = [literal(line) for line in mark.typed.splitlines() if line.strip()]
            if self.working != "all":
                lines = [shortened(joined(lines, " "), _LONGEST_PROSE)]
            yield call("quoted", say("You wrote:"), joined(lines))

    def _solution(self, item: Item, box: Box, changed_formula: Text) -> Iterator[Call]:
        if isinstance(item, Choice | Select) and is_listed(item) and self.working == "all":
            yield call("worked", Text("\\\n".join(lettered(item, option) for option in item.options)))
        right = _run_together(box.working)
        if changed_formula.source:
            yield call("compared", say("With that mistake:"), changed_formula, say("It should be:"), right)
        elif right.source:
            yield call("worked", right)
        if item.automatic and not self.density.crowded:
            yield call("worked", [_model(item, answer_heading(item))])
        ticked = self.extras.points.get(item.label, ())
        has_rubric = isinstance(item, Prose | Number) and bool(item.rubric)
        for place, listed in enumerate(notes(item)):
            # The rubric, or an open paper's steps, is the first list.
            shows_ticks = bool(ticked) and has_rubric and place == 0
            yield call("list-name", listed.heading)
            for n, (words, beside) in enumerate(listed.lines):
                signs = [_sign("right" if n in ticked else "blank")] if shows_ticks else "•"
                yield call("list-line", signs, Text(words), beside)


def _is_short(outcome: Outcome, box: Box) -> bool:
    """Whether an item is sure to fit on one page, so that it need not be split."""
    if not outcome.item.automatic or box.working.pictures:
        return False
    texts = [text.markdown() for text in (box.ask, box.working, outcome.answer, *outcome.explanation())]
    return sum(len(text) + _LINE * text.count("\n") for text in texts) < _KEPT_WHOLE


def _model(item: Item, heading: str) -> Call:
    band = band_text(item)
    return call("model", heading, model_answer(item), band and say("Accept {band}", band=band))


def _run_together(text: Text) -> Text:
    return replace(text, source=unbroken(text.source))


def _smaller(figure: Figure) -> Figure:
    """A figure at three quarters of its size, at which its lettering can still be read."""
    return replace(figure, width=figure.width * 0.75, height=figure.height * 0.75)
