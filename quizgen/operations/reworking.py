"""Working an exam's keys again with corrected templates, from what each candidate's paper said."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from quizgen.algebra.formula import EDITION
from quizgen.assessment.amendments import Change
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.assessment.paper import Paper
from quizgen.assessment.placing import check_broad_tolerance, check_references, place
from quizgen.cures import cure
from quizgen.errors import QuizgenError
from quizgen.question.draws import Draw, as_draw
from quizgen.question.loading.bank import Bank
from quizgen.question.question import to_figures
from quizgen.question.runs.recorder import Recorder
from quizgen.question.template import Template, rework, stored_input
from quizgen.question.text import InputValue
from quizgen.question.variant import Input, Variant, unused_name
from quizgen.units.conversion import convert, pretty


class Reworker:
    """Gives each paper the keys of ``bank`` and the rules of ``paper``. ``before`` is the exam's bank."""

    def __init__(self, exam: Exam, paper: Paper, before: Bank, bank: Bank) -> None:
        self._exam, self._paper, self._before, self._bank = exam, paper, before, bank
        self._changes: dict[tuple[str, ...], Change] = {}

    @property
    def changes(self) -> list[Change]:
        """What was done, or left undone, about edited inputs. Each has one candidate's values."""
        return list(self._changes.values())

    def whole_exam(self) -> Exam:
        exam, paper = self._exam, self._paper
        entries = {who: self.entry(entry) for who, entry in exam.everyone().items()}
        for number, slot in enumerate(paper.question, 1):
            variants = [entry.questions[number - 1] for entry in entries.values()]
            check_references(paper, number, variants)
            check_broad_tolerance(slot.tolerance, f"question {number}", variants)
        every = [variant for entry in entries.values() for variant in entry.questions]
        check_broad_tolerance(paper.tolerance, "the paper", every)
        withdrawn = {who: entries.pop(who) for who in exam.withdrawn}
        return replace(exam, paper=paper, entries=entries, withdrawn=withdrawn)

    def entry(self, entry: CandidatePaper) -> CandidatePaper:
        questions = (self._question(variant, number) for number, variant in enumerate(entry.questions, 1))
        return replace(entry, questions=tuple(questions))

    def _question(self, variant: Variant, number: int) -> Variant:
        template, earlier = (
            self._bank.template(variant.template),
            self._before.templates.get(variant.template),
        )
        if earlier is None or earlier.write is not template.write:
            variant = replace(variant, inputs=self._inputs(template, earlier, variant, number))
        fresh = place(rework(template, variant), self._paper, number)
        fresh = fresh.as_in_format_1() if self._exam.made_in == 1 else fresh
        _expect_same_boxes(variant, fresh)
        return replace(
            fresh, inputs={**variant.inputs, **fresh.inputs}, printed={**variant.printed, **fresh.printed}
        )

    def _inputs(
        self, template: Template, earlier: Template | None, variant: Variant, number: int
    ) -> dict[str, Input]:
        was = _Declarations(variant, variant.edition)
        if earlier:
            # The fault that is being corrected may be one that stops the earlier template.
            with suppress(Exception):
                earlier.write(was)
        now = _Corrector(variant, earlier, was, fixed=list(self._paper.question[number - 1].set))
        try:
            template.write(now)
        except Exception as error:
            raise template.fault(error, variant.seed) from error
        for code, values in now.changes:
            change = Change(code, {"question": number, **values})
            self._changes.setdefault((code, variant.template, values["name"]), change)
        return {**variant.inputs, **now.inputs}


class _Declarations(Recorder):
    """A run on the stored inputs, which notes the template's constants and the units of what it prints."""

    def __init__(self, variant: Variant, edition: int) -> None:
        super().__init__(
            self._value, lambda _: None, writing=False, printed=variant.printed, open_style=variant.open,
            seed=variant.seed, stored=variant.items, edition=edition,
        )  # fmt: skip
        self.variant = variant
        self.constants: dict[str, InputValue] = {}
        self.printed_units: dict[str, str] = {}

    def printed(
        self, name: str, value: float | str, unit: str = "", *, figures: int = 3, symbol: str = ""
    ) -> float:
        self.printed_units[unused_name(name, self.stated)] = unit
        return super().printed(name, value, unit, figures=figures, symbol=symbol)

    def _value(self, name: str, draw: Draw) -> InputValue:
        if len(draw.values) == 1:
            self.constants[name] = draw.values[0]
        return stored_input(self.variant.inputs, name, draw)


class _Corrector(_Declarations):
    """A run of the corrected template, which settles each input that it declares in another way."""

    def __init__(
        self, variant: Variant, earlier: Template | None, was: _Declarations, *, fixed: Sequence[str]
    ) -> None:
        super().__init__(variant, EDITION)
        self.changes: list[Change] = []
        self._earlier, self._was, self._fixed = earlier, was, fixed
        self._unit = ""

    def given(
        self,
        name: str,
        draw: Draw | float | str | Sequence[float],
        unit: str = "",
        **options: Any,
    ) -> Any:
        self._unit = unit
        return super().given(name, as_draw(draw), unit, **options)

    def printed(
        self, name: str, value: float | str, unit: str = "", *, figures: int = 3, symbol: str = ""
    ) -> float:
        key = unused_name(name, self.stated)
        if (stated := self.variant.printed.get(key)) is not None:
            old_unit = self._was.printed_units.get(key, unit)
            if pretty(old_unit) != pretty(unit):
                raise ValueError(_unit_refusal(name, stated, old_unit, unit))
            today = to_figures(self._scope.number(name, value, unit), figures)
            if today != stated:
                self._note("printed", name, _quantity(stated, unit), _quantity(today, unit))
        return super().printed(name, value, unit, figures=figures, symbol=symbol)

    def _value(self, name: str, draw: Draw) -> InputValue:
        stored, unit = self.variant.inputs.get(name), self._unit
        if stored is None:
            return stored_input({}, name, draw)
        value = _in_unit(stored, unit, draw)
        is_constant = len(draw.values) == 1 and name not in self._fixed
        if is_constant and (value is None or not _is_close(value, draw.values[0])):
            old, new = _quantity(stored.value, stored.unit), _quantity(draw.values[0], unit)
            if not self._was_seen(name, draw.values[0]):
                self._note("constant", name, old, new)
                return draw.values[0]
            self._note("printed", name, old, new)
        if value is None:
            raise ValueError(_unit_refusal(name, stored.value, stored.unit, unit))
        if value != stored.value:
            self._note("unit", name, _quantity(stored.value, stored.unit), _quantity(value, unit))
        return value

    def _was_seen(self, name: str, corrected: InputValue) -> bool:
        """Say whether the candidate could have worked from the stored value. When in doubt, they could."""
        from quizgen.authoring.seen import changes_the_page, is_spelt_out

        stored = self.variant.inputs[name]
        if self._earlier is None:
            return not stored.hidden
        if changes_the_page(self._earlier, self.variant, name, corrected):
            return True
        if stored.hidden:
            return False
        # After an earlier regrade, the exam's template no longer has the words that were printed.
        is_as_printed = self._was.constants.get(name) == stored.value
        return not is_as_printed or is_spelt_out(self._earlier, self.variant, stored.value)

    def _note(self, code: str, name: str, old: str, new: str) -> None:
        self.changes.append(Change(code, {"name": name, "old": old, "new": new}))


def _in_unit(stored: Input, unit: str, draw: Draw) -> InputValue | None:
    """Return the stored value in the unit that the template now declares, or None if that is a guess.

    The value must be one that the template could now draw. Otherwise the author may have changed the label
    alone, and go on working in the old unit.
    """
    if isinstance(stored.value, str) or pretty(stored.unit) == pretty(unit):
        return stored.value
    readings: list[InputValue] = []
    with suppress(ValueError):
        numbers = [
            float(convert(Decimal(str(number)), stored.unit, unit)) for number in _numbers(stored.value)
        ]
        whole = all(isinstance(value, int) for value in draw.values) and numbers[0].is_integer()
        readings.append(
            tuple(numbers) if isinstance(stored.value, tuple) else int(numbers[0]) if whole else numbers[0]
        )
    if not (stored.unit and unit):
        # A unit that is only added or taken away may have been in the question's words all along.
        readings.append(stored.value)
    possible = {reading for reading in readings if _could_be_drawn(reading, draw)}
    return possible.pop() if len(possible) == 1 else None


def _could_be_drawn(value: InputValue, draw: Draw) -> bool:
    numbers = [value for value in draw.values if isinstance(value, int | float)]
    if isinstance(value, int | float) and len(numbers) > 1:
        return min(numbers) <= value <= max(numbers)
    return any(_is_close(value, other) for other in draw.values)


def _numbers(value: InputValue) -> Sequence[float]:
    return value if isinstance(value, tuple) else () if isinstance(value, str) else (value,)


def _is_close(one: InputValue, other: InputValue) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    pairs = zip_longest(_numbers(one), _numbers(other), fillvalue=math.nan)
    return all(math.isclose(first, second, rel_tol=1e-11) for first, second in pairs)


def _quantity(value: InputValue, unit: str) -> str:
    words = value if isinstance(value, str) else ", ".join(f"{number:.12g}" for number in _numbers(value))
    return f"{words} {pretty(unit)}".strip()


def _unit_refusal(name: str, value: InputValue, old: str, new: str) -> str:
    return (
        f"'{name}' was {_quantity(value, old)} on a candidate's paper, and now has "
        f"{f'the unit {new}' if new else 'no unit'}. It is not certain what that value should become, so "
        "nothing was marked again. Put the earlier unit back."
    )


def _expect_same_boxes(printed: Variant, fresh: Variant) -> None:
    """Refuse a variant whose boxes are not those that were printed.

    Answers were written in the printed boxes, in the printed units, and cannot be moved to others.
    """
    before, after = ([(i.label, i.name, i.box()) for i in variant.items] for variant in (printed, fresh))
    if before != after:
        label, name, _ = next(was or now for was, now in zip_longest(before, after) if was != now)
        raise QuizgenError(
            f"The template '{printed.template}' no longer has the items that were printed (see {label}, "
            f"'{name}'). A regrade can change values, bands and marks, but not the names, order, labels, "
            f"units or options of items. Put those back. {cure('drop_item')}"
        )
