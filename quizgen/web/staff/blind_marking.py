"""A second marker's pages. They show answers and keys, and no mark but the second marker's own.

``web/authorisation.py`` closes the assessment's other pages to the marker until they have handed in.
"""

from collections.abc import Mapping

from flask import Blueprint, abort, get_template_attribute, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.course import second_marking
from quizgen.course.second_marking import BlindItem, blind_items, is_complete
from quizgen.errors import QuizgenError, plural
from quizgen.items import Item
from quizgen.question.blocks import Box
from quizgen.render.html.question import solution_html
from quizgen.store.announcements import announcements
from quizgen.store.marks_db import MarksDb
from quizgen.store.second_marks import Sampled, SecondMark, sample, save_second_marks
from quizgen.store.work import OnlineWork, fingerprint, working_place
from quizgen.web.answer_form import posted_text
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.questions import layouts
from quizgen.web.staff.exam.decision_form import read_marks
from quizgen.web.staff.exam.tasks import handle

blueprint = Blueprint("blind_marking", __name__, url_prefix="/assessments/<assessment>/blind-marking")


@blueprint.get("")
def page() -> ResponseReturnValue:
    if this_member().role == "lecturer":
        return redirect(url_for("course.second_marking.page"))
    served = served_exam()
    with served.reading() as marks_db:
        left, theirs = _left(marks_db), _theirs(marks_db)
    return render_template(
        "course/second_marking/scripts.html",
        scripts={code: script for code, script in theirs.items() if script.stage == "marking"},
        handed_in=[script for script in theirs.values() if script.stage != "marking"],
        left=left,
    )


@blueprint.post("")
def hand_in() -> ResponseReturnValue:
    served = served_exam()
    with served.writing() as marks_db:
        count = sum(script.stage == "marking" for script in _theirs(marks_db).values())
        second_marking.hand_in(marks_db, served.loaded(), this_member().name)
        said = [f"Your marks for {plural(count, 'script')} are fixed, and you then see the first marks."]
        confirm("Hand in your marks?", said if count else [], "Hand them in", url_for(".page"))
    return redirect(url_for(".page"), 303)


@blueprint.get("/<script>", endpoint="script")
def script_page(
    script: str, errors: Mapping[str, str] | None = None, clash: bool = False
) -> ResponseReturnValue:
    served = served_exam()
    with served.reading() as marks_db:
        loaded, theirs = served.loaded(), _theirs(marks_db)
        drawn = theirs.get(script) or abort(404)
        if drawn.stage != "marking":
            return redirect(url_for(".page"), 303)
        who = drawn.candidate
        marks, uploads = loaded.marks(marks_db, who).get(who), OnlineWork(marks_db, who).uploads()
        announced = announcements(marks_db)
    items = blind_items(loaded, marks, written_only=drawn.written_only)
    typed = {mark.item: mark.typed for mark in marks.items} if marks else {}
    macro = get_template_attribute("course/second_marking/parts.html", "blind_item")

    def box(item: Item, block: Box) -> str:
        label = item.label
        blind, saved = items.get(label), drawn.marks.get(label)
        entered = {
            "marks": request.form.get(f"marks-{label}", f"{saved.second:g}" if saved else ""),
            "note": request.form.get(f"note-{label}", saved.note if saved else ""),
        }
        pictures = scanned([*blind.handwriting, *blind.working]) if blind else {}
        own = [upload for upload in uploads if upload.item == label]
        error = (errors or {}).get(label, "")
        return solution_html(item, block) + str(
            macro(blind, typed.get(label, ""), script, pictures, own, entered, error)
        )

    entry = loaded.exam.entries[who]
    questions = [
        (
            number,
            layout.as_worked(marks.items if marks else ()).html(box, crib=True),
            [upload for upload in uploads if upload.item == working_place(layout.items[0].label)],
        )
        for number, layout in enumerate(layouts(loaded, entry), 1)
        if any(item.label in items for item in layout.items)
    ]
    waiting = [code for code, other in theirs.items() if other.stage == "marking"]
    return render_template(
        "course/second_marking/script.html",
        candidate=who,
        script=script,
        position=(waiting.index(script) + 1, len(waiting)),
        questions=questions,
        announced=announced,
        seen=_seen(drawn),
        errors=errors or {},
        clash=clash,
    ), 422 if errors or clash else 200


@blueprint.post("/<script>")
def save(script: str) -> ResponseReturnValue:
    """Store the marks that are filled in. A script can be left half marked, and taken up again."""
    served = served_exam()
    with served.writing() as marks_db:
        loaded, drawn = served.loaded(), _theirs(marks_db).get(script) or abort(404)
        if drawn.stage != "marking":
            raise QuizgenError(
                "Your marks have been handed in, so they cannot be changed. Tell the lecturer."
            )
        marks = loaded.marks(marks_db, drawn.candidate).get(drawn.candidate)
        given, errors = _posted(blind_items(loaded, marks, written_only=drawn.written_only))
        clash = request.form.get("seen", _seen(drawn)) != _seen(drawn) and given != drawn.marks
        if not (errors or clash):
            save_second_marks(marks_db, drawn.candidate, given)
        left = _left(marks_db)
    if errors or clash:
        return script_page(script, errors, clash)
    if script in left:
        return redirect(url_for(".script", script=script, partly=1), 303)
    return redirect(url_for(".script", script=left[0], saved=1) if left else url_for(".page"), 303)


def _posted(items: Mapping[str, BlindItem]) -> tuple[dict[str, SecondMark], dict[str, str]]:
    given, errors = {}, {}
    for label, blind in items.items():
        typed, note = posted_text(f"marks-{label}").strip(), posted_text(f"note-{label}").strip()
        try:
            marks = read_marks(typed or ("0" if blind.is_blank else ""), blind.item)
            if marks is not None:
                given[label] = SecondMark(marks, note)
            elif note:
                errors[label] = "Give a mark to go with your note."
        except QuizgenError as error:
            errors[label] = str(error)
    return given, errors


def _theirs(marks_db: MarksDb) -> dict[str, Sampled]:
    """Return this marker's scripts by their handles, in an order that says nothing of their marks."""
    exam, me = served_exam().loaded().exam, this_member().name
    theirs = {handle(exam, who): script for who, script in sample(marks_db).items() if script.marker == me}
    return dict(sorted(theirs.items()))


def _left(marks_db: MarksDb) -> list[str]:
    loaded = served_exam().loaded()
    return [
        code
        for code, script in _theirs(marks_db).items()
        if script.stage == "marking"
        and not is_complete(loaded, script, loaded.marks(marks_db, script.candidate).get(script.candidate))
    ]


def _seen(script: Sampled) -> str:
    return fingerprint(repr(script.marks))
