"""Finding the numbers in a question's Markdown, each with its unit, as past papers write them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from unicodedata import normalize

from quizgen.errors import QuizgenError
from quizgen.question.spans import spans
from quizgen.question.text import GAP
from quizgen.render.terminal.plain import text_plain
from quizgen.units.conversion import meaning

_THOUSANDS = r"(?:,|\{,\}|\\,|[\u202f\u2009\xa0])"
_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_TIMES_TEN = (
    r" ?(?:\\times|\\cdot|[×x]) ?10"
    rf"(?:\^\{{? ?(?P<power>[-−+]?\d{{1,2}}) ?\}}?|(?P<raised>[{_RAISED}]{{1,3}}))"
)
_NUMBER = re.compile(
    r"(?<![\w.^])(?<![_^]\{)(?<!\^\{-)(?<!\^-)(?P<sign>(?<![\d)}-])(?<!\d )[-−])?"
    rf"(?:(?P<grouped>[1-9]\d{{0,2}}(?:{_THOUSANDS}\d{{3}})+(?:\.\d+)?|[1-9]\d?(?: \d{{3}})+)(?!\d)"
    r"|(?P<plain>\d+(?:(?:\.|,|\{,\})\d+)?|\.\d+))"
    rf"(?:[eE](?P<e>[-+]?\d{{1,2}})|{_TIMES_TEN})?"
)
_SIUNITX = re.compile(r"\\(?:SI|qty|ang|num)\b")
_END_OF_UNIT = re.compile(r"(?<=\S)(?=[\s,.;:)?!|*\]–]|-[a-z]|$)")
_WORDS = re.compile(r"(?:^| )(?:a|in|at|as|am|us|and|per)$")
"""Words that follow a number in a sentence, of which some are units too."""
_LONGEST_UNIT = 48
"""Characters of mark-up."""
_DIRECTIVE = re.compile(r"^ {0,3}@(?!crib|data)\w+.*(?:\n[ \t]+\S.*)*", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Quantity:
    value: Decimal
    unit: str
    start: int
    end: int
    """``start`` to ``end`` is what a gap replaces. In maths a gap gives no unit, so there the unit stays."""
    reach: int
    """Where its unit ends."""


def quantities(source: str) -> Iterator[Quantity]:
    """Each number in the question's text and cribs, but none in a directive, a gap or a picture."""
    for blank in (_DIRECTIVE, GAP):
        source = blank.sub(lambda found: re.sub(".", "\0", found[0]), source)
    for paragraph in re.finditer(r"(?:[^\n]+\n?)+", source):
        start = paragraph.start()
        for kind, opening, body, closing in spans(paragraph[0]):
            end = start + len(opening + body + closing)
            if _SIUNITX.match(body) and not opening:
                yield from _siunitx(body, start)
            elif kind != "picture":
                for found in _NUMBER.finditer(source, start, end):
                    yield _quantity(
                        source, found, "" if kind == "words" else source[found.end() : end], closing
                    )
            start = end


def _siunitx(command: str, start: int) -> Iterator[Quantity]:
    if found := _NUMBER.search(command):
        unit = _unit(command[: found.start()] + "1" + command[found.end() :])
        yield Quantity(_value(found), unit or "", start, start + len(command), start + len(command))


def _quantity(source: str, found: re.Match[str], rest_of_formula: str, closing: str) -> Quantity:
    """The number with the longest run after it that reads as a unit."""
    at = found.end()
    tail = source[at : at + _LONGEST_UNIT]
    # A line may break before a unit, but a unit does not run on into the next.
    tail = tail[:1] + tail[1:].partition("\n")[0]
    opening = "$" if rest_of_formula else ""
    unit, reach = "", at
    for stop in (place.start() for place in _END_OF_UNIT.finditer(tail)):
        written = tail[:stop]
        if rest_of_formula and stop >= len(rest_of_formula):
            written = rest_of_formula.removesuffix(closing) + "$" + written[len(rest_of_formula) :]
        elif rest_of_formula:
            # Bare letters in a formula are symbols, as in 2 h.
            written = written + "$" if "\\" in written else ""
        if unit and tail[stop:].lstrip().startswith("="):
            break
        if longer := written and _unit(f"{opening}1{written}"):
            unit, reach = longer, at + stop
    return Quantity(_value(found), unit, found.start(), at if rest_of_formula else reach, reach)


def _unit(one: str) -> str | None:
    """The unit of ``one``, which is Markdown for the number 1 and what follows it."""
    with suppress(QuizgenError, ValueError):
        written = " ".join(text_plain(one.replace("~", " ").replace("\n", " ")).removeprefix("1").split())
        written = re.sub(f"[{_RAISED}]+", lambda power: "^" + normalize("NFKC", power[0]), written)
        written = written.replace("−", "-").replace("º", "°").replace("per cent", "%").replace("percent", "%")
        written = re.sub(r"^-(?=[a-z])", "", written).replace(" per ", "/").replace("Kg", "kg")
        written = re.sub(r"^(?:\^o|ᵒ)", "°", written)
        if re.match(r"[^\W\d]|[°%]", written) and not _WORDS.search(written) and meaning(written):
            return re.sub(r"(?<=[a-z])(-?[1-4])\b", r"^\1", written)
    return None


def _value(found: re.Match[str]) -> Decimal:
    if found["grouped"]:
        digits = re.sub(rf"{_THOUSANDS}| ", "", found["grouped"])
    else:
        digits = re.sub(r"\{,\}|,", ".", found["plain"])
    power = normalize("NFKC", found["e"] or found["power"] or found["raised"] or "0").replace("−", "-")
    return Decimal(f"{'-' if found['sign'] else ''}{digits}").scaleb(int(power))
