"""What every kind of item has."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import field
from decimal import Decimal
from typing import ClassVar, NamedTuple, Self

from quizgen.items.mark_step import award
from quizgen.items.typed_text import is_blank
from quizgen.language.reasons import Reason
from quizgen.records import record


class Match(NamedTuple):
    """How a reading compares with a key."""

    share: float
    """Of the item's marks."""
    reasons: tuple[Reason, ...] = ()
    in_doubt: bool = False
    """A person must decide."""


RIGHT, WRONG = Match(1), Match(0)


@record()
class BaseItem:
    """The base of every kind of item.

    It is no ``ABC``, which would make ``isinstance`` slow. mypy checks the abstract methods.
    """

    kind: ClassVar[str]
    """Its name in ``exam.json``."""
    noun: ClassVar[str]
    """Its name for a marker."""
    automatic: ClassVar[bool] = False

    label: str
    """``(b)(i)`` as drawn; ``2(b)(i)`` once it has a place on a paper."""
    name: str
    marks: float
    ask: str = ""
    """Markdown."""
    mark_step: float = field(default=0, kw_only=True)
    """Its paper's, of which its worth and every award are multiples; 0 if there is none."""

    def award(self, share: float) -> float:
        """The marks that this share of the item earns."""
        return award(self.marks, share, self.mark_step)

    @property
    def dropped(self) -> bool:
        """Whether a regrade has taken it out of the total."""
        return not self.marks

    def is_blank(self, typed: str) -> bool:
        return is_blank(typed)

    @abstractmethod
    def box(self) -> Hashable:
        """What a candidate wrote their answer against. A regrade cannot change it."""

    # An exam stores once what candidates' items have in common, and a row of values for each candidate.

    @abstractmethod
    def shared(self) -> Hashable:
        """Equal for items of this kind that differ only in ``own_values``."""

    @abstractmethod
    def own_values(self) -> list[str]: ...

    @abstractmethod
    def with_values(self, values: Sequence[str]) -> Self: ...

    @abstractmethod
    def without_values(self) -> Self: ...


@record()
class KeyedItem(BaseItem):
    automatic: ClassVar[bool] = True

    @abstractmethod
    def read(self, typed: str, decimal_mark: str | None = None) -> Decimal | str:
        """What ``typed`` means. Raises ``UnreadableAnswer``, with a message for the student."""

    @abstractmethod
    def key(self) -> Decimal | str:
        """The model answer, as ``read`` would give it."""

    def key_to_type(self) -> Decimal | str:
        """The model answer as ``key.csv`` gives it. Handed back in a spreadsheet, it earns full marks."""
        return self.key()
