"""What is known of a question's earlier items while its later ones are judged."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from quizgen.errors import listed
from quizgen.items import Item, Number
from quizgen.marking.carry import Carry, Own, Path, Trust
from quizgen.marking.results import Verdict
from quizgen.question.variant import Variant

NO_TEMPLATE = "This may follow from your earlier values, so a person will look at it."
CANNOT_GO_ON = "The method cannot go on from your earlier values, so a person will look at this."
FAR_OUT = "which is far out"
_ROUNDING = Decimal("0.005")


class Finding(NamedTuple):
    """The verdict on one item."""

    verdict: Verdict
    share: float = 0.0
    reason: str = ""
    slip: str = ""
    standing: Trust = Trust.ACCEPTED
    option_slips: tuple[str, ...] = ()

    def with_slips(self, slips: Sequence[tuple[str, str]]) -> "Finding":
        """With the feedback of the options that were misjudged. The verdict and the marks stay."""
        told = " ".join(f"{option}\xa0{feedback}" for option, feedback in slips)
        return self._replace(slip=told, option_slips=tuple(dict.fromkeys(each for _, each in slips)))


CORRECT = Finding("correct", 1.0)


@dataclass(slots=True)
class MarkingContext:
    variant: Variant
    carry: Carry | None
    """Missing when the stored key alone is used."""
    carried_share: float
    rules: int
    blank: list[Number] = field(default_factory=list)
    """Numbers that were not written down, among them an open paper's steps."""
    unread: list[Number] = field(default_factory=list)
    own: list[Own] = field(default_factory=list)
    written: dict[str, Decimal] = field(default_factory=dict)
    """The numbers as they were read, by name."""
    charged: dict[str, str] = field(default_factory=dict)
    """The label of the item at which each named slip first cost marks, by its feedback."""
    vouched: set[str] = field(default_factory=set)
    """The names of the numbers to which a person gave full marks."""

    def labels(self, names: Iterable[str]) -> str:
        wanted = set(names)
        return listed((item.label for item in self.variant.items if item.name in wanted), most=None)

    def causes(self, path: Path) -> str:
        """The labels of the wrong answers that the path rests on."""
        return self.labels(path.causes)

    def follows(self, path: Path) -> Finding:
        if not path.standing:
            return CORRECT
        reason = f"Follows from your {self.causes(path)}."
        return Finding("carried", self.carried_share, reason, standing=path.standing)

    def suspect(self, path: Path, why: str = FAR_OUT) -> Finding:
        if why == FAR_OUT and len(set(path.causes)) > 1:
            why = "of which at least one is far out"
        reason = f"Follows from your {self.causes(path)}, {why}, so a person will look at this."
        return Finding("review", reason=reason, standing=Trust.WILD)

    def waits_for(self, unread: Iterable[Number]) -> Finding:
        labels = self.labels(each.name for each in unread)
        return Finding("review", reason=f"This depends on your {labels}, which a person has to read first.")

    def waiting(self, item: Item) -> Finding | None:
        """A wait for the unreadable answers that the item depends on, if there are any."""
        unread = [each for each in self.unread if self.carry and self.carry.depends(item.name, each.name)]
        return self.waits_for(unread) if unread else None

    def is_the_key(self, name: str) -> bool:
        """Whether the number that was written is the key, to three figures."""
        key = self.variant.number(name).value
        return abs(self.written[name] - key) <= abs(key) * _ROUNDING

    def may_be_carried(self) -> bool:
        return bool(self.unread) or not all(map(self.is_the_key, self.written))
