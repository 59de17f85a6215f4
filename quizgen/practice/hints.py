"""Hints for one item, from the gentlest to the strongest. None gives the answer."""

import re
from collections.abc import Iterator
from typing import assert_never

from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.question.blocks import Box
from quizgen.question.spans import spans
from quizgen.question.text import GAP, Text, Value, in_full
from quizgen.question.variant import Variant
from quizgen.render.options import lettered

_GAP = Value("?", is_number=False)


def hints(variant: Variant, item: Item, box: Box) -> Iterator[Text]:
    match item:
        case Measured():
            yield Text("Take this reading yourself, and write it down as you took it.")
        case Number():
            yield from _for_number(variant, item, box.working)
        case Choice():
            labels = " and ".join(variant.item(name).label for name in item.judges)
            yield Text(f"Judge by your answer to {labels}." if labels else "Look again at the values given.")
            wrong = [option for option in item.options if option != item.choice]
            yield from (Text(f"It is not: {lettered(item, option)}") for option in wrong[:-1])
        case Select():
            yield Text(f"The number of right options is {len(item.right)}.")
            yield from (Text(f"This is one: {lettered(item, option)}") for option in item.right[:-1])
        case Word():
            key = item.key()
            if len(key) > 1:
                yield Text("It starts with “{{ first }}”.", (Value(key[0], is_number=False),))
            yield Text(f"Counting any spaces, its length is {len(key)}.")
        case Expression():
            yield Text("Check that both sides have the same dimensions, and try a limiting case.")
        case Prose():
            yield Text(f"A full answer makes {len(item.rubric)} separate points.")
            yield from (Text(f"One point: {point.text}") for point in item.rubric[:-1][:1])
        case _:
            assert_never(item)


def _for_number(variant: Variant, item: Number, working: Text) -> Iterator[Text]:
    """The working a step at a time with no numbers, and then with those that the question gives."""
    if asks := [step.ask.rstrip(". ") for step in item.steps if step.ask]:
        yield Text("On the way, find:\n\n" + "\n".join(f"- {ask}" for ask in asks))
    if not working.values:
        yield Text("List what you are given, and look for the formula that links it to what is asked.")
        return
    for step in _steps(working.source):
        yield Text(step, (_GAP,) * len(GAP.findall(step)))
    given = {in_full(given.value, given.unit) for given in variant.inputs.values() if not given.hidden}
    # An answer can happen to equal an input.
    given -= {in_full(step.value, step.unit) for step in (item, *item.steps)}
    values = tuple(value if value in given else _GAP for value in working.values)
    if any(value != _GAP for value in values):
        yield Text(f"With the numbers that you are given:\n\n{working.source}", values)


def _steps(source: str) -> list[str]:
    r"""The working, cut after each paragraph or displayed formula that has a number in it.

    >>> _steps("Area:\n$$A = {{ a }}$$\nSo $V = {{ v }}$.\n\nDone.")
    ['Area:\n$$A = {{ a }}$$', 'So $V = {{ v }}$.\n\nDone.']
    """
    pieces = [
        re.sub(r"\n\n(?! )", "\0\n\n", body)
        if kind == "words"
        else opening + body + closing + "\0" * (kind == "display")
        for kind, opening, body, closing in spans(source)
    ]
    steps = [""]
    for piece in "".join(pieces).split("\0"):
        steps[-1] += piece
        if GAP.search(steps[-1]):
            steps.append("")
    rest = steps.pop()
    steps[-1] += rest
    return [step.strip() for step in steps]
