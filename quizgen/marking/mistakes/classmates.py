"""The numbers on the other candidates' papers, which tell a miscopied value from a borrowed one."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from quizgen.assessment.exam import Exam
from quizgen.marking.mistakes.figures import Written
from quizgen.question.variant import Variant
from quizgen.records import cached_property


class Numbers(NamedTuple):
    """One candidate's inputs and keys for one question, by name."""

    inputs: Mapping[str, object]
    keys: Mapping[str, float]


class Classmates:
    """Every paper of an exam. They are read only when first needed, or when this is pickled."""

    def __init__(self, exam: Exam | None = None) -> None:
        self._exam = exam

    @cached_property
    def _papers(self) -> dict[str, list[Numbers]]:
        found: dict[str, list[Numbers]] = {}
        for variant in self._variants():
            inputs = {name: given.value for name, given in variant.inputs.items()}
            keys = {item.name: float(item.value) for item in variant.numbers()}
            found.setdefault(variant.template, []).append(Numbers(inputs, keys))
        return found

    def __getstate__(self) -> dict[str, object]:
        return {"_papers": self._papers}

    def _variants(self) -> Iterator[Variant]:
        for paper in self._exam.entries.values() if self._exam else ():
            yield from paper.questions

    def have_input(self, template: str, name: str, values: Iterable[float]) -> bool:
        """Whether somebody was given one of ``values`` for this input."""
        given = {paper.inputs.get(name) for paper in self._papers.get(template, ())}
        return not given.isdisjoint(values)

    def have_keys(self, template: str, answers: Mapping[str, Written]) -> bool:
        """Whether all these ``answers``, by name, are right on one and the same paper."""
        return any(
            all(name in paper.keys and answer.fits(paper.keys[name]) for name, answer in answers.items())
            for paper in self._papers.get(template, ())
        )
