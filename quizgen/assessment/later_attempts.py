"""Drawing the papers for homework's later attempts. The exam holds each under its attempt's label."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace

from quizgen import limits
from quizgen.assessment.assemble import assemble
from quizgen.assessment.attempt import MOST_ATTEMPTS, attempt_id, expect_plain_id
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.errors import QuizgenError
from quizgen.files.names import Stems
from quizgen.progress import Progress, ignore
from quizgen.question.loading.bank import Bank

_REDRAWS = 4


def without_attempts(exam: Exam) -> Exam:
    """The class alone, each with their first paper."""
    withdrawn = {who: entry for who, entry in exam.withdrawn.items() if exam.student_of(who) == who}
    return replace(exam, entries=exam.students(), withdrawn=withdrawn)


def with_attempts(
    exam: Exam,
    bank: Bank,
    drawn: Mapping[str, CandidatePaper],
    allowed: Callable[[str], int],
    progress: Progress = ignore,
) -> Exam:
    """Return ``exam``, which holds the class alone, with the attempts already ``drawn`` and any it lacks.

    ``allowed`` gives each student's number of attempts.
    """
    if not exam.homework:
        return exam
    students = exam.everyone()
    for who in students:
        expect_plain_id(who)
    if sum(map(allowed, students)) > limits.CANDIDATES:
        raise QuizgenError(f"Homework holds {limits.CANDIDATES:,} attempts at the most. Allow fewer each.")
    stems = Stems(tuple(entry.stem for entry in (*students.values(), *drawn.values())))
    taken = {
        variant.drawn() for entry in (*students.values(), *drawn.values()) for variant in entry.questions
    }
    entries: dict[str, CandidatePaper] = {}
    withdrawn: dict[str, CandidatePaper] = {}
    for done, (who, first) in enumerate(students.items(), 1):
        own = [first]
        for number in range(2, MOST_ATTEMPTS + 1):
            if (name := attempt_id(who, number)) in drawn:
                own.append(drawn[name])
            elif number <= allowed(who):
                questions = _fresh(exam, bank, own, taken).questions
                own.append(
                    CandidatePaper(Candidate(name, key=first.candidate.key), stems.claim(name), questions)
                )
                taken.update(variant.drawn() for variant in questions)
        (withdrawn if who in exam.withdrawn else entries).update({paper.candidate.id: paper for paper in own})
        progress("Drawing attempts", done, len(students))
    return replace(exam, entries=entries, withdrawn=withdrawn)


def _fresh(exam: Exam, bank: Bank, earlier: Sequence[CandidatePaper], taken: set[Hashable]) -> CandidatePaper:
    """Draw a paper that repeats none of the student's numbers and, if it can, none that are ``taken``."""
    own = {variant.drawn() for entry in earlier for variant in entry.questions}

    def repeats(entry: CandidatePaper) -> tuple[int, ...]:
        return tuple(sum(variant.drawn() in seen for variant in entry.questions) for seen in (own, taken))

    tried: list[CandidatePaper] = []
    while len(tried) < _REDRAWS and all(any(repeats(entry)) for entry in tried):
        seed = f"{exam.seed_for(earlier[0].candidate.id)}/{len(earlier) + 1}/{len(tried)}"
        tried += assemble(exam.paper, bank, seed, [earlier[0].candidate])
    return min(tried, key=repeats)
