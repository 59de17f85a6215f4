"""Marking whole scripts: a person's decisions, optional questions and totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from quizgen.assessment.exam import MISTAKE_RULES, CandidatePaper, Exam
from quizgen.intake.answer import Answer
from quizgen.items.typed_text import is_blank
from quizgen.language.reasons import quoted
from quizgen.marking.judge import mark_question
from quizgen.marking.mistakes.classmates import Classmates
from quizgen.marking.mistakes.prices import Prices
from quizgen.marking.referrals import Judged, on_own_paper, with_near_misses_seen, with_working_seen
from quizgen.marking.results import ItemMark, QuestionMarks, ScriptMarks, Verdict
from quizgen.marking.unseen import with_handwriting_seen
from quizgen.question.runs.reproduces_key import faithful_follower
from quizgen.question.template import Template
from quizgen.question.variant import Variant


@dataclass(frozen=True, slots=True)
class Decision:
    """What a person said of one item: its marks, or how it reads. With neither, it undoes earlier ones."""

    marks: float | None = None
    read_as: str = ""
    reason: str = ""
    points: tuple[int, ...] = ()
    """The rubric points that were ticked, counted from 0."""
    typed: str = ""
    """The answer that the person was looking at."""
    working: tuple[str, ...] = ()
    """The uploads or scanned pages that went with that answer."""
    by: str = ""
    """Who decided: a marker's name, a login, or the sheet that it was entered on."""

    def about(self, answer: Answer) -> "Decision":
        return replace(self, typed=answer.typed, working=answer.working)

    def is_about(self, answer: Answer) -> bool:
        """False once the answer has changed."""
        return (self.typed, self.working) == (answer.typed, answer.working)


@dataclass(frozen=True, slots=True)
class Script:
    """All that one candidate handed in and all that a person has said of it, by item label."""

    answers: dict[str, Answer] = field(default_factory=dict)
    decisions: dict[str, Decision] = field(default_factory=dict)
    holds: list[str] = field(default_factory=list)
    """Why the total cannot be final, whatever its items earn."""
    prices: Prices = field(default_factory=dict)
    """What the lecturer has said of the class's mistakes."""


class Marker:
    """Marks an exam's scripts, and gathers in ``notices`` what a person should know.

    ``classmates`` is needed only where ``exam`` holds a part of the class.
    """

    def __init__(
        self, exam: Exam, templates: Mapping[str, Template], classmates: Classmates | None = None
    ) -> None:
        self._classmates = classmates or Classmates(exam)
        self._exam = exam
        self._templates = templates
        self.notices: dict[str, None] = {}

    def mark(self, candidate: str, script: Script) -> ScriptMarks:
        entry = self._exam.entries[candidate]
        answers = self._with_readings(entry, script)
        judged = [self._question(variant, answers, script) for variant in entry.questions]
        if self._exam.rules > 1:
            judged = on_own_paper(judged, self._exam.rules)
        if self._exam.rules >= MISTAKE_RULES:
            judged = list(map(with_near_misses_seen, judged))
        questions = [_totalled(self._referred(each, answers)) for each in judged]
        choose = self._exam.paper.choose
        if choose:
            questions = _best(questions, entry, choose)
        total = _top((question.total for question in questions), choose)
        most = _top((question.total + question.unmarked for question in questions), choose)
        unmarked = round(most - total, 4)
        stale = [
            f"The answer to {mark.item} has changed since a person marked it."
            for question in questions
            for mark in question.items
            if mark.stale and mark.max
        ]
        holds = (*script.holds, *stale)
        return ScriptMarks(candidate, tuple(questions), total, entry.out_of(choose), unmarked, holds=holds)

    def _referred(self, question: Judged, answers: Mapping[str, Answer]) -> tuple[ItemMark, ...]:
        paper = self._exam.paper
        marks = zip(
            question.variant.items,
            with_working_seen(question, paper.look_at_working, self._exam.rules),
            strict=True,
        )
        return tuple(with_handwriting_seen(item, mark, answers, paper.decimal_mark) for item, mark in marks)

    def _with_readings(self, entry: CandidatePaper, script: Script) -> dict[str, Answer]:
        who = entry.candidate.id
        answers = dict(script.answers)
        for label in sorted(answers.keys() - {item.label for item in entry.items()}):
            self.notices[
                f"{who} has an answer to {label}, which is not on their paper. It earns nothing."
            ] = None
        for label, decision in script.decisions.items():
            answer = answers.get(label, Answer())
            if decision.is_about(answer):
                answers[label] = replace(answer, read_as=decision.read_as)
            elif decision.marks is not None:
                self.notices[
                    f"{who}, {label}: the answer has changed since a person gave it {decision.marks:g}. "
                    "That mark stands, and the total is provisional until `quizgen override` confirms, "
                    "changes or clears it."
                ] = None
        return answers

    def _question(self, variant: Variant, answers: Mapping[str, Answer], script: Script) -> Judged:
        decisions = script.decisions
        follower = faithful_follower(self._templates.get(variant.template), variant)
        if follower is None:
            self.notices[self._unfaithful(variant.template)] = None
        paper = self._exam.paper
        stale = {
            label for label, each in decisions.items() if not each.is_about(answers.get(label, Answer()))
        }
        marks = mark_question(
            variant,
            follower,
            answers,
            carried_share=paper.carried_share,
            decimal_mark=paper.decimal_mark,
            rules=self._exam.rules,
            method_share=paper.method_share,
            prices=script.prices,
            classmates=self._classmates,
            decided={
                label: each.marks for label, each in decisions.items() if each.marks and label not in stale
            },
        )
        if decisions:
            marks = tuple(_decided(mark, decisions.get(mark.item), mark.item in stale) for mark in marks)
        return Judged(variant, follower, marks)

    def _unfaithful(self, name: str) -> str:
        effect = (
            "Its items are marked by the stored key, and what might have been carried forward goes to review."
        )
        if name not in self._templates:
            return f"The template '{name}' is not run. {effect}"
        return (
            f"The template '{name}' no longer gives the stored answers. {effect} "
            "`quizgen regrade` applies the change."
        )


def _totalled(items: tuple[ItemMark, ...]) -> QuestionMarks:
    signs = (item.marks or item.working or item.unseen or not is_blank(item.typed) for item in items)
    return QuestionMarks(items, any(signs))


def _decided(mark: ItemMark, decision: Decision | None, stale: bool) -> ItemMark:
    if decision is None or decision.marks is None:
        return mark
    marks = min(decision.marks, mark.max)
    verdict: Verdict = "wrong" if not decision.marks else "correct" if marks == mark.max else "slip"
    reasons = quoted(decision.reason)
    return replace(
        mark, verdict=verdict, marks=marks, reasons=reasons, mistake=None, by_person=True, stale=stale
    )


def _top(totals: Iterable[float], choose: int | None) -> float:
    return round(sum(sorted(totals, reverse=True)[:choose]), 4)


def _best(questions: Sequence[QuestionMarks], entry: CandidatePaper, choose: int) -> list[QuestionMarks]:
    """Mark which questions count, and spare a person the prose of those that were plainly left out."""
    enough = sum(question.attempted for question in questions) >= choose
    ranked = sorted(range(len(questions)), key=lambda n: (-questions[n].total, not questions[n].attempted))
    settled = []
    for number, question in enumerate(questions):
        items = question.items
        # A question of prose alone may be answered on paper, where only a person can see it.
        if enough and not question.attempted and entry.questions[number].keyed():
            items = tuple(
                replace(item, verdict="blank", reasons=()) if item.pending else item for item in items
            )
        settled.append(QuestionMarks(items, question.attempted, counted=number in ranked[:choose]))
    return settled
