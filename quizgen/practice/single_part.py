"""One part of a question, asked alone, with the results of the earlier parts supplied."""

import random
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from quizgen.errors import QuizgenError, UnreadableAnswer
from quizgen.items import Choice, Item, Number
from quizgen.marking.results import ItemMark
from quizgen.practice.catalogue import parts_of
from quizgen.practice.exercise import SEEDS, Exercise
from quizgen.question.blanks import Blank, blanks_in, with_blanks
from quizgen.question.blocks import Block, Box, Figure, Paragraph, Part, Table, in_order, item_names
from quizgen.question.runs.dependence import Dependence
from quizgen.question.runs.sampling import draw
from quizgen.question.runs.tracer import Rerun
from quizgen.question.spans import spans
from quizgen.question.template import Template
from quizgen.question.text import Text, Value, in_full
from quizgen.question.working import joined
from quizgen.records import cached_property
from quizgen.render.item_words import item_words, shortened
from quizgen.render.markup import literal
from quizgen.render.solution import answer_text, model_answer

FIRST_SEED = SEEDS
"""Single parts have seeds of their own, so that what one supplies is no whole question's answer."""
_DRAWS = 40
_LONGEST_WORDS = 80
_REQUEST = r"(?:Find|Calculate|Determine|Estimate|Check|Assess|Explain|Sketch|Is|Does|Will|What|Which|How) "
_PLAIN_SENTENCE = r"(?:[^.?{}!]|\.(?=\d)|\{[^{}]*\})*[.?]"
_CLOSING_REQUESTS = re.compile(rf"(?<=\.)(?:\s+{_REQUEST}{_PLAIN_SENTENCE})+\s*$")
"""A sentence with a gap or a picture in it never matches, since it gives data too."""


def seed_for(template: Template, name: str, chance: random.Random) -> int | None:
    """Return the seed of a new variant that asks this item, if one can be found."""
    for _ in range(_DRAWS):
        seed = FIRST_SEED + chance.randrange(SEEDS)
        with suppress(QuizgenError):
            if any(item.name == name for item in draw(template, seed).variant.keyed()):
                return seed
    return None


class PartExercise(Exercise):
    """One part of a variant, asked alone.

    It raises ``KeyError`` if the variant has no such item for the marker to check.
    """

    def __init__(self, template: Template, seed: int, name: str) -> None:
        super().__init__(template, seed)
        self.part = name
        known = parts_of(template).get(name)
        self._names = {name, *(known.steps if known else ())}
        if not (item := self.variant.item(name)).automatic:
            raise KeyError(name)
        self._before = self.variant.items[: self.variant.items.index(item)]

    @property
    def is_allowed(self) -> bool:
        """Whether it can be shown, once its ``visibility`` has been set."""
        return self.visibility.allows_alone(self._names)

    @cached_property
    def _supplied(self) -> dict[str, Item]:
        """The earlier items whose answers are given, by name."""
        earlier = (item for item in self._before if item.automatic and item.name not in self._names)
        return {item.name: item for item in earlier if not self.visibility.hides(item)}

    @property
    def asked(self) -> list[Item]:
        return [item for item in self.variant.items if item.name in self._names]

    @property
    def has_steps(self) -> bool:
        return False

    def mark(self, typed: Mapping[str, str], *, final: bool = False) -> dict[str, ItemMark]:
        """Mark the part as if the student had written the supplied numbers just as they are shown."""
        given = {name: _as_shown(item) for name, item in self._supplied.items() if isinstance(item, Number)}
        own = {name: text for name, text in typed.items() if name in self._names}
        return super().mark(given | own, final=final)

    def page(self) -> tuple[Block, ...]:
        """Return the question's opening, what this part needs of the earlier ones, and the part itself."""
        opening, earlier, own = self._cut()
        needed = self._data_in(earlier, [*opening, *own])
        return (*opening, *needed, *self._results([*opening, *needed, *own]), *own)

    def earlier(self) -> list[Block]:
        """Return the earlier parts in full, with their answers."""
        return self._cut()[1]

    def _cut(self) -> tuple[list[Block], list[Block], list[Block]]:
        holds = [place for place, block in enumerate(self.blocks) if self._names & {*item_names([block])}]
        first, last = holds[0], holds[-1]
        opening: list[Block] = []
        earlier: list[Block] = []
        for block in self.blocks[:first]:
            is_earlier = isinstance(block, Part | Box)
            (earlier if is_earlier else opening).extend(self._answered([block]))
        # A figure can stand at the end of a question that has no parts.
        opening += (
            block for block in self.blocks[last:] if isinstance(block, Figure) and not block.crib_only
        )
        return opening, earlier, list(self._answered(self.blocks[first : last + 1]))

    def _answered(self, blocks: Sequence[Block]) -> Iterator[Block]:
        """Yield the blocks with the supplied answers written in, and without the later boxes."""
        is_past = False
        for block in blocks:
            names = item_names([block])
            if isinstance(block, Part):
                if not is_past:
                    yield Part(block.marker, tuple(self._answered(block.blocks)))
            elif isinstance(block, Box):
                if block.name in self._names:
                    yield block
                elif (item := self._supplied.get(block.name)) and not block.placed:
                    words = [literal(block.marker), block.ask, _given(model_answer(item))]
                    yield Paragraph(joined(words, " "))
            elif not block.crib_only and not (is_past and isinstance(block, Paragraph)):
                yield self._filled(block)
            is_past = is_past or self.part in names

    def _filled(self, block: Paragraph | Figure | Table) -> Block:
        def value(blank: Blank) -> Value:
            if blank.name in self._names:
                return blank
            item = self._supplied.get(blank.name)
            return Value(answer_text(item) if item else "…", is_number=False)

        if isinstance(block, Figure) or not blanks_in(block):
            return block
        if isinstance(block, Paragraph):
            return replace(block, text=with_blanks(block.text, value))
        header, *rows = (
            tuple(with_blanks(cell, value) for cell in row) for row in (block.header, *block.rows)
        )
        return replace(block, header=header, rows=tuple(rows))

    def _results(self, shown: Sequence[Block]) -> list[Block]:
        """Return a table of the earlier results that this part works from, but for those in view."""
        in_view = {value.text for _, block in in_order(shown) for value in _values(block)}
        words = item_words(self.blocks)
        rows = tuple(
            (
                joined([literal(item.label), shortened(words[item.name], _LONGEST_WORDS)], " "),
                model_answer(item),
            )
            for item in self._used_results()
            if answer_text(item) not in in_view
        )
        return [Table((Text("Earlier result"), Text("Take it as")), rows, Text(""))] if rows else []

    @cached_property
    def _held_fixed(self) -> dict[str, float]:
        return {name: float(item.value) for name, item in self._supplied.items() if isinstance(item, Number)}

    def _used_results(self) -> Iterator[Item]:
        """Yield each supplied number that moves an asked item while the others are held."""
        dependence, fixed = Dependence(self.follower), self._held_fixed

        def outcomes(answers: Mapping[str, float]) -> list[object]:
            steps = map(dependence.run(answers).get, sorted(self._names))
            return [step.value if step else None for step in steps]

        judged = {name for item in self.asked if isinstance(item, Choice) for name in item.judges}
        for name in fixed:
            moved = (outcomes(fixed | {name: probe}) != outcomes(fixed) for probe in dependence.probes(name))
            if name in judged or any(moved):
                yield self._supplied[name]

    def _data_in(self, earlier: Sequence[Block], shown: Sequence[Block]) -> list[Block]:
        """Return the earlier parts' figures, tables and formulas, and the words that give a needed value."""
        in_view = {value for _, block in in_order(shown) for value in _values(block)}
        blocks = [block for _, block in in_order(earlier)]
        elsewhere = {value for block in blocks for value in _values(block)} - in_view
        needed = {
            value
            for name, given in self.variant.inputs.items()
            if (value := in_full(given.value, given.unit)) in elsewhere and self._may_use(name)
        }
        stated = {in_full(value).text for value in self.variant.printed.values()}
        needed |= {
            value for value in elsewhere if value.is_number and in_full(float(value.text)).text in stated
        }
        found: list[Block] = []
        for outer in earlier:
            marker = outer.marker if isinstance(outer, Part) else ""
            for _, block in in_order([outer]):
                if not isinstance(block, Paragraph):
                    found.append(block)
                elif needed.intersection(block.text.values) or _states_a_formula(block.text):
                    heading = Text(f"*From part {marker}:*" if marker else "")
                    found.append(Paragraph(joined([heading, _without_request(block.text)], " ")))
                    marker = ""
        return found

    def _may_use(self, name: str) -> bool:
        """Say whether an input may move an asked item, other than through the supplied results."""
        value = self.variant.inputs[name].value
        if not isinstance(value, int | float) or not all(isinstance(item, Number) for item in self.asked):
            return True
        reruns = (Rerun(self.follower, self._held_fixed, item.name) for item in self.asked)
        changes = [{}, *({name: value * factor or 1} for factor in (1.07, 0.5))]
        return any(len({rerun.value_with(change) for change in changes}) > 1 for rerun in reruns)


def _values(block: Block) -> list[Value]:
    if isinstance(block, Paragraph):
        return list(block.text.values)
    if isinstance(block, Table):
        return [value for row in (block.header, *block.rows) for cell in row for value in cell.values]
    return list(block.ask.values) if isinstance(block, Box) else []


def _states_a_formula(text: Text) -> bool:
    return any(span.kind == "display" for span in spans(text.source))


def _without_request(text: Text) -> Text:
    """Return an earlier part's words without the closing sentences that ask for its answer.

    >>> _without_request(Text("The clay is soft. Find its strength. Is it enough?")).source
    'The clay is soft.'
    """
    return replace(text, source=_CLOSING_REQUESTS.sub("", text.source))


def _given(answer: Text) -> Text:
    return replace(answer, source=f"— given as **{answer.source}**")


def _as_shown(item: Number) -> str:
    """Return what a student would type who copied the supplied value."""
    try:
        return item.spelling(float(item.read(answer_text(item))))
    except UnreadableAnswer:
        return item.spelling(float(item.value))
