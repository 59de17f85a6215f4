"""What cannot be shown of a question while homework that holds it can still earn marks.

A verdict on fresh numbers helps nobody to another attempt's answer. A verdict on an expression, a concept or
a number that is the same for everyone gives that answer away.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import assert_never

from quizgen.items import Choice, Expression, Item, Number, Prose, Select, Word
from quizgen.items.options import bare
from quizgen.language.reasons import because
from quizgen.marking.carry import Carry
from quizgen.marking.results import ItemMark
from quizgen.question.blocks import Box
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template
from quizgen.question.text import Text, number
from quizgen.question.variant import Variant

_PART_HELD = (
    "The working is held back, since it could give away a part that can still earn marks in homework."
)
_SAMPLES = 12
_FORMULA = r"[$=^/]|frac"
"""Any formula. One can be written in too many ways to look for it alone."""


@dataclass(frozen=True, slots=True)
class Visibility:
    """The items of one variant whose answers are held back."""

    held: tuple[Item, ...] = ()
    worked: bool = True
    """The other items' model answers can be shown. One that rests on few inputs is often an attempt's."""

    @property
    def is_clear(self) -> bool:
        return self.worked and not self.held

    @classmethod
    def over(cls, variant: Variant, fresh: frozenset[str]) -> "Visibility":
        """Hold back all but the ``fresh`` items, and the steps of an open question likewise."""
        steps = (step for item in variant.numbers() for step in item.steps)
        return cls(tuple(item for item in (*variant.items, *steps) if item.name not in fresh))

    def hides(self, item: Item) -> bool:
        return self.holds(item.name)

    def holds(self, name: str) -> bool:
        return any(held.name == name for held in self.held)

    def allows_alone(self, names: Iterable[str]) -> bool:
        """Whether these items can be asked by themselves, which gives out the earlier model answers."""
        return self.worked and not any(map(self.holds, names))

    def allows(self, markdown: str) -> bool:
        """Whether words about another item are free of the held answers."""
        text = markdown.replace("\\", "").casefold()
        return not any(re.search(sign, text) for item in self.held for sign in _signs(item))

    def working(self, item: Item, box: Box) -> tuple[Item, Box]:
        """An item that is not held, less whatever in its crib would give away one that is."""
        if not self.allows(box.working.markdown()) or (self.held and box.working.pictures):
            box = replace(box, working=Text(_PART_HELD))
        if isinstance(item, Number) and self.held:
            methods, slips = (
                tuple(route for route in routes if self.allows(route.words))
                for routes in (item.methods, item.slips)
            )
            steps = () if any(map(self.hides, item.steps)) else item.steps
            item = replace(item, methods=methods, slips=slips, steps=steps)
        if isinstance(item, Choice | Select):
            item = replace(item, slips=tuple(slip for slip in item.slips if self.allows(slip[1])))
        if isinstance(item, Word):
            item = replace(item, slips=tuple(slip for slip in item.slips if self.allows(slip.text)))
        return item, box

    def mark(self, item: Item, mark: ItemMark) -> ItemMark:
        """The mark as a student may see it. That an entry is blank or unreadable tells nothing."""
        if not self.hides(item):
            if not self.is_clear:
                mark = mark.without_working()
            return mark if self.allows(mark.slip) else replace(mark, mistake=None, option_slips=())
        if mark.verdict in ("blank", "unreadable") and not mark.by_person:
            return mark
        return ItemMark(
            mark.item, mark.typed, None, "review", 0, mark.max, because("held"), working=mark.working
        )


def fresh_items(template: Template, fixed: Mapping[str, object] | None = None) -> frozenset[str]:
    """The names of the items whose answers change with the numbers, when the ``fixed`` inputs do not.

    One that is worked from a constant which is itself asked for is left out: its verdict would confirm that
    constant, and its answer could be divided back to it.
    """
    variants = [draw(template, seed, fixed).variant for seed in range(_SAMPLES)]
    met: dict[str, list[Item]] = {}
    for variant in variants:
        for item in variant.items:
            met.setdefault(item.name, []).append(item)
    fresh = {name for name, items in met.items() if _changes(items)}
    constants = {name for name, items in met.items() if _is_constant(items)}
    own = {name for variant in variants for name in _on_readings(template, variant)}
    fresh, constants = fresh | own, constants - own
    for variant in variants if constants else ():
        carry = Carry(Follower(template, variant), {})
        asked = {item.name for item in variant.items}
        fresh -= {name for name in fresh & asked if any(carry.depends(name, on) for on in constants & asked)}
    return frozenset(fresh)


def _on_readings(template: Template, variant: Variant) -> set[str]:
    """The readings, and the numbers and verdicts worked from them, which change with the student's own."""
    if not (names := {item.name for item in variant.readings()}):
        return names
    carry = Carry(Follower(template, variant), {})
    for item in variant.items:
        is_worked = isinstance(item, Number) and any(carry.depends(item.name, name) for name in names)
        if is_worked or (isinstance(item, Choice) and names.intersection(item.judges)):
            names.add(item.name)
    return names


def _is_constant(items: Sequence[Item]) -> bool:
    numbers = [item for item in items if isinstance(item, Number)]
    same = len(numbers) > 1 and len({number.value for number in numbers}) == 1
    return same or any(number.constant for number in numbers)


def _changes(items: Sequence[Item]) -> bool:
    match first := items[0]:
        case Number():
            numbers = [item for item in items if isinstance(item, Number)]
            commonest = max(sum(other.accepts(number.value) for other in numbers) for number in numbers)
            return not first.constant and commonest <= len(numbers) / 2
        case Choice():
            keys = {item.key() for item in items if isinstance(item, Choice)}
            return bool(first.judges) and len(keys) > 1
        case Select() | Word() | Expression() | Prose():
            return False
        case _:
            assert_never(first)


def _signs(item: Item) -> Iterator[str]:
    """Patterns that show a text to hold this item's answer."""
    match item:
        case Number():
            size = abs(item.value)
            for figures in (None, 3):
                yield rf"(?<![0-9.]){re.escape(number(size, figures=figures).text)}(?![0-9])"
        case Choice():
            yield _as_words(item.choice)
        case Select():
            yield from map(_as_words, item.right)
        case Word():
            yield from map(_as_words, item.accepted)
        case Expression():
            yield _FORMULA
        case Prose():
            pass
        case _:
            assert_never(item)


def _as_words(answer: str) -> str:
    if {*answer} & {*"$\\"}:
        return _FORMULA
    return rf"(?<!\w){re.escape(bare(answer).casefold().rstrip('.'))}(?!\w)"
