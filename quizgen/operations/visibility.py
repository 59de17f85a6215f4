"""What a student may see of marks, answers and working, across exams, resits, homework, practice and mocks.

Two things decide it: the policy of the work that they are looking at, and the other work in the course that
can still earn marks, which is ``OpenWork``. ``visible_marks`` applies both to a script. Practice and mocks
have no policy, so they ask ``OpenWork.visibility`` alone.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from quizgen.assessment.adjustments import deductions, marks_of, outcome, percentage
from quizgen.assessment.assemble import fixed_for
from quizgen.assessment.attempt import Attempt
from quizgen.assessment.exam import Exam
from quizgen.assessment.paper import Paper
from quizgen.assessment.policy import Policy
from quizgen.assessment.sections import counted
from quizgen.errors import QuizgenError
from quizgen.marking.results import ItemMark, QuestionMarks, ScriptMarks
from quizgen.practice.visibility import Visibility, fresh_items
from quizgen.question.loading.bank import Bank
from quizgen.question.variant import Variant
from quizgen.records import cached_property
from quizgen.store.served_exam import LoadedExam, ServedExam


@dataclass(frozen=True, slots=True)
class SetWork:
    """An assessment that has been made, as far as it bears on what students see of the others."""

    name: str
    title: str
    policy: Policy
    served: ServedExam


@dataclass(frozen=True)
class OpenWork:
    """The work that can still earn marks. An exam that is served alone has none beside it."""

    assessments: Sequence[SetWork] = ()
    practice_paused: bool = False

    @cached_property
    def homework(self) -> list[SetWork]:
        """The homework whose last extension has not ended, whether or not it has opened."""
        return [
            work for work in self.assessments if work.policy.kind == "homework" and not work.policy.is_over()
        ]

    @cached_property
    def exams(self) -> list[SetWork]:
        """The online exams that keep practice off."""
        return [work for work in self.assessments if work.policy.stops_practice()]

    @property
    def practice_is_on(self) -> bool:
        return not (self.exams or self.practice_paused)

    def visibility(self, variant: Variant) -> Visibility:
        """Return what homework lets be seen of a question. To depend on an exam would betray it."""
        try:
            asking = [
                (work, keys) for work in self.homework if (keys := homework_keys(work.served)).asks(variant)
            ]
        except QuizgenError:
            # Homework that cannot be read might hold anything.
            return replace(Visibility.over(variant, frozenset()), worked=False)
        if not asking:
            return Visibility()
        fresh = frozenset.intersection(*(keys.fresh(variant) for _, keys in asking))
        return replace(
            Visibility.over(variant, fresh), worked=not any(_has_opened(work.policy) for work, _ in asking)
        )

    def resits_of(self, exam: Exam) -> list[SetWork]:
        """Return the published exams, still to be sat, that ask a question of this one."""
        coming = (
            work
            for work in self.assessments
            if work.policy.kind == "online" and work.policy.published and not work.policy.is_over()
        )
        return [work for work in coming if _shares_a_question(work.served, exam)]

    def holding_back(self, exam: Exam) -> list[SetWork]:
        """Return the other work that keeps some of a finished exam's answers from its students."""
        return [*self.resits_of(exam), *self.homework_sharing(exam)]

    def homework_sharing(self, exam: Exam) -> list[SetWork]:
        """Return the other homework, not yet over, that asks a question of this exam."""
        return [work for work in self.homework if _shares_a_question(work.served, exam)]


@dataclass(frozen=True, slots=True)
class VisibleMarks:
    """A script's marks as its student may see them."""

    visibilities: tuple[Visibility, ...]
    """One for each question."""
    marks: dict[str, ItemMark]
    """By label."""
    total: float
    out_of: float
    held: float = 0
    """What the parts that are left out of ``total`` are worth, in the questions that count."""
    waiting: float = 0
    """What a person has still to mark, among the rest."""
    passed_over: frozenset[int] = frozenset()
    """The places of the optional questions that do not count, once that gives nothing away."""
    whole: bool = True
    """No mark is held back."""
    working_is_due: bool = True
    """Its own policy would now show the working, although other work may still hold some back."""
    late: Decimal = Decimal(0)
    """The percentage points that it loses for being late. ``total`` is before that."""

    @property
    def after_penalty(self) -> float:
        steps = deductions(percent := percentage(self.total, self.out_of), self.late, ())
        return marks_of(outcome(percent, steps), self.out_of) if steps else self.total

    @property
    def is_held_by_other_work(self) -> bool:
        """Something is kept from the student that the assessment's own policy would show."""
        return any(
            visibility.held or (self.working_is_due and not visibility.worked)
            for visibility in self.visibilities
        )


def visible_marks(
    open_work: OpenWork, loaded: LoadedExam, policy: Policy, attempt: Attempt | None, script: ScriptMarks
) -> VisibleMarks | None:
    """Return what a student may see of their marked script, or ``None`` if that is nothing yet.

    ``attempt`` is needed for homework alone.
    """
    exam = loaded.exam
    questions = exam.entries[script.candidate].questions
    if policy.kind == "homework":
        if attempt is None or not has_verdicts(attempt, policy):
            return None
        # The working is a method for everybody's numbers, so it waits for the last extension, and any exam.
        working_is_due = policy.is_over() and open_work.practice_is_on
        visibilities = [open_work.visibility(variant) for variant in questions]
    elif not policy.released:
        return None
    elif open_work.resits_of(exam):
        # The whole paper is held back, so as not to show which of its questions the resit asks.
        working_is_due = policy.model_answers
        visibilities = [replace(Visibility.over(variant, frozenset()), worked=False) for variant in questions]
    else:
        working_is_due = policy.model_answers
        visibilities = [open_work.visibility(variant) for variant in questions]
    visibilities = [
        replace(visibility, worked=visibility.worked and working_is_due) for visibility in visibilities
    ]
    visible = _through(visibilities, questions, script, exam.paper)
    if policy.kind != "homework":
        # An exam's total has been released, whatever is held back of its parts.
        visible = replace(visible, total=script.total, held=0, waiting=script.unmarked)
    return replace(visible, working_is_due=working_is_due)


def has_verdicts(attempt: Attempt, policy: Policy) -> bool:
    """Say whether the policy shows how an attempt was marked. It never does while that can change."""
    if policy.phase(attempt.student) == "closed":
        return True
    return attempt.receipt is not None and policy.verdicts == "at once"


def _has_opened(policy: Policy) -> bool:
    """Say whether students may have seen homework. One that has a due date may have been hidden since."""
    return bool(policy.published or policy.closes) and policy.phase("") != "waiting"


def _shares_a_question(served: ServedExam, exam: Exam) -> bool:
    try:
        other = served.loaded().exam
    except QuizgenError:
        return True
    return other.seed != exam.seed and not _templates(other).isdisjoint(_templates(exam))


def _templates(exam: Exam) -> set[str]:
    return {name for snapshot in exam.snapshots for name in snapshot.templates} or exam.template_names()


def _through(
    visibilities: Sequence[Visibility], questions: Sequence[Variant], script: ScriptMarks, paper: Paper
) -> VisibleMarks:
    """Return the marks that the visibilities let through. No total gives away a mark that is held back."""
    marks: dict[str, ItemMark] = {}
    visible = []
    for variant, visibility, question in zip(questions, visibilities, script.questions, strict=True):
        pairs = list(zip(variant.items, question.items, strict=True))
        marks |= {item.label: visibility.mark(item, mark) for item, mark in pairs}
        shown = tuple(mark for item, mark in pairs if not visibility.hides(item))
        visible.append((QuestionMarks(shown, True), variant))
    if sum(len(question.items) for question, _ in visible) == len(marks):
        spare = frozenset(place for place, question in enumerate(script.questions) if not question.counted)
        return VisibleMarks(tuple(visibilities), marks, script.total, script.max, 0, script.unmarked, spare)
    best = [
        visible[place] for place in counted(paper.sections(), [question.total for question, _ in visible])
    ]
    held = round(sum(variant.marks - question.max for question, variant in best), 4)
    total = round(sum(question.total for question, _ in best), 4)
    waiting = round(sum(question.unmarked for question, _ in best), 4)
    return VisibleMarks(tuple(visibilities), marks, total, script.max, held, waiting, whole=False)


class HomeworkKeys:
    """Which answers to one homework's questions would give away an attempt's, and which would not."""

    def __init__(self, exam: Exam, bank: Bank) -> None:
        self._exam, self._bank = exam, bank
        self._fresh: dict[str, frozenset[str]] = {}
        self._places: dict[str, set[int]] = {}
        for entry in exam.entries.values():
            for place, variant in enumerate(entry.questions):
                self._places.setdefault(variant.template, set()).add(place)

    def asks(self, variant: Variant) -> bool:
        return variant.template in self._places

    def fresh(self, variant: Variant) -> frozenset[str]:
        """Return the names of the items that can be shown, of a question that this homework asks."""
        return frozenset() if self.has_twin(variant) else self.usually_fresh(variant.template)

    def has_twin(self, variant: Variant) -> bool:
        """Say whether another attempt, anybody's, has the very same numbers, and so the same answers."""
        return any(other is not variant for other in self._by_numbers.get(variant.drawn(), ()))

    def usually_fresh(self, name: str) -> frozenset[str]:
        """Return the items of one of its templates that can be shown, on numbers that no attempt shares."""
        if name not in self._fresh:
            self._fresh[name] = self._sampled(name)
        return self._fresh[name]

    def _sampled(self, name: str) -> frozenset[str]:
        slots = (self._exam.paper.question[place] for place in self._places[name])
        try:
            template = self._bank.template(name)
            return frozenset.intersection(
                *(fresh_items(template, fixed_for(template, slot)) for slot in slots)
            )
        except QuizgenError:
            return frozenset()

    @cached_property
    def _by_numbers(self) -> dict[Hashable, list[Variant]]:
        found: dict[Hashable, list[Variant]] = {}
        for entry in self._exam.entries.values():
            for variant in entry.questions:
                found.setdefault(variant.drawn(), []).append(variant)
        return found


def homework_keys(served: ServedExam) -> HomeworkKeys:
    loaded = served.loaded()
    if HomeworkKeys not in loaded.derived:
        loaded.derived[HomeworkKeys] = HomeworkKeys(loaded.exam, loaded.bank)
    keys: HomeworkKeys = loaded.derived[HomeworkKeys]
    return keys
