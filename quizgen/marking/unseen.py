"""No mark is lost on handwriting that only quizgen has read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from quizgen.errors import UnreadableAnswer
from quizgen.intake.answer import Answer
from quizgen.items import Item, Keyed
from quizgen.language.reasons import because
from quizgen.marking.results import ItemMark


def with_handwriting_seen(
    item: Item, mark: ItemMark, answers: Mapping[str, Answer], decimal_mark: str | None
) -> ItemMark:
    """Return an item's mark as it stands if its answer was handwritten.

    A confident reading that earns full marks stands. Any other waits until a person has seen it.
    """
    answer = answers.get(item.label)
    if answer is None or not (answer.handwriting or answer.unseen):
        return mark
    unseen = answer.unseen and not (answer.read_as or mark.by_person)
    mark = replace(mark, handwriting=answer.handwriting, unseen=unseen)
    if not unseen or mark.marks == mark.max:
        return mark
    read = mark.read
    if answer.doubt and answer.typed and isinstance(item, Keyed):
        with suppress(UnreadableAnswer):
            read = item.read(answer.typed, decimal_mark)
    reasons = because("unread", text=answer.doubt) if answer.doubt else because("handwriting")
    return replace(mark, read=read, verdict="review", marks=0.0, reasons=reasons, mistake=None)
