"""A question on its way in: what any source's reader makes, and the writer turns into Markdown."""

import math
import random
import re
import unicodedata
from dataclasses import dataclass, field
from itertools import count, product
from typing import Literal

from quizgen.algebra.statistical import STATISTICAL
from quizgen.algebra.tree import FUNCTIONS
from quizgen.importing.losses import LeftOut, Loss, Reason
from quizgen.importing.terms import Case, Cell, Term, number, written

_FIRST_GAP, _FIRST_BOX = 0xF0000, 0x100000
GAP_SLOT = re.compile("[\U000f0000-\U000ffffd]")
"""In a draft's text, one private character stands for each gap, so that no conversion can alter it."""
BOX_SLOT = re.compile("[\U00100000-\U0010fffd]")

_RESERVED = {*FUNCTIONS, *STATISTICAL, "pi", "and", "or", "deg", "log", "is", "gives"}
_MOST_CASES = 100


@dataclass(frozen=True, slots=True)
class Gap:
    """A value in the text. With no ``figures`` it is printed as fully as its marking needs."""

    term: Term
    figures: int = 0


@dataclass(slots=True, eq=False)
class Table:
    """Inputs that are drawn together, as one row."""

    columns: dict[str, list[Cell]]
    hidden: set[str] = field(default_factory=set)
    keys: set[str] = field(default_factory=set)
    """The columns that hold the source's stored answers."""

    def rows(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))


@dataclass(frozen=True, slots=True)
class Response:
    """A number that the source gives marks or feedback for. With no ``value`` it is any number."""

    value: Term | None
    share: float
    tolerance: Term = field(default_factory=lambda: number(0))
    kind: Literal["absolute", "relative", "geometric"] = "absolute"
    feedback: str = ""


@dataclass(frozen=True, slots=True)
class Option:
    text: str
    share: float
    feedback: str = ""
    right_if: Term | None = None
    """In a folded family, the rows in which it is right."""
    layout: tuple[str, ...] = ()
    """Its text as blocks that keep the source's lines. A box's option has them only if they are printed."""
    needs_lines: bool = False
    """Whether it would mean something else on one line, as a program or its output does."""


@dataclass(slots=True)
class Box:
    marks: float
    name: str = field(default="", kw_only=True)
    """The source's name for it, until the writer settles one."""


@dataclass(slots=True)
class NumberBox(Box):
    responses: list[Response]
    """The first that matches is the one that counts."""
    unit: str = ""
    unit_required: bool = False
    accept: Term | None = None
    """The condition for full marks, in place of a band. ``answer_input`` names the boxes in it."""


@dataclass(slots=True)
class ChoiceBox(Box):
    options: list[Option]
    several: bool = False
    shuffle: bool = False


@dataclass(slots=True)
class WordBox(Box):
    accepted: list[str]
    """Plain text."""
    cased: bool = False
    slips: list[Option] = field(default_factory=list)


@dataclass(slots=True)
class ExpressionBox(Box):
    formula: Term
    ranges: dict[str, tuple[float, float]]


@dataclass(slots=True)
class MatchBox(Box):
    pairs: list[tuple[str, str]]
    """Each prompt with its right option. A distractor has no prompt."""


@dataclass(slots=True)
class ProseBox(Box):
    pass


@dataclass(frozen=True, slots=True)
class Block:
    """A paragraph, list or table of Markdown. A ``part`` or a ``subpart`` starts with it."""

    kind: Literal["text", "part", "subpart", "crib"]
    text: str
    label: str = ""


@dataclass(slots=True)
class Draft:
    name: str
    """The source's name for the question."""
    topic: str = ""
    file: str = ""
    blocks: list[Block] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """Of the inputs that have one."""
    gaps: list[Gap] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    examples: list[dict[int, float]] = field(default_factory=list)
    """For each row of its one table, the answers that the source stores, by the place of their box."""
    pictures: dict[str, bytes] = field(default_factory=dict)
    losses: list[Loss] = field(default_factory=list)
    left_out: Loss | None = None
    names: set[str] = field(default_factory=set)

    def lose(self, reason: Reason, *values: object) -> None:
        if (loss := Loss(reason, values)) not in self.losses:
            self.losses.append(loss)

    def add(self, texts: list[str], *, crib: bool = False) -> None:
        self.blocks += (Block("crib" if crib else "text", text) for text in texts if text.strip())

    def gap(self, term: Term, figures: int = 0) -> str:
        """The slot that stands for this value in a text."""
        if (gap := Gap(term, figures)) not in self.gaps:
            if len(self.gaps) >= 2000:
                raise LeftOut(Reason.TOO_LARGE, "values in its text")
            self.gaps.append(gap)
        return chr(_FIRST_GAP + self.gaps.index(gap))

    def box(self, box: Box) -> str:
        """The slot that stands for this box in a text."""
        if len(self.boxes) >= 200:
            raise LeftOut(Reason.TOO_LARGE, "answer boxes")
        self.boxes.append(box)
        return chr(_FIRST_BOX + len(self.boxes) - 1)

    def gap_at(self, slot: str) -> Gap:
        return self.gaps[ord(slot) - _FIRST_GAP]

    def box_at(self, slot: str) -> Box:
        return self.boxes[ord(slot) - _FIRST_BOX]

    def claim(self, wanted: str) -> str:
        """A name that a formula can use, as near to ``wanted`` as is free."""
        plain = unicodedata.normalize("NFKD", wanted).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall("[A-Za-z0-9]+", plain))[:40] or "x"
        stem = stem if stem[0].isalpha() else f"x{stem}"
        tries = (stem if place == 1 else f"{stem}_{place}" for place in count(1))
        name = next(name for name in tries if name not in self.names and name not in _RESERVED)
        self.names.add(name)
        return name

    def cases(self) -> list[Case]:
        """Every draw that there can be, or a seeded sample of them that holds each table's ends."""
        tables = [table.rows() for table in self.tables]
        if len(tables) == 1 and len(tables[0]) <= 20 * _MOST_CASES:
            return list(tables[0])
        if math.prod(map(len, tables)) <= _MOST_CASES:
            draws = list(product(*tables))
        else:
            chance = random.Random(0)
            draws = [tuple(chance.choice(rows) for rows in tables) for _ in range(_MOST_CASES)]
            draws += [tuple(chance.choice((rows[0], rows[-1])) for rows in tables) for _ in range(20)]
        return [{name: value for row in rows for name, value in row.items()} for rows in draws]


def answer_input(place: int) -> str:
    """How a condition names what was typed in the box at ``place``."""
    return f"@{place}"


def described(case: Case) -> str:
    return ", ".join(f"{name} = {written(value)}" for name, value in case.items()) or "it is drawn"
