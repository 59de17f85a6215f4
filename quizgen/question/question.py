"""The ``q`` that a template is written with.

The same template function runs to draw a variant, to lay out its pages, and to mark a script. Each
of those has its own subclass; this class is the interface that authors see.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quizgen.items.number.tolerance import in_figures
from quizgen.question.draws import Draw
from quizgen.question.expression_keys import SymbolRanges
from quizgen.question.formulas import Scope, as_number
from quizgen.question.keys import Option, Options
from quizgen.question.lab import Condition
from quizgen.question.matching import matching
from quizgen.question.page import Page

Computed = float | str | Callable[[], float]
"""A value, a formula, or a function. A function is called only if needed, and may fail."""


@dataclass(frozen=True, slots=True)
class Slip:
    """A slip that keeps a ``share`` (0 to 1) of the item's marks. A bare value keeps none.

    ``within`` is a tolerance of its own, such as ``"10%"``: about the key itself, that pays for a near miss.
    """

    value: Computed
    share: float = 0.0
    within: str = ""


Slips = Mapping[str, Computed | Slip]
OptionSlips = Mapping[str, Option | Options | Slip]
Methods = Mapping[str, Computed]
Bounds = tuple[float | None, float | None]
"""The least and the most that an answer can be. ``None`` leaves that end open."""


def evaluate(route: Computed | Slip) -> float | None:
    """The value that a slip or another method leads to, or ``None`` where it leads to none."""
    if type(route) is float:
        return route if math.isfinite(route) else None
    source = route.value if isinstance(route, Slip) else route
    try:
        value = source() if callable(source) else source
    except (ArithmeticError, ValueError):
        return None
    if isinstance(value, complex):
        return None
    number = as_number(value, "a slip or a method")
    return number if math.isfinite(number) else None


def within(value: float, bounds: Bounds) -> bool:
    low, high = bounds
    return (low is None or value >= low) and (high is None or value <= high)


def to_figures(value: float, figures: int) -> float:
    return float(in_figures(value, figures)) if math.isfinite(value) else value


class Question(Page, ABC):
    _scope: Scope
    _seed: int
    open = False
    """True on an open paper, where steps have no boxes. It can change the wording, and nothing else."""

    @abstractmethod
    def given(
        self,
        name: str,
        draw: Draw | float | str | Sequence[float],
        unit: str = "",
        *,
        hidden: bool = False,
        look_up: bool = False,
        symbol: str = "",
    ) -> Any:
        """An input: drawn by ``between`` or ``one_of``, or a fixed number, word or list of numbers.

        A ``hidden`` input is never printed as a number; it shapes a plot, a table or the wording.
        Nor is one that students ``look_up``, in the data sheet or in tables of their own.
        ``symbol`` is its form in the working of a formula, in LaTeX.
        """

    @abstractmethod
    def let(
        self, name: str = "", value: float | str = math.nan, unit: str = "", /, **values: float | str
    ) -> Any:
        """Name intermediate values, which carry no marks, for later text and formulas.

        ``let(n=3, soil="clay")`` names pure numbers and words. ``let("A", "pi*d^2/4", "mm^2", symbol="A_s")``
        names one number or formula with its unit, and returns its value.
        """

    @abstractmethod
    def require(self, condition: bool | str, reason: str = "") -> None:
        """Draw again unless ``condition`` holds, which can be a formula. Marking ignores requirements."""

    @abstractmethod
    def part(self, markdown: str = "") -> None:
        """Start the next part: (a), (b), …"""

    @abstractmethod
    def subpart(self, markdown: str = "") -> None:
        """Start the next part within the present one: (i), (ii), …"""

    def hint(self, markdown: str, *, item: str = "") -> None:
        """Give the present part its first hint in practice: one sentence of principle.

        With ``item``, the hint is for that earlier item alone. No paper or crib prints a hint, and marking
        ignores it.
        """

    @abstractmethod
    def answer(
        self,
        name: str,
        value: float | str,
        unit: str = "",
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        slips: Slips | None = None,
        also: Methods | None = None,
        tolerance: str | None = None,
        chart: bool = False,
        constant: bool = False,
        step: bool = False,
        either_sign: bool = False,
        bounds: Bounds | None = None,
        symbol: str = "",
        accept: Condition | None = None,
        unit_required: bool = False,
        direction: bool = False,
    ) -> float:
        """A numeric item. Returns the model value, or **the student's** while a script is marked.

        ``value`` can be a formula over earlier names with their units, such as ``"F/A"``. It then writes
        its own working, after any that is given.

        Compute later answers from this one's name or from what it returns, and errors are carried forward.

        ``ask`` labels the answer box. ``slips`` maps feedback to the value that a mistake gives, and
        ``also`` maps other accepted methods to theirs. ``tolerance`` is like ``"5%"``, ``"0.5 mm"``,
        ``"3 sf"`` or ``"2 dp"``. A ``chart`` reading gets 5% unless told otherwise, and lends its
        band to what depends on it when it is left blank. ``constant`` tells ``quizgen check`` that
        the answer is meant to vary little.

        A ``step`` has no box on an open paper, and its marks go to the result that it leads to.

        A carried value goes to a person if its sign is not the key's. ``either_sign`` lifts that rule,
        and ``bounds``, such as ``(0, 1)`` or ``(1, None)``, takes its place.

        A ``direction`` is an angle that wraps at a whole turn. Its band is 1° unless told otherwise.

        In a design, ``accept`` is a condition such as ``"P/B^2 <= q"``, or a function of the answer. Any
        value that meets it is right, and ``value`` is the crib's example. With ``unit_required`` the unit
        is not printed, and a bare number earns half.
        """

    @abstractmethod
    def measured(
        self,
        name: str,
        low: float,
        high: float,
        unit: str = "",
        *,
        marks: float = 0,
        ask: str = "",
        sample: float | None = None,
        symbol: str = "",
    ) -> float:
        """A box for the student's own reading. Returns it while a script is marked, and otherwise a sample.

        Later answers are marked on that reading alone. One outside ``low`` to ``high`` goes to a person,
        with the answers that are worked from it. ``sample`` is the crib's reading, in place of a drawn one.
        """

    def match(
        self,
        name: str,
        pairs: Mapping[str, str],
        others: Sequence[str] = (),
        *,
        marks: float,
        ask: str = "",
        working: str = "",
    ) -> None:
        """A table of prompts, each to be matched with its option. ``others`` are options that match none.

        The rows are the choices ``name_1``, ``name_2`` and so on, and share ``marks`` equally.
        """
        rows, options = matching(name, pairs, others, marks, self._seed)
        if ask:
            self.text(ask)
        self.table(["", ""], [(row.prompt, f"[[{row.name}]]") for row in rows])
        for row in rows:
            worked = working if row is rows[-1] else ""
            self.choice(row.name, row.right, options, marks=row.marks, ask=row.prompt, working=worked)

    @abstractmethod
    def choice(
        self,
        name: str,
        value: Option | bool,
        options: Options = ("yes", "no"),
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        judges: str | Sequence[str] = (),
        shuffle: bool = False,
        show: int | None = None,
        slips: OptionSlips | None = None,
    ) -> None:
        """An item answered with one of ``options``; ``True`` is the first and ``False`` the second.

        ``judges`` names the earlier answers that it passes a verdict on: it earns marks only beside them.
        ``shuffle`` gives each variant its own order. ``show`` samples that many, with the right one.
        ``slips`` maps feedback to the options that get it, when wrongly chosen or missed.
        """

    @abstractmethod
    def select(
        self,
        name: str,
        right: Option | Options,
        wrong: Option | Options,
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        show: int | None = None,
        slips: OptionSlips | None = None,
    ) -> None:
        """An item with several right options, shuffled among wrong ones. ``show`` samples that many.

        ``slips`` is as for ``choice``.
        """

    @abstractmethod
    def word(
        self,
        name: str,
        accepted: str | Sequence[str],
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        match_case: bool = False,
        slips: Mapping[str, str | Slip] | None = None,
    ) -> None:
        """An item answered with a word. Case and spaces are forgiven, and a near miss goes to a person.

        With ``match_case``, capital letters count. ``slips`` maps feedback to a wrong word or a ``Slip``.
        """

    @abstractmethod
    def expression(
        self,
        name: str,
        formula: str,
        ranges: SymbolRanges,
        *,
        marks: float,
        ask: str = "",
        working: str = "",
        unit: str = "",
        also: str | Sequence[str] = (),
        whole: str | Sequence[str] = (),
        up_to_constant: str = "",
    ) -> None:
        """An item answered with a formula. It must equal ``formula`` over the ``ranges`` of its symbols.

        A range can end with its symbol's unit, and ``unit`` is the answer's. ``also`` gives other accepted
        formulas, and ``whole`` names the symbols that are whole numbers. With ``up_to_constant``, an answer
        may differ by anything that is free of that symbol, as an integral does.
        """

    @abstractmethod
    def prose(
        self,
        name: str,
        rubric: Mapping[str, float],
        *,
        marks: float | None = None,
        ask: str = "",
        working: str = "",
    ) -> None:
        """A description, sketch or derivation, which a person marks. ``rubric`` maps points to marks.

        The item is worth all its points, unless ``marks`` says that fewer of them make a full answer.
        """

    @abstractmethod
    def printed(
        self, name: str, value: float | str, unit: str = "", *, figures: int = 3, symbol: str = ""
    ) -> float:
        """A result that the paper states ("show that…"). Returns it as printed, whatever came before."""

    def _shown_scope(self) -> Scope:
        return self._scope


def scope_of(q: Question) -> Scope:
    """The names that formulas can use at this point of the run."""
    return q._shown_scope()
