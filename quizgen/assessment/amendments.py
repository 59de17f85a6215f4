"""Changing a stored paper's marking rules."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from quizgen.assessment.exam import MISTAKE_RULES, RULES, CandidatePaper, Exam
from quizgen.assessment.moved_labels import with_labels_settled
from quizgen.assessment.paper import Paper, check_paper, read_paper
from quizgen.assessment.placing import place
from quizgen.errors import QuizgenError, suggest
from quizgen.items import Number
from quizgen.question.loading.bank import Bank
from quizgen.question.template import rework


class Change(NamedTuple):
    """One thing that a regrade does, or declines to do. ``operations/regrade_list.py`` words it."""

    code: str
    values: dict[str, Any]


def rules_from(path: Path, exam: Exam, bank: Bank) -> Paper:
    """The exam's paper, with the marking rules of an edited paper file."""
    edited = read_paper(path)
    if edited.identity() != exam.paper.identity():
        raise QuizgenError(
            f"{path}: is not the paper that this exam was made from. Its title, questions, marks and "
            "fixed inputs "
            "must be as they were; only the marking rules can change."
        )
    try:
        return exam.paper.marked_as(with_labels_settled(edited, bank))
    except QuizgenError as error:
        raise QuizgenError(f"{path}, {error}") from error


def rules_after(exam: Exam, paper: Paper) -> int:
    """The marking rules that a regrade with ``paper`` leaves the exam under.

    An older exam is searched for unnamed mistakes only once the lecturer states a method share.
    """
    return RULES if paper.method_share is not None else max(exam.rules, MISTAKE_RULES - 1)


def amended(
    paper: Paper,
    exam: Exam,
    *,
    tolerances: Sequence[str] = (),
    drop: Sequence[str] = (),
    restore: Sequence[str] = (),
    **rules: float | str | None,
) -> Paper:
    """Return the paper with new marking ``rules``, by their keys in a paper file, and these other changes.

    ``tolerances`` are like ``5%``, ``2=5%`` or ``2(b)=5%``; ``drop`` and ``restore`` name parts.
    """
    content = paper.model_dump()
    content.update({key: value for key, value in rules.items() if value is not None})
    slots = content["question"]
    for text in tolerances:
        where, _, tolerance = (piece.strip() for piece in text.rpartition("="))
        if not where:
            content["tolerance"] = tolerance
        elif where.isdecimal() and 1 <= int(where) <= len(slots):
            slots[int(where) - 1]["tolerance"] = tolerance
        else:
            number, labels = _within(where, exam, numeric=True)
            slots[number - 1]["tolerances"] |= dict.fromkeys(labels, tolerance)
    for where in drop:
        number, labels = _within(where, exam)
        slots[number - 1]["drop"] = list(dict.fromkeys([*slots[number - 1]["drop"], *labels]))
    for where in restore:
        number, labels = _within(where, exam)
        names = {
            item.name for entry in exam.entries.values() for item in entry.items() if item.label in labels
        }
        slots[number - 1]["drop"] = [key for key in slots[number - 1]["drop"] if key not in {*labels, *names}]
    return check_paper(content, "The new rules")


def dropped_labels(exam: Exam) -> list[str]:
    """Return the labels of the items that are out of the total, in the paper's order."""
    if not any(slot.drop for slot in exam.paper.question):
        return []
    labels = {item.label for entry in exam.entries.values() for item in entry.items() if item.dropped}
    return [label for label in exam.labels() if label in labels]


def as_first_printed(exam: Exam, entry: CandidatePaper, bank: Bank) -> CandidatePaper:
    """Return a paper whose items carry their marks on the first papers, whatever has since been dropped."""
    questions = list(entry.questions)
    for index, (slot, variant) in enumerate(zip(exam.paper.question, entry.questions, strict=True)):
        if any(item.dropped != (item.label in exam.printed_drops) for item in variant.items):
            slots = list(exam.paper.question)
            slots[index] = slot.model_copy(update={"drop": list(exam.printed_drops)})
            unplaced = rework(bank.template(variant.template), variant, variant.edition)
            first = place(unplaced, exam.paper.model_copy(update={"question": slots}), index + 1)
            items = (replace(item, marks=first.item(item.name).marks) for item in variant.items)
            questions[index] = replace(variant, items=tuple(items))
    return replace(entry, questions=tuple(questions))


def _within(where: str, exam: Exam, *, numeric: bool = False) -> tuple[int, list[str]]:
    """The question's number and the labels within ``where``, written as ``2(b)``, ``2b`` or ``Q2.b``."""
    items = (item for entry in exam.entries.values() for item in entry.items())
    known = {
        item.label: re.findall(r"\w+", item.label)
        for item in items
        if isinstance(item, Number) or not numeric
    }
    wanted = re.sub(r"^q|[\W_]", "", where.strip().lower())
    labels = [
        label
        for label, pieces in known.items()
        if any("".join(pieces[:count]) == wanted for count in range(1, len(pieces) + 1))
    ]
    if not labels:
        raise QuizgenError(
            f"There is no {'numeric ' if numeric else ''}item '{where}'. {suggest(where, known)}"
        )
    return int(known[labels[0]][0]), labels
