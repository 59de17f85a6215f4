"""An exam's released feedback, while homework on one of the same questions can still earn marks."""

from flask import Blueprint, abort, request

from quizgen.course.homework.shown import shown
from quizgen.store.policy import load_policy
from quizgen.web.attempt_context import visiting
from quizgen.web.context import context, served_exam
from quizgen.web.course.homework.secrecy import secrecy
from quizgen.web.site import course_site
from quizgen.web.student.marked import marked_cards

blueprint = Blueprint("exam_feedback", __name__)
_PAGE, _PDF = "candidate.paper", "candidate.feedback"


@blueprint.before_app_request
def _stand_in() -> str | None:
    """Where nothing is held back, the exam's own views go ahead."""
    if request.endpoint not in (_PAGE, _PDF):
        return None
    with served_exam().reading() as marks_db:
        if not load_policy(marks_db).released:
            return None
    now = secrecy(course_site())
    with visiting(context().url_values["token"]) as visit:
        who = visit.work.candidate
        script = visit.loaded.marks(visit.work.marks_db, who).get(who)
        if script is None:
            return None
        marks = shown(visit.entry, script, visit.loaded.exam.paper.choose, now.veil)
        if all(veil.is_clear for veil in marks.veils):
            return None
        if request.endpoint == _PDF:
            abort(403, "The PDF is held back while some of its answers can still earn marks in homework.")
        practised = now.practice_bank().templates if now.practice_is_on else {}
        cards = marked_cards(visit, marks, worked=True, practised=practised)
        return visit.page("feedback", script=script, cards=cards, held=True)
