"""Which of a student's attempts at homework counts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from quizgen.assessment.exam import Exam
from quizgen.marking.results import Marks, ScriptMarks


def counting(exam: Exam, scripts: Iterable[ScriptMarks]) -> dict[str, ScriptMarks]:
    """By student, the script that counts, under its attempt's ID. Give them in the exam's order."""
    attempts: dict[str, list[ScriptMarks]] = {}
    for script in scripts:
        attempts.setdefault(exam.student_of(script.candidate), []).append(script)
    best = exam.homework is not None and exam.homework.counts == "best"
    return {who: _best(each) if best else each[-1] for who, each in attempts.items()}


def _best(attempts: Sequence[ScriptMarks]) -> ScriptMarks:
    """It is not final while a person could still lift another attempt above it."""

    def share(marks: float, script: ScriptMarks) -> float:
        return round(marks / script.max, 9) if script.max else 0

    best = max(attempts, key=lambda each: share(each.total, each))
    most = max(share(each.total + each.unmarked, each) for each in attempts) * best.max
    holds = tuple(dict.fromkeys(hold for each in attempts for hold in each.holds))
    return replace(best, unmarked=max(0, round(most - best.total, 4)), holds=holds)


def by_student(exam: Exam, marks: Marks) -> tuple[Exam, Marks]:
    """Homework as an exam that each student sat once, on the paper that counts. An exam is left as it is."""
    if exam.homework is None:
        return exam, marks
    counted, entries = counting(exam, marks.scripts), exam.students()
    for who, script in counted.items():
        entries[who] = replace(entries[who], questions=exam.entries[script.candidate].questions)
    scripts = tuple(replace(script, candidate=who) for who, script in counted.items())
    absent = tuple(who for who in entries if who not in counted)
    return replace(exam, entries=entries, homework=None), replace(marks, scripts=scripts, absent=absent)
