"""One question of printed feedback, as calls on ``results.typ``."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple, get_args

from quizgen.items import Choice, Item, Number, Prose, Select
from quizgen.items.typed_text import is_blank
from quizgen.language import decimals, say
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Part, Table, item_names
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.question.working import joined
from quizgen.render.blanks import as_answered
from quizgen.render.feedback.handwriting import handwriting_figure
from quizgen.render.feedback.outcome import Outcome, Tone, Working, for_student
from quizgen.render.feedback.summary import MarkedQuestion
from quizgen.render.fitting import unbroken
from quizgen.render.flow import Call, call
from quizgen.render.item_words import shortened
from quizgen.render.markup import literal
from quizgen.render.options import is_listed, lettered
from quizgen.render.solution import answer_heading, model_answer, notes
from quizgen.render.terminal.plain import band_text

TONES: tuple[Tone, ...] = get_args(Tone)
"""In the order of ``tones`` in ``results.typ``."""
_KEPT_WHOLE, _LINE = 800, 40
"""Characters."""
_LONGEST_WORDS, _LONGEST_ANSWER, _LONGEST_PROSE = 110, 60, 300
"""Characters, where not everything is asked for."""


@dataclass(frozen=True, slots=True)
class Extras:
    """What feedback shows of a script beyond its marks."""

    crops: Mapping[str, bytes] = field(default_factory=dict)
    """The pictures of scanned handwriting, by name."""
    points: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """The points of a rubric that a marker ticked, by the item's label."""


class Density(NamedTuple):
    size: int
    """Of the type, in points."""
    crowded: bool = False
    """The items that lost nothing give up their words, to leave room for working."""
    passes_over: float = 0
    """A recognised mistake that cost no more marks than this gets no working."""
    scanned_prose: bool = True
    """Scans of written parts are shown. A number's always is, so that the student can catch a misread."""


@dataclass(frozen=True, slots=True)
class Section:
    """The calls for one question."""

    question: MarkedQuestion
    variant: Variant
    extras: Extras
    working: Working
    density: Density

    def calls(self, blocks: Sequence[Block] | None) -> Iterator[Call]:
        question = self.question
        yield call("section", str(question.number), question.title, question.score)
        if not (question.attempted or question.counted or self.working == "all"):
            return
        if blocks is None and self.working != "none":
            yield call("aside", say("The working is not available for this question."))
        blocks = blocks or bare_boxes(self.variant)
        calls = self._blocks(blocks, with_words=self._is_worded(blocks))
        for is_brief, run in groupby(calls, lambda made: made.name == "brief"):
            together = list(run)
            yield from [call("briefs", together)] if is_brief else together

    def _is_worded(self, blocks: Sequence[Block]) -> bool:
        """Whether to print a question's or a part's own words: where it lost marks, if there is room."""
        names = item_names(blocks)
        has_losses = any(outcome.lost for outcome in self.question.outcomes if outcome.item.name in names)
        return self.working == "all" or (has_losses and not self.density.crowded)

    def _blocks(self, blocks: Sequence[Block], *, with_words: bool) -> Iterator[Call]:
        """The items in ``blocks``, and whatever between them bears on the marks that were lost."""
        names = item_names(blocks)
        outcomes = {outcome.item.name: outcome for outcome in self.question.outcomes}
        lost = [outcomes[name].item for name in names if outcomes[name].lost]
        for block in blocks:
            if isinstance(block, Part):
                yield from self._blocks(_with_marker(block), with_words=self._is_worded(block.blocks))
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
        given = {outcome.item.name: outcome.in_a_box for outcome in self.question.outcomes}
        block = as_answered(block, self.variant, given)
        if isinstance(block, Paragraph):
            return call("worked" if block.crib_only else "asked", _run_together(block.text))
        return call("tabled", block, block.caption)

    def _item(self, outcome: Outcome, box: Box, *, has_words: bool) -> Call:
        item, mark = outcome.item, outcome.mark
        opened = self.working == "all" or outcome.lost > 0
        answer = outcome.answer if opened else shortened(outcome.answer, _LONGEST_ANSWER)
        if self.density.crowded and outcome.tone in ("right", "carried"):
            sentences = joined(outcome.explanation(), " ")
            row = [sign(outcome.tone)], mark.item, answer, decimals(f"[{mark.marks:g}]") if mark.max else ""
            return call("explained", *row, sentences) if sentences.source else call("brief", *row)
        ask = box.ask if has_words else self.question.words[item.name]
        if not opened:
            ask = shortened(ask, _LONGEST_WORDS)
        earned = "?" if mark.pending else decimals(f"{mark.marks:g}")
        score = say("{earned} of {marks}", earned=earned, marks=mark.max) if mark.max else ""
        details = list(self._details(outcome, box, opened=opened))
        yours = say("Your answer:") if outcome.lost else ""
        whole = int(_is_short(outcome, box))
        return call("marked", TONES.index(outcome.tone), mark.item, ask, yours, answer, score, details, whole)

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
            yield call("judged", TONES.index(outcome.tone), verdict, joined(sentences, " "), model)
        if opened:
            yield from self._handed_in(outcome)
        is_passed_over = outcome.mark.mistake and 0 < outcome.lost <= self.density.passes_over
        if solved and not is_passed_over:
            if outcome.working_note and not self.density.crowded:
                yield call("list-name", outcome.working_note)
            yield from self._solution(for_student(item), box, outcome.changed_formula)

    def _handed_in(self, outcome: Outcome) -> Iterator[Call]:
        """The student's own prose, and the pictures of their handwriting."""
        item, mark, crops = outcome.item, outcome.mark, self.extras.crops
        for name in mark.handwriting if item.automatic else mark.working:
            if name in crops and (item.automatic or self.density.scanned_prose):
                picture = handwriting_figure(crops[name], item.label)
                yield call("handwritten", picture if self.working == "all" else _smaller(picture))
        if isinstance(item, Prose) and not is_blank(mark.typed):
            lines = [literal(line) for line in mark.typed.splitlines() if line.strip()]
            if self.working != "all":
                lines = [shortened(joined(lines, " "), _LONGEST_PROSE)]
            yield call("quoted", say("You wrote:"), joined(lines))

    def _solution(self, item: Item, box: Box, changed_formula: Text) -> Iterator[Call]:
        if isinstance(item, Choice | Select) and is_listed(item) and not self.density.crowded:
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
                signs = [sign("right" if n in ticked else "blank")] if shows_ticks else "•"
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


def sign(tone: Tone) -> Call:
    return call("sign", TONES.index(tone))


def bare_boxes(variant: Variant) -> list[Block]:
    return [Box(item.name, "", Text(item.ask), Text("")) for item in variant.items]


def _with_marker(part: Part) -> Sequence[Block]:
    """The part's blocks, with its marker before its opening words."""
    match part.blocks:
        case (Paragraph(text, crib_only=False), *rest) if text.source[:1].isalnum():
            return [Paragraph(joined([literal(part.marker), text], " ")), *rest]
        case _:
            return part.blocks
