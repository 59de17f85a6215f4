"""Cutting a formula into numbers, names, functions and signs."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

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
_WHOLE_WORDS = {"step", "sign", "macaulay", "asinh", "acosh", "atanh"}
"""These functions are never cut out of a longer word, and need their bracket: asinh may be a·sin h."""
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


def tokens(text: str, names: frozenset[str], *, typed: bool, tight: bool) -> list[Token]:
    """``typed`` and ``tight`` are as for the parser."""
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
            pieces = _pieces(piece, words, names, typed)
            found += [Token(*each, spaced and not n) for n, each in enumerate(pieces)]
        elif match["number"]:
            # Where e is a void ratio, 2e-1 could be 2e − 1.
            if (power := match["power"]) and power[0] in names and power[1] in "+-" and typed and not tight:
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


def _pieces(word: str, words: _Words, names: frozenset[str], typed: bool) -> list[tuple[Kind, str]]:
    if word in words:
        return [words[word]]
    if not typed:
        raise FormulaError(f"'{word}' is not an earlier name. {suggest(word, sorted(names))}")
    splits = list(_splits(word, words))
    if not splits:
        known = f"Use only {listed(sorted(names), most=None)}" if names else "Use numbers only"
        raise FormulaError(f"'{word}' is not a symbol of this question. {known}, with ^ for a power.")
    if len(splits) > 1:
        raise FormulaError(f"'{word}' can be read in two ways. Put * between its symbols.")
    return list(splits[0])


def _splits(word: str, words: _Words) -> Iterator[tuple[tuple[Kind, str], ...]]:
    """One or two of the ways to make ``word`` from the fewest known words, as wL is w and L."""
    best: dict[int, list[tuple[tuple[Kind, str], ...]]] = {len(word): [()]}
    for start in reversed(range(len(word))):
        ways = [
            (sense, *rest)
            for known, sense in words.items()
            if word.startswith(known, start) and (sense[1] not in _WHOLE_WORDS or sense[0] == "name")
            for rest in best[start + len(known)]
        ]
        if word[start:].isdecimal() and word[:start].endswith(tuple(FUNCTIONS)):
            ways.append((("number", word[start:]),))
        fewest = min(map(len, ways), default=0)
        best[start] = [way for way in dict.fromkeys(ways) if len(way) == fewest][:2]
    yield from best[0]
