"""Scanned answer sheets: the pages that need a person, and the check of the readings."""

from collections import Counter

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError, UnreadableAnswer, plural
from quizgen.scanning.checking import SCREENS, Check, Stage, checks_due, record_check
from quizgen.scanning.pictures import crop_name, crops, page_file, whole_page
from quizgen.scanning.records import ScanRecords
from quizgen.scanning.stocktake import take_stock
from quizgen.store.marks_db import MarksDb
from quizgen.web.answer_form import posted_text
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.sending import send_bytes

blueprint = Blueprint("scans", __name__, url_prefix="/scans")
blueprint.add_app_template_filter(whole_page)
_STAGE = "/<any(type, blank, confirm):stage>"


@blueprint.get("")
def page() -> str:
    served = served_exam()
    with served.reading() as marks_db:
        records = ScanRecords(marks_db)
        stock = take_stock(records, served.loaded().exam)
        sample, due = records.sample(), _due(marks_db)
    loose = stock.that_are("unreadable") + stock.that_are("foreign") + stock.assigned()
    return render_template(
        "lecturer/scans.html",
        stock=stock,
        loose=loose,
        pictures={
            page.id: crop_name(page.id) for page in loose if page_file(served.folder, page.id).exists()
        },
        left=Counter(check.stage for check in due),
        first=_first_stage(due),
        sample=sample,
    )


@blueprint.get(_STAGE)
def check(stage: Stage, errors: dict[str, str] | None = None) -> ResponseReturnValue:
    """One screen. With ``errors``, by token, it holds just the entries that were refused."""
    with served_exam().reading() as marks_db:
        due = _due(marks_db)
    screen = [box for box in due if (box.token in errors if errors else box.stage == stage)]
    if not screen:
        following = _first_stage(due)
        return redirect(url_for(".check", stage=following) if following else url_for(".page"), 303)
    screen = screen[: SCREENS[stage]]
    return render_template(
        "lecturer/check.html",
        stage=stage,
        screen=screen,
        pictures=scanned(name for box in screen for name in box.answer.handwriting),
        left=Counter(box.stage for box in due),
        errors=errors or {},
    ), 422 if errors else 200


@blueprint.post(_STAGE)
def save(stage: Stage) -> ResponseReturnValue:
    """An entry counts only for the reading that was shown, and only if no other marker has settled it."""
    served = served_exam()
    errors = {}
    with served.writing() as marks_db:
        records = ScanRecords(marks_db)
        for box in _due(marks_db):
            if box.token in request.form and ((said := posted_text(box.token).strip()) or stage != "type"):
                try:
                    record_check(records, served.loaded().exam, box, said, this_member().name)
                except UnreadableAnswer as error:
                    errors[box.token] = str(error)
    return check(stage, errors) if errors else redirect(url_for(".check", stage=stage), 303)


@blueprint.get("/pictures/<name>")
def picture(name: str) -> Response:
    return send_bytes(crops(served_exam().folder, [name]).get(name) or abort(404), name, "image/jpeg")


@blueprint.post("/pages/<page_id>")
def place(page_id: str) -> ResponseReturnValue:
    from quizgen.operations.scan import assign_page, dismiss_page

    served = served_exam()
    if "dismiss" in request.form:
        dismiss_page(served.folder, served.loaded().exam, page_id)
    else:
        assign_page(served.folder, served.loaded().exam, page_id, *_named_page())
    return redirect(url_for(".page"), 303)


@blueprint.post("/not-handed-in")
def give_up() -> ResponseReturnValue:
    from quizgen.scanning import missing_pages

    served, (who, number) = served_exam(), _named_page()
    back = url_for(".page", _anchor="missing")
    with served.writing() as marks_db:
        if "undo" in request.form:
            missing_pages.await_again(marks_db, who, number)
        else:
            labels = missing_pages.give_up(marks_db, served.loaded().exam, who, number)
            lost = f"{plural(len(labels), 'answer')} of {who}’s will count as blank: {', '.join(labels)}."
            said = [lost if labels else f"The working on that page will count as blank for {who}."]
            said.append("This can be undone on the Scans page, and scanning the page undoes it too.")
            confirm(f"Was page {number} of {who}’s sheet not handed in?", said, "It was not handed in", back)
    return redirect(back, 303)


def unplaced_pages(marks_db: MarksDb) -> int:
    """The count of scanned pages with no readable code. One may be the script of someone who seems absent."""
    return sum(page.state == "unreadable" for page in ScanRecords(marks_db).pages())


def _named_page() -> tuple[str, int]:
    if (number := request.form.get("page", type=int)) is None:
        raise QuizgenError("Give the page's number, which is printed at its top.")
    return posted_text("candidate").strip(), number


def _due(marks_db: MarksDb) -> list[Check]:
    loaded = served_exam().loaded()
    return checks_due(ScanRecords(marks_db), loaded.exam, loaded.marks(marks_db))


def _first_stage(due: list[Check]) -> Stage | None:
    stages = {box.stage for box in due}
    return next((stage for stage in SCREENS if stage in stages), None)
