"""Comparing a template with the cases that its author worked by hand, and finding where they part.

A number agrees if a student who wrote it would get full marks, or if it is the key rounded to two figures or
more. The values are compared in the order in which the template works them out, so the first that differs is
the step at which they part.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from quizgen.authoring.findings import Finding
from quizgen.errors import QuizgenError, UnreadableAnswer, listed, suggest
from quizgen.items import Choice, Matched, Number
from quizgen.items.number.reading import read_answer
from quizgen.items.number.slips import is_rounding_of
from quizgen.items.number.tolerance import exact
from quizgen.question.question import scope_of
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Example, Template
from quizgen.question.text import in_full, number
from quizgen.question.variant import Input, Variant

_UNFINISHED = (
    "the example has no answers yet, so it proves nothing. Work the case by hand, and put each value after "
    "'gives', in place of any ?."
)
_SEEDS = 5
"""An input that an example leaves out is drawn this often, to see whether it matters."""
_HAND_ROUNDING = Decimal("0.005")
"""Working by hand to three figures explains a difference of this share."""


def compare_examples(template: Template) -> Iterator[Finding]:
    """What is wrong with each of the template's examples."""
    for count, example in enumerate(template.examples, 1):
        place = f"{template.file}, line {example.line}" if example.line else f"Example {count}"
        try:
            findings = list(_compare(template, example))
        except QuizgenError as error:
            findings = [Finding("example", f"the example cannot be worked. {error}")]
        yield from (replace(finding, message=f"{place}: {finding.message}") for finding in findings)


def example_variant(template: Template, example: Example, seed: int = 0) -> Variant:
    """The variant with the example's inputs. Any that it leaves out are drawn from ``seed``."""
    declared: dict[str, Input] = {}
    for other_seed in range(40):
        declared |= draw(template, other_seed).variant.inputs
        if example.given.keys() <= declared.keys():
            break
    for name in example.given:
        if name not in declared:
            raise QuizgenError(f"'{name}' is not an input. {suggest(name, declared)} Answers follow 'gives'.")
    fixed = {name: _input(name, value, declared[name]) for name, value in example.given.items()}
    return draw(template, seed, fixed).variant


def blank_example(template: Template, seed: int) -> str:
    """An ``@example`` line with one variant's drawn inputs, and a question mark for each numeric answer."""
    variant = draw(template, seed).variant
    others = [draw(template, seed + step).variant.inputs for step in range(1, 13)]
    given = [
        f"{name} = {own.value if isinstance(own.value, str) else format(own.value, '.12g')}"
        for name, own in variant.inputs.items()
        if not isinstance(own.value, tuple) and any(inputs.get(name) != own for inputs in others)
    ]
    gives = [f"{item.name} = ?" for item in variant.numbers() if item.name not in variant.inputs]
    return " ".join(filter(None, ["@example", ", ".join(given), "gives", ", ".join(gives)])) if gives else ""


def _input(name: str, value: object, declared: Input) -> object:
    if not isinstance(value, str):
        return value
    if isinstance(declared.value, str):
        return value.strip('"“”')
    return float(_number(name, value, declared.unit))


def _number(name: str, value: object, unit: str) -> Decimal:
    try:
        return read_answer(str(value).replace("[", " ").replace("]", ""), unit)
    except UnreadableAnswer as error:
        raise QuizgenError(f"'{name} = {str(value)[:40]}' cannot be read. {error}") from None


def _compare(template: Template, example: Example) -> Iterator[Finding]:
    cases = [_Case(template, example_variant(template, example, seed)) for seed in range(_SEEDS)]
    if not example.gives:
        yield Finding(
            "example",
            _UNFINISHED,
            fault=False,
        )
        return
    first = cases[0]
    for name in example.gives:
        if name not in first.names:
            raise QuizgenError(f"The question works out no '{name}'. {suggest(name, first.names)}")
    stated = [name for name in first.names if name in example.gives]
    for name in stated:
        if any(case.key(name) != first.key(name) for case in cases) and not all(
            name in case.names and case.agrees(name, example.gives[name]) for case in cases
        ):
            left_out = (
                f"'{other}'"
                for other, drawn in first.variant.inputs.items()
                if any(case.variant.inputs.get(other) != drawn for case in cases)
            )
            raise QuizgenError(f"'{name}' depends on an input that it leaves out. Give {listed(left_out)}.")
    if differing := [name for name in stated if not first.agrees(name, example.gives[name])]:
        yield Finding("example", _parting(first, example.gives, stated, differing))
        return
    for name in stated:
        if not first.is_close(name, example.gives[name]):
            message = (
                f"{first.both(name, example.gives[name])} That would earn the marks, but rounding hardly "
                "explains it."
            )
            yield Finding("example", message, fault=False)


def _parting(case: "_Case", gives: Mapping[str, object], stated: list[str], differing: list[str]) -> str:
    """Where the example and the question part, and whether that explains the later differences."""
    first, *later = differing
    agreed = stated[: stated.index(first)]
    sentences = [f"the example and the question part at '{first}'.", case.both(first, gives[first], "The")]
    if worked := case.worked(first):
        sentences.append(worked)
    if agreed:
        sentences.append(f"They agree on {_quoted(agreed)}.")
    elif unstated := case.names[: case.names.index(first)]:
        sentences.append(f"To narrow it down, add {_quoted(unstated)} to the example.")
    own = {name: float(case.stated(name, gives[name])) for name in stated if name in case.values}
    steps = case.follower.follow(own)
    following = [
        name
        for name in later
        if name in own and name in steps and case.agrees(name, gives[name], exact(float(steps[name].value)))
    ]
    if following:
        sentences.append(f"That explains {_quoted(following)}.")
    if others := [name for name in later if name not in following]:
        sentences.append(f"They also differ at {_quoted(others)}.")
    return " ".join(sentences)


def _quoted(names: list[str]) -> str:
    return listed(f"'{name}'" for name in names)


class _Case:
    """All that a template works out for one variant: its answers, and the values on the way."""

    def __init__(self, template: Template, variant: Variant) -> None:
        self.variant = variant
        self.follower = Follower(template, variant)
        self._scope = scope_of(self.follower)
        self._items = {item.name: item for item in variant.keyed()}
        self.values = {
            name: value
            for name, value in self._scope.values.items()
            if name not in variant.inputs or name in self._items
        }
        self.names = list(dict.fromkeys([*self.values, *self._items]))
        """The numbers in the order in which they are worked out, and then the other items."""

    def key(self, name: str) -> object:
        return self._items[name].key() if name in self._items else self.values.get(name)

    def stated(self, name: str, value: object) -> Decimal:
        return _number(name, value, self._item(name).unit)

    def agrees(self, name: str, value: object, key: Decimal | None = None) -> bool:
        """Whether the example's ``value`` matches ``key``, by default the template's own."""
        if isinstance(other := self._items.get(name), Choice | Matched):
            typed = other.options[not value] if isinstance(other, Choice) and type(value) is bool else value
            try:
                reading = other.read(str(typed))
            except UnreadableAnswer as error:
                raise QuizgenError(f"'{name} = {str(value)[:40]}' cannot be read. {error}") from None
            return reading == other.choice if isinstance(other, Choice) else other.match(reading).share == 1
        item, stated = self._item(name), self.stated(name, value)
        if key is not None:
            item = replace(item, value=key, methods=())
        return item.accepts(stated) or _is_rounded(stated, item.value)

    def is_close(self, name: str, value: object) -> bool:
        """Whether a value that agrees is as near as working by hand would bring it."""
        if isinstance(self._items.get(name), Choice | Matched):
            return True
        item, stated = self._item(name), self.stated(name, value)
        if item.direction or (item.tolerances and len(stated.as_tuple().digits) <= 3):
            # Its author has set a wider band, as for a chart, and claims no more figures than usual.
            return True
        return any(
            abs(stated - key) <= abs(key) * _HAND_ROUNDING or _is_rounded(stated, key)
            for key in (item.value, *(method.value for method in item.methods))
        )

    def both(self, name: str, value: object, article: str = "the") -> str:
        if isinstance(self._items.get(name), Choice | Matched):
            theirs, ours = f"'{value}'", f"'{self._items[name].key_to_type()}'"
        else:
            item = self._item(name)
            theirs = in_full(self.stated(name, value), item.unit).plain()
            ours = number(item.value, item.unit).plain()
        return f"{article} example gives {name} = {theirs}, and the question {ours}."

    def worked(self, name: str) -> str:
        """The formula that gave ``name``, with the values that it took; nothing if Python gave it."""
        if (formula := self._scope.definitions.get(name)) is None:
            return ""
        taken = [f"{used} = {self._shown(used)}" for used in formula.names if used in self._scope.values]
        return f"It works out {formula.text}" + (f" with {listed(taken)}." if taken else ".")

    def _shown(self, name: str) -> str:
        value, unit = self._scope.values[name], self._scope.units[name]
        return (in_full(value, unit) if name in self.variant.inputs else number(value, unit)).plain()

    def _item(self, name: str) -> Number:
        """A value with no box is compared as an answer with the usual band would be."""
        if isinstance(item := self._items.get(name), Number):
            return item
        return Number("", name, 0, unit=self._scope.units[name], value=exact(self.values[name]))


def _is_rounded(stated: Decimal, key: Decimal) -> bool:
    return len(stated.as_tuple().digits) > 1 and is_rounding_of(stated, key)
