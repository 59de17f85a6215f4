"""An item that is answered with a word or a short phrase."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import field, replace
from difflib import SequenceMatcher
from typing import ClassVar

from quizgen.algebra.symbols import GREEK
from quizgen.errors import UnreadableAnswer
from quizgen.items.base import RIGHT, WRONG, KeyedItem, Match
from quizgen.items.options import quoted
from quizgen.items.typed_text import check_length, is_blank, plain
from quizgen.language.reasons import because
from quizgen.records import record

_MATHS = re.compile(r"\$[^$]+\$|\\[A-Za-z(]")
_GROUPED = re.compile(r"[01]{1,4}(?: [01]{4})+|[0-9]{1,3}(?: [0-9]{3})+")
"""One number in groups of bits or of thousands, and no list."""
_ALIKE = 0.72
_NEAR = Match(0, because("near_word"), in_doubt=True)


@record()
class WordSlip:
    """A wrong word that the template names, with its feedback and the share of the marks that it keeps."""

    word: str
    text: str
    share: float


@record()
class Word(KeyedItem):
    kind: ClassVar[str] = "word"
    noun: ClassVar[str] = "Word"

    accepted: tuple[str, ...] = ()
    """Plain text. The first is the model answer."""
    cased: bool = field(default=False, kw_only=True)
    """Capital letters count, as they do in MPa."""
    slips: tuple[WordSlip, ...] = field(default=(), kw_only=True)

    def read(self, typed: str, decimal_mark: str | None = None) -> str:
        check_length(typed)
        if not _folded(typed):
            raise UnreadableAnswer("Give a word or a short phrase.")
        return " ".join(typed.split())

    def match(self, reading: str) -> Match:
        plain_words = [word for word in self.accepted if not _MATHS.search(word)]
        if any(self._is(reading, word) for word in plain_words):
            return RIGHT
        if slip := self.slip_in(reading):
            return Match(slip.share)
        if _folded(reading) in map(_folded, plain_words):
            # Only its capitals differ, and they count.
            return WRONG
        for word in filter(_MATHS.search, self.accepted):
            # In maths a capital is another symbol, and no spelling can be told from another answer.
            forms = {_symbols(word), _symbols(word, spelt=True)}
            if _symbols(reading) in forms:
                return RIGHT
            if any("\\" in form or _is_near(_symbols(reading), form) for form in forms):
                return _NEAR
        return _NEAR if any(_is_near(reading, word) for word in self.accepted) else WRONG

    @property
    def printed(self) -> tuple[str, ...]:
        """The accepted words with any maths as plain text, as in ρ."""
        return tuple(_plain_maths(word) if _MATHS.search(word) else word for word in self.accepted)

    def slip_in(self, reading: str) -> WordSlip | None:
        return next((slip for slip in self.slips if self._is(reading, slip.word)), None)

    def _is(self, reading: str, word: str) -> bool:
        return _folded(reading, self.cased) == _folded(word, self.cased)

    def with_keys(self, keys: Sequence[str]) -> "Word":
        return replace(self, accepted=tuple(keys))

    def key(self) -> str:
        return self.accepted[0]

    def key_to_type(self) -> str:
        """Return the word in a form that survives a spreadsheet.

        A spreadsheet would make a formula of -ve, and a date or another number of 1/2 or 007.
        """
        word = self.printed[0]
        safe = word[0].isalpha() or re.fullmatch("[1-9][0-9]{0,8}", word)
        return word if safe and not is_blank(word) else quoted(word)

    def box(self) -> Hashable:
        return self.kind

    def shared(self) -> Hashable:
        return self.kind, self.label, self.name, self.marks, self.ask, self.cased, self.slips

    def own_values(self) -> list[str]:
        return list(self.accepted)

    def with_values(self, values: Sequence[str]) -> "Word":
        return self.with_keys(values)

    def without_values(self) -> "Word":
        return self.with_keys(())


def _folded(text: str, cased: bool = False) -> str:
    """Return text without case, quotation marks, a closing full stop, or spaces other than between digits."""
    text = unicodedata.normalize("NFKC", plain(text))
    text = text if cased else text.casefold()
    text = re.sub(r"(?<![0-9]) | (?![0-9])", "", text).removesuffix(".")
    text = text.replace(" ", "") if _GROUPED.fullmatch(text) else text
    return re.sub(r"""^['"“](.*)['"”]$""", r"\1", text).removesuffix(".")


def _plain_maths(text: str, *, spelt: bool = False) -> str:
    """``text`` without LaTeX's dressing. Greek is in its own letters, or ``spelt`` out."""
    text = re.sub(r"\\(?:mathrm|mathit|mathbf|text|ce)\b|\\[,;:! ()]|[${}]", "", text)
    return re.sub(
        rf"\\(?:var)?({'|'.join(GREEK)})(?![A-Za-z]) ?",
        lambda name: name[1] if spelt else GREEK[name[1]],
        text,
    )


def _symbols(text: str, *, spelt: bool = False) -> str:
    """Maths as it is compared: with its capitals, but with no spaces, and no mark for a subscript."""
    text = unicodedata.normalize("NFKC", plain(_plain_maths(text, spelt=spelt)))
    return re.sub(r"[ _“”]|\.$", "", text)


def _words(text: str) -> list[str]:
    """Return a text's words, without accents or punctuation."""
    letters = (
        character
        for character in unicodedata.normalize("NFKD", text.casefold())
        if not unicodedata.combining(character)
    )
    return re.findall(r"[^\W_]+", "".join(letters))


def _is_near(typed: str, accepted: str) -> bool:
    """Whether it is misspelt, or a part of the accepted answer, or holds that answer among other words.

    >>> [_is_near(each, "clay") for each in ("caly", "Clays", "a soft cley", "sand")]
    [True, True, True, False]
    """
    if typed.isdecimal() and accepted.isdecimal():
        # Digits have no spelling.
        return typed.lstrip("0") == accepted.lstrip("0")
    theirs, ours = _words(typed), _words(accepted)
    whole = "".join(ours)
    runs = {"".join(theirs[n : n + len(ours)]) for n in range(len(theirs))} | {"".join(theirs)}
    if set(theirs) & {word for word in ours if len(word) > 3} or sorted(theirs) == sorted(ours):
        return True
    return any(
        SequenceMatcher(None, run, whole).ratio() >= _ALIKE
        or (len(run) == len(whole) == 3 and sum(a != b for a, b in zip(run, whole, strict=True)) == 1)
        or (len(run) == len(whole) and sorted(run) == sorted(whole))
        for run in runs
    )
