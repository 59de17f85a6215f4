"""What can still earn marks across the whole course, and so what no student is shown just now."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from quizgen.course.assessments import Assessment, assessments
from quizgen.course.homework.withheld import Withheld, veil_over
from quizgen.course.practice import Switches, switches
from quizgen.errors import QuizgenError
from quizgen.practice.veil import Veil
from quizgen.question.loading.bank import Bank
from quizgen.question.variant import Variant
from quizgen.store.marks_db import open_marks_db
from quizgen.store.policy import Policy, load_policy
from quizgen.web.served_exam import LoadedExam, ServedExam
from quizgen.web.site import CourseSite

_WITHHELD: WeakKeyDictionary[ServedExam, tuple[LoadedExam, Withheld]] = WeakKeyDictionary()


@dataclass(frozen=True, slots=True)
class Secrecy:
    site: CourseSite
    switches: Switches
    exams: tuple[Assessment, ...]
    """The online exams that keep practice off."""
    homework: tuple[Assessment, ...]
    """Those whose last extension has not ended, whether or not they have opened."""
    under_way: tuple[Assessment, ...]
    """Those of them that students may have seen the questions of."""

    @property
    def practice_is_on(self) -> bool:
        return not (self.exams or self.switches.paused)

    def practice_bank(self) -> Bank:
        """All of the course's own questions or none, so that no gap shows which an exam holds."""
        return self.site.bank() if self.switches.own_questions else self.site.installed

    def veil(self, variant: Variant) -> Veil:
        """It never depends on an exam's questions, which would betray them."""
        try:
            held = {each.name: withheld(self.site.served(each)) for each in self.homework}
            worked = not any(held[each.name].asks(variant.template) for each in self.under_way)
            return replace(veil_over(variant, held.values()), worked=worked)
        except QuizgenError:
            # Homework that cannot be read might hold anything.
            return Veil.over(variant, frozenset())


def secrecy(site: CourseSite) -> Secrecy:
    with site.course.database() as database:
        chosen = switches(database)
        made = [each for each in assessments(site.course, database).values() if each.is_made]
    exams = (
        each for each in made if each.kind == "online" and each.published and _stops_practice(_times(each))
    )
    dated = [(each, _times(each)) for each in made if each.kind == "homework"]
    homework = [(each, times) for each, times in dated if not times.is_over()]
    under_way = (each for each, times in homework if _has_opened(each, times))
    return Secrecy(site, chosen, tuple(exams), tuple(each for each, _ in homework), tuple(under_way))


def _times(assessment: Assessment) -> Policy:
    """One whose times cannot be read is taken to be open."""
    try:
        with open_marks_db(assessment.folder) as marks_db:
            return load_policy(marks_db)
    except QuizgenError:
        return Policy()


def _has_opened(homework: Assessment, policy: Policy) -> bool:
    """One that has a due date was published, though it may since have been hidden."""
    return bool(homework.published or policy.closes) and policy.phase("") != "waiting"


def _stops_practice(policy: Policy) -> bool:
    """Students revise until it opens."""
    return policy.phase("") != "waiting" and not policy.allows_practice()


def withheld(served: ServedExam) -> Withheld:
    loaded, known = served.loaded(), _WITHHELD.get(served)
    if known is None or known[0] is not loaded:
        known = _WITHHELD[served] = loaded, Withheld(loaded.exam, loaded.bank)
    return known[1]
