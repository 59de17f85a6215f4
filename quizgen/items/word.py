"""An item that is answered with a word or a short phrase."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import ClassVar

from quizgen.errors import UnreadableAnswer
from quizgen.items.base import RIGHT, WRONG, KeyedItem, Match
from quizgen.items.options import quoted
from quizgen.items.typed_text import check_length, is_blank, plain
from quizgen.language.reasons import because

_ALIKE = 0.72
_NEAR = Match(0, because("near_word"), in_doubt=True)


@dataclass(frozen=True, slots=True)
class Word(KeyedItem):
    kind: ClassVar[str] = "word"
    noun: ClassVar[str] = "Word"

    accepted: tuple[str, ...] = ()
    """Plain text. The first is the model answer."""

    def read(self, typed: str, decimal_mark: str | None = None) -> str:
        check_length(typed)
        if not _folded(typed):
            raise UnreadableAnswer("Give a word or a short phrase.")
        return " ".join(typed.split())

    def match(self, reading: str) -> Match:
        if _folded(reading) in map(_folded, self.accepted):
            return RIGHT
        return _NEAR if any(_is_near(reading, each) for each in self.accepted) else WRONG

    def with_keys(self, keys: Sequence[str]) -> "Word":
        return replace(self, accepted=tuple(keys))

    def key(self) -> str:
        return self.accepted[0]

    def key_to_type(self) -> str:
        """A spreadsheet would make a formula of -ve, and a date or another number of 1/2 or 007."""
        word = self.key()
        safe = word[0].isalpha() or re.fullmatch("[1-9][0-9]{0,8}", word)
        return word if safe and not is_blank(word) else quoted(word)

    def box(self) -> Hashable:
        return self.kind

    def shared(self) -> Hashable:
        return self.kind, self.label, self.name, self.marks, self.ask

    def own_values(self) -> list[str]:
        return list(self.accepted)

    def with_values(self, values: Sequence[str]) -> "Word":
        return self.with_keys(values)

    def without_values(self) -> "Word":
        return self.with_keys(())


def _folded(text: str) -> str:
    """Without case, spaces, quotation marks around it or a full stop after it."""
    text = unicodedata.normalize("NFKC", plain(text)).casefold().replace(" ", "").removesuffix(".")
    return re.sub(r"""^['"“](.*)['"”]$""", r"\1", text).removesuffix(".")


def _words(text: str) -> list[str]:
    """Without accents or punctuation."""
    letters = (
        each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each)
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
