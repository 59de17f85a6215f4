"""Who has submitted, and what they have earned so far."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from quizgen.store.policy import load_policy
from quizgen.store.work import OnlineWork
from quizgen.web.context import served_exam
from quizgen.web.questions import Layout
from quizgen.web.staff.exam.attendance import named_entry, take_attendance

blueprint = Blueprint("overview", __name__)


@blueprint.get("/")
def page() -> str:
    served = served_exam()
    loaded = served.loaded()
    with served.reading() as marks_db:
        policy = load_policy(marks_db)
        attendance = take_attendance(marks_db, loaded.exam, policy)
        marks = loaded.marks(marks_db)
    samples = {each.template: each for entry in loaded.exam.entries.values() for each in entry.questions}
    return render_template(
        "lecturer/overview.html",
        policy=policy,
        attendance=attendance,
        marks=marks,
        fault=served.fault,
        unworded=[name for name, variant in samples.items() if not Layout(loaded.bank, variant).worded],
    )


@blueprint.post("/reopen")
def reopen() -> ResponseReturnValue:
    """Undo one candidate's submission, so that they can write until their time is up."""
    served = served_exam()
    entry = named_entry(served.loaded().exam)
    with served.writing() as marks_db:
        OnlineWork(marks_db, entry.candidate.id).reopen()
    return redirect(url_for(".page"), 303)
