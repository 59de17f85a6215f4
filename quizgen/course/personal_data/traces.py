"""What identifies one student, and finding it in text."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from quizgen.assessment.attempt import parse_attempt_id
from quizgen.records import cached_property

_BETWEEN_WORDS = r"[\W_]{1,3}"


@dataclass(frozen=True)
class Traces:
    """Every label that a student has had, but for those that somebody else has too."""

    id: str
    keys: frozenset[str] = frozenset()
    """Their permanent keys: the course's, and any that an exam folder gave them."""
    ids: frozenset[str] = frozenset()
    """Their IDs, exam numbers and other identifiers."""
    names: frozenset[str] = frozenset()
    emails: frozenset[str] = frozenset()
    sheets: frozenset[str] = frozenset()
    """The codes of their answer sheets."""
    ordinary: frozenset[str] = frozenset()
    """Those of their labels that are also words of the course's questions, as the ID S355 might be."""
    stand_in: str = "[erased]"
    """What replaces a mention."""

    def is_label(self, text: str) -> bool:
        """Say whether a whole cell or value stands for them, or for one of their attempts."""
        return plain(text) in self._labels

    def has_id(self, *labels: str) -> bool:
        """Say whether one of these is exactly an ID of theirs, or the label of one of their attempts."""
        return any(label in self.ids or parse_attempt_id(label)[0] in self.ids for label in labels)

    def mentioned_in(self, text: str, *, surely: bool) -> bool:
        """Say whether text names them. Only a full name, an address or a long ID does so ``surely``."""
        return bool((self._sure if surely else self._likely).search(unicodedata.normalize("NFC", text)))

    def redacted(self, text: str, *, surely: bool) -> str:
        """Return text with each mention replaced."""
        if not self.mentioned_in(text, surely=surely):
            return text
        return (self._sure if surely else self._likely).sub(self.stand_in, unicodedata.normalize("NFC", text))

    @cached_property
    def _labels(self) -> set[str]:
        return set(map(plain, (*self.ids, *self.names, *self.emails)))

    @cached_property
    def _sure(self) -> re.Pattern[str]:
        names = (name for name in self.names if len(name.split()) > 1)
        return _pattern([*self.emails, *filter(_is_distinctive, self.ids - self.ordinary)], names)

    @cached_property
    def _likely(self) -> re.Pattern[str]:
        ids = (who for who in self.ids - self.ordinary if len(who) >= (5 if who.isdecimal() else 4))
        return _pattern([*self.emails, *ids], (name for name in self.names - self.ordinary if len(name) > 1))


@lru_cache(maxsize=1 << 16)
def plain(label: str) -> str:
    """Return a label without what a spreadsheet may change, and without an attempt's number.

    >>> plain(" AB12#2"), plain("00103"), plain("103.0")
    ('ab12', '103', '103')
    """
    text = parse_attempt_id(unicodedata.normalize("NFC", label).strip().lstrip("'"))[0].casefold()
    return digits[1] if (digits := re.fullmatch(r"0*([0-9]+)(?:\.0)?", text)) else text


def occurs(label: str, text: str) -> bool:
    """Say whether a label stands in text as whole words."""
    return bool(_pattern([label], ()).search(text))


def _is_distinctive(who: str) -> bool:
    """Say whether an ID is unlikely to be a number or a word that means something else."""
    if who.isdecimal():
        return len(who) >= 7
    return len(who) >= 4 and not who.isalpha() and any(map(str.isalpha, who))


def _pattern(exact: Iterable[str], names: Iterable[str]) -> re.Pattern[str]:
    """Return a pattern for these words. A name may have its family name first, or hyphens for spaces."""
    choices = [re.escape(unicodedata.normalize("NFC", text)) for text in exact]
    for name in names:
        words = [re.escape(word) for word in re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name))]
        for order in (words, words[-1:] + words[:-1], words[1:] + words[:1]) if words else ():
            choices.append(_BETWEEN_WORDS.join(order))
    either = "|".join(sorted(set(choices), key=len, reverse=True)) or "(?!)"
    # The digits on one side of a decimal point are no ID.
    return re.compile(rf"(?<![^\W_])(?<![0-9]\.)(?:{either})(?![^\W_])(?!\.[0-9])", re.IGNORECASE)
