"""The course, as ``quizgen.lti`` sees it."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager

from quizgen.assessment.candidate import Candidate
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.class_list import enrol
from quizgen.course.homework import progress
from quizgen.course.site import CourseSite
from quizgen.course.students import everyone
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.lti.course import Offer, Score
from quizgen.store.results import Results


def _submitted(results: Results, student: str) -> float | None:
    """Return when the attempt that counts was submitted or, if it was cut short, when it was due."""
    counted = results.students[student].counted.attempt
    for attempt in results.attempts.get(student, ()):
        if attempt.id == counted and attempt.begun:
            when = attempt.receipt.time if attempt.receipt else results.policy.due(student)
            return when.timestamp() if when else None
    return None


class Linked:
    def __init__(self, site: CourseSite) -> None:
        self._site = site

    def database(self) -> AbstractContextManager[Database]:
        return self._site.course.database()

    def candidates(self) -> Sequence[Candidate]:
        """Return every student, with the withdrawn, so that none of them comes back as somebody new."""
        with self.database() as database:
            return [student.as_candidate() for student in everyone(database).values()]

    def enrol(self, newcomers: Sequence[Candidate]) -> None:
        with self._site.changing_class() as database:
            enrol(database, newcomers)

    def offers(self) -> Sequence[Offer]:
        return [Offer(made.name, made.title, self._out_of(made)) for made in self._made().values()]

    def final_scores(self, assessment: str) -> Mapping[str, Score]:
        if (made := self._made().get(assessment)) is None:
            raise QuizgenError("It is no longer in the course.")
        # A folder that cannot be read raises, since "no marks" would take back those that were sent.
        results = self._site.results(made)
        final = {who: result for who, result in results.students.items() if result.final}
        if made.kind == "homework":
            # Its verdicts are hidden again when one of its questions is set anew.
            seen = self._seen(made, results) if results.policy.published else set()
        else:
            final = final if results.policy.released else {}
            seen = set(final)
        scores = {
            who: Score(result.mark, result.out_of, who not in seen, result.why, _submitted(results, who))
            for who, result in final.items()
        }
        for who in results.circumstances:
            if aside := results.set_aside(who):
                scores[who] = Score(
                    None, results.out_of, not results.policy.is_shown(), f"{aside.capitalize()}."
                )
        return scores

    def _seen(self, homework: Assessment, results: Results) -> set[str]:
        """Return the students whose own page shows them the whole of their mark."""
        served, open_work = self._site.served(homework), self._site.open_work()
        with served.reading() as marks_db:
            loaded = served.loaded()
            return {
                who
                for who, result in results.students.items()
                if result.final
                and progress(
                    loaded, marks_db, loaded.exam.student_of(result.counted.attempt), open_work
                ).counts
            }

    def _made(self) -> dict[str, Assessment]:
        with self.database() as database:
            return {
                name: each for name, each in assessments(self._site.course, database).items() if each.is_made
            }

    def _out_of(self, assessment: Assessment) -> float:
        try:
            return self._site.results(assessment).out_of
        except QuizgenError:
            return 0
