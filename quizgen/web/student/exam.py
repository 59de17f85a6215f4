"""The pages behind a candidate's link: their paper, the check before submitting, the receipt, feedback."""

from flask import (
    Blueprint,
    Response,
    abort,
    get_template_attribute,
    jsonify,
    redirect,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

from quizgen.marking.results import ScriptMarks
from quizgen.operations.visibility import OpenWork, VisibleMarks, visible_marks
from quizgen.render.feedback.outcome import Working
from quizgen.store.policy import start_clock
from quizgen.web.answer_form import Received, file_list, paper_page, receive, unreadable
from quizgen.web.attempt_context import AttemptContext, visiting
from quizgen.web.context import served_exam
from quizgen.web.sending import send_bytes, send_upload
from quizgen.web.site import open_work
from quizgen.web.student.marked import marked_cards, wants_all_working
from quizgen.web.terms import paper_on_these_terms

blueprint = Blueprint("candidate", __name__, url_prefix="/exam/<token>")
_CLASH = "Not saved, because this answer was changed in another window."


@blueprint.get("", strict_slashes=False)
def paper(token: str) -> str:
    with visiting(token) as visit:
        if visit.can_write:
            return paper_page(visit, Received(), unreadable(visit) if "check" in request.args else {})
        if not (visit.policy.released and _marks(visit)):
            return visit.page({"waiting": "waiting", "ready": "start"}.get(visit.stage, "receipt"))
    others = open_work()
    with visiting(token) as visit:
        marks, visible = _released(visit, others)
        cards = marked_cards(visit, visible, others)
        return visit.page("feedback", script=marks, cards=cards, held=visible.is_held_by_other_work)


@blueprint.post("/start")
def start(token: str) -> ResponseReturnValue:
    with visiting(token, writing=True) as visit:
        if visit.stage == "ready":
            start_clock(visit.work.marks_db, visit.who)
    return redirect(url_for(".paper", token=token), 303)


@blueprint.get("/news")
def news(token: str) -> Response:
    """What an open page asks for every few seconds."""
    with visiting(token) as visit:
        listed = get_template_attribute("exam/parts.html", "announcement_list")(visit)
        return jsonify(stage=visit.stage, announcements=str(listed), opens_in=visit.opens_in, **_clock(visit))


@blueprint.post("/save")
def save(token: str) -> Response:
    """What the script calls as the candidate types. The reply is sent only after the commit."""
    with visiting(token, writing=True) as visit:
        visit.expect_writing()
        received = receive(visit, whole=False)
        return jsonify(
            seen={label: draft.seen for label, draft in received.drafts.items()},
            clashes={label: received.drafts[label].typed for label in received.clashes},
            revisions={label: draft.revision for label, draft in visit.work.drafts().items()},
            files={label: file_list(visit, label, refusal) for label, refusal in received.files.items()},
            **_clock(visit),
        )


@blueprint.post("")
def save_form(token: str) -> ResponseReturnValue:
    with visiting(token, writing=True) as visit:
        visit.expect_writing()
        received = receive(visit, whole=True)
    problems = {label: why for label, why in received.files.items() if why}
    if problems := problems | dict.fromkeys(received.clashes, _CLASH):
        with visiting(token) as visit:
            return paper_page(visit, received, problems), 422
    if "review" in request.form:
        return redirect(url_for(".review", token=token), 303)
    place = next((f"answer-{label}" for label in (*received.files, *reversed(received.drafts))), None)
    return redirect(url_for(".paper", token=token, saved=1, _anchor=place), 303)


@blueprint.get("/submit")
def review(token: str) -> ResponseReturnValue:
    with visiting(token) as visit:
        if not visit.can_write:
            return redirect(url_for(".paper", token=token))
        if unreadable(visit):
            return redirect(url_for(".paper", token=token, check=1))
        return visit.page("review")


@blueprint.post("/submit")
def submit(token: str) -> ResponseReturnValue:
    with visiting(token, writing=True) as visit:
        # A second click finds the receipt that the first one made.
        if not visit.receipt:
            visit.expect_writing()
            if (
                unreadable(visit)
                or not visit.work.answers()
                or request.form.get("digest") != visit.work.digest()
            ):
                return redirect(url_for(".review", token=token, changed=1), 303)
            visit.work.submit()
    return redirect(url_for(".paper", token=token), 303)


@blueprint.get("/files/<name>")
def upload(token: str, name: str) -> Response:
    with visiting(token) as visit:
        return send_upload(visit.work, name)


@blueprint.get("/paper.pdf")
def paper_pdf(token: str) -> Response:
    with visiting(token) as visit:
        if not (visit.can_write or (visit.policy.released and _marks(visit))):
            abort(403, "The paper is not open to you just now.")
    return send_bytes(paper_on_these_terms(visit), "paper.pdf")


@blueprint.get("/feedback.pdf")
def feedback(token: str) -> Response:
    from quizgen.operations.feedback import feedback_pdf

    others = open_work()
    with visiting(token) as visit:
        marks, visible = _released(visit, others)
        if visible.is_held_by_other_work:
            abort(403, "The PDF is held back while some of its answers can still earn marks in other work.")
        decisions = visit.work.marks_db.decisions(marks.candidate).get(marks.candidate)
    working: Working = "all" if wants_all_working() else "lost"
    if not visit.policy.model_answers:
        working = "none"
    content = feedback_pdf(
        visit.loaded.exam,
        visit.loaded.bank,
        marks,
        served_exam().folder,
        working=working,
        decisions=decisions,
    )
    return send_bytes(content, "feedback.pdf")


def _clock(visit: AttemptContext) -> dict[str, object]:
    return {"left": visit.seconds_left, "closes": visit.deadline_words}


def _marks(visit: AttemptContext) -> ScriptMarks | None:
    who = visit.work.candidate
    return visit.loaded.marks(visit.work.marks_db, who).get(who)


def _released(visit: AttemptContext, others: OpenWork) -> tuple[ScriptMarks, VisibleMarks]:
    if not visit.policy.released:
        abort(403, "Feedback has not been released.")
    marks = _marks(visit) or abort(404)
    return marks, visible_marks(others, visit.loaded, visit.policy, None, marks) or abort(404)
