"""The course, as ``quizgen.lti`` sees it."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager

from quizgen.assessment.candidate import Candidate
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.class_list import enrol, unfollowed_ids
from quizgen.course.students import students
from quizgen.errors import QuizgenError
from quizgen.files.database import Database
from quizgen.lms.gradebook import out_of
from quizgen.lti.course import Offer, Score
from quizgen.web.course.standing import standing
from quizgen.web.site import CourseSite


class Linked:
    def __init__(self, site: CourseSite) -> None:
        self._site = site

    def database(self) -> AbstractContextManager[Database]:
        return self._site.course.database()

    def candidates(self) -> Sequence[Candidate]:
        """The withdrawn too, so that none of them comes back as somebody new."""
        with self.database() as database:
            return [*students(database).values(), *students(database, withdrawn=True).values()]

    def enrol(self, newcomers: Sequence[Candidate]) -> None:
        with self._site.changing_class() as database:
            enrol(database, newcomers)

    def offers(self) -> Sequence[Offer]:
        return [Offer(each.name, each.title, self._out_of(each)) for each in self._made().values()]

    def final_scores(self, assessment: str) -> Mapping[str, Score]:
        if (made := self._made().get(assessment)) is None:
            raise QuizgenError("It is no longer in the course.")
        with self.database() as database:
            if unfollowed_ids(database):
                raise QuizgenError("A corrected ID is still being changed in the assessments.")
        now = standing(self._site, made)
        if now.unreadable:
            # To say that there are no marks would take those already sent out of the gradebook.
            raise QuizgenError(now.summary)
        # Homework's verdicts are hidden again when one of its questions is set anew.
        return {
            who: Score(one.mark, one.out_of, held=not one.seen)
            for who, one in now.results.items()
            if one.final and (one.seen or made.kind == "homework")
        }

    def _made(self) -> dict[str, Assessment]:
        with self.database() as database:
            return {
                name: each for name, each in assessments(self._site.course, database).items() if each.is_made
            }

    def _out_of(self, assessment: Assessment) -> float:
        try:
            return out_of(self._site.served(assessment).loaded().exam)
        except QuizgenError:
            return 0
