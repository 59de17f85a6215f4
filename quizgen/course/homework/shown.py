"""An attempt's marks as its student may see them. No total gives away a mark that is held back."""

from collections.abc import Callable
from dataclasses import dataclass

from quizgen.assessment.exam import CandidatePaper
from quizgen.marking.results import ItemMark, QuestionMarks, ScriptMarks
from quizgen.practice.veil import Veil
from quizgen.question.variant import Variant


@dataclass(frozen=True, slots=True)
class Shown:
    veils: tuple[Veil, ...]
    """One for each question."""
    marks: dict[str, ItemMark]
    """By label."""
    total: float
    out_of: float
    held: float
    """What the parts that are held back are worth, in the questions that count."""
    waiting: float
    """What a person has still to mark, among the rest."""
    passed_over: frozenset[int] = frozenset()
    """The places of the optional questions that do not count, once that gives nothing away."""
    whole: bool = False
    """No mark is held back."""


def shown(
    entry: CandidatePaper, script: ScriptMarks, choose: int | None, veil: Callable[[Variant], Veil]
) -> Shown:
    veils = tuple(map(veil, entry.questions))
    marks: dict[str, ItemMark] = {}
    visible = []
    for variant, over, question in zip(entry.questions, veils, script.questions, strict=True):
        pairs = list(zip(variant.items, question.items, strict=True))
        marks |= {item.label: over.mark(item, mark) for item, mark in pairs}
        visible.append((QuestionMarks(tuple(m for item, m in pairs if not over.hides(item)), True), variant))
    counted = sorted(visible, key=lambda each: -each[0].total)[:choose]
    held = round(sum(variant.marks - question.max for question, variant in counted), 4)
    if sum(len(question.items) for question, _ in visible) == len(marks):
        spare = frozenset(place for place, each in enumerate(script.questions) if not each.counted)
        return Shown(veils, marks, script.total, script.max, 0, script.unmarked, spare, whole=True)
    total, waiting = (
        round(sum(each), 4) for each in zip(*((q.total, q.unmarked) for q, _ in counted), strict=True)
    )
    return Shown(veils, marks, total, script.max, held, waiting)
