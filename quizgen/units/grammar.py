"""The grammar of a unit: words with powers, multiplied, with all that follows a stroke dividing."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import isqrt

from quizgen.units.table import ALIASES, CURRENCIES, LOOSE, METRE, NAMES, NEWTON, ONE, SECOND, SIZES, Size

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_LOWERED = str.maketrans(SUPERSCRIPTS, "0123456789-+")
_RAISED = re.compile(f"[{SUPERSCRIPTS}]+")
_MOST_TERMS = 6
_MOST_READINGS = 64

_LOOKALIKES = str.maketrans(
    {"\u03bc": "µ", "\u2126": "Ω", "\u212a": "K", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "−": "-"}
    | dict.fromkeys("⋅∙•×", "·")
)
_LEVEL = re.compile(r"(?<=\S) +level$")
_RISE = re.compile(r"^(?:[Δ∆]|delta[ _]?)(?=°|K$|deg)|(?<=\S) +(?:rise|difference)$")
_PHRASES = [
    (re.compile(phrase, re.IGNORECASE), symbols)
    for phrase, symbols in (
        (r"\bper ?cent\b", "%"),
        (r"(?:°|\bdeg(?:ree)?s?) ?(?:(c)(?:elsius)?|(f)(?:ahrenheit)?)\b", r"°\1\2"),
        (r"(?:°|\bdeg(?:ree)?s?) ?r(?:ankine)?\b", "°R"),
        (r"\b(kilo|mega|giga|milli|centi|micro)[ -]", r"\1"),
        (r"\b((?-i:[kKMG])) (pa|n|nm)\b", r"\1\2"),
        (r"\b((?-i:[kKM])) (ohms?|Ω)(?!\w)", r"\1\2"),
        (r"\bmm (?:of )?(?:Hg|mercury)\b", "mmHg"),
        (r"^(ft|in|foot|inch)[-·*. ]?(?:lbs?|pounds?)$", r"\1 lbf"),
        (r"^(?:lbs?|pound)[-·*. ]?(ft|in|feet|foot)$", r"lbf \1"),
        (r"\bper\b", "/"),
        (r"(/ ?(?:m|met(?:re|er)|ft|foot)) (?:run|length|width|(?:run |length )?of wall)$", r"\1"),
        (r"\b(?:square\b|sq\b\.?) ?([a-z]+)", r"\1^2"),
        (r"\b(?:cubic|cu\b\.?) ?([a-z]+)", r"\1^3"),
        (r" squared\b", "^2"),
        (r" cubed\b", "^3"),
        (r"(?:√|\bsqrt|\broot) ?(?:\( ?([a-z]+) ?\)|([a-z]+))", r"\1\2^0.5"),
        (r"\*\*", "^"),
        (r"\^ ?[({] ?([-+]?[0-9./]+) ?[)}]", r"^\1"),
        (r"\^(-?)(?:1/2|\.5)", r"^\g<1>0.5"),
        (r"/ ?\(([^()/]+)\)$", r"/\1"),
        (r"^\(([^()/]+)\) ?/", r"\1/"),
        (r"^1 ?/", "/"),
    )
]
_TERM = re.compile(
    rf"(?P<joint> ?/ ?| ?[·*.] ?|-| |)(?P<word>[%‰{''.join(CURRENCIES)}]|°?[^\W\d_]+|°)"
    r"(?: ?\^ ?(?P<power>[-+]?(?:[1-9]|[0-9]\.5))|(?P<bare>-[1-9]|[2-9]))?(?![0-9])"
)

_SPELLINGS: dict[str, list[tuple[str, str]]] = {}
for _written, _symbol in ({symbol: symbol for symbol in SIZES} | ALIASES).items():
    _SPELLINGS.setdefault(_written.lower(), []).append((_written, _symbol))

EXACT, RECASED, PREFIX_RECASED = range(3)
"""How far a reading is from what was written. The last takes m for M, or M for m."""


@dataclass(frozen=True)
class Reading:
    """One way to understand a written unit: symbols, each with twice its power."""

    terms: tuple[tuple[str, int], ...] = ()
    liberty: int = EXACT

    @property
    def size(self) -> Size:
        size = ONE
        for symbol, halves in self.terms:
            unit = SIZES[symbol] ** halves
            root = Fraction(isqrt(unit.square.numerator), isqrt(unit.square.denominator))
            size *= Size(root, tuple(half // 2 for half in unit.halves))
        return size


def lower_superscripts(text: str) -> str:
    """Write raised digits with a caret, so that 10⁻³ never becomes 10-3."""
    return _RAISED.sub(lambda raised: "^" + raised[0].translate(_LOWERED), text)


def temperature_kind(unit: str) -> str:
    """``level`` or ``rise``, if a unit of temperature says which it measures. That word is never printed.

    >>> [temperature_kind(unit) for unit in ("°C level", "K rise", "Δ°F", "°C")]
    ['level', 'rise', 'rise', '']
    """
    return "level" if _LEVEL.search(unit) else "rise" if _RISE.search(unit) else ""


@lru_cache(maxsize=1024)
def without_kind(unit: str) -> str:
    """``unit`` without the word that says whether it is a level or a rise."""
    return _RISE.sub("", _LEVEL.sub("", unit))


def tidy(unit: str) -> str:
    """``unit`` with its look-alike characters, raised digits and phrases in one spelling."""
    text = " ".join(lower_superscripts(unit).translate(_LOOKALIKES).split())
    text = without_kind(text)
    for phrase, symbols in _PHRASES:
        text = phrase.sub(symbols, text)
    return re.sub("°[cf]", lambda scale: scale[0].upper(), text)


def readings(unit: str) -> list[Reading]:
    """Every way to understand ``unit``, the plainest first; none if it is not made of known units."""
    text = tidy(unit)
    if text.count("%") > 1:
        # A slip of the finger, and never a per cent of a per cent.
        return []
    found = [Reading()]
    place, sign = 0, 1
    for _ in range(_MOST_TERMS):
        if not (term := _TERM.match(text, place)):
            break
        if "/" in term["joint"]:
            sign = -1
        elif term["joint"] and not place:
            return []
        halves = int(2 * float(term["power"] or term["bare"] or 1))
        found = [
            Reading(before.terms + word.terms, max(before.liberty, word.liberty))
            for before in found
            for word in _word(term["word"], halves, sign)
        ]
        if len(found) > _MOST_READINGS:
            return []
        place = term.end()
    return sorted(found, key=lambda reading: reading.liberty) if place == len(text) else []


def _word(word: str, halves: int, sign: int) -> list[Reading]:
    """A word is one symbol or two run together, as kNm is. Its power belongs to the last."""
    whole = [Reading(((symbol, sign * halves),), liberty) for symbol, liberty in _symbols(word)]
    joined = [
        Reading(((head, sign * 2), (tail, sign * halves)), max(first, second))
        for cut in range(1, len(word))
        for head, first in _symbols(word[:cut])
        for tail, second in _symbols(word[cut:])
        if _run_together(head, tail, halves)
    ]
    # ms⁻¹ is a speed before it is a rate per millisecond.
    return joined + whole if halves < 0 else whole + joined


def _run_together(head: str, tail: str, halves: int) -> bool:
    """Say whether two symbols can be run together.

    Only the usual pairs can, or mm would be an area and mN a moment.
    """
    of_head, of_tail = SIZES[head].halves, SIZES[tail].halves
    if of_head == NEWTON.halves:
        return tail in ("m", "mm", "cm", "ft", "in", "s")
    if of_head == METRE.halves:
        if tail == "K":
            return head == "m"
        return (halves < 0 and of_tail == SECOND.halves) or (head in ("ft", "in") and tail == "lbf")
    if tail in ("K", "°C"):
        return head in ("kg", "g", "mol")
    if tail in ("mol", "kg", "L"):
        return halves < 0 and head in ("J", "kJ", "MJ", "kcal", "g", "mg", "mol", "mmol")
    if tail in ("m", "cm"):
        return head in ("kg", "Ω") or (halves < 0 and head in ("g", "Mg", "t", "kPa", "MPa", "W", "V"))
    return (head, tail) in (("Pa", "s"), ("mPa", "s"), ("A", "h"), ("mA", "h"))


def _symbols(word: str) -> list[tuple[str, int]]:
    found = [(symbol, RECASED) for written, symbol in LOOSE if written.lower() == word.lower()]
    if name := NAMES.get(word.lower()):
        return [(name, EXACT), *found]
    for written, symbol in _SPELLINGS.get(word.lower(), ()):
        prefix_differs = len(word) > 1 and word[0] in "mM" and word[0] != written[0]
        found.append((symbol, EXACT if word == written else PREFIX_RECASED if prefix_differs else RECASED))
    return found
