"""Marking one script for templates that are written in the test."""

from dataclasses import replace

from quizgen import template
from quizgen.assessment.exam import RULES
from quizgen.intake.answer import Answer
from quizgen.marking.scripts import Decision, Marker, Script
from quizgen.question.loading.bank import Bank
from tests.analysis.classes import exam_of


def script_marks(write, typed, *, decided=None, working=(), rules=RULES, question=None, **paper):
    """``typed`` gives the boxes in order, between bars. ``decided`` and ``working`` go by item name."""
    bank = Bank({"made": template("made", title="Made")(write)})
    exam = replace(exam_of(1, {"template": "made", **(question or {})}, bank=bank, **paper), rules=rules)
    items = list(exam.entries["0"].items())
    answers = {
        item.label: Answer(text, working=("page",) if item.name in working else ())
        for item, text in zip(items, typed.split("|"), strict=True)
    }
    decisions = {
        item.label: each if isinstance(each, Decision) else Decision(each).about(answers[item.label])
        for item in items
        if (each := (decided or {}).get(item.name)) is not None
    }
    return Marker(exam, bank.templates).mark("0", Script(answers, decisions))


def marked(write, typed, **options):
    return list(script_marks(write, typed, **options).items)


def verdicts(write, typed, **options):
    return " ".join(mark.verdict for mark in marked(write, typed, **options))


def earned(write, typed, **options):
    return [mark.marks for mark in marked(write, typed, **options)]
