"""An item that is answered with one of its options."""

from collections.abc import Hashable, Sequence
from dataclasses import field, replace
from typing import ClassVar

from quizgen.errors import UnreadableAnswer
from quizgen.items.options import WithOptions
from quizgen.items.typed_text import check_length
from quizgen.records import record


@record()
class Choice(WithOptions):
    kind: ClassVar[str] = "choice"
    noun: ClassVar[str] = "Choice"

    choice: str = ""
    judges: tuple[str, ...] = ()
    """The earlier numbers on which it passes a verdict."""
    shares: tuple[tuple[str, float], ...] = field(default=(), kw_only=True)
    """Options other than the key that earn marks, each with its share. One that earns all is also right."""

    def share_of(self, option: str) -> float:
        return 1.0 if option == self.choice else dict(self.shares).get(option, 0.0)

    def read(self, typed: str, decimal_mark: str | None = None) -> str:
        """The one option that ``typed`` names. A hedge, or anything else, is unreadable."""
        if typed in self.options:
            return typed
        check_length(typed, beyond=max(map(len, self.options)))
        if (option := self.named(typed)) is None:
            raise UnreadableAnswer(f"Give just one of these, with nothing else: {self.offered()}.")
        return option

    def key(self) -> str:
        return self.choice

    def key_to_type(self) -> str:
        return self.option_spelling(self.choice)

    def box(self) -> Hashable:
        return self.kind, self.options

    def shared(self) -> Hashable:
        return (
            self.kind,
            self.label,
            self.name,
            self.marks,
            self.ask,
            self.options,
            self.judges,
            self.lettered,
            self.slips,
            self.shares,
        )

    def own_values(self) -> list[str]:
        return [self.choice]

    def with_values(self, values: Sequence[str]) -> "Choice":
        return replace(self, choice=values[0])

    def without_values(self) -> "Choice":
        return self.with_values([""])
