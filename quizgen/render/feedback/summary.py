"""The opening of a student's feedback: each question at a glance, and where the marks went."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from quizgen.assessment.sections import Section
from quizgen.items import Number, Prose
from quizgen.language import say
from quizgen.marking.results import ScriptMarks
from quizgen.question.text import Text
from quizgen.question.working import joined
from quizgen.render.feedback.outcome import Outcome
from quizgen.render.item_words import shortened
from quizgen.render.markup import literal
from quizgen.render.solution import marks_text, model_answer

_LONGEST_WORDS, _LONGEST_REASON = 70, 170
"""Characters."""
_MOST_LABELS = 3


@dataclass(frozen=True, slots=True)
class MarkedQuestion:
    number: int
    title: str
    outcomes: tuple[Outcome, ...]
    words: dict[str, Text]
    """What the paper calls each item, by name."""
    attempted: bool = True
    counted: bool = True

    @property
    def total(self) -> float:
        return round(sum(outcome.mark.marks for outcome in self.outcomes), 4)

    @property
    def max(self) -> float:
        return round(sum(outcome.mark.max for outcome in self.outcomes), 4)

    @property
    def waiting(self) -> float:
        return round(sum(outcome.mark.max for outcome in self.outcomes if outcome.mark.pending), 4)

    @property
    def score(self) -> str:
        """Such as ``7.5 of 10 so far``."""
        if not (self.counted or self.attempted):
            return say("not attempted")
        score = say("{earned} of {marks}", earned=self.total, marks=self.max)
        if self.waiting:
            score = say("{score} so far", score=score)
        return score if self.counted else say("{score}, not counted", score=score)


@dataclass(frozen=True, slots=True)
class Loss:
    """The marks that one cause cost in one question."""

    marks: float
    labels: tuple[str, ...]
    what: Text
    """The item's words, or the question's title if there are several items."""
    why: Text

    @property
    def where(self) -> str:
        shown = ", ".join(self.labels[:_MOST_LABELS])
        return f"{shown}, …" if self.labels[_MOST_LABELS:] else shown


def losses(questions: Iterable[MarkedQuestion]) -> list[Loss]:
    """Where the marks went in the questions that count, costliest first."""
    found = []
    for question in questions:
        by_cause: dict[Hashable, list[Outcome]] = {}
        for outcome in question.outcomes if question.counted else ():
            if outcome.lost:
                by_cause.setdefault(_cause(outcome), []).append(outcome)
        found += [_loss(question, outcomes) for outcomes in by_cause.values()]
    return sorted(found, key=lambda loss: -loss.marks)


def rest_words(rest: Sequence[Loss]) -> str:
    """A sentence for the losses that are not listed."""
    marks = marks_text(round(sum(loss.marks for loss in rest), 4))
    return say("The other losses come to {marks}.", marks=marks)


def standing_words(script: ScriptMarks, sections: Iterable[Section]) -> list[str]:
    """Sentences on whether the total is final, on each section's marks, and on which questions count."""
    sentences = []
    if script.unmarked:
        more = marks_text(script.unmarked)
        sentences.append(
            say("It is not final: what is still to be marked may add as much as {marks}.", marks=more)
        )
    elif not script.final:
        sentences.append(say("It is not final, and may still change."))
    for section in sections:
        if section.name:
            earned = section.total([question.total for question in script.questions])
            most = section.total([question.max for question in script.questions])
            sentences.append(f"{section.title}: {say('{earned} of {marks}', earned=earned, marks=most)}.")
        if section.has_choice:
            waiting = script.unmarked and any(script.questions[place].unmarked for place in section.places)
            sentences.append(_best(section.required, settled=not waiting))
    return sentences


def _best(choose: int, *, settled: bool) -> str:
    if choose == 1:
        return (
            say("Your best question counts.")
            if settled
            else say("Your best question counts, and marking may change which.")
        )
    if settled:
        return say("Your best {choose} questions count.", choose=choose)
    return say("Your best {choose} questions count, and marking may change which.", choose=choose)


def _cause(outcome: Outcome) -> Hashable:
    """What is equal for the items of a question that lost marks for the same reason."""
    mark = outcome.mark
    if mark.verdict in ("blank", "carried"):
        return mark.verdict
    return outcome.cause if outcome.cause.source else mark.item


def _loss(question: MarkedQuestion, outcomes: Sequence[Outcome]) -> Loss:
    first = outcomes[0]
    what = literal(question.title) if outcomes[1:] else question.words.get(first.item.name, Text(""))
    return Loss(
        round(sum(outcome.lost for outcome in outcomes), 4),
        tuple(outcome.mark.item for outcome in outcomes),
        shortened(what, _LONGEST_WORDS),
        shortened(_why(first), _LONGEST_REASON),
    )


def _why(outcome: Outcome) -> Text:
    item, mark = outcome.item, outcome.mark
    if mark.verdict in ("blank", "carried"):
        return literal(outcome.verdict)
    if outcome.cause.source:
        return outcome.cause
    is_unread = mark.read is None and item.automatic
    if is_unread or (mark.reason and (mark.by_person or not isinstance(item, Number))):
        return joined(outcome.explanation() or [literal(outcome.verdict)], " ")
    if isinstance(item, Prose) or mark.marks:
        return literal(outcome.verdict)
    pieces = [literal(say("Your answer:")), outcome.answer]
    if outcome.model_answers:
        pieces += [Text("·"), literal(outcome.model_heading), model_answer(item)]
    return joined([literal(outcome.verdict), *pieces], " ")
