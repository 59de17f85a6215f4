"""An item with several right options."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from quizgen.errors import UnreadableAnswer
from quizgen.items.base import RIGHT, WRONG, Match
from quizgen.items.options import WithOptions, quoted
from quizgen.items.typed_text import check_length, plain
from quizgen.language.reasons import because

_SEPARATORS = (r" ?; ?", r" ?[;,] ?", r" ?[;,&] ?(?:and )?| and ", r"[;,&+ ]+(?:and )?")
"""From the one least likely to stand within an option."""


@dataclass(frozen=True, slots=True)
class Select(WithOptions):
    kind: ClassVar[str] = "select"
    noun: ClassVar[str] = "Several options"

    right: tuple[str, ...] = ()

    def read(self, typed: str, decimal_mark: str | None = None) -> str:
        return self.spelling(self.ticked(typed))

    def ticked(self, typed: str) -> list[str]:
        """The options that ``typed`` names, in the order printed."""
        check_length(typed, beyond=sum(len(option) + 4 for option in self.options))
        text = plain(typed.replace("\n", "; ")).strip(";,. ")
        for pieces in self._cuts(typed, text):
            if None not in (named := {self.named(piece) for piece in pieces}):
                return [option for option in self.options if option in named]
        raise UnreadableAnswer(f"Give one or more of these, with commas between them: {self.offered()}.")

    def _cuts(self, typed: str, text: str) -> Iterable[Sequence[str]]:
        if typed.startswith("“"):
            yield re.findall("“(.*?)”(?:, |$)", typed, re.DOTALL) or [typed]
        yield from (re.split(separator, text) for separator in _SEPARATORS)
        # Letters run together count only in order, so that a word such as "bad" ticks nothing.
        if text.isalpha() and list(text.upper()) == sorted(set(text.upper())):
            yield text

    def spelling(self, ticked: Iterable[str]) -> str:
        """These options as they are typed: ``A, C``."""
        chosen = sorted(set(ticked), key=self.options.index)
        if self.lettered:
            return ", ".join(map(self.letter, chosen))
        return ", ".join(chosen if all(map(str.isalpha, self.options)) else map(quoted, chosen))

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
