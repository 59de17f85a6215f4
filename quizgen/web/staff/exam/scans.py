"""Scanned answer sheets: the pages that need a person, and the check of the readings."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.errors import QuizgenError, UnreadableAnswer, plural
from quizgen.operations.history import pages_worded
from quizgen.scanning.checking import SCREENS, Check, Stage, checks_due, record_check
from quizgen.scanning.claims import WHY, Claim, open_claims
from quizgen.scanning.odd import find_odd, numbers_to_settle, odd_scripts
from quizgen.scanning.pictures import crop_name, crops, page_file, whole_page
from quizgen.scanning.records import ScanRecords
from quizgen.scanning.sheet_layout import NUMBER_ROW
from quizgen.scanning.stocktake import Stock, take_stock
from quizgen.store.events import events, last_event
from quizgen.store.marks_db import MarksDb
from quizgen.store.people import candidate_numbers
from quizgen.web.answer_form import posted_text
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.sending import send_bytes
from quizgen.web.staff.exam.register import relabelling

if TYPE_CHECKING:
    from quizgen.operations.placing_pages import Placer

blueprint = Blueprint("scans", __name__, url_prefix="/scans")
blueprint.add_app_template_filter(whole_page)
blueprint.add_app_template_filter(crop_name)
_STAGE = "/<any(type, blank, confirm):stage>"


@blueprint.get("")
def page() -> str:
    served = served_exam()
    exam = served.loaded().exam
    with served.reading() as marks_db:
        records = ScanRecords(marks_db)
        stock = take_stock(records, exam)
        sample, due = records.sample(), _due(marks_db)
        odd, numbers = odd_scripts(records, stock, exam), candidate_numbers(marks_db)
        claims = numbers_to_settle(records, stock, exam)
    loose = stock.that_are("unreadable") + stock.that_are("foreign")
    loose += [page for page in stock.assigned() if not page.printed]
    unused = [
        one.candidate
        for one in odd
        if one.codes == ("blank",) and exam.entries[one.candidate].candidate.unnamed
    ]
    claims = [claim for claim in claims if claim.paper not in unused]
    return render_template(
        "lecturer/scans.html",
        stock=stock,
        scripts=stock.scripts(),
        loose=loose,
        pictures={
            page.id: crop_name(page.id) for page in loose if page_file(served.folder, page.id).exists()
        },
        odd=odd,
        unused=unused,
        claims=[(claim, WHY[claim.doubt], _number_crop(stock, claim)) for claim in claims],
        numbers=numbers,
        left=Counter(check.stage for check in due),
        first=_first_stage(due),
        sample=sample,
    )


def _number_crop(stock: Stock, claim: Claim) -> str:
    layout = stock.sheets[claim.page.sheet].layout
    return crop_name(claim.page.id, layout.line(NUMBER_ROW, 50, 620).grown(0, 30))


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
    errors, checked = {}, set()
    with served.writing() as marks_db:
        records = ScanRecords(marks_db)
        for box in _due(marks_db):
            if box.token in request.form and ((said := posted_text(box.token).strip()) or stage != "type"):
                try:
                    record_check(records, served.loaded().exam, box, said, this_member().name)
                except UnreadableAnswer as error:
                    errors[box.token] = str(error)
                checked.add(box.candidate)
        # What a person has typed may show that a script fits another paper, or is blank after all.
        find_odd(records, served.loaded().exam, checked)
    return check(stage, errors) if errors else redirect(url_for(".check", stage=stage), 303)


@blueprint.get("/pictures/<name>")
def picture(name: str) -> Response:
    return send_bytes(crops(served_exam().folder, [name]).get(name) or abort(404), name, "image/jpeg")


@blueprint.get("/script")
def script() -> str:
    """One candidate's scanned pages, each of which can be moved or withdrawn."""
    served, who = served_exam(), request.args.get("candidate", "").strip()
    exam = served.loaded().exam
    exam.entry(who)
    with served.reading() as marks_db:
        records = ScanRecords(marks_db)
        stock = take_stock(records, exam)
        odd = next((one for one in odd_scripts(records, stock, exam) if one.candidate == who), None)
    return render_template(
        "lecturer/scanned_script.html",
        who=who,
        odd=odd,
        stock=stock,
        scripts=stock.scripts(),
        pages=stock.scripts().get(who, []),
        withdrawn=[page for page in stock.withdrawn() if stock.sheets[page.sheet].candidate == who],
    )


@blueprint.post("/pages/<page_id>")
def place(page_id: str) -> ResponseReturnValue:
    form, owner = request.form, request.form.get("from", "")
    back = url_for(".script", candidate=owner) if owner else url_for(".page")
    with served_exam().writing() as marks_db, _placing(marks_db, back) as placer:
        if "dismiss" in form:
            placer.withdraw(page_id)
        elif "restore" in form:
            placer.restore(page_id)
        else:
            placer.assign(page_id, posted_text("candidate").strip(), form.get("page", type=int))
    return redirect(back, 303)


@blueprint.post("/script")
def settle() -> ResponseReturnValue:
    """Pass, withdraw, put back or swap whole scripts."""
    action, candidates, back = request.form.get("action"), request.form.getlist("candidate"), url_for(".page")
    if not candidates or action not in ("accept", "withdraw", "restore", "swap"):
        abort(400)
    if action == "swap":
        with relabelling() as marks_db, _placing(marks_db, back) as placer:
            placer.swap(candidates[0], posted_text("other").strip())
    elif action == "accept":
        with relabelling() as marks_db:
            _placer(marks_db).accept(candidates[0])
    else:
        with served_exam().writing() as marks_db, _placing(marks_db, back) as placer:
            for who in candidates:
                (placer.withdraw if action == "withdraw" else placer.restore)(who)
    return redirect(back, 303)


@blueprint.post("/numbers")
def number() -> ResponseReturnValue:
    """Give papers to the candidates whose numbers a person has read on them."""
    from quizgen.operations.placing_pages import settle_numbers

    with relabelling() as marks_db:
        records, exam = ScanRecords(marks_db), served_exam().loaded().exam
        # Each field is named for its page, so a form that is out of date cannot give away another's paper.
        claims = open_claims(take_stock(records, exam), exam, candidate_numbers(marks_db))
        typed = {claim.paper: posted_text(f"number-{claim.page.id}").strip() for claim in claims}
        settle_numbers(
            records, exam, {paper: "" if text == "-" else text for paper, text in typed.items() if text}
        )
    return redirect(url_for(".page"), 303)


def _placer(marks_db: MarksDb) -> "Placer":
    from quizgen.operations.placing_pages import Placer

    served = served_exam()
    records, exam = ScanRecords(marks_db), served.loaded().exam
    scripts = take_stock(records, exam).scripts()
    for who, seen in zip(request.form.getlist("candidate"), request.form.getlist("seen"), strict=False):
        if seen.split() != sorted(page.id for page in scripts.get(who, [])):
            raise QuizgenError(
                f"{who}'s pages are no longer as they were shown, so nothing was changed. Open Scans again."
            )
    return Placer(served.folder, records, exam)


@contextmanager
def _placing(marks_db: MarksDb, back: str) -> Iterator["Placer"]:
    """Yield the means to move pages, and then say what has moved and ask whether to keep that."""
    before = last_event(marks_db)
    yield _placer(marks_db)
    changes = events(marks_db, after=before)
    said = [
        f"{one.candidate}: {pages_worded(one.new)}"
        for one in changes
        if one.kind == "pages" and one.candidate
    ]
    if said:
        said.append(
            "The answers go with their pages, and any that a person has checked or marked wait again."
        )
        said.append(
            "A candidate with no page left is absent, which is not a zero. The history can undo this."
        )
    confirm("Move these pages?", said, "Go ahead", back)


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


def scripts_to_settle(marks_db: MarksDb) -> int:
    """Count the scanned scripts that are odd, and wait for a person."""
    return len({who for who, _, _ in ScanRecords(marks_db).odd()})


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
