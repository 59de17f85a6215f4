"""Changing a policy from a page, which first says what the change would do and to how many, and asks."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from quizgen.assessment.policy import Policy
from quizgen.errors import QuizgenError, listed, plural
from quizgen.operations.visibility import OpenWork, has_verdicts
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy, save_policy
from quizgen.store.results import Results, results
from quizgen.web.confirming import confirm
from quizgen.web.context import context, served_exam
from quizgen.web.site import open_work

_NO_WAY_BACK = "What has been seen cannot be taken back."


def change_policy(change: Callable[[Policy], Policy], question: str, button: str, back: str) -> None:
    """Save the changed policy. It is in force when this returns."""
    with_consequences(
        lambda marks_db: save_policy(marks_db, change(load_policy(marks_db))), question, button, back
    )


def with_consequences(step: Callable[[MarksDb], object], question: str, button: str, back: str) -> None:
    """Take a step in one transaction, which is rolled back for a question if it would have consequences."""
    served, others = served_exam(), open_work()
    with served.reading() as marks_db:
        # Stale scripts are marked first, so that students' saves do not wait for that.
        served.results(marks_db)
    with served.writing() as marks_db:
        before = results(marks_db)
        step(marks_db)
        confirm(question, list(_consequences(before, served.results(marks_db), others)), button, back)


def withdrawal_consequences(leaving: Collection[str], returning: Collection[str] = ()) -> Iterator[str]:
    """Say what the rest of the class would see, since work is over once nobody in the class has time left."""
    for work in open_work().assessments:
        old = work.policy
        new = replace(old, withdrawn=old.withdrawn.union(leaving).difference(returning))
        ends = f"It ends {work.title}, for which nobody else has time left, and"
        if old.kind == "homework" and _shows_answers(new) and not _shows_answers(old):
            yield f"{ends} shows the class its answers. {_NO_WAY_BACK}"
        elif old.kind == "homework" and _shows_answers(old) and not _shows_answers(new):
            yield f"It gives back an extension for {work.title}, whose answers the class could see."
        elif old.stops_practice() and not new.stops_practice():
            yield f"{ends} no longer keeps practice off."


def _consequences(before: Results, after: Results, others: OpenWork) -> Iterator[str]:
    old, new = before.policy, after.policy
    everybody = plural(len(after.attempts), "student")
    stopped = _writers(before) - _writers(after)
    begun = sum(any(attempt.begun or attempt.started for attempt in before.attempts[who]) for who in stopped)
    # Putting off the opening of a paper that nobody has begun is ordinary setting up.
    if begun or any(new.phase(who) != "waiting" for who in stopped):
        yield (
            f"It stops {plural(len(stopped), 'student')} who can write now, of whom {begun} "
            f"{'has' if begun == 1 else 'have'} begun. What they have saved counts."
        )
    if moved := [
        who for who, one in after.students.items() if one.mark != before.students.get(who, one).mark
    ]:
        change = f", from {before.students[moved[0]].mark:g} to {after.students[moved[0]].mark:g}"
        yield f"It moves the mark of {plural(len(moved), 'student')}{change if len(moved) == 1 else ''}."
    if new.released and not old.released:
        what = "their marks and the model answers" if new.model_answers else "their marks"
        yield f"It shows {plural(len(after.students), 'student')} {what}. {_NO_WAY_BACK}"
    if new.kind == "online" and (hidden := _feedback_held_back(new, others)):
        yield (
            f"It holds back the released feedback of {listed(hidden)} from the whole class until this exam "
            "is over, because they share a question. Students keep their totals."
        )
    if new.kind == "homework":
        if _shows_answers(new) and not _shows_answers(old):
            yield f"It shows the answers to all {everybody}. {_NO_WAY_BACK}"
        elif shown := _with_verdicts(after) - _with_verdicts(before):
            yield f"It shows {plural(len(shown), 'student')} what they got right and wrong."
        if _shows_answers(old) and not new.is_over():
            yield "It hides the answers again, but students have been able to see them and pass them on."
    elif (
        old.stops_practice()
        and not new.stops_practice()
        and new.phase("") != "waiting"
        and _practice_would_be_on(others)
    ):
        yield f"It turns practice on for all {everybody}, with worked solutions to questions like these."


def _writers(found: Results) -> set[str]:
    if found.policy.kind and not found.policy.published:
        return set()
    return {who for who, attempts in found.attempts.items() if any(attempt.can_write for attempt in attempts)}


def _shows_answers(homework: Policy) -> bool:
    return homework.published and homework.is_over()


def _with_verdicts(found: Results) -> set[str]:
    if not found.policy.published:
        return set()
    return {
        who
        for who, attempts in found.attempts.items()
        if any(has_verdicts(one, found.policy) for one in attempts if one.begun)
    }


def _feedback_held_back(new: Policy, before: OpenWork) -> list[str]:
    """Return the titles of the released exams of which the one in hand would become a resit."""
    this = context().assessment
    works = [
        replace(work, policy=new) if this and work.name == this.name else work for work in before.assessments
    ]
    after, titles = OpenWork(works), []
    for work in (work for work in works if work.policy.released):
        with suppress(QuizgenError):
            exam = work.served.loaded().exam
            if after.resits_of(exam) and not before.resits_of(exam):
                titles.append(work.title)
    return titles


def _practice_would_be_on(work: OpenWork) -> bool:
    """Say whether nothing but the assessment in hand keeps practice off."""
    this = context().assessment
    others = [other for other in work.assessments if not this or other.name != this.name]
    return replace(work, assessments=others).practice_is_on
