"""Hints for one item, from the gentlest to the strongest. None gives the answer.

The first is one sentence of principle. For a number, the next gives the route, and the last its formulas in
symbols alone. Those are drawn from the working, and so are held back wherever working is.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, assert_never

from quizgen.errors import listed
from quizgen.items import Choice, Expression, Item, Measured, Number, Prose, Select, Word
from quizgen.practice.visibility import Visibility
from quizgen.question.blocks import Box
from quizgen.question.spans import spans
from quizgen.question.text import GAP, Text, Value
from quizgen.question.variant import Variant
from quizgen.render.options import lettered

_ANY_NUMBER = (
    "Decide which principle links what you are given to what is asked, and write it in symbols first."
)
_EQUATION = re.compile(r"[=^/]|\\frac")
_LEANS_BACK = re.compile(r"(?:This|That|These|So|It|Its|Hence|Then|Thus|Therefore|Or|And|But|Here|With)\b")
_NOT_A_SYMBOL = re.compile(r"\\(?:[dt]?frac|times|cdot|left|right|sqrt|circ)|[0-9]\W*\\mathrm\{[^{}]*\}")
_MOST_SENTENCES, _MOST_FORMULAS, _MOST_SYMBOLS = 3, 6, 6


class Route(NamedTuple):
    """What an item's formula works from."""

    answers: Sequence[Item] = ()
    """The earlier boxes."""
    symbols: Sequence[str] = ()
    """LaTeX for each of those, and for each given value."""


def hints(variant: Variant, item: Item, box: Box, route: Route, *, worked: bool = True) -> list[Text]:
    """Return an item's hints. Unless it may be ``worked``, they give neither its route nor a formula."""
    principle = box.hint if box.hint and (worked or is_in_words(box.hint)) else None
    first = [principle] if principle else []
    match item:
        case Measured():
            return first or [Text("Take this reading yourself, and write it down as you took it.")]
        case Number():
            return (
                _for_number(item, principle, box.working, route) if worked else first or [Text(_ANY_NUMBER)]
            )
        case Choice():
            labels = " and ".join(variant.item(name).label for name in item.judges)
            look = f"Judge by your answer to {labels}." if labels else "Look again at what you are given."
            wrong = [option for option in item.options if option != item.choice]
            ruled_out = [Text(f"It is not: {lettered(item, option)}") for option in wrong[:-1]]
            return (first or [Text(look)]) + ruled_out
        case Select():
            right = [Text(f"This is one: {lettered(item, option)}") for option in item.right[:-1]]
            return [*first, Text(f"The number of right options is {len(item.right)}."), *right]
        case Word():
            key = item.key()
            initial = Text("It starts with “{{ first }}”.", (Value(key[0], is_number=False),))
            length = Text(f"Counting any spaces, its length is {len(key)}.")
            return [*first, initial, length] if len(key) > 1 else [*first, length]
        case Expression():
            return [*first, Text("Check that both sides have the same dimensions, and try a limiting case.")]
        case Prose():
            point = [Text(f"One point: {point.text}") for point in item.rubric[:-1][:1]]
            return [*first, Text(f"A full answer makes {len(item.rubric)} separate points."), *point]
        case _:
            assert_never(item)


def is_in_words(hint: Text) -> bool:
    """Say whether a hint has no formula, and so can be shown where working cannot."""
    return not _EQUATION.search(hint.source)


def _for_number(item: Number, principle: Text | None, working: Text, route: Route) -> list[Text]:
    keeps_secret = Visibility((item, *item.steps)).allows
    sentences = [sentence for sentence in _sentences(working.source) if keeps_secret(sentence)]
    notation = [sentence for sentence in sentences if sentence.startswith("Let $")]
    sentences = [sentence for sentence in sentences if sentence not in notation]
    if principle is None:
        has_principle = sentences and not _EQUATION.search(sentences[0])
        principle = Text(sentences.pop(0) if has_principle else _general_principle(route.symbols))
    way = [sentence for sentence in sentences if not _repeats(sentence, principle.source)][:_MOST_SENTENCES]
    if route.answers:
        way.append(f"Work from {listed([answer.label for answer in route.answers], most=None)}.")
    if asks := [step.ask.rstrip(". ") for step in item.steps if step.ask]:
        way.append("On the way, find:\n\n" + "\n".join(f"- {ask}" for ask in asks))
    found = [principle, Text(" ".join(way))] if way else [principle]
    said = " ".join(hint.source for hint in found)
    formulas = [
        f"$${formula}$$"
        for formula in _formulas(working.source)
        if formula not in said and (keeps_secret(formula) or not item.constant)
    ][-_MOST_FORMULAS:]
    if formulas[:-1]:
        found.append(Text("\n\n".join([*notation, "Start from:", *formulas[:-1]])))
        found.append(Text(f"Then use:\n\n{formulas[-1]}"))
    elif formulas:
        found.append(Text("\n\n".join([*notation, "Use:", *formulas])))
    return found


def _general_principle(symbols: Sequence[str]) -> str:
    """Return a first hint for a number whose author wrote none."""
    if not 0 < len(symbols) <= _MOST_SYMBOLS:
        return _ANY_NUMBER
    known = listed([f"${symbol}$" for symbol in symbols], most=None)
    return f"Look for the principle that gives this from {known}, and write it in symbols first."


def _repeats(sentence: str, principle: str) -> bool:
    """Say whether half of a sentence's longer words have been said already."""
    words, said = (
        {word[:5] for word in re.findall("[a-z]{4,}", text.lower())} for text in (sentence, principle)
    )
    return 2 * len(words & said) >= len(words)


@lru_cache(maxsize=4096)
def _sentences(source: str) -> tuple[str, ...]:
    r"""Return the working's whole sentences that hold no value, and that make sense by themselves.

    >>> _sentences("The base carries the weight. So $W = {{ w }}$.\n$$A = b h$$\nIt is small, as you see.")
    ('The base carries the weight.',)
    """
    # A full stop within a formula must not end a sentence, and a displayed formula spoils the one round it.
    pieces = {"words": lambda text: re.sub(r"(?<=[.?])\s+(?=[A-Z$])|\n\n", "\0", text), "formula": str}
    text = "".join(
        pieces[kind](opening + body + closing) if kind in pieces else "|\0"
        for kind, opening, body, closing in spans(source)
    )
    sentences = (" ".join(sentence.split()) for sentence in text.split("\0"))
    return tuple(
        sentence
        for sentence in sentences
        if re.fullmatch(r"[A-Z][^|]*\.", sentence)
        and len(sentence.split()) > 3
        and not (GAP.search(sentence) or _LEANS_BACK.match(sentence))
    )


@lru_cache(maxsize=4096)
def _formulas(source: str) -> tuple[str, ...]:
    r"""Return the working's equations, each as far as it is in symbols.

    >>> _formulas("$$A = b h = {{ b }} \\times {{ h }}$$ with $N = 9 = {{ n }}$ and $V = {{ v }}$")
    ('A = b h',)
    """
    found = []
    for kind, _, body, _ in spans(source):
        maths = re.sub(r"\\(?:begin|end)\{align(?:ed|\*)?\}|(?<!\\)&", " ", body)
        if kind not in ("formula", "display") or "\\begin" in maths:
            continue
        for line in re.split(r"\\\\(?!\s*=)|,?\s*\\q?quad", maths):
            sides = list(_in_symbols(line.replace("\\\\", " ")))
            formula = " = ".join(sides)
            if len(sides) > 1 and _is_balanced(formula) and (kind == "display" or GAP.search(line)):
                found.append(formula)
    return tuple(dict.fromkeys(found))


def _in_symbols(equation: str) -> Iterator[str]:
    """Yield the sides of an equation, until one has a value in it or no symbol."""
    side = ""
    for piece in equation.split("="):
        side += piece
        if side.count("{") != side.count("}"):
            side += "="
            continue
        if GAP.search(side) or not re.search("[A-Za-z]", _NOT_A_SYMBOL.sub("", side)):
            return
        yield " ".join(side.split())
        side = ""


def _is_balanced(formula: str) -> bool:
    left, right = (len(re.findall(rf"\\{end}(?![a-z])", formula)) for end in ("left", "right"))
    return left == right and formula.count("{") == formula.count("}")
