"""Marking on a student's own readings: which variant is marked, and what must wait for a person.

A reading that is plausible becomes an input, and the judge then works as usual. One that is blank, unread or
outside its range gives no key, so every answer that is worked from it waits. A person accepts such a reading
by entering it under "read as", or by giving it all its marks.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from quizgen.intake.answer import Answer
from quizgen.items import Choice, Item, Measured, Number, Prose
from quizgen.language.reasons import because
from quizgen.marking.context import CORRECT, NO_TEMPLATE, Finding
from quizgen.question.question import within
from quizgen.question.runs.dependence import Dependence
from quizgen.question.runs.follower import Follower
from quizgen.question.runs.own_values import on_own_values, takes_own_values
from quizgen.question.variant import Variant

_PROBES = (1.07, 0.93, 0.5, 2.0, 0.02, 50.0)
"""Factors that show whether an item rests on a value, even behind a cap or a verdict."""


class OwnReadings:
    """A student's own readings in one question, and the variant that is keyed on them.

    ``written`` holds the numbers that were read, by name. ``answers`` and ``decided`` are by label.
    """

    def __init__(
        self,
        variant: Variant,
        follower: Follower | None,
        written: Mapping[str, float],
        answers: Mapping[str, Answer],
        decided: Mapping[str, float],
    ) -> None:
        self.variant, self.follower = variant, follower
        self._findings: dict[str, Finding] = {}
        if not takes_own_values(variant):
            return
        own = follower and on_own_values(follower, written)
        if own:
            self.variant, self.follower = own.variant, own
        # What gives no key, by name, with the code of the reason that its dependants wait.
        doubtful: dict[str, str] = {}
        for item in variant.readings():
            if item.name not in written:
                is_blank = item.is_blank(_answer(answers, item).read_as or _answer(answers, item).typed)
                doubtful[item.name] = "no_reading" if is_blank else "waits"
            elif code := _doubt(item, written[item.name], _answer(answers, item), decided.get(item.label, 0)):
                self._findings[item.name] = Finding("review", reasons=because(code))
                doubtful[item.name] = "waits_for_reading"
            else:
                self._findings[item.name] = CORRECT
                if own is None:
                    doubtful[item.name] = "readings_fail"
        if follower is None:
            self._refer_all_after_a_reading()
        elif variant.readings():
            # The student's readings may take another branch than the sample's, which rests on other values.
            self._refer_dependants([Dependence(run) for run in (follower, own) if run], doubtful)

    def finding(self, item: Item) -> Finding | None:
        """The verdict on an answer that has been read, if it is not the judge's to give."""
        return self._findings.get(item.name)

    def _refer_all_after_a_reading(self) -> None:
        after_a_reading = False
        for item in self.variant.keyed():
            if isinstance(item, Measured):
                after_a_reading = True
            elif after_a_reading:
                self._findings[item.name] = Finding("review", reasons=NO_TEMPLATE)

    def _refer_dependants(self, runs: Sequence[Dependence], doubtful: Mapping[str, str]) -> None:
        causes: dict[str, tuple[str, tuple[str, ...]]] = {
            name: (code, (self.variant.item(name).label,)) for name, code in doubtful.items()
        }
        for item in self.variant.items:
            if isinstance(item, Measured | Prose):
                continue
            if found := [causes[name] for name in causes if any(_rests_on(run, item, name) for run in runs)]:
                code = found[0][0]
                labels = tuple(dict.fromkeys(label for why, named in found if why == code for label in named))
            elif self._is_impossible(item):
                code, labels = "readings_impossible", (item.label,)
            else:
                continue
            self._findings[item.name] = Finding("review", reasons=because(code, labels=labels))
            if isinstance(item, Number):
                causes[item.name] = code, labels

    def _is_impossible(self, item: Item) -> bool:
        """Whether the student's readings put the key outside the bounds that the template states."""
        step = self.follower and self.follower.model.get(item.name)
        return bool(step and step.bounds and not within(float(step.value), step.bounds))


def _answer(answers: Mapping[str, Answer], item: Item) -> Answer:
    return answers.get(item.label, Answer())


def _doubt(item: Measured, value: float, answer: Answer, by_person: float) -> str:
    """The code of the reason why a person must see this reading; or nothing."""
    if answer.read_as or by_person >= item.marks > 0:
        return ""
    if not item.accepts(Decimal(repr(value))):
        return "implausible"
    # No key can show that a reading was misread, as it does for an answer.
    return "handwriting" if answer.unseen else ""


def _rests_on(runs: Dependence, item: Item, name: str) -> bool:
    """Whether the item's key or condition moves with the earlier number ``name``."""
    if isinstance(item, Choice) and name in item.judges:
        return True
    model = runs.run({})
    value, own = float(model[name].value) or 1.0, {}
    if isinstance(item, Number) and item.condition:
        own = {item.name: float(model[item.name].value)}
    before = runs.run(own)[item.name]
    after = [step for factor in _PROBES if (step := runs.run({**own, name: value * factor}).get(item.name))]
    return not after or any((step.right, step.accepted) != (before.right, before.accepted) for step in after)
