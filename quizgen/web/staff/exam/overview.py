"""Who has submitted, and what they have earned so far."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from quizgen.store.policy import load_timetable
from quizgen.store.work import OnlineWork
from quizgen.web.questions import Layout
from quizgen.web.site import served_exam
from quizgen.web.staff.exam.attendance import named_entry, take_attendance

blueprint = Blueprint("overview", __name__)


@blueprint.get("/")
def page() -> str:
    served = served_exam()
    edition = served.edition()
    with served.reading() as marks_db:
        timetable = load_timetable(marks_db)
        attendance = take_attendance(marks_db, edition.exam, timetable)
        scripts = marks_db.scripts()
    samples = {each.template: each for entry in edition.exam.entries.values() for each in entry.questions}
    return render_template(
        "lecturer/overview.html",
        timetable=timetable,
        attendance=attendance,
        marks=edition.mark(scripts),
        fault=served.fault,
        unworded=[name for name, variant in samples.items() if not Layout(edition.bank, variant).worded],
    )


@blueprint.post("/reopen")
def reopen() -> ResponseReturnValue:
    """Undo one candidate's submission, so that they can write until their time is up."""
    served = served_exam()
    entry = named_entry(served.edition().exam)
    with served.writing() as marks_db:
        OnlineWork(marks_db, entry.candidate.id).reopen()
    return redirect(url_for(".page"), 303)
