"""The answers that open homework keeps from being shown: in its own verdicts, another's, and practice."""

from collections.abc import Hashable, Iterable
from functools import cached_property

from quizgen.assessment.assemble import fixed_for
from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError
from quizgen.practice.veil import Veil, fresh_items
from quizgen.question.loading.bank import Bank
from quizgen.question.variant import Variant


class Withheld:
    """What one homework holds back until its last extension ends."""

    def __init__(self, exam: Exam, bank: Bank) -> None:
        self._exam, self._bank = exam, bank
        self._fresh: dict[str, frozenset[str]] = {}
        self._places: dict[str, set[int]] = {}
        for entry in exam.entries.values():
            for place, variant in enumerate(entry.questions):
                self._places.setdefault(variant.template, set()).add(place)

    def asks(self, template: str) -> bool:
        return template in self._places

    def fresh(self, variant: Variant) -> frozenset[str] | None:
        """The items of ``variant`` that can be shown; or ``None``, if this homework lacks its template."""
        if not self.asks(name := variant.template):
            return None
        return frozenset() if self.has_twin(variant) else self.usually_fresh(name)

    def has_twin(self, variant: Variant) -> bool:
        """With the very numbers of another attempt, anybody's, every answer is that attempt's too."""
        return any(each is not variant for each in self._by_numbers.get(_numbers(variant), ()))

    def usually_fresh(self, name: str) -> frozenset[str]:
        """The items of one of its templates that can be shown, on numbers that no attempt shares."""
        if name not in self._fresh:
            self._fresh[name] = self._sampled(name)
        return self._fresh[name]

    def _sampled(self, name: str) -> frozenset[str]:
        slots = (self._exam.paper.question[place] for place in self._places[name])
        try:
            template = self._bank.template(name)
            return frozenset.intersection(
                *(fresh_items(template, fixed_for(template, each)) for each in slots)
            )
        except QuizgenError:
            return frozenset()

    @cached_property
    def _by_numbers(self) -> dict[Hashable, list[Variant]]:
        found: dict[Hashable, list[Variant]] = {}
        for entry in self._exam.entries.values():
            for variant in entry.questions:
                found.setdefault(_numbers(variant), []).append(variant)
        return found


def veil_over(variant: Variant, homework: Iterable[Withheld]) -> Veil:
    fresh = [names for each in homework if (names := each.fresh(variant)) is not None]
    return Veil.over(variant, frozenset.intersection(*fresh)) if fresh else Veil()


def _numbers(variant: Variant) -> Hashable:
    return variant.template, frozenset((name, each.value) for name, each in variant.inputs.items())
