"""Marking whole scripts: a person's decisions, optional questions and totals."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from quizgen.assessment.exam import MISTAKE_RULES, CandidatePaper, Exam
from quizgen.assessment.paper import Paper
from quizgen.assessment.sections import Section, total_of
from quizgen.cures import cure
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
    note: str = ""
    """For the markers and the lecturer alone. The student reads ``reason``, and never this."""

    def about(self, answer: Answer) -> "Decision":
        return replace(self, typed=answer.typed, working=answer.working)

    def is_about(self, answer: Answer) -> bool:
        """Say whether the decision was made on this answer, which is false once the answer has changed."""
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
    """Marks an exam's scripts.

    ``classmates`` is needed only where ``exam`` holds a part of the class.
    """

    def __init__(
        self, exam: Exam, templates: Mapping[str, Template], classmates: Classmates | None = None
    ) -> None:
        self._classmates = classmates or Classmates(exam)
        self._exam = exam
        self._templates = templates

    def mark(self, candidate: str, script: Script) -> ScriptMarks:
        entry = self._exam.entries[candidate]
        answers = _with_readings(script)
        judged = [self._question(variant, answers, script) for variant in entry.questions]
        if self._exam.rules > 1:
            judged = on_own_paper(judged, self._exam.rules)
        if self._exam.rules >= MISTAKE_RULES:
            judged = list(map(with_near_misses_seen, judged))
        questions = [
            _totalled(self._referred(one, answers), followed=one.follower is not None) for one in judged
        ]
        return script_marks(entry, self._exam.paper, questions, script.holds)

    def _referred(self, question: Judged, answers: Mapping[str, Answer]) -> tuple[ItemMark, ...]:
        paper = self._exam.paper
        marks = zip(
            question.variant.items,
            with_working_seen(question, paper.look_at_working, self._exam.rules),
            strict=True,
        )
        return tuple(with_handwriting_seen(item, mark, answers, paper.decimal_mark) for item, mark in marks)

    def _question(self, variant: Variant, answers: Mapping[str, Answer], script: Script) -> Judged:
        decisions = script.decisions
        follower = faithful_follower(self._templates.get(variant.template), variant)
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
                label: each.marks
                for label, each in decisions.items()
                if each.marks is not None and label not in stale
            },
        )
        if decisions:
            marks = tuple(_decided(mark, decisions.get(mark.item), mark.item in stale) for mark in marks)
        return Judged(variant, follower, marks)


def script_marks(
    entry: CandidatePaper, paper: Paper, questions: Sequence[QuestionMarks], holds: Sequence[str]
) -> ScriptMarks:
    """Return a script's total, from the best questions of each section."""
    sections = paper.sections()
    for section in sections:
        if section.choose:
            questions = _best(questions, entry, section)
    totals = [question.total for question in questions]
    total = total_of(sections, totals)
    most = total_of(
        sections, [marks + question.unmarked for marks, question in zip(totals, questions, strict=True)]
    )
    stale = [
        f"The answer to {mark.item} has changed since a person marked it."
        for question in questions
        for mark in question.items
        if mark.stale and mark.max
    ]
    unmarked = round(most - total, 4)
    return ScriptMarks(
        entry.candidate.id, tuple(questions), total, entry.out_of(paper), unmarked, (*holds, *stale)
    )


def marking_notices(
    exam: Exam,
    templates: Collection[str],
    answered: Mapping[str, Iterable[str]],
    marks: Iterable[ScriptMarks],
) -> tuple[str, ...]:
    """Return what a person should know of these marks. ``answered`` has each script's labels."""
    notices: list[str] = []
    for script in marks:
        who, items = script.candidate, list(script.items)
        for label in sorted(set(answered.get(who, ())) - {mark.item for mark in items}):
            notices.append(f"{who} has an answer to {label}, which is not on their paper. It earns nothing.")
        for mark in (mark for mark in items if mark.stale):
            notices.append(
                f"{who}, {mark.item}: the answer has changed since a person gave it {mark.marks:g}. "
                f"That mark stands, and the total is provisional until {cure('confirm_mark')}."
            )
        for variant, question in zip(exam.entries[who].questions, script.questions, strict=True):
            if not question.followed:
                notices.append(_not_followed(variant.template, templates))
    return tuple(dict.fromkeys(notices))


def _not_followed(name: str, templates: Collection[str]) -> str:
    effect = (
        "Marks that were stored before stand. Its other items are marked by the stored key, and what might "
        "have been carried forward goes to review."
    )
    if name not in templates:
        return f"The template '{name}' is not run. {effect}"
    return f"The template '{name}' no longer gives the stored answers. {effect} {cure('apply_change')}"


def _with_readings(script: Script) -> dict[str, Answer]:
    answers = dict(script.answers)
    for label, decision in script.decisions.items():
        if decision.is_about(answer := answers.get(label, Answer())):
            answers[label] = replace(answer, read_as=decision.read_as)
    return answers


def _totalled(items: tuple[ItemMark, ...], *, followed: bool) -> QuestionMarks:
    signs = (item.marks or item.working or item.unseen or not is_blank(item.typed) for item in items)
    return QuestionMarks(items, any(signs), followed=followed)


def _decided(mark: ItemMark, decision: Decision | None, stale: bool) -> ItemMark:
    if decision is None or decision.marks is None:
        return mark
    marks = min(decision.marks, mark.max)
    verdict: Verdict = "wrong" if not decision.marks else "correct" if marks == mark.max else "slip"
    reasons = quoted(decision.reason)
    return replace(
        mark, verdict=verdict, marks=marks, reasons=reasons, mistake=None, by_person=True, stale=stale
    )


def _best(questions: Sequence[QuestionMarks], entry: CandidatePaper, section: Section) -> list[QuestionMarks]:
    """Mark which of a section's questions count, and spare a person the prose of those plainly left out."""
    attempted = [question.attempted for question in questions]
    enough = sum(attempted[place] for place in section.places) >= section.required
    best = section.counted([question.total for question in questions], attempted)
    settled = list(questions)
    for place in section.places:
        items = questions[place].items
        # A question of prose alone may be answered on paper, where only a person can see it.
        if enough and not attempted[place] and entry.questions[place].keyed():
            items = tuple(
                replace(item, verdict="blank", reasons=()) if item.pending else item for item in items
            )
        settled[place] = replace(questions[place], items=items, counted=place in best)
    return settled
