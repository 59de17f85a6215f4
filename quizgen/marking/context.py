"""What is known of a question's earlier items while its later ones are judged."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from quizgen.items import Item, Number
from quizgen.language.reasons import Reason, because, quoted
from quizgen.marking.carry import Carry, Own, Path, Trust
from quizgen.marking.mistakes.classmates import Classmates
from quizgen.marking.mistakes.repeats import Error
from quizgen.marking.mistakes.search import Search
from quizgen.marking.results import Mistake, Verdict
from quizgen.question.variant import Variant

NO_TEMPLATE = because("no_template")
CANNOT_GO_ON = because("cannot_go_on")
_ROUNDING = Decimal("0.005")


class Finding(NamedTuple):
    """The verdict on one item."""

    verdict: Verdict
    share: float = 0.0
    reasons: tuple[Reason, ...] = ()
    mistake: Mistake | None = None
    standing: Trust = Trust.ACCEPTED
    option_slips: tuple[str, ...] = ()
    own_value: Decimal | None = None


CORRECT = Finding("correct", 1.0)


@dataclass(slots=True)
class MarkingContext:
    variant: Variant
    carry: Carry | None
    """Missing when the stored key alone is used."""
    carried_share: float
    rules: int
    method_share: float
    classmates: Classmates
    search: Search | None
    """Missing when the rules look for no unnamed mistakes, or the stored key alone is used."""
    blank: list[Number] = field(default_factory=list)
    """Numbers that were not written down, among them an open paper's steps."""
    unread: list[Number] = field(default_factory=list)
    own: list[Own] = field(default_factory=list)
    written: dict[str, Decimal] = field(default_factory=dict)
    """The numbers as they were read, by name."""
    charged: dict[str, str] = field(default_factory=dict)
    """The label of the item at which each named slip first cost marks, by its feedback."""
    errors: list[Error] = field(default_factory=list)
    """The wrong numbers that have cost marks."""
    formula_errors: dict[tuple[Reason, ...], str] = field(default_factory=dict)
    """The label of the expression at which each mistake first cost marks, by its words."""
    hindsight: dict[str, tuple[Reason, ...]] = field(default_factory=dict)
    """What a later answer has shown of an earlier one, by the earlier one's label."""
    settled: set[str] = field(default_factory=set)
    """The names of the unread numbers that a person has marked without reading them."""
    vouched: set[str] = field(default_factory=set)
    """The names of the numbers to which a person gave full marks."""

    def labels(self, names: Iterable[str]) -> tuple[str, ...]:
        wanted = set(names)
        return tuple(item.label for item in self.variant.items if item.name in wanted)

    def causes(self, path: Path) -> tuple[str, ...]:
        """The labels of the wrong answers that the path rests on."""
        return self.labels(path.causes)

    def follows(self, path: Path) -> Finding:
        if not path.standing:
            return CORRECT
        reasons = because("follows", labels=self.causes(path))
        return Finding("carried", self.carried_share, reasons, standing=path.standing)

    def worked_from(self, path: Path) -> tuple[Reason, ...]:
        return because("worked_from", labels=self.causes(path)) if path.standing else ()

    def suspect(self, path: Path, code: str = "far_out") -> Finding:
        """A referral of what follows from the path, for the reason with this code."""
        if code == "far_out" and len(set(path.causes)) > 1:
            code = "some_far_out"
        return Finding("review", reasons=because(code, labels=self.causes(path)), standing=Trust.WILD)

    def waits_for(self, unread: Iterable[Number]) -> Finding:
        names = {item.name for item in unread}
        code = "rests_on_unread" if names <= self.settled else "waits"
        return Finding("review", reasons=because(code, labels=self.labels(names)))

    def named(self, item: Item, feedback: str) -> Mistake:
        """A slip that the template names."""
        numbers = (item, *item.steps) if isinstance(item, Number) else ()
        words = (slip.words for number in numbers for slip in number.slips if slip.text == feedback)
        return Mistake.of(
            self.variant.template, item, feedback, quoted(next(words, feedback)), inferred=False
        )

    def with_option_slips(self, found: Finding, item: Item, slips: Sequence[tuple[str, str]]) -> Finding:
        """``found`` with the feedback of the options that were misjudged. The verdict and the marks stay."""
        if not slips:
            return found
        pieces = tuple(dict.fromkeys(feedback for _, feedback in slips))
        told = " ".join(f"{option}\xa0{feedback}" for option, feedback in slips)
        mistake = replace(self.named(item, " ".join(sorted(pieces))), said=quoted(told))
        return found._replace(mistake=mistake, option_slips=pieces)

    def waiting(self, item: Item) -> Finding | None:
        """A wait for the unreadable answers that the item depends on, if there are any."""
        unread = [other for other in self.unread if self.carry and self.carry.depends(item.name, other.name)]
        return self.waits_for(unread) if unread else None

    def is_the_key(self, name: str) -> bool:
        """Whether the number that was written is the key, to three figures."""
        key = self.variant.number(name).value
        return abs(self.written[name] - key) <= abs(key) * _ROUNDING

    def may_be_carried(self) -> bool:
        return bool(self.unread) or not all(map(self.is_the_key, self.written))
