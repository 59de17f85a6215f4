"""Homework's later attempts. Each is a paper of its own in the exam, under an ID such as ``ab123#2``.

So marking, review, overrides and regrades treat every attempt as they would a candidate's script.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from quizgen import limits
from quizgen.assessment.assemble import assemble
from quizgen.assessment.candidate import Candidate
from quizgen.assessment.exam import CandidatePaper, Exam
from quizgen.assessment.homework import MOST_ATTEMPTS, attempt_id, expect_plain_id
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
    exam: Exam, bank: Bank, drawn: Mapping[str, CandidatePaper], progress: Progress = ignore
) -> Exam:
    """``exam``, which holds the class alone, with the attempts already ``drawn`` and any that are missing."""
    if exam.homework is None:
        return exam
    students, allowed = exam.everyone(), exam.homework.attempts
    for who in students:
        expect_plain_id(who)
    if len(students) * allowed > limits.CANDIDATES:
        raise QuizgenError(f"Homework holds {limits.CANDIDATES:,} attempts at the most. Allow fewer each.")
    stems = Stems(tuple(entry.stem for entry in (*students.values(), *drawn.values())))
    entries: dict[str, CandidatePaper] = {}
    withdrawn: dict[str, CandidatePaper] = {}
    for done, (who, first) in enumerate(students.items(), 1):
        own = [first]
        for number in range(2, MOST_ATTEMPTS + 1):
            if (name := attempt_id(who, number)) in drawn:
                own.append(drawn[name])
            elif number <= allowed:
                own.append(
                    CandidatePaper(Candidate(name), stems.claim(name), _fresh(exam, bank, own).questions)
                )
        (withdrawn if who in exam.withdrawn else entries).update({each.candidate.id: each for each in own})
        progress("Drawing attempts", done, len(students))
    return replace(exam, entries=entries, withdrawn=withdrawn)


def _fresh(exam: Exam, bank: Bank, earlier: Sequence[CandidatePaper]) -> CandidatePaper:
    """A paper that repeats the numbers of no earlier attempt, where the templates have others to give."""
    seen = [(each.template, each.inputs) for entry in earlier for each in entry.questions]

    def repeats(entry: CandidatePaper) -> int:
        return sum((each.template, each.inputs) in seen for each in entry.questions)

    tried: list[CandidatePaper] = []
    while len(tried) < _REDRAWS and all(map(repeats, tried)):
        seed = f"{exam.seed}/{len(earlier) + 1}/{len(tried)}"
        tried += assemble(exam.paper, bank, seed, [earlier[0].candidate])
    return min(tried, key=repeats)
