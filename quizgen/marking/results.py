"""What marking gives back."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from hashlib import blake2b
from typing import Literal, NamedTuple, Self

from quizgen.items import Item
from quizgen.language.reasons import Reason, in_english, worded
from quizgen.records import record

Verdict = Literal["correct", "carried", "slip", "wrong", "blank", "unreadable", "review"]


@record(slots=False)
class Mistake:
    """The cause of a wrong answer: a slip that the template names, or one that the marker has found."""

    id: str
    """The same mistake in the same item has one ID for the whole class."""
    said: tuple[Reason, ...]
    """What the mistake is. These words are the same for the whole class, and hold no number of the key's."""
    inferred: bool = False
    """The template does not name it."""
    caveats: tuple[Reason, ...] = ()
    """Why this one answer may have another cause."""
    working: str = ""
    """Markdown: the formula with the mistake in it. Hold it back wherever working is held back."""
    comment: str = ""
    """Plain text, from the lecturer who priced the mistake for the class."""
    priced: bool = False
    """The lecturer has set its share for the class."""
    formula: str = ""
    """The formula with the mistake in it, as a template would write it for a named slip."""

    @classmethod
    def of(cls, template: str, item: Item, cause: str, said: tuple[Reason, ...], *, inferred: bool) -> Self:
        """The mistake that ``cause`` stands for in this item, whichever candidate made it."""
        return cls(_mistake_id(template, item.label, item.name, cause), said, inferred)

    @property
    def is_doubtful(self) -> bool:
        """The match may be an accident: it was inferred or is a loose one, and nobody has priced it."""
        return (self.inferred or bool(self.caveats)) and not self.priced

    @property
    def text(self) -> str:
        """Markdown, in English."""
        return in_english(self.said + self.caveats)

    def worded(self) -> str:
        """Markdown, in the language that is being spoken."""
        return worded(self.said + self.caveats)


def item_id(item: Item) -> str:
    """The question's number and the item's name, which stay the same where candidates' labels differ."""
    return _item_id(item.label, item.name)


def _item_id(label: str, name: str) -> str:
    number = label[: len(label) - len(label.lstrip("0123456789"))]
    return re.sub(r"[^\w-]+", "_", f"{number}-{name}" if number else name)


@lru_cache(maxsize=4096)
def _mistake_id(template: str, label: str, name: str, cause: str) -> str:
    digest = blake2b(f"{template}/{name}/{cause}".encode(), digest_size=3).hexdigest()
    return f"{_item_id(label, name)}-{digest}"


@record(slots=False)  # With slots, a class's marks would be slow to pass between processes.
class ItemMark:
    item: str
    """The label on the paper."""
    typed: str
    read: Decimal | str | None
    """The number in the unit asked for, or the option chosen."""
    verdict: Verdict
    marks: float
    max: float
    reasons: tuple[Reason, ...] = ()
    mistake: Mistake | None = None
    readings: tuple[str, ...] = ()
    """The ways in which an ambiguous answer can be read."""
    by_person: bool = False
    """A person gave the marks. All of them read as ``correct``, some as ``slip``, none as ``wrong``."""
    working: tuple[str, ...] = ()
    """The names of the uploads or scanned pages that went with the answer."""
    stale: bool = False
    """The answer has changed since that person saw it. Their marks stand, but the total is not final."""
    handwriting: tuple[str, ...] = ()
    """The names of the scanned crops that the answer was read from."""
    unseen: bool = False
    """No person has looked at this place on the answer sheet."""
    option_slips: tuple[str, ...] = ()
    """The pieces of feedback that ``slip`` joins for options, without the letters, which vary in a class."""
    own_value: Decimal | None = None
    """What a number comes to from the student's own wrong values, if it rests on any. It is working."""
    is_reading: bool = False
    """It is the student's own measurement, which can wait for a person although it carries no marks."""

    @property
    def reason(self) -> str:
        """Plain text, written for the student, in English."""
        return in_english(self.reasons) if self.reasons else ""

    @property
    def slip(self) -> str:
        """The words for its mistake, in Markdown."""
        return self.mistake.text if self.mistake else ""

    def without_working(self) -> "ItemMark":
        """The mark for a student who may not see working: no changed formula, and no value but their own."""
        mistake = self.mistake and replace(self.mistake, working="", formula="")
        return replace(self, mistake=mistake, own_value=None)

    @property
    def unexplained(self) -> bool:
        """It is wrong, and neither the template nor a person accounts for it. The search may."""
        inferred = self.mistake and self.mistake.inferred and not self.mistake.priced
        return self.verdict == "wrong" or (self.verdict == "slip" and bool(inferred))

    @property
    def slips(self) -> tuple[str, ...]:
        """The feedback of each slip that was made, for counting."""
        return (self.option_slips or (in_english(self.mistake.said),)) if self.mistake else ()

    @property
    def pending(self) -> bool:
        """Waiting for a person: its marks are not yet known, and are not a zero."""
        return self.verdict in ("review", "unreadable") and (self.max > 0 or self.is_reading)

    @property
    def lacks_page(self) -> bool:
        """It waits for a page of the answer sheet that has not been scanned."""
        return self.pending and self.unseen and not self.handwriting


@dataclass(frozen=True, slots=True)
class QuestionMarks:
    items: tuple[ItemMark, ...]
    attempted: bool
    counted: bool = True
    """False for an optional question that is not among the candidate's best."""
    followed: bool = True
    """Its template was run. Otherwise only the stored key was there to mark by."""

    @property
    def total(self) -> float:
        return round(sum(item.marks for item in self.items), 4)

    @property
    def max(self) -> float:
        return round(sum(item.max for item in self.items), 4)

    @property
    def unmarked(self) -> float:
        return round(sum(item.max for item in self.items if item.pending), 4)


@dataclass(frozen=True, slots=True)
class ScriptMarks:
    candidate: str
    questions: tuple[QuestionMarks, ...]
    total: float
    max: float
    unmarked: float
    """The most that a person's marking can still add to the total."""
    holds: tuple[str, ...] = ()
    """Why the total may yet move, other than the items that wait for a person."""

    @property
    def final(self) -> bool:
        """Nothing is left that could move the total. Every page and file that says "final" asks here."""
        return not (self.unmarked or self.holds)

    @property
    def lacks_page(self) -> bool:
        """The total leaves out the answers on a missing page, so no export gives it as a mark."""
        return not self.final and any(item.lacks_page for item in self.items)

    @property
    def items(self) -> Iterator[ItemMark]:
        return (item for question in self.questions for item in question.items)


@dataclass(frozen=True, slots=True)
class Marks:
    """A class's marks."""

    scripts: tuple[ScriptMarks, ...]
    absent: tuple[str, ...]
    """Candidates with no script. They have no mark, which is not a mark of zero."""
    notices: tuple[str, ...] = ()
    adjusted: tuple["Adjusted", ...] = ()
    """The students whose result is not simply their script's total, or their absence."""
    unmatched: tuple[str, ...] = ()
    """The scripts that are on unnamed papers, and are nobody's yet."""


class Adjusted(NamedTuple):
    """A student's result after any late penalty and circumstances."""

    candidate: str
    mark: float | None
    """It is None if the work is excused or deferred."""
    set_aside: str
    """It is "excused", "deferred" or empty."""
    why: str
    """What was done, in sentences. It leaves out the reasons, which can be private."""
