"""Scanned answer sheets: the pages that need a person, and the check of the readings."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from quizgen.assessment.exam import Exam
from quizgen.errors import QuizgenError, UnreadableAnswer, plural
from quizgen.scanning.checking import SCREENS, Check, Stage, checks_due, record_check
from quizgen.scanning.claims import Claim, open_claims
from quizgen.scanning.odd import find_odd, numbers_to_settle, odd_scripts
from quizgen.scanning.pictures import crop_name, crops, page_file, whole_page
from quizgen.scanning.records import Page, ScanRecords
from quizgen.scanning.sheet_layout import NUMBER_ROW, Box
from quizgen.scanning.stocktake import Stock, take_stock
from quizgen.store.marks_db import MarksDb
from quizgen.store.people import Person, candidate_numbers, people
from quizgen.web.answer_form import posted_text
from quizgen.web.confirming import confirm
from quizgen.web.context import served_exam, this_member
from quizgen.web.handwriting import scanned
from quizgen.web.sending import send_bytes
from quizgen.web.staff.exam.page_moves import asking_about_pages
from quizgen.web.staff.exam.register import relabelling

if TYPE_CHECKING:
    from quizgen.operations.placing_pages import Placer

blueprint = Blueprint("scans", __name__, url_prefix="/scans")
blueprint.add_app_template_filter(whole_page)
blueprint.add_app_template_filter(crop_name)
_STAGE = "/<any(type, blank, confirm):stage>"


@blueprint.get("")
def page(errors: Mapping[str, str] | None = None) -> str:
    """Show the Scans page. ``errors`` are the written numbers that were refused, by the ID of their page."""
    served = served_exam()
    exam = served.loaded().exam
    with served.reading() as marks_db:
        records = ScanRecords(marks_db)
        stock = take_stock(records, exam)
        sample, due = records.sample(), _due(marks_db)
        odd, claims = odd_scripts(records, stock, exam), numbers_to_settle(records, stock, exam)
        everyone = [person for person in people(marks_db) if not person.withdrawn] if claims else []
    loose = stock.that_are("unreadable") + stock.that_are("foreign")
    loose += [page for page in stock.assigned() if not page.printed]
    scripts = stock.scripts()
    blank = (one.candidate for one in odd if one.codes == ("blank",))
    with_scripts = {exam.entries[who].candidate.key for who in scripts.keys() & exam.entries.keys()}
    return render_template(
        "lecturer/scans.html",
        stock=stock,
        scripts=scripts,
        loose=loose,
        pictures={
            page.id: crop_name(page.id) for page in loose if page_file(served.folder, page.id).exists()
        },
        odd=odd,
        feet={one.candidate: _feet(stock, scripts[one.candidate]) for one in odd if "outside" in one.codes},
        unused=[who for who in blank if exam.entries[who].candidate.unnamed],
        claims=[(claim, _head(stock, claim.page)) for claim in claims],
        awaited={one.details.number: _called(one) for one in everyone if one.paper not in with_scripts},
        errors=errors or {},
        left=Counter(check.stage for check in due),
        first=_first_stage(due),
        sample=sample,
    )


def _head(stock: Stock, page: Page) -> str:
    """Return the crop of a first page's heading, with its signature and its written number."""
    layout = stock.sheets[page.sheet].layout
    return crop_name(
        page.id, Box(40, layout.codes()[0].top - 10, layout.size[0] - 40, layout.middle(NUMBER_ROW) + 45)
    )


def _feet(stock: Stock, pages: list[Page]) -> list[str]:
    """Return a crop of what lies below the last box, for each page that has writing there."""
    feet = []
    for page in (page for page in pages if page.shows("outside")):
        layout = stock.sheets[page.sheet].layout
        last = max((field.lines[-1] for field in layout.on(page.page)), default=0)
        feet.append(crop_name(page.id, Box(0, layout.middle(last), *layout.size)))
    return feet


def _called(person: Person) -> str:
    """Return a person's number, with their name if this member of staff may know it."""
    is_named = this_member().role == "lecturer" and not served_exam().loaded().exam.is_anonymous
    return (
        f"{person.details.number} ({person.details.name})"
        if is_named and person.details.name
        else person.details.number
    )


@blueprint.get(_STAGE)
def check(stage: Stage, errors: dict[str, str] | None = None) -> ResponseReturnValue:
    """Show one screen of readings to check.

    With ``errors``, by token, it holds just the entries that were refused.
    """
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
    """Store one screen of checked readings.

    An entry counts only for the reading that was shown, and only if no other marker has settled it.
    """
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
def script(who: str = "", error: str = "") -> str:
    """One candidate's scanned pages, each of which can be moved or withdrawn."""
    served, who = served_exam(), who or request.args.get("candidate", "").strip()
    exam = served.loaded().exam
    exam.entry(who)
    with served.reading() as marks_db:
        records = ScanRecords(marks_db)
        stock = take_stock(records, exam)
        odd = next((one for one in odd_scripts(records, stock, exam) if one.candidate == who), None)
    return render_template(
        "lecturer/scanned_script.html",
        who=who,
        error=error,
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
    verb = "Withdraw" if "dismiss" in form else "Put back" if "restore" in form else "Move"
    try:
        with (
            served_exam().writing() as marks_db,
            asking_about_pages(marks_db, f"{verb} this page?", "Go ahead", back),
        ):
            if "dismiss" in form:
                _placer(marks_db).withdraw(page_id)
            elif "restore" in form:
                _placer(marks_db).restore(page_id)
            else:
                _placer(marks_db).assign(
                    page_id, posted_text("candidate").strip(), form.get("page", type=int)
                )
    except QuizgenError as error:
        if owner not in served_exam().loaded().exam.entries:
            raise
        return script(owner, str(error)), 409
    return redirect(back, 303)


@blueprint.post("/script")
def settle() -> ResponseReturnValue:
    """Pass, withdraw, put back or swap whole scripts."""
    action, candidates, back = request.form.get("action"), request.form.getlist("candidate"), url_for(".page")
    if not candidates or action not in ("accept", "withdraw", "restore", "swap"):
        abort(400)
    if action == "swap":
        with relabelling() as marks_db, asking_about_pages(marks_db, "Swap these sheets?", "Go ahead", back):
            _placer(marks_db).swap(candidates[0], posted_text("other").strip())
    elif action == "accept":
        with relabelling() as marks_db:
            records, exam = ScanRecords(marks_db), served_exam().loaded().exam
            odd = odd_scripts(records, take_stock(records, exam), exam)
            said = [one.why for one in odd if one.candidate == candidates[0]]
            _placer(marks_db).accept(candidates[0])
            said.append("Its total can then become final on what is in its boxes. The history can undo this.")
            confirm(f"Mark the script of {candidates[0]} as it stands?", said, "Go ahead", back)
    else:
        question = f"{'Withdraw' if action == 'withdraw' else 'Put back'} these pages?"
        with served_exam().writing() as marks_db, asking_about_pages(marks_db, question, "Go ahead", back):
            placer = _placer(marks_db)
            for who in candidates:
                (placer.withdraw if action == "withdraw" else placer.restore)(who)
    return redirect(back, 303)


@blueprint.post("/numbers")
def number() -> ResponseReturnValue:
    """Give papers to the candidates whose numbers a person has read. A refused one stays in its box."""
    from quizgen.operations.matching import person_finder
    from quizgen.operations.placing_pages import settle_numbers

    with relabelling() as marks_db:
        records, exam = ScanRecords(marks_db), served_exam().loaded().exam
        find = person_finder(people(marks_db))
        # Each field is named for its page, so a form that is out of date cannot give away another's paper.
        claims = open_claims(take_stock(records, exam), exam, candidate_numbers(marks_db))
        typed = {claim: text for claim in claims if (text := posted_text(f"number-{claim.page.id}").strip())}
        refused = settle_numbers(
            records, exam, {claim.paper: "" if text == "-" else text for claim, text in typed.items()}
        )
        said = [
            f"The sheet of {claim.paper} {_bearing(claim)} will go to {_called(person)}."
            for claim, text in typed.items()
            if claim.paper not in refused and (person := find(text))
            if person.details.number != claim.number
        ]
        confirm("Give out these papers?", said, "Go ahead", url_for(".page", _anchor="numbers"))
    if refused:
        return page({claim.page.id: refused[claim.paper] for claim in typed if claim.paper in refused}), 422
    return redirect(url_for(".page"), 303)


def _bearing(claim: Claim) -> str:
    """Say what number a sheet bears, in the words that lead up to whom it will go to."""
    if claim.number:
        return f"reads as {claim.page.number}, but"
    return f"bears no {'clear ' if claim.page.number else ''}number, and"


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


def with_withdrawn_pages(marks_db: MarksDb, exam: Exam) -> set[str]:
    """Return the candidates from whose scripts a scanned page was withdrawn."""
    stock = take_stock(ScanRecords(marks_db), exam)
    return {stock.sheets[page.sheet].candidate for page in stock.withdrawn()}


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
