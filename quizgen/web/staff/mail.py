"""The Mail pages: the account, a mailing's preview and test, sending it, and the record of it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from flask import (
    Blueprint,
    Response,
    abort,
    current_app,
    get_template_attribute,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue

from quizgen.assessment.policy import Policy
from quizgen.course.assessments import Assessment, assessments
from quizgen.course.mail import records
from quizgen.course.mail.account import SECURITIES, USUAL_PORTS, Account, load_account, save_account
from quizgen.course.mail.letters import Audience, Letter, audience, offered_kinds, usual_wording
from quizgen.course.mail.mailer import Mailer, Run
from quizgen.course.mail.mime import one_line
from quizgen.course.mail.records import Kind, Mailing, Message, Route, State
from quizgen.course.students import everyone
from quizgen.errors import QuizgenError, agreeing, listed, plural
from quizgen.files.names import Stems
from quizgen.web.confirming import confirm
from quizgen.web.context import context
from quizgen.web.sending import send_written
from quizgen.web.site import course_site, is_private, public_link

blueprint = Blueprint("mail", __name__, url_prefix="/mail")
_ONE = "/<int(max=1000000000):number>"
_LONGEST_SUBJECT, _LONGEST_TEXT = 200, 5000
_HAD: tuple[State, ...] = ("waiting", "doubtful", "sent", "drafted")
"""A student with a message in one of these states is not offered the same one again."""


@blueprint.get("")
def page(error: str = "") -> str:
    with course_site().course.database() as database:
        mailings, account = records.mailings(database), load_account(database)
        counts: dict[int, Counter[State]] = {number: Counter() for number in mailings}
        for message in _as_shown(records.messages(database)):
            counts[message.mailing][message.state] += 1
    return render_template(
        "course/mail/page.html",
        offers=_offers(),
        begun=[mailing for mailing in mailings.values() if mailing.route],
        counts=counts,
        account=account,
        mailer=_mailer(),
        securities=SECURITIES,
        usual_ports=USUAL_PORTS,
        when=_when,
        error=error,
    )


@blueprint.post("/account")
def account() -> ResponseReturnValue:
    def typed(name: str) -> str:
        return one_line(request.form.get(name, ""))[:300]

    def number(name: str, usual: int) -> int:
        return int(typed(name)) if typed(name).isdecimal() else 0 if typed(name) else usual

    port = number("port", USUAL_PORTS.get(typed("security"), 0))
    new = Account(
        typed("name"), typed("address"), typed("host").lower(), port, typed("security"), typed("user")
    )
    try:
        with course_site().writing() as database:
            save_account(database, replace(new, per_minute=number("per_minute", new.per_minute)))
    except QuizgenError as error:
        return page(str(error)), 422
    if "forget" in request.form:
        _mailer().keep_password(new, "")
    return redirect(url_for(".page", saved=1), 303)


@blueprint.post("")
def prepare() -> ResponseReturnValue:
    for kind, assessment in _offers():
        name, title = (assessment.name, assessment.title) if assessment else ("", "")
        if (kind, name) == (request.form.get("kind"), request.form.get("about", "")):
            subject, text = usual_wording(kind, context().course_title, title)
            with course_site().writing() as database:
                return _back_to(records.prepare(database, kind, name, subject[:_LONGEST_SUBJECT], text))
    raise QuizgenError("That mail cannot be written just now. Mail lists what can.")


@blueprint.get(_ONE)
def mailing(number: int, error: str = "") -> str:
    found, account = _mailing(number), _account()
    # The page is made from a copy, so that a run which ends meanwhile is not shown ended with old counts.
    run = copy(_mailer().runs.get(number))
    common = {"mailing": found, "account": account, "mailer": _mailer(), "run": run, "error": error}
    if found.route:
        course, messages = course_site().course, _messages(found)
        with course.database() as database:
            people = {student.key: student for student in everyone(database).values()}
        return render_template(
            "course/mail/record.html",
            messages=[message for message in messages if message.student in people],
            counts=Counter(message.state for message in messages),
            people=people,
            drafts=0 if run and run.is_active else len(_current_drafts(found)),
            has_files=any(
                records.draft_file(course, number, message.student).exists() for message in messages
            ),
            when=_when,
            **common,
        )
    reached = audience(course_site(), found, _link_base())
    letters = list(reached.letters.values())
    had = _already_had(found, letters)
    new = [letter for letter in letters if letter.student.key not in had]
    shown = reached.letters.get(request.args.get("as", "")) or next(iter(new or letters), None)
    return render_template(
        "course/mail/preview.html",
        audience=reached,
        had=had,
        reveals=_reveals(found, reached, new) if new else [],
        shown=shown,
        body=shown and shown.body(found, _link_base(), account.name),
        longest=(_LONGEST_SUBJECT, _LONGEST_TEXT),
        **common,
    )


@blueprint.post(f"{_ONE}/wording")
def reword(number: int) -> ResponseReturnValue:
    subject = one_line(request.form.get("subject", ""))
    text = "\n".join(map(one_line, request.form.get("text", "").strip().splitlines()))
    if _mailing(number).route:
        return mailing(number, "This mail has begun to go, so its wording cannot change."), 409
    if not 0 < len(subject) <= _LONGEST_SUBJECT or len(text) > _LONGEST_TEXT:
        limits = f"a subject of 1 to {_LONGEST_SUBJECT} characters, and a text of at most {_LONGEST_TEXT:,}"
        return mailing(number, f"The wording was not saved. Give {limits}."), 422
    with course_site().writing() as database:
        records.reword(database, number, subject, text, with_pdf="with_pdf" in request.form)
    return _back_to(number)


@blueprint.post(f"{_ONE}/test")
def test(number: int) -> ResponseReturnValue:
    with course_site().lock:
        if not (found := _mailing(number)).route:
            _mailer().start(Run("test", found, _signed_in_account(), _link_base()))
    return _back_to(number)


@blueprint.post(f"{_ONE}/send")
def send(number: int) -> ResponseReturnValue:
    site, account, found = course_site(), _account(), _mailing(number)
    route: Route = "drafts" if request.form.get("route") == "drafts" else "smtp"
    reached, ticked = audience(site, found, _link_base()), set(request.form.getlist("to"))
    if "repeat" in request.form:
        ticked |= _already_had(found, reached.letters.values()).keys()
    letters = [letter for key, letter in reached.letters.items() if key in ticked]
    with site.lock:
        if (latest := _mailing(number)).route:
            return _back_to(number)
        if latest != found or request.form.get("wording", found.wording) != found.wording:
            raise QuizgenError("The wording has changed since you saw it. Look at the preview again.")
        if not letters:
            raise QuizgenError("Nothing was sent, because nobody is chosen who can be written to just now.")
        if route == "smtp" and not _mailer().is_tested(found, account):
            raise QuizgenError("Nothing was sent. Send yourself a test of this wording first.")
        _mailer().expect_idle()
        _ask_first(found, route, reached, letters)
        with site.writing() as database:
            chosen = {letter.student.key: (letter.digest, letter.student.email) for letter in letters}
            records.begin(database, number, route, chosen)
        _mailer().start(
            Run("drafts" if route == "drafts" else "smtp", _mailing(number), account, _link_base())
        )
    return _back_to(number)


@blueprint.post(f"{_ONE}/go-on")
def go_on(number: int) -> ResponseReturnValue:
    found, mailer = _mailing(number), _mailer()
    if audience(course_site(), found, _link_base(), ()).obstacle == "no link":
        raise QuizgenError(
            "Links open on this computer alone just now. Start the course with its public address."
        )
    with course_site().lock:
        if found.route and not (mailer.active and mailer.active.mailing.number == number):
            account = _account() if found.route == "drafts" else _signed_in_account()
            mailer.start(Run(found.route, found, account, _link_base()))
    return _back_to(number)


@blueprint.post(f"{_ONE}/stop")
def stop(number: int) -> ResponseReturnValue:
    if run := _mailer().runs.get(number):
        run.stopping.set()
    return _back_to(number)


@blueprint.post(f"{_ONE}/settle")
def settle(number: int) -> ResponseReturnValue:
    """Decide about a message that is in doubt or was refused, or give up those that wait."""
    site, found, choice = course_site(), _mailing(number), request.form.get("choice")
    student, had = request.form.get("student", ""), {}
    if choice == "refused":
        had = _already_had(found, audience(site, found, _link_base()).letters.values())
    with site.writing() as database:
        if (run := _mailer().active) and run.mailing.number == number:
            raise QuizgenError("This mail is still on its way. Wait for it to finish, or stop it, first.")
        if choice in ("arrived", "again"):
            records.keep_tries(database, number, student, "doubtful")
        if choice == "arrived":
            records.change_state(database, number, student, ["doubtful"], "sent", "You said that it arrived.")
        elif choice == "again":
            records.change_state(database, number, student, ["doubtful"], "waiting")
        elif choice == "refused":
            records.keep_tries(database, number, None, "refused")
            for key in had:
                records.change_state(
                    database, number, key, ["refused"], "cancelled", "A later mailing has it."
                )
            records.change_state(database, number, None, ["refused"], "waiting")
        elif choice == "cancel":
            records.change_state(database, number, None, ["waiting"], "cancelled")
        elif choice in ("delete", "unsent") and found.route == "drafts":
            if choice == "unsent":
                records.change_state(database, number, None, ["waiting", "drafted"], "cancelled")
            for message in records.messages(database, mailing=number):
                records.draft_file(site.course, number, message.student).unlink(missing_ok=True)
    return _back_to(number)


@blueprint.get(f"{_ONE}/drafts.zip")
def drafts(number: int) -> Response:
    if not (current := _current_drafts(_mailing(number))):
        raise QuizgenError("These drafts have been deleted, or are out of date. Write them again from Mail.")

    def write(path: Path) -> None:
        stems = Stems()
        with ZipFile(path, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
            for who, file in current.items():
                archive.write(file, f"{stems.claim(who)}.eml")

    return send_written(f"drafts-{number}.zip", write)


@blueprint.get(f"{_ONE}/progress")
def progress(number: int) -> Response:
    found, run = _mailing(number), _mailer().runs.get(number)
    if not (run and run.is_active):
        return jsonify(active=False)
    lines = get_template_attribute("course/mail/parts.html", "run_lines")
    return jsonify(active=True, html=str(lines(run, Counter(message.state for message in _messages(found)))))


def _ask_first(found: Mailing, route: Route, reached: Audience, letters: Sequence[Letter]) -> None:
    count, said = len(letters), _reveals(found, reached, letters)
    if again := len(_already_had(found, letters)):
        said.append(f"{plural(again, 'student')} may have had the same message already.")
    if route == "drafts":
        question, button = f"Write {plural(count, 'draft')}?", "Write the drafts"
        said.append("Nothing is sent until you send the drafts from your own mail program.")
    else:
        question, button = (
            f"Send “{found.subject}” to {plural(count, 'student')}?",
            agreeing(count, "Send it", "Send them"),
        )
        said.append("A message that has been sent cannot be recalled.")
    confirm(question, said, button, url_for(".mailing", number=found.number))


def _reveals(found: Mailing, reached: Audience, letters: Sequence[Letter]) -> list[str]:
    """Say what these letters would tell, and to how many."""
    count, pdfs = len(letters), sum(bool(letter.pdf) for letter in letters)
    who = f"{plural(count, 'student')} {agreeing(count, 'is', 'are')}"
    if found.kind == "links":
        return [f"{who} sent their own link, which opens their work and marks."]
    if found.kind == "reminder":
        said = [f"{who} reminded of the time, and sent their own link."]
        everybody = "Marking is anonymous, so those who have submitted it are not left out."
        return [*said, everybody] if reached.anonymous else said
    if reached.anonymous:
        return [
            f"{who} told that feedback is ready, and sent their own link.",
            "Marking is anonymous, so no message has a mark or a PDF.",
            "Those who handed in nothing are not left out.",
        ]
    said = [f"{who} told their own mark" + (", and sent their own link." if _link_base() else ".")]
    others = listed(reached.sharing) or "other work"
    if pdfs:
        shows = "with" if reached.model_answers else "without"
        said.append(f"{plural(pdfs, 'message')} will have the feedback as a PDF, {shows} the model answers.")
        if reached.sharing:
            said.append(f"Some of the same questions are in {others}, and students will keep these PDFs.")
    if held := sum(letter.is_held for letter in letters):
        said.append(f"{plural(held, 'PDF')} will be held back, because the same questions are in {others}.")
    return said


def _already_had(found: Mailing, letters: Iterable[Letter]) -> dict[str, State]:
    """Return the state of any earlier message that said the same to the same address, by student key."""
    with course_site().course.database() as database:
        alike = {
            number
            for number, other in records.mailings(database).items()
            if (other.kind, other.assessment) == (found.kind, found.assessment)
        }
        earlier = {
            (message.student, message.digest, message.email.casefold()): message.state
            for message in records.messages(database)
            if message.mailing in alike and message.state in _HAD
        }
    wanted = ((letter.student.key, letter.digest, letter.student.email.casefold()) for letter in letters)
    return {same[0]: earlier[same] for same in wanted if same in earlier}


def _current_drafts(found: Mailing) -> dict[str, Path]:
    """Return the drafts that are on the disk and would be written the same now, by the student's ID."""
    site, current = course_site(), {}
    if found.route != "drafts":
        return {}
    letters = audience(site, found, _link_base()).letters
    for message in _messages(found):
        letter, file = (
            letters.get(message.student),
            records.draft_file(site.course, found.number, message.student),
        )
        is_same = letter and (letter.digest, letter.student.email) == (message.digest, message.email)
        if letter and is_same and message.state == "drafted" and file.is_file():
            current[letter.student.id] = file
    return current


def _offers() -> list[tuple[Kind, Assessment | None]]:
    site = course_site()
    offers: list[tuple[Kind, Assessment | None]] = [("links", None)]
    with site.course.database() as database:
        made = [
            assessment for assessment in assessments(site.course, database).values() if assessment.is_made
        ]
    for assessment in reversed(made):
        with suppress(QuizgenError):
            site.served(assessment)
            offers += ((kind, assessment) for kind in offered_kinds(assessment.policy()))
    return offers


def _messages(found: Mailing) -> list[Message]:
    with course_site().course.database() as database:
        return _as_shown(records.messages(database, mailing=found.number))


def _as_shown(messages: list[Message]) -> list[Message]:
    """Return the messages with the one that is on its way as waiting, although it is stored as doubtful."""
    run = _mailer().active
    in_hand = (run.mailing.number, run.in_hand, "doubtful") if run else None
    return [
        replace(message, state="waiting")
        if (message.mailing, message.student, message.state) == in_hand
        else message
        for message in messages
    ]


def _signed_in_account() -> Account:
    """Return the account to send by, and hand the mailer any password that was typed."""
    if not (account := _account()).host:
        raise QuizgenError("There is no mail server to send by. Give yours under Mail.")
    if password := request.form.get("password", ""):
        _mailer().keep_password(account, password)
    return account


def _account() -> Account:
    with course_site().course.database() as database:
        return load_account(database)


def _mailing(number: int) -> Mailing:
    with course_site().course.database() as database:
        return records.mailings(database).get(number) or abort(404)


def _mailer() -> Mailer:
    mailer: Mailer = current_app.extensions["quizgen.mail"]
    return mailer


def _link_base() -> str:
    return "" if is_private() else public_link("student.home", token="-").rpartition("-")[0]


def _when(time: str) -> str:
    return Policy(zone=context().zone).shown(datetime.fromisoformat(time))


def _back_to(number: int) -> ResponseReturnValue:
    return redirect(url_for(".mailing", number=number), 303)
