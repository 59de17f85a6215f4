"""The run of a template on a student's values: no words, no figures, no requirements."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Integral
from typing import Any, NamedTuple

from quizgen.items import Choice, Select
from quizgen.question import keys
from quizgen.question.draws import Draw, as_draw
from quizgen.question.expression_keys import SymbolRanges, expression_item
from quizgen.question.formulas import Scope
from quizgen.question.keys import Option, Options
from quizgen.question.lab import Condition, meets, sample_draw
from quizgen.question.question import Bounds, Computed, Methods, OptionSlips, Question, Slip, Slips, evaluate
from quizgen.question.template import Template, stored_input
from quizgen.question.variant import Variant, unused_name

_EITHER_SIGN: Bounds = (None, None)


class Step(NamedTuple):
    """What the template computes for one item, given the values before it."""

    value: float | str
    methods: tuple[float, ...] = ()
    """The values of the other accepted methods."""
    slips: Slips | None = None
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
        self._scope = Scope(variant.edition)
        self.stated = dict(variant.printed)
        """The results that the paper prints, by name."""
        self._met: set[str] = set()
        self._truths: set[str] = set()
        self._places: dict[str, int] = {}
        self._answers: Mapping[str, float] = {}
        self._steps: dict[str, Step] = {}
        self._stop_at = ""
        self._found: list[Mistake] = []
        self.model: dict[str, Step] = {}
        # The model run comes first, since it fixes any printed result that the variant lacks.
        self.model = self.follow({})

    def follow(self, answers: Mapping[str, float]) -> dict[str, Step]:
        """Each item's step when ``answers`` stand in. If the run fails, the later items are missing."""
        self._answers = {**self.variant.designs, **answers} if self.variant.designs else answers
        self._steps = {}
        self._met = set()
        self._scope = Scope(self.variant.edition)
        # A student's values can break a template in any way; the marker sends what is lost to a person.
        with suppress(Exception):
            self._write(self)
        return self._steps

    def slips(self, name: str, step: Step, answers: Mapping[str, float]) -> list[Mistake]:
        """The named slips of the ``step`` that ``answers`` led to.

        A function among them may use variables that the template has since changed, as a loop does. So
        the template runs again as far as that item, and the function is called there.
        """
        slips = dict(step.slips or {})
        if not any(callable(slip.value if isinstance(slip, Slip) else slip) for slip in slips.values()):
            return list(_mistakes(slips))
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
        self._scope.put(name, value, unit)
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
        if not math.isfinite(value := self._scope.number(name, value, unit)):
            raise ValueError(name)
        slips = self._scope.routes_when_read(name, slips, unit) if slips else None
        also = also and self._scope.routes(name, also, unit)
        if name == self._stop_at:
            self._found = list(_mistakes(slips or {}))
            raise _Reached
        methods = tuple([value for value in map(_tried, also.values()) if value is not None]) if also else ()
        self._steps[name] = Step(value, methods, slips, _EITHER_SIGN if either_sign or direction else bounds)
        if (own := self._answers.get(name)) is not None:
            model = self.model.get(name)
            value = _as_count(own, model.value) if model and isinstance(model.value, int) else float(own)
            if accept is not None:
                accepted = meets(self._scope, name, value, unit, accept)
                self._steps[name] = self._steps[name]._replace(accepted=accepted)
        self._scope.put(name, value, unit)
        return value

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
        self._scope.put(name, value := float(self._answers.get(name, reading)), unit)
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
        self._scope.put(name, None)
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
        self._scope.put(name, None)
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
            name, formulas, ranges, self._scope, unit=unit, whole=whole, up_to_constant=up_to_constant
        )
        self._steps[name] = Step(item.formula, keys=(item.formula, *item.others))

    def printed(
        self, name: str, value: float | str, unit: str = "", *, figures: int = 3, symbol: str = ""
    ) -> float:
        self._met.add(key := unused_name(name, self._met))
        if key not in self.stated:
            # Only a format-1 exam lacks what it printed, and those papers rounded in binary.
            self.stated[key] = float(f"{self._scope.number(name, value, unit):.{figures}g}")
        elif isinstance(value, str):
            self._scope.define(name, value, unit)
        self._scope.put(name, self.stated[key], unit)
        return self.stated[key]

    def let(
        self, name: str = "", value: float | str = math.nan, unit: str = "", /, **values: float | str
    ) -> Any:
        if name:
            self._scope.put(name, number := self._scope.number(name, value, unit), unit)
            return number
        for each, own in values.items():
            self._scope.put(each, own)
        return None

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


def _as_count(own: float, model: int) -> float:
    """A whole number comes back as one, unless it is so far out that counting up to it could take hours."""
    return int(own) if abs(own) <= 3 * abs(model) + 10 and own == int(own) else float(own)


def _tried(route: Computed | Slip) -> float | None:
    try:
        return evaluate(route)
    except Exception:
        return None


def _mistakes(slips: Slips) -> Iterator[Mistake]:
    for feedback, slip in slips.items():
        if (value := _tried(slip)) is not None:
            yield Mistake(feedback, value, slip.share if isinstance(slip, Slip) else 0.0)
