"""A student's mistakes in homework and exams. None is stored, so each is shown just while its feedback is."""

from collections.abc import Iterator

from flask import current_app, url_for

from quizgen.course.homework import progress
from quizgen.errors import QuizgenError
from quizgen.operations.visibility import OpenWork, SetWork, VisibleMarks, visible_marks
from quizgen.store.marks_db import MarksDb
from quizgen.store.served_exam import LoadedExam
from quizgen.web.context import this_student
from quizgen.web.practice.store import MarkedMistake
from quizgen.web.questions import layouts
from quizgen.web.student.marked import visible_outcomes


def marked_mistakes(open_work: OpenWork) -> list[MarkedMistake]:
    """Return the wrong answers that the student's feedback shows, from the latest."""
    found: list[MarkedMistake] = []
    for work in (work for work in open_work.assessments if work.policy.is_shown()):
        try:
            with work.served.reading() as marks_db:
                found += _in_assessment(open_work, work, marks_db)
        except QuizgenError as error:
            current_app.logger.error("%s", error)
    return sorted(found, key=lambda mistake: -mistake.time)


def _in_assessment(open_work: OpenWork, work: SetWork, marks_db: MarksDb) -> list[MarkedMistake]:
    """Return each item's latest mistake, unless a later attempt has put it right."""
    loaded = work.served.loaded()
    standing: dict[tuple[int, str, str], MarkedMistake] = {}
    for paper, marks, address in _feedback(open_work, work, loaded, marks_db):
        answered = marks_db.last_answered(paper)
        questions = zip(layouts(loaded, loaded.exam.entries[paper]), marks.visibilities, strict=True)
        for place, (layout, visibility) in enumerate(questions):
            template, words = layout.variant.template, layout.words
            for outcome in visible_outcomes(layout, marks, visibility, work.policy):
                item = outcome.item
                if not item.automatic or visibility.hides(item):
                    continue
                if outcome.tone in ("right", "carried"):
                    standing.pop((place, template, item.name), None)
                elif outcome.tone in ("part", "wrong"):
                    standing[place, template, item.name] = MarkedMistake(
                        assessment=work.title,
                        template=template,
                        outcome=outcome,
                        words=words[item.name].markdown() if item.name in words else "",
                        time=answered.timestamp() if answered else 0,
                        review=f"{address}#item-{item.label}",
                    )
    return list(standing.values())


def _feedback(
    open_work: OpenWork, work: SetWork, loaded: LoadedExam, marks_db: MarksDb
) -> Iterator[tuple[str, VisibleMarks, str]]:
    """Yield the ID, the marks and the address of each of the student's papers that has feedback."""
    if (who := loaded.candidates.get(this_student().key)) is None:
        return
    if work.policy.kind == "homework":
        mine = progress(loaded, marks_db, who, open_work)
        # An attempt that was cut short shows its total alone, until it is closed.
        for attempt in mine.attempts:
            if attempt.receipt and attempt.number in mine.marks:
                address = url_for("student.attempt.paper", assessment=work.name, attempt=attempt.number)
                yield attempt.id, mine.marks[attempt.number], address
    elif work.policy.released and (script := loaded.marks(marks_db, who).get(who)):
        marks = visible_marks(open_work, loaded, work.policy, None, script)
        if marks:
            yield who, marks, url_for("candidate.paper", assessment=work.name)
