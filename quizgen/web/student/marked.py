"""A marked paper as its student sees it: an exam's feedback, or an attempt at homework."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import get_args

from flask import get_template_attribute, request, url_for
from markupsafe import Markup

from quizgen.assessment.policy import Policy
from quizgen.items import Item, Number, Prose
from quizgen.items.typed_text import is_blank
from quizgen.marking.results import ItemMark
from quizgen.marking.scripts import Decision
from quizgen.operations.visibility import OpenWork, VisibleMarks
from quizgen.practice.visibility import Visibility
from quizgen.question.blocks import Box
from quizgen.render.feedback.outcome import Outcome, Tone
from quizgen.render.feedback.summary import Loss, MarkedQuestion, losses, rest_words
from quizgen.render.html.question import solution_html
from quizgen.render.terminal.plain import band_text
from quizgen.web.attempt_context import AttemptContext
from quizgen.web.context import context
from quizgen.web.handwriting import scanned
from quizgen.web.questions import Layout
from quizgen.web.read_as import as_read
from quizgen.web.site import course_site
from quizgen.web.student.appeals import OwnAppeals

_MOST_LOSSES = 6
_PARTS = "feedback/parts.html"


@dataclass(frozen=True, slots=True)
class Card:
    """One question on the page."""

    question: MarkedQuestion
    layout: Layout
    html: Markup
    is_open: bool
    """One with nothing to explain starts folded away."""
    worked: bool
    unworked: bool
    """Its working would be here, but for other work that asks it."""
    held: bool
    """Some of its marks are held back, so it has no score to show."""
    practice: str
    """The address of the same question with new numbers, if practice offers it."""


@dataclass(frozen=True, slots=True)
class Cards:
    """All the questions, and what the top of the page says of them."""

    cards: Sequence[Card]
    appeals: OwnAppeals

    def __iter__(self) -> Iterator[Card]:
        return iter(self.cards)

    @property
    def losses(self) -> list[Loss]:
        return losses(card.question for card in self)[:_MOST_LOSSES]

    @property
    def other_losses(self) -> str:
        rest = losses(card.question for card in self)[_MOST_LOSSES:]
        return rest_words(rest) if rest else ""

    @property
    def legend(self) -> list[Tone]:
        used = {outcome.tone for card in self for outcome in card.question.outcomes}
        return [tone for tone in get_args(Tone) if tone in used]

    @property
    def folds_working(self) -> bool:
        worked = (outcome for card in self if card.worked for outcome in card.question.outcomes)
        return not wants_all_working() and not all(outcome.lost for outcome in worked)


def wants_all_working() -> bool:
    return request.args.get("working") == "all"


def marked_cards(visit: AttemptContext, marks: VisibleMarks, open_work: OpenWork) -> Cards:
    """Return the paper's questions, with as much of their marks and working as the student may see."""
    who, layouts = visit.work.candidate, visit.layouts
    practised = (
        course_site().practice_bank().templates if context().student and open_work.practice_is_on else {}
    )
    decisions = visit.work.marks_db.decisions(who).get(who, {})
    cards, appeals = [], OwnAppeals.of(visit, marks)
    for place, (stored, visibility) in enumerate(zip(layouts, marks.visibilities, strict=True)):
        own = [marks.marks[item.label] for item in stored.variant.items]
        layout = stored.as_worked(own)
        is_worked = visibility.worked
        question = MarkedQuestion(
            place + 1,
            layout.title,
            visible_outcomes(layout, marks, visibility, visit.policy),
            layout.words,
            attempted=any(map(_is_attempt, own)),
            counted=place not in marks.passed_over,
        )
        items = _Items(
            visit,
            {outcome.item.name: outcome for outcome in question.outcomes},
            visibility,
            decisions,
            appeals,
        )
        name = layout.variant.template
        cards.append(
            Card(
                question,
                layout,
                layout.html(
                    items.html, crib=is_worked and visibility.is_clear, field=items.in_place, split=True
                ),
                is_open=wants_all_working()
                or len(layouts) == 1
                or _has_news(question)
                or any(appeals.has_news(mark.item) for mark in own),
                worked=is_worked,
                unworked=marks.working_is_due and not visibility.worked,
                held=any(map(visibility.hides, layout.items)),
                practice=url_for("student.practice.new_numbers", name=name) if name in practised else "",
            )
        )
    return Cards(cards, appeals)


def visible_outcomes(
    layout: Layout, marks: VisibleMarks, visibility: Visibility, policy: Policy
) -> tuple[Outcome, ...]:
    """Return what feedback may say of each item of one question."""
    outcomes = (
        Outcome(
            item,
            marks.marks[item.label].without_working() if visibility.held else marks.marks[item.label],
            visibility.worked and not visibility.hides(item),
        )
        for item in layout.items
    )
    return tuple(outcomes if policy.model_answers else map(Outcome.keeping_key_secret, outcomes))


def _is_attempt(mark: ItemMark) -> bool:
    return bool(mark.marks or mark.working or not is_blank(mark.typed))


def _has_news(question: MarkedQuestion) -> bool:
    if not (question.attempted or question.counted):
        return False
    return any(outcome.tone != "right" or outcome.explanation() for outcome in question.outcomes)


@dataclass(frozen=True, slots=True)
class _Items:
    """What stands at each item of one question."""

    visit: AttemptContext
    outcomes: Mapping[str, Outcome]
    visibility: Visibility
    decisions: Mapping[str, Decision]
    appeals: OwnAppeals

    def in_place(self, item: Item, _: Box) -> str:
        return str(get_template_attribute(_PARTS, "answer_in_place")(self.outcomes[item.name]))

    def html(self, item: Item, box: Box) -> str:
        outcome, token = self.outcomes[item.name], self.visit.token
        mark, uploads = outcome.mark, self.visit.work.uploads(item.label)
        if self.visibility.hides(item):
            answer = as_read(item, mark.typed, self.visit.loaded.exam.paper.decimal_mark)
            return str(get_template_attribute(_PARTS, "held_item")(token, mark, answer, uploads))
        names = mark.handwriting if item.automatic else mark.working
        crops = list(scanned(names).values()) if names else []
        solution = ""
        if outcome.model_answers:
            solution = solution_html(*self.visibility.working(item, box), student=True)
            if isinstance(item, Number) and outcome.lost and mark.read is not None:
                # A student who lost marks that count may want to query them, and needs the range for that.
                solution += f'<p class="quiet band">Accepted answers: {escape(band_text(item))}</p>'
        # A rubric's points are its model answer.
        shows_points = mark.by_person and self.visit.policy.model_answers and not item.automatic
        ticked = self.decisions[item.label].points if shows_points and item.label in self.decisions else ()
        points = (
            [point for n, point in enumerate(item.rubric) if n in ticked] if isinstance(item, Prose) else []
        )
        wanted = wants_all_working() or outcome.lost > 0
        macro = get_template_attribute(_PARTS, "marked_item")
        marked = macro(token, outcome, points, uploads, crops, Markup(solution), wanted)
        return str(marked + self.appeals.control(item.label))
