"""An item that is answered with a number, and matched within a band."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import field
from decimal import Decimal
from typing import ClassVar

from quizgen.items.base import KeyedItem
from quizgen.items.mark_step import can_share_out, share_out
from quizgen.items.number.precision import USUAL, needed
from quizgen.items.number.reading import read_answer
from quizgen.items.number.required_unit import read_with_hidden_unit
from quizgen.items.number.tolerance import DEFAULT, Tolerance
from quizgen.items.prose import Point
from quizgen.records import record
from quizgen.units.conversion import convert, pretty


@record()
class Route:
    """Another accepted method, or a slip, and the value that it leads to."""

    text: str
    """Markdown: the method's name, or the slip's feedback."""
    value: Decimal
    share: float
    """Of the item's marks."""
    within: Tolerance | None = None
    """A slip's own band, if it reaches further than the item's."""
    filled: str = ""
    """``text`` with this variant's values in its gaps, if it has any. ``text`` still names the slip."""

    @property
    def words(self) -> str:
        """What is printed for it."""
        return self.filled or self.text


@record()
class Number(KeyedItem):
    kind: ClassVar[str] = "number"
    noun: ClassVar[str] = "Number"

    unit: str = ""
    value: Decimal = Decimal(0)
    tolerances: tuple[Tolerance, ...] = ()
    """Those that the template or the paper set; an answer within any of them matches."""
    chart: bool = False
    constant: bool = False
    methods: tuple[Route, ...] = ()
    slips: tuple[Route, ...] = ()
    step: bool = False
    """On the way to a result. An open paper has no box for it."""
    steps: tuple["Number", ...] = ()
    """On an open paper, the steps whose marks it carries. The ``marks`` of each are a share of its own."""
    states_precision: bool = False
    """Its box says what it needs, where that is not three figures. In a format-1 exam none does."""
    lent: tuple[Tolerance, ...] = ()
    """What unboxed chart readings add to its band, in a copy for showing. They leave its precision."""
    condition: str = field(default="", kw_only=True)
    """In a design, what makes any value right, as the crib states it. ``value`` is then one example."""
    unit_required: bool = field(default=False, kw_only=True)
    """The unit is not printed, and the student must give it."""
    direction: bool = field(default=False, kw_only=True)
    """It is an angle that wraps, so answers that differ by whole turns are the same."""

    def band(self, value: Decimal | None = None) -> tuple[Decimal, Decimal]:
        """The answers that match ``value``, by default the model value."""
        centre = self.value if value is None else value
        if len(self.tolerances) < 2 and not self.lent:
            return (self.tolerances[0] if self.tolerances else DEFAULT).band(centre)
        every = (*(self.tolerances or (DEFAULT,)), *self.lent)
        lows, highs = zip(*(tolerance.band(centre) for tolerance in every), strict=True)
        return min(lows), max(highs)

    def matches(self, answer: Decimal, value: Decimal | None = None) -> bool:
        low, high = self.band(value)
        return low <= (self.wrapped(answer, value) if self.direction else answer) <= high

    def wrapped(self, angle: Decimal, near: Decimal | None = None) -> Decimal:
        """``angle`` moved by whole turns to lie as ``near`` as it can, by default to the model value."""
        turn = convert(Decimal(1), "rev", self.unit).quantize(Decimal("1e-12")).normalize()
        turns = ((angle - (self.value if near is None else near)) / turn).to_integral_value()
        return angle - turns * turn if 0 < abs(turns) < 1000 else angle

    def is_a_turn_out(self, answer: Decimal) -> bool:
        """Whether an angle in degrees would be right as a direction, as 225° is for −135°."""
        within_a_turn = pretty(self.unit) == "°" and max(abs(answer), abs(self.value)) <= 360
        return within_a_turn and self.wrapped(answer) != answer and self.accepts(self.wrapped(answer))

    def accepts(self, answer: Decimal) -> bool:
        """Whether ``answer`` matches the model value or another accepted method."""
        return self.matches(answer) or any(self.matches(answer, method.value) for method in self.methods)

    def precision(self) -> Tolerance:
        """What a candidate is asked to write it to."""
        return needed(self.tolerances, self.value) if self.states_precision else USUAL

    def live_slips(self) -> tuple[Route, ...]:
        """The slips that this variant can tell from a right answer."""
        return tuple(slip for slip in self.slips if slip.within or not self.accepts(slip.value))

    @property
    def rubric(self) -> tuple[Point, ...]:
        """For a person who marks an open paper's working: a point for each step, and one for the result."""
        if not self.steps:
            return ()
        marks = [round(step.marks * self.marks, 2) for step in self.steps]
        marks.append(round(self.marks - sum(marks), 4))
        if can_share_out(len(marks), self.marks, self.mark_step):
            marks = list(share_out(marks, self.marks, self.mark_step))
        asks = (step.ask or step.name.replace("_", " ") for step in (*self.steps, self))
        return tuple(map(Point, asks, marks))

    def read(self, typed: str, decimal_mark: str | None = None) -> Decimal:
        if self.unit_required:
            answer = read_with_hidden_unit(typed, self.unit, decimal_mark)
        else:
            answer = read_answer(typed, self.unit, decimal_mark=decimal_mark)
        return self.wrapped(answer) if self.direction else answer

    @property
    def printed_unit(self) -> str:
        """The unit that stands beside its box."""
        return "" if self.unit_required else self.unit

    def spelling(self, value: float) -> str:
        """``value`` as a student who obeys the box types it."""
        return f"{value:.15g} {self.unit}" if self.unit_required else f"{value:.15g}"

    def key(self) -> Decimal:
        return self.value

    def box(self) -> Hashable:
        return self.kind, self.unit, self.unit_required

    def shared(self) -> Hashable:
        return (
            *(self.kind, self.label, self.name, self.marks, self.ask, self.unit, self.tolerances),
            *(self.chart, self.constant, self.step, self.states_precision, len(self.methods)),
            *(self.condition, self.unit_required, self.direction),
            *(
                (route.text, route.share, route.within, route.filled)
                for route in (*self.methods, *self.slips)
            ),
            *(step.shared() for step in self.steps),
        )

    def own_values(self) -> list[str]:
        """The model value, then those of the other methods, the slips and the steps."""
        values = [str(self.value), *(str(route.value) for route in (*self.methods, *self.slips))]
        for step in self.steps:
            values += step.own_values()
        return values

    def with_values(self, values: Sequence[str]) -> "Number":
        return self._filled(map(Decimal, values))

    def without_values(self) -> "Number":
        return self.with_values("0" * len(self.own_values()))

    def _filled(self, numbers: Iterator[Decimal]) -> "Number":
        value = next(numbers)
        methods = _with_next(self.methods, numbers) if self.methods else ()
        slips = _with_next(self.slips, numbers) if self.slips else ()
        steps = tuple(step._filled(numbers) for step in self.steps) if self.steps else ()
        # Spelt out, since this runs for every item of a year group and replace() takes three times as long.
        return Number(
            self.label, self.name, self.marks, self.ask, self.unit, value,
            self.tolerances, self.chart, self.constant, methods, slips, self.step, steps,
            self.states_precision, mark_step=self.mark_step,
            condition=self.condition, unit_required=self.unit_required, direction=self.direction,
        )  # fmt: skip


def _with_next(routes: tuple[Route, ...], numbers: Iterator[Decimal]) -> tuple[Route, ...]:
    return tuple([Route(own.text, next(numbers), own.share, own.within, own.filled) for own in routes])
