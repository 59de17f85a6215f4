"""The run of a template on a student's values: no words, no figures, no requirements."""

import math
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple

from quizgen.algebra.formula import Formula
from quizgen.items import Choice, Select
from quizgen.question import keys
from quizgen.question.draws import Draw, as_draw
from quizgen.question.expression_keys import SymbolRanges, expression_item
from quizgen.question.formulas import Declared, Scope, Unread
from quizgen.question.keys import Option, Options
from quizgen.question.lab import Condition, meets, sample_draw
from quizgen.question.question import Bounds, Computed, Methods, OptionSlips, Question, Slip, Slips, evaluate
from quizgen.question.runs.unused_results import is_unused
from quizgen.question.template import Template, stored_input
from quizgen.question.variant import Variant, unused_name

_EITHER_SIGN: Bounds = (None, None)


class Step(NamedTuple):
    """What the template computes for one item, given the values before it."""

    value: float | str
    methods: tuple[float, ...] = ()
    """The values of the other accepted methods."""
    slips: Unread | None = None
    """As the template gave them. Read them through ``Follower.slips``."""
    bounds: Bounds | None = None
    keys: tuple[str, ...] = ()
    """The right options of a selection, the accepted words, or an expression's formula."""
    accepted: bool = False
    """The value that stood in for a design meets its condition."""

    @property
    def right(self) -> object:
        """Its value by every accepted method, since each may rest on different earlier answers."""
        return (self.value, *self.methods) if self.methods else self.value


class Mistake(NamedTuple):
    """A named slip, and the value that it leads to."""

    feedback: str
    value: float
    share: float


@dataclass(slots=True)
class Call:
    """One call by which a template gives a name its value."""

    name: str
    unit: str
    symbol: str
    held: float | None
    """The number that later formulas take for the name. Words and lists leave it none."""
    formula: Formula | None = None
    is_seen: bool = False
    """The template's own code takes the value, and may go another way on another one."""
    declared: Declared | None = None
    """For an answer alone: the names before it."""
    methods: Sequence[str | float | None] = ()
    """An answer's other methods: each one's formula, or else its value."""


@dataclass(slots=True)
class Trace:
    """What one run of a template did."""

    scope: Scope
    steps: dict[str, Step] = field(default_factory=dict)
    calls: list[Call] = field(default_factory=list)
    can_replay: bool = True
    """No call failed, and the ``calls`` show every way in which an answer can affect what comes after it."""


class _Reached(BaseException):
    """Ends a run early. Not an ``Exception``, so that a template's own ``except`` cannot swallow it."""


class Follower(Question):
    """Runs one variant again and again, each time with some of its answers replaced."""

    def __init__(self, template: Template, variant: Variant) -> None:
        super().__init__(writing=False)
        self.open = variant.open
        self._write = template.write
        self.template = template
        self.variant = variant
        self._seed = variant.seed
        self._inputs = variant.inputs
        self.stated = dict(variant.printed)
        """The results that the paper prints, by name."""
        self._met: set[str] = set()
        self._truths: set[str] = set()
        self._places: dict[str, int] = {}
        self._answers: Mapping[str, float] = {}
        self._stop_at = ""
        self._found: list[Mistake] = []
        self.model: dict[str, Step] = {}
        # The model run comes first, since it fixes any printed result that the variant lacks.
        self.model_trace = self.traced({})
        self.model = self.model_trace.steps

    def follow(self, answers: Mapping[str, float]) -> dict[str, Step]:
        """Each item's step when ``answers`` stand in. If the run fails, the later items are missing."""
        return self.traced(answers).steps

    def traced(self, answers: Mapping[str, float]) -> Trace:
        """Run the template with ``answers`` standing in, and return all that it did."""
        self._answers = self.with_designs(answers)
        self._trace = trace = Trace(Scope(self.variant.edition))
        self._scope, self._steps, self._calls = trace.scope, trace.steps, trace.calls
        self._met = set()
        try:
            self._write(self)
        except Exception:
            # A student's values can break a template in any way; the marker sends what is lost to a person.
            trace.can_replay = False
        return trace

    def with_designs(self, answers: Mapping[str, float]) -> Mapping[str, float]:
        """Return ``answers`` with the student's own designs, which stand in on every run."""
        return {**self.variant.designs, **answers} if self.variant.designs else answers

    def standing_in(self, name: str, own: float) -> float:
        """Return a student's value as the template gets it.

        A whole number comes back as one, unless it is so far out that counting up to it could take hours.
        """
        model = self.model.get(name)
        if (
            model
            and isinstance(model.value, int)
            and abs(own) <= 3 * abs(model.value) + 10
            and own == int(own)
        ):
            return int(own)
        return float(own)

    def slips(self, name: str, step: Step, answers: Mapping[str, float]) -> list[Mistake]:
        """The named slips of the ``step`` that ``answers`` led to.

        A function among them may use variables that the template has since changed, as a loop does. So
        the template runs again as far as that item, and the function is called there.
        """
        if not (step.slips and any(callable(_source(slip)) for slip in step.slips.routes.values())):
            return _mistakes(step.slips)
        self._stop_at, self._found = name, []
        with suppress(_Reached):
            self.follow(answers)
        self._stop_at = ""
        return self._found

    def moved(self, name: str, factor: float) -> float:
        """Another value for an answer, about ``factor`` times the model's. A whole number stays whole."""
        value = self.model[name].value
        if isinstance(value, Integral):
            return (math.ceil if factor > 1 else math.floor)(int(value) * factor) or int(not value)
        return float(value) * factor or factor

    def with_other_inputs(self, change: float, answers: Mapping[str, float]) -> dict[str, Step]:
        """The steps when each numeric input is larger by a different share, of about ``change``."""
        stored = self._inputs
        self._inputs = {
            name: replace(each, value=each.value * (1 + change * math.sqrt(count)))
            if isinstance(each.value, int | float)
            else each
            for count, (name, each) in enumerate(stored.items(), 1)
        }
        steps = self.follow(answers)
        self._inputs = stored
        return steps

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
        stored = self._inputs.get(name)
        value = stored.value if stored else stored_input(self._inputs, name, as_draw(draw))
        self._put(name, value, unit, symbol)
        return value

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
        scope, declared = self._scope, self._scope.declared
        try:
            number = scope.number(name, value, unit)
            if not math.isfinite(number):
                raise ValueError(name)
            valued = also and scope.routes(name, also, unit)
        except Exception:
            self._trace.can_replay = False
            raise
        unread = scope.routes_when_read(name, slips, unit) if slips else None
        if name == self._stop_at:
            self._found = _mistakes(unread)
            raise _Reached
        formula = scope.definitions[name] if isinstance(value, str) else None
        call = Call(name, unit, symbol, number, formula, not is_unused(sys._getframe(1)), declared)
        methods: tuple[float, ...] = ()
        if also and valued:
            tried = list(map(_tried, valued.values()))
            methods = tuple([found for found in tried if found is not None])
            call.methods = list(map(_formula_or, also.values(), tried))
        self._steps[name] = Step(
            number, methods, unread, _EITHER_SIGN if either_sign or direction else bounds
        )
        if accept is not None:
            self._trace.can_replay = False
        if (own := self._answers.get(name)) is not None:
            call.held = number = self.standing_in(name, own)
            if accept is not None:
                accepted = meets(scope, name, number, unit, accept)
                self._steps[name] = self._steps[name]._replace(accepted=accepted)
        scope.put(name, number, unit)
        self._calls.append(call)
        return number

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
        reading = float(self.given(name, sample_draw(name, low, high, sample), unit))
        self._steps[name] = Step(reading)
        self._trace.can_replay = False
        self._put(name, value := float(self._answers.get(name, reading)), unit)
        return value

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
        self._put(name, None)
        given = keys.listed_options(name, options)
        if not self.model and keys.was_taken_as_truth(name, value, given, self.variant.items):
            self._truths.add(name)
        try:
            place = keys.place_of(name, bool(value) if name in self._truths else value, given)
        except ValueError:
            # The student's values lead to none of the options. Later items can still follow from them.
            self._steps[name] = Step("")
            return
        # The model's answer settled which options are shown.
        right = self._places.setdefault(name, place)
        if not keys.is_literal(chosen := given[place]) and isinstance(
            item := self.variant.item(name), Choice
        ):
            order = keys.choice_order(name, len(given), right, self.variant.seed, shuffle, show)
            order = keys.closing_last(order, given, item.options) if shuffle else order
            chosen = item.options[order.index(place)] if place in order else ""
        self._steps[name] = Step(chosen)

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
        if isinstance(item := self.variant.item(name), Select):
            right, wrong = keys.one_or_more(name, right), keys.one_or_more(name, wrong)
            if all(map(keys.is_literal, (*right, *wrong))):
                item = item.with_keys([str(option) for option in right])
            self._steps[name] = Step(item.key(), keys=item.right)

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
        self._put(name, None)
        words = keys.accepted_words(name, accepted)
        self._steps[name] = Step(words[0], keys=words)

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
        formulas = [formula, *([also] if isinstance(also, str) else also)]
        item = expression_item(
            name, formulas, ranges, self._shown_scope(), unit=unit, whole=whole, up_to_constant=up_to_constant
        )
        self._steps[name] = Step(item.formula, keys=(item.formula, *item.others))

    def printed(
        self, name: str, value: float | str, unit: str = "", *, figures: int = 3, symbol: str = ""
    ) -> float:
        self._met.add(key := unused_name(name, self._met))
        if key not in self.stated:
            # Only a format-1 exam lacks what it printed, and those papers rounded in binary.
            self._trace.can_replay = False
            self.stated[key] = float(f"{self._scope.number(name, value, unit):.{figures}g}")
        elif isinstance(value, str):
            try:
                self._scope.define(name, value, unit)
            except Exception:
                self._trace.can_replay = False
                raise
        self._put(name, self.stated[key], unit, symbol)
        return self.stated[key]

    def let(
        self, name: str = "", value: float | str = math.nan, unit: str = "", /, **values: float | str
    ) -> Any:
        if not name:
            for other, own in values.items():
                self._put(other, own)
            return None
        try:
            number = self._scope.number(name, value, unit)
        except Exception:
            self._trace.can_replay = False
            raise
        self._scope.put(name, number, unit)
        call = Call(name, unit, str(values.get("symbol", "")), number)
        if isinstance(value, str):
            call.formula, call.is_seen = self._scope.definitions[name], not is_unused(sys._getframe(1))
        self._calls.append(call)
        return number

    def require(self, condition: bool | str, reason: str = "") -> None:
        """A student's values need not make a fair question."""

    def part(self, markdown: str = "") -> None:
        """Labels are already stored."""

    def subpart(self, markdown: str = "") -> None:
        """Labels are already stored."""

    def prose(
        self,
        name: str,
        rubric: Mapping[str, float],
        *,
        marks: float | None = None,
        ask: str = "",
        working: str = "",
    ) -> None:
        """A person marks prose."""

    def _put(self, name: str, value: object, unit: str = "", symbol: str = "") -> None:
        """Give a name a value that no formula works out."""
        self._scope.put(name, value, unit)
        self._calls.append(Call(name, unit, symbol, self._scope.values.get(name)))

    def _shown_scope(self) -> Scope:
        # Until the first answer, every run has the same values.
        if self._steps:
            self._trace.can_replay = False
        return self._scope


def _source(route: Computed | Slip) -> Computed:
    return route.value if isinstance(route, Slip) else route


def _formula_or(route: Computed | Slip, value: float | None) -> str | float | None:
    return source if isinstance(source := _source(route), str) else value


def _tried(route: Computed | Slip) -> float | None:
    try:
        return evaluate(route)
    except Exception:
        return None


def _mistakes(slips: Unread | None) -> list[Mistake]:
    if slips is None:
        return []
    found = []
    for feedback, slip in slips.routes.items():
        source = _source(slip)
        if (value := _tried(slips.number(source) if isinstance(source, str) else source)) is not None:
            found.append(Mistake(feedback, value, slip.share if isinstance(slip, Slip) else 0.0))
    return found
