"""An item with several right options."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import ClassVar

from quizgen.errors import AmbiguousAnswer, UnreadableAnswer
from quizgen.items.base import RIGHT, WRONG, Match
from quizgen.items.options import LETTERS, WithOptions, quoted
from quizgen.items.typed_text import check_length, plain
from quizgen.language.reasons import because
from quizgen.records import record

_SEPARATORS = (r" ?; ?", r" ?[;,] ?", r" ?[;,&] ?(?:and )?| and ", r"[;,&+ ]+(?:and )?")
"""From the one least likely to stand within an option."""


@record()
class Select(WithOptions):
    kind: ClassVar[str] = "select"
    noun: ClassVar[str] = "Several options"

    right: tuple[str, ...] = ()

    def read(self, typed: str, decimal_mark: str | None = None) -> str:
        return self.spelling(self.ticked(typed))

    def ticked(self, typed: str) -> list[str]:
        """The options that ``typed`` names, in the order printed.

        Ticks from a page or a sheet are decoded exactly. Only what a person typed is read as words.
        """
        if (ticks := self._decoded(typed)) is not None:
            return ticks
        check_length(typed, beyond=sum(len(option) + 4 for option in self.options))
        text = plain(typed.replace("\n", "; ")).strip(";,. ")
        for pieces in self._cuts(typed, text):
            if None not in (named := {self.named(piece) for piece in pieces}):
                found = [option for option in self.options if option in named]
                self._expect_no_other_letters(text, found)
                return found
        raise UnreadableAnswer(f"Give one or more of these, with commas between them: {self.offered()}.")

    def _decoded(self, typed: str) -> list[str] | None:
        """The options of which ``typed`` is exactly the spelling, if it is."""
        ticks = _ticks(self.options, self.lettered)
        codes = typed.split(", ")
        if not set(codes) <= set(ticks):
            return None
        return [option for option, tick in zip(self.options, ticks, strict=True) if tick in codes]

    def _expect_no_other_letters(self, text: str, found: list[str]) -> None:
        """Refuse an answer that names other options when it is read as letters.

        With options such as AB and AC, "AC" could be that option, or the options lettered A and C.
        """
        letters = list(re.sub(r"\band\b|[;,&+ ]", "", text).upper())
        offered = {self.letter(option): option for option in self.options}
        if letters and letters == sorted(set(letters)) and set(letters) <= offered.keys():
            by_letter = [offered[letter] for letter in letters]
            if by_letter != found:
                both = self.spelling(found), self.spelling(by_letter)
                raise AmbiguousAnswer(
                    f"This could name an option by its words ({both[0]}) or by its letters ({both[1]}). "
                    "Give the letters, with commas between them.",
                    both,
                )

    def _cuts(self, typed: str, text: str) -> Iterable[Sequence[str]]:
        if typed.startswith("“"):
            yield re.findall("“(.*?)”(?:, |$)", typed, re.DOTALL) or [typed]
        yield from (re.split(separator, text) for separator in _SEPARATORS)
        # Letters run together count only in order, so that a word such as "bad" ticks nothing.
        if text.isalpha() and list(text.upper()) == sorted(set(text.upper())):
            yield text

    def spelling(self, ticked: Iterable[str]) -> str:
        """These options as ticks are stored, and as they can be typed: ``A, C``."""
        chosen, ticks = set(ticked), _ticks(self.options, self.lettered)
        return ", ".join(tick for option, tick in zip(self.options, ticks, strict=True) if option in chosen)

    def match(self, reading: str) -> Match:
        """The share of the right options ticked, less the share of the wrong ones. So all earns nothing."""
        ticked = self.ticked(reading)
        hits = sum(option in self.right for option in ticked)
        false, wrong = len(ticked) - hits, len(self.options) - len(self.right)
        if hits == len(self.right) and not false:
            return RIGHT
        if not self.right:
            return WRONG
        share = max(hits / len(self.right) - false / max(wrong, 1), 0)
        tally = because("right_ticked", count=hits, most=len(self.right))
        tally += because("wrong_ticked", count=false, most=wrong)
        return Match(round(share, 12), tally)

    def misjudged(self, reading: str) -> set[str]:
        """The wrong options that are ticked, and the right ones that are not."""
        return {*self.ticked(reading)} ^ {*self.right}

    def with_keys(self, keys: Sequence[str]) -> "Select":
        return replace(self, right=tuple(option for option in self.options if option in keys))

    def key(self) -> str:
        return self.spelling(self.right)

    def box(self) -> Hashable:
        return self.kind, self.options

    def shared(self) -> Hashable:
        return self.kind, self.label, self.name, self.marks, self.ask, self.options, self.lettered, self.slips

    def own_values(self) -> list[str]:
        return list(self.right)

    def with_values(self, values: Sequence[str]) -> "Select":
        return self.with_keys(values)

    def without_values(self) -> "Select":
        return self.with_keys(())


@lru_cache(maxsize=4096)
def _ticks(options: tuple[str, ...], lettered: bool) -> tuple[str, ...]:
    """What stands for each option's tick. No list of them is the text of an option.

    >>> _ticks(("AB", "AC"), True), _ticks(("A, B", "none"), True)
    (('A', 'B'), ('☑A', '☑B'))
    """
    if not lettered:
        return options if all(map(str.isalpha, options)) else tuple(map(quoted, options))
    letters = tuple(LETTERS[: len(options)])
    if any(set(option.split(", ")) <= set(letters) for option in options):
        return tuple(f"☑{letter}" for letter in letters)
    return letters
