"""A class's wrong answers, grouped by their cause, although every candidate's numbers differ."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from quizgen.assessment.exam import Exam
from quizgen.items import Expression, Item, Number
from quizgen.language.reasons import in_english
from quizgen.marking.mistakes.figures import Written
from quizgen.marking.mistakes.prices import Price, Prices, by_ratio, by_reading, has_ratio
from quizgen.marking.results import ItemMark, Mistake, ScriptMarks, item_id
from quizgen.question.variant import Variant

_SEVERAL = 3
_UNEXPLAINED = ("not_expected", "near_misses", "shown_later", "no_search")
"""The codes that open the reasons of a wrong answer which waits for a person."""


class Member(NamedTuple):
    """One candidate's answer to one item."""

    candidate: str
    variant: Variant
    item: Item
    mark: ItemMark

    @property
    def right(self) -> Decimal | str | None:
        """The answer that would have been right, from the candidate's own earlier values."""
        return self.mark.own_value or (
            self.item.key() if isinstance(self.item, Number | Expression) else None
        )


@dataclass(frozen=True)
class Group:
    """All who made one mistake in one item."""

    mistake: Mistake
    members: tuple[Member, ...]
    answered: int
    """How many answered the item."""
    right: int
    """How many of those had it right, if only from their own earlier values."""
    ratio: float | None = None
    """For unexplained numbers, their ratio to the right one."""
    price: Price | None = None

    @property
    def id(self) -> str:
        return self.mistake.id

    @property
    def count(self) -> int:
        return len(self.members)

    @property
    def label(self) -> str:
        """The item's label on most of their papers."""
        return Counter(member.item.label for member in self.members).most_common(1)[0][0]

    @property
    def is_explained(self) -> bool:
        return self.mistake.said[0].code != "common_error"

    @property
    def text(self) -> str:
        """Markdown, for the lecturer."""
        if self.is_explained:
            pieces = self.members[0].mark.option_slips
            return " ".join(pieces) if pieces else in_english(self.mistake.said)
        if self.ratio is not None:
            return f"No cause was found. The answer is {self.ratio:.4g} times the right one."
        item, reading = self.members[0].item, self.members[0].mark.read
        shown = item.typeset(str(reading)) if isinstance(item, Expression) else reading
        return f"No cause was found. The answer is {shown}."

    @property
    def lost(self) -> float:
        """The marks that it has cost them all."""
        marks = (member.mark for member in self.members)
        return round(sum(mark.max - mark.marks for mark in marks if not mark.pending), 4)

    @property
    def cost(self) -> str:
        """What it has cost them, in a few words."""
        marks = [member.mark for member in self.members]
        if all(mark.verdict == "carried" for mark in marks):
            return "charged in an earlier box"
        lost = f"{self.lost:g} mark{'' if self.lost == 1 else 's'} lost"
        waiting = sum(mark.pending for mark in marks)
        return f"{lost}, and {waiting:,} still to be marked" if waiting else lost

    @property
    def doubts_key(self) -> bool:
        """Whether the mistake is so common that the key may be the one at fault."""
        return self.count >= max(_SEVERAL, self.right, self.answered / 3)


def class_mistakes(exam: Exam, scripts: Iterable[ScriptMarks], prices: Prices | None = None) -> list[Group]:
    """Return every group, the commonest first. An answer that a person has marked is in none."""
    by_item: dict[tuple[str, str], list[Member]] = {}
    for script in scripts:
        for variant, question in zip(exam.entries[script.candidate].questions, script.questions, strict=True):
            for item, mark in zip(variant.items, question.items, strict=True):
                if mark.read is not None and mark.max:
                    member = Member(script.candidate, variant, item, mark)
                    by_item.setdefault((variant.template, item_id(item)), []).append(member)
    groups = [group for members in by_item.values() for group in _of_an_item(members, prices or {})]
    return sorted(groups, key=lambda group: (-group.count, -group.lost))


def is_unexplained(item: Item, mark: ItemMark) -> bool:
    """Whether no cause is known for a wrong number or expression, and no person has marked it."""
    if not isinstance(item, Number | Expression) or mark.by_person:
        return False
    return mark.mistake.said[0].code == "common_error" if mark.mistake else _is_plainly_wrong(mark)


def _of_an_item(answers: Sequence[Member], prices: Prices) -> Iterator[Group]:
    right = sum(
        member.mark.verdict in ("correct", "carried") and not member.mark.mistake for member in answers
    )
    causes = {member.candidate: mistake for member in answers if (mistake := _cause(member))}
    ratios = {}
    for ratio, members in _by_ratio(answers, causes):
        mistake = by_ratio(members[0].variant.template, members[0].item, ratio)
        ratios[mistake.id] = ratio
        causes |= {member.candidate: mistake for member in members}
    by_id: dict[str, list[Member]] = {}
    for member in answers:
        if member.candidate in causes:
            by_id.setdefault(causes[member.candidate].id, []).append(member)
    for name, members in by_id.items():
        # The words of the surest match stand for them all.
        mistake = min((causes[member.candidate] for member in members), key=lambda found: len(found.caveats))
        price = prices.get(name)
        shared = price.ratio if price else ratios.get(name)
        yield Group(mistake, tuple(members), len(answers), right, shared, price)


def _cause(member: Member) -> Mistake | None:
    mark = member.mark
    if mark.mistake is None and isinstance(member.item, Expression) and _is_plainly_wrong(mark):
        return by_reading(member.variant.template, member.item, str(mark.read))
    return mark.mistake


def _is_plainly_wrong(mark: ItemMark) -> bool:
    waits = mark.pending and bool(mark.reasons) and mark.reasons[0].code in _UNEXPLAINED
    return not mark.by_person and (mark.verdict == "wrong" or waits)


def _by_ratio(answers: Sequence[Member], causes: dict[str, Mistake]) -> Iterator[tuple[float, list[Member]]]:
    """Yield each ratio that unexplained numbers share, with those who have it, from the commonest.

    In a large group, one answer in thirty meets some known mistake by accident. It stays with the group.
    """
    counts = Counter(mistake.id for mistake in causes.values())
    numbers = [
        member for member in answers if isinstance(member.item, Number) and member.right and member.mark.read
    ]
    left = [member for member in numbers if member.mark.mistake is None and _is_plainly_wrong(member.mark)]
    doubtful = [
        member
        for member in numbers
        if member.mark.verdict != "carried" and member.mark.mistake and member.mark.mistake.is_doubtful
    ]
    figures = {
        member.candidate: (Written.of(Decimal(member.mark.read or 0)), float(member.right or 0))
        for member in (*left, *doubtful)
    }

    def having(ratio: float, members: Iterable[Member]) -> list[Member]:
        return [member for member in members if has_ratio(*figures[member.candidate], ratio)]

    sharing = {ratio: having(ratio, left) for ratio in _centres(left)}
    taken: set[str] = set()
    for ratio in sorted(sharing, key=lambda ratio: -len(sharing[ratio])):
        members = [member for member in sharing[ratio] if member.candidate not in taken]
        if len(members) >= _SEVERAL:
            size = len(members)
            strays = (member for member in doubtful if counts[causes[member.candidate].id] < size)
            members += having(ratio, (member for member in strays if member.candidate not in taken))
        if members:
            taken.update(member.candidate for member in members)
            yield ratio, members


def _centres(members: Sequence[Member]) -> list[float]:
    """The ratios to try. Those of three figures come first, so that a group has the simplest that fits it."""
    ratios = [float(member.mark.read or 0) / float(member.right or 1) for member in members]
    return list(dict.fromkeys(float(f"{ratio:.{figures}g}") for figures in (3, 4) for ratio in ratios))
