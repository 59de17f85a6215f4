"""Who has submitted, and what they have earned so far."""

from dataclasses import replace

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from quizgen.store.work import OnlineWork
from quizgen.web.context import served_exam
from quizgen.web.questions import Layout
from quizgen.web.staff.exam.attendance import named_entry, take_attendance
from quizgen.web.staff.exam.scans import with_withdrawn_pages

blueprint = Blueprint("overview", __name__)


@blueprint.get("/")
def page() -> str:
    served = served_exam()
    with served.reading() as marks_db:
        found, loaded = served.results(marks_db, despite_faults=True), served.loaded()
        attendance = take_attendance(
            marks_db, replace(loaded.exam, entries=loaded.exam.students()), found.policy
        )
        withdrawn = with_withdrawn_pages(marks_db, loaded.exam)
    # An unnamed paper that nobody sat is no absentee.
    attendance = [one for one in attendance if one.candidate.id in found.attempts]
    samples = {
        variant.template: variant for entry in loaded.exam.entries.values() for variant in entry.questions
    }
    return render_template(
        "lecturer/overview.html",
        policy=found.policy,
        attendance=attendance,
        marks=found.students,
        set_aside=found.set_aside,
        withdrawn=withdrawn,
        fault=served.fault,
        unworded=sorted(name for name in samples if not Layout(loaded.bank, samples[name]).worded),
    )


@blueprint.post("/reopen")
def reopen() -> ResponseReturnValue:
    """Undo one candidate's submission, so that they can write until their time is up."""
    served = served_exam()
    entry = named_entry(served.loaded().exam)
    with served.writing() as marks_db:
        OnlineWork(marks_db, entry.candidate.id).reopen()
    return redirect(url_for(".page"), 303)
