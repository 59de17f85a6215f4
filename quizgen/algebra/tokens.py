"""Cutting a formula into numbers, names, functions and signs."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Literal, NamedTuple

from quizgen.algebra.choices import Choices
from quizgen.algebra.statistical import STATISTICAL
from quizgen.algebra.symbols import spellings
from quizgen.algebra.tree import CONSTANTS, FUNCTIONS, FormulaError
from quizgen.errors import listed, suggest
from quizgen.units.conversion import meaning
from quizgen.units.grammar import SUPERSCRIPTS

Kind = Literal["number", "name", "constant", "function", "unit", "sign", "end"]


class Token(NamedTuple):
    kind: Kind
    text: str
    spaced: bool = False
    """A space stands before it."""


_Words = Mapping[str, tuple[Kind, str]]
_Split = tuple[tuple[Kind, str], ...]

_CHARACTERS = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-")
    | dict.fromkeys("×·⋅∙•∗✕", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("’′", "'")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("\u200b\u2060\ufeff", "")
    | {"≤": "<=", "≥": ">=", "≠": "!=", "ˆ": "^", "∆": "Δ"}
    | dict.fromkeys("⟨〈〈", "<")
    | dict.fromkeys("⟩〉〉", ">")
)
_SYNONYMS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "cosec": "csc", "log_10": "log10"}
_SYNONYMS |= {"log_2": "log2", "log_e": "ln", "Abs": "abs", "log": "log"}
_SYNONYMS |= {
    f"{inverse}{name}": f"a{name}" for name in ("sinh", "cosh", "tanh") for inverse in ("ar", "arc")
}
_SYNONYMS |= {"heaviside": "step", "Heaviside": "step", "sgn": "sign"}
_LAST_RESORTS = {"asinh": "asinh", "acosh": "acosh", "atanh": "atanh", "u": "step", "H": "step"}
"""Before a bracket these are functions, unless the symbols spell them: asinh(x) may be a·sinh(x)."""
_NEED_A_BRACKET = {"step", "sign", "macaulay", "asinh", "acosh", "atanh"}
_CAPITALISED = re.compile("(?:arc)?(?:sin|cos|tan)h?|exp|ln|log|sqrt", re.IGNORECASE)
"""Phones and spreadsheets give these capitals."""
_MOST_SPLITS = 8
_UNIT_WORDS = re.compile(r"°?[^\W\d_]+(?:\^\(?-?[0-9]\)?)?(?:(?: |/)°?[^\W\d_]+(?:\^\(?-?[0-9]\)?)?){0,3}")
_LATEX = [
    (re.compile(command), plain)
    for command, plain in (
        (r"\\left|\\right|\\[,;:! ]|\\[()\[\]]|\$", " "),
        (r"\^ ?(?:\{\\circ\}|\\circ)", "°"),
        (r"\\langle", "<"),
        (r"\\rangle", ">"),
        (r"\\cdot|\\times", "*"),
        (r"\\(?:mathrm|mathit|text|operatorname) ?\{(\w+)\}", r"\1"),
        (r"_\{(\w+)\}", r"_\1"),
        (r"\\[dt]frac", r"\\frac"),
        (r"\\(?!frac)(?:var)?([A-Za-z]+)", r" \1"),
    )
]
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?P<power>[eE][-+]?[0-9]{1,3})?)"
    r"|(?P<word>[^\W\d_][\w']*)|(?P<sign>\*\*|[<>=!]=|\\frac|[-+*/^(){}\[\],|<>=√°%])"
)
_BRACKETED_UNIT = re.compile(r"\[([^\[\]]*)\]")


def normalised(text: str) -> str:
    """``text`` in everyday characters, without LaTeX's dressing."""
    if not text.isascii():
        text = re.sub(f"[{SUPERSCRIPTS}ⁿ]+", r"^(\g<0>)", text.translate(_CHARACTERS))
        text = re.sub("([0-9] ?)?([¼-¾⅐-⅞])", _vulgar_fraction, text)
        text = re.sub("[₀-₉]+", r"_\g<0>", text)
        text = unicodedata.normalize("NFKC", text).translate(_CHARACTERS)
    if "\\" in text or "$" in text or "_{" in text:
        for command, plain in _LATEX:
            text = command.sub(plain, text)
    return " ".join(text.split())


def _vulgar_fraction(found: re.Match[str]) -> str:
    if found[1]:
        raise FormulaError("Write a mixed number as one fraction, such as 3/2.")
    return f"({found[2]})"


def tokens(text: str, names: frozenset[str], *, typed: bool, tight: bool, choices: Choices) -> list[Token]:
    """Return a formula's tokens. ``typed``, ``tight`` and ``choices`` are as for the parser."""
    words = _words(names, typed)
    found: list[Token] = []
    place = 0
    while place < len(text):
        spaced = text[place] == " "
        place += spaced
        if not typed and (unit := _BRACKETED_UNIT.match(text, place)):
            found.append(Token("unit", unit[1].strip(), spaced))
            place = unit.end()
            continue
        if not typed and found and found[-1].kind == "number" and (bare := _bare_unit(text, place, words)):
            found.append(Token("unit", bare, spaced))
            place += len(bare)
            continue
        if not (match := _TOKEN.match(text, place)):
            raise FormulaError(f"'{text[place]}' has no meaning in a formula.")
        piece = match[0]
        if match["word"] and not typed and piece not in words and text.startswith("(", match.end()):
            known = sorted({*FUNCTIONS, *STATISTICAL, "interp", "solve"})
            raise FormulaError(
                f"'{piece}' is neither a function nor an earlier name. {suggest(piece, known)}"
            )
        if match["word"]:
            if typed:
                pieces = _split(
                    piece, names, text[match.end() :].lstrip().startswith(("(", "[", "{", "^")), choices
                )
            elif piece in words:
                pieces = (words[piece],)
            else:
                raise FormulaError(f"'{piece}' is not an earlier name. {suggest(piece, sorted(names))}")
            found += [Token(*each, spaced and not n) for n, each in enumerate(pieces)]
        elif match["number"]:
            if typed and (power := match["power"]) and _is_no_power(power, names, tight, choices):
                piece = piece.removesuffix(power)
            found.append(Token("number", piece, spaced))
        else:
            found.append(Token("unit" if piece in "°%" else "sign", piece.replace("**", "^"), spaced))
        place += len(piece)
    return [*found, Token("end", "")]


def _bare_unit(text: str, place: int, words: _Words) -> str:
    """The unit that follows a number with no brackets, as in 250 MPa. It stops short of any name."""
    found = _UNIT_WORDS.match(text, place)
    written = found[0] if found else ""
    for end in [len(written), *(joint.start() for joint in reversed(list(re.finditer("[ /]", written))))]:
        unit = written[:end]
        is_whole = not re.match(r"[\w']", text[place + end :])
        if unit and is_whole and not words.keys() & re.findall(r"[^\W\d_]+", unit) and meaning(unit):
            return unit
    return ""


@lru_cache(maxsize=1024)
def _words(names: frozenset[str], typed: bool) -> _Words:
    """What each word means. Declared names beat constants and functions."""
    words: dict[str, tuple[Kind, str]] = {
        word: ("function", _SYNONYMS.get(word, word)) for word in (*FUNCTIONS, *_SYNONYMS)
    }
    words |= {each: ("constant", name) for name in CONSTANTS for each in spellings(name)}
    if not typed:
        words |= {word: ("function", word) for word in (*STATISTICAL, "interp", "solve")}
        words |= {"and": ("sign", "and"), "or": ("sign", "or")}
    words |= {"deg": ("unit", "°")}
    for name in sorted(names):
        # With both c and u declared, cu is their product, and not c_u.
        others = (each for each in spellings(normalised(name)) if len(each) < 2 or not set(each) <= names)
        words |= dict.fromkeys(others, ("name", name))
    return words | {normalised(name): ("name", name) for name in names}


def _is_no_power(power: str, names: frozenset[str], tight: bool, choices: Choices) -> bool:
    """Whether to take the E1 of 2E1 for a symbol, or the e-1 of 2e-1 for a difference."""
    if power[1] in "+-" and power[0] in names:
        return not tight
    if power[1] in "+-":
        return power[0] == "e" and bool(choices.pick(False))
    return power in _words(names, True) and bool(choices.pick(True))


def _split(word: str, names: frozenset[str], before_bracket: bool, choices: Choices) -> _Split:
    """The symbols and functions that are run together in ``word``, as wL is w and L."""
    usual, *others = _splits(word, names, before_bracket)
    return (usual, *others)[choices.pick(*(_is_likely(usual, other) for other in others)) if others else 0]


def _is_likely(usual: _Split, other: _Split) -> bool:
    """Say whether people often mean the ``other`` way of splitting a word.

    People mean a·sin by asin, and p·i by pi. They hardly mean t·a·n by tan.
    """
    if ("constant", "pi") in usual and ("constant", "pi") not in other:
        return True
    inverses = {text for kind, text in (*usual, *other) if kind == "function" and text.startswith("a")}
    functions = [{text for kind, text in split if kind == "function"} for split in (usual, other)]
    return any({inverse[1:], inverse} <= functions[0] ^ functions[1] for inverse in inverses)


@lru_cache(maxsize=4096)
def _splits(word: str, names: frozenset[str], before_bracket: bool) -> tuple[_Split, ...]:
    """The ways to make ``word`` from known words. The usual way has the fewest, and comes first."""
    words = _words(names, True)
    if word in words and words[word][0] == "name":
        return ((words[word],),)
    ways: dict[int, list[_Split]] = {len(word): [()]}
    last_resorts = []
    for start in reversed(range(len(word))):
        found = [
            (sense, *rest)
            for known, sense in words.items()
            if word.startswith(known, start) and _can_stand(known, sense, word[start:], before_bracket)
            for rest in ways[start + len(known)]
        ]
        if word[start:].isdecimal() and word[:start].endswith(tuple(FUNCTIONS)):
            found.append((("number", word[start:]),))
        if before_bracket and word[start:] in _LAST_RESORTS and word[start:] not in names:
            last_resorts.append(start)
        ways[start] = sorted(dict.fromkeys(found), key=len)[:_MOST_SPLITS]
    if len(ways[0]) > 1 and len(ways[0][0]) == len(ways[0][1]):
        raise FormulaError(f"'{word}' can be read in two ways. Put * between its symbols.")
    for start in reversed(last_resorts):
        with suppress(FormulaError):
            before = _splits(word[:start], names, False)[0] if start else ()
            ways[0].append((*before, ("function", _LAST_RESORTS[word[start:]])))
    if not ways[0] and (lowered := _CAPITALISED.sub(lambda name: name[0].lower(), word)) != word:
        with suppress(FormulaError):
            return _splits(lowered, names, before_bracket)
    if not ways[0]:
        known = f"Use only {listed(sorted(names), most=None)}" if names else "Use numbers only"
        raise FormulaError(f"'{word}' is not a symbol of this question. {known}, with ^ for a power.")
    return tuple(ways[0])


def _can_stand(known: str, sense: tuple[Kind, str], rest: str, before_bracket: bool) -> bool:
    """Whether a known word can start ``rest``, which is what is left of a typed word."""
    if sense[0] != "function" or sense[1] not in _NEED_A_BRACKET:
        return True
    return before_bracket and known == rest and known not in _LAST_RESORTS
