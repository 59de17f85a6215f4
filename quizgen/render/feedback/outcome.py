"""What feedback says of one marked item, in the language that is being spoken."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items import Choice, Expression, Item, Number, Prose, Select
from quizgen.items.typed_text import is_blank
from quizgen.language import retell, say, spoken
from quizgen.language.reasons import worded
from quizgen.marking.results import ItemMark
from quizgen.question.text import Text
from quizgen.render.item_words import shortened
from quizgen.render.markup import literal
from quizgen.render.options import shown_reading
from quizgen.render.solution import DROPPED, answer_heading, answer_text, reading_text, value_text

Working = Literal["lost", "all", "none"]
"""Which items show their working and model answer: those that lost marks, all of them, or none."""
Tone = Literal["right", "carried", "part", "wrong", "blank", "waiting", "dropped"]
"""Which colour and symbol an item has."""

_LONGEST_IN_A_BOX = 30
_PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")


@dataclass(frozen=True, slots=True)
class Outcome:
    """An item with its mark. Without ``model_answers``, it gives no key and no working."""

    item: Item
    mark: ItemMark
    model_answers: bool = True

    def keeping_key_secret(self) -> "Outcome":
        """The outcome for the form with no model answers.

        A mistake is still named for a number that the next class will not share. For any other answer, to
        say how it is wrong would be to give it.
        """
        item, mark = self.item, self.mark
        if not (isinstance(item, Number) and not item.constant) and self.lost and not mark.by_person:
            mark = replace(mark, mistake=None, reasons=())
        return Outcome(item, mark, model_answers=False)

    @property
    def lost(self) -> float:
        """The marks that are lost for good. Those that wait for a person are not."""
        return 0 if self.mark.pending else round(self.mark.max - self.mark.marks, 4)

    @property
    def tone(self) -> Tone:
        mark = self.mark
        if self.item.dropped:
            return "dropped"
        if mark.verdict in ("review", "unreadable"):
            return "waiting"
        if mark.verdict == "blank":
            return "blank"
        if not self.lost:
            return "carried" if mark.verdict == "carried" else "right"
        return "part" if mark.marks else "wrong"

    @property
    def verdict(self) -> str:
        mark = self.mark
        if self.tone == "dropped":
            return say(DROPPED)
        if mark.verdict == "carried":
            return say("Right method, with an earlier error.")
        if mark.verdict == "slip" and not mark.by_person and not isinstance(self.item, Select):
            return say("A slip.")
        # A verdict that disagrees with its own number can be the key's, and still earn nothing.
        is_the_key = isinstance(self.item, Choice) and mark.read == self.item.choice and self.model_answers
        if not mark.marks and not mark.pending and (mark.by_person or is_the_key):
            return say("No marks.")
        return tone_words(self.tone)

    @property
    def answer(self) -> Text:
        """What the student gave, as it was read. It is empty for a blank, and for prose."""
        item, read = self.item, self.mark.read
        if isinstance(item, Prose):
            return Text("")
        if read is None or (isinstance(item, Number) and item.unit_required):
            return literal(self._typed) if not is_blank(self._typed) else Text("")
        if isinstance(item, Number) or isinstance(read, Decimal):
            return literal(reading_text(item, read, self._typed))
        return shown_reading(item, read)

    @property
    def in_a_box(self) -> Text:
        """The answer for its place in a line or a table."""
        return shortened(self.answer, _LONGEST_IN_A_BOX) if self.answer.source else Text("–")

    @property
    def reading(self) -> str:
        """How the answer was read, if that is news to the student."""
        item, mark, typed = self.item, self.mark, self._typed
        if is_blank(typed):
            return (
                say("Your working was handed in with it.") if mark.working and self.tone == "waiting" else ""
            )
        if isinstance(item, Prose):
            return ""
        if mark.read is None:
            if mark.verdict == "unreadable":
                return say("You typed “{typed}”, which could not be read.", typed=typed)
            if mark.readings:
                return say("You typed “{typed}”, which can be read in more than one way.", typed=typed)
            return ""
        reading = reading_text(item, mark.read, typed)
        if mark.handwriting:
            return say("Your handwriting was read as {reading}.", reading=reading) if self.lost else ""
        if isinstance(item, Expression) and self.lost:
            return say("You typed “{typed}”.", typed=typed)
        if isinstance(mark.read, Decimal) and not _starts_with(typed, mark.read):
            return say("You typed “{typed}”, which was read as {reading}.", typed=typed, reading=reading)
        return ""

    @property
    def cause(self) -> Text:
        """The mistake that was recognised, or nothing."""
        mistake = self.mark.mistake
        return Text(mistake.worded() if mistake else "")

    @property
    def changed_formula(self) -> Text:
        """The formula with the mistake in it, which is working."""
        mistake = self.mark.mistake
        return Text(mistake.working if mistake and self.model_answers else "")

    @property
    def model_heading(self) -> str:
        """The words before the model answer, where the student's own answer stands beside it."""
        heading = answer_heading(self.item)
        return say("Model answer:") if heading == say("Answer:") else heading

    @property
    def working_note(self) -> str:
        """A warning that the working and its band are not for the values that the student worked from."""
        if self.mark.own_value is None:
            return ""
        return say("The working is for the model values, not for your own earlier answers.")

    def explanation(self) -> list[Text]:
        """The sentences that say why the item earned what it did."""
        if self.tone == "dropped":
            return []
        # A mistake that is only repeated here has been described where it cost marks.
        cause = "" if self.tone == "carried" else self.cause
        sentences = [self.reading, cause, *self._reasons()]
        texts = (literal(words) if isinstance(words, str) else words for words in sentences if words)
        return [text for text in texts if text.source]

    def _reasons(self) -> Iterator[str]:
        item, mark = self.item, self.mark
        if mark.by_person:
            if mark.reason:
                yield say("The marker’s comment: {comment}", comment=mark.reason)
            elif item.automatic:
                yield self._why_unread()
                yield say("Marked by a person.")
            return
        if not isinstance(item, Prose):
            yield worded(mark.reasons)
        if isinstance(item, Number):
            yield self._own_value(item)
        if mark.mistake and mark.mistake.comment:
            yield say("The marker’s comment: {comment}", comment=mark.mistake.comment)

    def _why_unread(self) -> str:
        """What was amiss with an answer that went to a person because it could not be read."""
        item, mark = self.item, self.mark
        if mark.read is None and not (isinstance(item, Prose) or mark.readings or item.is_blank(mark.typed)):
            try:
                item.read(mark.typed)
            except AmbiguousAnswer:
                return ""
            except UnreadableAnswer as error:
                return retell(str(error))
        return ""

    def _own_value(self, item: Number) -> str:
        mark = self.mark
        if mark.verdict == "correct":
            if item.condition:
                return "" if mark.by_person else say("It meets the conditions of the question.")
            if isinstance(mark.read, Decimal) and not item.accepts(mark.read):
                return say("It is right for the accepted values that you worked with.")
            return ""
        if mark.own_value is None or mark.pending:
            return ""
        own = value_text(item, mark.own_value)
        if not (isinstance(mark.read, Decimal) and item.matches(mark.read, mark.own_value)):
            # Beside a wrong answer, this value is a model answer in all but name, or repeats the real one.
            if not self.model_answers or own == value_text(item, item.value):
                return ""
            return say("Worked correctly, your own numbers give {value}.", value=own)
        if self.lost or not self.model_answers:
            return say("Your own numbers give {value}.", value=own)
        return say(
            "Your own numbers give {value}; the model answer is {key}.", value=own, key=answer_text(item)
        )

    @property
    def _typed(self) -> str:
        lines = (" ".join(line.split()) for line in self.mark.typed.splitlines())
        return "; ".join(filter(None, lines))


def for_student(item: Item) -> Item:
    """The item less the examiner's notes: the slips that were not made, and other ways to the same number."""
    if isinstance(item, Choice | Select):
        return replace(item, slips=())
    if not isinstance(item, Number):
        return item
    methods = tuple(method for method in item.methods if not item.matches(method.value))
    return replace(item, slips=(), methods=methods)


def tone_words(tone: Tone) -> str:
    """What a symbol means."""
    return {
        "right": say("Correct."),
        "carried": say("Right method, with an earlier error."),
        "part": say("Partly right."),
        "wrong": say("Not correct."),
        "blank": say("Not answered."),
        "waiting": say("Not yet marked."),
        "dropped": say("Dropped."),
    }[tone]


def _starts_with(typed: str, read: Decimal) -> bool:
    """Whether the figures that were typed are the number that was read, with no unit converted.

    >>> [_starts_with(typed, Decimal(3300)) for typed in ("3.3e3", "3300 kN", "3.3 MN", "3,300")]
    [True, True, False, False]
    """
    plain = typed.replace("−", "-")
    if spoken().comma:
        plain = plain.replace(",", ".")
    figures = _PLAIN_NUMBER.match(plain)
    return figures is not None and Decimal(figures[0]) == read
