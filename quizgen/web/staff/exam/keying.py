"""Typing in handwritten scripts."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.exam import CandidatePaper
from quizgen.errors import QuizgenError
from quizgen.intake.answer import Answer
from quizgen.items import Item
from quizgen.items.options import quoted
from quizgen.items.typed_text import is_blank
from quizgen.marking.results import ScriptMarks
from quizgen.marking.scripts import Decision, Script
from quizgen.store.keyers import key_in
from quizgen.store.marks_db import MarksDb
from quizgen.store.policy import load_policy
from quizgen.store.work import ZERO_FOR_BLANK
from quizgen.web.answer_form import posted_text
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_member
from quizgen.web.staff.exam.attendance import named_entry
from quizgen.web.staff.exam.decision_form import read_marks
from quizgen.web.staff.exam.markers import decision_guard, refuse_change
from quizgen.web.staff.exam.tasks import handle

blueprint = Blueprint("keying", __name__)


@blueprint.get("/scripts")
def page() -> ResponseReturnValue:
    exam = served_exam().loaded().exam
    wanted = request.args.get("candidate", "").strip()
    if not wanted:
        return _chooser("")
    try:
        entry = exam.entry(wanted)
    except QuizgenError as error:
        return _chooser(str(error)), 404
    return _script_page(entry, {})


@blueprint.post("/scripts")
def save() -> ResponseReturnValue:
    served, is_guarded = served_exam(), decision_guard()
    with served.writing() as marks_db:
        entry = named_entry(served.loaded().exam)
        who = entry.candidate.id
        script = marks_db.scripts(who).get(who, Script())
        # Only what this marker changed is stored, so two people can share a script.
        changed = {
            item: typed
            for item in entry.items()
            if (typed := posted_text(f"answer-{item.label}").strip()) != posted_text(f"was-{item.label}")
        }
        errors = {}
        for item, typed in changed.items():
            try:
                if (decision := script.decisions.get(item.label)) and is_guarded(decision):
                    refuse_change(marks_db, who, item.label, decision)
                if not item.automatic:
                    read_marks(typed, item)
            except QuizgenError as error:
                errors[item.label] = str(error)
        stored = _stored(marks_db, entry, script)
        clashes = {
            item.label: f"Another marker has entered '{now}' meanwhile. Save again to replace that."
            for item, typed in changed.items()
            if (now := stored.get(item.label, "")) not in (typed, posted_text(f"was-{item.label}"))
        }
        if not (errors or clashes):
            before = served.loaded().marks(marks_db, who).get(who) if load_policy(marks_db).released else None
            _store(marks_db, who, script, changed)
            if before and changed:
                _confirm_after_release(before, served.loaded().marks(marks_db, who).get(who))
            return redirect(url_for(".page", saved=who), 303)
    return _script_page(entry, clashes | errors, shown=clashes.keys() - errors.keys()), 422


def _confirm_after_release(before: ScriptMarks, after: ScriptMarks | None) -> None:
    who, total = before.candidate, after.total if after else 0
    said = [f"Feedback is released, so {who} sees this change at once."]
    if this_member().role == "lecturer":
        said.append(f"Their total goes from {before.total:g} to {total:g}.")
    confirm(f"Change the script of {who}?", said, "Change it", url_for(".page", candidate=who))


def _store(marks_db: MarksDb, who: str, script: Script, changed: Mapping[Item, str]) -> None:
    """Store the answers and the written parts' marks. A new mark keeps the old one's comment and note."""
    answers, me = {}, this_member().name
    for item, typed in changed.items():
        if item.automatic:
            names_a_dash = is_blank(typed) and not item.is_blank(typed)
            answers[item.label] = Answer(quoted(typed) if names_a_dash else typed)
            continue
        old = script.decisions.get(item.label, Decision())
        if (marks := read_marks(typed, item)) is None or replace(old, by="") == ZERO_FOR_BLANK:
            old = Decision()
        marks_db.decide(who, item.label, replace(old, marks=marks, by=me).about(Answer()))
    key_in(marks_db, who, answers, me)


def _chooser(error: str) -> str:
    served = served_exam()
    loaded = served.loaded()
    saved, ids = request.args.get("saved", ""), list(loaded.exam.entries)
    with served.reading() as marks_db:
        marks = loaded.marks(marks_db, saved).get(saved)
        keyed = marks_db.candidates_from("keyed")
        done = keyed | marks_db.candidates_from("scan")
    later = ids[ids.index(saved) + 1 :] if saved in ids else ids
    offered = request.args.get("candidate") or next((who for who in later if who not in done), "")
    return render_template(
        "lecturer/scripts.html",
        error=error,
        offered=offered,
        marks=marks,
        keyed=len(keyed),
        scanned=len(done - keyed),
        saved=saved in ids,
    )


def _script_page(entry: CandidatePaper, errors: Mapping[str, str], shown: Collection[str] = ()) -> str:
    """Return the page for keying in one script.

    ``shown`` are the items whose stored entry the errors quote, so that the marker has now seen it.
    """
    served = served_exam()
    loaded, who = served.loaded(), entry.candidate.id
    with served.reading() as marks_db:
        scripts, marks = marks_db.scripts(who), loaded.marks(marks_db, who).get(who)
        stored = _stored(marks_db, entry, scripts.get(who, Script()))
    return render_template(
        "lecturer/script.html",
        entry=entry,
        stored=stored,
        marks={mark.item: mark for mark in marks.items} if marks else {},
        handle=handle(loaded.exam, who),
        errors=errors,
        shown=shown,
    )


def _stored(marks_db: MarksDb, entry: CandidatePaper, script: Script) -> dict[str, str]:
    """What each field starts with: the keyed answer, or the marks of a written part."""
    stored = {
        label: answer.typed for label, answer in marks_db.answers_from(entry.candidate.id, "keyed").items()
    }
    for item in entry.items():
        if not item.automatic and (marks := script.decisions.get(item.label, Decision()).marks) is not None:
            stored[item.label] = f"{marks:g}"
    return stored
