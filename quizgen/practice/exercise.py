"""One variant to practise on, marked by the same marker as an exam."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile

from quizgen.errors import UnreadableAnswer
from quizgen.intake.answer import Answer
from quizgen.items import Item, Measured, Number
from quizgen.language.reasons import IN_PRACTICE, because
from quizgen.marking.judge import mark_question
from quizgen.marking.results import ItemMark
from quizgen.practice.arithmetic import worked_out
from quizgen.practice.hints import hints
from quizgen.practice.steps import Steps
from quizgen.practice.visibility import Visibility
from quizgen.question.blocks import Block, Box, Part, in_order
from quizgen.question.runs.dependence import as_marked
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.own_values import as_worked, takes_own_values
from quizgen.question.runs.sampling import draw
from quizgen.question.template import Template, lay_out
from quizgen.question.text import Text
from quizgen.question.variant import Variant
from quizgen.records import cached_property

SEEDS = 1_000_000
"""The seed in a page's address is below this. An exam's have 63 bits, so no page can be asked for one."""

_STILL_CARRIED = {
    **dict.fromkeys(("far_out", "some_far_out"), "far_out_in_practice"),
    **dict.fromkeys(("other_sign", "zero", "out_of_bounds", "impossible_step"), "implausible_in_practice"),
}
"""The doubts about an answer that does follow from the student's own, and what practice says for each."""


class Exercise:
    """One variant to practise on. ``which`` is a seed, or a variant that is already drawn."""

    part = ""
    """The name of the item, if one is asked alone."""

    def __init__(self, template: Template, which: int | Variant, *, open_style: bool = False) -> None:
        self.template = template
        self.variant = (
            draw(template, which, open_style=open_style).variant if isinstance(which, int) else which
        )
        self.blocks = lay_out(template, self.variant)
        self.shown = as_marked(template, self.variant)
        """The variant with the bands that it is marked to."""
        self.visibility = Visibility()
        self.follower = Follower(template, self.variant)

    @property
    def has_steps(self) -> bool:
        """Whether the open style asks less than the other."""
        return any(item.step or item.steps for item in self.variant.numbers())

    @property
    def asked(self) -> list[Item]:
        """The items that have a box on the page."""
        return list(self.variant.items)

    def page(self) -> tuple[Block, ...]:
        """Return the blocks that the student is shown."""
        return self.blocks

    def checkable(self) -> list[Item]:
        return [item for item in self.asked if item.automatic and not self.visibility.hides(item)]

    def mark(self, typed: Mapping[str, str], *, final: bool = False) -> dict[str, ItemMark]:
        """Each item's mark, for answers by item name. Unless they are ``final``, a blank may be filled."""
        items = self.variant.items
        answers = {item.label: _answer(item, typed[item.name]) for item in items if item.name in typed}
        marks = {}
        for item, mark in zip(items, mark_question(self.variant, self.follower, answers), strict=True):
            if answers.get(item.label, Answer()).doubt:
                mark = replace(mark, verdict="unreadable")
            if lacks_its_number(mark) and not final:
                mark = replace(
                    mark, verdict="review", reasons=(replace(mark.reasons[0], code="number_first"),)
                )
            else:
                mark = _with_no_examiner(mark)
            marks[item.name] = self.visibility.mark(item, mark)
        self._work_from(marks)
        return marks

    def _work_from(self, marks: Mapping[str, ItemMark]) -> None:
        """From here on, show the working for the student's own readings and designs."""
        if takes_own_values(self.variant):
            own = as_worked(self.template, self.variant, {mark.item: mark.read for mark in marks.values()})
            self.blocks, self.shown = lay_out(self.template, own), as_marked(self.template, own)

    def hints(self, item: Item, box: Box) -> list[Text]:
        if self.visibility.hides(item):
            return []
        every = hints(self.variant, item, box, self._steps.route(item), worked=self.visibility.worked)
        return [hint for hint in every if self.visibility.allows(hint.markdown())]

    @cached_property
    def _steps(self) -> Steps:
        return Steps(self.follower, self.variant)

    def steps(self, item: Item) -> list[Number]:
        """Return the steps to an item that have no box. Their names and verdicts are working."""
        is_on_own_values = takes_own_values(self.variant)
        return self._steps.of(item) if self.visibility.is_clear and not is_on_own_values else []

    def check_step(self, item: Item, step: Number, typed: str, marks: Mapping[str, ItemMark]) -> ItemMark:
        """Judge a value for one of an item's ``steps``, given the ``marks`` of the boxes."""
        own = {name: mark.read for name, mark in marks.items() if isinstance(mark.read, Decimal)}
        checked = self._steps.check(item, step, typed, own)
        if checked.verdict != "wrong" or step.name not in self.variant.leads():
            return checked
        # A step of an open question has a box in the other style, where the marker can name its mistake.
        boxes = {name: mark.typed for name, mark in marks.items() if name != item.name}
        boxed = self._stepped.mark(boxes | {step.name: typed}).get(step.name)
        return replace(checked, mistake=boxed.mistake) if boxed else checked

    @cached_property
    def _stepped(self) -> "Exercise":
        return Exercise(self.template, self.variant.seed)

    def given_away(self, names: frozenset[str]) -> frozenset[str]:
        """Return these items, with their steps and any other number that their working prints."""
        boxes = (box for _, box in in_order(self.blocks) if isinstance(box, Box) and box.name in names)
        values = (value for box in boxes for value in box.working.values if value.is_number)
        printed = {Decimal(value.text).scaleb(value.exponent) for value in values}
        items = self.variant.items
        last = max((place for place, item in enumerate(items) if item.name in names), default=0)
        earlier = (item for item in items[:last] if isinstance(item, Number))
        shown = {item.name for item in earlier if any(_rounds_to(item.value, number) for number in printed)}
        return names | shown | {step for step, result in self.variant.leads().items() if result in names}

    def sketch(self, item: Item) -> list[Block]:
        """The figures, tables and notes that follow this item in the crib alone."""
        return _after(self.blocks, item.name)


def _rounds_to(value: Decimal, printed: Decimal) -> bool:
    return abs(value - printed) <= abs(value) * Decimal("0.0006")


def _after(blocks: Sequence[Block], name: str) -> list[Block]:
    for place, block in enumerate(blocks):
        if isinstance(block, Box) and block.name == name:
            rest = blocks[place + 1 :]
            return list(takewhile(lambda each: not isinstance(each, Box | Part) and each.crib_only, rest))
        if isinstance(block, Part) and (found := _after(block.blocks, name)):
            return found
    return []


def _answer(item: Item, typed: str) -> Answer:
    try:
        # A reading is no sum, and only a person's ``read_as`` may vouch for one.
        if isinstance(item, Measured) or not isinstance(item, Number):
            return Answer(typed)
        return Answer(typed, read_as=worked_out(typed, item.unit))
    except UnreadableAnswer as error:
        return Answer(typed, doubt=str(error))


def lacks_its_number(mark: ItemMark) -> bool:
    """Say whether a choice lost its marks only because the number that it judges is blank."""
    return any(
        reason.code in ("number_blank", "one_number_blank", "numbers_blank") for reason in mark.reasons
    )


def _with_no_examiner(mark: ItemMark) -> ItemMark:
    """Return the mark for practice, where what an exam would send to a person goes back to the student."""
    if mark.verdict != "review":
        return mark
    doubt = mark.reasons[0]
    if doubt.code in _STILL_CARRIED:
        follows = replace(doubt, code=_STILL_CARRIED[doubt.code])
        return replace(mark, verdict="carried", marks=mark.max, reasons=(follows,))
    if doubt.code in ("cancels", "same_number", "few_figures"):
        return replace(mark, reasons=(replace(doubt, code="shows_no_method"),))
    if (again := f"{doubt.code}_again") in IN_PRACTICE:
        return replace(mark, reasons=because(again))
    if mark.read is None:
        return replace(mark, verdict="unreadable") if mark.readings else mark
    return replace(mark, reasons=because("put_right_first"))
